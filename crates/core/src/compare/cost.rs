//! Costs over time: equivalents, savings and ranking.

use std::cmp::Ordering;

use super::{Column, CompareOptions, Entry, Lowest, Relation, Saving};
use crate::limits::MAX_DECIMALS;
use crate::model::{MONTH_LENGTH, Round};
use crate::{Amount, Currency, Period, Phase};

/// Further places kept where part of a cycle is priced.
const GUARD_DECIMALS: u32 = 6;

/// An amount paid for a time in half-hours.
#[derive(Clone, Copy)]
struct Rate {
    cost: Amount,
    time: u64,
}

impl Rate {
    fn regular(entry: &Entry<'_>) -> Option<Self> {
        Some(Self { cost: entry.amount?.trimmed(), time: entry.length()? })
    }

    /// Everything paid for the first `window` of the plan, or for as much of it as the plan covers.
    fn opening(entry: &Entry<'_>, window: u64, with_free_trials: bool, round: Round) -> Option<Self> {
        let offer = entry.offer?;
        let mut cost =
            offer.setup_fee.as_ref().map_or(Some(Amount::ZERO), |fee| fee.total(entry.quantity))?;
        let mut time = 0;
        for phase in offer.phases.iter().filter(|phase| with_free_trials || !phase.is_free_trial()) {
            let charge = phase.price.total(entry.quantity)?.trimmed();
            if phase.currency.is_some() && !charge.is_zero() {
                return None;
            }
            let left = window - time;
            let length = phase.period.map_or(Some(left), Period::length)?;
            let used = phase.cycles.map_or(left, |cycles| length.saturating_mul(cycles.into()).min(left));
            cost =
                cost.checked_add(charge.share(used, length, charge.decimals() + GUARD_DECIMALS, round)?)?;
            time += used;
            if time == window {
                break;
            }
        }
        Some(Self { cost: cost.trimmed(), time })
    }

    fn compare(self, other: Self) -> Option<Ordering> {
        Some(self.cost.checked_mul(other.time)?.cmp(&other.cost.checked_mul(self.time)?))
    }

    /// Rounded to the currency's usual places or the price's own, but never to nothing.
    fn per_month(self, decimals: u32) -> Option<Amount> {
        (decimals..=MAX_DECIMALS)
            .map_while(|decimals| self.cost.share(MONTH_LENGTH, self.time, decimals, Round::Nearest))
            .find(|amount| amount.is_zero() == self.cost.is_zero())
    }

    /// The whole percentage and the amount by which this is below `dearer`, over its own time.
    fn saving_on(self, dearer: Self, decimals: u32) -> Option<(u32, Amount)> {
        let usual = dearer.cost.checked_mul(self.time)?;
        let saved = usual.checked_sub(self.cost.checked_mul(dearer.time)?)?;
        let percent = saved.parts_of(usual, 100)?.try_into().ok()?;
        Some((percent, saved.share(1, dearer.time, decimals, Round::Down)?))
    }
}

fn decimals(entry: &Entry<'_>) -> u32 {
    let own = entry.amount.map_or(0, |amount| amount.trimmed().decimals());
    own.max(entry.currency().map_or(2, Currency::usual_decimals))
}

pub(super) fn monthly_equivalent(entry: &Entry<'_>) -> Option<Amount> {
    let is_telling =
        entry.regular()?.renews() && entry.period != Some(Period::MONTH) && !entry.amount?.is_zero();
    Rate::regular(entry).filter(|_| is_telling)?.per_month(decimals(entry))
}

/// The least that `entry` saves against any plan of its group's shortest period on the same terms,
/// in the first period and in later ones.
pub(super) fn saving(entry: &Entry<'_>, group: &[&Entry<'_>]) -> Option<Saving> {
    let (offer, length) = (entry.offer?, entry.length()?);
    let is_like = |other: &&&Entry<'_>| {
        let has_same_terms = other.offer.is_some_and(|theirs| {
            let shares_a_country = theirs.countries == offer.countries
                || theirs.countries.iter().any(|country| offer.countries.contains(country));
            (theirs.tax, theirs.tax_rate) == (offer.tax, offer.tax_rate) && shares_a_country
        });
        has_same_terms
            && other.currency() == entry.currency()
            && other.quantity == entry.quantity
            && other.regular().map(Phase::renews) == entry.regular().map(Phase::renews)
    };
    let shortest =
        group.iter().filter(is_like).filter_map(|other| other.length()).min().filter(|&l| l < length)?;

    let mut least: Option<Saving> = None;
    for baseline in group.iter().filter(is_like).filter(|other| other.length() == Some(shortest)) {
        let mut saved = Rate::regular(entry)?.saving_on(Rate::regular(baseline)?, decimals(entry))?;
        let own = Rate::opening(entry, length, false, Round::Up)?;
        let theirs = Rate::opening(baseline, length, false, Round::Down)?;
        // Passes are bought again and again, but instalments that stop early buy something else.
        if baseline.regular()?.renews() && (theirs.time < length || baseline.offer?.ends_on.is_some()) {
            return None;
        }
        saved = saved.min(own.saving_on(theirs, decimals(entry))?);
        if least.is_none_or(|least| saved < (least.percent, least.amount)) {
            least = Some(Saving { percent: saved.0, amount: saved.1, against: baseline.period? });
        }
    }
    least.filter(|saving| saving.percent > 0 && offer.ends_on.is_none())
}

pub(super) fn relation(column: &Column<'_>, current: &Entry<'_>) -> Option<Relation> {
    if column.entries.iter().any(|entry| entry.current) {
        return Some(Relation::Current);
    }
    let is_free = |entry: &Entry<'_>| entry.regular().is_some_and(|phase| phase.price.is_free());
    // Like is set against like, so that a yearly discount does not make a better plan a downgrade.
    let peer = column
        .entries
        .iter()
        .min_by_key(|entry| (entry.currency() != current.currency(), entry.period != current.period))?;
    let order = if is_free(peer) || is_free(current) {
        peer.amount?.cmp(&current.amount?)
    } else if peer.currency() != current.currency() || !is_same_money(peer, current) {
        return None;
    } else if peer.period.is_none() && current.period.is_none() {
        peer.amount?.cmp(&current.amount?)
    } else {
        Rate::regular(peer)?.compare(Rate::regular(current)?)?
    };
    match order {
        Ordering::Less => Some(Relation::Downgrade),
        Ordering::Equal => None,
        Ordering::Greater => Some(Relation::Upgrade),
    }
}

/// Two unstated currencies are taken for the same only within one source.
fn is_same_money(one: &Entry<'_>, other: &Entry<'_>) -> bool {
    one.currency().is_some() || one.plan.source == other.plan.source
}

pub(super) fn lowest<'a>(
    columns: &[Column<'a>],
    shown_only: bool,
    options: &CompareOptions,
) -> Vec<Lowest<'a>> {
    let window = u64::from(options.months) * MONTH_LENGTH;
    let mut best: Vec<(Rate, Lowest<'a>)> = Vec::new();
    let candidates = columns.iter().flat_map(|column| {
        if shown_only { std::slice::from_ref(column.entry()) } else { column.entries.as_slice() }
    });
    for entry in candidates.filter(|entry| entry.quantity >= options.quantity) {
        let (Some(currency), Some(rate)) =
            (entry.currency(), Rate::opening(entry, window, true, Round::Nearest))
        else {
            continue;
        };
        let Some(per_month) = rate.per_month(decimals(entry)) else { continue };
        let candidate = (rate, Lowest { currency, plan: entry.plan, per_month });
        match best.binary_search_by_key(&currency, |(_, lowest)| lowest.currency) {
            Err(index) => best.insert(index, candidate),
            Ok(index) => {
                // Ties go by name, so that the order of plans does not change the result.
                let (held_rate, held) = &best[index];
                let by_name =
                    || (&entry.plan.source, &entry.plan.id).cmp(&(&held.plan.source, &held.plan.id));
                if rate.compare(*held_rate).is_some_and(|order| order.then_with(by_name).is_lt()) {
                    best[index] = candidate;
                }
            }
        }
    }
    best.into_iter().map(|(_, lowest)| lowest).collect()
}
