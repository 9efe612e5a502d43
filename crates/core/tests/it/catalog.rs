use plancompare_core::{Catalog, Input, Options, Topic, Vendor, explain};
use serde_json::{Value, json};

use crate::support::*;

fn version_one() -> Value {
    json!({
        "schemaVersion": 1,
        "plans": [{
            "id": "plan_1", "source": "shop", "vendor": "openpay", "group": "pro", "name": "Pro Monthly",
            "description": null, "status": "active", "availableFrom": "2026-01-01", "availableUntil": null,
            "checkoutUrl": "https://shop.example/buy", "unitLabel": "seat", "quantity": {"min": 2, "max": null},
            "features": [{"key": "storage", "label": "Storage", "value": "50 GB", "section": null}],
            "offers": [{
                "currency": "USD", "countries": ["US"], "tax": "exclusive", "taxRate": "7.5", "endsOn": "2030-01-01",
                "setupFee": {"model": "flat", "amount": "5.00"},
                "phases": [
                    {"kind": "trial", "period": {"count": 14, "unit": "day"}, "cycles": 1, "currency": "EUR",
                     "price": {"model": "flat", "amount": "1"}},
                    {"kind": "regular", "period": {"count": 1, "unit": "month"}, "cycles": null, "minimumCycles": 3,
                     "price": {"model": "graduated", "tiers": [
                         {"upTo": 10, "unitAmount": "24.50", "flatAmount": null},
                         {"upTo": null, "unitAmount": "20", "flatAmount": "1"}]}}
                ]
            }],
            "presentation": {"badge": "Popular", "buttonText": "Go", "highlighted": true, "checkout": "order",
                             "checkoutTemplate": "https://shop.example/buy?n={quantity}"}
        }],
        "diagnostics": [{"severity": "warning", "code": "unknown-period", "path": "plans[3].interval", "planId": "p", "message": "…"}],
        "staleSince": "2026-12-01"
    })
}

#[test]
fn a_version_one_catalog_opens_whole() {
    assert_eq!(json!(Catalog::from_json(version_one().to_string()).unwrap()), version_one());
    assert_eq!(json!(read(version_one())), version_one());
}

fn changed(pointer: &str, value: Value) -> Catalog {
    let mut plans =
        [plan("A", "USD: trial 7-day x1 0, regular month 10"), plan("B", "USD: regular month 20")];
    let (parent, key) = pointer.rsplit_once('/').unwrap();
    plans[0].pointer_mut(parent).unwrap()[key] = value;
    catalog(&plans)
}

#[test]
fn what_a_later_release_adds_is_unknown_and_never_a_wrong_price() {
    let regular = |catalog: Catalog| terms(&catalog.plans[0]).split_once(", ").unwrap().1.to_owned();
    assert_eq!(regular(changed("/offers/0/phases/1/price/model", json!("auction"))), "regular month unknown");
    assert_eq!(regular(changed("/offers/0/phases/1/period/unit", json!("decade"))), "regular unknown 10");
    assert_eq!(regular(changed("/offers/0/phases/1/price/amount", json!("-3"))), "regular month unknown");
    assert_eq!(changed("/vendor", json!("newpay")).plans[0].vendor, Vendor::Custom);
    assert!(changed("/colour", json!("red")).diagnostics.is_empty());
    assert_eq!(refusal(json!({"schemaVersion": 2, "plans": []})).code(), "unsupported-version");
}

#[test]
fn an_invalid_plan_is_left_out_and_its_field_is_named() {
    for (pointer, value, path) in [
        ("/offers", json!("none"), "plans[0].offers"),
        ("/offers/0/phases", json!([]), "plans[0].offers[0].phases"),
        ("/offers/0/countries", json!(["Germany"]), "plans[0].offers[0].countries[0]"),
        ("/offers/0/phases/0/cycles", json!(null), "plans[0].offers[0].phases[0].cycles"),
        ("/offers/0/phases/1/cycles", json!(0), "plans[0].offers[0].phases[1].cycles"),
        ("/offers/0/phases/1/kind", json!("trial"), "plans[0].offers[0].phases[1].kind"),
    ] {
        let catalog = changed(pointer, value);
        let last = catalog.diagnostics.last().unwrap();
        assert_eq!((catalog.plans.len(), &*last.code, &*last.path), (1, "plan-skipped", path));
    }
    let error = refusal(json!({"schemaVersion": 1, "plans": [{"id": "a", "name": "A"}]}));
    assert_eq!((error.code(), error.path()), ("no-readable-plan", Some("plans[0].offers")));
}

#[test]
fn links_that_are_not_http_are_dropped() {
    assert_eq!(changed("/checkoutUrl", json!("javascript:alert(1)")).plans[0].checkout_url, None);
    let templated = changed("/presentation", json!({"checkoutTemplate": "javascript:{quantity}"}));
    assert_eq!(templated.plans[0].checkout_link(None, None, 1), None);
}

#[test]
fn a_vendors_reply_is_not_a_catalog() {
    assert_eq!(
        Catalog::from_json(r#"{"plans": [{"id": "a", "amount": 1}]}"#).unwrap_err().code(),
        "not-a-catalog"
    );
}

#[test]
fn a_bare_id_that_fits_two_plans_is_refused() {
    let sourced = |source| with(plan("x", "USD: regular month 1"), json!({"source": source}));
    let catalog = catalog(&[sourced("a"), sourced("b")]);
    assert_eq!(catalog.find("b:x").unwrap().source, "b");
    assert_eq!(
        [catalog.find("x").unwrap_err().code(), catalog.find("y").unwrap_err().code()],
        ["ambiguous-plan", "plan-not-found"]
    );
}

#[test]
fn each_fact_and_diagnostic_points_at_its_text() {
    let record = r#"{"id": "a", "name": "A", "amount": "4.20", "currency": "USD", "intervalType": "DECADE", "intervalCount": 2, "status": "ACTIVE", "tags": [[], {"x": "]"}]}"#;
    let text = format!("\u{feff}{{\"data\": [{record}, {record}]}}");
    let explained = explain(&[Input { name: "", bytes: text.as_bytes() }], &Options::default()).unwrap();
    let cut = |span: &plancompare_core::Span| &explained.texts[span.input][span.range.clone()];
    let [origin] = &explained.origins[..] else { panic!("the repeated plan counts once") };
    let fields = |topic| {
        origin.fields.iter().filter(|field| field.0 == topic).map(|field| cut(&field.1)).collect::<Vec<_>>()
    };
    assert_eq!(cut(&origin.record), record);
    assert_eq!((fields(Topic::Price), fields(Topic::Period)), (vec!["\"4.20\""], vec!["\"DECADE\"", "2"]));
    assert_eq!(explained.diagnostic_spans.iter().map(cut).collect::<Vec<_>>(), ["\"DECADE\""]);
}
