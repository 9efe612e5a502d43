use plancompare_core::limits::MAX_QUANTITY;
use plancompare_core::{Catalog, Country, Currency, Error, Period};

use crate::locale::language_tag;

/// How a table is shown: the element's attributes, checked.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) period: Option<Period>,
    pub(crate) currency: Option<Currency>,
    pub(crate) country: Option<Country>,
    /// Where the browser seems to be. It decides only what `currency` and `country` leave open.
    pub(crate) region: Option<Country>,
    pub(crate) quantity: Option<u32>,
    pub(crate) locale: String,
    pub(crate) is_matrix: bool,
    pub(crate) only_differences: bool,
    pub(crate) highlight: Option<String>,
    pub(crate) current: Option<String>,
    pub(crate) theme: Option<&'static str>,
    /// `None` draws the charges of every schedule, as a page with no script needs.
    pub(crate) open_schedules: Option<Vec<String>>,
}

impl Options {
    /// Reads attributes or a query. Unknown names and unusable values are ignored, as HTML does.
    pub fn from_pairs<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut options = Self::default();
        for (name, value) in pairs {
            options.set(name, value.trim());
        }
        options.region = options.region.or_else(|| options.locale.split('-').skip(1).last()?.parse().ok());
        options
    }

    /// Draws the charges only of the schedules with these ids. They are most of a table's nodes, so
    /// a caller that can draw again when one is opened saves most of the work.
    pub fn with_open_schedules(self, ids: Vec<String>) -> Self {
        Self { open_schedules: Some(ids), ..self }
    }

    fn set(&mut self, name: &str, value: &str) {
        let is = |word: &str| value.eq_ignore_ascii_case(word);
        match name {
            "period" => self.period = value.parse().ok().map(Period::canonical),
            "currency" => self.currency = value.parse().ok(),
            "country" => self.country = value.parse().ok(),
            "region" => self.region = value.parse().ok(),
            "quantity" => {
                self.quantity = value.parse().ok().filter(|count| (1..=MAX_QUANTITY).contains(count))
            }
            "locale" => self.locale = language_tag(value),
            "layout" => self.is_matrix = is("matrix"),
            "rows" => self.only_differences = is("differences"),
            "highlight" => self.highlight = Some(value.to_owned()),
            "current" => self.current = Some(value.to_owned()),
            "theme" => self.theme = ["light", "dark", "auto"].into_iter().find(|theme| is(theme)),
            _ => {}
        }
    }

    /// The period asked for, if anything in the catalog has it.
    pub(crate) fn period_in(&self, catalog: &Catalog) -> Option<Period> {
        let offers = catalog.plans.iter().flat_map(|plan| &plan.offers);
        let mut periods = offers.filter_map(|offer| offer.regular()?.period).map(Period::canonical);
        self.period.filter(|&wanted| periods.any(|period| period == wanted))
    }

    /// Why `highlight` or `current` marks nothing, where it is a bare id that fits two plans.
    pub fn ambiguity(&self, catalog: &Catalog) -> Option<Error> {
        let names = [&self.highlight, &self.current].into_iter().flatten();
        names.filter_map(|name| catalog.find(name).err()).find(|error| error.code() == "ambiguous-plan")
    }
}
