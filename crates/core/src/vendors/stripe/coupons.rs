//! Stripe's coupons, with the promotion codes by which shoppers redeem them.

use super::offers::{options, scale};
use super::{id_of, is_stub};
use crate::json::Node;
use crate::read::reply::coupons::{self, FIRST_PAYMENT, is_used_up, last_day, percent_off};
use crate::read::reply::index::{self, Index};
use crate::read::{Reader, Topic};
use crate::{Coupon, CouponDuration, Discount, Error, Money, Unit, Vendor};

/// A coupon takes the code that is surely its public one. Any other code that anybody can redeem is a
/// coupon of its own, under the promotion code's id.
pub(super) fn read<'a>(reader: &mut Reader, listed: &[Node<'a>], codes: &[Node<'a>]) -> Result<(), Error> {
    let (mut by_id, mut open_codes) = (Index::default(), Index::default());
    let mut records = Vec::new();
    let expanded = codes.iter().map(|&code| coupon_of(code)).filter(|it| it.is_object() && !is_stub(*it));
    for (position, coupon) in listed.iter().copied().chain(expanded).enumerate() {
        if position < listed.len() || !by_id.has(coupon.get("id")) {
            by_id.add(coupon.get("id").text(), coupon);
            records.push(coupon);
        }
    }
    let codes: Vec<_> = codes.iter().copied().filter(|&code| is_open_to_all(code)).collect();
    codes.iter().for_each(|&code| open_codes.add(id_of(coupon_of(code)).text(), code));
    let mut own_codes = Index::default();
    for coupon in &records {
        let id = coupon.get("id");
        own_code(id, open_codes.all(id)).into_iter().for_each(|code| own_codes.add(id.text(), code));
    }
    let is_own = |code: &Node<'_>| {
        own_codes
            .first(id_of(coupon_of(*code)))
            .is_some_and(|own| own.get("id").text() == code.get("id").text())
    };
    records.extend(codes.into_iter().filter(|code| !is_own(code)));

    coupons::read_all(reader, Vendor::Stripe, records, &|reader, record| {
        if record.has("code") {
            let coupon = with_code(coupon(reader, by_id.first(id_of(coupon_of(record)))?)?, record)?;
            return Some(Coupon { id: record.get("id").string()?, ..coupon });
        }
        let coupon = coupon(reader, record)?;
        match own_codes.first(record.get("id")) {
            Some(code) => with_code(coupon, code),
            None => Some(coupon),
        }
    })?;
    index::check_limit(&[&by_id, &open_codes, &own_codes])
}

/// Older API versions have the coupon at the top.
fn coupon_of(code: Node<'_>) -> Node<'_> {
    code.get("promotion").get("coupon").or(code.get("coupon"))
}

/// Not for one customer, one use or a least order.
fn is_open_to_all(code: Node<'_>) -> bool {
    let minimum = code.get("restrictions").get("minimum_amount");
    code.get("customer").or(code.get("customer_account")).is_absent()
        && code.get("max_redemptions").whole() != Some(1)
        && (minimum.is_absent() || minimum.whole() == Some(0))
}

/// The code that is spelt as the coupon's id, or else its only one: of several, some may be a partner's.
fn own_code<'a>(coupon_id: Node<'_>, codes: &[Node<'a>]) -> Option<Node<'a>> {
    let namesakes = codes.iter().copied().filter(|code| code.get("code").word() == coupon_id.word());
    let first = codes.first().copied();
    let sole = first.filter(|first| codes.iter().all(|code| code.get("id").text() == first.get("id").text()));
    namesakes.max_by_key(|code| code.get("active").flag()).or(sole)
}

fn with_code(mut coupon: Coupon, code: Node<'_>) -> Option<Coupon> {
    coupon.code = Some(code.get("code").string()?);
    coupon.ended |=
        !code.get("active").flag()? || is_used_up(code.get("max_redemptions"), code.get("times_redeemed"))?;
    coupon.available_until =
        coupon.available_until.into_iter().chain(last_day(code.get("expires_at"))?).min();
    Some(coupon)
}

fn coupon(reader: &mut Reader, record: Node<'_>) -> Option<Coupon> {
    let duration = match &*record.get("duration").word() {
        "once" => FIRST_PAYMENT,
        "repeating" => CouponDuration::Time {
            period: coupons::period(record.get("duration_in_months"), Some(Unit::Month))?,
        },
        "forever" => CouponDuration::Forever,
        _ => return None,
    };
    let mut coupon = Coupon::new(record.get("id").string()?, "", discount(reader, record)?, duration);
    coupon.available_until = last_day(record.get("redeem_by"))?;
    let valid = record.get("valid");
    coupon.ended = !(valid.is_absent() || valid.flag()?)
        || is_used_up(record.get("max_redemptions"), record.get("times_redeemed"))?;
    let limits = record.get("applies_to");
    if !limits.is_absent() {
        coupon.applies_to = Some(coupons::ids(limits.get("products"), |id| id)?);
    }
    Some(coupon)
}

fn discount(reader: &mut Reader, record: Node<'_>) -> Option<Discount> {
    let amount = record.get("amount_off");
    if amount.is_absent() || amount.whole() == Some(0) {
        return percent_off(record.get("percent_off"));
    }
    let default = reader.iso_currency(record.get("currency"));
    let others = options(record.get("currency_options")).filter(|&(currency, _)| currency != default);
    let amounts = [(default, record)].into_iter().chain(others).map(|(currency, holder)| {
        let amount = reader.minor(Topic::Price, holder.get("amount_off"), None, Some(scale(currency?)))?;
        Some(Money { amount, currency })
    });
    Some(Discount::Fixed { amounts: amounts.collect::<Option<_>>()? })
}
