//! Polar: a product for each period, prices that add up, and checkout links that can change the terms.

mod checkout;

use serde_json::{Value, json};

use super::Vendor;
use crate::account::{Account, Page};
use crate::plan::{Meter, Usage, number_of};
use crate::wire::{Answer, Call, FAR, Reply};
use crate::{Plan, Unit};

const KEY: &str = "polar_oat_PRIVATE_4Tq9Lm2Xc";

pub(super) const VENDOR: Vendor = Vendor {
    name: "polar",
    title: "Polar",
    credentials: &[("api_key", KEY)],
    settings: &[],
    currency: "USD",
    checkout_path: Some("/v1/checkout-links/polar_cl_"),
    id: |number, _| uuid(1, number as u64),
    demo,
    answer,
    error,
    list: |plans, _| envelope(plans.iter().map(product).collect(), plans.len(), 100),
};

fn uuid(kind: u8, number: u64) -> String {
    format!("9b0c5e1{kind}-52d4-4c6f-8a31-{number:012}")
}

/// An email service. With tiers or usage, a plan's own amount is the fee beside them.
fn demo() -> Vec<Plan> {
    const EMAILS: Meter = Meter { key: "emails", name: "Emails" };
    let metered = |plan: Plan, included, rate| Plan {
        usage: Some(Usage { meter: EMAILS, bands: vec![(Some(included), "0"), (None, rate)] }),
        ..plan
    };
    [
        Plan::pair("Hobby", "For side projects.", 900, 9000).map(|plan| plan.trial(14).with(&["One domain"])),
        Plan::pair("Pro", "For a product in production.", 2900, 29000)
            .map(|plan| metered(plan.with(&["Ten domains", "Webhooks"]), 50_000, "0.09")),
        Plan::pair("Team", "For several senders.", 4900, 49000).map(|plan| {
            plan.seats().tiered(&[(Some(10), 800), (None, 600)]).with(&["Any number of domains", "Webhooks"])
        }),
    ]
    .concat()
    .into_iter()
    .map(|plan| if plan.product == "Hobby" { plan.abroad(&[("DE", "EUR", 850)]) } else { plan })
    .collect()
}

fn error(status: u16, message: &str) -> Reply {
    let name = match status {
        401 | 403 => "Unauthorized",
        404 => "ResourceNotFound",
        429 => "TooManyRequests",
        ..500 => "RequestValidationError",
        _ => "InternalServerError",
    };
    Reply::json(status, json!({ "error": name, "detail": message }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    let not_found = || Reply::json(404, json!({ "detail": "Not Found" }));
    if call.header("polar-version").is_some_and(|version| !["2026-04", "2026-10"].contains(&version)) {
        return Err(not_found());
    }
    if call.bearer() != Some(KEY) {
        return Err(Reply::json(
            401,
            json!({ "error": "invalid_token", "error_description": "The token is invalid." }),
        ));
    }
    match (call.method.as_str(), call.path.as_str()) {
        ("GET", "/v1/products/") => products(call, account),
        ("GET", "/v1/checkout-links/") => links(call, account),
        ("POST", "/v1/checkouts/") => checkout::create(call, account),
        ("GET", path) => {
            let plan = path.strip_prefix("/v1/products/").and_then(|id| account.plan_on_sale(id));
            Reply::ok(product(plan.ok_or_else(|| error(404, "Not found"))?))
        }
        _ => Err(not_found()),
    }
}

/// A limit past 100 is cut without an error.
fn paging(call: &Call) -> Result<(usize, usize), Reply> {
    let numbers =
        call.number("page", 1, 1..=FAR).zip(call.number("limit", 10, 1..=FAR).map(|size| size.min(100)));
    numbers
        .map(|(page, size)| ((page - 1) * size, size))
        .ok_or_else(|| error(422, "Input should be a valid integer"))
}

fn envelope(items: Value, total: usize, size: usize) -> Value {
    json!({ "items": items, "pagination": { "total_count": total, "max_page": total.div_ceil(size) } })
}

fn products(call: &Call, account: &mut Account) -> Answer {
    let (offset, size) = paging(call)?;
    let mut plans = account.select(|plan| {
        call.admits("is_archived", &(!plan.active).to_string())
            && (call.param("id").is_none() || call.has("id", &plan.id))
    });
    if !call.has("sorting", "created_at") {
        plans.reverse();
    }
    let page = account.page(plans, offset, size)?;
    Reply::ok(envelope(page.rows(product), page.total, size))
}

/// The oldest link is a partner's, with a discount. The other one covers every product on sale.
fn links(call: &Call, account: &Account) -> Answer {
    let (offset, size) = paging(call)?;
    let products = Page::of(account.select(|plan| plan.active), 0, FAR)
        .rows(|plan| json!({ "id": plan.id, "name": plan.name }));
    let link = |secret: &str, discount: Option<String>| {
        json!({
            "id": uuid(4, number_of(secret)),
            "payment_processor": "stripe",
            "client_secret": format!("polar_cl_{secret}"),
            "url": format!("{}/v1/checkout-links/polar_cl_{secret}/redirect", account.base_url),
            "label": "PRIVATE label",
            "success_url": "https://PRIVATE.example/",
            "metadata": { "campaign": "PRIVATE" },
            "trial_interval": null,
            "trial_interval_count": null,
            "discount_id": discount,
            "seats": null,
            "units": null,
            "products": products,
        })
    };
    let all = [link("PRIVATEpartner", Some(uuid(5, 1))), link("site", None)];
    Reply::ok(envelope(all.iter().skip(offset).take(size).cloned().collect(), all.len(), size))
}

fn product(plan: &Plan) -> Value {
    let is_recurring = plan.unit != Unit::Once;
    let benefit = |kind: &str, description: &str, visibility: &str, properties: Value| json!({ "type": kind, "description": description, "visibility": visibility, "properties": properties });
    let note = || json!({ "note": "PRIVATE note for buyers" });
    let mut benefits: Vec<_> =
        plan.features.iter().map(|text| benefit("custom", text, "public", note())).collect();
    benefits.push(benefit("feature_flag", "PRIVATE beta", "private", json!({})));
    if let Some((usage, Some(units))) = plan.usage.as_ref().map(|usage| (usage, usage.bands[0].0)) {
        let properties = json!({ "meter_id": meter_id(usage), "units": units, "rollover": false });
        benefits.push(benefit("meter_credit", "PRIVATE credits", "private", properties));
    }
    let currencies = [(plan.currency, plan.cents)]
        .into_iter()
        .chain(plan.regional.iter().map(|it| (it.currency, it.cents)));
    json!({
        "id": plan.id,
        "name": plan.product,
        "description": plan.description,
        "visibility": "public",
        "is_archived": !plan.active,
        "is_recurring": is_recurring,
        "recurring_interval": is_recurring.then(|| plan.unit_as(["day", "week", "month", "year", ""])),
        "recurring_interval_count": is_recurring.then_some(plan.count),
        "trial_interval": (plan.trial_days > 0).then_some("day"),
        "trial_interval_count": (plan.trial_days > 0).then_some(plan.trial_days),
        "meter_interval": plan.usage.as_ref().map(|_| "month"),
        "meter_interval_count": plan.usage.as_ref().map(|_| 1),
        "organization_id": "PRIVATE-organization",
        "metadata": { "margin": "PRIVATE" },
        "prices": currencies.flat_map(|(currency, cents)| prices(plan, currency, cents)).collect::<Value>(),
        "benefits": benefits,
        "medias": [{ "path": "product_media/PRIVATE.png" }],
        "attached_custom_fields": [],
    })
}

fn meter_id(usage: &Usage) -> String {
    uuid(3, number_of(usage.meter.key))
}

fn prices(plan: &Plan, currency: &str, cents: u64) -> Vec<Value> {
    let mut parts = vec![json!({ "amount_type": "fixed", "price_amount": cents })];
    if let Some(first) = plan.tiers.first() {
        let starts = [0].into_iter().chain(plan.tiers.iter().filter_map(|tier| tier.up_to));
        let tiers = plan.tiers.iter().zip(starts).map(|(tier, below)| {
            json!({ "min_seats": below + 1, "max_seats": tier.up_to, "price_per_seat": tier.cents })
        });
        let table = json!({
            "seat_tier_type": "graduated", "tiers": tiers.collect::<Value>(), "minimum_seats": 1, "maximum_seats": null,
        });
        parts
            .push(json!({ "amount_type": "seat_based", "price_per_seat": first.cents, "seat_tiers": table }));
    }
    if let Some(usage) = &plan.usage {
        parts.push(json!({
            "amount_type": "metered_unit",
            "unit_amount": usage.bands.last().map(|(_, rate)| rate),
            "cap_amount": null,
            "meter_id": meter_id(usage),
            "meter": { "id": meter_id(usage), "name": usage.meter.name, "unit": "custom", "custom_label": "email" },
        }));
    }
    for (index, part) in parts.iter_mut().enumerate() {
        part["id"] = json!(uuid(2, number_of(&format!("{}{currency}{index}", plan.id))));
        (part["source"], part["is_archived"]) = (json!("catalog"), json!(false));
        (part["price_currency"], part["tax_behavior"]) = (json!(currency.to_lowercase()), json!("exclusive"));
    }
    parts
}
