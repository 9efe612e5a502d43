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
    let Row::Feature(_, cells) = &matrix.rows.rows[0].0 else { panic!("no feature") };
    let text = |text: &'static str| Cell::Text(text.into());
    assert!(
        *cells == [Cell::Yes, Cell::No, text("25,000 calls"), text("2025"), text("007"), Cell::NotListed]
    );
}

fn columns(names: &str, query: &str) -> Vec<String> {
    let plans = catalog(&names.split(' ').map(|name| listing(name, 1)).collect::<Vec<_>>());
    let matrix = page(&plans, &format!("layout=matrix&{query}")).matrix.unwrap();
    matrix.rows.columns.iter().map(ToString::to_string).collect()
}

#[test]
fn a_narrow_matrix_shows_two_plans() {
    let columns = |query| columns("A B C D", query);
    assert_eq!(columns(""), ["first", "second", "aside", "aside"]);
    assert_eq!(columns("highlight=c"), ["aside", "first", "second highlighted", "aside"]);
    assert_eq!(columns("versus=d a"), ["second", "aside", "aside", "first"]);
    assert_eq!(columns("versus=d d"), ["aside", "aside", "second", "first"]);
}

#[test]
fn of_more_plans_four_are_picked_and_each_once() {
    let columns = |query| columns("A B C D E F", query);
    assert_eq!(columns(""), ["first", "second", "third", "fourth", "aside", "aside"]);
    assert_eq!(columns("versus=f a"), ["second", "aside", "aside", "fourth", "third", "first"]);
    assert_eq!(columns("versus=b b c d"), ["aside", "first", "third", "fourth", "second", "aside"]);
}

#[test]
fn only_differences_marks_the_rows_in_which_the_picked_plans_are_alike() {
    let plans = [("A", 1), ("B", 2), ("C", 3), ("D", 3), ("E", 4)].map(|(name, count)| {
        let feature =
            |index| json!({ "label": format!("Feature {index}"), "section": format!("Part {}", index / 3) });
        priced(name, flat("10"), json!({ "features": (0..count).map(feature).collect::<Value>() }))
    });
    let classes = |query: &str| {
        let rows = page(&catalog(&plans), &format!("layout=matrix&{query}")).matrix.unwrap().rows.rows;
        rows.iter().map(|(_, class)| class.unwrap_or_default()).collect::<Vec<_>>()
    };
    // Part 0 with features 1 and 2, then Part 1 with feature 3.
    assert_eq!(classes("rows=differences"), ["", "", "alike-in-two", "alike-in-four", "alike-in-four"]);
    assert_eq!(
        classes("rows=differences&versus=c e d b"),
        ["alike-in-two", "alike-in-four", "alike-in-two", "", ""]
    );
    // Otherwise only those go that the picked plans lack.
    assert_eq!(classes(""), ["", "", "", "alike-in-two", "alike-in-four", "alike-in-four"]);
}

#[test]
fn a_matrix_past_the_limit_is_not_drawn() {
    let plans: Vec<_> = (0..21).map(|index| listing(&format!("P{index}"), 1000)).collect();
    let rows = page(&catalog(&plans), "layout=matrix").matrix.unwrap().rows.rows;
    assert!(*rows == [(Row::Section("There are too many features to compare here.".into()), None)]);
}

#[test]
fn a_card_names_what_is_counted_once() {
    let pairs = [
        ("Guests", "10 guests"),
        ("Static pages", "2 pages/month"),
        ("Storage", "5 GB"),
        ("Sites limit", "1 site"),
    ];
    let features = pairs.map(|(label, value)| json!({ "label": label, "value": value }));
    let plans = catalog(&[priced("Solo", flat("1"), json!({ "features": features }))]);
    let shown = page(&plans, "").plans[0].features.shown.clone();
    assert_eq!(
        shown.iter().map(|it| (&*it.label.text, it.value.as_deref())).collect::<Vec<_>>(),
        [("10 guests", None), ("Static pages", Some("2/month")), ("Storage", Some("5 GB")), ("1 site", None)]
    );
}

#[test]
fn a_plan_with_less_of_something_does_not_claim_everything_in_the_one_before() {
    let lead = |before: &str, own: &str| {
        let plan = |name, value| {
            priced(name, flat("1"), json!({ "features": [{ "label": "Channels", "value": value }] }))
        };
        page(&catalog(&[plan("A", before), plan("B", own)]), "").plans[1].features.lead.is_some()
    };
    assert!(lead("1 account", "3 accounts") && lead("3 accounts", "Unlimited"));
    assert!(!lead("3 accounts", "1 account") && !lead("Unlimited", "500 accounts"));
}

fn labels(catalog: &Catalog, query: &str) -> Vec<String> {
    let rows = page(catalog, &format!("layout=matrix&{query}")).matrix.unwrap().rows.rows;
    let label = |(row, class): &(Row, Option<&str>)| match row {
        Row::Feature(it, _) if class.is_none() => {
            Some(plain(&format!("{} {}", it.text, it.description.as_deref().unwrap_or_default())))
        }
        _ => None,
    };
    rows.iter().filter_map(label).collect()
}

#[test]
fn a_row_that_is_only_about_plans_out_of_sight_is_left_out() {
    let plan = |name: &str, more: Value| {
        let features = json!([{ "label": "Pages" }, { "label": "Carts", "value": name == "E" }]);
        with(priced(name, flat("1"), json!({ "features": features })), more)
    };
    let five = catalog(&["A", "B", "C", "D", "E"].map(|name| plan(name, json!({}))));
    assert_eq!(labels(&five, ""), ["Pages"]);
    assert_eq!(labels(&five, "versus=a e"), ["Pages", "Carts"]);
    let on_tab = |(name, tab)| plan(name, json!({ "presentation": { "tab": tab } }));
    let tabs = catalog(&[("A", "Sites"), ("B", "Sites"), ("D", "Shops"), ("E", "Shops")].map(on_tab));
    assert_eq!(labels(&tabs, "tab=Sites"), ["Pages"]);
    assert_eq!(labels(&tabs, "tab=Shops"), ["Pages", "Carts"]);
}

#[test]
fn an_add_on_and_its_rows_name_each_other_briefly() {
    let prices = json!([{ "currency": "USD", "period": month(), "price": flat("5") }]);
    let features = json!([{ "label": "Scanning" }, { "label": "Host seats", "value": "+1 seat" }]);
    let shield =
        json!({ "addOns": [{ "id": "shield", "name": "Shield", "prices": prices, "features": features }] });
    let mut plans = Vec::from(["A", "B", "C", "D"].map(|name| priced(name, flat("1"), shield.clone())));
    plans.push(priced("E", flat("1"), json!({})));
    let plans = catalog(&plans);
    assert_eq!(labels(&plans, ""), ["Scanning Add-on: Shield", "Host seats Add-on: Shield"]);
    let tile = &page(&plans, "").add_ons.unwrap().items[0];
    assert_eq!(tile.grants, ["Scanning", "Host seats: +1"]);
    assert_eq!(tile.rules, ["For all plans except E"]);
}
