//! Usage, volume steps and add-ons.

use super::*;

fn metered(name: &str, fee: &str, included: u64, rate: &str) -> Value {
    let price = json!({ "model": "includedUnits", "units": included, "price": per_unit(rate) });
    let usage = json!([{ "meter": "storage", "price": price, "cap": "500" }]);
    let meters = json!([{ "id": "storage", "label": "Storage", "unit": "GB" }]);
    priced(
        name,
        json!({ "model": "withUsage", "base": flat(fee), "usage": usage }),
        json!({ "meters": meters }),
    )
}

#[test]
fn an_estimate_has_its_breakdown_and_the_cheapest_is_marked() {
    let plans = catalog(&[metered("Solo", "10", 100, "0.25"), metered("Team", "50", 1000, "0.10")]);
    let rates = ["100 GB included, then $0.25 per GB", "At most $500 per month"];
    assert_eq!(
        card(&page(&plans, "").plans[0]),
        ["$10 per month, plus usage", "Storage", rates[0], rates[1]]
    );
    assert_eq!(
        card(&page(&plans, "usage=storage:120").plans[0])[1..],
        ["Plan $10", "Storage $5", rates[0], rates[1], "20 × $0.25", "Estimate $15 per month"]
    );
    let cheapest =
        |query| page(&plans, query).plans.iter().position(|it| it.estimate.as_ref().unwrap().is_cheapest);
    // Solo reaches Team's $50 at 260 GB.
    assert_eq!(["", "usage=storage:259", "usage=storage:261"].map(cheapest), [None, Some(0), Some(1)]);
}

#[test]
fn a_slider_picks_the_step_that_covers_the_usage() {
    let step = |pageviews: u64, amount| {
        let meters = json!([{ "id": "pageviews", "unit": "pageviews" }]);
        let more = json!({ "id": amount, "group": "growth", "covers": { "pageviews": pageviews }, "meters": meters });
        priced("Growth", flat(amount), more)
    };
    let plans = catalog(&[step(10_000, "9"), step(100_000, "19")]);
    assert_eq!(page(&plans, "").meters[0].steps, [10_000, 100_000]);
    let cards = |query| page(&plans, query).plans.iter().map(card).collect::<Vec<_>>();
    assert_eq!(cards("usage=pageviews:10001"), [["$19 per month", "Up to 100,000 pageviews"]]);
    assert_eq!(cards("usage=pageviews:100001"), [["$19 per month", "Covers only 100,000 pageviews"]]);
}

fn with_add_ons() -> Catalog {
    let add_on = |id: &str, name: &str, period: Value, price: Value, more: Value| {
        with(
            json!({ "id": id, "name": name, "prices": [{ "currency": "USD", "period": period, "price": price }] }),
            more,
        )
    };
    let disk = add_on("disk", "Extra disk", month(), per_unit("4"), json!({ "unitLabel": "TB" }));
    let sso = add_on("sso", "Single sign-on", month(), flat("30"), json!({}));
    let scim = add_on("scim", "SCIM", month(), flat("15"), json!({ "dependsOn": ["sso"] }));
    let setup = add_on("setup", "Migration", Value::Null, flat("400"), json!({ "excludes": ["scim"] }));
    catalog(&[
        priced("Solo", flat("10"), json!({ "addOns": [disk] })),
        priced("Team", flat("50"), json!({ "addOns": [disk, sso, scim, setup] })),
    ])
}

#[test]
fn an_add_on_states_its_price_and_rules() {
    let add_ons = page(&with_add_ons(), "").add_ons.unwrap();
    let tiles = add_ons.items.iter().map(|it| {
        let rules: Vec<_> = it.rules.iter().map(|rule| rule.as_str()).collect();
        (it.prices[0].0.as_str(), rules.join("; "), it.is_blocked)
    });
    assert_eq!(
        tiles.collect::<Vec<_>>(),
        [
            ("$4 per TB per month", String::new(), false),
            ("$30 per month", "For Team".into(), false),
            ("$15 per month", "For Team; Needs Single sign-on; Not together with Migration".into(), true),
            ("$400 one-time", "For Team; Not together with SCIM".into(), false),
        ]
    );
    assert!(add_ons.totals.is_empty());
}

#[test]
fn each_plan_totals_the_add_ons_that_it_can_have() {
    let page = page(&with_add_ons(), "add-ons=disk:3 sso setup");
    assert_eq!(
        card(&page.plans[0])[1..],
        [
            "Cannot be added: Migration, Single sign-on",
            "Plan $10",
            "Extra disk × 3 $12",
            "Total $22 per month"
        ]
    );
    let totals: Vec<_> = page.add_ons.unwrap().totals.iter().map(|(total, _)| line(total)).collect();
    assert_eq!(totals, ["Solo $22 per month", "Team $92 per month + $400 once"]);
    let detail: Value =
        serde_json::from_str(&page.plans[1].action.button.as_ref().unwrap().selection).unwrap();
    assert_eq!(detail["addOns"], json!({ "disk": 3, "setup": 1, "sso": 1 }));
}

#[test]
fn an_add_ons_price_is_rounded_as_it_is_billed_and_a_contact_plans_is_listed() {
    let add_on = |id, price| json!({ "id": id, "name": id, "prices": [{ "currency": "USD", "period": month(), "price": price }] });
    let rounding = with(offer(&[monthly(flat("10"))]), json!({ "chargeDecimals": 2 }));
    let plans = catalog(&[
        with(plan("Pro", rounding), json!({ "addOns": [add_on("docs", flat("7.4617"))] })),
        json!({ "id": "big", "name": "Enterprise", "offers": [], "addOns": [add_on("keys", flat("90"))] }),
    ]);
    let items = page(&plans, "").add_ons.unwrap().items;
    let tiles: Vec<_> =
        items.iter().map(|it| (&*it.prices[0].0, &*it.rules[0], it.control.is_some())).collect();
    assert_eq!(tiles, [("$7.46 per month", "For Pro", true), ("$90 per month", "For Enterprise", false)]);
}

#[test]
fn the_matrixs_button_stands_under_the_total_that_it_charges() {
    let head = |query| {
        let html = crate::ssr::fragment(&with_add_ons(), &options(query), TODAY.parse().unwrap());
        plain(html.split_once("<thead").unwrap().1.split_once("</thead>").unwrap().0)
    };
    assert!(head("layout=matrix&add-ons=sso").contains("Total: $80 per month"));
    assert!(!head("layout=matrix").contains("Total"));
}

#[test]
fn a_trial_says_that_its_price_leaves_out_the_add_ons() {
    let price = json!({ "currency": "USD", "period": month(), "price": flat("30") });
    let add_ons = json!({ "addOns": [{ "id": "sso", "name": "SSO", "prices": [price] }] });
    let team = with(plan("Team", offer(&[trial(14), monthly(flat("20"))])), add_ons);
    assert_eq!(only(team.clone(), "")[1], "Free for 14 days, then $20 per month");
    assert_eq!(only(team, "add-ons=sso")[1], "Free for 14 days, then $20 per month; add-ons are extra");
}

#[test]
fn a_seat_is_priced_by_the_year_beside_a_total_for_the_year() {
    let yearly = |name, price| {
        plan(name, offer(&[with(monthly(price), json!({ "period": { "count": 1, "unit": "year" } }))]))
    };
    let team = with(yearly("Team", per_unit("480")), json!({ "unitLabel": "seat" }));
    assert_eq!(only(team.clone(), "quantity=3")[0], "$40 per seat per month");
    let mixed = catalog(&[team, yearly("Solo", flat("90"))]);
    assert_eq!(card(&page(&mixed, "quantity=3").plans[0])[0], "$480 per seat per year");
}
