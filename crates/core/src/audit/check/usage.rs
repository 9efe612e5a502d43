//! Meters, and plans that differ in the usage that they cover.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::settings::{Settings, TABLE, key, string};
use super::{Check, Finding, Priced};
use crate::audit::describe::{self, every, money};
use crate::error::quoted;
use crate::{Period, Plan, sort};

/// Of a source's meters, this many are asked about for each flat plan.
const MAX_NAMED_METERS: usize = 5;

pub(super) fn unlabelled_meters(plans: &[&Plan]) -> Vec<Finding> {
    let meters = || plans.iter().flat_map(|&plan| plan.meter_ids().into_iter().map(move |id| (plan, id)));
    let is_labelled = |plan: &Plan, id: &str| {
        plan.meters.iter().any(|meter| meter.id == id && meter.label.is_some())
            || plan.add_ons.iter().any(|add_on| add_on.id == id)
    };
    let mut settled: HashSet<_> =
        meters().filter(|&(plan, id)| is_labelled(plan, id)).map(|(_, id)| id).collect();
    let findings = meters().filter(|&(_, id)| settled.insert(id)).map(|(plan, id)| {
        let what = format!("has the meter {}, which has no label for shoppers", quoted(id));
        let setting = format!(
            "[tables.{TABLE}.meter.{}]\nlabel = {}  # what shoppers call it",
            key(id),
            string("Usage")
        );
        Finding::new(Check::UnlabelledMeter, plan, &what).with_setting(setting)
    });
    findings.collect()
}

pub(super) fn uncovered_usage(defaults: &[&Priced<'_>], settings: &Settings<'_>) -> Vec<Finding> {
    let mut billed = HashMap::<_, BTreeSet<_>>::new();
    for priced in defaults {
        billed.entry(&priced.plan.source).or_default().extend(priced.terms.usage.iter().map(|it| &it.meter));
    }
    let mut seen = HashSet::new();
    let flat = defaults.iter().filter(|it| it.terms.usage.is_empty() && it.plan.covers.is_empty());
    let findings = flat.filter(|it| it.terms.recurs() && seen.insert((&it.plan.source, &it.plan.group)));
    let findings = findings.filter_map(|priced| {
        let meters = || billed[&priced.plan.source].iter().take(MAX_NAMED_METERS);
        let names = describe::joined(meters().map(|id| quoted(id)), ", ")?;
        let what =
            format!("says nothing of {names}, which other plans bill, so it keeps its price at any usage");
        let bounds = describe::joined(meters().map(|id| format!("{} = 1000", key(id))), ", ")?;
        let setting =
            settings.of_group(priced.plan, &format!("covers = {{ {bounds} }}  # the most that it allows"));
        Some(Finding::new(Check::UncoveredUsage, priced.plan, &what).with_setting(setting))
    });
    findings.collect()
}

pub(super) fn falling_steps(offers: &[Priced<'_>]) -> Vec<Finding> {
    let mut ladders = BTreeMap::<_, Vec<_>>::new();
    for priced in offers.iter().filter(|priced| !priced.plan.covers.is_empty()) {
        let (plan, terms) = (priced.plan, &priced.terms);
        let period = priced.period().map(|period| (period.unit, period.count));
        let market = (period, terms.regular.currency, &terms.countries, terms.tax.treatment, terms.quantity);
        let ladder = (&plan.source, &plan.group, market, plan.covers.keys().collect::<Vec<_>>());
        ladders.entry(ladder).or_default().extend(priced.fee().map(|fee| (priced, fee)));
    }
    let mut findings = Vec::new();
    for mut steps in ladders.into_values() {
        sort::by_key(&mut steps, |&(priced, _)| &priced.plan.covers);
        for pair in steps.windows(2) {
            let ((lower, dearer), (higher, cheaper)) = (pair[0], pair[1]);
            let (less, more) = (&lower.plan.covers, &higher.plan.covers);
            if cheaper < dearer && less != more && less.values().zip(more.values()).all(|(a, b)| a <= b) {
                let [cheaper, dearer] =
                    [cheaper, dearer].map(|fee| money(fee, higher.terms.regular.currency));
                let [more, less] = [higher, lower].map(|it| describe::covers(it.plan).unwrap_or_default());
                let what = format!("charges {dearer} for {less}, but only {cheaper} for {more}");
                findings.push(Finding::new(Check::MoreCostsLess, higher.plan, &what));
            }
        }
    }
    findings
}

pub(super) fn step_gaps(defaults: &[&Priced<'_>]) -> Vec<Finding> {
    let steps = || {
        let stepped = defaults.iter().filter(|priced| !priced.plan.covers.is_empty() && !priced.terms.free);
        stepped.filter_map(|priced| Some((priced.plan, priced.period().filter(|_| priced.terms.recurs())?)))
    };
    let mut periods = HashMap::<_, BTreeSet<_>>::new();
    let mut sold = HashSet::new();
    for (plan, period) in steps() {
        periods.entry((&plan.source, &plan.group)).or_default().insert((period.unit, period.count));
        sold.insert((&plan.source, &plan.group, &plan.covers, period));
    }
    let mut seen = HashSet::new();
    let firsts = steps().filter(|(plan, _)| seen.insert((&plan.source, &plan.group, &plan.covers)));
    let findings = firsts.filter_map(|(plan, _)| {
        let mut periods =
            periods[&(&plan.source, &plan.group)].iter().map(|&(unit, count)| Period { count, unit });
        let missing =
            periods.find(|&period| !sold.contains(&(&plan.source, &plan.group, &plan.covers, period)))?;
        let step = describe::covers(plan)?;
        let what =
            format!("has no price billed {} for {step}, unlike the product's other steps", every(missing));
        Some(Finding::new(Check::StepGap, plan, &what))
    });
    findings.collect()
}
