//! Reads a source once.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use chrono::Utc;
use plancompare_core::limits::MAX_INPUT_BYTES;
use plancompare_core::{Catalog, Input, Options, normalize};

use super::Snapshot;
use crate::clients::{self, ErrorKind, FailedDetail, Progress};
use crate::config::{Origin, SourceConfig};
use crate::sync::offload;

pub(crate) struct Reading {
    pub(crate) catalog: Catalog,
    /// Plans that are known from the vendor's list alone.
    pub(crate) failed_details: Vec<FailedDetail>,
}

/// Why a source gave no catalog, for the operator.
pub(crate) struct Failure {
    pub(super) kind: &'static str,
    pub(super) message: String,
    pub(super) retry_after: Option<Duration>,
}

pub(crate) async fn read(
    source: &Arc<SourceConfig>,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Reading, Failure> {
    let options = source.options.clone();
    match &source.origin {
        Origin::File(path) => {
            let path = path.clone();
            let catalog = offload(move || read_file(&path, &options)).await??;
            Ok(Reading { catalog, failed_details: Vec::new() })
        }
        Origin::Vendor { client, .. } => {
            let fetched = client.fetch(progress).await?;
            offload(move || {
                Ok(Reading { catalog: fetched.catalog(&options)?, failed_details: fetched.failed_details })
            })
            .await?
        }
    }
}

fn read_file(path: &Path, options: &Options) -> Result<Catalog, Failure> {
    let name = path.display().to_string();
    let mut bytes = Vec::new();
    // One byte past the limit is enough for `normalize` to refuse it.
    File::open(path)
        .and_then(|file| file.take(MAX_INPUT_BYTES as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Failure::new("file", format!("cannot read {name}: {error}")))?;
    normalize(&[Input { name: &name, bytes: &bytes }], options)
        .map_err(|error| Failure::new("file", error.to_string()))
}

impl Reading {
    /// A list entry lacks trials and more, so a plan whose detail call failed keeps its last good
    /// form until that is past `max_stale`, and is otherwise left out. Returns when each kept plan was read.
    pub(super) fn mend(
        &mut self,
        source: &SourceConfig,
        last_good: Option<&Snapshot>,
    ) -> BTreeMap<String, i64> {
        let oldest = (Utc::now() - source.max_stale).timestamp_millis();
        let mut kept = BTreeMap::new();
        for FailedDetail { plan_id, error, .. } in &self.failed_details {
            let Some(index) = self.catalog.plans.iter().position(|plan| plan.id == *plan_id) else {
                continue;
            };
            match last_good.and_then(|last| last.plan(plan_id)).filter(|&(_, read_at)| read_at >= oldest) {
                Some((earlier, read_at)) => {
                    let status = self.catalog.plans[index].status;
                    self.catalog.plans[index] = earlier.clone();
                    self.catalog.plans[index].status = status;
                    kept.insert(plan_id.clone(), read_at);
                }
                None => drop(self.catalog.plans.remove(index)),
            }
            let outcome = if kept.contains_key(plan_id) { "kept" } else { "withheld" };
            tracing::warn!(source = source.name, plan = plan_id, outcome, %error, "a plan's detail call failed");
        }
        kept
    }
}

impl Failure {
    pub(super) fn new(kind: &'static str, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), retry_after: None }
    }

    pub(super) fn is_about_credentials(&self) -> bool {
        self.kind == ErrorKind::Credentials.as_str()
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        write!(f, "{} ({})", self.message, self.kind)
    }
}

impl From<clients::Error> for Failure {
    fn from(error: clients::Error) -> Self {
        Self { kind: error.kind().as_str(), message: error.to_string(), retry_after: error.retry_after() }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::new("internal", error.to_string())
    }
}
