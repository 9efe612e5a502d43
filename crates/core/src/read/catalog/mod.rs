//! Reads plancompare's own format, which is trusted no more than a vendor's.

mod add_on;
mod coupon;
mod offer;
mod presentation;
mod spelling;
mod usage;

use super::{Reader, Topic, too_many_plans};
use crate::json::{JsonFile, Node};
use crate::limits::{MAX_PLANS, MAX_QUANTITY};
use crate::{
    Catalog, Date, Diagnostic, Error, Feature, FeatureValue, Order, Plan, PurchaseOption, Severity, Status,
    Unlisted, Vendor,
};

/// A fault that costs a plan: the field, and what is wrong with it.
type Fault<'a> = (Node<'a>, &'static str);

pub(crate) fn catalog_from_json(bytes: &[u8]) -> Result<Catalog, Error> {
    catalog_in(&JsonFile::parse_json(bytes)?)
}

pub(crate) fn catalog_in(file: &JsonFile<'_>) -> Result<Catalog, Error> {
    let mut reader = Reader::default();
    reader.note_encoding(file);
    for (document, _) in file.documents() {
        if !is_catalog(document) {
            return Err(document.error("not-a-catalog", "this JSON is not a plancompare catalog"));
        }
        read_catalog(&mut reader, document)?;
    }
    reader.note_duplicate_keys(file);
    Ok(reader.into_catalog()?.0)
}

/// Also true of a list of plans, or one plan, cut from a catalog.
pub(crate) fn is_catalog(document: Node<'_>) -> bool {
    let is_plan = |record: Node<'_>| record.get("offers").items().any(|offer| offer.has("phases"));
    document.has("schemaVersion")
        || is_plan(document)
        || document.items().chain(document.get("plans").items()).take(20).any(is_plan)
}

pub(crate) fn read_catalog(reader: &mut Reader, document: Node<'_>) -> Result<(), Error> {
    let version = document.get("schemaVersion");
    if version.exists() && version.whole() != Some(Catalog::SCHEMA_VERSION.into()) {
        let message =
            format!("this release reads catalogs of version 1, not {}; upgrade plancompare", version.shown());
        return Err(version.error("unsupported-version", message));
    }
    if document.has("offers") {
        read_plan(reader, document);
        return Ok(());
    }
    let plans = if document.is_array() { document } else { document.get("plans") };
    if !plans.is_array() {
        return Err(plans.error("invalid-catalog", "a catalog needs a list of plans"));
    }
    if plans.items().nth(MAX_PLANS).is_some() {
        return Err(too_many_plans().in_input(document.file.name));
    }
    let stale_since = document.get("staleSince").text().and_then(|day| Date::read(&day));
    reader.catalog.stale_since = [reader.catalog.stale_since, stale_since].into_iter().flatten().min();
    for record in document.get("diagnostics").items().take(4 * MAX_PLANS) {
        if let Some(diagnostic) = diagnostic(record) {
            reader.keep(diagnostic, record);
        }
    }
    plans.items().for_each(|record| read_plan(reader, record));
    for record in document.get("coupons").items() {
        let coupon = coupon::read(reader, record);
        reader.catalog.coupons.extend(coupon);
    }
    presentation::read_translations(document.get("translations"), &mut reader.catalog.translations);
    Ok(())
}

fn read_plan(reader: &mut Reader, record: Node<'_>) {
    let vendor = Vendor::from_word(&record.get("vendor").word());
    let Some(mut plan) = reader.begin(vendor.unwrap_or(Vendor::Custom), record, record.get("id")) else {
        return;
    };
    let doubts = spelling::check_plan(reader, record);
    if let Err((field, cause)) = fill_plan(reader, record, &mut plan) {
        return reader.skip(field, cause);
    }
    doubts.apply(&mut plan);
    // Some vendors call every price "per unit", so an unknown vendor's is no sign of selling by quantity.
    // A default bound says so, also to whoever reads this plan next, when its vendor is `custom`.
    if vendor.is_none() && !record.get("vendor").is_absent() {
        plan.max_quantity.get_or_insert(MAX_QUANTITY);
    }
    reader.finish(plan, record);
}

fn fill_plan<'a>(reader: &mut Reader, record: Node<'a>, plan: &mut Plan) -> Result<(), Fault<'a>> {
    if let Some(source) = record.get("source").string().filter(|_| reader.source.is_none()) {
        plan.source = source;
    }
    plan.group = record.get("group").string().unwrap_or_default();
    plan.name = record.get("name").string().unwrap_or_default();
    plan.description = record.get("description").string();
    let status = record.get("status");
    reader.cite(Topic::Status, status);
    if !status.is_absent() {
        plan.status = Status::from_word(&status.word()).unwrap_or_else(|| reader.status(status, None));
    }
    plan.available_from = reader.sale_date(record.get("availableFrom"), &mut plan.status);
    plan.available_until = reader.sale_date(record.get("availableUntil"), &mut plan.status);
    plan.checkout_url = reader.merchant_link(record.get("checkoutUrl"));
    plan.unit_label = record.get("unitLabel").string();
    let quantity = record.get("quantity");
    plan.quantity =
        quantity.is_object().then(|| reader.quantity_range(quantity.get("min"), quantity.get("max")));
    plan.max_quantity = reader.whole(Topic::Price, record.get("maxQuantity")).value();
    plan.features = features(reader, record.get("features"))?;
    let offers = record.get("offers");
    if !offers.is_array() {
        return Err((offers, "offers must be a list"));
    }
    plan.offers.reserve_exact(offers.items().count());
    for item in offers.items() {
        plan.offers.push(offer::read(reader, item)?);
    }
    let shown = record.get("presentation");
    plan.presentation = shown.is_object().then(|| Box::new(presentation::read(reader, shown)));
    plan.product_id = record.get("productId").string();
    let unlisted = record.get("unlisted");
    // A reason from a later release still keeps the plan out of tables.
    plan.unlisted =
        (!unlisted.is_absent()).then(|| Unlisted::from_word(&unlisted.word()).unwrap_or(Unlisted::Variant));
    plan.order = order(record.get("order"));
    plan.unranked = is_set(record.get("unranked"));
    plan.meters = usage::read_meters(record.get("meters"))?;
    plan.covers = usage::read_covers(record.get("covers"))?;
    plan.add_ons = add_on::read_all(reader, record.get("addOns"))?;
    let option = record.get("option");
    let (variant, label) = (option.get("variant").string(), option.get("label").string());
    plan.option = option.is_object().then(|| PurchaseOption { variant, label }.into());
    let promotion = record.get("promotion");
    if !promotion.is_absent() {
        plan.promotion = coupon::read(reader, promotion).map(Box::new);
    }
    Ok(())
}

fn order(node: Node<'_>) -> Option<Order> {
    let position = node.whole().and_then(|position| position.try_into().ok());
    position.map(Order::Position).or_else(|| (node.word() == "price").then_some(Order::Price))
}

fn is_set(node: Node<'_>) -> bool {
    node.flag() == Some(true)
}

fn strings(list: Node<'_>) -> Vec<String> {
    list.items().filter_map(Node::string).collect()
}

fn features<'a>(reader: &mut Reader, node: Node<'a>) -> Result<Vec<Feature>, Fault<'a>> {
    let mut features = Vec::new();
    for item in list(node, "features must be a list")?.items() {
        match feature(reader, item) {
            Some(feature) => features.push(feature),
            None => reader.warn("feature-skipped", item, "the feature is left out: it has no label"),
        }
    }
    Ok(features)
}

/// A list that may be absent.
fn list<'a>(node: Node<'a>, otherwise: &'static str) -> Result<Node<'a>, Fault<'a>> {
    if node.is_array() || node.is_absent() { Ok(node) } else { Err((node, otherwise)) }
}

fn feature(reader: &mut Reader, item: Node<'_>) -> Option<Feature> {
    let label = item.get("label").or(item.get("key")).string().or(item.string())?;
    let stated = item.get("value");
    let value = match stated.string() {
        Some(text) => FeatureValue::Text(text),
        None => FeatureValue::Flag(stated.flag().unwrap_or(!stated.exists())),
    };
    let mut feature = Feature::labelled(label, value);
    feature.key = item.get("key").string().unwrap_or(feature.key);
    feature.section = item.get("section").string();
    feature.description = item.get("description").string();
    let is_understood = stated.is_absent() || stated.text().is_some() || stated.flag().is_some();
    if !is_understood {
        let message =
            format!("the feature's value is unknown: {} is not true, false or text", stated.shown());
        reader.warn("unreadable-value", stated, message);
    }
    feature.unknown =
        !is_understood || is_set(item.get("unknown")) || spelling::is_feature_in_doubt(reader, item);
    Some(feature)
}

fn diagnostic(record: Node<'_>) -> Option<Diagnostic> {
    Some(Diagnostic {
        severity: Severity::from_word(&record.get("severity").word()).unwrap_or(Severity::Warning),
        code: record.get("code").string()?.into(),
        input: record.get("input").string(),
        path: record.get("path").string().unwrap_or_default(),
        plan_id: record.get("planId").string(),
        message: record.get("message").string().unwrap_or_default().into(),
    })
}
