//! The element's attributes. Each is declared here, and every other list of them is made from or tested
//! against [`ATTRIBUTES`].

use plancompare_core::limits::MAX_QUANTITY;
use plancompare_core::{Catalog, Country, Currency, Error, Period};

use crate::locale::{language_tag, region_of};

/// An attribute of `<plan-compare>`, which is also a parameter of the HTML route.
pub struct Attribute {
    /// As written in HTML.
    pub name: &'static str,
    /// What it takes, as Markdown.
    pub description: &'static str,
    read: fn(&mut Options, &str),
}

/// Every attribute that changes what is drawn.
pub const ATTRIBUTES: &[Attribute] = &[
    Attribute {
        name: "period",
        description: "`month`, `year`, `3-month` and so on.",
        read: |options, value| options.period = value.parse().ok().map(Period::canonical),
    },
    Attribute {
        name: "currency",
        description: "Such as `EUR`.",
        read: |options, value| options.currency = value.parse().ok(),
    },
    Attribute {
        name: "country",
        description: "Such as `DE`.",
        read: |options, value| options.country = value.parse().ok(),
    },
    Attribute {
        name: "quantity",
        description: "A whole number.",
        read: |options, value| options.quantity = quantity(value),
    },
    Attribute {
        name: "add-ons",
        description: "Such as `sso disk:3`.",
        read: |options, value| options.add_ons = items(value).filter_map(add_on).collect(),
    },
    Attribute {
        name: "usage",
        description: "Such as `storage:120`.",
        read: |options, value| options.usage = items(value).filter_map(reading).collect(),
    },
    Attribute {
        name: "tab",
        description: "A tab's name.",
        read: |options, value| options.tab = Some(value.to_owned()),
    },
    Attribute {
        name: "variant",
        description: "Plans whose variants their cards show.",
        read: |options, value| options.variants = items(value).collect(),
    },
    Attribute {
        name: "frequency",
        description: "Plans whose frequencies their cards show.",
        read: |options, value| options.frequencies = items(value).collect(),
    },
    Attribute {
        name: "layout",
        description: "`cards`, `matrix` or `page`.",
        read: |options, value| options.layout = Layout::named(value),
    },
    Attribute {
        name: "rows",
        description: "`all` or `differences`.",
        read: |options, value| options.only_differences = value.eq_ignore_ascii_case("differences"),
    },
    Attribute {
        name: "versus",
        description: "The two or four plans that the matrix shows where it has no room for all.",
        read: |options, value| options.versus = items(value).take(4).collect(),
    },
    Attribute {
        name: "locale",
        description: "Such as `de-CH`.",
        read: |options, value| options.locale = Some(language_tag(value)),
    },
    Attribute {
        name: "highlight",
        description: "A plan's id.",
        read: |options, value| options.highlight = Some(value.to_owned()),
    },
    Attribute {
        name: "current",
        description: "The shopper's plan or group.",
        read: |options, value| options.current = Some(value.to_owned()),
    },
    Attribute {
        name: "theme",
        description: "`light`, `dark` or `auto`.",
        read: |options, value| {
            options.theme = ["light", "dark", "auto"].into_iter().find(|it| it.eq_ignore_ascii_case(value));
        },
    },
];

/// How a table is shown: the element's attributes, checked, and what is known of the shopper.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Options {
    pub(crate) period: Option<Period>,
    pub(crate) currency: Option<Currency>,
    pub(crate) country: Option<Country>,
    pub(crate) quantity: Option<u32>,
    /// Each with its quantity, where one is given.
    pub(crate) add_ons: Vec<(String, Option<u32>)>,
    pub(crate) usage: Vec<(String, u64)>,
    pub(crate) tab: Option<String>,
    pub(crate) variants: Vec<String>,
    pub(crate) frequencies: Vec<String>,
    pub(crate) layout: Layout,
    pub(crate) only_differences: bool,
    pub(crate) versus: Vec<String>,
    pub(crate) locale: Option<String>,
    pub(crate) highlight: Option<String>,
    pub(crate) current: Option<String>,
    pub(crate) theme: Option<&'static str>,
    /// The page's language. Unlike `locale`, its region says nothing of the shopper.
    pub(crate) lang: Option<String>,
    /// Where a CDN places the shopper.
    pub(crate) located: Option<Country>,
    /// The browser's region.
    pub(crate) region: Option<Country>,
    /// Whether a server also draws the other periods, for the shell to switch to.
    pub(crate) all_periods: bool,
    /// The address of the table's subscriptions route, where the renderer knows it.
    pub(crate) checkout_route: Option<String>,
    /// `None` draws the charges of every schedule, as a page with no script needs.
    pub(crate) open_schedules: Option<Vec<String>>,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Layout {
    #[default]
    Cards,
    Matrix,
    /// Cards, with the matrix below them.
    Page,
}

impl Layout {
    fn named(name: &str) -> Self {
        [Self::Matrix, Self::Page]
            .into_iter()
            .find(|it| it.as_str().eq_ignore_ascii_case(name))
            .unwrap_or_default()
    }

    pub(crate) fn as_str(self) -> &'static str {
        match self {
            Self::Cards => "cards",
            Self::Matrix => "matrix",
            Self::Page => "page",
        }
    }
}

impl Options {
    /// Reads attributes or a query. Unknown names and unusable values are ignored, as HTML does.
    ///
    /// Three names beside the [`ATTRIBUTES`] describe the shopper: `lang` (the page's language), `region` (the
    /// browser's) and `located` (the country that a CDN reports). `periods=all` is for `ssr::fragment`.
    pub fn from_pairs<'a>(pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut options = Self::default();
        for (name, value) in pairs {
            let value = value.trim();
            match name {
                _ if value.is_empty() => {}
                "lang" => options.lang = Some(language_tag(value)),
                "region" => options.region = value.parse().ok(),
                // CDNs write XX where they cannot tell.
                "located" => options.located = value.parse().ok().filter(|it: &Country| it.as_str() != "XX"),
                "periods" => options.all_periods = value == "all",
                _ => {
                    if let Some(attribute) = ATTRIBUTES.iter().find(|attribute| attribute.name == name) {
                        (attribute.read)(&mut options, value);
                    }
                }
            }
        }
        options
    }

    /// Draws the charges only of the schedules with these ids. They are most of a table's nodes, so
    /// a caller that can draw again when one is opened saves most of the work.
    pub fn with_open_schedules(self, ids: Vec<String>) -> Self {
        Self { open_schedules: Some(ids), ..self }
    }

    /// Makes each button that posts to the subscriptions route a form, which needs no script.
    pub fn with_checkout_route(self, address: String) -> Self {
        Self { checkout_route: Some(address), ..self }
    }

    /// The tag of the language to write in.
    pub fn language(&self) -> &str {
        self.locale.as_deref().or(self.lang.as_deref()).unwrap_or("en")
    }

    /// Where the shopper seems to be, by the best evidence that there is short of `country`.
    pub(crate) fn guessed_country(&self) -> Option<Country> {
        self.located.or_else(|| region_of(self.locale.as_ref()?)).or(self.region)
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

fn quantity(text: &str) -> Option<u32> {
    text.parse().ok().filter(|count| (1..=MAX_QUANTITY).contains(count))
}

/// The items of an attribute that is a list. A space within one is written `%20`.
fn items(list: &str) -> impl Iterator<Item = String> {
    list.split_ascii_whitespace().map(|item| item.replace("%20", " "))
}

/// `sso` or `disk:3`. An id may hold a colon too.
fn add_on(item: String) -> Option<(String, Option<u32>)> {
    match item.rsplit_once(':').filter(|(_, count)| count.bytes().all(|byte| byte.is_ascii_digit())) {
        Some((id, count)) => Some((id.to_owned(), Some(quantity(count)?))),
        None => Some((item, None)),
    }
}

/// `storage:120`.
fn reading(item: String) -> Option<(String, u64)> {
    let (meter, count) = item.rsplit_once(':')?;
    Some((meter.to_owned(), count.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The quoted words between `start` and the next `end`.
    fn quoted<'a>(source: &'a str, start: &str, end: &str) -> Vec<&'a str> {
        let list = source.split_once(start).unwrap().1.split_once(end).unwrap().0;
        list.split('"').skip(1).step_by(2).collect()
    }

    #[test]
    fn the_shell_observes_every_attribute() {
        let names: Vec<_> = ATTRIBUTES.iter().map(|attribute| attribute.name).collect();
        assert_eq!(quoted(include_str!("../../element/ts/shell/attributes.ts"), "SETTINGS = [", "]"), names);
    }

    /// The manifest and the React types are made from `api.ts`.
    #[test]
    fn the_types_and_the_manual_have_every_attribute() {
        for Attribute { name, .. } in ATTRIBUTES {
            let property = name.replace("-o", "O");
            let types = include_str!("../../element/ts/api.ts").split_once("\n}").unwrap().0;
            assert!(types.contains(&format!("\n  {property}: ")), "api.ts lacks {property}");
            let manual = include_str!("../../../docs/element.md");
            assert!(manual.contains(&format!("\n| `{name}` |")), "element.md lacks {name}");
        }
    }

    #[test]
    fn lists_keep_their_good_items() {
        let options = Options::from_pairs([
            ("add-ons", " sso disk:3\nnone:0 shop:extra%20seat huge:99999999999"),
            ("usage", "storage:120 calls:0 bad:-1 bare"),
        ]);
        let add_ons = [("sso", None), ("disk", Some(3)), ("shop:extra seat", None)];
        assert_eq!(options.add_ons, add_ons.map(|(id, count)| (id.to_owned(), count)));
        assert_eq!(options.usage, [("storage".to_owned(), 120), ("calls".to_owned(), 0)]);
    }

    #[test]
    fn the_best_evidence_of_a_country_wins() {
        let guess = |pairs: &[(&str, &str)]| {
            Options::from_pairs(pairs.iter().copied()).guessed_country().map(|it| it.as_str().to_owned())
        };
        assert_eq!(guess(&[("located", "CA"), ("locale", "hi-IN"), ("region", "US")]).unwrap(), "CA");
        assert_eq!(guess(&[("located", "XX"), ("locale", "hi-IN"), ("region", "US")]).unwrap(), "IN");
        assert_eq!(guess(&[("locale", "hi"), ("region", "US")]).unwrap(), "US");
        assert_eq!(guess(&[("lang", "en-US"), ("region", "DE")]).unwrap(), "DE");
    }
}
