use plancompare_core::{Catalog, Status, Tax};
use serde_json::{Value, json};

use crate::support::*;

fn plan(changes: Value, item: Value) -> Value {
    let own = json!({
        "id": "item_PRIVATE", "active": true, "name": "Chai Monthly", "description": "Tea by post.", "amount": 49900,
        "unit_amount": 49900, "currency": "INR", "tax_inclusive": false, "tax_rate": null, "tax_id": "PRIVATE",
        "tax_group_id": "PRIVATE"
    });
    let base = json!({
        "id": "plan_a", "entity": "plan", "period": "monthly", "interval": 1, "item": with(own, item),
        "notes": {"margin": "PRIVATE"}
    });
    with(base, changes)
}

fn list(plans: &[Value]) -> Value {
    json!({"entity": "collection", "count": plans.len(), "items": plans})
}

fn one(changes: Value, item: Value) -> Catalog {
    read(list(&[plan(changes, item)]))
}

pub fn replies() -> Vec<Value> {
    vec![list(&[
        plan(json!({}), json!({})),
        plan(
            json!({"id": "plan_b", "period": "quarterly", "interval": 2, "notes": []}),
            json!({"currency": "JPY"}),
        ),
        plan(json!({"id": "plan_c"}), json!({"active": false})),
    ])]
}

#[test]
fn name_amount_and_currency_are_the_items_and_notes_stay_out() {
    let catalog = one(json!({}), json!({}));
    let plan = only(&catalog);
    assert_eq!((&*outcome(&catalog), &*setup_fee(plan)), ("INR: regular month 499.00/unit", "none"));
    assert_eq!((&*plan.id, &*plan.name, &*plan.group), ("plan_a", "Chai Monthly", "chai"));
    assert_eq!((plan.description.as_deref(), &plan.checkout_url), (Some("Tea by post."), &None));
    assert_eq!(one(json!({"notes": []}), json!({})), catalog);
    assert_nothing_private(read_all(&replies()));
}

#[test]
fn period_is_the_unit_and_interval_the_count() {
    for (period, interval, expected) in [
        ("daily", 7, "7-day"),
        ("weekly", 1, "week"),
        ("monthly", 2, "2-month"),
        ("quarterly", 1, "3-month"),
        ("quarterly", 2, "6-month"),
        ("yearly", 1, "year"),
    ] {
        let catalog = one(json!({"period": period, "interval": interval}), json!({}));
        assert_eq!(outcome(&catalog), format!("INR: regular {expected} 499.00/unit"));
    }
    let endless = one(json!({"period": "quarterly", "interval": u32::MAX}), json!({}));
    assert_eq!(outcome(&endless), "INR: regular unknown 499.00/unit [unknown-period]");
}

#[test]
fn the_scale_is_razorpays_own() {
    for (currency, major) in
        [("ISK", "49900"), ("UGX", "49900"), ("MGA", "499.00"), ("HUF", "499.00"), ("IQD", "49.900")]
    {
        assert_eq!(
            outcome(&one(json!({}), json!({"currency": currency}))),
            format!("{currency}: regular month {major}/unit")
        );
    }
}

#[test]
fn tax_inclusive_false_does_not_mean_plus_tax() {
    let tax = |flag: bool| {
        only(&one(json!({}), json!({"tax_inclusive": flag, "tax_rate": 1800}))).offers[0].clone()
    };
    assert_eq!((tax(false).tax, tax(true).tax, tax(true).tax_rate), (Tax::Unknown, Tax::Inclusive, None));
}

#[test]
fn without_dates_no_price_is_taken_for_obsolete_and_only_an_inactive_item_is_withdrawn() {
    let catalog =
        read(list(&[plan(json!({}), json!({})), plan(json!({"id": "plan_A"}), json!({"amount": 39900}))]));
    assert_eq!(ids_on_sale(&catalog), ["plan_a", "plan_A"]);
    assert_eq!(only(&one(json!({}), json!({"active": false}))).status, Status::Inactive);
}

#[test]
fn count_is_no_total_so_only_a_full_page_hints_at_more() {
    let page = |ids: std::ops::Range<u32>| {
        list(&ids.map(|id| plan(json!({"id": id}), json!({}))).collect::<Vec<_>>())
    };
    assert_eq!(codes(&read(page(0..100))), ["partial-list"]);
    assert!(read_all(&[page(0..100), page(100..103)]).diagnostics.is_empty());
    assert!(read_all(&[page(0..100), page(0..0)]).diagnostics.is_empty());
    assert_eq!(read(page(0..0)), Catalog::default());
}

#[test]
fn an_error_gives_its_code_and_not_its_text() {
    let error =
        json!({"code": "BAD_REQUEST_ERROR", "description": "The api key PRIVATE is invalid", "source": "NA"});
    assert_eq!(
        vendor_error(json!({"error": error})),
        "Razorpay replied with an error: BAD_REQUEST_ERROR; check the credentials"
    );
    for (description, hint) in [
        ("The requested URL was not found on the server.", "switched off"),
        ("Access Denied", "IP allow-list"),
    ] {
        let message =
            vendor_error(json!({"error": {"code": "BAD_REQUEST_ERROR", "description": description}}));
        assert!(message.contains(hint), "{message}");
    }
    assert_eq!(refusal(plan(json!({"id": "-", "entity": "-"}), json!({}))).code(), "not-plans");
}
