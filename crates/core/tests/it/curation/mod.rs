mod add_ons;
mod coupons;
mod facts;
mod features;
mod links;
mod names;
#[cfg(feature = "spreadsheet")]
mod sheet;
mod usage;

use plancompare_core::{Catalog, Curation, Error};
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

/// What shoppers get on 2027-01-01, and each report in a line.
fn publish(curation: &Curation, catalog: Catalog) -> (Catalog, Vec<String>) {
    curation.validate().unwrap();
    let (table, unmatched) = curation.publish(catalog, date("2027-01-01"));
    assert_eq!(Catalog::from_json(json!(table).to_string()).unwrap(), table, "the catalog carries it all");
    (table, unmatched.iter().map(ToString::to_string).collect())
}

fn table(plans: &[Value], settings: Value) -> (Catalog, Vec<String>) {
    publish(&curation(settings), catalog(plans))
}

/// The table, where every setting must have had an effect.
#[track_caller]
fn clean_table(plans: &[Value], settings: Value) -> Catalog {
    let (table, reports) = table(plans, settings);
    assert_eq!(reports, [""; 0]);
    table
}

#[track_caller]
fn refused(settings: Value) -> Error {
    curation(settings).validate().unwrap_err()
}

#[track_caller]
fn unreadable(settings: Value) -> String {
    serde_json::from_value::<Curation>(settings).unwrap_err().to_string()
}

/// A plan of one price, billed each `period`.
fn priced(id: &str, name: &str, period: &str, price: &str) -> Value {
    with(plan(name, &format!("USD: regular {period} {price}")), json!({"id": id}))
}

fn monthly(name: &str) -> Value {
    plan(name, "USD: regular month 10")
}

/// One part of each plan's presentation.
fn shown(table: &Catalog, key: &str) -> Value {
    table.plans.iter().map(|plan| json!(plan.presentation)[key].clone()).collect()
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

#[test]
fn a_percentage_is_refused_only_where_it_states_a_saving() {
    let is_accepted = |badge: &str| curation(json!({"group": {"g": {"badge": badge}}})).validate().is_ok();
    for badge in
        ["99.9% uptime", "0% commission", "100% offline", "Top 1%", "99,9 % Verfügbarkeit", "2 seats"]
    {
        assert!(is_accepted(badge), "{badge}");
    }
    let savings =
        ["20% OFF", "-20%", "Yearly −20 %", "20%", "Spare 20 %", "Économisez 20 %", "Ahorra un 20%"];
    for badge in savings.into_iter().chain(["20％割引", "20% छूट", "خصم ٢٠٪", "20% korting", "15% cheaper"])
    {
        assert!(!is_accepted(badge), "{badge}");
    }
}

#[test]
fn a_bad_value_is_refused_by_its_path() {
    for (settings, path) in [
        (json!({"tax_rates": {"DE": "119"}}), "tax_rates.DE"),
        (json!({"group": {"g": {"min_quantity": 0}}}), r#"group."g".min_quantity"#),
        (json!({"group": {"g": {"min_quantity": 5, "max_quantity": 3}}}), r#"group."g".min_quantity"#),
        (json!({"group": {"g": {"usage": {"disk space": "p"}}}}), r#"group."g".usage."disk space""#),
        (json!({"plan": {"p": {"covers": {"views": u64::MAX}}}}), r#"plan."p".covers."views""#),
        (json!({"meter": {"m": {"steps": [10, 10]}}}), r#"meter."m".steps"#),
        (json!({"add_on": {"a:b": {"plans": ["p"]}}}), r#"add_on."a:b""#),
        (json!({"add_on": {"a": {"plans": []}}}), r#"add_on."a".plans"#),
        (json!({"add_on": {"a": {"depends_on": ["a"]}}}), r#"add_on."a".depends_on"#),
        (json!({"add_on": {"a": {"depends_on": ["b"], "excludes": ["b"]}}}), r#"add_on."a".excludes"#),
        (json!({"translations": {"German": {}}}), r#"translations."German""#),
        (json!({"translations": {"de": {"Support": " "}}}), r#"translations.de."Support""#),
    ] {
        assert_eq!(refused(settings).path(), Some(path));
    }
}

#[test]
fn settings_past_a_limit_are_refused_and_those_at_it_are_not() {
    let sections = |count: usize, each: &dyn Fn(usize) -> Value| -> Value {
        (0..count).map(|index| (format!("s{index}"), each(index))).collect()
    };
    let features =
        |count: usize| json!({"features": (0..count).map(|row| row.to_string()).collect::<Vec<_>>()});
    let cases: [(usize, &dyn Fn(usize) -> Value); 4] = [
        (200, &|count| json!({"add_on": sections(count, &|_| json!({}))})),
        (50, &|count| json!({"meter": sections(count, &|_| json!({}))})),
        (50, &|count| json!({"plan": sections(count, &|index| json!({"covers": {index.to_string(): 1}}))})),
        (2_000, &|count| json!({"group": sections(10, &|_| features(count))})),
    ];
    for (limit, settings) in cases {
        curation(settings(limit)).validate().unwrap();
        assert_eq!(refused(settings(limit + 1)).code(), "limit-exceeded");
    }
}

#[test]
fn the_tables_terms_tax_rates_and_tabs_reach_its_plans() {
    let table = clean_table(
        &[monthly("Solo"), monthly("Team")],
        json!({"terms_url": "/terms", "tax_rates": {"DE": "19", "gb": 20, "CH": 8.1, "FR": "20 %"},
            "group": {"team": {"tab": "Business", "highlights": ["Single sign-on", " "]}}}),
    );
    assert_eq!(shown(&table, "termsUrl"), json!(["/terms", "/terms"]));
    assert_eq!(shown(&table, "taxRates")[1], json!({"CH": "8.1", "DE": "19", "FR": "20", "GB": "20"}));
    assert_eq!(shown(&table, "tab"), json!([null, "Business"]));
    assert_eq!(shown(&table, "highlights"), json!([null, ["Single sign-on"]]));
}

#[test]
fn translations_are_published_and_one_for_no_text_is_reported() {
    let (table, reports) = table(
        &[with(monthly("Team Monthly"), json!({"features": ["Priority support"]}))],
        json!({"translations": {"de": {
            "Team": "Mannschaft", "Priority Support": "Vorrang", "control": {"period": "Takt"}, "retry": "Nochmal",
        }}}),
    );
    assert_eq!(table.translations["de"]["control.period"], "Takt");
    assert_eq!(table.translations["de"]["Team"], "Mannschaft");
    assert_eq!(
        reports,
        [r#"translations.de."Priority Support": the table has no such text; it has "Priority support""#]
    );
}
