//! What changed between two catalogs, as a buyer would feel it.

mod pairing;
#[cfg(test)]
mod tests;

use std::collections::BinaryHeap;

use serde::Serialize;

use super::{describe, has_checkout, regular_currency, regular_period};
use crate::{Amount, Catalog, Country, Currency, Date, Feature, FeatureValue, Offer, Plan, Price};

/// The differences between two catalogs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Diff {
    /// In the new catalog's order, then the plans withdrawn. Empty where a buyer would notice nothing.
    pub changes: Vec<Change>,
}

/// One difference in one plan.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Change {
    /// What changed.
    pub kind: ChangeKind,
    /// The plan's source.
    pub source: String,
    /// The plan's id; the new one, where it was replaced.
    pub plan_id: String,
    /// The plan's name.
    pub name: String,
    /// The currency of the offer concerned, if the change is to one.
    pub currency: Option<Currency>,
    /// The countries concerned; empty for everywhere else.
    pub countries: Vec<Country>,
    /// What held before, for people; `null` for nothing.
    pub before: Option<String>,
    /// What holds now, for people; `null` for nothing.
    pub after: Option<String>,
    /// For a changed price that is one amount, the old amount.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub old_amount: Option<Amount>,
    /// For a changed price that is one amount, the new amount.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub new_amount: Option<Amount>,
    /// Which way the price went, where the old and the new buy the same.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub direction: Option<Direction>,
    /// By how much, rounded down; absent below 1 and for a plan that was free.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub percent: Option<u32>,
    /// The change in a line, without the plan's name.
    pub message: String,
}

/// What a change concerns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ChangeKind {
    /// A plan came on sale.
    Added,
    /// A plan is no longer on sale.
    Withdrawn,
    /// A plan with another id took a plan's place, as where a vendor's prices cannot be edited.
    Replaced,
    /// A price in a further currency or country.
    OfferAdded,
    /// A currency or country lost its price.
    OfferWithdrawn,
    /// The regular price.
    Price,
    /// The currency charged, or the one shown first.
    Currency,
    /// The billing period, or whether the plan renews.
    Period,
    /// The trial's length or price.
    Trial,
    /// The introductory price.
    Intro,
    /// The setup fee.
    SetupFee,
    /// The number of payments, a commitment or an end date.
    Term,
    /// The tax rate, or whether prices hold it.
    Tax,
    /// The quantities that can be bought.
    Quantity,
    /// A feature.
    Feature,
    /// The name.
    Name,
    /// The last day on sale.
    Availability,
    /// Whether there is a way to check out.
    Checkout,
}

/// Which way a price went.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
pub enum Direction {
    /// Dearer.
    Up,
    /// Cheaper.
    Down,
}

impl ChangeKind {
    /// The kind as a heading, in English.
    pub fn title(self) -> &'static str {
        match self {
            Self::Added => "Added",
            Self::Withdrawn => "Withdrawn",
            Self::Replaced => "New id",
            Self::OfferAdded => "Offer added",
            Self::OfferWithdrawn => "Offer withdrawn",
            Self::Price => "Price",
            Self::Currency => "Currency",
            Self::Period => "Billing",
            Self::Trial => "Trial",
            Self::Intro => "Introductory price",
            Self::SetupFee => "Setup fee",
            Self::Term => "Term",
            Self::Tax => "Tax",
            Self::Quantity => "Quantity",
            Self::Feature => "Feature",
            Self::Name => "Name",
            Self::Availability => "Last day on sale",
            Self::Checkout => "Checkout",
        }
    }
}

/// Compares the plans that are on sale `today`.
///
/// Order, descriptions, diagnostics and spelling (`10` or `10.00`, 12 months or a year) are not changes.
pub fn diff(old: &Catalog, new: &Catalog, today: Date) -> Diff {
    let [old, new] =
        [old, new].map(|all| all.plans.iter().filter(|p| p.is_on_sale(today)).collect::<Vec<_>>());
    let headline = |plan: &Plan| plan.offers.first().and_then(describe::headline);
    let mut is_kept = vec![false; old.len()];
    let mut changes = Vec::new();
    for (plan, earlier) in new.iter().zip(pairing::plans(&old, &new)) {
        match earlier {
            Some(index) => {
                is_kept[index] = true;
                compare_offers(old[index], plan, &mut changes);
                compare_plans(old[index], plan, &mut changes);
            }
            None => changes.push(Change::new(ChangeKind::Added, plan, None, headline(plan))),
        }
    }
    let withdrawn = old.iter().zip(is_kept).filter(|&(_, is_kept)| !is_kept);
    changes.extend(withdrawn.map(|(plan, _)| Change::new(ChangeKind::Withdrawn, plan, headline(plan), None)));
    for change in &mut changes {
        change.message = change.sentence();
    }
    Diff { changes }
}

impl Change {
    fn new(kind: ChangeKind, plan: &Plan, before: Option<String>, after: Option<String>) -> Self {
        Self {
            kind,
            source: plan.source.clone(),
            plan_id: plan.id.clone(),
            name: plan.name.clone(),
            currency: None,
            countries: Vec::new(),
            before,
            after,
            old_amount: None,
            new_amount: None,
            direction: None,
            percent: None,
            message: String::new(),
        }
    }

    fn measure(&mut self, old: &Offer, new: &Offer) -> Option<()> {
        let (was, is) = (old.regular()?, new.regular()?);
        let amount = |price: &Price| match price {
            Price::Flat { amount } | Price::PerUnit { amount } => Some(*amount),
            _ => None,
        };
        (self.old_amount, self.new_amount) = (amount(&was.price), amount(&is.price));
        let (before, after) = (self.old_amount?, self.new_amount?);
        let is_same_model = was.price.depends_on_quantity() == is.price.depends_on_quantity();
        let is_like = regular_period(old) == regular_period(new) && is_same_model && old.tax == new.tax;
        if is_like || before.is_zero() || after.is_zero() {
            self.direction = Some(if after > before { Direction::Up } else { Direction::Down });
            let step = before.max(after).checked_sub(before.min(after))?;
            self.percent = step.parts_of(before, 100)?.try_into().ok().filter(|&percent| percent > 0);
        }
        Some(())
    }

    fn sentence(&self) -> String {
        let mut text = self.kind.title().to_owned();
        if !self.countries.is_empty() {
            let codes: Vec<_> = self.countries.iter().map(Country::as_str).collect();
            text += &format!(" in {}", codes.join(", "));
        }
        let [before, after] = [&self.before, &self.after].map(|side| side.as_deref().unwrap_or("none"));
        text += &match self.kind {
            ChangeKind::Added
            | ChangeKind::Withdrawn
            | ChangeKind::OfferAdded
            | ChangeKind::OfferWithdrawn => self
                .before
                .as_ref()
                .or(self.after.as_ref())
                .map(|terms| format!(": {terms}"))
                .unwrap_or_default(),
            _ => format!(": {before} → {after}"),
        };
        match (self.direction, self.percent) {
            (Some(Direction::Up), Some(percent)) => text + &format!(" (up {percent}%)"),
            (Some(Direction::Down), Some(percent)) => text + &format!(" (down {percent}%)"),
            _ => text,
        }
    }
}

type Wording<T> = fn(&T) -> Option<String>;

const OFFER_TERMS: [(ChangeKind, Wording<Offer>); 7] = [
    (ChangeKind::Price, |offer| Some(describe::charge(offer, offer.regular()?))),
    (ChangeKind::Period, |offer| offer.regular().map(describe::billing)),
    (ChangeKind::Trial, describe::trial),
    (ChangeKind::Intro, describe::intro),
    (ChangeKind::SetupFee, describe::setup_fee),
    (ChangeKind::Term, describe::term),
    (ChangeKind::Tax, describe::tax),
];

const PLAN_TERMS: [(ChangeKind, Wording<Plan>); 5] = [
    (ChangeKind::Quantity, |plan| match (plan.quantity?.min, plan.quantity?.max) {
        (..=1, None) => None,
        (least, None) => Some(format!("at least {least}")),
        (least, Some(most)) => Some(format!("{least} to {most}")),
    }),
    (ChangeKind::Name, |plan| Some(plan.name.clone())),
    (ChangeKind::Replaced, |plan| Some(plan.id.clone())),
    (ChangeKind::Availability, |plan| plan.available_until.map(|day| day.to_string())),
    (ChangeKind::Checkout, |plan| has_checkout(plan).then(|| "available".to_owned())),
];

fn compare_offers(old: &Plan, new: &Plan, changes: &mut Vec<Change>) {
    if old.offers == new.offers {
        return;
    }
    let mut has_new_currency = false;
    for ((was, is), countries) in pairing::offers(&old.offers, &new.offers) {
        let (was, is) = (was.map(|index| &old.offers[index]), is.map(|index| &new.offers[index]));
        let change = |kind, before, after| Change {
            currency: is.or(was).and_then(regular_currency),
            countries: countries.clone(),
            ..Change::new(kind, new, before, after)
        };
        let (Some(was), Some(is)) = (was, is) else {
            let kind = if is.is_some() { ChangeKind::OfferAdded } else { ChangeKind::OfferWithdrawn };
            changes.push(change(kind, was.and_then(describe::headline), is.and_then(describe::headline)));
            continue;
        };
        for (kind, wording) in OFFER_TERMS {
            let (before, after) = (wording(was), wording(is));
            if before == after {
                continue;
            }
            let mut change = change(kind, before, after);
            if kind == ChangeKind::Price && regular_currency(was) != regular_currency(is) {
                (change.kind, has_new_currency) = (ChangeKind::Currency, true);
            } else if kind == ChangeKind::Price {
                change.measure(was, is);
            }
            changes.push(change);
        }
    }
    let [before, after] =
        [old, new].map(|plan| plan.offers.first()?.currency.map(|code| format!("{code} first")));
    if before.is_some() && after.is_some() && before != after && !has_new_currency {
        changes.push(Change::new(ChangeKind::Currency, new, before, after));
    }
}

fn compare_plans(old: &Plan, new: &Plan, changes: &mut Vec<Change>) {
    let mut compare = |kind, before: Option<String>, after: Option<String>| {
        if before != after {
            changes.push(Change::new(kind, new, before, after));
        }
    };
    if old.features != new.features {
        let features: Vec<_> = old.features.iter().chain(&new.features).collect();
        let keys = sorted(features.iter().map(|feature| feature.key.as_str()).zip(0..).collect());
        for row in keys.chunk_by(|one, other| one.0 == other.0) {
            let mut sides = [None, None];
            for &(_, index) in row {
                let feature: &Feature = features[index];
                sides[usize::from(index >= old.features.len())] = match &feature.value {
                    FeatureValue::Flag(is_included) => is_included.then(|| feature.label.clone()),
                    FeatureValue::Text(text) => Some(format!("{} ({text})", feature.label)),
                };
            }
            let [before, after] = sides;
            compare(ChangeKind::Feature, before, after);
        }
    }
    for (kind, wording) in PLAN_TERMS {
        compare(kind, wording(old), wording(new));
    }
}

/// A heap sort, since the slice's own sorts and the B-trees each add kilobytes to the wasm.
fn sorted<T: Ord>(items: Vec<T>) -> Vec<T> {
    BinaryHeap::from(items).into_sorted_vec()
}
