//! How settings name plans and groups.

use super::*;

fn shop() -> Vec<Value> {
    let of = |product: &str, plan: Value| with(plan, json!({"productId": product, "order": "price"}));
    vec![
        of("prod_p", priced("pro_m", "Pro Monthly", "month", "20")),
        with(
            of("prod_p", priced("pro_old", "Pro Monthly", "month", "15")),
            json!({"unlisted": "superseded"}),
        ),
        of("prod_s", priced("solo_m", "Solo", "month", "5")),
        of("prod_py", priced("pro_y", "Pro Yearly", "year", "200")),
    ]
}

#[test]
fn plans_takes_groups_and_products_and_keeps_its_order() {
    for pro in ["pro", "custom:pro", "prod_p", "custom:prod_py"] {
        let table = clean_table(&shop(), json!({"plans": [pro, "solo_m"], "highlight": pro}));
        assert_eq!(ids(&table), ["pro_m", "pro_y", "solo_m"], "{pro}");
        assert_eq!(shown(&table, "highlighted"), json!([true, true, null]));
        assert!(table.plans.iter().all(|plan| plan.order.is_none()));
    }
}

#[test]
fn an_old_price_is_shown_only_where_plans_names_it() {
    assert_eq!(ids(&clean_table(&shop(), json!({}))), ["pro_m", "solo_m", "pro_y"]);
    assert_eq!(ids(&clean_table(&shop(), json!({"plans": ["pro_old", "solo"]}))), ["pro_old", "solo_m"]);
}

#[test]
fn the_tiers_of_a_listed_product_go_by_price() {
    let tier = |name, period, price| {
        with(priced(name, name, period, price), json!({"productId": "p", "order": "price"}))
    };
    let plans = [tier("Big", "month", "99"), tier("Small", "year", "120"), tier("Middle", "month", "29")];
    assert_eq!(ids(&clean_table(&plans, json!({"plans": ["p"]}))), ["Small", "Middle", "Big"]);
}

#[test]
fn settings_by_product_or_plan_id_survive_a_rename() {
    let settings =
        json!({"group": {"prod_s": {"badge": "Cheap"}, "pro_y": {"badge": "Best", "includes": "prod_s"}}});
    let mut renamed = shop();
    renamed[2]["name"] = json!("Individual");
    let table = clean_table(&renamed, settings);
    assert_eq!(shown(&table, "badge"), json!(["Best", "Cheap", "Best"]));
    assert_eq!(shown(&table, "includes"), json!(["individual", null, "individual"]));
}

#[test]
fn a_setting_that_matches_nothing_lists_what_would() {
    let (_, reports) = table(&shop()[2..], json!({"plan": {"solo": {}}, "group": {"team": {}}}));
    assert_eq!(
        reports,
        [
            r#"plan."solo": no plan has the id "solo"; the plans are "solo_m" ("Solo"), "pro_y" ("Pro Yearly")"#,
            r#"group."team": no group has this name; the groups are "solo" (product "prod_s"), "pro" (product "prod_py")"#,
        ]
    );
    let (_, reports) = table(&shop(), json!({"plans": ["solo"], "group": {"pro": {"badge": "Best"}}}));
    assert_eq!(reports, [r#"group."pro": the table's `plans` does not list it"#]);

    let many: Vec<_> = (0..30).map(|index| monthly(&format!("Plan {index}"))).collect();
    let (_, reports) = table(&many, json!({"highlight": "x"}));
    assert!(reports[0].ends_with(r#""Plan 11" and 18 more"#), "{reports:?}");
}

#[test]
fn an_id_of_two_sources_means_the_one_that_is_listed() {
    let plans = ["a", "b"].map(|source| with(monthly("Pro"), json!({"source": source})));
    let settings = json!({"plan": {"Pro": {"badge": "Best"}}});
    assert_eq!(
        table(&plans, settings.clone()).1,
        [r#"plan."Pro": "Pro" fits two plans; write "a:Pro" or "b:Pro""#]
    );
    let table = clean_table(&plans, with(settings, json!({"plans": ["b:Pro"]})));
    assert_eq!((&*table.plans[0].source, shown(&table, "badge")), ("b", json!(["Best"])));
}

#[test]
fn a_group_that_moves_takes_the_settings_of_its_new_group_too() {
    let table = clean_table(
        &[monthly("Alpha"), priced("b", "Beta", "year", "100")],
        json!({"plans": ["team"], "group": {
            "alpha": {"group": "team", "badge": "Own"}, "beta": {"group": "team"}, "team": {"badge": "Shared"},
        }}),
    );
    assert_eq!((groups(&table), shown(&table, "badge")), (vec!["team", "team"], json!(["Own", "Shared"])));
}

/// A plan in the group that today's pairing gives it.
fn paired(vendor: &str, id: &str, name: &str, group: &str) -> Value {
    with(
        monthly(name),
        json!({"vendor": vendor, "source": "shop", "id": id, "group": group, "productId": "prod_1"}),
    )
}

#[test]
fn a_key_of_the_first_release_names_the_plans_that_had_it() {
    for (vendor, name, group, former) in [
        ("razorpay", "Plan Taller Mensual", "plan-taller", "plan-taller-mensual"),
        ("razorpay", "Plan Taller Mensual", "plan-taller", "shop:plan-taller-mensual"),
        ("pabbly", "Taller Mensual", "taller-prod_1", "taller-mensual-prod_1"),
        ("openpay", "Tutoring 20 Hours (billed monthly)", "tutoring-20-hours", "tutoring"),
        ("openpay", "6 Months", "6-months", "plan"),
        ("stripe", "Pro Monthly", "pro", "pro-monthly"),
        ("stripe", "Pro", "pro", "pro/a"),
        ("paddle", "Acme Básico Mensual", "acme/básico", "acme/básico-mensual"),
        ("paddle", "Acme Básico Mensual", "acme/acme-básico", "acme/acme-básico-mensual"),
    ] {
        let sibling = if former.ends_with("-prod_1") { group } else { "other" };
        let plans = [paired(vendor, "a", name, group), paired(vendor, "b", "Taller Anual", sibling)];
        let table = clean_table(&plans, json!({"group": {former: {"badge": "Kept"}}}));
        assert_eq!(shown(&table, "badge"), json!(["Kept", null]), "{former}");
    }
}

#[test]
fn a_metered_prices_former_group_still_matches() {
    let mut metered = paired("stripe", "calls", "API", "api");
    metered["offers"][0]["phases"][0]["price"] =
        json!({"model": "metered", "price": {"model": "perUnit", "amount": "1"}});
    let table = clean_table(&[metered], json!({"group": {"api-usage": {"name": "Calls"}}}));
    assert_eq!(table.plans[0].name, "Calls");
}

#[test]
fn plans_that_a_stored_config_paired_by_hand_stay_paired() {
    let plans = [
        paired("razorpay", "m", "Taller Mensual", "taller"),
        paired("razorpay", "y", "Taller Anual", "taller"),
    ];
    let table = clean_table(
        &plans,
        json!({"plan": {"y": {"group": "taller-mensual"}}, "group": {"taller-mensual": {"badge": "Both"}}}),
    );
    assert_eq!((groups(&table), shown(&table, "badge")), (vec!["taller", "taller"], json!(["Both", "Both"])));
}

#[test]
fn a_key_that_another_group_has_now_passes_on_only_the_first_releases_settings() {
    let plans = [
        paired("openpay", "a", "Tutoring", "tutoring"),
        paired("openpay", "b", "Tutoring 20 Hours", "tutoring-20-hours"),
        paired("openpay", "c", "Tutoring 5 Hours", "tutoring-5-hours"),
        paired("custom", "d", "Tutoring Monthly", "legacy"),
    ];
    let table = clean_table(
        &plans,
        json!({"group": {"tutoring": {"badge": "Kept", "tab": "New"}, "tutoring-5-hours": {}}}),
    );
    assert_eq!(shown(&table, "badge"), json!(["Kept", "Kept", null, null]));
    assert_eq!(shown(&table, "tab"), json!(["New", null, null, null]));
}

#[test]
fn a_former_key_that_ends_in_an_id_reaches_that_price_and_then_those_paired_with_it() {
    let old = with(paired("stripe", "old", "Team", "team"), json!({"unlisted": "superseded"}));
    let plans = [old, paired("stripe", "m", "Team", "team"), paired("stripe", "y", "Team", "team")];
    let badges = |groups: Value| {
        shown(&clean_table(&plans, json!({"plans": ["old", "m", "y"], "group": groups})), "badge")
    };
    assert_eq!(badges(json!({"team/m": {"badge": "M"}})), json!([null, "M", "M"]));
    assert_eq!(
        badges(json!({"team/m": {"badge": "M"}, "team/y": {}, "team/old": {"badge": "Old"}})),
        json!(["Old", "M", null])
    );
}

#[test]
fn a_repriced_product_is_one_card_again_once_one_price_for_each_period_is_listed() {
    let prices = [("old", "month 9"), ("new", "month 15"), ("yearly", "year 150")].map(|(id, terms)| {
        let changes = json!({"name": "Pro", "group": format!("pro/{id}"), "productId": "prod_1"});
        with(plan(id, &format!("USD: regular {terms}")), changes)
    });
    let savings = |settings| {
        let table = clean_table(&prices, settings);
        let comparison = compared(&table, |options| options.period = "year".parse().ok());
        comparison.columns.iter().map(|column| Some(column.entry().saving?.percent)).collect::<Vec<_>>()
    };
    assert_eq!(savings(json!({"plans": ["new", "yearly"]})), [Some(16)]);
    assert_eq!(savings(json!({"plans": ["old", "new", "yearly"]})), [None; 3]);
    assert_eq!(savings(json!({"plans": ["new", "yearly"], "plan": {"yearly": {"name": "Max"}}})), [None; 2]);
}
