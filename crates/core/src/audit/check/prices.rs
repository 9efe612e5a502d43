//! Prices that work against the buyer who commits to more.

use std::collections::HashMap;

use super::{Check, Finding};
use crate::audit::{describe, regular_currency};
use crate::error::quoted;
use crate::model::Round;
use crate::{Amount, Currency, Offer, Phase, Plan, Price};

/// One regular charge, and the time that it pays for.
#[derive(Clone, Copy)]
struct Priced<'a> {
    plan: &'a Plan,
    offer: &'a Offer,
    phase: &'a Phase,
    amount: Amount,
    length: u64,
}

impl<'a> Priced<'a> {
    fn new(plan: &'a Plan, offer: &'a Offer) -> Option<Self> {
        let phase = offer.regular()?;
        let amount = phase.price.total(plan.nearest_quantity(1)).filter(|amount| !amount.is_zero())?;
        Some(Self { plan, offer, phase, amount, length: phase.period?.length()? })
    }

    /// Equal for prices of the same product on the same terms.
    fn terms(self) -> impl std::hash::Hash + Eq + 'a {
        let Self { plan, offer, phase, .. } = self;
        let market = (regular_currency(offer), &offer.countries, offer.tax);
        (&plan.source, &plan.group, plan.nearest_quantity(1), market, phase.renews())
    }

    fn dearer_than(self, shorter: Self) -> Option<Finding> {
        if self.amount.checked_mul(shorter.length)? <= shorter.amount.checked_mul(self.length)? {
            return None;
        }
        let currency = regular_currency(self.offer);
        let places = shorter.amount.decimals().max(currency.map_or(2, Currency::usual_decimals));
        let instead = shorter.amount.share(self.length, shorter.length, places, Round::Down)?;
        let what = format!(
            "costs {} {}, but the same time on {} comes to {}{}",
            describe::money(self.amount, currency),
            describe::billing(self.phase),
            quoted(&shorter.plan.name),
            if self.length.is_multiple_of(shorter.length) { "" } else { "about " },
            describe::money(instead, currency),
        );
        Some(Finding::new(Check::LongerPeriodDearer, self.plan, &what))
    }
}

pub(super) fn longer_period_dearer(plans: &[&Plan]) -> Vec<Finding> {
    let prices =
        || plans.iter().flat_map(|plan| plan.offers.iter().filter_map(|offer| Priced::new(plan, offer)));
    let mut shortest = HashMap::new();
    for price in prices() {
        let held = shortest.entry(price.terms()).or_insert(price);
        // Of two at the shortest period the dearer counts, since the other may buy less.
        if (price.length, held.amount) < (held.length, price.amount) {
            *held = price;
        }
    }
    prices().filter_map(|price| price.dearer_than(*shortest.get(&price.terms())?)).collect()
}

pub(super) fn more_costs_less(plan: &Plan) -> Vec<Finding> {
    let findings = plan.offers.iter().filter_map(|offer| {
        let ((fewer, dearer), cheaper) = first_drop(plan, &offer.regular()?.price, 0)?;
        let [dearer, cheaper] =
            [dearer, cheaper].map(|amount| describe::money(amount, regular_currency(offer)));
        let [fewer, more] = [fewer, fewer + 1].map(describe::number);
        let what = format!("charges {dearer} for {fewer} units, but only {cheaper} for {more}");
        Some(Finding::new(Check::MoreCostsLess, plan, &what))
    });
    findings.collect()
}

/// The first quantity that costs more than the next, its cost, and the next one's.
fn first_drop(plan: &Plan, price: &Price, included: u64) -> Option<((u64, Amount), Amount)> {
    match price {
        Price::Metered { price } => first_drop(plan, price, included),
        Price::IncludedUnits { units, price } => first_drop(plan, price, included.checked_add(*units)?),
        Price::Volume { tiers } | Price::VolumePackage { tiers } => tiers.windows(2).find_map(|pair| {
            let top = u32::try_from(pair[0].up_to?).ok()?;
            let quantity = top.checked_add(included.try_into().ok()?)?;
            let is_sold = [quantity, quantity.checked_add(1)?].iter().all(|&n| plan.nearest_quantity(n) == n);
            // Only the two tiers that meet here, so that a long list is not searched again and again.
            let edge = Price::VolumePackage { tiers: pair.to_vec() };
            let (before, after) = (edge.total(top)?, edge.total(top + 1)?);
            (is_sold && after < before).then_some(((quantity.into(), before), after))
        }),
        _ => None,
    }
}
