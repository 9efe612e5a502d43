use plancompare_core::{Catalog, Status};
use serde_json::{Value, json};

use crate::support::*;

fn listed(changes: Value) -> Value {
    let base = json!({
        "planNo": "9007199254740993001", "planName": "Signals", "planDesc": "Daily", "productNo": "7",
        "cryptoCurrency": "USDT", "cryptoAmount": "12.00000001", "period": "MONTH", "planStatus": "on"
    });
    with(base, changes)
}

fn envelope(data: Value) -> Value {
    json!({"code": "0", "message": "", "success": true, "data": data})
}

fn list(records: &[Value]) -> Value {
    envelope(json!({"total": records.len(), "list": records}))
}

fn detail(changes: Value) -> Value {
    let extra = json!({
        "interval": 1, "fiatCurrency": null, "fiatAmount": "0", "trialDays": 0, "totalPayCount": 0, "endTime": null,
        "authorizedAmount": "500", "promoAmount": "0", "promoRate": "0"
    });
    envelope(with(listed(extra), changes))
}

fn terms_of(changes: Value) -> String {
    terms(&read(detail(changes)).plans[0])
}

pub fn replies() -> Vec<Value> {
    let fiat = json!({"planNo": "2", "cryptoCurrency": "", "cryptoAmount": "0"});
    vec![
        list(&[listed(json!({})), listed(fiat.clone()), listed(json!({"planNo": "3", "planStatus": "off"}))]),
        detail(json!({"interval": 2, "trialDays": 5, "totalPayCount": 6})),
        detail(with(fiat, json!({"fiatCurrency": "USD", "fiatAmount": "10", "promoRate": "0.1"}))),
    ]
}

#[test]
fn a_list_and_its_details_are_joined_in_either_order() {
    let list = list(&[listed(json!({})), listed(json!({"planNo": "2", "planName": "Other"}))]);
    let first = detail(json!({"interval": 2, "trialDays": 5, "totalPayCount": 6}));
    let second = detail(json!({"planNo": "2", "planName": "Other"}));
    let catalog = read_all(&[list.clone(), first.clone(), second.clone()]);
    assert_eq!(terms(&catalog.plans[0]), "USDT: trial 5-day x1 0, regular 2-month x6 12.00000001");
    assert_eq!((catalog.plans.len(), codes(&catalog)), (2, vec![]));
    assert_eq!(read_all(&[second, first, list]), catalog);
}

#[test]
fn a_list_alone_says_what_it_cannot_know() {
    let catalog = read(list(&[listed(json!({}))]));
    assert_eq!(terms(&catalog.plans[0]), "USDT: regular month 12.00000001");
    assert_eq!(codes(&catalog), ["missing-detail", "assumed-count"]);
    for unpriced in [json!({"cryptoCurrency": "", "cryptoAmount": null}), json!({"cryptoAmount": "0"})] {
        assert!(terms(&read(list(&[listed(unpriced)])).plans[0]).ends_with("regular month unknown"));
    }
}

#[test]
fn an_id_too_large_for_javascript_keeps_every_digit_even_as_a_number() {
    let text = detail(json!({})).to_string().replace("\"9007199254740993001\"", "9007199254740993001");
    assert_eq!(try_read_bytes(text).unwrap().plans[0].id, "9007199254740993001");
}

#[test]
fn period_none_with_zero_is_not_free() {
    assert_eq!(terms_of(json!({"period": "NONE", "cryptoAmount": "0"})), "USDT: regular unknown unknown");
    assert_eq!(terms_of(json!({"period": "NONE"})), "USDT: regular unknown 12.00000001");
    assert_eq!(terms_of(json!({"priceType": "ACCOUNT_AUTH"})), "USDT: regular month unknown");
}

#[test]
fn a_fiat_price_wins_over_the_crypto_fields() {
    let fiat = json!({"cryptoCurrency": "", "cryptoAmount": null, "fiatCurrency": "USD", "fiatAmount": 10});
    assert_eq!(terms_of(fiat), "USD: regular month 10");
    assert_eq!(terms_of(json!({"fiatCurrency": "EUR", "fiatAmount": "9.5"})), "EUR: regular month 9.5");
    assert_eq!(terms_of(json!({"cryptoCurrency": "", "cryptoAmount": null})), "?: regular month unknown");
}

#[test]
fn a_promotion_makes_the_first_charge_unknown_and_adds_no_charge() {
    let promoted = json!({"promoRate": "0.1", "totalPayCount": 4});
    assert_eq!(terms_of(promoted), "USDT: intro month x1 unknown, regular month x3 12.00000001");
    assert_eq!(
        terms_of(json!({"promoAmount": "2"})),
        "USDT: intro month x1 unknown, regular month 12.00000001"
    );
    assert_eq!(terms_of(json!({"promoAmount": "2", "totalPayCount": 1})), "USDT: regular month x1 unknown");
    assert_eq!(
        terms_of(json!({"promoAmount": "0.000000", "promoRate": null})),
        "USDT: regular month 12.00000001"
    );
}

#[test]
fn an_end_time_ends_both_the_sale_and_the_charges() {
    // 20,910 days after 1970 is 2 April 2027.
    let midnight = 20_910_i64 * 86_400_000;
    for (end_time, last_day) in [(midnight, "2027-04-01"), (midnight + 1, "2027-04-02")] {
        let catalog = read(detail(json!({"endTime": end_time})));
        let plan = &catalog.plans[0];
        assert_eq!([plan.available_until, plan.offers[0].ends_on], [Some(date(last_day)); 2]);
    }
    assert_eq!(read(detail(json!({"endTime": 0}))).plans[0].available_until, None);
}

#[test]
fn both_spellings_of_a_status_are_read() {
    let statuses = ["on", "ACTIVE", "off", "INACTIVE", "frozen"]
        .map(|word| read(detail(json!({"planStatus": word}))).plans[0].status);
    assert_eq!(
        statuses,
        [Status::Active, Status::Active, Status::Inactive, Status::Inactive, Status::Unknown]
    );
}

#[test]
fn both_error_envelopes_are_errors() {
    for (reply, said) in [
        (
            json!({"code": "400002", "message": "bad signature", "success": false, "data": null}),
            "400002: bad signature",
        ),
        (
            json!({"code": 400003, "message": "late", "success": "false", "data": {"total": 0, "list": []}}),
            "400003: late",
        ),
        (
            json!({"status": "FAIL", "code": "BUSY", "label": "x", "errorMessage": "later", "data": ""}),
            "BUSY: later",
        ),
    ] {
        let error = refusal(reply);
        assert!(error.code() == "vendor-error" && error.message().ends_with(said), "{error}");
    }
}

#[test]
fn an_empty_list_may_be_null_or_missing_and_a_short_one_is_partial() {
    for data in [json!({"total": 0, "list": []}), json!({"total": 0, "list": null}), json!({"total": 0})] {
        assert_eq!(read(envelope(data)), Catalog::default());
    }
    let page = envelope(json!({"total": 2, "list": [listed(json!({}))]}));
    assert_eq!(codes(&read_all(&[page, detail(json!({}))])), ["partial-list"]);
}
