mod embed;
mod excerpt;
mod library;
mod link;
mod listing;

use plancompare_core::Date;
use serde_json::{Value, json};

use super::examples::Example;
use super::library::Library;
use super::source::{Draft, File, Origin};

fn today() -> Date {
    "2027-01-15".parse().unwrap()
}

fn file(name: &str, content: &Value) -> File {
    File { name: name.into(), bytes: content.to_string().into_bytes().into() }
}

fn files_of(example: Example) -> Vec<File> {
    let read = |(name, url)| {
        let bytes =
            std::fs::read(format!("{}/../../www/explorer/{url}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        File { name, bytes: bytes.into() }
    };
    example.locations().map(read).collect()
}

fn library_of(drafts: impl IntoIterator<Item = Draft>) -> Library {
    drafts.into_iter().fold(Library::new(today(), Vec::new()), |all, draft| all.with(draft, false).unwrap())
}

/// A plan of the source `shop`, whose id is its name in lower case. An empty amount is unknown.
fn plan(name: &str, amount: &str, currency: &str, unit: &str) -> Value {
    let price = if amount.is_empty() {
        json!({ "model": "unknown" })
    } else {
        json!({ "model": "flat", "amount": amount })
    };
    let phase =
        json!({ "kind": "regular", "period": { "count": 1, "unit": unit }, "cycles": null, "price": price });
    json!({ "id": name.to_lowercase().replace(' ', "-"), "source": "shop", "name": name,
        "group": name.split(' ').next(), "offers": [{ "currency": currency, "phases": [phase] }] })
}

fn with(mut plan: Value, key: &str, value: impl Into<Value>) -> Value {
    plan[key] = value.into();
    plan
}

fn catalog(plans: &[Value]) -> Draft {
    Draft::new("Shop", Origin::Files, vec![file("shop.json", &json!({ "schemaVersion": 1, "plans": plans }))])
}

fn references(library: &Library) -> Vec<String> {
    library.plans().map(|plan| plan.reference()).collect()
}
