use plancompare_core::{Price, Tax};

use super::*;

fn taxed(tax: &str) -> Value {
    let plan = metered(
        plan("A", "EUR: regular month 9.99/unit"),
        json!([{"meter": "sms", "price": per_unit("0.04")}]),
    );
    with(with_offer(plan, json!({"tax": tax})), json!({"presentation": {"taxRates": {"DE": "19"}}}))
}

fn three_seats_in(country: &str) -> impl Fn(&mut Choices) {
    move |choices| {
        (choices.country, choices.quantity) = (country.parse().ok(), Some(3));
        choices.usage.insert("sms".into(), 100);
    }
}

#[test]
fn a_shopper_in_a_listed_country_sees_prices_with_tax() {
    let terms = terms_with(&taxed("exclusive"), three_seats_in("DE"));
    // 29.97 and 19% of it, 5.6943.
    assert_eq!(
        (terms.regular.cost.amount, terms.regular.cost.tax),
        (Some(amount("35.66")), Some(amount("5.69")))
    );
    assert_eq!(terms.usage[0].rate, Price::PerUnit { amount: amount("0.0476") });
    assert_eq!(terms.estimate.unwrap().amount, amount("40.42"));
    assert_eq!(
        (terms.tax.treatment, terms.tax.rate, terms.tax.added),
        (Tax::Inclusive, Some(amount("19")), true)
    );
}

#[test]
fn nothing_is_added_elsewhere_or_to_a_price_that_may_hold_tax() {
    for (tax, country) in [("exclusive", "US"), ("exclusive", ""), ("inclusive", "DE"), ("unknown", "DE")] {
        let terms = terms_with(&taxed(tax), three_seats_in(country));
        assert_eq!(
            (terms.regular.cost.amount, terms.tax.added),
            (Some(amount("29.97")), false),
            "{tax} {country}"
        );
    }
}

#[test]
fn a_quote_keeps_its_total_before_tax_and_gives_the_other_beside_it() {
    let quote = quote_with(&taxed("exclusive"), 2, three_seats_in("DE"));
    assert_eq!((quote.total, quote.total_with_tax), (amount("67.94"), Some(amount("80.84"))));
}
