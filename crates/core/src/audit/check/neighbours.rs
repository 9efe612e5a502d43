//! What one plan lacks and most of its neighbours have. Free plans and those paid once take no part.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use super::{Check, Finding};
use crate::audit::{describe, regular_period};
use crate::{Offer, Plan};

fn paid_offers(plan: &Plan) -> impl Iterator<Item = &Offer> {
    plan.offers
        .iter()
        .filter(|offer| offer.regular().is_some_and(|phase| phase.renews() && !phase.price.is_free()))
}

pub(super) fn missing_periods(plans: &[&Plan]) -> Vec<Finding> {
    let facts = plans.iter().flat_map(|&plan| {
        let periods = paid_offers(plan).filter_map(regular_period).filter(|period| period.length().is_some());
        periods.map(move |period| (plan, &plan.group, period))
    });
    gaps(facts, |plan, period, share| {
        let what =
            format!("has no version billed {}, unlike {}", describe::every(period), others(share, "product"));
        Finding::new(Check::MissingPeriod, plan, &what)
    })
}

pub(super) fn missing_currencies(plans: &[&Plan]) -> Vec<Finding> {
    // Some vendors hold each currency as a plan of its own, so a product at one period counts as one.
    let facts = plans.iter().flat_map(|&plan| {
        paid_offers(plan)
            .filter_map(move |offer| Some((plan, (&plan.group, regular_period(offer)), offer.currency?)))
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
