//! Prices that work against the buyer who commits to more.

use std::collections::HashMap;

use super::{Check, Finding, Priced};
use crate::audit::describe;
use crate::error::quoted;
use crate::model::Round;
use crate::{Amount, Currency, Price};

/// One regular fee, and the time that it pays for.
#[derive(Clone, Copy)]
struct Fee<'p, 'a> {
    priced: &'p Priced<'a>,
    amount: Amount,
    length: u64,
}

impl<'p, 'a> Fee<'p, 'a> {
    fn new(priced: &'p Priced<'a>) -> Option<Self> {
        let amount = priced.fee().filter(|amount| !amount.is_zero())?;
        Some(Self { priced, amount, length: priced.period()?.length()? })
    }

    /// Equal for prices of the same product on the same terms.
    fn product(self) -> impl std::hash::Hash + Eq + 'p {
        let (plan, terms) = (self.priced.plan, &self.priced.terms);
        let market = (terms.regular.currency, &terms.countries, terms.tax.treatment);
        (&plan.source, &plan.group, &plan.covers, terms.quantity, market, terms.recurs())
    }

    fn dearer_than(self, shorter: Self) -> Option<Finding> {
        if self.amount.checked_mul(shorter.length)? <= shorter.amount.checked_mul(self.length)? {
            return None;
        }
        let currency = self.priced.terms.regular.currency;
        let places = shorter.amount.decimals().max(currency.map_or(2, Currency::usual_decimals));
        let instead = shorter.amount.share(self.length, shorter.length, places, Round::Down)?;
        let what = format!(
            "costs {} {}, but the same time on {} comes to {}{}",
            describe::money(self.amount, currency),
            self.priced.billing(),
            quoted(&shorter.priced.plan.name),
            if self.length.is_multiple_of(shorter.length) { "" } else { "about " },
            describe::money(instead, currency),
        );
        Some(Finding::new(Check::LongerPeriodDearer, self.priced.plan, &what))
    }
}

pub(super) fn longer_period_dearer(offers: &[Priced<'_>]) -> Vec<Finding> {
    let fees = || offers.iter().filter_map(Fee::new);
    let mut shortest = HashMap::new();
    for fee in fees() {
        let held = shortest.entry(fee.product()).or_insert(fee);
        // Of two at the shortest period the dearer counts, since the other may buy less.
        if (fee.length, held.amount) < (held.length, fee.amount) {
            *held = fee;
        }
    }
    fees().filter_map(|fee| fee.dearer_than(*shortest.get(&fee.product())?)).collect()
}

pub(super) fn more_costs_less(priced: &Priced<'_>) -> Vec<Finding> {
    let (plan, terms) = (priced.plan, &priced.terms);
    let is_sold = |units: u64| u32::try_from(units).is_ok_and(|units| plan.nearest_quantity(units) == units);
    let of_fee = first_drop(&terms.regular.price, 0, &is_sold).map(|drop| (drop, "units".to_owned()));
    let of_usage = terms.usage.iter().filter_map(|usage| {
        let is_capped = |&(_, _, after): &(_, _, Amount)| usage.cap.is_some_and(|cap| cap <= after);
        let drop = first_drop(&usage.rate, usage.allowance, &|_| true).filter(|drop| !is_capped(drop))?;
        let name = Some(describe::meter(plan, &usage.meter).0).filter(|&name| name != plan.id);
        Some((drop, name.map_or("units".to_owned(), |name| format!("units of {}", quoted(name)))))
    });
    let findings = of_fee.into_iter().chain(of_usage).map(|((fewer, dearer, cheaper), units)| {
        let [dearer, cheaper] =
            [dearer, cheaper].map(|amount| describe::money(amount, terms.regular.currency));
        let [fewer, more] = [fewer, fewer + 1].map(describe::number);
        let what = format!("charges {dearer} for {fewer} {units}, but only {cheaper} for {more}");
        Finding::new(Check::MoreCostsLess, plan, &what)
    });
    findings.collect()
}

/// The first quantity that costs more than the next, its cost, and the next one's.
fn first_drop(price: &Price, included: u64, is_sold: &dyn Fn(u64) -> bool) -> Option<(u64, Amount, Amount)> {
    match price {
        Price::IncludedUnits { units, price } => first_drop(price, included.checked_add(*units)?, is_sold),
        Price::Volume { tiers } | Price::VolumePackage { tiers } => tiers.windows(2).find_map(|pair| {
            let top = pair[0].up_to?;
            let units = top.checked_add(included)?;
            let is_sold = is_sold(units) && is_sold(units.checked_add(1)?);
            // Only the two tiers that meet here, so that a long list is not searched again and again.
            let edge = Price::VolumePackage { tiers: pair.to_vec() };
            let (before, after) = (edge.total_for(top)?, edge.total_for(top + 1)?);
            (is_sold && after < before).then_some((units, before, after))
        }),
        _ => None,
    }
}
