use plancompare_core::{CompareOptions, Period, Price, compare};

use super::*;

fn hosting() -> Value {
    let tiers = json!([{"upTo": 1000, "unitAmount": "0"}, {"upTo": 5000, "unitAmount": "0.02"}, {"unitAmount": "0.01"}]);
    let usage = json!([
        {"meter": "storage", "price": beyond(100, "0.25"), "cap": "40"},
        {"meter": "minutes", "price": {"model": "graduated", "tiers": tiers}},
    ]);
    metered(plan("Hosting", "USD: regular month 20"), usage)
}

fn using(usage: &[(&str, u64)]) -> impl Fn(&mut Choices) {
    move |choices| choices.usage.extend(usage.iter().map(|&(meter, used)| (meter.to_owned(), used)))
}

#[test]
fn usage_is_billed_after_each_period_that_begins_within_the_horizon() {
    // 20 GB × 0.25 = 5; 4,000 × 0.02 + 1,000 × 0.01 = 90.
    let quote = quote_with(&hosting(), 2, using(&[("storage", 120), ("minutes", 6000)]));
    assert_eq!(listed(&quote), ["01-01 20", "02-01 20", "02-01 5", "02-01 90", "03-01 5", "03-01 90"]);
    assert_eq!((quote.total, quote.exact), (amount("230"), true));
}

#[test]
fn a_meter_that_is_left_out_makes_the_total_a_least() {
    let quote = quote_with(&hosting(), 2, using(&[("storage", 120)]));
    assert_eq!((quote.total, quote.exact), (amount("50"), false));
    assert!(!terms_with(&hosting(), using(&[("storage", 120)])).estimate.unwrap().exact);
}

#[test]
fn use_within_the_allowance_costs_nothing_and_a_cap_holds() {
    let total = |storage| quote_with(&hosting(), 1, using(&[("storage", storage), ("minutes", 0)])).total;
    assert_eq!([0, 100, 101, 260, 1_000_000].map(total), ["20", "20", "20.25", "60", "60"].map(amount));
}

#[test]
fn the_terms_split_a_rate_from_its_allowance() {
    let terms = terms_with(&hosting(), |_| {});
    let [storage, minutes] = &terms.usage[..] else { panic!() };
    assert_eq!((storage.allowance, storage.cap), (100, Some(amount("40"))));
    assert_eq!(storage.rate, Price::PerUnit { amount: amount("0.25") });
    assert_eq!((minutes.allowance, minutes.rate.tiers()[0].up_to), (1000, Some(4000)));
}

#[test]
fn monthly_usage_on_a_yearly_fee_is_counted_by_the_month() {
    let usage =
        json!([{"meter": "storage", "period": {"count": 1, "unit": "month"}, "price": beyond(100, "0.25")}]);
    let plan = metered(plan("A", "USD: trial 14-day x1 0, regular year 200"), usage);
    // From 15 January, 6 months begin before 1 July.
    assert_eq!(quote_with(&plan, 6, using(&[("storage", 120)])).total, amount("230"));
    let estimate = terms_with(&plan, using(&[("storage", 120)])).estimate.unwrap();
    assert_eq!((estimate.amount, estimate.period), (amount("260"), Some(Period::YEAR)));
}

#[test]
fn usage_ends_with_its_plan() {
    let plan =
        metered(plan("A", "USD: regular month x2 10"), json!([{"meter": "m", "price": per_unit("1")}]));
    assert_eq!(quote_with(&plan, 12, using(&[("m", 3)])).total, amount("26"));
}

#[test]
fn a_plan_that_is_all_usage_has_a_meter_of_its_own_id() {
    let mut calls = plan("calls", "USD: regular month 0");
    calls["offers"][0]["phases"][0]["price"] = json!({"model": "metered", "price": per_unit("0.5")});
    assert_eq!(listed(&quote_with(&calls, 2, using(&[("calls", 8)]))), ["02-01 4", "03-01 4"]);
    assert_eq!(terms_with(&calls, using(&[("calls", 8)])).estimate.unwrap().amount, amount("4"));
    assert!(!terms_with(&calls, using(&[("calls", 0)])).free);
}

#[test]
fn a_meter_that_no_plan_has_is_refused_by_name() {
    let mut options = CompareOptions::new(date("2027-01-01"));
    options.usage.insert("storge".into(), 1);
    assert!(compare(&catalog(&[hosting()]), &options).unwrap_err().message().contains("storage"));
}

#[test]
fn the_cheapest_plan_follows_the_usage() {
    let priced = |name, fee: &str, included, rate| {
        metered(
            plan(name, &format!("USD: regular month {fee}")),
            json!([{"meter": "gb", "price": beyond(included, rate)}]),
        )
    };
    let catalog = catalog(&[
        plan("Hobby", "USD: regular month 0"),
        priced("Small", "10", 10, "1"),
        priced("Large", "50", 100, "0.5"),
    ]);
    let cheapest = |used| compared(&catalog, |options| options.usage.extend([("gb".into(), used)])).cheapest;
    // Small reaches Large's 50 at 50 GB. Hobby says nothing of what it allows.
    assert_eq!([0, 49, 50, 51].map(cheapest), [Some(0), Some(1), None, Some(2)]);
    assert_eq!(compared(&catalog, |options| options.interactive = true).cheapest, None);
}

#[test]
fn a_page_starts_its_meters_at_their_defaults() {
    let meters =
        json!([{"id": "storage", "label": "Storage", "unit": "GB", "steps": [500, 50], "default": 120}]);
    let catalog = catalog(&[with(hosting(), json!({"meters": meters}))]);
    assert_eq!(compared(&catalog, |_| {}).columns[0].entry().amount, None);
    let page = compared(&catalog, |options| options.interactive = true);
    assert_eq!(page.columns[0].entry().amount, Some(amount("25")));
    assert_eq!((page.meters[0].label, &page.meters[0].steps[..]), (Some("Storage"), &[50, 500][..]));
    assert_eq!(page.meters[1].steps, [0, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000, 50_000]);
}

fn steps() -> Vec<Value> {
    let step = |views: u64, period: &str, price: u32| {
        let plan =
            plan(&format!("Growth {}k {period}ly", views / 1000), &format!("USD: regular {period} {price}"));
        with(plan, json!({"group": "growth", "covers": {"views": views}}))
    };
    vec![
        step(100_000, "month", 19),
        step(10_000, "month", 9),
        step(10_000, "year", 90),
        step(100_000, "year", 171),
    ]
}

#[test]
fn plans_that_cover_different_volumes_share_a_card() {
    let catalog = catalog(&steps());
    let card = |views: Option<u64>| {
        let comparison = compared(&catalog, |options| {
            (options.period, options.interactive) = (Some(Period::YEAR), true);
            options.usage.extend(views.map(|views| ("views".into(), views)));
        });
        assert_eq!((comparison.columns.len(), &comparison.meters[0].steps[..]), (1, &[10_000, 100_000][..]));
        let (column, entry) = (&comparison.columns[0], comparison.columns[0].entry());
        let saving = comparison.best_saving(Period::YEAR).unwrap();
        format!(
            "{} {} {saving}% {:?} {}",
            column.title,
            entry.amount.unwrap(),
            entry.exceeded,
            comparison.lowest.len()
        )
    };
    assert_eq!(card(None), "Growth 90 16% [] 1");
    assert_eq!(card(Some(10_001)), "Growth 171 25% [] 1");
    assert_eq!(card(Some(100_001)), "Growth 171 25% [\"views\"] 0");
    assert_eq!(select(&steps()[0], using(&[("views", 100_001)]), |_| ()).unwrap_err().code(), "not-offered");
}

#[test]
fn a_price_for_each_band_gives_the_quantity_its_steps() {
    let mut stairs = plan("A", "USD: regular month 0");
    let tiers = json!([{"upTo": 500, "flatAmount": "9"}, {"upTo": 2000, "flatAmount": "19"}]);
    stairs["offers"][0]["phases"][0]["price"] = json!({"model": "volume", "tiers": tiers});
    let catalog = catalog(&[stairs]);
    let quantity = compared(&catalog, |options| options.interactive = true).quantity.unwrap();
    assert_eq!((quantity.value, quantity.steps), (500, vec![500, 2000]));
}
