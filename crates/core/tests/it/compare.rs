use plancompare_core::{Comparison, Period, Relation};
use serde_json::{Value, json};

use crate::support::*;

fn layout(comparison: &Comparison<'_>) -> Vec<String> {
    let ids = |column: &plancompare_core::Column<'_>| {
        column.entries.iter().map(|entry| entry.plan.id.clone()).collect::<Vec<_>>()
    };
    comparison.columns.iter().map(|column| format!("{}: {}", column.title, ids(column).join(" | "))).collect()
}

fn shown<'a>(comparison: &Comparison<'a>) -> Vec<&'a str> {
    comparison.columns.iter().map(|column| &*column.entry().plan.id).collect()
}

#[test]
fn a_period_word_is_dropped_from_a_name_to_find_its_group() {
    for (name, group) in [
        ("Pro Monthly", "pro"),
        ("Pro (annual)", "pro"),
        ("Yearly Pro", "pro"),
        ("Pro\tmonthly\0", "pro"),
        ("Pro - billed annually", "pro"),
        ("Pro 1 month", "pro"),
        ("Pro 6 months", "pro-6-months"),
        ("Pro, per month", "pro"),
        ("Pro/mo", "pro"),
        ("pro_half-yearly", "pro"),
        ("Pro+ Monthly", "pro+"),
        ("Team 10 Monthly", "team-10"),
        ("Day Pass", "day-pass"),
        ("プロ Monthly", "プロ"),
    ] {
        assert_eq!(catalog(&[plan(name, "USD: regular month 1")]).plans[0].group, group, "{name}");
    }
}

#[test]
fn a_group_is_a_column_and_hides_no_plan() {
    let catalog = catalog(&[
        plan("Pro Yearly", "USD: regular 12-month 100"),
        plan("Pro Monthly", "USD: regular month 10"),
        plan("Pro (monthly)", "USD: regular month 12"),
        with(plan("Pro for good", "USD: regular for-good x1 300"), json!({"group": "pro"})),
        with(plan("Pro annual", "USD: regular year 90"), json!({"source": "other"})),
        with(plan("Pro weekly", "USD: regular week 3"), json!({"status": "inactive"})),
    ]);
    let comparison = compared(&catalog, |_| {});
    let expected = [
        "Pro: Pro Monthly | Pro Yearly",
        "Pro (monthly): Pro (monthly)",
        "Pro for good: Pro for good",
        "Pro annual: Pro annual",
    ];
    assert_eq!(layout(&comparison), expected);
    assert_eq!(
        (comparison.periods, comparison.period),
        (vec![Period::MONTH, Period::YEAR], Some(Period::MONTH))
    );
}

#[test]
fn equal_periods_are_one_choice_but_thirty_days_are_not_a_month() {
    let periods = ["12-month", "year", "7-day", "week", "30-day", "month", "24-hour"];
    let catalog = catalog(
        &periods
            .map(|period| with(plan(period, &format!("USD: regular {period} 1")), json!({"group": period}))),
    );
    let choices: Vec<_> = compared(&catalog, |_| {}).periods.iter().map(Period::to_string).collect();
    assert_eq!(choices, ["day", "week", "30-day", "month", "year"]);
}

#[test]
fn a_plan_without_the_chosen_period_or_currency_stays_visible_in_its_own() {
    let team = |id, terms| with(plan(id, terms), json!({"group": "team"}));
    let catalog = catalog(&[
        team("m-usd", "USD: regular month 10"),
        team("m-eur", "EUR: regular month 9"),
        team("y-usd", "USD: regular year 100"),
        plan("Solo", "GBP: regular month 5"),
    ]);
    let pick = |period: &str, currency: &str| {
        shown(&compared(&catalog, |options| {
            (options.period, options.currency) = (period.parse().ok(), currency.parse().ok())
        }))
    };
    assert_eq!(pick("", ""), ["m-usd", "Solo"]);
    assert_eq!(pick("month", "EUR"), ["m-eur", "Solo"]);
    assert_eq!(pick("12-month", "EUR"), ["y-usd", "Solo"]);
    assert_eq!(json!(compared(&catalog, |_| {}).currencies), json!(["EUR", "GBP", "USD"]));
}

#[test]
fn equivalents_take_a_year_as_365_and_a_quarter_days() {
    for (terms, per_month) in [
        ("EUR: regular 6-month 41.94", Some("6.99")),
        ("USD: regular year 100", Some("8.33")),
        ("USD: regular week 7", Some("30.44")), // 1 a day × 30.4375
        ("USD: regular 30-day 30", Some("30.44")),
        ("JPY: regular year 14000", Some("1167")), // 1166.67
        ("KWD: regular year 10", Some("0.833")),
        ("USD: regular year 0.01", Some("0.001")), // never rounded to nothing
        ("USD: regular month 10", None),
        ("USD: regular 3-month x1 10", None),
        ("USD: regular unknown 10", None),
        ("USD: regular year ?", None),
    ] {
        let catalog = catalog(&[plan("A", terms)]);
        let found = compared(&catalog, |_| {}).columns[0].entry().per_month;
        assert_eq!(found.map(|amount| amount.to_string()).as_deref(), per_month, "{terms}");
    }
}

fn saving_among(plans: &[Value]) -> Option<(u32, String)> {
    let plans: Vec<_> = plans.iter().map(|plan| with(plan.clone(), json!({"group": "g"}))).collect();
    let catalog = catalog(&plans);
    let comparison = compared(&catalog, |_| {});
    let entry = comparison
        .columns
        .iter()
        .flat_map(|column| &column.entries)
        .find(|entry| entry.plan.id == "long")
        .unwrap();
    entry.saving.map(|saving| (saving.percent, saving.amount.to_string()))
}

fn saving(short: &str, long: &str) -> Option<(u32, String)> {
    saving_among(&[plan("short", short), plan("long", long)])
}

#[test]
fn savings_come_from_exact_totals_and_round_down() {
    assert_eq!(saving("USD: regular month 14", "USD: regular year 96"), Some((42, "72.00".into())));
    assert_eq!(saving("USD: regular month 10", "USD: regular year 96"), Some((20, "24.00".into())));
    assert_eq!(saving("USD: regular month 10", "USD: regular year 96.01"), Some((19, "23.99".into())));
    // 365.25 ÷ 7 weeks at 7 is 365.25.
    assert_eq!(saving("USD: regular week 7", "USD: regular year 300"), Some((17, "65.25".into())));
}

#[test]
fn no_saving_is_claimed_without_a_sure_one() {
    for (short, long) in [
        ("USD: regular month 10", "USD: regular year 120"),
        ("USD: regular month 10", "USD: regular year 130"),
        ("USD: regular month 10", "USD: regular year 119.5"),
        ("USD: regular month 10", "USDT: regular year 60"),
        ("USD: regular month ?", "USD: regular year 60"),
        ("USD: regular month 0", "USD: regular year 0"),
        ("USD: regular month x3 10", "USD: regular year 60"),
        ("USD: intro month x1 ?, regular month 10", "USD: regular year 60"),
        // The first year by the month costs 3 + 90.
        ("USD: intro month x3 1, regular month 10", "USD: regular year 100"),
    ] {
        assert_eq!(saving(short, long), None, "{short} against {long}");
    }
}

#[test]
fn a_saving_is_the_least_that_holds() {
    let long = plan("long", "USD: regular year 90");
    let (dear, cheap) = (plan("dear", "USD: regular month 20"), plan("cheap", "USD: regular month 10"));
    assert_eq!(saving_among(&[dear, cheap.clone(), long.clone()]), Some((25, "30.00".into())));

    let mut with_fee = long.clone();
    with_fee["offers"][0]["setupFee"] = json!({"model": "flat", "amount": "18"});
    assert_eq!(saving_among(&[cheap.clone(), with_fee]), Some((10, "12.00".into())));

    let mut before_tax = long;
    before_tax["offers"][0]["tax"] = json!("exclusive");
    assert_eq!(saving_among(&[cheap, before_tax]), None);
}

#[test]
fn the_lowest_cost_is_per_currency_and_over_the_time_covered() {
    let catalog = catalog(&[
        plan("Short", "USD: regular month x2 15"),
        plan("Pass", "USD: regular week x1 4"),
        plan("Steady", "USD: regular month 12"),
        plan("Mystery", "USD: regular month ?"),
        plan("Token", "USDT: regular month 1"),
        plan("Unstated", "?: regular month 0.5"),
    ]);
    let lowest = |plan: &str, currency: &str, cost: &str| json!({"currency": currency, "planId": plan, "source": "custom", "name": plan, "perMonth": cost});
    assert_eq!(
        json!(compared(&catalog, |_| {}).lowest),
        json!([lowest("Steady", "USD", "12.00"), lowest("Token", "USDT", "1.00")])
    );
}

#[test]
fn a_purchase_for_good_wins_over_a_long_enough_horizon() {
    let mut for_good = plan("Buy", "USD: regular for-good x1 200");
    for_good["offers"][0]["lifetime"] = json!(true);
    let catalog = catalog(&[plan("Rent", "USD: regular month 10"), for_good]);
    let winner = |months| compared(&catalog, |options| options.months = months).lowest[0].plan.id.clone();
    assert_eq!([winner(19), winner(21)], ["Rent", "Buy"]);
}

#[test]
fn other_columns_are_upgrades_or_downgrades_at_the_same_period() {
    let catalog = catalog(&[
        plan("Free", "?: regular for-good x1 0"),
        plan("Solo Monthly", "USD: regular month 5"),
        plan("Team Monthly", "USD: regular month 10"),
        plan("Team Yearly", "USD: regular year 100"),
        plan("Max Monthly", "USD: regular month 11"),
        plan("Max Yearly", "USD: regular year 110"),
        plan("Abroad", "EUR: regular month 50"),
    ]);
    let comparison = compared(&catalog, |options| {
        (options.current, options.period) = (Some("Team Monthly".into()), Some(Period::YEAR))
    });
    let relations: Vec<_> = comparison.columns.iter().map(|column| column.relation).collect();
    use Relation::{Current, Downgrade, Upgrade};
    assert_eq!(relations, [Some(Downgrade), Some(Downgrade), Some(Current), Some(Upgrade), None]);
    assert_eq!(comparison.best_saving(Period::YEAR), Some(16));
}

#[test]
fn feature_rows_line_up_by_key_and_keep_sections_together() {
    let featured = |name, features| with(plan(name, "USD: regular month 1"), json!({"features": features}));
    let catalog = catalog(&[
        featured(
            "A",
            json!([{"label": "Storage", "value": "5 GB", "section": "Space"}, {"label": "Chat", "section": "Help"}]),
        ),
        featured(
            "B",
            json!([{"label": "Chat"}, {"label": "Backups", "value": false, "section": "Space"}, {"key": "storage", "label": "Disk", "value": "50 GB"}]),
        ),
    ]);
    let rows = compared(&catalog, |_| {}).feature_rows();
    let rows: Value = rows.iter().map(|row| json!([row.label, row.values, row.differs()])).collect();
    assert_eq!(
        rows,
        json!([
            ["Storage", ["5 GB", "50 GB"], true],
            ["Backups", [null, false], false],
            ["Chat", [true, true], false]
        ])
    );
}
