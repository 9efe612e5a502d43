use plancompare_core::{Catalog, Status};
use serde_json::{Value, json};

use crate::support::*;

fn item(changes: Value) -> Value {
    let base = json!({
        "id": "desk", "object": "item", "type": "plan", "name": "PRIVATE", "external_name": "Desk", "status": "active",
        "description": "<p>Help <b>desk</b></p><script>x()</script>", "unit": "agent", "metered": false,
        "enabled_for_checkout": true, "metadata": {"a": "PRIVATE"}, "redirect_url": "https://shop.example/PRIVATE"
    });
    json!({"item": with(base, changes)})
}

fn price(changes: Value) -> Value {
    let base = json!({
        "id": "desk-usd", "object": "item_price", "item_id": "desk", "item_type": "plan", "name": "PRIVATE",
        "external_name": "Desk USD", "status": "active", "currency_code": "USD", "pricing_model": "flat_fee",
        "price": 3000, "period": 1, "period_unit": "month", "shipping_period": 2, "shipping_period_unit": "week",
        "free_quantity": 0, "is_taxable": true, "invoice_notes": "PRIVATE", "cf_margin": "PRIVATE",
        "metadata": {"a": "PRIVATE"}, "accounting_detail": {"sku": "PRIVATE"}, "business_entity_id": "PRIVATE",
        "tax_detail": {"avalara_tax_code": "PRIVATE"}, "tax_providers_fields": [{"field_value": "PRIVATE"}]
    });
    json!({"item_price": with(base, changes)})
}

fn old_plan(changes: Value) -> Value {
    let base = json!({
        "id": "basic", "object": "plan", "name": "Basic Monthly", "status": "active", "currency_code": "USD",
        "charge_model": "per_unit", "price": 700, "period": 1, "period_unit": "month", "sku": "PRIVATE",
        "meta_data": {"a": "PRIVATE"}, "accounting_code": "PRIVATE", "accounting_category1": "PRIVATE",
        "tax_code": "PRIVATE", "tax_profile_id": "PRIVATE", "redirect_url": "https://shop.example/PRIVATE"
    });
    json!({"plan": with(base, changes)})
}

fn attached(item_id: &str, changes: Value) -> Value {
    let base = json!({
        "id": format!("desk-{item_id}"), "object": "attached_item", "parent_item_id": "desk", "item_id": item_id,
        "status": "active"
    });
    json!({"attached_item": with(base, changes)})
}

fn add_on(changes: Value) -> Value {
    let base = json!({"id": "backup-usd", "item_id": "backup", "item_type": "addon", "pricing_model": "per_unit", "price": 250});
    price(with(base, changes))
}

fn charge() -> Value {
    price(
        json!({"id": "setup-usd", "item_id": "setup", "item_type": "charge", "price": 9900, "period": "-", "period_unit": "-"}),
    )
}

fn differential(changes: Value) -> Value {
    let base = json!({
        "id": "d1", "object": "differential_price", "item_price_id": "backup-usd", "parent_item_id": "desk",
        "price": 100, "currency_code": "USD", "status": "active"
    });
    json!({"differential_price": with(base, changes)})
}

fn list(rows: &[Value]) -> Value {
    json!({"list": rows})
}

/// With the item `desk`, and an empty page where its attached items would be.
fn site(rows: &[Value]) -> Catalog {
    read_all(&[list(rows), list(&[item(json!({}))]), list(&[])])
}

fn one(changes: Value) -> Catalog {
    site(&[price(changes)])
}

fn bands() -> Value {
    json!([{"starting_unit": 1, "ending_unit": 10, "price": 1000}, {"starting_unit": 11, "price": 700}])
}

fn tiered(model: &str, tiers: Value) -> Catalog {
    one(json!({"pricing_model": model, "price": "-", "tiers": tiers}))
}

/// Prices of every kind, with their items and what is attached to them.
pub fn replies() -> Vec<Value> {
    let other = |id: &str, changes| price(with(json!({"id": id, "item_id": "chat"}), changes));
    let packages = json!([
        {"starting_unit": 1, "ending_unit": 5, "price": 2000, "pricing_type": "flat_fee"},
        {"starting_unit": 6, "price": 500, "pricing_type": "package", "package_size": 10}
    ]);
    vec![
        list(&[
            price(json!({"trial_period": 14, "trial_period_unit": "day"})),
            other(
                "seats",
                json!({"pricing_model": "per_unit", "free_quantity": 3, "period": 3, "billing_cycles": 4}),
            ),
            other(
                "steps",
                json!({"pricing_model": "stairstep", "price": "-", "tiers": bands(), "currency_code": "JPY"}),
            ),
            other("packs", json!({"pricing_model": "tiered", "price": "-", "tiers": packages})),
            other("gone", json!({"status": "archived"})),
            other(
                "calls",
                json!({"item_id": "calls", "pricing_model": "per_unit", "price": "-", "price_in_decimal": "0.004"}),
            ),
        ]),
        list(&[item(json!({})), item(json!({"id": "chat"})), item(json!({"id": "calls", "metered": true}))]),
        list(&[
            attached("backup", json!({"type": "mandatory", "quantity": 2})),
            attached("setup", json!({"charge_on_event": "subscription_creation"})),
        ]),
        list(&[add_on(json!({})), charge()]),
    ]
}

#[test]
fn an_item_price_takes_its_words_from_its_item() {
    let catalog = one(json!({}));
    let plan = only(&catalog);
    assert_eq!(outcome(&catalog), "USD: regular month 30.00");
    assert_eq!((&*plan.id, &*plan.name, &*plan.group), ("desk-usd", "Desk", "desk"));
    assert_eq!((plan.description.as_deref(), plan.unit_label.as_deref()), (Some("Help desk"), Some("agent")));
}

#[test]
fn private_fields_stay_out() {
    assert_nothing_private(read_all(&replies()));
    assert_nothing_private(read(price(json!({}))));
    assert_nothing_private(read(old_plan(json!({}))));
}

#[test]
fn archived_rows_add_ons_and_charges_are_not_on_sale() {
    let rows = [
        price(json!({})),
        price(json!({"id": "a", "status": "archived"})),
        price(json!({"id": "b", "deleted": true})),
        price(json!({"id": "c", "channel": "app_store"})),
        add_on(json!({})),
        charge(),
    ];
    assert_eq!(
        (ids(&site(&rows)), ids_on_sale(&site(&rows))),
        (vec!["desk-usd", "a", "b", "c"], vec!["desk-usd".into()])
    );
    let catalog = read_all(&[price(json!({})), item(json!({"status": "archived"}))]);
    assert_eq!(only(&catalog).status, Status::Inactive);
}

#[test]
fn rows_are_grouped_by_item_and_a_variant_stands_apart() {
    let catalog = site(&[
        price(json!({})),
        price(json!({"id": "year", "period_unit": "year"})),
        price(json!({"id": "euro", "currency_code": "EUR"})),
        price(json!({"id": "school", "price_variant_id": "edu"})),
    ]);
    assert_eq!(groups(&catalog), ["desk", "desk", "desk", "desk-edu"]);
}

#[test]
fn amounts_have_two_places_unless_the_currency_is_named_as_having_none() {
    for (currency, major) in
        [("JPY", "3000"), ("XOF", "3000"), ("KWD", "30.00"), ("CLP", "unknown [unknown-scale]")]
    {
        assert_eq!(
            outcome(&one(json!({"currency_code": currency}))),
            format!("{currency}: regular month {major}")
        );
    }
}

#[test]
fn a_decimal_price_is_in_major_units_and_wins() {
    assert_eq!(outcome(&one(json!({"price": 0, "price_in_decimal": "0.0045"}))), "USD: regular month 0.0045");
    assert_eq!(
        outcome(&one(json!({"currency_code": "CLP", "price_in_decimal": "3000"}))),
        "CLP: regular month 3000"
    );
}

#[test]
fn each_model_has_its_own_arithmetic() {
    let quantities = [1, 10, 12];
    assert_eq!(charges(only(&one(json!({}))), quantities), ["30.00", "30.00", "30.00"]);
    assert_eq!(
        charges(only(&one(json!({"pricing_model": "per_unit"}))), quantities),
        ["30.00", "300.00", "360.00"]
    );
    assert_eq!(charges(only(&tiered("tiered", bands())), quantities), ["10.00", "100.00", "114.00"]);
    assert_eq!(charges(only(&tiered("volume", bands())), quantities), ["10.00", "100.00", "84.00"]);
    assert_eq!(charges(only(&tiered("stairstep", bands())), quantities), ["10.00", "10.00", "7.00"]);
}

#[test]
fn a_row_without_a_price_or_with_a_gap_in_its_tiers_is_not_free() {
    assert_eq!(outcome(&one(json!({"price": "-"}))), "USD: regular month unknown [missing-price]");
    let gap =
        json!([{"starting_unit": 1, "ending_unit": 10, "price": 1000}, {"starting_unit": 21, "price": 700}]);
    for tiers in [json!("-"), gap] {
        assert_eq!(outcome(&tiered("volume", tiers)), "USD: regular month unknown [unreadable-tiers]");
    }
}

#[test]
fn a_bands_pricing_type_says_what_its_price_buys() {
    assert_eq!(
        charges(read_all(&replies()).find("packs").unwrap(), [3, 6, 15, 16]),
        ["20.00", "25.00", "25.00", "30.00"]
    );
    let unheard_of = json!([{"starting_unit": 1, "price": 500, "pricing_type": "percent"}]);
    assert_eq!(outcome(&tiered("tiered", unheard_of)), "USD: regular month unknown [unreadable-tiers]");
}

#[test]
fn free_units_are_included_but_not_guessed_at_beside_tiers() {
    let catalog = one(json!({"pricing_model": "per_unit", "free_quantity": 3}));
    assert_eq!(charges(only(&catalog), [3, 4, 10]), ["0", "30.00", "210.00"]);
    let catalog = one(json!({"pricing_model": "tiered", "tiers": bands(), "free_quantity": 3}));
    assert_eq!(outcome(&catalog), "USD: regular month unknown [unknown-model]");
}

#[test]
fn only_the_item_shows_usage_billing_or_a_percentage() {
    let beside = |changes| outcome(&read_all(&[price(json!({})), item(changes), list(&[])]));
    assert_eq!(beside(json!({"metered": true})), "USD: regular month metered");
    assert_eq!(beside(json!({"is_percentage_pricing": true})), "USD: regular month unknown [unknown-model]");
    let alone = read(price(json!({})));
    let messages: Vec<_> = alone.diagnostics.iter().map(|diagnostic| &diagnostic.message).collect();
    assert_eq!(codes(&alone), ["missing-detail"; 2]);
    assert!(messages[0].contains("attached_items") && messages[1].contains("usage billing"), "{messages:?}");
}

#[test]
fn trials_are_free_and_billing_cycles_end_the_plan() {
    let catalog =
        one(json!({"trial_period": 1, "trial_period_unit": "month", "period": 3, "billing_cycles": 4}));
    assert_eq!(outcome(&catalog), "USD: trial month x1 0, regular 3-month x4 30.00");
    assert_eq!(total(only(&catalog), 36).unwrap(), "120.00");
}

#[test]
fn a_mandatory_add_on_raises_the_price_and_a_charge_is_a_setup_fee() {
    let catalog = read_all(&replies());
    let plan = catalog.find("desk-usd").unwrap();
    assert_eq!((&*terms(plan), &*setup_fee(plan)), ("USD: trial 14-day x1 0, regular month 35.00", "99.00"));

    let attaching =
        |changes| outcome(&site(&[price(json!({})), add_on(json!({})), attached("backup", changes)]));
    assert_eq!(attaching(json!({"type": "recommended"})), "USD: regular month 30.00");
    assert_eq!(attaching(json!({"type": "mandatory", "status": "archived"})), "USD: regular month 30.00");
    assert_eq!(
        attaching(json!({"type": "mandatory", "billing_cycles": 2})),
        "USD: intro month x2 32.50, regular month 30.00 [required-add-on]"
    );
}

#[test]
fn an_add_on_does_not_grow_with_the_plans_quantity() {
    let rows = [
        price(json!({"pricing_model": "per_unit"})),
        add_on(json!({})),
        attached("backup", json!({"type": "mandatory"})),
    ];
    assert_eq!(charges(only(&site(&rows)), [1, 4]), ["32.50", "122.50"]);
}

#[test]
fn what_is_attached_without_a_fitting_price_is_unknown() {
    let mandatory = attached("backup", json!({"type": "mandatory"}));
    for misfit in
        [json!({"currency_code": "EUR"}), json!({"period_unit": "year"}), json!({"status": "archived"})]
    {
        let catalog = site(&[price(json!({})), mandatory.clone(), add_on(misfit)]);
        assert_eq!(outcome(&catalog), "USD: regular month unknown [required-add-on]");
    }
    let catalog =
        site(&[price(json!({})), attached("setup", json!({"charge_on_event": "subscription_creation"}))]);
    assert_eq!(
        (&*outcome(&catalog), &*setup_fee(only(&catalog))),
        ("USD: regular month 30.00 [missing-price]", "?")
    );
}

#[test]
fn a_differential_price_replaces_the_add_ons_own() {
    let differing = |changes| {
        let mandatory = attached("backup", json!({"type": "mandatory"}));
        terms(only(&site(&[price(json!({})), add_on(json!({})), mandatory, differential(changes)])))
    };
    assert_eq!(differing(json!({})), "USD: regular month 31.00");
    for unrelated in [
        json!({"parent_item_id": "chat"}),
        json!({"item_price_id": "backup-eur"}),
        json!({"status": "deleted"}),
    ] {
        assert_eq!(differing(unrelated), "USD: regular month 32.50");
    }
    assert_eq!(differing(json!({"parent_periods": [{"period_unit": "year"}]})), "USD: regular month unknown");
}

#[test]
fn entitlements_are_features_and_a_prices_own_replaces_its_items() {
    let grant = |entity: &str, feature: &str, value: &str, name: &str| json!({"entitlement": {"entity_id": entity, "feature_id": feature, "feature_name": feature.to_uppercase(), "value": value, "name": name}});
    let catalog = site(&[
        price(json!({})),
        grant("desk-usd", "inboxes", "1", "1 inbox"),
        grant("desk", "inboxes", "5", "5 inboxes"),
        grant("desk", "sso", "false", "Not available"),
    ]);
    let features: Vec<_> =
        only(&catalog).features.iter().map(|feature| json!([feature.label, feature.value])).collect();
    assert_eq!(json!(features), json!([["INBOXES", "1 inbox"], ["SSO", false]]));
}

#[test]
fn catalog_1_plans_are_grouped_by_name_and_have_a_setup_cost() {
    let yearly = json!({"id": "basic-y", "name": "Basic Yearly", "period_unit": "year", "setup_cost": 1500});
    let catalog = read(list(&[old_plan(json!({})), old_plan(yearly)]));
    assert_eq!((groups(&catalog), codes(&catalog)), (vec!["basic", "basic"], vec![]));
    assert_eq!(
        (&*terms(&catalog.plans[1]), &*setup_fee(&catalog.plans[1])),
        ("USD: regular year 7.00/unit", "15.00")
    );

    let plan = old_plan(
        json!({"charge_model": "flat_fee", "attached_addons": [{"id": "backup", "type": "mandatory"}]}),
    );
    let backup = json!({"addon": {
        "id": "backup", "object": "addon", "status": "active", "currency_code": "USD", "pricing_model": "flat_fee",
        "price": 250, "period": 1, "period_unit": "month", "charge_type": "recurring"
    }});
    assert_eq!(outcome(&read(plan.clone())), "USD: regular month unknown [required-add-on]");
    assert_eq!(outcome(&read_all(&[plan, backup])), "USD: regular month 9.50 [required-add-on]");
}

#[test]
fn a_next_offset_makes_the_list_partial() {
    let page = with(list(&[old_plan(json!({}))]), json!({"next_offset": "[\"1\",\"2\"]"}));
    assert_eq!(codes(&read(page)), ["partial-list"]);
    assert_eq!(read(list(&[])), Catalog::default());
    assert_eq!(refusal(list(&[item(json!({}))])).code(), "missing-prices");
}

#[test]
fn an_error_has_no_wrapper_and_its_message_is_not_passed_on() {
    let message = vendor_error(
        json!({"message": "PRIVATE", "api_error_code": "site_not_ready", "http_status_code": 503}),
    );
    assert_eq!(message, "Chargebee replied with an error: site_not_ready");
}
