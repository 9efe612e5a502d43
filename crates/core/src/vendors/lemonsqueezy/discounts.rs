//! Lemon Squeezy's discounts, whose variants and redemptions are named only where they were included.

use super::Joins;
use super::offers::{scale, shown_scale};
use crate::json::Node;
use crate::read::reply::coupons::{self, FIRST_PAYMENT, amount_off, first_day, last_day, percent_off};
use crate::read::{Reader, Topic};
use crate::{Coupon, CouponDuration, Unit};

pub(super) fn read(reader: &mut Reader, joins: &Joins<'_>, record: Node<'_>) -> Option<Coupon> {
    let fields = record.get("attributes");
    let related = |name| record.get("relationships").get(name).get("data");
    let (amount, store_id) = (fields.get("amount"), fields.get("store_id"));
    let discount = match &*fields.get("amount_type").word() {
        "percent" => percent_off(amount)?,
        "fixed" => {
            let code = joins.currencies.first(store_id).or(joins.sole_currency);
            let currency = reader.iso_currency(code.unwrap_or(fields.get("currency")));
            let scale = scale(currency, || joins.scaled.first(store_id).and_then(shown_scale));
            amount_off(reader.minor(Topic::Price, amount, None, scale)?, currency)
        }
        _ => return None,
    };
    let duration = match &*fields.get("duration").word() {
        "once" => FIRST_PAYMENT,
        "repeating" => CouponDuration::Time {
            period: coupons::period(fields.get("duration_in_months"), Some(Unit::Month))?,
        },
        "forever" => CouponDuration::Forever,
        _ => return None,
    };
    let mut coupon = Coupon::new(record.get("id").string()?, "", discount, duration);
    coupon.code = Some(fields.get("code").string()?);
    coupon.link_parameter = Some("checkout[discount_code]".into());
    // Whether it lowers a setup fee is not documented, so no table promises that.
    coupon.excludes_setup_fee = true;
    coupon.available_from = first_day(fields.get("starts_at"))?;
    coupon.available_until = last_day(fields.get("expires_at"))?;
    coupon.ended = fields.get("status").word() != "published";
    if reader.flag_or(Topic::Price, fields.get("is_limited_redemptions"), false)? {
        let redemptions = related("discount-redemptions");
        if !redemptions.is_array() {
            let message = "the coupon may be used up; fetch it with include=discount-redemptions";
            reader.warn("missing-detail", record, message);
        }
        coupon.ended |= redemptions.items().count() as u64 >= fields.get("max_redemptions").whole()?;
    }
    if reader.flag_or(Topic::Price, fields.get("is_limited_to_products"), false)? {
        if !related("variants").is_array() {
            reader.warn(
                "missing-detail",
                record,
                "the coupon's plans are unseen; fetch it with include=variants",
            );
        }
        let ids = coupons::ids(related("variants"), |variant| variant.get("id"))?;
        // A coupon names plans and products alike, and a product may have the number of another's variant.
        let is_listed =
            |variant: &Node<'_>| variant.get("id").text().is_some_and(|id| ids.iter().any(|it| *it == id));
        if !ids.iter().flat_map(|id| joins.siblings.named(id)).all(is_listed) {
            return None;
        }
        coupon.applies_to = Some(ids);
    }
    Some(coupon)
}
