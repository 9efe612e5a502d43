//! Shopify's Storefront API: GraphQL, open to any page, with its errors on HTTP 200.
//!
//! A plan's product is a product and its label a variant. A plan with no label is a variant of the first product.

use serde_json::{Value, json};

use super::Vendor;
use crate::account::Account;
use crate::plan::{number_of, slug};
use crate::wire::{Answer, Call, Reply};
use crate::{Plan, Unit};

const TOKEN: &str = "PRIVATE5f0c1b7a9e2d4c3b8a6f0e1d2";
const HANDLES: [&str; 3] = ["house-blend", "single-origin", "roasters-choice"];
const COUNTRIES: [&str; 3] = ["US", "DE", "GB"];

pub(super) const VENDOR: Vendor = Vendor {
    name: "shopify",
    title: "Shopify",
    credentials: &[("token", TOKEN)],
    settings: &[("product", "house-blend,single-origin,roasters-choice"), ("countries", "DE,GB")],
    currency: "USD",
    checkout_path: Some("/cart/add"),
    id,
    demo,
    answer,
    error,
    list: |plans, base_url| json!({ "data": { "product": product(HANDLES[0], plans, plans, None, 250, base_url) } }),
};

fn id(number: usize, plan: &Plan) -> String {
    let variant =
        plan.label.as_ref().map_or(number as u64, |label| number_of(&(plan.product.clone() + label)));
    let selling_plan =
        68_000_000_000 + 10_000 * plan.unit as u64 + u64::from(100 * plan.count + plan.deliveries);
    match (44_000_000_000 + variant, plan.unit) {
        (variant, Unit::Once) => variant.to_string(),
        (variant, _) => format!("{variant}/{selling_plan}"),
    }
}

/// A coffee club: bags that are sold once or by subscription, and a box that is sold only so.
fn demo() -> Vec<Plan> {
    let bag = |product: &str, about: &str, size: &str, cents: u64, (count, unit), deliveries: u32| {
        let plan = Plan { count, deliveries, shipped: true, ..Plan::new(product, about, cents, unit) };
        let abroad = [("DE", "EUR", cents), ("GB", "GBP", cents * 3 / 4)];
        Plan { name: format!("{product}, {size}"), label: Some(size.into()), ..plan }.abroad(&abroad)
    };
    let mut plans = Vec::new();
    for (product, about, sizes) in [
        (
            "House Blend",
            "Chocolate and hazelnut. Our daily cup.",
            &[("250 g", 1600), ("500 g", 2800), ("1 kg", 5000)][..],
        ),
        (
            "Single Origin",
            "This season’s lot from Guji: peach and jasmine.",
            &[("250 g", 2200), ("500 g", 4000)],
        ),
    ] {
        for &(size, cents) in sizes {
            plans.extend([
                bag(product, about, size, cents * 85 / 100, (2, Unit::Week), 1),
                bag(product, about, size, cents * 90 / 100, (1, Unit::Month), 1),
                bag(product, about, size, cents * 6 * 80 / 100, (6, Unit::Month), 6),
                bag(product, about, size, cents, (1, Unit::Once), 1),
            ]);
        }
    }
    let (product, about) = ("Roaster’s Choice", "Three small bags that we pick for you.");
    for grind in ["Whole beans", "Ground for filter"] {
        plans.extend([
            Plan { intro: Some((1, 1500)), ..bag(product, about, grind, 3000, (1, Unit::Month), 1) },
            bag(product, about, grind, 8400, (3, Unit::Month), 3),
        ]);
    }
    plans
}

fn error(status: u16, message: &str) -> Reply {
    let code = match status {
        401 | 403 => "UNAUTHORIZED",
        429 => "THROTTLED",
        ..500 => "BAD_REQUEST",
        _ => "INTERNAL_SERVER_ERROR",
    };
    Reply::json(status, json!({ "errors": [{ "message": message, "extensions": { "code": code } }] }))
}

fn graphql_error(code: &str, message: &str) -> Reply {
    Reply::json(200, json!({ "errors": [{ "message": message, "extensions": { "code": code } }] }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    let reply = match (call.method.as_str(), call.path.as_str()) {
        ("OPTIONS", _) => Ok(Reply::html(204, String::new()).header("access-control-allow-headers", "*")),
        ("POST", "/api/2026-04/graphql.json") => query(call, account),
        _ => Err(Reply::json(404, json!({ "errors": "Not Found" }))),
    };
    Ok(reply.unwrap_or_else(|refusal| refusal).header("access-control-allow-origin", "*"))
}

fn query(call: &Call, account: &mut Account) -> Answer {
    let token = call.header("x-shopify-storefront-access-token");
    if token.is_some_and(|token| token != TOKEN) || call.header("shopify-storefront-private-token").is_some()
    {
        return Err(error(401, ""));
    }
    let body = call.json().ok_or_else(|| error(400, "The body is not JSON."))?;
    let (query, variables) = (body["query"].as_str().unwrap_or(""), &body["variables"]);
    let size = |name: &str| {
        variables[name].as_u64().filter(|size| (1..=250).contains(size)).map(|size| size as usize)
    };
    let sizes = size("variants").zip(size("plans"));
    let (size, depth) =
        sizes.ok_or_else(|| graphql_error("INVALID_VARIABLE", "first must be from 1 to 250"))?;
    if token.is_none() && size * depth > 100 {
        return Err(graphql_error("MAX_COMPLEXITY_EXCEEDED", "The query costs too much."));
    }
    // A country that the shop does not sell to gets the shop's own.
    let country =
        variables["country"].as_str().filter(|it| query.contains("@inContext") && COUNTRIES.contains(it));
    let localization = json!({ "country": { "isoCode": country.unwrap_or(COUNTRIES[0]) } });

    let handle = variables["handle"].as_str().unwrap_or("");
    let all = account.select(|plan| handle_of(plan) == handle);
    let mut found = Value::Null;
    if HANDLES.contains(&handle) || !all.is_empty() {
        let firsts: Vec<_> = all.chunk_by(is_same_variant).map(|plans| plans[0].clone()).collect();
        let offset = account.after(&firsts, variables["after"].as_str());
        let page = account.page(
            firsts,
            offset.ok_or_else(|| graphql_error("BAD_REQUEST", "Invalid cursor."))?,
            size,
        )?;
        found = product(handle, &page.plans, &all, country, depth, &account.base_url);
        found["variants"]["pageInfo"] = json!({ "hasNextPage": page.more, "endCursor": page.last_id() });
    }
    let mut data = json!({ "localization": localization, "product": found });
    keep_asked(&mut data, &query.split(|c: char| !c.is_alphanumeric()).collect::<Vec<_>>());
    Reply::ok(json!({ "data": data }))
}

/// Leaves out each field whose name is not among the query's words.
fn keep_asked(value: &mut Value, words: &[&str]) {
    match value {
        Value::Object(fields) => {
            fields.retain(|name, _| words.contains(&name.as_str()));
            fields.values_mut().for_each(|field| keep_asked(field, words));
        }
        Value::Array(items) => items.iter_mut().for_each(|item| keep_asked(item, words)),
        _ => {}
    }
}

fn handle_of(plan: &Plan) -> String {
    plan.label.as_ref().map_or(HANDLES[0].into(), |_| slug(&plan.product.replace('’', ""), "-"))
}

fn variant_id(plan: &Plan) -> &str {
    plan.id.split('/').next().unwrap_or("")
}

fn is_same_variant(one: &Plan, other: &Plan) -> bool {
    variant_id(one) == variant_id(other)
}

/// `page` has a plan of each variant to list, and `all` every plan of the product.
fn product(
    handle: &str,
    page: &[Plan],
    all: &[Plan],
    country: Option<&str>,
    depth: usize,
    base_url: &str,
) -> Value {
    let named = all.iter().find(|plan| plan.label.is_some());
    let variants = page.iter().map(|first| {
        let siblings = all.iter().filter(|plan| is_same_variant(plan, first));
        let own: Vec<_> = if first.label.is_some() { siblings.collect() } else { vec![first] };
        variant(&own, country, depth)
    });
    json!({
        "id": format!("gid://shopify/Product/{}", 8_000_000_000 + number_of(handle)),
        "handle": handle,
        "title": named.map_or("House Blend", |plan| &plan.product),
        "description": named.map_or("", |plan| &plan.description),
        "onlineStoreUrl": format!("{base_url}/products/{handle}"),
        "requiresSellingPlan": all.iter().all(|plan| plan.unit != Unit::Once),
        "tags": ["PRIVATE-supplier"],
        "variants": { "pageInfo": { "hasNextPage": false, "endCursor": null }, "nodes": variants.collect::<Value>() },
    })
}

/// An amount of the plan's, converted as its price is for the country.
fn in_market(plan: &Plan, cents: u64, country: Option<&str>) -> (u64, &'static str) {
    let local = plan.regional.iter().find(|regional| Some(regional.country) == country);
    local.map_or((cents, plan.currency), |local| (cents * local.cents / plan.cents, local.currency))
}

fn money((cents, currency): (u64, &str)) -> Value {
    let amount = format!("{}.{:02}", cents / 100, cents % 100);
    json!({ "amount": amount.strip_suffix('0').unwrap_or(&amount), "currencyCode": currency })
}

fn variant(plans: &[&Plan], country: Option<&str>, depth: usize) -> Value {
    let (subscriptions, once): (Vec<&Plan>, Vec<&Plan>) =
        plans.iter().partition(|plan| plan.unit != Unit::Once);
    let first = once.first().unwrap_or(&plans[0]);
    let price = in_market(first, first.cents, country);
    let allocations = subscriptions.iter().take(depth).map(|plan| allocation(plan, price.0, country));
    json!({
        "id": format!("gid://shopify/ProductVariant/{}", variant_id(first)),
        "title": first.label.as_ref().unwrap_or(&first.name),
        "availableForSale": first.active,
        "requiresShipping": first.shipped,
        "sku": "PRIVATE-sku",
        "price": money(price),
        "compareAtPrice": first.former_cents.map(|cents| money(in_market(first, cents, country))),
        "quantityRule": { "minimum": 1, "maximum": null, "increment": 1 },
        "sellingPlanAllocations": {
            "pageInfo": { "hasNextPage": subscriptions.len() > depth },
            "nodes": allocations.collect::<Value>(),
        },
    })
}

fn allocation(plan: &Plan, one_time_cents: u64, country: Option<&str>) -> Value {
    let deliveries = u64::from(plan.deliveries);
    let opening = plan.intro.map(|(orders, cents)| (Some(orders), cents));
    let steps = || opening.into_iter().chain([(None, plan.cents)]);
    let prices = steps().map(|(_, cents)| {
        let (cents, currency) = in_market(plan, cents, country);
        json!({
            "price": money((cents, currency)),
            "compareAtPrice": money((one_time_cents * deliveries, currency)),
            "perDeliveryPrice": money(((cents + deliveries / 2) / deliveries, currency)),
        })
    });
    let interval = plan.unit_as(["DAY", "WEEK", "MONTH", "YEAR", ""]);
    json!({
        "priceAdjustments": prices.collect::<Value>(),
        "sellingPlan": {
            "id": format!("gid://shopify/SellingPlan/{}", plan.id.rsplit('/').next().unwrap_or("")),
            "name": "Subscribe and save up to 50%",
            "recurringDeliveries": true,
            "priceAdjustments": steps().map(|(orders, _)| json!({ "orderCount": orders })).collect::<Value>(),
            "billingPolicy": { "interval": interval, "intervalCount": plan.count },
            "deliveryPolicy": { "interval": interval, "intervalCount": plan.count / plan.deliveries },
        },
    })
}
