//! The add-ons that a buyer may choose, and the meters that vendors name.

use plancompare_core::{Catalog, Plan, QuoteOptions, quote};
use serde_json::{Value, json};

use crate::support::*;

/// The first `months` with these add-ons and this usage: a total, `?` where it is not exact, or an error's code.
fn cost(plan: &Plan, months: u32, add_ons: &[(&str, u32)], usage: &[(&str, u64)]) -> String {
    let mut options = QuoteOptions::new(date("2027-01-01"), months);
    options.add_ons = add_ons.iter().map(|&(id, quantity)| (id.into(), Some(quantity))).collect();
    options.usage = usage.iter().map(|&(meter, units)| (meter.into(), units)).collect();
    match quote(plan, &options) {
        Ok(quote) if quote.exact => quote.total.trimmed().to_string(),
        Ok(_) => "?".into(),
        Err(error) => error.code().into(),
    }
}

fn offered(plan: &Plan) -> Vec<&str> {
    plan.add_ons.iter().map(|add_on| &*add_on.id).collect()
}

fn item(id: &str, kind: &str, changes: Value) -> Value {
    let base = json!({"id": id, "object": "item", "type": kind, "name": "PRIVATE", "external_name": id.to_uppercase(), "status": "active", "item_family_id": "desk"});
    json!({"item": with(base, changes)})
}

fn item_price(item: &str, kind: &str, unit: &str, changes: Value) -> Value {
    let base = json!({
        "id": format!("{item}-{unit}"), "object": "item_price", "item_id": item, "item_type": kind, "name": "PRIVATE",
        "status": "active", "currency_code": "USD", "pricing_model": "flat_fee", "price": 1000, "period": 1, "period_unit": unit
    });
    json!({"item_price": with(base, changes)})
}

/// A plan at 30 a month or 300 a year, with four add-ons on the site and one in another family.
fn chargebee(plan: Value, more: &[Value]) -> Catalog {
    let rows = [
        item("desk", "plan", plan),
        item_price("desk", "plan", "month", json!({"price": 3000})),
        item_price("desk", "plan", "year", json!({"price": 30000})),
        item("sso", "addon", json!({"description": "<p>SAML</p>"})),
        item_price("sso", "addon", "month", json!({})),
        item_price("sso", "addon", "year", json!({"price": 9000})),
        item("lines", "addon", json!({"unit": "line"})),
        item_price("lines", "addon", "month", json!({"pricing_model": "per_unit", "price": 400})),
        item("sms", "addon", json!({"metered": true, "unit": "message"})),
        item_price(
            "sms",
            "addon",
            "month",
            json!({"pricing_model": "per_unit", "price_in_decimal": "0.035", "free_quantity": 100}),
        ),
        item("deal", "addon", json!({"enabled_for_checkout": false})),
        item_price("deal", "addon", "month", json!({})),
        item("other", "addon", json!({"item_family_id": "shop"})),
        item_price("other", "addon", "month", json!({})),
        json!({"entitlement": {"entity_id": "sso", "feature_id": "sso", "feature_name": "Single sign-on", "value": "available"}}),
    ];
    read(json!({"list": ([&rows[..], more].concat())}))
}

fn attached(item: &str, changes: Value) -> Value {
    json!({"attached_item": with(json!({"id": item, "parent_item_id": "desk", "item_id": item, "type": "optional"}), changes)})
}

#[test]
fn a_chargebee_plan_has_the_add_ons_that_are_attached_or_that_it_allows() {
    let all = json!({"item_applicability": "all"});
    let restricted = json!({"item_applicability": "restricted", "applicable_items": [{"id": "sso"}]});
    assert_eq!(offered(&chargebee(json!({}), &[]).plans[0]), [""; 0]);
    assert_eq!(offered(&chargebee(all.clone(), &[]).plans[0]), ["sso", "lines", "sms"]);
    assert_eq!(offered(&chargebee(restricted, &[attached("lines", json!({}))]).plans[0]), ["lines", "sso"]);
    // What is in the price already cannot be bought again.
    assert_eq!(
        offered(&chargebee(all, &[attached("sso", json!({"type": "mandatory"}))]).plans[0]),
        ["lines", "sms"]
    );
}

#[test]
fn a_chargebee_add_on_is_priced_for_the_plans_period() {
    let catalog = chargebee(json!({"item_applicability": "all"}), &[]);
    let [monthly, yearly] = &catalog.plans[..] else { panic!() };
    assert_eq!(cost(monthly, 2, &[("sso", 1), ("lines", 3)], &[]), "104");
    // 300, the yearly 90, and 12 x 3 x 4.
    assert_eq!(cost(yearly, 12, &[("sso", 1), ("lines", 3)], &[]), "534");
    assert_eq!(cost(monthly, 1, &[("sso", 2)], &[]), "not-offered");
    // 103 messages past the allowance cost 3.605, which is rounded.
    assert_eq!(cost(monthly, 1, &[("sms", 1)], &[("sms", 203)]), "33.61");
    assert_eq!(cost(monthly, 1, &[("sms", 1)], &[]), "?");

    let sso = &monthly.add_ons[0];
    assert_eq!(json!([sso.name, sso.description, sso.prices[0].id]), json!(["SSO", "SAML", "sso-month"]));
    assert_eq!(json!([sso.features[0].label, sso.features[0].value]), json!(["Single sign-on", true]));
    assert_eq!((monthly.features.len(), monthly.meters[0].unit.as_deref()), (0, Some("message")));
    assert_reads_back(&catalog);
    assert_nothing_private(catalog);
}

#[test]
fn a_chargebee_add_on_keeps_its_cycles_and_its_price_with_the_plan() {
    let differential = json!({"differential_price": {"id": "d", "item_price_id": "sso-month", "parent_item_id": "desk", "price": 600}});
    let catalog = chargebee(json!({}), &[attached("sso", json!({"billing_cycles": 2})), differential]);
    assert_eq!(cost(&catalog.plans[0], 4, &[("sso", 1)], &[]), "132");
}

#[test]
fn a_plan_that_is_metered_itself_takes_a_mandatory_fee() {
    let catalog = chargebee(json!({"metered": true}), &[attached("sso", json!({"type": "mandatory"}))]);
    assert_eq!(cost(&catalog.plans[0], 1, &[], &[]), "?");
    assert_eq!(cost(&catalog.plans[0], 1, &[], &[("desk-month", 5)]), "40");
}

#[test]
fn add_ons_past_the_limits_are_left_out_or_refused() {
    let add_ons = (0..201).flat_map(|n| {
        [
            item(&format!("a{n}"), "addon", json!({})),
            item_price(&format!("a{n}"), "addon", "month", json!({})),
        ]
    });
    let catalog = chargebee(json!({"item_applicability": "all"}), &add_ons.collect::<Vec<_>>());
    assert!(catalog.plans[0].add_ons.len() == 200 && codes(&catalog).contains(&"limit-exceeded"));

    let plans = (0..2_501).map(|id| pabbly_plan(&id.to_string(), "m"));
    let add_ons = (0..200).map(|id| pabbly_add_on(&id.to_string(), json!({})));
    let error = refusal(json!({"status": "success", "data": plans.chain(add_ons).collect::<Value>()}));
    assert!(error.code() == "limit-exceeded" && error.message().contains("500,000"), "{error}");
}

fn recurly(add_ons: &[Value]) -> Catalog {
    let plan = json!({
        "id": "p1", "object": "plan", "code": "gold", "name": "Gold", "state": "active", "interval_unit": "months",
        "interval_length": 1, "currencies": [{"currency": "USD", "unit_amount": 49}]
    });
    let unit = json!({"id": "u1", "object": "measured_unit", "name": "PRIVATE", "display_name": "GB"});
    let base = json!({
        "object": "add_on", "plan_id": "p1", "name": "Extra", "state": "active", "optional": true, "add_on_type": "fixed",
        "tier_type": "flat", "default_quantity": 1, "currencies": [{"currency": "USD", "unit_amount": 5}]
    });
    let add_ons: Value = add_ons.iter().map(|changes| with(base.clone(), changes.clone())).collect();
    read_all(&[plan, add_ons, unit])
}

#[test]
fn a_recurly_add_on_is_one_of_a_kind_counted_or_metered() {
    let rate = |top: Value, rate: &str| json!({"ending_quantity": top, "currencies": [{"currency": "USD", "unit_amount_decimal": rate}]});
    let catalog = recurly(&[
        json!({"code": "wrap", "default_quantity": 2}),
        json!({"code": "desks", "display_quantity": true}),
        json!({
            "code": "disk", "add_on_type": "usage", "usage_type": "price", "measured_unit_id": "u1", "tier_type": "tiered",
            "tiers": [rate(json!(50), "0"), rate(json!(null), "0.125")]
        }),
        json!({"code": "share", "add_on_type": "usage", "usage_type": "percentage", "usage_percentage": 2.5}),
        json!({"code": "gone", "state": "inactive"}),
        json!({"code": "elsewhere", "plan_id": "p2"}),
    ]);
    let plan = only(&catalog);
    assert_eq!(offered(plan), ["wrap", "desks", "disk", "share"]);
    assert_eq!(cost(plan, 1, &[], &[]), "49");
    assert_eq!(cost(plan, 1, &[("wrap", 1), ("desks", 4)], &[]), "79");
    // 11 past the allowance cost 1.375, which is rounded.
    assert_eq!(cost(plan, 1, &[("disk", 1)], &[("disk", 61)]), "50.38");
    assert_eq!(cost(plan, 1, &[("share", 1)], &[("share", 100)]), "?");
    assert_eq!(plan.meters[0].unit.as_deref(), Some("GB"));
    assert_reads_back(&catalog);
    assert_nothing_private(catalog);
}

fn pabbly_plan(id: &str, period: &str) -> Value {
    json!({
        "id": id, "product_id": "prod1", "plan_name": "Studio", "plan_active": "true", "price": 35, "currency_code": "GBP",
        "billing_cycle": "lifetime", "billing_period": period, "billing_period_num": "1"
    })
}

fn pabbly_add_on(code: &str, changes: Value) -> Value {
    let base = json!({
        "id": format!("id-{code}"), "product_id": "prod1", "name": "Extra", "code": code, "price": 10, "status": true,
        "billing_cycle": "lifetime", "billing_period": "m", "associate_plans": "all", "plans_array": [""], "user_id": "PRIVATE"
    });
    with(base, changes)
}

#[test]
fn a_pabbly_add_on_goes_with_the_plans_of_its_product_that_it_names() {
    let add_ons = [
        pabbly_add_on("data", json!({})),
        pabbly_add_on(
            "kit",
            json!({"billing_cycle": "onetime", "associate_plans": "selected_plans", "plans_array": ["yearly"]}),
        ),
        pabbly_add_on("off", json!({"status": false})),
        pabbly_add_on("foreign", json!({"product_id": "prod2"})),
    ];
    let catalog = read_all(&[
        json!({"status": "success", "data": [pabbly_plan("monthly", "m"), pabbly_plan("yearly", "y")]}),
        json!({"status": "success", "message": "Addons data", "data": add_ons}),
    ]);
    let [monthly, yearly] = &catalog.plans[..] else { panic!() };
    assert_eq!((offered(monthly), offered(yearly)), (vec!["data"], vec!["data", "kit"]));
    assert_eq!(cost(monthly, 2, &[("data", 1)], &[]), "90");
    assert_eq!(cost(yearly, 24, &[("kit", 1)], &[]), "80");
    // A monthly add-on on a yearly plan.
    assert_eq!(cost(yearly, 12, &[("data", 1)], &[]), "?");
    assert_reads_back(&catalog);
    assert_nothing_private(catalog);
}

#[test]
fn stripe_plans_share_a_meter_where_it_is_passed() {
    let price = |id: &str, product: &str, cents: u32, meter: Option<&str>| {
        let usage_type = if meter.is_some() { "metered" } else { "licensed" };
        json!({
            "id": id, "object": "price", "active": true, "currency": "usd", "unit_amount": cents,
            "recurring": {"interval": "month", "interval_count": 1, "usage_type": usage_type, "meter": meter},
            "product": {"id": product, "name": product}
        })
    };
    let prices = json!([
        price("a", "Small", 1000, None),
        price("a-calls", "Small", 5, Some("mtr_PRIVATE")),
        price("b", "Large", 4000, None),
        price("b-calls", "Large", 2, Some("mtr_PRIVATE")),
    ]);
    let meter = json!({"id": "mtr_PRIVATE", "object": "billing.meter", "event_name": "calls", "display_name": "API calls"});
    let catalog = read_all(&[prices.clone(), meter]);
    assert_eq!(["a", "b"].map(|id| cost(catalog.find(id).unwrap(), 1, &[], &[("calls", 200)])), ["20", "44"]);
    assert_eq!(catalog.plans[0].meters[0].label.as_deref(), Some("API calls"));
    assert_nothing_private(catalog);
    assert_eq!(cost(&read(prices).plans[0], 1, &[], &[("a-calls", 200)]), "20");
}
