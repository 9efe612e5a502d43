//! For vendors that take rates in fractions of a minor unit, and round each charge.

use crate::model::Round;
use crate::{Amount, Currency, Plan, Price};

/// Notes the rounding on each offer where it can change a charge.
pub(crate) fn note(plan: &mut Plan, places: impl Fn(Currency) -> Option<u32>) {
    for offer in &mut plan.offers {
        let Some(places) = offer.currency.and_then(&places) else { continue };
        let add_ons = plan.add_ons.iter().flat_map(|add_on| &add_on.prices);
        let add_ons = add_ons.filter(|it| it.currency == offer.currency).map(|it| &it.price);
        let mut prices = offer.phases.iter().map(|phase| &phase.price).chain(add_ons);
        if prices.any(|price| is_finer(price, places)) {
            offer.charge_decimals = Some(places);
        }
    }
}

/// One line of an invoice, before it is added to another.
pub(crate) fn line(amount: Amount, places: Option<u32>) -> Option<Amount> {
    match places {
        Some(places) if amount.decimals() > places => amount.share(1, 1, places, Round::Nearest),
        _ => Some(amount),
    }
}

fn is_finer(price: &Price, places: u32) -> bool {
    let is_fine = |amount: Amount| amount.decimals() > places && amount.trimmed().decimals() > places;
    match price {
        Price::Flat { amount } | Price::PerUnit { amount } | Price::Package { amount, .. } => {
            is_fine(*amount)
        }
        Price::IncludedUnits { price, .. } | Price::Metered { price } => is_finer(price, places),
        Price::WithUsage { base, usage } => {
            is_finer(base, places) || usage.iter().any(|charge| is_finer(&charge.price, places))
        }
        _ => {
            price.tiers().iter().flat_map(|tier| [tier.unit_amount, tier.flat_amount]).flatten().any(is_fine)
        }
    }
}
