//! What changed between two catalogs, as a buyer would feel it.

mod add_ons;
mod offers;
mod pairing;
mod plans;
mod prices;
mod promotion;
#[cfg(test)]
mod tests;

use std::cmp::Ordering;

use serde::Serialize;

use super::describe::Wording;
use crate::{Amount, Catalog, Country, Currency, Date, Plan, sort};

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
    /// Which way the price went, where the old and the new buy the same and no quantity goes the other way.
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
    /// A meter's allowance, rate or cap, or whether it is billed.
    Usage,
    /// The usage that the price covers.
    Covers,
    /// An add-on, or its price, rules or features.
    AddOn,
    /// The promotion.
    Promotion,
    /// The rounding of each charge.
    Rounding,
    /// The day of the month on which payments fall.
    BillingDay,
    /// Whether tables show the plan, as where a newer price supersedes it.
    Listing,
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
            Self::Usage => "Usage",
            Self::Covers => "Covers",
            Self::AddOn => "Add-on",
            Self::Promotion => "Promotion",
            Self::Rounding => "Rounding",
            Self::BillingDay => "Billing day",
            Self::Listing => "Listing",
        }
    }
}

/// Compares the plans that are on sale `today`.
///
/// Order, descriptions, diagnostics and spelling (`10` or `10.00`, 12 months or a year) are not changes.
///
/// ```
/// use plancompare_core::{Catalog, ChangeKind, Direction, Offer, Period, Phase, Plan, Price, diff};
///
/// let selling = |amount| {
///     let monthly = Phase::regular(Period::MONTH, None, Price::Flat { amount });
///     Catalog::new(vec![Plan::new("pro", "Pro", vec![Offer::new(None, vec![monthly])])])
/// };
/// let change = &diff(&selling("24".parse()?), &selling("30".parse()?), "2027-01-01".parse()?).changes[0];
/// assert_eq!((change.kind, change.direction, change.percent), (ChangeKind::Price, Some(Direction::Up), Some(25)));
/// # Ok::<(), plancompare_core::Error>(())
/// ```
pub fn diff(old: &Catalog, new: &Catalog, today: Date) -> Diff {
    let [old, new] =
        [old, new].map(|all| all.plans.iter().filter(|p| p.is_on_sale(today)).collect::<Vec<_>>());
    let headline =
        |plan: &Plan| Some(Wording::listed(plan, plan.offer_on(today, None, None)?, today).headline());
    let mut is_kept = vec![false; old.len()];
    let mut changes = Vec::new();
    for (plan, earlier) in new.iter().zip(pairing::plans(&old, &new)) {
        match earlier {
            Some(index) => {
                is_kept[index] = true;
                offers::compare(old[index], plan, today, &mut changes);
                add_ons::compare(old[index], plan, &mut changes);
                changes.extend(promotion::compare(old[index], plan, today));
                plans::compare(old[index], plan, &mut changes);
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

    /// Takes how the new price stands to the old.
    fn set_direction(&mut self, order: Option<Ordering>) {
        self.direction = match order {
            Some(Ordering::Greater) => Some(Direction::Up),
            Some(Ordering::Less) => Some(Direction::Down),
            _ => None,
        };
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
            // Two plain amounts speak for themselves.
            _ if self.old_amount.and(self.new_amount).is_some() => text,
            (Some(Direction::Up), None) => text + " (dearer)",
            (Some(Direction::Down), None) => text + " (cheaper)",
            _ => text,
        }
    }
}

/// The old and the new item of each key, in order. Of two with one key on a side, the first counts.
fn keyed<Key: Ord, Item>(sides: [impl IntoIterator<Item = (Key, Item)>; 2]) -> Vec<(Key, [Option<Item>; 2])> {
    let mut all = Vec::new();
    for (side, items) in sides.into_iter().enumerate() {
        all.extend(items.into_iter().map(|(key, item)| (key, side, item)));
    }
    sort::by(&mut all, |one, other| one.0.cmp(&other.0));
    let mut pairs: Vec<(Key, [Option<Item>; 2])> = Vec::new();
    for (key, side, item) in all {
        if pairs.last().is_none_or(|(last, _)| *last != key) {
            pairs.push((key, [None, None]));
        }
        if let Some((_, pair)) = pairs.last_mut() {
            pair[side].get_or_insert(item);
        }
    }
    pairs
}
