//! Finds what an add-on or a charge costs with a plan.

use super::{Joins, prices};
use crate::json::Node;
use crate::read::reply::english_unit;
use crate::read::{Reader, Topic};
use crate::{Amount, Currency, Meter, Offer, Period, Price, Tier, Unit};

pub(super) fn key(item_id: Node<'_>, currency: Option<Currency>) -> String {
    [currency.as_ref().map_or("", Currency::as_str), " ", &item_id.text().unwrap_or_default()].concat()
}

/// The price of an add-on or a charge that goes with a plan.
#[derive(Clone, Copy)]
pub(super) struct Extra<'a> {
    pub(super) record: Node<'a>,
    /// How many of its periods one of the plan's holds; `None` for a charge, which has no period.
    pub(super) periods: Option<u64>,
    /// Whether another price fits as well.
    is_ambiguous: bool,
}

/// Of the item's prices in the plan's currency, the one with the longest period that fits into the
/// plan's. A price of the plan's own variant goes first, and no other variant's counts.
pub(super) fn find<'a>(
    joins: &Joins<'a>,
    item_id: Node<'_>,
    plan: Node<'_>,
    offer: &Offer,
) -> Option<Extra<'a>> {
    let plan_period = offer.regular()?.period?;
    let mut best: Option<((bool, Option<u64>), Extra<'a>)> = None;
    for &record in joins.extras.named(&key(item_id, offer.currency)) {
        let variant = record.get("price_variant_id").text();
        if variant.is_some() && variant != plan.get("price_variant_id").text() {
            continue;
        }
        let periods = if is_charge(record) { None } else { Some(periods_in(plan_period, record)) };
        if periods == Some(None) {
            continue;
        }
        let rank = (variant.is_none(), periods.flatten());
        match &mut best {
            Some((best_rank, extra)) if *best_rank == rank => {
                extra.is_ambiguous |= extra.record.get("id").text() != record.get("id").text();
            }
            Some((best_rank, _)) if *best_rank < rank => {}
            _ => best = Some((rank, Extra { record, periods: periods.flatten(), is_ambiguous: false })),
        }
    }
    best.map(|(_, extra)| extra)
}

fn is_charge(price: Node<'_>) -> bool {
    let unit = price.get("period_unit");
    unit.is_absent() && price.get("item_type").word() != "addon" || unit.word() == "not_applicable"
}

/// `None` where the price's period does not divide the plan's. Months and days never do.
fn periods_in(plan: Period, price: Node<'_>) -> Option<u64> {
    let count = price.get("period").whole()?.try_into().ok()?;
    let own = Period { count, unit: english_unit(&price.get("period_unit").word())? };
    let is_monthly = |period: Period| matches!(period.unit, Unit::Month | Unit::Year);
    let (whole, part) = (plan.length()?, own.length()?);
    (is_monthly(plan) == is_monthly(own) && whole.is_multiple_of(part)).then(|| whole / part)
}

impl<'a> Extra<'a> {
    /// What it adds to one of the plan's invoices, or for a metered add-on its rate.
    pub(super) fn price(
        self,
        reader: &mut Reader,
        joins: &Joins<'a>,
        plan: Node<'_>,
        offer: &Offer,
    ) -> Price {
        let Some(amounts) = self.amounts(joins.differentials.all(plan.get("item_id"))) else {
            return Price::Unknown;
        };
        let trial = self.record.get("trial_period");
        if !trial.is_absent() && trial.whole() != Some(0) {
            let message =
                "the price is unknown: Chargebee's pages disagree on how an add-on's own trial is billed";
            reader.warn("unknown-model", trial, message);
            return Price::Unknown;
        }
        let item = joins.items.first(self.record.get("item_id"));
        if let Some(percentage) =
            item.map(|item| item.get("is_percentage_pricing")).filter(|it| it.flag() == Some(true))
        {
            return prices::percentage(reader, percentage);
        }
        let price = prices::read(reader, self.record, amounts, offer.currency.and_then(prices::scale));
        match self.periods {
            None | Some(1) => price,
            // How usage is priced over several of its own periods is not documented.
            Some(_) if item.is_some_and(|item| item.get("metered").flag() == Some(true)) => Price::Unknown,
            Some(periods) => times(&price, periods).unwrap_or(Price::Unknown),
        }
    }

    /// The record with its amounts: its own, or the differential price for this plan.
    fn amounts(self, differentials: &[Node<'a>]) -> Option<Node<'a>> {
        let id = self.record.get("id").text().filter(|_| !self.is_ambiguous)?;
        let mut found: Option<Node<'a>> = None;
        for &differential in differentials.iter().filter(|record| record.get("status").word() != "deleted") {
            if differential.get("item_price_id").text()? != id {
                continue;
            }
            // Which of several applies, or to which of the plan's periods, is not worked out.
            let is_another = found.is_some_and(|it| it.get("id").text() != differential.get("id").text());
            if is_another || differential.get("parent_periods").items().next().is_some() {
                return None;
            }
            found = Some(differential);
        }
        Some(found.unwrap_or(self.record))
    }
}

/// Whether the item is billed by use; `None` where that is unreadable.
pub(super) fn is_metered(reader: &mut Reader, joins: &Joins<'_>, item_id: Node<'_>) -> Option<bool> {
    joins
        .items
        .first(item_id)
        .map_or(Some(false), |item| reader.flag_or(Topic::Price, item.get("metered"), false))
}

/// An add-on's id, name and unit, which are also those of its meter.
pub(super) fn names(joins: &Joins<'_>, item_id: Node<'_>, price: Option<Node<'_>>) -> Option<Meter> {
    let (item, price) = (joins.items.first(item_id).unwrap_or(item_id), price.unwrap_or(item_id));
    let mut meter = Meter::new(item_id.string()?);
    meter.label = super::name(price, item);
    meter.unit = item.get("unit").or(price.get("unit")).string();
    Some(meter)
}

/// The price of several periods, billed at once.
fn times(price: &Price, periods: u64) -> Option<Price> {
    let times_amount = |amount: Amount| amount.checked_mul(periods)?.plus_price(Amount::ZERO);
    let mut price = price.clone();
    match &mut price {
        Price::Flat { amount } | Price::PerUnit { amount } => *amount = times_amount(*amount)?,
        Price::IncludedUnits { price, .. } => **price = times(price, periods)?,
        Price::Graduated { tiers }
        | Price::Volume { tiers }
        | Price::GraduatedPackage { tiers }
        | Price::VolumePackage { tiers } => {
            for Tier { unit_amount, flat_amount, .. } in tiers {
                for amount in [unit_amount, flat_amount].into_iter().flatten() {
                    *amount = times_amount(*amount)?;
                }
            }
        }
        _ => return None,
    }
    Some(price)
}
