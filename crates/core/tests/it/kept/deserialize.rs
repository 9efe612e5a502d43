//! A catalog through serde.

use plancompare_core::Catalog;
use serde::Deserialize;
use serde_json::json;

use super::file;
use crate::support::*;
use crate::vendors::every_vendors_replies;

#[test]
fn serde_gives_what_from_json_gives() {
    let written =
        every_vendors_replies().map(|(_, replies)| serde_json::to_string(&read_all(&replies)).unwrap());
    let faulty =
        ["duplicate-key.json", "impossible-time.json", "later-release.json", "misspelt.json"].map(file);
    for json in written.chain(faulty) {
        assert_eq!(serde_json::from_str::<Catalog>(&json).unwrap(), Catalog::from_json(&json).unwrap());
    }
}

#[test]
fn it_reads_from_toml_inside_a_struct_with_flattened_fields() {
    #[derive(Deserialize)]
    struct Config {
        #[serde(flatten)]
        shop: Shop,
    }
    #[derive(Deserialize)]
    struct Shop {
        prices: Option<Catalog>,
    }
    let read = |amount: &str| {
        let text = format!(
            r#"[[prices.plans]]
            id = "a"
            name = "A"
            availableUntil = 2027-06-30
            [[prices.plans.offers]]
            currency = "EUR"
            phases = [{{ period = {{ count = 1, unit = "month" }}, price = {{ model = "flat", amount = {amount} }} }}]"#
        );
        toml::from_str::<Config>(&text).unwrap().shop.prices.unwrap()
    };
    assert_eq!(only(&read("9")).available_until, Some(date("2027-06-30")));
    assert_eq!(outcome(&read("19.99")), "EUR: regular month 19.99");
    assert_eq!(outcome(&read("'0.123456789012345678'")), "EUR: regular month 0.123456789012345678");
    assert_eq!(outcome(&read("0.123456789012345678")), "EUR: regular month unknown [unreadable-price]");
    assert_eq!(outcome(&read("nan")), "EUR: regular month unknown [unreadable-price]");
}

#[test]
fn what_from_json_refuses_is_an_error_that_names_the_field() {
    let error = |value| serde_json::from_value::<Catalog>(value).unwrap_err().to_string();
    assert!(error(json!({"schemaVersion": 1, "plans": [{"id": "a"}]})).starts_with("plans[0].offers: "));
    assert!(error(json!({"data": []})).contains("not a plancompare catalog"));
    assert!(error(json!("text")).contains("expected a plancompare catalog"));
    assert!(error((0..200).fold(json!(1), |inner, _| json!([inner]))).contains("nesting limit"));
}
