//! Paddle Billing prices, with their products included, passed beside them or holding them.

use crate::json::Node;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::{Scale, combined_status, is_among};
use crate::read::reply::index::{self, Index};
use crate::read::reply::products::{Labels, Products};
use crate::read::reply::{Adapter, Replies, data_envelope, has_more};
use crate::read::{Reader, Topic};
use crate::{Country, Currency, Error, Offer, Phase, PhaseKind, Price, QuantityRange, Status, Tax, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Paddle,
    error,
    unwrap: data_envelope,
    recognizes: |record| record.has("id") && (is_price(record) || is_product(record)),
    could_be_plan: |record| record.has("id") && (record.has("unit_price") || record.has("billing_cycle")),
    refusal: |record| {
        is_price(record)
            .then_some("a request to create a Paddle price, with no id; pass the reply of /prices")
    },
    read,
};

/// What Paddle gives a price whose merchant set no bounds, so it does not show a price per seat.
const DEFAULT_QUANTITY: QuantityRange = QuantityRange { min: 1, max: Some(100) };

fn is_price(record: Node<'_>) -> bool {
    record.get("unit_price").has("currency_code")
        || record.has("unit_price_overrides")
        || record.has("tax_mode")
}

fn is_product(record: Node<'_>) -> bool {
    record.has("tax_category") || record.get("id").word().starts_with("pro_") && record.has("image_url")
}

fn error(document: Node<'_>) -> Option<String> {
    let error = document.get("error");
    (error.has("code") && error.has("detail")).then(|| error_code(&[error.get("code")], error.get("detail")))
}

/// Paddle adds currencies now and then; one without cents that is not listed here could go either way.
fn scale(currency: Currency) -> Scale {
    if is_among(currency, "JPY KRW VND CLP") {
        Some(0)
    } else {
        Some(currency.usual_decimals()).filter(|&places| places == 2)
    }
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let holds_prices = |record: Node<'_>| !record.has("unit_price") && is_product(record);
    let mut products = Index::default();
    for &record in &replies.records {
        if holds_prices(record) {
            products.add(record.get("id").text(), record);
        } else if replies.documents.len() > 1 {
            // Another reply may have the same price without its product.
            let product = record.get("product");
            if !products.has(product.get("id")) {
                products.add(product.get("id").text(), product);
            }
        }
    }
    let mut groups = Products::new(reader);
    for &record in &replies.records {
        if holds_prices(record) {
            record.get("prices").items().for_each(|price| plan(reader, &mut groups, price, record));
        } else {
            let own = record.get("product");
            let product =
                if own.is_object() { own } else { products.first(record.get("product_id")).unwrap_or(own) };
            plan(reader, &mut groups, record, product);
        }
    }
    groups.separate(reader, Labels::Public);
    index::check_limit(&[&products])?;
    replies.check_cursor(reader, &|page| has_more(page.get("meta").get("pagination")), &|record| {
        holds_prices(record).into()
    });
    replies.require_plans(
        reader,
        "these are Paddle products, which hold no prices; pass the reply of /prices?include=product",
    )
}

fn plan<'a>(reader: &mut Reader, groups: &mut Products<'a>, record: Node<'a>, product: Node<'a>) {
    let Some(mut plan) = reader.begin(Vendor::Paddle, record, record.get("id")) else { return };
    let (product_id, label) = (record.get("product_id").or(product.get("id")), record.get("name"));
    plan.status = status(reader, record);
    if product.is_object() {
        plan.status = combined_status(plan.status, status(reader, product));
    }
    match product.get("name").string() {
        Some(name) => plan.name = name,
        None => {
            let message = "the product's name is unseen; fetch with include=product, or pass /products too";
            reader.warn("missing-name", product, message);
            plan.name = label.string().unwrap_or_else(|| plan.id.clone());
            plan.group = product_id.string().unwrap_or_default();
        }
    }
    // The price's own description is an internal note.
    plan.description = product.get("description").string();
    let quantity = record.get("quantity");
    if quantity.is_object() {
        let range = reader.quantity_range(quantity.get("minimum"), quantity.get("maximum"));
        plan.quantity = Some(range).filter(|&range| range != DEFAULT_QUANTITY);
    }
    plan.offers = offers(reader, record, plan.quantity.is_some_and(|range| range.max == Some(1)));
    groups.finish(reader, plan, record, product_id, Some(label));
}

/// Of a price or a product. A custom one was made for a single deal.
fn status(reader: &mut Reader, record: Node<'_>) -> Status {
    let (status, kind) =
        (reader.status_word(record.get("status"), "active", &["archived"]), record.get("type"));
    if kind.is_absent() {
        status
    } else {
        combined_status(status, reader.status_word(kind, "standard", &["custom"]))
    }
}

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
                match prices.overrides.iter_mut().find(|(listed, _)| *listed == country) {
                    Some((_, earlier)) if *earlier == local => {}
                    Some((_, earlier)) => {
                        reader.warn(
                            "conflicting-duplicate",
                            code,
                            "the country has two prices, so its price is unknown",
                        );
                        earlier.1 = Price::Unknown;
                    }
                    None => prices.overrides.push((country, local.clone())),
                }
            }
        }
        prices
    }

    fn in_country(&self, country: Option<Country>) -> Money {
        let local = self.overrides.iter().find(|(listed, _)| Some(*listed) == country);
        local.map_or(&self.default, |(_, money)| money).clone()
    }
}

fn offers(reader: &mut Reader, record: Node<'_>, is_single: bool) -> Vec<Offer> {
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

    let offer_in = |country: Option<Country>| {
        let (currency, price) = prices.in_country(country);
        let trial = trial_period.map(|period| {
            let (own, price) =
                trial_prices.as_ref().map_or((currency, Price::FREE), |paid| paid.in_country(country));
            Phase { currency: own.filter(|_| own != currency), ..Phase::trial(period, price) }
        });
        let regular = Phase::new(PhaseKind::Regular, period, period.is_none().then_some(1), price);
        Offer { tax, ..Offer::new(currency, trial.into_iter().chain([regular]).collect()) }
    };
    let mut offers = vec![offer_in(None)];
    for &(country, _) in prices.overrides.iter().chain(trial_prices.iter().flat_map(|paid| &paid.overrides)) {
        let local = offer_in(Some(country));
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
