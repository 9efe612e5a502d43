//! YAML, CSV and the text around JSON.

use plancompare_core::Catalog;
use plancompare_core::limits::MAX_YAML_BYTES;

use super::{file, read_file};
use crate::support::*;

const HEADER: &str = "Price ID,Product ID,Product Name,Amount,Currency,Interval,Interval Count,Usage Type";

#[track_caller]
fn assert_refused(text: &str, code: &str, words: &str) {
    let error = try_read_bytes(text).unwrap_err();
    assert!(error.code() == code && error.to_string().contains(words), "{} {error}", error.code());
}

#[test]
fn a_sheet_reads_the_same_however_it_was_saved() {
    let clean =
        format!("{HEADER}\nprice_1,prod_1,Maker,1299.50,eur,month,1,licensed\nprice_2,prod_2,Kit,5,eur,,,\n");
    let expected = try_read_bytes(&clean).unwrap();
    let all: Vec<_> = expected.plans.iter().map(terms).collect();
    assert_eq!(all, ["EUR: regular month 1299.50/unit", "EUR: regular for-good x1 5/unit"]);
    for saved in [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        clean.replace('\n', "\r"),
        clean.replace(',', "\t"),
        format!("sep=;\n{}", clean.replace(',', ";").replace("1299.50", "1.299,50")),
        clean.replace("1299.50", "\"1,299.50\""),
        format!("Prices: all products,,,,,,,\n\n{}", clean.replace('\n', "\n,,,,,,,\n")),
        clean.replace(',', " , ").replace('\n', ",,\n"),
        format!("{clean}{HEADER}\n"),
        format!("{clean}Total,,,1304.50,,,,\n"),
        format!("The export:\n```csv\n{clean}```\nThanks, and bye"),
    ] {
        assert_eq!(try_read_bytes(&saved).as_ref(), Ok(&expected), "{saved}");
    }
}

#[test]
fn a_sheet_that_could_be_read_two_ways_is_not_guessed() {
    let row = |amount: &str| format!("{HEADER}\nprice_1,prod_1,Maker,{amount},eur,month,1,licensed\n");
    for ambiguous in [row("\"1,299\""), row("1.299").replace(',', ";")] {
        assert!(codes(&try_read_bytes(ambiguous).unwrap()).contains(&"ambiguous-number"));
    }
    let without_period =
        try_read_bytes("Price ID,Product ID,Amount,Currency\nprice_1,prod_1,5,eur\n").unwrap();
    assert_eq!(terms(only(&without_period)), "EUR: regular unknown unknown");
    assert_refused(&row("17,50"), "invalid-csv", "line 2, column 1: not valid CSV: the row has 9 cells");
    assert_refused(&row("17").replace(",licensed", ""), "invalid-csv", "the row has 7 cells");
    assert_refused(&row("17").replace("Currency", "Amount"), "invalid-csv", "\"Amount\" is given twice");
}

#[test]
fn dotted_columns_are_nested_fields() {
    let sheet = "id,status,unit_price.amount,billing_cycle.interval,unit_price.currency_code,billing_cycle.frequency,\
        trial_period.interval,product.name,product.status\npri_1,active,1400,month,USD,3,,Nudge,active\n";
    assert_eq!(outcome(&try_read_bytes(sheet).unwrap()), "USD: regular 3-month 14.00/unit");
}

#[test]
fn yaml_reads_the_same_however_it_was_saved() {
    let (clean, expected) = (file("paste-example.yaml"), read_file("paste-example.yaml"));
    for saved in [
        format!("\u{feff}{}", clean.replace('\n', "\r\n")),
        format!("# Our plans\n%YAML 1.2\n---\n{clean}...\n"),
        format!("Here:\n\n```yaml\n{clean}```\n\nMade with:\n```sh\nyq -P plans.json\n```\n"),
        clean.replace(' ', "\u{a0}"),
        clean.replace("'249'", "249").replace("true", "True"),
        clean.lines().map(|line| format!("    {line}\n")).collect(),
    ] {
        assert_eq!(try_read_bytes(&saved).as_ref(), Ok(&expected), "{saved}");
    }
    let norway = try_read_bytes(clean.replace("IN", "NO").replace("'249'", "0.123456789012345678")).unwrap();
    assert_eq!(all_terms(only(&norway)), ["NO NOK: regular month 0.123456789012345678"]);
}

#[test]
fn broken_or_endless_yaml_is_refused_with_its_line() {
    assert_refused("a: 1\nb: [1\nc: 2\n", "invalid-yaml", "line 3");
    assert_refused(
        "Text\n```yaml\na: 1\na: 2\n```",
        "invalid-yaml",
        "line 4, column 1: not valid YAML: the key \"a\"",
    );
    assert_refused("a: &x\n  - *x\n", "invalid-yaml", "inside the value");
    let laughs: String = (1..40).map(|n| format!("a{n}: &a{n} [*a{0}, *a{0}, *a{0}]\n", n - 1)).collect();
    assert_refused(&format!("a0: &a0 lol\n{laughs}"), "limit-exceeded", "aliases");
    let chain: String = (1..200).map(|n| format!("a{n}: &a{n} [*a{}]\n", n - 1)).collect();
    assert_refused(&format!("a0: &a0 x\n{chain}"), "limit-exceeded", "nesting");
    assert_refused(&format!("a:\n  {}x", "- ".repeat(100_000)), "limit-exceeded", "nesting");
    assert_refused(&format!("a:\n  {}", "x".repeat(MAX_YAML_BYTES)), "limit-exceeded", "8 MiB");
}

#[test]
fn a_reader_of_json_alone_names_the_other_formats() {
    for (name, format) in [("paste-example.yaml", "YAML"), ("dashboard.csv", "CSV")] {
        let error = Catalog::from_json(file(name)).unwrap_err();
        assert!(error.code() == "unsupported-format" && error.message().contains(format), "{error}");
    }
}

#[test]
fn text_that_may_hide_lost_plans_is_not_skipped() {
    let json = file("supabase.json");
    assert_refused(&json[10..], "invalid-json", "line 1");
    assert_refused(&format!("{json}\n{}", &json[10..]), "invalid-json", "expected { or [");
    assert_refused(&format!("{json}\n<html>Bad gateway</html>"), "invalid-json", "HTML");
    assert_refused(
        &format!("```json\n{json}```\n```json\n{}```", &json[10..]),
        "invalid-json",
        "expected { or [",
    );
    assert_refused("Error: bad gateway", "invalid-json", "expected { or [");
}
