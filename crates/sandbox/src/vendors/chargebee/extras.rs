//! Chargebee's optional add-ons and coupons.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::item_id;
use crate::{AddOn, Coupon, Plan};

/// Each add-on once, however many plans offer it.
pub(super) fn add_ons(plans: &[Plan]) -> impl Iterator<Item = &AddOn> {
    let mut seen = HashSet::new();
    plans.iter().flat_map(|plan| &plan.add_ons).filter(move |add_on| seen.insert(add_on.name))
}

pub(super) fn add_on_items(plans: &[Plan]) -> impl Iterator<Item = Value> {
    add_ons(plans).map(|add_on| {
        json!({ "item": {
            "id": add_on.code(),
            "object": "item",
            "type": "addon",
            "name": "PRIVATE admin label",
            "external_name": add_on.name,
            "item_family_id": "desk",
            "status": "active",
            "enabled_for_checkout": true,
            "metered": false,
        } })
    })
}

pub(super) fn add_on_prices(plans: &[Plan]) -> impl Iterator<Item = Value> {
    add_ons(plans).flat_map(|add_on| {
        [("month", 1), ("year", 10)].map(|(unit, months)| {
            json!({ "item_price": {
                "id": format!("{}-{unit}ly", add_on.code()),
                "object": "item_price",
                "name": "PRIVATE admin label",
                "item_id": add_on.code(),
                "item_type": "addon",
                "status": "active",
                "currency_code": "USD",
                "period": 1,
                "period_unit": unit,
                "pricing_model": if add_on.per_unit { "per_unit" } else { "flat_fee" },
                "price": add_on.monthly_cents * months,
            } })
        })
    })
}

pub(super) fn attached_add_ons(plan: &Plan) -> impl Iterator<Item = Value> {
    plan.add_ons.iter().map(|add_on| {
        json!({ "attached_item": {
            "id": format!("attached-{}-{}", item_id(plan), add_on.code()),
            "object": "attached_item",
            "parent_item_id": item_id(plan),
            "item_id": add_on.code(),
            "type": if add_on.required { "mandatory" } else { "recommended" },
            "status": "active",
        } })
    })
}

/// Each catalog has its own way to name the plans that a coupon is for.
pub(super) fn coupon(coupon: &Coupon, plans: &[Plan], old_site: bool) -> Value {
    let mut row = json!({
        "id": coupon.code,
        "object": "coupon",
        "name": "PRIVATE campaign",
        "discount_type": if coupon.percent().is_some() { "percentage" } else { "fixed_amount" },
        "discount_percentage": coupon.percent(),
        "discount_amount": coupon.cents(),
        "currency_code": coupon.cents().map(|_| "USD"),
        "duration_type": coupon.lasts_as(["one_time", "limited_period", "forever"]),
        "period": coupon.months(),
        "period_unit": coupon.months().map(|_| "month"),
        "valid_till": coupon.expires,
        "max_redemptions": coupon.limit,
        "redemptions": coupon.redeemed,
        "status": if coupon.is_used_up() || coupon.has_expired() { "expired" } else { "active" },
        "apply_on": "each_specified_item",
    });
    let ids: Value = plans.iter().filter(|plan| coupon.is_for(plan)).map(|plan| plan.id.clone()).collect();
    let constraint = if coupon.products.is_empty() { "all" } else { "specific" };
    if old_site {
        (row["plan_constraint"], row["addon_constraint"]) = (json!(constraint), json!("none"));
        row["plan_ids"] = if coupon.products.is_empty() { Value::Null } else { ids };
    } else {
        row["item_constraints"] = json!([
            { "item_type": "plan", "constraint": constraint },
            { "item_type": "addon", "constraint": "none" },
            { "item_type": "charge", "constraint": "none" },
        ]);
        if !coupon.products.is_empty() {
            row["item_constraints"][0]["item_price_ids"] = ids;
        }
    }
    // Chargebee leaves out what is not set.
    if let Value::Object(fields) = &mut row {
        fields.retain(|_, value| !value.is_null());
    }
    json!({ "coupon": row })
}
