//! Interface text, and numbers, dates and names as a locale writes them.

#[cfg(feature = "ssr")]
mod icu;
mod intl;

#[cfg(feature = "ssr")]
pub(crate) use icu::likeliest_country;
use plancompare_core::{Amount, Country, Currency, Date};

/// Decimals are text, and come out with exactly the digits that went in.
trait Formats {
    fn number(&self, decimal: &str) -> Option<String>;
    /// `code` has three letters.
    fn currency(&self, decimal: &str, code: &str) -> Option<String>;
    fn date(&self, date: Date) -> Option<String>;
    /// The CLDR plural category.
    fn plural(&self, count: u32) -> Option<String>;
    fn country(&self, code: &str) -> Option<String>;
}

/// Words and formats for one language and region.
pub struct Locale {
    pub(crate) tag: String,
    messages: Vec<(String, String)>,
    formats: Box<dyn Formats>,
}

impl Locale {
    /// Formats with the browser's `Intl`. `messages` are the keys and texts of a file in `locales/`.
    pub fn in_browser(tag: &str, messages: Vec<(String, String)>) -> Self {
        let tag = language_tag(tag);
        Self { formats: Box::new(intl::Intl::new(&tag)), tag, messages }
    }

    /// As [`in_browser`](Self::in_browser), with the built-in English text.
    pub fn english_in_browser(tag: &str) -> Self {
        Self::in_browser(tag, intl::english())
    }

    /// Formats with ICU4X, and has the built-in text of the tag's language.
    #[cfg(feature = "ssr")]
    pub fn on_server(tag: &str) -> Self {
        let tag = language_tag(tag);
        Self {
            messages: icu::messages(&tag).into_iter().collect(),
            formats: Box::new(icu::Icu::new(&tag)),
            tag,
        }
    }

    /// A price to its last digit. A whole amount has no decimals, and others at least the currency's usual ones.
    pub fn money(&self, amount: Amount, currency: Option<Currency>) -> String {
        let amount = amount.trimmed();
        let mut decimal = amount.to_string();
        if amount.decimals() > 0 {
            decimal.extend((amount.decimals()..currency.map_or(2, Currency::usual_decimals)).map(|_| '0'));
        }
        let Some(code) = currency.as_ref().map(Currency::as_str) else { return self.decimal(decimal) };
        let may_be_iso = code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_uppercase());
        let known = if may_be_iso { self.formats.currency(&decimal, code) } else { None };
        let mut price = known.unwrap_or_else(|| [&self.decimal(decimal), "\u{a0}", code].concat());
        // Within right-to-left text, "US$" would be shown as "$US".
        if price.starts_with('\u{200f}') && price.ends_with(['$', '£', '¥']) {
            price.push('\u{200e}');
        }
        price
    }

    /// A count, or with an [`Amount`] any exact number.
    pub fn number(&self, number: impl Into<Amount>) -> String {
        self.decimal(number.into().trimmed().to_string())
    }

    /// A day, such as "Jan 31, 2027".
    pub fn date(&self, date: Date) -> String {
        self.formats.date(date).unwrap_or_else(|| date.to_string())
    }

    /// A country's name.
    pub fn country(&self, country: Country) -> String {
        self.formats.country(country.as_str()).unwrap_or_else(|| country.as_str().to_owned())
    }

    fn decimal(&self, decimal: String) -> String {
        self.formats.number(&decimal).unwrap_or(decimal)
    }

    fn find(&self, key: &str) -> Option<&str> {
        self.messages.iter().find(|(known, _)| known == key).map(|(_, text)| text.as_str())
    }

    pub(crate) fn say(&self, key: &str) -> String {
        self.find(key).unwrap_or(key).to_owned()
    }

    pub(crate) fn fill(&self, key: &str, values: &[(&str, &str)]) -> String {
        fill(self.find(key).unwrap_or(key), values)
    }

    /// The message `key.variant` where the language has it, else `key`.
    pub(crate) fn variant(&self, key: &str, variant: &str, values: &[(&str, &str)]) -> String {
        match self.find(&[key, ".", variant].concat()) {
            Some(text) => fill(text, values),
            None => self.fill(key, values),
        }
    }

    /// The message in the plural form for `{count}`.
    pub(crate) fn counted(&self, key: &str, count: u32) -> String {
        let category = self.formats.plural(count).unwrap_or_default();
        self.variant(key, &category, &[("count", &self.number(u64::from(count)))])
    }
}

/// In one pass, so that braces within a value stay as they are.
fn fill(template: &str, values: &[(&str, &str)]) -> String {
    let mut parts = template.split('{');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let known = part.split_once('}').and_then(|(name, rest)| {
            values.iter().find(|(known, _)| *known == name).map(|(_, value)| [*value, rest])
        });
        text.extend(known.unwrap_or(["{", part]));
    }
    text
}

/// The language, script and region of a tag, in their usual case; "en" for what is not a tag.
pub(crate) fn language_tag(text: &str) -> String {
    let is_letters = |part: &str| part.bytes().all(|byte| byte.is_ascii_alphabetic());
    let mut parts = text.trim().split(['-', '_']).peekable();
    let Some(language) = parts.next_if(|part| matches!(part.len(), 2 | 3) && is_letters(part)) else {
        return "en".to_owned();
    };
    let mut tag = language.to_ascii_lowercase();
    if let Some(script) = parts.next_if(|part| part.len() == 4 && is_letters(part)) {
        tag.extend(["-", &script[..1].to_ascii_uppercase(), &script[1..].to_ascii_lowercase()]);
    }
    let is_area_code = |part: &str| part.len() == 3 && part.bytes().all(|byte| byte.is_ascii_digit());
    if let Some(region) = parts.next_if(|part| (part.len() == 2 && is_letters(part)) || is_area_code(part)) {
        tag.extend(["-", &region.to_ascii_uppercase()]);
    }
    tag
}

/// The country written in a tag that [`language_tag`] gave.
pub(crate) fn region_of(tag: &str) -> Option<Country> {
    tag.split('-').skip(1).last()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tags_are_cut_down_to_what_intl_accepts() {
        for (given, expected) in [
            ("pt_br", "pt-BR"),
            ("ZH-hant-tw-u-nu-hanidec", "zh-Hant-TW"),
            ("es-419", "es-419"),
            ("de-\"><", "de"),
            ("日", "en"),
            ("", "en"),
        ] {
            assert_eq!(language_tag(given), expected);
        }
    }

    #[test]
    fn a_value_is_not_filled_in_again() {
        assert_eq!(fill("{a}, {b} {c", &[("a", "{b}"), ("b", "2")]), "{b}, 2 {c");
    }
}
