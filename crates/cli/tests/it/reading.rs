//! `normalize`, `compare`, `quote` and the commands that only print.

use serde_json::{Value, json};

use crate::support::{BINARY, run, run_command};

fn plan(id: &str, name: &str, amount: &str, interval: &str) -> Value {
    json!({"id": id, "name": name, "amount": amount, "currency": "USD", "intervalType": interval,
           "intervalCount": 1, "trialDays": 0, "status": "ACTIVE"})
}

fn reply() -> String {
    let mut retired = plan("old", "Retired", "oops", "MONTHLY");
    retired["status"] = json!("ARCHIVED");
    json!({"data": [plan("m", "Pro Monthly", "14", "MONTHLY"), plan("y", "Pro Yearly", "96", "YEARLY"), retired]}).to_string()
}

#[test]
fn normalize_keeps_inactive_plans_and_diagnostics_unless_public() {
    let whole = run(&["normalize", "-"], reply());
    assert_eq!(whole.json()["plans"][2]["status"], "inactive");
    assert_eq!(whole.json()["diagnostics"][0]["path"], "data[2].amount");
    assert!(whole.stderr.starts_with("warning[unreadable-price]: data[2].amount:"), "{}", whole.stderr);

    let public = run(&["normalize", "-", "--public"], reply()).json();
    assert_eq!((public["plans"].as_array().unwrap().len(), &public["diagnostics"]), (2, &json!([])));
}

#[test]
fn assumed_currencies_add_up_and_currency_only_picks() {
    let priced = |country, cost| json!({"countryCode": country, "costPerBilling": cost});
    let reply = json!([{"planCode": "a", "planTitle": "A", "countries": [priced("IN", "99"), priced("DE", "3")],
                        "billingFrequency": {"value": "months", "multiplier": "1", "is_recurring": true}}]);
    let currencies = |chosen| {
        let arguments = [
            "normalize",
            "-",
            "--assume-currency",
            "USD",
            "--assume-currency",
            "IN=USD",
            "--currency",
            chosen,
        ];
        let offers = run(&arguments, reply.to_string()).json()["plans"][0]["offers"].clone();
        offers.as_array().unwrap().iter().map(|offer| offer["currency"].clone()).collect::<Value>()
    };
    assert_eq!((currencies("usd"), currencies("GBP")), (json!(["USD"]), json!(["USD", "EUR"])));
}

#[test]
fn compare_shows_every_period_with_its_saving() {
    let table = run(&["compare", "-"], reply()).stdout;
    let rows: Vec<String> =
        table.lines().map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert_eq!(
        rows[1..3],
        ["Pro Monthly 14.00 USD every month m", "Pro Yearly 96.00 USD every year ≈ 8.00 USD a month 42% y"]
    );
    assert!(!table.contains("Retired"));
    let comparison = run(&["compare", "-", "--json"], reply()).json();
    assert_eq!(comparison["columns"][0]["entries"][1]["saving"]["percent"], 42);
    assert_eq!(comparison["lowest"][0]["planId"], "y");
}

#[test]
fn quote_lists_dated_charges() {
    let arguments = ["quote", "-", "--plan", "openpay:m", "--months", "2", "--start", "2027-01-31", "--json"];
    let quote = run(&arguments, reply());
    let charges = json!([{"date": "2027-01-31", "amount": "14"}, {"date": "2027-02-28", "amount": "14"}]);
    assert_eq!(quote.json(), json!({"currency": "USD", "total": "28", "exact": true, "charges": charges}));
    assert_eq!(quote.stderr, "");
    assert!(run(&arguments[..8], reply()).stdout.ends_with("28.00 USD\n"));
}

#[test]
fn unusable_input_is_status_1_with_cause_and_place() {
    for (input, said) in [
        ("plans", "error[invalid-json]: standard input: line 1, column 1:"),
        ("{\"data\": [\n{", "error[truncated-json]: standard input: line 2, column 2:"),
        ("{\"users\": 1}", "error[unknown-vendor]"),
        (
            "{\"status\": \"error\", \"message\": \"Invalid user api\"}",
            "Pabbly replied with an error: Invalid user api",
        ),
    ] {
        let outcome = run(&["normalize", "-"], input);
        assert!(
            outcome.status == 1 && outcome.stdout.is_empty() && outcome.stderr.contains(said),
            "{}",
            outcome.stderr
        );
    }
    assert!(run(&["normalize", "no-such.json"], "").stderr.contains("cannot read no-such.json"));
    assert_eq!(run(&["quote", "-", "--plan", "z", "--months", "1"], reply()).status, 1);
}

#[test]
fn wrong_usage_is_status_2() {
    let cases: [&[&str]; 6] = [
        &["normalize"],
        &["normalize", "-", "--vendor", "nobody"],
        &["normalize", "-", "--assume-currency", "India=INR"],
        &["quote", "-", "--plan", "m", "--months", "1201"],
        &["quote", "-", "--plan", "m", "--months", "1", "--start", "2027-02-30"],
        &["compare", "-", "--quantity", "0"],
    ];
    for arguments in cases {
        assert_eq!(run(arguments, reply()).status, 2, "{arguments:?}");
    }
}

#[test]
fn vendor_text_sends_no_codes_to_the_terminal() {
    let hostile = "A\u{1b}[2J\u{9b}31m\u{7}\r\u{202e}\u{7f}";
    let reply = json!([
        plan(&format!("x{hostile}"), hostile, hostile, "MONTHLY"),
        plan("m", hostile, "1", "MONTHLY")
    ])
    .to_string();
    let cases: [&[&str]; 4] = [
        &["normalize", "-"],
        &["compare", "-"],
        &["compare", "-", "--json"],
        &["quote", "-", "--plan", "m", "--months", "1"],
    ];
    for arguments in cases {
        let outcome = run(arguments, &reply);
        let output = outcome.stdout + &outcome.stderr;
        assert!(output.contains("[2J"), "{output:?}");
        assert!(!output.contains(|c: char| c != '\n' && c.is_control() || c == '\u{202e}'), "{output:?}");
    }
    assert_eq!(run(&["normalize", "-"], &reply).json()["plans"][0]["name"], hostile);
}

#[cfg(target_os = "linux")]
#[test]
fn input_past_a_limit_is_refused_under_a_cap_on_memory_and_processor_time() {
    let capped = |file: &str, input: &[u8]| {
        let script = "ulimit -v 700000 && ulimit -t 60 && exec \"$0\" normalize \"$1\"";
        run_command(std::process::Command::new("sh").args(["-c", script, BINARY, file]), input)
    };
    for (outcome, limit) in [
        (capped("/dev/zero", b""), "64 MiB"),
        (capped("-", "[".repeat(60 << 20).as_bytes()), "128"),
        (capped("-", format!("[{}0]", "0,".repeat(30 << 20)).as_bytes()), "8,000,000"),
    ] {
        assert!(outcome.status == 1 && outcome.stderr.contains(limit), "{}", outcome.stderr);
    }
}

#[test]
fn the_schema_and_completions_are_printed() {
    assert_eq!(run(&["schema"], "").json()["required"], json!(["schemaVersion", "plans"]));
    assert!(run(&["completions", "bash"], "").stdout.contains("--assume-currency"));
}
