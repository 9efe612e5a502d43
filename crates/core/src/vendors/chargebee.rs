//! Chargebee: item prices joined with items, attached items and entitlements (catalog 2.0), or plans (1.0).

mod add_ons;
mod attached;
mod coupons;
mod entitlements;
mod extras;
mod prices;
mod records;

use foldhash::{HashSet, HashSetExt};

use self::attached::Due;
use self::records::{Joins, Kind, Records, kind};
use crate::json::Node;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::{ANY_QUANTITY, combined_status};
use crate::read::reply::index;
use crate::read::reply::products::{Labels, Products};
use crate::read::reply::{self, Adapter, Replies, html, optional, rounding};
use crate::read::{Reader, Topic};
use crate::{Error, Offer, Phase, Plan, Price, Status, Unlisted, Vendor, grouping};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Chargebee,
    error,
    unwrap,
    recognizes,
    could_be_plan: |record| record.has("id") && (record.has("price") || record.has("period")),
    refusal: |_| None,
    read,
};

fn error(document: Node<'_>) -> Option<String> {
    let code = document.get("api_error_code").or(document.get("error_code"));
    let has_failed = code.exists() || document.get("http_status_code").whole() >= Some(400);
    has_failed.then(|| error_code(&[code.or(document.get("http_status_code"))], document.get("message")))
}

fn unwrap(node: Node<'_>) -> Option<Node<'_>> {
    if node.has("id") {
        // A webhook's event.
        return Some(node.get("content")).filter(|content| content.is_object() && node.has("event_type"));
    }
    let wrappers = [
        "item_price",
        "item",
        "plan",
        "addon",
        "attached_item",
        "differential_price",
        "entitlement",
        "coupon",
    ];
    let wrapped = wrappers.into_iter().map(|key| node.get(key)).find(|inside| inside.is_object());
    wrapped.or_else(|| Some(node.get("list")).filter(|list| list.is_array()))
}

fn recognizes(record: Node<'_>) -> bool {
    matches!(&*record.get("object").word(), "item_price" | "attached_item" | "entitlement")
        || record.has("id")
            && ["period_unit", "charge_model", "item_type", "item_applicability", "duration_type"]
                .into_iter()
                .any(|key| record.has(key))
        || record.has("resource_version")
            && matches!(&*record.get("object").word(), "plan" | "item" | "addon")
        || record.has("parent_item_id")
        || record.has("feature_id") && record.has("entity_id")
        || kind(record) == Kind::Item
            && (record.has("status") || record.has("enabled_for_checkout"))
            && matches!(&*record.get("type").word(), "plan" | "addon" | "charge")
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let Records { joins, prices, coupons, add_on_prices } = Records::sort(reader, &replies.records);
    note_unseen_lists(replies, reader, &joins, &prices);

    let mut ids = coupons::Prices { add_ons: add_on_prices, ..Default::default() };
    let mut count = optional::Count::default();
    let mut note = |plan: &Plan, holds_add_on: bool| {
        if holds_add_on {
            ids.with_add_on.insert(plan.id.clone());
        } else if !coupons.is_empty() {
            ids.plain.push(plan.id.clone());
        }
        count.add(plan)
    };
    let mut groups = Products::new(reader);
    for &(_, record) in prices.iter().filter(|(kind, _)| *kind == Kind::ItemPrice) {
        let item_id = record.get("item_id");
        let item = joins.items.first(item_id).unwrap_or(item_id);
        let Some((mut plan, holds_add_on)) = plan(reader, &joins, record, item) else { continue };
        note(&plan, holds_add_on)?;
        if !item.is_object() {
            let message = "without the price's item, usage billing is unseen; pass the reply of /items too";
            reader.warn("missing-detail", item_id, message);
        }
        plan.group = item_id.string().unwrap_or_else(|| plan.id.clone());
        if let Some(variant) = record.get("price_variant_id").text() {
            plan.group.extend(["-", &grouping::slug(&variant)]);
            plan.unlisted = Some(Unlisted::Variant);
        }
        groups.finish(reader, plan, record, item_id, None);
    }
    groups.separate(reader, Labels::Private);
    for &(_, record) in prices.iter().filter(|(kind, _)| *kind == Kind::Plan) {
        if let Some((plan, holds_add_on)) = plan(reader, &joins, record, record.get("item_id")) {
            note(&plan, holds_add_on)?;
            reader.finish(plan, record);
        }
    }
    index::check_limit(&[
        &joins.items,
        &joins.attachments,
        &joins.extras,
        &joins.add_ons,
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
    replies.require_plans(reader, "there is no plan's price among these Chargebee records; pass the reply of /item_prices (or /plans in catalog 1.0) too")?;
    reply::coupons::read_all(reader, Vendor::Chargebee, coupons, &|reader, record| {
        coupons::read(reader, &ids, record)
    })
}

/// Each item has its own list of attachments, and what is attached may have a differential price.
fn note_unseen_lists(
    replies: &Replies<'_>,
    reader: &mut Reader,
    joins: &Joins<'_>,
    prices: &[(Kind, Node<'_>)],
) {
    let (mut items, mut lists, mut is_billed_with_any) = (HashSet::with_capacity(prices.len()), 0, false);
    for &(kind, record) in prices {
        let item_id = record.get("item_id");
        if kind == Kind::ItemPrice && record.get("status").word() == "active" && items.insert(item_id.text())
        {
            lists += usize::from(!joins.attachments.has(item_id));
            is_billed_with_any |=
                attached::entries(joins, record).any(|(entry, _)| attached::due(entry) != Due::Never);
        }
    }
    let advice = "a setup charge or mandatory add-on would raise a price; pass the reply of /items/{id}/attached_items for every plan's item too";
    replies.note_unseen(reader, lists, advice);
    if is_billed_with_any && joins.differentials.is_empty() {
        let advice = "what is attached to a plan may cost something else with it; pass the reply of /differential_prices too";
        replies.note_unseen(reader, lists + 1, advice);
    }
}

/// A `name` is the merchant's own label wherever there is one for shoppers.
fn name(price: Node<'_>, item: Node<'_>) -> Option<String> {
    let names = [
        (item, "external_name"),
        (price, "external_name"),
        (price, "invoice_name"),
        (item, "name"),
        (price, "name"),
    ];
    names.into_iter().find_map(|(holder, key)| holder.get(key).string())
}

/// The plan, and whether its price holds an add-on. `item` is not an object where it was not passed, as
/// in catalog 1.0.
fn plan<'a>(
    reader: &mut Reader,
    joins: &Joins<'a>,
    record: Node<'a>,
    item: Node<'a>,
) -> Option<(Plan, bool)> {
    let mut plan = reader.begin(Vendor::Chargebee, record, record.get("id"))?;
    plan.name = name(record, item).unwrap_or_default();
    plan.description = html::description(record.get("description").or(item.get("description")));
    plan.unit_label = item.get("unit").string();
    if !joins.entitlements.is_empty() {
        plan.features = entitlements::of(joins, record.get("item_id"), Some(record));
    }
    plan.status = status(reader, record);
    if item.is_object() {
        plan.status = combined_status(plan.status, status(reader, item));
    }
    for (key, on_sale, others) in
        [("item_type", "plan", &[][..]), ("channel", "web", &["app_store", "play_store"])]
    {
        let stated = record.get(key);
        if !stated.is_absent() {
            plan.status = combined_status(plan.status, reader.status_word(stated, on_sale, others));
        }
    }

    let currency = reader.iso_currency(record.get("currency_code"));
    let (scale, percentage) = (currency.and_then(prices::scale), item.get("is_percentage_pricing"));
    let price = match reader.flag_or(Topic::Price, percentage, false) {
        Some(false) => prices::read(reader, record, record, scale),
        Some(true) => prices::percentage(reader, percentage),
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
    let ends_with_trial = trial.is_some() && record.get("trial_end_action").word() == "cancel_subscription";
    let mut offer =
        Offer { ends_with_trial, ..Offer::new(currency, trial.into_iter().chain([regular]).collect()) };
    offer.setup_fee =
        reader.optional_minor(Topic::SetupFee, record.get("setup_cost"), None, scale).into_fee();
    let holds_add_on = attached::add(reader, joins, record, &mut plan, &mut offer);
    add_ons::add(reader, joins, (record, item), &mut plan, &offer);
    plan.offers = vec![offer];
    rounding::note(&mut plan, prices::scale);
    Some((plan, holds_add_on))
}

fn status(reader: &mut Reader, record: Node<'_>) -> Status {
    let status = reader.status_word(record.get("status"), "active", &["archived", "deleted"]);
    combined_status(status, reader.status_flag(record.get("deleted"), false))
}
