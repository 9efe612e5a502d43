use plancompare_core::{Catalog, Curation};
use serde_json::{Value, json};

use crate::support::*;

fn curation(settings: Value) -> Curation {
    serde_json::from_value(settings).unwrap()
}

fn curated(settings: Value) -> (Catalog, Vec<String>) {
    let mut catalog = catalog(&[
        plan("Pro Monthly", "USD: trial 7-day x1 ?, regular month 10"),
        with(
            plan("Pro Yearly", "USD: trial 7-day x1 0, regular 12-month 100"),
            json!({"checkoutUrl": "https://vendor.example/y"}),
        ),
        plan("Secret", "USD: regular month 1"),
    ]);
    let curation = curation(settings);
    curation.validate().unwrap();
    let unmatched = curation.apply(&mut catalog).into_iter().map(|entry| entry.setting).collect();
    assert_eq!(
        Catalog::from_json(json!(catalog).to_string()).unwrap(),
        catalog,
        "the catalog carries it all"
    );
    (catalog, unmatched)
}

fn ids(catalog: &Catalog) -> Vec<&str> {
    catalog.plans.iter().map(|plan| &*plan.id).collect()
}

#[test]
fn only_listed_plans_remain_in_the_order_listed() {
    let (catalog, unmatched) =
        curated(json!({"plans": ["custom:Pro Yearly", "Gone", "Pro Monthly", "Pro Yearly"]}));
    assert_eq!((ids(&catalog), unmatched), (vec!["Pro Yearly", "Pro Monthly"], vec!["plans".to_owned()]));
}

#[test]
fn a_plans_settings_win_over_its_groups_which_reach_plans_moved_in() {
    let (catalog, unmatched) = curated(json!({
        "highlight": "Pro Yearly", "button_text": "Start",
        "group": {"pro": {"badge": "Popular", "features": ["Email", {"label": "Storage", "value": "50 GB"}]}},
        "plan": {"Pro Yearly": {"badge": "Best", "button_text": "Commit"}, "Secret": {"group": "pro", "name": "Trial"}},
    }));
    let shown: Value = catalog.plans.iter().map(|plan| json!(plan.presentation)).collect();
    let usual = json!({"badge": "Popular", "buttonText": "Start"});
    assert_eq!(shown, json!([usual, {"badge": "Best", "buttonText": "Commit", "highlighted": true}, usual]));
    assert_eq!(
        (&*catalog.plans[2].name, &*catalog.plans[2].features[1].key, unmatched.len()),
        ("Trial", "storage", 0)
    );
}

#[test]
fn every_entry_that_matches_nothing_is_reported() {
    let (_, unmatched) = curated(json!({"highlight": "x", "group": {"y": {}}, "plan": {"z": {}}}));
    assert_eq!(unmatched, ["plan.\"z\"", "group.\"y\"", "highlight"]);
}

#[test]
fn a_merchants_fact_fills_a_gap_and_never_replaces_the_vendors_price() {
    let (catalog, unmatched) = curated(
        json!({"plan": {"Pro Monthly": {"trial_price": "1.50"}, "Pro Yearly": {"trial_price": "9"}}}),
    );
    assert_eq!(terms(&catalog.plans[0]), "USD: trial 7-day x1 1.50, regular month 10");
    assert_eq!(terms(&catalog.plans[1]), "USD: trial 7-day x1 0, regular 12-month 100");
    assert_eq!(unmatched, ["plan.\"Pro Yearly\".trial_price"]);
}

#[test]
fn the_vendors_link_wins_over_the_tables_template_whose_values_are_encoded() {
    let (catalog, _) = curated(
        json!({"checkout_url": "https://shop.example/buy?plan={id}&per={period}&n={quantity}&c={currency}"}),
    );
    let monthly = &catalog.plans[0];
    let link =
        |quantity| Some(format!("https://shop.example/buy?plan=Pro%20Monthly&per=month&n={quantity}&c=USD"));
    assert_eq!(
        (monthly.checkout_url.clone(), monthly.checkout_link(monthly.offers.first(), None, 7)),
        (link(1), link(7))
    );
    assert_eq!(catalog.plans[1].checkout_link(None, None, 7).unwrap(), "https://vendor.example/y");
}

#[test]
fn a_free_column_comes_first_and_a_contact_column_last() {
    let (catalog, _) = curated(json!({"plans": ["Secret"], "column": [
        {"kind": "contact", "name": "Big Teams", "url": "https://shop.example/sales"},
        {"kind": "free", "name": "Hobby", "url": "https://shop.example/join"},
    ]}));
    assert_eq!(ids(&catalog), ["hobby", "Secret", "big-teams"]);
    assert_eq!(
        (terms(&catalog.plans[0]).as_str(), catalog.plans[2].offers.len()),
        ("?: regular for-good x1 0", 0)
    );
}

#[test]
fn a_typed_saving_or_a_bad_link_is_refused_by_name() {
    for (settings, path) in [
        (json!({"plan": {"a": {"badge": "Save 20%"}}}), "plan.\"a\".badge"),
        (json!({"checkout_url": "javascript:buy()"}), "checkout_url"),
        (
            json!({"group": {"g": {"checkout_url": "https://shop.example/{plan}"}}}),
            "group.\"g\".checkout_url",
        ),
    ] {
        assert_eq!(curation(settings).validate().unwrap_err().path(), Some(path));
    }
    assert!(serde_json::from_value::<Curation>(json!({"plan": {"a": {"saving": "20"}}})).is_err());
}
