//! Paddle Billing: a `next` link on every page, the last one too, and a total that is wrong.

pub(super) mod checkout;

use serde_json::{Value, json};

use super::Vendor;
use crate::account::Account;
use crate::coupon::RFC_3339;
use crate::plan::{products, slug};
use crate::wire::{Answer, Call, FAR, Reply};
use crate::{Coupon, Lasts, Plan, Unit};

const KEY: &str = "pdl_sdbx_PRIVATE_7c3Vn8Lq";

pub(super) const VENDOR: Vendor = Vendor {
    name: "paddle",
    title: "Paddle",
    credentials: &[("api_key", KEY)],
    settings: &[("checkout_base", "{base_url}/checkout/hsc_demo")],
    currency: "USD",
    checkout_path: Some("/checkout/"),
    id: |_, plan| format!("pri_{}", slug(&plan.name, "_")),
    demo,
    answer,
    error,
    list: |plans, base_url| envelope(plans, true, 200, false, format!("{base_url}/prices")),
};

fn demo() -> Vec<Plan> {
    let abroad = |euros, pounds, rupees| [("DE", "EUR", euros), ("GB", "GBP", pounds), ("IN", "INR", rupees)];
    [
        Plan::pair("Sketch", "Draw, prototype and share, on your own.", 800, 8000)
            .map(|plan| plan.abroad(&abroad(750, 650, 39900)).trial(14)),
        Plan::pair("Studio", "Shared libraries and live editing for a team.", 1600, 16000)
            .map(|plan| plan.abroad(&abroad(1500, 1300, 79900)).trial(14).seats()),
        Plan::pair("Agency", "Client workspaces, approvals and your own branding.", 3200, 32000)
            .map(|plan| plan.abroad(&abroad(3000, 2600, 159_900)).seats()),
    ]
    .concat()
}

fn error(status: u16, message: &str) -> Reply {
    let (kind, code) = match status {
        401 | 403 => ("request_error", "invalid_token"),
        404 => ("request_error", "not_found"),
        429 => ("api_error", "too_many_requests"),
        ..500 => ("request_error", "invalid_field"),
        _ => ("api_error", "internal_error"),
    };
    let error = json!({ "type": kind, "code": code, "detail": message, "documentation_url": "https://paddle.example" });
    Reply::json(status, json!({ "error": error, "meta": { "request_id": "PRIVATE-request" } }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    if call.bearer() != Some(KEY) {
        return Err(error(403, "Invalid or revoked API key."));
    }
    match (call.method.as_str(), call.path.as_str()) {
        ("GET", "/prices") => prices(call, account),
        ("POST", "/transactions") => checkout::create(call, account),
        ("GET", "/discounts") => discounts(call, account),
        _ => Err(error(404, "URL not found.")),
    }
}

fn discounts(call: &Call, account: &Account) -> Answer {
    if call.param("id").is_some_and(|ids| ids.split(',').any(|id| !id.starts_with("dsc_"))) {
        return Err(error(400, "id is invalid."));
    }
    let wanted =
        |coupon: &&Coupon| call.lists("code", &coupon.code) && call.lists("id", &discount_id(coupon));
    let data: Value = account.coupons.iter().filter(wanted).map(|coupon| discount(coupon, account)).collect();
    let next = account.base_url.clone() + &call.link_with("after", "dsc_last");
    let pagination = json!({ "per_page": 50, "next": next, "has_more": false, "estimated_total": 1 });
    Reply::ok(json!({ "data": data, "meta": { "request_id": "PRIVATE-request", "pagination": pagination } }))
}

fn discount_id(coupon: &Coupon) -> String {
    format!("dsc_{:026}", coupon.number())
}

fn discount(coupon: &Coupon, account: &Account) -> Value {
    let restricted: Value =
        products(&account.select(|plan| coupon.is_for(plan))).iter().map(product_id).collect();
    json!({
        "id": discount_id(coupon),
        "status": "active",
        "description": "PRIVATE note on the discount",
        "enabled_for_checkout": true,
        "code": coupon.code,
        "type": if coupon.percent().is_some() { "percentage" } else { "flat" },
        "mode": "standard",
        "amount": coupon.cents().or(coupon.percent().map(u64::from)).map(|amount| amount.to_string()),
        "currency_code": coupon.cents().map(|_| account.vendor.currency),
        "recur": coupon.lasts != Lasts::Once,
        "maximum_recurring_intervals": coupon.months(),
        "usage_limit": coupon.limit,
        "restrict_to": (!coupon.products.is_empty()).then_some(restricted),
        "expires_at": coupon.expiry(RFC_3339),
        "times_used": coupon.redeemed,
        "custom_data": { "campaign": "PRIVATE note" },
    })
}

fn prices(call: &Call, account: &mut Account) -> Answer {
    let size =
        call.number("per_page", 50, 1..=FAR).ok_or_else(|| error(400, "per_page is invalid."))?.min(200);
    let listed = |name, value: &str| call.param(name).map(|list| list.split(',').any(|item| item == value));
    let plans = account.select(|plan| {
        listed("status", status(plan)).unwrap_or(plan.active)
            && listed("product_id", &product_id(plan)).unwrap_or(true)
            && call.admits("recurring", &(plan.unit != Unit::Once).to_string())
    });
    let offset = account.after(&plans, call.param("after")).ok_or_else(|| error(400, "after is invalid."))?;
    let page = account.page(plans, offset, size)?;
    let next = account.link_origin() + &call.link_with("after", page.last_id());
    Reply::ok(envelope(&page.plans, call.has("include", "product"), size, page.more, next))
}

fn envelope(plans: &[Plan], with_product: bool, size: usize, more: bool, next: String) -> Value {
    let pagination = json!({ "per_page": size, "next": next, "has_more": more, "estimated_total": 1 });
    let data: Value = plans.iter().map(|plan| price(plan, with_product)).collect();
    json!({ "data": data, "meta": { "request_id": "PRIVATE-request", "pagination": pagination } })
}

fn status(plan: &Plan) -> &'static str {
    if plan.active { "active" } else { "archived" }
}

fn product_id(plan: &Plan) -> String {
    format!("pro_{}", slug(&plan.product, "_"))
}

fn price(plan: &Plan, with_product: bool) -> Value {
    let money = |cents: u64, currency| json!({ "amount": cents.to_string(), "currency_code": currency });
    let overrides = plan.regional.iter().map(|regional| {
        json!({ "country_codes": [regional.country], "unit_price": money(regional.cents, regional.currency) })
    });
    let cycle =
        json!({ "interval": plan.unit_as(["day", "week", "month", "year", ""]), "frequency": plan.count });
    let trial = json!({
        "interval": "day",
        "frequency": plan.trial_days,
        "requires_payment_method": true,
        "unit_price": null,
        "unit_price_overrides": [],
    });
    let mut price = json!({
        "id": plan.id,
        "product_id": product_id(plan),
        "type": "standard",
        "description": "PRIVATE note on the price",
        "name": plan.label,
        "billing_cycle": (plan.unit != Unit::Once).then_some(cycle),
        "trial_period": (plan.trial_days > 0).then_some(trial),
        "tax_mode": "external",
        "unit_price": money(plan.cents, plan.currency),
        "unit_price_overrides": overrides.collect::<Value>(),
        "custom_data": { "margin": "PRIVATE note" },
        "import_meta": { "external_id": "PRIVATE-import", "imported_from": "paddle_classic" },
        "status": status(plan),
        "quantity": { "minimum": 1, "maximum": if plan.per_seat { 999 } else { 1 } },
        "created_at": "2026-01-12T08:30:00.3Z",
        "updated_at": "2026-01-12T08:30:00.3Z",
    });
    if with_product {
        price["product"] = json!({
            "id": product_id(plan),
            "name": plan.product,
            "type": "standard",
            "tax_category": "PRIVATE-saas",
            "description": plan.description,
            "image_url": "",
            "custom_data": { "owner": "PRIVATE note" },
            "status": "active",
        });
    }
    price
}
