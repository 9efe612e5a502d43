//! Ways to build input and to read results briefly.

use std::path::PathBuf;

use plancompare_core::{Amount, Catalog, Date, Error, Input, Offer, Options, Plan, Price, normalize};
use serde_json::{Value, json};

pub fn try_read_with(replies: &[Value], options: &Options) -> Result<Catalog, Error> {
    let texts: Vec<_> = replies.iter().map(Value::to_string).collect();
    let inputs: Vec<_> = texts.iter().map(|text| Input { name: "", bytes: text.as_bytes() }).collect();
    normalize(&inputs, options)
}

pub fn try_read_bytes(bytes: impl AsRef<[u8]>) -> Result<Catalog, Error> {
    normalize(&[Input { name: "", bytes: bytes.as_ref() }], &Options::default())
}

pub fn read_all(replies: &[Value]) -> Catalog {
    try_read_with(replies, &Options::default()).unwrap()
}

pub fn read(reply: Value) -> Catalog {
    read_all(&[reply])
}

pub fn refusal(reply: Value) -> Error {
    try_read_with(&[reply], &Options::default()).unwrap_err()
}

pub fn assuming(currency: &str) -> Options {
    let mut options = Options::default();
    options.assume_currency = currency.parse().unwrap();
    options
}

/// `base` with the fields of `changes`; the value `"-"` removes a field.
pub fn with(mut base: Value, changes: Value) -> Value {
    let fields = base.as_object_mut().unwrap();
    for (key, value) in changes.as_object().unwrap() {
        if value == "-" {
            fields.remove(key);
        } else {
            fields.insert(key.clone(), value.clone());
        }
    }
    base
}

pub fn codes(catalog: &Catalog) -> Vec<&str> {
    catalog.diagnostics.iter().map(|diagnostic| &*diagnostic.code).collect()
}

pub fn amount(text: &str) -> Amount {
    text.parse().unwrap()
}

pub fn date(text: &str) -> Date {
    text.parse().unwrap()
}

/// An offer in a line, such as `USD: trial 14-day x1 0, regular month 24.50`.
pub fn offer_terms(offer: &Offer) -> String {
    let phases = offer.phases.iter().map(|phase| {
        let period = phase.period.map_or("for-good".into(), |period| period.to_string());
        let cycles = phase.cycles.map(|cycles| format!(" x{cycles}")).unwrap_or_default();
        let price = match &phase.price {
            Price::Flat { amount } => amount.to_string(),
            Price::PerUnit { amount } => format!("{amount}/unit"),
            other => json!(other)["model"].as_str().unwrap().to_owned(),
        };
        format!("{} {period}{cycles} {price}", phase.kind)
    });
    let currency = offer.currency.map_or("?".into(), |currency| currency.to_string());
    format!("{currency}: {}", phases.collect::<Vec<_>>().join(", "))
}

/// The default offer in a line.
pub fn terms(plan: &Plan) -> String {
    offer_terms(&plan.offers[0])
}

/// A catalog's phase from a line such as `trial 14-day x1 0`; a price of `?` is unknown.
pub fn phase(line: &str) -> Value {
    let words: Vec<_> = line.split(' ').collect();
    let (count, unit) = words[1].split_once('-').unwrap_or(("1", words[1]));
    let period = if words[1] == "for-good" { json!(null) } else { json!({"count": count, "unit": unit}) };
    let cycles = words[2].strip_prefix('x').map(|cycles| cycles.parse::<u32>().unwrap());
    let price = match *words.last().unwrap() {
        "?" => json!({"model": "unknown"}),
        text => match text.strip_suffix("/unit") {
            Some(amount) => json!({"model": "perUnit", "amount": amount}),
            None => json!({"model": "flat", "amount": text}),
        },
    };
    json!({"kind": words[0], "period": period, "cycles": cycles, "price": price})
}

/// A catalog's offer from a line in the form that [`offer_terms`] writes.
pub fn offer(line: &str) -> Value {
    let (currency, phases) = line.split_once(": ").unwrap();
    json!({"currency": (currency != "?").then_some(currency), "phases": phases.split(", ").map(phase).collect::<Vec<_>>()})
}

/// A catalog's plan whose id is its name.
pub fn plan(name: &str, terms: &str) -> Value {
    json!({"id": name, "name": name, "offers": [offer(terms)]})
}

pub fn catalog(plans: &[Value]) -> Catalog {
    Catalog::from_json(json!({"schemaVersion": 1, "plans": plans}).to_string()).unwrap()
}

/// The folder of published samples, which is not part of the repository.
pub fn samples() -> Option<PathBuf> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../../shared/samples");
    if !folder.is_dir() {
        eprintln!("skipped: there is no ../shared/samples");
    }
    folder.is_dir().then_some(folder)
}
