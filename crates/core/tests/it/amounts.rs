use plancompare_core::{Amount, Price};
use serde_json::{Value, json};

use crate::support::*;

#[test]
fn an_amount_prints_the_digits_that_it_was_read_with() {
    for (text, printed) in [
        ("0", "0"),
        ("24.50", "24.50"),
        (".5", "0.5"),
        ("007", "7"),
        ("5.", "5"),
        ("-0.00", "0.00"),
        ("1e3", "1000"),
        ("1.5E-7", "0.00000015"),
        ("0.000000000000000001", "0.000000000000000001"),
        ("123456789012.123456789012345678", "123456789012.123456789012345678"),
        ("1.00000000000000000000000000000000", "1.000000000000000000000000"),
    ] {
        assert_eq!(amount(text).to_string(), printed);
    }
}

#[test]
fn what_is_not_a_plain_amount_is_refused_with_its_cause() {
    for (text, cause) in [
        ("1,299", "ambiguous"),
        ("-1", "negative"),
        ("", "not a number"),
        ("1.2.3", "not a number"),
        ("$5", "not a number"),
        ("NaN", "not a number"),
        ("1e", "not a number"),
        ("1e99999999999999999999", "limit"),
        ("1e-25", "limit"),
        ("1234567890123456789012345678901", "limit"),
    ] {
        let error = text.parse::<Amount>().unwrap_err();
        assert!(error.message().contains(cause), "{text}: {error}");
    }
}

#[test]
fn arithmetic_is_exact_or_gives_nothing() {
    assert_eq!(amount("0.1").checked_add(amount("0.20")), Some(amount("0.3")));
    assert_eq!(amount("1").checked_sub(amount("1.01")), None);
    assert_eq!(amount("19.99").checked_product(amount("0.925")), Some(amount("18.49075")));
    assert_eq!(amount("1e29").checked_mul(1_000_000_000), None);
    assert!(amount("1e29") > amount("1e-24"));
}

fn price(json: Value) -> Price {
    let mut plan = plan("A", "USD: regular month 0");
    plan["offers"][0]["phases"][0]["price"] = json;
    catalog(&[plan]).plans[0].offers[0].phases[0].price.clone()
}

#[track_caller]
fn assert_totals(json: Value, expected: &[(u32, &str)]) {
    let price = price(json);
    for &(quantity, total) in expected {
        assert_eq!(price.total(quantity), (total != "?").then(|| amount(total)), "for {quantity}");
    }
}

fn tiers() -> Value {
    json!([{"upTo": 5, "unitAmount": "5"}, {"upTo": 10, "unitAmount": "4", "flatAmount": "2"}, {"upTo": null, "unitAmount": "0.5"}])
}

#[test]
fn graduated_tiers_each_price_their_own_units() {
    // 25; 25 + 8 + 2; 25 + 20 + 2; 47 + 1.5
    assert_totals(
        json!({"model": "graduated", "tiers": tiers()}),
        &[(5, "25"), (7, "35"), (10, "47"), (13, "48.5")],
    );
}

#[test]
fn the_volume_tier_reached_prices_all_units() {
    assert_totals(
        json!({"model": "volume", "tiers": tiers()}),
        &[(5, "25"), (6, "26"), (10, "42"), (11, "5.5")],
    );
}

#[test]
fn beyond_the_last_tier_or_in_an_unpriced_one_the_total_is_unknown() {
    let steps = json!([{"upTo": 5, "flatAmount": "49"}, {"upTo": 9}]);
    assert_totals(json!({"model": "volume", "tiers": steps}), &[(1, "49"), (5, "49"), (6, "?"), (10, "?")]);
    assert_totals(
        json!({"model": "graduated", "tiers": [{"upTo": 5, "unitAmount": "1"}]}),
        &[(5, "5"), (6, "?")],
    );
}

#[test]
fn tiers_out_of_order_are_unknown() {
    for tiers in [
        json!([]),
        json!([{"upTo": 9, "unitAmount": "1"}, {"upTo": 5, "unitAmount": "1"}]),
        json!([{"unitAmount": "1"}, {"unitAmount": "2"}]),
    ] {
        assert_eq!(price(json!({"model": "graduated", "tiers": tiers})), Price::Unknown);
    }
}

#[test]
fn packages_are_whole() {
    let package = |round| json!({"model": "package", "amount": "3", "size": 10, "round": round});
    assert_totals(package("up"), &[(1, "3"), (10, "3"), (11, "6")]);
    assert_totals(package("down"), &[(9, "0"), (19, "3")]);
    let banded = json!([{"upTo": 10, "flatAmount": "0"}, {"unitAmount": "7", "packageSize": 100}]);
    assert_totals(
        json!({"model": "graduatedPackage", "tiers": banded}),
        &[(10, "0"), (110, "7"), (111, "14")],
    );
}

#[test]
fn included_units_are_free_and_the_working_counts_on_from_them() {
    let included =
        json!({"model": "includedUnits", "units": 3, "price": {"model": "graduated", "tiers": tiers()}});
    assert_totals(included.clone(), &[(3, "0"), (4, "5"), (10, "35")]);
    let working = price(included).breakdown(10).unwrap();
    let lines: Vec<_> = working
        .lines
        .iter()
        .map(|l| format!("{:?} {}-{}: {}x{}={}", l.kind, l.first, l.last, l.count, l.rate, l.amount))
        .collect();
    assert_eq!(lines, ["Included 1-3: 3x0=0", "Units 4-8: 5x5=25", "Units 9-10: 2x4=8", "Flat 9-10: 1x2=2"]);
}

#[test]
fn usage_and_the_buyers_choice_have_no_total() {
    assert_totals(json!({"model": "metered", "price": {"model": "perUnit", "amount": "1"}}), &[(1, "?")]);
    assert_totals(json!({"model": "payWhatYouWant", "minimum": "1"}), &[(1, "?")]);
}
