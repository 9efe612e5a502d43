//! Adds what a buyer cannot decline to a plan's price.

use super::optional::name_meter;
use crate::json::Node;
use crate::model::TierMode;
use crate::read::Reader;
use crate::{Amount, Meter, Offer, PhaseKind, Plan, Price, QuantityRange, Tier, UsageCharge};

/// Adds `amount` to each of the first `cycles` charges after any trial, or to all of them.
/// `None` for the amount makes those charges unknown.
pub(crate) fn add_to_price(
    reader: &mut Reader,
    at: Node<'_>,
    plan: &mut Plan,
    offer: &mut Offer,
    amount: Option<Amount>,
    cycles: Option<u32>,
) {
    if !amount.is_some_and(Amount::is_zero) {
        let is_known = change_prices(offer, cycles, &mut |price| plus(price, amount?, plan));
        note(reader, at, is_known, "the price includes this add-on, which the buyer cannot decline");
    }
}

/// Bills a meter's usage on top of the first `cycles` charges after any trial, or of all of them.
pub(crate) fn add_usage(
    reader: &mut Reader,
    at: Node<'_>,
    plan: &mut Plan,
    offer: &mut Offer,
    (meter, charge): (Meter, UsageCharge),
    cycles: Option<u32>,
) {
    let has_room = name_meter(plan, meter);
    let is_known = change_prices(offer, cycles, &mut |price| {
        let mut price = fee_and_usage(price, plan);
        price.add_usage(charge.clone());
        has_room.then_some(price)
    });
    note(reader, at, is_known, "this add-on, which the buyer cannot decline, bills usage on top of the fee");
}

/// Sells the plan by the quantity of an add-on, as seats often are. The plan itself is bought once.
pub(crate) fn add_seats(
    reader: &mut Reader,
    at: Node<'_>,
    plan: &mut Plan,
    offer: &mut Offer,
    seats: &Price,
) {
    plan.quantity = Some(QuantityRange { min: 1, max: None });
    let is_known = change_prices(offer, None, &mut |price| {
        let fee = price.base().total(1)?;
        let mut whole = if fee.is_zero() { seats.clone() } else { plus(seats, fee, plan)? };
        price.usage().iter().for_each(|charge| whole.add_usage(charge.clone()));
        Some(whole)
    });
    note(reader, at, is_known, "the plan's quantity is that of this add-on, which the buyer cannot decline");
}

/// For a required add-on that may or may not be this plan's.
pub(crate) fn note_unmatched(reader: &mut Reader, at: Node<'_>, offer: &mut Offer) {
    let message = "the price is unknown: an id is missing, so a required add-on may belong to this plan";
    reader.warn("required-add-on", at, message);
    change_prices(offer, None, &mut |_| None);
}

fn note(reader: &mut Reader, at: Node<'_>, is_known: bool, message: &'static str) {
    if is_known {
        reader.info("required-add-on", at, message);
    } else {
        let message = "the price is unknown: the buyer cannot decline this add-on, and its price is missing or cannot be added";
        reader.warn("required-add-on", at, message);
    }
}

/// Changes the first `cycles` charges after any trial, splitting a phase where they end inside it.
/// Tells whether all of them are still known.
fn change_prices(
    offer: &mut Offer,
    mut cycles: Option<u32>,
    change: &mut dyn FnMut(&Price) -> Option<Price>,
) -> bool {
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
        phase.price = change(&phase.price).unwrap_or(Price::Unknown);
        is_known &= phase.price != Price::Unknown;
        cycles = cycles.zip(phase.cycles).map(|(left, own)| left - own);
        index += 1;
    }
    is_known
}

/// A plan that is itself metered becomes a fee of nothing with its usage on top, so that more can join it.
fn fee_and_usage(price: &Price, plan: &Plan) -> Price {
    let Price::Metered { price: rate } = price else { return price.clone() };
    let mut whole = Price::FREE;
    whole.add_usage(UsageCharge::new(&*plan.id, (**rate).clone()));
    whole
}

/// The price with a charge that does not grow with the plan's quantity.
fn plus(price: &Price, extra: Amount, plan: &mut Plan) -> Option<Price> {
    let (mode, mut tiers) = match price {
        Price::PerUnit { amount } if plan.quantity.is_some_and(|range| range.max != Some(1)) => {
            (TierMode::Volume, vec![Tier::new(None, Some(*amount), None)])
        }
        Price::PerUnit { amount } => {
            // The sum is true of one unit only, which is all that the checkout offers.
            plan.quantity = Some(QuantityRange { min: 1, max: Some(1) });
            return Some(Price::Flat { amount: amount.plus_price(extra)? });
        }
        Price::Flat { amount } => return Some(Price::Flat { amount: amount.plus_price(extra)? }),
        Price::Metered { .. } => return plus(&fee_and_usage(price, plan), extra, plan),
        Price::WithUsage { base, usage } => {
            return Some(Price::WithUsage { base: plus(base, extra, plan)?.into(), usage: usage.clone() });
        }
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
