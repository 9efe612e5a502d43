//! Builds a catalog from JSON values, noting whatever is guessed, skipped or not understood.

mod assumed;
mod catalog;
mod origin;
#[cfg(feature = "vendors")]
pub(crate) mod reply;
mod values;

use std::borrow::Cow;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

pub use assumed::AssumedCurrency;
pub(crate) use catalog::{catalog_from_json, catalog_in};
#[cfg(feature = "vendors")]
pub(crate) use catalog::{is_catalog, read_catalog};
pub(crate) use origin::Trace;
pub use origin::{Origin, Span, Topic};
pub(crate) use values::Stated;

use crate::json::{JsonFile, Node};
use crate::limits::MAX_PLANS;
use crate::{
    Catalog, Diagnostic, Error, Offer, Period, Phase, Plan, Price, Severity, Status, Vendor, grouping,
};

/// Collects plans and diagnostics. A plan is read between [`begin`](Self::begin) and [`finish`](Self::finish).
#[derive(Default)]
pub(crate) struct Reader {
    /// In place of the vendor's name.
    pub(crate) source: Option<String>,
    pub(crate) assumed: AssumedCurrency,
    /// Whether diagnostics say which input they concern.
    pub(crate) names_inputs: bool,
    pub(crate) trace: Option<Trace>,
    catalog: Catalog,
    /// The id of the plan being read, while `is_in_plan`.
    plan_id: String,
    is_in_plan: bool,
    /// Whether a number of charges in the plan being read was unreadable.
    has_unknown_term: bool,
    /// The number of diagnostics before the plan being read.
    diagnostics_before: usize,
    /// The plans' indices, by the hash of their source and id.
    indices: HashTable<usize>,
    hasher: RandomState,
    first_skip: Option<Error>,
    is_over_limit: bool,
}

impl Reader {
    pub(crate) fn note(
        &mut self,
        severity: Severity,
        code: &'static str,
        at: Node<'_>,
        message: Cow<'static, str>,
    ) {
        // Far more than a catalog within the limits needs; millions of bad records must not fill memory.
        if self.catalog.diagnostics.len() >= 5 * MAX_PLANS {
            self.is_over_limit = true;
            return;
        }
        let diagnostic = Diagnostic {
            severity,
            code: code.into(),
            input: self.names_inputs.then(|| at.file.name.to_owned()),
            path: at.path(),
            plan_id: self.is_in_plan.then(|| self.plan_id.clone()),
            message,
        };
        self.keep(diagnostic, at);
    }

    fn keep(&mut self, diagnostic: Diagnostic, at: Node<'_>) {
        self.catalog.diagnostics.push(diagnostic);
        if let Some(trace) = &mut self.trace {
            trace.diagnostics.push(Span::of(at));
        }
    }

    pub(crate) fn info(&mut self, code: &'static str, at: Node<'_>, message: impl Into<Cow<'static, str>>) {
        self.note(Severity::Info, code, at, message.into());
    }

    pub(crate) fn warn(&mut self, code: &'static str, at: Node<'_>, message: impl Into<Cow<'static, str>>) {
        self.note(Severity::Warning, code, at, message.into());
    }

    /// Gives up on the plan being read, or on a record that is not one.
    pub(crate) fn skip(&mut self, at: Node<'_>, cause: &str) {
        if self.first_skip.is_none() {
            self.first_skip = Some(at.error("no-readable-plan", format!("no plan could be read: {cause}")));
        }
        self.note(Severity::Error, "plan-skipped", at, format!("the plan is left out: {cause}").into());
        self.is_in_plan = false;
    }

    pub(crate) fn has_skipped(&self) -> bool {
        self.first_skip.is_some()
    }

    /// Warns of each field that was read and has two values. Call it once the file has been read.
    pub(crate) fn note_duplicate_keys(&mut self, file: &JsonFile<'_>) {
        for field in file.conflicts() {
            self.warn(
                "duplicate-key",
                field,
                "the field is given twice with different values, so neither is used",
            );
        }
    }

    pub(crate) fn note_encoding(&mut self, file: &JsonFile<'_>) {
        if let Some((document, _)) = file.documents().next().filter(|_| file.is_windows_1252) {
            let message =
                "the text is not UTF-8 and was read as Windows-1252; check accented letters and signs";
            self.warn("legacy-encoding", document, message);
        }
    }

    /// Records that `node` is one of the fields that `topic` comes from.
    pub(crate) fn cite(&mut self, topic: Topic, node: Node<'_>) {
        if let Some(origin) =
            self.trace.as_mut().and_then(|trace| trace.open.as_mut()).filter(|_| node.exists())
        {
            origin.fields.push((topic, Span::of(node)));
        }
    }

    /// Starts a plan, unless the record has no id.
    pub(crate) fn begin(&mut self, vendor: Vendor, record: Node<'_>, id: Node<'_>) -> Option<Plan> {
        self.is_in_plan = false;
        if self.is_over_limit {
            return None;
        }
        let Some(id_text) = id.string() else {
            if record.is_object() {
                self.skip(id, "it has no id");
            } else {
                self.skip(record, &format!("{} is not a plan", record.shown()));
            }
            return None;
        };
        self.begin_with_id(vendor, record, id_text)
    }

    /// As [`begin`](Self::begin), for a plan whose id is not one of its fields.
    pub(crate) fn begin_with_id(&mut self, vendor: Vendor, record: Node<'_>, id: String) -> Option<Plan> {
        if self.is_over_limit {
            return None;
        }
        self.plan_id.clone_from(&id);
        (self.is_in_plan, self.has_unknown_term) = (true, false);
        self.diagnostics_before = self.catalog.diagnostics.len();
        if let Some(trace) = &mut self.trace {
            trace.open = Some(Origin { record: Span::of(record), fields: Vec::new() });
        }
        Some(Plan::blank(id, self.source.as_deref().unwrap_or(vendor.as_str()).to_owned(), vendor))
    }

    /// Adds the plan. Left empty, its name becomes its id and its group comes from its name.
    pub(crate) fn finish(&mut self, mut plan: Plan, record: Node<'_>) {
        if plan.name.is_empty() {
            self.warn("missing-name", record, "the plan has no name, so its id stands in");
            plan.name.clone_from(&plan.id);
        }
        if self.has_unknown_term {
            self.warn(
                "unknown-renewal",
                record,
                "the price is unknown: nothing tells how many charges are owed",
            );
            let lasting = plan.offers.iter_mut().filter_map(|offer| offer.phases.last_mut());
            lasting.for_each(|phase| phase.price = Price::Unknown);
        }
        if plan.group.is_empty() {
            plan.group = grouping::group_of(&plan);
        }
        let plans = &self.catalog.plans;
        let hash = |plan: &Plan| self.hasher.hash_one((&plan.source, &plan.id));
        let is_same = |&index: &usize| plans[index].id == plan.id && plans[index].source == plan.source;
        let plan_hash = hash(&plan);
        match self.indices.find(plan_hash, is_same) {
            Some(&earlier) => self.merge_repeat(earlier, &plan, record),
            None if self.catalog.plans.len() == MAX_PLANS => self.is_over_limit = true,
            None => {
                self.indices.insert_unique(plan_hash, plans.len(), |&index| hash(&plans[index]));
                self.catalog.plans.push(plan);
                if let Some(trace) = &mut self.trace {
                    trace.plans.extend(trace.open.take());
                }
            }
        }
        self.is_in_plan = false;
    }

    /// Makes room for this many more plans.
    pub(crate) fn reserve(&mut self, count: usize) {
        let plans = &mut self.catalog.plans;
        plans.reserve_exact(count.min(MAX_PLANS));
        let hash = |&index: &usize| self.hasher.hash_one((&plans[index].source, &plans[index].id));
        self.indices.reserve(count.min(MAX_PLANS), hash);
    }

    /// The same plan on two pages counts once. Where the two disagree, neither is believed.
    fn merge_repeat(&mut self, earlier: usize, repeat: &Plan, record: Node<'_>) {
        self.catalog.diagnostics.truncate(self.diagnostics_before);
        if let Some(trace) = &mut self.trace {
            trace.diagnostics.truncate(self.diagnostics_before);
        }
        let kept = &mut self.catalog.plans[earlier];
        let mut consequence = None;
        if kept.name != repeat.name {
            consequence = Some("names; the first is kept");
        }
        if kept.status != repeat.status {
            kept.status = Status::Unknown;
            consequence = Some("statuses, so its status is unknown");
        }
        if kept.offers != repeat.offers {
            kept.offers = vec![Offer::new(None, vec![Phase::regular(Period::UNKNOWN, None, Price::Unknown)])];
            consequence = Some("prices or terms, so its price is unknown");
        }
        if let Some(consequence) = consequence {
            self.warn(
                "conflicting-duplicate",
                record,
                format!("the plan appears twice with different {consequence}"),
            );
        }
    }

    pub(crate) fn plans_mut(&mut self) -> &mut Vec<Plan> {
        &mut self.catalog.plans
    }

    pub(crate) fn into_catalog(mut self) -> Result<(Catalog, Option<Trace>), Error> {
        if let Some(error) = self.first_skip.filter(|_| self.catalog.plans.is_empty()) {
            return Err(error);
        }
        if self.is_over_limit {
            return Err(too_many_plans());
        }
        self.catalog.plans.shrink_to_fit();
        Ok((self.catalog, self.trace))
    }
}

pub(crate) fn too_many_plans() -> Error {
    Error::new("limit-exceeded", "the input is past the limit of 100,000 plans")
}
