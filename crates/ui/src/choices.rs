//! Where the shopper is, and the comparison for their choices.

use plancompare_core::limits::MAX_USAGE;
use plancompare_core::{
    Catalog, Column, CompareOptions, Comparison, Country, Currency, Date, Offer, Period, Plan, Tax, compare,
};

use crate::Options;

/// The value of "other countries" in the menu: a code that no country has.
pub(crate) const ELSEWHERE: &str = "ZZ";

pub(crate) struct Choices<'a> {
    pub(crate) comparison: Comparison<'a>,
    /// Those that a shopper can pick between, as opposed to those that a plan or a country dictates.
    pub(crate) currencies: Vec<Currency>,
    pub(crate) currency: Option<Currency>,
    /// Those with a price or a rate of tax of their own.
    pub(crate) countries: Vec<Country>,
    /// The one of them whose prices are shown; `None` for everywhere else.
    pub(crate) country: Option<Country>,
    /// The shopper's own country, which may have no prices of its own.
    pub(crate) home: Option<Country>,
    /// Whether the plans with prices by country have one for everywhere else.
    pub(crate) has_elsewhere: bool,
    pub(crate) quantity: u32,
}

impl<'a> Choices<'a> {
    pub(crate) fn new(catalog: &'a Catalog, options: &Options, today: Date) -> Option<Self> {
        let listed: Vec<_> = catalog.plans.iter().filter(|plan| plan.is_listed(today)).collect();
        let guess = options.guessed_country().filter(|&guess| suits(&listed, guess, options.currency));
        let home = options.country.or(guess);

        let mut wanted = CompareOptions::new(today);
        let own_period = || catalog.find(options.current.as_ref()?).ok()?.offers.first()?.regular()?.period;
        wanted.interactive = true;
        wanted.period = options.period_in(catalog).or_else(own_period).or(Some(Period::MONTH));
        wanted.country = home;
        wanted.currency = options.currency.or_else(|| home?.usual_currency());
        wanted.quantity = options.quantity.unwrap_or(1);
        wanted.current.clone_from(&options.current);
        wanted.highlight.clone_from(&options.highlight);
        wanted.tab.clone_from(&options.tab);
        wanted.variants.clone_from(&options.variants);
        wanted.frequencies.clone_from(&options.frequencies);
        wanted.add_ons.extend(options.add_ons.iter().cloned());
        wanted.usage.extend(options.usage.iter().filter(|(_, used)| *used <= MAX_USAGE).cloned());
        let comparison = compare(catalog, &wanted).ok()?;

        let shown = || comparison.columns.iter().map(Column::entry);
        let mut currencies = comparison.currencies.clone();
        currencies.retain(|&currency| comparison.columns.iter().any(|column| lets_pick(column, currency)));
        let shown_currency = shown().filter_map(|entry| entry.currency()).find(|it| currencies.contains(it));
        let currency = wanted.currency.filter(|it| currencies.contains(it)).or(shown_currency);

        let mut countries = comparison.countries.clone();
        let taxed = shown().find_map(|entry| taxed_countries(entry.plan, entry.offer?)).unwrap_or_default();
        countries.extend(taxed.iter().filter(|country| !comparison.countries.contains(country)));
        let shown_country = shown().find_map(|entry| entry.offer?.countries.first().copied());
        let is_general = |offer: &Offer| offer.countries.is_empty();
        let has_elsewhere = listed.iter().any(|plan| {
            plan.offers.iter().any(is_general) && (!taxed.is_empty() || !plan.offers.iter().all(is_general))
        });
        Some(Self {
            currency: currency.or(currencies.first().copied()),
            currencies,
            country: home.filter(|home| countries.contains(home)).or(shown_country),
            countries,
            home: home.filter(|home| home.as_str() != ELSEWHERE),
            has_elsewhere,
            quantity: comparison.quantity.as_ref().map_or(wanted.quantity, |quantity| quantity.value),
            comparison,
        })
    }
}

/// A currency that was asked for outweighs a country that was only guessed, where it cannot be paid in there.
fn suits(plans: &[&Plan], guess: Country, currency: Option<Currency>) -> bool {
    let offers = || plans.iter().flat_map(|plan| &plan.offers);
    let has_own_prices = offers().any(|offer| offer.countries.contains(&guess));
    let applies = |offer: &&Offer| {
        if has_own_prices { offer.countries.contains(&guess) } else { offer.countries.is_empty() }
    };
    currency.is_none() || offers().filter(applies).any(|offer| offer.currency == currency)
}

/// The countries for which the merchant's rates change this offer's price, if there are any.
fn taxed_countries(plan: &Plan, offer: &Offer) -> Option<Vec<Country>> {
    let rates = &plan.presentation.as_ref()?.tax_rates;
    let is_taxed = offer.tax == Tax::Exclusive && offer.tax_rate.is_none() && !rates.is_empty();
    is_taxed.then(|| rates.keys().copied().collect())
}

/// Whether the column is sold everywhere in this currency and in another.
fn lets_pick(column: &Column<'_>, currency: Currency) -> bool {
    let offers = || column.entries.iter().flat_map(|entry| &entry.plan.offers);
    let general = || offers().filter(|offer| offer.countries.is_empty()).filter_map(|offer| offer.currency);
    general().any(|it| it == currency) && general().any(|it| it != currency)
}
