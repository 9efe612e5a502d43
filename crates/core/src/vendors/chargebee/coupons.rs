//! Chargebee's coupons. A coupon's id is also its code.

use std::collections::HashSet;

use super::prices::scale;
use crate::json::Node;
use crate::read::reply::coupons::{
    self, FIRST_PAYMENT, amount_off, first_day, is_used_up, last_day, percent_off,
};
use crate::read::reply::english_unit;
use crate::read::{Reader, Topic};
use crate::{Coupon, CouponDuration, Discount, Unit};

/// The prices that were read, for a coupon that must name all of a kind.
#[derive(Default)]
pub(super) struct Prices {
    /// The plans whose price is their own alone.
    pub(super) plain: Vec<String>,
    /// The plans whose price holds a mandatory add-on.
    pub(super) with_add_on: HashSet<String>,
    pub(super) add_ons: Vec<String>,
}

/// The items of one type that a coupon is for.
#[derive(PartialEq)]
enum Scope {
    None,
    All,
    Only(Vec<String>),
}

pub(super) fn read(reader: &mut Reader, prices: &Prices, record: Node<'_>) -> Option<Coupon> {
    let discount = match &*record.get("discount_type").word() {
        "percentage" => percent_off(record.get("discount_percentage"))?,
        "fixed_amount" => {
            let currency = reader.iso_currency(record.get("currency_code"));
            amount_off(
                reader.minor(Topic::Price, record.get("discount_amount"), None, scale(currency?))?,
                currency,
            )
        }
        _ => return None,
    };
    let duration = match &*record.get("duration_type").word() {
        "one_time" => FIRST_PAYMENT,
        "limited_period" => {
            let period =
                coupons::period(record.get("period"), english_unit(&record.get("period_unit").word()));
            let period =
                period.or_else(|| coupons::period(record.get("duration_month"), Some(Unit::Month)))?;
            CouponDuration::TimeFromFirstPayment { period }
        }
        "forever" => CouponDuration::Forever,
        _ => return None,
    };
    let is_for_anyone = |rule: Node<'_>| {
        matches!(&*rule.get("type").word(), "max_redemptions" | "unique_by" | "new_customer")
    };
    if !record.get("coupon_constraints").items().all(is_for_anyone) {
        return None;
    }
    let mut coupon = Coupon::new(record.get("id").string()?, "", discount, duration);
    coupon.code = Some(coupon.id.clone());
    coupon.available_from = first_day(record.get("valid_from"))?;
    coupon.available_until = last_day(record.get("valid_till"))?;
    let is_open = match &*record.get("status").word() {
        "active" => true,
        "future" => coupon.available_from.is_some(),
        _ => false,
    };
    coupon.ended = !is_open || is_used_up(record.get("max_redemptions"), record.get("redemptions"))?;
    limit(reader, prices, record, &mut coupon)?;
    Some(coupon)
}

/// Says what the coupon lowers.
fn limit(reader: &mut Reader, prices: &Prices, record: Node<'_>, coupon: &mut Coupon) -> Option<()> {
    let is_for_invoice = match &*record.get("apply_on").word() {
        "invoice_amount" => true,
        "each_specified_item" => false,
        _ => return None,
    };
    let plans = scope(record, "plan", ["plan_constraint", "plan_ids"], is_for_invoice)?;
    // An amount off each line is promised for the plan's line only.
    let beside_plan = |item_type, old_keys| match coupon.discount {
        _ if is_for_invoice => Scope::All,
        Discount::Percent { .. } => scope(record, item_type, old_keys, false).unwrap_or(Scope::None),
        _ => Scope::None,
    };
    let add_ons = beside_plan("addon", ["addon_constraint", "addon_ids"]);
    coupon.excludes_setup_fee = beside_plan("charge", ["charge_constraint", "charge_ids"]) != Scope::All;
    coupon.plan_only = add_ons == Scope::None;

    // Where a plan's price holds an add-on, a discount on the plan alone cannot be worked out.
    let leaves_out = |id: &String| add_ons != Scope::All && prices.with_add_on.contains(id);
    let is_narrowed = match &plans {
        Scope::All => add_ons != Scope::All && !prices.with_add_on.is_empty(),
        Scope::Only(ids) => ids.iter().any(leaves_out),
        Scope::None => false,
    };
    if is_narrowed {
        let message =
            "the coupon is not shown on plans whose price includes a mandatory add-on that it may not lower";
        reader.warn("coupon-skipped", record, message);
    }
    let mut ids = match plans {
        Scope::All if !is_narrowed && !matches!(add_ons, Scope::Only(_)) => return Some(()),
        Scope::All => prices.plain.clone(),
        Scope::Only(ids) => ids.into_iter().filter(|id| !leaves_out(id)).collect(),
        Scope::None => Vec::new(),
    };
    match add_ons {
        Scope::All => ids.extend_from_slice(&prices.add_ons),
        Scope::Only(add_ons) => ids.extend(add_ons),
        Scope::None => {}
    }
    coupon.applies_to = Some(ids);
    Some(())
}

/// `old_keys` are catalog 1.0's for the constraint and its ids. `None` for items picked by criteria.
fn scope(
    record: Node<'_>,
    item_type: &str,
    old_keys: [&'static str; 2],
    is_all_by_default: bool,
) -> Option<Scope> {
    let rule = record.get("item_constraints").items().find(|rule| rule.get("item_type").word() == item_type);
    let (constraint, ids) = match rule {
        Some(rule) => (rule.get("constraint"), rule.get("item_price_ids")),
        None => (record.get(old_keys[0]), record.get(old_keys[1])),
    };
    match &*constraint.word() {
        "all" => Some(Scope::All),
        "none" => Some(Scope::None),
        "specific" => coupons::ids(ids, |id| id).map(Scope::Only),
        "" | "not_applicable" => Some(if is_all_by_default { Scope::All } else { Scope::None }),
        _ => None,
    }
}
