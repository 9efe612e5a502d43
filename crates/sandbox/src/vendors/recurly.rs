//! Recurly v3: a version in `Accept`, `next` links, and prices in major units.

pub(super) mod checkout;

use chrono::Utc;
use serde_json::{Value, json};

use super::Vendor;
use crate::account::Account;
use crate::coupon::RFC_3339;
use crate::plan::{major_number, slug};
use crate::wire::{Answer, Call, Reply};
use crate::{AddOn, Coupon, Plan, Regional, Unit};

const KEY: &str = "PRIVATE0a4f7d2c9b1e";

pub(super) const VENDOR: Vendor = Vendor {
    name: "recurly",
    title: "Recurly",
    credentials: &[("api_key", KEY)],
    settings: &[("checkout_base", "{base_url}")],
    currency: "USD",
    checkout_path: Some("/subscribe/"),
    id: |_, plan| slug(&plan.name, "-"),
    demo,
    answer,
    error,
    list: |plans, _| envelope(plans.iter().map(row).collect(), None),
};

fn demo() -> Vec<Plan> {
    let taster = Plan::pair("Taster", "One bag of a new single origin every month.", 1600, 16000)
        .map(|plan| plan.abroad(&[("DE", "EUR", 1500)]).offering(&[AddOn::new("Gift wrap", 300)]));
    let mut regular = Plan::pair("Regular", "Two bags a month, roasted the day they ship.", 2850, 28500)
        .map(|plan| plan.abroad(&[("DE", "EUR", 2700)]));
    regular[0].intro = Some((3, 1900));
    let roastery =
        Plan::pair("Roastery", "Four bags a month, rare lots, and a grinder to start.", 5400, 54000)
            .map(|plan| plan.abroad(&[("DE", "EUR", 5100)]).setup(3500));
    [taster, regular, roastery].concat()
}

fn failure(status: u16, kind: &str, message: &str) -> Reply {
    Reply::json(status, json!({ "error": { "type": kind, "message": message } }))
}

fn error(status: u16, message: &str) -> Reply {
    let kind = match status {
        401 => "invalid_api_key",
        403 => "invalid_permissions",
        404 => "not_found",
        429 => "rate_limited",
        ..500 => "bad_request",
        _ => "internal_server_error",
    };
    limits(failure(status, kind, message), if status == 429 { 0 } else { 1999 })
}

fn limits(reply: Reply, remaining: u32) -> Reply {
    let reply = reply.header("x-ratelimit-limit", 2000).header("x-ratelimit-remaining", remaining);
    reply.header("x-ratelimit-reset", Utc::now().timestamp() + 2)
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    if !call.is_basic(KEY, "") {
        return Err(error(401, "The API key is not valid."));
    }
    if call.header("accept").map(|kind| kind.trim_end_matches("+json"))
        != Some("application/vnd.recurly.v2021-02-25")
    {
        return Err(failure(406, "invalid_api_version", "Name an API version in the Accept header."));
    }
    let limit = call.number("limit", 20, 1..=200).ok_or_else(|| error(400, "limit is out of range"))?;
    let body = match (call.method.as_str(), call.path.as_str()) {
        ("GET", "/plans") => {
            let plans = account.select(|plan| call.admits("state", state(plan)));
            let offset =
                account.after(&plans, call.param("cursor")).ok_or_else(|| error(400, "cursor is invalid"))?;
            let page = account.page(plans, offset, limit)?;
            // The schema says that `next` is a path, and the guides show a whole URL: both occur here.
            let origin =
                Some(account.link_origin()).filter(|origin| offset > 0 || *origin != account.base_url);
            let next = origin.unwrap_or_default() + &call.link_with("cursor", page.last_id());
            envelope(page.rows(row), page.more.then_some(next))
        }
        ("GET", "/add_ons") => {
            let offered =
                account.plans.iter().flat_map(|plan| plan.add_ons.iter().map(move |it| add_on(plan, it)));
            envelope(offered.collect(), None)
        }
        ("GET", path) if path.starts_with("/coupons/") => {
            let names = |coupon: &&Coupon| {
                let name = &path["/coupons/".len()..];
                name == coupon_id(coupon)
                    || name.strip_prefix("code-").is_some_and(|code| code.eq_ignore_ascii_case(&coupon.code))
            };
            coupon(
                account.coupons.iter().find(names).ok_or_else(|| error(404, "Couldn't find Coupon."))?,
                account,
            )
        }
        _ => return Err(error(404, "No such resource.")),
    };
    Ok(limits(Reply::json(200, body), 1999))
}

fn envelope(data: Value, next: Option<String>) -> Value {
    json!({ "object": "list", "has_more": next.is_some(), "next": next, "data": data })
}

fn state(plan: &Plan) -> &'static str {
    if plan.active { "active" } else { "inactive" }
}

fn internal_id(plan: &Plan) -> String {
    format!("p{:x}{}", plan.product_number(), plan.unit as u8)
}

/// `cents` in proportion to the plan's price in another currency.
fn in_currency(plan: &Plan, regional: &Regional, cents: u64) -> u64 {
    (cents * regional.cents / plan.cents.max(1)).next_multiple_of(50)
}

/// `cents` in every currency of the plan.
fn amounts(plan: &Plan, cents: u64) -> Vec<Value> {
    let abroad = plan.regional.iter().map(|regional| (regional.currency, in_currency(plan, regional, cents)));
    let all = std::iter::once((plan.currency, cents)).chain(abroad);
    all.map(|(currency, cents)| json!({ "currency": currency, "unit_amount": major_number(cents) })).collect()
}

fn row(plan: &Plan) -> Value {
    let factor = match plan.unit {
        Unit::Week => 7,
        Unit::Year => 12,
        _ => 1,
    };
    let mut row = json!({
        "object": "plan",
        "id": internal_id(plan),
        "code": plan.id,
        "state": state(plan),
        "name": plan.name,
        "description": plan.description,
        "interval_unit": plan.unit_as(["days", "days", "months", "months", "months"]),
        "interval_length": plan.count * factor,
        "trial_unit": "days",
        "trial_length": plan.trial_days,
        "trial_requires_billing_info": true,
        "total_billing_cycles": 1,
        "auto_renew": plan.renews,
        "pricing_model": if plan.intro.is_some() { "ramp" } else { "fixed" },
        "setup_fees": amounts(plan, plan.setup_cents),
        "accounting_code": "PRIVATE-4000",
        "dunning_campaign_id": "PRIVATE-dunning",
        "tax_code": "PRIVATE-tax",
        "tax_exempt": false,
        "custom_fields": [{ "name": "margin", "value": "PRIVATE note" }],
        "hosted_pages": { "success_url": "https://shop.example/PRIVATE-thank-you", "display_quantity": plan.per_seat },
        "created_at": "2026-01-12T08:30:00Z",
        "deleted_at": (!plan.active).then_some("2026-02-01T00:00:00Z"),
    });
    if let Some((cycles, cents)) = plan.intro {
        row["ramp_intervals"] = json!([
            { "starting_billing_cycle": 1, "currencies": amounts(plan, cents) },
            { "starting_billing_cycle": cycles + 1, "currencies": amounts(plan, plan.cents) },
        ]);
    } else {
        let segment =
            json!({ "currency": plan.currency, "unit_amount": 1, "price_segment_id": "PRIVATE-segment" });
        row["currencies"] = std::iter::once(segment).chain(amounts(plan, plan.cents)).collect();
    }
    row
}

fn add_on(plan: &Plan, add_on: &AddOn) -> Value {
    json!({
        "object": "add_on",
        "id": format!("a{}{}", internal_id(plan), add_on.code()),
        "plan_id": internal_id(plan),
        "code": add_on.code(),
        "state": "active",
        "name": add_on.name,
        "accounting_code": "PRIVATE-4100",
        "add_on_type": "fixed",
        "optional": !add_on.required,
        "default_quantity": 1,
        "display_quantity": add_on.per_unit,
        "tier_type": "flat",
        "currencies": amounts(plan, plan.scaled(add_on.monthly_cents)),
    })
}

fn coupon_id(coupon: &Coupon) -> String {
    format!("c{:x}", coupon.number())
}

fn coupon(coupon: &Coupon, account: &Account) -> Value {
    let discount = match coupon.cents() {
        Some(cents) => json!({
            "type": "fixed",
            "currencies": [{ "currency": account.vendor.currency, "amount": major_number(cents) }],
        }),
        None => json!({ "type": "percent", "percent": coupon.percent() }),
    };
    let state = match (coupon.is_used_up(), coupon.has_expired()) {
        (true, _) => "maxed_out",
        (_, true) => "expired",
        _ => "redeemable",
    };
    let plans = account.plans.iter().filter(|plan| coupon.is_for(plan));
    let plans = plans
        .map(|plan| json!({ "object": "plan", "id": internal_id(plan), "code": plan.id, "name": plan.name }));
    json!({
        "object": "coupon",
        "id": coupon_id(coupon),
        "code": coupon.code.to_lowercase(),
        "name": "PRIVATE campaign",
        "state": state,
        "max_redemptions": coupon.limit,
        "duration": coupon.lasts_as(["single_use", "temporal", "forever"]),
        "temporal_amount": coupon.months(),
        "temporal_unit": coupon.months().map(|_| "month"),
        "applies_to_all_plans": coupon.products.is_empty(),
        "plans": (!coupon.products.is_empty()).then(|| plans.collect::<Value>()),
        "discount": discount,
        "coupon_type": "single_code",
        "redeem_by": coupon.expiry(RFC_3339),
    })
}
