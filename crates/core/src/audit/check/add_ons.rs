//! Add-ons that a buyer is shown but cannot have.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::settings::{TABLE, key};
use super::{Check, Finding, Priced};
use crate::audit::describe::list_selection;
use crate::error::quoted;
use crate::{AddOn, ChosenAddOn, Date, Plan, Severity};

/// A warning where no plan can have the add-on, and a note for each plan that cannot where others can.
pub(super) fn impossible_rules(plans: &[&Plan]) -> Vec<Finding> {
    // Plans mostly share their add-ons, and following the rules is the costly part.
    let mut obstacles_by_rules = HashMap::new();
    let mut blocked = BTreeMap::<_, Vec<(&Plan, String)>>::new();
    let mut possible = HashSet::new();
    for &plan in plans {
        let rules: Vec<_> = plan.add_ons.iter().map(|it| (&it.id, &it.depends_on, &it.excludes)).collect();
        let obstacles = obstacles_by_rules.entry(rules).or_insert_with(|| {
            let by_id: HashMap<_, _> = plan.add_ons.iter().map(|add_on| (&add_on.id, add_on)).collect();
            plan.add_ons.iter().map(|add_on| obstacle(add_on, &by_id)).collect::<Vec<_>>()
        });
        for (add_on, obstacle) in plan.add_ons.iter().zip(obstacles) {
            match obstacle {
                Some(why) => blocked.entry((&plan.source, &add_on.id)).or_default().push((plan, why.clone())),
                None => drop(possible.insert((&plan.source, &add_on.id))),
            }
        }
    }
    let mut findings = Vec::new();
    for ((source, id), mut plans) in blocked {
        let is_possible = possible.contains(&(source, id));
        plans.dedup_by_key(|(plan, _)| &plan.group);
        for (plan, why) in plans.into_iter().take(if is_possible { usize::MAX } else { 1 }) {
            let others = if is_possible { "" } else { ", and no other plan can" };
            let what = format!("cannot have the add-on {}{others}: {why}", quoted(id));
            let severity = if is_possible { Severity::Info } else { Severity::Warning };
            findings.push(Finding { severity, ..Finding::new(Check::ImpossibleAddOn, plan, &what) });
        }
    }
    findings
}

/// Why `add_on` cannot be bought even with all that it needs.
fn obstacle(add_on: &AddOn, by_id: &HashMap<&String, &AddOn>) -> Option<String> {
    let mut needed = vec![add_on];
    let mut ids = HashSet::from([&add_on.id]);
    let mut next = 0;
    while let Some(&needing) = needed.get(next) {
        for id in needing.depends_on.iter().filter(|&id| ids.insert(id)) {
            let Some(&found) = by_id.get(id) else {
                return Some(format!("it needs {}, which the plan lacks", quoted(id)));
            };
            needed.push(found);
        }
        next += 1;
    }
    needed.iter().find_map(|one| {
        let other = one.excludes.iter().find(|&id| *id != one.id && ids.contains(id))?;
        Some(format!("that takes both {} and {}, which exclude each other", quoted(&one.id), quoted(other)))
    })
}

pub(super) fn missing_prices(offers: &[Priced<'_>], today: Date) -> Vec<Finding> {
    let mut seen = HashSet::new();
    let mut findings = Vec::new();
    for priced in offers.iter().filter(|priced| !priced.plan.add_ons.is_empty()) {
        let (plan, selection) = (priced.plan, list_selection(priced.plan, priced.offer, today));
        let unpriced = plan.add_ons.iter().filter(|it| ChosenAddOn::nearest(&selection, it, None).is_none());
        for add_on in unpriced.filter(|add_on| seen.insert((&plan.source, &plan.id, &add_on.id))) {
            let currency = priced.terms.currency.map(|code| format!(" in {code}")).unwrap_or_default();
            let what = format!(
                "is billed {}{currency}, but its add-on {} has no such price, and cannot be bought with it",
                priced.billing(),
                quoted(&add_on.id),
            );
            let setting = format!(
                "[tables.{TABLE}.add_on.{}]\n# Add such a price to `plans`, or leave the plan out of `available_for`.",
                key(&add_on.id)
            );
            // A one-time purchase has no renewals that a recurring add-on could join.
            let severity = if priced.terms.recurs() { Severity::Warning } else { Severity::Info };
            let finding = Finding::new(Check::AddOnPriceGap, plan, &what).with_setting(setting);
            findings.push(Finding { severity, ..finding });
        }
    }
    findings
}
