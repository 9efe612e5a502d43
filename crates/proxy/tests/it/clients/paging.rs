//! Long lists arrive whole, or not at all.

use std::collections::BTreeSet;
use std::sync::Mutex;

use plancompare_clients::{ErrorKind, Progress};
use plancompare_core::{Catalog, Input, Options, normalize};
use plancompare_sandbox::{Fault, StandIn, VENDORS, list_reply};

use super::{catalog, client, client_with, failure, for_vendors, on_sale, start, terms};

/// Enough plans for a second page at any vendor; Lemon Squeezy pages by product, which has two.
const MANY: usize = 230;

fn with_plans(name: &str, count: usize) -> StandIn {
    let vendor = start(name);
    vendor.generate(count);
    vendor
}

#[track_caller]
fn assert_generated(catalog: &Catalog, count: usize) {
    let plans = on_sale(catalog);
    assert_eq!(plans.len(), count);
    for (plan, number) in plans.iter().zip(1..) {
        let expected = format!(" 1{}:{}", if number % 2 == 1 { "month" } else { "year" }, 1000 + 7 * number);
        assert!(terms(&plan["offers"][0]).ends_with(&expected), "plan {number} is not{expected}: {plan}");
    }
    assert_eq!(catalog.diagnostics.iter().find(|diagnostic| diagnostic.code == "partial-list"), None);
}

#[track_caller]
fn assert_nothing_lost(catalog: &Catalog, vendor: &StandIn) {
    let read: BTreeSet<_> = catalog.plans.iter().map(|plan| &plan.id).collect();
    let lost: Vec<_> =
        vendor.plans().into_iter().filter(|plan| plan.active && !read.contains(&plan.id)).collect();
    assert_eq!(lost, []);
}

for_vendors!(many_plans_arrive_whole);
async fn many_plans_arrive_whole(name: &str) {
    let vendor = with_plans(name, MANY);
    let client = client(&vendor);
    let last = Mutex::new(Progress::default());
    let fetched = client.fetch(&|progress| *last.lock().unwrap() = progress).await.unwrap();
    assert_generated(&fetched.catalog(&Options::default()).unwrap(), MANY);
    let last = last.into_inner().unwrap();
    assert_eq!((fetched.calls, client.calls()), (vendor.call_count() as u64, fetched.calls));
    assert!(last.plans >= MANY / 2 && last.calls > 0 && last.details_done == last.details_total, "{last:?}");
}

for_vendors!(a_list_that_fills_its_last_page_ends);
async fn a_list_that_fills_its_last_page_ends(name: &str) {
    let vendor = with_plans(name, 200);
    vendor.edit_plans(|plans| plans.retain(|plan| plan.active));
    assert_generated(&catalog(&client(&vendor)).await, 200);
}

for_vendors!(no_plans_is_an_empty_catalog);
async fn no_plans_is_an_empty_catalog(name: &str) {
    let vendor = start(name);
    vendor.set_plans(Vec::new());
    assert_eq!(catalog(&client(&vendor)).await.plans, []);
}

macro_rules! for_paged_vendors {
    ($check:ident) => {
        for_vendors!($check: pabbly gatepay openpay stripe paddle chargebee recurly paypal razorpay lemonsqueezy
            paystack shopify woocommerce polar);
    };
}

for_paged_vendors!(a_plan_deleted_between_pages_hides_no_other);
async fn a_plan_deleted_between_pages_hides_no_other(name: &str) {
    let vendor = with_plans(name, MANY);
    // With its pair gone, deleting the first plan also deletes a product.
    vendor.edit_plans(|plans| drop(plans.remove(1)));
    vendor.set_fault_times(Fault::Shrink, 1);
    let catalog = catalog(&client(&vendor)).await;
    assert_eq!(vendor.plans().iter().filter(|plan| plan.active).count(), MANY - 2);
    assert_nothing_lost(&catalog, &vendor);
}

for_paged_vendors!(a_list_that_shifts_is_read_again_and_fails_if_it_keeps_on);
async fn a_list_that_shifts_is_read_again_and_fails_if_it_keeps_on(name: &str) {
    let vendor = with_plans(name, MANY);
    vendor.edit_plans(|plans| plans.iter_mut().for_each(|plan| plan.product.clone_from(&plan.name)));
    let client = client(&vendor);
    vendor.set_fault_times(Fault::Shift, 1);
    assert_nothing_lost(&catalog(&client).await, &vendor);
    vendor.set_fault(Fault::Shift);
    let error = failure(&client).await;
    assert_eq!(error.kind(), ErrorKind::Paging);
    assert!(error.to_string().contains("changed between pages"), "{error}");
}

for_paged_vendors!(paging_that_never_ends_is_stopped);
async fn paging_that_never_ends_is_stopped(name: &str) {
    let vendor = start(name);
    let client = client_with(&vendor, |settings| settings.limits.max_pages = 5);
    for (fault, cause) in
        [(Fault::EndlessPaging, "more after 5 pages"), (Fault::StuckPaging, "repeats the page")]
    {
        vendor.set_fault(fault);
        let error = failure(&client).await;
        assert_eq!(error.kind(), ErrorKind::Paging, "{error}");
        assert!(error.to_string().contains(cause), "{error}");
    }
    // Five pages and two, and at most two calls to log in or find the store.
    assert!((7..=9).contains(&vendor.call_count()));
}

for_paged_vendors!(a_failure_on_page_three_fails_the_fetch);
async fn a_failure_on_page_three_fails_the_fetch(name: &str) {
    let vendor = with_plans(name, 900);
    vendor.set_fault(Fault::FailPage(3));
    let error = failure(&client(&vendor)).await;
    assert_eq!((error.kind(), error.status()), (ErrorKind::Vendor, Some(500)));
    assert!(error.to_string().contains("(page 3)"), "{error}");
}

#[tokio::test]
async fn the_byte_limit_covers_all_pages_together() {
    let vendor = with_plans("pabbly", MANY);
    let total: usize =
        client(&vendor).fetch(&|_| {}).await.unwrap().replies.iter().map(|reply| reply.bytes.len()).sum();
    assert_generated(
        &catalog(&client_with(&vendor, |settings| settings.limits.max_bytes = total)).await,
        MANY,
    );
    let error = failure(&client_with(&vendor, |settings| settings.limits.max_bytes = total - 1)).await;
    assert_eq!(error.kind(), ErrorKind::TooLarge);
}

#[tokio::test]
async fn openpay_is_asked_once_though_its_page_looks_full() {
    let vendor = with_plans("openpay", MANY);
    catalog(&client(&vendor)).await;
    let paths: Vec<_> = vendor.calls().into_iter().map(|call| call.path).collect();
    assert_eq!(paths, ["/v1/auth/login", "/v1/subscription-plans"]);
}

#[test]
fn the_replies_for_benchmarks_are_detected_and_read() {
    for name in VENDORS {
        let bytes = list_reply(name, 50).unwrap();
        let catalog = normalize(&[Input { name, bytes: &bytes }], &Options::default()).unwrap();
        assert_eq!(catalog.plans[0].vendor.as_str(), name);
        assert_generated(&catalog, 50);
    }
}
