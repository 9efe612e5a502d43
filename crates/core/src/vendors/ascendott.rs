//! AscendOTT's aggregator API: a bare list of plans, each with a price per country and no currency.

use crate::json::Node;
use crate::read::reply::{Adapter, Replies, english_unit};
use crate::read::{Reader, Topic};
use crate::{Country, Currency, Error, Feature, FeatureValue, Offer, Period, Phase, Price, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::AscendOtt,
    error: |document| document.get("error").string().filter(|_| document.fields().count() == 1),
    unwrap: |_| None,
    recognizes: |record| record.has("billingFrequency") || record.has("planCode") && record.has("planTitle"),
    could_be_plan: |record| record.has("planCode") && record.has("countries"),
    refusal: |record| {
        let cause = "an AscendOTT subscription, or a request for one; pass the list of plans";
        record.has("externalUserId").then_some(cause)
    },
    read,
};

fn read(replies: &Replies<'_>, reader: &mut Reader) -> Result<(), Error> {
    for &record in &replies.records {
        let Some(mut plan) = reader.begin(Vendor::AscendOtt, record, record.get("planCode")) else {
            continue;
        };
        plan.name = record.get("planTitle").string().unwrap_or_default();
        plan.description = record.get("description").string();
        plan.available_from = reader.sale_date(record.get("startDate"), &mut plan.status);
        if record.get("noEndDate").flag() != Some(true) {
            plan.available_until = reader.sale_date(record.get("endDate"), &mut plan.status);
        }
        let kind = record.get("planType");
        plan.unranked = !kind.is_absent() && kind.word() != "svod";
        if plan.unranked {
            let message =
                format!("the plan is not ranked: its type is {}, and may be no subscription", kind.shown());
            reader.warn("unknown-plan-type", kind, message);
        }
        plan.features = features(record);
        plan.offers = offers(reader, record);
        reader.finish(plan, record);
    }
    Ok(())
}

fn features(record: Node<'_>) -> Vec<Feature> {
    let feature = |key: &str, label: &str, value| Feature {
        key: key.into(),
        label: label.into(),
        value,
        section: None,
        description: None,
        unknown: false,
    };
    let titles = record.get("contentIds");
    let titles = titles.is_array().then(|| FeatureValue::Text(titles.items().count().to_string()));
    let downloads = record.get("canDownload").flag().map(FeatureValue::Flag);
    let titles = titles.map(|value| feature("titles", "Titles", value));
    titles.into_iter().chain(downloads.map(|value| feature("downloads", "Downloads", value))).collect()
}

fn offers(reader: &mut Reader, record: Node<'_>) -> Vec<Offer> {
    let (period, cycles) = term(reader, record.get("billingFrequency"));
    let countries = record.get("countries");
    let mut offers: Vec<Offer> = Vec::with_capacity(countries.items().count().clamp(1, 250));
    for entry in countries.items() {
        let Some(country) = reader.country(entry.get("countryCode")) else { continue };
        let price = Price::flat(reader.amount(Topic::Price, entry.get("costPerBilling"), 0));
        let phases = vec![Phase::regular(period, cycles, price)];
        match offers.iter_mut().find(|offer| offer.countries == [country]) {
            Some(earlier) if earlier.phases == phases => {}
            Some(earlier) => {
                reader.warn(
                    "conflicting-duplicate",
                    entry,
                    "the country has two prices, so its price is unknown",
                );
                earlier.phases = vec![Phase::regular(period, cycles, Price::Unknown)];
            }
            None => {
                let currency = currency(reader, country, entry.get("countryCode"));
                offers.push(Offer { countries: vec![country], ..Offer::new(currency, phases) });
            }
        }
    }
    if offers.is_empty() {
        reader.warn("missing-price", countries, "no country has a price, so the price is unknown");
        offers.push(Offer::new(None, vec![Phase::regular(period, cycles, Price::Unknown)]));
    }
    offers
}

/// The period, and one cycle for a pass.
fn term(reader: &mut Reader, frequency: Node<'_>) -> (Period, Option<u32>) {
    let unit = frequency.get("value");
    let unit = reader.unit(Topic::Period, unit, english_unit(&unit.word()));
    let period = reader.period(Topic::Period, unit, frequency.get("multiplier"));
    let recurring = frequency.get("is_recurring");
    reader.cite(Topic::Period, recurring);
    if recurring.flag().is_none() {
        reader.warn(
            "unknown-renewal",
            recurring,
            "whether the plan renews is not stated; it is shown as renewing",
        );
    }
    (period, (recurring.flag() == Some(false)).then_some(1))
}

/// A currency that is assumed for everywhere counts only for a country that has no one currency.
fn currency(reader: &mut Reader, country: Country, at: Node<'_>) -> Option<Currency> {
    let usual = country.usual_currency();
    let anywhere = reader.assumed.anywhere().filter(|&assumed| usual.is_none_or(|usual| usual == assumed));
    if let Some(assumed) = reader.assumed.in_country(country).or(anywhere) {
        return Some(assumed);
    }
    match usual {
        Some(currency) => {
            reader.warn(
                "inferred-currency",
                at,
                format!("{currency} is inferred from the country {country}"),
            );
        }
        None => {
            reader.warn("missing-currency", at, "the country has no one currency; set an assumed currency")
        }
    }
    usual
}
