//! Stripe: cursor pages, and fields that are missing unless expanded.

pub(super) mod checkout;
mod coupons;

use serde_json::{Value, json};

use super::Vendor;
use crate::account::{Account, Page};
use crate::plan::slug;
use crate::wire::{Answer, Call, Reply};
use crate::{Meter, Plan, Tier, Unit, Usage};

const KEY: &str = "rk_test_PRIVATE_4hT9xQ2m";

pub(super) const VENDOR: Vendor = Vendor {
    name: "stripe",
    title: "Stripe",
    credentials: &[("api_key", KEY)],
    settings: &[("payment_links", "true")],
    currency: "USD",
    checkout_path: Some("/buy/"),
    id: |_, plan| format!("price_{}", slug(&plan.name, "_")),
    demo,
    answer,
    error,
    list: |plans, _| envelope("/v1/prices", false, plans.iter().map(|plan| price(plan, &|_| true)).collect()),
};

fn demo() -> Vec<Plan> {
    let abroad =
        |euros, pounds, yen: u64| [("DE", "EUR", euros), ("GB", "GBP", pounds), ("JP", "JPY", yen * 100)];
    let starter = Plan::pair("Starter", "See how people use your product.", 1900, 19000).map(|plan| {
        plan.abroad(&abroad(1800, 1500, 2800)).with(&["Funnels and retention", "Unlimited dashboards"])
    });
    let team = Plan::pair("Team", "Find out why, and share what you learn.", 4900, 49000).map(|plan| {
        let features = ["Funnels and retention", "Unlimited dashboards", "Session replay", "Feature flags"];
        plan.abroad(&abroad(4500, 3900, 7400)).trial(14).with(&features)
    });
    let most = [&team[0].features[..], &["Experiments", "Single sign-on"]].concat();
    let business = Plan::pair("Business", "Experiment safely across every team.", 12900, 129_000)
        .map(|plan| plan.abroad(&abroad(11900, 9900, 19800)).trial(14).with(&most));
    let all = [&most[..], &["Warehouse sync", "Audit log"]].concat();
    let scale = Plan::pair("Scale", "Priced by the seat, for less as you grow.", 3900, 39000).map(|plan| {
        let bands = [(Some(10), 3900), (Some(50), 2900), (None, 1900)];
        plan.seats().tiered(&bands).abroad(&abroad(3600, 3100, 5900)).with(&all)
    });
    [starter, team, business, scale].concat()
}

fn error(status: u16, message: &str) -> Reply {
    let kind = if status < 500 { "invalid_request_error" } else { "api_error" };
    let log = "https://dashboard.stripe.example/PRIVATE/logs";
    Reply::json(status, json!({ "error": { "type": kind, "message": message, "request_log_url": log } }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    if call.bearer() != Some(KEY) && !call.is_basic(KEY, "") {
        let key: Vec<char> = call.bearer().unwrap_or("").chars().collect();
        let (head, tail) = (key.iter().take(8), key.iter().skip(key.len().saturating_sub(4)));
        let masked: String = head.copied().chain("****".chars()).chain(tail.copied()).collect();
        return Err(error(401, &format!("Invalid API Key provided: {masked}")));
    }
    let limit = call.number("limit", 10, 1..=100).ok_or_else(|| error(400, "Invalid limit"))?;
    let expanded = |path: &str| call.has("expand[]", &format!("data.{path}"));
    let unknown = || error(400, "No such object: starting_after");
    match (call.method.as_str(), call.path.as_str()) {
        ("GET", "/v1/prices") => {
            let plans = account.select(|plan| {
                call.admits("active", &plan.active.to_string())
                    && call.admits("type", kind(plan))
                    && call.admits("product", &product_id(plan))
            });
            let offset = account.after(&plans, call.param("starting_after")).ok_or_else(unknown)?;
            let page = account.page(plans, offset, limit)?;
            Reply::ok(envelope(&call.path, page.more, page.rows(|plan| price(plan, &expanded))))
        }
        ("GET", "/v1/payment_links") => {
            let plans = account.select(|plan| plan.active && plan.usage.is_none());
            let cursor = call.param("starting_after").map(|id| id.trim_start_matches("plink_"));
            let offset = account.after(&plans, cursor).ok_or_else(unknown)?;
            let page = Page::of(plans, offset, limit);
            let links = page.rows(|plan| link(plan, account, expanded("line_items")));
            Reply::ok(envelope(&call.path, page.more, links))
        }
        ("POST", "/v1/checkout/sessions") => account.once_per_key(call, "idempotency-key", checkout::create),
        ("GET", "/v1/billing/meters") => {
            let mut meters: Vec<_> =
                account.plans.iter().filter_map(|plan| Some(plan.usage.as_ref()?.meter)).collect();
            meters.sort_by_key(|meter| meter.key);
            meters.dedup();
            Reply::ok(envelope(&call.path, false, meters.into_iter().map(meter).collect()))
        }
        ("GET", "/v1/promotion_codes") => {
            Reply::ok(envelope(&call.path, false, coupons::promotion_codes(call, account)))
        }
        ("GET", path) if path.starts_with("/v1/coupons/") => coupons::one(call, account),
        _ => Err(error(404, "Unrecognized request URL")),
    }
}

fn envelope(url: &str, more: bool, data: Value) -> Value {
    json!({ "object": "list", "url": url, "has_more": more, "data": data })
}

fn kind(plan: &Plan) -> &'static str {
    if plan.unit == Unit::Once { "one_time" } else { "recurring" }
}

fn product_id(plan: &Plan) -> String {
    format!("prod_{}", slug(&plan.product, "_"))
}

fn minor(cents: u64, currency: &str) -> u64 {
    if currency == "JPY" { cents / 100 } else { cents }
}

/// The amounts in one currency. Its bands keep the proportion of `cents` to the plan's own price.
fn amounts(plan: &Plan, currency: &str, cents: u64, with_tiers: bool) -> Value {
    let amount = (!is_tiered(plan)).then(|| minor(cents, currency));
    let mut amounts = json!({
        "custom_unit_amount": null,
        "tax_behavior": "exclusive",
        "unit_amount": amount,
        "unit_amount_decimal": amount.map(|amount| amount.to_string()),
    });
    if with_tiers && !plan.tiers.is_empty() {
        let band = |tier: &Tier| {
            let amount = minor((tier.cents * cents / plan.cents.max(1)).next_multiple_of(100), currency);
            json!({
                "up_to": tier.up_to,
                "unit_amount": amount,
                "unit_amount_decimal": amount.to_string(),
                "flat_amount": null,
                "flat_amount_decimal": null,
            })
        };
        amounts["tiers"] = plan.tiers.iter().map(band).collect();
    }
    if let Some(usage) = plan.usage.as_ref().filter(|_| with_tiers) {
        amounts["tiers"] = usage_tiers(usage);
    }
    amounts
}

fn is_tiered(plan: &Plan) -> bool {
    !plan.tiers.is_empty() || plan.usage.is_some()
}

/// A fraction of a cent has no whole twin.
fn usage_tiers(usage: &Usage) -> Value {
    let band = |&(up_to, cents): &(Option<u64>, &str)| {
        json!({
            "up_to": up_to,
            "unit_amount": cents.parse::<u64>().ok(),
            "unit_amount_decimal": cents,
            "flat_amount": null,
            "flat_amount_decimal": null,
        })
    };
    usage.bands.iter().map(band).collect()
}

fn meter_id(meter: Meter) -> String {
    format!("mtr_PRIVATE_{}", meter.key)
}

fn meter(meter: Meter) -> Value {
    json!({
        "id": meter_id(meter),
        "object": "billing.meter",
        "display_name": meter.name,
        "event_name": meter.key,
        "default_aggregation": { "formula": "sum" },
        "customer_mapping": { "event_payload_key": "PRIVATE_customer", "type": "by_id" },
        "livemode": false,
        "status": "active",
    })
}

fn price(plan: &Plan, expanded: &dyn Fn(&str) -> bool) -> Value {
    let tiered = is_tiered(plan);
    let recurring = json!({
        "interval": plan.unit_as(["day", "week", "month", "year", ""]),
        "interval_count": plan.count,
        "meter": plan.usage.as_ref().map(|usage| meter_id(usage.meter)),
        "trial_period_days": (plan.trial_days > 0).then_some(plan.trial_days),
        "usage_type": if plan.usage.is_some() { "metered" } else { "licensed" },
    });
    let mut price = amounts(plan, plan.currency, plan.cents, expanded("tiers"));
    for (name, value) in [
        ("id", json!(plan.id)),
        ("object", json!("price")),
        ("active", json!(plan.active)),
        ("billing_scheme", json!(if tiered { "tiered" } else { "per_unit" })),
        ("created", json!(1_767_225_600)),
        ("currency", json!(plan.currency.to_lowercase())),
        ("livemode", json!(false)),
        ("lookup_key", Value::Null),
        ("metadata", json!({ "margin": "PRIVATE note" })),
        ("nickname", json!("PRIVATE nickname")),
        ("product", if expanded("product") { product(plan) } else { json!(product_id(plan)) }),
        ("recurring", if plan.unit == Unit::Once { Value::Null } else { recurring }),
        ("tiers_mode", json!(tiered.then_some("graduated"))),
        ("transform_quantity", Value::Null),
        ("type", json!(kind(plan))),
    ] {
        price[name] = value;
    }
    if expanded("currency_options") {
        let others = plan.regional.iter().map(|regional| (regional.currency, regional.cents));
        for (currency, cents) in others.chain([(plan.currency, plan.cents)]) {
            let code = currency.to_lowercase();
            let with_tiers = expanded(&format!("currency_options.{code}.tiers"));
            price["currency_options"][code] = amounts(plan, currency, cents, with_tiers);
        }
    }
    price
}

fn product(plan: &Plan) -> Value {
    json!({
        "id": product_id(plan),
        "object": "product",
        "active": true,
        "name": plan.product,
        "description": plan.description,
        "marketing_features": plan.features.iter().map(|name| json!({ "name": name })).collect::<Value>(),
        "metadata": { "owner": "PRIVATE note" },
        "statement_descriptor": "PRIVATE DESCRIPTOR",
        "tax_code": "txcd_PRIVATE",
        "unit_label": plan.per_seat.then_some(plan.unit_label),
    })
}

/// Sells the price with the metered prices of its product.
fn link(plan: &Plan, account: &Account, with_items: bool) -> Value {
    let mut link = json!({
        "id": format!("plink_{}", plan.id),
        "object": "payment_link",
        "active": true,
        "allow_promotion_codes": true,
        "restrictions": null,
        "metadata": { "campaign": "PRIVATE note" },
        "subscription_data": { "trial_period_days": (plan.trial_days > 0).then_some(plan.trial_days) },
        "url": format!("{}/buy/{}", account.base_url, plan.id),
    });
    if with_items {
        let metered =
            account.select(|other| other.active && other.usage.is_some() && other.product == plan.product);
        let items = [plan].into_iter().chain(&metered).map(|plan| {
            let quantity = plan.usage.is_none().then_some(1);
            let adjustable = plan.per_seat.then(|| json!({ "enabled": true, "minimum": 1, "maximum": 999 }));
            let price = price(plan, &|_| false);
            json!({ "object": "item", "quantity": quantity, "adjustable_quantity": adjustable, "price": price })
        });
        link["line_items"] = envelope("/v1/payment_links/line_items", false, items.collect());
    }
    link
}
