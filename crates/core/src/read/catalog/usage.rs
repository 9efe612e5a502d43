use std::collections::BTreeMap;

use super::offer::{period, price};
use super::{Fault, list};
use crate::json::Node;
use crate::limits::MAX_METERS;
use crate::read::{Reader, Topic};
use crate::{Meter, Price, UsageCharge};

const TOO_MANY_METERS: &str = "it is past the limit of 50 meters";

/// `None`, with a diagnostic, where any usage is unreadable: the fee alone would pass for the whole.
pub(super) fn read_price(reader: &mut Reader, topic: Topic, record: Node<'_>) -> Option<Price> {
    let charges = record.get("usage");
    if charges.items().nth(MAX_METERS).is_some() {
        reader.warn("limit-exceeded", charges, format!("the price is unknown: {TOO_MANY_METERS}"));
        return None;
    }
    let usage: Option<Vec<_>> = charges.items().map(|item| charge(reader, topic, item)).collect();
    let Some(usage) = usage.filter(|usage| !usage.is_empty()) else {
        let message = "the price is unknown: usage must be a list of charges, each with a meter and any cap as an amount";
        reader.warn("unreadable-value", charges, message);
        return None;
    };
    let mut whole = price(reader, topic, record.get("base"));
    usage.into_iter().for_each(|charge| whole.add_usage(charge));
    Some(whole)
}

fn charge(reader: &mut Reader, topic: Topic, record: Node<'_>) -> Option<UsageCharge> {
    let mut charge =
        UsageCharge::new(record.get("meter").string()?, price(reader, topic, record.get("price")));
    charge.price_id = record.get("priceId").string();
    let own_period = record.get("period");
    charge.period = (!own_period.is_absent()).then(|| period(reader, Topic::Period, own_period));
    charge.cap = reader.optional_amount(topic, record.get("cap"), 0).readable()?;
    Some(charge)
}

pub(super) fn read_meters(node: Node<'_>) -> Result<Vec<Meter>, Fault<'_>> {
    if node.items().nth(MAX_METERS).is_some() {
        return Err((node, TOO_MANY_METERS));
    }
    list(node, "meters must be a list")?.items().map(meter).collect()
}

fn meter(record: Node<'_>) -> Result<Meter, Fault<'_>> {
    let mut meter = Meter::new(record.get("id").string().ok_or((record, "a meter needs an id"))?);
    meter.label = record.get("label").string();
    meter.unit = record.get("unit").string();
    meter.steps = record.get("steps").items().filter_map(Node::whole).collect();
    meter.default = record.get("default").whole();
    Ok(meter)
}

pub(super) fn read_covers(node: Node<'_>) -> Result<BTreeMap<String, u64>, Fault<'_>> {
    if !node.is_absent() && !node.is_object() {
        return Err((node, "covers must be an object of meters and whole numbers"));
    }
    if node.fields().nth(MAX_METERS).is_some() {
        return Err((node, TOO_MANY_METERS));
    }
    let mut covers = BTreeMap::new();
    for (meter, units) in node.fields() {
        covers.insert(meter.into(), units.whole().ok_or((units, "covers takes whole numbers"))?);
    }
    Ok(covers)
}
