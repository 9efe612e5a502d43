use plancompare_core::{Catalog, QuoteOptions, Status, Tax, quote};
use serde_json::{Value, json};

use crate::support::*;

fn money(amount: &str, currency: &str) -> Value {
    json!({"amount": amount, "currency_code": currency})
}

fn local(countries: &[&str], amount: &str, currency: &str) -> Value {
    json!({"country_codes": countries, "unit_price": money(amount, currency)})
}

fn product(changes: Value) -> Value {
    let base = json!({
        "id": "pro_studio", "name": "Studio", "description": "For makers.", "type": "standard", "status": "active",
        "tax_category": "PRIVATE", "image_url": "", "custom_data": {"cost": "PRIVATE"}
    });
    with(base, changes)
}

fn price(changes: Value) -> Value {
    let base = json!({
        "id": "pri_a", "product_id": "pro_studio", "name": null, "description": "PRIVATE", "type": "standard",
        "status": "active", "unit_price": money("1200", "USD"), "unit_price_overrides": [],
        "billing_cycle": {"interval": "month", "frequency": 1}, "trial_period": null, "tax_mode": "account_setting",
        "quantity": {"minimum": 1, "maximum": 1}, "custom_data": {"deal": ["PRIVATE"]},
        "import_meta": {"external_id": "PRIVATE"}, "product": product(json!({}))
    });
    with(base, changes)
}

fn page(rows: &[Value], has_more: bool) -> Value {
    let pagination = json!({"per_page": 50, "next": "https://api.example/PRIVATE", "has_more": has_more, "estimated_total": 77});
    json!({"data": rows, "meta": {"request_id": "PRIVATE", "pagination": pagination}})
}

fn one(changes: Value) -> Catalog {
    read(page(&[price(changes)], false))
}

fn paid_trial() -> Value {
    json!({"interval": "day", "frequency": 7, "unit_price": money("100", "USD"),
           "unit_price_overrides": [local(&["GB"], "80", "GBP")]})
}

/// Prices of every kind, and their product beside them.
pub fn replies() -> Vec<Value> {
    let prices = [
        price(
            json!({"unit_price_overrides": [local(&["JP"], "1500", "JPY"), local(&["DE", "FR"], "1100", "EUR")]}),
        ),
        price(
            json!({"id": "pri_b", "billing_cycle": {"interval": "month", "frequency": 3}, "trial_period": paid_trial()}),
        ),
        price(json!({"id": "pri_c", "billing_cycle": null, "quantity": {"minimum": 1, "maximum": 500}})),
        price(json!({"id": "pri_d", "status": "archived"})),
    ];
    vec![
        page(&prices.map(|price| with(price, json!({"product": "-"}))), false),
        page(&[product(json!({}))], false),
    ]
}

#[test]
fn the_products_description_is_public_and_the_prices_is_not() {
    let catalog = one(json!({}));
    assert_eq!(outcome(&catalog), "USD: regular month 12.00/unit");
    assert_eq!(
        (&*only(&catalog).name, only(&catalog).description.as_deref()),
        ("Studio", Some("For makers."))
    );
    assert_nothing_private(read_all(&replies()));

    let alone = one(json!({"product": "-"}));
    assert_eq!((&*only(&alone).name, codes(&alone)), ("pri_a", vec!["missing-name"]));
    assert_nothing_private(alone);
}

#[test]
fn a_product_is_included_passed_beside_or_holds_its_prices() {
    let (bare, clean) = (price(json!({"product": "-"})), one(json!({})));
    let bare_page = page(std::slice::from_ref(&bare), false);
    assert_eq!(read_all(&[bare_page.clone(), page(&[product(json!({}))], false)]), clean);
    assert_eq!(read_all(&[bare_page, json!({"data": price(json!({}))})]), clean);
    assert_eq!(read(page(&[product(json!({"prices": [bare]}))], false)), clean);
    assert_eq!(refusal(page(&[product(json!({}))], false)).code(), "missing-prices");
}

#[test]
fn only_four_currencies_have_no_cents() {
    for (currency, major) in [
        ("JPY", "1200"),
        ("KRW", "1200"),
        ("VND", "1200"),
        ("CLP", "1200"),
        ("HUF", "12.00"),
        ("COP", "12.00"),
    ] {
        let catalog = one(json!({"unit_price": money("1200", currency)}));
        assert_eq!(outcome(&catalog), format!("{currency}: regular month {major}/unit"));
    }
    assert_eq!(
        outcome(&one(json!({"unit_price": money("1200", "ISK")}))),
        "ISK: regular month unknown [unknown-scale]"
    );
    assert_eq!(outcome(&one(json!({"unit_price": money("0", "USD")}))), "USD: regular month 0.00/unit");
}

#[test]
fn only_a_null_billing_cycle_is_one_time() {
    assert_eq!(outcome(&one(json!({"billing_cycle": null}))), "USD: regular for-good x1 12.00/unit");
    assert_eq!(
        outcome(&one(json!({"billing_cycle": "-"}))),
        "USD: regular unknown 12.00/unit [unknown-period]"
    );
}

#[test]
fn overrides_go_by_country_and_may_share_a_currency() {
    let overrides =
        [local(&["NG", "KE"], "400", "USD"), local(&["US"], "1500", "USD"), local(&["JP"], "1500", "JPY")];
    let catalog = one(json!({"unit_price_overrides": overrides}));
    let total_in = |country: &str| {
        let mut options = QuoteOptions::new(date("2027-01-01"), 1);
        options.country = Some(country.parse().unwrap());
        let quote = quote(only(&catalog), &options).unwrap();
        format!("{} {}", quote.total, quote.currency.unwrap())
    };
    assert_eq!(["KE", "US", "JP", "BR"].map(total_in), ["4.00 USD", "15.00 USD", "1500 JPY", "12.00 USD"]);
}

#[test]
fn an_override_that_is_in_doubt_leaves_no_buyer_with_a_wrong_price() {
    let twice =
        one(json!({"unit_price_overrides": [local(&["US"], "400", "USD"), local(&["US"], "500", "USD")]}));
    assert_eq!(all_terms(only(&twice)), ["USD: regular month 12.00/unit", "US USD: regular month unknown"]);
    let nowhere = one(json!({"unit_price_overrides": [local(&["Germany"], "400", "EUR")]}));
    assert_eq!(outcome(&nowhere), "USD: regular month unknown [unknown-country]");
}

#[test]
fn a_trial_is_free_only_without_a_price_and_has_overrides_of_its_own() {
    let free = one(json!({"trial_period": {"interval": "week", "frequency": 2, "unit_price": null}}));
    assert_eq!(outcome(&free), "USD: trial 2-week x1 0, regular month 12.00/unit");

    let paid =
        one(json!({"trial_period": paid_trial(), "unit_price_overrides": [local(&["DE"], "1100", "EUR")]}));
    let plan = only(&paid);
    assert_eq!(
        all_terms(plan),
        [
            "USD: trial 7-day x1 1.00/unit, regular month 12.00/unit",
            "DE EUR: trial 7-day x1 1.00/unit, regular month 11.00/unit",
            "GB USD: trial 7-day x1 0.80/unit, regular month 12.00/unit"
        ]
    );
    let trial_currencies: Vec<_> = plan.offers.iter().map(|offer| offer.phases[0].currency).collect();
    assert_eq!(json!(trial_currencies), json!([null, "USD", "GBP"]));
    let per_seat = one(json!({"trial_period": paid_trial(), "quantity": {"minimum": 1, "maximum": 9}}));
    assert_eq!(codes(&per_seat), ["assumed-value"]);
}

#[test]
fn the_default_maximum_does_not_make_a_price_per_seat() {
    let asks = |min: u32, max: u32| {
        only(&one(json!({"quantity": {"minimum": min, "maximum": max}}))).is_sold_by_quantity()
    };
    assert_eq!([asks(1, 100), asks(1, 1), asks(1, 999), asks(5, 100)], [false, false, true, true]);
    assert_eq!(total(only(&one(json!({"quantity": {"minimum": 5, "maximum": 100}}))), 1).unwrap(), "60.00");
}

#[test]
fn tax_is_known_only_where_the_price_itself_says() {
    let tax = |mode| only(&one(json!({"tax_mode": mode}))).offers[0].tax;
    assert_eq!(
        ["internal", "external", "account_setting", "location"].map(tax),
        [Tax::Inclusive, Tax::Exclusive, Tax::Unknown, Tax::Unknown]
    );
}

#[test]
fn archived_and_custom_prices_and_products_are_not_on_sale() {
    for changes in [json!({"status": "archived"}), json!({"type": "custom"})] {
        assert_eq!(only(&one(json!({"product": product(changes.clone())}))).status, Status::Inactive);
        assert_eq!(only(&one(changes)).status, Status::Inactive);
    }
    assert_eq!(only(&one(json!({"type": "-", "name": "-"}))).status, Status::Active);
}

#[test]
fn price_names_tell_tiers_from_periods() {
    let named = |id: &str, name: &str, interval: &str| {
        price(json!({"id": id, "name": name, "billing_cycle": {"interval": interval, "frequency": 1}}))
    };
    let periods = read(page(&[named("a", "Monthly", "month"), named("b", "Annual", "year")], false));
    assert_eq!(groups(&periods), ["studio", "studio"]);
    let tiers = read(page(&[named("a", "Solo monthly", "month"), named("b", "Crew yearly", "year")], false));
    assert_eq!(
        (groups(&tiers), &*tiers.plans[1].name),
        (vec!["studio/solo", "studio/crew"], "Studio Crew yearly")
    );
}

#[test]
fn only_has_more_makes_a_list_partial() {
    assert_eq!(codes(&read(page(&[price(json!({}))], true))), ["partial-list"]);
    assert_eq!(read(page(&[], false)), Catalog::default());
}

#[test]
fn an_error_gives_its_code_alone() {
    let error = json!({"type": "api_error", "code": "too_many_requests", "detail": "PRIVATE"});
    let message = vendor_error(json!({"error": error, "meta": {"request_id": "PRIVATE"}}));
    assert_eq!(message, "Paddle replied with an error: too_many_requests");
    assert_eq!(refusal(price(json!({"id": "-"}))).code(), "not-plans");
}
