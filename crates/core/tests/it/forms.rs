//! Every vendor's replies, in each form in which people bring them, give the clean result.

use plancompare_core::{Catalog, Options, Plan, Vendor};
use serde_json::{Value, json};

use crate::support::*;
use crate::vendors::every_vendors_replies;

/// Where a reply has its list, or else its one record.
fn place(reply: &Value) -> &'static str {
    let places = ["/data/products/nodes", "/data/list", "/data", "/list", "/plans", "/items"];
    places.into_iter().find(|place| reply.pointer(place).is_some()).unwrap_or("")
}

fn records(reply: &Value) -> Vec<Value> {
    let inside = reply.pointer(place(reply)).unwrap();
    inside.as_array().cloned().unwrap_or_else(|| vec![inside.clone()])
}

/// The reply with other records, where it is a list.
fn holding(reply: &Value, records: Vec<Value>) -> Value {
    let mut page = reply.clone();
    if let Some(list) = page.pointer_mut(place(reply)).unwrap().as_array_mut() {
        *list = records;
    }
    page
}

fn joined(documents: impl IntoIterator<Item = Value>, separator: &str) -> String {
    documents.into_iter().map(|document| document.to_string()).collect::<Vec<_>>().join(separator)
}

fn pretty(replies: &[Value], around: impl Fn(String) -> String) -> String {
    replies.iter().map(|reply| around(format!("{reply:#}\n"))).collect()
}

/// The plans and the kinds of diagnostics, without their order or their places in the input.
fn essence(mut catalog: Catalog) -> (Vec<Plan>, Vec<String>) {
    catalog.plans.sort_by(|one, other| one.id.cmp(&other.id));
    let notes = catalog.diagnostics.iter().map(|note| format!("{} {:?}", note.code, note.plan_id));
    let mut notes: Vec<_> = notes.collect();
    notes.sort();
    notes.dedup();
    (catalog.plans, notes)
}

#[track_caller]
fn assert_clean<T: AsRef<[u8]>>(form: impl Fn(&[Value]) -> T) {
    for (vendor, replies) in every_vendors_replies() {
        let catalog = try_read_bytes(form(&replies)).unwrap_or_else(|error| panic!("{vendor}: {error}"));
        assert_eq!(essence(catalog), essence(read_all(&replies)), "{vendor}");
    }
}

/// The replies with each value that is no list or object rewritten, given its key.
fn rewritten(replies: &[Value], rewrite: &dyn Fn(&str, &Value) -> Option<Value>) -> String {
    fn visit(key: &str, value: &mut Value, rewrite: &dyn Fn(&str, &Value) -> Option<Value>) {
        match value {
            Value::Object(fields) => fields.iter_mut().for_each(|(key, field)| visit(key, field, rewrite)),
            Value::Array(items) => items.iter_mut().for_each(|item| visit(key, item, rewrite)),
            _ => *value = rewrite(key, value).unwrap_or(value.clone()),
        }
    }
    let mut replies = json!(replies);
    visit("", &mut replies, rewrite);
    joined(records(&replies), "\n")
}

#[test]
fn each_vendor_is_detected_and_naming_it_changes_nothing() {
    for (vendor, replies) in every_vendors_replies() {
        let catalog = read_all(&replies);
        assert!(
            catalog.plans.len() > 1 && catalog.plans.iter().all(|plan| plan.vendor == vendor),
            "{vendor}"
        );
        for &named in Vendor::ALL {
            let mut options = Options::default();
            options.vendor = Some(named);
            let expected = if named == vendor { Ok(catalog.clone()) } else { Err("wrong-vendor") };
            assert_eq!(try_read_with(&replies, &options).map_err(|error| error.code()), expected, "{named}");
        }
    }
}

#[test]
fn all_vendors_together_give_each_ones_plans() {
    let all: Vec<_> = every_vendors_replies().flat_map(|(_, replies)| replies).collect();
    let each: Vec<_> = every_vendors_replies().flat_map(|(_, replies)| read_all(&replies).plans).collect();
    assert_eq!(read_all(&all).plans, each);
}

#[test]
fn a_byte_order_mark_crlf_and_utf_16() {
    assert_clean(|replies| pretty(replies, |text| format!("\u{feff}{}", text.replace('\n', "\r\n"))));
    assert_clean(|replies| {
        let text = format!("\u{feff}{}", pretty(replies, |text| text));
        text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>()
    });
}

#[test]
fn windows_1252_with_a_warning() {
    for (vendor, replies) in every_vendors_replies() {
        let is_name = |key: &str| {
            ["name", "external_name", "plan_name", "planName", "planTitle", "title"].contains(&key)
        };
        let text = rewritten(&replies, &|key, value| {
            Some(json!(format!("Café {}", value.as_str()?))).filter(|_| is_name(key))
        });
        let bytes: Vec<u8> = text.chars().map(|c| if c == '€' { 0x80 } else { c as u8 }).collect();
        let catalog = try_read_bytes(bytes).unwrap();
        assert_eq!(catalog.plans, try_read_bytes(text).unwrap().plans, "{vendor}");
        assert!(catalog.plans[0].name.contains('é') && codes(&catalog)[0] == "legacy-encoding", "{vendor}");
    }
}

#[test]
fn with_http_headers_or_in_a_code_fence() {
    assert_clean(|replies| pretty(replies, |text| format!("HTTP/2 200\r\nvary: origin\r\n\r\n{text}")));
    assert_clean(|replies| pretty(replies, |text| format!("It said:\n\n```json\n{text}```\n")));
}

#[test]
fn printed_by_an_sdk_or_pasted_with_a_command_and_its_status_lines() {
    for (before, after) in [
        ("<ListObject list at 0x10a2b3c40> JSON: ", ""),
        ("=> #<Stripe::ListObject:0x3fc> JSON: ", ""),
        ("[<Price id=1 at 0x1> JSON: ", "]\n"),
        ("Checking for new versions...\n\n[INFO] Signed in\n", "Done in 0.4s\n"),
        ("$ curl https://billing.example/plans \\\n  -d '{\"limit\": 100}'\n", "me@laptop:~$ \n"),
        ("Status: 200\nResponse: ", ""),
        ("```python\nprint(\n  \"a\": 1)\n```\n```console\n$ plans list\n", "```\n"),
    ] {
        assert_clean(|replies| pretty(replies, |text| format!("{before}{text}{after}")));
    }
}

#[test]
fn as_yaml() {
    fn yaml(value: &Value, indent: usize) -> String {
        let line = |head: String, inner: &Value| format!("\n{:indent$}{head}{}", "", yaml(inner, indent + 2));
        match value {
            Value::Object(fields) if !fields.is_empty() => {
                fields.iter().map(|(key, field)| line(format!("{key}:"), field)).collect()
            }
            Value::Array(items) if !items.is_empty() => {
                items.iter().map(|item| line("-".into(), item)).collect()
            }
            _ => format!(" {value}"),
        }
    }
    assert_clean(|replies| {
        replies.iter().map(|reply| format!("---{}\n", yaml(reply, 0))).collect::<String>()
    });
}

#[test]
fn with_fields_respelt_by_an_sdk() {
    fn respelt(value: &Value, respell: &dyn Fn(&str) -> String) -> Value {
        match value {
            Value::Object(fields) => {
                fields.iter().map(|(key, field)| (respell(key), respelt(field, respell))).collect()
            }
            Value::Array(items) => items.iter().map(|item| respelt(item, respell)).collect(),
            _ => value.clone(),
        }
    }
    let pascal = |key: &str| -> String {
        key.split('_')
            .filter(|word| !word.is_empty())
            .map(|word| word[..1].to_uppercase() + &word[1..])
            .collect()
    };
    let camel = |key: &str| key[..1].to_owned() + &pascal(key)[1..];
    let snake = |key: &str| -> String {
        key.chars()
            .flat_map(|c| c.is_uppercase().then_some('_').into_iter().chain(c.to_lowercase()))
            .collect()
    };
    for respell in [&camel as &dyn Fn(&str) -> String, &pascal, &snake] {
        assert_clean(|replies| joined(replies.iter().map(|reply| respelt(reply, respell)), "\n"));
    }
}

#[test]
fn pages_concatenated_as_lines_or_in_one_array() {
    let pages = |replies: &[Value]| -> Vec<Value> {
        let split = |reply| records(reply).into_iter().map(move |record| holding(reply, vec![record]));
        replies.iter().flat_map(split).collect()
    };
    assert_clean(|replies| joined(pages(replies), ""));
    assert_clean(|replies| joined(pages(replies), "\n"));
    assert_clean(|replies| json!(pages(replies)).to_string());
}

#[test]
fn bare_arrays_or_single_records() {
    assert_clean(|replies| joined(replies.iter().map(|reply| json!(records(reply))), "\n"));
    assert_clean(|replies| joined(replies.iter().flat_map(records), "\n"));
    // Chargebee also wraps each record.
    let unwrapped = |record: Value| match record.as_object() {
        Some(fields) if fields.len() == 1 => fields.values().next().unwrap().clone(),
        _ => record,
    };
    assert_clean(|replies| joined(replies.iter().flat_map(records).map(unwrapped), "\n"));
}

#[test]
fn every_page_twice() {
    assert_clean(|replies| joined(replies.iter().chain(replies).cloned(), "\n"));
}

#[test]
fn pages_and_records_in_any_order() {
    for turn in 0..8 {
        for is_reversed in [false, true] {
            let shuffled = |mut values: Vec<Value>| {
                let turn = turn % values.len();
                values.rotate_left(turn);
                if is_reversed {
                    values.reverse();
                }
                values
            };
            assert_clean(|replies| {
                joined(
                    shuffled(replies.iter().map(|reply| holding(reply, shuffled(records(reply)))).collect()),
                    "\n",
                )
            });
        }
    }
}

#[test]
fn numbers_and_flags_as_strings() {
    let quoted =
        |_: &str, value: &Value| (value.is_number() || value.is_boolean()).then(|| json!(value.to_string()));
    assert_clean(|replies| rewritten(replies, &quoted));
}

#[test]
fn strings_as_numbers() {
    // Marked and unquoted in the text, so that no digit passes through a float.
    let marked = |_: &str, value: &Value| {
        let text = value.as_str().filter(|text| text.parse::<serde_json::Number>().is_ok())?;
        Some(json!(format!("<<{text}>>")))
    };
    assert_clean(|replies| rewritten(replies, &marked).replace("\"<<", "").replace(">>\"", ""));
}

#[test]
fn other_letter_case_and_stray_spaces_in_enum_values_and_codes() {
    const ENDINGS: &str = "object entity type status state mode model scheme category currency currency_code \
        countrycode country_codes interval period _unit billing_cycle behavior round _event aggregation active value";
    for recase in [str::to_uppercase, str::to_lowercase] {
        let untidy = |key: &str, value: &Value| {
            let is_enum = ENDINGS.split_whitespace().any(|ending| key.to_lowercase().ends_with(ending));
            Some(json!(format!(" {} ", recase(value.as_str().filter(|_| is_enum)?))))
        };
        assert_clean(|replies| rewritten(replies, &untidy));
    }
}

#[test]
fn an_amount_with_a_comma_is_unknown_and_says_why() {
    const AMOUNTS: &str = "amount unit_amount unit_amount_decimal flat_amount unit_price unit_price_decimal price \
        price_in_decimal costPerBilling cryptoAmount fiatAmount";
    for (vendor, replies) in every_vendors_replies() {
        let is_amount = |key: &str| {
            AMOUNTS.split_whitespace().any(|name| name == key)
                || key == "value" && vendor == Vendor::PayPal
                || ["price_amount", "price_per_seat", "subscription_regular_price"].contains(&key)
        };
        let text = rewritten(&replies, &|key, value| {
            (is_amount(key) && !value.is_null() && value != "").then(|| json!("1,299"))
        });
        let catalog = try_read_bytes(text).unwrap();
        assert!(codes(&catalog).contains(&"ambiguous-number"), "{vendor}");
        assert!(catalog.plans.iter().all(|plan| charges(plan, [50]) == ["?"]), "{vendor}");
    }
}

#[test]
fn a_failed_page_among_good_ones_fails_the_whole() {
    for (vendor, replies) in every_vendors_replies() {
        let failed = "\nHTTP/1.1 429 Too Many Requests\r\n\r\n{}\n";
        let error =
            try_read_bytes(joined(replies.clone(), "\n") + failed + &joined(replies, "\n")).unwrap_err();
        assert_eq!(error.code(), "vendor-error", "{vendor}");
    }
}

#[test]
fn a_record_that_is_no_plan_costs_nothing_else() {
    for (vendor, replies) in every_vendors_replies() {
        let clean = read_all(&replies).plans;
        for junk in [json!(null), json!(7), json!("x"), json!({})] {
            let spoil = |reply| holding(reply, [vec![junk.clone()], records(reply)].concat());
            let catalog = read_all(&replies.iter().map(spoil).collect::<Vec<_>>());
            assert_eq!(catalog.plans, clean, "{vendor} {junk}");
            assert!(codes(&catalog).contains(&"plan-skipped"), "{vendor} {junk}");
        }
    }
}
