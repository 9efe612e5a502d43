//! Lemon Squeezy: JSON:API, with a plan spread over a store, a product, a variant and its price history.

pub(super) mod checkout;

use std::collections::HashMap;

use serde_json::{Value, json};

use super::Vendor;
use crate::account::Account;
use crate::checkout::escape;
use crate::plan::{products, slug};
use crate::wire::{Answer, Call, FAR, Reply};
use crate::{Coupon, PRIVATE_NUMBER, Plan, Unit};

const KEY: &str = "eyJ0PRIVATE.ls2Bq6Fm0Xr4";
const STORE: u64 = 7201;
const MEDIA_TYPE: &str = "application/vnd.api+json";

pub(super) const VENDOR: Vendor = Vendor {
    name: "lemonsqueezy",
    title: "Lemon Squeezy",
    credentials: &[("api_key", KEY)],
    settings: &[],
    currency: "USD",
    checkout_path: Some("/checkout/buy/"),
    id: |number, _| (410_000 + number).to_string(),
    demo,
    answer,
    error,
    list: |plans, base_url| {
        let data: Value = products(plans).iter().map(|plan| product(plan, base_url)).collect();
        let included = plans.iter().flat_map(|plan| [variant(plan), price(plan)]).chain([store(base_url)]);
        json!({ "jsonapi": { "version": "1.0" }, "data": data, "included": included.collect::<Value>() })
    },
};

fn demo() -> Vec<Plan> {
    [
        Plan::pair("Personal", "Twelve thousand icons for your own projects.", 600, 4800),
        Plan::pair("Professional", "Every style, source files and client work.", 1400, 9600)
            .map(|p| p.trial(7)),
        Plan::pair("Team", "Ten seats, shared collections and icons on request.", 4900, 42000)
            .map(|p| p.setup(2500)),
    ]
    .concat()
}

fn error(status: u16, message: &str) -> Reply {
    let error = json!({ "status": status.to_string(), "title": "Error", "detail": message });
    Reply::json(status, json!({ "jsonapi": { "version": "1.0" }, "errors": [error] }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    if call.bearer() != Some(KEY) {
        return Err(error(401, "Unauthenticated."));
    }
    if call.header("accept") != Some(MEDIA_TYPE) {
        return Err(error(406, "The requested media type is not supported."));
    }
    let size =
        call.number("page[size]", 10, 1..=100).ok_or_else(|| error(400, "The page size is invalid."))?;
    let number =
        call.number("page[number]", 1, 1..=FAR).ok_or_else(|| error(400, "The page number is invalid."))?;
    let base_url = account.base_url.clone();
    let origin = account.link_origin();
    let paged = |data: Value, total: usize| {
        let last = total.div_ceil(size).max(1);
        let mut body = json!({
            "meta": { "page": { "currentPage": number, "lastPage": last, "perPage": size, "total": total } },
            "links": { "first": origin.clone() + &call.link_with("page[number]", "1") },
            "data": data,
        });
        if number < last {
            body["links"]["next"] =
                json!(origin.clone() + &call.link_with("page[number]", &(number + 1).to_string()));
        }
        body
    };
    let missing = || error(404, "Not Found");
    let (method, path) = call.route();
    let (mut body, shown) = match (method, &path[..]) {
        ("GET", ["v1", "stores"]) => (paged(json!([store(&base_url)]), 1), Vec::new()),
        ("GET", ["v1", "stores", id]) if *id == STORE.to_string() => {
            (json!({ "data": store(&base_url) }), Vec::new())
        }
        ("GET", ["v1", "products"]) => {
            let plans = account.select(|_| call.admits("filter[store_id]", &STORE.to_string()));
            let page = account.page(products(&plans), (number - 1) * size, size)?;
            (paged(page.rows(|plan| product(plan, &base_url)), page.total), page.plans)
        }
        ("GET", ["v1", "products", id]) => {
            let plans = products(&account.select(|plan| plan.product_number().to_string() == *id));
            (json!({ "data": product(plans.first().ok_or_else(missing)?, &base_url) }), plans)
        }
        ("GET", ["v1", "prices"]) => {
            let plans = match call.param("filter[variant_id]") {
                Some(id) => account.detail(id)?.into_iter().collect(),
                None => account.plans.clone(),
            };
            let prices = plans.iter().flat_map(|plan| [price(plan), superseded_price(plan)]);
            (paged(prices.skip((number - 1) * size).take(size).collect(), 2 * plans.len()), Vec::new())
        }
        ("GET", ["v1", "discounts"]) => {
            let coupons = account.coupons.iter().skip((number - 1) * size).take(size);
            (paged(coupons.map(discount).collect(), account.coupons.len()), Vec::new())
        }
        ("GET", ["v1", "discounts", id]) => {
            let coupon = account.coupons.iter().find(|coupon| coupon.number().to_string() == *id);
            (discount_with_relations(coupon.ok_or_else(missing)?, account, call), Vec::new())
        }
        _ => return Err(missing()),
    };
    if call.has("include", "variants") && !shown.is_empty() {
        let mut variants: HashMap<&str, Vec<&Plan>> = HashMap::new();
        account.plans.iter().for_each(|plan| variants.entry(&plan.product).or_default().push(plan));
        let included = shown.iter().flat_map(|plan| variants.remove(plan.product.as_str())).flatten();
        body["included"] = included.map(variant).collect();
    }
    body["jsonapi"] = json!({ "version": "1.0" });
    let reply = Reply::json(200, body).header("content-type", MEDIA_TYPE);
    Ok(reply.header("x-ratelimit-limit", 300).header("x-ratelimit-remaining", 299))
}

fn resource(kind: &str, id: impl ToString, attributes: Value) -> Value {
    json!({ "type": kind, "id": id.to_string(), "attributes": attributes })
}

fn store(base_url: &str) -> Value {
    let attributes = json!({
        "name": "Glyphworks",
        "slug": "glyphworks",
        "url": base_url,
        "currency": "USD",
        "plan": "PRIVATE-plan",
        "total_sales": PRIVATE_NUMBER,
        "total_revenue": PRIVATE_NUMBER,
        "thirty_day_sales": PRIVATE_NUMBER,
        "thirty_day_revenue": PRIVATE_NUMBER,
    });
    resource("stores", STORE, attributes)
}

fn discount(coupon: &Coupon) -> Value {
    let attributes = json!({
        "store_id": STORE,
        "name": "PRIVATE campaign",
        "code": coupon.code,
        "amount": coupon.cents().or(coupon.percent().map(u64::from)),
        "amount_type": if coupon.percent().is_some() { "percent" } else { "fixed" },
        "is_limited_to_products": !coupon.products.is_empty(),
        "is_limited_redemptions": coupon.limit.is_some(),
        "max_redemptions": coupon.limit.unwrap_or(0),
        "starts_at": null,
        "expires_at": coupon.expiry("%Y-%m-%dT%H:%M:%S.000000Z"),
        "duration": coupon.lasts_as(["once", "repeating", "forever"]),
        "duration_in_months": coupon.months().unwrap_or(1),
        "status": "published",
    });
    resource("discounts", coupon.number(), attributes)
}

/// Its variants and its redemptions are named only where they are included.
fn discount_with_relations(coupon: &Coupon, account: &Account, call: &Call) -> Value {
    let variants = account.plans.iter().filter(|plan| coupon.products.contains(&plan.product)).map(variant);
    let redemptions = (1..=coupon.redeemed)
        .map(|id| resource("discount-redemptions", id, json!({ "order_id": PRIVATE_NUMBER })));
    let (mut data, mut included) = (discount(coupon), Vec::new());
    for (kind, rows) in
        [("variants", variants.collect::<Vec<_>>()), ("discount-redemptions", redemptions.collect())]
    {
        if call.param("include").is_some() && call.lists("include", kind) {
            data["relationships"][kind]["data"] =
                rows.iter().map(|row| json!({ "type": kind, "id": row["id"] })).collect();
            included.extend(rows);
        }
    }
    json!({ "data": data, "included": included })
}

fn variant_slug(plan: &Plan) -> String {
    format!("5b1f0c3e-8a2d-4c6f-9e70-{:0>12}", plan.id)
}

fn product(plan: &Plan, base_url: &str) -> Value {
    let attributes = json!({
        "store_id": STORE,
        "name": plan.product,
        "slug": slug(&plan.product, "-"),
        "description": format!("<p>{}</p>", escape(&plan.description)),
        "status": "published",
        "price": plan.cents,
        "price_formatted": format!("${}.{:02}", plan.cents / 100, plan.cents % 100),
        "buy_now_url": format!("{base_url}/checkout/buy/{}", variant_slug(plan)),
        "test_mode": true,
    });
    resource("products", plan.product_number(), attributes)
}

fn interval(plan: &Plan) -> &'static str {
    // A one-time price still says "year".
    plan.unit_as(["day", "week", "month", "year", "year"])
}

fn variant(plan: &Plan) -> Value {
    let attributes = json!({
        "product_id": plan.product_number(),
        "name": plan.unit_as(["Daily", "Weekly", "Monthly", "Yearly", "Default"]),
        "slug": variant_slug(plan),
        "description": null,
        "price": plan.cents,
        "is_subscription": plan.unit != Unit::Once,
        "interval": interval(plan),
        "interval_count": plan.count,
        "has_free_trial": plan.trial_days > 0,
        "trial_interval": "day",
        "trial_interval_count": if plan.trial_days > 0 { plan.trial_days } else { 30 },
        "pay_what_you_want": false,
        "sort": plan.unit as u8,
        "status": if plan.active { "published" } else { "draft" },
        "test_mode": true,
    });
    resource("variants", &plan.id, attributes)
}

fn price(plan: &Plan) -> Value {
    let trial = plan.trial_days > 0;
    let attributes = json!({
        "variant_id": plan.id.parse::<u64>().ok(),
        "category": if plan.unit == Unit::Once { "one_time" } else { "subscription" },
        "scheme": "standard",
        "usage_aggregation": null,
        "unit_price": plan.cents,
        "unit_price_decimal": null,
        "setup_fee_enabled": plan.setup_cents > 0,
        "setup_fee": (plan.setup_cents > 0).then_some(plan.setup_cents),
        "package_size": 1,
        "tiers": null,
        "renewal_interval_unit": interval(plan),
        "renewal_interval_quantity": plan.count,
        "trial_interval_unit": trial.then_some("day"),
        "trial_interval_quantity": trial.then_some(plan.trial_days),
        "tax_code": "PRIVATE-eservice",
        "created_at": "2026-01-12T08:30:00.000000Z",
        "updated_at": "2026-01-12T08:30:00.000000Z",
    });
    resource("prices", format!("2{}", plan.id), attributes)
}

/// Created earlier than the current price, and updated later.
fn superseded_price(plan: &Plan) -> Value {
    let mut old = price(&Plan { cents: PRIVATE_NUMBER, unit: Unit::Once, ..plan.clone() });
    old["id"] = json!(format!("1{}", plan.id));
    old["attributes"]["created_at"] = json!("2025-11-02T10:00:00.000000Z");
    old["attributes"]["updated_at"] = json!("2026-02-01T10:00:00.000000Z");
    old
}
