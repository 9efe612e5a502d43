//! Files as people keep them: exported, synced, printed, pasted or written by hand.

mod deserialize;
mod formats;

use plancompare_core::{Catalog, FeatureValue, Input, Options, Status, Vendor, normalize};
use serde_json::{Value, json};

use crate::support::*;

fn file(name: &str) -> String {
    std::fs::read_to_string(format!("{}/tests/it/kept/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn read_file(name: &str) -> Catalog {
    try_read_bytes(file(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
}

fn on_sale(catalog: &Catalog) -> Vec<String> {
    catalog.public(date("2027-01-01")).plans.iter().map(terms).collect()
}

#[test]
fn synced_respelt_pasted_and_exported_files_give_their_prices() {
    let pair = |month, year| vec![format!("USD: regular month {month}"), format!("USD: regular year {year}")];
    let one = |terms: &str| vec![terms.to_owned()];
    for (name, expected) in [
        ("firestore.json", pair("11.00/unit", "110.00/unit")),
        ("supabase.json", pair("13.00/unit", "130.00/unit")),
        ("supabase-nested.json", pair("13.00/unit", "130.00/unit")),
        ("paddle-node-sdk.json", pair("14.00/unit", "140.00/unit")),
        ("python-repr.txt", one("USD: regular month 23.00/unit")),
        ("paste-curl-line.txt", one("?: regular month 12")),
        ("paste-two-fences.md", one("?: regular month 12")),
        ("dashboard.csv", one("AUD: regular month 17.50/unit")),
        ("paste-example.yaml", one("INR: regular month 249")),
    ] {
        assert_eq!(on_sale(&read_file(name)), expected, "{name}");
    }
    for name in ["supabase-nested.json", "dashboard.csv"] {
        assert!(
            read_file(name).plans.iter().all(|plan| plan.name == "Maker" && plan.group == "maker"),
            "{name}"
        );
    }
}

#[test]
fn synced_rows_join_their_products_and_may_be_paid_once() {
    let product = json!({"id": "prod_A", "active": true, "name": "Maker", "image": null});
    let price = json!({"id": "price_1", "product_id": "prod_A", "active": true, "unit_amount": 4900, "currency": "eur",
        "type": "one_time", "interval": null, "interval_count": null});
    for replies in
        [vec![json!([price]), json!([product])], vec![with(price.clone(), json!({"products": product}))]]
    {
        let catalog = read_all(&replies);
        assert_eq!(
            (&*only(&catalog).name, outcome(&catalog)),
            ("Maker", "EUR: regular for-good x1 49.00/unit".into())
        );
    }
}

#[test]
fn an_event_gives_the_plan_inside_it_unless_that_was_deleted() {
    let first = |vendor: Vendor, pointer: &str| {
        let (_, replies) =
            crate::vendors::every_vendors_replies().find(|(other, _)| *other == vendor).unwrap();
        replies.iter().find_map(|reply| reply.pointer(pointer)).unwrap().clone()
    };
    let stripe = |kind: &str, price: &Value| json!({"id": "evt_1", "object": "event", "livemode": true, "type": kind, "data": {"object": price}});
    let price = first(Vendor::Stripe, "/data/0");
    assert_eq!(read(stripe("price.updated", &price)).plans, read(price.clone()).plans);
    assert_eq!(refusal(stripe("price.deleted", &price)).code(), "not-plans");
    assert_eq!(
        refusal(stripe("charge.succeeded", &json!({"object": "charge", "livemode": true}))).code(),
        "not-plans"
    );

    let paddle = first(Vendor::Paddle, "/data/0");
    let chargebee = json!({"item_price": first(Vendor::Chargebee, "/list/0/item_price")});
    let paypal = first(Vendor::PayPal, "/plans/0");
    for (event, inside) in [
        (json!({"event_id": "evt_1", "event_type": "price.updated", "data": paddle}), paddle),
        (
            json!({"id": "ev_1", "object": "event", "event_type": "item_price_updated", "content": chargebee}),
            chargebee,
        ),
        (json!({"id": "WH-1", "event_type": "BILLING.PLAN.UPDATED", "resource": paypal}), paypal),
    ] {
        assert_eq!(read(event).plans, read(inside).plans);
    }
}

#[test]
fn what_is_no_list_of_plans_names_the_reply_to_pass_whether_or_not_the_vendor_is_named() {
    for (name, vendor, reply) in [
        ("stripe-fixtures.json", Vendor::Stripe, "/v1/prices"),
        ("paddle-preview.json", Vendor::Paddle, "/prices"),
    ] {
        for named in [None, Some(vendor)] {
            let mut options = Options::default();
            options.vendor = named;
            let error = normalize(&[Input { name, bytes: file(name).as_bytes() }], &options).unwrap_err();
            assert!(error.code() == "not-plans" && error.message().contains(reply), "{error}");
        }
    }
    // Naming a vendor would not help here.
    assert!(!refusal(json!({"users": [{"id": 1}]})).message().contains("name the vendor"));
}

#[test]
fn a_near_miss_is_named_and_what_it_decides_is_unknown() {
    let catalog = read_file("misspelt.json");
    let paths: Vec<_> = catalog.diagnostics.iter().map(|note| &*note.path).collect();
    assert_eq!(paths, ["plans[0].available_until", "plans[0].offers[0].setup_fee"]);
    assert_eq!(outcome(&catalog), "USD: regular month unknown [misspelt-field misspelt-field]");
    assert_eq!(only(&catalog).status, Status::Unknown);

    let clean = json!({"schemaVersion": 1, "plans": [with(plan("A", "USD: regular month x3 10"), json!({"description": "B"}))]});
    let respelt =
        |from: &str, to: &str| outcome(&try_read_bytes(clean.to_string().replace(from, to)).unwrap());
    assert_eq!(respelt("cycles", "cylces"), "USD: regular month unknown [misspelt-field]");
    assert_eq!(
        respelt("\"currency\"", "\"country\":\"DE\",\"currency\""),
        "USD: regular month x3 unknown [misspelt-field]"
    );
    assert_eq!(respelt("description", "Descripton"), "USD: regular month x3 10 [misspelt-field]");
    assert_eq!(respelt("\"cycles\"", "\"cycle\":1,\"note\":2,\"cycles\""), "USD: regular month x3 10");
}

#[test]
fn a_field_with_two_values_is_unknown_for_every_vendor() {
    assert_eq!(
        outcome(&read_file("duplicate-key.json")),
        "USD: regular month unknown [unreadable-price duplicate-key]"
    );
    const AMOUNTS: &str = "amount unit_amount unit_amount_decimal flat_amount unit_price unit_price_decimal price \
        price_in_decimal costPerBilling cryptoAmount fiatAmount value price_amount price_per_seat";
    for (vendor, replies) in crate::vendors::every_vendors_replies() {
        let doubled = AMOUNTS.split_whitespace().fold(json!(replies).to_string(), |text, key| {
            text.replace(&format!("\"{key}\":"), &format!("\"{key}\":77,\"{key}\":"))
        });
        let catalog = try_read_bytes(doubled).unwrap_or_else(|error| panic!("{vendor}: {error}"));
        assert!(codes(&catalog).contains(&"duplicate-key"), "{vendor}");
        assert!(catalog.plans.iter().all(|plan| charges(plan, [50]) == ["?"]), "{vendor}");
    }
    let error = try_read_bytes(r#"{"data": [], "data": [{"id": "a"}]}"#).unwrap_err();
    assert_eq!((error.code(), error.path()), ("invalid-json", Some("data")));
}

#[test]
fn an_impossible_time_is_no_other_day() {
    let catalog = read_file("impossible-time.json");
    assert_eq!((only(&catalog).available_until, only(&catalog).status), (None, Status::Unknown));
    assert_eq!(codes(&catalog), ["unreadable-date"]);
}

#[test]
fn a_later_releases_values_are_unknown_also_to_the_next_reader() {
    let first = read_file("later-release.json");
    let second = Catalog::from_json(serde_json::to_vec(&first).unwrap()).unwrap();
    for catalog in [first, second] {
        assert_eq!(ids(&catalog), ["a", "b"]);
        let storage = &catalog.plans[0].features[0];
        assert!(storage.unknown && storage.value == FeatureValue::Flag(false));
        assert!(catalog.plans.iter().all(|plan| !plan.is_sold_by_quantity()));
    }
    assert!(catalog(&[plan("Own", "USD: regular month 10/unit")]).plans[0].is_sold_by_quantity());
}

#[test]
fn html_entities_read_as_in_a_browser() {
    let catalog = read_file("html-entities.json");
    assert_eq!(only(&catalog).description.as_deref(), Some("Último, cœur, ≥ 5 users, €5 credit, 1–10 seats"));
}
