//! What changed in a plan as a whole, whichever offer a buyer gets.

use super::{Change, ChangeKind, keyed};
use crate::audit::{describe, has_checkout};
use crate::{Feature, FeatureValue, Plan, QuantityRange, Unlisted, sort};

pub(super) fn compare(old: &Plan, new: &Plan, changes: &mut Vec<Change>) {
    let rates = [old, new].map(|plan| plan.presentation.iter().flat_map(|shown| &shown.tax_rates));
    for (&country, rates) in keyed(rates).into_iter().filter(|(_, [was, is])| was != is) {
        let [before, after] = rates.map(|rate| rate.map(|rate| format!("{}%", rate.trimmed())));
        changes.push(Change { countries: vec![country], ..Change::new(ChangeKind::Tax, new, before, after) });
    }
    for [before, after] in feature_changes(&old.features, &new.features) {
        changes.push(Change::new(ChangeKind::Feature, new, before, after));
    }
    for id in new.meter_ids() {
        let [(_, was), (label, is)] = [old, new].map(|plan| describe::meter(plan, id));
        if let Some((was, is)) = was.zip(is).filter(|(was, is)| was != is) {
            let [before, after] = [was, is].map(|unit| Some(format!("{label} counted in {unit}")));
            changes.push(Change::new(ChangeKind::Usage, new, before, after));
        }
    }
    let mut compare = |kind, differs: bool, wording: fn(&Plan) -> Option<String>| {
        if differs {
            changes.push(Change::new(kind, new, wording(old), wording(new)));
        }
    };
    compare(ChangeKind::Covers, old.covers != new.covers, describe::covers);
    compare(ChangeKind::Quantity, bounds(old) != bounds(new), |plan| range(bounds(plan)));
    compare(ChangeKind::Quantity, old.unit_label != new.unit_label, |plan| {
        Some(format!("sold by the {}", plan.unit_label.as_ref()?))
    });
    compare(ChangeKind::Name, old.name != new.name, |plan| Some(plan.name.clone()));
    compare(ChangeKind::Replaced, old.id != new.id, |plan| Some(plan.id.clone()));
    compare(ChangeKind::Availability, old.available_until != new.available_until, |plan| {
        plan.available_until.map(|day| day.to_string())
    });
    compare(ChangeKind::Listing, old.unlisted != new.unlisted, |plan| {
        Some(listing(plan.unlisted).to_owned())
    });
    compare(ChangeKind::Checkout, has_checkout(old) != has_checkout(new), |plan| {
        has_checkout(plan).then(|| "available".to_owned())
    });
}

fn bounds(plan: &Plan) -> QuantityRange {
    let most = plan.nearest_quantity(u32::MAX);
    QuantityRange { min: plan.nearest_quantity(1), max: Some(most).filter(|&most| most < u32::MAX) }
}

pub(super) fn range(QuantityRange { min, max }: QuantityRange) -> Option<String> {
    match (min, max) {
        (..=1, None) => None,
        (least, None) => Some(format!("at least {least}")),
        (least, Some(most)) => Some(format!("{least} to {most}")),
    }
}

fn listing(unlisted: Option<Unlisted>) -> &'static str {
    unlisted.map_or("shown in tables", describe::unlisted)
}

/// Before and after, for each feature that differs. One that is not included is the same as none.
pub(super) fn feature_changes(old: &[Feature], new: &[Feature]) -> Vec<[Option<String>; 2]> {
    if old == new {
        return Vec::new();
    }
    // One key may stand in two sections, so each is numbered among its namesakes.
    let numbered = |features: &[Feature]| {
        let mut seen = std::collections::HashMap::<String, usize>::new();
        let number = |feature: &Feature| {
            let count = seen.entry(feature.key.clone()).or_default();
            *count += 1;
            ((feature.key.clone(), *count), wording(feature))
        };
        let mut features: Vec<_> = features.iter().collect();
        sort::by_key(&mut features, |&feature| &feature.section);
        features.into_iter().map(number).collect::<Vec<_>>()
    };
    let rows = keyed([old, new].map(numbered)).into_iter();
    rows.map(|(_, sides)| sides.map(Option::flatten)).filter(|[before, after]| before != after).collect()
}

fn wording(feature: &Feature) -> Option<String> {
    match &feature.value {
        _ if feature.unknown => Some(format!("{} (unknown)", feature.label)),
        FeatureValue::Flag(is_included) => is_included.then(|| feature.label.clone()),
        FeatureValue::Text(text) => Some(format!("{} ({text})", feature.label)),
    }
}
