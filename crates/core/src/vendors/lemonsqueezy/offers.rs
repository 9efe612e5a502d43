//! What a Lemon Squeezy price charges. The currency is the store's, and is left for the caller to set.

use crate::json::Node;
use crate::model::TierMode;
use crate::read::reply::fields::Scale;
use crate::read::{Reader, Topic};
use crate::{Amount, Currency, Offer, PackageRounding, Period, Phase, Price, Tier};

/// Amounts are "cents". For a currency that has none, only a formatted price tells what that means.
pub(super) fn scale(currency: Option<Currency>, shown: impl FnOnce() -> Scale) -> Scale {
    match currency.map(Currency::usual_decimals) {
        Some(2) => Some(2),
        Some(usual) => shown().filter(|&shown| shown == 2 || shown == usual),
        None => shown().or(Some(2)),
    }
}

/// The scale at which a product's `price` is the first number in its `price_formatted`.
pub(super) fn shown_scale(product: Node<'_>) -> Scale {
    let units =
        Amount::from(product.get("from_price").or(product.get("price")).whole().filter(|&units| units > 0)?);
    let text = product.get("price_formatted").text()?;
    let number = text.chars().skip_while(|c| !c.is_ascii_digit()).filter(|&c| c != ',');
    let number: String = number.take_while(|&c| c.is_ascii_digit() || c == '.').collect();
    let shown = Amount::read(&number).ok()?;
    [2, 0, 3].into_iter().find(|&places| units.shifted(places) == Some(shown))
}

pub(super) fn from_price(reader: &mut Reader, price: Node<'_>, scale: Scale) -> Offer {
    let category = price.get("category");
    reader.cite(Topic::Period, category);
    // A one-time price can still name a period.
    let regular = match &*category.word() {
        "subscription" => {
            let period = reader.english_period(
                Topic::Period,
                price.get("renewal_interval_unit"),
                price.get("renewal_interval_quantity"),
            );
            Phase::regular(period, None, charge(reader, price, scale))
        }
        "one_time" => Phase::once(charge(reader, price, scale)),
        "lead_magnet" => Phase::once(Price::FREE),
        "pwyw" => Phase::once(buyers_choice(reader, price, scale)),
        _ => Phase::regular(Period::UNKNOWN, None, reader.unknown_model(category)),
    };
    if !regular.renews() {
        return Offer::new(None, vec![regular]);
    }
    let trial = reader.free_trial(price.get("trial_interval_unit"), price.get("trial_interval_quantity"));
    let mut offer = Offer::new(None, trial.into_iter().chain([regular]).collect());
    let (is_enabled, fee) = (price.get("setup_fee_enabled"), price.get("setup_fee"));
    offer.setup_fee = match reader.flag_or(Topic::SetupFee, is_enabled, false) {
        Some(true) => {
            Some(Price::flat(reader.minor(Topic::SetupFee, fee, None, scale))).filter(|fee| !fee.is_free())
        }
        Some(false) => None,
        None => Some(Price::Unknown),
    };
    offer
}

/// A one-time purchase with a licence key lasts as long as its licence.
pub(super) fn apply_licence(reader: &mut Reader, variant: Node<'_>, offer: &mut Offer) {
    let [purchase @ Phase { period: None, .. }] = &mut offer.phases[..] else { return };
    if variant.get("has_license_keys").flag() != Some(true) {
        return;
    }
    // The length is filled in even where it is unlimited.
    let is_unlimited = variant.get("is_license_length_unlimited");
    reader.cite(Topic::Period, is_unlimited);
    match is_unlimited.flag() {
        Some(true) => offer.lifetime = true,
        Some(false) => {
            let (unit, count) = (variant.get("license_length_unit"), variant.get("license_length_value"));
            purchase.period = Some(reader.english_period(Topic::Period, unit, count));
        }
        None => {}
    }
}

fn buyers_choice(reader: &mut Reader, holder: Node<'_>, scale: Scale) -> Price {
    let mut amount = |key| reader.optional_minor(Topic::Price, holder.get(key), None, scale).value();
    let (minimum, suggested) = (amount("min_price"), amount("suggested_price"));
    Price::PayWhatYouWant { minimum, maximum: None, suggested: suggested.filter(|amount| !amount.is_zero()) }
}

/// Metered prices use the decimal and others the integer, whatever is left in the other field.
fn unit_price(reader: &mut Reader, holder: Node<'_>, is_metered: bool, scale: Scale) -> Option<Amount> {
    let whole = holder.get("unit_price");
    let decimal = (is_metered || whole.is_absent()).then(|| holder.get("unit_price_decimal"));
    reader.minor(Topic::Price, whole, decimal, scale)
}

fn charge(reader: &mut Reader, price: Node<'_>, scale: Scale) -> Price {
    let (scheme, usage) = (price.get("scheme"), price.get("usage_aggregation"));
    reader.cite(Topic::Price, scheme);
    reader.cite(Topic::Price, usage);
    let is_metered = !usage.is_absent();
    let rate = match &*scheme.word() {
        "standard" => Price::per_unit(unit_price(reader, price, is_metered, scale)),
        "package" => {
            let size = price.get("package_size");
            reader.cite(Topic::Price, size);
            match (unit_price(reader, price, is_metered, scale), size.whole()) {
                (Some(amount), Some(size @ 1..)) => {
                    Price::Package { amount, size, round: PackageRounding::Up }
                }
                (None, _) => Price::Unknown,
                _ => reader.unknown_model(size),
            }
        }
        "graduated" => tiered(reader, price.get("tiers"), TierMode::Graduated, is_metered, scale),
        "volume" => tiered(reader, price.get("tiers"), TierMode::Volume, is_metered, scale),
        _ => reader.unknown_model(scheme),
    };
    match &*usage.word() {
        "sum" | "last_during_period" | "last_ever" | "max" => Price::Metered { price: rate.into() },
        _ if !is_metered => rate,
        _ => reader.unknown_model(usage),
    }
}

fn tiered(reader: &mut Reader, list: Node<'_>, mode: TierMode, is_metered: bool, scale: Scale) -> Price {
    let tiers = list.items().map(|tier| {
        Some(Tier {
            up_to: reader.tier_end(tier.get("last_unit"))?,
            unit_amount: Some(unit_price(reader, tier, is_metered, scale)?),
            flat_amount: reader
                .optional_minor(Topic::Price, tier.get("fixed_fee"), None, scale)
                .readable()?,
            package_size: None,
        })
    });
    let tiers = tiers.collect();
    let price = reader.tiered(list, mode, tiers);
    let has_fee = |tier: &Tier| tier.flat_amount.is_some_and(|fee| !fee.is_zero());
    if mode == TierMode::Graduated && price.tiers().len() > 1 && price.tiers().iter().any(has_fee) {
        let message =
            "each tier reached is taken to charge its fixed fee, which Lemon Squeezy does not document";
        reader.warn("assumed-value", list, message);
    }
    price
}

/// From the deprecated copy of its price that a variant holds.
pub(super) fn from_variant(reader: &mut Reader, variant: Node<'_>, scale: Scale) -> Offer {
    let price = match reader.flag_or(Topic::Price, variant.get("pay_what_you_want"), false) {
        Some(true) => buyers_choice(reader, variant, scale),
        Some(false) => Price::per_unit(reader.minor(Topic::Price, variant.get("price"), None, scale)),
        None => Price::Unknown,
    };
    let renews = variant.get("is_subscription");
    reader.cite(Topic::Period, renews);
    let period = match renews.flag() {
        Some(false) => return Offer::new(None, vec![Phase::once(price)]),
        Some(true) => {
            reader.english_period(Topic::Period, variant.get("interval"), variant.get("interval_count"))
        }
        None => {
            reader.warn(
                "unknown-period",
                renews,
                "the period is unknown: whether the variant renews is not stated",
            );
            Period::UNKNOWN
        }
    };
    // The trial's length is filled in even where there is none.
    let trial = match reader.flag_or(Topic::Trial, variant.get("has_free_trial"), false) {
        Some(true) => reader.free_trial(variant.get("trial_interval"), variant.get("trial_interval_count")),
        _ => None,
    };
    Offer::new(None, trial.into_iter().chain([Phase::regular(period, None, price)]).collect())
}
