//! Encodings, framing and the JSON scanner, against serde_json and against the same text saved in other ways.

#![no_main]

use libfuzzer_sys::fuzz_target;
use plancompare_core::{Input, Options, Plan, normalize};
use serde_json::Value;

fn plans(bytes: &[u8]) -> Result<Vec<Plan>, &'static str> {
    let catalog = normalize(&[Input { name: "", bytes }], &Options::default());
    catalog.map(|catalog| catalog.plans).map_err(|error| error.code())
}

fuzz_target!(|bytes: &[u8]| {
    let clean = plans(bytes);
    let (Ok(text), Ok(Value::Array(_) | Value::Object(_))) =
        (str::from_utf8(bytes), serde_json::from_slice(bytes))
    else {
        return;
    };
    assert!(!matches!(clean, Err("invalid-json" | "truncated-json" | "invalid-encoding")), "{clean:?}");

    let marked = format!("\u{feff}{text}");
    let saved = [
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
        text.replace('\n', "\r\n").into_bytes(),
        format!("HTTP/2 200\r\ncontent-type: application/json\r\n\r\n{text}").into_bytes(),
        format!("The reply:\n```json\n{text}\n```\n").into_bytes(),
    ];
    for (way, bytes) in saved.iter().enumerate() {
        assert_eq!(plans(bytes), clean, "saved in way {way}");
    }
});
