//! Metered prices on top of a fee, volume steps and meters.

use super::*;

pub(super) fn metered(id: &str, currency: &str, period: &str, rate: &str) -> Value {
    let mut plan = with(plan("Storage", &format!("{currency}: regular {period} 0")), json!({"id": id}));
    plan["offers"][0]["phases"][0]["price"] =
        json!({"model": "metered", "price": {"model": "perUnit", "amount": rate}});
    plan
}

/// The usage billed with each plan's regular price.
fn usage(table: &Catalog) -> Value {
    table.plans.iter().map(|plan| json!(plan.offers[0].regular().unwrap().price.usage())).collect()
}

fn per_unit(amount: &str) -> Value {
    json!({"model": "perUnit", "amount": amount})
}

#[test]
fn a_metered_price_is_billed_on_top_and_is_no_column() {
    let plans = [
        plan("Pro Monthly", "USD: trial 7-day x1 0, regular month 20"),
        plan("Pro Yearly", "USD: regular year 200"),
        metered("disk", "USD", "month", "0.10"),
    ];
    let settings = json!({
        "group": {"pro": {"usage": {"storage": "disk"}}},
        "meter": {"storage": {"label": "Storage", "unit": "GB", "steps": [10, 100], "default": 10}},
    });
    for listed in [json!(null), json!(["pro"]), json!(["disk", "pro"])] {
        let table = clean_table(&plans, with(settings.clone(), json!({"plans": listed})));
        let charge = json!({"meter": "storage", "priceId": "disk", "price": per_unit("0.10")});
        let counted_monthly = with(charge.clone(), json!({"period": {"count": 1, "unit": "month"}}));
        assert_eq!(usage(&table), json!([[charge], [counted_monthly]]));
        assert!(table.plans[0].offers[0].phases[0].price.is_free());
        assert_eq!(
            json!(table.plans[1].meters),
            json!([{"id": "storage", "label": "Storage", "unit": "GB", "steps": [10, 100], "default": 10}])
        );
    }
}

#[test]
fn of_several_prices_the_one_with_the_plans_currency_and_period_applies() {
    let plans = [
        plan("Pro Yearly", "USD: regular year 200"),
        plan("Pro Monthly", "EUR: regular month 20"),
        metered("usd_m", "USD", "month", "3"),
        metered("usd_y", "USD", "year", "2"),
        metered("eur_m", "EUR", "month", "1"),
    ];
    let table =
        clean_table(&plans, json!({"group": {"pro": {"usage": {"storage": ["usd_m", "usd_y", "eur_m"]}}}}));
    assert_eq!(
        (&usage(&table)[0][0]["priceId"], &usage(&table)[1][0]["priceId"]),
        (&json!("usd_y"), &json!("eur_m"))
    );
}

#[test]
fn a_fee_never_passes_for_the_whole_where_its_usage_cannot_be_priced() {
    let archived = with(metered("disk", "USD", "month", "1"), json!({"status": "inactive"}));
    for other in [
        monthly("Other"),
        archived,
        metered("disk", "EUR", "month", "1"),
        priced("disk", "Flat", "month", "5"),
    ] {
        let (table, reports) =
            table(&[monthly("Pro"), other], json!({"plan": {"Pro": {"usage": {"storage": "disk"}}}}));
        assert_eq!(usage(&table)[0][0]["price"], json!({"model": "unknown"}));
        assert!(
            reports.len() == 1 && reports[0].starts_with(r#"plan."Pro".usage."storage": "#),
            "{reports:?}"
        );
    }
}

/// As `normalize` gives a product with a fixed and a metered price.
fn joined() -> [Value; 2] {
    let mut fee = with(monthly("Pro"), json!({"meters": [{"id": "disk"}]}));
    fee["offers"][0]["phases"][0]["price"] = json!({"model": "withUsage", "base": {"model": "flat", "amount": "10"},
        "usage": [{"meter": "disk", "priceId": "disk", "price": per_unit("2")}]});
    [fee, with(metered("disk", "USD", "month", "2"), json!({"group": "pro", "unlisted": "usage"}))]
}

#[test]
fn naming_a_price_that_is_already_joined_renames_its_meter_and_bills_it_once() {
    let table = clean_table(&joined(), json!({"group": {"pro": {"usage": {"storage": "disk"}}}}));
    assert_eq!(usage(&table), json!([[{"meter": "storage", "priceId": "disk", "price": per_unit("2")}]]));
    assert_eq!(json!(table.plans[0].meters), json!([{"id": "storage"}]));
}

#[test]
fn a_joined_price_is_a_column_only_where_it_is_listed_without_its_fee() {
    assert_eq!(ids(&clean_table(&joined(), json!({"plans": ["Pro", "disk"]}))), ["Pro"]);
    assert_eq!(ids(&clean_table(&joined(), json!({"plans": ["disk"]}))), ["disk"]);
}

#[test]
fn a_meter_section_describes_a_vendors_meter_or_lists_those_there_are() {
    let plans = [joined()[0].clone(), metered("calls", "USD", "month", "1")];
    let (table, reports) =
        table(&plans, json!({"meter": {"disk": {"unit": "GB"}, "calls": {"label": "Calls"}, "dsk": {}}}));
    assert_eq!(json!(table.plans[0].meters), json!([{"id": "disk", "unit": "GB"}]));
    assert_eq!(json!(table.plans[1].meters), json!([{"id": "calls", "label": "Calls"}]));
    assert!(reports.len() == 1 && reports[0].ends_with(r#"the meters are "calls", "disk""#), "{reports:?}");
}

#[test]
fn prices_of_one_product_that_cover_different_volumes_join_one_group() {
    let step =
        |id: &str, group: &str, period| with(priced(id, "Growth", period, "9"), json!({"group": group}));
    let plans = [
        step("s_m", "growth/10k", "month"),
        step("s_y", "growth/10k", "year"),
        with(step("l_m", "growth/l_m", "month"), json!({"unlisted": "superseded"})),
    ];
    let settings = |large: u64| {
        json!({"plan": {"l_m": {"covers": {"views": large}}},
            "group": {"growth/10k": {"covers": {"views": 10_000}}, "growth": {"badge": "Best"}}})
    };
    let joined = clean_table(&plans, settings(100_000));
    assert_eq!(
        (groups(&joined), shown(&joined, "badge")),
        (vec!["growth"; 3], json!(["Best", "Best", "Best"]))
    );
    assert_eq!(
        joined.plans.iter().map(|plan| plan.covers["views"]).collect::<Vec<_>>(),
        [10_000, 10_000, 100_000]
    );
    // Two monthly prices for one volume are two products.
    assert_eq!(groups(&table(&plans, settings(10_000)).0), ["growth/10k", "growth/10k", "growth/l_m"]);
}
