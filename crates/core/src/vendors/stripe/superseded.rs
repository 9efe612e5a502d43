//! Finds the prices that a merchant has replaced and left active for existing subscribers.
//!
//! Stripe has two marks of a current price: it is its product's default, or it has a lookup key. An
//! older price with neither, for the same product, period, currency, model and tier, has been replaced.

use std::mem::{Discriminant, discriminant};

use foldhash::{HashMap, HashMapExt};

use super::id_of;
use crate::grouping::{billing_of, slug, stem_slug};
use crate::json::Node;
use crate::{Currency, Plan, Price, Status, Unlisted};

const OLD_WORDS: &[&str] = &["old", "legacy", "previous", "grandfathered", "deprecated"];
const NEW_WORDS: &[&str] = &["new", "current", "price", "plan"];

/// A plan's index, with its price and its product.
pub(super) type Source<'a> = (usize, Node<'a>, Node<'a>);

/// What a price shares with one that replaces it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Slot {
    product: String,
    length: Option<u64>,
    currency: Option<Currency>,
    model: Discriminant<Price>,
    meter: Option<String>,
    tier: String,
}

pub(super) fn mark(plans: &mut [Plan], sources: &[Source<'_>]) {
    if !sources.iter().any(|&(index, price, product)| is_current(&plans[index], price, product)) {
        return;
    }
    let mut per_product = HashMap::with_capacity(sources.len());
    for &(index, ..) in sources {
        *per_product.entry(outline(&plans[index])).or_insert(0) += 1;
    }
    let has_rival = |&&(index, ..): &&Source<'_>| {
        plans[index].status == Status::Active && per_product[&outline(&plans[index])] > 1
    };
    let (current, others): (Vec<&Source<'_>>, Vec<_>) = sources
        .iter()
        .filter(has_rival)
        .partition(|&&(index, price, product)| is_current(&plans[index], price, product));

    let mut newest = HashMap::new();
    for &(index, price, _) in current {
        let Some(slot) = slot(&plans[index], price) else { continue };
        let created = price.get("created").whole().unwrap_or(u64::MAX);
        // An old price with no nickname could be any tier's.
        for tier in [slot.tier.clone(), tier(&plans[index], price.get("lookup_key")), String::new()] {
            let latest = newest.entry(Slot { tier, ..slot.clone() }).or_insert(created);
            *latest = created.max(*latest);
        }
    }
    for &(index, price, _) in others {
        let replaced_at = slot(&plans[index], price).and_then(|slot| newest.get(&slot));
        if replaced_at.is_some_and(|&at| price.get("created").whole().unwrap_or(0) < at) {
            plans[index].unlisted = Some(Unlisted::Superseded);
        }
    }
}

/// A plan's product and period, which is enough to pass over most prices cheaply.
fn outline(plan: &Plan) -> (Option<&str>, Option<u64>) {
    (plan.product_id.as_deref(), plan.offers.first().and_then(|offer| offer.regular()?.period?.length()))
}

fn is_current(plan: &Plan, price: Node<'_>, product: Node<'_>) -> bool {
    let is_old = |key: &str| slug(key).split('-').any(|word| OLD_WORDS.contains(&word));
    id_of(product.get("default_price")).text().is_some_and(|id| id == plan.id)
        || price.get("lookup_key").text().is_some_and(|key| !is_old(&key))
}

/// `None` for a price that cannot be matched, such as a metered one that names no meter.
fn slot(plan: &Plan, price: Node<'_>) -> Option<Slot> {
    let offer = plan.offers.first()?;
    let meter = match offer.regular()?.price {
        Price::Metered { .. } => Some(price.get("recurring").get("meter").or(price.get("meter")).string()?),
        _ => None,
    };
    Some(Slot {
        product: plan.product_id.clone()?,
        length: outline(plan).1,
        currency: offer.currency,
        model: discriminant(&offer.regular()?.price),
        meter,
        tier: tier(plan, price.get("nickname").or(price.get("lookup_key"))),
    })
}

/// The words of a label that tell a tier: not the product's name, a period, a year or a version.
fn tier(plan: &Plan, label: Node<'_>) -> String {
    let (label, product) = (stem_slug(&label.text().unwrap_or_default(), billing_of(plan)), slug(&plan.name));
    let is_version = |word: &str| {
        let number = word
            .strip_prefix('v')
            .or_else(|| word.strip_prefix("20").filter(|_| word.len() == 4 && word != "2000"));
        number.is_some_and(|digits| digits.parse::<u8>().is_ok())
    };
    let tells = |word: &&str| !OLD_WORDS.contains(word) && !NEW_WORDS.contains(word) && !is_version(word);
    let label = label.strip_prefix(&product).unwrap_or(&label);
    label.split('-').filter(tells).collect()
}
