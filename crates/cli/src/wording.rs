//! Prices and terms in English, for a terminal. Amounts keep a plain form that scripts can read.

use plancompare_core::{Amount, Currency, Entry, Period, Phase, PhaseKind, Price, Tax, Unit};

pub(crate) fn counted(count: u32, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Pads to the currency's usual places, and never drops a digit that counts.
pub(crate) fn money(amount: Option<Amount>, currency: Option<Currency>) -> String {
    let Some(amount) = amount.map(Amount::trimmed) else { return "unknown".to_owned() };
    let missing = currency.map_or(2, Currency::usual_decimals).saturating_sub(amount.decimals());
    let point = if missing > 0 && amount.decimals() == 0 { "." } else { "" };
    let number = format!("{amount}{point}{}", "0".repeat(missing as usize));
    currency.map_or(number.clone(), |currency| format!("{number} {currency}"))
}

fn length(period: Period) -> String {
    match period.unit {
        Unit::Unknown => "an unknown time".to_owned(),
        unit => counted(period.count, unit.as_str()),
    }
}

pub(crate) fn every(period: Period) -> String {
    let named = if period.unit == Unit::Month { period.canonical() } else { period };
    match (named.count, named.unit) {
        (_, Unit::Unknown) => "at an unknown period".to_owned(),
        (1, unit) => format!("every {unit}"),
        _ => format!("every {}", length(named)),
    }
}

pub(crate) fn billing(phase: &Phase) -> String {
    match phase.period {
        None => "once".to_owned(),
        Some(period) if phase.renews() => every(period),
        Some(period) => format!("once, for {}", length(period)),
    }
}

pub(crate) fn tax(tax: Tax, rate: Option<Amount>) -> Option<String> {
    let rate = rate.map(|rate| format!("{}% ", rate.trimmed())).unwrap_or_default();
    match tax {
        Tax::Inclusive => Some(format!("inclusive of {rate}tax")),
        Tax::Exclusive => Some(format!("before {rate}tax")),
        _ => None,
    }
}

pub(crate) fn headline(entry: &Entry<'_>) -> String {
    let sum = |amount| money(Some(amount), entry.currency());
    match entry.regular().map(|phase| &phase.price) {
        None => "on request".to_owned(),
        Some(Price::Metered { .. }) => "by usage".to_owned(),
        Some(Price::PayWhatYouWant { .. }) => "buyer's choice".to_owned(),
        Some(Price::Variable { starting_amount }) => format!("varies from {}", sum(*starting_amount)),
        Some(_) => money(entry.amount, entry.currency()),
    }
}

/// Everything besides the headline that changes what is paid.
pub(crate) fn terms(entry: &Entry<'_>) -> Vec<String> {
    let Some((offer, regular)) = entry.offer.zip(entry.regular()) else { return Vec::new() };
    let sum = |amount| money(amount, entry.currency());
    let mut terms = Vec::new();
    if regular.price.depends_on_quantity() && (entry.plan.is_sold_by_quantity() || entry.quantity > 1) {
        terms.push(format!(
            "for {} × {}",
            entry.quantity,
            entry.plan.unit_label.as_deref().unwrap_or("unit")
        ));
    }
    match &regular.price {
        Price::PayWhatYouWant { minimum, suggested, .. } => {
            terms.extend(minimum.map(|_| format!("at least {}", sum(*minimum))));
            terms.extend(suggested.map(|_| format!("{} suggested", sum(*suggested))));
        }
        Price::Metered { price } => {
            let usage = price.total(entry.quantity);
            terms.extend(
                usage.map(|_| format!("{} for {} used", sum(usage), counted(entry.quantity, "unit"))),
            );
        }
        _ => {}
    }
    for phase in offer.phases.iter().filter(|phase| phase.kind != PhaseKind::Regular) {
        let lasting = phase.duration().map_or("an unknown time".to_owned(), length);
        let stage = if phase.kind == PhaseKind::Trial { "trial" } else { "start" };
        terms.push(match phase.price.total(entry.quantity) {
            _ if phase.price.is_free() => format!("free {stage} of {lasting}"),
            None => format!("{stage} of {lasting} at an unknown price"),
            amount => {
                let each =
                    phase.period.filter(|_| phase.renews()).map(|period| format!(" {}", every(period)));
                let cost = money(amount, phase.currency.or(offer.currency));
                format!("{stage} of {lasting} at {cost}{}", each.unwrap_or_default())
            }
        });
    }
    if let Some(fee) = offer.setup_fee.as_ref().filter(|fee| !fee.is_free()) {
        terms.push(format!("setup fee {}", money(fee.total(entry.quantity), offer.currency)));
    }
    match regular.cycles.filter(|_| regular.period.is_some()) {
        Some(1) => terms.push("does not renew".to_owned()),
        Some(cycles) => terms.push(format!("ends after {cycles} payments at this price")),
        None => {}
    }
    terms.extend(
        regular
            .minimum_cycles
            .filter(|&cycles| cycles > 1)
            .map(|cycles| format!("at least {cycles} payments")),
    );
    terms.extend(offer.ends_on.map(|day| format!("ends on {day}")));
    terms.extend(tax(offer.tax, offer.tax_rate));
    if !offer.countries.is_empty() {
        let countries: Vec<_> = offer.countries.iter().map(|country| country.as_str()).collect();
        terms.push(format!("in {}", countries.join(", ")));
    }
    if offer.currency.is_none() && !regular.price.is_free() {
        terms.push("currency not stated".to_owned());
    }
    terms
}
