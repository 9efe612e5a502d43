//! Finds plans and groups by the names that settings give them.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};

use super::report::choices;
use crate::error::quoted;
use crate::{Plan, Status, sort};

/// Positions by name. Each name is also found with `source:` before it.
#[derive(Default)]
pub(super) struct Lookup(HashMap<String, Vec<usize>>);

impl Lookup {
    /// Positions must come in rising order.
    pub(super) fn insert(&mut self, source: &str, name: &str, position: usize) {
        for name in [name.to_owned(), format!("{source}:{name}")] {
            let positions = self.0.entry(name).or_default();
            if positions.last() != Some(&position) {
                positions.push(position);
            }
        }
    }

    pub(super) fn get(&self, name: &str) -> &[usize] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }
}

/// An index of plans as they are now, so that no setting has to search them.
pub(super) struct Names {
    plans: Vec<Identity>,
    ids: Lookup,
    keys: Lookup,
    products: Lookup,
    /// Where an id fits plans of two sources, the one among these is meant.
    preferred: HashSet<usize>,
    plan_choices: OnceCell<String>,
    group_choices: OnceCell<String>,
}

struct Identity {
    source: String,
    id: String,
    name: String,
    group: String,
    product_id: Option<String>,
    is_active: bool,
}

impl Names {
    pub(super) fn new<'a>(plans: impl IntoIterator<Item = &'a Plan>) -> Self {
        let (mut ids, mut keys, mut products) = <(Lookup, Lookup, Lookup)>::default();
        let mut identities = Vec::new();
        for (index, plan) in plans.into_iter().enumerate() {
            ids.insert(&plan.source, &plan.id, index);
            keys.insert(&plan.source, &plan.group, index);
            if plan.card_group() != plan.group {
                keys.insert(&plan.source, plan.card_group(), index);
            }
            if let Some(product) = &plan.product_id {
                products.insert(&plan.source, product, index);
            }
            identities.push(Identity {
                source: plan.source.clone(),
                id: plan.id.clone(),
                name: plan.name.clone(),
                group: plan.card_group().to_owned(),
                product_id: plan.product_id.clone(),
                is_active: plan.status == Status::Active,
            });
        }
        let (plan_choices, group_choices) = Default::default();
        Self {
            plans: identities,
            ids,
            keys,
            products,
            preferred: HashSet::new(),
            plan_choices,
            group_choices,
        }
    }

    /// Lets a bare id mean the plan that `plans` lists, though another source has the same id.
    pub(super) fn preferring(mut self, listed: &[String]) -> Self {
        self.preferred = listed.iter().filter_map(|name| self.find_plan(name)?.ok()).collect();
        self
    }

    /// `None` where no plan has the id, and an error where two have.
    pub(super) fn find_plan(&self, name: &str) -> Option<Result<usize, String>> {
        let fitting = self.ids.get(name);
        if let Some(&index) = fitting.iter().find(|&&index| self.plans[index].id != name) {
            return Some(Ok(index));
        }
        let preferred: Vec<_> =
            fitting.iter().copied().filter(|index| self.preferred.contains(index)).collect();
        let reference = |index: usize| quoted(&format!("{}:{name}", self.plans[index].source));
        match *if preferred.is_empty() { fitting } else { &preferred } {
            [] => None,
            [index] => Some(Ok(index)),
            [first, second, ..] => Some(Err(format!(
                "{} fits two plans; write {} or {}",
                quoted(name),
                reference(first),
                reference(second)
            ))),
        }
    }

    pub(super) fn plan(&self, name: &str) -> Result<usize, String> {
        let missing = || Err(format!("no plan has the id {}; {}", quoted(name), self.plan_choices()));
        self.find_plan(name).unwrap_or_else(missing)
    }

    /// The plans of the group with this key, or else of this product's groups.
    pub(super) fn group(&self, name: &str) -> Vec<usize> {
        match self.keys.get(name) {
            [] => self.groups_of(self.products.get(name)),
            members => members.to_vec(),
        }
    }

    /// As [`Self::group`], where a plan's id also names its group, for vendors that have no products.
    pub(super) fn group_or_plans_group(&self, name: &str) -> Vec<usize> {
        match (self.group(name), self.find_plan(name)) {
            (members, Some(Ok(index))) if members.is_empty() => self.groups_of(&[index]),
            (members, _) => members,
        }
    }

    /// The plan with this id, or else the group with this name.
    pub(super) fn plan_or_group(&self, name: &str) -> Result<Vec<usize>, String> {
        if let Some(found) = self.find_plan(name) {
            return Ok(vec![found?]);
        }
        Some(self.group(name)).filter(|members| !members.is_empty()).ok_or_else(|| {
            let (groups, plans) = (self.group_choices(), self.plan_choices());
            format!("no plan or group is named {}; {groups}; {plans}", quoted(name))
        })
    }

    /// These plans and all that share a group with one of them.
    pub(super) fn groups_of(&self, plans: &[usize]) -> Vec<usize> {
        let groups: HashSet<_> = plans.iter().map(|&index| self.plans[index].group_reference()).collect();
        let mut members: Vec<_> = groups.iter().flat_map(|group| self.keys.get(group)).copied().collect();
        sort::by(&mut members, Ord::cmp);
        members
    }

    fn plan_choices(&self) -> &str {
        let describe = |plan: &Identity| {
            let name =
                if plan.name == plan.id { String::new() } else { format!(" ({})", quoted(&plan.name)) };
            quoted(&plan.id) + &name
        };
        self.plan_choices.get_or_init(|| choices("plans", self.active().map(describe)))
    }

    pub(super) fn group_choices(&self) -> &str {
        self.group_choices.get_or_init(|| {
            let mut seen = HashSet::new();
            let firsts = self.active().filter(|plan| seen.insert(plan.group_reference()));
            let describe = |plan: &Identity| match &plan.product_id {
                Some(product) if *product != plan.group => {
                    format!("{} (product {})", quoted(&plan.group), quoted(product))
                }
                _ => quoted(&plan.group),
            };
            choices("groups", firsts.map(describe))
        })
    }

    fn active(&self) -> impl Iterator<Item = &Identity> {
        self.plans.iter().filter(|plan| plan.is_active)
    }
}

impl Identity {
    fn group_reference(&self) -> String {
        format!("{}:{}", self.source, self.group)
    }
}
