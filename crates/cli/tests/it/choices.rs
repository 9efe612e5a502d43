//! Add-ons and usage in `quote` and `compare`, and the settings that `check` prints.

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{Outcome, run};

const CATALOG: &str = include_str!("../../../core/tests/it/extras.json");

fn quote(flags: &str) -> Outcome {
    let line = format!("quote - --plan team --months 1 --start 2027-05-01 {flags}");
    run(&line.split_whitespace().collect::<Vec<_>>(), CATALOG)
}

fn stripe_price(id: &str, product: &str, cents: u32, recurring: Value) -> Value {
    let product =
        json!({ "id": format!("prod_{product}"), "object": "product", "active": true, "name": product });
    json!({ "id": id, "object": "price", "active": true, "billing_scheme": "per_unit", "currency": "usd",
        "type": "recurring", "unit_amount": cents, "recurring": recurring, "product": product })
}

fn monthly(usage_type: &str) -> Value {
    json!({ "interval": "month", "interval_count": 1, "usage_type": usage_type })
}

fn stripe(prices: &[Value]) -> String {
    json!({ "object": "list", "has_more": false, "data": prices }).to_string()
}

#[test]
fn a_quote_takes_add_ons_and_usage() {
    let total = |flags: &str| {
        let quote = quote(&format!("--json {flags}")).json();
        (
            quote["total"].as_str().unwrap().parse::<plancompare_core::Amount>().unwrap(),
            quote["exact"] == true,
        )
    };
    let amount = |text: &str| text.parse().unwrap();
    // The setup fee of 40, and two seats at 6.
    assert_eq!(total(""), (amount("52"), false));
    // 40, five seats at 6 with sign-on at 3, three disks at 5, and 800 builds at 0.0125.
    assert_eq!(total("--quantity 5 --add-on sso --add-on disk=3 --usage builds=800"), (amount("110"), true));
}

#[test]
fn a_quote_names_the_commitment_and_what_it_leaves_out() {
    let text = quote("--country DE").stdout;
    // Two introductory payments of 12, and four of 24.
    for said in [
        "At least",
        "6 payments: 120.00 USD is owed",
        "--usage builds=N",
        "Tax: 19% on top, which makes 61.88 USD",
    ] {
        assert!(text.contains(said), "{said} in {text}");
    }
}

#[test]
fn bad_choices_are_refused_with_their_cause() {
    for (flags, status, said) in [
        ("--add-on disk=0", 2, "from 1"),
        ("--add-on sso --add-on sso=2", 2, "twice"),
        ("--usage storage", 2, "storage=120"),
        ("--usage storage=1.5", 2, "whole number"),
        ("--usage storag=1", 1, "they have \"builds\", \"storage\""),
        ("--add-on audit", 1, "error[not-offered]: the add-on \"audit\" needs the add-on \"sso\""),
        ("--add-on disk=9", 1, "at most 8"),
    ] {
        let outcome = quote(flags);
        assert!(outcome.status == status && outcome.stderr.contains(said), "{flags}: {}", outcome.stderr);
    }
}

#[test]
fn a_fee_with_usage_is_never_free_nor_the_whole() {
    let reply = stripe(&[
        stripe_price("base", "Relay", 0, monthly("licensed")),
        stripe_price("sms", "Relay", 2, monthly("metered")),
    ]);
    for format in [&[][..], &["--csv"]] {
        let text = run(&[&["compare", "-"], format].concat(), &reply).stdout;
        assert!(
            text.contains("usage") && text.contains("0.02 USD per unit") && !text.contains("free"),
            "{text}"
        );
    }
    let used = run(&["compare", "-", "--usage", "sms=1500"], &reply).stdout;
    assert!(used.contains("0.00 USD + usage") && used.contains("(30.00 USD for 1,500)"), "{used}");
}

#[test]
fn the_setting_that_check_prints_settles_its_finding() {
    let twins = [("latam", 900), ("intl", 1900)]
        .map(|(id, cents)| stripe_price(id, "Data", cents, monthly("licensed")));
    let placeholder = [("e", "Enterprise", 0), ("t", "Team", 2000)]
        .map(|(id, name, cents)| stripe_price(id, name, cents, monthly("licensed")));
    for (reply, code) in [(stripe(&twins), "duplicate-plan"), (stripe(&placeholder), "zero-placeholder")] {
        let found = run(&["check", "-", "--json"], &reply);
        let finding = &serde_json::from_str::<Value>(&found.stdout).unwrap()["findings"][0];
        assert_eq!((found.status, &finding["code"]), (3, &json!(code)));

        let folder = TempDir::new().unwrap();
        let setting = finding["setting"].as_str().unwrap().trim_start_matches("[tables.main]\n");
        let config = format!(
            "[sources.shop]\nfile = 'plans.json'\n[tables.main]\nsources = ['shop']\ncheckout_url = '/buy'\n{setting}"
        );
        std::fs::write(folder.path().join("plans.json"), &reply).unwrap();
        let path = folder.path().join("plancompare.toml");
        std::fs::write(&path, config).unwrap();
        let settled = run(&["check", "--config", path.to_str().unwrap()], "");
        assert_eq!(settled.status, 0, "{}{}", settled.stdout, settled.stderr);
    }
}
