//! What changed in a plan's promotion.

use std::cmp::Ordering;

use super::{Change, ChangeKind};
use crate::audit::describe::{self, joined};
use crate::{Amount, Coupon, CouponDuration, Date, Discount, Plan, sort};

pub(super) fn compare(old: &Plan, new: &Plan, today: Date) -> Option<Change> {
    let [was, is] = [old, new].map(|plan| Promotion::of(plan, today));
    if was == is {
        return None;
    }
    let [before, after] = [&was, &is].map(|side| side.as_ref().map(Promotion::wording));
    let mut change = Change::new(ChangeKind::Promotion, new, before, after);
    change.set_direction(match (was, is) {
        (Some(was), Some(is)) => was.order(is),
        (None, _) => Some(Ordering::Less),
        (_, None) => Some(Ordering::Greater),
    });
    Some(change)
}

/// What a coupon does for one plan.
#[derive(PartialEq)]
struct Promotion<'a> {
    code: Option<&'a str>,
    discount: Discount,
    duration: CouponDuration,
    /// Only a first day that is still to come.
    from: Option<Date>,
    until: Option<Date>,
    /// The parts of the plan's bill that it leaves as they are.
    spares: Vec<String>,
}

impl<'a> Promotion<'a> {
    fn of(plan: &'a Plan, today: Date) -> Option<Self> {
        let coupon = plan.promotion.as_deref()?;
        let from = coupon.available_from.filter(|&first| today < first);
        let mut discount = coupon.discount.clone();
        if let Discount::Fixed { amounts } | Discount::PerUnit { amounts } = &mut discount {
            sort::by_key(amounts, |money| money.currency);
        }
        coupon.is_redeemable(from.unwrap_or(today)).then(|| Self {
            code: coupon.code.as_deref(),
            discount,
            duration: coupon.duration,
            from,
            until: coupon.available_until,
            spares: spared(coupon, plan),
        })
    }

    /// A greater percentage on the same terms is a lower price.
    fn order(self, new: Self) -> Option<Ordering> {
        let percent = |promotion: &Self| match promotion.discount {
            Discount::Percent { percent } => Some::<Amount>(percent),
            _ => None,
        };
        let is_like = (self.duration, &self.spares) == (new.duration, &new.spares);
        Some(percent(&self)?.cmp(&percent(&new)?)).filter(|_| is_like)
    }

    fn wording(&self) -> String {
        let code = self.code.map(|code| format!("{code}: ")).unwrap_or_default();
        let parts = [
            Some(format!("{code}{}", describe::discount(&self.discount, self.duration))),
            joined(self.spares.iter().cloned(), " or ").map(|parts| format!("not on {parts}")),
            self.from.map(|day| format!("from {day}")),
            self.until.map(|day| format!("to redeem by {day}")),
        ];
        joined(parts.into_iter().flatten(), ", ").unwrap_or_default()
    }
}

fn spared(coupon: &Coupon, plan: &Plan) -> Vec<String> {
    let mut spared = Vec::new();
    if !coupon.applies_to_plan(plan) {
        spared.push("the plan's fee".to_owned());
    }
    if coupon.excludes_setup_fee && plan.offers.iter().any(|offer| offer.setup_fee.is_some()) {
        spared.push("the setup fee".to_owned());
    }
    let is_spared =
        |price_id: Option<&str>, id: &str| coupon.plan_only || !coupon.applies_to_any([price_id, Some(id)]);
    let charges = plan.offers.iter().flat_map(|offer| &offer.phases).flat_map(|phase| phase.price.usage());
    for charge in charges.filter(|charge| is_spared(charge.price_id.as_deref(), &charge.meter)) {
        spared.push(describe::meter(plan, &charge.meter).0.to_owned());
    }
    for add_on in &plan.add_ons {
        let prices: Vec<_> =
            add_on.prices.iter().filter(|it| is_spared(it.id.as_deref(), &add_on.id)).collect();
        if prices.len() == add_on.prices.len() {
            spared.push(add_on.name.clone());
        } else {
            spared.extend(
                prices.iter().map(|it| format!("{} {}", add_on.name, describe::recurrence(it.period, None))),
            );
        }
    }
    sort::distinct(spared)
}
