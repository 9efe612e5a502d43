use serde_json::{Value, json};

use super::*;
use crate::audit::testing::*;

fn lines(old: &[Value], new: &[Value]) -> Vec<String> {
    let changes = diff(&catalog(old), &catalog(new), today()).changes;
    changes.iter().map(|change| format!("{}| {}", change.plan_id, change.message)).collect()
}

fn pro(amount: &str) -> Value {
    plan("Pro", "month", flat(amount))
}

#[test]
fn order_spelling_and_plans_off_sale_are_not_changes() {
    let archived = |amount| with(plan("Old", "month", flat(amount)), json!({ "status": "inactive" }));
    let old = [pro("10"), plan("Max", "12-month", flat("99.0")), archived("1")];
    let reworded = with(pro("10.00"), json!({ "description": "New words", "source": "renamed" }));
    let new = [
        plan("Max", "year", flat("99")),
        archived("2"),
        with_terms(reworded, json!({ "setupFee": flat("0") })),
    ];
    assert_eq!(lines(&old, &new), [""; 0]);
}

#[test]
fn a_price_change_has_its_direction_and_a_percentage_rounded_down() {
    assert_eq!(lines(&[pro("24")], &[pro("28")]), ["Pro| Price: 24.00 USD → 28.00 USD (up 16%)"]);
    assert_eq!(lines(&[pro("30")], &[pro("20")]), ["Pro| Price: 30.00 USD → 20.00 USD (down 33%)"]);
    assert_eq!(lines(&[pro("0")], &[pro("5")]), ["Pro| Price: free → 5.00 USD"]);
    let unknown = plan("Pro", "month", json!({ "model": "unknown" }));
    assert_eq!(lines(&[pro("5")], &[unknown]), ["Pro| Price: 5.00 USD → unknown"]);
}

#[test]
fn prices_for_different_periods_have_no_direction() {
    assert_eq!(
        lines(&[pro("10")], &[plan("Pro", "year", flat("100"))]),
        ["Pro| Price: 10.00 USD → 100.00 USD", "Pro| Billing: every month → every year"]
    );
    assert_eq!(
        lines(&[pro("10")], &[plan("Pro", "30-day", flat("10"))]),
        ["Pro| Billing: every month → every 30 days"]
    );
}

#[test]
fn a_plan_is_withdrawn_by_removal_status_or_date() {
    let old = [pro("10"), plan("Max", "month", flat("20")), plan("Lite", "month", flat("5"))];
    let new = [
        with(pro("10"), json!({ "status": "inactive" })),
        with(old[1].clone(), json!({ "availableUntil": "2027-01-14" })),
        plan("Team", "year", flat("500")),
    ];
    assert_eq!(
        lines(&old, &new),
        [
            "Team| Added: 500.00 USD every year",
            "Pro| Withdrawn: 10.00 USD every month",
            "Max| Withdrawn: 20.00 USD every month",
            "Lite| Withdrawn: 5.00 USD every month",
        ]
    );
}

#[test]
fn a_price_replaced_under_a_new_id_is_a_price_change() {
    let new = [with(pro("10"), json!({ "status": "inactive" })), with(pro("12"), json!({ "id": "v2" }))];
    assert_eq!(
        lines(&[pro("10")], &new),
        ["v2| Price: 10.00 USD → 12.00 USD (up 20%)", "v2| New id: Pro → v2"]
    );
}

#[test]
fn two_candidates_for_one_place_are_not_guessed_between() {
    let new = ["a", "b"].map(|id| with(pro("12"), json!({ "id": id })));
    let kinds: Vec<_> =
        diff(&catalog(&[pro("10")]), &catalog(&new), today()).changes.iter().map(|c| c.kind).collect();
    assert_eq!(kinds, [ChangeKind::Added, ChangeKind::Added, ChangeKind::Withdrawn]);
}

#[test]
fn trials_fees_terms_tiers_and_features_are_compared() {
    let version = |trial, cycles, rate, fee: Value, storage| {
        let price = tiered("volume", &[(Some(10), "5"), (None, rate)]);
        let phases = [phase("trial", trial, Some(1), flat("0")), phase("regular", "month", cycles, price)];
        let plan = with_terms(pro("1"), json!({ "phases": phases, "setupFee": fee }));
        [with(plan, json!({ "features": [{ "label": "Storage", "value": storage }] }))]
    };
    assert_eq!(
        lines(
            &version("2-week", None, "4", Value::Null, "50 GB"),
            &version("7-day", Some(12), "4.5", flat("20"), "20 GB")
        ),
        [
            "Pro| Price: by volume (up to 10: 5.00 USD each; beyond: 4.00 USD each) → \
             by volume (up to 10: 5.00 USD each; beyond: 4.50 USD each)",
            "Pro| Trial: 14 days free → 7 days free",
            "Pro| Setup fee: none → 20.00 USD",
            "Pro| Term: none → ends after 12 payments",
            "Pro| Feature: Storage (50 GB) → Storage (20 GB)",
        ]
    );
}

#[test]
fn a_country_that_loses_its_own_price_pays_the_default() {
    let selling = |countries: &[&str]| {
        let local = with(offer("USD", "month", flat("4")), json!({ "countries": countries }));
        [with(pro("1"), json!({ "offers": [offer("USD", "month", flat("10")), local] }))]
    };
    assert_eq!(
        lines(&selling(&["IN", "BR", "MX"]), &selling(&["IN"])),
        ["Pro| Price in BR, MX: 4.00 USD → 10.00 USD (up 150%)"]
    );
}

#[test]
fn currencies_come_and_go_unranked() {
    let selling = |codes: &[&str]| {
        let offers: Vec<_> = codes.iter().map(|code| offer(code, "month", flat("10"))).collect();
        [with(pro("1"), json!({ "offers": offers }))]
    };
    assert_eq!(lines(&selling(&["USD"]), &selling(&["EUR"])), ["Pro| Currency: 10.00 USD → 10.00 EUR"]);
    assert_eq!(
        lines(&selling(&["USD", "EUR"]), &selling(&["EUR", "USD"])),
        ["Pro| Currency: USD first → EUR first"]
    );
    assert_eq!(
        lines(&selling(&["USD", "EUR"]), &selling(&["USD", "GBP"])),
        ["Pro| Offer added: 10.00 GBP every month", "Pro| Offer withdrawn: 10.00 EUR every month"]
    );
}
