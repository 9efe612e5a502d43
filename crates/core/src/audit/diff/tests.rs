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
             by volume (up to 10: 5.00 USD each; beyond: 4.50 USD each) (dearer)",
            "Pro| Trial: 14 days free → 7 days free",
            "Pro| Setup fee: none → 20.00 USD (dearer)",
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

#[test]
fn usage_has_a_direction_where_no_use_goes_the_other_way() {
    let version = |units, rate, cap: Value| {
        [plan("Pro", "month", with_usage("89", included(units, per_unit(rate)), json!({ "cap": cap })))]
    };
    let old = version(100, "0.04", Value::Null);
    assert_eq!(
        lines(&old, &version(50, "0.04", Value::Null)),
        [
            "Pro| Usage: sms: 100 included, then 0.04 USD per unit → sms: 50 included, then 0.04 USD per unit (dearer)"
        ]
    );
    let direction = |new: &[Value]| diff(&catalog(&old), &catalog(new), today()).changes[0].direction;
    assert_eq!(direction(&version(100, "0.04", json!("20"))), Some(Direction::Down));
    // Cheaper up to 600 messages, and dearer beyond.
    assert_eq!(direction(&version(200, "0.05", Value::Null)), None);
    assert_eq!(
        lines(&[pro("89")], &old),
        ["Pro| Usage: none → sms: 100 included, then 0.04 USD per unit (dearer)"]
    );
}

#[test]
fn a_fee_with_usage_is_neither_free_nor_the_whole() {
    let version = |fee| [plan("Pro", "month", with_usage(fee, per_unit("0.02"), json!({})))];
    assert_eq!(
        lines(&version("0"), &version("5")),
        ["Pro| Price: 0.00 USD plus usage → 5.00 USD plus usage"]
    );
    assert_eq!(lines(&[], &version("0")), ["Pro| Added: 0.00 USD plus usage every month"]);
}

#[test]
fn add_ons_are_compared_by_price_and_rule() {
    let having = |add_ons: Value| [with(pro("10"), json!({ "addOns": add_ons }))];
    let old = having(json!([add_on("sso", flat("60")), add_on("disk", per_unit("5"))]));
    let ruled = with(add_on("sso", flat("75")), json!({ "dependsOn": ["audit"] }));
    assert_eq!(
        lines(&old, &having(json!([ruled, add_on("audit", flat("9"))]))),
        [
            "Pro| Add-on: none → audit: 9.00 USD every month",
            "Pro| Add-on: disk: 5.00 USD per unit every month → none",
            "Pro| Add-on: sso: 60.00 USD every month → sso: 75.00 USD every month (up 25%)",
            "Pro| Add-on: sso: no rules → sso: needs audit",
        ]
    );
}

#[test]
fn a_promotion_is_no_price_change_and_counts_only_while_it_runs() {
    let promoted = |coupon: Value| [with(pro("10"), json!({ "promotion": coupon }))];
    assert_eq!(
        lines(&promoted(percent_off("25")), &promoted(percent_off("10"))),
        ["Pro| Promotion: SPRING: 25% off for 3 payments → SPRING: 10% off for 3 payments (dearer)"]
    );
    let over = with(percent_off("25"), json!({ "availableUntil": "2027-01-14" }));
    assert_eq!(lines(&promoted(over), &[pro("10")]), [""; 0]);
}

#[test]
fn a_tax_rate_is_no_price_change() {
    let taxed = |rate| [with_terms(pro("10"), json!({ "tax": "exclusive", "taxRate": rate }))];
    assert_eq!(lines(&taxed("19"), &taxed("20")), ["Pro| Tax: 19% on top → 20% on top"]);
}

#[test]
fn the_price_that_supersedes_another_is_a_price_change() {
    let new = [with(pro("12"), json!({ "id": "v2" })), with(pro("10"), json!({ "unlisted": "superseded" }))];
    assert_eq!(
        lines(&[pro("10")], &new),
        [
            "v2| Price: 10.00 USD → 12.00 USD (up 20%)",
            "v2| New id: Pro → v2",
            "Pro| Listing: shown in tables → a superseded price",
        ]
    );
}

#[test]
fn the_same_rate_for_another_unit_is_a_change() {
    let metered = |unit| {
        let price = json!({ "model": "metered", "price": { "model": "perUnit", "amount": "0.25" } });
        with(
            plan("Pro", "month", price),
            json!({ "meters": [{ "id": "disk", "label": "Disk", "unit": unit }] }),
        )
    };
    assert_eq!(
        lines(&[metered("GB")], &[metered("MB")]),
        ["Pro| Usage: Disk counted in GB → Disk counted in MB"]
    );
}
