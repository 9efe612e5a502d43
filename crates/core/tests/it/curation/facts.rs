//! Trials, passes and quantities.

use super::*;

fn all_terms(table: &Catalog) -> Vec<String> {
    table.plans.iter().map(terms).collect()
}

fn grouped(terms: &[&str]) -> Vec<Value> {
    terms.iter().map(|terms| with(plan(terms, terms), json!({"group": "pro"}))).collect()
}

#[test]
fn a_trial_takes_the_place_of_the_vendors_on_each_plan_that_renews() {
    let mut plans = grouped(&[
        "USD: trial 30-day x1 0, regular month 10",
        "USD: intro month x3 5, regular month 10",
        "USD: regular for-good x1 300",
        "USD: regular month 0",
    ]);
    plans[0]["offers"][0]["phases"][0]["conditional"] = json!(true);
    let table = clean_table(&plans, json!({"group": {"pro": {"trial": "14d"}}}));
    assert_eq!(
        all_terms(&table),
        [
            "USD: trial 14-day x1 0, regular month 10",
            "USD: trial 14-day x1 0, intro month x3 5, regular month 10",
            "USD: regular for-good x1 300",
            "USD: regular month 0",
        ]
    );
    assert!(!table.plans[0].offers[0].phases[0].conditional);
    assert_eq!(
        super::table(&plans[2..], json!({"group": {"pro": {"trial": "14d"}}})).1,
        [r#"group."pro".trial: a trial needs a paid plan that renews"#]
    );
}

#[test]
fn false_hides_a_trial_and_a_trial_price_holds_in_its_own_currency() {
    let mut plans = [plan("A", "USD: trial 7-day x1 0, regular month 10"), monthly("B")];
    plans[0]["offers"][0]["endsWithTrial"] = json!(true);
    plans[1]["offers"].as_array_mut().unwrap().push(offer("EUR: regular month 9"));
    let table = clean_table(
        &plans,
        json!({"group": {"a": {"trial": "1mo"}, "b": {"trial": "2 weeks"}}, "plan": {"A": {"trial": false}, "B": {"trial_price": "1"}}}),
    );
    assert_eq!(all_terms(&table), ["USD: regular month 10", "USD: trial 2-week x1 1, regular month 10"]);
    assert!(!table.plans[0].offers[0].ends_with_trial);
    assert_eq!(offer_terms(&table.plans[1].offers[1]), "EUR: trial 2-week x1 unknown, regular month 9");
}

#[test]
fn lasts_says_what_a_one_time_price_buys_and_overrides_no_vendors_period() {
    let plans = grouped(&["USD: regular for-good x1 30", "USD: regular month 10", "USD: regular year x1 90"]);
    let pass = clean_table(&plans, json!({"group": {"pro": {"lasts": "30d"}}}));
    assert_eq!(
        all_terms(&pass),
        ["USD: regular 30-day x1 30", "USD: regular month 10", "USD: regular year x1 90"]
    );
    assert_eq!(total(&pass.plans[0], 12).unwrap(), "30");

    let lifetime = clean_table(&plans, json!({"group": {"pro": {"lasts": "forever"}}}));
    assert_eq!(
        lifetime.plans.iter().map(|plan| plan.offers[0].lifetime).collect::<Vec<_>>(),
        [true, false, false]
    );
    assert_eq!(table(&plans[1..], json!({"group": {"pro": {"lasts": "forever"}}})).1.len(), 1);

    let shortened = clean_table(&[json!(lifetime.plans[0])], json!({"group": {"pro": {"lasts": "24h"}}}));
    assert_eq!(all_terms(&shortened), ["USD: regular 24-hour x1 30"]);
    assert!(!shortened.plans[0].offers[0].lifetime);
}

#[test]
fn a_length_that_could_mean_two_things_is_refused_with_examples() {
    for value in [json!("1m"), json!(14), json!(true), json!("0d"), json!("101y"), json!("1.5d"), json!("")] {
        assert!(
            unreadable(json!({"group": {"g": {"trial": value}}}))
                .starts_with("`trial` must be false, or a length")
        );
        assert!(
            unreadable(json!({"group": {"g": {"lasts": value}}}))
                .starts_with("`lasts` must be \"forever\", or")
        );
    }
}

#[test]
fn quantities_narrow_the_vendors_bounds_and_never_widen_them() {
    let plans = [
        plan("Open", "USD: regular month 10/unit"),
        with(plan("Bounded", "USD: regular month 10/unit"), json!({"quantity": {"min": 5, "max": 20}})),
        with(plan("Default", "USD: regular month 10/unit"), json!({"maxQuantity": 100})),
    ];
    let seats = json!({"min_quantity": 3, "max_quantity": 500, "checkout_url": "/buy?n={quantity}"});
    let (table, reports) =
        table(&plans, json!({"group": {"open": seats, "bounded": seats, "default": seats}}));
    let ranges: Value = table.plans.iter().map(|plan| json!(plan.quantity)).collect();
    assert_eq!(ranges, json!([{"min": 3, "max": 500}, {"min": 5, "max": 20}, {"min": 3, "max": 100}]));
    assert_eq!(table.plans[0].checkout_url.as_deref(), Some("/buy?n=3"));
    assert_eq!(reports.len(), 3, "{reports:?}");
    assert_eq!(
        reports[2],
        r#"group."default".max_quantity: at most 100 can be bought; change that at the vendor first"#
    );
}
