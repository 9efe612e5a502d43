//! Sorts the records of Chargebee's many lists into plans' prices and what is joined to them.

use super::extras;
use crate::Currency;
use crate::json::Node;
use crate::read::Reader;
use crate::read::reply::index::Index;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    ItemPrice,
    Item,
    Attachment,
    /// What an add-on or a charge costs with one plan.
    Differential,
    Entitlement,
    Coupon,
    /// Catalog 1.0.
    Plan,
    /// Catalog 1.0.
    AddOn,
}

pub(super) fn kind(record: Node<'_>) -> Kind {
    match &*record.get("object").word() {
        "item_price" => Kind::ItemPrice,
        "item" => Kind::Item,
        "plan" => Kind::Plan,
        "addon" => Kind::AddOn,
        "attached_item" => Kind::Attachment,
        "differential_price" => Kind::Differential,
        "entitlement" => Kind::Entitlement,
        _ if record.has("discount_type") => Kind::Coupon,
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
pub(super) struct Joins<'a> {
    pub(super) items: Index<'a>,
    /// By the plan's item.
    pub(super) attachments: Index<'a>,
    /// Prices of add-ons and charges, by [`extras::key`].
    pub(super) extras: Index<'a>,
    /// The items that are add-ons, by their family; catalog 1.0 has none.
    pub(super) add_ons: Index<'a>,
    /// By the plan's item.
    pub(super) differentials: Index<'a>,
    /// By the item, item price or plan.
    pub(super) entitlements: Index<'a>,
}

pub(super) struct Records<'a> {
    pub(super) joins: Joins<'a>,
    /// Those of plans.
    pub(super) prices: Vec<(Kind, Node<'a>)>,
    pub(super) coupons: Vec<Node<'a>>,
    /// The ids of the active prices of add-ons and charges.
    pub(super) add_on_prices: Vec<String>,
}

impl<'a> Records<'a> {
    pub(super) fn sort(reader: &mut Reader, records: &[Node<'a>]) -> Self {
        let mut joins = Joins::default();
        let (mut prices, mut coupons) = (Vec::with_capacity(records.len()), Vec::new());
        for &record in records {
            let kind = kind(record);
            if kind == Kind::AddOn || kind == Kind::Item && record.get("type").word() == "addon" {
                joins.add_ons.add(Some(record.get("item_family_id").text().unwrap_or_default()), record);
            }
            let (index, key) = match kind {
                Kind::Item => (&mut joins.items, "id"),
                Kind::Attachment => (&mut joins.attachments, "parent_item_id"),
                Kind::Differential => (&mut joins.differentials, "parent_item_id"),
                Kind::Entitlement => (&mut joins.entitlements, "entity_id"),
                Kind::Coupon => {
                    coupons.push(record);
                    continue;
                }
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
        let mut add_on_prices = Vec::new();
        prices.retain(|&(kind, record)| {
            let item_id = || record.get(if kind == Kind::AddOn { "id" } else { "item_id" });
            let item_type = Some(record.get("item_type")).filter(|stated| !stated.is_absent());
            let item_type = item_type.or_else(|| Some(joins.items.first(item_id())?.get("type")));
            let is_extra = kind == Kind::AddOn
                || item_type.is_some_and(|stated| matches!(&*stated.word(), "addon" | "charge"));
            if is_extra && record.get("status").word() == "active" {
                let currency = Currency::read(&record.get("currency_code").word());
                joins.extras.add(Some(extras::key(item_id(), currency).into()), record);
                add_on_prices.extend(record.get("id").string());
            }
            !is_extra
        });
        Self { joins, prices, coupons, add_on_prices }
    }
}
