//! Recurly's coupons. A coupon's `name` is internal.

use super::Joins;
use crate::json::Node;
use crate::read::reply::coupons::{self, FIRST_PAYMENT, last_day, percent_off};
use crate::read::reply::english_unit;
use crate::read::{Reader, Topic};
use crate::{Coupon, CouponDuration, Discount, Money};

pub(super) fn is_coupon(record: Node<'_>) -> bool {
    record.has("code") && record.get("discount").is_object()
}

/// Not read: a free trial, a coupon with a code for each buyer, and one for catalog items.
pub(super) fn read(reader: &mut Reader, joins: &Joins<'_>, record: Node<'_>) -> Option<Coupon> {
    if record.get("coupon_type").word() == "bulk" || record.get("items").items().next().is_some() {
        return None;
    }
    let duration = match &*record.get("duration").word() {
        "single_use" => FIRST_PAYMENT,
        "temporal" => {
            let unit = english_unit(&record.get("temporal_unit").word());
            CouponDuration::Time { period: coupons::period(record.get("temporal_amount"), unit)? }
        }
        "forever" => CouponDuration::Forever,
        _ => return None,
    };
    let (code, discount) = (record.get("code"), discount(reader, record.get("discount"))?);
    let mut coupon = Coupon::new(record.get("id").or(code).string()?, "", discount, duration);
    coupon.code = Some(code.string()?);
    coupon.excludes_setup_fee = matches!(coupon.discount, Discount::Percent { .. });
    coupon.available_until = last_day(record.get("redeem_by"))?;
    coupon.ended = record.get("state").word() != "redeemable";
    if !reader.flag_or(Topic::Price, record.get("applies_to_all_plans"), true)? {
        let plans = record.get("plans");
        let mut ids = coupons::ids(plans, |plan| plan.get("code"))?;
        // It lowers the add-ons of its plans too.
        for id in plans.items().map(|plan| plan.get("id")) {
            let add_ons = joins.required.all(id).iter().chain(joins.optional.all(id));
            let codes = add_ons.map(|add_on| add_on.get("code")).filter(|&code| !joins.plans.has(code));
            ids.extend(codes.filter_map(Node::string));
        }
        coupon.applies_to = Some(ids);
    }
    Some(coupon)
}

fn discount(reader: &mut Reader, discount: Node<'_>) -> Option<Discount> {
    match &*discount.get("type").word() {
        "percent" => percent_off(discount.get("percent")),
        "fixed" => {
            let amounts = discount.get("currencies").items().map(|entry| {
                let currency = Some(reader.iso_currency(entry.get("currency"))?);
                Some(Money { amount: reader.amount(Topic::Price, entry.get("amount"), 0)?, currency })
            });
            let amounts: Vec<_> = amounts.collect::<Option<_>>()?;
            (!amounts.is_empty()).then_some(Discount::Fixed { amounts })
        }
        _ => None,
    }
}
