//! The vendors' published replies, read with no vendor named. Each expected value is worked out from the
//! reply and the vendor's rules.

use std::fs;
use std::path::Path;

use plancompare_core::{Catalog, Error, Input, Options, Plan, Status, Tax, normalize};

use crate::support::*;

enum Expected {
    /// A [`summary`] of each plan, and each diagnostic code once, in alphabetical order.
    Plans(&'static [&'static str], &'static str),
    /// An error's code, and words from its message.
    Refusal(&'static str, &'static str),
}
use Expected::{Plans, Refusal};

const fn failure(words: &'static str) -> Expected {
    Refusal("vendor-error", words)
}

#[rustfmt::skip]
const STOREFRONT_CASES: &[(&str, Expected)] = &[
    // 70.00 less 5, 10 and 15 percent.
    ("shopify product-js-percent-off", Plans(&[
        "?: regular unknown 66.50/unit+shipping", "?: regular unknown 63.00/unit+shipping",
        "?: regular unknown 59.50/unit+shipping", "?: regular for-good x1 70.00/unit+shipping",
    ], "missing-currency unknown-period")),
    ("shopify product-js-no-adjustment", Plans(&[
        "?: regular unknown 180.00/unit+shipping", "?: regular unknown 180.00/unit+shipping",
        "?: regular for-good x1 180.00/unit+shipping",
    ], "missing-currency unknown-period")),
    ("shopify storefront-cart-prepaid", Refusal("not-plans", "Shopify cart")),

    // Two charges, the first of which is for the days until the 3rd; it is out of stock.
    ("woocommerce product-subscription", Plans(
        &["?: trial week x1 0, intro unknown x1 unknown, regular month x1 5/unit+shipping; inactive"],
        "missing-currency prorated-first-charge",
    )),
    ("woocommerce product-variation-subscription", Plans(&["?: regular week 5/unit+shipping"], "missing-currency")),
    // 40 less 4, and 40 less 12.5% three times. Neither is sold once.
    ("woocommerce products-list-sale-and-plans", Plans(
        &["?: trial week x1 0, regular month 6/unit; setup 3", "?: regular 6-week 36.00/unit", "?: regular 2-month x3 35.00/unit"],
        "missing-currency",
    )),
    ("woocommerce store-api-products", Refusal("not-plans", "Store API")),

    ("polar product-fixed", Plans(&["USD: regular month 20.00"], "")),
    ("polar products-list-legacy", Plans(&["USD: regular month 4.99", "USD: regular year 49.99"], "")),
];

const FOLDERS: [(&str, &[(&str, Expected)]); 2] =
    [("samples", CASES), ("storefront-samples", STOREFRONT_CASES)];

/// A vendor's folder, then the files that are read together.
#[rustfmt::skip]
const CASES: &[(&str, Expected)] = &[
    ("ascendott reference-list", Plans(&["IN INR: regular month x1 399"], "inferred-currency")),
    ("ascendott create-subscription-201", Refusal("not-plans", "AscendOTT subscription")),
    ("ascendott create-subscription-request", Refusal("not-plans", "request")),
    ("ascendott create-subscription-request-minimal", Refusal("not-plans", "request")),
    ("ascendott create-subscription-400", failure("ISO 8601")),
    ("ascendott create-subscription-409", failure("already exists")),
    ("ascendott create-subscription-422", failure("not found")),
    ("ascendott error-403-key-incorrect", failure("incorrect")),
    ("ascendott error-403-key-missing", failure("missing")),
    ("ascendott error-500", failure("Server Error")),

    ("pabbly reference-list", Plans(
        &["?: trial 10-day x1 unknown, regular month 50", "?: regular year 100", "?: regular month 50; inactive"],
        "missing-currency unknown-trial-price",
    )),
    ("pabbly list-all-plans-first-plan", Plans(&["USD: trial 2-day x1 unknown, regular month 10; setup 2"], "unknown-trial-price")),
    ("pabbly plan-object-html-description", Plans(&["?: regular month 200"], "missing-currency")),
    ("pabbly plan-object-onetime-partial", Plans(&["USD: regular for-good x1 999.98"], "")),
    ("pabbly error-overview-shape", failure("Pabbly")),

    ("gatepay reference-list", Plans(&["USDT: regular week 5"], "assumed-count missing-detail")),
    ("gatepay plan-detail", Plans(&["USDT: trial 97-day x1 0, intro week x1 unknown, regular week x64 5"], "unknown-promotion")),
    ("gatepay product-page-fiat-price", Refusal("not-plans", "GatePay product")),
    ("gatepay order-create-request", Refusal("not-plans", "GatePay order")),
    ("gatepay order-create-response", Refusal("not-plans", "GatePay order")),
    ("gatepay order-webhook-period-none", Refusal("not-plans", "GatePay order")),
    ("gatepay error-platform-envelope", failure("300001")),
    ("gatepay error-platform-envelope-text-code", failure("INVALID_REQUEST")),

    ("openpay reference-list", Plans(&["USD: trial 14-day x1 0, regular month 29.99", "USD: trial 30-day x1 0, regular year 299.00"], "")),
    ("openpay create-plan-request", Refusal("not-plans", "request")),
    ("openpay subscribe-request", Refusal("not-plans", "request")),
    ("openpay error-401-expired-token", failure("UNAUTHORIZED")),
    ("openpay error-502-service-unavailable", failure("SERVICE_UNAVAILABLE")),

    ("stripe prices-list-simple", Plans(&["USD: regular month 10.00/unit"], "missing-name")),
    ("stripe price-currency-options", Plans(&["USD: regular year 143.88/unit | EUR: regular year 143.88/unit; tax exclusive"], "missing-name")),
    // 49 + 5 x 10 + 2 x 9.
    ("stripe price-graduated-tiers", Plans(&["USD: regular month graduated; 7 for 117.00"], "missing-name")),
    ("stripe price-metered-sub-cent", Plans(&["USD: regular month metered; at 0.00000381; tax exclusive"], "missing-name")),
    ("stripe legacy-plan-trial", Plans(&["USD: trial 14-day x1 0, regular month 3.00/unit"], "conditional-trial missing-name")),
    ("stripe error-resource-missing", failure("Stripe replied with an error: invalid_request_error: resource_missing")),

    ("paddle prices-list-simple", Plans(PADDLE_SIMPLE, "missing-name")),
    ("paddle products-list-simple prices-list-simple", Plans(PADDLE_SIMPLE, "")),
    ("paddle products-list-simple", Refusal("missing-prices", "/prices")),
    ("paddle prices-list-country-overrides", Plans(&[
        PADDLE_WEEKLY,
        "USD: regular month 5.00/unit",
        "USD: regular month 0.00/unit",
        "CNY: regular for-good x1 200000.00/unit",
        "EUR: regular for-good x1 150.00/unit",
        "USD: regular year 1000.00/unit",
        "USD: regular month 100.00/unit | AU AT BE AUD: regular month 200.00/unit",
        "USD: regular month 50.00/unit",
        "USD: regular for-good x1 199.00/unit | AU AUD: regular for-good x1 400.00/unit",
        "USD: regular year 3000.00/unit",
        "USD: regular month 250.00/unit | US USD: regular month 285.00/unit | PL PLN: regular month 660.00/unit \
         | IN INR: regular month 8375.00/unit | UA UAH: regular month 3350.00/unit | NG USD: regular month 120.00/unit",
        "USD: regular year 500.00/unit",
        "USD: regular year 300.00/unit",
        "USD: regular month 30.00/unit | AU AUD: regular month 50.00/unit",
        "USD: regular year 100.00/unit | IN INR: regular year 3600.00/unit | UA UAH: regular year 1400.00/unit \
         | PL PLN: regular year 280.00/unit | US USD: regular year 150.00/unit | NG USD: regular year 50.00/unit",
        "USD: regular month 10.00/unit",
    ], "missing-name")),
    ("paddle price-with-product-free-trial", Plans(&[PADDLE_WEEKLY], "")),
    ("paddle price-paid-trial", Plans(
        &["USD: trial 14-day x1 1.00/unit, regular month 10.00/unit | GB USD: trial 14-day x1 0.90/unit, regular month 10.00/unit"],
        "assumed-value missing-name",
    )),
    ("paddle error-too-many-requests", failure("Paddle replied with an error: too_many_requests")),

    ("chargebee item-prices-list", Plans(&["USD: regular month 10.00/unit"], "missing-detail partial-list")),
    ("chargebee items-list item-prices-list", Plans(&["USD: regular month 10.00/unit"], "missing-detail partial-list")),
    ("chargebee items-list", Refusal("missing-prices", "/item_prices")),
    ("chargebee plan-old-charge-model-month-trial", Plans(&["USD: trial month x1 0, regular month 9.00/unit"], "")),
    ("chargebee plan-per-unit-trial", Plans(&["USD: trial 30-day x1 0, regular month 5.00/unit"], "")),
    ("chargebee plan-yearly-private-fields", Plans(&["USD: regular year 54.00/unit"], "")),
    ("chargebee error-resource-not-found", failure("Chargebee replied with an error: resource_not_found")),

    ("recurly not-v3-recurlyjs-plan-currencies-segments", Refusal("not-plans", "Recurly.js")),
    ("recurly not-v3-recurlyjs-plan-trial-setup-fee", Refusal("not-plans", "Recurly.js")),
    ("recurly v3-error-invalid-api-version", failure("Recurly replied with an error: invalid_api_version")),
    ("recurly v3-error-not-found", failure("Recurly replied with an error: not_found")),

    ("paypal plan-two-paid-trials-setup-fee-tax", Plans(
        &["USD: trial month x2 3, trial month x3 6, regular month x12 10; setup 10; tax exclusive 10"], "",
    )),
    ("paypal list-full-with-payee", Plans(&[
        "USD: regular month 6.0",
        "USD: regular month 12.0",
        "USD: regular month 18.0",
        "USD: trial month x1 1.0, regular month 44.0",
        "USD: trial month x2 3.0, trial month x3 6.0, regular month x12 10.0; setup 10.0; tax exclusive 10.0",
        PAYPAL_TERM, PAYPAL_TERM, PAYPAL_TERM, PAYPAL_TERM,
    ], "")),
    ("paypal list-minimal-no-cycles", Plans(&["?: regular unknown unknown"; 2], "missing-detail partial-list")),
    ("paypal request-body-volume-tiers", Refusal("not-plans", "request")),
    ("paypal error-401-invalid-token", failure("PayPal replied with an error: invalid_token")),
    ("paypal error-404-plan-not-found", failure("PayPal replied with an error: RESOURCE_NOT_FOUND")),

    ("razorpay list-weekly-and-monthly", Plans(&["INR: regular week 699.00/unit", "INR: regular month 799.00/unit"], "")),
    ("razorpay list-every-two-months-mixed-notes", Plans(&["INR: regular 2-month 200.00/unit", "INR: regular month 11.00/unit"], "")),
    ("razorpay plan-weekly", Plans(&["INR: regular week 699.00/unit"], "")),
    ("razorpay error-400-invalid-id", failure("Razorpay replied with an error: BAD_REQUEST_ERROR")),
    ("razorpay error-invalid-key", failure("check the credentials")),

    ("lemonsqueezy store-gbp products-list variants-list-pending-defaults prices-list-with-history", Plans(&[
        "GBP: regular month 10.00/unit",
        "GBP: regular month 20.00/unit",
        "GBP: regular for-good x1 15.00/unit; inactive",
        "GBP: regular year x1 9.99/unit",
        "GBP: regular for-good x1 15.00/unit",
    ], "")),
    ("lemonsqueezy variants-list-pending-defaults", Plans(&[
        "?: regular month 10.00/unit",
        "?: regular month 20.00/unit",
        "?: regular for-good x1 15.00/unit; inactive",
        "?: regular year x1 9.99/unit",
        "?: regular for-good x1 15.00/unit",
    ], "missing-currency missing-detail missing-name")),
    ("lemonsqueezy prices-list-with-history", Plans(&[
        "?: regular for-good x1 9.99/unit",
        "?: regular for-good x1 15.00/unit",
        "?: regular for-good x1 15.00/unit",
        "?: regular month 20.00/unit",
        "?: regular month 10.00/unit",
    ], "missing-currency missing-name")),
    // 10 + 2 x 100, and 10 + 5 x 10.
    ("lemonsqueezy price-graduated-with-trial", Plans(
        &["?: trial 30-day x1 0, regular year graduated; 7 for 270.00"], "assumed-value missing-currency missing-name",
    )),
    ("lemonsqueezy products-list", Refusal("missing-prices", "variant")),
    ("lemonsqueezy store-gbp", Refusal("missing-prices", "variant")),
    ("lemonsqueezy error-401-unauthenticated", failure("Lemon Squeezy replied with an error: 401")),

    ("paystack list-with-card-authorization", Plans(&["NGN: regular week 1000.00", "NGN: regular month 500.00"], "")),
    ("paystack list-deleted-and-archived", Plans(&[
        "NGN: regular month 100.00",
        "NGN: regular year 215999.89",
        "NGN: regular month 39999.98; inactive",
        "NGN: regular month 49999.97; inactive",
        "NGN: regular month 19999.98; inactive",
    ], "partial-list")),
    ("paystack plan-monthly-old-shape", Plans(&["NGN: regular month 500.00"], "")),
    ("paystack plan-monthly-with-counters", Plans(&["NGN: regular month 100.00"], "")),
    ("paystack error-404-invalid-plan", failure("Paystack replied with an error: invalid_params")),
];

const PAYPAL_TERM: &str = "USD: trial month x1 1.0, regular month x12 44.0; setup 10.0; tax exclusive 10.0";
const PADDLE_WEEKLY: &str =
    "GBP: trial week x1 0, regular week 10.00/unit | CA US USD: trial week x1 0, regular week 50.00/unit";
const PADDLE_SIMPLE: &[&str] = &[
    "USD: regular year 1000.00/unit",
    "USD: regular month 100.00/unit",
    "USD: regular month 50.00/unit",
    "USD: regular for-good x1 199.00/unit",
    "USD: regular year 3000.00/unit",
    "USD: regular month 250.00/unit",
    "USD: regular year 500.00/unit",
    "USD: regular year 300.00/unit",
    "USD: regular month 30.00/unit",
    "USD: regular year 100.00/unit",
    "USD: regular month 10.00/unit",
];

/// The offers, and then whatever else is not as usual.
fn summary(plan: &Plan) -> String {
    let (offer, mut parts) = (&plan.offers[0], vec![all_terms(plan).join(" | ")]);
    match &offer.regular().unwrap().price {
        plancompare_core::Price::Metered { price } => parts.push(format!("at {}", price.total(1).unwrap())),
        price if !price.tiers().is_empty() => parts.push(format!("7 for {}", price.total(7).unwrap())),
        _ => {}
    }
    parts.extend(offer.setup_fee.as_ref().map(|_| format!("setup {}", setup_fee(plan))));
    let rate = offer.tax_rate.map(|rate| format!(" {rate}")).unwrap_or_default();
    parts.extend((offer.tax != Tax::Unknown).then(|| format!("tax {}{rate}", offer.tax)));
    parts.extend((plan.status != Status::Active).then(|| plan.status.to_string()));
    parts.join("; ")
}

/// Each as `vendor/name.json`.
fn files(case: &str) -> Vec<String> {
    let (vendor, names) = case.split_once(' ').unwrap();
    names.split(' ').map(|name| format!("{vendor}/{name}.json")).collect()
}

fn read_case(folder: &Path, case: &str) -> Result<Catalog, Error> {
    let contents: Vec<_> = files(case).iter().map(|file| fs::read(folder.join(file)).unwrap()).collect();
    normalize(
        &contents.iter().map(|bytes| Input { name: "", bytes }).collect::<Vec<_>>(),
        &Options::default(),
    )
}

#[test]
#[cfg_attr(not(shared), ignore = "needs ../shared")]
fn each_sample_gives_its_values_or_a_clear_error() {
    for (folder, (case, expected)) in
        FOLDERS.iter().flat_map(|(folder, cases)| cases.iter().map(move |it| (folder, it)))
    {
        match (read_case(&shared(folder), case), expected) {
            (Ok(catalog), Plans(plans, notes)) => {
                assert_eq!(catalog.plans.iter().map(summary).collect::<Vec<_>>(), *plans, "{case}");
                assert!(catalog.plans.iter().all(|plan| case.starts_with(plan.vendor.as_str())), "{case}");
                let mut codes = codes(&catalog);
                codes.sort_unstable();
                codes.dedup();
                assert_eq!(codes.join(" "), *notes, "{case}");
            }
            (Err(error), Refusal(code, words)) => {
                assert!(error.code() == *code && error.message().contains(words), "{case}: {error:?}");
            }
            (outcome, _) => panic!("{case}: {outcome:#?}"),
        }
    }
}

#[test]
#[cfg_attr(not(shared), ignore = "needs ../shared")]
fn products_give_their_prices_names_and_columns() {
    let folder = shared("samples");
    let paddle = read_case(&folder, "paddle prices-list-simple products-list-simple").unwrap();
    let groups = groups(&paddle);
    let columns: Vec<_> =
        groups.iter().map(|group| groups.iter().position(|other| other == group).unwrap()).collect();
    assert_eq!(columns, [0, 0, 2, 3, 4, 4, 2, 7, 7, 9, 9]);
    assert!(paddle.plans[7].name.ends_with("Pro") && paddle.plans[9].name.ends_with("Basic"));

    let lemon = read_case(&folder, "lemonsqueezy variants-list-pending-defaults products-list").unwrap();
    assert!(lemon.plans[0].name.contains("Silver") && lemon.plans[1].name.contains("Gold"));
    assert_ne!(lemon.plans[2].checkout_url, lemon.plans[4].checkout_url);
}

#[test]
#[cfg_attr(not(shared), ignore = "needs ../shared")]
fn every_sample_has_a_case() {
    FOLDERS.into_iter().for_each(|(folder, cases)| assert_covered(&shared(folder), cases));
}

fn assert_covered(folder: &Path, cases: &[(&str, Expected)]) {
    let covered: Vec<_> =
        cases.iter().flat_map(|(case, _)| files(case)).map(|file| folder.join(file)).collect();
    let vendors =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
    for file in vendors.flat_map(|vendor| fs::read_dir(vendor).unwrap()).map(|entry| entry.unwrap().path()) {
        assert!(covered.contains(&file) || file.ends_with("SOURCES.md"), "{} has no case", file.display());
    }
}
