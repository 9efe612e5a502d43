//! Stripe's coupons, and the promotion codes by which shoppers redeem them.

use serde_json::{Value, json};

use super::{error, product_id};
use crate::Coupon;
use crate::account::Account;
use crate::plan::products;
use crate::wire::{Answer, Call, Reply};

/// A coupon's id is its code in lower case, so that the two can be told apart.
fn id(coupon: &Coupon) -> String {
    coupon.code.to_lowercase()
}

fn is_valid(coupon: &Coupon) -> bool {
    !coupon.is_used_up() && !coupon.has_expired()
}

/// The products that it is limited to are missing unless expanded.
pub(super) fn one(call: &Call, account: &Account) -> Answer {
    let coupon = account.coupons.iter().find(|coupon| call.path == format!("/v1/coupons/{}", id(coupon)));
    let coupon = coupon.ok_or_else(|| error(404, "No such coupon"))?;
    let mut body = json!({
        "id": id(coupon),
        "object": "coupon",
        "name": "PRIVATE campaign",
        "amount_off": coupon.cents(),
        "currency": coupon.cents().map(|_| account.vendor.currency.to_lowercase()),
        "percent_off": coupon.percent(),
        "duration": coupon.lasts_as(["once", "repeating", "forever"]),
        "duration_in_months": coupon.months(),
        "livemode": false,
        "max_redemptions": coupon.limit,
        "metadata": { "owner": "PRIVATE note" },
        "redeem_by": coupon.expires,
        "times_redeemed": coupon.redeemed,
        "valid": is_valid(coupon),
    });
    if call.has("expand[]", "applies_to") && !coupon.products.is_empty() {
        let ids: Value =
            products(&account.select(|plan| coupon.is_for(plan))).iter().map(product_id).collect();
        body["applies_to"] = json!({ "products": ids });
    }
    Reply::ok(body)
}

/// Each coupon has a public code, and one for a single customer.
pub(super) fn promotion_codes(call: &Call, account: &Account) -> Value {
    let mut rows = Vec::new();
    for coupon in account.coupons.iter().filter(|coupon| call.admits("coupon", &id(coupon))) {
        let personal = format!("PRIVATE{}", coupon.number());
        for (code, customer) in [(&personal, Some("cus_PRIVATE")), (&coupon.code, None)] {
            let is_named = call.param("code").is_none_or(|wanted| wanted.eq_ignore_ascii_case(code));
            if is_named && call.admits("active", &is_valid(coupon).to_string()) {
                rows.push(json!({
                    "id": format!("promo_{code}"),
                    "object": "promotion_code",
                    "active": is_valid(coupon),
                    "code": code,
                    "customer": customer,
                    "expires_at": coupon.expires,
                    "livemode": false,
                    "max_redemptions": null,
                    "promotion": { "type": "coupon", "coupon": id(coupon) },
                    "restrictions": { "first_time_transaction": false, "minimum_amount": null },
                    "times_redeemed": coupon.redeemed,
                }));
            }
        }
    }
    rows.into()
}
