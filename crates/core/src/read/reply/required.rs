//! Adds what a buyer cannot decline to a plan's price.

use crate::json::Node;
use crate::model::TierMode;
use crate::read::Reader;
use crate::{Amount, Offer, PhaseKind, Plan, Price, QuantityRange, Tier};

/// More add-ons on one plan than any vendor allows to be required.
pub(crate) const MAX_ADD_ONS: usize = 200;

/// Adds `amount` to each of the first `cycles` charges after any trial, or to all of them.
/// `None` for the amount makes those charges unknown.
pub(crate) fn add_to_price(
    reader: &mut Reader,
    at: Node<'_>,
    plan: &mut Plan,
    offer: &mut Offer,
    amount: Option<Amount>,
    mut cycles: Option<u32>,
) {
    if amount.is_some_and(Amount::is_zero) {
        return;
    }
    let mut is_known = true;
    let mut index = offer.phases.iter().take_while(|phase| phase.kind == PhaseKind::Trial).count();
    while index < offer.phases.len() && cycles != Some(0) {
        let phase = &mut offer.phases[index];
        if let Some(left) = cycles.filter(|&left| phase.cycles.is_none_or(|own| own > left)) {
            let mut rest = phase.clone();
            rest.cycles = phase.cycles.map(|own| own - left);
            (phase.kind, phase.cycles) = (PhaseKind::Intro, Some(left));
            offer.phases.insert(index + 1, rest);
        }
        let phase = &mut offer.phases[index];
        phase.price = amount.and_then(|amount| plus(&phase.price, amount, plan)).unwrap_or(Price::Unknown);
        is_known &= phase.price != Price::Unknown;
        cycles = cycles.zip(phase.cycles).map(|(left, own)| left - own);
        index += 1;
    }
    if is_known {
        reader.info("required-add-on", at, "the price includes this add-on, which the buyer cannot decline");
    } else {
        let message = "the price is unknown: the buyer cannot decline this add-on, and its price is missing or cannot be added";
        reader.warn("required-add-on", at, message);
    }
}

/// For a required add-on that may or may not be this plan's.
pub(crate) fn note_unmatched(reader: &mut Reader, at: Node<'_>, offer: &mut Offer) {
    let message = "the price is unknown: an id is missing, so a required add-on may belong to this plan";
    reader.warn("required-add-on", at, message);
    for phase in offer.phases.iter_mut().filter(|phase| phase.kind != PhaseKind::Trial) {
        phase.price = Price::Unknown;
    }
}

pub(crate) fn note_usage(reader: &mut Reader, at: Node<'_>) {
    reader.warn("required-add-on", at, "a required add-on bills usage on top of the price shown");
}

/// The price with a charge that does not grow with the plan's quantity.
fn plus(price: &Price, extra: Amount, plan: &mut Plan) -> Option<Price> {
    let (mode, mut tiers) = match price {
        Price::PerUnit { amount } if plan.quantity.is_some_and(|range| range.max != Some(1)) => (
            TierMode::Volume,
            vec![Tier { up_to: None, unit_amount: Some(*amount), flat_amount: None, package_size: None }],
        ),
        Price::PerUnit { amount } => {
            // The sum is true of one unit only, which is all that the checkout offers.
            plan.quantity = Some(QuantityRange { min: 1, max: Some(1) });
            return Some(Price::Flat { amount: amount.plus_price(extra)? });
        }
        Price::Flat { amount } => return Some(Price::Flat { amount: amount.plus_price(extra)? }),
        Price::Graduated { tiers } | Price::GraduatedPackage { tiers } => {
            (TierMode::Graduated, tiers.clone())
        }
        Price::Volume { tiers } | Price::VolumePackage { tiers } => (TierMode::Volume, tiers.clone()),
        _ => return None,
    };
    // Every graduated charge passes through the first tier; a volume charge uses any one.
    for tier in tiers.iter_mut().take(if mode == TierMode::Graduated { 1 } else { usize::MAX }) {
        tier.unit_amount.or(tier.flat_amount)?;
        tier.flat_amount = Some(tier.flat_amount.unwrap_or(Amount::ZERO).plus_price(extra)?);
    }
    Price::tiered(mode, tiers)
}
