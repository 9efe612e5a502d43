use serde_json::{Value, json};

use super::*;
use crate::audit::testing::*;

fn found(wanted: Check, plans: &[Value]) -> Vec<String> {
    let findings = check(&catalog(plans), today());
    findings.into_iter().filter(|finding| finding.check == wanted).map(|finding| finding.message).collect()
}

fn product(name: &str, monthly: &str, yearly: &str) -> [Value; 2] {
    [
        plan(&format!("{name} Monthly"), "month", flat(monthly)),
        plan(&format!("{name} Yearly"), "year", flat(yearly)),
    ]
}

#[test]
fn sound_pricing_has_no_findings() {
    let free = [plan("Free", "month", flat("0"))];
    let plans = [&product("Lite", "5", "60")[..], &product("Pro", "10", "96"), &free].concat();
    assert_eq!(check(&catalog(&plans), today()), []);
}

#[test]
fn a_year_may_equal_twelve_months_but_not_exceed_them() {
    assert_eq!(
        found(Check::LongerPeriodDearer, &product("Pro", "9.99", "119.89")),
        [
            r#""Pro Yearly" costs 119.89 USD every year, but the same time on "Pro Monthly" comes to 119.88 USD"#
        ]
    );
    assert!(found(Check::LongerPeriodDearer, &product("Pro", "9.99", "119.88")).is_empty());
    let [monthly, yearly] = product("Pro", "10", "1200");
    assert!(
        found(Check::LongerPeriodDearer, &[monthly, with_terms(yearly, json!({ "currency": "JPY" }))])
            .is_empty()
    );
}

#[test]
fn a_volume_tier_can_make_more_cost_less() {
    let seats = |model, rate| plan("Team", "month", tiered(model, &[(Some(10), "11"), (None, rate)]));
    assert_eq!(
        found(Check::MoreCostsLess, &[seats("volume", "8")]),
        [r#""Team" charges 110.00 USD for 10 units, but only 88.00 USD for 11"#]
    );
    assert!(found(Check::MoreCostsLess, &[seats("volume", "10")]).is_empty());
    assert!(found(Check::MoreCostsLess, &[seats("graduated", "8")]).is_empty());
    let capped = with(seats("volume", "8"), json!({ "quantity": { "min": 1, "max": 10 } }));
    assert!(found(Check::MoreCostsLess, &[capped]).is_empty());
}

#[test]
fn a_period_is_missed_only_where_most_neighbours_have_it() {
    let lone = |name| [plan(name, "month", flat("30"))];
    let plans = [&product("Lite", "5", "50")[..], &product("Pro", "10", "96"), &lone("Max")].concat();
    assert_eq!(
        found(Check::MissingPeriod, &plans),
        [r#""Max" has no version billed every year, unlike the other 2 products"#]
    );
    assert!(found(Check::MissingPeriod, &[&plans[2..], &lone("Ultra")].concat()).is_empty());
}

#[test]
fn a_currency_may_be_an_offer_or_a_plan_of_its_own() {
    let both = json!({ "offers": [offer("USD", "month", flat("5")), offer("EUR", "month", flat("5"))] });
    let in_euros = with_terms(plan("Pro", "month", flat("9")), json!({ "currency": "EUR" }));
    let plans = [
        with(plan("Lite", "month", flat("5")), both),
        plan("Pro", "month", flat("10")),
        with(in_euros, json!({ "id": "pro-eur" })),
        plan("Max", "month", flat("20")),
    ];
    assert_eq!(
        found(Check::MissingCurrency, &plans),
        [r#""Max" has no price in EUR, unlike the other 2 plans"#]
    );
    assert!(found(Check::DuplicatePlan, &plans).is_empty());
}

#[test]
fn duplicates_share_a_name_or_a_product_and_price() {
    let plans = [
        plan("Pro", "month", flat("10")),
        plan("PRO", "month", flat("12")),
        plan("Pro Monthly", "month", flat("10.00")),
        with(plan("Pro", "month", flat("10")), json!({ "source": "other" })),
    ];
    assert_eq!(
        found(Check::DuplicatePlan, &plans),
        [
            r#""PRO" has the same name and period as the plan "Pro""#,
            r#""Pro Monthly" has the same product, price and period as the plan "Pro""#,
        ]
    );
}

#[test]
fn the_last_day_itself_is_not_past() {
    let until = |name, day| with(plan(name, "month", flat("1")), json!({ "availableUntil": day }));
    let archived = with(until("C", "2020-01-01"), json!({ "status": "inactive" }));
    assert_eq!(
        found(Check::PastEndDate, &[until("A", "2027-01-14"), until("B", "2027-01-15"), archived]),
        [r#""A" is still active, but ended on 2027-01-14"#]
    );
}

#[test]
fn a_missing_checkout_is_a_warning_only_beside_plans_that_have_one() {
    let unlinked = with(plan("Lite", "month", flat("5")), json!({ "checkoutUrl": null }));
    let severities =
        |plans: &[Value]| check(&catalog(plans), today()).iter().map(|f| f.severity).collect::<Vec<_>>();
    assert_eq!(severities(&[unlinked.clone(), plan("Pro", "month", flat("9"))]), [Severity::Warning]);
    assert_eq!(severities(&[unlinked]), [Severity::Info]);
}

fn step(views: u64, period: &str, amount: &str) -> Value {
    let meters = [json!({ "id": "views", "label": "Views" })];
    let fields = json!({ "id": format!("{views}-{period}"), "covers": { "views": views }, "meters": meters });
    with(plan("Growth", period, flat(amount)), fields)
}

#[test]
fn volume_steps_are_no_duplicates_and_are_compared_step_by_step() {
    let mut steps = vec![
        step(10, "month", "9"),
        step(10, "year", "90"),
        step(100, "month", "19"),
        step(100, "year", "190"),
    ];
    assert_eq!(check(&catalog(&steps), today()), []);

    steps.push(step(500, "month", "15"));
    assert_eq!(
        found(Check::MoreCostsLess, &steps),
        [r#""Growth" charges 19.00 USD for Views up to 100, but only 15.00 USD for Views up to 500"#]
    );
    assert_eq!(
        found(Check::StepGap, &steps),
        [r#""Growth" has no price billed every year for Views up to 500, unlike the product's other steps"#]
    );
}

#[test]
fn add_on_rules_are_followed_through_their_dependencies() {
    let ruled = |id, needs: &[&str], excludes: &[&str]| {
        with(add_on(id, flat("1")), json!({ "dependsOn": needs, "excludes": excludes }))
    };
    let having = |name, add_ons: &[Value]| with(plan(name, "month", flat("9")), json!({ "addOns": add_ons }));
    let findings = |plans: &[Value]| {
        check(&catalog(plans), today()).into_iter().map(|it| (it.severity, it.message)).collect::<Vec<_>>()
    };
    let (a, b) = (ruled("a", &["b"], &[]), ruled("b", &["a"], &[]));
    assert_eq!(findings(&[having("Pro", &[a.clone(), b.clone()])]), []);
    assert_eq!(
        findings(&[having("Pro", &[a.clone(), b]), having("Lite", std::slice::from_ref(&a))]),
        [(Severity::Info, r#""Lite" cannot have the add-on "a": it needs "b", which the plan lacks"#.into())]
    );
    let never = r#""Pro" cannot have the add-on "a", and no other plan can: that takes both "c" and "a", which exclude each other"#;
    assert_eq!(
        findings(&[having("Pro", &[a, ruled("b", &["c"], &[]), ruled("c", &[], &["a"])])]),
        [(Severity::Warning, never.into())]
    );
}

#[test]
fn an_add_on_needs_a_price_for_each_period_of_its_plans() {
    let plans =
        product("Pro", "10", "96").map(|plan| with(plan, json!({ "addOns": [add_on("sso", flat("5"))] })));
    assert_eq!(
        found(Check::AddOnPriceGap, &plans),
        [
            r#""Pro Yearly" is billed every year in USD, but its add-on "sso" has no such price, and cannot be bought with it"#
        ]
    );
}

#[test]
fn what_only_the_merchant_knows_is_a_note_with_its_setting() {
    let trial = with(phase("trial", "30-day", Some(1), flat("0")), json!({ "conditional": true }));
    let phases = [trial, phase("regular", "month", None, flat("20"))];
    let plans = [
        paid_once("Day pass", "5"),
        with_terms(plan("Max", "month", flat("1")), json!({ "phases": phases })),
        plan("Clinic", "month", with_usage("89", per_unit("0.04"), json!({}))),
        with(plan("Max", "month", flat("15")), json!({ "id": "old", "unlisted": "superseded" })),
    ];
    let findings = check(&catalog(&plans), today());
    assert!(findings.iter().all(|finding| finding.severity == Severity::Info), "{findings:?}");
    let setting =
        |finding: &Finding| finding.setting("eu shop").unwrap().split("  #").next().unwrap().to_owned();
    assert_eq!(
        findings.iter().map(setting).collect::<Vec<_>>(),
        [
            "[tables.\"eu shop\"]\nplans = [\"Day pass\", \"Max\", \"Clinic\", \"old\"]",
            "[tables.\"eu shop\".plan.\"Day pass\"]\nlasts = \"30d\"",
            "[tables.\"eu shop\".plan.Max]\ntrial = \"30d\"",
            "[tables.\"eu shop\".meter.sms]\nlabel = \"Usage\"",
            "[tables.\"eu shop\".group.max]\ncovers = { sms = 1000 }",
        ]
    );
}

#[test]
fn a_zero_is_doubted_only_under_a_sales_name() {
    let doubts = |name, amount| found(Check::ZeroPlaceholder, &[plan(name, "month", flat(amount))]).len();
    assert_eq!([doubts("Enterprise", "0"), doubts("Auf Anfrage", "0")], [1, 1]);
    assert_eq!(
        [doubts("Enterprise", "99"), doubts("Enterprise trial", "0"), doubts("Customer", "0")],
        [0, 0, 0]
    );
}

#[test]
fn an_ended_promotion_is_named_once() {
    let until = |day| {
        let coupon = with(percent_off("25"), json!({ "availableUntil": day }));
        product("Pro", "10", "96").map(|plan| with(plan, json!({ "promotion": coupon })))
    };
    assert_eq!(found(Check::PromotionEnded, &until("2027-01-14")).len(), 1);
    assert_eq!(found(Check::PromotionEnded, &until("2027-01-15")).len(), 0);
}

#[test]
fn a_matrix_is_measured_by_its_columns() {
    let plans = |rows: usize| {
        let features: Vec<_> = (0..rows).map(|row| json!({ "label": format!("Feature {row}") })).collect();
        let mut plans: Vec<_> =
            (0..100).flat_map(|index| product(&format!("P{index}"), "10", "96")).collect();
        plans[0]["features"] = json!(features);
        plans
    };
    assert!(found(Check::MatrixTooLarge, &plans(200)).is_empty());
    assert!(
        found(Check::MatrixTooLarge, &plans(201))[0].starts_with("a matrix of 201 features and 100 plans")
    );
}
