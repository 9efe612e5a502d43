use plancompare_core::{Catalog, Status};
use serde_json::{Value, json};

use crate::support::*;

fn resource(kind: &str, id: u32, base: Value, changes: Value) -> Value {
    json!({"type": kind, "id": id.to_string(), "attributes": with(base, changes)})
}

fn store(id: u32, currency: &str) -> Value {
    let base = json!({
        "currency": currency, "plan": "PRIVATE", "total_sales": PRIVATE_NUMBER, "total_revenue": PRIVATE_NUMBER,
        "thirty_day_sales": PRIVATE_NUMBER, "thirty_day_revenue": PRIVATE_NUMBER
    });
    resource("stores", id, base, json!({}))
}

fn product(id: u32, changes: Value) -> Value {
    let base = json!({
        "store_id": 1, "name": "Sketchbook", "description": "<p>Draw <i>more</i></p><img src=x onerror=y>",
        "status": "published", "price": 100, "price_formatted": "€1.00",
        "buy_now_url": "https://shop.example/checkout/buy/another-variant"
    });
    resource("products", id, base, changes)
}

fn variant(id: u32, changes: Value) -> Value {
    let base = json!({
        "product_id": 1, "name": "Default", "description": null, "slug": format!("slug-{id}"), "status": "pending",
        "price": 800, "is_subscription": true, "interval": "month", "interval_count": 1, "has_free_trial": false,
        "trial_interval": "day", "trial_interval_count": 30, "pay_what_you_want": false
    });
    resource("variants", id, base, changes)
}

fn price(id: u32, changes: Value) -> Value {
    let base = json!({
        "variant_id": 1, "category": "subscription", "scheme": "standard", "usage_aggregation": null, "unit_price": 900,
        "unit_price_decimal": null, "package_size": 1, "tiers": null, "renewal_interval_unit": "month",
        "renewal_interval_quantity": 1, "trial_interval_unit": null, "trial_interval_quantity": null,
        "setup_fee_enabled": false, "setup_fee": null, "created_at": "2026-03-02T10:00:00.000000Z",
        "updated_at": "2026-03-02T10:00:00.000000Z"
    });
    resource("prices", id, base, changes)
}

/// Left over from before the merchant set a price, and touched since.
fn superseded() -> Value {
    price(
        9,
        json!({
            "category": "one_time", "unit_price": PRIVATE_NUMBER, "created_at": "2026-03-01T10:00:00.000000Z",
            "updated_at": "2026-04-01T10:00:00.000000Z"
        }),
    )
}

fn list(rows: &[Value]) -> Value {
    json!({"jsonapi": {"version": "1.0"}, "meta": {"page": {"currentPage": 1, "lastPage": 1}}, "data": rows})
}

fn shop(variants: &[Value], prices: &[Value]) -> Catalog {
    read_all(&[
        json!({"data": store(1, "EUR")}),
        list(&[product(1, json!({}))]),
        list(variants),
        list(prices),
    ])
}

fn one(changes: Value) -> Catalog {
    shop(&[variant(1, json!({}))], &[price(1, changes)])
}

fn tiered(scheme: &str, fee: u32) -> Value {
    let tiers = json!([
        {"last_unit": 3, "unit_price": 1000, "unit_price_decimal": null, "fixed_fee": fee},
        {"last_unit": "inf", "unit_price": 600, "unit_price_decimal": null, "fixed_fee": fee}
    ]);
    json!({"scheme": scheme, "tiers": tiers})
}

/// A store with prices of every kind, and their history.
pub fn replies() -> Vec<Value> {
    let published = |id, name: &str| variant(id, json!({"status": "published", "name": name}));
    let of = |id: u32, changes| price(id, with(changes, json!({"variant_id": id})));
    vec![
        json!({"data": store(1, "EUR")}),
        list(&[product(1, json!({}))]),
        list(&[
            published(1, "Solo"),
            published(2, "Crew"),
            published(3, "Packs"),
            published(4, "Usage"),
            variant(5, json!({})),
        ]),
        list(&[
            of(
                1,
                json!({"trial_interval_unit": "day", "trial_interval_quantity": 7, "setup_fee_enabled": true, "setup_fee": 500}),
            ),
            of(2, tiered("volume", 200)),
            of(3, json!({"scheme": "package", "package_size": 5, "renewal_interval_quantity": 3})),
            of(4, json!({"usage_aggregation": "sum", "unit_price": null, "unit_price_decimal": "0.5"})),
            of(5, json!({})),
            superseded(),
        ]),
    ]
}

#[test]
fn a_plan_is_a_variant_with_its_product_price_and_store_though_all_share_an_id() {
    let catalog = one(json!({}));
    let plan = only(&catalog);
    assert_eq!(outcome(&catalog), "EUR: regular month 9.00/unit");
    assert_eq!((&*plan.id, &*plan.name, plan.description.as_deref()), ("1", "Sketchbook", Some("Draw more")));
    assert_eq!(plan.checkout_url.as_deref(), Some("https://shop.example/checkout/buy/slug-1"));

    let included =
        json!([variant(1, json!({})), store(1, "EUR"), price(1, json!({})), {"type": "files", "id": "1"}]);
    assert_eq!(read(with(list(&[product(1, json!({}))]), json!({"included": included}))), catalog);
}

#[test]
fn sales_figures_and_old_prices_stay_out() {
    assert_nothing_private(read_all(&replies()));
}

#[test]
fn the_price_created_last_counts_whatever_its_place_id_or_update() {
    for history in [[price(1, json!({})), superseded()], [superseded(), price(1, json!({}))]] {
        assert_eq!(outcome(&shop(&[variant(1, json!({}))], &history)), "EUR: regular month 9.00/unit");
    }
    let now_one_time = price(2, json!({"category": "one_time", "created_at": "2026-05-01T00:00:00.000000Z"}));
    let catalog = shop(&[variant(1, json!({}))], &[price(1, json!({})), now_one_time]);
    assert_eq!(outcome(&catalog), "EUR: regular for-good x1 9.00/unit");
}

#[test]
fn where_the_newest_price_cannot_be_told_an_old_one_does_not_stand_in() {
    for (changes, code) in
        [(json!({"created_at": null}), "unreadable-date"), (json!({"variant_id": null}), "unmatched-record")]
    {
        let catalog = shop(&[variant(1, json!({}))], &[price(1, changes), superseded()]);
        assert_eq!(terms(only(&catalog)), "EUR: regular unknown unknown");
        assert!(codes(&catalog).contains(&code));
    }
}

#[test]
fn a_pending_variant_is_on_sale_until_its_own_product_has_others() {
    let status_beside =
        |sibling| shop(&[variant(1, json!({})), variant(2, sibling)], &[price(1, json!({}))]).plans[0].status;
    assert_eq!(status_beside(json!({"status": "published"})), Status::Inactive);
    assert_eq!(status_beside(json!({"status": "published", "product_id": 2})), Status::Active);
    assert_eq!(status_beside(json!({"status": "draft"})), Status::Unknown);
}

#[test]
fn drafts_are_not_on_sale() {
    assert_eq!(only(&shop(&[variant(1, json!({"status": "draft"}))], &[])).status, Status::Inactive);
    let catalog =
        read(list(&[product(1, json!({"status": "draft"})), variant(1, json!({"status": "published"}))]));
    assert_eq!(only(&catalog).status, Status::Inactive);
}

#[test]
fn the_category_and_not_the_interval_says_whether_it_renews() {
    assert_eq!(outcome(&one(json!({"category": "one_time"}))), "EUR: regular for-good x1 9.00/unit");
    assert_eq!(outcome(&one(json!({"category": "lead_magnet"}))), "EUR: regular for-good x1 0");
    assert_eq!(outcome(&one(json!({"category": "rental"}))), "EUR: regular unknown unknown [unknown-model]");
    let choice = one(json!({"category": "pwyw", "min_price": 300, "suggested_price": 1000}));
    assert_eq!(
        json!(only(&choice).offers[0].phases[0].price),
        json!({"model": "payWhatYouWant", "minimum": "3.00", "maximum": null, "suggested": "10.00"})
    );
}

#[test]
fn tiers_and_packages_replace_the_unit_price() {
    assert_eq!(charges(only(&one(tiered("graduated", 0))), [3, 5]), ["30.00", "42.00"]);
    assert_eq!(charges(only(&one(tiered("volume", 200))), [3, 5]), ["32.00", "32.00"]);
    assert_eq!(
        charges(only(&one(json!({"scheme": "package", "package_size": 100}))), [100, 120]),
        ["9.00", "18.00"]
    );
    assert_eq!(outcome(&one(json!({"scheme": "volume"}))), "EUR: regular month unknown [unreadable-tiers]");

    let with_fees = one(tiered("graduated", 200));
    assert_eq!(
        (charges(only(&with_fees), [5]).concat(), codes(&with_fees)),
        ("46.00".into(), vec!["assumed-value"])
    );
}

#[test]
fn a_metered_price_uses_the_decimal_cents_and_others_the_integer() {
    let metered = one(json!({"usage_aggregation": "max", "unit_price": null, "unit_price_decimal": "0.5"}));
    assert_eq!(
        json!(only(&metered).offers[0].phases[0].price),
        json!({"model": "metered", "price": {"model": "perUnit", "amount": "0.005"}})
    );
    assert_eq!(outcome(&one(json!({"unit_price_decimal": "0.5"}))), "EUR: regular month 9.00/unit");
}

#[test]
fn a_setup_fee_counts_only_where_it_is_enabled() {
    let catalog = read_all(&replies());
    let plan = catalog.find("1").unwrap();
    assert_eq!(
        (&*terms(plan), &*setup_fee(plan)),
        ("EUR: trial 7-day x1 0, regular month 9.00/unit", "5.00")
    );
    assert_eq!(setup_fee(only(&one(json!({"setup_fee": 500})))), "none");
    assert_eq!(
        one(json!({"setup_fee_enabled": "-", "setup_fee": "-", "unit_price_decimal": "-"})),
        one(json!({}))
    );
}

#[test]
fn without_prices_the_variants_own_copy_is_read_with_a_warning() {
    let copied = |changes| outcome(&shop(&[variant(1, changes)], &[]));
    assert_eq!(copied(json!({})), "EUR: regular month 8.00/unit [missing-detail]");
    assert_eq!(
        copied(json!({"has_free_trial": true})),
        "EUR: trial 30-day x1 0, regular month 8.00/unit [missing-detail]"
    );
    assert_eq!(
        copied(json!({"is_subscription": false})),
        "EUR: regular for-good x1 8.00/unit [missing-detail]"
    );
}

#[test]
fn a_currency_without_cents_takes_its_scale_from_a_formatted_price_in_its_own_store() {
    let in_yen = |formatted: &str| {
        let elsewhere = product(2, json!({"store_id": 2}));
        let own = product(1, json!({"price": 150_000, "price_formatted": formatted}));
        let rows =
            [store(1, "JPY"), store(2, "EUR"), elsewhere, own, variant(1, json!({})), price(1, json!({}))];
        outcome(&read(list(&rows)))
    };
    assert_eq!(in_yen("¥150,000/month"), "JPY: regular month 900/unit");
    assert_eq!(in_yen("¥1,500/month"), "JPY: regular month 9.00/unit");
    assert_eq!(in_yen("Usage based"), "JPY: regular month unknown [unknown-scale]");
}

#[test]
fn variants_and_prices_of_other_stores_are_left_out() {
    let foreign =
        [price(1, json!({})), price(2, json!({"variant_id": 2})), price(3, json!({"variant_id": 3}))];
    let catalog = shop(&[variant(1, json!({})), variant(2, json!({"product_id": 7}))], &foreign);
    assert_eq!(outcome(&catalog), "EUR: regular month 9.00/unit [unmatched-record unmatched-record]");
}

#[test]
fn a_missing_page_makes_the_list_partial() {
    let page = |number: u32| {
        let meta = json!({"meta": {"page": {"currentPage": number, "lastPage": 2}}});
        with(list(&[variant(number, json!({}))]), meta)
    };
    assert!(codes(&read_all(&[page(2), page(2)])).contains(&"partial-list"));
    assert!(!codes(&read_all(&[page(2), page(1)])).contains(&"partial-list"));
}

#[test]
fn errors_and_other_resources_are_refused() {
    let errors = json!({"jsonapi": {"version": "1.0"}, "errors": [{"status": "404", "title": "Not Found", "detail": "PRIVATE"}]});
    assert_eq!(vendor_error(errors), "Lemon Squeezy replied with an error: 404: Not Found");
    assert_eq!(refusal(list(&[resource("orders", 1, json!({}), json!({}))])).code(), "not-plans");
    assert_eq!(refusal(list(&[product(1, json!({}))])).code(), "missing-prices");
}

#[test]
fn a_metered_variant_and_a_flat_one_keep_their_names() {
    let named = |id, name| variant(id, json!({"name": name, "status": "published"}));
    let metered = json!({"variant_id": 2, "usage_aggregation": "sum", "unit_price_decimal": "2"});
    let records = [
        store(1, "EUR"),
        product(1, json!({})),
        named(1, "Basic"),
        named(2, "API"),
        price(1, json!({})),
        price(2, metered),
    ];
    let catalog = read(json!({"data": records}));
    let names: Vec<_> = catalog.plans.iter().map(|plan| &*plan.name).collect();
    assert_eq!(names, ["Sketchbook Basic", "Sketchbook API"]);
}
