use super::*;

fn lowest(plans: &[Value], months: u32) -> Option<String> {
    let catalog = catalog(plans);
    let comparison = compared(&catalog, |options| options.months = months);
    comparison.lowest.first().map(|lowest| format!("{} {}", lowest.plan.id, lowest.per_month))
}

#[test]
fn a_commitment_or_a_prepaid_year_counts_in_full() {
    let mut bound = plan("Bound", "USD: regular month 20");
    bound["offers"][0]["phases"][0]["minimumCycles"] = json!(12);
    let (prepaid, loose) = (plan("Prepaid", "USD: regular year 250"), plan("Loose", "USD: regular month 30"));
    assert_eq!(lowest(&[bound.clone(), prepaid.clone(), loose.clone()], 3).unwrap(), "Loose 30.00");
    assert_eq!(lowest(&[bound.clone(), prepaid.clone()], 3).unwrap(), "Bound 80.00");
    assert_eq!(lowest(&[bound, prepaid, loose], 12).unwrap(), "Bound 20.00");
}

#[test]
fn tax_that_could_change_the_order_leaves_no_winner() {
    let priced =
        |name, amount: &str, tax| with_offer(plan(name, &format!("USD: regular month {amount}")), tax);
    let with_tax = priced("With", "11", json!({"tax": "inclusive"}));
    let beside = |other| lowest(&[with_tax.clone(), other], 12);
    assert_eq!(
        beside(priced("Plus", "10", json!({"tax": "exclusive", "taxRate": "20"}))).unwrap(),
        "With 11.00"
    );
    assert_eq!(
        beside(priced("Plus", "10", json!({"tax": "exclusive", "taxRate": "5"}))).unwrap(),
        "Plus 10.50"
    );
    assert_eq!(beside(priced("Plus", "10", json!({"tax": "exclusive"}))), None);
    assert_eq!(beside(priced("Plus", "5", json!({"tax": "exclusive"}))).unwrap(), "Plus 5.00");
}

#[test]
fn another_kind_of_purchase_is_not_ranked() {
    let rental = with(plan("Rental", "USD: regular month x1 2"), json!({"unranked": true}));
    let trial =
        with_offer(plan("Trial", "USD: trial week x1 0, regular month 3"), json!({"endsWithTrial": true}));
    assert_eq!(lowest(&[trial, rental, plan("Club", "USD: regular month 9")], 12).unwrap(), "Club 9.00");
}

#[test]
fn a_promotion_on_the_monthly_plan_shrinks_the_yearly_saving() {
    let coupon = json!({"id": "c", "discount": {"kind": "percent", "percent": "50"}, "duration": {"kind": "payments", "count": 2}});
    let monthly = with(plan("Pro Monthly", "USD: regular month 10"), json!({"promotion": coupon}));
    let catalog = catalog(&[monthly, plan("Pro Yearly", "USD: regular year 99")]);
    // The first year by the month is 110.
    assert_eq!(compared(&catalog, |_| {}).columns[0].entries[1].saving.unwrap().percent, 10);
}

#[test]
fn a_tab_shows_its_own_plans_and_those_with_none() {
    let tabbed = |name, tab| with(plan(name, "USD: regular month 1"), json!({"presentation": {"tab": tab}}));
    let catalog =
        catalog(&[plan("All", "USD: regular month 1"), tabbed("Me", "Personal"), tabbed("Us", "Business")]);
    let titles = |tab: Option<&str>, current: Option<&str>, interactive| {
        let comparison = compared(&catalog, |options| {
            (options.tab, options.current) = (tab.map(String::from), current.map(String::from));
            options.interactive = interactive;
        });
        comparison.columns.iter().map(|column| &*column.title).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(titles(None, None, false), "All Me Us");
    assert_eq!(titles(Some("business"), None, false), "All Us");
    assert_eq!(titles(Some("nobody"), None, true), "All Me");
    assert_eq!(titles(None, Some("Us"), true), "All Us");
}

#[test]
fn a_plan_that_is_not_sold_in_the_shoppers_country_is_not_their_lowest_cost() {
    let local = with_offer(plan("India", "USD: regular month 3"), json!({"countries": ["IN"]}));
    let catalog = catalog(&[plan("Global", "USD: regular month 10"), local]);
    for (country, expected) in [("US", "Global"), ("IN", "India")] {
        let comparison = compared(&catalog, |options| options.country = country.parse().ok());
        assert_eq!(comparison.lowest[0].plan.id, expected);
    }
}

#[test]
fn a_lower_fee_with_usage_on_top_is_no_downgrade_from_a_flat_plan() {
    let mut metered = plan("Metered", "USD: regular month 10");
    let price = &mut metered["offers"][0]["phases"][0]["price"];
    let usage = json!([{"meter": "gb", "price": {"model": "perUnit", "amount": "1"}}]);
    *price = json!({"model": "withUsage", "base": price, "usage": usage});
    let catalog =
        catalog(&[plan("Small", "USD: regular month 10"), metered, plan("Flat", "USD: regular month 20")]);
    let comparison = compared(&catalog, |options| options.current = Some("Flat".into()));
    let relations: Vec<_> = comparison.columns.iter().map(|column| column.relation).collect();
    assert_eq!(json!(relations), json!(["downgrade", null, "current"]));
}
