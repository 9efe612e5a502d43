//! What a shop's offer adds to a bill and its terms: a sale, shipping, deliveries and the one-time price.

use serde::Serialize;

use super::{Item, ItemCost, Selection, Subject, Terms};
use crate::model::Round;
use crate::{Amount, Date, Period, Phase, PhaseKind, Price, Sale, Unit};

/// The deliveries that one payment buys, where it buys several.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Deliveries {
    /// How many.
    pub count: u32,
    /// The time between two; `null` where it is unknown.
    pub period: Option<Period>,
    /// The headline for one of them; `null` where it is unknown.
    pub amount: Option<Amount>,
    /// False where `amount` was rounded, so that it does not multiply up to what is billed.
    pub exact: bool,
}

/// What subscribing saves on buying the same goods with no subscription.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SubscriptionSaving {
    /// What the goods of one payment cost when they are bought singly.
    pub one_time_amount: Amount,
    /// The least that any payment saves, rounded down; at least 1.
    pub percent: u32,
}

impl<'a> Selection<'a> {
    /// The offer's sale, where it runs on the day of signing up.
    fn running_sale(&self) -> Option<&'a Sale> {
        self.offer.sale.as_deref().filter(|sale| sale.runs_on(self.start))
    }

    fn has_missed_sale(&self) -> bool {
        self.offer.sale.is_some() && self.running_sale().is_none()
    }

    /// A phase's fee on the day of signing up, with what it was before a sale that runs then.
    pub(super) fn fee_and_former(&self, phase: &'a Phase) -> (&'a Price, Option<&'a Price>) {
        let fee = phase.price.base();
        match self.offer.sale.as_deref().filter(|_| phase.kind == PhaseKind::Regular) {
            Some(_) if *fee == Price::Unknown => (fee, None),
            Some(sale) if sale.runs_on(self.start) => (fee, Some(&sale.former)),
            Some(sale) => (&sale.former, None),
            None => (fee, None),
        }
    }

    pub(super) fn sale_until(&self) -> Option<Date> {
        self.running_sale()?.available_until
    }

    pub(super) fn deliveries(&self, terms: &Terms) -> Option<Deliveries> {
        let (count, stage) = (self.offer.deliveries.filter(|&count| count > 1)?, terms.headline());
        let each =
            |whole: Amount| whole.share(1, count.into(), whole.decimals_in(stage.currency), Round::Nearest);
        let amount = stage.cost.amount.and_then(each);
        Some(Deliveries {
            count,
            period: stage.period.and_then(|period| part_of(period, count)),
            amount,
            exact: amount.and_then(|amount| amount.checked_mul(count.into())) == stage.cost.amount,
        })
    }

    pub(super) fn subscription_saving(&self, terms: &Terms) -> Option<SubscriptionSaving> {
        // The one-time price was read during the sale, and may have been part of it. A fee eats into the saving.
        let is_telling = !self.has_missed_sale() && terms.setup_fee.is_none();
        let each = self.offer.one_time_price.filter(|_| is_telling)?;
        let one_time_amount = self.pricing().cost(each.checked_mul(self.quantity.into())).amount?;
        let dearest = terms.stages().filter_map(|stage| stage.cost.amount).max();
        let saved = one_time_amount.checked_sub(terms.regular.cost.amount.and(dearest)?)?;
        let percent = saved.parts_of(one_time_amount, 100)?.try_into().ok().filter(|&percent| percent > 0)?;
        Some(SubscriptionSaving { one_time_amount, percent })
    }
}

/// The line for shipping, whose cost only a checkout can tell.
pub(super) fn shipping(phase: &Phase) -> Option<Item<'static>> {
    phase.price.has_shipping().then_some(Item {
        subject: Subject::Shipping,
        price: &Price::Unknown,
        units: None,
        cost: ItemCost::UNKNOWN,
        price_id: None,
        cap: None,
    })
}

/// One of `parts` equal parts, where that is a whole number of a unit.
fn part_of(period: Period, parts: u32) -> Option<Period> {
    let Period { count, unit } = match period.unit {
        Unit::Unknown => return None,
        Unit::Year => Period { unit: Unit::Month, ..period.times(12)? },
        Unit::Week => Period { unit: Unit::Day, ..period.times(7)? },
        _ => period,
    };
    count.is_multiple_of(parts).then(|| Period { count: count / parts, unit }.canonical())
}
