//! Chargebee: item prices joined with items, attached items and entitlements (catalog 2.0), or plans (1.0).

use super::add_ons::{self, MAX_ADD_ONS};
use super::detect::error_code;
use super::fields::{ANY_QUANTITY, Scale, both, is_among};
use super::join::{self, Index};
use super::products::{Labels, Products};
use super::{Adapter, Replies, english_unit, html};
use crate::json::Node;
use crate::model::TierMode;
use crate::read::{Reader, Stated, Topic};
use crate::{
    Amount, Currency, Error, Feature, FeatureValue, Offer, Period, Phase, Plan, Price, Status, Tier, Vendor,
    grouping,
};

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
    let wrappers = ["item_price", "item", "plan", "addon", "attached_item", "entitlement"];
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
        "entitlement" => Kind::Entitlement,
        _ if record.has("parent_item_id") => Kind::Attachment,
        _ if record.has("feature_id") => Kind::Entitlement,
        _ if record.has("item_id") || record.has("item_type") => Kind::ItemPrice,
        _ if record.has("charge_type") => Kind::AddOn,
        _ if record.has("type") && !record.has("currency_code") && !record.has("currency") => Kind::Item,
        _ => Kind::Plan,
    }
}

/// Chargebee's list of currencies without minor units may be incomplete, so others like them are unknown.
fn scale(currency: Currency) -> Scale {
    if is_among(currency, "JPY KRW XAF XOF") { Some(0) } else { (currency.usual_decimals() > 0).then_some(2) }
}

#[derive(Default)]
struct Joins<'a> {
    items: Index<'a>,
    /// By the plan's item.
    attachments: Index<'a>,
    /// Prices of add-ons and charges, by [`extra_key`].
    extras: Index<'a>,
    /// By the item, item price or plan.
    entitlements: Index<'a>,
}

fn extra_key(item_id: Node<'_>, currency: Option<Currency>, period: Option<Period>) -> String {
    let (item, length) = (item_id.text().unwrap_or_default(), period.and_then(Period::length).unwrap_or(0));
    [currency.as_ref().map_or("", Currency::as_str), " ", &length.to_string(), " ", &item].concat()
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let mut joins = Joins::default();
    let mut prices = Vec::with_capacity(replies.records.len());
    for &record in &replies.records {
        let (index, key) = match kind(record) {
            Kind::Item => (&mut joins.items, "id"),
            Kind::Attachment => (&mut joins.attachments, "parent_item_id"),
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
            let count = record.get("period").whole().and_then(|count| count.try_into().ok());
            let period = count
                .zip(english_unit(&record.get("period_unit").word()))
                .map(|(count, unit)| Period { count, unit });
            let key = extra_key(item_id, Currency::read(&record.get("currency_code").word()), period);
            joins.extras.add(Some(key.into()), record);
        }
        !is_extra
    });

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
    join::check_limit(&[&joins.items, &joins.attachments, &joins.extras, &joins.entitlements])?;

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
        plan.status = both(plan.status, status(reader, item));
    }
    for (key, on_sale, others) in
        [("item_type", "plan", &[][..]), ("channel", "web", &["app_store", "play_store"])]
    {
        if !record.get(key).is_absent() {
            plan.status = both(plan.status, reader.status_word(record.get(key), on_sale, others));
        }
    }

    let currency = reader.iso_currency(record.get("currency_code"));
    let scale = currency.and_then(scale);
    let price = match reader.flag_or(Topic::Price, item.get("is_percentage_pricing"), false) {
        Some(false) => price(reader, record, scale),
        _ => {
            reader.warn(
                "unknown-model",
                item.get("is_percentage_pricing"),
                "the price is unknown: it is a percentage",
            );
            Price::Unknown
        }
    };
    let price = match reader.flag_or(Topic::Price, item.get("metered"), false) {
        Some(true) => Price::Metered { price: price.into() },
        Some(false) => price,
        None => Price::Unknown,
    };
    plan.quantity = price.depends_on_quantity().then_some(ANY_QUANTITY);
    let period = reader.english_period(Topic::Period, record.get("period_unit"), record.get("period"));
    let regular = Phase::regular(period, reader.cycles(record.get("billing_cycles")), price);
    let trial = reader.free_trial(record.get("trial_period_unit"), record.get("trial_period"));
    let mut offer = Offer::new(currency, trial.into_iter().chain([regular]).collect());
    offer.setup_fee = match reader.optional_minor(Topic::SetupFee, record.get("setup_cost"), None, scale) {
        Stated::Absent => None,
        fee => Some(Price::flat(fee.value())).filter(|fee| !fee.is_free()),
    };
    attach(reader, joins, record, &mut plan, &mut offer);
    plan.offers = vec![offer];
    Some(plan)
}

fn status(reader: &mut Reader, record: Node<'_>) -> Status {
    let status = reader.status_word(record.get("status"), "active", &["archived", "deleted"]);
    both(status, reader.status_flag(record.get("deleted"), false))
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
                features.push(Feature { key, label, value, section: None });
            }
        }
    }
    features
}

/// `price_in_decimal` is in major units, and wins.
fn amount(reader: &mut Reader, holder: Node<'_>, scale: Scale) -> Option<Amount> {
    match reader.optional_amount(Topic::Price, holder.get("price_in_decimal"), 0) {
        Stated::Absent => reader.minor(Topic::Price, holder.get("price"), None, scale),
        amount => amount.value(),
    }
}

fn price(reader: &mut Reader, record: Node<'_>, scale: Scale) -> Price {
    let model = record.get("pricing_model").or(record.get("charge_model"));
    reader.cite(Topic::Price, model);
    let price = match &*model.word() {
        "flat_fee" => return Price::flat(amount(reader, record, scale)),
        "per_unit" => Price::per_unit(amount(reader, record, scale)),
        "tiered" => tiered(reader, record.get("tiers"), TierMode::Graduated, false, scale),
        "volume" => tiered(reader, record.get("tiers"), TierMode::Volume, false, scale),
        "stairstep" => tiered(reader, record.get("tiers"), TierMode::Volume, true, scale),
        _ => return reader.unknown_model(model),
    };
    let free = record.get("free_quantity_in_decimal").or(record.get("free_quantity"));
    match (reader.whole(Topic::Price, free), price) {
        (Stated::Absent | Stated::Value(0), price) => price,
        (Stated::Value(units), price @ Price::PerUnit { .. }) => {
            Price::IncludedUnits { units, price: price.into() }
        }
        (Stated::Unreadable, _) | (_, Price::Unknown) => Price::Unknown,
        _ => {
            let message =
                "the price is unknown: Chargebee does not document how free units combine with tiers";
            reader.warn("unknown-model", free, message);
            Price::Unknown
        }
    }
}

fn tiered(reader: &mut Reader, list: Node<'_>, mode: TierMode, is_stairstep: bool, scale: Scale) -> Price {
    let mut below = 0;
    let tiers = list.items().map(|tier| {
        let end = tier.get("ending_unit_in_decimal").or(tier.get("ending_unit"));
        let up_to = reader.tier_top(tier.get("starting_unit"), end, below)?;
        below = up_to.unwrap_or(u64::MAX);
        let (amount, kind) = (amount(reader, tier, scale)?, tier.get("pricing_type"));
        reader.cite(Topic::Price, kind);
        let (is_flat, package_size) = match &*kind.word() {
            "flat_fee" => (true, None),
            "package" if !is_stairstep => {
                (false, Some(reader.whole(Topic::Price, tier.get("package_size")).value()?))
            }
            word if word == "per_unit" || kind.is_absent() && tier.get("package_size").is_absent() => {
                (is_stairstep, None)
            }
            _ => return None,
        };
        Some(Tier {
            up_to,
            unit_amount: (!is_flat).then_some(amount),
            flat_amount: is_flat.then_some(amount),
            package_size,
        })
    });
    let tiers = tiers.collect();
    reader.tiered(list, mode, tiers)
}

/// Adds mandatory add-ons to the price, and charges made at the start to the setup fee.
fn attach(reader: &mut Reader, joins: &Joins<'_>, record: Node<'_>, plan: &mut Plan, offer: &mut Offer) {
    let attached =
        joins.attachments.all(record.get("item_id")).iter().map(|&entry| (entry, entry.get("item_id")));
    let in_plan = record.get("attached_addons").items().chain(record.get("event_based_addons").items());
    let mut seen = Vec::new();
    for (entry, item_id) in attached.chain(in_plan.map(|entry| (entry, entry.get("id")))) {
        let (kind, event) = (entry.get("type"), entry.get("charge_on_event").or(entry.get("on_event")));
        let is_charge = !event.is_absent();
        let is_due = match &*(if is_charge { event } else { kind }).word() {
            "recommended" | "optional" | "on_demand" | "contract_termination" => continue,
            "subscription_trial_start" if !offer.phases.iter().any(Phase::is_free_trial) => continue,
            "mandatory"
            | "subscription_creation"
            | "subscription_trial_start"
            | "subscription_activation"
            | "plan_activation" => true,
            _ => false,
        };
        if matches!(&*entry.get("status").word(), "archived" | "deleted") || seen.contains(&item_id.text()) {
            continue;
        }
        if seen.len() == MAX_ADD_ONS {
            return add_ons::require(reader, entry, plan, offer, None, None);
        }
        seen.push(item_id.text());
        if joins.items.first(item_id).is_some_and(|item| item.get("metered").flag() == Some(true)) {
            add_ons::note_usage(reader, entry);
            continue;
        }
        let period = offer.regular().and_then(|phase| phase.period).filter(|_| !is_charge);
        let prices = joins.extras.named(&extra_key(item_id, offer.currency, period));
        let amount = extra_amount(reader, entry, prices, offer.currency.and_then(scale)).filter(|_| is_due);
        if !is_charge {
            let cycles = reader.cycles(entry.get("billing_cycles"));
            add_ons::require(reader, entry, plan, offer, amount, cycles);
            continue;
        }
        reader.cite(Topic::SetupFee, entry);
        if amount.is_none() {
            let message =
                "the setup fee is unknown: this charge's time or price is; pass the charge's item prices too";
            reader.warn("missing-price", entry, message);
        }
        let earlier = offer.setup_fee.as_ref().map_or(Some(Amount::ZERO), |fee| fee.total(1));
        let fee = Price::flat(earlier.zip(amount).and_then(|(earlier, amount)| earlier.checked_add(amount)));
        offer.setup_fee = Some(fee).filter(|fee| !fee.is_free());
    }
}

/// What an attached item costs, where exactly one of its prices fits the plan.
fn extra_amount(reader: &mut Reader, entry: Node<'_>, prices: &[Node<'_>], scale: Scale) -> Option<Amount> {
    let first = *prices.first()?;
    if prices.iter().any(|other| other.get("id").text() != first.get("id").text()) {
        return None;
    }
    let quantity = entry.get("quantity_in_decimal").or(entry.get("quantity"));
    let quantity = reader.whole(Topic::Price, quantity).readable()?.unwrap_or(1);
    price(reader, first, scale).total(quantity)
}
