//! What `check` finds in files, or in a config's sources and tables.

use std::cmp::Reverse;
use std::collections::HashSet;

use plancompare_core::describe::count;
use plancompare_core::{Catalog, Check, Date, Diagnostic, Finding, Severity, Status, check};
use plancompare_proxy::{Config, Live, Trouble};
use serde::Serialize;

use crate::terminal;

/// The table that settings are written for where there is no config, as `init` names it.
const USUAL_TABLE: &str = "main";

#[derive(Default, Serialize)]
pub(crate) struct Report {
    /// Whether the exit status is 0.
    pub(crate) ok: bool,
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
    /// The TOML that settles it, with examples for values.
    #[serde(skip_serializing_if = "Option::is_none")]
    setting: Option<String>,
}

impl Item {
    fn of_diagnostic(source: &str, diagnostic: &Diagnostic) -> Self {
        let Diagnostic { severity, code, input, path, plan_id, message, .. } = diagnostic.clone();
        let place = joined(&[source, input.as_deref().unwrap_or_default(), &path]);
        Self { severity, code: code.into(), place, plan_id, message: message.into(), setting: None }
    }

    fn of_finding(table: Option<&str>, finding: Finding) -> Self {
        let setting = finding.setting(table.unwrap_or(USUAL_TABLE));
        let Finding { severity, check, source, plan_id, message, .. } = finding;
        let place = joined(&[&table.map(|name| format!("tables.{name}")).unwrap_or_default(), &source]);
        Self { severity, code: check.code().into(), place, plan_id: Some(plan_id), message, setting }
    }
}

fn joined(parts: &[&str]) -> String {
    parts.iter().copied().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(": ")
}

impl Report {
    pub(crate) fn of_catalog(catalog: &Catalog, today: Date) -> Self {
        let mut report = Self::default();
        report.add_diagnostics("", catalog);
        report.add_findings(None, check(catalog, today));
        report.gravest_first()
    }

    /// Each source as it was read, and each table as it would be served.
    pub(crate) fn of_config(config: &Config, live: &Live, today: Date) -> Self {
        let mut report = Self::default();
        report.add_config(config, live, today);
        report.gravest_first()
    }

    /// Adds what concerns the account and the machine. What may be as meant, in CI for one, is only a note.
    pub(crate) fn with_setup(mut self, config: &Config, troubles: Vec<Trouble>) -> Self {
        let item = |severity, code, place, message| Item {
            severity,
            code,
            place,
            plan_id: None,
            message,
            setting: None,
        };
        self.findings.extend(config.test_sources().map(|source| {
            let message = "this is a test account, which takes no real payment";
            item(Severity::Info, "test-mode".into(), source.into(), message.into())
        }));
        self.findings.extend(troubles.into_iter().map(|Trouble { part, message, is_certain }| {
            let severity = if is_certain { Severity::Warning } else { Severity::Info };
            item(severity, part.name().replace('_', "-"), String::new(), message)
        }));
        self.gravest_first()
    }

    fn gravest_first(mut self) -> Self {
        self.findings.sort_by_key(|item| Reverse(item.severity));
        self
    }

    pub(crate) fn allow(&mut self, codes: &[String]) {
        self.findings.retain(|item| !codes.contains(&item.code));
    }

    pub(crate) fn has_failed_source(&self) -> bool {
        self.sources.iter().any(|source| source.error.is_some())
    }

    pub(crate) fn reaches(&self, least: Severity) -> bool {
        self.findings.iter().any(|item| item.severity >= least)
    }

    fn add_findings(&mut self, table: Option<&str>, findings: Vec<Finding>) {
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
            // The check `unpromised-trial` says the same, but not where a table's `trial` has settled it.
            .filter(|d| d.code != "conditional-trial")
            .filter(|d| !d.plan_id.as_ref().is_some_and(|id| archived.contains(id)));
        self.findings.extend(live.map(|diagnostic| Item::of_diagnostic(source, diagnostic)));
    }

    fn add_config(&mut self, config: &Config, live: &Live, today: Date) {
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
            self.add_findings(None, findings);
        }
        for name in config.table_names() {
            // A table fails only with one of its sources, which is reported above.
            let Ok((mut catalog, unmatched)) = live.served_table(name, today) else { continue };
            let place = format!("tables.{name}");
            let note = |code: &str, message| Item {
                severity: Severity::Warning,
                code: code.into(),
                place: place.clone(),
                plan_id: None,
                message,
                setting: None,
            };
            self.findings.extend(unmatched.iter().map(|setting| note("unused-setting", setting.to_string())));
            if catalog.plans.is_empty() {
                self.findings.push(note("empty-table", "no plan is on sale".into()));
            }
            let dead_buttons = live.dead_buttons(name, today).unwrap_or_default().into_iter();
            self.findings.extend(
                dead_buttons.map(|why| Item { severity: Severity::Error, ..note("no-checkout", why) }),
            );
            add_left_out(&mut catalog, live);
            let mut findings = check(&catalog, today);
            // Only the config tells whether a button with no link is meant, and which setting would mend it.
            findings.retain(|finding| finding.check != Check::NoCheckout);
            self.add_findings(Some(name), findings);
        }
    }

    pub(crate) fn describe(&self) -> String {
        let sources = self.sources.iter().map(|SourceState { name, plans, error }| match error {
            Some(why) => format!("source {name} failed: {why}"),
            None => format!("source {name}: read {}", count(plans.unwrap_or(0), "plan")),
        });
        let mut printed = HashSet::new();
        let findings =
            self.findings.iter().flat_map(|Item { severity, code, place, plan_id, message, setting }| {
                let plan = plan_id.as_ref().map(|id| format!(" (plan {id})")).unwrap_or_default();
                let setting = setting.as_deref().filter(|&setting| printed.insert(setting));
                let lines = setting.into_iter().flat_map(str::lines).map(|line| format!("    {line}"));
                [format!("{severity}[{code}]: {}{plan}", joined(&[place, message]))].into_iter().chain(lines)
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

/// A served table holds none of the prices that it leaves out by itself, and `check` is to name them.
fn add_left_out(table: &mut Catalog, live: &Live) {
    let shown: HashSet<_> = table.plans.iter().map(|plan| (&plan.source, &plan.id)).collect();
    let sources: HashSet<_> = shown.iter().map(|&(source, _)| source).collect();
    let all = live.sources().filter_map(|(_, outcome)| outcome.ok()).flat_map(|catalog| &catalog.plans);
    let left_out = all.filter(|plan| {
        plan.unlisted.is_some()
            && sources.contains(&plan.source)
            && !shown.contains(&(&plan.source, &plan.id))
    });
    let left_out: Vec<_> = left_out.cloned().collect();
    table.plans.extend(left_out);
}
