use super::*;
use crate::content::{Cell, Row};

fn listing(name: &str, count: usize) -> Value {
    let features: Vec<_> = (0..count).map(|index| json!({ "label": format!("Feature {index}") })).collect();
    priced(name, flat("10"), json!({ "features": features }))
}

#[test]
fn a_card_lists_what_it_adds_and_cuts_a_long_list() {
    let plans = catalog(&[listing("Solo", 3), listing("Team", 15)]);
    let team = page(&plans, "").plans[1].features.clone();
    assert_eq!(team.lead.unwrap(), "Everything in Solo, plus");
    assert_eq!((team.shown.len(), team.rest.len(), team.more.unwrap().as_str()), (8, 4, "4 more features"));
    assert_eq!(team.shown[0].label.text, "Feature 3");

    let team = page(&plans, "layout=page").plans[1].features.clone();
    assert_eq!((team.rest.len(), team.more.unwrap().as_str()), (0, "4 more in the table below"));
}

#[test]
fn a_cell_says_only_what_was_stated() {
    let stating = |name, value: Value| {
        priced(name, flat("1"), json!({ "features": [{ "label": "Calls", "value": value }] }))
    };
    let values = [json!(true), json!(false), json!("25000 calls"), json!("2025"), json!("007")];
    let mut plans: Vec<_> =
        ["A", "B", "C", "D", "E"].into_iter().zip(values).map(|(name, it)| stating(name, it)).collect();
    plans.push(listing("F", 0));
    let matrix = page(&catalog(&plans), "layout=matrix").matrix.unwrap();
    let Row::Feature(_, cells) = &matrix.rows.rows[0] else { panic!("no feature") };
    let text = |text: &'static str| Cell::Text(text.into());
    assert!(
        *cells == [Cell::Yes, Cell::No, text("25,000 calls"), text("2025"), text("007"), Cell::NotListed]
    );
}

#[test]
fn a_narrow_matrix_shows_two_plans() {
    let plans = catalog(&["A", "B", "C", "D"].map(|name| listing(name, 1)));
    let columns =
        |query: &str| page(&plans, &format!("layout=matrix&{query}")).matrix.unwrap().rows.columns.to_vec();
    assert_eq!(columns(""), ["", "second", "aside", "aside"]);
    assert_eq!(columns("highlight=c"), ["aside", "", "second highlighted", "aside"]);
    assert_eq!(columns("versus=d a"), ["second", "aside", "aside", ""]);
    assert_eq!(columns("versus=d d"), ["aside", "aside", "second", ""]);
}

#[test]
fn a_matrix_past_the_limit_is_not_drawn() {
    let plans: Vec<_> = (0..21).map(|index| listing(&format!("P{index}"), 1000)).collect();
    let rows = page(&catalog(&plans), "layout=matrix").matrix.unwrap().rows.rows;
    assert!(*rows == [Row::Section("There are too many features to compare here.".into())]);
}

#[test]
fn a_card_names_what_is_counted_once() {
    let pairs = [("Guests", "10 guests"), ("Static pages", "2 pages/month"), ("Storage", "5 GB")];
    let features = pairs.map(|(label, value)| json!({ "label": label, "value": value }));
    let plans = catalog(&[priced("Solo", flat("1"), json!({ "features": features }))]);
    let shown = page(&plans, "").plans[0].features.shown.clone();
    assert_eq!(
        shown.iter().map(|it| (&*it.label.text, it.value.as_deref())).collect::<Vec<_>>(),
        [("10 guests", None), ("Static pages", Some("2/month")), ("Storage", Some("5 GB"))]
    );
}
