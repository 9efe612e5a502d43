//! Short ways to write catalogs in tests.

use serde_json::{Value, json};

use crate::{Catalog, Date, Period};

pub(super) fn day(text: &str) -> Date {
    text.parse().unwrap()
}

pub(super) fn today() -> Date {
    day("2027-01-15")
}

pub(super) fn flat(amount: &str) -> Value {
    json!({ "model": "flat", "amount": amount })
}

pub(super) fn per_unit(amount: &str) -> Value {
    json!({ "model": "perUnit", "amount": amount })
}

pub(super) fn tiered(model: &str, tiers: &[(Option<u64>, &str)]) -> Value {
    let tiers: Vec<_> = tiers.iter().map(|(top, rate)| json!({ "upTo": top, "unitAmount": rate })).collect();
    json!({ "model": model, "tiers": tiers })
}

pub(super) fn phase(kind: &str, period: &str, cycles: Option<u32>, price: Value) -> Value {
    json!({ "kind": kind, "period": period.parse::<Period>().unwrap(), "cycles": cycles, "price": price })
}

pub(super) fn offer(currency: &str, period: &str, price: Value) -> Value {
    json!({ "currency": currency, "phases": [phase("regular", period, None, price)] })
}

/// A plan in US dollars, whose id is its name.
pub(super) fn plan(name: &str, period: &str, price: Value) -> Value {
    let offers = [offer("USD", period, price)];
    json!({ "id": name, "source": "shop", "name": name, "checkoutUrl": "https://shop.example", "offers": offers })
}

/// The object with some fields replaced.
pub(super) fn with(mut object: Value, fields: Value) -> Value {
    object.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    object
}

/// The plan with some fields of its first offer replaced.
pub(super) fn with_terms(mut plan: Value, fields: Value) -> Value {
    plan["offers"][0] = with(plan["offers"][0].take(), fields);
    plan
}

pub(super) fn catalog(plans: &[Value]) -> Catalog {
    let catalog = Catalog::from_json(json!({ "schemaVersion": 1, "plans": plans }).to_string()).unwrap();
    assert_eq!(catalog.plans.len(), plans.len(), "{:?}", catalog.diagnostics);
    catalog
}

/// A fee with one meter, `sms`, on top. `more` holds further fields of that charge.
pub(super) fn with_usage(fee: &str, rate: Value, more: Value) -> Value {
    json!({ "model": "withUsage", "base": flat(fee), "usage": [with(json!({ "meter": "sms", "price": rate }), more)] })
}

pub(super) fn included(units: u64, price: Value) -> Value {
    json!({ "model": "includedUnits", "units": units, "price": price })
}

/// A monthly add-on in US dollars, whose id is its name.
pub(super) fn add_on(id: &str, price: Value) -> Value {
    json!({ "id": id, "name": id, "prices": [{ "currency": "USD", "period": Period::MONTH, "price": price }] })
}

pub(super) fn percent_off(percent: &str) -> Value {
    json!({ "id": "spring", "code": "SPRING", "discount": { "kind": "percent", "percent": percent },
        "duration": { "kind": "payments", "count": 3 } })
}

pub(super) fn paid_once(name: &str, amount: &str) -> Value {
    let phases = [json!({ "kind": "regular", "period": null, "cycles": 1, "price": flat(amount) })];
    with_terms(plan(name, "month", flat(amount)), json!({ "phases": phases }))
}
