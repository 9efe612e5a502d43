//! A source's last good catalog, and its stored form.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};
use plancompare_core::{Catalog, Plan};
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use crate::digest::digest;

const FORMAT_VERSION: u32 = 1;

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) catalog: Arc<Catalog>,
    /// Of the content alone, so that a refresh which changes nothing rebuilds nothing.
    pub(crate) digest: String,
    /// Of the settings that the catalog was read with.
    pub(crate) identity: String,
    pub(crate) fetched_at: DateTime<Utc>,
    /// Plans carried over from an earlier read, with its time in Unix milliseconds.
    pub(super) kept: BTreeMap<String, i64>,
}

#[derive(Deserialize)]
struct Versioned {
    version: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Stored<'a> {
    version: u32,
    identity: &'a str,
    fetched_at_ms: i64,
    kept: BTreeMap<String, i64>,
    digest: &'a str,
    #[serde(borrow)]
    catalog: &'a RawValue,
}

impl Snapshot {
    pub(crate) fn new(
        catalog: Catalog,
        kept: BTreeMap<String, i64>,
        identity: String,
    ) -> serde_json::Result<Self> {
        let digest = checksum(&to_raw_value(&catalog)?, &kept);
        Ok(Self { catalog: Arc::new(catalog), digest, identity, fetched_at: Utc::now(), kept })
    }

    /// A plan, and when it was read.
    pub(super) fn plan(&self, id: &str) -> Option<(&Plan, i64)> {
        let plan = self.catalog.plans.iter().find(|plan| plan.id == id)?;
        Some((plan, self.kept.get(id).copied().unwrap_or(self.fetched_at.timestamp_millis())))
    }

    pub(crate) fn age(&self) -> Duration {
        (Utc::now() - self.fetched_at).to_std().unwrap_or_default()
    }

    pub(crate) fn encode(&self) -> serde_json::Result<Vec<u8>> {
        let catalog = to_raw_value(&*self.catalog)?;
        serde_json::to_vec(&Stored {
            version: FORMAT_VERSION,
            identity: &self.identity,
            fetched_at_ms: self.fetched_at.timestamp_millis(),
            // Not `self.digest`: another release may have written the same catalog in other bytes.
            digest: &checksum(&catalog, &self.kept),
            kept: self.kept.clone(),
            catalog: &catalog,
        })
    }

    pub(crate) fn decode(bytes: &[u8]) -> Result<Self, String> {
        let Versioned { version } = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        if version != FORMAT_VERSION {
            return Err(format!("its format version is {version}, and this release reads {FORMAT_VERSION}"));
        }
        let stored: Stored = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        if checksum(stored.catalog, &stored.kept) != stored.digest {
            return Err("its checksum does not match".into());
        }
        Ok(Self {
            catalog: Arc::new(Catalog::from_json(stored.catalog.get()).map_err(|error| error.to_string())?),
            digest: stored.digest.into(),
            identity: stored.identity.into(),
            fetched_at: DateTime::from_timestamp_millis(stored.fetched_at_ms)
                .filter(|time| time.timestamp() > 0)
                .map(|time| time.min(Utc::now()))
                .ok_or("its time is invalid")?,
            kept: stored.kept,
        })
    }
}

fn checksum(catalog: &RawValue, kept: &BTreeMap<String, i64>) -> String {
    digest(&[catalog.get().as_bytes(), serde_json::json!(kept).to_string().as_bytes()])
}
