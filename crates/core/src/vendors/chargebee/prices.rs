//! Chargebee's five pricing models.

use crate::json::Node;
use crate::model::TierMode;
use crate::read::reply::fields::{Scale, is_among};
use crate::read::{Reader, Stated, Topic};
use crate::{Amount, Currency, Price, Tier};

/// Chargebee's list of currencies without minor units may be incomplete, so others like them are unknown.
pub(super) fn scale(currency: Currency) -> Scale {
    if is_among(currency, "JPY KRW XAF XOF") { Some(0) } else { (currency.usual_decimals() > 0).then_some(2) }
}

/// `price_in_decimal` is in major units, and wins.
fn amount(reader: &mut Reader, holder: Node<'_>, scale: Scale) -> Option<Amount> {
    match reader.optional_amount(Topic::Price, holder.get("price_in_decimal"), 0) {
        Stated::Absent => reader.minor(Topic::Price, holder.get("price"), None, scale),
        amount => amount.value(),
    }
}

/// `amounts` is the record itself, or a differential price that replaces its amounts.
pub(super) fn read(reader: &mut Reader, record: Node<'_>, amounts: Node<'_>, scale: Scale) -> Price {
    let model = record.get("pricing_model").or(record.get("charge_model"));
    reader.cite(Topic::Price, model);
    let price = match &*model.word() {
        "flat_fee" => return Price::flat(amount(reader, amounts, scale)),
        "per_unit" => Price::per_unit(amount(reader, amounts, scale)),
        "tiered" => tiered(reader, amounts.get("tiers"), TierMode::Graduated, false, scale),
        "volume" => tiered(reader, amounts.get("tiers"), TierMode::Volume, false, scale),
        "stairstep" => tiered(reader, amounts.get("tiers"), TierMode::Volume, true, scale),
        _ => return reader.unknown_model(model),
    };
    let free = record.get("free_quantity_in_decimal").or(record.get("free_quantity"));
    match (reader.whole(Topic::Price, free), price) {
        (Stated::Absent | Stated::Value(0), price) => price,
        (Stated::Value(units), price @ Price::PerUnit { .. }) => {
            Price::IncludedUnits { units, price: price.into() }
        }
        (Stated::Unreadable, _) | (_, Price::Unknown) => Price::Unknown,
        _ => {
            let message =
                "the price is unknown: Chargebee does not document how free units combine with tiers";
            reader.warn("unknown-model", free, message);
            Price::Unknown
        }
    }
}

pub(super) fn percentage(reader: &mut Reader, at: Node<'_>) -> Price {
    reader.warn("unknown-model", at, "the price is unknown: it is a percentage");
    Price::Unknown
}

fn tiered(reader: &mut Reader, list: Node<'_>, mode: TierMode, is_stairstep: bool, scale: Scale) -> Price {
    let mut below = 0;
    let tiers = list.items().map(|tier| {
        let end = tier.get("ending_unit_in_decimal").or(tier.get("ending_unit"));
        let up_to = reader.tier_top(tier.get("starting_unit"), end, below)?;
        below = up_to.unwrap_or(u64::MAX);
        let (amount, kind) = (amount(reader, tier, scale)?, tier.get("pricing_type"));
        let size = tier.get("package_size");
        reader.cite(Topic::Price, kind);
        let (is_flat, package_size) = match &*kind.word() {
            "flat_fee" => (true, None),
            "package" if !is_stairstep => (false, Some(reader.whole(Topic::Price, size).value()?)),
            word if word == "per_unit"
                || kind.is_absent() && (size.is_absent() || size.whole() == Some(0)) =>
            {
                (is_stairstep, None)
            }
            _ => return None,
        };
        Some(Tier {
            up_to,
            unit_amount: (!is_flat).then_some(amount),
            flat_amount: is_flat.then_some(amount),
            package_size,
        })
    });
    let tiers = tiers.collect();
    reader.tiered(list, mode, tiers)
}
