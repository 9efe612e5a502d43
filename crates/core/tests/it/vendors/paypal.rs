use plancompare_core::{Catalog, Tax};
use serde_json::{Value, json};

use crate::support::*;

fn dollars(value: &str) -> Value {
    json!({"currency_code": "USD", "value": value})
}

fn cycle(tenure: &str, sequence: u32, total: u32, value: &str) -> Value {
    json!({
        "tenure_type": tenure, "sequence": sequence, "total_cycles": total,
        "frequency": {"interval_unit": "MONTH", "interval_count": 1},
        "pricing_scheme": {"version": 1, "fixed_price": dollars(value)}
    })
}

fn regular(changes: Value) -> Value {
    json!({"billing_cycles": [with(cycle("REGULAR", 1, 0, "12.5"), changes)]})
}

fn scheme(model: &str) -> Value {
    let tier = |start: &str, end: &str, value| json!({"starting_quantity": start, "ending_quantity": end, "amount": dollars(value)});
    let last = json!({"starting_quantity": "11", "amount": dollars("13")});
    json!({"pricing_model": model, "tiers": [tier("1", "5", "15"), tier("6", "10", "14"), last]})
}

fn plan(changes: Value) -> Value {
    let base = json!({
        "id": "P-1", "product_id": "PROD-1", "name": "Club", "description": "Members only.", "status": "ACTIVE",
        "usage_type": "LICENSED", "version": 3, "quantity_supported": false,
        "payment_preferences": {"setup_fee": dollars("0.0"), "payment_failure_threshold": PRIVATE_NUMBER, "service_type": "PRIVATE"},
        "payee": {"merchant_id": "PRIVATE", "display_data": {"business_email": "PRIVATE", "business_phone": "PRIVATE"}},
        "links": [{"rel": "self", "href": "https://api.example/PRIVATE"}]
    });
    with(with(base, regular(json!({}))), changes)
}

fn list(plans: &[Value]) -> Value {
    json!({"plans": plans, "links": [{"rel": "self", "href": "https://api.example/PRIVATE"}]})
}

fn one(changes: Value) -> Catalog {
    read(list(&[plan(changes)]))
}

fn with_trials() -> Value {
    json!({
        "billing_cycles": [cycle("REGULAR", 3, 6, "20"), cycle("TRIAL", 1, 2, "1"), cycle("TRIAL", 2, 3, "5")],
        "payment_preferences": {"setup_fee": dollars("7")}, "taxes": {"percentage": "8.5", "inclusive": false}
    })
}

/// Plans of every kind, one of them with its prices in a reply of its own.
pub fn replies() -> Vec<Value> {
    let quarterly = regular(json!({"frequency": {"interval_unit": "MONTH", "interval_count": 3}}));
    vec![
        list(&[
            plan(with_trials()),
            plan(with(
                regular(json!({"pricing_scheme": scheme("TIERED")})),
                json!({"id": "P-2", "quantity_supported": true}),
            )),
            plan(json!({"id": "P-3", "billing_cycles": "-"})),
            plan(json!({"id": "P-4", "status": "INACTIVE"})),
        ]),
        plan(with(quarterly, json!({"id": "P-3", "quantity_supported": true}))),
    ]
}

#[test]
fn a_plan_links_to_the_subscribe_page_and_keeps_the_payee_out() {
    let catalog = one(json!({"id": "P-1&x=y"}));
    assert_eq!((&*outcome(&catalog), &*setup_fee(only(&catalog))), ("USD: regular month 12.5", "none"));
    assert_eq!(
        only(&catalog).checkout_url.as_deref(),
        Some("https://www.paypal.com/webapps/billing/plans/subscribe?plan_id=P-1%26x%3Dy")
    );
    assert_nothing_private(read_all(&replies()));
}

#[test]
fn values_are_in_major_units_in_every_currency() {
    let priced = |currency: &str, value: &str| {
        outcome(&one(regular(
            json!({"pricing_scheme": {"fixed_price": {"currency_code": currency, "value": value}}}),
        )))
    };
    assert_eq!(priced("JPY", "1400.0"), "JPY: regular month 1400.0");
    assert_eq!(priced("USD", ".5"), "USD: regular month 0.5");
    assert_eq!(priced("USD", "-5"), "USD: regular month unknown [unreadable-price]");
}

#[test]
fn paid_trials_run_in_sequence_before_the_regular_price() {
    let catalog = one(with_trials());
    assert_eq!(outcome(&catalog), "USD: trial month x2 1, trial month x3 5, regular month x6 20");
    // The setup fee of 7, 2 x 1, 3 x 5 and 6 x 20; then the plan ends.
    assert_eq!(total(only(&catalog), 24).unwrap(), "144");
}

#[test]
fn a_trial_without_a_scheme_or_at_zero_is_free_for_all_its_cycles() {
    for trial in [cycle("TRIAL", 1, 3, "0"), with(cycle("TRIAL", 1, 3, "0"), json!({"pricing_scheme": "-"}))]
    {
        let catalog = one(json!({"billing_cycles": [trial, cycle("REGULAR", 2, 0, "20")]}));
        assert_eq!(outcome(&catalog), "USD: trial month x3 0, regular month 20");
        assert_eq!(total(only(&catalog), 4).unwrap(), "20");
    }
    assert_eq!(terms(only(&one(regular(json!({"pricing_scheme": "-"}))))), "?: regular month unknown");
}

#[test]
fn a_missing_number_of_cycles_is_one_charge_and_not_endless() {
    assert_eq!(
        outcome(&one(regular(json!({"total_cycles": "-"})))),
        "USD: regular month x1 12.5 [assumed-count]"
    );
}

#[test]
fn cycles_that_make_no_schedule_have_no_price() {
    for cycles in [
        json!([]),
        json!([cycle("TRIAL", 1, 1, "1")]),
        json!([cycle("REGULAR", 1, 1, "1"), cycle("REGULAR", 2, 0, "2")]),
        json!([cycle("TRIAL", 1, 1, "1"), cycle("REGULAR", 1, 0, "2")]),
    ] {
        assert_eq!(
            outcome(&one(json!({"billing_cycles": cycles}))),
            "?: regular unknown unknown [unreadable-cycles]"
        );
    }
}

#[test]
fn fourteen_units_cost_197_tiered_and_182_by_volume() {
    let priced = |scheme| charges(only(&one(regular(json!({"pricing_scheme": scheme})))), [14]).concat();
    assert_eq!([priced(scheme("TIERED")), priced(scheme("VOLUME"))], ["197", "182"]);
    let as_in_webhooks = with(scheme("-"), json!({"pricing_model": "-", "tier_mode": "VOLUME"}));
    assert_eq!(priced(as_in_webhooks.clone()), "182");
    assert_eq!(priced(with(as_in_webhooks, json!({"fixed_price": dollars("9")}))), "?");
}

#[test]
fn a_price_is_per_unit_only_where_the_buyer_picks_a_quantity() {
    let for_three = |supported| charges(only(&one(json!({"quantity_supported": supported}))), [3]).concat();
    assert_eq!([json!(true), json!(false), json!("some")].map(for_three), ["37.5", "12.5", "?"]);
}

#[test]
fn tax_is_included_unless_the_plan_says_not() {
    let tax = |taxes| {
        let offer = only(&one(json!({"taxes": taxes}))).offers[0].clone();
        (offer.tax, offer.tax_rate)
    };
    assert_eq!(tax(json!({"percentage": "10.0", "inclusive": false})), (Tax::Exclusive, Some(amount("10"))));
    assert_eq!(tax(json!({"percentage": "10"})), (Tax::Inclusive, Some(amount("10"))));
    assert_eq!(tax(json!("-")), (Tax::Unknown, None));
}

#[test]
fn a_fee_in_another_currency_is_not_relabelled() {
    let catalog = one(json!({"payment_preferences": {"setup_fee": {"currency_code": "EUR", "value": "5"}}}));
    assert_eq!((&*setup_fee(only(&catalog)), codes(&catalog)), ("?", vec!["unknown-currency"]));
}

#[test]
fn a_list_without_cycles_says_how_to_get_them_and_takes_them_from_a_detail() {
    let catalog = one(json!({"billing_cycles": "-"}));
    assert_eq!(outcome(&catalog), "?: regular unknown unknown [missing-detail]");
    assert!(catalog.diagnostics[0].message.contains("Prefer: return=representation"));
    assert_eq!(terms(read_all(&replies()).find("P-3").unwrap()), "USD: regular 3-month 12.5/unit");
}

#[test]
fn only_active_plans_are_on_sale_and_a_shared_name_joins_no_two_products() {
    let catalog = read(list(&[
        plan(json!({})),
        plan(json!({"id": "P-2", "status": "CREATED"})),
        plan(json!({"id": "P-3", "status": "INACTIVE"})),
        plan(json!({"id": "P-4", "product_id": "other"})),
    ]));
    assert_eq!(ids_on_sale(&catalog), ["P-1", "P-4"]);
    assert_ne!(catalog.plans[0].group, catalog.plans[3].group);
}

#[test]
fn a_next_link_or_a_larger_total_makes_the_list_partial() {
    for paging in [json!({"links": [{"rel": "next", "href": "x"}]}), json!({"total_items": 2})] {
        assert_eq!(codes(&read(with(list(&[plan(json!({}))]), paging))), ["partial-list"]);
    }
    assert_eq!(read(json!({"total_items": 0, "links": []})), Catalog::default());
}

#[test]
fn both_error_shapes_a_request_and_the_deprecated_api_are_refused() {
    let api = json!({"name": "RATE_LIMIT_REACHED", "message": "PRIVATE", "debug_id": "PRIVATE", "links": []});
    assert_eq!(vendor_error(api), "PayPal replied with an error: RATE_LIMIT_REACHED");
    let oauth = json!({"error": "invalid_client", "error_description": "PRIVATE"});
    assert_eq!(vendor_error(oauth), "PayPal replied with an error: invalid_client");
    assert_eq!(refusal(plan(json!({"id": "-"}))).code(), "not-plans");
    let deprecated =
        json!({"plans": [{"id": "P-9", "name": "Old", "state": "ACTIVE", "payment_definitions": []}]});
    assert!(refusal(deprecated).message().contains("deprecated"));
}
