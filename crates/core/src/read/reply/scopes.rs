//! Keeps plans of different products in different groups, even where their names are the same.

use foldhash::{HashMap, HashMapExt};

use crate::Plan;
use crate::json::Node;
use crate::read::Reader;

/// For vendors whose product holds several tiers: plans are grouped by name, but never across products.
pub(crate) struct ProductScopes<'a> {
    first_plan: usize,
    products: Vec<Node<'a>>,
}

impl<'a> ProductScopes<'a> {
    pub(crate) fn new(reader: &mut Reader) -> Self {
        Self { first_plan: reader.plans_mut().len(), products: Vec::new() }
    }

    /// Call after each record, with its product's id.
    pub(crate) fn note(&mut self, reader: &mut Reader, product: Node<'a>) {
        self.products.resize(reader.plans_mut().len() - self.first_plan, product);
    }

    /// Adds the product's id to each group that more than one product has.
    pub(crate) fn separate(self, reader: &mut Reader) {
        let first = self.products.first().and_then(|product| product.text());
        if self.products.iter().all(|product| product.text() == first) {
            return;
        }
        let plans = &mut reader.plans_mut()[self.first_plan..];
        let mut is_shared = vec![false; plans.len()];
        let leaders = group_leaders(plans);
        for (index, (&leader, product)) in leaders.iter().zip(&self.products).enumerate() {
            is_shared[leader] |= leader != index && self.products[leader].text() != product.text();
        }
        for ((plan, product), leader) in plans.iter_mut().zip(&self.products).zip(leaders) {
            if let Some(product) = product.text().filter(|_| is_shared[leader]) {
                plan.group.extend(["-", &product]);
            }
        }
    }
}

/// For each plan, the index of the first in its group.
pub(crate) fn group_leaders(plans: &[Plan]) -> Vec<usize> {
    let mut firsts = HashMap::with_capacity(plans.len());
    plans
        .iter()
        .enumerate()
        .map(|(index, plan)| *firsts.entry(plan.group.as_str()).or_insert(index))
        .collect()
}
