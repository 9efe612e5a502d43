//! Lays a selection out in time: its phases, then add-ons, usage and fees.

use super::calendar::{Clock, NEVER};
use super::series::Series;
use super::{ChargeKind, ChosenAddOn, Item, Selection, Subject, goods};
use crate::{AddOn, Period, Phase, PhaseKind, Price, UsageCharge};

impl<'a> Selection<'a> {
    /// Every payment at its list price, with the series in the order that one day's payments are listed.
    pub(super) fn schedule(&self) -> Vec<Series<'a>> {
        let (mut plan, mut usage) = self.phases_in_time();
        let Some(first) = plan.first().cloned() else { return plan };
        let after_trial = plan.iter().find(|series| !is_trial(series)).unwrap_or(&first).clone();
        let end = plan.last().and_then(Series::end);

        let mut all = Vec::new();
        if let Some(fee) = self.offer.setup_fee.as_ref().filter(|fee| !fee.is_free()) {
            let when = if self.offer.setup_fee_after_trial { &after_trial } else { &first };
            all.push(once(ChargeKind::SetupFee, when, self.fee(Subject::SetupFee, fee, self.quantity)));
        }
        for chosen in &self.add_ons {
            let (add_on, price) = (chosen.add_on, &chosen.price.price);
            let span =
                Series { period: chosen.price.period, count: chosen.price.cycles, ..after_trial.clone() };
            for item in self.usage_items(price, &add_on.id, Some(add_on), chosen.price.id.as_deref()) {
                usage.push(usage_series(item, &span, end));
            }
            match self.add_on_item(chosen) {
                // One-time prices are on the first invoice, which a trial does not put off.
                Some(item) if chosen.price.period.is_none() => {
                    all.push(once(ChargeKind::AddOn, &first, item))
                }
                Some(item) => add_to_payments(&mut plan, &item, chosen.price.cycles),
                None => {}
            }
        }
        all.extend(plan);
        all.extend(usage);
        all
    }

    /// The plan's own series, and those of the usage on top of them.
    fn phases_in_time(&self) -> (Vec<Series<'a>>, Vec<Series<'a>>) {
        let phases: Vec<_> = self.phases().collect();
        // A commitment in a later phase takes the buyer through the earlier ones.
        let last_committed = phases.iter().rposition(|phase| phase.minimum_cycles.is_some_and(|n| n > 0));
        let (mut plan, mut usage) = (Vec::new(), Vec::new());
        let (mut start, mut offset) = (Some(Clock::new(self.start, self.offer.latest_billing_day)), 0);
        for (index, &phase) in phases.iter().enumerate() {
            let count = if phase.period.is_some() { phase.cycles } else { Some(1) };
            let least = match last_committed {
                Some(last) if index < last && phase.kind != PhaseKind::Trial => count,
                _ => phase.minimum_cycles,
            };
            let series = Series {
                kind: ChargeKind::Phase(phase.kind),
                start,
                offset,
                period: phase.period,
                count,
                committed: least.unwrap_or(0).min(count.unwrap_or(u32::MAX)),
                in_arrears: matches!(phase.price.base(), Price::Metered { .. }),
                is_free_trial: phase.is_free_trial(),
                currency: phase.currency,
                items: [self.plan_item(phase)].into_iter().chain(goods::shipping(phase)).collect(),
            };
            for charge in phase.price.usage() {
                usage.push(usage_series(self.usage_item(charge, None), &series, series.end()));
            }
            (start, offset) = (series.end(), series.end_offset().unwrap_or(offset));
            plan.push(series);
        }
        (plan, usage)
    }

    fn plan_item(&self, phase: &'a Phase) -> Item<'a> {
        let (fee, former) = self.fee_and_former(phase);
        if let Price::Metered { price } = fee {
            return self.metered(price, self.plan.own_meter(), None);
        }
        let mut item = self.fee(Subject::Plan, fee, self.quantity);
        let former = former.and_then(|former| self.pricing().cost(former.total(self.quantity)).amount);
        item.cost.former = former.filter(|&former| item.cost.amount.is_some_and(|amount| amount < former));
        item
    }

    /// `None` for an add-on that is all usage.
    pub(super) fn add_on_item(&self, chosen: &ChosenAddOn<'a>) -> Option<Item<'a>> {
        let fee = Some(chosen.price.price.base()).filter(|fee| !matches!(fee, Price::Metered { .. }))?;
        let item = self.fee(Subject::AddOn(chosen.add_on), fee, chosen.quantity);
        Some(Item { price_id: chosen.price.id.as_deref(), ..item })
    }

    /// Each usage that an add-on's `price` bills, with its own period where it has one.
    pub(super) fn usage_items(
        &self,
        price: &'a Price,
        own_meter: &'a str,
        add_on: Option<&'a AddOn>,
        price_id: Option<&'a str>,
    ) -> Vec<(Item<'a>, Option<Period>)> {
        let own = match price.base() {
            Price::Metered { price } => {
                Some((Item { price_id, ..self.metered(price, own_meter, add_on) }, None))
            }
            _ => None,
        };
        own.into_iter().chain(price.usage().iter().map(|charge| self.usage_item(charge, add_on))).collect()
    }

    fn fee(&self, subject: Subject<'a>, price: &'a Price, quantity: u32) -> Item<'a> {
        let cost = self.pricing().cost(price.total(quantity));
        Item { subject, price, units: Some(quantity.into()), cost, price_id: None, cap: None }
    }

    fn metered(&self, price: &'a Price, meter: &'a str, add_on: Option<&'a AddOn>) -> Item<'a> {
        let units = self.usage.get(meter).copied();
        let amount =
            if price.is_free() { price.total(1) } else { units.and_then(|units| price.total_for(units)) };
        let cost = self.pricing().cost(amount);
        Item { subject: Subject::Usage { meter, add_on }, price, units, cost, price_id: None, cap: None }
    }

    fn usage_item(&self, charge: &'a UsageCharge, add_on: Option<&'a AddOn>) -> (Item<'a>, Option<Period>) {
        let mut item = self.metered(&charge.price, &charge.meter, add_on);
        (item.price_id, item.cap) = (charge.price_id.as_deref(), charge.cap);
        if let Some((list, cap)) = item.cost.list.zip(charge.cap) {
            item.cost = self.pricing().cost(Some(list.min(cap)));
        }
        (item, charge.period)
    }
}

pub(super) fn is_trial(series: &Series<'_>) -> bool {
    series.kind == ChargeKind::Phase(PhaseKind::Trial)
}

/// A single payment, on the day that `when` begins.
fn once<'a>(kind: ChargeKind, when: &Series<'a>, item: Item<'a>) -> Series<'a> {
    Series {
        kind,
        start: when.start,
        offset: when.offset,
        period: None,
        count: Some(1),
        committed: 0,
        in_arrears: false,
        is_free_trial: false,
        currency: None,
        items: vec![item],
    }
}

/// Usage from the start of `span` until its end or `end`, whichever comes first.
fn usage_series<'a>(
    (item, own_period): (Item<'a>, Option<Period>),
    span: &Series<'a>,
    end: Option<Clock>,
) -> Series<'a> {
    let mut series = Series {
        period: own_period.or(span.period),
        in_arrears: true,
        currency: span.currency,
        ..once(ChargeKind::Usage, span, item)
    };
    if series.period.is_some() {
        series.count = None;
        let end = [span.end(), end].into_iter().flatten().map(Clock::moment).min();
        series.count = end.filter(|&end| end != NEVER).map(|end| series.begun_before(end));
    }
    series
}

/// Adds a line to the first `cycles` payments after any trial, or to all of them.
fn add_to_payments<'a>(plan: &mut Vec<Series<'a>>, item: &Item<'a>, mut cycles: Option<u32>) {
    let mut index = plan.iter().take_while(|series| is_trial(series)).count();
    while index < plan.len() && cycles != Some(0) {
        if let Some(rest) = cycles.and_then(|cycles| plan[index].split_off(cycles)) {
            plan.insert(index + 1, rest);
        }
        plan[index].items.push(item.clone());
        cycles = cycles.zip(plan[index].count).map(|(left, used)| left - used);
        index += 1;
    }
}
