//! A bill as a cost for a time, so that plans of different periods can be set against each other.

use std::cmp::Ordering;

use super::series::Series;
use super::{Bill, ChargeKind, Item, Subject};
use crate::Amount;
use crate::limits::MAX_DECIMALS;
use crate::model::{MONTH_LENGTH, Round};

/// Further places kept where part of a period is priced.
const GUARD_DECIMALS: u32 = 6;

/// An amount paid for a time in half-hours.
#[derive(Clone, Copy)]
pub(crate) struct Rate {
    pub(crate) cost: Amount,
    pub(crate) time: u64,
}

impl Rate {
    pub(crate) fn new(cost: Amount, time: u64) -> Self {
        Self { cost: cost.trimmed(), time }
    }

    pub(crate) fn compare(self, other: Self) -> Option<Ordering> {
        Some(self.cost.checked_mul(other.time)?.cmp(&other.cost.checked_mul(self.time)?))
    }

    /// Rounded to `decimals`, but never to nothing.
    pub(crate) fn per_month(self, decimals: u32) -> Option<Amount> {
        (decimals..=MAX_DECIMALS)
            .map_while(|decimals| self.cost.share(MONTH_LENGTH, self.time, decimals, Round::Nearest))
            .find(|amount| amount.is_zero() == self.cost.is_zero())
    }

    /// The whole percentage and the amount by which this is below `dearer`, over its own time.
    pub(crate) fn saving_on(self, dearer: Self, decimals: u32) -> Option<(u32, Amount)> {
        let usual = dearer.cost.checked_mul(self.time)?;
        let saved = usual.checked_sub(self.cost.checked_mul(dearer.time)?)?;
        let percent = saved.parts_of(usual, 100)?.try_into().ok()?;
        Some((percent, saved.share(1, dearer.time, decimals, Round::Down)?))
    }
}

impl<'a> Bill<'a> {
    /// All that the first `window` costs, or as much of it as the plan covers. A commitment or a first
    /// period that is longer than the window counts in full.
    pub(crate) fn whole_rate(&self, window: u64) -> Option<Rate> {
        let paid_from = self.free_time();
        let least_term = self.least_term_end()?.saturating_sub(paid_from);
        let owed_until = if least_term > window { paid_from.saturating_add(least_term) } else { window };
        let mut cost = Amount::ZERO;
        for series in &self.series {
            let until = if series.in_arrears { window } else { owed_until };
            cost = cost.checked_add(cost_until(series, until, Round::Nearest, |item| item.cost.amount)?)?;
        }
        Some(Rate::new(cost, self.covered(window)))
    }

    /// The plan's fee and setup fee for the first `window` of paid time, or as much of it as the plan covers.
    pub(crate) fn opening_rate(&self, window: u64, round: Round) -> Option<Rate> {
        let paid_from = self.free_time();
        let until = paid_from.saturating_add(window);
        let own_fee = |item: &Item<'_>| match item.subject {
            Subject::Plan | Subject::SetupFee => item.cost.amount,
            _ => Some(Amount::ZERO),
        };
        let mut cost = Amount::ZERO;
        for series in &self.series {
            cost = cost.checked_add(cost_until(series, until, round, own_fee)?)?;
        }
        Some(Rate::new(cost, self.covered(until).checked_sub(paid_from)?))
    }

    /// One payment once all else is over, with its add-ons and usage, before any tax is added.
    pub(crate) fn lasting_amount(&self) -> Option<Amount> {
        let last = self.plan_series().next_back()?;
        let net = |series: &Series<'_>| series.sum(|item| item.cost.before_tax());
        let end = |series: &Series<'_>| series.end_offset().unwrap_or(u64::MAX);
        let mut usage = self.series.iter().filter(|it| it.kind == ChargeKind::Usage && end(it) >= end(last));
        usage.try_fold(net(last)?, |sum, series| {
            sum.checked_add(self.pricing.over_period(net(series)?, series.period, last.period)?)
        })
    }

    fn free_time(&self) -> u64 {
        self.plan_series().find(|series| !series.is_free_trial).map_or(0, |series| series.offset)
    }

    /// When the first paid period, or the last committed one, ends.
    fn least_term_end(&self) -> Option<u64> {
        let mut paid = self.plan_series().filter(|series| !series.is_free_trial);
        let first = paid.next()?;
        let last = paid.rfind(|series| series.committed > 0).unwrap_or(first);
        let length = last.period.map_or(Some(0), |period| period.length())?;
        Some(last.offset.saturating_add(length.saturating_mul(last.committed.max(1).into())))
    }

    fn covered(&self, until: u64) -> u64 {
        self.plan_series().next_back().and_then(Series::end_offset).map_or(until, |end| end.min(until))
    }
}

/// What a series costs up to `until`, with a part of a period priced as that part.
fn cost_until<'a>(
    series: &Series<'a>,
    until: u64,
    round: Round,
    amount_of: impl Fn(&Item<'a>) -> Option<Amount>,
) -> Option<Amount> {
    if series.offset >= until {
        return Some(Amount::ZERO);
    }
    let payment = series.sum(amount_of)?.trimmed();
    if series.currency.is_some() && !payment.is_zero() {
        return None;
    }
    let Some(period) = series.period else { return Some(payment) };
    let used = series.end_offset().map_or(until, |end| end.min(until)) - series.offset;
    payment.share(used, period.length()?, payment.decimals() + GUARD_DECIMALS, round)
}
