use std::cmp::Ordering;
use std::collections::BTreeMap;

use super::{Cost, LeftOut, Scenario, pairs};
use crate::billing::Rate;
use crate::compare::stays_below;
use crate::{Amount, Currency, Date, Entry, Error, Payment, Plan, Selection, Subject, Tax, sort};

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
    /// horizon and are [ranked](TimeSeries::ranked). A commitment counts in full, and so does tax at a known
    /// rate. Empty where they all cost the same, or where tax that is not stated could change the order.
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
    /// The total after each day that has a known charge. Usage counts on the last day of its period.
    pub steps: Vec<(Date, Amount)>,
    /// The first day on which the total is unknown.
    pub unknown_from: Option<Date>,
    /// The last day covered, where the plan runs out before the horizon.
    pub ends_on: Option<Date>,
    /// What a commitment leaves to pay after the horizon, with any tax that is added.
    pub owed: Option<Amount>,
    /// The ids of the chosen add-ons that the plan cannot have.
    pub missing_add_ons: Vec<String>,
    /// The meters whose usage is more than the plan covers or has a price for.
    pub exceeded: Vec<String>,
    /// False for a one-time purchase of unstated length, and for a plan that does not give all that is asked for.
    pub ranked: bool,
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
    fn new(
        plan: usize,
        entry: &Entry<'_>,
        selection: &Selection<'_>,
        scenario: &Scenario,
    ) -> Result<Self, Error> {
        let (bill, quote) = (selection.bill(), selection.quote_totals(scenario.months)?);
        let convert = |amount, own: Option<Currency>| scenario.convert(amount, own.or(quote.currency));
        let last_day = quote.ends_on.or(scenario.end_of_month(scenario.months)).unwrap_or(scenario.start);
        let mut days = BTreeMap::new();
        for payment in bill.payments(scenario.months)? {
            let due = payment.before_tax.and_then(|due| convert(due, payment.currency));
            let sum =
                days.entry(day_of(&payment).min(last_day).max(scenario.start)).or_insert(Some(Amount::ZERO));
            *sum = sum.zip(due).and_then(|(sum, due)| sum.checked_add(due));
        }
        let mut series = Self {
            plan,
            quantity: entry.quantity,
            steps: Vec::new(),
            unknown_from: None,
            ends_on: quote.ends_on,
            owed: bill.owed_after(scenario.months, &convert).filter(|owed| !owed.is_zero()),
            missing_add_ons: entry.missing_add_ons.clone(),
            exceeded: entry.exceeded.clone(),
            ranked: entry.is_rankable(&scenario.choices()),
        };
        let mut total = Amount::ZERO;
        for (day, due) in days {
            let Some(sum) = due.and_then(|due| total.checked_add(due)) else {
                series.unknown_from = Some(day);
                return Ok(series);
            };
            total = sum;
            series.steps.push((day, total));
        }
        // Payments after a period of unknown length have no date.
        if scenario.total(selection).is_none() {
            series.unknown_from = series.steps.last().map_or(scenario.start, |last| last.0).add_days(1);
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

/// Usage falls due on the day after its period, which for the last period is past the horizon that it belongs to.
fn day_of(payment: &Payment<'_, '_>) -> Date {
    let is_usage = payment.items.first().is_some_and(|item| matches!(item.subject, Subject::Usage { .. }));
    payment.date.add_days(-i64::from(is_usage)).unwrap_or(payment.date)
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
    let choices = scenario.choices();
    let (mut series, mut costs) = (Vec::new(), Vec::new());
    for charted in admitted {
        let entry = charted.entry(&choices);
        let Some((selection, terms)) = entry.selection.as_ref().zip(entry.terms.as_ref()) else { continue };
        let own = TimeSeries::new(charted.index, &entry, selection, scenario)?;
        let cost = whole_cost(selection, scenario).filter(|_| own.ranked && own.ends_on.is_none());
        costs.extend(cost.map(|cost| (cost, charted.index, terms.tax.treatment)));
        series.push(own);
    }
    let ranked: Vec<_> = series.iter().filter(|series| series.ranked).collect();
    let mut break_evens: Vec<_> = pairs(&ranked).filter_map(|(a, b)| break_even(a, b, scenario)).collect();
    sort::by_key(&mut break_evens, |event| event.date);
    Ok(TimeChart { series, left_out, break_evens, lowest: lowest(&costs) })
}

/// The total, with known tax and the rest of any commitment.
fn whole_cost(selection: &Selection<'_>, scenario: &Scenario) -> Option<Amount> {
    let convert = |amount, own: Option<Currency>| scenario.convert(amount, own.or(selection.offer.currency));
    scenario.total(selection)?.amount.checked_add(selection.bill().owed_after(scenario.months, &convert)?)
}

/// Takes each plan's whole cost, index and tax treatment.
fn lowest(costs: &[(Amount, usize, Tax)]) -> Vec<usize> {
    let Some(&(least, ..)) = costs.iter().min() else { return Vec::new() };
    let stays_lowest = |&&(cost, _, tax): &&(Amount, usize, Tax)| {
        let below = |&(other, _, others_tax): &(Amount, usize, Tax)| {
            stays_below((Rate::new(cost, 1), tax), (Rate::new(other, 1), others_tax))
        };
        cost == least && costs.iter().all(below)
    };
    let lowest: Vec<_> = costs.iter().filter(stays_lowest).map(|&(_, plan, _)| plan).collect();
    if lowest.len() < costs.len() { lowest } else { Vec::new() }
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
    sort::by(&mut days, Ord::cmp);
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
