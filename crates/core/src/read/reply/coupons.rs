//! What vendors' coupons have in common. A coupon that is not wholly understood is left out, so that
//! the full price is shown.

use std::collections::HashMap;

use chrono::DateTime;

use crate::json::Node;
use crate::read::Reader;
use crate::{Amount, Coupon, CouponDuration, Currency, Date, Discount, Error, Money, Period, Unit, Vendor};

/// The ids that all coupons together may name. A coupon for "all plans but one" names the others.
const MAX_IDS: usize = 1_000_000;

/// Adds the coupon that `read` makes of each record, and fills in its source.
pub(crate) fn read_all<'a>(
    reader: &mut Reader,
    vendor: Vendor,
    records: impl IntoIterator<Item = Node<'a>>,
    read: &dyn Fn(&mut Reader, Node<'a>) -> Option<Coupon>,
) -> Result<(), Error> {
    let (mut indices, mut ids) = (HashMap::new(), 0);
    for record in records {
        let Some(mut coupon) = read(reader, record) else {
            let message =
                "the coupon is left out: its kind, amount, duration, dates or plans are not understood";
            reader.warn("coupon-skipped", record, message);
            continue;
        };
        ids += coupon.applies_to.as_ref().map_or(0, Vec::len);
        if ids > MAX_IDS {
            let message =
                "the plans that coupons name, counted once for each coupon, are past the limit of 1,000,000";
            return Err(Error::new("limit-exceeded", message));
        }
        coupon.source = reader.source.as_deref().unwrap_or(vendor.as_str()).to_owned();
        let coupons = &mut reader.catalog.coupons;
        let index = *indices.entry(coupon.id.clone()).or_insert(coupons.len());
        match coupons.get_mut(index) {
            None => coupons.push(coupon),
            Some(earlier) if *earlier == coupon => {}
            Some(earlier) => {
                earlier.ended = true;
                let message = "the coupon appears twice with different terms, so it is not used";
                reader.warn("conflicting-duplicate", record, message);
            }
        }
    }
    Ok(())
}

pub(crate) fn percent_off(node: Node<'_>) -> Option<Discount> {
    let percent = Amount::read(&node.text()?).ok()?.trimmed();
    (!percent.is_zero() && percent <= Amount::HUNDRED).then_some(Discount::Percent { percent })
}

pub(crate) fn amount_off(amount: Amount, currency: Option<Currency>) -> Discount {
    Discount::Fixed { amounts: vec![Money { amount, currency }] }
}

pub(crate) fn payments(count: Node<'_>) -> Option<CouponDuration> {
    Some(CouponDuration::Payments { count: positive(count)? })
}

pub(crate) const FIRST_PAYMENT: CouponDuration = CouponDuration::Payments { count: 1 };

pub(crate) fn period(count: Node<'_>, unit: Option<Unit>) -> Option<Period> {
    Some(Period { count: positive(count)?, unit: unit? })
}

fn positive(node: Node<'_>) -> Option<u32> {
    node.whole()?.try_into().ok().filter(|&count| count > 0)
}

/// Whether `used` has reached `limit`, where no limit or zero is none; `None` where one is unreadable.
pub(crate) fn is_used_up(limit: Node<'_>, used: Node<'_>) -> Option<bool> {
    if limit.is_absent() || limit.whole()? == 0 {
        return Some(false);
    }
    Some(!used.is_absent() && used.whole()? >= limit.whole()?)
}

/// The ids in a list; `None` where it is no list of ids.
pub(crate) fn ids<'a>(list: Node<'a>, id: impl Fn(Node<'a>) -> Node<'a>) -> Option<Vec<String>> {
    list.is_array().then(|| list.items().map(|item| id(item).string()).collect())?
}

/// The last day in UTC that lies wholly before a moment, so that no table promises a coupon after it
/// has expired. The outer `None` is a moment that is unreadable.
pub(crate) fn last_day(moment: Node<'_>) -> Option<Option<Date>> {
    // A coupon that lasts until 23:59:59 has that whole day.
    day_of(moment, 1 - SECONDS_PER_DAY)
}

/// The first day in UTC that lies wholly after a moment.
pub(crate) fn first_day(moment: Node<'_>) -> Option<Option<Date>> {
    day_of(moment, SECONDS_PER_DAY - 1)
}

const SECONDS_PER_DAY: i64 = 86_400;

/// A moment is in Unix seconds or RFC 3339. A bare date is that day.
fn day_of(moment: Node<'_>, shift: i64) -> Option<Option<Date>> {
    if moment.is_absent() || moment.whole() == Some(0) {
        return Some(None);
    }
    let text = moment.text()?;
    if let Some(day) = Date::read(&text) {
        return Some(Some(day));
    }
    let seconds = match moment.whole() {
        Some(seconds) => seconds.try_into().ok()?,
        None => DateTime::parse_from_rfc3339(&text).ok()?.timestamp(),
    };
    Date::from_unix_millis(seconds.checked_add(shift)?.checked_mul(1000)?).map(Some)
}
