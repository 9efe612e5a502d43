//! How the sources and tables are doing, for the operator.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Write};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use chrono::{DateTime, SecondsFormat, Utc};
use serde::Serialize;

use crate::site::Site;
use crate::sources::Source;
use crate::tables::Table;

/// The state of every source and table. It serializes as `/status` shows it.
#[derive(Serialize)]
pub struct Report {
    sources: BTreeMap<String, SourceReport>,
    tables: BTreeMap<String, TableReport>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct SourceReport {
    plans: Option<usize>,
    fetched_at: Option<String>,
    stale: bool,
    failures_in_a_row: u32,
    error: Option<String>,
    next_attempt_at: Option<String>,
    test_mode: bool,
    other_credentials: bool,
    warnings: Vec<&'static str>,
    #[serde(skip)]
    age_seconds: Option<f64>,
    #[serde(skip)]
    failures: u64,
    #[serde(skip)]
    refreshes: u64,
    #[serde(skip)]
    vendor_calls: Option<u64>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct TableReport {
    plans: Option<usize>,
    waiting_for: Vec<String>,
    warnings: Vec<String>,
    /// Why the features spreadsheet cannot be read now.
    features_error: Option<String>,
    #[serde(skip)]
    html_bytes: Option<usize>,
}

impl Report {
    pub(crate) fn of(site: &Site) -> Self {
        let source = |source: &Arc<Source>| (source.config.name.clone(), SourceReport::of(source, site));
        let tables = site.tables.iter().map(|(name, table)| (name.clone(), TableReport::of(table)));
        Self { sources: site.sources().map(source).collect(), tables: tables.collect() }
    }

    pub fn metrics(&self) -> Metrics {
        let mut metrics = Metrics::default();
        let mut per_source = |name, help, value: fn(&SourceReport) -> Option<f64>| {
            let samples = self.sources.iter().filter_map(|(name, source)| Some((name, value(source)?)));
            metrics.family(name, help, "source", samples);
        };
        per_source("source_age_seconds", "Age of the last good catalog.", |it| it.age_seconds);
        per_source("source_stale", "1 where that age is past max_stale.", |it| Some(it.stale.into()));
        per_source("source_test_mode", "1 where it reads a test account.", |it| Some(it.test_mode.into()));
        per_source("source_other_credentials", "1 where other credentials read its catalog.", |it| {
            Some(it.other_credentials.into())
        });
        per_source("source_failures_in_a_row", "Failed refreshes since the last good one.", |it| {
            Some(it.failures_in_a_row.into())
        });
        per_source("source_failures_total", "Failed refreshes by this process.", |it| {
            Some(it.failures as f64)
        });
        per_source("source_refreshes_total", "Good refreshes by this process.", |it| {
            Some(it.refreshes as f64)
        });
        per_source("vendor_calls_total", "Calls to the vendor by this process.", |it| {
            Some(it.vendor_calls? as f64)
        });

        let mut per_table = |name, help, value: fn(&TableReport) -> Option<usize>| {
            let samples = self.tables.iter().filter_map(|(name, table)| Some((name, value(table)?)));
            metrics.family(name, help, "table", samples);
        };
        per_table("table_ready", "1 where the table has a catalog.", |it| Some(it.plans.is_some().into()));
        per_table("table_plans", "Plans on sale.", |it| it.plans);
        per_table("table_features_broken", "1 where its features file cannot be read.", |it| {
            Some(it.features_error.is_some().into())
        });
        per_table("table_html_cache_bytes", "Memory held by rendered HTML.", |it| it.html_bytes);
        metrics
    }
}

impl SourceReport {
    fn of(source: &Source, site: &Site) -> Self {
        let stamp = |time: DateTime<Utc>| time.to_rfc3339_opts(SecondsFormat::Millis, true);
        let (status, snapshot) = (source.status(), source.snapshot.load_full());
        let (test_mode, other_credentials) = (source.config.is_test_account(), source.shows_fallback());
        let warnings = [
            (test_mode, "this is a test account, which takes no real payment"),
            (other_credentials, "the vendor is down, and the catalog shown was read with other credentials"),
        ];
        Self {
            plans: snapshot.as_ref().map(|snapshot| snapshot.catalog.plans.len()),
            fetched_at: snapshot.as_ref().map(|snapshot| stamp(snapshot.fetched_at)),
            stale: source.is_stale(),
            failures_in_a_row: status.failures_in_a_row,
            next_attempt_at: DateTime::from_timestamp_millis(status.due_at)
                .filter(|_| status.is_known())
                .map(stamp),
            error: status.error,
            test_mode,
            other_credentials,
            warnings: warnings.into_iter().filter_map(|(holds, warning)| holds.then_some(warning)).collect(),
            age_seconds: snapshot.map(|snapshot| snapshot.age(&*site.config.host.clock).as_secs_f64()),
            failures: source.failures.load(Relaxed),
            refreshes: source.refreshes.load(Relaxed),
            vendor_calls: source.config.client().map(|client| client.calls()),
        }
    }
}

impl TableReport {
    fn of(table: &Table) -> Self {
        let edition = table.published.load_full().map(|published| published.edition.clone());
        let mut warnings: Vec<_> =
            edition.iter().flat_map(|it| &it.unmatched).map(ToString::to_string).collect();
        warnings.extend(edition.iter().flat_map(|it| it.dead_buttons.clone()));
        if edition.as_ref().is_some_and(|edition| !edition.has_plans_of(&table.config)) {
            warnings.push("no plan of its sources is on sale".into());
        }
        Self {
            plans: edition.as_ref().map(|edition| edition.catalog.plans.len()),
            waiting_for: table.sources_without_catalog().map(|source| source.config.name.clone()).collect(),
            warnings,
            features_error: table.config.features.as_ref().and_then(|file| file.error()),
            html_bytes: edition.map(|edition| edition.html_bytes()),
        }
    }
}

/// Prometheus's text format. Names are plain ASCII, so labels need no escaping.
#[derive(Default)]
pub struct Metrics(String);

impl Metrics {
    /// A metric with one sample for each value of `label`.
    pub fn family(
        &mut self,
        name: &str,
        help: &str,
        label: &str,
        samples: impl IntoIterator<Item = (impl Display, impl Display)>,
    ) {
        self.describe(name, help);
        for (of, value) in samples {
            writeln!(self.0, r#"plancompare_{name}{{{label}="{of}"}} {value}"#).ok();
        }
    }

    pub fn single(&mut self, name: &str, help: &str, value: impl Display) {
        self.describe(name, help);
        writeln!(self.0, "plancompare_{name} {value}").ok();
    }

    fn describe(&mut self, name: &str, help: &str) {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        writeln!(self.0, "# HELP plancompare_{name} {help}\n# TYPE plancompare_{name} {kind}").ok();
    }
}

impl Display for Metrics {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}
