use std::collections::HashMap;

use crate::json::Node;
use crate::read::Reader;

/// For vendors whose product holds several tiers: plans are grouped by name, but never across products.
pub(super) struct ProductScopes<'a> {
    first_plan: usize,
    products: Vec<Node<'a>>,
}

impl<'a> ProductScopes<'a> {
    pub(super) fn new(reader: &mut Reader) -> Self {
        Self { first_plan: reader.plans_mut().len(), products: Vec::new() }
    }

    /// Call after each record, with its product's id.
    pub(super) fn note(&mut self, reader: &mut Reader, product: Node<'a>) {
        self.products.resize(reader.plans_mut().len() - self.first_plan, product);
    }

    /// Adds the product's id to each group that more than one product has.
    pub(super) fn separate(self, reader: &mut Reader) {
        let first = self.products.first().and_then(|product| product.text());
        if self.products.iter().all(|product| product.text() == first) {
            return;
        }
        let plans = &mut reader.plans_mut()[self.first_plan..];
        let mut first_of_group = HashMap::with_capacity(plans.len());
        let mut is_shared = vec![false; plans.len()];
        let mut leaders = Vec::with_capacity(plans.len());
        for (index, (plan, product)) in plans.iter().zip(&self.products).enumerate() {
            let leader = *first_of_group.entry(plan.group.as_str()).or_insert(index);
            is_shared[leader] |= leader != index && self.products[leader].text() != product.text();
            leaders.push(leader);
        }
        for ((plan, product), leader) in plans.iter_mut().zip(&self.products).zip(leaders) {
            if let Some(product) = product.text().filter(|_| is_shared[leader]) {
                plan.group.extend(["-", &product]);
            }
        }
    }
}
