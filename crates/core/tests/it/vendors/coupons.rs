//! Saved coupon replies, beside each vendor's plans.

use plancompare_core::{Catalog, Choices, Coupon, Selection, Vendor};
use serde_json::{Value, json};

use super::every_vendors_replies;
use crate::support::*;

const VENDORS: [Vendor; 6] = [
    Vendor::Stripe,
    Vendor::Paddle,
    Vendor::Chargebee,
    Vendor::Recurly,
    Vendor::LemonSqueezy,
    Vendor::Pabbly,
];

/// 2027-03-31T23:59:59Z.
const END_OF_MARCH: u64 = 1_806_537_599;

/// The coupon's own fields: 20% off for three months, until the end of March, for 100 buyers.
fn fields(vendor: Vendor) -> Value {
    match vendor {
        Vendor::Stripe => json!({
            "id": "SPRING", "object": "coupon", "name": "PRIVATE", "percent_off": 20.0, "amount_off": null,
            "duration": "repeating", "duration_in_months": 3, "redeem_by": END_OF_MARCH, "max_redemptions": 100,
            "times_redeemed": 7, "valid": true, "livemode": true, "applies_to": {"products": ["prod_team"]}
        }),
        Vendor::Paddle => json!({
            "id": "dsc_1", "status": "active", "description": "PRIVATE", "enabled_for_checkout": true, "code": "SPRING",
            "type": "percentage", "amount": "20", "currency_code": null, "recur": true, "maximum_recurring_intervals": 3,
            "usage_limit": 100, "times_used": 7, "restrict_to": ["pri_a"], "expires_at": "2027-04-01T00:00:00Z"
        }),
        Vendor::Chargebee => json!({
            "id": "SPRING", "object": "coupon", "name": "PRIVATE", "discount_type": "percentage", "discount_percentage": 20,
            "duration_type": "limited_period", "period": 3, "period_unit": "month", "valid_till": END_OF_MARCH,
            "max_redemptions": 100, "redemptions": 7, "status": "active", "apply_on": "invoice_amount"
        }),
        Vendor::Recurly => json!({
            "id": "c1", "object": "coupon", "code": "spring", "name": "PRIVATE", "state": "redeemable",
            "discount": {"type": "percent", "percent": 20}, "duration": "temporal", "temporal_amount": 3,
            "temporal_unit": "month", "redeem_by": "2027-04-01T06:59:59Z", "coupon_type": "single_code",
            "applies_to_all_plans": false, "plans": [{"id": "p1", "code": "gold"}]
        }),
        Vendor::LemonSqueezy => json!({
            "store_id": 1, "name": "PRIVATE", "code": "SPRING", "amount": 20, "amount_type": "percent",
            "duration": "repeating", "duration_in_months": 3, "starts_at": null, "expires_at": "2027-03-31T23:59:59.000000Z",
            "status": "published", "is_limited_to_products": true, "is_limited_redemptions": true, "max_redemptions": 100
        }),
        _ => json!({
            "id": "c1", "product_id": "prod1", "status": "active", "coupon_name": "PRIVATE", "coupon_code": "SPRING",
            "discount": 20, "discount_type": "percent", "redemption_type": "number_time", "redemption_cycle": 3,
            "apply_to": "total_amount", "associate_plans": "selected_plans", "plans_array": ["p1"],
            "valid_upto": "2027-03-31", "maximum_redemption": 100, "used_redemption": 7
        }),
    }
}

fn reply(vendor: Vendor, fields: Value) -> Value {
    match vendor {
        Vendor::Stripe | Vendor::Recurly => json!({"object": "list", "has_more": false, "data": [fields]}),
        Vendor::Paddle => json!({"data": [fields], "meta": {"pagination": {"has_more": false}}}),
        Vendor::Chargebee => json!({"list": [{"coupon": fields}]}),
        Vendor::LemonSqueezy => {
            let relationships = json!({
                "variants": {"data": [{"type": "variants", "id": "2"}]},
                "discount-redemptions": {"data": vec![json!({"type": "discount-redemptions", "id": "1"}); 7]}
            });
            json!({"data": [{"type": "discounts", "id": "8", "attributes": fields, "relationships": relationships}]})
        }
        _ => json!({"status": "success", "message": "Get Coupon", "data": [fields]}),
    }
}

fn beside_plans(vendor: Vendor, more: &[Value]) -> Catalog {
    let (_, plans) = every_vendors_replies().find(|(own, _)| *own == vendor).unwrap();
    read_all(&[&plans[..], more].concat())
}

fn changed(vendor: Vendor, changes: Value) -> Catalog {
    beside_plans(vendor, &[reply(vendor, with(fields(vendor), changes))])
}

fn coupon(vendor: Vendor, changes: Value) -> Coupon {
    let mut catalog = changed(vendor, changes);
    assert_eq!(catalog.coupons.len(), 1, "{vendor}: {:?}", catalog.diagnostics);
    catalog.coupons.remove(0)
}

#[test]
fn each_vendors_coupon_is_read_beside_its_plans_and_is_not_public() {
    let months = json!({"count": 3, "unit": "month"});
    let (time, payments) =
        (json!({"kind": "time", "period": months}), json!({"kind": "payments", "count": 3}));
    let expected = [
        json!(["SPRING", null, time, ["prod_team"]]),
        json!(["dsc_1", "SPRING", payments, ["pri_a"]]),
        json!(["SPRING", "SPRING", {"kind": "timeFromFirstPayment", "period": months}, null]),
        json!(["c1", "spring", time, ["gold", "support"]]),
        json!(["8", "SPRING", time, ["2"]]),
        json!(["c1", "SPRING", payments, ["p1"]]),
    ];
    for (vendor, expected) in VENDORS.into_iter().zip(expected) {
        let catalog = changed(vendor, json!({}));
        let [coupon] = &catalog.coupons[..] else { panic!("{vendor}: {:?}", catalog.diagnostics) };
        assert_eq!(json!([coupon.id, coupon.code, coupon.duration, coupon.applies_to]), expected, "{vendor}");
        assert_eq!(json!(coupon.discount), json!({"kind": "percent", "percent": "20"}), "{vendor}");
        assert!(
            coupon.is_redeemable(date("2027-03-31")) && !coupon.is_redeemable(date("2027-04-01")),
            "{vendor}"
        );
        assert_eq!(coupon.source, vendor.as_str());

        let without = beside_plans(vendor, &[]);
        assert_eq!((&catalog.plans, codes(&catalog)), (&without.plans, codes(&without)), "{vendor}");
        assert!(!json!(catalog.public(date("2027-01-01"))).to_string().to_uppercase().contains("SPRING"));
        assert_nothing_private(&catalog.coupons);
        assert_reads_back(&catalog);
        assert_eq!(refusal(reply(vendor, fields(vendor))).code(), "missing-prices", "{vendor}");
    }
}

#[test]
fn an_amount_off_is_in_the_vendors_own_units() {
    let money = |amount: &str, currency: Value| json!({"amount": amount, "currency": currency});
    let usd = || json!([money("5.00", json!("USD"))]);
    for (vendor, changes, amounts) in [
        (
            Vendor::Stripe,
            json!({"percent_off": null, "amount_off": 500, "currency": "usd", "currency_options": {"usd": {"amount_off": 500}, "jpy": {"amount_off": 700}}}),
            json!([money("5.00", json!("USD")), money("700", json!("JPY"))]),
        ),
        (Vendor::Paddle, json!({"type": "flat", "amount": "500", "currency_code": "USD"}), usd()),
        (
            Vendor::Chargebee,
            json!({"discount_type": "fixed_amount", "discount_amount": 500, "currency_code": "USD"}),
            usd(),
        ),
        (
            Vendor::Recurly,
            json!({"discount": {"type": "fixed", "currencies": [{"currency": "USD", "amount": "5.00"}]}}),
            usd(),
        ),
        (
            Vendor::LemonSqueezy,
            json!({"amount_type": "fixed", "amount": 500}),
            json!([money("5.00", json!("EUR"))]),
        ),
        (Vendor::Pabbly, json!({"discount_type": "flat", "discount": 5}), json!([money("5", json!(null))])),
    ] {
        assert_eq!(
            json!(coupon(vendor, changes).discount),
            json!({"kind": "fixed", "amounts": amounts}),
            "{vendor}"
        );
    }
    let per_seat =
        coupon(Vendor::Paddle, json!({"type": "flat_per_seat", "amount": "500", "currency_code": "USD"}));
    assert_eq!(json!(per_seat.discount), json!({"kind": "perUnit", "amounts": usd()}));
}

#[test]
fn a_coupon_that_is_used_up_or_switched_off_has_ended() {
    for (vendor, used_up, off) in [
        (Vendor::Stripe, json!({"times_redeemed": 100}), json!({"valid": false})),
        (Vendor::Paddle, json!({"times_used": 100}), json!({"status": "archived"})),
        (Vendor::Chargebee, json!({"redemptions": 100}), json!({"status": "expired"})),
        (Vendor::Recurly, json!({"state": "maxed_out"}), json!({"state": "expired"})),
        (Vendor::LemonSqueezy, json!({"max_redemptions": 7}), json!({"status": "draft"})),
        (Vendor::Pabbly, json!({"used_redemption": 100}), json!({"status": "inactive"})),
    ] {
        assert!(coupon(vendor, used_up).ended && coupon(vendor, off).ended, "{vendor}");
    }
}

#[test]
fn only_whole_days_are_promised() {
    let noon = json!({"starts_at": "2027-03-01T12:00:00Z", "expires_at": "2027-03-10T12:00:00Z"});
    let midnight = json!({"starts_at": "2027-03-01T00:00:00Z", "expires_at": "2027-03-10T01:00:00+01:00"});
    for (changes, days) in [(noon, ["2027-03-02", "2027-03-09"]), (midnight, ["2027-03-01", "2027-03-09"])] {
        let coupon = coupon(Vendor::LemonSqueezy, changes);
        assert_eq!([coupon.available_from, coupon.available_until], days.map(|day| Some(date(day))));
    }
}

#[test]
fn a_kind_that_a_table_cannot_promise_is_left_out_and_noted() {
    for (vendor, changes) in [
        (Vendor::Stripe, json!({"percent_off": 120})),
        (Vendor::Chargebee, json!({"discount_type": "offer_quantity"})),
        (Vendor::Chargebee, json!({"coupon_constraints": [{"type": "existing_customer"}]})),
        (Vendor::Chargebee, json!({"item_constraints": [{"item_type": "plan", "constraint": "criteria"}]})),
        (Vendor::Recurly, json!({"discount": {"type": "free_trial"}})),
        (Vendor::Recurly, json!({"coupon_type": "bulk"})),
        (Vendor::Pabbly, json!({"apply_to": "addon_amount"})),
    ] {
        let catalog = changed(vendor, changes.clone());
        assert!(
            catalog.coupons.is_empty() && codes(&catalog).contains(&"coupon-skipped"),
            "{vendor} {changes}"
        );
    }
}

#[test]
fn a_damaged_field_never_makes_another_promise() {
    for vendor in VENDORS {
        let clean = coupon(vendor, json!({}));
        for (key, value) in fields(vendor).as_object().unwrap().iter().filter(|(_, value)| !value.is_null()) {
            let wrong = if value.is_string() { json!([[], {"a": 1}]) } else { json!(["n/a", {"a": 1}]) };
            for wrong in wrong.as_array().unwrap() {
                let (_, plans) = every_vendors_replies().find(|(own, _)| *own == vendor).unwrap();
                let damaged = reply(vendor, with(fields(vendor), json!({key: wrong})));
                let Ok(catalog) = try_read_with(&[&plans[..], &[damaged]].concat(), &Default::default())
                else {
                    continue;
                };
                for mut coupon in catalog.coupons.into_iter().filter(|coupon| !coupon.ended) {
                    coupon.code = coupon.code.or(clean.code.clone());
                    assert_eq!(coupon, clean, "{vendor} {key} = {wrong}");
                }
            }
        }
    }
}

#[test]
fn a_stripe_coupon_takes_only_a_code_that_is_surely_public() {
    let code = |text: &str, changes: Value| {
        let base = json!({
            "id": format!("promo_{text}"), "object": "promotion_code", "active": true, "code": text, "customer": null,
            "promotion": {"type": "coupon", "coupon": "SPRING"}, "restrictions": {"minimum_amount": null}
        });
        with(base, changes)
    };
    let read = |codes: &[Value]| {
        let catalog = beside_plans(Vendor::Stripe, &[fields(Vendor::Stripe), json!(codes)]);
        catalog.coupons.iter().map(|it| json!([it.id, it.code, it.ended])).collect::<Value>()
    };
    let (bloom, partner) = (code("BLOOM", json!({})), code("PARTNER", json!({})));
    let personal = [
        code("ONE", json!({"customer": "cus_1"})),
        code("TWO", json!({"max_redemptions": 1})),
        code("THREE", json!({"restrictions": {"minimum_amount": 5000}})),
    ];
    assert_eq!(
        read(&[&personal[..], std::slice::from_ref(&bloom)].concat()),
        json!([["SPRING", "BLOOM", false]])
    );
    assert_eq!(
        read(&[bloom, partner.clone()]),
        json!([
            ["SPRING", null, false],
            ["promo_BLOOM", "BLOOM", false],
            ["promo_PARTNER", "PARTNER", false]
        ])
    );
    assert_eq!(
        read(&[partner, code("spring", json!({"active": false}))])[0],
        json!(["SPRING", "spring", true])
    );
    // Older API versions hold the coupon in the code.
    let older = code(
        "BLOOM",
        json!({"promotion": "-", "coupon": fields(Vendor::Stripe), "expires_at": END_OF_MARCH - 86_400}),
    );
    let coupon = &beside_plans(Vendor::Stripe, &[older]).coupons[0];
    assert_eq!(
        json!([coupon.id, coupon.code, coupon.available_until]),
        json!(["SPRING", "BLOOM", "2027-03-30"])
    );
}

#[test]
fn a_chargebee_discount_on_the_plan_alone_skips_a_price_that_holds_an_add_on() {
    let lowering = |add_ons: &str| {
        let rules = json!([{"item_type": "plan", "constraint": "all"}, {"item_type": "addon", "constraint": add_ons}]);
        coupon(Vendor::Chargebee, json!({"apply_on": "each_specified_item", "item_constraints": rules}))
    };
    let (plan_only, whole) = (lowering("none"), lowering("all"));
    assert_eq!(plan_only.applies_to.unwrap(), ["seats", "steps", "packs", "gone", "calls"]);
    assert_eq!(
        (plan_only.plan_only, whole.plan_only, whole.excludes_setup_fee, whole.applies_to),
        (true, false, true, None)
    );
}

#[test]
fn a_chargebee_coupons_time_runs_from_the_first_payment() {
    let mut plan = catalog(&[plan("desk", "USD: trial 2-month x1 0, regular month 30")]).plans.remove(0);
    plan.promotion = Some(coupon(Vendor::Chargebee, json!({})).into());
    let bill = Selection::new(&plan, &Choices::new(date("2027-01-01"))).unwrap().bill();
    // Nothing for two months, 3 x 24, and 30.
    assert_eq!(bill.total(6).unwrap().amount, amount("102"));
}
