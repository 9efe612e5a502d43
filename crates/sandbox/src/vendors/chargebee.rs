//! Chargebee: prices, items, attached charges and entitlements, each a list of its own.
//!
//! Under the prefix `/catalog-1` it is a site with the older catalog of plans.

pub(super) mod checkout;
mod extras;

use serde_json::{Value, json};

use super::Vendor;
use crate::account::Account;
use crate::plan::{products, slug};
use crate::wire::{Answer, Call, FAR, Reply};
use crate::{AddOn, Plan};

const KEY: &str = "test_PRIVATE_cb6Rk1Wz8";

pub(super) const VENDOR: Vendor = Vendor {
    name: "chargebee",
    title: "Chargebee",
    credentials: &[("api_key", KEY)],
    settings: &[],
    currency: "USD",
    checkout_path: Some("/hosted_pages/"),
    id: |_, plan| slug(&plan.name, "-"),
    demo,
    answer,
    error,
    list: |plans, _| json!({ "list": plans.iter().map(item_price).collect::<Value>() }),
};

fn demo() -> Vec<Plan> {
    let essential = ["Shared inboxes: 2", "History: 90 days", "Help centre"];
    let growth = ["Shared inboxes: 10", "History: 2 years", "Help centre", "Live chat", "Automations"];
    let enterprise = [
        "Shared inboxes: Unlimited",
        "History: Unlimited",
        "Help centre",
        "Live chat",
        "Automations",
        "Single sign-on",
        "Audit log",
    ];
    let add_ons = [
        AddOn { features: vec!["Single sign-on"], ..AddOn::new("Single sign-on", 4900) },
        AddOn { per_unit: true, ..AddOn::new("Phone number", 600) },
    ];
    let bands = [(Some(20), 7900), (Some(100), 6900), (None, 5900)];
    [
        Plan::pair("Essential", "Email support, organised.", 1500, 14400)
            .map(|plan| plan.seats().trial(14).with(&essential)),
        Plan::pair("Growth", "Every channel, with the routine work automated.", 3900, 37200)
            .map(|plan| plan.seats().trial(14).with(&growth).offering(&add_ons)),
        Plan::pair("Enterprise", "Security, control and guided onboarding.", 7900, 79000)
            .map(|plan| plan.seats().tiered(&bands).setup(50000).with(&enterprise).offering(&add_ons[1..])),
    ]
    .concat()
}

fn failure(status: u16, code: &str, message: &str) -> Reply {
    Reply::json(status, json!({ "message": message, "api_error_code": code, "http_status_code": status }))
}

fn error(status: u16, message: &str) -> Reply {
    let code = match status {
        401 => "api_authentication_failed",
        403 => "api_authorization_failed",
        404 => "resource_not_found",
        429 => "api_request_limit_exceeded",
        ..500 => "param_wrong_value",
        _ => "internal_error",
    };
    failure(status, code, message)
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    if !call.is_basic(KEY, "") {
        return Err(error(401, "Authentication failed: invalid API key."));
    }
    let limit = call.number("limit", 10, 1..=100).ok_or_else(|| error(400, "limit is out of range"))?;
    let offset = match call.param("offset") {
        Some(text) => read_offset(text).ok_or_else(|| error(400, "offset is invalid"))?,
        None => 0,
    };
    let envelope = |rows: Value, more: bool| match more {
        true => Reply::ok(
            json!({ "list": rows, "next_offset": format!(r#"["1767225600000","{}"]"#, offset + limit) }),
        ),
        false => Reply::ok(json!({ "list": rows })),
    };
    let side_list = |rows: Vec<Value>| {
        let more = offset + limit < rows.len();
        envelope(rows.into_iter().skip(offset).take(limit).collect(), more)
    };
    let plans = account
        .select(|plan| call.admits("status[is]", status(plan)) && call.admits("item_family_id[is]", "desk"));
    let (method, path) = call.route();
    let (old_site, path) = path.strip_prefix(&["catalog-1"]).map_or((false, &path[..]), |rest| (true, rest));
    if let ("POST", ["api", "v2", "hosted_pages", action]) = (method, path) {
        if *action != if old_site { "checkout_new" } else { "checkout_new_for_items" } {
            return Err(failure(
                400,
                "configuration_incompatible",
                "This site uses the other product catalog.",
            ));
        }
        return account.once_per_key(call, "chargebee-idempotency-key", checkout::create);
    }
    let ("GET", ["api", "v2", resource @ ..]) = (method, path) else {
        return Err(error(404, "No such resource"));
    };
    match (old_site, resource) {
        (false, ["item_prices"]) if call.has("item_type[is]", "plan") => {
            let page = account.page(plans, offset, limit)?;
            envelope(page.rows(item_price), page.more)
        }
        (false, ["item_prices"]) => {
            let charges =
                products(&plans).into_iter().filter(|plan| plan.setup_cents > 0).map(|p| setup_price(&p));
            let unfiltered = call.param("item_type[in]").is_none() && call.param("item_type[is]").is_none();
            let own = plans.iter().filter(|_| unfiltered).map(item_price);
            side_list(own.chain(charges).chain(extras::add_on_prices(&plans)).collect())
        }
        (false, ["differential_prices"]) => {
            side_list(products(&plans).iter().filter(|plan| plan.setup_cents > 0).map(differential).collect())
        }
        (false, ["items"]) => {
            side_list(products(&plans).iter().map(item).chain(extras::add_on_items(&plans)).collect())
        }
        (false, ["items", id, "attached_items"]) => {
            let plan =
                plans.iter().find(|plan| item_id(plan) == *id).ok_or_else(|| error(404, "No such item"))?;
            let charges =
                account.detail(&plan.id)?.filter(|plan| plan.setup_cents > 0).map(|it| attached(&it));
            side_list(charges.into_iter().chain(extras::attached_add_ons(plan)).collect())
        }
        (true, ["plans"]) => {
            let page = account.page(plans, offset, limit)?;
            envelope(page.rows(old_plan), page.more)
        }
        (false, ["entitlements"]) => {
            let products = products(&plans);
            let own = products.iter().flat_map(|plan| entitlements(&plan.features, item_id(plan), "plan"));
            let add_ons =
                extras::add_ons(&plans).flat_map(|it| entitlements(&it.features, it.code(), "addon"));
            side_list(own.chain(add_ons).collect())
        }
        (true, ["entitlements"]) => side_list(
            plans.iter().flat_map(|plan| entitlements(&plan.features, plan.id.clone(), "plan")).collect(),
        ),
        (_, ["coupons", id]) => {
            let coupon = account.coupons.iter().find(|coupon| coupon.code == *id);
            Reply::ok(extras::coupon(coupon.ok_or_else(|| error(404, "No such coupon"))?, &plans, old_site))
        }
        (true, ["addons"]) => side_list(Vec::new()),
        (_, ["plans" | "items" | "item_prices", ..]) => {
            Err(failure(400, "configuration_incompatible", "This site uses the other product catalog."))
        }
        _ => Err(error(404, "No such resource")),
    }
}

fn read_offset(text: &str) -> Option<usize> {
    let [_, offset]: [String; 2] = serde_json::from_str(text).ok()?;
    offset.parse().ok().filter(|offset| *offset <= FAR)
}

fn status(plan: &Plan) -> &'static str {
    if plan.active { "active" } else { "archived" }
}

fn item_id(plan: &Plan) -> String {
    slug(&plan.product, "-")
}

/// What a row holds in either catalog.
fn pricing(plan: &Plan, own: &[(&str, Value)]) -> Value {
    let mut row = json!({
        "id": plan.id,
        "status": status(plan),
        "currency_code": plan.currency,
        "period": plan.count,
        "period_unit": plan.unit_as(["day", "week", "month", "year", ""]),
        "free_quantity": 0,
        "invoice_notes": "PRIVATE note",
        "cf_margin": "PRIVATE custom field",
        "resource_version": 1_767_225_600_000_u64,
    });
    if plan.tiers.is_empty() {
        row["pricing_model"] = json!(if plan.per_seat { "per_unit" } else { "flat_fee" });
        row["price"] = json!(plan.cents);
    } else {
        let mut start = 1;
        let bands = plan.tiers.iter().map(|tier| {
            let mut band = json!({ "starting_unit": start, "price": tier.cents });
            if let Some(end) = tier.up_to {
                band["ending_unit"] = json!(end);
                start = end + 1;
            }
            band
        });
        row["tiers"] = bands.collect();
        row["pricing_model"] = json!("volume");
    }
    if plan.trial_days > 0 {
        row["trial_period"] = json!(plan.trial_days);
        row["trial_period_unit"] = json!("day");
    }
    for (name, value) in own {
        row[*name] = value.clone();
    }
    row
}

fn item_price(plan: &Plan) -> Value {
    let own = [
        ("object", json!("item_price")),
        ("name", json!("PRIVATE admin label")),
        ("external_name", json!(plan.name)),
        ("item_id", json!(item_id(plan))),
        ("item_family_id", json!("desk")),
        ("item_type", json!("plan")),
        ("is_taxable", json!(true)),
        ("metadata", json!({ "owner": "PRIVATE note" })),
        ("accounting_detail", json!({ "sku": "PRIVATE-sku", "accounting_code": "PRIVATE-4000" })),
        ("tax_detail", json!({ "tax_profile_id": "PRIVATE-profile" })),
    ];
    json!({ "item_price": pricing(plan, &own) })
}

fn old_plan(plan: &Plan) -> Value {
    let own = [
        ("object", json!("plan")),
        ("name", json!(plan.name)),
        ("description", json!(plan.description)),
        ("enabled_in_hosted_pages", json!(true)),
        ("taxable", json!(true)),
        ("meta_data", json!({ "owner": "PRIVATE note" })),
        ("redirect_url", json!("https://shop.example/PRIVATE-thank-you")),
    ];
    let mut row = pricing(plan, &own);
    if plan.setup_cents > 0 {
        row["setup_cost"] = json!(plan.setup_cents);
    }
    json!({ "plan": row })
}

fn item(plan: &Plan) -> Value {
    let mut item = json!({
        "id": item_id(plan),
        "object": "item",
        "type": "plan",
        "name": "PRIVATE admin label",
        "external_name": plan.product,
        "description": plan.description,
        "item_family_id": "desk",
        "status": status(plan),
        "enabled_for_checkout": true,
        "metered": false,
        "item_applicability": "restricted",
        "applicable_items": plan.add_ons.iter().map(|it| json!({ "id": it.code() })).collect::<Value>(),
        "metadata": { "owner": "PRIVATE note" },
        "redirect_url": "https://shop.example/PRIVATE-thank-you",
    });
    if plan.per_seat {
        item["unit"] = json!("agent");
    }
    json!({ "item": item })
}

fn attached(plan: &Plan) -> Value {
    json!({ "attached_item": {
        "id": format!("attached-{}", item_id(plan)),
        "object": "attached_item",
        "parent_item_id": item_id(plan),
        "item_id": format!("{}-onboarding", item_id(plan)),
        "type": "mandatory",
        "status": "active",
        "quantity": 1,
        "charge_on_event": "subscription_creation",
        "charge_once": true,
    } })
}

fn setup_price(plan: &Plan) -> Value {
    json!({ "item_price": {
        "id": format!("{}-onboarding-{}", item_id(plan), plan.currency),
        "object": "item_price",
        "name": "PRIVATE admin label",
        "external_name": "Onboarding",
        "item_id": format!("{}-onboarding", item_id(plan)),
        "item_type": "charge",
        "status": "active",
        "currency_code": plan.currency,
        "pricing_model": "flat_fee",
        "price": 2 * plan.setup_cents,
    } })
}

/// With the plan, the charge costs half of what it does alone.
fn differential(plan: &Plan) -> Value {
    json!({ "differential_price": {
        "id": format!("differential-{}", item_id(plan)),
        "object": "differential_price",
        "item_price_id": setup_price(plan)["item_price"]["id"],
        "parent_item_id": item_id(plan),
        "status": "active",
        "currency_code": plan.currency,
        "price": plan.setup_cents,
    } })
}

fn entitlements(features: &[&str], entity: String, kind: &'static str) -> impl Iterator<Item = Value> {
    features.iter().map(move |feature| {
        let (label, value) = feature.split_once(": ").unwrap_or((feature, "true"));
        json!({ "entitlement": {
            "id": format!("{entity}-{}", slug(label, "-")),
            "object": "entitlement",
            "entity_id": entity,
            "entity_type": kind,
            "feature_id": slug(label, "-"),
            "feature_name": label,
            "value": value,
            "name": if value == "true" { "Available" } else { value },
        } })
    })
}
