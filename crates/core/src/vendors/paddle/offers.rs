//! What a Paddle price charges, by default and in each country that overrides it.

use super::scale;
use crate::json::Node;
use crate::read::{Reader, Topic};
use crate::{Country, Currency, Offer, Phase, PhaseKind, Price, Tax};

/// Paddle allows 250 overrides. Far more countries and currencies than that would only cost time.
const MAX_LOCAL_PRICES: usize = 1_000;

type Money = (Option<Currency>, Price);

fn money(reader: &mut Reader, topic: Topic, node: Node<'_>) -> Money {
    let currency = reader.iso_currency(node.get("currency_code"));
    (currency, Price::per_unit(reader.minor(topic, node.get("amount"), None, currency.and_then(scale))))
}

/// A price with its overrides, which replace both the amount and the currency in some countries.
struct LocalPrices {
    default: Money,
    overrides: Vec<(Country, Money)>,
}

impl LocalPrices {
    fn read(reader: &mut Reader, topic: Topic, holder: Node<'_>) -> Self {
        let mut prices =
            Self { default: money(reader, topic, holder.get("unit_price")), overrides: Vec::new() };
        let list = holder.get("unit_price_overrides");
        if !reader.check_list(list) {
            prices.default.1 = Price::Unknown;
        }
        for entry in list.items() {
            let (local, codes) = (money(reader, topic, entry.get("unit_price")), entry.get("country_codes"));
            // Where an override's country is unknown, so is whether a buyer pays the default.
            if !codes.is_array() {
                reader.warn(
                    "unknown-country",
                    codes,
                    "the default price is unknown: an override names no country",
                );
                prices.default.1 = Price::Unknown;
            }
            for code in codes.items() {
                let Some(country) = reader.country(code) else {
                    prices.default.1 = Price::Unknown;
                    continue;
                };
                let is_full = prices.overrides.len() == MAX_LOCAL_PRICES;
                match prices.overrides.iter_mut().find(|(listed, money)| {
                    *listed == country && (money.0 == local.0 || money.0.and(local.0).is_none())
                }) {
                    Some((_, earlier)) if *earlier == local => {}
                    Some((_, earlier)) => {
                        reader.warn(
                            "conflicting-duplicate",
                            code,
                            "the country has two prices in one currency, so its price is unknown",
                        );
                        earlier.1 = Price::Unknown;
                    }
                    None if is_full => {
                        reader.warn(
                            "limit-exceeded",
                            list,
                            "the price is unknown: it has over 1,000 local prices",
                        );
                        return Self { default: (prices.default.0, Price::Unknown), overrides: Vec::new() };
                    }
                    None => prices.overrides.push((country, local.clone())),
                }
            }
        }
        prices
    }

    /// A country may have a price in several currencies.
    fn in_country(&self, country: Option<Country>, currency: Option<Currency>) -> Money {
        let local = self.overrides.iter().filter(|(listed, _)| Some(*listed) == country);
        local.map(|(_, money)| money).min_by_key(|money| money.0 != currency).unwrap_or(&self.default).clone()
    }
}

pub(super) fn read(reader: &mut Reader, record: Node<'_>, is_single: bool) -> Vec<Offer> {
    let cycle = record.get("billing_cycle");
    reader.cite(Topic::Period, cycle);
    let period = (!cycle.is_null())
        .then(|| reader.english_period(Topic::Period, cycle.get("interval"), cycle.get("frequency")));
    let prices = LocalPrices::read(reader, Topic::Price, record);

    let trial = record.get("trial_period");
    let trial_period = (!trial.is_absent())
        .then(|| reader.english_period(Topic::Trial, trial.get("interval"), trial.get("frequency")));
    let is_paid = !trial.get("unit_price").is_absent()
        || trial.get("unit_price_overrides").items().next().is_some()
        || trial_period.is_some() && !trial.is_object();
    let trial_prices = is_paid.then(|| LocalPrices::read(reader, Topic::Trial, trial));
    if is_paid && !is_single {
        let message =
            "Paddle does not say whether a paid trial's price grows with the quantity; it is taken to";
        reader.info("assumed-value", trial.get("unit_price"), message);
    }
    let tax = match &*record.get("tax_mode").word() {
        "internal" => Tax::Inclusive,
        "external" => Tax::Exclusive,
        _ => Tax::Unknown,
    };

    let offer_in = |country: Option<Country>, wanted: Option<Currency>| {
        let (currency, price) = prices.in_country(country, wanted);
        let trial = trial_period.map(|period| {
            let (own, price) = trial_prices
                .as_ref()
                .map_or((currency, Price::FREE), |paid| paid.in_country(country, currency));
            Phase { currency: own.filter(|_| own != currency), ..Phase::trial(period, price) }
        });
        let regular = Phase::new(PhaseKind::Regular, period, period.is_none().then_some(1), price);
        Offer { tax, ..Offer::new(currency, trial.into_iter().chain([regular]).collect()) }
    };
    let mut offers = vec![offer_in(None, None)];
    for &(country, (currency, _)) in
        prices.overrides.iter().chain(trial_prices.iter().flat_map(|paid| &paid.overrides))
    {
        let local = offer_in(Some(country), currency);
        match offers[1..]
            .iter_mut()
            .find(|offer| offer.currency == local.currency && offer.phases == local.phases)
        {
            Some(same) if same.countries.contains(&country) => {}
            Some(same) => same.countries.push(country),
            None => offers.push(Offer { countries: vec![country], ..local }),
        }
    }
    offers
}
