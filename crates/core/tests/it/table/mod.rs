//! What a table may say, on replies that once made it say more than anyone had stated.

use plancompare_core::{Catalog, Cell, CompareOptions, Comparison, Period, Price, Renewal, Terms, Unlisted};
use serde_json::json;

use crate::support::*;

fn fault(name: &str) -> Catalog {
    let path = format!("{}/tests/it/table/faults/{name}.json", env!("CARGO_MANIFEST_DIR"));
    try_read_bytes(std::fs::read(path).unwrap()).unwrap()
}

fn yearly(options: &mut CompareOptions) {
    options.period = Some(Period::YEAR);
}

/// Each card as its title and headline.
fn cards(comparison: &Comparison<'_>) -> Vec<String> {
    let card = |column: &plancompare_core::Column<'_>| {
        let amount = column.entry().terms.as_ref().unwrap().headline().cost.amount.unwrap();
        format!("{} {}", column.title, amount.trimmed())
    };
    comparison.columns.iter().map(card).collect()
}

fn savings(comparison: &Comparison<'_>) -> Vec<Option<u32>> {
    comparison.columns.iter().map(|column| Some(column.entry().saving?.percent)).collect()
}

fn terms_of<'c>(comparison: &'c Comparison<'_>, column: usize) -> &'c Terms {
    comparison.columns[column].entry().terms.as_ref().unwrap()
}

#[test]
fn a_quantity_multiplies_only_the_plans_sold_by_it() {
    for (name, quantity, expected) in [
        ("flat-beside-min-seats", 1, ["Solo 9", "Team 36"]),
        ("flat-beside-min-seats", 3, ["Solo 9", "Team 36"]),
        ("flat-beside-seats", 14, ["Solo 9", "Team 168"]),
        ("flat-beside-package", 3000, ["Basic 9", "Credits 30"]),
    ] {
        for interactive in [false, true] {
            let choose = |it: &mut CompareOptions| (it.quantity, it.interactive) = (quantity, interactive);
            assert_eq!(cards(&compared(&fault(name), choose)), expected, "{name}");
        }
    }
}

#[test]
fn a_plan_for_one_is_not_the_lowest_cost_of_fourteen_seats() {
    let catalog = fault("flat-beside-seats");
    assert_eq!(compared(&catalog, |it| it.quantity = 14).lowest[0].plan.name, "Team");
}

#[test]
fn where_no_plan_is_sold_by_quantity_a_set_one_applies_to_all() {
    assert_eq!(
        cards(&compared(&fault("order"), |it| it.quantity = 2)),
        ["Starter 18", "Growth 58", "Scale 198"]
    );
}

#[test]
fn a_vendors_default_range_asks_for_no_quantity() {
    assert_eq!(compared(&fault("paddle-999999"), |_| {}).quantity, None);
}

#[test]
fn a_one_time_price_has_no_duration_monthly_figure_or_rank() {
    for name in ["pass", "credits", "workshop"] {
        let catalog = fault(name);
        let comparison = compared(&catalog, |_| {});
        let once =
            comparison.columns.iter().map(|column| column.entry()).find(|it| it.period.is_none()).unwrap();
        let terms = once.terms.as_ref().unwrap();
        assert_eq!(
            (terms.renewal, terms.per_month, once.per_month),
            (Renewal::OneTime, None, None),
            "{name}"
        );
        assert!(comparison.lowest.iter().all(|lowest| lowest.plan != once.plan), "{name}");
    }
}

#[test]
fn two_products_share_no_card_and_no_saving() {
    let tiers = fault("saving-across-tiers");
    assert_eq!(savings(&compared(&tiers, yearly)), [None, None]);
    let hours = fault("hours-in-name");
    let comparison = compared(&hours, yearly);
    assert_eq!(cards(&comparison), ["Tutoring 5 Hours 1200", "Tutoring 20 Hours 400"]);
    assert_eq!(savings(&comparison), [None, None]);
}

#[test]
fn one_product_is_one_card_in_any_language() {
    for (name, card, saving) in [
        ("product-per-period", "Backer 50", 16),
        ("spanish", "Plan Taller 150", 16),
        ("french", "Foyer 72", 25),
        ("japanese", "プロ 29800", 16),
        ("portuguese", "Clube 239", 33),
    ] {
        let catalog = fault(name);
        let comparison = compared(&catalog, yearly);
        assert_eq!(
            (cards(&comparison), savings(&comparison)),
            (vec![card.into()], vec![Some(saving)]),
            "{name}"
        );
    }
}

#[test]
fn period_words_pair_plans_in_ten_languages() {
    for (monthly, yearly, title) in [
        ("Team monatlich", "Team JÄHRLICH", "Team"),
        ("Equipo (al mes)", "Equipo (por año)", "Equipo"),
        ("Équipe 1 mois", "Équipe 12 mois", "Équipe"),
        ("Squadra Mensile", "Squadra Annuale", "Squadra"),
        ("Basis per maand", "Basis jaarlijks", "Basis"),
        ("प्रो मासिक", "प्रो वार्षिक", "प्रो"),
        ("الباقة الشهرية", "الباقة السنوية", "الباقة"),
        ("プロ月額プラン", "プロ年額プラン", "プロプラン"),
        ("Small month-to-month", "Small full-year", "Small"),
        ("Daily Digest Monthly", "Daily Digest Yearly", "Daily Digest"),
    ] {
        let catalog =
            catalog(&[plan(monthly, "EUR: regular month 10"), plan(yearly, "EUR: regular year 100")]);
        assert_eq!(cards(&compared(&catalog, |_| {})), [format!("{title} 10")]);
    }
}

#[test]
fn a_period_that_is_not_the_plans_own_says_what_is_bought() {
    let catalog = catalog(&[
        plan("Daily Digest", "EUR: regular month 30"),
        plan("Weekly Digest", "EUR: regular year 60"),
    ]);
    assert_eq!(savings(&compared(&catalog, yearly)), [None, None]);
}

#[test]
fn products_that_only_share_a_name_are_not_paired() {
    let price = |id: &str, name: &str, interval: &str| {
        json!({"id": id, "object": "price", "active": true, "currency": "usd", "type": "recurring",
            "billing_scheme": "per_unit", "unit_amount": 900, "recurring": {"interval": interval, "interval_count": 1},
            "product": {"id": format!("prod_{id}"), "object": "product", "active": true, "name": name}})
    };
    let columns =
        |prices: &[_]| compared(&read(json!({"object": "list", "data": prices})), |_| {}).columns.len();
    assert_eq!(columns(&[price("a", "Pro", "month"), price("b", "Pro Yearly", "year")]), 1);
    assert_eq!(columns(&[price("a", "Pro", "month"), price("b", "Pro", "year")]), 2);
    assert_eq!(columns(&[price("a", "Pro Monthly", "month"), price("b", "Pro (Monthly)", "month")]), 2);
}

#[test]
fn a_superseded_price_is_kept_but_not_shown() {
    let catalog = fault("default-price");
    assert_eq!(cards(&compared(&catalog, |_| {})), ["Studio 15"]);
    assert_eq!(catalog.find("price_old").unwrap().unlisted, Some(Unlisted::Superseded));
    let moved = fault("lookup-key-moved");
    assert_eq!(
        [cards(&compared(&moved, |_| {})), cards(&compared(&moved, yearly))],
        [["Team 25"], ["Team 240"]]
    );
    let repriced = fault("razorpay-repriced");
    let comparison = compared(&repriced, yearly);
    assert_eq!((cards(&comparison), savings(&comparison)), (vec!["Tutor 7990".into()], vec![Some(16)]));
}

#[test]
fn the_tiers_of_one_product_are_paired_by_period() {
    let catalog = fault("tiers-one-product");
    let comparison = compared(&catalog, yearly);
    assert_eq!(cards(&comparison), ["Parcel Club 110", "Parcel Club 330"]);
    assert_eq!(savings(&comparison), [Some(16), Some(16)]);
}

#[test]
fn a_fee_with_usage_is_one_card_and_never_free_or_exact() {
    for (name, card, rate) in
        [("zero-base-plus-usage", "Flex 0", "0.02"), ("base-plus-usage", "Clinic 89", "0.04")]
    {
        let catalog = fault(name);
        let comparison = compared(&catalog, |_| {});
        assert_eq!(cards(&comparison), [card]);
        let terms = terms_of(&comparison, 0);
        assert_eq!((terms.free, &terms.usage[0].rate), (false, &Price::PerUnit { amount: amount(rate) }));
        assert_eq!((comparison.columns[0].entry().amount, comparison.lowest.len()), (None, 0));
        assert_eq!(total(catalog.find("price_base").unwrap(), 12), None);
        assert_eq!(catalog.plans.len(), 2, "the metered price can still be quoted");
    }
}

#[test]
fn a_subscriber_is_offered_no_trial() {
    let catalog = fault("subscriber-trial");
    let trials = |current: Option<&str>| {
        let comparison = compared(&catalog, |options| options.current = current.map(String::from));
        [0, 1].map(|column| terms_of(&comparison, column).opening.len())
    };
    assert_eq!(trials(None), [1, 1]);
    for current in ["pri_b", "basic", "pro_basic", "a plan that is gone"] {
        assert_eq!(trials(Some(current)), [0, 0], "{current}");
    }
    let by_group = compared(&catalog, |options| options.current = Some("basic".into()));
    assert_eq!(
        json!(by_group.columns.iter().map(|it| it.relation).collect::<Vec<_>>()),
        json!(["current", "upgrade"])
    );
}

#[test]
fn a_trial_that_checkout_must_ask_for_is_not_promised() {
    let catalog = fault("subscriber-archived");
    assert_eq!(catalog.find("price_new").unwrap().offers[0].phases.len(), 2);
    assert_eq!(terms_of(&compared(&catalog, |_| {}), 1).opening, []);
}

#[test]
fn a_replys_columns_go_by_price_and_a_merchants_stay() {
    let reply = fault("order");
    assert_eq!(ids(&reply), ["price_3", "price_1", "price_2"]);
    assert_eq!(cards(&compared(&reply, |_| {})), ["Starter 9", "Growth 29", "Scale 99"]);

    let priced = |name, amount, order| {
        with(plan(name, &format!("USD: regular month {amount}")), json!({"order": order}))
    };
    let by_hand = catalog(&[priced("A", 9, json!("-")), priced("B", 5, json!("-"))]);
    assert_eq!(cards(&compared(&by_hand, |_| {})), ["A 9", "B 5"]);
    let by_position =
        catalog(&[priced("A", 5, json!(2)), priced("Kept", 1, json!("-")), priced("B", 9, json!(1))]);
    assert_eq!(cards(&compared(&by_position, |_| {})), ["B 9", "Kept 1", "A 5"]);
}

#[test]
fn one_label_in_two_sections_is_two_rows() {
    let catalog = fault("same-label-two-sections");
    let rows = compared(&catalog, |_| {}).matrix().unwrap();
    let rows: Vec<_> = rows.iter().map(|row| (row.section, row.cells.clone())).collect();
    assert_eq!(
        rows,
        [
            (None, vec![Cell::Included, Cell::NotListed]),
            (Some("Email"), vec![Cell::Text("1 GB", None), Cell::Text("5 GB", None)]),
            (Some("Drive"), vec![Cell::Text("50 GB", None), Cell::Text("500 GB", None)]),
        ]
    );
}

#[test]
fn an_offer_that_has_ended_is_not_on_sale() {
    let catalog = fault("offer-ended");
    let comparison = compared(&catalog, |_| {});
    assert_eq!((cards(&comparison), &*comparison.lowest[0].plan.id), (vec!["Pro 10".into()], "pro"));
    assert_eq!(ids(&catalog.public(date("2027-01-01"))), ["pro"]);
}
