//! The lists beside a vendor's plans: what they add, and what follows where one cannot be read.

use plancompare_core::{Catalog, QuoteOptions, quote};
use plancompare_sandbox::Fault;

use super::{catalog, client, client_with, failure, on_sale, start};

/// The first year of a plan with these add-ons; `None` where it is not exact.
fn year(catalog: &Catalog, id: &str, add_ons: &[(&str, u32)]) -> Option<String> {
    let plan = catalog.plans.iter().find(|plan| plan.id.ends_with(id)).unwrap();
    let mut options = QuoteOptions::new("2027-01-01".parse().unwrap(), 12);
    options.add_ons = add_ons.iter().map(|&(id, quantity)| (id.into(), Some(quantity))).collect();
    let quote = quote(plan, &options).unwrap();
    quote.exact.then(|| quote.total.trimmed().to_string())
}

#[track_caller]
fn assert_skipped(catalog: &Catalog, loss: &str) {
    let is_noted =
        catalog.diagnostics.iter().any(|note| note.code == "call-skipped" && note.message.contains(loss));
    assert!(is_noted, "{:?}", catalog.diagnostics);
}

#[tokio::test]
async fn add_ons_come_with_the_plans_that_can_have_them() {
    for (name, id, add_ons, total, plans_with_any) in [
        // 372, 490 and 2 x 60.
        ("chargebee", "growth-yearly", &[("single-sign-on", 1), ("phone-number", 2)][..], "982", 4),
        ("recurly", "taster-monthly", &[("gift-wrap", 1)], "228", 2),
        // A setup fee of 49, 890 and 150.
        ("pabbly", "06", &[("meal-plans", 1)], "1089", 2),
    ] {
        let catalog = catalog(&client(&start(name))).await;
        assert_eq!(year(&catalog, id, add_ons).unwrap(), total, "{name}");
        assert_eq!(
            catalog.plans.iter().filter(|plan| !plan.add_ons.is_empty()).count(),
            plans_with_any,
            "{name}"
        );
    }
}

#[tokio::test]
async fn without_differential_prices_whatever_they_could_change_is_unknown() {
    let vendor = start("chargebee");
    for status in [400, 403, 404] {
        vendor.set_fault(Fault::FailPath("/differential_prices", status));
        let catalog = catalog(&client(&vendor)).await;
        assert_eq!(year(&catalog, "enterprise-yearly", &[]), None);
        assert_eq!(year(&catalog, "growth-yearly", &[("single-sign-on", 1)]), None);
        assert_eq!(year(&catalog, "growth-yearly", &[]).unwrap(), "372");
        assert_skipped(&catalog, "prices of add-ons");
    }
    vendor.set_fault(Fault::FailPath("/differential_prices", 500));
    assert!(failure(&client(&vendor)).await.to_string().contains("differential_prices"));
}

#[tokio::test]
async fn a_list_that_no_price_depends_on_is_skipped_with_a_warning() {
    for (name, path, status, loss) in [
        ("paystack", "/page", 500, "no checkout links"),
        ("chargebee", "/entitlements", 403, "no features"),
        ("pabbly", "/addons", 403, "add-ons are not read"),
        ("kilnworks", "/billing/meters", 403, "Billing Meters"),
    ] {
        let vendor = start(name);
        let whole = catalog(&client(&vendor)).await;
        vendor.set_fault(Fault::FailPath(path, status));
        let without = catalog(&client(&vendor)).await;
        assert_skipped(&without, loss);
        assert_eq!(on_sale(&without).len(), on_sale(&whole).len());
        for (one, other) in without.plans.iter().zip(&whole.plans) {
            assert_eq!(
                one.offers[0].regular().unwrap().price.base(),
                other.offers[0].regular().unwrap().price.base()
            );
        }
    }
}

#[tokio::test]
async fn pabblys_add_ons_are_not_worth_its_quota_for_many_products() {
    let vendor = start("pabbly");
    vendor.generate(42);
    assert_skipped(&catalog(&client(&vendor)).await, "set `product`");
    assert_eq!(vendor.call_count(), 1);
}

#[tokio::test]
async fn a_recurly_link_carries_seats_that_are_an_add_on() {
    let vendor = start("recurly");
    vendor.edit_plans(|plans| (plans[0].add_ons[0].per_unit, plans[0].add_ons[0].required) = (true, true));
    let catalog = catalog(&client(&vendor)).await;
    let plan = catalog.find("taster-monthly").unwrap();
    let link = plan.checkout_link(plan.offers.first(), None, 5).unwrap();
    assert!(link.ends_with("/taster-monthly?add_on_code=gift-wrap&add_on_quantity=5&currency=USD"), "{link}");
    assert_eq!(plan.offers[0].regular().unwrap().price.total(5).unwrap().to_string(), "31");
}

#[tokio::test]
async fn a_link_of_chargebees_older_catalog_carries_the_quantity() {
    let vendor = start("chargebee");
    let client =
        client_with(&vendor, |settings| settings.base_url = Some(format!("{}/catalog-1", vendor.base_url())));
    let link = catalog(&client).await.plans[0].checkout_link(None, None, 10).unwrap();
    assert!(link.ends_with("/plans/essential-monthly?subscription%5Bplan_quantity%5D=10"), "{link}");
}

#[tokio::test]
async fn razorpay_says_which_refusal_it_is() {
    let vendor = start("razorpay");
    for (status, description, hint) in [
        (400, "The requested URL was not found on the server.", "Subscriptions may be switched off"),
        (403, "Access Denied", "IP allow-list"),
    ] {
        vendor.set_fault(Fault::Refusal(status, description));
        let error = failure(&client(&vendor)).await.to_string();
        assert!(error.contains(hint), "{error}");
    }
}
