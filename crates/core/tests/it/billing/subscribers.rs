//! Whose button may open a checkout.

use plancompare_core::{CompareOptions, compare};
use serde_json::{Value, json};

use crate::support::*;

/// For a shopper on `current`: the plans whose button changes their plan, and those that show a trial.
fn outcome(current: &str, presentation: Value) -> (String, String) {
    let plans = [
        plan("Free", "USD: regular month 0"),
        plan("Basic", "USD: regular month 5"),
        plan("Pro", "USD: trial 14-day x1 0, regular month 9"),
        plan("Course", "USD: regular for-good x1 99"),
    ];
    let catalog = catalog(&plans.map(|plan| with(plan, json!({"presentation": presentation}))));
    let mut options = CompareOptions::new(date("2027-01-01"));
    options.current = Some(current.into());
    let comparison = compare(&catalog, &options).unwrap();
    let (mut changing, mut with_trial) = (Vec::new(), Vec::new());
    for entry in comparison.columns.iter().map(|column| column.entry()).filter(|entry| !entry.current) {
        changing.extend(entry.changes_plan.then_some(&*entry.plan.id));
        with_trial.extend(entry.terms.as_ref().unwrap().opening.first().map(|_| &*entry.plan.id));
    }
    (changing.join(" "), with_trial.join(" "))
}

#[test]
fn only_a_subscriber_is_kept_from_checkout_and_no_current_plan_gets_a_trial() {
    for (current, presentation, changing, with_trial) in [
        ("Basic", json!({}), "Free Pro", ""),
        ("a plan that is no longer sold", json!({}), "Free Basic Pro", ""),
        ("Free", json!({}), "", ""),
        ("Course", json!({}), "", ""),
        ("Basic", json!({"multipleSubscriptions": true}), "", "Pro"),
        ("Basic", json!({"checkout": "grant"}), "", ""),
    ] {
        assert_eq!(outcome(current, presentation), (changing.into(), with_trial.into()), "{current}");
    }
}

#[test]
fn the_link_for_changing_plans_carries_the_selection() {
    let mut catalog = catalog(&[plan("Pro", "USD: regular month 9")]);
    let settings = json!({"change_plan_url": "/account?to={id}&seats={quantity}&in={currency}"});
    serde_json::from_value::<plancompare_core::Curation>(settings).unwrap().apply(&mut catalog);
    let saved = serde_json::to_value(&catalog.plans[0]).unwrap();
    let link = super::select(&saved, |choices| choices.quantity = Some(4), |it| it.change_link());
    assert_eq!(link, Ok(Some("/account?to=Pro&seats=4&in=USD".into())));
}

#[test]
fn a_promotion_shows_only_where_the_subscribers_button_carries_it() {
    let coupon = json!({"id": "HALF", "discount": {"kind": "percent", "percent": "50"}, "duration": {"kind": "forever"}});
    for (presentation, expected) in [
        (json!({}), ["10", "20"]),
        (json!({"changeUrl": "/account?to=pro"}), ["10", "20"]),
        (json!({"changeUrl": "/account?to=pro&code={coupon}"}), ["10", "10"]),
        (json!({"multipleSubscriptions": true}), ["10", "10"]),
    ] {
        let plans = [plan("Basic", "USD: regular month 10"), plan("Pro", "USD: regular month 20")];
        let catalog =
            catalog(&plans.map(|it| with(it, json!({"presentation": presentation, "promotion": coupon}))));
        let comparison = compared(&catalog, |options| options.current = Some("Basic".into()));
        let amounts: Vec<_> = comparison.columns.iter().filter_map(|column| column.entry().amount).collect();
        assert_eq!(amounts, expected.map(amount), "{presentation}");
    }
}
