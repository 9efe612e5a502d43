//! Paddle's discounts. A discount's `description` is an internal note.

use super::scale;
use crate::json::Node;
use crate::read::reply::coupons::{self, FIRST_PAYMENT, is_used_up, last_day, payments, percent_off};
use crate::read::{Reader, Topic};
use crate::{Coupon, CouponDuration, Discount, Money};

pub(super) fn is_discount(record: Node<'_>) -> bool {
    record.has("recur") && record.has("amount")
}

pub(super) fn read(reader: &mut Reader, record: Node<'_>) -> Option<Coupon> {
    let mut amounts = || {
        let currency = reader.iso_currency(record.get("currency_code"));
        let amount = reader.minor(Topic::Price, record.get("amount"), None, scale(currency?))?;
        Some(vec![Money { amount, currency }])
    };
    let discount = match &*record.get("type").word() {
        "percentage" => percent_off(record.get("amount"))?,
        "flat" => Discount::Fixed { amounts: amounts()? },
        "flat_per_seat" => Discount::PerUnit { amounts: amounts()? },
        _ => return None,
    };
    let intervals = record.get("maximum_recurring_intervals");
    let duration = match record.get("recur").flag()? {
        false => FIRST_PAYMENT,
        true if intervals.is_absent() => CouponDuration::Forever,
        true => payments(intervals)?,
    };
    let mut coupon = Coupon::new(record.get("id").string()?, "", discount, duration);
    coupon.code =
        record.get("code").string().filter(|_| record.get("enabled_for_checkout").flag() == Some(true));
    coupon.available_until = last_day(record.get("expires_at"))?;
    coupon.ended = record.get("status").word() != "active"
        || is_used_up(record.get("usage_limit"), record.get("times_used"))?;
    let limits = record.get("restrict_to");
    if !limits.is_absent() {
        coupon.applies_to = Some(coupons::ids(limits, |id| id)?).filter(|ids| !ids.is_empty());
    }
    Some(coupon)
}
