//! What a longer period saves on the same product.

use super::{Entry, Saving};
use crate::billing::Rate;
use crate::model::Round;

/// The least that `entry` saves against any plan of its group's shortest period on the same terms,
/// in the first period and in later ones.
pub(super) fn least(entry: &Entry<'_>, group: &[&Entry<'_>]) -> Option<Saving> {
    let (offer, length) = (entry.offer?, entry.length()?);
    let alike: Vec<_> = group.iter().filter(|other| is_like(entry, other)).collect();
    let shortest = alike.iter().filter_map(|other| other.length()).min().filter(|&it| it < length)?;
    let decimals = entry.fee()?.decimals_in(entry.currency());
    let lasting = |entry: &Entry<'_>| Some(Rate::new(entry.fee()?, entry.length()?));
    let opening = |entry: &Entry<'_>, round| entry.selection.as_ref()?.bill().opening_rate(length, round);
    let own = opening(entry, Round::Up)?;

    let mut least: Option<Saving> = None;
    for baseline in alike.iter().filter(|other| other.length() == Some(shortest)) {
        let theirs = opening(baseline, Round::Down)?;
        // Passes are bought again and again, but instalments that stop early buy something else.
        if baseline.recurs() && (theirs.time < length || baseline.offer?.ends_on.is_some()) {
            return None;
        }
        let saved =
            lasting(entry)?.saving_on(lasting(baseline)?, decimals)?.min(own.saving_on(theirs, decimals)?);
        if least.is_none_or(|least| saved < (least.percent, least.amount)) {
            least = Some(Saving { percent: saved.0, amount: saved.1, against: baseline.period? });
        }
    }
    least.filter(|saving| saving.percent > 0 && offer.ends_on.is_none())
}

/// Whether the two buy the same thing, in the same money, and differ only in their period.
fn is_like(entry: &Entry<'_>, other: &Entry<'_>) -> bool {
    let Some((ours, theirs)) = entry.terms.as_ref().zip(other.terms.as_ref()) else { return false };
    let shares_a_country =
        theirs.countries == ours.countries || theirs.countries.iter().any(|it| ours.countries.contains(it));
    shares_a_country
        && ours.tax == theirs.tax
        && ours.usage.is_empty() == theirs.usage.is_empty()
        && ours.recurs() == theirs.recurs()
        && (entry.currency(), entry.quantity) == (other.currency(), other.quantity)
        && entry.plan.covers == other.plan.covers
        // Goods that come less often are fewer goods.
        && [entry, other].iter().all(|it| it.plan.option.is_none())
        && !(ours.shipping || theirs.shipping)
}
