//! A price is a monthly rate, and each billing entry is a factor on it for paying a longer time at once.

use std::borrow::Cow;

use super::section;
use super::units::{PriceUnit, number};
use crate::json::Node;
use crate::read::{Reader, Topic};
use crate::{Amount, Currency, Error, Offer, Period, Phase, Price, Unit};

const MAX_BILLING_ENTRIES: usize = 20;

/// Words by which a text price asks the buyer to get in touch, and says no more.
const CONTACT_WORDS: [&str; 7] = ["contact", "talk", "custom", "quote", "sales", "request", "call"];

/// One way to be billed.
pub(super) struct Billing<'a> {
    pub(super) name: Cow<'a, str>,
    /// `None` where the name is not understood.
    months: Option<u32>,
    /// `None` where it is unreadable.
    factor: Option<Amount>,
    /// The factor's place, where the pricing states one.
    entry: Option<Node<'a>>,
}

impl Billing<'_> {
    fn plain(name: &'static str, months: u32) -> Self {
        Self { name: name.into(), months: Some(months), factor: Some(1.into()), entry: None }
    }

    pub(super) fn period(&self) -> Period {
        self.months.map_or(Period::UNKNOWN, |count| Period { count, unit: Unit::Month }.canonical())
    }
}

/// At least one entry.
pub(super) fn billing<'a>(reader: &mut Reader, document: Node<'a>) -> Result<Vec<Billing<'a>>, Error> {
    let entries = section(document.get("billing"))?;
    if entries.len() > MAX_BILLING_ENTRIES {
        return Err(document
            .get("billing")
            .error("limit-exceeded", "billing is past the limit of 20 entries"));
    }
    if entries.is_empty() {
        // Before 2.0, a plan has a monthly and an annual price instead.
        let has_annual = document.get("hasAnnualPayment").flag() == Some(true);
        let annual = has_annual.then(|| Billing::plain("annual", 12));
        return Ok([Billing::plain("monthly", 1)].into_iter().chain(annual).collect());
    }
    Ok(entries.into_iter().map(|(name, entry)| billing_entry(reader, name, entry)).collect())
}

fn billing_entry<'a>(reader: &mut Reader, name: Cow<'a, str>, entry: Node<'a>) -> Billing<'a> {
    let months = months_in(&name);
    if months.is_none() {
        let message =
            "the period is unknown: name the entry monthly, quarterly, semester, annual or like 24months";
        reader.warn("unknown-period", entry, message);
    }
    let one = Amount::from(1);
    let factor = number(entry).filter(|&factor| !factor.is_zero() && factor <= one);
    match factor {
        None => {
            let message =
                format!("its prices are unknown: {} is not a factor above 0 and up to 1", entry.shown());
            reader.warn("unreadable-price", entry, message);
        }
        Some(factor) if factor != one => {
            let message = "its prices are worked out from this one factor, so they may differ a little from those charged";
            reader.info("assumed-value", entry, message);
        }
        Some(_) => {}
    }
    Billing { name, months, factor, entry: Some(entry) }
}

/// `biannual` and `bimonthly` are left out, since each has two meanings.
fn months_in(name: &str) -> Option<u32> {
    let name = name.to_ascii_lowercase().replace([' ', '-', '_'], "");
    let unit = name.trim_start_matches(|c: char| c.is_ascii_digit());
    let count = if unit.len() == name.len() { 1 } else { name[..name.len() - unit.len()].parse().ok()? };
    let months: u32 = match unit {
        "month" | "months" | "monthly" => 1,
        "quarter" | "quarterly" | "trimester" => 3,
        "semester" | "semiannual" | "semiannually" | "halfyear" | "halfyearly" => 6,
        "year" | "years" | "yearly" | "annual" | "annually" => 12,
        "biennial" | "biennially" => 24,
        "triennial" | "triennially" => 36,
        _ => return None,
    };
    months.checked_mul(count).filter(|&months| months > 0)
}

#[derive(Clone)]
pub(super) enum Cost {
    /// For a month, or once.
    Amount(Amount),
    /// A text price, with its words where they say more than "contact us".
    Text(Option<String>),
    Unknown,
}

/// What a plan or an add-on says that it costs.
pub(super) struct StatedPrice {
    pub(super) cost: Cost,
    pub(super) unit: PriceUnit,
}

impl StatedPrice {
    pub(super) fn read(reader: &mut Reader, record: Node<'_>, billing: &Billing<'_>) -> Self {
        let legacy = if billing.months == Some(12) { "annualPrice" } else { "monthlyPrice" };
        let (price, stated_unit) = (record.get("price").or(record.get(legacy)), record.get("unit"));
        reader.cite(Topic::Price, stated_unit);
        if let Some(entry) = billing.entry {
            reader.cite(Topic::Price, entry);
            reader.cite(Topic::Period, entry);
        }
        let unit = PriceUnit::parse(&stated_unit.text().unwrap_or_default());
        let mut cost = cost(reader, price);
        let is_unclear = unit.has_other_period || !stated_unit.is_absent() && stated_unit.text().is_none();
        if is_unclear && matches!(cost, Cost::Amount(amount) if !amount.is_zero()) {
            let message = format!(
                "the price is unknown: a price is for one month, and the unit is {}; state the monthly rate",
                stated_unit.shown()
            );
            reader.warn("unknown-period", stated_unit, message);
            cost = Cost::Unknown;
        }
        Self { cost, unit }
    }

    /// The record's description, then whatever its price and unit say that the model cannot.
    pub(super) fn description(&self, record: Node<'_>) -> Option<String> {
        let text =
            if let Cost::Text(Some(text)) = &self.cost { Some(format!("Price: {text}")) } else { None };
        let band = self.unit.band.as_ref().map(|band| format!("For {band}"));
        let lines: Vec<_> = [record.get("description").string(), text, band].into_iter().flatten().collect();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    /// The monthly rate with the entry's factor.
    pub(super) fn rate(&self, billing: &Billing<'_>) -> Option<Amount> {
        self.for_months(billing, 1)
    }

    /// One charge, for one unit.
    pub(super) fn charge(&self, billing: &Billing<'_>) -> Option<Amount> {
        match self.cost {
            Cost::Amount(amount) if self.unit.is_once => Some(amount),
            _ => self.for_months(billing, billing.months?),
        }
    }

    fn for_months(&self, billing: &Billing<'_>, months: u32) -> Option<Amount> {
        let Cost::Amount(amount) = self.cost else { return None };
        let factor = billing.factor?.checked_mul(months.into())?.trimmed();
        if factor == 1.into() {
            return Some(amount);
        }
        // Within the limits on a price's digits.
        amount.checked_product(factor)?.trimmed().plus_price(Amount::ZERO)
    }

    /// `None` for a text price, which makes a "contact us" column.
    pub(super) fn offer(&self, billing: &Billing<'_>, currency: Option<Currency>) -> Option<Offer> {
        if matches!(self.cost, Cost::Text(_)) {
            return None;
        }
        let amount = self.charge(billing);
        let price = if self.unit.noun.is_some() { Price::per_unit(amount) } else { Price::flat(amount) };
        let phase = if self.unit.is_once {
            Phase::once(price)
        } else {
            Phase::regular(billing.period(), None, price)
        };
        Some(Offer::new(currency, vec![phase]))
    }
}

fn cost(reader: &mut Reader, price: Node<'_>) -> Cost {
    reader.cite(Topic::Price, price);
    if let Some(amount) = number(price) {
        return Cost::Amount(amount);
    }
    let word = price.word();
    if word == "free" {
        return Cost::Amount(Amount::ZERO);
    }
    let is_formula = word.contains('#')
        || word.contains(['*', '+', '/', '(']) && !word.contains(|c: char| c.is_alphabetic() || c == '%');
    if is_formula {
        reader.warn("unreadable-price", price, "no amount is shown: expressions are not evaluated");
        return Cost::Text(None);
    }
    // A number that is miswritten, such as `9,99` or `$12`, is no invitation to get in touch.
    if !word.contains(char::is_alphabetic) || word.starts_with('.') {
        return reader.amount(Topic::Price, price, 0).map_or(Cost::Unknown, Cost::Amount);
    }
    let has_figure = word.contains(|c: char| c.is_ascii_digit());
    if has_figure {
        reader.info(
            "unreadable-price",
            price,
            "the price is text, so it is shown in the description and not summed",
        );
    }
    let says_more = has_figure || !CONTACT_WORDS.iter().any(|contact| word.contains(contact));
    Cost::Text(price.string().filter(|_| says_more))
}
