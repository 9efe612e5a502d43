//! Sales, shipping, prepaid deliveries and cards with purchase options.

use plancompare_core::{
    Catalog, Choices, Column, CompareOptions, Curation, Entry, Selection, Terms, compare,
};
use serde_json::{Value, json};

use crate::support::*;

fn offering(line: &str, changes: Value) -> Catalog {
    catalog(&[json!({"id": "tea", "name": "Tea", "offers": [with(offer(line), changes)]})])
}

fn terms_on(catalog: &Catalog, day: &str, quantity: u32) -> Terms {
    let mut choices = Choices::new(date(day));
    choices.quantity = Some(quantity);
    Selection::new(only(catalog), &choices).unwrap().terms()
}

fn sale() -> Value {
    json!({"former": {"model": "perUnit", "amount": "8"}, "availableFrom": "2027-01-10", "availableUntil": "2027-01-31"})
}

#[test]
fn a_sale_holds_for_whoever_signs_up_within_its_dates() {
    let catalog = offering("EUR: regular month 6/unit", json!({"sale": sale()}));
    let on = |day| {
        let terms = terms_on(&catalog, day, 2);
        json!([terms.regular.cost.amount, terms.regular.cost.former, terms.sale_until])
    };
    for day in ["2027-01-10", "2027-01-31"] {
        assert_eq!(on(day), json!(["12", "16", "2027-01-31"]));
    }
    for day in ["2027-01-09", "2027-02-01"] {
        assert_eq!(on(day), json!(["16", null, null]));
    }
    let kept = Selection::new(only(&catalog), &Choices::new(date("2027-01-31"))).unwrap().quote(12).unwrap();
    assert_eq!(kept.total, amount("72"));
}

#[test]
fn a_former_price_has_the_same_tax_and_never_stands_in_for_an_unknown_one() {
    let taxed =
        offering("EUR: regular month 6/unit", json!({"sale": sale(), "tax": "exclusive", "taxRate": "19"}));
    let cost = terms_on(&taxed, "2027-01-15", 1).regular.cost;
    assert_eq!((cost.amount, cost.former), (Some(amount("7.14")), Some(amount("9.52"))));
    let unknown = offering("EUR: regular month ?", json!({"sale": sale()}));
    assert_eq!(terms_on(&unknown, "2027-03-01", 1).regular.cost.amount, None);
}

#[test]
fn shipping_leaves_the_price_known_and_each_charge_unknown() {
    let price = json!({"model": "plusShipping", "base": {"model": "perUnit", "amount": "0"}});
    let shipped = |goods: &str| {
        let mut phase = with(phase("regular month 0"), json!({"price": price}));
        phase["price"]["base"]["amount"] = json!(goods);
        offering("EUR: regular month 0", json!({"phases": [phase]}))
    };
    let catalog = shipped("18");
    let terms = terms_on(&catalog, "2027-01-01", 2);
    assert_eq!((terms.shipping, terms.regular.cost.amount), (true, Some(amount("36"))));
    let quote = Selection::new(only(&catalog), &Choices::new(date("2027-01-01"))).unwrap().quote(3).unwrap();
    assert_eq!((quote.total, quote.exact, quote.charges[0].amount), (amount("54"), false, None));
    assert!(!terms_on(&shipped("0"), "2027-01-01", 1).free);
    // It is a model of its own, so that a reader which does not know it shows no part as the whole.
    assert_eq!(json!(only(&catalog).offers[0].phases[0].price)["model"], "plusShipping");
}

#[test]
fn a_prepaid_term_has_a_price_for_each_delivery() {
    for (line, count, expected) in [
        ("USD: regular 12-week 79.92/unit", 12, json!(["week", "6.66", true])),
        ("USD: regular year 200/unit", 12, json!(["month", "16.67", false])),
        ("USD: regular 6-month 51/unit", 3, json!(["2-month", "17.00", true])),
        ("USD: regular month 40/unit", 4, json!([null, "10.00", true])),
    ] {
        let deliveries =
            terms_on(&offering(line, json!({"deliveries": count})), "2027-01-01", 1).deliveries.unwrap();
        assert_eq!(
            json!([deliveries.period.map(|it| it.to_string()), deliveries.amount, deliveries.exact]),
            expected
        );
    }
}

#[test]
fn subscribing_saves_what_every_payment_saves() {
    let saved = |line, changes| {
        let catalog = offering(line, with(json!({"oneTimePrice": "20"}), changes));
        terms_on(&catalog, "2027-02-01", 2).subscription_saving.map(|it| (it.one_time_amount, it.percent))
    };
    assert_eq!(saved("EUR: regular month 17.01/unit", json!({})), Some((amount("40"), 14)));
    assert_eq!(
        saved("EUR: intro month x1 10/unit, regular month 18/unit", json!({})),
        Some((amount("40"), 10))
    );
    assert_eq!(saved("EUR: intro month x1 10/unit, regular month 20/unit", json!({})), None);
    assert_eq!(saved("EUR: intro month x1 10/unit, regular month ?", json!({})), None);
    assert_eq!(
        saved("EUR: regular month 18/unit", json!({"setupFee": {"model": "flat", "amount": "9"}})),
        None
    );
    assert_eq!(saved("EUR: regular month 6/unit", json!({"sale": sale()})), None);
}

fn shop() -> Catalog {
    let option = |id: &str, variant: &str, line| {
        let fields = json!({"name": format!("Oolong – {variant}"), "group": format!("oolong/{id}"), "option": {"variant": variant}});
        with(plan(id, line), fields)
    };
    catalog(&[
        option("s-once", "Small", "EUR: regular for-good x1 20"),
        option("s-week", "Small", "EUR: regular week 18"),
        option("s-month", "Small", "EUR: regular month 18"),
        option("l-week", "Large", "EUR: regular week 36"),
        option("l-month", "Large", "EUR: regular month 36"),
        plan("Course", "EUR: regular year 90"),
    ])
}

/// With a variant and a frequency picked, where those are not empty.
fn page(variant: &str, frequency: &str) -> CompareOptions {
    let mut options = CompareOptions::new(date("2027-01-01"));
    (options.interactive, options.variants, options.frequencies) =
        (true, vec![variant.into()], vec![frequency.into()]);
    options
}

fn card(column: &Column<'_>) -> [String; 3] {
    let ids =
        |entries: Vec<&Entry<'_>>| entries.iter().map(|entry| &*entry.plan.id).collect::<Vec<_>>().join(" ");
    [column.entry().plan.id.clone(), ids(column.variants()), ids(column.frequencies())]
}

#[test]
fn a_products_options_share_a_card_and_changing_one_choice_keeps_the_other() {
    let shop = shop();
    for (variant, frequency, expected) in [
        ("", "", ["s-week", "s-once l-week", "s-once s-week s-month"]),
        ("custom:l-week", "s-month", ["l-month", "s-once l-week", "l-week l-month"]),
        ("s-once", "l-month", ["s-month", "s-once l-week", "s-once s-week s-month"]),
        ("gone", "s-once", ["s-once", "s-once l-week", "s-once s-week s-month"]),
        ("l-month", "s-once", ["l-week", "s-once l-week", "l-week l-month"]),
    ] {
        let comparison = compare(&shop, &page(variant, frequency)).unwrap();
        let titles: Vec<_> = comparison.columns.iter().map(|column| &*column.title).collect();
        assert_eq!(
            (titles, card(&comparison.columns[0])),
            (vec!["Oolong", "Course"], expected.map(String::from))
        );
        assert_eq!(card(&comparison.columns[1]), ["Course", "", ""]);
        assert_eq!(json!(comparison.periods), json!([{"count": 1, "unit": "year"}]));
    }
}

#[test]
fn getting_goods_less_often_is_no_saving_and_not_the_lowest_cost() {
    let mut shop = shop();
    shop.plans.pop();
    shop.plans.iter_mut().for_each(|plan| plan.group = "oolong".into());
    let comparison = compare(&shop, &page("", "")).unwrap();
    assert!(comparison.columns[0].entries.iter().all(|entry| entry.saving.is_none()));
    assert_eq!((comparison.columns.len(), comparison.lowest.len()), (1, 0));
}

#[test]
fn without_controls_every_option_is_shown() {
    let shop = shop();
    assert_eq!(compare(&shop, &CompareOptions::new(date("2027-01-01"))).unwrap().columns.len(), 6);
}

#[test]
fn a_table_names_a_card_by_its_products_key() {
    let mut shop = shop();
    let curation: Curation =
        serde_json::from_value(json!({"plans": ["oolong"], "group": {"oolong": {"name": "Iron Goddess"}}}))
            .unwrap();
    assert_eq!(curation.apply(&mut shop), []);
    let comparison = compare(&shop, &page("", "")).unwrap();
    assert_eq!((comparison.columns.len(), &*comparison.columns[0].title), (1, "Iron Goddess"));
    assert_eq!(card(&comparison.columns[0])[1], "s-once l-week");
}

#[test]
fn the_terminal_tells_a_sale_deliveries_and_shipping() {
    let price = json!({"model": "plusShipping", "base": {"model": "perUnit", "amount": "6"}});
    let phases = [with(phase("regular 3-month 0"), json!({"price": price}))];
    let changes = json!({"phases": phases, "sale": sale(), "deliveries": 3, "oneTimePrice": "12"});
    let catalog = offering("EUR: regular month 0", changes);
    let plan = only(&catalog);
    let words = plancompare_core::describe::Wording::listed(plan, &plan.offers[0], date("2027-01-15"));
    assert_eq!(words.short_price(), "6.00 EUR + shipping");
    assert_eq!(
        words.notes(),
        [
            "sale: 6.00 EUR instead of 8.00 EUR until 2027-01-31",
            "prepaid for 3 deliveries at 2.00 EUR each",
            "50% less than one-time",
        ]
    );
}

#[test]
fn check_asks_goods_for_no_other_period_and_no_duration() {
    let mut shop = shop();
    shop.plans.pop();
    let findings = plancompare_core::check(&shop, date("2027-01-01"));
    let codes: Vec<_> = findings.iter().map(|finding| finding.check.code()).collect();
    assert!(!codes.contains(&"period-gap") && !codes.contains(&"unstated-duration"), "{codes:?}");
}
