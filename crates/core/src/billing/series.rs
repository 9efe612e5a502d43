//! Runs of equal payments, so that a bill of any length takes the same room.

use super::calendar::{Clock, Moment, NEVER};
use super::{ChargeKind, ItemCost};
use crate::{AddOn, Amount, Currency, Period, Price};

/// One line of a payment.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Item<'a> {
    /// What it pays for.
    pub subject: Subject<'a>,
    /// The price that it comes from.
    pub price: &'a Price,
    /// The units bought or used; `None` for usage that is not given.
    pub units: Option<u64>,
    /// What it comes to.
    pub cost: ItemCost,
    /// The vendor's id for its price, by which a coupon may name it.
    pub(super) price_id: Option<&'a str>,
    pub(super) cap: Option<Amount>,
}

/// What a line of a payment pays for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// The plan's own fee.
    Plan,
    /// The setup fee.
    SetupFee,
    /// Any shipping, whose cost is unknown.
    Shipping,
    /// An add-on's fee.
    AddOn(&'a AddOn),
    /// One period's use of a meter.
    Usage {
        /// The meter's id.
        meter: &'a str,
        /// The add-on that bills it, where the plan itself does not.
        add_on: Option<&'a AddOn>,
    },
}

/// Equal payments, one each period.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Series<'a> {
    pub(super) kind: ChargeKind,
    /// When the first period begins; `None` after a period of unknown length.
    pub(super) start: Option<Clock>,
    /// The same in half-hours of average months, for comparing costs over time.
    pub(super) offset: u64,
    /// `None` for a single payment that buys no time.
    pub(super) period: Option<Period>,
    /// `None` where there is no end.
    pub(super) count: Option<u32>,
    /// How many of them the buyer commits to.
    pub(super) committed: u32,
    /// Usage is paid for when its period ends.
    pub(super) in_arrears: bool,
    /// A free trial takes time, but is no payment.
    pub(super) is_free_trial: bool,
    /// Set only where it differs from the offer's.
    pub(super) currency: Option<Currency>,
    pub(super) items: Vec<Item<'a>>,
}

impl<'a> Series<'a> {
    /// Whether it is the plan's own, as opposed to a fee, a one-time add-on or usage on top.
    pub(super) fn is_plan(&self) -> bool {
        matches!(self.kind, ChargeKind::Phase(_))
    }

    /// The period, where its length is known.
    pub(super) fn known_period(&self) -> Option<Period> {
        self.period.filter(|period| period.length().is_some())
    }

    /// When the period with this index begins.
    fn clock_at(&self, index: u32) -> Option<Clock> {
        if index == 0 { self.start } else { Some(self.start?.after(self.known_period()?, index)) }
    }

    /// When the payment with this index falls due.
    pub(super) fn due(&self, index: u32) -> Moment {
        let is_late = self.in_arrears && self.known_period().is_some();
        self.clock_at(index.saturating_add(is_late.into())).map_or(NEVER, Clock::moment)
    }

    /// When its last period ends.
    pub(super) fn end(&self) -> Option<Clock> {
        self.clock_at(self.count?)
    }

    /// The same in half-hours of average months.
    pub(super) fn end_offset(&self) -> Option<u64> {
        Some(self.offset.saturating_add(self.period?.length()?.saturating_mul(self.count?.into())))
    }

    /// How many of its periods are known to begin before `limit`.
    pub(super) fn begun_before(&self, limit: Moment) -> u32 {
        let most = self.count.unwrap_or(u32::MAX);
        match (self.start, self.known_period()) {
            (Some(start), Some(period)) => start.periods_before(period, limit, most),
            (Some(start), None) if start.moment() < limit => most.min(1),
            _ => 0,
        }
    }

    /// How many of its payments are known to fall due before `limit`.
    pub(super) fn due_before(&self, limit: Moment) -> u32 {
        let begun = self.begun_before(limit);
        begun - u32::from(begun > 0 && self.due(begun - 1) >= limit)
    }

    /// Keeps the first `count` payments, and returns any others.
    pub(super) fn split_off(&mut self, count: u32) -> Option<Self> {
        if self.count.is_some_and(|own| own <= count) {
            return None;
        }
        let mut rest = self.clone();
        (rest.count, rest.committed) =
            (self.count.map(|own| own - count), self.committed.saturating_sub(count));
        (self.count, self.committed) = (Some(count), self.committed.min(count));
        (rest.start, rest.offset) = (self.end(), self.end_offset().unwrap_or(self.offset));
        Some(rest)
    }

    /// One payment, by `amount_of` each line; `None` where any is unknown.
    pub(super) fn sum(&self, amount_of: impl Fn(&Item<'a>) -> Option<Amount>) -> Option<Amount> {
        self.items.iter().try_fold(Amount::ZERO, |sum, item| sum.checked_add(amount_of(item)?))
    }
}
