//! From core's exact curves to something to draw, and sentences about it.

use std::rc::Rc;

use plancompare_core::curves::{BreakEven, Cost, LeftOut, Scenario, TimeSeries, cost_over_time};
use plancompare_core::{Amount, Choices, Date, Plan, Selection, Tax, describe};

use crate::model::words;
use crate::widgets::{Figure, Line, Marker, Stop};

/// More would bury the lines, and plans sold in packages can cross without end.
pub(super) const MAX_EVENTS: usize = 12;

pub(super) struct Drawn {
    pub figure: Rc<Figure>,
    /// For each marker, its gist and its detail.
    pub events: Vec<(String, String)>,
    pub remarks: Vec<String>,
    pub left_out: Vec<(usize, LeftOut)>,
    pub totals: Vec<Total>,
}

/// What one plan costs over the whole horizon.
pub(super) struct Total {
    pub plan: usize,
    pub name: String,
    pub amount: String,
    pub rank: Option<&'static str>,
}

pub(super) struct Subject<'a> {
    pub plans: &'a [&'a Plan],
    pub scenario: &'a Scenario,
}

/// For geometry only.
pub(super) fn height(amount: Amount) -> f64 {
    // `parse` would add 14 KB of tables to the download, for a precision that no screen shows.
    let digits = amount
        .to_string()
        .bytes()
        .filter(u8::is_ascii_digit)
        .fold(0.0, |sum, digit| sum * 10.0 + f64::from(digit - b'0'));
    digits / 10f64.powi(amount.decimals() as i32)
}

pub(super) fn more_than_shown(count: usize, noun: &str) -> Option<String> {
    (count > MAX_EVENTS)
        .then(|| format!("These are the first {MAX_EVENTS} of {}.", words::count(count, noun)))
}

impl Subject<'_> {
    pub(super) fn name(&self, index: usize) -> String {
        words::distinct_name(self.plans[index], self.plans)
    }

    pub(super) fn value(&self, cost: Cost, unavailable: &str) -> (String, Option<f64>) {
        match cost {
            Cost::Known(amount) => (describe::money(amount, self.scenario.currency), Some(height(amount))),
            Cost::Unknown => ("unknown".into(), None),
            Cost::Unavailable => (unavailable.into(), None),
        }
    }

    fn day(&self, date: Date) -> f64 {
        date.days_since(self.scenario.start) as f64
    }

    fn stairs(&self, series: &TimeSeries, days: f64) -> Line {
        let covered = series.ends_on.map_or(days, |last| self.day(last) + 1.0).max(0.0);
        let known = series.unknown_from.map_or(covered, |first| self.day(first));
        let (mut run, mut level) = (vec![(0.0, 0.0)], 0.0);
        for &(date, total) in &series.steps {
            run.extend([(self.day(date), level), (self.day(date), height(total))]);
            level = height(total);
        }
        run.push((known, level));
        Line {
            key: series.plan,
            name: self.name(series.plan),
            runs: if known > 0.0 { vec![run] } else { Vec::new() },
            unknown: series.unknown_from.map(|_| (known, covered)).into_iter().collect(),
        }
    }

    fn break_even(&self, event: &BreakEven) -> (String, String) {
        let gist = format!(
            "{} is cheaper than {} from month {}",
            self.name(event.cheaper),
            self.name(event.than),
            event.month
        );
        let from = words::day(event.date);
        let detail = match (event.until.map(words::day), event.lasting_from_month) {
            (None, _) => format!("From {from}."),
            (Some(until), None) => format!("From {from} until {until}."),
            (Some(until), Some(month)) => format!("From {from} until {until}, and again from month {month}."),
        };
        (gist, detail)
    }

    fn totals(&self, figure: &Figure, lowest: &[usize]) -> Vec<Total> {
        let rank =
            if figure.lines.iter().all(|line| line.unknown.is_empty()) { "Lowest" } else { "Lowest known" };
        let last = figure.stops.last().into_iter().flat_map(|stop| &stop.values);
        let total = |(line, (amount, _)): (&Line, &(String, _))| Total {
            plan: line.key,
            name: line.name.clone(),
            amount: amount.clone(),
            rank: lowest.contains(&line.key).then_some(rank),
        };
        figure.lines.iter().zip(last).map(total).collect()
    }

    /// `The promotion SPRING (25% off for 3 months)`, where it lowers the plan on the day of the start.
    fn promotion(&self, plan: &Plan, quantity: u32) -> Option<String> {
        let Scenario { start, currency, country, .. } = *self.scenario;
        let offer = plan.offer_for(currency, country)?;
        let coupon = Selection::of_offer(plan, offer, quantity, &Choices::new(start)).coupon()?;
        let code = coupon.code.as_ref().unwrap_or(&coupon.id);
        Some(format!("The promotion {code} ({})", describe::discount(&coupon.discount, coupon.duration)))
    }

    /// What a reader must know before trusting the lines.
    fn caveats(&self, all: &[TimeSeries]) -> Vec<String> {
        let Scenario { currency, country, quantity, .. } = *self.scenario;
        let (mut remarks, mut untaxed) = (Vec::new(), Vec::new());
        let mut promoted: Vec<(String, String)> = Vec::new();
        for series in all {
            let name = self.name(series.plan);
            let plan = self.plans[series.plan];
            let label = |meter: &String| describe::meter(plan, meter).0.to_owned();
            if !series.exceeded.is_empty() {
                let meters: Vec<_> = series.exceeded.iter().map(label).collect();
                remarks.push(format!(
                    "{name} is not for this much {}, so it is not ranked.",
                    meters.join(" or ")
                ));
            } else if !series.missing_add_ons.is_empty() {
                let add_ons = || self.plans.iter().flat_map(|plan| &plan.add_ons);
                let named = |id: &String| Some(add_ons().find(|add_on| add_on.id == *id)?.name.clone());
                let missing: Vec<_> = series.missing_add_ons.iter().filter_map(named).collect();
                remarks.push(format!(
                    "{name} cannot have {} with these choices, so it is not ranked.",
                    missing.join(" or ")
                ));
            } else if !series.ranked && series.quantity >= quantity {
                remarks.push(format!("{name} is another kind of purchase, so it is not ranked."));
            }
            if let Some(day) = series.unknown_from.map(words::day) {
                let needs_usage = plan.meter_ids().iter().any(|&id| {
                    let is_add_on = plan.add_ons.iter().any(|add_on| add_on.id == id);
                    let is_billed = !plan.covers.contains_key(id)
                        && (!is_add_on || self.scenario.add_ons.contains_key(id));
                    is_billed && !self.scenario.usage.contains_key(id)
                });
                let advice = if needs_usage { " Give its usage above." } else { "" };
                remarks.push(format!("What {name} costs is unknown from {day}.{advice}"));
            }
            if let Some(owed) = series.owed.map(|owed| describe::money(owed, currency)) {
                remarks.push(format!(
                    "{name} commits the buyer to {owed} more after the horizon, which counts in its rank."
                ));
            }
            if let Some(day) = series.ends_on.map(words::day) {
                remarks.push(format!("{name} runs out on {day}, and is compared only until then."));
            }
            if series.quantity != quantity {
                let units = describe::number(series.quantity.into());
                remarks.push(format!("{name} is priced for {units}, the nearest that it allows."));
            }
            let offer = plan.offer_for(currency, country);
            if let Some(promotion) = self.promotion(plan, series.quantity) {
                match promoted.iter_mut().find(|(known, _)| *known == promotion) {
                    Some((_, names)) => *names += &format!(", {name}"),
                    None => promoted.push((promotion, name.clone())),
                }
            }
            untaxed.extend(offer.filter(|offer| offer.tax == Tax::Exclusive).map(|_| name));
        }
        remarks
            .extend(promoted.iter().map(|(promotion, names)| format!("{promotion} is counted for {names}.")));
        remarks.extend((!untaxed.is_empty()).then(|| format!("Tax comes on top of {}.", untaxed.join(", "))));
        remarks
    }

    pub(super) fn over_time(&self) -> Result<Drawn, String> {
        let scenario = self.scenario;
        let chart = cost_over_time(self.plans, scenario).map_err(|error| format!("No chart: {error}."))?;
        let month_ends: Vec<_> =
            (1..=scenario.months).filter_map(|month| Some((month, scenario.end_of_month(month)?))).collect();
        let days = month_ends.last().map_or(1.0, |&(_, last)| self.day(last) + 1.0);
        let stops = month_ends.iter().map(|&(month, last)| {
            let value = |series: &TimeSeries| match series.at(last) {
                Cost::Unavailable => {
                    (format!("ended at {}", self.value(Cost::Known(series.paid_by(last)), "").0), None)
                }
                cost => self.value(cost, ""),
            };
            let title = format!("Month {month}, to {}", words::day(last));
            Stop { x: self.day(last), title, values: chart.series.iter().map(value).collect() }
        });
        let tick_step =
            [1, 3, 6, 12, 60].into_iter().find(|step| scenario.months / step <= 12).unwrap_or(120);
        let ticks = (0..=scenario.months)
            .step_by(tick_step as usize)
            .filter_map(|month| scenario.start.add_months(month));
        let events = &chart.break_evens[..chart.break_evens.len().min(MAX_EVENTS)];
        let markers = events.iter().filter_map(|event| {
            let series = chart.series.iter().find(|series| series.plan == event.cheaper)?;
            Some(Marker { x: self.day(event.date), y: height(series.paid_by(event.date)) })
        });
        let mut remarks: Vec<_> =
            more_than_shown(chart.break_evens.len(), "break-even").into_iter().collect();
        remarks.extend(self.caveats(&chart.series));
        let figure = Figure {
            title: "Total paid over time",
            across: "Paid by the end of",
            x_range: (0.0, days),
            x_ticks: ticks.map(|date| (self.day(date), words::month(date))).collect(),
            lines: chart.series.iter().map(|series| self.stairs(series, days)).collect(),
            stops: stops.collect(),
            markers: markers.collect(),
        };
        let events = events.iter().map(|event| self.break_even(event)).collect();
        let totals = self.totals(&figure, &chart.lowest);
        Ok(Drawn { figure: figure.into(), events, remarks, left_out: chart.left_out, totals })
    }
}
