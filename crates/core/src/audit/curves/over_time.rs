use std::cmp::Ordering;

use super::{Cost, LeftOut, Scenario, has_unknown_period, pairs};
use crate::{Amount, Date, Error, Offer, Plan};

/// Cumulative cost, day by day.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimeChart {
    /// In the order of the plans.
    pub series: Vec<TimeSeries>,
    /// Plans' indices, each with why it has no series.
    pub left_out: Vec<(usize, LeftOut)>,
    /// In order of date.
    pub break_evens: Vec<BreakEven>,
    /// The indices of the plans with the lowest total, among two or more that are known, last the whole
    /// horizon and supply the units wanted. Empty where they all cost the same.
    pub lowest: Vec<usize>,
}

/// What one plan has cost so far.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct TimeSeries {
    /// The plan's index.
    pub plan: usize,
    /// The quantity priced: the nearest to the one wanted that the plan allows.
    pub quantity: u32,
    /// The total after each day that has a known charge.
    pub steps: Vec<(Date, Amount)>,
    /// The first day on which the total is unknown.
    pub unknown_from: Option<Date>,
    /// The last day covered, where the plan runs out before the horizon.
    pub ends_on: Option<Date>,
}

/// The day on which a plan that began dearer has first cost less than another. A lead that is over before
/// its month ends does not count, nor does one from a short free trial: those come from billing days alone.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct BreakEven {
    /// The index of the plan that becomes the cheaper.
    pub cheaper: usize,
    /// The index of the other plan.
    pub than: usize,
    /// The first such day.
    pub date: Date,
    /// The month in which that day falls, from 1.
    pub month: u32,
    /// The day on which it stops being the cheaper, as a yearly plan does on renewal.
    pub until: Option<Date>,
    /// The month from which it stays the cheaper for as long as both are charted.
    pub lasting_from_month: Option<u32>,
}

impl TimeSeries {
    fn new(plan: usize, offer: &Offer, quantity: u32, scenario: &Scenario) -> Result<Self, Error> {
        let quote = offer.quote(scenario.start, scenario.months, quantity)?;
        let mut series =
            Self { plan, quantity, steps: Vec::new(), unknown_from: None, ends_on: quote.ends_on };
        let mut total = Amount::ZERO;
        for charge in &quote.charges {
            let converted =
                charge.amount.and_then(|due| scenario.convert(due, charge.currency.or(quote.currency)));
            let Some(sum) = converted.and_then(|amount| total.checked_add(amount)) else {
                series.unknown_from = Some(charge.date);
                return Ok(series);
            };
            total = sum;
            series.steps.pop_if(|(date, _)| *date == charge.date);
            series.steps.push((charge.date, total));
        }
        if !quote.exact && has_unknown_period(offer) {
            series.unknown_from = quote.charges.last().map_or(scenario.start, |last| last.date).add_days(1);
        }
        Ok(series)
    }

    /// The known charges up to and including `date`.
    pub fn paid_by(&self, date: Date) -> Amount {
        let due = self.steps.partition_point(|&(day, _)| day <= date);
        self.steps[..due].last().map_or(Amount::ZERO, |&(_, total)| total)
    }

    /// The total at the end of `date`.
    pub fn at(&self, date: Date) -> Cost {
        if self.unknown_from.is_some_and(|first| first <= date) {
            Cost::Unknown
        } else if self.ends_on.is_some_and(|last| last < date) {
            Cost::Unavailable
        } else {
            Cost::Known(self.paid_by(date))
        }
    }
}

impl Scenario {
    /// The month of the horizon in which `date` falls, from 1.
    pub fn month_of(&self, date: Date) -> u32 {
        let months = |date: Date| date.year_month_day().0 * 12 + date.year_month_day().1 as i32;
        let apart = u32::try_from(months(date) - months(self.start)).unwrap_or(0);
        (apart + u32::from(self.start.add_months(apart).is_some_and(|first| first <= date))).max(1)
    }

    /// The last day of a month of the horizon, counted from 1.
    pub fn end_of_month(&self, month: u32) -> Option<Date> {
        self.start.add_months(month)?.add_days(-1)
    }
}

/// Charts up to [`MAX_SERIES`](super::MAX_SERIES) plans. Two plans are compared only on the days that
/// both cover and on which both totals are known.
pub fn cost_over_time(plans: &[&Plan], scenario: &Scenario) -> Result<TimeChart, Error> {
    let (admitted, left_out) = scenario.admit(plans)?;
    let series = admitted
        .into_iter()
        .map(|(index, offer)| {
            TimeSeries::new(index, offer, plans[index].nearest_quantity(scenario.quantity), scenario)
        })
        .collect::<Result<Vec<_>, _>>()?;
    // A plan that cannot supply the units wanted is not cheaper for that reason.
    let supplying: Vec<_> = series.iter().filter(|series| series.quantity >= scenario.quantity).collect();
    let mut break_evens: Vec<_> = pairs(&supplying).filter_map(|(a, b)| break_even(a, b, scenario)).collect();
    break_evens.sort_by_key(|event| event.date);
    let lowest = lowest(&supplying, scenario).unwrap_or_default();
    Ok(TimeChart { series, left_out, break_evens, lowest })
}

fn lowest(series: &[&TimeSeries], scenario: &Scenario) -> Option<Vec<usize>> {
    let last = scenario.end_of_month(scenario.months)?;
    let totals: Vec<_> = series.iter().filter_map(|one| Some((one.at(last).known()?, one.plan))).collect();
    let least = totals.iter().min()?.0;
    let lowest: Vec<_> = totals.iter().filter(|(total, _)| *total == least).map(|&(_, plan)| plan).collect();
    (lowest.len() < totals.len()).then_some(lowest)
}

fn break_even(one: &TimeSeries, other: &TimeSeries, scenario: &Scenario) -> Option<BreakEven> {
    let first_paid =
        |series: &TimeSeries| series.steps.iter().find(|(_, total)| !total.is_zero()).map(|step| step.0);
    let first_month_end = scenario.end_of_month(1)?;
    let outset =
        [one, other].map(|series| first_paid(series).map_or(first_month_end, |day| day.min(first_month_end)));
    let outset = outset[0].max(outset[1]);
    let charged = one.steps.iter().chain(&other.steps).map(|&(date, _)| date);
    let mut days: Vec<_> = charged.filter(|&day| day > outset).chain([outset]).collect();
    days.sort();
    let order_on = |day| Some((day, one.at(day).known()?.cmp(&other.at(day).known()?)));
    let orders: Vec<_> = days.into_iter().map_while(order_on).collect();
    let overtaken = orders.iter().find(|(_, order)| order.is_ne())?.1.reverse();
    let sees_month_out = |index: usize| {
        let month = scenario.month_of(orders[index].0);
        let mut rest = orders[index..].iter().take_while(|(day, _)| scenario.month_of(*day) == month);
        rest.all(|(_, order)| *order == overtaken)
    };
    let first = (0..orders.len()).find(|&index| sees_month_out(index))?;
    let date = orders[first].0;
    let (mut until, mut lasting_from) = (None, Some(date));
    for &(day, order) in &orders[first..] {
        if order == overtaken {
            lasting_from.get_or_insert(day);
        } else {
            (until, lasting_from) = (until.or(Some(day)), None);
        }
    }
    let (cheaper, than) = if overtaken == Ordering::Less { (one, other) } else { (other, one) };
    Some(BreakEven {
        cheaper: cheaper.plan,
        than: than.plan,
        date,
        month: scenario.month_of(date),
        until,
        lasting_from_month: lasting_from.map(|day| scenario.month_of(day)),
    })
}
