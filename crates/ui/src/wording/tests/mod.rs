//! What a shopper reads, with no browser.

mod extras;
mod features;
mod goods;
mod languages;
mod terms;

use plancompare_core::Catalog;
use serde_json::{Value, json};

use crate::content::{Line, Note, Page, Plan};
use crate::{Locale, Options};

const TODAY: &str = "2027-01-01";

fn month() -> Value {
    json!({ "count": 1, "unit": "month" })
}

fn flat(amount: &str) -> Value {
    json!({ "model": "flat", "amount": amount })
}

fn per_unit(amount: &str) -> Value {
    json!({ "model": "perUnit", "amount": amount })
}

fn monthly(price: Value) -> Value {
    json!({ "kind": "regular", "period": month(), "price": price })
}

fn trial(days: u32) -> Value {
    json!({ "kind": "trial", "period": { "count": days, "unit": "day" }, "cycles": 1, "price": flat("0") })
}

/// `base`, with the fields of `more` over its own.
fn with(mut base: Value, more: Value) -> Value {
    base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    base
}

fn offer(phases: &[Value]) -> Value {
    json!({ "currency": "USD", "phases": phases })
}

fn plan(name: &str, offer: Value) -> Value {
    json!({ "id": name.to_lowercase(), "name": name, "vendor": "stripe", "offers": [offer] })
}

fn priced(name: &str, price: Value, more: Value) -> Value {
    with(plan(name, offer(&[monthly(price)])), more)
}

fn catalog(plans: &[Value]) -> Catalog {
    let catalog = Catalog::from_json(json!({ "schemaVersion": 1, "plans": plans }).to_string()).unwrap();
    assert_eq!(catalog.diagnostics, []);
    catalog
}

fn options(query: &str) -> Options {
    Options::from_pairs(query.split('&').filter_map(|pair| pair.split_once('=')))
}

fn page(catalog: &Catalog, query: &str) -> Page {
    let options = options(query);
    let locale = Locale::on_server(options.language()).with_translations(catalog);
    super::table(catalog, &options, &locale, TODAY.parse().unwrap()).page.unwrap()
}

fn plain(text: &str) -> String {
    text.replace('\u{a0}', " ").trim().to_owned()
}

fn line(Line { label, figure }: &Line) -> String {
    plain(&format!("{label} {figure}"))
}

fn texts<'a>(notes: impl IntoIterator<Item = &'a Note>) -> Vec<String> {
    notes.into_iter().map(|note| plain(&note.text)).collect()
}

/// All that a card says of its price, from the headline down to the button.
fn card(plan: &Plan) -> Vec<String> {
    let former = plan.headline.former.as_ref().map(|former| format!("~{former}~ ")).unwrap_or_default();
    let mut lines = vec![plain(&format!("{former}{} {}", plan.headline.figure, plan.headline.period))];
    lines.extend(texts(plan.qualifiers.iter().chain(&plan.terms.lead)));
    lines.extend(plan.terms.breakdown.iter().map(line));
    lines.extend(texts(&plan.terms.notes));
    if let Some(estimate) = &plan.estimate {
        for (row, remarks) in &estimate.lines {
            lines.push(line(row));
            lines.extend(remarks.iter().map(|remark| plain(remark)));
        }
        lines.extend(estimate.total.as_ref().map(line));
    }
    lines
}

/// The card of a table's only plan.
fn only(plan: Value, query: &str) -> Vec<String> {
    card(&page(&catalog(&[plan]), query).plans[0])
}
