//! A card's short list of features.

use foldhash::HashMap;

use super::allowance::is_no_less;
use super::{Column, Comparison};
use crate::{Feature, FeatureValue, sort};

/// A list this short is shown whole and in its own order.
const SHORT_LIST: usize = 8;

/// What a card says that its plan has.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary<'a> {
    /// The index of a column whose features it has too, for "Everything in Starter, plus".
    pub includes: Option<usize>,
    /// The most telling first. The card may cut them short.
    pub lines: Vec<SummaryLine<'a>>,
}

/// One line of a card's list.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SummaryLine<'a> {
    /// The merchant's own words.
    Highlight(&'a str),
    /// One of the plan's features.
    Feature(&'a Feature),
}

type Values<'a> = HashMap<(&'a str, Option<&'a str>), &'a FeatureValue>;

impl<'a> Comparison<'a> {
    /// The merchant's highlights for a column, or else what its plan adds to the one that it includes or follows.
    pub fn summary(&self, column: usize) -> Summary<'a> {
        let Some(plan) = self.columns.get(column).map(|column| column.entry().plan) else {
            return Summary { includes: None, lines: Vec::new() };
        };
        let shown = plan.presentation.as_deref();
        let stated = shown.and_then(|shown| shown.includes.as_deref()).and_then(|group| {
            let is_group = |other: &Column<'_>| other.entry().plan.is_in_group(group);
            self.columns.iter().position(is_group).filter(|&index| index != column)
        });
        if let Some(highlights) = shown.map(|shown| &shown.highlights).filter(|list| !list.is_empty()) {
            let lines = highlights.iter().map(|text| SummaryLine::Highlight(text)).collect();
            return Summary { includes: stated, lines };
        }

        // Another shop's plan, or another kind of purchase, may list the same words and mean something else.
        let is_like = |&index: &usize| {
            let other = self.columns[index].entry().plan;
            !other.unranked
                && !plan.unranked
                && (other.source == plan.source
                    || other.vendor == crate::Vendor::Custom
                    || plan.vendor == crate::Vendor::Custom)
        };
        let before = stated.or(column.checked_sub(1).filter(is_like));
        let theirs =
            before.map(|index| values(&self.columns[index].entry().plan.features)).unwrap_or_default();
        let own = values(&plan.features);
        let is_new =
            |feature: &Feature| has(feature) && theirs.get(&identity(feature)) != Some(&&feature.value);
        // Unless the merchant says so, a plan includes another only where it lists all that the other does.
        let has_all = !theirs.is_empty()
            && theirs.iter().all(|(key, theirs)| own.get(key).is_some_and(|own| is_no_less(own, theirs)));
        let includes = before.filter(|_| stated.is_some() || has_all && plan.features.iter().any(is_new));

        let mut features: Vec<_> = plan.features.iter().filter(|feature| !feature.unknown).collect();
        if includes.is_some() {
            features.retain(|feature| is_new(feature));
        }
        if features.len() > SHORT_LIST {
            features.retain(|feature| has(feature));
            sort::by_cached_key(&mut features, |feature| {
                (!is_new(feature), matches!(feature.value, FeatureValue::Flag(_)))
            });
        }
        Summary { includes, lines: features.into_iter().map(SummaryLine::Feature).collect() }
    }
}

fn has(feature: &Feature) -> bool {
    !feature.unknown && feature.value != FeatureValue::Flag(false)
}

fn identity(feature: &Feature) -> (&str, Option<&str>) {
    (&feature.key, feature.section.as_deref())
}

fn values(features: &[Feature]) -> Values<'_> {
    features
        .iter()
        .filter(|feature| has(feature))
        .map(|feature| (identity(feature), &feature.value))
        .collect()
}
