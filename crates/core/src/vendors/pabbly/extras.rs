//! Pabbly's add-ons and coupons. Each belongs to one product, and states no currency.

use super::period_unit;
use crate::json::Node;
use crate::read::reply::coupons::{
    self, FIRST_PAYMENT, amount_off, is_used_up, last_day, payments, percent_off,
};
use crate::read::reply::index::Index;
use crate::read::reply::{html, optional};
use crate::read::{Reader, Topic};
use crate::{AddOn, AddOnPrice, Coupon, CouponDuration, Period, Plan, Price};

pub(super) fn is_coupon(record: Node<'_>) -> bool {
    record.has("coupon_code") && record.has("discount_type")
}

pub(super) fn is_add_on(record: Node<'_>) -> bool {
    record.has("associate_plans") && record.has("price") && !record.has("plan_name")
}

fn is_for_all_plans(record: Node<'_>) -> bool {
    matches!(&*record.get("associate_plans").word(), "all" | "all_plans")
}

/// Lists those of its product's add-ons that the plan can have.
pub(super) fn add_add_ons(reader: &mut Reader, records: &[Node<'_>], plan: &mut Plan) {
    let Some(offer) = plan.offers.first() else { return };
    let (currency, period) = (offer.currency, offer.regular().and_then(|phase| phase.period));
    for &record in records {
        let names_plan =
            record.get("plans_array").items().any(|id| id.text().is_some_and(|id| id == plan.id));
        let is_once = record.get("billing_cycle").word() == "onetime";
        let fits = (is_for_all_plans(record) || names_plan) && (is_once || period.is_some());
        let is_active = record.get("status").flag() == Some(true) || record.get("status").word() == "active";
        let Some(id) = record.get("code").or(record.get("id")).string().filter(|_| fits && is_active) else {
            continue;
        };
        let mut price = Price::flat(reader.amount(Topic::Price, record.get("price"), 0));
        if !is_once && renewal(record) != period.map(Period::canonical) {
            let message = "the add-on's price is unknown: Pabbly does not document how one that renews at other times than its plan is billed";
            reader.warn("unknown-period", record.get("billing_period"), message);
            price = Price::Unknown;
        }
        let mut price = AddOnPrice::new(currency, period.filter(|_| !is_once), price);
        price.id = record.get("id").string();
        let name = record.get("name").string().unwrap_or_else(|| id.clone());
        let mut add_on = AddOn::new(id, name, vec![price]);
        add_on.description = html::description(record.get("description"));
        if !optional::offer(reader, record, plan, add_on) {
            break;
        }
    }
}

/// The period of an add-on that renews until it is cancelled.
fn renewal(add_on: Node<'_>) -> Option<Period> {
    let (count, unit) = (add_on.get("billing_period_num"), period_unit(add_on.get("billing_period")));
    let period =
        if count.is_absent() { Period { count: 1, unit: unit? } } else { coupons::period(count, unit)? };
    (add_on.get("billing_cycle").word() == "lifetime").then(|| period.canonical())
}

/// One that lowers add-ons alone is not read.
pub(super) fn coupon(reader: &mut Reader, add_ons: &Index<'_>, record: Node<'_>) -> Option<Coupon> {
    let amount = record.get("discount");
    let discount = match &*record.get("discount_type").word() {
        "percent" => percent_off(amount)?,
        "flat" => amount_off(reader.amount(Topic::Price, amount, 0)?, None),
        _ => return None,
    };
    let duration = match &*record.get("redemption_type").word() {
        "onetime" => FIRST_PAYMENT,
        "number_time" => payments(record.get("redemption_cycle"))?,
        "forever" => CouponDuration::Forever,
        _ => return None,
    };
    let mut coupon = Coupon::new(record.get("id").string()?, "", discount, duration);
    coupon.code = Some(record.get("coupon_code").string()?);
    coupon.plan_only = match &*record.get("apply_to").word() {
        "total_amount" => false,
        "subscription_amount" => true,
        _ => return None,
    };
    coupon.excludes_setup_fee = coupon.plan_only;
    coupon.available_until = last_day(record.get("valid_upto"))?;
    coupon.ended = record.get("status").word() != "active"
        || is_used_up(record.get("maximum_redemption"), record.get("used_redemption"))?;
    let product_id = record.get("product_id");
    let mut ids = if is_for_all_plans(record) {
        vec![product_id.string()?]
    } else {
        coupons::ids(record.get("plans_array"), |id| id)?
    };
    if !coupon.plan_only {
        ids.extend(add_ons.all(product_id).iter().filter_map(|add_on| add_on.get("id").string()));
    }
    coupon.applies_to = Some(ids);
    Some(coupon)
}
