//! Chargebee: item prices joined with items, attached items and entitlements (catalog 2.0), or plans (1.0).

mod attached;
mod prices;

use crate::json::Node;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::{ANY_QUANTITY, combined_status};
use crate::read::reply::index::{self, Index};
use crate::read::reply::products::{Labels, Products};
use crate::read::reply::{Adapter, Replies, html};
use crate::read::{Reader, Topic};
use crate::{Error, Feature, FeatureValue, Offer, Phase, Plan, Price, Status, Vendor, grouping};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Chargebee,
    error,
    unwrap,
    recognizes,
    could_be_plan: |record| record.has("id") && (record.has("price") || record.has("period")),
    refusal: |_| None,
    read,
};

/// Far more than a comparison can show.
const MAX_FEATURES: usize = 1_000;

fn error(document: Node<'_>) -> Option<String> {
    let code = document.get("api_error_code").or(document.get("error_code"));
    let has_failed = code.exists() || document.get("http_status_code").whole() >= Some(400);
    has_failed.then(|| error_code(&[code.or(document.get("http_status_code"))], document.get("message")))
}

fn unwrap(node: Node<'_>) -> Option<Node<'_>> {
    if node.has("id") {
        return None;
    }
    let wrappers =
        ["item_price", "item", "plan", "addon", "attached_item", "differential_price", "entitlement"];
    let wrapped = wrappers.into_iter().map(|key| node.get(key)).find(|inside| inside.is_object());
    wrapped.or_else(|| Some(node.get("list")).filter(|list| list.is_array()))
}

fn recognizes(record: Node<'_>) -> bool {
    matches!(&*record.get("object").word(), "item_price" | "attached_item" | "entitlement")
        || record.has("id")
            && ["period_unit", "charge_model", "item_type", "item_applicability", "enabled_for_checkout"]
                .into_iter()
                .any(|key| record.has(key))
        || record.has("resource_version")
            && matches!(&*record.get("object").word(), "plan" | "item" | "addon")
        || record.has("parent_item_id")
        || record.has("feature_id") && record.has("entity_id")
        || kind(record) == Kind::Item
            && record.has("status")
            && matches!(&*record.get("type").word(), "plan" | "addon" | "charge")
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    ItemPrice,
    Item,
    Attachment,
    /// What an add-on or a charge costs with one plan.
    Differential,
    Entitlement,
    /// Catalog 1.0.
    Plan,
    /// Catalog 1.0.
    AddOn,
}

fn kind(record: Node<'_>) -> Kind {
    match &*record.get("object").word() {
        "item_price" => Kind::ItemPrice,
        "item" => Kind::Item,
        "plan" => Kind::Plan,
        "addon" => Kind::AddOn,
        "attached_item" => Kind::Attachment,
        "differential_price" => Kind::Differential,
        "entitlement" => Kind::Entitlement,
        _ if record.has("item_price_id") => Kind::Differential,
        _ if record.has("parent_item_id") => Kind::Attachment,
        _ if record.has("feature_id") => Kind::Entitlement,
        _ if record.has("item_id") || record.has("item_type") => Kind::ItemPrice,
        _ if record.has("charge_type") => Kind::AddOn,
        _ if record.has("type") && !record.has("currency_code") && !record.has("currency") => Kind::Item,
        _ => Kind::Plan,
    }
}

#[derive(Default)]
struct Joins<'a> {
    items: Index<'a>,
    /// By the plan's item.
    attachments: Index<'a>,
    /// Prices of add-ons and charges, by [`attached::key_of`].
    extras: Index<'a>,
    /// By the plan's item.
    differentials: Index<'a>,
    /// By the item, item price or plan.
    entitlements: Index<'a>,
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let mut joins = Joins::default();
    let mut prices = Vec::with_capacity(replies.records.len());
    for &record in &replies.records {
        let (index, key) = match kind(record) {
            Kind::Item => (&mut joins.items, "id"),
            Kind::Attachment => (&mut joins.attachments, "parent_item_id"),
            Kind::Differential => (&mut joins.differentials, "parent_item_id"),
            Kind::Entitlement => (&mut joins.entitlements, "entity_id"),
            kind => {
                prices.push((kind, record));
                continue;
            }
        };
        if record.get(key).text().is_none() {
            reader.unreadable(record.get(key), "an id, so the record is left out");
        }
        index.add(record.get(key).text(), record);
    }
    prices.retain(|&(kind, record)| {
        let item_id = record.get(if kind == Kind::AddOn { "id" } else { "item_id" });
        let item_type = Some(record.get("item_type")).filter(|stated| !stated.is_absent());
        let item_type = item_type.or_else(|| Some(joins.items.first(item_id)?.get("type")));
        let is_extra = kind == Kind::AddOn
            || item_type.is_some_and(|stated| matches!(&*stated.word(), "addon" | "charge"));
        if is_extra && record.get("status").word() == "active" {
            joins.extras.add(Some(attached::key_of(item_id, record).into()), record);
        }
        !is_extra
    });

    if joins.attachments.is_empty() && prices.iter().any(|(kind, _)| *kind == Kind::ItemPrice) {
        let advice = "a setup charge or mandatory add-on would raise a price; pass the replies of /items/{id}/attached_items too";
        replies.note_unseen(reader, advice);
    }

    let mut groups = Products::new(reader);
    for &(_, record) in prices.iter().filter(|(kind, _)| *kind == Kind::ItemPrice) {
        let item_id = record.get("item_id");
        let item = joins.items.first(item_id).unwrap_or(item_id);
        let Some(mut plan) = plan(reader, &joins, record, item) else { continue };
        if !item.is_object() {
            let message = "without the price's item, usage billing is unseen; pass the reply of /items too";
            reader.warn("missing-detail", item_id, message);
        }
        plan.group = item_id.string().unwrap_or_else(|| plan.id.clone());
        if let Some(variant) = record.get("price_variant_id").text() {
            plan.group.extend(["-", &grouping::slug(&variant)]);
        }
        groups.finish(reader, plan, record, item_id, None);
    }
    groups.separate(reader, Labels::Private);
    for &(_, record) in prices.iter().filter(|(kind, _)| *kind == Kind::Plan) {
        if let Some(plan) = plan(reader, &joins, record, record.get("item_id")) {
            reader.finish(plan, record);
        }
    }
    index::check_limit(&[
        &joins.items,
        &joins.attachments,
        &joins.extras,
        &joins.differentials,
        &joins.entitlements,
    ])?;

    let has_more = |page: Node<'a>| {
        page.has("list").then(|| (!page.get("next_offset").is_absent(), page.get("next_offset")))
    };
    // The prices of add-ons and charges are asked for as a list of their own.
    let list_of = |record: Node<'_>| {
        2 * kind(record) as u8 + u8::from(matches!(&*record.get("item_type").word(), "addon" | "charge"))
    };
    replies.check_cursor(reader, &has_more, &list_of);
    replies.require_plans(reader, "there is no plan's price among these Chargebee records; pass the reply of /item_prices (or /plans in catalog 1.0) too")
}

/// `item` is not an object where it was not passed, as in catalog 1.0.
fn plan(reader: &mut Reader, joins: &Joins<'_>, record: Node<'_>, item: Node<'_>) -> Option<Plan> {
    let mut plan = reader.begin(Vendor::Chargebee, record, record.get("id"))?;
    // A `name` is the merchant's own label wherever there is one for shoppers.
    let names = [
        (item, "external_name"),
        (record, "external_name"),
        (record, "invoice_name"),
        (item, "name"),
        (record, "name"),
    ];
    plan.name = names.into_iter().find_map(|(holder, key)| holder.get(key).string()).unwrap_or_default();
    plan.description = html::description(record.get("description").or(item.get("description")));
    plan.unit_label = item.get("unit").string();
    plan.features = features(joins, record);
    plan.status = status(reader, record);
    if item.is_object() {
        plan.status = combined_status(plan.status, status(reader, item));
    }
    for (key, on_sale, others) in
        [("item_type", "plan", &[][..]), ("channel", "web", &["app_store", "play_store"])]
    {
        if !record.get(key).is_absent() {
            plan.status = combined_status(plan.status, reader.status_word(record.get(key), on_sale, others));
        }
    }

    let currency = reader.iso_currency(record.get("currency_code"));
    let (scale, percentage) = (currency.and_then(prices::scale), item.get("is_percentage_pricing"));
    let price = match reader.flag_or(Topic::Price, percentage, false) {
        Some(false) => prices::read(reader, record, record, scale),
        Some(true) => {
            reader.warn("unknown-model", percentage, "the price is unknown: it is a percentage");
            Price::Unknown
        }
        None => Price::Unknown,
    };
    let price = match reader.flag_or(Topic::Price, item.get("metered"), false) {
        Some(true) => Price::Metered { price: price.into() },
        // The item that lacks its id may be this price's.
        Some(false) if item.is_object() || joins.items.stray.is_none() => price,
        _ => Price::Unknown,
    };
    plan.quantity = price.depends_on_quantity().then_some(ANY_QUANTITY);
    let period = reader.english_period(Topic::Period, record.get("period_unit"), record.get("period"));
    let regular = Phase::regular(period, reader.cycles(record.get("billing_cycles")), price);
    let trial = reader.free_trial(record.get("trial_period_unit"), record.get("trial_period"));
    let mut offer = Offer::new(currency, trial.into_iter().chain([regular]).collect());
    offer.setup_fee =
        reader.optional_minor(Topic::SetupFee, record.get("setup_cost"), None, scale).into_fee();
    attached::add(reader, joins, record, &mut plan, &mut offer);
    plan.offers = vec![offer];
    Some(plan)
}

fn status(reader: &mut Reader, record: Node<'_>) -> Status {
    let status = reader.status_word(record.get("status"), "active", &["archived", "deleted"]);
    combined_status(status, reader.status_flag(record.get("deleted"), false))
}

/// An item price's own entitlement replaces its item's.
fn features(joins: &Joins<'_>, record: Node<'_>) -> Vec<Feature> {
    let mut features: Vec<Feature> = Vec::new();
    let granted =
        [record.get("item_id"), record.get("id")].into_iter().flat_map(|id| joins.entitlements.all(id));
    for entitlement in granted.take(MAX_FEATURES) {
        let (Some(key), value) = (entitlement.get("feature_id").string(), entitlement.get("value")) else {
            continue;
        };
        let is_switch = value.whole().is_none();
        let text = || entitlement.get("name").or(value).string().map(FeatureValue::Text);
        let Some(value) = value.flag().filter(|_| is_switch).map(FeatureValue::Flag).or_else(text) else {
            continue;
        };
        match features.iter_mut().find(|feature| feature.key == key) {
            Some(inherited) => inherited.value = value,
            None => {
                let label = entitlement.get("feature_name").string().unwrap_or_else(|| key.clone());
                features.push(Feature { key, ..Feature::labelled(label, value) });
            }
        }
    }
    features
}
