//! The order of columns whose plans came in no order of the merchant's.

use std::collections::HashMap;

use super::Column;
use crate::billing::Rate;
use crate::{Amount, Currency, Order, Phase, sort};

/// Enough to tell any two real prices apart.
const DECIMALS: u32 = 6;

/// Sorts the columns that have an order among the places that they hold: those by price all together, and
/// those with positions within each source. It goes by default offers, so that no choice moves a column.
pub(super) fn apply(columns: &mut [Column<'_>]) {
    let mut sets: HashMap<Option<&str>, Vec<usize>> = HashMap::new();
    let mut currencies = HashMap::new();
    let mut keys = Vec::with_capacity(columns.len());
    for (index, column) in columns.iter().enumerate() {
        let plans = || column.entries.iter().map(|entry| entry.plan);
        let position = plans().filter_map(|plan| match plan.order? {
            Order::Position(position) => Some(position),
            Order::Price => None,
        });
        let (position, plan) = (position.min(), column.entries[0].plan);
        if plans().all(|plan| plan.order.is_some()) {
            sets.entry(position.map(|_| &*plan.source)).or_default().push(index);
        }
        let offer = plan.offers.first();
        let regular = offer.and_then(|offer| offer.regular());
        let fee = regular.and_then(|phase| monthly_fee(phase, plan.nearest_quantity(1)));
        let is_one_time = regular.is_some_and(|phase| phase.period.is_none() && !phase.price.is_free());
        let currency: Option<Currency> = offer.and_then(|offer| offer.currency);
        let next = currencies.len() + 1;
        let market =
            if fee.is_some_and(Amount::is_zero) { 0 } else { *currencies.entry(currency).or_insert(next) };
        keys.push((position, fee.is_none(), market, is_one_time, fee));
    }

    let mut order: Vec<_> = (0..columns.len()).collect();
    for held in sets.values() {
        let mut sorted = held.clone();
        sort::by_key(&mut sorted, |&index| keys[index]);
        held.iter().zip(sorted).for_each(|(&place, index)| order[place] = index);
    }
    sort::into_order(columns, order);
}

/// A one-time price stands for itself, and a plan that is all usage has no fee.
fn monthly_fee(phase: &Phase, quantity: u32) -> Option<Amount> {
    let fee = match phase.price.base() {
        crate::Price::Metered { .. } => Amount::ZERO,
        fee => fee.total(quantity)?,
    };
    phase.period.map_or(Some(fee), |period| Rate::new(fee, period.length()?).per_month(DECIMALS))
}
