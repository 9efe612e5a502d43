//! "What you will pay": the dated charges of the first year.

use plancompare_core::{Bill, ChargeKind, Entry, Payment, Renewal, Subject, Tax, Terms, Total};
use yew::AttrValue;

use super::Writer;
use crate::content::{Line, Schedule, ScheduleRow};
use crate::options::Layout;

const MONTHS: u32 = 12;
/// Enough for a setup fee, a paid trial and twelve months. A longer list is cut in the middle.
const MAX_ROWS: usize = 15;

impl Writer<'_> {
    pub(super) fn schedule(&self, entry: &Entry<'_>, column: usize) -> Option<Schedule> {
        // "If you start today" is not true of one who has the plan.
        let terms = entry.terms.as_ref().filter(|terms| !terms.free && !entry.current)?;
        let bill = entry.selection.as_ref()?.bill();
        let total = bill.total(MONTHS).ok().filter(|total| total.payments > 0)?;
        let id = format!("schedule-{column}");
        let is_drawn = self.options.open_schedules.as_ref().is_none_or(|open| open.contains(&id));
        Some(Schedule {
            id: id.into(),
            total: (self.options.layout == Layout::Matrix).then(|| self.year_total(total, terms)),
            is_paid_once: is_paid_once(terms),
            rows: if is_drawn { self.charges(&bill, total, terms)? } else { Vec::new() },
        })
    }

    fn year_total(&self, total: Total, terms: &Terms) -> AttrValue {
        let amount = self.locale.money(total.amount, terms.currency);
        match total.exact {
            true if terms.usage.is_empty() => amount,
            true => self.locale.fill("schedule.estimated", &[("price", &amount)]),
            false if total.amount.is_zero() => self.locale.say("schedule.unknown"),
            false => self.locale.fill("schedule.atLeast", &[("price", &amount)]),
        }
    }

    fn charges(&self, bill: &Bill<'_>, total: Total, terms: &Terms) -> Option<Vec<ScheduleRow>> {
        let locale = self.locale;
        let is_due =
            |it: &Payment<'_, '_>| it.kind != ChargeKind::Usage || it.amount.is_none_or(|it| !it.is_zero());
        let payments: Vec<_> = bill.payments(MONTHS).ok()?.filter(is_due).collect();
        let row = |payment| ScheduleRow::Charge(self.payment(payment, terms));
        let is_cut = payments.len() > MAX_ROWS;
        let mut rows: Vec<_> =
            payments.iter().take(if is_cut { MAX_ROWS - 2 } else { MAX_ROWS }).map(row).collect();
        if is_cut {
            let left_out = u32::try_from(payments.len() - rows.len() - 1).unwrap_or(u32::MAX);
            rows.push(ScheduleRow::Remark(locale.counted("schedule.more", left_out)));
            rows.extend(payments.last().map(row));
        }

        let label = match (is_paid_once(terms), terms.tax.treatment == Tax::Exclusive) {
            (true, true) => "schedule.onceBeforeTax",
            (true, false) => "estimate.total",
            (false, true) => "schedule.totalBeforeTax",
            (false, false) => "schedule.total",
        };
        rows.push(ScheduleRow::Total(Line {
            label: locale.say(label),
            figure: self.year_total(total, terms),
        }));
        let end = bill.last_day().filter(|_| !matches!(terms.renewal, Renewal::OneTime | Renewal::Lifetime));
        rows.extend(
            end.map(|date| ScheduleRow::Remark(locale.fill("term.endsOn", &[("date", &locale.date(date))]))),
        );
        Some(rows)
    }

    fn payment(&self, payment: &Payment<'_, '_>, terms: &Terms) -> Line {
        let locale = self.locale;
        let date = locale.date(payment.date);
        let label = match (payment.kind, payment.items.first().map(|item| item.subject)) {
            (ChargeKind::SetupFee, _) => locale.fill("schedule.setup", &[("date", &date)]),
            (ChargeKind::Usage, Some(Subject::Usage { meter, .. })) => {
                locale.list([date, self.meter_label(meter)])
            }
            (ChargeKind::AddOn, Some(Subject::AddOn(add_on))) => {
                locale.list([date, locale.text(&add_on.name)])
            }
            _ => date,
        };
        let money = |amount| locale.money(amount, payment.currency.or(terms.currency));
        let shipped = |goods| locale.fill("goods.plusShipping", &[("price", &money(goods))]);
        let amount = payment.amount.map(money).or_else(|| payment.before_shipping.map(shipped));
        Line { label, figure: amount.unwrap_or_else(|| locale.say("schedule.unknown")) }
    }
}

/// Whether no later year can cost anything.
fn is_paid_once(terms: &Terms) -> bool {
    !terms.recurs()
        && terms.opening.is_empty()
        && terms.usage.is_empty()
        && terms.add_ons.iter().all(|add_on| add_on.period.is_none())
}
