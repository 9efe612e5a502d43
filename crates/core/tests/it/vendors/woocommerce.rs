use plancompare_core::{Catalog, Status, Tax};
use serde_json::{Value, json};

use crate::support::*;

fn meta(rows: Value) -> Value {
    let rows = with(json!({"crm_note": "PRIVATE"}), rows);
    rows.as_object().unwrap().iter().map(|(key, value)| json!({"key": key, "value": value})).collect()
}

/// `meta_data` for a monthly subscription, with keys given without `_subscription_`.
fn schedule(changes: Value) -> Value {
    let rows = with(json!({"period": "month", "period_interval": "1", "price": "99"}), changes);
    meta(
        rows.as_object()
            .unwrap()
            .iter()
            .map(|(key, value)| (format!("_subscription_{key}"), value.clone()))
            .collect(),
    )
}

fn product(changes: Value) -> Value {
    let base = json!({
        "id": 19, "parent_id": 0, "name": "Reader", "slug": "reader", "type": "subscription", "status": "publish",
        "permalink": "https://shop.example/store/product/reader/", "short_description": "<p>All &amp; more</p>",
        "price": "8", "regular_price": "8", "sale_price": "", "on_sale": false, "purchasable": true, "virtual": true,
        "tax_status": "taxable", "price_html": "<span>9,52 € pro Jahr</span>", "meta_data": schedule(json!({})),
        "purchase_note": "PRIVATE", "downloads": [{"file": "https://PRIVATE.example"}], "post_password": "",
        "total_sales": PRIVATE_NUMBER, "stock_quantity": PRIVATE_NUMBER,
        "_links": {"self": [{"href": "https://PRIVATE.example/wp-json/wc/v3/products/19"}]},
    });
    with(base, changes)
}

fn settings(rows: Value) -> Value {
    let rows = with(json!({"currency": "EUR", "store_address": "PRIVATE Lane"}), rows);
    rows.as_object()
        .unwrap()
        .iter()
        .map(|(id, value)| json!({"id": format!("woocommerce_{id}"), "value": value}))
        .collect()
}

fn in_shop(products: Value) -> Catalog {
    read_all(&[products, settings(json!({}))])
}

fn scheduled(changes: Value) -> Catalog {
    in_shop(product(json!({"meta_data": schedule(changes)})))
}

fn parent() -> Value {
    // The price is the monthly variation's, and the period the yearly one's.
    let meta_data = schedule(json!({"period": "year"}));
    product(
        json!({"id": 20, "name": "Club", "slug": "club", "type": "variable-subscription", "variations": [21, 22], "meta_data": meta_data}),
    )
}

fn variation(id: u32, options: &[&str], price: &str, period: &str) -> Value {
    product(json!({
        "id": id, "parent_id": 20, "type": "subscription_variation", "name": options.join(", "), "price": price,
        "attributes": options.iter().map(|option| json!({"name": "Option", "option": option})).collect::<Value>(),
        "meta_data": schedule(json!({"period": period})),
    }))
}

fn scheme(changes: Value) -> Value {
    let base = json!({
        "id": "every-two", "subscription_period": "month", "subscription_period_interval": 2,
        "subscription_pricing_method": "inherit",
    });
    with(base, changes)
}

fn ordinary(rows: Value) -> Value {
    product(
        json!({"id": 18, "name": "Kibble", "slug": "kibble", "type": "simple", "price": "40", "regular_price": "40", "meta_data": meta(rows)}),
    )
}

fn with_scheme(changes: Value) -> Value {
    ordinary(json!({"_wcsatt_schemes": [scheme(changes)], "_wcsatt_force_subscription": "yes"}))
}

pub fn replies() -> Vec<Value> {
    let terms =
        schedule(json!({"trial_length": "2", "trial_period": "week", "sign_up_fee": "3", "length": "12"}));
    let reduced = json!({"price": "6", "sale_price": "6", "on_sale": true, "meta_data": terms});
    let kibble = ordinary(json!({"_wcsatt_schemes": [scheme(json!({"subscription_discount": 12.5}))]}));
    vec![
        json!([product(reduced), parent(), with(kibble, json!({"virtual": false}))]),
        json!([variation(21, &["Monthly"], "8", "month"), variation(22, &["Yearly"], "80", "year")]),
        settings(json!({"calc_taxes": "yes", "prices_include_tax": "no"})),
    ]
}

#[test]
fn a_shop_gives_its_subscriptions_variations_and_plans() {
    let catalog = read_all(&replies());
    assert_eq!(ids(&catalog), ["19", "21", "22", "18/every-two", "18"]);
    assert_eq!(
        catalog.plans.iter().map(terms).collect::<Vec<_>>(),
        [
            "EUR: trial 2-week x1 0, regular month x12 6/unit",
            "EUR: regular month 8/unit",
            "EUR: regular year 80/unit",
            "EUR: regular 2-month 35.00/unit+shipping",
            "EUR: regular for-good x1 40/unit+shipping",
        ]
    );
    assert_eq!(groups(&catalog), ["reader", "club", "club", "kibble/18/every-two", "kibble/18"]);
    assert_eq!((catalog.plans[0].description.as_deref(), codes(&catalog)), (Some("All & more"), vec![]));
    assert_eq!(catalog.plans[3].offers[0].one_time_price, Some(amount("40")));
    assert_nothing_private(&catalog);
}

#[test]
fn a_parent_is_never_priced() {
    let error = refusal(parent());
    assert!(error.code() == "missing-prices" && error.message().contains("/variations"), "{error}");
    let catalog = in_shop(json!([parent(), product(json!({}))]));
    assert_eq!((ids(&catalog), codes(&catalog)), (vec!["19"], vec!["missing-detail"]));
}

#[test]
fn goods_that_differ_in_more_than_their_period_are_options_of_one_card() {
    let grinds = [
        variation(21, &["Ground", "Monthly"], "8", "month"),
        variation(22, &["Beans", "Weekly"], "7", "week"),
    ]
    .map(|it| with(it, json!({"virtual": false})));
    let catalog = in_shop(json!([parent(), grinds[0], grinds[1]]));
    assert_eq!(
        catalog.plans.iter().map(|plan| &*plan.name).collect::<Vec<_>>(),
        ["Club – Ground", "Club – Beans"]
    );
    assert_eq!(groups(&catalog), ["club/21", "club/22"]);
    // Older replies say neither the type nor the parent.
    let bare = grinds.map(|it| with(it, json!({"type": "-", "parent_id": "-"})));
    assert_eq!(in_shop(json!([parent(), bare[0], bare[1]])).plans, catalog.plans);
}

#[test]
fn products_pair_by_name_unless_they_are_shipped() {
    let pair = |is_virtual: bool| {
        let named = |id: u32, name: &str, period| {
            let meta_data = schedule(json!({"period": period}));
            product(
                json!({"id": id, "name": name, "slug": id.to_string(), "virtual": is_virtual, "meta_data": meta_data}),
            )
        };
        groups(&in_shop(json!([named(1, "Box Weekly", "week"), named(2, "Box Monthly", "month")]))).join(" ")
    };
    assert_eq!([pair(true), pair(false)], ["box box", "1 2"]);
}

#[test]
fn the_length_counts_units_and_not_charges() {
    for (interval, length, expected) in
        [("3", "12", "3-month x4"), ("3", "3", "3-month x1"), ("1", "0", "month"), ("2", "", "2-month")]
    {
        let catalog = scheduled(json!({"period_interval": interval, "length": length}));
        assert_eq!(outcome(&catalog), format!("EUR: regular {expected} 8/unit"));
    }
    assert_eq!(terms(only(&scheduled(json!({"period_interval": ""})))), "EUR: regular month 8/unit");
}

#[test]
fn a_trial_of_no_length_is_none_and_the_fee_is_for_each_unit_even_with_one() {
    assert_eq!(
        outcome(&scheduled(json!({"trial_length": 0, "trial_period": "month", "sign_up_fee": ""}))),
        "EUR: regular month 8/unit"
    );
    let catalog = scheduled(json!({"trial_length": "1", "trial_period": "month", "sign_up_fee": "7.5"}));
    assert_eq!(only(&catalog).offers[0].setup_fee.as_ref().unwrap().total(4), Some(amount("30")));
    assert_eq!(total(only(&catalog), 1).as_deref(), Some("7.5"));
}

#[test]
fn a_fixed_billing_day_makes_the_first_charge_unknown() {
    for day in [json!("15"), json!({"day": "1", "month": "09"})] {
        let catalog = scheduled(json!({"payment_sync_date": day}));
        assert_eq!(
            outcome(&catalog),
            "EUR: intro unknown x1 unknown, regular month 8/unit [prorated-first-charge]"
        );
        assert_eq!((only(&catalog).offers[0].prorated, total(only(&catalog), 12)), (true, None));
    }
    for none in [json!(0), json!({"day": 0, "month": "01"})] {
        assert_eq!(outcome(&scheduled(json!({"payment_sync_date": none}))), "EUR: regular month 8/unit");
    }
}

#[test]
fn a_sale_has_its_former_price_and_dates_and_one_to_come_stays_private() {
    let dates = json!({
        "sale_price": "6", "date_on_sale_from_gmt": "2026-12-20T05:00:00",
        "date_on_sale_to": "2027-01-31T23:59:59", "date_on_sale_to_gmt": "2027-02-01T04:59:59",
    });
    let running = in_shop(product(with(dates.clone(), json!({"price": "6", "on_sale": true}))));
    assert_eq!(outcome(&running), "EUR: regular month 6/unit");
    assert_eq!(
        json!(only(&running).offers[0].sale),
        json!({"former": {"model": "perUnit", "amount": "8"}, "availableFrom": "2026-12-20", "availableUntil": "2027-01-31"})
    );
    assert_eq!(in_shop(product(dates)).plans, in_shop(product(json!({}))).plans);
}

#[test]
fn what_shoppers_cannot_see_or_buy_is_not_on_sale() {
    for sign in [
        json!({"status": "draft"}),
        json!({"status": "private"}),
        json!({"catalog_visibility": "hidden"}),
        json!({"post_password": "PRIVATE"}),
        json!({"purchasable": false}),
        json!({"stock_status": "outofstock"}),
    ] {
        let catalog = in_shop(product(sign.clone()));
        assert_eq!(only(&catalog).status, Status::Inactive, "{sign}");
        assert_nothing_private(&catalog);
        let child = in_shop(json!([with(parent(), sign), variation(21, &["Monthly"], "8", "month")]));
        assert_eq!(only(&child).status, Status::Inactive);
    }
}

#[test]
fn keys_left_over_on_an_ordinary_product_make_no_subscription() {
    assert_eq!(
        ids(&in_shop(json!([product(json!({"id": 1, "type": "simple"})), product(json!({}))]))),
        ["19"]
    );
}

#[test]
fn each_pricing_method_of_a_plan() {
    for (method, changes, expected) in [
        ("inherit", json!({}), "40"),
        ("inherit", json!({"subscription_discount": "33.33"}), "26.67"),
        ("fixed_discount", json!({"subscription_discount": 4}), "36.00"),
        ("fixed_discount", json!({"subscription_discount": 50}), "0.00"),
        ("override", json!({}), "40"),
        ("override", json!({"subscription_regular_price": "38", "subscription_sale_price": ""}), "38"),
        ("override", json!({"subscription_regular_price": "38", "subscription_sale_price": "30"}), "30"),
        ("override", json!({"subscription_regular_price": "38", "subscription_sale_price": "39"}), "38"),
        ("auction", json!({}), "?"),
    ] {
        let catalog = in_shop(with_scheme(with(changes, json!({"subscription_pricing_method": method}))));
        assert_eq!(charges(only(&catalog), [1]), [expected], "{method}");
    }
    let whole = read_all(&[
        with_scheme(json!({"subscription_discount": "33.33"})),
        settings(json!({"price_num_decimals": "0"})),
    ]);
    assert_eq!(charges(only(&whole), [1]), ["27"]);
    assert_eq!(setup_fee(only(&in_shop(with_scheme(json!({"subscription_signup_fee": "5"}))))), "5");
}

#[test]
fn a_plan_applies_by_its_status_and_an_old_one_is_keyed_by_its_terms() {
    let read_ids = |rows: Value| {
        let rows =
            with(json!({"_wcsatt_schemes": [scheme(json!({"id": "-", "subscription_length": 6}))]}), rows);
        let catalog = in_shop(json!([product(json!({})), ordinary(rows)]));
        [&ids(&catalog)[1..], &codes(&catalog)].concat().join(" ")
    };
    assert_eq!(read_ids(json!({})), "18/2_month_6 18");
    assert_eq!(
        read_ids(json!({"_wcsatt_schemes_status": "override", "_wcsatt_disabled": "yes"})),
        "18/2_month_6 18"
    );
    assert_eq!(read_ids(json!({"_wcsatt_schemes_status": "disable"})), "");
    assert_eq!(read_ids(json!({"_wcsatt_disabled": "yes"})), "");
    assert_eq!(read_ids(json!({"_wcsatt_schemes_status": "inherit"})), "missing-detail");
    assert_eq!(read_ids(json!({"_wcsatt_storewide_selection_mode": "all"})), "missing-detail");
}

#[test]
fn the_link_subscribes() {
    let variable = with(with_scheme(json!({})), json!({"id": 20, "type": "variable"}));
    let bag = with(variation(21, &["5 kg"], "50", "week"), json!({"type": "variation"}));
    let catalog = in_shop(json!([product(json!({})), with_scheme(json!({})), variable, bag]));
    let queries = catalog.plans.iter().map(|plan| plan.checkout_link(None, None, 3).unwrap());
    assert_eq!(
        queries
            .map(|link| link.replace("https://shop.example/store/product/reader/", ""))
            .collect::<Vec<_>>(),
        [
            "?add-to-cart=19&quantity=3",
            "?add-to-cart=18&convert_to_sub_18=every-two&quantity=3",
            "?add-to-cart=21&convert_to_sub_20=every-two&quantity=3",
        ]
    );
    assert_eq!(terms(&catalog.plans[2]), "EUR: regular 2-month 50/unit");
}

#[test]
fn currency_tax_and_shipping_are_the_shops() {
    let tax = |rows, status| {
        only(&read_all(&[product(json!({"tax_status": status})), settings(rows)])).offers[0].tax
    };
    assert_eq!(tax(json!({"calc_taxes": "yes", "prices_include_tax": "yes"}), "taxable"), Tax::Inclusive);
    assert_eq!(tax(json!({"calc_taxes": "yes", "prices_include_tax": "no"}), "taxable"), Tax::Exclusive);
    assert_eq!(tax(json!({"calc_taxes": "yes", "prices_include_tax": "no"}), "none"), Tax::Unknown);
    assert_eq!(tax(json!({"calc_taxes": "no", "prices_include_tax": "no"}), "taxable"), Tax::Unknown);

    assert_eq!(outcome(&read(product(json!({})))), "?: regular month 8/unit [missing-currency]");
    let current = json!({"code": "SEK", "name": "Swedish krona", "symbol": "kr"});
    assert_eq!(outcome(&read_all(&[product(json!({})), current])), "SEK: regular month 8/unit");
    let collected = [product(json!({"virtual": false})), settings(json!({"ship_to_countries": "disabled"}))];
    assert_eq!(outcome(&read_all(&collected)), "EUR: regular month 8/unit");
}

#[test]
fn the_apps_wrapper_is_taken_off() {
    assert_eq!(in_shop(json!({"data": [product(json!({}))]})).plans, in_shop(product(json!({}))).plans);
}

#[test]
fn a_full_page_may_be_partial() {
    let page = |count: u32| (1..=count).map(|id| product(json!({"id": id}))).collect::<Value>();
    assert_eq!(codes(&in_shop(page(100))), ["partial-list"]);
    assert_eq!(codes(&read_all(&[page(100), json!([]), settings(json!({}))])), [""; 0]);
}

#[test]
fn the_store_api_and_errors_are_refused_by_name() {
    let keyless = json!([{
        "id": 19, "name": "Bits &#038; Bytes", "type": "subscription", "attributes": [], "permalink": "https://shop.example/",
        "prices": {"price": "714", "regular_price": "714", "sale_price": "714", "currency_minor_unit": 2},
    }]);
    assert!(refusal(keyless).message().contains("WooCommerce's Store API"));
    let denied =
        json!({"code": "woocommerce_rest_cannot_view", "message": "PRIVATE", "data": {"status": 401}});
    assert_eq!(vendor_error(denied), "WooCommerce replied with an error: woocommerce_rest_cannot_view");
}

#[test]
fn the_tiers_of_a_virtual_subscription_are_columns_that_save_and_rank() {
    let variations = [
        variation(21, &["Basic", "Monthly"], "10", "month"),
        variation(22, &["Basic", "Yearly"], "100", "year"),
        variation(23, &["Pro", "Monthly"], "30", "month"),
        variation(24, &["Pro", "Yearly"], "240", "year"),
    ];
    let catalog = read_all(&[json!([parent()]), json!(variations), settings(json!({}))]);
    let comparison = compared(&catalog, |options| options.period = "year".parse().ok());
    let columns =
        comparison.columns.iter().map(|it| (&*it.title, it.entry().saving.map(|saving| saving.percent)));
    assert_eq!(columns.collect::<Vec<_>>(), [("Club – Basic", Some(16)), ("Club – Pro", Some(33))]);
    assert_eq!(comparison.lowest[0].plan.id, "22");
}
