//! What one plan lacks and most of its neighbours have. Free plans and those paid once take no part.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::{Check, Finding, Priced};
use crate::Plan;
use crate::audit::describe;

fn paid<'p, 'a>(offers: &'p [Priced<'a>]) -> impl Iterator<Item = &'p Priced<'a>> {
    offers.iter().filter(|priced| priced.terms.recurs() && !priced.terms.regular.price.is_free())
}

pub(super) fn missing_periods(offers: &[Priced<'_>]) -> Vec<Finding> {
    // A product's options have a period each, and no place on the period switch.
    let facts = paid(offers).filter(|priced| priced.plan.option.is_none()).filter_map(|priced| {
        let period = priced.period().filter(|period| period.length().is_some())?;
        Some((priced.plan, &priced.plan.group, period))
    });
    gaps(facts, |plan, period, share| {
        let what =
            format!("has no version billed {}, unlike {}", describe::every(period), others(share, "product"));
        Finding::new(Check::MissingPeriod, plan, &what)
    })
}

pub(super) fn missing_currencies(offers: &[Priced<'_>]) -> Vec<Finding> {
    // Some vendors hold each currency as a plan of its own, so a product at one period and step counts as one.
    let facts = paid(offers).filter_map(|priced| {
        let plan = priced.plan;
        Some((plan, (&plan.group, priced.period(), &plan.covers), priced.terms.currency?))
    });
    gaps(facts, |plan, currency, share| {
        Finding::new(
            Check::MissingCurrency,
            plan,
            &format!("has no price in {currency}, unlike {}", others(share, "plan")),
        )
    })
}

/// How many of the other members have a trait, and how many there are.
type Share = (usize, usize);

fn others((having, all): Share, noun: &str) -> String {
    let [some, every] = [having, all].map(|count| describe::number(count as u64));
    match all {
        1 => format!("the other {noun}"),
        _ if having == all => format!("the other {every} {noun}s"),
        _ => format!("{some} of the other {every} {noun}s"),
    }
}

/// Takes facts of the form "this plan gives this member this trait", and reports each member that
/// lacks a trait of more than half of the others in its source.
fn gaps<'a, Member: Hash + Eq, Trait: Hash + Eq + Copy>(
    facts: impl Iterator<Item = (&'a Plan, Member, Trait)>,
    report: impl Fn(&Plan, Trait, Share) -> Finding,
) -> Vec<Finding> {
    let mut indices = HashMap::new();
    let mut members: Vec<&Plan> = Vec::new();
    let mut sizes: HashMap<&str, usize> = HashMap::new();
    let mut held = HashSet::new();
    let mut counts: HashMap<(&str, Trait), usize> = HashMap::new();
    let mut first_met = Vec::new();
    for (plan, member, trait_) in facts {
        let index = *indices.entry((&plan.source, member)).or_insert_with(|| {
            *sizes.entry(&plan.source).or_default() += 1;
            members.push(plan);
            members.len() - 1
        });
        if held.insert((index, trait_)) {
            *counts.entry((&plan.source, trait_)).or_insert_with(|| {
                first_met.push((plan.source.as_str(), trait_));
                0
            }) += 1;
        }
    }
    let mut usual: HashMap<&str, Vec<(Trait, Share)>> = HashMap::new();
    for (source, trait_) in first_met {
        let (count, others) = (counts[&(source, trait_)], sizes[source] - 1);
        if 2 * count > others {
            usual.entry(source).or_default().push((trait_, (count, others)));
        }
    }
    let mut findings = Vec::new();
    for (index, plan) in members.into_iter().enumerate() {
        let traits = usual.get(plan.source.as_str()).into_iter().flatten();
        let lacking = traits.filter(|(trait_, _)| !held.contains(&(index, *trait_)));
        findings.extend(lacking.map(|(trait_, share)| report(plan, *trait_, *share)));
    }
    findings
}
