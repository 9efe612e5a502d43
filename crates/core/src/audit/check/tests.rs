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
