//! What a Stripe price charges, in each of its currencies.

use super::{Listing, rows};
use crate::json::Node;
use crate::model::TierMode;
use crate::read::reply::fields::{Scale, is_among};
use crate::read::{Reader, Topic};
use crate::{Currency, Offer, PackageRounding, Period, Phase, PhaseKind, Price, Tax, Tier, Unit};

/// Stripe sells in fewer currencies than this.
const MAX_CURRENCIES: usize = 200;

/// Stripe's own table, which is not ISO's: ISK, UGX, HUF and TWD are in hundredths.
pub(super) fn scale(currency: Currency) -> u32 {
    if is_among(currency, "BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF") {
        0
    } else if is_among(currency, "BHD JOD KWD OMR TND") {
        3
    } else {
        2
    }
}

/// The decimal places of a charge. ISK and UGX are written in hundredths, and charged in whole units.
pub(super) fn charge_places(currency: Currency) -> u32 {
    if is_among(currency, "ISK UGX") { 0 } else { scale(currency) }
}

/// What a price's currencies share.
struct Terms<'a> {
    record: Node<'a>,
    is_legacy: bool,
    trial: Option<Period>,
    /// `None` for a one-time price.
    period: Option<Period>,
    /// `None` where it is not understood.
    is_metered: Option<bool>,
}

fn terms<'a>(reader: &mut Reader, record: Node<'a>, is_legacy: bool) -> Terms<'a> {
    let nested = record.get("recurring");
    let is_row = !nested.exists() && record.has("interval");
    let recurring = if is_legacy || is_row { record } else { nested };
    let mut terms = Terms { record, is_legacy, trial: None, period: None, is_metered: Some(false) };
    let has_no_period = recurring.is_absent() || is_row && record.get("interval").is_absent();
    if has_no_period && (record.get("type").word() == "one_time" || is_row && rows::is_exported(record)) {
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
            "Stripe gives this trial only where the checkout asks for it, so a table does not promise it; if yours does, set `trial`",
        );
    }
    let usage = recurring.get("usage_type");
    reader.cite(Topic::Price, usage);
    terms.is_metered = match &*usage.word() {
        "licensed" => Some(false),
        "metered" => Some(true),
        _ if !recurring.is_object() => None,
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

pub(super) fn read(reader: &mut Reader, listing: Listing<'_, '_>) -> Vec<Offer> {
    let record = listing.record;
    let terms = terms(reader, record, listing.is_legacy);
    let default = reader.iso_currency(record.get("currency"));
    let all = listing.expanded(&|price| price.get("currency_options"));
    if !all.is_object() && !all.is_absent() {
        reader.unreadable(all, "an object");
    }
    let tiers_in = |currency| {
        listing.expanded(&|price| {
            let all = price.get("currency_options");
            options(all).find(|&(other, _)| other == currency).map_or(all, |(_, option)| option).get("tiers")
        })
    };
    let mut tiers = listing.expanded(&|price| price.get("tiers"));
    if all.is_object() {
        // The options repeat the default currency.
        tiers = tiers.or(tiers_in(default));
    }
    let mut offers = vec![offer(reader, &terms, default, record, tiers)];
    for (currency, option) in options(all) {
        if currency.is_none() {
            reader.warn("unknown-currency", option, "the option is left out: its key is not a currency code");
        } else if offers.iter().all(|offer| offer.currency != currency) {
            offers.push(offer(reader, &terms, currency, option, tiers_in(currency)));
        }
    }
    offers
}

pub(super) fn options(all: Node<'_>) -> impl Iterator<Item = (Option<Currency>, Node<'_>)> {
    let currency = |code: &str| Currency::read(code).filter(|_| code.len() == 3);
    all.fields().take(MAX_CURRENCIES).map(move |(code, option)| (currency(code.trim()), option))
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
    let trial = terms.trial.map(|period| Phase { conditional: true, ..Phase::trial(period, Price::FREE) });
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
        // Stripe's Go SDK writes zero for a bound that is not set.
        let mut bound = |key| {
            reader
                .optional_minor(Topic::Price, choice.get(key), None, scale)
                .value()
                .filter(|it| !it.is_zero())
        };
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
    let whole = amounts.get(whole);
    if !whole.exists() && rows::is_exported(record) {
        return Price::per_unit(reader.amount(Topic::Price, record.get("amount"), 0));
    }
    let amount = reader.minor(Topic::Price, whole, Some(amounts.get(decimal)), scale);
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
