//! Formatting by ICU4X, to match what `Intl` gives once the wasm takes over.

use std::collections::BTreeMap;

use icu_datetime::FixedCalendarDateTimeFormatter;
use icu_datetime::fieldsets::YMD;
use icu_datetime::input::Date;
use icu_decimal::DecimalFormatter;
use icu_decimal::input::Decimal;
use icu_experimental::dimension::currency::CurrencyType;
use icu_experimental::dimension::currency::formatter::CurrencyFormatter;
use icu_experimental::displaynames::multi::RegionDisplayNames;
use icu_locale_core::{Locale, locale};
use icu_plurals::{PluralCategory, PluralRules};

use super::Formats;

pub(super) struct Icu(Locale);

impl Icu {
    pub(super) fn new(tag: &str) -> Self {
        Self(tag.parse().unwrap_or(locale!("en")))
    }
}

const LANGUAGES: [(&str, &str); 8] = [
    ("en", include_str!("../../locales/en.json")),
    ("ar", include_str!("../../locales/ar.json")),
    ("de", include_str!("../../locales/de.json")),
    ("es", include_str!("../../locales/es.json")),
    ("fr", include_str!("../../locales/fr.json")),
    ("hi", include_str!("../../locales/hi.json")),
    ("ja", include_str!("../../locales/ja.json")),
    ("pt", include_str!("../../locales/pt.json")),
];

/// The built-in text for a language tag, over the English.
pub(super) fn messages(tag: &str) -> BTreeMap<String, String> {
    let language = tag.split('-').next().unwrap_or_default();
    let files = LANGUAGES.iter().filter(|(name, _)| *name == "en" || *name == language);
    files.flat_map(|(_, file)| serde_json::from_str::<BTreeMap<_, _>>(file).unwrap_or_default()).collect()
}

impl Formats for Icu {
    fn number(&self, decimal: &str) -> Option<String> {
        let formatter = DecimalFormatter::try_new((&self.0).into(), Default::default()).ok()?;
        Some(formatter.format(&decimal.parse().ok()?).to_string())
    }

    /// ICU4X rounds to the currency's usual digits, so only the text around its number is used.
    fn currency(&self, decimal: &str, code: &str) -> Option<String> {
        let code = CurrencyType::try_from_str(code).ok()?;
        let formatter = CurrencyFormatter::try_new_symbol((&self.0).into(), code, Default::default()).ok()?;
        let sample = formatter.format_fixed_decimal(&Decimal::from(1)).to_string();
        let before = sample.split(char::is_numeric).next()?;
        let after = sample.rsplit(char::is_numeric).next()?;
        Some([before, &self.number(decimal)?, after].concat())
    }

    fn date(&self, date: plancompare_core::Date) -> Option<String> {
        let (year, month, day) = date.year_month_day();
        let date = Date::try_new_gregorian(year, month.try_into().ok()?, day.try_into().ok()?).ok()?;
        let formatter = FixedCalendarDateTimeFormatter::try_new((&self.0).into(), YMD::medium()).ok()?;
        Some(formatter.format(&date).to_string())
    }

    fn plural(&self, count: u32) -> Option<String> {
        let category = match PluralRules::try_new_cardinal((&self.0).into()).ok()?.category_for(count) {
            PluralCategory::Zero => "zero",
            PluralCategory::One => "one",
            PluralCategory::Two => "two",
            PluralCategory::Few => "few",
            PluralCategory::Many => "many",
            PluralCategory::Other => "other",
        };
        Some(category.to_owned())
    }

    fn country(&self, code: &str) -> Option<String> {
        let names = RegionDisplayNames::try_new((&self.0).into(), Default::default()).ok()?;
        names.of(code.parse().ok()?).map(str::to_owned)
    }
}
