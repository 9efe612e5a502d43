//! The format has no display names, so they are made from keys: `samlSingleSignOn`, `BUSINESS_PLUS`.

use super::vocabulary::spelling;
use crate::grouping::is_among;

/// The most words that a known spelling joins, as `end`, `To` and `End`.
const LONGEST_COMPOUND: usize = 3;
/// These stay in lower case in a product's name.
const MINOR_WORDS: &[&str] = &["a", "and", "by", "for", "in", "of", "on", "or", "per", "the", "to", "with"];
/// What may follow a digit within one word, as in `3rd`, `24x7` and `4k`.
const DIGIT_SUFFIXES: &[&str] = &["st", "nd", "rd", "th", "b", "c", "f", "k", "o", "p", "x"];

/// Makes the labels of one company's pricing.
#[derive(Default)]
pub(super) struct Labels {
    /// The first word of the company's name, which is a name wherever it stands.
    brand: String,
}

impl Labels {
    pub(super) fn new(company: &str) -> Self {
        Self { brand: capitalized(company.split([' ', '-', '_']).next().unwrap_or_default()) }
    }

    /// For a plan or an add-on: "Business Plus".
    pub(super) fn product(&self, key: &str) -> String {
        self.label(key, |words| {
            words.pop_if(|last| last == "add-on");
            for (index, word) in words.iter_mut().enumerate() {
                if index == 0 || !is_among(MINOR_WORDS, word) {
                    *word = capitalized(word);
                }
            }
        })
    }

    /// For a feature or a value: "SAML single sign-on".
    pub(super) fn sentence(&self, key: &str) -> String {
        self.label(key, |words| {
            if let Some(first) = words.first_mut() {
                *first = capitalized(first);
            }
        })
    }

    /// For a count: `maxUsers` is "Maximum users", and `guestsLimit` is "Guests".
    pub(super) fn count(&self, key: &str) -> String {
        self.label(key, |words| {
            words.pop_if(|last| last == "limit");
            match words.first_mut() {
                Some(first) if first == "min" || first == "max" => {
                    *first = format!("{}imum", capitalized(first))
                }
                Some(first) => *first = capitalized(first),
                None => {}
            }
        })
    }

    fn label(&self, key: &str, set_case: impl FnOnce(&mut Vec<String>)) -> String {
        let key = key.trim();
        // A key with spaces was written for people.
        let mut words = if key.contains(' ') { Vec::new() } else { self.words(key) };
        set_case(&mut words);
        if words.is_empty() { key.to_owned() } else { words.join(" ").replace(" / ", "/").replace(" ,", ",") }
    }

    /// The key's words, in lower case unless they are names or abbreviations.
    pub(super) fn words(&self, key: &str) -> Vec<String> {
        let is_all_capitals = !key.contains(char::is_lowercase);
        let pieces = split(key);
        let (mut words, mut rest) = (Vec::new(), &pieces[..]);
        while let Some(piece) = rest.first() {
            let known = (1..=LONGEST_COMPOUND.min(rest.len())).rev().find_map(|count| {
                let letters = rest[..count].concat();
                let brand = letters.eq_ignore_ascii_case(&self.brand).then(|| self.brand.clone());
                Some((count, spelling(&letters).or(brand)?))
            });
            let (count, word) = known.unwrap_or_else(|| (1, ordinary(piece, is_all_capitals)));
            words.push(word);
            rest = &rest[count..];
        }
        words
    }
}

/// A unit in running text: `activeHour` is "active hour", and `GB` stays.
pub(super) fn noun(text: &str) -> String {
    let text = text.trim();
    let is_camel_case = !text.contains(' ') && text.starts_with(char::is_lowercase) && text.len() > 4;
    if is_camel_case {
        Labels::default().words(text).join(" ")
    } else if text.len() > 4 && text.chars().skip(1).all(char::is_lowercase) {
        text.to_lowercase()
    } else {
        text.to_owned()
    }
}

fn capitalized(word: &str) -> String {
    // Such as `iOS`.
    if word.contains(char::is_uppercase) {
        return word.to_owned();
    }
    let mut characters = word.chars();
    characters.next().into_iter().flat_map(char::to_uppercase).chain(characters).collect()
}

/// A word that is not in the vocabulary. Capitals are kept where the key uses them to mark an abbreviation.
fn ordinary(piece: &str, is_all_capitals: bool) -> String {
    let is_abbreviation = if is_all_capitals {
        !piece.contains(['A', 'E', 'I', 'O', 'U', 'Y']) && piece.starts_with(char::is_alphabetic)
    } else {
        piece.chars().nth(1).is_some_and(|second| second.is_uppercase() || second.is_ascii_digit())
    };
    if is_abbreviation || piece == "X" { piece.to_owned() } else { piece.to_lowercase() }
}

fn split(key: &str) -> Vec<&str> {
    let mut pieces = Vec::new();
    for part in key.split('_') {
        let mut start = 0;
        for (index, _) in part.char_indices().skip(1) {
            if starts_word(&part[start..index], &part[index..]) {
                pieces.push(&part[start..index]);
                start = index;
            }
        }
        pieces.push(&part[start..]);
    }
    pieces.retain(|piece| !piece.is_empty());
    pieces
}

/// Whether a new word starts between the `word` so far and the `rest` of the key.
fn starts_word(word: &str, rest: &str) -> bool {
    let (Some(last), Some(next)) = (word.chars().next_back(), rest.chars().next()) else { return false };
    let lower_run = |text: &str| text.bytes().take(3).take_while(u8::is_ascii_lowercase).count();
    let is_known = |word: &str| (2..=8).contains(&word.len()) && spelling(word).is_some();
    if word == "Q&A" || rest.starts_with("Q&A") {
        return true;
    }
    if word == "Q" && rest.starts_with("&A") || word == "Q&" {
        return false;
    }
    match (last, next) {
        // `24/7` is one word, and `SSL/TLS` three.
        ('/', _) | (_, '/') if word.starts_with(|c: char| c.is_ascii_digit()) => false,
        ('/' | ',' | '&' | '%', _) | (_, '/' | ',' | '&') => true,
        // `x86` and `24x7` are one word, and `office365` two.
        (_, '0'..='9') if last.is_alphabetic() => word.len() > 1 && word.starts_with(char::is_alphabetic),
        ('0'..='9', _) if next.is_lowercase() => !is_among(DIGIT_SUFFIXES, &rest[..lower_run(rest)]),
        ('0'..='9', _) if next.is_uppercase() => {
            let suffix = &rest[..rest.bytes().take(3).take_while(u8::is_ascii_uppercase).count()];
            suffix.len() != rest.len() || !is_among(DIGIT_SUFFIXES, suffix)
        }
        _ if last.is_lowercase() => next.is_uppercase(),
        // The last capital of `SSOLogin` starts a word, but not that of `PDFs` or `DLPintegrations`.
        _ if last.is_uppercase() && next.is_uppercase() => {
            let (capital, after) = rest.split_at(next.len_utf8());
            let is_plural = after.starts_with('s') && lower_run(after) == 1;
            let ends_abbreviation = word.len() < 8 && !is_known(word) && is_known(&[word, capital].concat());
            lower_run(after) > 0 && !is_plural && !ends_abbreviation
        }
        _ if last.is_uppercase() && next.is_lowercase() => {
            let is_plural = next == 's' && lower_run(rest) == 1;
            word.len() > 1 && !is_plural && word.bytes().rev().take(2).all(|byte| byte.is_ascii_uppercase())
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::Labels;

    #[test]
    fn a_key_becomes_the_words_that_a_designer_would_write() {
        let labels = Labels::new("tidepool");
        for (key, label) in [
            ("realTimeTrackChanges", "Real-time track changes"),
            ("samlSingleSignOn", "SAML single sign-on"),
            ("exportPDFs", "Export PDFs"),
            ("customUTMParameters", "Custom UTM parameters"),
            ("unlimitedDLPintegrations", "Unlimited DLP integrations"),
            ("required2FA", "Required 2FA"),
            ("24/7Support", "24/7 support"),
            ("24x7SLA", "24x7 SLA"),
            ("3rdPartyApps", "3rd party apps"),
            ("15minSync", "15 min sync"),
            ("SSL/TLSEncryption", "SSL/TLS encryption"),
            ("iosAndMacOsApps", "iOS and macOS apps"),
            ("oAuthGoogle", "OAuth Google"),
            ("askTidepoolAIQ&A", "Ask Tidepool AI Q&A"),
            ("iso27001", "ISO 27001"),
            ("b2bOrders", "B2B orders"),
            ("WIRE_TRANSFER", "Wire transfer"),
            ("größeDerDateien", "Größe der dateien"),
            ("Written for People", "Written for People"),
        ] {
            assert_eq!(labels.sentence(key), label);
        }
        for (key, name) in [
            ("BUSINESS_PLUS", "Business Plus"),
            ("APPS_FOR_CMS", "Apps for CMS"),
            ("3RD_PARTY_RATES_ADDON", "3rd Party Rates"),
            ("euDataHostingAddOn", "EU Data Hosting"),
            ("addOn", "addOn"),
        ] {
            assert_eq!(labels.product(key), name);
        }
    }
}
