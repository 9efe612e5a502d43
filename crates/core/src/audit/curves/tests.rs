use serde_json::{Value, json};

use super::*;
use crate::audit::testing::*;

fn dollars(months: u32) -> Scenario {
    Scenario::new(today(), months, "USD".parse().ok())
}

fn known(amount: &str) -> Cost {
    Cost::Known(amount.parse().unwrap())
}

fn over_time(plans: &[Value], scenario: &Scenario) -> TimeChart {
    cost_over_time(&catalog(plans).plans.iter().collect::<Vec<_>>(), scenario).unwrap()
}

fn by_quantity(plans: &[Value], quantity: u32) -> QuantityChart {
    let scenario = Scenario { quantity, ..dollars(12) };
    cost_by_quantity(&catalog(plans).plans.iter().collect::<Vec<_>>(), &scenario).unwrap()
}

#[test]
fn yearly_is_cheaper_from_month_ten_until_it_renews() {
    let plans = [plan("Monthly", "month", flat("10")), plan("Yearly", "year", flat("96"))];
    // The tenth payment makes 100 against 96, and the twentieth 200 against 192.
    let expected = BreakEven {
        cheaper: 1,
        than: 0,
        date: day("2027-10-15"),
        month: 10,
        until: Some(day("2028-01-15")),
        lasting_from_month: Some(20),
    };
    assert_eq!(over_time(&plans, &dollars(24)).break_evens, [expected]);
    assert_eq!(over_time(&plans, &dollars(18)).break_evens[0].lasting_from_month, None);
    assert_eq!(over_time(&plans, &dollars(9)).break_evens, []);
}

#[test]
fn a_tie_is_not_a_break_even() {
    let plans = [plan("Monthly", "month", flat("10")), plan("Yearly", "year", flat("120"))];
    assert_eq!(over_time(&plans, &dollars(36)).break_evens, []);
}

#[test]
fn a_lead_from_billing_days_alone_is_not_a_break_even() {
    let after_trial = |length| {
        let phases =
            [phase("trial", length, Some(1), flat("0")), phase("regular", "month", None, flat("18"))];
        let plans = [
            plan("Solo", "month", flat("10")),
            with_terms(plan("Team", "month", flat("1")), json!({ "phases": phases })),
        ];
        over_time(&plans, &dollars(12))
            .break_evens
            .iter()
            .map(|at| (at.cheaper, at.month))
            .collect::<Vec<_>>()
    };
    // Team leads until its first charge, and at 18 against 20 for half of month 2.
    assert_eq!(after_trial("14-day"), []);
    // 70 against 72 in month 7.
    assert_eq!(after_trial("3-month"), [(0, 7)]);
    // The fourth weekly charge makes 28.
    let chart =
        over_time(&[plan("Weekly", "week", flat("7")), plan("Monthly", "month", flat("24"))], &dollars(1));
    assert_eq!((chart.break_evens[0].cheaper, chart.break_evens[0].date), (1, day("2027-02-05")));
}

#[test]
fn the_lowest_total_is_among_plans_that_are_known_and_last() {
    let pass = json!({ "phases": [phase("regular", "3-month", Some(1), flat("5"))] });
    let plans = [
        with_terms(plan("Pass", "month", flat("1")), pass),
        plan("Vague", "month", json!({ "model": "unknown" })),
        plan("Monthly", "month", flat("10")),
        plan("Yearly", "year", flat("100")),
    ];
    for (months, lowest) in [(3, vec![0]), (4, vec![2]), (10, vec![]), (12, vec![3])] {
        assert_eq!(over_time(&plans, &dollars(months)).lowest, lowest, "{months} months");
    }
}

#[test]
fn a_plan_that_has_ended_is_not_cheaper() {
    let pass = with_terms(
        plan("Pass", "month", flat("1")),
        json!({ "phases": [phase("regular", "3-month", Some(1), flat("45"))] }),
    );
    let chart = over_time(&[plan("Monthly", "month", flat("10")), pass], &dollars(12));
    assert_eq!(chart.break_evens, []);
    assert_eq!(chart.series[1].at(day("2027-04-14")), known("45"));
    assert_eq!(chart.series[1].at(day("2027-04-15")), Cost::Unavailable);
}

#[test]
fn a_total_is_unknown_from_the_first_unknown_charge() {
    let phases = [
        phase("intro", "month", Some(2), flat("30")),
        phase("regular", "month", None, json!({ "model": "unknown" })),
    ];
    let vague =
        with_terms(plan("Vague", "month", flat("1")), json!({ "phases": phases, "setupFee": flat("5") }));
    let mut undated = plan("Undated", "month", flat("7"));
    undated["offers"][0]["phases"][0]["period"]["unit"] = json!("unknown");
    let plans = [plan("Monthly", "month", flat("20")), vague, undated];
    let chart = over_time(&plans, &dollars(12));
    assert_eq!(chart.series[1].at(day("2027-03-14")), known("65"));
    assert_eq!(chart.series[1].at(day("2027-03-15")), Cost::Unknown);
    assert_eq!(chart.series[2].at(day("2027-01-16")), Cost::Unknown);
    assert_eq!(chart.break_evens, []);
    let costs: Vec<_> = by_quantity(&plans, 1).series.iter().map(|series| series.costs[0]).collect();
    assert_eq!(costs, [known("240"), Cost::Unknown, Cost::Unknown]);
}

#[test]
fn another_currency_needs_a_rate_and_is_converted_exactly() {
    let priced_in =
        |name, code: Value| with_terms(plan(name, "month", flat("9.99")), json!({ "currency": code }));
    let plans = [priced_in("A", json!("EUR")), priced_in("B", json!("USDT")), priced_in("C", Value::Null)];
    let mut scenario = dollars(3);
    scenario.rates.insert("EUR".parse().unwrap(), "1.0857".parse().unwrap());
    let chart = over_time(&plans, &scenario);
    assert_eq!(chart.series[0].at(day("2027-04-14")), known("32.538429"));
    assert_eq!(chart.left_out, [(1, LeftOut::NoRate("USDT".parse().unwrap())), (2, LeftOut::NoCurrency)]);
}

#[test]
fn months_count_from_the_start_day() {
    let scenario = Scenario::new(day("2027-01-31"), 12, None);
    let months =
        ["2027-01-31", "2027-02-27", "2027-02-28", "2027-03-30"].map(|text| scenario.month_of(day(text)));
    assert_eq!(months, [1, 1, 2, 2]);
}

#[test]
fn crossovers_are_exact_even_between_samples() {
    let crossings = |plans: &[Value], most| {
        by_quantity(plans, most).crossovers.iter().map(|at| (at.cheaper, at.quantity)).collect::<Vec<_>>()
    };
    // 123,456 units cost the same on both.
    let plans = [plan("Units", "month", per_unit("0.01")), plan("Flat", "month", flat("1234.56"))];
    assert_eq!(crossings(&plans, 1_000_000_000), [(1, 123_457)]);
    // 10 seats cost 120, 11 cost 88 and 13 cost 104.
    let volume = tiered("volume", &[(Some(10), "12"), (None, "8")]);
    let plans = [plan("Seats", "month", volume), plan("Flat", "month", flat("100"))];
    assert_eq!(crossings(&plans, 50), [(1, 9), (0, 11), (1, 13)]);
    assert_eq!(crossings(&plans, 5_000_000), [(1, 9), (0, 11), (1, 13)]);
}

#[test]
fn a_quantity_costs_every_charge_of_the_horizon() {
    let phases = [
        phase("trial", "month", Some(1), flat("0")),
        phase("intro", "month", Some(2), per_unit("1")),
        phase("regular", "month", None, per_unit("5")),
    ];
    let team =
        with_terms(plan("Team", "month", flat("1")), json!({ "phases": phases, "setupFee": flat("20") }));
    let chart = by_quantity(&[with(team, json!({ "quantity": { "min": 2, "max": 3 } }))], 4);
    // 20, and for each seat 2 × 1 + 9 × 5.
    assert_eq!(chart.series[0].costs, [Cost::Unavailable, known("114"), known("161"), Cost::Unavailable]);
}

#[test]
fn limits_are_refused() {
    let plans = catalog(&[plan("Pro", "month", flat("1"))]);
    let code =
        |count, months| cost_over_time(&vec![&plans.plans[0]; count], &dollars(months)).unwrap_err().code();
    assert_eq!([code(9, 12), code(1, 1_201)], ["limit-exceeded"; 2]);
}

#[test]
fn the_lowest_counts_a_commitment_in_full_and_no_one_time_purchase() {
    let locked = with(phase("regular", "month", None, flat("20")), json!({ "minimumCycles": 12 }));
    let plans = [
        with_terms(plan("Locked", "month", flat("1")), json!({ "phases": [locked] })),
        plan("Flexible", "month", flat("30")),
        paid_once("Workshop", "5"),
    ];
    let chart = over_time(&plans, &dollars(3));
    assert_eq!((chart.lowest, chart.series[0].owed), (vec![1], "180".parse().ok()));
    assert_eq!(over_time(&plans, &dollars(12)).lowest, [0]);
}

#[test]
fn the_lowest_sets_like_tax_against_like() {
    let lowest = |amount, tax: Value| {
        let inclusive = with_terms(plan("B", "month", flat("11")), json!({ "tax": "inclusive" }));
        over_time(&[with_terms(plan("A", "month", flat(amount)), tax), inclusive], &dollars(12)).lowest
    };
    assert_eq!(lowest("10", json!({ "tax": "exclusive", "taxRate": "20" })), [1]);
    assert_eq!(lowest("10", json!({ "tax": "exclusive" })), [0; 0]);
    assert_eq!(lowest("5", json!({ "tax": "exclusive" })), [0]);
}

#[test]
fn usage_add_ons_and_a_promotion_are_in_the_total() {
    let extras = json!({ "addOns": [add_on("sso", flat("8"))], "promotion": with(percent_off("50"), json!({ "planOnly": true })) });
    let plans = [
        with(plan("Clinic", "month", with_usage("20", per_unit("0.04"), json!({}))), extras),
        plan("Plain", "month", flat("1")),
    ];
    let mut scenario = dollars(4);
    assert_eq!(over_time(&plans, &scenario).series[0].unknown_from, Some(day("2027-02-14")));

    scenario.usage.insert("sms".into(), 500);
    scenario.add_ons.insert("sso".into(), None);
    let chart = over_time(&plans, &scenario);
    // 3 × 10 + 20 in fees, and 4 × (8 + 20).
    assert_eq!(chart.series[0].at(day("2027-05-14")), known("162"));
    assert_eq!((chart.series[1].ranked, chart.lowest), (false, vec![]));
}

#[test]
fn by_usage_a_flat_plan_wins_from_its_crossover_to_the_end_of_its_cover() {
    let plans = catalog(&[
        plan("Metered", "month", with_usage("10", included(100, per_unit("0.05")), json!({}))),
        with(plan("Flat", "month", flat("30")), json!({ "covers": { "sms": 2_000 } })),
    ]);
    let chart = cost_by_usage(&plans.plans.iter().collect::<Vec<_>>(), &dollars(12), "sms", 70_000).unwrap();
    // 10 + 400 × 0.05 is 30.
    assert_eq!(chart.crossovers, [Crossover { cheaper: 1, than: 0, quantity: 501 }]);
    let at = |plan: usize, used| chart.series[plan].costs[chart.quantities.binary_search(&used).unwrap()];
    assert_eq!([at(0, 0), at(1, 2_000), at(1, 2_001)], [known("120"), known("360"), Cost::Unavailable]);
}
