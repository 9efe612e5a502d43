//! Reads a source once.

use std::collections::BTreeMap;
use std::io;
use std::time::Duration;

use chrono::{DateTime, Utc};
use plancompare_core::limits::MAX_INPUT_BYTES;
use plancompare_core::{Catalog, Input, Options, Severity, Status, normalize};

use super::Snapshot;
use crate::config::{Origin, SourceConfig};
use crate::host::{Files, Host};
use plancompare_clients::{ErrorKind, FailedDetail, Progress};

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
    source: &SourceConfig,
    host: &Host,
    progress: &(dyn Fn(Progress) + Sync),
) -> Result<Reading, Failure> {
    let options = source.options.clone();
    match &source.origin {
        Origin::File(path) => {
            let (path, files) = (path.clone(), host.files.clone());
            let catalog = host.offload(move || read_file(&*files, &path, &options)).await??;
            Ok(Reading { catalog, failed_details: Vec::new() })
        }
        Origin::Vendor { client, .. } => {
            let fetched = client.fetch(progress).await?;
            host.offload(move || {
                Ok(Reading { catalog: fetched.catalog(&options)?, failed_details: fetched.failed_details })
            })
            .await?
        }
    }
}

fn read_file(files: &dyn Files, path: &str, options: &Options) -> Result<Catalog, Failure> {
    let name = files.locate(path);
    // One byte past the limit is enough for `normalize` to refuse it.
    let bytes = files
        .read(path, MAX_INPUT_BYTES + 1)
        .map_err(|error| Failure::new("file", format!("cannot read {name}: {error}")))?;
    normalize(&[Input { name: &name, bytes: &bytes }], options)
        .map_err(|error| Failure::new("file", error.to_string()))
}

pub(crate) fn has_active_plan(catalog: &Catalog) -> bool {
    catalog.plans.iter().any(|plan| plan.status == Status::Active)
}

/// How sure the reader is that pages are missing, if it suspects so.
pub(crate) fn is_partial(catalog: &Catalog) -> Option<Severity> {
    catalog.diagnostics.iter().filter(|it| it.code == "partial-list").map(|it| it.severity).max()
}

impl Reading {
    /// A list entry lacks trials and more, so a plan whose detail call failed keeps its last good
    /// form until that is past `max_stale`, and is otherwise left out. Returns when each kept plan was read.
    pub(super) fn mend(
        &mut self,
        source: &SourceConfig,
        last_good: Option<&Snapshot>,
        now: DateTime<Utc>,
    ) -> BTreeMap<String, i64> {
        let oldest = (now - source.max_stale).timestamp_millis();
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

impl From<plancompare_clients::Error> for Failure {
    fn from(error: plancompare_clients::Error) -> Self {
        Self { kind: error.kind().as_str(), message: error.to_string(), retry_after: error.retry_after() }
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::new("internal", error.to_string())
    }
}
