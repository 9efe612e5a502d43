//! The dated payments of a selection, and their sums.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::calendar::{Moment, NEVER, day_of, start_of};
use super::cost::Pricing;
use super::schedule::is_trial;
use super::series::Series;
use super::{ChargeKind, Commitment, Item, Selection, Subject, check_months, promotion};
use crate::{Amount, Currency, Date, Error};

/// Everything that a buyer pays, and when.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bill<'a> {
    pub(super) series: Vec<Series<'a>>,
    pub(super) pricing: Pricing,
    start: Date,
    /// Nothing that begins at or after this is billed.
    pub(super) cutoff: Moment,
}

/// What falls due on one day for one purpose.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Payment<'b, 'a> {
    /// The day it falls due. Usage is due when its period ends.
    pub date: Date,
    /// What it pays for.
    pub kind: ChargeKind,
    /// The sum of its lines, with any tax that is added; `None` where one is unknown.
    pub amount: Option<Amount>,
    /// The same without added tax.
    pub before_tax: Option<Amount>,
    /// `amount` without the unknown line for shipping.
    pub before_shipping: Option<Amount>,
    /// Set only where it differs from the offer's.
    pub currency: Option<Currency>,
    /// Its lines.
    pub items: &'b [Item<'a>],
}

/// The sum of a bill's payments within a horizon.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Total {
    /// The lines that are known and in the offer's currency, with any tax that is added.
    pub amount: Amount,
    /// The same without added tax.
    pub before_tax: Amount,
    /// False where it leaves something out.
    pub exact: bool,
    /// How many payments there are.
    pub payments: usize,
}

/// Takes an amount, and its currency where that is not the offer's. `None` leaves it out.
type Convert<'c> = dyn Fn(Amount, Option<Currency>) -> Option<Amount> + 'c;

impl<'a> Selection<'a> {
    /// Works out what the buyer pays.
    pub fn bill(&self) -> Bill<'a> {
        let series = promotion::apply(self, self.schedule());
        let after_last_day = self.offer.ends_on.map_or(NEVER, |last| start_of(last) + 24);
        let mut bill = Bill { series, pricing: self.pricing(), start: self.start, cutoff: after_last_day };
        if self.ends_with_trial() {
            let after_trial = bill.plan_series().find(|series| !is_trial(series));
            bill.cutoff = after_trial.and_then(|series| series.start).map_or(NEVER, |start| start.moment());
            bill.cutoff = bill.cutoff.min(after_last_day);
        }
        bill
    }

    pub(super) fn ends_with_trial(&self) -> bool {
        self.offer.ends_with_trial && self.phases().any(|phase| phase.kind == crate::PhaseKind::Trial)
    }
}

impl<'a> Bill<'a> {
    pub(super) fn plan_series(&self) -> impl DoubleEndedIterator<Item = &Series<'a>> {
        self.series.iter().filter(|series| series.is_plan())
    }

    fn paid_series(&self) -> impl Iterator<Item = &Series<'a>> {
        self.series.iter().filter(|series| !series.is_free_trial)
    }

    pub(super) fn horizon(&self, months: u32) -> Result<Date, Error> {
        let horizon = self.start.add_months(check_months(months)?);
        horizon.ok_or_else(|| Error::new("limit-exceeded", "the horizon is past the year 9999"))
    }

    fn limit(&self, months: u32) -> Result<Moment, Error> {
        Ok(start_of(self.horizon(months)?).min(self.cutoff))
    }

    /// In order of date, the payments for every period that begins within `months`. A free trial is no payment.
    pub fn payments(&self, months: u32) -> Result<impl Iterator<Item = Payment<'_, 'a>>, Error> {
        let limit = self.limit(months)?;
        let mut rests: Vec<_> =
            self.paid_series().map(|series| (series, 0..series.begun_before(limit))).collect();
        // Each series' next payment, the earliest on top.
        let mut upcoming = BinaryHeap::new();
        for (order, (series, _)) in rests.iter().enumerate().filter(|(_, (_, rest))| !rest.is_empty()) {
            upcoming.push(Reverse((series.due(0), order)));
        }
        Ok(std::iter::from_fn(move || {
            let Reverse((due, order)) = upcoming.pop()?;
            let (series, ref mut rest) = rests[order];
            rest.start += 1;
            if rest.start < rest.end {
                upcoming.push(Reverse((series.due(rest.start), order)));
            }
            Some(Payment {
                date: day_of(due)?,
                kind: series.kind,
                amount: series.sum(|item| item.cost.amount),
                before_tax: series.sum(|item| item.cost.before_tax()),
                before_shipping: series.sum(|item| match item.subject {
                    Subject::Shipping => Some(Amount::ZERO),
                    _ => item.cost.amount,
                }),
                currency: series.currency,
                items: &series.items,
            })
        }))
    }

    /// The sum of [`payments`](Self::payments), in the same time for any horizon.
    pub fn total(&self, months: u32) -> Result<Total, Error> {
        self.converted_total(months, &|amount, currency| {
            (currency.is_none() || amount.is_zero()).then_some(amount)
        })
    }

    /// As [`total`](Self::total), with each line put through `convert`.
    pub(crate) fn converted_total(&self, months: u32, convert: &Convert<'_>) -> Result<Total, Error> {
        let limit = self.limit(months)?;
        let mut total = Total { amount: Amount::ZERO, before_tax: Amount::ZERO, exact: true, payments: 0 };
        for series in self.paid_series() {
            let count = series.begun_before(limit);
            total.payments += count as usize;
            for item in series.items.iter().filter(|_| count > 0) {
                let add = |sum: Amount, amount: Option<Amount>| {
                    sum.checked_add(convert(amount?, series.currency)?.checked_mul(count.into())?)
                };
                match add(total.amount, item.cost.amount).zip(add(total.before_tax, item.cost.before_tax())) {
                    Some(sums) => (total.amount, total.before_tax) = sums,
                    None => total.exact = false,
                }
            }
        }
        total.exact &= !self.series.is_empty() && !self.has_undated_payments(limit);
        Ok(total)
    }

    /// The committed payments that fall after `months`, with any tax that is added; `None` where that is unknown.
    pub(crate) fn owed_after(&self, months: u32, convert: &Convert<'_>) -> Option<Amount> {
        let limit = self.limit(months).ok()?;
        let mut fees = self.plan_series().filter(|series| !series.in_arrears);
        fees.try_fold(Amount::ZERO, |sum, series| {
            let committed =
                self.billed(series).map_or(series.committed, |billed| billed.min(series.committed));
            match committed.saturating_sub(series.begun_before(limit)) {
                0 => Some(sum),
                left => {
                    let each = convert(series.sum(|item| item.cost.amount)?, series.currency)?;
                    sum.checked_add(each.checked_mul(left.into())?)
                }
            }
        })
    }

    /// After a period of unknown length, any further payment has no date.
    fn has_undated_payments(&self, limit: Moment) -> bool {
        let last = self.plan_series().next_back();
        self.series.iter().any(|series| {
            let is_last = !series.is_plan() || last.is_some_and(|last| std::ptr::eq(last, series));
            let is_unknown = series.period.is_some() && series.known_period().is_none();
            is_unknown && series.begun_before(limit) > 0 && !(is_last && series.count == Some(1))
        })
    }

    /// The last day covered, where the plan runs out.
    pub fn last_day(&self) -> Option<Date> {
        let end = self.plan_series().next_back().and_then(Series::end).map_or(NEVER, |end| end.moment());
        day_of(end.min(self.cutoff) - 1)
    }

    /// How many of a series' periods are ever billed; `None` where there is no end, or no telling.
    pub(super) fn billed(&self, series: &Series<'_>) -> Option<u32> {
        let is_dated = series.start.is_some() && (series.known_period().is_some() || series.count == Some(1));
        if self.cutoff != NEVER && is_dated { Some(series.begun_before(self.cutoff)) } else { series.count }
    }

    /// How many payments the plan itself has in all; `None` where there is no end.
    pub(super) fn plan_payments(&self) -> Option<u32> {
        let mut paid = self.plan_series().filter(|series| !series.is_free_trial);
        paid.try_fold(0u32, |sum, series| Some(sum.saturating_add(self.billed(series)?)))
    }

    /// The payments that the buyer cannot get out of, by `amount_of` each line, where there are several.
    pub(super) fn commitment(&self, amount_of: fn(&Item<'_>) -> Option<Amount>) -> Option<Commitment> {
        let mut commitment = Commitment { payments: 0, total: Some(Amount::ZERO) };
        for series in self.plan_series().filter(|series| !series.is_free_trial && series.committed > 0) {
            let count = self.billed(series).map_or(series.committed, |billed| billed.min(series.committed));
            let each = series.sum(amount_of).filter(|_| series.currency.is_none());
            commitment.payments = commitment.payments.saturating_add(count);
            commitment.total = commitment
                .total
                .zip(each)
                .and_then(|(sum, each)| sum.checked_add(each.checked_mul(count.into())?));
        }
        Some(commitment).filter(|commitment| commitment.payments > 1)
    }
}
