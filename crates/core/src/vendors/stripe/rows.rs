//! Stripe's prices as other tools keep them: rows synced to Firestore or Supabase, the dashboard's CSV
//! export, and webhook events.

use crate::json::Node;
use crate::read::reply::data_envelope;

/// A synced price has no `object`, and may have the fields of `recurring` as its own.
pub(super) fn is_synced_price(record: Node<'_>) -> bool {
    record.has("id") && record.has("unit_amount") && record.has("interval") && record.has("type")
}

/// A synced product, perhaps with its prices inside.
pub(super) fn is_synced_product(record: Node<'_>) -> bool {
    let is_named_so = record.get("id").word().starts_with("prod_") && record.has("active");
    record.has("name") && is_named_so || record.get("prices").items().next().is_some_and(is_synced_price)
}

/// A row of the dashboard's export, whose amount is in major units.
pub(super) fn is_exported(record: Node<'_>) -> bool {
    record.has("price_id") && record.has("amount") && record.has("product_id") && !record.has("id")
}

/// What is in a list or an event. An event about a deleted object holds it as it was on sale.
pub(super) fn unwrap(node: Node<'_>) -> Option<Node<'_>> {
    let object = node.get("data").get("object");
    if object.is_object() && node.get("object").word() == "event" {
        return (!node.get("type").word().ends_with(".deleted")).then_some(object);
    }
    data_envelope(node)
}

pub(super) fn refusal(record: Node<'_>) -> Option<&'static str> {
    if record.get("fixtures").items().any(|step| step.has("path") && step.has("method")) {
        return Some(
            "a fixtures file for the Stripe CLI, which holds requests; pass the reply of /v1/prices",
        );
    }
    let is_other = record.has("livemode") && record.has("object");
    is_other.then_some("a Stripe object that is not a price; pass the reply of /v1/prices")
}
