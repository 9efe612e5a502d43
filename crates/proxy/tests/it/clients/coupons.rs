//! The coupon that a table names, from each vendor that has them.

use plancompare_clients::{Client, ErrorKind};
use plancompare_core::{Catalog, Choices, Curation, Date, Selection};
use plancompare_sandbox::{Fault, Lasts, Off, PRIVATE, StandIn};

use super::{catalog, client, client_with, failure, for_vendors, start};
use crate::harness::Folder;

fn naming(vendor: &StandIn, name: &str) -> Client {
    client_with(vendor, |settings| settings.coupons = [name.to_owned()].into())
}

fn today() -> Date {
    Date::from_unix_millis(std::time::UNIX_EPOCH.elapsed().unwrap().as_millis() as i64).unwrap()
}

/// What a table with this `coupon` publishes.
async fn table(vendor: &StandIn, name: &str) -> Catalog {
    let mut curation = Curation::default();
    curation.coupon = Some(name.into());
    curation.publish(catalog(&naming(vendor, name)).await, today()).0
}

/// The first `months` of each plan.
fn totals(table: &Catalog, months: u32) -> Vec<String> {
    let total =
        |plan| Selection::new(plan, &Choices::new(today())).unwrap().bill().total(months).unwrap().amount;
    table.plans.iter().map(|plan| total(plan).trimmed().to_string()).collect()
}

/// Two products, of which the monthly plans cost 10 and 20.
fn two_products(name: &str) -> StandIn {
    let vendor = start(name);
    vendor.generate(3);
    vendor.edit_plans(|plans| {
        plans.remove(1);
        (plans[0].cents, plans[1].cents) = (1000, 2000);
    });
    vendor
}

fn path_of_coupons(name: &str) -> &'static str {
    if matches!(name, "paddle" | "lemonsqueezy") { "/discount" } else { "/coupon" }
}

for_vendors!(the_named_coupon_lowers_its_plans_for_its_time: stripe paddle chargebee recurly lemonsqueezy pabbly);
async fn the_named_coupon_lowers_its_plans_for_its_time(name: &str) {
    let vendor = two_products(name);
    // Three months at 20% off, and one in full.
    assert_eq!(totals(&table(&vendor, "SPRING").await, 4), ["34", "68"]);
    vendor.edit_coupons(|coupons| {
        (coupons[1].off, coupons[1].lasts) = (Off::Cents(350), Lasts::Once);
        coupons[1].products = vec!["Tier 2".into()];
    });
    assert_eq!(totals(&table(&vendor, "SPRING").await, 4), ["40", "76.5"]);
    vendor.edit_coupons(|coupons| {
        (coupons[1].lasts, coupons[1].limit, coupons[1].redeemed) = (Lasts::Forever, Some(5), 4)
    });
    assert_eq!(totals(&table(&vendor, "SPRING").await, 4), ["40", "66"]);
}

for_vendors!(a_coupon_that_is_used_up_expired_or_unknown_leaves_full_prices: stripe paddle chargebee recurly lemonsqueezy pabbly);
async fn a_coupon_that_is_used_up_expired_or_unknown_leaves_full_prices(name: &str) {
    let vendor = two_products(name);
    for unknown in ["AUTUMN", "a/../b c", ".."] {
        assert_eq!(totals(&table(&vendor, unknown).await, 1), ["10", "20"]);
    }
    vendor.edit_coupons(|coupons| (coupons[1].limit, coupons[1].redeemed) = (Some(5), 5));
    assert_eq!(totals(&table(&vendor, "SPRING").await, 1), ["10", "20"]);
    vendor.edit_coupons(|coupons| (coupons[1].limit, coupons[1].expires) = (None, Some(1_700_000_000)));
    assert_eq!(totals(&table(&vendor, "SPRING").await, 1), ["10", "20"]);
}

for_vendors!(no_other_coupon_is_read_or_kept: stripe paddle chargebee recurly lemonsqueezy pabbly);
async fn no_other_coupon_is_read_or_kept(name: &str) {
    let vendor = start(name);
    assert_eq!(catalog(&client(&vendor)).await.coupons, []);
    assert!(vendor.calls().iter().all(|call| !call.path.contains(path_of_coupons(name))));
    let named = catalog(&naming(&vendor, "SPRING")).await;
    let kept = format!("{:?} {:?}", named.coupons, named.diagnostics).to_uppercase();
    assert!(kept.contains("SPRING") && !kept.contains(PRIVATE), "{kept}");
}

for_vendors!(a_key_that_may_not_read_coupons_is_told_so: stripe paddle chargebee recurly lemonsqueezy pabbly);
async fn a_key_that_may_not_read_coupons_is_told_so(name: &str) {
    let vendor = start(name);
    vendor.set_fault(Fault::FailPath(path_of_coupons(name), 403));
    let error = failure(&naming(&vendor, "SPRING")).await;
    assert!(
        error.kind() == ErrorKind::Credentials && error.to_string().contains("may not read coupons"),
        "{error}"
    );
    vendor.set_fault(Fault::FailPath(path_of_coupons(name), 500));
    assert_eq!(failure(&naming(&vendor, "SPRING")).await.kind(), ErrorKind::Vendor);
}

#[tokio::test]
async fn a_link_carries_the_code_where_the_vendor_allows() {
    for (name, end) in [
        ("stripe", Some("?prefilled_promo_code=SPRING")),
        ("paddle", Some("&discount_code=SPRING")),
        ("recurly", Some("&subscription%5Bcoupon_code%5D=spring")),
        ("lemonsqueezy", Some("&checkout%5Bdiscount_code%5D=SPRING")),
        ("chargebee", Some("&coupon_ids%5B0%5D=SPRING")),
        ("pabbly", None),
    ] {
        let table = table(&two_products(name), "SPRING").await;
        let selection = Selection::new(&table.plans[0], &Choices::new(today())).unwrap();
        let link = selection.checkout_link().unwrap();
        assert!(end.is_none_or(|end| link.ends_with(end)), "{link}");
        assert_eq!(selection.left_to_checkout().promotion, end.is_none(), "{name}");
    }
}

#[tokio::test]
async fn a_stripe_coupon_is_found_by_its_id_too_and_without_its_code_is_not_promised_on_a_link() {
    let vendor = two_products("stripe");
    let found = table(&vendor, "spring").await;
    assert_eq!(found.plans[0].promotion.as_ref().unwrap().code.as_deref(), Some("SPRING"));
    vendor.set_fault(Fault::FailPath("/promotion_codes", 403));
    let read = catalog(&naming(&vendor, "spring")).await;
    assert!(read.diagnostics.iter().any(|note| note.message.contains("let the key read Promotion Codes")));
    assert_eq!(totals(&table(&vendor, "spring").await, 1), ["10", "20"]);
}

#[tokio::test]
async fn a_coupon_for_a_product_lowers_its_usage_too() {
    let table = table(&start("kilnworks"), "FIRSTFIRE").await;
    let first_month = |id| {
        let mut choices = Choices::new(today());
        choices.usage =
            [("build_minutes".into(), 60_000), ("storage".into(), 0), ("transfer".into(), 0)].into();
        let selection = Selection::new(table.find(id).unwrap(), &choices).unwrap();
        assert!(selection.checkout_link().is_some());
        selection.bill().total(1).unwrap().amount.trimmed().to_string()
    };
    // 12 and 58,000 x 0.01. Then a quarter off 79, 35,000 x 0.008 and 10,000 x 0.006.
    assert_eq!(["price_solo_monthly", "price_team_monthly"].map(first_month), ["592", "314.25"]);
}

#[tokio::test]
async fn the_proxy_asks_each_source_for_its_tables_coupon_and_publishes_only_that() {
    let (shop, other, folder) = (two_products("stripe"), two_products("paddle"), Folder::new());
    let sources = folder.source("shop", &shop, "") + &folder.source("other", &other, "");
    let tables = r#"
        [tables.main]
        sources = ["shop", "other"]
        coupon = "shop:SPRING"
        [tables.staff]
        sources = ["shop"]
        coupon = "PRIVATESTAFF"
    "#;
    folder.config(&(sources + tables));
    let table = folder.start().await.table().await;
    let published = Catalog::from_json(table.text()).unwrap();
    assert_eq!(totals(&published, 1), ["8", "16", "10", "20"]);
    assert!(!table.text().to_uppercase().contains(PRIVATE));
    assert!(other.calls().iter().all(|call| call.path == "/prices"));
}
