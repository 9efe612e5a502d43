//! Keeps the add-ons that a buyer may choose within their limits.

use crate::json::Node;
use crate::limits::{MAX_ADD_ONS, MAX_METERS};
use crate::read::Reader;
use crate::{AddOn, Error, Meter, Plan};

/// An add-on that fits every plan is listed on each, so a small input could fill memory.
const MAX_IN_CATALOG: usize = 500_000;

/// Lists the add-on on the plan, unless it has one of that id. False where the plan can take no more.
pub(crate) fn offer(reader: &mut Reader, at: Node<'_>, plan: &mut Plan, add_on: AddOn) -> bool {
    if plan.add_ons.iter().any(|other| other.id == add_on.id) {
        return true;
    }
    if plan.add_ons.len() == MAX_ADD_ONS {
        reader.warn("limit-exceeded", at, "the plan's add-ons past the limit of 200 are left out");
        return false;
    }
    plan.add_ons.push(add_on);
    true
}

/// Names a meter on the plan. False where the plan can take no more.
pub(crate) fn name_meter(plan: &mut Plan, meter: Meter) -> bool {
    let is_named = plan.meters.iter().any(|other| other.id == meter.id);
    let is_added = !is_named && plan.meters.len() < MAX_METERS;
    if is_added {
        plan.meters.push(meter);
    }
    is_named || is_added
}

/// The add-ons of the plans read so far.
#[derive(Default)]
pub(crate) struct Count(usize);

impl Count {
    pub(crate) fn add(&mut self, plan: &Plan) -> Result<(), Error> {
        self.0 += plan.add_ons.len();
        if self.0 > MAX_IN_CATALOG {
            let message = "the add-ons, counted once for each plan, are past the limit of 500,000";
            return Err(Error::new("limit-exceeded", message));
        }
        Ok(())
    }
}
