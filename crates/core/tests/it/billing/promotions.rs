use super::*;

fn promoted(plan: Value, changes: Value) -> Value {
    let coupon = json!({"id": "spring", "code": "SPRING", "discount": {"kind": "percent", "percent": "25"},
        "duration": {"kind": "payments", "count": 2}});
    with(plan, json!({"promotion": with(coupon, changes)}))
}

fn months(count: u32) -> Value {
    json!({"duration": {"kind": "time", "period": {"count": count, "unit": "month"}}})
}

fn off(kind: &str, amount: &str, currency: &str) -> Value {
    json!({"discount": {"kind": kind, "amounts": [{"amount": amount, "currency": currency}]}})
}

#[test]
fn the_headline_is_the_promoted_price_and_the_regular_one_follows() {
    let plan = promoted(plan("A", "USD: regular month 19.99"), json!({}));
    // A quarter of 19.99 is 4.9975, taken off as 5.00.
    assert_eq!(listed(&quote_with(&plan, 3, |_| {})), ["01-01 14.99", "02-01 14.99", "03-01 19.99"]);
    let terms = terms_with(&plan, |_| {});
    let (headline, regular) = (terms.headline(), &terms.regular);
    assert_eq!((headline.cost.amount, headline.cost.former), (Some(amount("14.99")), Some(amount("19.99"))));
    assert_eq!((headline.cycles, regular.cost.amount), (Some(2), Some(amount("19.99"))));
    assert_eq!(terms.promotion.unwrap().payments, Some(2));
}

#[test]
fn a_coupons_months_run_during_a_trial_and_its_payments_do_not() {
    let plan = || plan("A", "USD: trial 45-day x1 0, regular month 20");
    assert_eq!(
        listed(&quote_with(&promoted(plan(), months(2)), 4, |_| {})),
        ["02-15 15", "03-15 20", "04-15 20"]
    );
    assert_eq!(
        listed(&quote_with(&promoted(plan(), json!({})), 4, |_| {})),
        ["02-15 15", "03-15 15", "04-15 20"]
    );
    assert_eq!(
        terms_with(&promoted(plan(), months(1)), |_| {}).promotion,
        None,
        "it is over before anything is paid"
    );
}

#[test]
fn three_months_lower_a_whole_first_year() {
    let plan = promoted(plan("A", "USD: regular year 200"), months(3));
    assert_eq!(listed(&quote_with(&plan, 24, |_| {})), ["01-01 150", "01-01 200"]);
}

#[test]
fn it_holds_only_within_its_dates_its_currency_and_its_plans() {
    for (changes, first) in [
        (json!({"availableUntil": "2027-01-01"}), "15"),
        (json!({"availableUntil": "2026-12-31"}), "20"),
        (json!({"availableFrom": "2027-01-02"}), "20"),
        (json!({"ended": true}), "20"),
        (json!({"appliesTo": ["A"]}), "15"),
        (json!({"appliesTo": ["B"]}), "20"),
        (off("fixed", "3", "USD"), "17"),
        (off("fixed", "3", "EUR"), "20"),
        (off("fixed", "30", "USD"), "0"),
    ] {
        let plan = promoted(plan("A", "USD: regular month 20"), changes.clone());
        assert_eq!(quote_with(&plan, 1, |_| {}).total, amount(first), "{changes}");
        let terms = terms_with(&plan, |_| {});
        assert_eq!((terms.promotion.is_some(), terms.free), (first != "20", false), "{changes}");
    }
}

#[test]
fn it_reaches_add_ons_usage_and_fees_unless_it_says_otherwise() {
    let whole =
        with(plan("A", "USD: regular month 20"), json!({"addOns": [add_on("sso", "month", flat("8"))]}));
    let whole = metered(
        with_offer(whole, json!({"setupFee": flat("40")})),
        json!([{"meter": "gb", "price": per_unit("1")}]),
    );
    let charges = |changes| {
        listed(&quote_with(&promoted(whole.clone(), changes), 2, |choices| {
            choices.add_ons.insert("sso".into(), None);
            choices.usage.insert("gb".into(), 4);
        }))
    };
    // February's usage is on the third invoice, which the coupon no longer reaches.
    assert_eq!(charges(json!({})), ["01-01 30", "01-01 21", "02-01 21", "02-01 3", "03-01 4"]);
    let plan_only = json!({"planOnly": true, "excludesSetupFee": true});
    assert_eq!(charges(plan_only), ["01-01 40", "01-01 23", "02-01 23", "02-01 4", "03-01 4"]);
    assert_eq!(charges(off("fixed", "25", "USD")), ["01-01 40", "01-01 3", "02-01 3", "02-01 4", "03-01 4"]);
}

#[test]
fn an_amount_off_each_seat_grows_with_the_seats() {
    let plan = promoted(plan("A", "USD: regular month 10/unit"), off("perUnit", "2", "USD"));
    assert_eq!(quote_with(&plan, 3, |it| it.quantity = Some(5)).total, amount("130"));
}

#[test]
fn a_link_carries_the_code_where_the_vendor_allows() {
    let linked =
        with(plan("A", "USD: regular month 20"), json!({"checkoutUrl": "https://pay.example/a?x=1#top"}));
    let outcome = |changes| {
        select(
            &promoted(linked.clone(), changes),
            |_| {},
            |it| (it.checkout_link().unwrap(), it.left_to_checkout().promotion),
        )
    };
    assert_eq!(
        outcome(json!({"linkParameter": "promo"})),
        Ok(("https://pay.example/a?x=1&promo=SPRING#top".into(), false))
    );
    assert_eq!(outcome(json!({})), Ok(("https://pay.example/a?x=1#top".into(), true)));
}

#[test]
fn only_a_running_promotion_is_published() {
    let plan = promoted(plan("A", "USD: regular month 20"), json!({"availableUntil": "2027-01-31"}));
    let private = with(plan["promotion"].clone(), json!({"id": "staff", "code": "PRIVATE"}));
    let text = json!({"schemaVersion": 1, "plans": [plan], "coupons": [private]}).to_string();
    let catalog = plancompare_core::Catalog::from_json(text).unwrap();
    assert_eq!(catalog.coupons.len(), 1);
    assert_nothing_private(catalog.public(date("2027-01-31")));
    assert_eq!(
        ["2027-01-31", "2027-02-01"].map(|day| catalog.public(date(day)).plans[0].promotion.is_some()),
        [true, false]
    );
}
