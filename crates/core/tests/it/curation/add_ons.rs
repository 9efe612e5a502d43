use super::*;

fn shop() -> Vec<Value> {
    vec![
        monthly("Solo"),
        with(
            monthly("Pro"),
            json!({"features": [{"label": "Single sign-on", "value": false, "section": "Security"}]}),
        ),
        with(
            priced("sso_m", "SSO Monthly", "month", "60"),
            json!({"productId": "prod_sso", "description": "SAML."}),
        ),
        with(priced("sso_y", "SSO Yearly", "year", "600"), json!({"productId": "prod_sso"})),
        with(priced("setup", "Migration", "for-good x1", "400/unit"), json!({"maxQuantity": 100})),
    ]
}

fn offered(table: &Catalog) -> Vec<Vec<&str>> {
    table.plans.iter().map(|plan| plan.add_ons.iter().map(|add_on| &*add_on.id).collect()).collect()
}

#[test]
fn an_add_on_is_made_of_the_prices_that_it_names_which_are_no_columns() {
    for (prices, listed) in
        [(json!(["sso_m", "sso_y"]), json!(null)), (json!("prod_sso"), json!(["solo", "pro", "sso_m"]))]
    {
        let table = clean_table(
            &shop(),
            json!({"plans": listed, "add_on": {
                "sso": {"plans": prices, "available_for": ["pro"], "features": ["Single sign-on"], "depends_on": ["move"]},
                "move": {"plans": ["setup"], "name": "Moving in", "unit_label": "site", "max_quantity": 5},
            }}),
        );
        assert_eq!(
            (ids(&table), offered(&table)),
            (vec!["Solo", "Pro"], vec![vec!["move"], vec!["move", "sso"]])
        );
        let price = |id, unit, amount| json!({"id": id, "currency": "USD", "period": {"count": 1, "unit": unit}, "price": {"model": "flat", "amount": amount}});
        assert_eq!(
            json!(table.plans[1].add_ons),
            json!([
                {"id": "move", "name": "Moving in", "unitLabel": "site", "quantity": {"min": 1, "max": 5},
                    "prices": [{"id": "setup", "currency": "USD", "period": null, "price": {"model": "perUnit", "amount": "400"}}]},
                {"id": "sso", "name": "SSO", "description": "SAML.", "dependsOn": ["move"],
                    "features": [{"key": "single-sign-on", "label": "Single sign-on", "value": true, "section": "Security"}],
                    "prices": [price("sso_m", "month", "60"), price("sso_y", "year", "600")]},
            ])
        );
    }
}

#[test]
fn an_add_on_goes_to_its_own_sources_plans_unless_others_are_named() {
    let plans = [monthly("Pro"), with(monthly("Other"), json!({"source": "other"})), shop()[2].clone()];
    let column = json!([{"kind": "contact", "name": "Big", "url": "/sales"}]);
    let mut of_shop = plans.clone();
    [0, 2].into_iter().for_each(|index| of_shop[index]["source"] = json!("shop"));
    let table = clean_table(&of_shop, json!({"column": column, "add_on": {"sso": {"plans": ["sso_m"]}}}));
    assert_eq!(offered(&table), [vec!["sso"], vec![], vec![]]);
    let table = clean_table(
        &of_shop,
        json!({"column": column, "add_on": {"sso": {"plans": ["sso_m"], "available_for": ["big"]}}}),
    );
    assert_eq!(offered(&table), [vec![], vec![], vec!["sso"]]);
}

#[test]
fn settings_adjust_an_add_on_that_the_vendor_states() {
    let stated = json!({"addOns": [{"id": "disk", "name": "disk-v2", "quantity": {"min": 2, "max": 10},
        "prices": [{"currency": "USD", "period": {"count": 1, "unit": "month"}, "price": {"model": "perUnit", "amount": "3"}}]}]});
    let plans = [with(monthly("Solo"), stated.clone()), with(monthly("Pro"), stated), monthly("Team")];
    let table = clean_table(
        &plans,
        json!({"add_on": {"disk": {"name": "Extra disk", "max_quantity": 4, "available_for": ["pro", "team"]}}}),
    );
    assert_eq!(offered(&table), [vec![], vec!["disk"], vec![]]);
    let disk = &table.plans[1].add_ons[0];
    assert_eq!((&*disk.name, json!(disk.quantity)), ("Extra disk", json!({"min": 2, "max": 4})));

    let (_, reports) = super::table(&plans, json!({"add_on": {"dsk": {"name": "Disk"}}}));
    assert!(
        reports[0].ends_with(r#"`plans` must name its prices; the vendor's add-ons are "disk""#),
        "{reports:?}"
    );
}

#[test]
fn each_name_that_matches_nothing_is_reported() {
    let (_, reports) = table(
        &shop(),
        json!({"add_on": {"sso": {
            "plans": ["sso_m", "sso_q"], "available_for": ["pro", "team"], "depends_on": ["audit"],
        }}}),
    );
    let settings: Vec<_> = reports.iter().map(|report| report.split_once(':').unwrap().0).collect();
    assert_eq!(
        settings,
        [r#"add_on."sso".plans"#, r#"add_on."sso".available_for"#, r#"add_on."sso".depends_on"#]
    );
}

#[test]
fn a_price_with_more_to_it_than_an_add_on_can_show_is_unknown() {
    let plans = [monthly("Pro"), plan("Audit", "USD: intro month x3 50, regular month 5")];
    let (table, reports) = table(&plans, json!({"add_on": {"audit": {"plans": ["Audit"]}}}));
    assert_eq!(json!(table.plans[0].add_ons[0].prices[0].price), json!({"model": "unknown"}));
    assert_eq!(reports.len(), 1);
}

#[test]
fn a_metered_add_on_has_a_meter_of_its_own_id() {
    let plans = [monthly("Pro"), usage::metered("sms_price", "USD", "month", "0.05")];
    let table = clean_table(
        &plans,
        json!({"add_on": {"sms": {"plans": ["sms_price"]}}, "meter": {"sms": {"unit": "message"}}}),
    );
    assert_eq!(json!(table.plans[0].meters), json!([{"id": "sms", "unit": "message"}]));
}
