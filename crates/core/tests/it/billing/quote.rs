use plancompare_core::{Error, Quote, QuoteOptions, quote};
use serde_json::{Value, json};

use crate::support::*;

fn try_quote(
    plan: Value,
    start: &str,
    months: u32,
    choose: impl FnOnce(&mut QuoteOptions),
) -> Result<Quote, Error> {
    let mut options = QuoteOptions::new(date(start), months);
    choose(&mut options);
    quote(&catalog(&[plan]).plans[0], &options)
}

fn quote_of(terms: &str, start: &str, months: u32) -> Quote {
    try_quote(plan("A", terms), start, months, |_| {}).unwrap()
}

fn dates(quote: &Quote) -> Vec<String> {
    quote.charges.iter().map(|charge| charge.date.to_string()).collect()
}

#[test]
fn the_json_is_the_contracts() {
    let charges = json!([{"date": "2027-01-31", "amount": null}, {"date": "2027-02-10", "amount": "9.50"}]);
    assert_eq!(
        json!(quote_of("EUR: trial 10-day x1 ?, regular month 9.50", "2027-01-31", 1)),
        json!({"currency": "EUR", "total": "9.50", "exact": false, "charges": charges})
    );
}

#[test]
fn dates_count_from_the_anchor() {
    assert_eq!(
        dates(&quote_of("USD: regular month 1", "2027-01-31", 4)),
        ["2027-01-31", "2027-02-28", "2027-03-31", "2027-04-30"]
    );
    let leap = quote_of("USD: regular year 1", "2028-02-29", 49);
    assert_eq!(dates(&leap), ["2028-02-29", "2029-02-28", "2030-02-28", "2031-02-28", "2032-02-29"]);
}

#[test]
fn the_anchor_outlasts_a_phase_in_months_and_moves_after_one_in_days() {
    let months = quote_of("USD: intro month x1 1, regular month 5", "2027-01-31", 3);
    assert_eq!(dates(&months), ["2027-01-31", "2027-02-28", "2027-03-31"]);
    let days = quote_of("USD: trial 14-day x1 0, regular month 5", "2027-01-17", 3);
    assert_eq!(
        (dates(&days), days.total),
        (vec!["2027-01-31".into(), "2027-02-28".into(), "2027-03-31".into()], amount("15"))
    );
}

#[test]
fn thirty_days_are_not_a_month_and_the_horizon_is_not_included() {
    assert_eq!(quote_of("USD: regular month 10", "2027-01-01", 12).total, amount("120"));
    assert_eq!(quote_of("USD: regular 30-day 10", "2027-01-01", 12).total, amount("130"));
    assert_eq!(quote_of("USD: regular week 1", "2027-01-01", 12).total, amount("53"));
    assert_eq!(quote_of("USD: regular hour 0.01", "2027-02-01", 1).total, amount("6.72"));
}

#[test]
fn a_plan_that_runs_out_says_when() {
    let instalments = quote_of("USD: regular month x3 10", "2027-01-15", 12);
    assert_eq!((instalments.total, instalments.ends_on), (amount("30"), Some(date("2027-04-14"))));
    assert_eq!(quote_of("USD: regular month x12 10", "2027-01-15", 12).ends_on, None);
    let for_good = quote_of("USD: regular for-good x1 99", "2027-01-15", 120);
    assert_eq!((for_good.total, for_good.exact, for_good.ends_on), (amount("99"), true, None));

    let mut dated = plan("A", "USD: regular month 10");
    dated["offers"][0]["endsOn"] = json!("2027-03-15");
    let dated = try_quote(dated, "2027-01-15", 12, |_| {}).unwrap();
    assert_eq!((dated.total, dated.ends_on), (amount("30"), Some(date("2027-03-15"))));
}

#[test]
fn an_unknown_period_gives_its_first_charge_and_no_exact_total() {
    let quote = quote_of("USD: regular unknown 10", "2027-01-01", 12);
    assert_eq!((quote.charges.len(), quote.total, quote.exact), (1, amount("10"), false));
    let after_trial = quote_of("USD: trial unknown x1 0, regular month 10", "2027-01-01", 12);
    assert_eq!((after_trial.charges.len(), after_trial.exact), (0, false));
}

#[test]
fn a_flat_setup_fee_is_charged_once_at_the_start_whatever_the_quantity() {
    let mut seats = plan("A", "USD: trial 7-day x1 0, regular month 4/unit");
    seats["offers"][0]["setupFee"] = json!({"model": "flat", "amount": "50"});
    let quote = try_quote(seats, "2027-01-01", 2, |options| options.quantity = Some(3)).unwrap();
    assert_eq!(dates(&quote), ["2027-01-01", "2027-01-08", "2027-02-08"]);
    assert_eq!(quote.total, amount("74"));
}

#[test]
fn a_charge_in_another_currency_is_listed_but_not_summed() {
    let mut mixed = plan("A", "EUR: trial month x1 1, regular month 10");
    mixed["offers"][0]["phases"][0]["currency"] = json!("USD");
    let quote = try_quote(mixed, "2027-01-01", 3, |_| {}).unwrap();
    assert_eq!((quote.total, quote.exact), (amount("20"), false));
    assert_eq!(json!(quote.charges[0]), json!({"date": "2027-01-01", "amount": "1", "currency": "USD"}));
}

#[test]
fn the_country_and_currency_pick_an_offer_and_never_relabel_one() {
    let local = |terms, countries| with(offer(terms), json!({"countries": countries}));
    let offers = [
        local("INR: regular month 300", ["IN"]),
        offer("USD: regular month 10"),
        local("USD: regular month 6", ["BR"]),
    ];
    let total = |offers: &[Value], currency: &str, country: &str| {
        let quote =
            try_quote(json!({"id": "a", "name": "A", "offers": offers}), "2027-01-01", 1, |options| {
                (options.currency, options.country) = (currency.parse().ok(), country.parse().ok());
            });
        quote.map_or_else(
            |error| error.code().into(),
            |quote| format!("{} {}", quote.total, quote.currency.unwrap()),
        )
    };
    assert_eq!(total(&offers, "", ""), "300 INR");
    assert_eq!(total(&offers, "USD", ""), "10 USD");
    assert_eq!(total(&offers, "", "BR"), "6 USD");
    assert_eq!(total(&offers, "", "FR"), "10 USD");
    assert_eq!(total(&offers, "EUR", ""), "not-offered");
    assert_eq!(total(&offers, "USD", "IN"), "not-offered");
    assert_eq!(total(&offers[..1], "", "FR"), "not-offered");
}

#[test]
fn the_quantity_stays_within_the_plans_bounds() {
    let seats = with(plan("A", "USD: regular month 4/unit"), json!({"quantity": {"min": 5, "max": 10}}));
    let total = |quantity| {
        try_quote(seats.clone(), "2027-01-01", 1, |options| options.quantity = quantity)
            .map(|quote| quote.total)
    };
    assert_eq!(total(None), Ok(amount("20")));
    assert!(total(Some(4)).unwrap_err().message().contains("at least 5"));
    assert!(total(Some(11)).unwrap_err().message().contains("at most 10"));
}

#[test]
fn the_horizon_and_quantity_have_limits() {
    let code = |start, months, quantity| {
        try_quote(plan("A", "USD: regular month 1"), start, months, |options| {
            options.quantity = Some(quantity)
        })
        .err()
        .map(|e| e.code())
    };
    assert_eq!(code("2027-01-01", 1200, 1_000_000_000), None);
    assert_eq!(code("2027-01-01", 1201, 1), Some("limit-exceeded"));
    assert_eq!(code("2027-01-01", 1, 1_000_000_001), Some("limit-exceeded"));
    assert_eq!(code("9999-12-01", 1, 1), Some("limit-exceeded"));
    assert_eq!(code("2027-01-01", 0, 1), Some("invalid-argument"));
    assert_eq!(quote_of("USD: regular 4294967295-year 1", "2027-01-01", 1200).total, amount("1"));
}
