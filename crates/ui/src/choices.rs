//! What a shopper can choose in a catalog, and what is chosen now.

use plancompare_core::{
    Catalog, Column, CompareOptions, Comparison, Country, Currency, Date, Offer, Period, compare,
};

use crate::Options;

/// The value of "other countries" in the menu: a code that no country has.
pub(crate) const ELSEWHERE: &str = "ZZ";

pub(crate) struct Choices<'a> {
    pub(crate) comparison: Comparison<'a>,
    /// Those that a shopper can pick between, as opposed to those that a plan or a country dictates.
    pub(crate) currencies: Vec<Currency>,
    pub(crate) currency: Option<Currency>,
    /// The country whose prices are shown; `None` for everywhere else.
    pub(crate) country: Option<Country>,
    /// The shopper's own country, which may have no prices of its own.
    pub(crate) home: Option<Country>,
    /// Whether the plans with prices by country have one for everywhere else.
    pub(crate) has_elsewhere: bool,
    pub(crate) quantity: u32,
    pub(crate) asks_quantity: bool,
}

impl<'a> Choices<'a> {
    pub(crate) fn new(catalog: &'a Catalog, options: &Options, today: Date) -> Option<Self> {
        let on_sale = || catalog.plans.iter().filter(|plan| plan.is_on_sale(today));
        // A currency that was asked for outweighs a country that was only guessed.
        let suits_currency = |region: &Country| {
            let is_local =
                |offer: &Offer| offer.currency == options.currency && offer.countries.contains(region);
            options.currency.is_none() || on_sale().any(|plan| plan.offers.iter().any(is_local))
        };
        let home = options.country.or(options.guessed_country().filter(suits_currency));
        let least_quantity =
            on_sale().filter(|plan| plan.is_sold_by_quantity()).map(|plan| plan.nearest_quantity(1)).min();
        let known = |name: &Option<String>| name.clone().filter(|name| catalog.find(name).is_ok());

        let mut wanted = CompareOptions::new(today);
        let own_period = || catalog.find(options.current.as_ref()?).ok()?.offers.first()?.regular()?.period;
        wanted.period = options.period_in(catalog).or_else(own_period).or(Some(Period::MONTH));
        wanted.country = home;
        wanted.currency = options.currency.or_else(|| home?.usual_currency());
        wanted.quantity = options.quantity.or(least_quantity).unwrap_or(1);
        wanted.current = known(&options.current);
        wanted.highlight = known(&options.highlight);
        let comparison = compare(catalog, &wanted).ok()?;

        let shown = || comparison.columns.iter().map(Column::entry);
        let mut currencies = comparison.currencies.clone();
        currencies.retain(|&currency| comparison.columns.iter().any(|column| lets_pick(column, currency)));
        let shown_currency = shown().filter_map(|entry| entry.currency()).find(|it| currencies.contains(it));
        let currency = wanted.currency.filter(|it| currencies.contains(it)).or(shown_currency);
        let shown_country = shown().find_map(|entry| entry.offer?.countries.first().copied());
        let has_elsewhere = on_sale().any(|plan| {
            let is_general = |offer: &Offer| offer.countries.is_empty();
            plan.offers.iter().any(is_general) && !plan.offers.iter().all(is_general)
        });
        Some(Self {
            currency: currency.or(currencies.first().copied()),
            currencies,
            country: home.filter(|home| comparison.countries.contains(home)).or(shown_country),
            home: home.filter(|home| home.as_str() != ELSEWHERE),
            has_elsewhere,
            quantity: wanted.quantity,
            asks_quantity: least_quantity.is_some(),
            comparison,
        })
    }
}

/// Whether the column is sold everywhere in this currency and in another.
fn lets_pick(column: &Column<'_>, currency: Currency) -> bool {
    let offers = || column.entries.iter().flat_map(|entry| &entry.plan.offers);
    let general = || offers().filter(|offer| offer.countries.is_empty()).filter_map(|offer| offer.currency);
    general().any(|it| it == currency) && general().any(|it| it != currency)
}
