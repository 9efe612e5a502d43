//! Which plan costs more: the lowest cost, and upgrades.

use std::cmp::Ordering;

use super::{Column, Entry, Lowest, Relation};
use crate::billing::Rate;
use crate::model::MONTH_LENGTH;
use crate::{Choices, Renewal, Tax, sort};

/// No country adds more to a subscription, so a plan that is cheaper by more is cheaper with any tax.
const HIGHEST_TAX_PERCENT: u64 = 30;

pub(super) fn relation(column: &Column<'_>, current: &Entry<'_>) -> Option<Relation> {
    if column.entries.iter().any(|entry| entry.current) {
        return Some(Relation::Current);
    }
    let is_free = |entry: &Entry<'_>| entry.terms.as_ref().is_some_and(|terms| terms.free);
    let has_usage = |entry: &Entry<'_>| entry.terms.as_ref().is_some_and(|terms| !terms.usage.is_empty());
    // Like is set against like, so that a yearly discount does not make a better plan a downgrade.
    let peer = column.entries.iter().min_by_key(|entry| {
        (
            entry.currency() != current.currency(),
            entry.period != current.period,
            entry.plan.covers != current.plan.covers,
        )
    })?;
    let (theirs, ours) = (peer.fee()?, current.fee()?);
    let order = if is_free(peer) || is_free(current) {
        theirs.cmp(&ours)
    } else if peer.currency() != current.currency() || !is_same_money(peer, current) {
        return None;
    } else if peer.period.is_none() && current.period.is_none() {
        theirs.cmp(&ours)
    } else {
        Rate::new(theirs, peer.length()?).compare(Rate::new(ours, current.length()?))?
    };
    match order {
        // A lower fee with usage on top can cost more.
        Ordering::Less if has_usage(peer) && !has_usage(current) => None,
        Ordering::Less => Some(Relation::Downgrade),
        Ordering::Equal => None,
        Ordering::Greater => Some(Relation::Upgrade),
    }
}

/// Two unstated currencies are taken for the same only within one source.
fn is_same_money(one: &Entry<'_>, other: &Entry<'_>) -> bool {
    one.currency().is_some() || one.plan.source == other.plan.source
}

/// A plan whose whole cost is known, and which gives all that is asked for.
struct Candidate<'e, 'a> {
    entry: &'e Entry<'a>,
    rate: Rate,
    tax: Tax,
}

impl<'e, 'a> Candidate<'e, 'a> {
    fn new(entry: &'e Entry<'a>, choices: &Choices, months: u32) -> Option<Self> {
        let terms = entry.terms.as_ref().filter(|_| entry.is_rankable(choices))?;
        let rate = entry.selection.as_ref()?.bill().whole_rate(u64::from(months) * MONTH_LENGTH)?;
        Some(Self { entry, rate, tax: terms.tax.treatment })
    }

    /// Ties go by name, so that the order of plans does not change the result.
    fn order(&self, other: &Self) -> Ordering {
        let name = |it: &Self| (&it.entry.plan.source, &it.entry.plan.id);
        self.rate.compare(other.rate).unwrap_or(Ordering::Equal).then_with(|| name(self).cmp(&name(other)))
    }

    /// Whether it stays below a dearer plan, whatever tax may come on top of it alone.
    fn stays_below(&self, dearer: &Self) -> bool {
        stays_below((self.rate, self.tax), (dearer.rate, dearer.tax))
    }
}

impl Entry<'_> {
    /// Whether it gives all that is asked for, and is a kind of purchase that can be the lowest cost.
    pub(crate) fn is_rankable(&self, choices: &Choices) -> bool {
        let Some(terms) = &self.terms else { return false };
        let wanted = choices.quantity.unwrap_or(1);
        // A flat price holds for any quantity that the plan allows.
        let is_flat = !terms.regular.price.depends_on_quantity();
        let has_quantity = self.quantity >= wanted || is_flat && self.plan.nearest_quantity(wanted) >= wanted;
        let is_sold_there = self.offer.zip(choices.country).is_none_or(|(offer, at)| offer.is_sold_in(at));
        has_quantity && is_sold_there && self.is_comparable()
    }

    /// As [`is_rankable`](Self::is_rankable), whatever the quantity.
    pub(crate) fn is_comparable(&self) -> bool {
        let is_ranked = !self.plan.unranked
            && self.plan.option.is_none()
            && self
                .terms
                .as_ref()
                .is_some_and(|it| !matches!(it.renewal, Renewal::OneTime | Renewal::EndsWithTrial));
        is_ranked && self.missing_add_ons.is_empty() && self.exceeded.is_empty()
    }
}

/// Whether a cost stays below a dearer one, whatever tax may come on top of it alone.
pub(crate) fn stays_below((rate, tax): (Rate, Tax), (dearer, dearers_tax): (Rate, Tax)) -> bool {
    let is_like = tax == dearers_tax || tax == Tax::Inclusive || dearers_tax == Tax::Exclusive;
    let with_tax = || {
        let cost = rate.cost.checked_mul(100 + HIGHEST_TAX_PERCENT)?;
        Rate::new(cost, rate.time.checked_mul(100)?).compare(dearer)
    };
    is_like || with_tax().is_some_and(Ordering::is_le)
}

fn winner<'c, 'e, 'a>(candidates: &'c [Candidate<'e, 'a>]) -> Option<&'c Candidate<'e, 'a>> {
    let best = candidates.iter().min_by(|one, other| one.order(other))?;
    candidates.iter().all(|other| best.stays_below(other)).then_some(best)
}

pub(super) fn lowest<'a>(
    columns: &[Column<'a>],
    shown_only: bool,
    choices: &Choices,
    months: u32,
) -> Vec<Lowest<'a>> {
    let entries = columns.iter().flat_map(|column| {
        if shown_only { std::slice::from_ref(column.entry()) } else { column.entries.as_slice() }
    });
    let mut candidates = Vec::new();
    for entry in entries.filter(|entry| entry.currency().is_some()) {
        candidates.extend(Candidate::new(entry, choices, months));
    }
    sort::by_key(&mut candidates, |it| it.entry.currency());
    let lowest = |rivals: &[Candidate<'_, 'a>]| {
        let Candidate { entry, rate, .. } = winner(rivals)?;
        let currency = entry.currency()?;
        let decimals = entry.fee().map_or(currency.usual_decimals(), |fee| fee.decimals_in(Some(currency)));
        Some(Lowest { currency, plan: entry.plan, per_month: rate.per_month(decimals)? })
    };
    candidates
        .chunk_by(|one, other| one.entry.currency() == other.entry.currency())
        .filter_map(lowest)
        .collect()
}

/// The one column that costs least for the usage given. None is marked while a rival's cost is unknown.
pub(super) fn cheapest(columns: &[Column<'_>], choices: &Choices, months: u32) -> Option<usize> {
    let entries = || columns.iter().map(Column::entry);
    if choices.usage.is_empty()
        || entries().all(|entry| entry.terms.as_ref().is_none_or(|it| it.usage.is_empty()))
    {
        return None;
    }
    let is_rival = |entry: &&Entry<'_>| {
        // A free plan that says nothing of a meter is not known to allow that use.
        let allows_use = entry.terms.as_ref().is_some_and(|terms| {
            let is_stated = |meter| {
                entry.plan.covers.contains_key(meter) || terms.usage.iter().any(|it| it.meter == *meter)
            };
            !terms.free || choices.usage.iter().all(|(meter, &used)| used == 0 || is_stated(meter))
        });
        allows_use && entry.exceeded.is_empty() && entry.missing_add_ons.is_empty()
    };
    let mut candidates = Vec::new();
    for entry in entries().filter(is_rival) {
        match Candidate::new(entry, choices, months) {
            None if entry.amount.is_none() => return None,
            candidate => candidates.extend(candidate),
        }
    }
    let best = winner(&candidates).filter(|_| candidates.len() > 1)?;
    let is_beaten = |other: &Candidate<'_, '_>| {
        let is_same_money = other.entry.currency() == best.entry.currency() || best.rate.cost.is_zero();
        is_same_money && best.rate.compare(other.rate) == Some(Ordering::Less)
    };
    let is_alone = candidates.iter().all(|other| std::ptr::eq(other, best) || is_beaten(other));
    entries().position(|entry| is_alone && std::ptr::eq(entry, best.entry))
}
