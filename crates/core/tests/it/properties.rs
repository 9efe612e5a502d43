//! Seeded property tests. The oracles share no arithmetic with the crate: they count whole cents and walk days.

use plancompare_core::{Catalog, CompareOptions, QuoteOptions, compare, quote};
use proptest::prelude::*;
use serde_json::{Value, json};

use crate::support::*;

fn major(cents: u64) -> String {
    format!("{}.{:02}", cents / 100, cents % 100)
}

#[derive(Debug, Clone)]
struct Stage {
    count: u32,
    unit: &'static str,
    cycles: Option<u32>,
    cents: u64,
}

fn stages() -> impl Strategy<Value = Vec<Stage>> {
    let unit = prop::sample::select(vec!["day", "week", "month", "year"]);
    let stage = (1..5u32, unit, 1..5u32, 1..100_000u64).prop_map(|(count, unit, cycles, cents)| Stage {
        count,
        unit,
        cycles: Some(cycles),
        cents,
    });
    (prop::collection::vec(stage, 1..4), any::<bool>()).prop_map(|(mut stages, renews)| {
        if renews {
            stages.last_mut().unwrap().cycles = None;
        }
        stages
    })
}

fn staged_plan(name: &str, stages: &[Stage]) -> Value {
    let phases = stages.iter().enumerate().map(|(index, Stage { count, unit, cycles, cents })| {
        let kind = if index + 1 == stages.len() { "regular" } else { "intro" };
        let cycles = cycles.map(|cycles| format!(" x{cycles}")).unwrap_or_default();
        format!("{kind} {count}-{unit}{cycles} {}/unit", major(*cents))
    });
    plan(name, &format!("USD: {}", phases.collect::<Vec<_>>().join(", ")))
}

fn days_in(year: u32, month: u32) -> u32 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    [31, 28 + u32::from(is_leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month as usize - 1]
}

/// Tears off a calendar day by day, counting down to the next bill.
fn simulate(stages: &[Stage], start: (u32, u32, u32), months: u32) -> Vec<(String, u64)> {
    let mut bills = stages
        .iter()
        .flat_map(|stage| std::iter::repeat_n(stage, stage.cycles.map_or(usize::MAX, |n| n as usize)));
    let (mut year, mut month, mut day) = start;
    let (mut days_left, mut months_left, mut billing_day, mut months_passed) = (0, 0, Some(day), 0);
    let mut charges = Vec::new();
    while months_passed < months || day < start.2.min(days_in(year, month)) {
        let is_billing_day = billing_day.is_none_or(|due| day == due.min(days_in(year, month)));
        if days_left == 0 && months_left == 0 && is_billing_day {
            let Some(stage) = bills.next() else { break };
            charges.push((format!("{year}-{month:02}-{day:02}"), stage.cents));
            match stage.unit {
                "day" => (days_left, billing_day) = (stage.count, None),
                "week" => (days_left, billing_day) = (stage.count * 7, None),
                "month" => (months_left, billing_day) = (stage.count, billing_day.or(Some(day))),
                _ => (months_left, billing_day) = (stage.count * 12, billing_day.or(Some(day))),
            }
        }
        days_left = days_left.saturating_sub(1);
        day += 1;
        if day > days_in(year, month) {
            (year, month, day) = (year + month / 12, month % 12 + 1, 1);
            months_left = months_left.saturating_sub(1);
            months_passed += 1;
        }
    }
    charges
}

fn json_values() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(json!(null)),
        any::<bool>().prop_map(Value::from),
        any::<f64>().prop_map(Value::from),
        any::<String>().prop_map(Value::from)
    ];
    leaf.prop_recursive(3, 20, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::from),
            prop::collection::btree_map(any::<String>(), inner, 0..4).prop_map(|fields| json!(fields)),
        ]
    })
}

fn openpay_records() -> impl Strategy<Value = Vec<Value>> {
    let record = (
        prop::sample::select(vec!["Solo", "Team"]),
        prop::sample::select(vec!["WEEKLY", "MONTHLY", "YEARLY"]),
        1..50_000u64,
        prop::sample::select(vec!["USD", "EUR"]),
    );
    prop::collection::vec(record, 1..10).prop_map(|records| {
        let record = |(id, (name, unit, cents, currency))| {
            json!({"id": id, "name": format!("{name} {unit}"), "amount": major(cents), "currency": currency,
                   "intervalType": unit, "intervalCount": 1, "status": "ACTIVE"})
        };
        records.into_iter().enumerate().map(record).collect()
    })
}

/// Every figure about every plan, in order of id.
fn figures(catalog: &Catalog) -> (Vec<Value>, Value) {
    let comparison = compare(catalog, &CompareOptions::new(date("2027-01-01"))).unwrap();
    let mut entries: Vec<_> = comparison.columns.iter().flat_map(|column| &column.entries).collect();
    entries.sort_by_key(|entry| &entry.plan.id);
    (
        entries.iter().map(|entry| json!([entry.plan, entry])).collect(),
        json!([comparison.lowest, comparison.currencies]),
    )
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_quote_equals_a_day_by_day_simulation(
        stages in stages(), year in 2096..2101u32, month in 1..=12u32, day in prop_oneof![1..=31u32, 28..=31u32],
        months in 1..80u32, quantity in 1..1000u32,
    ) {
        let day = day.min(days_in(year, month));
        let mut options = QuoteOptions::new(date(&format!("{year}-{month:02}-{day:02}")), months);
        options.quantity = Some(quantity);
        let quote = quote(&catalog(&[staged_plan("A", &stages)]).plans[0], &options).unwrap();

        let expected = simulate(&stages, (year, month, day), months);
        let charges: Vec<_> = expected.iter().map(|(date, cents)| json!({"date": date, "amount": major(cents * u64::from(quantity))})).collect();
        prop_assert_eq!(json!(quote.charges), json!(charges));
        prop_assert_eq!(quote.total, amount(&major(expected.iter().map(|(_, cents)| cents * u64::from(quantity)).sum())));
    }

    #[test]
    fn a_catalog_survives_a_round_trip(stages in stages(), name in "\\PC*[a-z]\\PC*", text in any::<String>()) {
        let plan = with(staged_plan(&name, &stages), json!({"description": text, "features": [{"label": name, "value": text}]}));
        let first = catalog(&[plan]);
        prop_assert_eq!(&first.plans[0].name, name.trim());
        prop_assert_eq!(Catalog::from_json(json!(first).to_string()).unwrap(), first);
    }

    #[test]
    fn the_order_of_plans_and_pages_changes_no_figure(
        (records, shuffled) in openpay_records().prop_flat_map(|records| (Just(records.clone()), Just(records).prop_shuffle())),
        page_size in 1..5usize,
    ) {
        let pages: Vec<_> = shuffled.chunks(page_size).map(|page| json!({"data": page})).collect();
        prop_assert_eq!(figures(&read_all(&pages)), figures(&read(json!({"data": records}))));
    }

    #[test]
    fn savings_are_never_overstated(
        monthly in 1..10_000u64, months in 2..25u64, share in 1..1100u64, fees in [0..5_000u64, 0..5_000u64], has_fees: bool,
    ) {
        let longer = monthly * months * share / 1000;
        let fees = if has_fees { fees } else { [0, 0] };
        let priced = |name, period: String, cents, fee| {
            let mut plan = with(plan(name, &format!("USD: regular {period} {}", major(cents))), json!({"group": "g"}));
            plan["offers"][0]["setupFee"] = json!({"model": "flat", "amount": major(fee)});
            plan
        };
        let catalog = catalog(&[priced("a", "month".into(), monthly, fees[0]), priced("b", format!("{months}-month"), longer, fees[1])]);
        let comparison = compare(&catalog, &CompareOptions::new(date("2027-01-01"))).unwrap();
        let claimed = comparison.columns[0].entries[1].saving.map_or(0, |saving| u64::from(saving.percent));

        let percent = |usual: u64, paid: u64| usual.saturating_sub(paid) * 100 / usual;
        let later = percent(monthly * months, longer);
        let first = percent(monthly * months + fees[0], longer + fees[1]);
        prop_assert_eq!(claimed, later.min(first));
    }

    #[test]
    fn the_scanner_takes_what_serde_json_takes(value in json_values(), place: prop::sample::Index, byte in 0x20..0x7fu8, is_damaged: bool) {
        let mut inside = serde_json::to_string_pretty(&value).unwrap();
        let at = inside.floor_char_boundary(place.index(inside.len()));
        if is_damaged {
            inside.insert(at, byte.into());
        }
        let text = format!(r#"{{"schemaVersion": 1, "plans": [], "ignored": [{inside}]}}"#);
        let is_json = serde_json::from_str::<serde::de::IgnoredAny>(&text).is_ok();
        prop_assert_eq!(Catalog::from_json(&text).is_ok(), is_json, "{}", text);
    }
}
