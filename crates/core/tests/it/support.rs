//! Ways to build input and to read results briefly.

use std::path::PathBuf;

use plancompare_core::{
    Amount, Catalog, CompareOptions, Comparison, Date, Error, Input, Offer, Options, Plan, Price,
    QuoteOptions, compare, normalize, quote,
};
use proptest::test_runner::{Config, RngSeed};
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
        let (goods, shipping) = match &phase.price {
            Price::PlusShipping { base } => (&**base, "+shipping"),
            price => (price, ""),
        };
        let price = match goods {
            Price::Flat { amount } => amount.to_string(),
            Price::PerUnit { amount } => format!("{amount}/unit"),
            other => json!(other)["model"].as_str().unwrap().to_owned(),
        };
        format!("{} {period}{cycles} {price}{shipping}", phase.kind)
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

pub fn compared(catalog: &Catalog, choose: impl FnOnce(&mut CompareOptions)) -> Comparison<'_> {
    let mut options = CompareOptions::new(date("2027-01-01"));
    choose(&mut options);
    compare(catalog, &options).unwrap()
}

pub fn seeded() -> Config {
    Config { cases: 300, rng_seed: RngSeed::Fixed(2027), failure_persistence: None, ..Config::default() }
}

pub fn catalog(plans: &[Value]) -> Catalog {
    Catalog::from_json(json!({"schemaVersion": 1, "plans": plans}).to_string()).unwrap()
}

/// A path in `../shared`, which is not part of the repository. A test that uses it is marked
/// `#[cfg_attr(not(shared), ignore = "needs ../shared")]`.
pub fn shared(path: &str) -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../../shared").join(path)
}

/// The only plan in a catalog.
pub fn only(catalog: &Catalog) -> &Plan {
    assert_eq!(catalog.plans.len(), 1, "{catalog:#?}");
    &catalog.plans[0]
}

/// The only plan's default offer in a line, with the codes of the diagnostics in brackets.
pub fn outcome(catalog: &Catalog) -> String {
    let codes = codes(catalog);
    let codes = if codes.is_empty() { String::new() } else { format!(" [{}]", codes.join(" ")) };
    terms(only(catalog)) + &codes
}

/// Each offer in a line, after its countries.
pub fn all_terms(plan: &Plan) -> Vec<String> {
    let line = |offer: &Offer| {
        offer.countries.iter().map(|country| format!("{country} ")).collect::<String>() + &offer_terms(offer)
    };
    plan.offers.iter().map(line).collect()
}

/// The default offer's regular charge for each quantity; `?` where it is unknown.
pub fn charges<const N: usize>(plan: &Plan, quantities: [u32; N]) -> [String; N] {
    let price = match &plan.offers[0].regular().unwrap().price {
        Price::PlusShipping { base } => base,
        price => price,
    };
    quantities.map(|quantity| price.total(quantity).map_or("?".into(), |total| total.to_string()))
}

/// The default offer's setup fee: `none`, `?` or its amount.
pub fn setup_fee(plan: &Plan) -> String {
    let fee = plan.offers[0].setup_fee.as_ref();
    fee.map_or("none".into(), |fee| fee.total(1).map_or("?".into(), |total| total.to_string()))
}

/// What is paid in the first `months`; `None` where a charge is unknown.
pub fn total(plan: &Plan, months: u32) -> Option<String> {
    let quote = quote(plan, &QuoteOptions::new(date("2027-01-01"), months)).unwrap();
    quote.exact.then(|| quote.total.to_string())
}

pub fn ids(catalog: &Catalog) -> Vec<&str> {
    catalog.plans.iter().map(|plan| &*plan.id).collect()
}

pub fn groups(catalog: &Catalog) -> Vec<&str> {
    catalog.plans.iter().map(|plan| &*plan.group).collect()
}

pub fn ids_on_sale(catalog: &Catalog) -> Vec<String> {
    catalog.public(date("2027-01-01")).plans.into_iter().map(|plan| plan.id).collect()
}

#[track_caller]
pub fn assert_nothing_private(shown: impl std::fmt::Debug) {
    let text = format!("{shown:?}").to_uppercase();
    assert!(!text.contains("PRIVATE") && !text.contains(&PRIVATE_NUMBER.to_string()), "{text}");
}

#[track_caller]
pub fn assert_reads_back(catalog: &Catalog) {
    let again = Catalog::from_json(json!(catalog).to_string()).unwrap();
    assert_eq!((&again.plans, &again.coupons), (&catalog.plans, &catalog.coupons));
}

/// Stands for a count or a sum that must not reach a catalog.
pub const PRIVATE_NUMBER: u32 = 918_273;

/// The message of a reply that must be a vendor's error, and must echo nothing private.
#[track_caller]
pub fn vendor_error(reply: Value) -> String {
    let error = refusal(reply);
    assert_eq!(error.code(), "vendor-error", "{error}");
    assert_nothing_private(&error);
    error.message().to_owned()
}
