//! Pricing2Yaml, an open format that describes one company's whole pricing. Its expressions are never evaluated.

mod add_ons;
mod definition;
mod labels;
mod matrix;
mod prices;
mod units;
mod vocabulary;

use std::borrow::Cow;

use self::add_ons::AddOns;
use self::labels::Labels;
use self::matrix::Matrix;
use self::prices::{Billing, Cost, StatedPrice};
use crate::json::Node;
use crate::limits::{MAX_INPUT_BYTES, MAX_MATRIX_CELLS};
use crate::read::Reader;
use crate::read::reply::{Adapter, Replies};
use crate::{AddOn, Currency, Error, Feature, FeatureValue, Offer, Order, Plan, Price, Unlisted, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Pricing2Yaml,
    error: |_| None,
    unwrap: |_| None,
    recognizes: |record| (record.has("saasName") || record.has("syntaxVersion")) && !record.has("id"),
    could_be_plan: |record| record.get("plans").is_object() || record.get("addOns").is_object(),
    refusal: |_| None,
    read,
};

/// The newest syntax that is known.
const LATEST_MAJOR_VERSION: u32 = 3;

/// What the plans and add-ons of one pricing share.
struct Pricing<'a> {
    labels: Labels,
    currency: Option<Currency>,
    billing: Vec<Billing<'a>>,
    matrix: Matrix<'a>,
}

fn read(replies: &Replies<'_>, reader: &mut Reader) -> Result<(), Error> {
    let mut budget = Budget(MAX_INPUT_BYTES);
    replies.records.iter().try_for_each(|&document| read_pricing(reader, document, &mut budget))
}

fn read_pricing(reader: &mut Reader, document: Node<'_>, budget: &mut Budget) -> Result<(), Error> {
    check_version(document.get("syntaxVersion"))?;
    let labels = Labels::new(&document.get("saasName").text().unwrap_or_default());
    let pricing = Pricing {
        currency: reader.currency(document.get("currency")),
        billing: prices::billing(reader, document)?,
        matrix: Matrix::read(reader, document, &labels)?,
        labels,
    };
    let plans = section(document.get("plans"))?;
    let add_ons = AddOns::read(reader, &pricing, document.get("addOns"), &plans)?;
    // A pricing with no plans sells its add-ons by themselves.
    let columns = if plans.is_empty() { add_ons.standalone() } else { plans };
    if columns.is_empty() {
        return Err(document.error("missing-prices", "this pricing has neither plans nor add-ons"));
    }
    if columns.len().saturating_mul(pricing.matrix.len()) > MAX_MATRIX_CELLS {
        let message =
            "the pricing is past the limit of 20,000 cells, its features and limits times its plans";
        return Err(document.error("limit-exceeded", message));
    }
    for ((key, record), position) in columns.iter().zip(0..) {
        let first = reader.plans_mut().len();
        read_column(reader, &pricing, &add_ons, key, *record, budget)?;
        reader.plans_mut()[first..].iter_mut().for_each(|plan| plan.order = Some(Order::Position(position)));
    }
    Ok(())
}

fn check_version(version: Node<'_>) -> Result<(), Error> {
    let major = version.text().and_then(|text| text.split('.').next()?.parse::<u32>().ok());
    if major.is_some_and(|major| major > LATEST_MAJOR_VERSION) {
        let message = format!("this release reads Pricing2Yaml up to 3.1, not {}", version.shown());
        return Err(version.error("unsupported-version", message));
    }
    Ok(())
}

/// The entries of a map from keys to records, which may be absent.
fn section(map: Node<'_>) -> Result<Vec<(Cow<'_, str>, Node<'_>)>, Error> {
    if !map.is_object() && !map.is_absent() && (!map.is_array() || map.items().next().is_some()) {
        let message = format!("expected a map with a key for each entry, found {}", map.shown());
        return Err(map.error("not-plans", message));
    }
    Ok(map.entries())
}

/// Reads one of the pricing's plans, as a plan of ours for each way to bill it.
fn read_column<'a>(
    reader: &mut Reader,
    pricing: &Pricing<'a>,
    add_ons: &AddOns<'a>,
    key: &str,
    record: Node<'a>,
    budget: &mut Budget,
) -> Result<(), Error> {
    let mut column = None;
    for billing in &pricing.billing {
        let id = format!("{key}/{}", billing.name);
        let Some(mut plan) = reader.begin_with_id(Vendor::Pricing2Yaml, record, id) else { return Ok(()) };
        let price = StatedPrice::read(reader, record, billing);
        let values = column.get_or_insert_with(|| pricing.matrix.stated_by(reader, record));
        plan.group = key.trim().to_owned();
        plan.name = pricing.labels.product(key);
        plan.description = price.description(record);
        plan.unlisted = is_private(record).then_some(Unlisted::Variant);
        plan.unit_label = price.unit.noun.clone();
        plan.features = pricing.matrix.features(values);
        plan.offers.extend(price.offer(billing, pricing.currency));
        if plan.unit_label.as_deref().is_some_and(units::is_person) {
            plan.quantity = pricing.matrix.seat_range(values, |limit| add_ons.extends(key, limit));
        }
        budget.spend(record, &plan.features, plan.description.as_ref().map_or(0, String::len))?;
        add_ons.attach(pricing, billing, values, key, &mut plan, budget)?;
        plan.offers.iter_mut().for_each(|offer| round_charges(offer, &plan.add_ons));
        finish(reader, plan, record);
        // These have no period, so they are the same however the others are billed.
        if matches!(price.cost, Cost::Text(_)) || price.unit.is_once {
            break;
        }
    }
    Ok(())
}

/// A factor leaves fractions of a cent in a rate, and nobody is charged those.
fn round_charges(offer: &mut Offer, add_ons: &[AddOn]) {
    let Some(places) = offer.currency.map(Currency::usual_decimals) else { return };
    let add_on_prices = add_ons.iter().flat_map(|add_on| &add_on.prices).map(|stated| &stated.price);
    let has_fraction = offer.phases.iter().map(|phase| &phase.price).chain(add_on_prices).any(|price| {
        let price = if let Price::Metered { price } = price { price } else { price };
        price.total(1).is_some_and(|amount| amount.trimmed().decimals() > places)
    });
    offer.charge_decimals = has_fraction.then_some(places);
}

fn finish(reader: &mut Reader, plan: Plan, record: Node<'_>) {
    if record.is_object() {
        reader.finish(plan, record);
    } else {
        reader.skip(record, &format!("{} is not a plan", record.shown()));
    }
}

/// `true` or `false`, also in the words of YAML 1.1.
fn flag(node: Node<'_>) -> Option<bool> {
    node.flag().or(match &*node.word() {
        "yes" | "on" => Some(true),
        "no" | "off" => Some(false),
        _ => None,
    })
}

/// Whatever is not plainly public stays out of tables.
fn is_private(record: Node<'_>) -> bool {
    let private = record.get("private");
    !private.is_absent() && flag(private) != Some(false)
}

/// A list of keys, or one key by itself.
fn keys(list: Node<'_>) -> Vec<(Cow<'_, str>, Node<'_>)> {
    list.items().chain([list]).filter_map(|item| Some((item.text()?, item))).collect()
}

/// The bytes that may still be written. Each plan repeats every feature and add-on, so a small pricing
/// could otherwise fill memory.
struct Budget(usize);

impl Budget {
    fn spend(&mut self, at: Node<'_>, features: &[Feature], other_bytes: usize) -> Result<(), Error> {
        let size = |feature: &Feature| {
            let value = if let FeatureValue::Text(text) = &feature.value { text.len() } else { 0 };
            let texts = [&feature.section, &feature.description].into_iter().flatten().map(String::len);
            size_of::<Feature>() + feature.key.len() + feature.label.len() + value + texts.sum::<usize>()
        };
        let bytes = features.iter().map(size).sum::<usize>() + other_bytes;
        self.0 = self.0.checked_sub(bytes).ok_or_else(|| {
            at.error(
                "limit-exceeded",
                "with its features written out for each plan, the pricing is past the limit of 64 MiB",
            )
        })?;
        Ok(())
    }
}
