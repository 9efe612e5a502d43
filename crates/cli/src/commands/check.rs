use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use plancompare_core::describe::count;
use plancompare_core::{Catalog, Check, Date, Diagnostic, Finding, Severity, Status, check};
use plancompare_proxy::Config;
use serde::Serialize;

use super::SOMETHING_FOUND;
use crate::inputs::{Reading, today};
use crate::{live, terminal};

/// Look for mistakes in the pricing; with --config, try the credentials too
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 where all is well, 3 where something was found, 1 where a file or \
source cannot be read.

Examples:
  plancompare check plans.json
  plancompare check --config plancompare.toml --allow period-gap")]
pub(crate) struct Args {
    /// A vendor's reply or a catalog; - is standard input. Replies of one vendor are joined
    #[arg(value_name = "FILE", required_unless_present = "config")]
    files: Vec<PathBuf>,
    /// Read every source of this proxy config, and check each table as it would be served
    #[arg(long, value_name = "FILE", conflicts_with_all = ["files", "Reading"])]
    config: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// The least severity that gives status 3
    #[arg(long, value_name = "LEVEL", default_value = "warning")]
    fail_on: Level,
    /// Leave out findings and diagnostics with this code. May be repeated
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Level {
    Info,
    Warning,
    Error,
    Never,
}

#[derive(Default, Serialize)]
struct Report {
    /// Whether the exit status is 0.
    ok: bool,
    sources: Vec<SourceState>,
    findings: Vec<Item>,
}

#[derive(Serialize)]
struct SourceState {
    name: String,
    plans: Option<usize>,
    error: Option<String>,
}

/// A diagnostic, a finding of the pricing checks, or a setting that has no effect.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Item {
    severity: Severity,
    code: String,
    /// The table, source, file or field.
    place: String,
    plan_id: Option<String>,
    message: String,
}

impl Item {
    fn of_diagnostic(source: &str, diagnostic: &Diagnostic) -> Self {
        let Diagnostic { severity, code, input, path, plan_id, message, .. } = diagnostic.clone();
        let place = joined(&[source, input.as_deref().unwrap_or_default(), &path]);
        Self { severity, code: code.into(), place, plan_id, message: message.into() }
    }

    fn of_finding(table: &str, finding: Finding) -> Self {
        let Finding { severity, check, source, plan_id, message, .. } = finding;
        let place = joined(&[table, &source]);
        Self { severity, code: check.code().into(), place, plan_id: Some(plan_id), message }
    }
}

fn joined(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let today = today()?;
    let mut report = Report::default();
    match &args.config {
        Some(path) => report.add_config(path, today)?,
        None => {
            let catalog = args.reading.catalog(&args.files)?;
            report.add_diagnostics("", &catalog);
            report.add_findings("", check(&catalog, today));
        }
    }
    report.findings.retain(|item| !args.allow.contains(&item.code));
    report.findings.sort_by_key(|item| std::cmp::Reverse(item.severity));
    let least = match args.fail_on {
        Level::Info => Some(Severity::Info),
        Level::Warning => Some(Severity::Warning),
        Level::Error => Some(Severity::Error),
        Level::Never => None,
    };
    let status = if report.sources.iter().any(|source| source.error.is_some()) {
        1
    } else if report.findings.iter().any(|item| least.is_some_and(|least| item.severity >= least)) {
        SOMETHING_FOUND
    } else {
        0
    };
    report.ok = status == 0;
    if args.json {
        terminal::print_json(&report)?;
    } else {
        terminal::print(&report.describe())?;
    }
    Ok(status.into())
}

impl Report {
    fn add_findings(&mut self, table: &str, findings: Vec<Finding>) {
        self.findings.extend(findings.into_iter().map(|finding| Item::of_finding(table, finding)));
    }

    /// Archived plans reach no buyer, so what is unknown about them fails no build.
    fn add_diagnostics(&mut self, source: &str, catalog: &Catalog) {
        let ids = |is_archived| -> HashSet<_> {
            let plans = catalog.plans.iter().filter(|plan| (plan.status == Status::Inactive) == is_archived);
            plans.map(|plan| &plan.id).collect()
        };
        let archived = &ids(true) - &ids(false);
        let live = catalog
            .diagnostics
            .iter()
            .filter(|d| !d.plan_id.as_ref().is_some_and(|id| archived.contains(id)));
        self.findings.extend(live.map(|diagnostic| Item::of_diagnostic(source, diagnostic)));
    }

    fn add_config(&mut self, path: &Path, today: Date) -> anyhow::Result<()> {
        let config = Config::load(path)?;
        let live = tokio::runtime::Runtime::new()?.block_on(live::fetch(&config, None))?;
        for (name, result) in live.sources() {
            let (plans, error) =
                (result.ok().map(|catalog| catalog.plans.len()), result.err().map(String::from));
            self.sources.push(SourceState { name: name.into(), plans, error });
            let Ok(catalog) = result else { continue };
            self.add_diagnostics(name, catalog);
            // The other checks see tables, which hold no plan past its date.
            let mut findings = check(catalog, today);
            findings.retain(|finding| {
                finding.check == Check::PastEndDate || config.table_names().next().is_none()
            });
            self.add_findings("", findings);
        }
        for name in config.table_names() {
            // A table fails only with one of its sources, which is reported above.
            let Ok((catalog, unmatched)) = live.served_table(name, today) else { continue };
            let place = format!("tables.{name}");
            let note = |code: &str, message| Item {
                severity: Severity::Warning,
                code: code.into(),
                place: place.clone(),
                plan_id: None,
                message,
            };
            self.findings.extend(unmatched.iter().map(|setting| note("unused-setting", setting.to_string())));
            if catalog.plans.is_empty() {
                self.findings.push(note("empty-table", "no plan is on sale".into()));
            }
            self.add_findings(&place, check(&catalog, today));
        }
        Ok(())
    }

    fn describe(&self) -> String {
        let sources = self.sources.iter().map(|SourceState { name, plans, error }| match error {
            Some(why) => format!("source {name} failed: {why}"),
            None => format!("source {name}: read {}", count(plans.unwrap_or(0), "plan")),
        });
        let findings = self.findings.iter().map(|Item { severity, code, place, plan_id, message }| {
            let plan = plan_id.as_ref().map(|id| format!(" (plan {id})")).unwrap_or_default();
            format!("{severity}[{code}]: {}{plan}", joined(&[place, message]))
        });
        let of_severity = |severity| self.findings.iter().filter(|item| item.severity == severity).count();
        let counts = [
            (self.sources.iter().filter(|source| source.error.is_some()).count(), "failed source"),
            (of_severity(Severity::Error), "error"),
            (of_severity(Severity::Warning), "warning"),
            (of_severity(Severity::Info), "note"),
        ];
        let found = counts.iter().filter(|(count, _)| *count > 0);
        let found: Vec<_> = found.map(|&(many, noun)| count(many, noun)).collect();
        let summary =
            if found.is_empty() { "Nothing found.".into() } else { format!("{}.", found.join(", ")) };
        sources.chain(findings).chain([summary]).map(|line| format!("{}\n", terminal::safe(&line))).collect()
    }
}
