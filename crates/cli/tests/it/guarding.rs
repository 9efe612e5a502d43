//! `diff`, `check` and `compare --csv`.

use std::process::Command;

use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::{BINARY, run, run_command};

/// An OpenPay reply of `(name, interval, amount)`.
fn reply(plans: &[(&str, &str, &str)]) -> String {
    let plan = |(name, interval, amount): &(&str, &str, &str)| {
        json!({ "id": interval, "name": name, "amount": amount, "currency": "USD", "interval": interval,
            "trialDays": 0, "active": true })
    };
    json!({ "plans": plans.iter().map(plan).collect::<Vec<_>>() }).to_string()
}

fn save(folder: &TempDir, name: &str, text: &str) -> String {
    let path = folder.path().join(name);
    std::fs::write(&path, text).unwrap();
    path.to_str().unwrap().to_owned()
}

fn dearer_by_the_year() -> String {
    reply(&[("Pro Monthly", "monthly", "10"), ("Pro Yearly", "yearly", "130")])
}

#[test]
fn diff_gives_status_3_only_when_asked_and_only_for_a_change() {
    let folder = TempDir::new().unwrap();
    let old = save(&folder, "old.json", &reply(&[("Pro", "monthly", "10")]));
    let (same, dearer) = (reply(&[("Pro", "monthly", "10.00")]), reply(&[("Pro", "monthly", "12.5")]));

    let unchanged = run(&["diff", &old, "-", "--exit-code"], &same);
    assert_eq!((unchanged.status, &*unchanged.stdout), (0, "Nothing changed for a buyer.\n"));
    let changed = run(&["diff", &old, "-", "--exit-code"], &dearer);
    assert_eq!(changed.status, 3);
    assert_eq!(
        changed.stdout,
        "Pro, every month (openpay:monthly)\n  Price: 10.00 USD → 12.50 USD (up 25%)\n\n1 change in 1 plan.\n"
    );
    let change = &run(&["diff", &old, "-", "--json"], &dearer).json()["changes"][0];
    assert_eq!([&change["kind"], &change["oldAmount"], &change["newAmount"]], ["price", "10", "12.5"]);

    assert_eq!(run(&["diff", &old, "-", "--exit-code"], "{").status, 1);
    assert_eq!(run(&["diff", "-", "-"], &same).status, 2);
}

#[test]
fn check_fails_on_a_warning_unless_it_is_allowed() {
    let found = run(&["check", "-"], dearer_by_the_year());
    assert_eq!(found.status, 3);
    assert!(
        found.stdout.starts_with("warning[longer-period-dearer]: openpay: \"Pro Yearly\" costs 130.00 USD")
    );
    assert!(found.stdout.ends_with("1 warning, 2 notes.\n"), "{}", found.stdout);

    let status = |flags: &[&str]| run(&[&["check", "-"], flags].concat(), dearer_by_the_year()).status;
    assert_eq!(status(&["--allow", "longer-period-dearer"]), 0);
    assert_eq!(status(&["--allow", "longer-period-dearer", "--fail-on", "info"]), 3);
    assert_eq!(status(&["--fail-on", "error"]), 0);
    assert_eq!(status(&["--config", "plancompare.toml"]), 2);
    assert_eq!(run(&["check", "-"], "not json").status, 1);
}

#[test]
fn check_sees_a_table_as_it_is_served_and_names_a_failed_source() {
    let folder = TempDir::new().unwrap();
    save(&folder, "plans.json", &dearer_by_the_year());
    let config = "[sources.shop]\nfile = 'plans.json'\n[tables.main]\nsources = ['shop']\n\
                  plans = ['monthly', 'gone']\ncheckout_url = 'https://shop.example/{id}'\n";
    let config = save(&folder, "plancompare.toml", config);
    let report = || {
        let outcome = run(&["check", "--config", &config, "--json"], "");
        (outcome.status, serde_json::from_str::<Value>(&outcome.stdout).unwrap())
    };

    let (status, json) = report();
    let codes: Vec<_> = json["findings"].as_array().unwrap().iter().map(|item| &item["code"]).collect();
    assert_eq!((status, codes), (3, vec![&json!("unused-setting")]));

    save(&folder, "plans.json", r#"{"error": {"code": "UNAUTHORIZED", "message": "token expired"}}"#);
    let (status, json) = report();
    assert_eq!((status, &json["ok"]), (1, &json!(false)));
    assert!(json["sources"][0]["error"].as_str().unwrap().contains("token expired"));
}

#[test]
fn a_plans_name_reaches_neither_the_terminal_nor_the_spreadsheet_as_code() {
    let folder = TempDir::new().unwrap();
    let old = save(&folder, "old.json", &reply(&[("Pro", "monthly", "10")]));
    let named = reply(&[("=1+1\u{1b}[2J\u{202e}", "monthly", "10")]);
    for command in [&["diff", &old, "-"][..], &["check", "-"], &["compare", "-", "--csv"]] {
        let printed = run(command, &named).stdout;
        assert!(printed.contains("=1+1") && !printed.contains(['\u{1b}', '\u{202e}']), "{printed:?}");
    }
    assert!(run(&["compare", "-", "--csv"], &named).stdout.contains(",'=1+1 [2J"));
}

#[test]
fn the_manuals_ci_job_fails_on_a_changed_price_and_on_a_failed_source() {
    let manual = include_str!("../../../../docs/guarding-prices.md");
    let job = manual.split_once("run: |").unwrap().1.split_once("```").unwrap().0;
    let folder = TempDir::new().unwrap();
    let config =
        "[sources.shop]\nfile = 'vendor.json'\n[tables.main]\nsources = ['shop']\ncheckout_url = '/buy'";
    let config = save(&folder, "plancompare.toml", config);
    save(&folder, "vendor.json", &reply(&[("Pro", "monthly", "10")]));
    save(&folder, "prices.json", &run(&["fetch", "--config", &config, "--table", "main"], "").stdout);
    let status_with = |vendor: &str| {
        save(&folder, "vendor.json", vendor);
        let script = job.replace("plancompare ", &format!("'{BINARY}' "));
        run_command(Command::new("sh").args(["-ec", &script]).current_dir(&folder), b"").status
    };
    assert_eq!(status_with(&reply(&[("Pro", "monthly", "10.00")])), 0);
    assert_eq!(status_with(&reply(&[("Pro", "monthly", "10.01")])), 3);
    assert_eq!(status_with("<html>Bad gateway</html>"), 1);
}

#[test]
fn a_conditional_trial_is_one_note_until_the_table_settles_it() {
    let folder = TempDir::new().unwrap();
    let price = json!({
        "id": "price_1", "object": "price", "active": true, "type": "recurring", "currency": "usd",
        "billing_scheme": "per_unit", "unit_amount": 900, "product": { "id": "prod_1", "name": "Pro", "active": true },
        "recurring": { "interval": "month", "interval_count": 1, "usage_type": "licensed", "trial_period_days": 30 },
    });
    save(&folder, "prices.json", &price.to_string());
    let codes = |setting: &str| {
        let table = "[sources.shop]\nfile = 'prices.json'\n[tables.main]\nsources = ['shop']\ncheckout_url = '/buy'\n";
        let config = save(&folder, "plancompare.toml", &format!("{table}{setting}"));
        let report = run(&["check", "--config", &config, "--json"], "").json();
        report["findings"].as_array().unwrap().iter().map(|item| item["code"].clone()).collect::<Value>()
    };
    assert_eq!(codes(""), json!(["unpromised-trial"]));
    assert_eq!(codes("[tables.main.plan.price_1]\ntrial = '30d'"), json!([]));
}
