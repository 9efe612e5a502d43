//! WooCommerce's REST API with Subscriptions: bare arrays, drafts unless they are filtered out, and terms in `meta_data`.
//!
//! Labelled plans are the variations of their product, and shipped ones are plans on an ordinary product.
//! Any other is a subscription product of its own.

use serde_json::{Value, json};

use super::Vendor;
use crate::account::{Account, Page};
use crate::checkout::{Order, quantity};
use crate::plan::{major, slug};
use crate::wire::{Answer, Call, FAR, Reply};
use crate::{PRIVATE_NUMBER, Plan, Unit};

const KEY: &str = "ck_PRIVATE_3b1f7c9d0e";
const SECRET: &str = "cs_PRIVATE_8a2e4d6f5c";

pub(super) const VENDOR: Vendor = Vendor {
    name: "woocommerce",
    title: "WooCommerce",
    credentials: &[("api_key", KEY), ("secret", SECRET)],
    settings: &[],
    currency: "EUR",
    checkout_path: Some("/checkout/"),
    id: |number, plan| match plan.unit {
        _ if !plan.shipped => (7_100_100 + number).to_string(),
        Unit::Once => plan.product_number().to_string(),
        _ => format!("{}/plan-{number}", plan.product_number()),
    },
    demo,
    answer,
    error,
    list: |plans, base_url| {
        let products = plans.iter().map(|plan| product(plan, &[], base_url));
        products.chain([setting("woocommerce_currency", "EUR")]).collect()
    },
};

fn demo() -> Vec<Plan> {
    let letter = Plan::pair("Garden Letter", "What to sow and prune, every week.", 600, 6000);
    let school = Plan::pair("Garden School", "Every course, and answers from our growers.", 1900, 19000);
    let seeds = |cents, count, unit| Plan {
        count,
        shipped: true,
        ..Plan::new("Seed Box", "Five packets for the season.", cents, unit)
    };
    [
        &letter.map(|plan| Plan { former_cents: Some(plan.scaled(800)), ..plan.trial(7) })[..],
        &school.map(|plan| Plan {
            label: Some(plan.unit_as(["", "", "Monthly", "Yearly", ""]).into()),
            ..plan.setup(1500)
        }),
        &[seeds(1350, 1, Unit::Month), seeds(1425, 3, Unit::Month), seeds(1500, 1, Unit::Once)],
    ]
    .concat()
}

fn error(status: u16, message: &str) -> Reply {
    let code = match status {
        401 | 403 => "woocommerce_rest_authentication_error",
        404 => "rest_no_route",
        ..500 => "rest_invalid_param",
        _ => "internal_server_error",
    };
    Reply::json(status, json!({ "code": code, "message": message, "data": { "status": status } }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    if !call.is_basic(KEY, SECRET) {
        return Err(error(401, "Consumer key is invalid."));
    }
    let (method, path) = call.route();
    match (method, path.strip_prefix(&["wp-json", "wc", "v3"]).unwrap_or_default()) {
        ("GET", ["products"]) => products(call, account),
        ("GET", ["products", id, "variations"]) => {
            let (offset, size) = paging(call)?;
            let all = account
                .select(|plan| plan.label.is_some() && product_id(plan) == *id && is_listed(call, plan));
            Reply::ok(Page::of(all, offset, size).rows(|plan| variation(plan, &account.base_url)))
        }
        ("GET", ["settings", "general"]) => Reply::ok(json!([
            setting("woocommerce_store_address", "1 PRIVATE Lane"),
            setting("woocommerce_calc_taxes", "yes"),
            setting("woocommerce_currency", account.vendor.currency),
            setting("woocommerce_price_num_decimals", "2"),
        ])),
        ("GET", ["settings", "tax", id @ "woocommerce_prices_include_tax"]) => Reply::ok(setting(id, "yes")),
        _ => Err(error(404, "No route was found matching the URL and request method.")),
    }
}

fn setting(id: &str, value: &str) -> Value {
    json!({ "id": id, "label": "A setting", "type": "text", "default": "", "value": value })
}

fn paging(call: &Call) -> Result<(usize, usize), Reply> {
    let numbers = call.number("page", 1, 1..=FAR).zip(call.number("per_page", 10, 1..=100));
    numbers.map(|(page, size)| ((page - 1) * size, size)).ok_or_else(|| error(400, "Invalid parameter(s)."))
}

fn status(plan: &Plan) -> &'static str {
    if plan.active { "publish" } else { "draft" }
}

fn is_listed(call: &Call, plan: &Plan) -> bool {
    call.admits("status", status(plan))
}

fn product_id(plan: &Plan) -> String {
    if plan.label.is_some() || plan.shipped { plan.product_number().to_string() } else { plan.id.clone() }
}

fn products(call: &Call, account: &mut Account) -> Answer {
    let (offset, size) = paging(call)?;
    let all = account.select(|plan| is_listed(call, plan) && call.lists("include", &product_id(plan)));
    let families = || all.chunk_by(|one, other| product_id(one) == product_id(other));
    let page = account.page(families().map(|family| family[0].clone()).collect(), offset, size)?;
    let row = |plan: &Plan| {
        let family = families().find(|family| family[0].id == plan.id);
        product(plan, family.unwrap_or_default(), &account.base_url)
    };
    Ok(Reply::json(200, page.rows(row))
        .header("x-wp-total", page.total)
        .header("x-wp-totalpages", page.total.div_ceil(size)))
}

fn number(id: &str) -> Value {
    id.parse().unwrap_or_default()
}

fn meta(rows: &[(&str, Value)]) -> Value {
    let rows = rows.iter().cloned().chain([("_supplier_cost", json!("PRIVATE"))]);
    rows.zip(1..).map(|((key, value), id)| json!({ "id": id, "key": key, "value": value })).collect()
}

fn period(plan: &Plan) -> &'static str {
    plan.unit_as(["day", "week", "month", "year", "year"])
}

/// The plan as a simple subscription.
fn subscription(plan: &Plan, base_url: &str) -> Value {
    let regular = major(plan.former_cents.unwrap_or(plan.cents));
    json!({
        "id": number(&plan.id),
        "parent_id": 0,
        "name": plan.name,
        "slug": slug(&plan.name, "-"),
        "permalink": format!("{base_url}/product/{}/", slug(&plan.name, "-")),
        "type": "subscription",
        "status": status(plan),
        "catalog_visibility": "visible",
        "description": "",
        "short_description": format!("<p>{}</p>\n", plan.description),
        "price": major(plan.cents),
        "regular_price": regular,
        "sale_price": plan.former_cents.map_or(String::new(), |_| major(plan.cents)),
        "on_sale": plan.former_cents.is_some(),
        "date_on_sale_from_gmt": null,
        "date_on_sale_to_gmt": null,
        "purchasable": true,
        "total_sales": PRIVATE_NUMBER,
        "virtual": !plan.shipped,
        "tax_status": "taxable",
        "sold_individually": false,
        "purchase_note": "PRIVATE note for buyers",
        "attributes": [],
        "variations": [],
        "menu_order": 0,
        "stock_status": "instock",
        "post_password": "",
        "meta_data": meta(&[
            ("_subscription_price", json!(regular)),
            ("_subscription_period", json!(period(plan))),
            ("_subscription_period_interval", json!(plan.count.to_string())),
            ("_subscription_length", json!(if plan.renews { 0 } else { plan.count }.to_string())),
            ("_subscription_trial_length", json!(plan.trial_days.to_string())),
            ("_subscription_trial_period", json!("day")),
            ("_subscription_sign_up_fee", json!(if plan.setup_cents > 0 { major(plan.setup_cents) } else { String::new() })),
            ("_subscription_payment_sync_date", json!("0")),
        ]),
    })
}

fn changed(mut record: Value, changes: Value) -> Value {
    for (key, value) in changes.as_object().into_iter().flatten() {
        record[key] = value.clone();
    }
    record
}

fn variation(plan: &Plan, base_url: &str) -> Value {
    let option = plan.label.as_deref().unwrap_or("");
    changed(
        subscription(plan, base_url),
        json!({
            "type": "subscription_variation",
            "parent_id": plan.product_number(),
            "name": option,
            "permalink": format!("{base_url}/product/{}/?attribute_billing={option}", slug(&plan.product, "-")),
            "attributes": [{ "id": 0, "name": "Billing", "option": option }],
        }),
    )
}

/// `family` has every plan of the product that `first` belongs to.
fn product(first: &Plan, family: &[Plan], base_url: &str) -> Value {
    let Some(last) = family.last().filter(|_| first.label.is_some() || first.shipped) else {
        return subscription(first, base_url);
    };
    let named =
        json!({ "id": first.product_number(), "name": first.product, "slug": slug(&first.product, "-") });
    let record = changed(subscription(last, base_url), named);
    if first.label.is_some() {
        // As in a real shop, a parent has one variation's price and another's period.
        let variations: Value = family.iter().map(|plan| number(&plan.id)).collect();
        return changed(
            record,
            json!({ "type": "variable-subscription", "price": major(first.cents), "variations": variations }),
        );
    }
    let schemes = family.iter().filter(|plan| plan.unit != Unit::Once).map(|plan| {
        json!({
            "id": plan.id.rsplit('/').next(),
            "subscription_period": period(plan),
            "subscription_period_interval": plan.count,
            "subscription_length": 0,
            "subscription_pricing_method": "fixed_discount",
            "subscription_discount": major(last.cents.saturating_sub(plan.cents)),
        })
    });
    let meta_data = meta(&[
        ("_wcsatt_schemes_status", json!("override")),
        ("_wcsatt_force_subscription", json!(if last.unit == Unit::Once { "no" } else { "yes" })),
        ("_wcsatt_schemes", schemes.collect()),
    ]);
    changed(record, json!({ "type": "simple", "meta_data": meta_data }))
}

/// The sign-up fee is due for each unit.
pub(super) fn link(call: &Call, plan: &Plan) -> Result<Order, String> {
    let units = quantity(call.param("quantity"))?;
    Ok(Order::of_plan(&Plan { setup_cents: plan.setup_cents * units, ..plan.clone() }, units))
}
