//! What a few plans cost over time, by quantity and by usage, and where one overtakes another.

mod by_quantity;
mod over_time;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;

pub use by_quantity::{Crossover, QuantityChart, QuantitySeries, cost_by_quantity, cost_by_usage};
pub use over_time::{BreakEven, TimeChart, TimeSeries, cost_over_time};

use crate::billing::{check_months, check_quantity, check_usage};
use crate::{Amount, Choices, Country, Currency, Date, Entry, Error, Plan, Selection, Terms, Total};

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
    /// As [`Choices::add_ons`]. Each plan takes those that it can have.
    pub add_ons: BTreeMap<String, Option<u32>>,
    /// As [`Choices::usage`].
    pub usage: BTreeMap<String, u64>,
}

/// What is paid in all, in the chart's currency and before any added tax.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cost {
    /// Exactly this.
    Known(Amount),
    /// Some charge is unknown.
    Unknown,
    /// The plan has run out, or is not sold in this quantity or for this usage.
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

/// A plan that has its place in a chart.
#[derive(Clone, Copy)]
struct Charted<'a> {
    /// Among the plans given.
    index: usize,
    plan: &'a Plan,
    /// Whether the quantity is meant for it, as in a comparison.
    is_counted: bool,
}

impl<'a> Charted<'a> {
    fn entry(self, choices: &Choices) -> Entry<'a> {
        Entry::new(self.plan, choices, self.is_counted)
    }
}

/// The plans that share a chart, and the others' indices with why they are left out.
type Admission<'a> = (Vec<Charted<'a>>, Vec<(usize, LeftOut)>);

impl Scenario {
    /// One unit from `start` for `months`, in `currency`.
    pub fn new(start: Date, months: u32, currency: Option<Currency>) -> Self {
        Self {
            start,
            months,
            quantity: 1,
            currency,
            country: None,
            rates: BTreeMap::new(),
            add_ons: BTreeMap::new(),
            usage: BTreeMap::new(),
        }
    }

    fn choices(&self) -> Choices {
        Choices {
            currency: self.currency,
            country: self.country,
            quantity: Some(self.quantity),
            add_ons: self.add_ons.clone(),
            usage: self.usage.clone(),
            ..Choices::new(self.start)
        }
    }

    /// The currencies in which `plan` would be charged, other than the chart's.
    pub fn foreign_currencies(&self, plan: &Plan) -> Vec<Currency> {
        let terms = Entry::new(plan, &self.choices(), true).terms;
        terms.map(|terms| self.foreign(&terms)).unwrap_or_default()
    }

    fn foreign(&self, terms: &Terms) -> Vec<Currency> {
        let paid = terms.stages().filter(|stage| !stage.price.is_free());
        let has_extras = terms.setup_fee.is_some() || terms.estimate.is_some();
        let all = paid.filter_map(|stage| stage.currency).chain(terms.currency.filter(|_| has_extras));
        all.filter(|&currency| Some(currency) != self.currency).collect()
    }

    /// The bill's sum over the horizon, in the chart's currency.
    fn total(&self, selection: &Selection<'_>) -> Option<Total> {
        let convert = |amount, own: Option<Currency>| self.convert(amount, own.or(selection.offer.currency));
        selection.bill().converted_total(self.months, &convert).ok().filter(|total| total.exact)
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
        check_usage(&self.usage)?;
        if plans.len() > MAX_SERIES {
            return Err(Error::new("limit-exceeded", format!("a chart holds at most {MAX_SERIES} plans")));
        }
        let (mut admitted, mut left_out) = (Vec::new(), Vec::new());
        // Two unstated currencies are taken for the same only within one source.
        let mut unstated_source = None;
        let (choices, has_counted) = (self.choices(), plans.iter().any(|plan| plan.is_sold_by_quantity()));
        for (index, &plan) in plans.iter().enumerate() {
            let charted = Charted { index, plan, is_counted: !has_counted || plan.is_sold_by_quantity() };
            let is_open = |terms: &Terms| {
                terms.countries.is_empty() || self.country.is_none_or(|at| terms.countries.contains(&at))
            };
            let Some(terms) = charted.entry(&choices).terms.filter(is_open) else {
                left_out.push((index, LeftOut::NotOffered));
                continue;
            };
            if terms.currency.is_none()
                && !terms.free
                && (self.currency.is_some() || *unstated_source.get_or_insert(&plan.source) != &plan.source)
            {
                left_out.push((index, LeftOut::NoCurrency));
            } else if let Some(code) =
                self.foreign(&terms).into_iter().find(|&code| self.rate(code).is_none())
            {
                left_out.push((index, LeftOut::NoRate(code)));
            } else {
                admitted.push(charted);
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
