//! A table drawn ahead of time for shoppers anywhere, for a host that serves only files.

use plancompare_core::{Catalog, Country, Currency, Date, Plan};

use super::draw;
use crate::locale::shared_by;
use crate::{Locale, Options};

/// A [`fragment`](super::fragment) with all its periods, and the regions whose shoppers it is right for.
pub struct Drawing {
    /// Empty for every region that no other drawing has.
    pub regions: Vec<Country>,
    /// The fragment.
    pub html: String,
}

/// All by which a region changes the prices on a table, or how they are written.
#[derive(Default, PartialEq)]
struct Market {
    /// Where it has prices or a rate of tax of its own.
    country: Option<Country>,
    /// Its usual one, where the table has that.
    currency: Option<Currency>,
    symbols: Vec<&'static str>,
}

/// As few drawings as the table needs. The last is for all other regions.
pub fn by_region(catalog: &Catalog, options: &Options, today: Date) -> Vec<Drawing> {
    let options = Options { all_periods: true, ..options.clone() };
    let locale = Locale::on_server(options.language()).with_translations(catalog);
    let is_placed = options.country.or(options.guessed_country()).is_some();
    let elsewhere = draw(catalog, &options, &locale, today);
    let mut drawings = Vec::new();
    for (market, regions) in markets(catalog).into_iter().filter(|_| !is_placed) {
        // A button passes the region on to checkout, so only a market of one country is drawn with it.
        let currency = options.currency.or(market.currency.filter(|_| market.country.is_none()));
        let options = Options { region: market.country, currency, ..options.clone() };
        let html = draw(catalog, &options, &locale.for_shopper_in(regions.first().copied()), today);
        if html != elsewhere {
            drawings.push(Drawing { regions, html });
        }
    }
    drawings.push(Drawing { regions: Vec::new(), html: elsewhere });
    drawings
}

fn markets(catalog: &Catalog) -> Vec<(Market, Vec<Country>)> {
    let codes = ('A'..='Z').flat_map(|first| ('A'..='Z').map(move |second| format!("{first}{second}")));
    let mut markets: Vec<(Market, Vec<Country>)> = Vec::new();
    for region in codes.filter_map(|code| code.parse().ok()) {
        let market = market_of(catalog, region);
        match markets.iter_mut().find(|(known, _)| *known == market) {
            Some((_, regions)) => regions.push(region),
            None if market != Market::default() => markets.push((market, vec![region])),
            None => {}
        }
    }
    markets
}

fn market_of(catalog: &Catalog, region: Country) -> Market {
    let mut offers = catalog.plans.iter().flat_map(|plan| &plan.offers);
    let home = region.usual_currency();
    Market {
        country: catalog.plans.iter().any(|plan| names(plan, region)).then_some(region),
        currency: home.filter(|_| offers.any(|offer| offer.currency == home)),
        symbols: home.map(|home| shared_by(home.as_str())).unwrap_or_default(),
    }
}

fn names(plan: &Plan, region: Country) -> bool {
    plan.offers.iter().any(|offer| offer.countries.contains(&region))
        || plan
            .add_ons
            .iter()
            .flat_map(|add_on| &add_on.prices)
            .any(|price| price.countries.contains(&region))
        || plan.presentation.as_ref().is_some_and(|shown| shown.tax_rates.contains_key(&region))
}
