//! Any change to a plan that alters some buyer's bill shows in `diff`.

use std::cell::Cell;
use std::collections::BTreeSet;

use plancompare_core::{Amount, Catalog, Choices, Currency, Date, Plan, Selection, Trials, diff};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use serde_json::{Value, json};

use crate::support::*;
use crate::vendors::every_vendors_replies;

/// The last of a month, so that a billing day matters.
const TODAY: &str = "2027-01-31";

/// Words that can stand in each other's place.
const ALTERNATIVES: [&str; 10] = [
    "hour day week month year",
    "trial intro regular",
    "flat perUnit",
    "graduated volume",
    "up down",
    "inclusive exclusive unknown",
    "USD EUR INR",
    "DE FR IN",
    "sso audit disk",
    "storage builds",
];

/// Fields that a catalog leaves out unless they are set.
fn optional_fields(object: &Value) -> Value {
    let has = |field: &str| object.get(field).is_some();
    match () {
        _ if has("offers") => {
            json!({"maxQuantity": 5, "quantity": {"min": 3, "max": null}, "unitLabel": "disk",
            "covers": {"storage": 10}, "unlisted": "superseded", "presentation": {"taxRates": {"DE": "7"}}})
        }
        _ if has("phases") => {
            json!({"taxRate": "20", "tax": "exclusive", "endsOn": "2027-06-30", "chargeDecimals": 0,
            "setupFeeAfterTrial": true, "endsWithTrial": true, "lifetime": true, "latestBillingDay": 15,
            "setupFee": {"model": "perUnit", "amount": "3"}, "countries": ["DE"]})
        }
        _ if has("discount") => json!({"ended": true, "planOnly": true, "excludesSetupFee": true,
            "availableFrom": "2027-02-01", "availableUntil": "2027-01-30", "duration": {"kind": "forever"}}),
        _ if has("prices") => {
            json!({"dependsOn": ["disk"], "excludes": ["sso"], "quantity": {"min": 4, "max": 5}})
        }
        _ if has("meter") => json!({"cap": "1", "period": {"count": 1, "unit": "week"}, "priceId": "other"}),
        _ if has("period") => {
            json!({"minimumCycles": 2, "cycles": 5, "currency": "GBP", "conditional": true})
        }
        _ => json!({}),
    }
}

/// Each small edit of `value`, as a JSON pointer and what to put there.
fn edits(value: &Value, at: &str, all: &mut Vec<(String, Value)>) {
    let mut put = |replacement: Value| all.push((at.to_owned(), replacement));
    match value {
        Value::Null => {}
        Value::Bool(flag) => put(json!(!flag)),
        Value::Number(number) => put(json!(number.as_u64().unwrap() + 1)),
        Value::String(text) => match text.parse::<Amount>() {
            Ok(number) => [json!(number.checked_add(amount("0.5"))), json!("0")].into_iter().for_each(put),
            Err(_) => {
                let words = ALTERNATIVES.iter().find(|words| words.split(' ').any(|word| word == text));
                words
                    .unwrap_or(&"other")
                    .split(' ')
                    .filter(|word| word != text)
                    .for_each(|word| put(json!(word)));
            }
        },
        Value::Array(items) => {
            put(items.iter().rev().cloned().collect());
            for index in 0..items.len() {
                put([&items[..index], &items[index + 1..]].concat().into());
            }
            items.iter().enumerate().for_each(|(index, item)| edits(item, &format!("{at}/{index}"), all));
        }
        Value::Object(fields) => {
            for (key, field) in optional_fields(value).as_object().unwrap() {
                put(with(value.clone(), json!({ key: field })));
            }
            let is_wording =
                |key: &str| ["name", "label", "description", "features", "checkoutUrl"].contains(&key);
            for (key, field) in fields.iter().filter(|(key, field)| !is_wording(key) && !field.is_null()) {
                all.push((at.to_owned(), with(value.clone(), json!({ key: "-" }))));
                edits(field, &format!("{at}/{key}"), all);
            }
        }
    }
}

/// Buyers who between them touch every part of the plans.
fn buyers(plans: [&Plan; 2]) -> Vec<Choices> {
    let offers = || plans.into_iter().flat_map(|plan| &plan.offers);
    let meters: BTreeSet<_> = plans.into_iter().flat_map(Plan::meter_ids).collect();
    let mut usual = Choices::new(date(TODAY));
    usual.usage = meters.iter().map(|&meter| (meter.to_owned(), 151)).collect();
    let mut all = vec![usual.clone()];
    let mut add = |change: &dyn Fn(&mut Choices)| {
        let mut buyer = usual.clone();
        change(&mut buyer);
        all.push(buyer);
    };
    add(&|buyer| buyer.trials = Trials::Promised);
    add(&|buyer| buyer.usage.values_mut().for_each(|used| *used = 90_001));
    for quantity in [2, 7, 201] {
        add(&|buyer| buyer.quantity = Some(quantity));
    }
    for currency in offers().filter_map(|offer| offer.currency).collect::<BTreeSet<_>>() {
        add(&|buyer| buyer.currency = Some(currency));
    }
    let countries = offers().flat_map(|offer| offer.countries.clone()).chain("DE".parse().ok());
    for country in countries.collect::<BTreeSet<_>>() {
        add(&|buyer| buyer.country = Some(country));
    }
    for add_on in &plans[0].add_ons {
        for (quantity, country) in [(None, None), (Some(3), "DE".parse().ok())] {
            add(&|buyer| {
                buyer.add_ons = add_on.depends_on.iter().map(|id| (id.clone(), None)).collect();
                buyer.add_ons.insert(add_on.id.clone(), quantity);
                buyer.country = country;
            });
        }
    }
    all
}

type Paid = (Date, Option<Amount>, Option<Currency>);

/// The payments and how many are committed to; `None` where the plan is not sold to this buyer.
fn bill(plan: &Plan, buyer: &Choices) -> Option<(Vec<Paid>, Option<u32>)> {
    let selection = Selection::new(plan, buyer).ok().filter(|_| plan.is_on_sale(buyer.start))?;
    let bill = selection.bill();
    let payments =
        bill.payments(14).unwrap().take(150).filter(|payment| payment.amount != Some(Amount::ZERO));
    let mut paid: Vec<_> =
        payments.map(|it| (it.date, it.amount, it.currency.or(selection.offer.currency))).collect();
    // The order of one day's payments is nothing to a buyer.
    paid.sort();
    Some((paid, selection.terms().commitment.map(|commitment| commitment.payments)))
}

fn altered_for(old: &Plan, new: &Plan) -> Option<Choices> {
    buyers([old, new]).into_iter().find(|buyer| bill(old, buyer) != bill(new, buyer))
}

/// Each vendor's plans, and last two that have what only a table's settings give.
fn plans() -> Vec<Value> {
    let mut catalogs: Vec<_> = every_vendors_replies().map(|(_, replies)| read_all(&replies)).collect();
    catalogs.push(Catalog::from_json(include_str!("extras.json")).unwrap());
    let on_sale =
        catalogs.iter().flat_map(|catalog| &catalog.plans).filter(|plan| plan.is_on_sale(date(TODAY)));
    on_sale.map(|plan| json!(plan)).collect()
}

/// Empty where an edit has made the plan unreadable.
fn read_back(plan: &Value) -> Catalog {
    Catalog::from_json(json!({"schemaVersion": 1, "plans": [plan]}).to_string()).unwrap_or_default()
}

/// Whether the edit shows in `diff`. Fails where it does not, though it alters a bill.
fn shows(old: &Value, new: &Value) -> bool {
    let [was, is] = [old, new].map(read_back);
    let changes = diff(&was, &is, date(TODAY)).changes;
    if let ([], [before], [after]) = (&changes[..], &was.plans[..], &is.plans[..])
        && before != after
        && let Some(buyer) = altered_for(before, after)
    {
        panic!("no change is shown, though the bill of {buyer:?} differs between\n{old}\nand\n{new}");
    }
    !changes.is_empty()
}

fn edits_of(plan: &Value) -> Vec<(String, Value)> {
    let mut all = Vec::new();
    edits(plan, "", &mut all);
    all
}

fn edited(plan: &Value, (pointer, value): &(String, Value)) -> Value {
    let mut plan = plan.clone();
    *plan.pointer_mut(pointer).unwrap() = value.clone();
    plan
}

#[test]
fn every_single_edit_that_alters_a_bill_shows() {
    let (mut shown, mut hidden) = (0, 0);
    for plan in plans() {
        assert!(!shows(&plan, &plan));
        for edit in edits_of(&plan) {
            *(if shows(&plan, &edited(&plan, &edit)) { &mut shown } else { &mut hidden }) += 1;
        }
    }
    assert!(shown > 1_000 && hidden > 100, "{shown} shown and {hidden} hidden");
}

#[test]
fn an_edit_shows_whatever_was_edited_before() {
    let (plans, altered) = (plans(), Cell::new(0));
    let config = Config {
        cases: 500,
        max_shrink_iters: 0,
        rng_seed: RngSeed::Fixed(2027),
        failure_persistence: None,
        ..Config::default()
    };
    let cases = (any::<Index>(), any::<bool>(), prop::collection::vec(any::<Index>(), 2..5));
    let outcome = TestRunner::new(config).run(&cases, |(plan, has_extras, picks)| {
        let mut new = if has_extras { &plans[plans.len() - 2] } else { plan.get(&plans) }.clone();
        let mut old = new.clone();
        for pick in picks {
            // Read back, so that the next edit starts from a plan that a catalog can hold.
            let next = read_back(&edited(&new, pick.get(&edits_of(&new))));
            if let [next] = &next.plans[..] {
                old = std::mem::replace(&mut new, json!(next));
            }
        }
        if shows(&old, &new) && altered.get() < 50 {
            let [old, new] = [old, new].map(|plan| catalog(&[plan]));
            altered.set(altered.get() + usize::from(altered_for(only(&old), only(&new)).is_some()));
        }
        Ok(())
    });
    outcome.unwrap();
    assert_eq!(altered.get(), 50, "the buyers must notice edits");
}
