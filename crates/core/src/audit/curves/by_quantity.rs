use std::cmp::Ordering;

use super::{Cost, LeftOut, Scenario, has_unknown_period, pairs};
use crate::{Amount, ChargeKind, Currency, Date, Error, Offer, Plan, Price};

/// Up to here every quantity is priced; beyond, this many, and both sides of each tier's edge.
const SAMPLES: u32 = 1_000;

/// The total over the horizon, for each quantity.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct QuantityChart {
    /// The quantities priced, rising from 1.
    pub quantities: Vec<u32>,
    /// In the order of the plans.
    pub series: Vec<QuantitySeries>,
    /// Plans' indices, each with why it has no series.
    pub left_out: Vec<(usize, LeftOut)>,
    /// In order of quantity.
    pub crossovers: Vec<Crossover>,
}

/// One plan's totals.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct QuantitySeries {
    /// The plan's index.
    pub plan: usize,
    /// One for each of the chart's quantities.
    pub costs: Vec<Cost>,
    /// The last day covered, where the plan runs out before the horizon. Such a plan has no crossovers.
    pub ends_on: Option<Date>,
}

/// A quantity at which the dearer of two plans becomes the cheaper.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Crossover {
    /// The index of the plan that becomes the cheaper.
    pub cheaper: usize,
    /// The index of the other plan.
    pub than: usize,
    /// The first quantity at which it is.
    pub quantity: u32,
}

/// How often each of an offer's prices is charged within the horizon, which no quantity changes.
struct Bill<'a> {
    index: usize,
    plan: &'a Plan,
    charges: Vec<(&'a Price, Option<Currency>, u64)>,
    is_complete: bool,
    ends_on: Option<Date>,
}

impl<'a> Bill<'a> {
    fn new(index: usize, plan: &'a Plan, offer: &'a Offer, scenario: &Scenario) -> Result<Self, Error> {
        let quote = offer.quote(scenario.start, scenario.months, plan.nearest_quantity(1))?;
        let fees = quote.charges.iter().filter(|charge| charge.kind == ChargeKind::SetupFee).count() as u64;
        let mut charges: Vec<_> = offer.setup_fee.iter().map(|fee| (fee, offer.currency, fees)).collect();
        let mut left = quote.charges.len() as u64 - fees;
        for phase in offer.phases.iter().filter(|phase| !phase.is_free_trial()) {
            let times = phase.cycles.map_or(left, |cycles| left.min(cycles.into()));
            charges.push((&phase.price, phase.currency.or(offer.currency), times));
            left -= times;
        }
        charges.retain(|&(_, _, times)| times > 0);
        let is_complete = quote.exact || !has_unknown_period(offer);
        Ok(Self { index, plan, charges, is_complete, ends_on: quote.ends_on })
    }

    fn cost(&self, quantity: u32, scenario: &Scenario) -> Cost {
        if self.plan.nearest_quantity(quantity) != quantity {
            return Cost::Unavailable;
        }
        let total = self.charges.iter().try_fold(Amount::ZERO, |total, &(price, currency, times)| {
            total.checked_add(scenario.convert(price.total(quantity)?, currency)?.checked_mul(times)?)
        });
        total.filter(|_| self.is_complete).map_or(Cost::Unknown, Cost::Known)
    }

    /// The quantities after which the cost may bend or jump.
    fn edges(&self) -> Vec<u64> {
        let range =
            self.plan.quantity.iter().flat_map(|range| [range.min.saturating_sub(1), range.max.unwrap_or(0)]);
        let mut edges: Vec<_> = range.map(u64::from).collect();
        for &(mut price, ..) in &self.charges {
            let mut included = 0u64;
            while let Price::IncludedUnits { units, price: inner } = price {
                (included, price) = (included.saturating_add(*units), inner);
                edges.push(included);
            }
            edges.extend(price.tiers().iter().filter_map(|tier| tier.up_to?.checked_add(included)));
        }
        edges.truncate(SAMPLES as usize);
        edges
    }
}

/// Charts up to [`MAX_SERIES`](super::MAX_SERIES) plans, from one unit to the scenario's quantity.
///
/// Crossovers are exact. Above 1,000 units, plans sold in packages may cross more often than is reported.
pub fn cost_by_quantity(plans: &[&Plan], scenario: &Scenario) -> Result<QuantityChart, Error> {
    let (admitted, left_out) = scenario.admit(plans)?;
    let bills = admitted
        .into_iter()
        .map(|(index, offer)| Bill::new(index, plans[index], offer, scenario))
        .collect::<Result<Vec<_>, _>>()?;
    let most = u64::from(scenario.quantity);
    let even = (1..=u64::from(SAMPLES)).map(|step| step * most / u64::from(SAMPLES));
    let edges = bills.iter().flat_map(Bill::edges).flat_map(|edge| [edge, edge.saturating_add(1)]);
    let mut quantities: Vec<_> =
        even.chain(edges).chain([1]).filter(|n| (1..=most).contains(n)).map(|n| n as u32).collect();
    quantities.sort();
    quantities.dedup();

    let lasting: Vec<_> = bills.iter().filter(|bill| bill.ends_on.is_none()).collect();
    let mut crossovers: Vec<_> =
        pairs(&lasting).flat_map(|(a, b)| crossovers(a, b, &quantities, scenario)).collect();
    crossovers.sort_by_key(|crossover| crossover.quantity);
    quantities.extend(crossovers.iter().map(|crossover| crossover.quantity));
    quantities.sort();
    quantities.dedup();

    let series = bills.iter().map(|bill| QuantitySeries {
        plan: bill.index,
        costs: quantities.iter().map(|&quantity| bill.cost(quantity, scenario)).collect(),
        ends_on: bill.ends_on,
    });
    Ok(QuantityChart { series: series.collect(), quantities, left_out, crossovers })
}

fn crossovers(one: &Bill<'_>, other: &Bill<'_>, quantities: &[u32], scenario: &Scenario) -> Vec<Crossover> {
    let order_at = |n: u32| Some(one.cost(n, scenario).known()?.cmp(&other.cost(n, scenario).known()?));
    let mut found = Vec::new();
    let (mut leader, mut previous) = (None, 0);
    for &quantity in quantities {
        if let Some(order) = order_at(quantity).filter(|order| order.is_ne())
            && leader.replace(order) == Some(order.reverse())
        {
            let mut first = quantity;
            while first - previous > 1 {
                let middle = previous + (first - previous) / 2;
                *(if order_at(middle) == Some(order) { &mut first } else { &mut previous }) = middle;
            }
            let (cheaper, than) = if order == Ordering::Less { (one, other) } else { (other, one) };
            found.push(Crossover { cheaper: cheaper.index, than: than.index, quantity: first });
        }
        previous = quantity;
    }
    found
}
