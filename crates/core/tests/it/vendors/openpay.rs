use plancompare_core::{Catalog, Status};
use serde_json::{Value, json};

use crate::support::*;

fn served(changes: Value) -> Value {
    let base = json!({
        "id": "u1", "merchantId": "PRIVATE", "name": "Node", "description": "", "amount": "0.00042001",
        "currency": "BTC", "intervalType": "MONTHLY", "intervalCount": 3, "trialDays": 0, "status": "ACTIVE"
    });
    json!({"data": [with(base, changes)]})
}

fn documented(total: u32) -> Value {
    json!({
        "plans": [{"id": "plan_1", "name": "Pro Yearly", "amount": 120.5, "currency": "USD", "interval": "yearly",
                   "trialDays": 7, "subscriberCount": 918273, "active": false}],
        "pagination": {"page": 1, "limit": 20, "total": total, "totalPages": 1}
    })
}

pub fn replies() -> Vec<Value> {
    vec![served(json!({"trialDays": 3})), served(json!({"id": "u2", "amount": "15"})), documented(1)]
}

#[test]
fn the_servers_shape_keeps_every_decimal() {
    let catalog = read(served(json!({})));
    assert_eq!(terms(&catalog.plans[0]), "BTC: regular 3-month 0.00042001");
    assert_eq!((catalog.plans[0].description.clone(), codes(&catalog)), (None, vec![]));
    assert!(!json!(catalog).to_string().contains("PRIVATE"));
}

#[test]
fn the_documented_shape_is_read_without_its_subscriber_count() {
    let catalog = read(documented(1));
    let plan = &catalog.plans[0];
    assert_eq!(terms(plan), "USD: trial 7-day x1 0, regular year 120.5");
    assert_eq!((plan.status, &*plan.group, codes(&catalog)), (Status::Inactive, "pro", vec![]));
    assert!(!json!(catalog).to_string().contains("918273"));
    assert_eq!(codes(&read(documented(21))), ["partial-list"]);
}

#[test]
fn archived_plans_are_not_public() {
    let catalog = read(served(json!({"status": "ARCHIVED"})));
    assert_eq!(catalog.plans[0].status, Status::Inactive);
    assert_eq!(catalog.public(date("2027-01-01")), Catalog::default());
}

#[test]
fn the_openapi_files_units_are_aliases() {
    for (words, period) in
        [(["DAILY", "DAY"], "3-day"), (["WEEKLY", "WEEK"], "3-week"), (["YEARLY", "YEAR"], "3-year")]
    {
        for word in words {
            assert_eq!(
                terms(&read(served(json!({"intervalType": word}))).plans[0]),
                format!("BTC: regular {period} 0.00042001")
            );
        }
    }
}

#[test]
fn a_list_repeated_for_every_page_counts_once() {
    assert_eq!(read_all(&[served(json!({})), served(json!({})), served(json!({}))]), read(served(json!({}))));
}

#[test]
fn a_plan_repeated_with_another_price_has_no_known_price() {
    let catalog = read_all(&[served(json!({})), served(json!({"amount": "1"}))]);
    assert_eq!(terms(&catalog.plans[0]), "?: regular unknown unknown");
    assert_eq!((catalog.plans.len(), codes(&catalog)), (1, vec!["conflicting-duplicate"]));
}

#[test]
fn an_error_is_never_an_empty_catalog_and_echoes_no_key() {
    let error = refusal(
        json!({"error": {"code": "UNAUTHORIZED", "message": "token eyJhbGciOiJIUzI1NiJ9.e30.abc expired"}}),
    );
    assert_eq!(error.code(), "vendor-error");
    assert!(error.message().ends_with("UNAUTHORIZED: token [hidden] expired"), "{error}");
    assert_eq!(read(json!({"data": []})), Catalog::default());
}
