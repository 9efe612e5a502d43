//! Formatting by ICU4X, to match what `Intl` gives once the wasm takes over.

use icu_datetime::FixedCalendarDateTimeFormatter;
use icu_datetime::fieldsets::YMD;
use icu_datetime::input::Date;
use icu_decimal::DecimalFormatter;
use icu_decimal::input::Decimal;
use icu_experimental::dimension::currency::CurrencyType;
use icu_experimental::dimension::currency::formatter::CurrencyFormatter;
use icu_experimental::displaynames::multi::RegionDisplayNames;
use icu_locale::{Locale, LocaleExpander, locale};
use icu_plurals::{PluralCategory, PluralRules};
use plancompare_core::Country;

use super::Formats;

pub(super) struct Icu(Locale);

impl Icu {
    pub(super) fn new(tag: &str) -> Self {
        Self(tag.parse().unwrap_or(locale!("en")))
    }

    pub(super) fn likeliest_country(&self) -> Option<Country> {
        let mut language = self.0.id.clone();
        LocaleExpander::new_common().maximize(&mut language);
        language.region?.as_str().parse().ok()
    }

    fn writes_as_code(&self, currency: &str) -> bool {
        let tag = self.0.to_string();
        let fits = |name: &str| name == tag || name == self.0.id.language.as_str();
        let row = WRITTEN_AS_CODE.iter().find(|(locales, _)| locales.split(' ').any(fits));
        row.is_some_and(|(_, currencies)| currencies.contains(currency))
    }
}

/// Where a locale writes a currency as its code, ICU4X 2 falls back to a wider locale's symbol, and
/// browsers do not. These are such locales with their currencies; the first row that fits decides.
#[rustfmt::skip]
const WRITTEN_AS_CODE: &[(&str, &str)] = &[
    ("en-AU", "BRL CAD CNY EUR GBP HKD ILS INR JPY KRW MXN NZD PHP TWD USD VND XAF XCD XOF"),
    ("de-CH", "EUR PHP"),
    ("fr-CA", "ILS INR KRW MXN PHP TWD VND XAF XCD XOF XPF"),
    ("fr", "CNY HKD JPY PHP TWD XCD"),
    ("es-MX", "AUD BRL CAD CNY EUR GBP HKD ILS INR JPY KRW NZD PHP THB TWD USD VND XAF XCD XOF"),
    ("es-US", "AUD BRL CAD CNY EUR GBP HKD ILS INR KRW MXN NZD PHP THB TWD VND XAF XCD XOF"),
    ("es-419", "AUD BRL CAD CNY EUR GBP HKD ILS INR JPY KRW MXN NZD PHP THB TWD USD VND XAF XCD XOF"),
    ("es-AR es-CL es-CO", "AUD BRL CAD CNY EUR GBP HKD ILS INR JPY KRW MXN NZD PHP THB TWD VND XAF XCD XOF"),
    ("es", "AUD BRL CAD CNY GBP HKD ILS INR JPY KRW MXN NZD PHP TWD XAF XCD XOF"),
    ("ar de hi ja pt", "PHP"),
];

impl Formats for Icu {
    fn upper_case(&self, text: &str) -> String {
        text.to_uppercase()
    }

    fn number(&self, decimal: &str) -> Option<String> {
        let formatter = DecimalFormatter::try_new((&self.0).into(), Default::default()).ok()?;
        Some(formatter.format(&decimal.parse().ok()?).to_string())
    }

    /// ICU4X rounds to the currency's usual digits, so only the text around its number is used.
    fn currency(&self, decimal: &str, code: &str) -> Option<String> {
        let make = if self.writes_as_code(code) {
            CurrencyFormatter::try_new_code
        } else {
            CurrencyFormatter::try_new_symbol
        };
        let formatter =
            make((&self.0).into(), CurrencyType::try_from_str(code).ok()?, Default::default()).ok()?;
        let sample = formatter.format_fixed_decimal(&Decimal::from(1)).to_string();
        let before = sample.split(char::is_numeric).next()?;
        let after = sample.rsplit(char::is_numeric).next()?;
        // Austria groups money with points, as Germany does, and other numbers with spaces.
        let number = if self.0 == locale!("de-AT") {
            Self(locale!("de")).number(decimal)
        } else {
            self.number(decimal)
        };
        Some([before, &number?, after].concat())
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
