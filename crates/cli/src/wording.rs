//! The cells of a terminal table, in English.

use plancompare_core::{Amount, Currency, Entry, Price, describe};

pub(crate) fn months(count: u32) -> String {
    format!("{count} month{}", if count == 1 { "" } else { "s" })
}

pub(crate) fn money(amount: Option<Amount>, currency: Option<Currency>) -> String {
    amount.map_or("unknown".to_owned(), |amount| describe::money(amount, currency))
}

pub(crate) fn headline(entry: &Entry<'_>) -> String {
    match entry.regular().map(|phase| &phase.price) {
        None => "on request".to_owned(),
        Some(Price::Metered { .. } | Price::PayWhatYouWant { .. } | Price::Variable { .. }) => {
            "varies".to_owned()
        }
        Some(_) => money(entry.amount, entry.currency()),
    }
}

/// Everything besides the headline that changes what is paid.
pub(crate) fn terms(entry: &Entry<'_>) -> Vec<String> {
    let Some((offer, regular)) = entry.offer.zip(entry.regular()) else { return Vec::new() };
    let mut terms = Vec::new();
    if regular.price.depends_on_quantity() && (entry.plan.is_sold_by_quantity() || entry.quantity > 1) {
        terms.push(format!(
            "for {} × {}",
            entry.quantity,
            entry.plan.unit_label.as_deref().unwrap_or("unit")
        ));
    }
    if entry.amount.is_none() && regular.price != Price::Unknown {
        terms.push(describe::charge(offer, regular));
    }
    terms.extend(describe::trial(offer).map(|trial| format!("trial: {trial}")));
    terms.extend(describe::intro(offer).map(|intro| format!("at first {intro}")));
    terms.extend(describe::setup_fee(offer).map(|fee| format!("setup fee {fee}")));
    if regular.period.is_some() && !regular.renews() {
        terms.push("does not renew".to_owned());
    }
    terms.extend(describe::term(offer));
    terms.extend(describe::tax(offer).map(|tax| format!("tax {tax}")));
    if !offer.countries.is_empty() {
        let countries: Vec<_> = offer.countries.iter().map(|country| country.as_str()).collect();
        terms.push(format!("in {}", countries.join(", ")));
    }
    if offer.currency.is_none() && !regular.price.is_free() {
        terms.push("currency not stated".to_owned());
    }
    terms
}
