//! Whether one plan has at least as much of a feature as another.

use crate::{FeatureValue, grouping};

/// How the interface's languages, Italian and Dutch start the word, in lower case.
const UNLIMITED: [&str; 10] = [
    "unlimited",
    "∞",
    "unbegrenzt",
    "illimit",
    "ilimitad",
    "onbeperkt",
    "無制限",
    "असीमित",
    "غير محدود",
    "no limit",
];
const SHORT_TIMES: &[&str] = &[
    "ms", "s", "sec", "seconds", "min", "minute", "minutes", "minuten", "minutos", "h", "hr", "hrs", "std",
    "stunden", "horas", "heures", "ore", "uur",
];
const BYTE_UNITS: [&str; 5] = ["KB", "MB", "GB", "TB", "PB"];

/// True only where it is plain: the same value, an unlimited one, or no smaller count of the same thing.
pub(super) fn is_no_less(own: &FeatureValue, theirs: &FeatureValue) -> bool {
    let FeatureValue::Text(text) = own else { return own == theirs };
    let is_larger = || {
        let FeatureValue::Text(theirs) = theirs else { return None };
        let ((own, own_unit), (theirs, their_unit)) = (count(text)?, count(theirs)?);
        // "1 account" and "3 accounts" count the same thing.
        Some(
            own >= theirs
                && !may_be_a_burden(own_unit)
                && own_unit.replace('s', "") == their_unit.replace('s', ""),
        )
    };
    own == theirs || is_larger() == Some(true) || {
        let text = text.to_lowercase();
        UNLIMITED.iter().any(|word| text.starts_with(word))
    }
}

/// More time or a higher percentage can be a slower reply or a higher fee.
fn may_be_a_burden(unit: &str) -> bool {
    let is_time = |word: &str| grouping::is_time(word) || grouping::is_among(SHORT_TIMES, word);
    // Two words, for "business days".
    unit.starts_with('%') || unit.split_whitespace().take(2).any(is_time)
}

/// The whole number that the text starts with, and what follows it. Sizes are in KB.
fn count(text: &str) -> Option<(u64, &str)> {
    let rest = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',' || c == '.');
    let number = text.strip_suffix(rest)?;
    // Either sign marks thousands in some language, and only there does it have three digits after it.
    if number.split([',', '.']).skip(1).any(|group| group.len() != 3) {
        return None;
    }
    let (number, rest): (u64, _) = (number.replace([',', '.'], "").parse().ok()?, rest.trim_start());
    for (power, unit) in (0..).zip(BYTE_UNITS) {
        if let Some(rest) = rest.strip_prefix(unit) {
            return Some((number.checked_mul(1000u64.pow(power))?, rest));
        }
    }
    Some((number, rest))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_what_is_plainly_no_less_is_said_to_be() {
        let value = |text: &str| match text {
            "yes" => FeatureValue::Flag(true),
            text => FeatureValue::Text(text.into()),
        };
        let is_within = |(theirs, own)| is_no_less(&value(own), &value(theirs));
        let plain = [
            ("yes", "yes"),
            ("Email", "Email"),
            ("1 account", "3 accounts"),
            ("500", "1.000"),
            ("9,000", "10000"),
            ("500 GB", "1 TB"),
            ("5", "Unbegrenzt"),
            ("yes", "Unlimited seats"),
        ];
        let not_plain = [
            ("1.000", "500"),
            ("Unbegrenzt", "5"),
            ("yes", "nicht enthalten"),
            ("1,5 GB", "1,25 GB"),
            ("1 TB", "50 GB"),
            ("1 year", "30 days"),
            ("4 hours", "48 hours"),
            ("2 business days", "5 business days"),
            ("1%", "3%"),
            ("Phone", "Email"),
            ("50", "yes"),
        ];
        assert_eq!(plain.map(is_within), [true; 8]);
        assert_eq!(not_plain.map(is_within), [false; 11]);
    }
}
