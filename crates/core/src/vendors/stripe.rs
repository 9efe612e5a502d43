//! Stripe prices and legacy plans, with their products expanded or passed beside them.

use super::detect::error_code;
use super::fields::{Scale, both, is_among};
use super::join::{self, Index};
use super::products::{Labels, Products};
use super::{Adapter, Replies, data_envelope, has_more};
use crate::json::Node;
use crate::model::TierMode;
use crate::read::{Reader, Topic};
use crate::{
    Currency, Error, Feature, FeatureValue, Offer, PackageRounding, Period, Phase, PhaseKind, Price, Status,
    Tax, Tier, Unit, Vendor,
};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Stripe,
    error,
    unwrap: data_envelope,
    recognizes: |record| match &*record.get("object").word() {
        "price" | "product" => true,
        "plan" => record.has("interval") || record.has("billing_scheme"),
        _ => {
            record.has("id")
                && (record.has("billing_scheme") || record.has("recurring") && record.has("unit_amount"))
        }
    },
    could_be_plan: |record| {
        record.has("id") && (record.has("unit_amount") || record.has("recurring") || record.has("interval"))
    },
    refusal: |record| {
        let is_other = record.has("livemode") && record.has("object");
        is_other.then_some("a Stripe object that is not a price; pass the reply of /v1/prices")
    },
    read,
};

/// Stripe sells in fewer currencies than this.
const MAX_CURRENCIES: usize = 200;

fn error(document: Node<'_>) -> Option<String> {
    let error = document.get("error");
    let is_own = error.get("type").word().ends_with("_error") && !error.has("detail");
    is_own.then(|| error_code(&[error.get("type"), error.get("code")], error.get("message")))
}

/// Stripe's own table, which is not ISO's: ISK, UGX, HUF and TWD are in hundredths.
fn scale(currency: Currency) -> u32 {
    if is_among(currency, "BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF") {
        0
    } else if is_among(currency, "BHD JOD KWD OMR TND") {
        3
    } else {
        2
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Price,
    LegacyPlan,
    Product,
}

fn kind(record: Node<'_>) -> Kind {
    match &*record.get("object").word() {
        "price" => Kind::Price,
        "product" => Kind::Product,
        _ if record.has("interval") || record.has("amount") => Kind::LegacyPlan,
        _ => Kind::Price,
    }
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let records: Vec<_> = replies.records.iter().map(|&record| (kind(record), record)).collect();
    let (mut products, mut prices) = (Index::default(), Index::default());
    if records.iter().any(|&(kind, _)| kind != Kind::Price) {
        for &(kind, record) in &records {
            match kind {
                Kind::Product => products.add(record.get("id").text(), record),
                Kind::Price => prices.add(record.get("id").text(), record),
                Kind::LegacyPlan => {}
            }
        }
    }
    let mut groups = Products::new(reader);
    for (kind, record) in records {
        let price = if kind == Kind::Product { record.get("default_price") } else { record };
        // A price also appears as a legacy plan and as its product's default, where it says less.
        if kind != Kind::Price && (!price.is_object() || prices.has(price.get("id"))) {
            continue;
        }
        let product = price.get("product");
        let product = if kind == Kind::Product { record } else { products.first(product).unwrap_or(product) };
        plan(reader, &mut groups, price, product, kind == Kind::LegacyPlan);
    }
    groups.separate(reader, Labels::Private);
    join::check_limit(&[&products])?;
    replies.check_cursor(reader, &has_more, &|record| kind(record) as u8);
    replies.require_plans(
        reader,
        "these are Stripe products, which hold no prices; pass the reply of /v1/prices too",
    )
}

fn plan<'a>(
    reader: &mut Reader,
    groups: &mut Products<'a>,
    record: Node<'a>,
    product: Node<'a>,
    is_legacy: bool,
) {
    let Some(mut plan) = reader.begin(Vendor::Stripe, record, record.get("id")) else { return };
    let product_id = if product.is_object() { product.get("id") } else { product };
    // `nickname` is hidden from customers, so it never stands in. Only the oldest plans have a `name`.
    match product.get("name").string().or_else(|| record.get("name").string()) {
        Some(name) => plan.name = name,
        None => {
            let message = "the name is the product's, so the id stands in; fetch with expand[]=data.product, or pass /v1/products too";
            reader.warn("missing-name", record.get("product"), message);
            plan.name.clone_from(&plan.id);
            plan.group = product_id.string().unwrap_or_default();
        }
    }
    let active = record.get("active");
    plan.status =
        if is_legacy { reader.status_flag(active, true) } else { reader.status(active, active.flag()) };
    if product.is_object() {
        plan.status = both(plan.status, product_status(reader, product));
        plan.description = product.get("description").string();
        plan.unit_label = product.get("unit_label").string();
        let bullets = product.get("marketing_features").or(product.get("features")).items();
        let labels = bullets.filter_map(|bullet| bullet.get("name").string());
        plan.features = labels.map(|label| Feature::labelled(label, FeatureValue::Flag(true))).collect();
    }
    plan.offers = offers(reader, record, is_legacy);
    groups.finish(
        reader,
        plan,
        record,
        product_id,
        Some(record.get("lookup_key").or(record.get("nickname"))),
    );
}

fn product_status(reader: &mut Reader, product: Node<'_>) -> Status {
    both(reader.status_flag(product.get("active"), true), reader.status_flag(product.get("deleted"), false))
}

/// What a price's currencies share.
struct Terms<'a> {
    record: Node<'a>,
    is_legacy: bool,
    trial: Option<Period>,
    /// `None` for a purchase for good.
    period: Option<Period>,
    /// `None` where it is not understood.
    is_metered: Option<bool>,
}

fn terms<'a>(reader: &mut Reader, record: Node<'a>, is_legacy: bool) -> Terms<'a> {
    let recurring = if is_legacy { record } else { record.get("recurring") };
    let mut terms = Terms { record, is_legacy, trial: None, period: None, is_metered: Some(false) };
    if recurring.is_absent() && record.get("type").word() == "one_time" {
        reader.cite(Topic::Period, record.get("type"));
        return terms;
    }
    terms.period = Some(reader.english_period(
        Topic::Period,
        recurring.get("interval"),
        recurring.get("interval_count"),
    ));
    let days = recurring.get("trial_period_days");
    terms.trial = reader.trial_period(days, |_| Unit::Day);
    if terms.trial.is_some() {
        reader.info(
            "conditional-trial",
            days,
            "Stripe gives this trial only to subscriptions made with trial_from_plan=true",
        );
    }
    let usage = recurring.get("usage_type");
    reader.cite(Topic::Price, usage);
    terms.is_metered = match &*usage.word() {
        "licensed" => Some(false),
        "metered" => Some(true),
        _ if usage.is_absent() => {
            reader.info(
                "assumed-value",
                usage,
                "no usage type is stated, so the price is metered only if it has a meter",
            );
            Some(!recurring.get("meter").or(recurring.get("aggregate_usage")).is_absent())
        }
        _ => {
            reader.unknown_model(usage);
            None
        }
    };
    terms
}

fn offers(reader: &mut Reader, record: Node<'_>, is_legacy: bool) -> Vec<Offer> {
    let terms = terms(reader, record, is_legacy);
    let default = reader.iso_currency(record.get("currency"));
    let options = record.get("currency_options");
    if !options.is_object() && !options.is_absent() {
        reader.unreadable(options, "an object");
    }
    let options =
        || options.fields().take(MAX_CURRENCIES).map(|(code, option)| (Currency::read(code.trim()), option));
    let mut tiers = record.get("tiers");
    if let Some((_, repeat)) = options().find(|&(currency, _)| currency == default) {
        tiers = tiers.or(repeat.get("tiers"));
    }
    let mut offers = vec![offer(reader, &terms, default, record, tiers)];
    for (currency, option) in options() {
        if currency.is_none() {
            reader.warn("unknown-currency", option, "the option is left out: its key is not a currency code");
        } else if offers.iter().all(|offer| offer.currency != currency) {
            offers.push(offer(reader, &terms, currency, option, option.get("tiers")));
        }
    }
    offers
}

/// `amounts` is the price itself, or one of its currency options.
fn offer(
    reader: &mut Reader,
    terms: &Terms<'_>,
    currency: Option<Currency>,
    amounts: Node<'_>,
    tiers: Node<'_>,
) -> Offer {
    let price = match terms.is_metered {
        Some(is_metered) => {
            let price = price(reader, terms, currency, amounts, tiers);
            if is_metered { Price::Metered { price: price.into() } } else { price }
        }
        None => Price::Unknown,
    };
    let regular = Phase::new(PhaseKind::Regular, terms.period, terms.period.is_none().then_some(1), price);
    let trial = terms.trial.map(|period| Phase::trial(period, Price::FREE));
    let tax = match &*amounts.get("tax_behavior").word() {
        "inclusive" => Tax::Inclusive,
        "exclusive" => Tax::Exclusive,
        _ => Tax::Unknown,
    };
    Offer { tax, ..Offer::new(currency, trial.into_iter().chain([regular]).collect()) }
}

fn price(
    reader: &mut Reader,
    terms: &Terms<'_>,
    currency: Option<Currency>,
    amounts: Node<'_>,
    tiers: Node<'_>,
) -> Price {
    let (record, scale) = (terms.record, currency.map(scale));
    let scheme = record.get("billing_scheme");
    reader.cite(Topic::Price, scheme);
    let is_tiered = match &*scheme.word() {
        "per_unit" => false,
        "tiered" => true,
        _ if scheme.is_absent() => !record.get("tiers_mode").or(tiers).is_absent(),
        _ => return reader.unknown_model(scheme),
    };
    if is_tiered {
        if tiers.is_absent() {
            let option = match currency.filter(|_| !amounts.is(record)) {
                Some(currency) => {
                    ["currency_options.", &currency.as_str().to_ascii_lowercase(), "."].concat()
                }
                None => String::new(),
            };
            let message = [
                "the price is unknown: its tiers were not expanded; fetch with expand[]=data.",
                &option,
                "tiers",
            ];
            reader.warn("missing-tiers", tiers, message.concat());
            return Price::Unknown;
        }
        return tiered(reader, record.get("tiers_mode"), tiers, scale);
    }
    let choice = amounts.get("custom_unit_amount");
    if choice.is_object() {
        let mut bound = |key| reader.optional_minor(Topic::Price, choice.get(key), None, scale).value();
        return Price::PayWhatYouWant {
            minimum: bound("minimum"),
            maximum: bound("maximum"),
            suggested: bound("preset"),
        };
    }
    let (whole, decimal, transform) = if terms.is_legacy {
        ("amount", "amount_decimal", "transform_usage")
    } else {
        ("unit_amount", "unit_amount_decimal", "transform_quantity")
    };
    let amount = reader.minor(Topic::Price, amounts.get(whole), Some(amounts.get(decimal)), scale);
    let transform = record.get(transform);
    if transform.is_absent() {
        return Price::per_unit(amount);
    }
    reader.cite(Topic::Price, transform);
    let round = PackageRounding::from_word(&transform.get("round").word());
    match (amount, transform.get("divide_by").whole(), round) {
        (Some(amount), Some(size @ 1..), Some(round)) => Price::Package { amount, size, round },
        (None, ..) => Price::Unknown,
        _ => reader.unknown_model(transform),
    }
}

fn tiered(reader: &mut Reader, mode: Node<'_>, list: Node<'_>, scale: Scale) -> Price {
    reader.cite(Topic::Price, mode);
    let mode = match &*mode.word() {
        "graduated" => TierMode::Graduated,
        "volume" => TierMode::Volume,
        _ => return reader.unknown_model(mode),
    };
    let tiers = list.items().map(|tier| {
        let mut amount = |whole, decimal| {
            reader.optional_minor(Topic::Price, tier.get(whole), Some(tier.get(decimal)), scale).readable()
        };
        let unit_amount = amount("unit_amount", "unit_amount_decimal")?;
        let flat_amount = amount("flat_amount", "flat_amount_decimal")?;
        unit_amount.or(flat_amount)?;
        Some(Tier {
            up_to: reader.tier_end(tier.get("up_to"))?,
            unit_amount,
            flat_amount,
            package_size: None,
        })
    });
    let tiers = tiers.collect();
    reader.tiered(list, mode, tiers)
}
