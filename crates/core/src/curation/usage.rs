//! `usage`, `covers` and the `meter` sections.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::MeterSettings;
use super::names::Names;
use super::report::{Report, choices};
use super::sections::Draft;
use super::settings::replace_text;
use crate::error::quoted;
use crate::grouping::billing_of;
use crate::limits::MAX_METERS;
use crate::{Meter, Period, PhaseKind, Plan, Price, Status, Unlisted, UsageCharge};

/// Bills each price named by `usage` on top of its plans, takes it out of the columns, and adds it to `parts`.
pub(super) fn attach(
    drafts: &mut [Draft<'_>],
    names: &Names,
    parts: &mut HashSet<usize>,
    report: &mut Report,
) {
    // By the name written, each price's position and a copy, since plans change below.
    let mut rates = HashMap::new();
    for draft in drafts.iter() {
        for (meter, (ids, section)) in draft.entries(|own| &own.usage) {
            for id in ids {
                let found = rates.entry(id).or_insert_with(|| {
                    let index = names.plan(id)?;
                    let is_active = drafts[index].plan.status == Status::Active;
                    is_active
                        .then(|| (index, drafts[index].plan.clone()))
                        .ok_or(format!("{} is not on sale", quoted(id)))
                });
                if let Err(message) = found {
                    report.add(section.path_of(&format!("usage.{}", quoted(meter))), message.clone());
                }
            }
        }
    }
    let named: HashSet<_> = rates.values().flatten().map(|&(index, _)| index).collect();

    let mut billed = HashSet::new();
    for (index, draft) in drafts.iter_mut().enumerate() {
        for (meter, (ids, section)) in draft.entries(|own| &own.usage) {
            let found: Vec<_> = ids.iter().filter_map(|id| rates[id].as_ref().ok()).collect();
            // A group can hold the metered price itself, which then only takes the meter's name.
            if named.contains(&index) || draft.plan.unlisted == Some(Unlisted::Usage) {
                if found.iter().any(|(rate, _)| *rate == index) {
                    name_own_meter(&mut draft.plan, meter);
                }
                continue;
            }
            keep_own_meter_first(&mut draft.plan);
            let plans: Vec<_> = found.iter().map(|(_, plan)| plan).collect();
            if !bill_on_top(&mut draft.plan, meter, &plans) && plans.len() == ids.len() {
                let message = "it needs a price by the unit in each of the plan's currencies, so the usage has an unknown price";
                report.add(section.path_of(&format!("usage.{}", quoted(meter))), message);
            }
            billed.extend(found.iter().map(|(rate, _)| *rate));
        }
        for (meter, (&units, _)) in draft.entries(|own| &own.covers) {
            draft.plan.covers.insert(meter.to_owned(), units);
        }
    }
    billed.iter().for_each(|&index| drafts[index].plan.unlisted = Some(Unlisted::Usage));
    parts.extend(billed);
}

/// Bills the one of `rates` that best fits the plan's currency and period, and tells whether the usage has a
/// price in each of its currencies. With no rate the usage is unknown: the fee must not pass for the whole.
fn bill_on_top(plan: &mut Plan, meter: &str, rates: &[&Plan]) -> bool {
    let period = |plan: &Plan| billing_of(plan)?.period.map(Period::canonical);
    let lacking = |rate: &Plan| {
        let offers = plan.offers.iter();
        offers.filter(|own| rate.offers.iter().all(|offer| offer.currency != own.currency)).count()
    };
    // Some vendors cannot say that a price is metered, so any that goes by units will do.
    let is_rate = |rate: &Plan| {
        rate.is_metered() || billing_of(rate).is_some_and(|phase| phase.price.depends_on_quantity())
    };
    let usable = rates.iter().copied().filter(|rate| is_rate(rate));
    let best = usable.min_by_key(|rate| {
        (lacking(rate), period(rate) != period(plan), period(rate).and_then(Period::length))
    });
    let Some(rate) = best else {
        let phases = plan.offers.iter_mut().flat_map(|offer| &mut offer.phases);
        for phase in phases.filter(|phase| phase.kind != PhaseKind::Trial) {
            phase.price.add_usage(UsageCharge::new(meter, Price::Unknown));
        }
        return false;
    };
    let is_priced = lacking(rate) == 0;
    let stated = rate.meters.first().cloned().unwrap_or_else(|| Meter::new(meter));
    let unit = stated.unit.clone().or_else(|| rate.unit_label.clone());
    plan.bill_usage_of(rate, Meter { id: meter.to_owned(), unit, ..stated });
    is_priced
}

/// A price that is all usage is counted by the plan's first meter, or else by one with the plan's id.
fn unnamed_own_meter(plan: &Plan) -> Option<&String> {
    (plan.meters.is_empty() && plan.is_metered()).then_some(&plan.id)
}

fn keep_own_meter_first(plan: &mut Plan) {
    if let Some(meter) = unnamed_own_meter(plan).map(Meter::new) {
        plan.meters.push(meter);
    }
}

fn name_own_meter(plan: &mut Plan, id: &str) {
    keep_own_meter_first(plan);
    if let Some(meter) = plan.meters.first_mut() {
        id.clone_into(&mut meter.id);
    }
}

pub(super) fn describe_meters(
    sections: &BTreeMap<String, MeterSettings>,
    drafts: &mut [Draft<'_>],
    report: &mut Report,
) {
    let mut in_use = BTreeSet::new();
    for Draft { plan, .. } in drafts.iter_mut().filter(|draft| draft.plan.unlisted.is_none()) {
        for id in plan.meter_ids().into_iter().map(String::from).collect::<Vec<_>>() {
            if let Some(settings) = sections.get(&id) {
                keep_own_meter_first(plan);
                match plan.meters.iter_mut().find(|meter| meter.id == id) {
                    Some(meter) => settings.describe(meter),
                    None => {
                        let mut meter = Meter::new(&id);
                        settings.describe(&mut meter);
                        plan.meters.push(meter);
                    }
                }
            }
            in_use.insert(id);
        }
        if plan.meters.len() > MAX_METERS {
            plan.meters.truncate(MAX_METERS);
            report
                .add("meter", format!("with the vendor's meters, a plan is past the limit of {MAX_METERS}"));
        }
    }
    for id in sections.keys().filter(|id| !in_use.contains(*id)) {
        let choices = choices("meters", in_use.iter().map(|id| quoted(id)));
        let message = format!("no plan has this meter; name it in a plan's `usage` or `covers`; {choices}");
        report.add(format!("meter.{}", quoted(id)), message);
    }
}

impl MeterSettings {
    fn describe(&self, meter: &mut Meter) {
        replace_text(&mut meter.label, &self.label);
        replace_text(&mut meter.unit, &self.unit);
        if let Some(steps) = &self.steps {
            meter.steps.clone_from(steps);
        }
        meter.default = self.default.or(meter.default);
    }
}
