//! Recurly publishes no plan reply for API v3, so these follow its schema.

use plancompare_core::{Catalog, Severity, Status};
use serde_json::{Value, json};

use crate::support::*;

fn plan(changes: Value) -> Value {
    let base = json!({
        "id": "p1", "object": "plan", "code": "gold", "name": "Gold", "description": "PRIVATE", "state": "active",
        "deleted_at": null, "interval_unit": "months", "interval_length": 1, "trial_unit": "days", "trial_length": 0,
        "total_billing_cycles": 1, "auto_renew": true, "pricing_model": "fixed", "currencies": dollars(49),
        "accounting_code": "PRIVATE", "setup_fee_accounting_code": "PRIVATE", "revenue_schedule_type": "PRIVATE",
        "liability_gl_account_id": "PRIVATE", "performance_obligation_id": "PRIVATE", "dunning_campaign_id": "PRIVATE",
        "tax_code": "PRIVATE", "avalara_service_type": PRIVATE_NUMBER, "vertex_transaction_type": "PRIVATE",
        "harmonized_system_code": "PRIVATE", "custom_fields": [{"name": "a", "value": "PRIVATE"}],
        "hosted_pages": {"success_url": "https://shop.example/PRIVATE", "cancel_url": "https://shop.example/PRIVATE"}
    });
    with(base, changes)
}

fn dollars(amount: u32) -> Value {
    json!([{"currency": "USD", "unit_amount": amount}])
}

fn ramp(steps: &[(u32, u32)]) -> Value {
    let steps = steps
        .iter()
        .map(|&(start, amount)| json!({"starting_billing_cycle": start, "currencies": dollars(amount)}));
    json!({"pricing_model": "ramp", "currencies": "-", "ramp_intervals": steps.collect::<Value>()})
}

fn add_on(changes: Value) -> Value {
    let base = json!({
        "id": "a1", "object": "add_on", "plan_id": "p1", "code": "support", "state": "active", "optional": false,
        "add_on_type": "fixed", "tier_type": "flat", "default_quantity": 2, "currencies": dollars(5)
    });
    with(base, changes)
}

fn list(rows: &[Value]) -> Value {
    json!({"object": "list", "has_more": false, "next": null, "data": rows})
}

fn site(changes: Value, add_ons: &[Value]) -> Catalog {
    read_all(&[list(&[plan(changes)]), list(add_ons)])
}

fn one(changes: Value) -> Catalog {
    site(changes, &[])
}

/// Plans of every kind, and a required add-on.
pub fn replies() -> Vec<Value> {
    let currencies = json!([
        {"currency": "USD", "unit_amount": PRIVATE_NUMBER, "price_segment_id": "PRIVATE"},
        {"currency": "USD", "unit_amount": 19.99, "setup_fee": 0},
        {"currency": "JPY", "unit_amount": 3000}
    ]);
    vec![
        list(&[
            plan(json!({"trial_length": 14})),
            plan(
                json!({"id": "p2", "code": "silver", "currencies": currencies, "setup_fees": dollars(25), "interval_length": 12}),
            ),
            plan(with(
                ramp(&[(1, 10), (4, 20)]),
                json!({"id": "p3", "code": "ramp", "total_billing_cycles": 6, "auto_renew": false}),
            )),
            plan(json!({"id": "p4", "code": "gone", "state": "inactive"})),
        ]),
        list(&[add_on(json!({}))]),
    ]
}

#[test]
fn the_code_is_the_id_and_amounts_are_in_major_units() {
    assert_eq!(
        (&*outcome(&one(json!({}))), ids(&one(json!({})))),
        ("USD: regular month 49/unit", vec!["gold"])
    );
    assert_eq!(
        all_terms(read_all(&replies()).find("silver").unwrap()),
        ["USD: regular 12-month 19.99/unit", "JPY: regular 12-month 3000/unit"]
    );
}

#[test]
fn private_fields_and_segment_prices_stay_out() {
    assert_nothing_private(read_all(&replies()));
    let segment_only =
        json!([{"currency": "USD", "unit_amount": PRIVATE_NUMBER, "price_segment_id": "PRIVATE"}]);
    let catalog = one(json!({"currencies": segment_only}));
    assert_eq!(outcome(&catalog), "?: regular month unknown [missing-price]");
    assert_nothing_private(catalog);
}

#[test]
fn twelve_months_are_a_year_seven_days_a_week_and_thirty_days_no_month() {
    let period = |unit: &str, length: u32| {
        let catalog = one(json!({"interval_unit": unit, "interval_length": length}));
        only(&catalog).offers[0].phases[0].period.unwrap().canonical().to_string()
    };
    assert_eq!([period("months", 12), period("days", 7), period("days", 30)], ["year", "week", "30-day"]);
}

#[test]
fn a_trial_needs_a_length() {
    assert_eq!(
        outcome(&one(json!({"trial_length": 1, "trial_unit": "months"}))),
        "USD: trial month x1 0, regular month 49/unit"
    );
    assert_eq!(
        outcome(&one(json!({"trial_length": 0, "trial_unit": "months"}))),
        "USD: regular month 49/unit"
    );
}

#[test]
fn a_term_that_renews_is_a_commitment_and_one_that_does_not_is_an_end() {
    let term = |cycles: u32, renews: bool| one(json!({"total_billing_cycles": cycles, "auto_renew": renews}));
    let minimum = |catalog: &Catalog| only(catalog).offers[0].phases[0].minimum_cycles;
    assert_eq!((&*outcome(&term(1, true)), minimum(&term(1, true))), ("USD: regular month 49/unit", None));
    assert_eq!(
        (&*outcome(&term(12, true)), minimum(&term(12, true))),
        ("USD: regular month 49/unit", Some(12))
    );
    assert_eq!(outcome(&term(12, false)), "USD: regular month x12 49/unit");
    assert_eq!(outcome(&term(0, false)), "USD: regular month 49/unit [unknown-renewal]");
}

#[test]
fn a_ramp_is_sorted_starts_after_the_trial_and_ends_at_the_lasting_price() {
    let catalog =
        one(with(ramp(&[(7, 15), (1, 10), (3, 20)]), json!({"trial_length": 1, "trial_unit": "months"})));
    assert_eq!(
        outcome(&catalog),
        "USD: trial month x1 0, intro month x2 10/unit, intro month x4 20/unit, regular month 15/unit"
    );
    // Nothing, 2 x 10, 4 x 20, 5 x 15.
    assert_eq!(total(only(&catalog), 12).unwrap(), "175");
}

#[test]
fn a_ramp_runs_on_across_renewals_but_not_past_the_end() {
    let term = |renews: bool| {
        outcome(&one(with(
            ramp(&[(1, 10), (3, 20), (13, 30)]),
            json!({"total_billing_cycles": 12, "auto_renew": renews}),
        )))
    };
    assert_eq!(term(true), "USD: intro month x2 10/unit, intro month x10 20/unit, regular month 30/unit");
    assert_eq!(term(false), "USD: intro month x2 10/unit, regular month x10 20/unit");
}

#[test]
fn an_older_ramp_keeps_currencies_for_its_setup_fee_alone() {
    let currencies = json!([{"currency": "USD", "unit_amount": 0, "setup_fee": 30}]);
    let catalog = one(with(ramp(&[(1, 10), (2, 20)]), json!({"currencies": currencies})));
    assert_eq!(
        (&*outcome(&catalog), &*setup_fee(only(&catalog))),
        ("USD: intro month x1 10/unit, regular month 20/unit", "30")
    );
}

#[test]
fn a_ramp_with_steps_missing_or_repeated_is_unknown() {
    for steps in [&[][..], &[(2, 10)], &[(1, 10), (3, 20), (3, 30)]] {
        assert_eq!(outcome(&one(ramp(steps))), "?: regular month unknown [unreadable-ramp]");
    }
}

#[test]
fn the_two_places_for_a_setup_fee_are_never_added() {
    let older = json!([{"currency": "USD", "unit_amount": 49, "setup_fee": 20}]);
    let fee = |changes| setup_fee(only(&one(changes)));
    assert_eq!(fee(json!({"currencies": older, "setup_fees": dollars(25)})), "25");
    assert_eq!(fee(json!({"currencies": older})), "20");
    assert_eq!(fee(json!({"setup_fees": dollars(0)})), "none");
}

#[test]
fn a_required_add_on_raises_the_price() {
    let adding = |changes| outcome(&site(json!({}), &[add_on(changes)]));
    assert_eq!(adding(json!({})), "USD: regular month 59 [required-add-on]");
    for declined in [json!({"optional": true}), json!({"state": "inactive"}), json!({"plan_id": "p9"})] {
        assert_eq!(adding(declined), "USD: regular month 49/unit");
    }
    assert_eq!(
        adding(json!({"currencies": []})),
        "USD: regular month unknown [missing-price required-add-on]"
    );
    assert_eq!(adding(json!({"add_on_type": "usage"})), "USD: regular month withUsage [required-add-on]");

    let per_seat = site(json!({"hosted_pages": {"display_quantity": true}}), &[add_on(json!({}))]);
    assert_eq!(charges(only(&per_seat), [1, 3]), ["59", "157"]);
}

#[test]
fn a_tiered_add_on_is_priced_at_its_default_quantity() {
    let tiers = json!([{"ending_quantity": 2, "currencies": dollars(5)}, {"ending_quantity": null, "currencies": dollars(3)}]);
    let charge = |model: &str| {
        let add_on =
            add_on(json!({"tier_type": model, "tiers": tiers, "currencies": "-", "default_quantity": 4}));
        charges(only(&site(json!({}), &[add_on])), [1]).concat()
    };
    assert_eq!(["tiered", "volume", "stairstep"].map(charge), ["65", "61", "52"]);
}

#[test]
fn plans_without_their_add_ons_say_what_is_unseen() {
    let catalog = read(list(&[plan(json!({}))]));
    assert_eq!(outcome(&catalog), "USD: regular month 49/unit [missing-detail]");
    assert_eq!(catalog.diagnostics[0].severity, Severity::Info);
}

#[test]
fn inactive_and_deleted_plans_are_not_on_sale() {
    for changes in [json!({"state": "inactive"}), json!({"deleted_at": "2026-05-01T00:00:00Z"})] {
        assert_eq!(only(&one(changes)).status, Status::Inactive);
    }
}

#[test]
fn a_page_that_has_more_is_partial() {
    let page = with(list(&[plan(json!({}))]), json!({"has_more": true, "next": "/plans?cursor=PRIVATE"}));
    let catalog = read_all(&[page, list(&[add_on(json!({"optional": true}))])]);
    assert_eq!(codes(&catalog), ["partial-list"]);
    assert_nothing_private(catalog);
}

#[test]
fn errors_and_other_formats_are_refused() {
    let message =
        vendor_error(json!({"error": {"type": "invalid_api_key", "message": "API key PRIVATE is invalid"}}));
    assert_eq!(message, "Recurly replied with an error: invalid_api_key; check the credentials");
    let from_browser = json!({"code": "gold", "period": {"interval": "months", "length": 1}, "price": {"USD": {"unit_amount": 5}}});
    assert!(refusal(from_browser).message().contains("Recurly.js"));
    assert!(try_read_bytes("<?xml version=\"1.0\"?><plans/>").unwrap_err().message().contains("XML"));
    assert_eq!(refusal(list(&[add_on(json!({}))])).code(), "missing-prices");
}

#[test]
fn a_sum_past_the_limit_on_digits_is_unknown() {
    let huge = add_on(json!({"currencies": [{"currency": "USD", "unit_amount": "9".repeat(30)}]}));
    assert_eq!(outcome(&site(json!({}), &[huge])), "USD: regular month unknown [required-add-on]");
}
