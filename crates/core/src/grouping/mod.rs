//! Finds the product in a plan's name: "Pro" in "Pro Monthly" and "Pro (billed annually)".

mod words;

use std::borrow::Cow;

use words::{JAPANESE, Word, classify};

use crate::{Offer, Period, Phase, Plan, Unit};

/// Whether `word`, in any letter case, is one of the lower-case `words`.
pub(crate) fn is_among(words: &[&str], word: &str) -> bool {
    let Some(first) = word.as_bytes().first().map(u8::to_ascii_lowercase) else { return false };
    words
        .iter()
        .any(|it| it.len() == word.len() && it.as_bytes()[0] == first && it.eq_ignore_ascii_case(word))
}

/// The bytes of the separator that `text` starts with, if any.
#[inline(always)]
fn separator_length(text: &[u8]) -> usize {
    match text {
        [0..=b' ' | b'-' | b'_' | b'/' | b'(' | b')' | b'[' | b']' | b',' | b':' | b'|', ..] => 1,
        // A no-break space or a middle dot; an en or em dash.
        [0xc2, 0xa0 | 0xb7, ..] => 2,
        [0xe2, 0x80, 0x93 | 0x94, ..] => 3,
        _ => 0,
    }
}

/// Takes the next word off `rest`, with the separators before it. By bytes, which in wasm is far quicker.
fn next_word<'a>(rest: &mut &'a str) -> Option<(&'a str, &'a str)> {
    let (bytes, mut start, mut end) = (rest.as_bytes(), 0, 0);
    while end < bytes.len() {
        match separator_length(&bytes[end..]) {
            0 => end += 1,
            _ if end > start => break,
            length => (start, end) = (end + length, end + length),
        }
    }
    let (gap, word) = (rest.get(..start)?, rest.get(start..end)?);
    *rest = rest.get(end..)?;
    (end > start).then_some((gap, word))
}

/// A name without the words for its billing period.
struct ProductWords<'a> {
    /// Each with the separators before it.
    kept: Vec<(&'a str, &'a str)>,
    has_period: bool,
}

impl<'a> ProductWords<'a> {
    /// Only a plan's own period leaves its name: "Tutoring 20 Hours" and "Daily Digest" say what is bought.
    fn new(name: &'a str, billed: Option<&Phase>) -> Self {
        let period = billed.and_then(|phase| phase.period).map(Period::canonical);
        let is_own_unit =
            |unit| matches!(unit, Unit::Month | Unit::Year) || period.is_some_and(|it| it.unit == unit);
        let is_own_span = |span: Period| {
            [period, billed.and_then(Phase::duration).map(Period::canonical)]
                .contains(&Some(span.canonical()))
        };
        let mut words = Self { kept: Vec::new(), has_period: false };
        let (mut rest, mut leads) = (name, 0);
        while let Some((gap, word)) = next_word(&mut rest) {
            let previous = words.kept.last().map_or("", |&(_, word)| word);
            let count = (previous.len() <= 3).then(|| previous.parse::<u32>().ok()).flatten();
            let class = class_of(word);
            // How many of the words before it go too.
            let dropped = match (class, count.filter(|_| !gap.contains('/'))) {
                (Word::Period(unit), _) if is_own_unit(unit) => Some(leads),
                (Word::Span(size, unit), Some(count)) => {
                    is_own_span(Period { count: count * size, unit }).then(|| 1 + words.leads_before(1))
                }
                (Word::Span(_, unit), None) if is_own_unit(unit) => match &words.kept[..] {
                    [.., (_, first), (_, "to")] if first.eq_ignore_ascii_case(word) => Some(2),
                    _ if previous.eq_ignore_ascii_case("full") => Some(1),
                    _ => (leads > 0 || gap.contains(['/', '('])).then_some(leads),
                },
                _ => None,
            };
            match dropped {
                Some(count) => {
                    words.kept.truncate(words.kept.len() - count);
                    (words.has_period, leads) = (true, 0);
                }
                None => {
                    words.kept.push((gap, word));
                    leads = if class == Word::Lead { leads + 1 } else { 0 };
                }
            }
        }
        words
    }

    fn leads_before(&self, skipped: usize) -> usize {
        let earlier = self.kept.iter().rev().skip(skipped);
        earlier.take_while(|(_, word)| class_of(word) == Word::Lead).count()
    }
}

/// Whether the word is a unit of time, such as "days".
pub(crate) fn is_time(word: &str) -> bool {
    matches!(class_of(word), Word::Span(..))
}

fn class_of(word: &str) -> Word {
    // Every word of every name comes here, and nearly all need no allocation.
    let mut buffer = [0; 24];
    match buffer.get_mut(..word.len()).filter(|_| word.is_ascii()) {
        Some(lower) => {
            lower.iter_mut().zip(word.bytes()).for_each(|(slot, byte)| *slot = byte.to_ascii_lowercase());
            str::from_utf8(lower).map_or(Word::Other, classify)
        }
        None => classify(&word.to_lowercase()),
    }
}

fn without_japanese_period(name: &str) -> Cow<'_, str> {
    let found = if name.is_ascii() { None } else { JAPANESE.iter().find_map(|word| name.split_once(word)) };
    // After a count, as in "3年間", it is a length of time and may not be the plan's own.
    let Some((before, after)) = found.filter(|(before, _)| !before.ends_with(char::is_numeric)) else {
        return name.into();
    };
    let after =
        after.strip_prefix("プラン").filter(|rest| rest.starts_with(['）', ')', '】'])).unwrap_or(after);
    let before = before.trim_end_matches(['（', '(', '【', '・', '／', '/', '　', ' ']);
    [before, after.trim_start_matches(['）', ')', '】'])].concat().trim().to_owned().into()
}

/// The name without the words for the period at which it is `billed`; empty where it has nothing else.
pub(crate) fn stem(name: &str, billed: Option<&Phase>) -> String {
    let name = without_japanese_period(name);
    let words = ProductWords::new(&name, billed);
    if !words.has_period {
        return name.into_owned();
    }
    let mut stem = String::with_capacity(name.len());
    for (gap, word) in words.kept {
        if !stem.is_empty() {
            stem.push_str(if gap == "-" { "-" } else { " " });
        }
        stem.push_str(word);
    }
    stem
}

/// The words of `one` that `other` starts with too.
pub(crate) fn shared_words(one: &str, other: &str) -> String {
    let shared = one.split_whitespace().zip(other.split_whitespace()).take_while(|(a, b)| a == b);
    let shared: Vec<_> = shared.map(|(word, _)| word).collect();
    shared.join(" ").trim_end_matches(['-', '–', '—', ':', ',', '·', '|', '/', ' ']).to_owned()
}

/// Lower-case words joined by hyphens. Other signs stay, since "Pro+" is not "Pro".
pub(crate) fn slug(text: &str) -> String {
    let mut rest = text;
    hyphenate(std::iter::from_fn(|| next_word(&mut rest)), text.len())
}

fn hyphenate<'a>(words: impl IntoIterator<Item = (&'a str, &'a str)>, capacity: usize) -> String {
    let mut slug = String::with_capacity(capacity);
    for (_, word) in words {
        if !slug.is_empty() {
            slug.push('-');
        }
        slug.push_str(word);
    }
    slug.make_ascii_lowercase();
    slug
}

/// The slug of the name's [`stem`].
pub(crate) fn stem_slug(name: &str, billed: Option<&Phase>) -> String {
    hyphenate(ProductWords::new(&without_japanese_period(name), billed).kept, name.len())
}

/// The group for a plan whose vendor names none. Plans called only "Monthly" and "Yearly" share one.
pub(crate) fn group_of(plan: &Plan) -> String {
    let group = stem_slug(&plan.name, billing_of(plan));
    if group.is_empty() { "plan".to_owned() } else { group }
}

/// The lasting phase of the plan's default offer.
pub(crate) fn billing_of(plan: &Plan) -> Option<&Phase> {
    plan.offers.first().and_then(Offer::regular)
}
