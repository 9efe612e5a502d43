//! Recurly's add-ons: each belongs to one plan, and is billed with it.

use super::Joins;
use super::amounts::unit_amount;
use crate::json::Node;
use crate::limits::MAX_ADD_ONS;
use crate::model::TierMode;
use crate::read::reply::fields::ANY_QUANTITY;
use crate::read::reply::{optional, required};
use crate::read::{Reader, Topic};
use crate::{AddOn, AddOnPrice, Amount, Currency, Meter, Offer, Plan, Price, Tier, UsageCharge};

/// Adds to the offer what the buyer cannot decline. `has_quantity` tells whether the buyer sets the plan's own.
pub(super) fn add_required(
    reader: &mut Reader,
    joins: &Joins<'_>,
    add_ons: &[Node<'_>],
    has_quantity: bool,
    plan: &mut Plan,
    offer: &mut Offer,
) {
    let mut distinct: Vec<Node<'_>> = Vec::new();
    let id = |add_on: Node<'_>| add_on.get("id").or(add_on.get("code")).string();
    for &add_on in add_ons {
        if distinct.len() == MAX_ADD_ONS {
            return required::add_to_price(reader, add_on, plan, offer, None, None);
        }
        if distinct.iter().all(|&other| id(other) != id(add_on)) {
            distinct.push(add_on);
        }
    }
    // A table has one quantity, so it can follow one add-on only, and only where the plan has none.
    let mut counted = distinct.iter().copied().filter(|&add_on| is_counted(add_on) && is_required(add_on));
    let seats = counted.next().filter(|_| !has_quantity && counted.next().is_none());
    if seats.is_some() {
        plan.quantity = None;
    }
    for &add_on in distinct.iter().filter(|add_on| !seats.is_some_and(|seats| seats.is(**add_on))) {
        match meter(joins, add_on).filter(|_| is_usage(add_on) && is_required(add_on)) {
            Some(meter) => {
                let mut charge = UsageCharge::new(&*meter.id, rate(reader, add_on, offer.currency));
                charge.price_id = Some(meter.id.clone());
                required::add_usage(reader, add_on, plan, offer, (meter, charge), None);
            }
            None => {
                let amount = default_amount(reader, add_on, offer.currency);
                let amount = amount.filter(|_| is_fixed(add_on) && is_required(add_on));
                required::add_to_price(reader, add_on, plan, offer, amount, None);
            }
        }
    }
    if let Some(add_on) = seats {
        let price = price(reader, add_on, offer.currency);
        required::add_seats(reader, add_on, plan, offer, &price);
    }
}

/// Lists what the buyer may choose, with a price in each of the plan's currencies.
pub(super) fn add_optional(reader: &mut Reader, joins: &Joins<'_>, add_ons: &[Node<'_>], plan: &mut Plan) {
    for &record in add_ons {
        let Some(meter) = meter(joins, record) else {
            reader.unreadable(record.get("code"), "a code, so the add-on is left out");
            continue;
        };
        let mut add_on = AddOn::new(&*meter.id, meter.label.as_ref().unwrap_or(&meter.id), Vec::new());
        add_on.quantity = is_counted(record).then_some(ANY_QUANTITY);
        add_on.unit_label.clone_from(&meter.unit);
        let is_metered = is_usage(record) && optional::name_meter(plan, meter);
        for offer in &plan.offers {
            let price = if is_metered {
                Price::Metered { price: rate(reader, record, offer.currency).into() }
            } else if is_counted(record) {
                price(reader, record, offer.currency)
            } else {
                Price::flat(default_amount(reader, record, offer.currency).filter(|_| is_fixed(record)))
            };
            add_on.prices.push(AddOnPrice::new(
                offer.currency,
                offer.regular().and_then(|it| it.period),
                price,
            ));
        }
        if !optional::offer(reader, record, plan, add_on) {
            break;
        }
    }
}

fn is_required(add_on: Node<'_>) -> bool {
    add_on.get("optional").flag() == Some(false)
}

fn is_usage(add_on: Node<'_>) -> bool {
    add_on.get("add_on_type").word() == "usage"
}

fn is_fixed(add_on: Node<'_>) -> bool {
    let kind = add_on.get("add_on_type");
    kind.is_absent() || kind.word() == "fixed"
}

/// Whether the buyer says how many.
fn is_counted(add_on: Node<'_>) -> bool {
    is_fixed(add_on) && add_on.get("display_quantity").flag() == Some(true)
}

/// Plans share a meter where their add-ons have the same code.
fn meter(joins: &Joins<'_>, add_on: Node<'_>) -> Option<Meter> {
    let mut meter = Meter::new(add_on.get("code").string()?);
    meter.label = add_on.get("name").string();
    meter.unit =
        joins.units.first(add_on.get("measured_unit_id")).and_then(|unit| unit.get("display_name").string());
    Some(meter)
}

/// What one period's usage costs.
fn rate(reader: &mut Reader, add_on: Node<'_>, currency: Option<Currency>) -> Price {
    let (kind, timeframe) = (add_on.get("usage_type"), add_on.get("usage_timeframe"));
    if !kind.is_absent() && kind.word() != "price" {
        return reader.unknown_model(kind);
    }
    let rate = price(reader, add_on, currency);
    // Tiers that fill up over a whole term give each period another rate.
    if !rate.tiers().is_empty() && !timeframe.is_absent() && timeframe.word() != "billing_period" {
        return reader.unknown_model(timeframe);
    }
    rate
}

fn default_amount(reader: &mut Reader, add_on: Node<'_>, currency: Option<Currency>) -> Option<Amount> {
    let quantity = reader.whole(Topic::Price, add_on.get("default_quantity")).readable()?.unwrap_or(1);
    // The total is read back as a price, which has a limit on its digits.
    price(reader, add_on, currency).total(quantity.max(1))?.plus_price(Amount::ZERO)
}

fn price(reader: &mut Reader, add_on: Node<'_>, currency: Option<Currency>) -> Price {
    let (model, list) = (add_on.get("tier_type"), add_on.get("tiers"));
    let (mode, is_stairstep) = match &*model.word() {
        word if word == "flat" || model.is_absent() => {
            return Price::per_unit(unit_amount(reader, add_on.get("currencies"), currency));
        }
        "tiered" => (TierMode::Graduated, false),
        "volume" => (TierMode::Volume, false),
        "stairstep" => (TierMode::Volume, true),
        _ => return reader.unknown_model(model),
    };
    let tiers = list.items().map(|tier| {
        let amount = unit_amount(reader, tier.get("currencies"), currency)?;
        let up_to = reader.tier_end(tier.get("ending_quantity"))?;
        Some(Tier::new(up_to, (!is_stairstep).then_some(amount), is_stairstep.then_some(amount)))
    });
    let tiers = tiers.collect();
    reader.tiered(list, mode, tiers)
}
