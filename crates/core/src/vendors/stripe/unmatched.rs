//! Keeps a fee from passing for the whole charge where a metered price that may go with it is damaged.

use std::collections::HashSet;

use super::id_of;
use super::superseded::Source;
use crate::json::Node;
use crate::read::Reader;
use crate::{Plan, Price, Status};

/// `skipped` are the prices that gave no plan of their own.
pub(super) fn doubt_fees(reader: &mut Reader, sources: &[Source<'_>], skipped: &[Node<'_>]) {
    let plans = reader.plans_mut();
    let mut has_usage = false;
    let mut damaged: Vec<_> =
        skipped.iter().copied().filter(|price| price.get("id").text().is_none()).collect();
    for &(index, price, _) in sources {
        let plan = &plans[index];
        let is_joined = plan.is_metered() && plan.status == Status::Active && plan.product_id.is_some();
        has_usage |= is_joined;
        if !is_joined && plan.status != Status::Inactive && (plan.is_metered() || is_unknown(plan)) {
            damaged.push(price);
        }
    }
    damaged.retain(|&price| may_be_metered(price));
    let products: HashSet<_> = damaged.iter().map(|price| id_of(price.get("product")).string()).collect();
    if products.is_empty() && !has_usage {
        return;
    }
    let mut doubted = None;
    for &(index, price, _) in sources {
        let plan = &mut plans[index];
        let is_doubted = match &plan.product_id {
            None => !is_legacy(price),
            product => products.contains(product) || products.contains(&None),
        };
        if is_doubted && !plan.is_metered() && !is_unknown(plan) && price.get("type").word() != "one_time" {
            plan.make_usage_unknown();
            doubted = Some(price);
        }
    }
    if let Some(price) = doubted {
        let message = "a fee is unknown: this price is unreadable or has no product, so the usage that goes with the fee cannot be told";
        reader.warn("unmatched-record", damaged.first().copied().unwrap_or(price), message);
    }
}

fn is_unknown(plan: &Plan) -> bool {
    plan.offers.first().and_then(|offer| offer.regular()).is_none_or(|phase| phase.price == Price::Unknown)
}

/// The oldest plans have no product, and no usage beside them.
fn is_legacy(price: Node<'_>) -> bool {
    price.has("interval")
}

fn may_be_metered(price: Node<'_>) -> bool {
    let recurring = price.get("recurring");
    let usage = recurring.get("usage_type");
    let is_licensed = usage.word() == "licensed"
        || recurring.is_object() && usage.is_absent() && recurring.get("meter").is_absent();
    let kind = price.get("type").word();
    !is_licensed && (kind == "recurring" || kind != "one_time" && recurring.exists())
}
