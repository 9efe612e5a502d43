//! Takes a coupon off the payments that it reaches.

use super::calendar::{Clock, Moment, NEVER, day_of};
use super::cost::Pricing;
use super::series::Series;
use super::{Item, ItemCost, Selection, Subject};
use crate::{Amount, Coupon, CouponDuration, Discount, Money, Plan};

struct Promotion<'a> {
    coupon: &'a Coupon,
    plan: &'a Plan,
    pricing: Pricing,
}

pub(super) fn apply<'a>(selection: &Selection<'a>, all: Vec<Series<'a>>) -> Vec<Series<'a>> {
    let Some(coupon) = selection.promotion else { return all };
    let promotion = Promotion { coupon, plan: selection.plan, pricing: selection.pricing() };
    let end = match coupon.duration {
        CouponDuration::Forever => NEVER,
        CouponDuration::Time { period } => Clock::new(selection.start, None).after(period, 1).moment(),
        CouponDuration::TimeFromFirstPayment { period } => {
            let first =
                all.iter().filter(|series| promotion.reaches_any(series)).map(|series| series.due(0)).min();
            Clock::new(first.and_then(day_of).unwrap_or(selection.start), None).after(period, 1).moment()
        }
        CouponDuration::Payments { count } => promotion.end_after(count, &all),
    };
    let has_leftover = promotion.has_leftover(&all);

    let mut lowered = Vec::with_capacity(all.len() + 1);
    for mut series in all {
        let count = if end == NEVER { series.count } else { Some(series.due_before(end)) };
        if count == Some(0) || !promotion.reaches_any(&series) {
            lowered.push(series);
            continue;
        }
        let rest = count.and_then(|count| series.split_off(count));
        promotion.lower(&mut series, has_leftover);
        lowered.push(series);
        lowered.extend(rest);
    }
    lowered
}

impl Promotion<'_> {
    fn reaches(&self, item: &Item<'_>) -> bool {
        let coupon = self.coupon;
        let names = |id: &str| coupon.applies_to_any([item.price_id, Some(id)]);
        match item.subject {
            Subject::Plan => coupon.applies_to_plan(self.plan),
            Subject::Shipping => false,
            Subject::SetupFee => !coupon.excludes_setup_fee && coupon.applies_to_plan(self.plan),
            // A plan that is all usage has no other fee.
            Subject::Usage { add_on: None, .. } if item.price_id.is_none() && self.plan.is_metered() => {
                coupon.applies_to_plan(self.plan)
            }
            _ if coupon.plan_only => false,
            Subject::AddOn(add_on) | Subject::Usage { add_on: Some(add_on), .. } => names(&add_on.id),
            Subject::Usage { meter, add_on: None } => names(meter),
        }
    }

    fn reaches_any(&self, series: &Series<'_>) -> bool {
        !series.is_free_trial
            && series.currency.is_none()
            && series.items.iter().any(|item| self.reaches(item))
    }

    /// Just after the `count`th invoice. A fee that is due before the plan's first payment is an invoice too.
    fn end_after(&self, mut count: u32, all: &[Series<'_>]) -> Moment {
        let payments = || all.iter().filter(|series| series.is_plan() && !series.is_free_trial);
        let first = payments().next().map_or(NEVER, |series| series.due(0));
        let early =
            all.iter().find(|series| !series.is_plan() && series.due(0) < first && self.reaches_any(series));
        for series in early.into_iter().chain(payments()) {
            match series.count {
                Some(own) if own < count => count -= own,
                // With no dates to go by, only the first payment is sure to be lowered.
                _ if series.known_period().is_none() => return series.due(0).saturating_add(1),
                _ => return series.due(count.saturating_sub(1)).saturating_add(1),
            }
        }
        NEVER
    }

    fn amount_off(&self, amounts: &[Money]) -> Option<Amount> {
        amounts.iter().find(|money| money.is_in(self.pricing.currency)).map(|money| money.amount)
    }

    /// Whether a fixed amount is more than some payment of the plan can take.
    fn has_leftover(&self, all: &[Series<'_>]) -> bool {
        let Discount::Fixed { amounts } = &self.coupon.discount else { return false };
        let reached = |item: &Item<'_>| if self.reaches(item) { item.cost.list } else { Some(Amount::ZERO) };
        let mut payments = all.iter().filter(|series| series.is_plan());
        payments.any(|series| series.sum(reached) < self.amount_off(amounts))
    }

    fn lower(&self, series: &mut Series<'_>, has_leftover: bool) {
        let is_plan = series.is_plan();
        let mut left = match &self.coupon.discount {
            Discount::Fixed { amounts } => self.amount_off(amounts),
            _ => None,
        };
        for item in series.items.iter_mut().filter(|item| self.reaches(item)) {
            let list = item.cost.list;
            let off = list.and_then(|list| match &self.coupon.discount {
                Discount::Percent { percent } => self.pricing.percent_of(list, *percent),
                Discount::PerUnit { amounts } => self.amount_off(amounts)?.checked_mul(item.units?),
                Discount::Fixed { .. } if is_plan => left,
                // Vendors differ on what is done with the rest of a fixed amount, so such a charge is unknown.
                Discount::Fixed { .. } => (!has_leftover || list.is_zero()).then_some(Amount::ZERO),
            });
            let off = off.zip(list).map(|(off, list)| off.min(list));
            left = left.zip(off).and_then(|(left, off)| left.checked_sub(off));
            item.cost = off.map_or(ItemCost::UNKNOWN, |off| self.pricing.discounted(list, off));
        }
    }
}
