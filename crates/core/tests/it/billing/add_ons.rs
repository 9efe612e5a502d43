use plancompare_core::{Cell, Conflict, SummaryLine};

use super::*;

fn team() -> Value {
    let add_ons = json!([
        with(add_on("sso", "month", flat("30")), json!({"features": [{"label": "Single sign-on"}]})),
        with(add_on("audit", "month", per_unit("2")), json!({"unitLabel": "Seat", "dependsOn": ["sso"]})),
        with(
            add_on("disk", "month", per_unit("5")),
            json!({"quantity": {"min": 1, "max": 4}, "excludes": ["archive"]})
        ),
        add_on("archive", "month", json!({"model": "metered", "price": per_unit("0.10")})),
        add_on("onboarding", "once", flat("400")),
        add_on("yearly-only", "year", flat("100")),
    ]);
    with(plan("Team", "USD: regular month 10/unit"), json!({"unitLabel": "seat", "addOns": add_ons}))
}

fn adding(add_ons: &str) -> impl Fn(&mut Choices) {
    move |choices| {
        choices.quantity = Some(3);
        for name in add_ons.split(' ') {
            let (id, quantity) = name.split_once('=').map_or((name, None), |(id, n)| (id, n.parse().ok()));
            choices.add_ons.insert(id.into(), quantity);
        }
    }
}

#[test]
fn add_ons_join_the_plans_payments() {
    for (add_ons, expected) in [
        ("sso", vec!["01-01 60", "02-01 60"]),
        ("sso audit", vec!["01-01 66", "02-01 66"]),
        ("sso audit=1", vec!["01-01 62", "02-01 62"]),
        ("disk", vec!["01-01 35", "02-01 35"]),
        ("disk=4 onboarding", vec!["01-01 400", "01-01 50", "02-01 50"]),
        ("archive", vec!["01-01 30", "02-01 30", "02-01 ?", "03-01 ?"]),
    ] {
        assert_eq!(listed(&quote_with(&team(), 2, adding(add_ons))), expected, "{add_ons}");
    }
}

#[test]
fn the_running_total_keeps_what_is_paid_once_apart() {
    let terms = terms_with(&team(), |choices| {
        adding("sso archive onboarding")(choices);
        choices.usage.insert("archive".into(), 50);
    });
    let estimate = terms.estimate.unwrap();
    assert_eq!((estimate.amount, estimate.once, estimate.exact), (amount("65"), Some(amount("400")), true));
    assert_eq!(terms.regular.cost.amount, Some(amount("30")));
}

#[test]
fn what_the_plan_cannot_have_is_not_offered() {
    for (add_ons, cause) in [
        ("audit", "needs the add-on \"sso\""),
        ("disk archive", "cannot be bought with"),
        ("disk=5", "at most 4"),
        ("sso=2", "at most 1"),
        ("yearly-only", "no price for this plan's period"),
        ("ssso", "it has \"sso\", \"audit\""),
    ] {
        let refusal = select(&team(), adding(add_ons), |_| ()).unwrap_err();
        assert!(refusal.code() == "not-offered" && refusal.message().contains(cause), "{add_ons}: {refusal}");
    }
}

#[test]
fn an_add_on_waits_for_the_trial_and_stops_after_its_cycles() {
    let mut coaching = add_on("coaching", "month", flat("5"));
    coaching["prices"][0]["cycles"] = json!(2);
    let plan = with(plan("A", "USD: trial month x1 0, regular month 10"), json!({"addOns": [coaching]}));
    assert_eq!(listed(&quote_with(&plan, 4, adding("coaching"))), ["02-01 15", "03-01 15", "04-01 10"]);
    assert_eq!(terms_with(&plan, adding("coaching")).opening.len(), 1, "the plan's own fee does not change");
}

#[test]
fn a_table_tells_which_plans_take_an_add_on_and_what_blocks_it() {
    let solo = with(
        plan("Solo", "USD: regular month 5"),
        json!({"features": [{"label": "Single sign-on", "value": false}]}),
    );
    let catalog = catalog(&[solo, team()]);
    let page = compared(&catalog, |options| {
        options.interactive = true;
        options.add_ons.extend(["audit", "disk", "nothing"].map(|id| (id.to_owned(), None)));
    });
    let state: Vec<_> =
        page.add_ons.iter().map(|it| (&*it.add_on.id, it.chosen, it.conflict.clone())).collect();
    assert_eq!(
        state,
        [
            ("sso", false, None),
            ("audit", false, Some(Conflict::Needs("sso".into()))),
            ("disk", true, None),
            ("archive", false, Some(Conflict::Excludes("disk".into()))),
            ("onboarding", false, None),
        ]
    );
    assert_eq!(page.columns[0].entry().missing_add_ons, ["disk"]);
    assert_eq!(page.lowest[0].plan.id, "Team");
    assert!(
        matches!(page.matrix().unwrap()[0].cells[..], [Cell::NotIncluded, Cell::AddOn(it)] if it.id == "sso")
    );
}

#[test]
fn a_link_carries_what_it_has_room_for_and_the_rest_is_left_to_checkout() {
    let linked = |template: &str| with(team(), json!({"presentation": {"checkoutTemplate": template}}));
    let outcome =
        |plan| select(&plan, adding("sso disk=2"), |it| (it.checkout_link().unwrap(), it.left_to_checkout()));
    let (link, left) = outcome(linked("https://shop.example/buy?q={quantity}&a={add_ons}")).unwrap();
    assert_eq!((&*link, left), ("https://shop.example/buy?q=3&a=sso%3A1%20disk%3A2", Default::default()));
    let (_, left) = outcome(with(team(), json!({"checkoutUrl": "https://shop.example/buy"}))).unwrap();
    assert!(left.quantity && left.add_ons && !left.promotion);
}

#[test]
fn a_card_claims_everything_in_another_only_where_that_is_listed() {
    let featured = |name, features| with(plan(name, "USD: regular month 1"), json!({"features": features}));
    let storage = |value| json!({"label": "Storage", "value": value});
    let catalog = catalog(&[
        featured("A", json!(["Chat", storage("5 GB")])),
        featured("B", json!(["Chat", storage("50 GB"), "Backups"])),
        featured("C", json!([storage("500 GB"), "Backups", "Audit"])),
        featured("D", json!([storage("100 GB"), "Backups", "Audit", "Phone"])),
    ]);
    let comparison = compared(&catalog, |_| {});
    let card = |column| {
        let summary = comparison.summary(column);
        let label = |line: &SummaryLine<'_>| match line {
            SummaryLine::Feature(feature) => feature.label.clone(),
            _ => unreachable!(),
        };
        (summary.includes, summary.lines.iter().map(label).collect::<Vec<_>>().join(", "))
    };
    assert_eq!(card(1), (Some(0), "Storage, Backups".into()));
    assert_eq!(card(2), (None, "Storage, Backups, Audit".into()), "C does not list Chat");
    assert_eq!(card(3).0, None, "D has less storage");
}

#[test]
fn a_matrix_past_the_limit_is_refused() {
    let featured = |index: u32| {
        let features: Vec<_> = (0..10).map(|own| format!("Feature {index}.{own}")).collect();
        with(plan(&format!("P{index}"), "USD: regular month 1"), json!({"features": features}))
    };
    let rows = |plans| {
        let catalog = catalog(&(0..plans).map(featured).collect::<Vec<_>>());
        compared(&catalog, |_| {}).matrix().map(|rows| rows.len()).map_err(|error| error.code())
    };
    // 44 × 440 = 19,360 cells; 45 × 450 = 20,250.
    assert_eq!([rows(44), rows(45)], [Ok(440), Err("limit-exceeded")]);
}

#[test]
fn a_subscription_is_not_said_to_include_a_rental() {
    let rental = with(plan("Film", "USD: regular month 1"), json!({"features": ["HD"], "unranked": true}));
    let catalog =
        catalog(&[rental, with(plan("Club", "USD: regular month 9"), json!({"features": ["HD", "4K"]}))]);
    assert_eq!(compared(&catalog, |_| {}).summary(1).includes, None);
}

#[test]
fn an_add_on_per_seat_is_for_every_seat_of_a_flat_plan_too() {
    let per_seat = with(add_on("ai", "month", per_unit("8")), json!({"unitLabel": "seat"}));
    let free = with(plan("Free", "USD: regular month 0"), json!({"unitLabel": "seat", "addOns": [per_seat]}));
    let catalog = catalog(&[free, team()]);
    let comparison = compared(&catalog, |options| {
        options.quantity = 5;
        options.add_ons.insert("ai".into(), None);
    });
    assert_eq!(comparison.columns[0].entry().amount, Some(40.into()));
}

#[test]
fn a_plan_that_includes_an_add_on_does_not_lack_it() {
    let listing = |name, value| {
        let features = json!([{"label": "Single sign-on", "value": value}]);
        with(plan(name, "USD: regular month 90"), json!({"features": features}))
    };
    let catalog = catalog(&[team(), listing("Solo", false), listing("Business", true)]);
    let comparison = compared(&catalog, |options| _ = options.add_ons.insert("sso".into(), None));
    let lacking = comparison.columns.iter().filter(|column| !column.entry().missing_add_ons.is_empty());
    assert_eq!(lacking.map(|column| &*column.title).collect::<Vec<_>>(), ["Solo"]);
}
