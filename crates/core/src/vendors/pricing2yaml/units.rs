//! The format's units are prose, such as `user/month` or `one time payment`.

use super::labels::noun;
use crate::Amount;
use crate::grouping::is_among;
use crate::json::Node;

const MONTHS: &[&str] = &["month", "months", "monthly", "mo"];
const OTHER_PERIODS: &[&str] =
    &["day", "week", "quarter", "year", "yearly", "yr", "annual", "annum", "forever"];
const CURRENCIES: &[&str] = &["usd", "eur", "gbp", "$", "€", "£"];
/// Words that all count the people on an account.
const PEOPLE: &[&str] = &["user", "member", "seat", "person", "license", "licence"];
/// What is used up, as opposed to held.
#[rustfmt::skip]
const CONSUMED: &[&str] = &[
    "second", "minute", "hour", "kb", "mb", "gb", "tb", "message", "email", "sms", "call", "request", "token",
    "credit", "event", "attendee", "transaction", "order", "execution", "response",
];
/// Units that have no plural.
const INVARIANT: &[&str] = &["min", "sec", "ms", "h", "hr", "mo", "x", "staff", "data", "media", "series"];

/// What a price is multiplied by.
#[derive(Default)]
pub(super) struct PriceUnit {
    /// In the singular; `None` for a flat price.
    pub(super) noun: Option<String>,
    /// What a flat price covers, as in `500 users/month`.
    pub(super) band: Option<String>,
    pub(super) is_once: bool,
    /// Whether it names a period other than the month that the format prices.
    pub(super) has_other_period: bool,
}

impl PriceUnit {
    pub(super) fn parse(text: &str) -> Self {
        let (mut unit, mut nouns) = (Self::default(), Vec::new());
        for part in format!(" {text}").replace(" per ", "/").replace(" Per ", "/").split('/').map(str::trim) {
            let letters = part.to_lowercase().replace([' ', '-', '_'], "");
            if ["onetime", "oneoff", "once"].iter().any(|start| letters.starts_with(start)) {
                unit.is_once = true;
            } else if is_among(OTHER_PERIODS, part) {
                unit.has_other_period = true;
            } else if part.starts_with(|c: char| c.is_ascii_digit()) {
                let counts_time = |word| is_among(MONTHS, word) || is_among(OTHER_PERIODS, &singular(word));
                unit.has_other_period |= part.split(' ').any(counts_time);
                unit.band = Some(part.to_owned());
            } else if !part.is_empty() && !is_among(MONTHS, part) && !is_among(CURRENCIES, part) {
                nouns.push(singular(&noun(part)));
            }
        }
        unit.noun = Some(nouns.join(" per ")).filter(|noun| !noun.is_empty());
        unit
    }
}

pub(super) fn is_person(noun: &str) -> bool {
    is_among(PEOPLE, &singular(noun))
}

pub(super) fn is_consumed(noun: &str) -> bool {
    noun.rsplit(' ').next().is_some_and(|last| is_among(CONSUMED, last))
}

/// A number, also as YAML 1.1 groups it: `10_000`.
pub(super) fn number(node: Node<'_>) -> Option<Amount> {
    Amount::read(&node.text()?.replace('_', "")).ok()
}

/// Infinity as YAML and JavaScript write it, or the huge number that older files have for it.
pub(super) fn is_unlimited(node: Node<'_>) -> bool {
    is_among(&[".inf", "inf", "infinity", "unlimited"], node.word().trim_start_matches('+'))
        || number(node).is_some_and(|amount| amount >= 1_000_000_000.into())
}

/// Such as "50,000 calls/month", from a unit of `call/month`.
pub(super) fn counted(amount: Amount, unit: &str) -> String {
    let digits = grouped(amount);
    let mut parts = unit.split('/').map(noun);
    let head = parts.next().unwrap_or_default();
    let head = if amount == 1.into() { singular(&head) } else { plural(&head) };
    let gap = if head.is_empty() || head == "%" || head == "x" { "" } else { " " };
    parts.fold(format!("{digits}{gap}{head}"), |text, part| format!("{text}/{part}"))
}

fn grouped(amount: Amount) -> String {
    let mut text = amount.trimmed().to_string();
    let mut end = text.find('.').unwrap_or(text.len());
    while end > 3 {
        end -= 3;
        text.insert(end, ',');
    }
    text
}

/// Whether the last word is an ordinary English noun, and not such as `GB` or `min`.
fn inflects(noun: &str) -> bool {
    let last = noun.rsplit(' ').next().unwrap_or_default();
    last.len() > 2 && last.bytes().all(|byte| byte.is_ascii_lowercase()) && !is_among(INVARIANT, last)
}

pub(super) fn singular(noun: &str) -> String {
    let endings = [
        ("people", "person"),
        ("ies", "y"),
        ("sses", "ss"),
        ("xes", "x"),
        ("ches", "ch"),
        ("ss", "ss"),
        ("us", "us"),
        ("s", ""),
    ];
    let changed = endings.iter().find_map(|(many, one)| Some(format!("{}{one}", noun.strip_suffix(many)?)));
    changed.filter(|_| inflects(noun)).unwrap_or_else(|| noun.to_owned())
}

fn plural(noun: &str) -> String {
    let one = singular(noun);
    if !inflects(noun) {
        one
    } else if let Some(stem) = one.strip_suffix("person") {
        format!("{stem}people")
    } else if let Some(stem) = one.strip_suffix('y').filter(|stem| !stem.ends_with(['a', 'e', 'o', 'u'])) {
        format!("{stem}ies")
    } else if ["s", "x", "ch", "sh"].iter().any(|ending| one.ends_with(ending)) {
        one + "es"
    } else {
        one + "s"
    }
}
