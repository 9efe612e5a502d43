//! The vendors' billing rules, each on a small reply in `faults/`. Quotes start on 2027-01-01.

use plancompare_core::{
    Catalog, Choices, CompareOptions, Input, Options, Order, Quote, QuoteOptions, Selection, Status,
    Unlisted, compare, normalize, quote,
};
use serde_json::{Value, json};

use crate::support::*;

fn bytes(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/it/vendors/faults/{name}.json", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn file(name: &str) -> Catalog {
    let catalog = try_read_bytes(bytes(name)).unwrap();
    assert_reads_back(&catalog);
    catalog
}

/// The file with the values at some JSON pointers set.
fn changed(name: &str, changes: &[(&str, Value)]) -> Catalog {
    let mut reply: Value = serde_json::from_slice(&bytes(name)).unwrap();
    for (pointer, value) in changes {
        let (parent, key) = pointer.rsplit_once('/').unwrap();
        match reply.pointer_mut(parent).unwrap() {
            Value::Array(items) => items.push(value.clone()),
            object => object[key] = value.clone(),
        }
    }
    read(reply)
}

fn options(months: u32, change: impl FnOnce(&mut QuoteOptions)) -> QuoteOptions {
    let mut options = QuoteOptions::new(date("2027-01-01"), months);
    change(&mut options);
    options
}

fn quoted(catalog: &Catalog, months: u32, change: impl FnOnce(&mut QuoteOptions)) -> Quote {
    quote(&catalog.plans[0], &options(months, change)).unwrap()
}

#[track_caller]
fn assert_total(quote: Quote, total: &str) {
    assert_eq!((quote.total, quote.exact), (amount(total), true), "{quote:?}");
}

fn dated(quote: &Quote) -> Vec<String> {
    quote
        .charges
        .iter()
        .map(|charge| format!("{} {}", charge.date, charge.amount.unwrap().trimmed()))
        .collect()
}

fn lowest(catalog: &Catalog, months: u32) -> Vec<String> {
    let mut options = CompareOptions::new(date("2027-01-01"));
    options.months = months;
    let comparison = compare(catalog, &options).unwrap();
    comparison.lowest.iter().map(|lowest| lowest.plan.id.clone()).collect()
}

fn unlisted(catalog: &Catalog, why: Unlisted) -> Vec<&str> {
    catalog.plans.iter().filter(|plan| plan.unlisted == Some(why)).map(|plan| &*plan.id).collect()
}

#[test]
fn a_term_counts_across_a_ramps_steps() {
    // 6 x 10 and 6 x 50.
    let commitment = quoted(&file("recurly-ramp-commitment"), 1, |_| {}).commitment.unwrap();
    assert_eq!((commitment.payments, commitment.total), (12, Some(amount("360"))));
    for (name, payments, total) in
        [("recurly-ramp-ends", 12, "480"), ("recurly-ramp-three-payments", 3, "70")]
    {
        let catalog = file(name);
        let terms = Selection::new(only(&catalog), &Choices::new(date("2027-01-01"))).unwrap().terms();
        assert_eq!(terms.payments, Some(payments), "{name}");
        assert_total(quoted(&catalog, 36, |_| {}), total);
    }
}

#[test]
fn a_commitment_is_named_and_ranks() {
    let catalog = file("recurly-commitment");
    assert_eq!(quoted(&catalog, 3, |_| {}).commitment.unwrap().total, Some(amount("240")));
    assert_eq!(lowest(&catalog, 3), ["crane"]);
}

#[test]
fn a_required_usage_add_on_is_part_of_the_price() {
    for (name, meter, label) in
        [("recurly-usage-addon", "extra", "Extra"), ("chargebee-metered-addon", "calls", "Calls")]
    {
        let catalog = file(name);
        let plan = &catalog.plans[0];
        assert!(!plan.offers[0].phases[0].price.is_free() && !quoted(&catalog, 2, |_| {}).exact, "{name}");
        assert_eq!((&*plan.meters[0].id, plan.meters[0].label.as_deref()), (meter, Some(label)));
        assert_total(quoted(&catalog, 2, |options| options.usage = [(meter.into(), 30)].into()), "30");
    }
}

#[test]
fn a_required_add_on_with_a_quantity_sells_the_plan_by_the_seat() {
    let seats = |catalog: &Catalog, count| quoted(catalog, 1, |options| options.quantity = Some(count));
    let catalog = file("recurly-per-seat-addon");
    assert!(only(&catalog).is_sold_by_quantity());
    assert_total(seats(&catalog, 5), "40");
    assert_total(seats(&catalog, 11), "66");
    // The plan's own fee is paid once, whatever the seats.
    let with_fee = changed("recurly-per-seat-addon", &[("/0/data/0/currencies/0/unit_amount", json!(25))]);
    assert_total(seats(&with_fee, 5), "65");
    // Where the plan has a quantity, the add-on stays at its default.
    let both = changed(
        "recurly-per-seat-addon",
        &[
            ("/0/data/0/currencies/0/unit_amount", json!(25)),
            ("/0/data/0/hosted_pages", json!({"display_quantity": true})),
        ],
    );
    assert_total(seats(&both, 5), "133");
}

#[test]
fn an_add_ons_own_cycles_hold_where_its_attachment_has_none() {
    assert_total(quoted(&file("chargebee-addon-cycles"), 12, |_| {}), "420");
    let attached = changed("chargebee-addon-cycles", &[("/2/list/0/attached_item/billing_cycles", json!(1))]);
    assert_total(quoted(&attached, 12, |_| {}), "380");
}

#[test]
fn an_add_on_with_a_shorter_period_is_billed_over_the_plans() {
    assert_eq!(dated(&quoted(&file("chargebee-addon-shorter-period"), 12, |_| {})), ["2027-01-01 540"]);
    let also = |count: u32, unit: &str| {
        let price = json!({"item_price": {
            "object": "item_price", "id": "other", "item_id": "coach", "item_type": "addon", "status": "active",
            "currency_code": "USD", "pricing_model": "flat_fee", "price": 5000, "period": count, "period_unit": unit
        }});
        quoted(&changed("chargebee-addon-shorter-period", &[("/0/list/-", price)]), 12, |_| {})
    };
    // The longest period that fits wins: 300 and 4 x 50.
    assert_total(also(3, "month"), "500");
    assert_total(also(5, "month"), "540");
    assert_total(also(1, "day"), "540");
}

#[test]
fn an_add_on_with_a_trial_of_its_own_makes_the_price_unknown() {
    assert_eq!(terms(only(&file("chargebee-addon-trial"))), "USD: regular month unknown");
}

#[test]
fn a_trial_that_cancels_has_no_charge_after_it() {
    let catalog = file("chargebee-trial-cancels");
    assert!(only(&catalog).offers[0].ends_with_trial);
    assert_eq!(quoted(&catalog, 12, |_| {}).charges, []);
}

#[test]
fn a_charge_at_activation_is_due_when_the_trial_ends() {
    assert_eq!(
        dated(&quoted(&file("chargebee-activation-charge"), 3, |_| {})),
        ["2027-03-01 99", "2027-03-01 30"]
    );
    let price = json!({"item_price": {
        "object": "item_price", "id": "card-usd", "item_id": "card", "item_type": "charge", "status": "active",
        "currency_code": "USD", "pricing_model": "flat_fee", "price": 500
    }});
    let attached = json!({"attached_item": {"parent_item_id": "heron", "item_id": "card", "charge_on_event": "subscription_creation"}});
    let both = changed("chargebee-activation-charge", &[("/0/list/-", price), ("/2/list/-", attached)]);
    assert_eq!(dated(&quoted(&both, 4, |_| {})), ["2027-01-01 5", "2027-03-01 129", "2027-04-01 30"]);
}

#[test]
fn a_price_variant_is_unlisted() {
    let catalog = file("chargebee-variant");
    assert_eq!(
        (ids_on_sale(&catalog), unlisted(&catalog, Unlisted::Variant)),
        (vec!["heron-m".into()], vec!["heron-m-reseller"])
    );
}

#[test]
fn a_switch_that_is_available_is_a_tick_and_a_mandatory_add_on_brings_its_features() {
    let catalog = file("chargebee-entitlements");
    let features: Value = only(&catalog).features.iter().map(|it| json!([it.label, it.value])).collect();
    assert_eq!(
        features,
        json!([["Audit", true], ["Export", true], ["Seats", "Unlimited seats"], ["Coaching", true]])
    );
}

#[test]
fn a_list_that_could_change_a_price_is_asked_for() {
    let advice = |catalog: &Catalog| {
        let unseen = catalog.diagnostics.iter().filter(|note| note.code == "missing-detail");
        unseen.map(|note| note.message.contains("differential_prices")).collect::<Vec<_>>()
    };
    let empty = ("/-", json!({"list": []}));
    assert_eq!(advice(&file("chargebee-differential-unseen")), [true]);
    assert_eq!(advice(&changed("chargebee-differential-unseen", std::slice::from_ref(&empty))), [false; 0]);
    assert_eq!(advice(&file("chargebee-one-items-attachments")), [false, true]);
    assert_eq!(advice(&changed("chargebee-one-items-attachments", &[empty.clone(), empty])), [false; 0]);
}

#[test]
fn each_charge_is_rounded_and_a_rate_keeps_its_digits() {
    let (stripe, chargebee) = (file("stripe-fraction"), file("chargebee-fraction"));
    assert_total(quoted(&stripe, 12, |options| options.quantity = Some(30)), "0.24");
    assert_total(quoted(&chargebee, 12, |_| {}), "53.52");
    assert_eq!(
        [&stripe, &chargebee].map(|it| terms(only(it))),
        ["USD: regular month 0.0005/unit", "USD: regular month 4.4556/unit"]
    );
    assert_eq!(only(&file("stripe-price-trial")).offers[0].charge_decimals, None);
}

#[test]
fn a_trial_on_a_stripe_price_is_kept_and_conditional() {
    let catalog = file("stripe-price-trial");
    assert_eq!(terms(only(&catalog)), "USD: trial 30-day x1 0, regular month 30.00/unit");
    let comparison = compare(&catalog, &CompareOptions::new(date("2027-01-01"))).unwrap();
    assert_eq!(comparison.columns[0].entry().terms.as_ref().unwrap().opening, []);
}

#[test]
fn paddles_default_bounds_hold_and_are_no_sign_of_seats() {
    let catalog = file("paddle-max-100");
    let at = |quantity| quote(only(&catalog), &options(1, |options| options.quantity = Some(quantity)));
    assert_total(at(100).unwrap(), "1000");
    assert_eq!(at(500).unwrap_err().code(), "not-offered");
    assert!(!only(&catalog).is_sold_by_quantity() && !only(&file("paddle-999999")).is_sold_by_quantity());
    assert!(only(&changed("paddle-999999", &[("/data/0/quantity/minimum", json!(2))])).is_sold_by_quantity());
}

#[test]
fn a_countrys_price_names_it_and_may_be_in_several_currencies() {
    let euros = quoted(&file("paddle-override"), 1, |options| options.currency = "EUR".parse().ok());
    assert_eq!(json!([euros.total, euros.countries]), json!(["5.00", ["PT"]]));
    for (currency, total) in [("CHF", "9"), ("EUR", "9.50")] {
        let swiss = |options: &mut QuoteOptions| {
            (options.country, options.currency) = ("CH".parse().ok(), currency.parse().ok())
        };
        assert_total(quoted(&file("paddle-two-currencies-one-country"), 1, swiss), total);
    }
}

#[test]
fn an_assumed_currency_leaves_a_countrys_own_alone() {
    let read = |options: &Options| {
        normalize(&[Input { name: "", bytes: &bytes("ascendott-two-countries") }], options).unwrap()
    };
    assert_eq!(
        all_terms(only(&read(&assuming("USD")))),
        ["IN INR: regular month 249", "US USD: regular month 5"]
    );
    assert_eq!(all_terms(only(&read(&assuming("IN=USD"))))[0], "IN USD: regular month 249");
}

#[test]
fn a_rental_is_not_ranked() {
    let catalog = file("ascendott-plan-type");
    assert!(codes(&catalog).contains(&"unknown-plan-type"));
    assert_eq!(catalog.plans.iter().map(|plan| plan.unranked).collect::<Vec<_>>(), [false, true]);
    assert!(!lowest(&catalog, 1).contains(&"ott2".into()));
}

#[test]
fn a_purchase_lasts_as_long_as_its_licence() {
    let catalog = file("lemonsqueezy-expiring-licence");
    let read: Vec<_> = catalog.plans.iter().map(|plan| (terms(plan), plan.offers[0].lifetime)).collect();
    assert_eq!(read[0], ("USD: regular year x1 60.00/unit".into(), false));
    assert_eq!(read[1], ("USD: regular for-good x1 150.00/unit".into(), true));
    let keyless =
        changed("lemonsqueezy-expiring-licence", &[("/data/3/attributes/has_license_keys", json!(false))]);
    assert!(!keyless.plans[1].offers[0].lifetime);
}

#[test]
fn a_pending_variant_sells_only_as_its_products_only_one() {
    for name in ["lemonsqueezy-two-pending", "lemonsqueezy-page-1-of-2"] {
        assert!(file(name).plans.iter().all(|plan| plan.status == Status::Unknown), "{name}");
    }
    assert_eq!(ids_on_sale(&file("lemonsqueezy-quantity-link")), ["31"]);
}

#[test]
fn a_lemon_squeezy_link_carries_the_quantity() {
    let link = only(&file("lemonsqueezy-quantity-link")).checkout_link(None, None, 10);
    assert_eq!(link.unwrap(), "https://kite.example/checkout/buy/slug-31?quantity=10");
}

#[test]
fn variants_of_one_product_keep_the_vendors_order() {
    let sorts = [
        ("/data/2/attributes/sort", json!(3)),
        ("/data/3/attributes/sort", json!(1)),
        ("/data/4/attributes/sort", json!(2)),
    ];
    let orders = |catalog: Catalog| catalog.plans.iter().map(|plan| plan.order.unwrap()).collect::<Vec<_>>();
    assert_eq!(orders(changed("lemonsqueezy-expiring-licence", &sorts)), [3, 1, 2].map(Order::Position));
    let other = json!({"type": "products", "id": "21", "attributes": {"store_id": 7, "name": "Other", "status": "published"}});
    let moved = [&sorts[..], &[("/data/-", other), ("/data/4/attributes/product_id", json!(21))]].concat();
    assert_eq!(orders(changed("lemonsqueezy-expiring-licence", &moved)), [Order::Price; 3]);
}

#[test]
fn a_razorpay_amount_is_per_unit_and_its_tax_rate_is_noted() {
    assert_total(quoted(&file("razorpay-quantity"), 1, |options| options.quantity = Some(5)), "2000");
    assert_eq!(codes(&file("razorpay-tax")), ["unknown-tax"]);
}

#[test]
fn a_price_before_tax_is_not_lower_than_a_smaller_one_with_it() {
    assert!(!lowest(&file("paypal-tax"), 12).contains(&"P-KITEA".into()));
}

#[test]
fn a_sandbox_plan_links_to_the_sandbox() {
    let link = |catalog: Catalog| only(&catalog).checkout_url.clone().unwrap();
    assert_eq!(
        link(file("paypal-sandbox")),
        "https://www.sandbox.paypal.com/webapps/billing/plans/subscribe?plan_id=P-KITEA"
    );
    let live = changed(
        "paypal-sandbox",
        &[("/links/0/href", json!("https://api.paypal.com/v1/x.sandbox.paypal.com"))],
    );
    assert!(link(live).starts_with("https://www.paypal.com/"));
}

#[test]
fn paystack_bills_on_the_28th_after_a_late_start() {
    let charges =
        dated(&quoted(&file("paystack-month-end"), 12, |options| options.start = date("2027-03-31")));
    assert_eq!((charges.len(), &*charges[1], &*charges[12]), (13, "2027-04-28 5000", "2028-03-28 5000"));
}

#[test]
fn a_full_default_page_may_be_partial() {
    assert_eq!(codes(&file("pabbly-default-page")), ["partial-list"]);
}

#[test]
fn a_replaced_price_is_kept_and_unlisted() {
    for (name, old) in [
        ("default-price", &["price_old"][..]),
        ("lookup-key-moved", &["price_y1", "price_m1"]),
        ("razorpay-repriced", &["plan_y1", "plan_m1"]),
    ] {
        let catalog = file(name);
        assert_eq!(unlisted(&catalog, Unlisted::Superseded), old, "{name}");
        assert_eq!(
            compare(&catalog, &CompareOptions::new(date("2027-01-01"))).unwrap().columns.len(),
            1,
            "{name}"
        );
    }
}

#[test]
fn a_price_that_may_be_another_tier_or_a_newer_one_is_not_taken_for_replaced() {
    let is_replaced = |key: &str, value: Value| {
        let catalog = changed("default-price", &[(&format!("/data/1/{key}"), value)]);
        catalog.plans[1].unlisted.is_some()
    };
    assert!(is_replaced("nickname", json!("Studio monthly (2023, legacy)")));
    assert!(is_replaced("lookup_key", json!("studio_monthly_old")));
    assert!(!is_replaced("nickname", json!("Studio Lite")));
    assert!(!is_replaced("lookup_key", json!("lite_monthly")));
    assert!(!is_replaced("created", json!(1_790_000_000)));
    assert!(!is_replaced("currency", json!("eur")));
    let archived = changed("default-price", &[("/data/0/active", json!(false))]);
    assert_eq!(ids_on_sale(&archived), ["price_old"]);
    let renamed = changed("razorpay-repriced", &[("/items/3/item/name", json!("Tutor Lite Monthly"))]);
    assert_eq!(unlisted(&renamed, Unlisted::Superseded), ["plan_y1"]);
}

#[test]
fn the_zero_values_of_gos_sdks_are_null() {
    let stub = file("go-product-stub");
    assert_eq!(
        (ids_on_sale(&stub), only(&stub).product_id.as_deref()),
        (vec!["price_m".into()], Some("prod_A"))
    );
    assert_total(quoted(&stub, 1, |_| {}), "18");
    // 10 x 6 and 2 x 4.
    assert_total(quoted(&file("go-tiers"), 1, |options| options.quantity = Some(12)), "68");

    let recurly = changed(
        "recurly-per-seat-addon",
        &[
            ("/0/data/0/deleted_at", json!("0001-01-01T00:00:00Z")),
            ("/1/data/0/tiers/1/ending_quantity", json!(0)),
        ],
    );
    assert_eq!((ids_on_sale(&recurly), charges(only(&recurly), [11])), (vec!["heron".into()], ["66".into()]));
    let chargebee = changed(
        "chargebee-addon-cycles",
        &[
            ("/2/list/0/attached_item/billing_cycles", json!(0)),
            ("/2/list/0/attached_item/quantity", json!(0)),
        ],
    );
    assert_total(quoted(&chargebee, 12, |_| {}), "420");
}

#[test]
fn every_vendor_with_products_gives_their_ids() {
    for (name, product) in [
        ("stripe-fraction", "prod_heron"),
        ("paddle-max-100", "pro_heron"),
        ("chargebee-fraction", "ibis"),
        ("lemonsqueezy-quantity-link", "20"),
        ("pabbly-default-page", "prod1"),
        ("paypal-sandbox", "PROD-KITE"),
    ] {
        assert_eq!(file(name).plans[0].product_id.as_deref(), Some(product), "{name}");
    }
}

#[test]
fn a_number_of_charges_that_cannot_be_read_leaves_no_price() {
    let paystack = r#"{"plan_code": "PLN_1", "name": "A", "amount": 100000, "currency": "NGN", "interval": "monthly",
        "invoice_limit": 6, "invoice_limit": 4}"#;
    let recurly = r#"{"object": "plan", "code": "a", "name": "A", "state": "active", "interval_unit": "months",
        "interval_length": 1, "total_billing_cycles": "a year", "auto_renew": true,
        "currencies": [{"currency": "USD", "unit_amount": 40}]}"#;
    let own = r#"{"schemaVersion": 1, "plans": [{"id": "a", "name": "A", "offers": [{"currency": "USD", "phases": [{
        "period": {"count": 1, "unit": "month"}, "minimumCycles": "twelve", "price": {"model": "flat", "amount": "40"}}]}]}]}"#;
    for reply in [paystack, recurly, own] {
        let catalog = try_read_bytes(reply).unwrap();
        assert!(terms(only(&catalog)).ends_with(": regular month unknown"), "{reply}");
        assert!(codes(&catalog).contains(&"unknown-renewal"), "{reply}");
    }
}
