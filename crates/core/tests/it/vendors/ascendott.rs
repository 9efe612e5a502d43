use plancompare_core::{Catalog, FeatureValue, Status, Vendor};
use serde_json::{Value, json};

use crate::support::*;

fn record(changes: Value) -> Value {
    let base = json!({
        "planCode": "a1", "planTitle": "Family", "planType": "svod", "description": "Four screens",
        "identifier": "partner_6months_999",
        "billingFrequency": {"value": "months", "multiplier": "3", "is_recurring": true, "_id": "f1"},
        "canDownload": true, "startDate": "2026-01-10", "endDate": null, "noEndDate": true,
        "contentIds": ["c1", "c2"], "countries": [{"countryCode": "IN", "costPerBilling": "549"}]
    });
    with(base, changes)
}

fn list(changes: Value) -> Catalog {
    read(json!([record(changes)]))
}

pub fn replies() -> Vec<Value> {
    let pass = json!({
        "planCode": "a2", "billingFrequency": {"value": "days", "multiplier": "30", "is_recurring": false},
        "countries": [{"countryCode": "IN", "costPerBilling": "199"}, {"countryCode": "US", "costPerBilling": "4.99"}]
    });
    vec![json!([record(json!({})), record(pass)])]
}

#[test]
fn the_period_comes_from_the_frequency_and_never_from_the_identifier() {
    let catalog = list(json!({}));
    let plan = &catalog.plans[0];
    assert_eq!((plan.vendor, &*plan.source, &*plan.id), (Vendor::AscendOtt, "ascendott", "a1"));
    assert_eq!(terms(plan), "INR: regular 3-month 549");
    assert!(!json!(catalog).to_string().contains("partner_6months"));
}

#[test]
fn a_plan_that_does_not_recur_is_a_pass() {
    let frequency = json!({"value": "days", "multiplier": "30", "is_recurring": false});
    assert_eq!(terms(&list(json!({"billingFrequency": frequency})).plans[0]), "INR: regular 30-day x1 549");
}

#[test]
fn an_unfamiliar_unit_is_unknown_and_a_missing_multiplier_is_one() {
    let catalog =
        list(json!({"billingFrequency": {"value": "seasons", "multiplier": "2", "is_recurring": true}}));
    assert_eq!(terms(&catalog.plans[0]), "INR: regular 2-unknown 549");
    assert_eq!(catalog.diagnostics[0].path, "[0].billingFrequency.value");

    let catalog = list(json!({"billingFrequency": {"value": "years", "is_recurring": true}}));
    assert_eq!(terms(&catalog.plans[0]), "INR: regular year 549");
    assert_eq!(codes(&catalog), ["assumed-count", "inferred-currency"]);
}

fn three_countries() -> Value {
    json!([record(json!({"countries": [
        {"countryCode": "IN", "costPerBilling": "549"},
        {"countryCode": "DE", "costPerBilling": "8.99"},
        {"countryCode": "ZW", "costPerBilling": "4"},
    ]}))])
}

fn currencies(catalog: &Catalog) -> Value {
    catalog.plans[0].offers.iter().map(|offer| json!([offer.countries, offer.currency])).collect()
}

#[test]
fn each_country_is_an_offer_whose_currency_is_said_to_be_inferred() {
    let catalog = read(three_countries());
    assert_eq!(currencies(&catalog), json!([[["IN"], "INR"], [["DE"], "EUR"], [["ZW"], null]]));
    assert_eq!(codes(&catalog), ["inferred-currency", "inferred-currency", "missing-currency"]);
}

#[test]
fn only_a_currency_assumed_for_a_country_overrides_its_own() {
    let catalog = try_read_with(&[three_countries()], &assuming("USD,IN=USD")).unwrap();
    assert_eq!(currencies(&catalog), json!([[["IN"], "USD"], [["DE"], "EUR"], [["ZW"], "USD"]]));
    assert_eq!(codes(&catalog), ["inferred-currency"]);
}

#[test]
fn no_country_or_two_prices_for_one_is_an_unknown_price() {
    assert_eq!(terms(&list(json!({"countries": []})).plans[0]), "?: regular 3-month unknown");
    let twice =
        json!([{"countryCode": "IN", "costPerBilling": "1"}, {"countryCode": "in", "costPerBilling": "2"}]);
    assert_eq!(terms(&list(json!({"countries": twice})).plans[0]), "INR: regular 3-month unknown");
}

#[test]
fn a_listed_plan_is_on_sale_within_its_dates_both_included() {
    let catalog = list(json!({"endDate": "2026-02-28", "noEndDate": false}));
    let on_sale = ["2026-01-09", "2026-01-10", "2026-02-28", "2026-03-01"]
        .map(|day| catalog.plans[0].is_on_sale(date(day)));
    assert_eq!(on_sale, [false, true, true, false]);
    assert_eq!(list(json!({"endDate": "2026-02-28", "noEndDate": true})).plans[0].available_until, None);
    assert_eq!(list(json!({"startDate": "10/01/2026"})).plans[0].status, Status::Unknown);
}

#[test]
fn a_moment_counts_as_its_day_in_utc() {
    let first_day = |moment: &str| list(json!({"startDate": moment})).plans[0].available_from;
    assert_eq!(first_day("2026-01-10T02:00:00+05:30"), Some(date("2026-01-09")));
    assert_eq!(first_day("2026-01-10T23:00:00.000-02:00"), Some(date("2026-01-11")));
    assert_eq!(first_day("2026-01-10T23:59:59Z"), Some(date("2026-01-10")));
}

#[test]
fn titles_and_downloads_are_features_and_nothing_else_is_invented() {
    let catalog = list(json!({}));
    let plan = &catalog.plans[0];
    let features: Vec<_> =
        plan.features.iter().map(|feature| (&*feature.key, feature.value.clone())).collect();
    assert_eq!(
        features,
        [("titles", FeatureValue::Text("2".into())), ("downloads", FeatureValue::Flag(true))]
    );
    let offer = json!(plan.offers[0]);
    assert_eq!(
        (&offer["tax"], &offer["setupFee"], &plan.checkout_url),
        (&json!("unknown"), &json!(null), &None)
    );
}

#[test]
fn an_error_body_is_an_error_and_an_empty_list_is_not() {
    let error = refusal(json!({"error": "key rejected"}));
    assert_eq!(error.code(), "vendor-error");
    assert!(error.message().ends_with("key rejected"), "{error}");
    assert_eq!(read(json!([])), Catalog::default());
}
