//! Interface text, and numbers, dates and names as a locale writes them.

#[cfg(feature = "ssr")]
mod built_in;
#[cfg(all(feature = "ssr", not(target_arch = "wasm32")))]
mod icu;
mod intl;
mod symbols;

use std::collections::BTreeMap;
use std::rc::Rc;

use plancompare_core::{Amount, Catalog, Country, Currency, Date};
use yew::AttrValue;

// ICU4X's data would be a third of the server's wasm, whose hosts all have `Intl`.
#[cfg(all(feature = "ssr", not(target_arch = "wasm32")))]
use self::icu::Icu as ServerFormats;
#[cfg(all(feature = "ssr", target_arch = "wasm32"))]
use self::intl::Intl as ServerFormats;
#[cfg(feature = "ssr")]
pub(crate) use self::symbols::shared_by;

/// Decimals are text, and come out with exactly the digits that went in.
trait Formats {
    fn number(&self, decimal: &str) -> Option<String>;
    /// `code` has three letters.
    fn currency(&self, decimal: &str, code: &str) -> Option<String>;
    fn date(&self, date: Date) -> Option<String>;
    /// The CLDR plural category.
    fn plural(&self, count: u32) -> Option<String>;
    fn country(&self, code: &str) -> Option<String>;
    fn upper_case(&self, text: &str) -> String;
}

/// Words and formats for one language and region. It is cheap to clone.
#[derive(Clone)]
pub struct Locale {
    tag: AttrValue,
    /// The interface text, by key.
    messages: Rc<BTreeMap<String, String>>,
    /// The merchant's wording for the catalog's text.
    translations: Rc<BTreeMap<String, String>>,
    formats: Rc<dyn Formats>,
    /// The currency that the shopper takes a bare symbol for.
    home_currency: Option<Currency>,
}

/// Components use only the messages, so they are drawn again only when those are replaced.
impl PartialEq for Locale {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.messages, &other.messages)
    }
}

impl Locale {
    fn new(tag: String, formats: Rc<dyn Formats>, messages: BTreeMap<String, String>) -> Self {
        let messages = Rc::new(messages);
        Self { tag: tag.into(), messages, translations: Rc::default(), formats, home_currency: None }
    }

    /// Formats with the browser's `Intl`. It has no text until it is given a file of `locales/` as messages.
    pub fn in_browser(tag: &str) -> Self {
        let tag = language_tag(tag);
        Self::new(tag.clone(), Rc::new(intl::Intl::new(&tag)), BTreeMap::new())
    }

    /// Formats with ICU4X, or as wasm with `Intl`, and has the built-in text of the tag's language.
    #[cfg(feature = "ssr")]
    pub fn on_server(tag: &str) -> Self {
        let tag = language_tag(tag);
        Self::new(tag.clone(), Rc::new(ServerFormats::new(&tag)), built_in::messages(&tag))
    }

    /// Sets interface text by key, in place of any before.
    pub fn with_messages<'a>(mut self, messages: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let known = Rc::make_mut(&mut self.messages);
        for (key, text) in messages {
            known.insert(key.to_owned(), text.to_owned());
        }
        self
    }

    /// Takes the merchant's wording for this language, and over it that for this very tag.
    pub fn with_translations(mut self, catalog: &Catalog) -> Self {
        let own = self.tag.clone();
        for length in own.match_indices('-').map(|(index, _)| index).chain([own.len()]) {
            let fitting = catalog.translations.iter().filter(|(tag, _)| language_tag(tag) == own[..length]);
            for (original, text) in fitting.flat_map(|(_, texts)| texts) {
                Rc::make_mut(&mut self.translations).insert(original.clone(), text.clone());
                Rc::make_mut(&mut self.messages).insert(original.clone(), text.clone());
            }
        }
        self
    }

    /// Qualifies any symbol that a shopper in `country` would take for their own currency.
    pub(crate) fn for_shopper_in(&self, country: Option<Country>) -> Self {
        Self {
            home_currency: country.and_then(Country::usual_currency).or(self.home_currency),
            ..self.clone()
        }
    }

    pub(crate) fn tag(&self) -> AttrValue {
        self.tag.clone()
    }

    /// The tag for the shell to give to `Intl`.
    pub(crate) fn intl_tag(&self) -> AttrValue {
        intl_tag(&self.tag).into()
    }

    /// A price to its last digit. A whole amount has no decimals, and others at least the currency's usual ones.
    pub(crate) fn money(&self, amount: Amount, currency: Option<Currency>) -> AttrValue {
        let amount = amount.trimmed();
        let mut decimal = amount.to_string();
        if amount.decimals() > 0 {
            decimal.extend((amount.decimals()..currency.map_or(2, Currency::usual_decimals)).map(|_| '0'));
        }
        let Some(code) = currency.as_ref().map(Currency::as_str) else { return self.decimal(decimal) };
        let may_be_iso = code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_uppercase());
        let Some(mut price) = may_be_iso.then(|| self.formats.currency(&decimal, code)).flatten() else {
            return format!("{}\u{a0}{code}", self.decimal(decimal)).into();
        };
        if let Some(home) = &self.home_currency {
            price = symbols::qualified(price, code, home.as_str());
        }
        // Within right-to-left text, "US$" would be shown as "$US".
        if price.starts_with('\u{200f}') && price.ends_with(['$', '£', '¥']) {
            price.push('\u{200e}');
        }
        price.into()
    }

    /// A count, or with an [`Amount`] any exact number.
    pub(crate) fn number(&self, number: impl Into<Amount>) -> AttrValue {
        self.decimal(number.into().trimmed().to_string())
    }

    /// A day, such as "Jan 31, 2027".
    pub(crate) fn date(&self, date: Date) -> AttrValue {
        self.formats.date(date).unwrap_or_else(|| date.to_string()).into()
    }

    /// A country's name.
    pub(crate) fn country(&self, country: Country) -> AttrValue {
        self.formats.country(country.as_str()).unwrap_or_else(|| country.as_str().to_owned()).into()
    }

    /// The text as the start of a sentence or label.
    pub(crate) fn capitalized(&self, text: &str) -> String {
        let (initial, rest) = text.split_at(text.ceil_char_boundary(1));
        self.formats.upper_case(initial) + rest
    }

    fn decimal(&self, decimal: String) -> AttrValue {
        self.formats.number(&decimal).unwrap_or(decimal).into()
    }

    /// A text of the catalog, as the merchant has translated it.
    pub(crate) fn text(&self, original: &str) -> AttrValue {
        Rc::<str>::from(self.translations.get(original).map_or(original, String::as_str)).into()
    }

    /// A unit's name: the merchant's translation, or else the language's own word for a common one such as "seat".
    pub(crate) fn unit(&self, original: &str) -> AttrValue {
        let built_in =
            self.find(&format!("unit.{original}")).filter(|_| !self.translations.contains_key(original));
        built_in.map_or_else(|| self.text(original), |word| word.to_owned().into())
    }

    /// The message, where the language has one of that key.
    pub(crate) fn find(&self, key: &str) -> Option<&str> {
        self.messages.get(key).map(String::as_str)
    }

    pub(crate) fn say(&self, key: &str) -> AttrValue {
        self.fill(key, &[])
    }

    pub(crate) fn fill(&self, key: &str, values: &[(&str, &str)]) -> AttrValue {
        fill(self.find(key).unwrap_or(key), values).into()
    }

    /// The message `key.variant` where the language has it, else `key`.
    pub(crate) fn variant(&self, key: &str, variant: &str, values: &[(&str, &str)]) -> AttrValue {
        match self.find(&format!("{key}.{variant}")) {
            Some(text) => fill(text, values).into(),
            None => self.fill(key, values),
        }
    }

    /// The message in the plural form for `{count}`.
    pub(crate) fn counted(&self, key: &str, count: u32) -> AttrValue {
        let category = self.formats.plural(count).unwrap_or_default();
        self.variant(key, &category, &[("count", &self.number(u64::from(count)))])
    }

    /// Names, one after another.
    pub(crate) fn list(&self, names: impl IntoIterator<Item = AttrValue>) -> AttrValue {
        let names: Vec<_> = names.into_iter().collect();
        names.iter().map(AttrValue::as_str).collect::<Vec<_>>().join(&self.say("list.separator")).into()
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

/// Since CLDR 46, Arabic has Latin digits outside these regions. A browser with older data is told so, or the digits
/// would change when the wasm takes over from the server.
fn intl_tag(tag: &str) -> String {
    const ARABIC_DIGITS: &str = "BH DJ EG ER IL IQ JO KM KW LB MR OM PS QA SA SD SO SS SY TD YE";
    let is_arabic = tag == "ar" || tag.starts_with("ar-");
    let is_latin = is_arabic && !ARABIC_DIGITS.split(' ').any(|region| tag.ends_with(region));
    [tag, if is_latin { "-u-nu-latn" } else { "" }].concat()
}

/// Where most who write this language live.
#[cfg(feature = "ssr")]
pub(crate) fn likeliest_country(tag: &str) -> Option<Country> {
    ServerFormats::new(tag).likeliest_country()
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
