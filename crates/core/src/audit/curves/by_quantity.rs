use std::cmp::Ordering;
use std::collections::HashMap;

use super::{Charted, Cost, LeftOut, Scenario, pairs};
use crate::billing::check_quantity;
use crate::{Choices, Date, Error, Plan, Terms, sort};

/// Up to here every quantity is priced; beyond, this many, and both sides of each tier's edge.
const SAMPLES: u32 = 1_000;

/// The total over the horizon, for each quantity bought or used.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct QuantityChart {
    /// The quantities priced, rising from 1, or from 0 for usage.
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

/// What a chart varies.
#[derive(Clone, Copy)]
enum Axis<'a> {
    Quantity,
    Usage(&'a str),
}

impl Axis<'_> {
    fn choices(self, scenario: &Scenario, units: u32) -> Choices {
        let mut choices = scenario.choices();
        match self {
            Self::Quantity => choices.quantity = Some(units),
            Self::Usage(meter) => drop(choices.usage.insert(meter.to_owned(), units.into())),
        }
        choices
    }

    fn cost(self, charted: Charted<'_>, scenario: &Scenario, units: u32) -> Cost {
        let entry = charted.entry(&self.choices(scenario, units));
        let is_sold = !matches!(self, Self::Quantity) || !charted.is_counted || entry.quantity == units;
        match entry.selection.filter(|_| is_sold && entry.exceeded.is_empty()) {
            Some(selection) => {
                scenario.total(&selection).map_or(Cost::Unknown, |it| Cost::Known(it.before_tax))
            }
            None => Cost::Unavailable,
        }
    }

    /// The units after which the cost may bend or jump.
    fn edges(self, plan: &Plan, terms: &Terms) -> Vec<u64> {
        match self {
            Self::Quantity => {
                let bounds = [plan.nearest_quantity(1).saturating_sub(1), plan.nearest_quantity(u32::MAX)];
                let prices = (terms.stages().map(|stage| &stage.price))
                    .chain(terms.setup_fee.iter().map(|fee| &fee.price))
                    .chain(terms.add_ons.iter().map(|add_on| &add_on.price));
                bounds.into_iter().map(u64::from).chain(prices.flat_map(|price| price.edges())).collect()
            }
            Self::Usage(meter) => {
                let billed = terms.usage.iter().filter(|usage| usage.meter == meter).flat_map(|usage| {
                    [0].into_iter().chain(usage.rate.edges()).map(|edge| edge.saturating_add(usage.allowance))
                });
                plan.covers.get(meter).copied().into_iter().chain(billed).collect()
            }
        }
    }
}

/// Charts up to [`MAX_SERIES`](super::MAX_SERIES) plans, from one unit to the scenario's quantity.
///
/// Crossovers are exact. Above 1,000 units, plans sold in packages may cross more often than is reported.
pub fn cost_by_quantity(plans: &[&Plan], scenario: &Scenario) -> Result<QuantityChart, Error> {
    chart(plans, scenario, Axis::Quantity, 1, scenario.quantity)
}

/// As [`cost_by_quantity`], for the use of one meter in each period, from none to `most` units.
pub fn cost_by_usage(
    plans: &[&Plan],
    scenario: &Scenario,
    meter: &str,
    most: u32,
) -> Result<QuantityChart, Error> {
    chart(plans, scenario, Axis::Usage(meter), 0, check_quantity(most)?)
}

fn chart(
    plans: &[&Plan],
    scenario: &Scenario,
    axis: Axis<'_>,
    least: u32,
    most: u32,
) -> Result<QuantityChart, Error> {
    let (admitted, left_out) = scenario.admit(plans)?;
    let even = (1..=u64::from(SAMPLES)).map(|step| step * u64::from(most) / u64::from(SAMPLES));
    let mut wanted: Vec<_> = even.chain([least.into()]).collect();
    let (mut series, mut rivals) = (Vec::new(), Vec::new());
    for &charted in &admitted {
        let entry = charted.entry(&axis.choices(scenario, least));
        let Some((selection, terms)) = entry.selection.as_ref().zip(entry.terms.as_ref()) else { continue };
        let edges = axis.edges(charted.plan, terms).into_iter().take(SAMPLES as usize);
        wanted.extend(edges.flat_map(|edge| [edge, edge.saturating_add(1)]));
        let ends_on = selection.quote_totals(scenario.months)?.ends_on;
        rivals.extend((ends_on.is_none() && entry.is_comparable()).then_some(charted));
        series.push((charted, ends_on));
    }
    let in_range = |units: u64| u32::try_from(units).ok().filter(|units| (least..=most).contains(units));
    let mut quantities = sort::distinct(wanted.into_iter().filter_map(in_range));

    let mut known = HashMap::new();
    let mut cost = |charted: Charted<'_>, units| {
        *known.entry((charted.index, units)).or_insert_with(|| axis.cost(charted, scenario, units))
    };
    let mut found = Vec::new();
    for (&one, &other) in pairs(&rivals) {
        let order_at = |units| Some(cost(one, units).known()?.cmp(&cost(other, units).known()?));
        found.extend(crossovers([one.index, other.index], &quantities, order_at));
    }
    sort::by_key(&mut found, |crossover| crossover.quantity);
    quantities.extend(found.iter().map(|crossover| crossover.quantity));
    let quantities = sort::distinct(quantities);

    let series = series.into_iter().map(|(charted, ends_on)| QuantitySeries {
        plan: charted.index,
        costs: quantities.iter().map(|&units| cost(charted, units)).collect(),
        ends_on,
    });
    let series = series.collect();
    Ok(QuantityChart { series, quantities, left_out, crossovers: found })
}

/// `order_at` tells how the first plan's cost stands to the second's.
fn crossovers(
    [one, other]: [usize; 2],
    quantities: &[u32],
    mut order_at: impl FnMut(u32) -> Option<Ordering>,
) -> Vec<Crossover> {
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
            found.push(Crossover { cheaper, than, quantity: first });
        }
        previous = quantity;
    }
    found
}
