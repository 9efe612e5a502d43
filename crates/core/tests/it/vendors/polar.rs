use plancompare_core::{Catalog, Choices, QuoteOptions, Renewal, Selection, Tax, quote};
use serde_json::{Value, json};

use crate::support::*;

fn part(kind: &str, fields: Value) -> Value {
    with(json!({"id": kind, "amount_type": kind, "price_currency": "usd", "is_archived": false}), fields)
}

fn fixed(cents: u64) -> Value {
    part("fixed", json!({"price_amount": cents}))
}

/// 10.00 a seat up to 5, then 8.00.
fn seats(kind: &str) -> Value {
    let tiers = json!([
        {"min_seats": 2, "max_seats": 5, "price_per_seat": 1000},
        {"min_seats": 6, "max_seats": null, "price_per_seat": 800},
    ]);
    part(
        "seat_based",
        json!({"price_per_seat": 1000, "seat_tiers": {"seat_tier_type": kind, "tiers": tiers}}),
    )
}

/// Half a cent each.
fn metered() -> Value {
    let meter = json!({"id": "m-1", "name": "API calls", "unit": "custom", "custom_label": "call", "custom_multiplier": 1000});
    part("metered_unit", json!({"unit_amount": "0.5", "cap_amount": 5000, "meter_id": "m-1", "meter": meter}))
}

fn credit(meter: &str, units: u32, visibility: &str) -> Value {
    let description = if visibility == "public" { "Calls included" } else { "PRIVATE bonus" };
    json!({
        "type": "meter_credit", "description": description, "visibility": visibility, "metadata": {"a": "PRIVATE"},
        "properties": {"meter_id": meter, "units": units, "rollover": false, "note": "PRIVATE"},
    })
}

fn product(prices: &[Value], changes: Value) -> Value {
    let base = json!({
        "id": "p-1", "name": "Pro", "visibility": "public", "is_archived": false, "is_recurring": true,
        "recurring_interval": "month", "recurring_interval_count": 1, "prices": prices, "benefits": [],
        "organization_id": "PRIVATE", "metadata": {"a": "PRIVATE"}, "medias": [{"path": "PRIVATE.png"}],
        "attached_custom_fields": [{"custom_field": {"name": "PRIVATE"}}],
    });
    with(base, changes)
}

fn priced(prices: &[Value]) -> Catalog {
    read(product(prices, json!({})))
}

fn page(items: &[Value]) -> Value {
    json!({"items": items, "pagination": {"total_count": items.len(), "max_page": 1}})
}

fn month_at(catalog: &Catalog, calls: u64) -> Option<String> {
    let mut options = QuoteOptions::new(date("2027-01-01"), 1);
    options.usage.insert("api-calls".into(), calls);
    let quote = quote(only(catalog), &options).unwrap();
    quote.exact.then(|| quote.total.trimmed().to_string())
}

pub fn replies() -> Vec<Value> {
    let trial = json!({"trial_interval": "week", "trial_interval_count": 2});
    vec![page(&[
        product(&[fixed(1900)], trial),
        product(&[fixed(19_000)], json!({"id": "p-2", "name": "Pro Yearly", "recurring_interval": "year"})),
        product(&[fixed(4900), seats("graduated")], json!({"id": "p-3", "name": "Team"})),
        product(
            &[fixed(900), metered()],
            json!({"id": "p-4", "name": "API", "benefits": [credit("m-1", 1000, "public")]}),
        ),
    ])]
}

#[test]
fn a_page_gives_a_plan_for_each_product_and_nothing_private() {
    let catalog = read_all(&replies());
    assert_eq!(
        (ids(&catalog), groups(&catalog)),
        (vec!["p-1", "p-2", "p-3", "p-4"], vec!["pro", "pro", "team", "api"])
    );
    assert_eq!(terms(&catalog.plans[0]), "USD: trial 2-week x1 0, regular month 19.00");
    assert_eq!((&*catalog.plans[3].features[0].label, codes(&catalog)), ("Calls included", vec![]));
    assert_nothing_private(&catalog);
}

#[test]
fn a_fee_and_seats_add_up_and_the_first_tiers_rate_is_not_everyones() {
    // 49 + 5 x 10 + 2 x 8, and 49 + 7 x 8.
    assert_eq!(charges(only(&priced(&[seats("graduated"), fixed(4900)])), [2, 7]), ["69.00", "115.00"]);
    assert_eq!(charges(only(&priced(&[fixed(4900), seats("volume")])), [2, 7]), ["69.00", "105.00"]);
    let catalog = priced(&[seats("volume")]);
    let plan = only(&catalog);
    assert_eq!((plan.quantity.unwrap().min, plan.unit_label.as_deref()), (2, Some("seat")));
    assert_eq!(charges(plan, [5, 6]), ["50.00", "48.00"]);
}

#[test]
fn units_have_their_own_tiers_bounds_and_name() {
    let tiers =
        json!({"type": "graduated", "tiers": [{"bound": 10, "unit_amount": "250"}, {"unit_amount": "99.5"}]});
    let label = json!({"en": {"=1": "device", "other": "devices"}});
    let catalog =
        priced(&[part("unit_based", json!({"tiers": tiers, "maximum_units": 50, "unit_label": label}))]);
    let plan = only(&catalog);
    assert_eq!((plan.unit_label.as_deref(), plan.quantity.unwrap().max), (Some("device"), Some(50)));
    assert_eq!(amount(&charges(plan, [12])[0]), amount("26.99"));
}

#[test]
fn usage_is_on_top_after_its_credits_and_up_to_its_cap() {
    let benefits =
        [credit("m-1", 1000, "public"), credit("m-1", 500, "private"), credit("m-2", 9000, "private")];
    let catalog = read(product(&[fixed(900), metered()], json!({"benefits": benefits})));
    assert_eq!([1500, 2501, 900_000].map(|calls| month_at(&catalog, calls).unwrap()), ["9", "14.01", "59"]);
    assert_eq!((only(&catalog).meters[0].unit.as_deref(), only(&catalog).features.len()), (Some("call"), 1));
    assert_nothing_private(&catalog);

    let tiers = json!({"type": "volume", "tiers": [{"bound": 100, "unit_amount": "2"}, {"bound": null, "unit_amount": "1"}]});
    let tiered = with(metered(), json!({"amount_type": "metered_tiers", "tiers": tiers, "unit_amount": "-"}));
    assert_eq!(month_at(&priced(&[tiered]), 300).as_deref(), Some("3"));
}

#[test]
fn credits_for_each_seat_make_usage_unknown() {
    let catalog =
        read(product(&[seats("volume"), metered()], json!({"benefits": [credit("m-1", 1000, "public")]})));
    assert_eq!((month_at(&catalog, 5000), codes(&catalog)), (None, vec!["unknown-allowance"]));
}

#[test]
fn usage_can_have_a_cycle_of_its_own() {
    let changes = json!({"recurring_interval": "year", "meter_interval": "month", "meter_interval_count": 1});
    let catalog = read(product(&[fixed(9000), metered()], changes));
    assert_eq!(only(&catalog).offers[0].phases[0].price.usage()[0].period.unwrap().to_string(), "month");
}

#[test]
fn only_a_product_that_can_charge_nothing_is_free() {
    let is_free = |prices: &[Value]| {
        Selection::new(only(&priced(prices)), &Choices::new(date("2027-01-01"))).unwrap().terms().free
    };
    assert!(is_free(&[fixed(0)]) && is_free(&[part("free", json!({}))]));
    assert!(!is_free(&[fixed(0), metered()]) && !is_free(&[metered()]) && !is_free(&[]));
}

#[test]
fn a_custom_price_and_a_purchase_for_good() {
    let custom =
        part("custom", json!({"minimum_amount": 500, "maximum_amount": null, "preset_amount": 1500}));
    let catalog = read(product(&[custom], json!({"is_recurring": false, "recurring_interval": null})));
    let terms = Selection::new(only(&catalog), &Choices::new(date("2027-01-01"))).unwrap().terms();
    assert_eq!(
        json!(terms.regular.price),
        json!({"model": "payWhatYouWant", "minimum": "5.00", "maximum": null, "suggested": "15.00"})
    );
    assert_eq!(terms.renewal, Renewal::Lifetime);
}

#[test]
fn each_currency_has_its_own_sum_and_scale_and_the_assumed_one_is_the_default() {
    let prices = ["jpy", "usd", "isk"].map(|code| with(fixed(1500), json!({"price_currency": code})));
    let expected = ["USD: regular month 15.00", "JPY: regular month 1500", "ISK: regular month 15.00"];
    assert_eq!(all_terms(only(&priced(&prices))), expected);
    assert_eq!(
        terms(only(&try_read_with(&[product(&prices, json!({}))], &assuming("JPY")).unwrap())),
        expected[1]
    );
}

#[test]
fn tax_is_known_only_where_it_is_the_same_everywhere() {
    let tax = |behavior| only(&priced(&[with(fixed(900), json!({"tax_behavior": behavior}))])).offers[0].tax;
    let behaviors = [json!("inclusive"), json!("exclusive"), json!("location"), json!(null)];
    assert_eq!(behaviors.map(tax), [Tax::Inclusive, Tax::Exclusive, Tax::Unknown, Tax::Unknown]);
}

#[test]
fn only_live_catalog_prices_count_and_two_fees_are_no_sum() {
    let others = [json!({"is_archived": true}), json!({"source": "ad_hoc"})].map(|it| with(fixed(1), it));
    assert_eq!(
        outcome(&priced(&[others[0].clone(), fixed(900), others[1].clone()])),
        "USD: regular month 9.00"
    );
    assert_eq!(
        outcome(&priced(&[fixed(900), fixed(9000)])),
        "USD: regular month unknown [conflicting-amounts]"
    );
    assert_eq!(
        outcome(&priced(&[fixed(900), part("auction", json!({}))])),
        "USD: regular month unknown [unknown-model]"
    );
}

#[test]
fn a_legacy_products_prices_are_alternatives_with_or_without_the_flag() {
    for flag in [json!(true), json!("-")] {
        let price = |id, cents, unit| {
            with(fixed(cents), json!({"id": id, "recurring_interval": unit, "legacy": flag}))
        };
        let prices = [price("b", 9000, "year"), price("a", 900, "month")];
        let catalog = read(page(&[product(
            &prices,
            json!({"recurring_interval": null, "recurring_interval_count": null}),
        )]));
        assert_eq!(
            (ids(&catalog), groups(&catalog), codes(&catalog)),
            (vec!["p-1/a", "p-1/b"], vec!["pro"; 2], vec![])
        );
        assert_eq!(
            catalog.plans.iter().map(terms).collect::<Vec<_>>(),
            ["USD: regular month 9.00", "USD: regular year 90.00"]
        );
        let alone =
            product(&prices[..1], json!({"recurring_interval": null, "recurring_interval_count": null}));
        assert_eq!(ids(&read(page(&[alone]))), ["p-1"]);
    }
}

#[test]
fn monthly_and_yearly_pair_by_name_unless_that_is_in_doubt() {
    let named = |id, unit| product(&[fixed(900)], json!({"id": id, "recurring_interval": unit}));
    assert_eq!(groups(&read(page(&[named("a", "month"), named("b", "year")]))), ["pro", "pro"]);
    assert_eq!(
        groups(&read(page(&[named("a", "month"), named("b", "year"), named("c", "month")]))),
        ["pro-a", "pro-b", "pro-c"]
    );
}

#[test]
fn archived_private_and_draft_products_are_not_on_sale() {
    let changes = [
        json!({"id": "a", "is_archived": true}),
        json!({"id": "b", "visibility": "private"}),
        json!({"id": "c", "visibility": "draft"}),
        json!({"id": "older", "visibility": "-"}),
    ];
    assert_eq!(ids_on_sale(&read(page(&changes.map(|it| product(&[fixed(900)], it))))), ["older"]);
}

#[test]
fn the_sdks_camel_case_reads_the_same() {
    let mut text = json!({"result": replies()[0]}).to_string();
    for letter in 'a'..='z' {
        text = text.replace(&format!("_{letter}"), &letter.to_uppercase().to_string());
    }
    // The SDK renames keys, and leaves values.
    for (respelt, value) in
        [("seatBased", "seat_based"), ("meteredUnit", "metered_unit"), ("meterCredit", "meter_credit")]
    {
        text = text.replace(respelt, value);
    }
    assert_eq!(try_read_bytes(text).unwrap().plans, read_all(&replies()).plans);
}

#[test]
fn a_markdown_description_becomes_plain_text() {
    let markdown = "## For **teams**\n\n- `snake_case` and _more_\n* [Docs](https://a.example) ![logo](b.png)\n---\n5* support, 2 * 3, ~~ten~~ a_b_c";
    let catalog = read(product(&[fixed(900)], json!({"description": markdown})));
    assert_eq!(
        only(&catalog).description.as_deref(),
        Some("For teams\nsnake_case and more\nDocs\n5* support, 2 * 3, a_b_c")
    );
}

#[test]
fn a_partial_list_an_empty_one_links_and_errors() {
    let mut partial = replies().remove(0);
    partial["pagination"]["total_count"] = json!(11);
    assert_eq!(codes(&read(partial)), ["partial-list"]);
    assert_eq!(read(page(&[])).plans, []);
    let link =
        json!({"id": "l-1", "payment_processor": "stripe", "client_secret": "PRIVATE", "label": "PRIVATE"});
    assert!(refusal(page(&[link])).message().contains("Polar checkout"));
    assert_eq!(
        vendor_error(json!({"error": "ResourceNotFound", "detail": "PRIVATE"})),
        "Polar replied with an error: ResourceNotFound"
    );
    assert!(
        vendor_error(json!({"error": "RequestValidationError", "detail": [{"input": "PRIVATE"}]}))
            .starts_with("Polar")
    );
    assert!(vendor_error(json!({"detail": "Not Found"})).starts_with("Polar"));
}
