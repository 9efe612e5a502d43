//! Groups for vendors whose product usually is one plan billed at several periods.
//!
//! Some merchants keep Basic and Pro under one product. A saving between those would be false, so
//! a product that shows signs of that is split.

use foldhash::{HashMap, HashMapExt, HashSet};

use super::scopes::{ProductScopes, group_leaders};
use crate::grouping::{billing_of, slug, stem, stem_slug};
use crate::json::Node;
use crate::read::Reader;
use crate::{Plan, Price};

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
        let tiers: Vec<_> = (plans.iter().zip(&self.labels))
            .map(|(plan, &label)| Some(tier_of(plan, &label?.text()?, labels)))
            .collect();
        let (products, mut is_split) = find_clashes(plans);
        // For each product, the first plan on sale whose label names a tier.
        let mut named = vec![None; plans.len()];
        for ((plan, tier), &product) in plans.iter().zip(&tiers).zip(&products) {
            if let Some(tier) = tier.as_ref().filter(|tier| !tier.is_empty() && plan.is_offered()) {
                is_split[product] |= *named[product].get_or_insert(tier) != tier;
            }
        }
        if labels == Labels::Public {
            // A metered price has a card of its own, which must be told from its product's others.
            let metered: HashSet<_> = plans
                .iter()
                .filter(|plan| plan.is_metered())
                .filter_map(|plan| plan.product_id.clone())
                .collect();
            for (index, plan) in plans.iter_mut().enumerate() {
                if let Some(label) = self.labels[index].and_then(Node::text) {
                    let has_metered = plan.product_id.as_ref().is_some_and(|id| metered.contains(id));
                    add_label(plan, &label, is_split[products[index]] || has_metered);
                }
            }
        }
        let is_in_split: Vec<_> = products.iter().map(|&product| is_split[product]).collect();
        split_by_tier(plans, &is_in_split, tiers, labels);
        pair_by_period(plans, &is_in_split);
    }
}

/// What a price's label says besides its period.
fn tier_of(plan: &Plan, label: &str, labels: Labels) -> String {
    let tier = stem_slug(label, billing_of(plan));
    if labels == Labels::Public {
        return tier;
    }
    // A private label is a note to oneself, and much of it names no tier.
    let is_noise = |word: &&str| {
        let is_year = word.len() == 4 && word.starts_with("20") && word.parse::<u16>().is_ok();
        let is_version = word.strip_prefix('v').is_some_and(|number| number.parse::<u16>().is_ok());
        let is_currency =
            plan.offers.iter().flat_map(|it| it.currency).any(|it| it.as_str().eq_ignore_ascii_case(word));
        is_year
            || is_version
            || is_currency
            || word.contains(['$', '€', '£', '%'])
            || NOTE_WORDS.contains(word)
            || plan.group.split('-').any(|own| own == *word)
    };
    tier.split('-').filter(|word| !is_noise(word)).collect::<Vec<_>>().join("-")
}

const NOTE_WORDS: &[&str] = &[
    "plan",
    "price",
    "pricing",
    "subscription",
    "billing",
    "payment",
    "default",
    "new",
    "off",
    "discount",
    "discounted",
];

/// Gives each tier of a split product a group of its own.
fn split_by_tier(plans: &mut [Plan], is_in_split: &[bool], tiers: Vec<Option<String>>, labels: Labels) {
    if !is_in_split.contains(&true) {
        return;
    }

    let lengths: Vec<_> = plans.iter().map(|plan| plan.group.len()).collect();
    for (_, (plan, tier)) in plans.iter_mut().zip(tiers).enumerate().filter(|&(index, _)| is_in_split[index])
    {
        let tier = tier.unwrap_or_else(|| plan.id.clone());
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
    for index in (0..plans.len()).filter(|&index| is_in_split[index]) {
        let is_alone = has_clash[tiers[index]];
        if is_alone || labels == Labels::Private {
            let id = plans[if is_alone { index } else { least[tiers[index]] }].id.clone();
            plans[index].group.truncate(lengths[index]);
            plans[index].group.extend(["/", &id]);
        }
    }
}

/// Joins products whose names differ only in their period, as "Backer (Monthly)" and "Backer (Yearly)" do.
fn pair_by_period(plans: &mut [Plan], is_in_split: &[bool]) {
    let leaders = group_leaders(plans);
    let mut stems: Vec<Option<String>> = vec![None; plans.len()];
    let mut has_period_word = false;
    for (index, plan) in plans.iter().enumerate() {
        if stems[leaders[index]].is_none() && plan.is_offered() && !is_in_split[index] && !plan.is_metered() {
            let stem = stem_slug(&plan.name, billing_of(plan));
            has_period_word |= stem != plan.group;
            stems[leaders[index]] = Some(stem).filter(|stem| !stem.is_empty());
        }
    }
    if !has_period_word {
        return;
    }
    let mut families = HashMap::<&str, Vec<usize>>::new();
    for (index, _) in plans.iter().enumerate().filter(|(_, plan)| plan.is_offered()) {
        if let Some(stem) = &stems[leaders[index]] {
            families.entry(stem).or_default().push(index);
        }
    }
    // Two products of one name, or sold for one period, are not known to be the same.
    families.retain(|_, members| {
        let (mut names, mut periods) = (HashMap::new(), HashMap::new());
        let is_distinct = |&index: &usize| {
            let (plan, product) = (&plans[index], leaders[index]);
            let length = billing_of(plan).and_then(|phase| phase.period?.length());
            *names.entry(slug(&plan.name)).or_insert(product) == product
                && *periods.entry(length).or_insert(product) == product
        };
        members.iter().any(|&index| leaders[index] != leaders[members[0]]) && members.iter().all(is_distinct)
    });
    for (plan, leader) in plans.iter_mut().zip(leaders) {
        if let Some(stem) = stems[leader].as_ref().filter(|&stem| families.contains_key(&**stem)) {
            plan.group.clone_from(stem);
        }
    }
}

/// Each plan's group as the index of its first plan, and at that index whether two plans of the
/// group are on sale with the same period and currency.
fn find_clashes(plans: &[Plan]) -> (Vec<usize>, Vec<bool>) {
    let groups = group_leaders(plans);
    let mut has_clash = vec![false; plans.len()];
    let mut sellers = HashMap::with_capacity(plans.len());
    for (index, plan) in plans.iter().enumerate().filter(|(_, plan)| plan.is_offered()) {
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
fn add_label(plan: &mut Plan, label: &str, has_tiers: bool) {
    let names_tier = has_tiers && !stem(label, billing_of(plan)).is_empty();
    let name = &mut plan.name;
    let repeats_name = label.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name));
    if repeats_name {
        label.clone_into(name);
    } else if names_tier {
        name.extend([" ", label]);
    }
}
