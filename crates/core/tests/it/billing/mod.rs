//! What a buyer pays. Every expected figure is worked out by hand beside it.

mod add_ons;
mod promotions;
mod properties;
mod quote;
mod ranking;
mod subscribers;
mod tax;
mod terms;
mod usage;

use plancompare_core::{Choices, Error, Quote, Selection, Terms};
use serde_json::{Value, json};

use crate::support::*;

fn select<T>(
    plan: &Value,
    choose: impl FnOnce(&mut Choices),
    then: impl FnOnce(Selection<'_>) -> T,
) -> Result<T, Error> {
    let mut choices = Choices::new(date("2027-01-01"));
    choose(&mut choices);
    Selection::new(&catalog(std::slice::from_ref(plan)).plans[0], &choices).map(then)
}

fn terms_with(plan: &Value, choose: impl FnOnce(&mut Choices)) -> Terms {
    select(plan, choose, |selection| selection.terms()).unwrap()
}

fn quote_with(plan: &Value, months: u32, choose: impl FnOnce(&mut Choices)) -> Quote {
    select(plan, choose, |selection| selection.quote(months).unwrap()).unwrap()
}

/// Each charge as `MM-DD amount`.
fn listed(quote: &Quote) -> Vec<String> {
    let amount =
        |charge: &plancompare_core::Charge| charge.amount.map_or("?".into(), |it| it.trimmed().to_string());
    quote
        .charges
        .iter()
        .map(|charge| format!("{} {}", &charge.date.to_string()[5..], amount(charge)))
        .collect()
}

fn with_offer(mut plan: Value, changes: Value) -> Value {
    plan["offers"][0] = with(plan["offers"][0].clone(), changes);
    plan
}

fn flat(amount: &str) -> Value {
    json!({"model": "flat", "amount": amount})
}

fn per_unit(amount: &str) -> Value {
    json!({"model": "perUnit", "amount": amount})
}

fn beyond(units: u64, rate: &str) -> Value {
    json!({"model": "includedUnits", "units": units, "price": per_unit(rate)})
}

/// The plan with `usage` on top of its last phase.
fn metered(mut plan: Value, usage: Value) -> Value {
    let phase = plan["offers"][0]["phases"].as_array_mut().unwrap().last_mut().unwrap();
    phase["price"] = json!({"model": "withUsage", "base": phase["price"], "usage": usage});
    plan
}

/// `period` is a unit, or `once`.
fn add_on(id: &str, period: &str, price: Value) -> Value {
    let period = (period != "once").then(|| json!({"count": 1, "unit": period}));
    json!({"id": id, "prices": [{"currency": "USD", "period": period, "price": price}]})
}
