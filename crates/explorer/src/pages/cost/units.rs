//! The charts of cost against the units bought or used.

use plancompare_core::curves::{Cost, QuantityChart, cost_by_quantity, cost_by_usage};
use plancompare_core::describe;

use super::figures::{Drawn, MAX_EVENTS, Subject, height, more_than_shown};
use crate::model::extras::Meter;
use crate::model::words;
use crate::widgets::{Figure, Line, Marker, Stop, round_ticks};

/// What a chart's horizontal axis counts.
struct Axis<'a> {
    title: &'static str,
    across: &'static str,
    range: (u32, u32),
    /// In place of the cost of a plan that does not go so far.
    unavailable: &'static str,
    units: &'a dyn Fn(u32) -> String,
}

impl Subject<'_> {
    pub(super) fn by_quantity(&self) -> Result<Drawn, String> {
        let chart =
            cost_by_quantity(self.plans, self.scenario).map_err(|error| format!("No chart: {error}."))?;
        let axis = Axis {
            title: "Cost against quantity",
            across: "Quantity",
            range: (1, self.scenario.quantity),
            unavailable: "not sold",
            units: &|quantity| words::count(quantity as usize, "unit"),
        };
        Ok(self.by_units(chart, &axis))
    }

    pub(super) fn by_usage(&self, meter: &Meter<'_>, most: u32) -> Result<Drawn, String> {
        let chart = cost_by_usage(self.plans, self.scenario, meter.id, most)
            .map_err(|error| format!("No chart: {error}."))?;
        let silent = chart.series.iter().filter(|it| !self.plans[it.plan].meter_ids().contains(&meter.id));
        let silent: Vec<_> = silent.map(|series| self.name(series.plan)).collect();
        let axis = Axis {
            title: "Cost against usage",
            across: "Usage",
            range: (0, most),
            unavailable: "not covered",
            units: &|used| describe::units(used.into(), meter.unit),
        };
        let mut drawn = self.by_units(chart, &axis);
        let remark = || format!("No limit or rate for {} is stated for {}.", meter.label, silent.join(", "));
        drawn.remarks.extend((!silent.is_empty()).then(remark));
        Ok(drawn)
    }

    fn by_units(&self, chart: QuantityChart, axis: &Axis<'_>) -> Drawn {
        let units = axis.units;
        let lines = chart.series.iter().map(|series| {
            let points: Vec<_> =
                chart.quantities.iter().map(|&n| f64::from(n)).zip(series.costs.iter().copied()).collect();
            let mut line = Line {
                key: series.plan,
                name: self.name(series.plan),
                runs: Vec::new(),
                unknown: Vec::new(),
            };
            for run in points.chunk_by(|a, b| std::mem::discriminant(&a.1) == std::mem::discriminant(&b.1)) {
                match run[0].1 {
                    Cost::Known(_) => line
                        .runs
                        .push(run.iter().filter_map(|(x, cost)| Some((*x, height(cost.known()?)))).collect()),
                    Cost::Unknown => line.unknown.push((run[0].0, run[run.len() - 1].0)),
                    Cost::Unavailable => {}
                }
            }
            line
        });
        let stops = chart.quantities.iter().enumerate().map(|(index, &quantity)| Stop {
            x: quantity.into(),
            title: units(quantity),
            values: chart
                .series
                .iter()
                .map(|series| self.value(series.costs[index], axis.unavailable))
                .collect(),
        });
        let cost = |plan, quantity| {
            let series = chart.series.iter().find(|series| series.plan == plan);
            let cost = series
                .zip(chart.quantities.binary_search(&quantity).ok())
                .map(|(series, index)| series.costs[index]);
            self.value(cost.unwrap_or(Cost::Unknown), "")
        };
        let shown = chart.crossovers.iter().take(MAX_EVENTS).map(|at| {
            let [(less, y), (more, _)] = [at.cheaper, at.than].map(|plan| cost(plan, at.quantity));
            let gist = format!(
                "{} is cheaper than {} from {}",
                self.name(at.cheaper),
                self.name(at.than),
                units(at.quantity)
            );
            (Marker { x: at.quantity.into(), y: y.unwrap_or(0.0) }, (gist, format!("{less} against {more}.")))
        });
        let (markers, events) = shown.unzip();
        let ended = chart.series.iter().filter(|series| series.ends_on.is_some());
        let ended = ended.map(|series| {
            format!("{} runs out before the horizon, so it is not ranked.", self.name(series.plan))
        });
        let (least, most) = (f64::from(axis.range.0), f64::from(axis.range.1));
        let ticks =
            round_ticks(most, most.min(10.0)).into_iter().filter(|&tick| least < tick && tick <= most);
        let ticks = ticks.map(|tick| (tick, describe::number(tick as u64)));
        let figure = Figure {
            title: axis.title,
            across: axis.across,
            x_range: (least, most),
            x_ticks: [(least, units(axis.range.0))].into_iter().chain(ticks).collect(),
            lines: lines.collect(),
            stops: stops.collect(),
            markers,
        };
        let totals = Vec::new();
        let remarks = more_than_shown(chart.crossovers.len(), "crossover").into_iter().chain(ended).collect();
        Drawn { figure: figure.into(), events, remarks, left_out: chart.left_out, totals }
    }
}
