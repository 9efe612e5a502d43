//! Pairs the periods of a product whose other prices `plans` leaves out.

use std::collections::{HashMap, HashSet};

use super::sections::Draft;
use crate::Plan;
use crate::grouping::{billing_of, stem_slug};

/// Where a product has two prices for one period, each of its prices gets a group of its own, `PRODUCT/ID`.
/// If only one for each period is chosen, and they have one name, they share a card as if the rest were archived.
pub(super) fn pair_again(drafts: &mut [Draft<'_>], chosen: &HashSet<usize>) {
    let mut products = HashMap::<_, Vec<usize>>::new();
    for (index, draft) in drafts.iter().enumerate() {
        let Plan { source, product_id, .. } = &draft.plan;
        if let Some(key) = product_key(&draft.plan).filter(|_| draft.setting(|own| &own.group).is_none()) {
            products.entry((source.clone(), product_id.clone(), key.to_owned())).or_default().push(index);
        }
    }
    for ((.., key), members) in products {
        let plan = |&index: &usize| &drafts[index].plan;
        let slots = |indices: &[usize]| indices.iter().map(plan).map(slot).collect::<HashSet<_>>().len();
        let kept: Vec<_> = members.iter().copied().filter(|index| chosen.contains(index)).collect();
        let names: HashSet<_> = kept.iter().map(plan).map(|it| stem_slug(&it.name, billing_of(it))).collect();
        let was_ambiguous = slots(&members) < members.len();
        if was_ambiguous && kept.len() > 1 && slots(&kept) == kept.len() && names.len() == 1 {
            kept.into_iter().for_each(|index| drafts[index].plan.group.clone_from(&key));
        }
    }
}

fn product_key(plan: &Plan) -> Option<&str> {
    let is_product = plan.product_id.is_some() && plan.option.is_none() && plan.is_offered();
    plan.group.strip_suffix(&plan.id)?.strip_suffix('/').filter(|_| is_product)
}

/// What a shopper picks a price by.
fn slot(plan: &Plan) -> impl Eq + std::hash::Hash + use<> {
    let length = billing_of(plan).and_then(|phase| phase.period?.length());
    (length, plan.offers.first().map(|offer| offer.currency))
}
