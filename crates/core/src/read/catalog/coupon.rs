use super::offer::period;
use super::{is_set, spelling, strings};
use crate::json::Node;
use crate::read::{Reader, Topic};
use crate::{Amount, Coupon, CouponDuration, Date, Discount, Money};

/// A coupon that is not wholly understood is left out, so that the full price is shown.
pub(super) fn read(reader: &mut Reader, record: Node<'_>) -> Option<Coupon> {
    let coupon = fields(reader, record).filter(|_| !spelling::is_coupon_in_doubt(reader, record));
    if coupon.is_none() {
        let message = "the coupon is left out: its id, discount, duration or dates are not understood";
        reader.warn("coupon-skipped", record, message);
    }
    coupon
}

fn fields(reader: &mut Reader, record: Node<'_>) -> Option<Coupon> {
    let source = reader.source.clone().or_else(|| record.get("source").string()).unwrap_or_default();
    let discount = discount(reader, record.get("discount"))?;
    let duration = duration(reader, record.get("duration"))?;
    let mut coupon = Coupon::new(record.get("id").string()?, source, discount, duration);
    let date = |key| match record.get(key) {
        day if day.is_absent() => Some(None),
        day => Date::read(&day.text()?).map(Some),
    };
    coupon.available_from = date("availableFrom")?;
    coupon.available_until = date("availableUntil")?;
    coupon.code = record.get("code").string();
    coupon.ended = is_set(record.get("ended"));
    let applies_to = record.get("appliesTo");
    coupon.applies_to = (!applies_to.is_absent()).then(|| strings(applies_to));
    coupon.plan_only = is_set(record.get("planOnly"));
    coupon.excludes_setup_fee = is_set(record.get("excludesSetupFee"));
    coupon.link_parameter = record.get("linkParameter").string();
    Some(coupon)
}

fn discount(reader: &mut Reader, record: Node<'_>) -> Option<Discount> {
    let mut amounts = || record.get("amounts").items().map(|item| money(reader, item)).collect::<Option<_>>();
    match &*record.get("kind").word() {
        "fixed" => Some(Discount::Fixed { amounts: amounts()? }),
        "perunit" => Some(Discount::PerUnit { amounts: amounts()? }),
        "percent" => {
            let percent = reader.amount(Topic::Price, record.get("percent"), 0)?;
            (percent <= Amount::HUNDRED).then_some(Discount::Percent { percent })
        }
        _ => None,
    }
}

fn money(reader: &mut Reader, record: Node<'_>) -> Option<Money> {
    let code = record.get("currency");
    let currency = if code.is_absent() { None } else { Some(reader.currency(code)?) };
    Some(Money { amount: reader.amount(Topic::Price, record.get("amount"), 0)?, currency })
}

fn duration(reader: &mut Reader, record: Node<'_>) -> Option<CouponDuration> {
    match &*record.get("kind").word() {
        "forever" => Some(CouponDuration::Forever),
        "payments" => {
            let count = reader.whole(Topic::Period, record.get("count")).value()?;
            (count > 0).then_some(CouponDuration::Payments { count })
        }
        "time" => {
            let period = period(reader, Topic::Period, record.get("period"));
            period.length().map(|_| CouponDuration::Time { period })
        }
        "timefromfirstpayment" => {
            let period = period(reader, Topic::Period, record.get("period"));
            period.length().map(|_| CouponDuration::TimeFromFirstPayment { period })
        }
        _ => None,
    }
}
