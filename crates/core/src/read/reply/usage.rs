//! For a vendor that bills a product's metered prices on top of its fixed ones.

use std::collections::HashMap;

use crate::grouping::billing_of;
use crate::limits::MAX_METERS;
use crate::{Meter, Period, Plan, Unlisted};

/// Adds each metered price to the recurring prices of its product, and takes it out of tables.
pub(crate) fn join_metered(plans: &mut [Plan]) {
    let mut by_product = HashMap::<String, Vec<(usize, Plan)>>::new();
    for (index, plan) in plans.iter().enumerate().filter(|(_, plan)| plan.is_metered() && plan.is_offered()) {
        if let Some(product) = &plan.product_id {
            by_product.entry(product.clone()).or_default().push((index, plan.clone()));
        }
    }
    if by_product.is_empty() {
        return;
    }
    let mut is_joined = vec![false; plans.len()];
    for plan in plans.iter_mut().filter(|plan| !plan.is_metered() && period_of(plan).is_some()) {
        let Some(metered) = plan.product_id.as_ref().and_then(|product| by_product.get(product)) else {
            continue;
        };
        // Room for each meter at a few periods and in a few currencies.
        if metered.len() > 10 * MAX_METERS {
            plan.make_usage_unknown();
            continue;
        }
        let metered = fitting(plan, metered);
        let meter_of = |other: &Plan| other.meters.first().cloned().unwrap_or_else(|| Meter::new(&other.id));
        for (position, (index, other)) in metered.iter().enumerate() {
            let is_repeat =
                metered[..position].iter().any(|(_, earlier)| earlier.own_meter() == other.own_meter());
            if is_repeat || position == MAX_METERS {
                plan.make_usage_unknown();
            }
            plan.bill_usage_of(other, meter_of(other));
            is_joined[*index] |= plan.is_offered();
        }
    }
    for (plan, _) in plans.iter_mut().zip(is_joined).filter(|&(_, is_joined)| is_joined) {
        plan.unlisted = Some(Unlisted::Usage);
    }
}

fn period_of(plan: &Plan) -> Option<Period> {
    Some(billing_of(plan)?.period?.canonical())
}

/// The product's metered prices, narrowed to the plan's currency and period where any has them.
fn fitting<'a>(plan: &Plan, all: &'a [(usize, Plan)]) -> Vec<&'a (usize, Plan)> {
    let currency = plan.offers.first().and_then(|offer| offer.currency);
    let mut metered: Vec<_> = all.iter().collect();
    let has_currency = |other: &Plan| other.offers.iter().any(|offer| offer.currency == currency);
    if metered.iter().any(|(_, other)| has_currency(other)) {
        metered.retain(|(_, other)| has_currency(other));
    }
    let own_period: Vec<_> =
        metered.iter().filter(|(_, other)| period_of(other) == period_of(plan)).copied().collect();
    // A price at another period is taken for a twin of those, unless the vendor names its meter and none has it.
    metered.retain(|(_, other)| {
        let is_twin =
            |(_, own): &&(usize, Plan)| other.meters.is_empty() || own.own_meter() == other.own_meter();
        period_of(other) == period_of(plan) || !own_period.iter().any(is_twin)
    });
    metered
}
