//! Groups for vendors at which a product has one period, so that monthly and yearly are two products.

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use crate::grouping::billing_of;
use crate::{Plan, Status};

/// Plans are grouped by their names without a period word. Where two products of such a group are on sale
/// for the same period, nothing tells which belong together, so each product gets a group of its own.
pub(crate) fn separate_doubtful(plans: &mut [Plan]) {
    let (mut sellers, mut doubtful) = (HashMap::with_capacity(plans.len()), HashSet::new());
    for plan in plans.iter().filter(|plan| plan.status == Status::Active && plan.option.is_none()) {
        if let Some(length) = billing_of(plan).and_then(|phase| phase.period?.length())
            && *sellers.entry((&plan.group, length)).or_insert(&plan.product_id) != &plan.product_id
        {
            doubtful.insert(plan.group.clone());
        }
    }
    for plan in plans.iter_mut().filter(|plan| doubtful.contains(&plan.group)) {
        plan.group.extend(["-", plan.product_id.as_ref().unwrap_or(&plan.id)]);
    }
}
