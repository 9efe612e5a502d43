use plancompare_core::{Renewal, Trials};

use super::*;

#[test]
fn payments_and_the_end_count_across_phases() {
    for (phases, payments, renewal) in [
        ("intro month x2 50, regular month x1 80", Some(3), Renewal::Ends),
        ("trial 7-day x1 0, intro month x3 5, regular month x9 10", Some(12), Renewal::Ends),
        ("trial 7-day x1 0, regular month x1 10", Some(1), Renewal::Pass),
        ("trial 7-day x1 1, regular month x1 10", Some(2), Renewal::Ends),
        ("intro month x3 5, regular month 10", None, Renewal::UntilCancelled),
        ("regular for-good x1 10", Some(1), Renewal::OneTime),
    ] {
        let terms = terms_with(&plan("A", &format!("USD: {phases}")), |_| {});
        assert_eq!((terms.payments, terms.renewal), (payments, renewal), "{phases}");
    }
    let for_good = with_offer(plan("A", "USD: regular for-good x1 10"), json!({"lifetime": true}));
    assert_eq!(terms_with(&for_good, |_| {}).renewal, Renewal::Lifetime);
    let dated = with_offer(plan("A", "USD: regular month 10"), json!({"endsOn": "2027-04-01"}));
    assert_eq!(terms_with(&dated, |_| {}).payments, Some(4));
}

#[test]
fn a_commitment_counts_across_phases_and_past_the_horizon() {
    let mut ramp = plan("A", "USD: trial 7-day x1 0, intro month x6 10, regular month 20");
    ramp["offers"][0]["phases"][2]["minimumCycles"] = json!(6);
    let owed = quote_with(&ramp, 3, |_| {}).commitment.unwrap();
    assert_eq!((owed.payments, owed.total), (12, Some(amount("180"))));
    assert_eq!(terms_with(&ramp, |_| {}).commitment, Some(owed));
}

#[test]
fn a_plan_that_ends_with_its_trial_charges_nothing_but_is_not_free() {
    let plan =
        with_offer(plan("A", "USD: trial 14-day x1 0, regular month 30"), json!({"endsWithTrial": true}));
    let (quote, terms) = (quote_with(&plan, 12, |_| {}), terms_with(&plan, |_| {}));
    assert_eq!((quote.charges.len(), quote.ends_on), (0, Some(date("2027-01-14"))));
    assert_eq!((terms.renewal, terms.payments, terms.free), (Renewal::EndsWithTrial, Some(0), false));
    assert_eq!(terms_with(&plan, |it| it.trials = Trials::None).renewal, Renewal::UntilCancelled);
}

#[test]
fn a_fee_can_wait_for_the_trial() {
    let changes = json!({"setupFee": flat("50"), "setupFeeAfterTrial": true});
    let plan = with_offer(plan("A", "USD: trial 14-day x1 0, regular month 30"), changes);
    assert_eq!(listed(&quote_with(&plan, 1, |_| {})), ["01-15 50", "01-15 30"]);
    assert!(terms_with(&plan, |_| {}).setup_fee.unwrap().after_trial);
}

#[test]
fn each_charge_is_rounded_where_the_vendor_rounds() {
    // 30 × 0.0005 = 0.015, which is billed as 0.02.
    let plan = with_offer(plan("A", "USD: regular month 0.0005/unit"), json!({"chargeDecimals": 2}));
    assert_eq!(quote_with(&plan, 12, |it| it.quantity = Some(30)).total, amount("0.24"));
}

#[test]
fn a_late_start_moves_to_the_latest_billing_day() {
    let plan = with_offer(plan("A", "NGN: regular month 1"), json!({"latestBillingDay": 28}));
    let charges = listed(&quote_with(&plan, 12, |it| it.start = date("2027-03-31")));
    assert_eq!(
        (charges.len(), &*charges[0], &*charges[1], &*charges[12]),
        (13, "03-31 1", "04-28 1", "03-28 1")
    );
}

#[test]
fn a_seat_is_priced_by_the_month_and_says_when_that_is_rounded() {
    let seats = |terms| with(plan("A", terms), json!({"unitLabel": "user"}));
    let unit = |terms| {
        let unit = terms_with(&seats(terms), |it| it.quantity = Some(7)).unit_price?;
        Some(format!("{} {} {}", unit.amount, unit.period?, unit.exact))
    };
    assert_eq!(unit("USD: regular year 144/unit").unwrap(), "12.00 month true");
    assert_eq!(unit("USD: regular year 100/unit").unwrap(), "8.33 month false");
    assert_eq!(unit("USD: regular week 3/unit").unwrap(), "3.00 week true");
    assert_eq!(unit("USD: regular month 12"), None);
}

#[test]
fn a_century_of_hours_is_summed_without_listing_them() {
    let total =
        select(&plan("A", "USD: regular hour 0.01"), |_| {}, |it| it.bill().total(1200).unwrap()).unwrap();
    // 100 years from 2027 hold 24 leap days, since 2100 is no leap year.
    assert_eq!((total.payments, total.amount), (36_524 * 24, amount("8765.76")));
}

#[test]
fn an_offer_built_with_no_phases_is_unknown() {
    let plan = plancompare_core::Plan::new("a", "A", vec![plancompare_core::Offer::new(None, Vec::new())]);
    let selection = Selection::new(&plan, &Choices::new(date("2027-01-01"))).unwrap();
    assert_eq!((selection.terms().free, selection.quote(1).unwrap().exact), (false, false));
}
