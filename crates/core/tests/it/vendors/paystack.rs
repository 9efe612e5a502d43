use plancompare_core::Catalog;
use serde_json::{Value, json};

use crate::support::*;

fn plan(changes: Value) -> Value {
    let card = json!({"authorization_code": "PRIVATE", "bin": "PRIVATE", "last4": "PRIVATE", "account_name": "PRIVATE"});
    let subscription = json!({
        "customer": PRIVATE_NUMBER, "amount": PRIVATE_NUMBER, "invoice_limit": 2, "subscription_code": "PRIVATE",
        "email_token": "PRIVATE", "authorization": card
    });
    let base = json!({
        "subscriptions": [subscription, {"authorization": PRIVATE_NUMBER}], "id": 41, "plan_code": "PLN_a",
        "name": "Reader Monthly", "description": null, "amount": 250_000, "currency": "NGN", "interval": "monthly",
        "invoice_limit": 0, "is_deleted": false, "is_archived": false, "domain": "live", "integration": PRIVATE_NUMBER,
        "total_subscriptions": PRIVATE_NUMBER, "total_subscriptions_revenue": PRIVATE_NUMBER,
        "subscribers": [{"customer_email": "PRIVATE"}], "subscribers_count": PRIVATE_NUMBER, "total_revenue": PRIVATE_NUMBER
    });
    with(base, changes)
}

fn list(plans: &[Value]) -> Value {
    let meta = json!({"total": plans.len(), "skipped": 0, "perPage": "50", "page": 1, "pageCount": 1});
    json!({"status": true, "message": "Plans retrieved", "data": plans, "meta": meta})
}

fn one(changes: Value) -> Catalog {
    read(list(&[plan(changes)]))
}

pub fn replies() -> Vec<Value> {
    vec![list(&[
        plan(json!({})),
        plan(json!({"plan_code": "PLN_b", "interval": "biannually", "invoice_limit": 4, "currency": "XOF"})),
        plan(json!({"plan_code": "PLN_c", "is_deleted": true})),
    ])]
}

#[test]
fn the_plan_code_is_the_id_and_subscribers_change_and_show_nothing() {
    let catalog = one(json!({}));
    assert_eq!((&*outcome(&catalog), ids(&catalog)), ("NGN: regular month 2500.00", vec!["PLN_a"]));
    assert_eq!(one(json!({"subscriptions": "garbled"})), catalog);
    assert_eq!(read(json!({"status": true, "message": "Plan retrieved", "data": plan(json!({}))})), catalog);
    assert_nothing_private(read_all(&replies()));
}

#[test]
fn each_interval_is_a_whole_period() {
    for (interval, period) in [
        ("hourly", "hour"),
        ("daily", "day"),
        ("weekly", "week"),
        ("quarterly", "3-month"),
        ("biannually", "6-month"),
        ("annually", "year"),
    ] {
        assert_eq!(outcome(&one(json!({"interval": interval}))), format!("NGN: regular {period} 2500.00"));
    }
    assert_eq!(
        outcome(&one(json!({"interval": "biennially"}))),
        "NGN: regular unknown 2500.00 [unknown-period]"
    );
}

#[test]
fn every_currency_is_in_hundredths_and_a_fraction_of_a_franc_is_not_charged() {
    let priced = |currency: &str, units: u32| outcome(&one(json!({"currency": currency, "amount": units})));
    assert_eq!(priced("XOF", 490_000), "XOF: regular month 4900.00");
    assert_eq!(priced("RWF", 490_000), "RWF: regular month 4900.00");
    assert_eq!(priced("XOF", 490_075), "XOF: regular month 4900 [assumed-value]");
    assert_eq!(priced("XOF", 75), "XOF: regular month unknown [assumed-value]");
}

#[test]
fn an_invoice_limit_ends_the_plan() {
    assert_eq!(outcome(&one(json!({"invoice_limit": 6}))), "NGN: regular month x6 2500.00");
    assert_eq!(outcome(&one(json!({"invoice_limit": "-"}))), "NGN: regular month 2500.00");
}

#[test]
fn either_flag_retires_a_plan_and_an_absent_one_is_false() {
    let catalog = read(list(&[
        plan(json!({"plan_code": "deleted", "is_deleted": true})),
        plan(json!({"plan_code": "archived", "is_archived": true})),
        plan(json!({"plan_code": "older", "is_deleted": "-", "is_archived": "-"})),
    ]));
    assert_eq!(ids_on_sale(&catalog), ["older"]);
}

#[test]
fn a_larger_total_makes_the_list_partial() {
    assert_eq!(
        codes(&read(with(list(&[plan(json!({}))]), json!({"meta": {"total": 51}})))),
        ["partial-list"]
    );
    assert_eq!(read(list(&[])), Catalog::default());
}

#[test]
fn a_false_status_is_an_error_even_beside_data() {
    let message = vendor_error(json!({"status": false, "message": "Invalid key PRIVATE", "data": []}));
    assert_eq!(message, "Paystack replied with an error: the request was refused; check the credentials");
}
