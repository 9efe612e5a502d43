//! A source's last good catalog, and its stored form.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};
use plancompare_clients::digest::digest;
use plancompare_core::{Catalog, Plan};
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use crate::config::SourceConfig;
use crate::host::Clock;

const FORMAT_VERSION: u32 = 1;

#[derive(Clone)]
pub(crate) struct Snapshot {
    pub(crate) catalog: Arc<Catalog>,
    /// Of the content alone, so that a refresh which changes nothing rebuilds nothing.
    pub(crate) digest: String,
    /// Of the settings that the catalog was read with.
    pub(crate) identity: String,
    /// A hash of the credentials that read it; `None` where it was stored without one.
    pub(super) credentials: Option<String>,
    pub(crate) fetched_at: DateTime<Utc>,
    /// A monotonic time, and its age at that time.
    aged: (Duration, Duration),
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
    #[serde(skip_serializing_if = "Option::is_none")]
    credentials: Option<&'a str>,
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
        source: &SourceConfig,
        clock: &dyn Clock,
    ) -> serde_json::Result<Self> {
        let digest = checksum(&to_raw_value(&catalog)?, &kept);
        Ok(Self {
            catalog: Arc::new(catalog),
            digest,
            identity: source.identity.clone(),
            credentials: Some(source.credentials.clone()),
            fetched_at: clock.now(),
            aged: (clock.monotonic(), Duration::ZERO),
            kept,
        })
    }

    pub(super) fn read_at(self, time: DateTime<Utc>, clock: &dyn Clock) -> Self {
        let age = (clock.now() - time).to_std().unwrap_or_default();
        Self { fetched_at: time.min(clock.now()), aged: (clock.monotonic(), age), ..self }
    }

    pub(super) fn is_foreign_to(&self, source: &SourceConfig) -> bool {
        self.credentials.as_ref().is_some_and(|credentials| *credentials != source.credentials)
    }

    /// A plan, and when it was read.
    pub(super) fn plan(&self, id: &str) -> Option<(&Plan, i64)> {
        let plan = self.catalog.plans.iter().find(|plan| plan.id == id)?;
        Some((plan, self.kept.get(id).copied().unwrap_or(self.fetched_at.timestamp_millis())))
    }

    /// The greater of two measures: the calendar can be set back, and a monotonic clock stops while a machine sleeps.
    pub(crate) fn age(&self, clock: &dyn Clock) -> Duration {
        let (then, age_then) = self.aged;
        let by_calendar = (clock.now() - self.fetched_at).to_std().unwrap_or_default();
        by_calendar.max(age_then + clock.monotonic().saturating_sub(then))
    }

    pub(crate) fn encode(&self) -> serde_json::Result<String> {
        let catalog = to_raw_value(&*self.catalog)?;
        serde_json::to_string(&Stored {
            version: FORMAT_VERSION,
            identity: &self.identity,
            credentials: self.credentials.as_deref(),
            fetched_at_ms: self.fetched_at.timestamp_millis(),
            // Not `self.digest`: another release may have written the same catalog in other bytes.
            digest: &checksum(&catalog, &self.kept),
            kept: self.kept.clone(),
            catalog: &catalog,
        })
    }

    pub(crate) fn decode(bytes: &[u8], clock: &dyn Clock) -> Result<Self, String> {
        let Versioned { version } = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        if version != FORMAT_VERSION {
            return Err(format!("its format version is {version}, and this release reads {FORMAT_VERSION}"));
        }
        let stored: Stored = serde_json::from_slice(bytes).map_err(|error| error.to_string())?;
        if checksum(stored.catalog, &stored.kept) != stored.digest {
            return Err("its checksum does not match".into());
        }
        let fetched_at =
            DateTime::from_timestamp_millis(stored.fetched_at_ms).filter(|time| time.timestamp() > 0);
        let fetched_at = fetched_at.ok_or("its time is invalid")?;
        let snapshot = Self {
            catalog: Arc::new(Catalog::from_json(stored.catalog.get()).map_err(|error| error.to_string())?),
            digest: stored.digest.into(),
            identity: stored.identity.into(),
            credentials: stored.credentials.map(String::from),
            fetched_at,
            aged: Default::default(),
            kept: stored.kept,
        };
        Ok(snapshot.read_at(fetched_at, clock))
    }
}

fn checksum(catalog: &RawValue, kept: &BTreeMap<String, i64>) -> String {
    digest(&[catalog.get().as_bytes(), serde_json::json!(kept).to_string().as_bytes()])
}
