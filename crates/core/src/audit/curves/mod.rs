//! What a few plans cost over time and by quantity, and where one overtakes another.

mod by_quantity;
mod over_time;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use by_quantity::{Crossover, QuantityChart, QuantitySeries, cost_by_quantity};
pub use over_time::{BreakEven, TimeChart, TimeSeries, cost_over_time};

use crate::billing::{check_months, check_quantity};
use crate::{Amount, Country, Currency, Date, Error, Offer, Plan};

/// The most plans in one chart. Each is set against every other, and more lines cannot be told apart.
pub const MAX_SERIES: usize = 8;

/// The buyer whose costs are charted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scenario {
    /// The day of signing up.
    pub start: Date,
    /// Charges count up to, not including, this many months after the start.
    pub months: u32,
    /// The units wanted; by quantity, the most that are charted.
    pub quantity: u32,
    /// The currency of the chart, which also picks among each plan's offers.
    pub currency: Option<Currency>,
    /// Picks among each plan's offers.
    pub country: Option<Country>,
    /// What one unit of another currency is worth in the chart's. Nothing is converted without one.
    pub rates: BTreeMap<Currency, Amount>,
}

/// What is paid in all, in the chart's currency.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cost {
    /// Exactly this.
    Known(Amount),
    /// Some charge is unknown.
    Unknown,
    /// The plan has run out, or is not sold in this quantity.
    Unavailable,
}

/// Why a plan is not in a chart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum LeftOut {
    /// It has no offer, or none for the country.
    NotOffered,
    /// Its currency is not stated, so it cannot be set against the others.
    NoCurrency,
    /// It is charged in this currency, for which there is no rate.
    NoRate(Currency),
}

impl Cost {
    /// The amount, where there is one.
    pub fn known(self) -> Option<Amount> {
        if let Self::Known(amount) = self { Some(amount) } else { None }
    }
}

/// Plans' indices among those given: some with their offers, the others with why they are left out.
type Admission<'a> = (Vec<(usize, &'a Offer)>, Vec<(usize, LeftOut)>);

impl Scenario {
    /// One unit from `start` for `months`, in `currency`.
    pub fn new(start: Date, months: u32, currency: Option<Currency>) -> Self {
        Self { start, months, quantity: 1, currency, country: None, rates: BTreeMap::new() }
    }

    /// The currencies in which `plan` would be charged, other than the chart's.
    pub fn foreign_currencies(&self, plan: &Plan) -> Vec<Currency> {
        let Some(offer) = plan.offer_for(self.currency, self.country) else { return Vec::new() };
        let paid = offer.phases.iter().filter(|phase| !phase.price.is_free());
        let fee = offer.setup_fee.as_ref().filter(|fee| !fee.is_free()).and(offer.currency);
        let all = paid.filter_map(|phase| phase.currency.or(offer.currency)).chain(fee);
        all.filter(|&currency| Some(currency) != self.currency).collect()
    }

    fn rate(&self, currency: Currency) -> Option<Amount> {
        self.rates.get(&currency).copied().filter(|rate| !rate.is_zero() && self.currency.is_some())
    }

    /// The exact product, never rounded.
    fn convert(&self, amount: Amount, from: Option<Currency>) -> Option<Amount> {
        if from == self.currency || amount.is_zero() {
            return Some(amount);
        }
        amount.trimmed().checked_product(self.rate(from?)?.trimmed())
    }

    /// Sorts the plans into those that can share the chart and those that cannot.
    fn admit<'a>(&self, plans: &[&'a Plan]) -> Result<Admission<'a>, Error> {
        check_months(self.months)?;
        check_quantity(self.quantity)?;
        if plans.len() > MAX_SERIES {
            return Err(Error::new("limit-exceeded", format!("a chart holds at most {MAX_SERIES} plans")));
        }
        let (mut admitted, mut left_out) = (Vec::new(), Vec::new());
        // Two unstated currencies are taken for the same only within one source.
        let mut unstated_source = None;
        for (index, plan) in plans.iter().enumerate() {
            let is_open = |offer: &&Offer| {
                offer.countries.is_empty() || self.country.is_none_or(|at| offer.countries.contains(&at))
            };
            let Some(offer) = plan.offer_for(self.currency, self.country).filter(is_open) else {
                left_out.push((index, LeftOut::NotOffered));
                continue;
            };
            let is_free =
                offer.phases.iter().map(|phase| &phase.price).chain(&offer.setup_fee).all(|p| p.is_free());
            if offer.currency.is_none()
                && !is_free
                && (self.currency.is_some() || *unstated_source.get_or_insert(&plan.source) != &plan.source)
            {
                left_out.push((index, LeftOut::NoCurrency));
            } else if let Some(&code) =
                self.foreign_currencies(plan).iter().find(|&&c| self.rate(c).is_none())
            {
                left_out.push((index, LeftOut::NoRate(code)));
            } else {
                admitted.push((index, offer));
            }
        }
        Ok((admitted, left_out))
    }
}

/// Each two of the items, once.
fn pairs<T>(items: &[T]) -> impl Iterator<Item = (&T, &T)> {
    items
        .iter()
        .enumerate()
        .flat_map(move |(index, one)| items[index + 1..].iter().map(move |other| (one, other)))
}

/// Whether the offer's charges stop being datable, because a period's length is unknown.
fn has_unknown_period(offer: &Offer) -> bool {
    offer.phases.iter().any(|phase| phase.period.is_some_and(|period| period.length().is_none()))
}
