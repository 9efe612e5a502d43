//! Finds the product in a plan's name: "Pro" in "Pro Monthly" and "Pro (billed annually)".

#[rustfmt::skip]
const PERIOD_WORDS: &[&str] = &[
    "hourly", "daily", "weekly", "biweekly", "fortnightly", "monthly", "bimonthly", "quarterly", "yearly",
    "annual", "annually", "biannual", "biannually", "semiannual", "semiannually",
];
/// Period words only after a count or a lead word: "Day Pass" and "Class of the Year" keep theirs.
#[rustfmt::skip]
const UNIT_WORDS: &[&str] = &[
    "hour", "hours", "day", "days", "week", "weeks", "month", "months", "mo", "quarter", "year", "years",
    "yr",
];
const LEAD_WORDS: &[&str] = &["billed", "paid", "per", "every", "half", "semi", "bi"];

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

/// The words that name no period, each with the separators before it, and whether any were left out.
fn product_words(name: &str) -> (Vec<(&str, &str)>, bool) {
    let mut kept: Vec<(&str, &str)> = Vec::new();
    let (mut rest, mut has_period) = (name, false);
    while let Some((gap, word)) = next_word(&mut rest) {
        let previous = kept.last().map_or("", |&(_, word)| word);
        let is_period = is_among(PERIOD_WORDS, word);
        let is_unit = !is_period && is_among(UNIT_WORDS, word);
        let is_counted = is_unit
            && !gap.contains('/')
            && (1..=3).contains(&previous.len())
            && previous.bytes().all(|byte| byte.is_ascii_digit());
        let is_led = is_unit && (gap.contains(['/', '(']) || is_among(LEAD_WORDS, previous));
        if !(is_counted || is_led || is_period) {
            kept.push((gap, word));
            continue;
        }
        has_period = true;
        if is_counted {
            kept.pop();
        }
        while kept.last().is_some_and(|&(_, word)| is_among(LEAD_WORDS, word)) {
            kept.pop();
        }
    }
    (kept, has_period)
}

/// The name without its period words; empty where it has nothing else.
pub(crate) fn stem(name: &str) -> String {
    let (kept, has_period) = product_words(name);
    if !has_period {
        return name.to_owned();
    }
    let mut stem = String::with_capacity(name.len());
    for (gap, word) in kept {
        if !stem.is_empty() {
            stem.push_str(if gap == "-" { "-" } else { " " });
        }
        stem.push_str(word);
    }
    stem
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

/// The slug of the name's stem.
pub(crate) fn stem_slug(name: &str) -> String {
    hyphenate(product_words(name).0, name.len())
}

/// The group for a plan whose vendor names none. Plans called only "Monthly" and "Yearly" share one.
pub(crate) fn group_of(name: &str) -> String {
    let group = stem_slug(name);
    if group.is_empty() { "plan".to_owned() } else { group }
}
