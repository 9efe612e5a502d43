use plancompare_core::{Catalog, Options, Vendor};
use serde_json::json;

use crate::support::*;

fn record(id: &str) -> String {
    format!(
        "{{\n  \"id\": \"{id}\", \"name\": \"Café €\", \"amount\": \"9.50\", \"currency\": \"EUR\",\n  \
         \"intervalType\": \"MONTHLY\", \"intervalCount\": 1, \"trialDays\": 0, \"status\": \"ACTIVE\"\n}}"
    )
}

fn page(records: &[&str]) -> String {
    format!("{{\"data\": [{}]}}\n", records.iter().map(|id| record(id)).collect::<Vec<_>>().join(","))
}

fn clean() -> Catalog {
    let catalog = try_read_bytes(page(&["a", "b"])).unwrap();
    assert_eq!((catalog.plans.len(), &*catalog.plans[0].name), (2, "Café €"));
    catalog
}

#[test]
fn every_unicode_encoding_gives_the_clean_result() {
    for mark in ["", "\u{feff}"] {
        let text = format!("{mark}{}", page(&["a", "b"]).replace('\n', "\r\n"));
        let encodings: [Vec<u8>; 5] = [
            text.clone().into_bytes(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
            text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
        ];
        for bytes in encodings {
            assert_eq!(try_read_bytes(bytes), Ok(clean()));
        }
    }
}

#[test]
fn windows_1252_is_read_with_a_warning() {
    let bytes: Vec<u8> = page(&["a", "b"]).chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect();
    let catalog = try_read_bytes(bytes).unwrap();
    assert_eq!((&catalog.plans, codes(&catalog)), (&clean().plans, vec!["legacy-encoding"]));
}

#[test]
fn a_chance_character_or_a_stray_byte_does_not_decide_the_encoding() {
    let named = |name: &[u8]| {
        let text = page(&["a"]);
        let (before, after) = text.split_once("Café €").unwrap();
        try_read_bytes([before.as_bytes(), name, after.as_bytes()].concat())
    };
    // In Windows-1252, the first three bytes are also one character of UTF-8.
    assert_eq!(named(b"\xe9\xa0\xbb \xe0 l'\xe9t\xe9").unwrap().plans[0].name, "é\u{a0}» à l'été");
    assert_eq!(named(b"\xeb Caf\xc3\xa9 cr\xc3\xa8me").unwrap_err().code(), "invalid-encoding");
    // Shift JIS, where this character ends in a backslash.
    assert!(named(b"\x95\x5c A").unwrap_err().message().contains("not UTF-8"));
}

#[test]
fn a_currency_with_a_stray_sign_is_not_taken_for_another() {
    let in_currency = |code: &str| outcome(&try_read_bytes(page(&["a"]).replace("EUR", code)).unwrap());
    assert_eq!(in_currency("EUR."), "?: regular month 9.50 [unknown-currency]");
    assert_eq!(in_currency("usdc.e"), "USDC.E: regular month 9.50");
}

#[test]
fn what_surrounds_or_splits_the_json_changes_nothing() {
    let (whole, first, second) = (page(&["a", "b"]), page(&["a"]), page(&["b"]));
    let headers = "HTTP/2 200 \r\ncontent-type: application/json\r\nx-note: {not json}\r\n\r\n";
    for text in [
        format!("{headers}{whole}"),
        format!("HTTP/1.1 100 Continue\r\n\r\nHTTP/1.1 301 Moved\r\nLocation: /x\r\n\r\n{headers}{whole}"),
        format!("{headers}{first}{headers}{second}"),
        format!("```json\n{whole}```\n"),
        format!(
            "Here is [the list](https://shop.example):\n\n```\n{first}```\nand the rest\n~~~ json\n{second}~~~\nThanks!"
        ),
        format!("{}{}", first.trim(), second.trim()),
        format!("\u{feff}{first}\u{feff}{second}\u{1a}"),
        format!("{}\n{}\n", record("a").replace('\n', ""), record("b").replace('\n', "")),
        format!("[{first},{second}]"),
        format!("[{},{}]", record("a"), record("b")),
        format!("{first}{whole}{{\"data\": []}}"),
        whole.replace("  ", "\u{a0}\u{a0}"),
        whole.replace("é", "\\u00e9").replace("\"amount\"", "\"\\u0061mount\""),
        whole
            .replace("\"9.50\"", "9.50")
            .replace(": 1,", ": \" 1 \",")
            .replace("\"EUR\"", "\" eur\"")
            .replace("MONTHLY", "Monthly "),
    ] {
        assert_eq!(try_read_bytes(&text), Ok(clean()), "{text}");
    }
}

#[test]
fn broken_json_is_refused_with_its_cause_and_position() {
    for (text, code, position, cause) in [
        ("{\"data\": [\n  {\"id\": \"é", "truncated-json", (2, 12), "cut off"),
        ("{\"a\": tr", "truncated-json", (1, 9), "cut off"),
        ("{\"a\": 1,\r\n}", "invalid-json", (2, 1), "trailing comma"),
        ("{“a”: 1}", "invalid-json", (1, 2), "curly quotes"),
        ("{'a': 1}", "invalid-json", (1, 2), "double quotes"),
        ("{ // plans\n}", "invalid-json", (1, 3), "comments"),
        ("{\"a\": NaN}", "invalid-json", (1, 7), "NaN"),
        ("{\"a\": 01}", "invalid-json", (1, 8), "a comma or }"),
        ("{\"a\": \"x\ny\"}", "invalid-json", (1, 9), "wrapped"),
        ("\n<!doctype html>", "invalid-json", (2, 1), "HTML"),
        ("\"{\\\"data\\\": []}\"", "invalid-json", (1, 1), "quoted string"),
        ("[] and more", "invalid-json", (1, 4), "expected { or ["),
    ] {
        let error = try_read_bytes(text).unwrap_err();
        assert_eq!((error.code(), error.position()), (code, Some(position)), "{text}");
        assert!(error.message().contains(cause), "{error}");
    }
}

#[test]
fn input_that_is_no_plan_list_is_refused_by_kind() {
    let mut cut_utf16: Vec<u8> = page(&["a"]).encode_utf16().flat_map(u16::to_le_bytes).collect();
    cut_utf16.truncate(21);
    let cases: [(&[u8], &str); 8] = [
        (b"", "empty-input"),
        (b" \n", "empty-input"),
        (b"\x1f\x8b\x08", "invalid-encoding"),
        (b"[\"\xc3\xa9\xff\"]", "invalid-encoding"),
        (&cut_utf16, "invalid-encoding"),
        (b"HTTP/1.1 502 Bad Gateway\r\n\r\n<html>", "vendor-error"),
        (b"HTTP/1.1 500 Oops\r\n\r\n[]", "vendor-error"),
        (b"{\"users\": [{\"id\": 1}]}", "unknown-vendor"),
    ];
    for (bytes, code) in cases {
        assert_eq!(try_read_bytes(bytes).unwrap_err().code(), code, "{bytes:?}");
    }
}

#[test]
fn every_cut_of_a_reply_is_an_error() {
    let text = page(&["a", "b"]);
    for length in 0..text.trim_end().len() {
        assert!(try_read_bytes(&text.as_bytes()[..length]).is_err(), "{length}");
    }
}

#[test]
fn an_ambiguous_amount_is_unknown_and_says_why() {
    let catalog = try_read_bytes(page(&["a"]).replace("9.50", "1,299")).unwrap();
    assert_eq!(
        (terms(&catalog.plans[0]).as_str(), codes(&catalog)),
        ("EUR: regular month unknown", vec!["ambiguous-number"])
    );
}

#[test]
fn a_fragment_that_fits_two_vendors_needs_one_named() {
    let fragment = [
        json!({"id": "a", "plan_name": "A", "billing_cycle": "onetime", "price": 1, "intervalType": "DAILY"}),
    ];
    assert_eq!(refusal(fragment[0].clone()).code(), "ambiguous-vendor");
    let mut options = Options::default();
    options.vendor = Some(Vendor::Pabbly);
    assert_eq!(terms(&try_read_with(&fragment, &options).unwrap().plans[0]), "?: regular for-good x1 1");
    let error = try_read_with(&[serde_json::from_str(&page(&["a"])).unwrap()], &options).unwrap_err();
    assert_eq!((error.code(), error.message()), ("wrong-vendor", "this looks like OpenPay, not Pabbly"));
}
