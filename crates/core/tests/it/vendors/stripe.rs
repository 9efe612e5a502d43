use plancompare_core::{Catalog, CompareOptions, Status, Tax, compare};
use serde_json::{Value, json};

use crate::support::*;

fn product(changes: Value) -> Value {
    let base = json!({
        "id": "prod_team", "object": "product", "active": true, "name": "Team", "description": "For teams.",
        "unit_label": "seat", "marketing_features": [{"name": "Audit log"}, {}], "default_price": "price_a",
        "metadata": {"margin": "PRIVATE"}, "tax_code": "txcd_PRIVATE", "statement_descriptor": "PRIVATE"
    });
    with(base, changes)
}

fn recurring(changes: Value) -> Value {
    let base = json!({
        "interval": "month", "interval_count": 1, "usage_type": "licensed", "meter": null, "trial_period_days": null
    });
    with(base, changes)
}

fn price(changes: Value) -> Value {
    let base = json!({
        "id": "price_a", "object": "price", "active": true, "livemode": true, "type": "recurring",
        "currency": "usd", "billing_scheme": "per_unit", "unit_amount": 1400, "recurring": recurring(json!({})),
        "tiers_mode": null, "transform_quantity": null, "custom_unit_amount": null, "tax_behavior": "unspecified",
        "lookup_key": null, "nickname": "PRIVATE", "metadata": {"note": "PRIVATE"}, "product": product(json!({}))
    });
    with(base, changes)
}

fn tiered(mode: &str, tiers: Value) -> Value {
    price(json!({"billing_scheme": "tiered", "tiers_mode": mode, "unit_amount": null, "tiers": tiers}))
}

fn bands() -> Value {
    json!([
        {"up_to": 5, "unit_amount": 500, "flat_amount": null},
        {"up_to": null, "unit_amount": 400, "flat_amount": null}
    ])
}

fn legacy(changes: Value) -> Value {
    let base = json!({
        "id": "old gold", "object": "plan", "active": true, "amount": 2500, "currency": "usd", "interval": "month",
        "interval_count": 1, "billing_scheme": "per_unit", "usage_type": "licensed", "aggregate_usage": null,
        "transform_usage": null, "trial_period_days": null, "nickname": "PRIVATE", "product": product(json!({}))
    });
    with(base, changes)
}

fn list(rows: &[Value]) -> Value {
    json!({"object": "list", "url": "/v1/prices", "has_more": false, "data": rows})
}

fn one(changes: Value) -> Catalog {
    read(list(&[price(changes)]))
}

/// Prices of every kind, and their product beside them.
pub fn replies() -> Vec<Value> {
    let options = json!({
        "usd": {"unit_amount": 1400, "tax_behavior": "exclusive"},
        "jpy": {"unit_amount": 2100, "tax_behavior": "inclusive"}
    });
    let prices = [
        price(json!({"currency_options": options, "recurring": recurring(json!({"trial_period_days": 7}))})),
        price(json!({"id": "price_b", "unit_amount": 9600, "unit_amount_decimal": "9600",
                     "recurring": recurring(json!({"interval_count": 6}))})),
        with(tiered("graduated", bands()), json!({"id": "price_c"})),
        with(
            tiered(
                "volume",
                json!([{"up_to": 5, "flat_amount": 4900}, {"up_to": null, "flat_amount": 100, "unit_amount": 90}]),
            ),
            json!({"id": "price_d"}),
        ),
        price(json!({"id": "price_e", "transform_quantity": {"divide_by": 5, "round": "up"}})),
        price(
            json!({"id": "price_f", "recurring": recurring(json!({"usage_type": "metered", "meter": "mtr_PRIVATE"}))}),
        ),
        price(json!({"id": "price_g", "type": "one_time", "recurring": null, "unit_amount": null,
                     "custom_unit_amount": {"minimum": 500, "maximum": null, "preset": 2000}})),
        price(json!({"id": "price_h", "active": false})),
    ];
    vec![list(&prices.map(|price| with(price, json!({"product": "prod_team"})))), list(&[product(json!({}))])]
}

#[test]
fn a_price_takes_its_words_from_its_product() {
    let catalog = one(json!({"tax_behavior": "exclusive"}));
    let plan = only(&catalog);
    assert_eq!(outcome(&catalog), "USD: regular month 14.00/unit");
    assert_eq!(
        (&*plan.id, &*plan.name, plan.description.as_deref()),
        ("price_a", "Team", Some("For teams."))
    );
    assert_eq!((plan.unit_label.as_deref(), plan.offers[0].tax), (Some("seat"), Tax::Exclusive));
    assert_eq!(
        json!(plan.features),
        json!([{"key": "audit-log", "label": "Audit log", "value": true, "section": null}])
    );
    assert_eq!(plan.checkout_url, None);

    let older = product(json!({"marketing_features": "-", "features": [{"name": "Audit log"}]}));
    assert_eq!(only(&one(json!({"product": older}))).features, plan.features);
    assert_eq!(only(&one(json!({}))).offers[0].tax, Tax::Unknown);
}

#[test]
fn the_scale_is_stripes_own() {
    for (currency, units, major) in [
        ("jpy", 1400, "1400"),
        ("mga", 1400, "1400"),
        ("isk", 200_000, "2000"),
        ("ugx", 500, "5"),
        ("huf", 499_000, "4990"),
        ("twd", 30_000, "300"),
        ("kwd", 92_000, "92"),
    ] {
        let catalog = one(json!({"currency": currency, "unit_amount": units}));
        assert_eq!(amount(&charges(only(&catalog), [1])[0]), amount(major), "{currency}");
    }
}

#[test]
fn without_a_currency_the_scale_is_unknown() {
    let reply = list(&[price(json!({"currency": "-"}))]);
    assert_eq!(outcome(&read(reply.clone())), "?: regular month unknown [missing-currency unknown-scale]");
    assert_eq!(outcome(&try_read_with(&[reply], &assuming("JPY")).unwrap()), "JPY: regular month 1400/unit");
}

#[test]
fn six_months_are_billed_whole_with_an_equivalent() {
    let catalog = one(
        json!({"currency": "eur", "unit_amount": 4194, "recurring": recurring(json!({"interval_count": 6}))}),
    );
    assert_eq!(outcome(&catalog), "EUR: regular 6-month 41.94/unit");
    let comparison = compare(&catalog, &CompareOptions::new(date("2027-01-01"))).unwrap();
    assert_eq!(comparison.columns[0].entry().per_month, Some(amount("6.99")));
}

#[test]
fn fourteen_a_month_against_ninety_six_a_year_saves_42_percent() {
    let yearly =
        json!({"id": "price_b", "unit_amount": 9600, "recurring": recurring(json!({"interval": "year"}))});
    let catalog = read(list(&[price(json!({})), price(yearly)]));
    let comparison = compare(&catalog, &CompareOptions::new(date("2027-01-01"))).unwrap();
    let savings: Vec<_> =
        comparison.columns[0].entries.iter().map(|entry| Some(entry.saving?.percent)).collect();
    assert_eq!(savings, [None, Some(42)]);
}

#[test]
fn graduated_bands_price_their_own_units_and_volume_bands_all() {
    assert_eq!(charges(only(&read(tiered("graduated", bands()))), [5, 6, 7]), ["25.00", "29.00", "33.00"]);
    assert_eq!(charges(only(&read(tiered("volume", bands()))), [5, 6, 7]), ["25.00", "24.00", "28.00"]);
}

#[test]
fn a_band_has_a_flat_amount_a_unit_amount_or_both() {
    let tiers = json!([
        {"up_to": 5, "flat_amount": 4900, "unit_amount": null},
        {"up_to": 10, "flat_amount": 1000, "unit_amount": 300},
        {"up_to": null, "flat_amount": null, "unit_amount": null, "unit_amount_decimal": "0.5"}
    ]);
    let (graduated, volume) = (read(tiered("graduated", tiers.clone())), read(tiered("volume", tiers)));
    assert_eq!(charges(only(&graduated), [1, 5, 6, 12]), ["49.00", "49.00", "62.00", "74.010"]);
    assert_eq!(charges(only(&volume), [1, 5, 6, 12]), ["49.00", "49.00", "28.00", "0.060"]);

    let neither = json!([{"up_to": 5, "unit_amount": 500}, {"up_to": null}]);
    assert_eq!(outcome(&read(tiered("volume", neither))), "USD: regular month unknown [unreadable-tiers]");
}

#[test]
fn tiers_that_were_not_expanded_are_unknown_and_the_message_says_how_to_get_them() {
    let catalog = read(tiered("graduated", json!("-")));
    assert_eq!(outcome(&catalog), "USD: regular month unknown [missing-tiers]");
    assert!(catalog.diagnostics[0].message.ends_with("expand[]=data.tiers"));

    let options = json!({"currency_options": {"eur": {"unit_amount": null}, "usd": {"unit_amount": null}}});
    let catalog = read(with(tiered("graduated", bands()), options));
    assert_eq!(all_terms(only(&catalog)), ["USD: regular month graduated", "EUR: regular month unknown"]);
    assert!(catalog.diagnostics[0].message.ends_with("expand[]=data.currency_options.eur.tiers"));
}

#[test]
fn a_price_fetched_again_with_more_expanded_completes_the_first() {
    let bare = with(tiered("graduated", json!("-")), json!({"product": "prod_team"}));
    let in_euros = with(bare.clone(), json!({"currency_options": {"eur": {"tiers": bands()}}}));
    let mut replies = [list(&[bare]), tiered("graduated", bands()), in_euros];
    for _ in 0..replies.len() {
        let catalog = read_all(&replies);
        assert_eq!(
            all_terms(only(&catalog)),
            ["USD: regular month graduated", "EUR: regular month graduated"]
        );
        assert_eq!((&*only(&catalog).name, codes(&catalog)), ("Team", vec![]));
        replies.rotate_left(1);
    }
}

#[test]
fn a_null_amount_is_unknown_and_only_zero_is_free() {
    assert_eq!(outcome(&one(json!({"unit_amount": null}))), "USD: regular month unknown [missing-price]");
    assert_eq!(outcome(&one(json!({"unit_amount": 0}))), "USD: regular month 0.00/unit");
    assert_eq!(outcome(&one(json!({"unit_amount": 14.5}))), "USD: regular month unknown [unreadable-price]");
}

#[test]
fn the_decimal_amount_is_in_minor_units_too() {
    let catalog = one(json!({"unit_amount": null, "unit_amount_decimal": "0.00025"}));
    assert_eq!(outcome(&catalog), "USD: regular month 0.0000025/unit");
    let catalog = one(json!({"unit_amount_decimal": "1500"}));
    assert_eq!(outcome(&catalog), "USD: regular month 15.00/unit [conflicting-amounts]");
}

#[test]
fn packages_round_as_the_price_says() {
    let packaged = |round| one(json!({"transform_quantity": {"divide_by": 100, "round": round}}));
    assert_eq!(charges(only(&packaged("up")), [1, 100, 101]), ["14.00", "14.00", "28.00"]);
    assert_eq!(charges(only(&packaged("down")), [100, 199, 200]), ["14.00", "14.00", "28.00"]);
    assert_eq!(outcome(&packaged("nearest")), "USD: regular month unknown [unknown-model]");
}

#[test]
fn a_metered_price_has_a_rate_but_no_charge_and_a_column_of_its_own() {
    let usage = recurring(json!({"usage_type": "metered", "meter": "mtr_PRIVATE"}));
    let catalog = read(list(&[price(json!({"recurring": usage})), price(json!({"id": "price_b"}))]));
    assert_eq!(
        json!(catalog.plans[0].offers[0].phases[0].price),
        json!({"model": "metered", "price": {"model": "perUnit", "amount": "14.00"}})
    );
    assert_eq!((total(&catalog.plans[0], 1), groups(&catalog)), (None, vec!["team-usage", "team"]));
}

#[test]
fn the_buyer_may_choose_the_amount_of_a_one_time_price() {
    let choice = json!({"minimum": 500, "maximum": null, "preset": 2000});
    let catalog = one(
        json!({"type": "one_time", "recurring": null, "unit_amount": null, "custom_unit_amount": choice}),
    );
    assert_eq!(outcome(&catalog), "USD: regular for-good x1 payWhatYouWant");
    assert_eq!(
        json!(only(&catalog).offers[0].phases[0].price),
        json!({"model": "payWhatYouWant", "minimum": "5.00", "maximum": null, "suggested": "20.00"})
    );
    assert_eq!(outcome(&one(json!({"recurring": null}))), "USD: regular unknown unknown [unknown-period]");
}

#[test]
fn currency_options_have_their_own_scale_and_tax_and_repeat_no_currency() {
    let catalog = read_all(&[replies()[0]["data"][0].clone(), product(json!({}))]);
    let plan = &catalog.plans[0];
    assert_eq!(
        all_terms(plan),
        ["USD: trial 7-day x1 0, regular month 14.00/unit", "JPY: trial 7-day x1 0, regular month 2100/unit"]
    );
    assert_eq!(plan.offers[1].tax, Tax::Inclusive);
}

#[test]
fn the_price_and_its_product_must_both_be_active() {
    for changes in [
        json!({"active": false}),
        json!({"product": product(json!({"active": false}))}),
        json!({"product": {"id": "prod_team", "object": "product", "deleted": true}}),
    ] {
        assert_eq!(only(&one(changes)).status, Status::Inactive);
    }
    let beside =
        [list(&[price(json!({"product": "prod_team"}))]), list(&[product(json!({"active": false}))])];
    assert_eq!(only(&read_all(&beside)).status, Status::Inactive);
}

#[test]
fn a_trial_is_free_and_noted_as_conditional() {
    let catalog = one(json!({"recurring": recurring(json!({"trial_period_days": 30}))}));
    assert_eq!(outcome(&catalog), "USD: trial 30-day x1 0, regular month 14.00/unit [conditional-trial]");
}

#[test]
fn a_price_that_is_also_listed_as_a_plan_counts_once() {
    let as_plan = list(&[legacy(json!({"id": "price_a", "amount": 1400}))]);
    assert_eq!(read_all(&[as_plan, list(&[price(json!({}))])]), one(json!({})));
}

#[test]
fn legacy_plans_have_other_names_for_the_same_things() {
    assert_eq!(outcome(&read(legacy(json!({"interval_count": 3})))), "USD: regular 3-month 25.00/unit");
    let packaged = read(legacy(json!({"transform_usage": {"divide_by": 10, "round": "up"}})));
    assert_eq!(charges(only(&packaged), [11]), ["50.00"]);
    let orphan = read(legacy(json!({"product": null})));
    assert_eq!((&*only(&orphan).name, codes(&orphan)), ("old gold", vec!["missing-name"]));
}

#[test]
fn new_enum_values_are_unknown_and_extra_keys_are_ignored() {
    assert_eq!(
        outcome(&one(json!({"billing_scheme": "auction"}))),
        "USD: regular month unknown [unknown-model]"
    );
    assert_eq!(outcome(&read(tiered("spiral", bands()))), "USD: regular month unknown [unknown-model]");
    let catalog = one(json!({"recurring": recurring(json!({"interval": "fortnight"}))}));
    assert_eq!(outcome(&catalog), "USD: regular unknown 14.00/unit [unknown-period]");
    assert_eq!(one(json!({"tomorrow": {"unit_amount": 1}})), one(json!({})));
}

#[test]
fn tiers_kept_under_one_product_are_not_compared_as_periods() {
    let keyed = |id: &str, key: &str, interval: &str| {
        price(json!({"id": id, "lookup_key": key, "recurring": recurring(json!({"interval": interval}))}))
    };
    let catalog = read(list(&[
        keyed("a", "PRIVATE_small_monthly", "month"),
        keyed("b", "PRIVATE_large_monthly", "month"),
        keyed("c", "PRIVATE_large_yearly", "year"),
        keyed("d", "PRIVATE_small_yearly", "year"),
    ]));
    assert_eq!(groups(&catalog), ["team/a", "team/b", "team/b", "team/a"]);
}

#[test]
fn a_page_that_has_more_gives_its_plans_and_a_warning() {
    let first = with(list(&[price(json!({}))]), json!({"has_more": true}));
    assert_eq!(outcome(&read(first.clone())), "USD: regular month 14.00/unit [partial-list]");
    assert_eq!(codes(&read_all(&[first.clone(), list(&[product(json!({}))])])), ["partial-list"]);
    assert!(read_all(&[first, list(&[price(json!({"id": "price_b"}))])]).diagnostics.is_empty());
}

#[test]
fn private_fields_stay_out_even_where_there_is_no_other_name() {
    assert_nothing_private(read_all(&replies()));
    assert_nothing_private(one(json!({"product": "prod_team"})));
    assert_eq!(ids_on_sale(&one(json!({"active": false}))), [""; 0]);
}

#[test]
fn an_error_echoes_neither_key_nor_dashboard_link() {
    let message = vendor_error(json!({"error": {
        "type": "invalid_request_error", "message": "Invalid API Key provided: PRIVATE",
        "request_log_url": "https://dashboard.example/PRIVATE"
    }}));
    assert_eq!(message, "Stripe replied with an error: invalid_request_error; check the credentials");
    assert_eq!(read(list(&[])), Catalog::default());
}

#[test]
fn other_stripe_objects_are_refused_with_advice() {
    assert_eq!(refusal(list(&[product(json!({}))])).code(), "missing-prices");
    assert_eq!(
        refusal(list(&[json!({"id": "cus_1", "object": "customer", "livemode": true})])).code(),
        "not-plans"
    );
}

#[test]
fn an_amount_that_its_scale_takes_past_the_limit_is_unknown() {
    let reading =
        |cents: &str| outcome(&read(price(json!({"unit_amount": null, "unit_amount_decimal": cents}))));
    assert_eq!(reading("1e-22"), "USD: regular month 0.000000000000000000000001/unit");
    assert_eq!(reading("1e-23"), "USD: regular month unknown [unreadable-price]");
}
