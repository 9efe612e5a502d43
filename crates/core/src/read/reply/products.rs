//! Groups for vendors whose product usually is one plan billed at several periods.
//!
//! Some merchants keep Basic and Pro under one product. A saving between those would be false, so
//! a product that shows signs of that is split.

use std::collections::HashMap;

use super::scopes::{ProductScopes, group_leaders};
use crate::grouping::{slug, stem, stem_slug};
use crate::json::Node;
use crate::read::Reader;
use crate::{Plan, Price, Status};

/// What the text that tells a product's prices apart may be used for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Labels {
    /// It names a tier to shoppers.
    Public,
    /// It only pairs the periods of a tier, and reaches no name or group.
    Private,
}

pub(crate) struct Products<'a> {
    first_plan: usize,
    scopes: ProductScopes<'a>,
    labels: Vec<Option<Node<'a>>>,
}

impl<'a> Products<'a> {
    pub(crate) fn new(reader: &mut Reader) -> Self {
        Self { first_plan: reader.plans_mut().len(), scopes: ProductScopes::new(reader), labels: Vec::new() }
    }

    /// Finishes a plan that bears its product's name. `label` is the price's own name.
    pub(crate) fn finish(
        &mut self,
        reader: &mut Reader,
        mut plan: Plan,
        record: Node<'a>,
        product_id: Node<'a>,
        label: Option<Node<'a>>,
    ) {
        plan.product_id = product_id.string();
        if plan.group.is_empty() {
            plan.group = slug(&plan.name);
        }
        if plan.group.is_empty() {
            plan.group = product_id.string().unwrap_or_else(|| plan.id.clone());
        }
        let regular = plan.offers.first().and_then(|offer| offer.regular());
        if regular.is_some_and(|phase| matches!(phase.price, Price::Metered { .. })) {
            plan.group.push_str("-usage");
        }
        reader.finish(plan, record);
        self.scopes.note(reader, product_id);
        self.labels.resize(reader.plans_mut().len() - self.first_plan, label);
    }

    pub(crate) fn separate(self, reader: &mut Reader, labels: Labels) {
        self.scopes.separate(reader);
        let plans = &mut reader.plans_mut()[self.first_plan..];
        let (products, mut is_split) = find_clashes(plans);
        let tier_of = |index: usize| Some(stem_slug(&self.labels[index]?.text()?));

        if labels == Labels::Public {
            // For each product, the first plan on sale whose label names a tier.
            let mut named: Vec<Option<String>> = vec![None; plans.len()];
            for (index, &product) in products.iter().enumerate() {
                if let Some(tier) =
                    tier_of(index).filter(|tier| !tier.is_empty() && plans[index].status == Status::Active)
                {
                    is_split[product] |= named[product].as_ref().is_some_and(|first| *first != tier);
                    named[product] = Some(tier);
                }
            }
            for (index, plan) in plans.iter_mut().enumerate() {
                if let Some(label) = self.labels[index].and_then(Node::text) {
                    add_label(&mut plan.name, &label, is_split[products[index]]);
                }
            }
        }
        if !is_split.contains(&true) {
            return;
        }

        let lengths: Vec<_> = plans.iter().map(|plan| plan.group.len()).collect();
        let is_in_split = |index: usize| is_split[products[index]];
        for (index, plan) in plans.iter_mut().enumerate().filter(|&(index, _)| is_in_split(index)) {
            let tier = tier_of(index).unwrap_or_else(|| plan.id.clone());
            plan.group.extend([if tier.is_empty() { "" } else { "/" }, &tier]);
        }
        let (tiers, has_clash) = find_clashes(plans);
        // The least id names a tier, so that its group is the same in whatever order the prices come.
        let mut least = tiers.clone();
        for (index, &tier) in tiers.iter().enumerate() {
            if plans[index].id < plans[least[tier]].id {
                least[tier] = index;
            }
        }
        for index in (0..plans.len()).filter(|&index| is_in_split(index)) {
            let is_alone = has_clash[tiers[index]];
            if is_alone || labels == Labels::Private {
                let id = plans[if is_alone { index } else { least[tiers[index]] }].id.clone();
                plans[index].group.truncate(lengths[index]);
                plans[index].group.extend(["/", &id]);
            }
        }
    }
}

/// Each plan's group as the index of its first plan, and at that index whether two plans of the
/// group are on sale with the same period and currency.
fn find_clashes(plans: &[Plan]) -> (Vec<usize>, Vec<bool>) {
    let groups = group_leaders(plans);
    let mut has_clash = vec![false; plans.len()];
    let mut sellers = HashMap::with_capacity(plans.len());
    for (index, plan) in
        plans.iter().enumerate().filter(|(_, plan)| plan.status == Status::Active && plan.unlisted.is_none())
    {
        for offer in plan.offers.iter().filter(|offer| offer.countries.is_empty()) {
            if let Some(length) = offer.regular().and_then(|phase| phase.period?.length()) {
                let first = *sellers.entry((groups[index], length, offer.currency)).or_insert(index);
                has_clash[groups[index]] |= first != index;
            }
        }
    }
    (groups, has_clash)
}

/// "Acme" and "Pro Monthly" give "Acme Pro Monthly" where Acme has other tiers, else "Acme".
fn add_label(name: &mut String, label: &str, has_tiers: bool) {
    let repeats_name = label.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    if repeats_name {
        label.clone_into(name);
    } else if has_tiers && !stem(label).is_empty() {
        name.extend([" ", label]);
    }
}
