//! All sources together. It never changes: each edit makes a new one, so that pages can cache by identity.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use plancompare_core::limits::{MAX_INPUT_BYTES, MAX_PLANS};
use plancompare_core::{Catalog, Check, Date, Finding, Plan, check};

use super::listing::Listing;
use super::source::{Draft, Origin, Source};
use super::words;

pub(crate) const MAX_SOURCES: usize = 100;
pub(crate) const TOO_LARGE: &str = "The input is past the limit of 64 MiB, all sources together.";

/// A source's index, and a plan's within it.
pub(crate) type Place = (usize, usize);

pub(crate) struct Library {
    pub today: Date,
    pub sources: Vec<Rc<Source>>,
    places: OnceCell<HashMap<String, Place>>,
    listing: OnceCell<Listing>,
    findings: OnceCell<Vec<Finding>>,
}

impl PartialEq for Library {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }
}

impl Library {
    pub(crate) fn new(today: Date, sources: Vec<Rc<Source>>) -> Self {
        Self { today, sources, places: OnceCell::new(), listing: OnceCell::new(), findings: OnceCell::new() }
    }

    /// Bytes that may still be added.
    pub(crate) fn room(&self) -> usize {
        MAX_INPUT_BYTES.saturating_sub(self.sources.iter().map(|source| source.draft.size()).sum())
    }

    pub(crate) fn without(&self, is_unwanted: impl Fn(&Source) -> bool) -> Self {
        Self::new(self.today, self.sources.iter().filter(|source| !is_unwanted(source)).cloned().collect())
    }

    /// Reads `draft` into the place of the source with its label, if `replace` is set, or else after the others.
    pub(crate) fn with(&self, mut draft: Draft, replace: bool) -> Result<Self, String> {
        let index = self.sources.iter().position(|source| replace && source.draft.label == draft.label);
        let mut others = self.without(|source| replace && source.draft.label == draft.label);
        if others.sources.len() >= MAX_SOURCES {
            return Err(format!("The explorer holds at most {MAX_SOURCES} sources."));
        }
        if draft.size() > others.room() {
            return Err(TOO_LARGE.into());
        }
        draft.label = words::unique(&draft.label, |label| others.source(label).is_some());
        let mut reading = draft.read();
        let mut renamed = HashMap::new();
        if let Ok(explained) = &mut reading {
            if others.plans().count() + explained.catalog.plans.len() > MAX_PLANS {
                return Err("The input is past the limit of 100,000 plans, all sources together.".into());
            }
            renamed = others.make_room_for(&mut explained.catalog.plans);
        }
        others
            .sources
            .insert(index.unwrap_or(others.sources.len()), Rc::new(Source { draft, reading, renamed }));
        Ok(others)
    }

    /// Renames the plans' sources where this library has the name, so that `source:id` stays unique.
    fn make_room_for(&self, plans: &mut [Plan]) -> HashMap<String, String> {
        let taken: HashSet<_> = self.plans().map(|plan| plan.source.as_str()).collect();
        let own: HashSet<_> = plans.iter().map(|plan| plan.source.clone()).collect();
        let is_taken = |name: &str| taken.contains(name) || own.contains(name);
        let clashing = own.iter().filter(|name| taken.contains(name.as_str()));
        let new_names: HashMap<_, _> =
            clashing.map(|name| (name.clone(), words::unique(name, is_taken))).collect();
        for plan in plans {
            if let Some(name) = new_names.get(&plan.source) {
                plan.source.clone_from(name);
            }
        }
        new_names.into_iter().map(|(own, given)| (given, own)).collect()
    }

    pub(crate) fn source(&self, label: &str) -> Option<&Rc<Source>> {
        self.sources.iter().find(|source| source.draft.label == label)
    }

    pub(crate) fn has_linked_source(&self) -> bool {
        self.sources.iter().any(|source| source.draft.origin == Origin::Link)
    }

    pub(crate) fn plans(&self) -> impl Iterator<Item = &Plan> {
        self.sources.iter().flat_map(|source| source.plans())
    }

    pub(crate) fn all_places(&self) -> impl Iterator<Item = Place> {
        let sources = self.sources.iter().enumerate();
        sources.flat_map(|(index, source)| (0..source.plans().len()).map(move |plan| (index, plan)))
    }

    pub(crate) fn plan(&self, (source, plan): Place) -> &Plan {
        &self.sources[source].plans()[plan]
    }

    pub(crate) fn place(&self, reference: &str) -> Option<Place> {
        let places = || self.all_places().map(|place| (self.plan(place).reference(), place)).collect();
        self.places.get_or_init(places).get(reference).copied()
    }

    /// The picked plans or, where there are none, the first `suggested` on sale.
    pub(crate) fn chosen(&self, picked: &[String], suggested: usize) -> Vec<&Plan> {
        let plans: Vec<_> = picked.iter().filter_map(|name| Some(self.plan(self.place(name)?))).collect();
        if !plans.is_empty() {
            return plans;
        }
        self.plans().filter(|plan| plan.is_listed(self.today)).take(suggested).collect()
    }

    pub(crate) fn listing(&self) -> &Listing {
        self.listing.get_or_init(|| Listing::of(self, None))
    }

    pub(crate) fn findings(&self) -> &[Finding] {
        let of_source = |source: &Rc<Source>| {
            let mut findings = source.catalog().map(|catalog| check(catalog, self.today)).unwrap_or_default();
            findings
                .retain(|finding| finding.check != Check::NoCheckout || source.draft.origin != Origin::Link);
            findings
        };
        self.findings.get_or_init(|| self.sources.iter().flat_map(of_source).collect())
    }

    /// Every source as one catalog.
    pub(crate) fn catalog(&self) -> Catalog {
        let catalogs = || self.sources.iter().filter_map(|source| source.catalog());
        let mut all = Catalog::new(self.plans().cloned().collect());
        all.diagnostics = catalogs().flat_map(|catalog| catalog.diagnostics.iter().cloned()).collect();
        all.stale_since = catalogs().filter_map(|catalog| catalog.stale_since).min();
        all
    }
}
