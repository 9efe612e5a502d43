//! PayPal: an OAuth token, pages of twenty, and no prices unless they are asked for.

mod checkout;

use serde_json::{Value, json};

use super::Vendor;
use crate::Plan;
use crate::account::Account;
use crate::plan::major;
use crate::wire::{Answer, Call, FAR, Reply};

const CLIENT_ID: &str = "AZPRIVATEq4Xw7Nc1Tb5";
const SECRET: &str = "EKPRIVATEm8Dy3Hs6Ju0";

pub(super) const VENDOR: Vendor = Vendor {
    name: "paypal",
    title: "PayPal",
    credentials: &[("client_id", CLIENT_ID), ("secret", SECRET)],
    settings: &[("checkout_base", "{base_url}")],
    currency: "USD",
    checkout_path: Some("/webapps/billing/plans/subscribe"),
    id: |number, _| format!("P-5DEMO{number:020}"),
    demo,
    answer,
    error,
    list: |plans, _| json!({ "plans": plans.iter().map(full).collect::<Value>(), "links": [] }),
};

fn demo() -> Vec<Plan> {
    let mut digital = Plan::pair("Digital", "Every article, on the web and in the app.", 1200, 9900);
    digital[0].intro = Some((3, 100));
    let weekend = Plan::pair("Weekend", "Digital, and the Saturday paper at your door.", 2200, 21900);
    let all = Plan::pair("All Access", "The paper six days a week, puzzles and the archive.", 3900, 38900);
    [digital, weekend.map(|plan| plan.trial(14)), all.map(|plan| plan.setup(1000))].concat()
}

fn error(status: u16, message: &str) -> Reply {
    let name = match status {
        401 => return Reply::json(401, json!({ "error": "invalid_token", "error_description": message })),
        403 => "NOT_AUTHORIZED",
        404 => "RESOURCE_NOT_FOUND",
        429 => "RATE_LIMIT_REACHED",
        ..500 => "INVALID_REQUEST",
        _ => "INTERNAL_SERVER_ERROR",
    };
    Reply::json(
        status,
        json!({ "name": name, "message": message, "debug_id": "PRIVATE-debug", "details": [] }),
    )
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    let (method, path) = call.route();
    if (method, &path[..]) == ("POST", &["v1", "oauth2", "token"]) {
        return token(call, account);
    }
    if !call.bearer().is_some_and(|token| account.tokens.contains(token)) {
        return Err(error(401, "Token signature verification failed"));
    }
    let missing = || error(404, "The specified resource does not exist.");
    match (method, &path[..]) {
        ("GET", ["v1", "billing", "plans"]) => list(call, account),
        ("GET", ["v1", "billing", "plans", id]) => Reply::ok(full(&account.detail(id)?.ok_or_else(missing)?)),
        ("POST", ["v1", "billing", "subscriptions"]) => {
            account.once_per_key(call, "paypal-request-id", checkout::create)
        }
        _ => Err(missing()),
    }
}

fn token(call: &Call, account: &mut Account) -> Answer {
    let refuse =
        |status, code, text| Reply::json(status, json!({ "error": code, "error_description": text }));
    if !call.is_basic(CLIENT_ID, SECRET) {
        return Err(refuse(401, "invalid_client", "Client Authentication failed"));
    }
    let is_form = call.header("content-type") == Some("application/x-www-form-urlencoded");
    if !is_form || call.body != "grant_type=client_credentials" {
        return Err(refuse(400, "unsupported_grant_type", "Grant Type is NULL"));
    }
    let token = format!("A21PRIVATE{:08}", account.serial());
    account.tokens.insert(token.clone());
    Reply::ok(json!({ "access_token": token, "token_type": "Bearer", "expires_in": 32400 }))
}

fn list(call: &Call, account: &mut Account) -> Answer {
    let size = call.number("page_size", 10, 1..=20).ok_or_else(|| error(400, "page_size is out of range"))?;
    let number = call.number("page", 1, 1..=FAR).ok_or_else(|| error(400, "page is out of range"))?;
    let plans = account.select(|plan| call.admits("product_id", &product_id(plan)));
    if plans.is_empty() && call.param("product_id").is_some() {
        return Err(error(404, "The specified resource does not exist."));
    }
    let page = account.page(plans, (number - 1) * size, size)?;
    let origin = account.link_origin();
    let link = |rel, number: usize| json!({ "href": format!("{origin}/v1/billing/plans?page_size={size}&page={number}"), "rel": rel, "method": "GET" });
    let links: Value =
        [link("self", number)].into_iter().chain(page.more.then(|| link("next", number + 1))).collect();
    let mut body = json!({ "links": links });
    if !page.plans.is_empty() {
        body["plans"] =
            page.rows(if call.header("prefer") == Some("return=representation") { full } else { minimal });
    }
    if call.has("total_required", "true") {
        body["total_items"] = json!(page.total);
        body["total_pages"] = json!(page.total.div_ceil(size));
    }
    Reply::ok(body)
}

fn product_id(plan: &Plan) -> String {
    format!("PROD-{:017}", plan.product_number())
}

fn minimal(plan: &Plan) -> Value {
    json!({
        "id": plan.id,
        "product_id": product_id(plan),
        "name": plan.name,
        "status": if plan.active { "ACTIVE" } else { "INACTIVE" },
        "description": plan.description,
        "usage_type": "LICENSED",
        "create_time": "2026-01-12T08:30:00Z",
        "links": [{ "href": "https://api.paypal.example/PRIVATE", "rel": "self", "method": "GET" }],
    })
}

fn full(plan: &Plan) -> Value {
    let money = |cents| json!({ "currency_code": plan.currency, "value": major(cents) });
    let unit = plan.unit_as(["DAY", "WEEK", "MONTH", "YEAR", "MONTH"]);
    let free = (plan.trial_days > 0).then_some(("TRIAL", "DAY", plan.trial_days, 1, None));
    let intro = plan.intro.map(|(cycles, cents)| ("TRIAL", unit, plan.count, cycles, Some(cents)));
    let regular = ("REGULAR", unit, plan.count, u32::from(!plan.renews), Some(plan.cents));
    let cycles = free.into_iter().chain(intro).chain([regular]).zip(1..);
    let cycles = cycles.map(|((tenure, unit, count, total, cents), sequence): (_, u32)| {
        let mut cycle = json!({
            "frequency": { "interval_unit": unit, "interval_count": count },
            "tenure_type": tenure,
            "sequence": sequence,
            "total_cycles": total,
        });
        if let Some(cents) = cents {
            cycle["pricing_scheme"] = json!({ "version": 1, "fixed_price": money(cents) });
        }
        cycle
    });
    let mut row = minimal(plan);
    row["billing_cycles"] = cycles.collect();
    row["payment_preferences"] = json!({
        "auto_bill_outstanding": true,
        "setup_fee": money(plan.setup_cents),
        "payment_failure_threshold": crate::PRIVATE_NUMBER,
    });
    row["taxes"] = json!({ "percentage": "8", "inclusive": true });
    row["quantity_supported"] = json!(plan.per_seat);
    row["payee"] = json!({ "merchant_id": "PRIVATEMERCH", "display_data": { "business_email": "private@shop.example" } });
    row
}
