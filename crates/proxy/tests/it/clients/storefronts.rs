//! What is particular to Shopify's, WooCommerce's and Polar's clients.

use plancompare_clients::ErrorKind;
use plancompare_core::Tax;
use plancompare_sandbox::Fault;
use serde_json::Value;

use super::{catalog, client, client_with, connect, failure, on_sale, settings_for, start};
use crate::harness::Folder;

#[tokio::test]
async fn shopify_needs_no_token_and_sends_each_kind_in_its_own_header() {
    let vendor = start("shopify");
    let with_token = catalog(&client(&vendor)).await;
    assert_eq!(catalog(&client_with(&vendor, |settings| settings.credentials.clear())).await, with_token);

    let private =
        client_with(&vendor, |it| drop(it.credentials.insert("token".into(), "shpat_PRIVATE".into())));
    assert_eq!(failure(&private).await.kind(), ErrorKind::Credentials);
    let call = vendor.calls().pop().unwrap();
    let headers = ["shopify-storefront-private-token", "x-shopify-storefront-access-token"];
    assert_eq!(headers.map(|name| call.header(name)), [Some("shpat_PRIVATE"), None]);
}

#[tokio::test]
async fn shopify_is_asked_once_for_each_product_and_country() {
    let vendor = start("shopify");
    let catalog = catalog(&client(&vendor)).await;
    let asked = |call: &plancompare_sandbox::Call| {
        call.body.parse::<Value>().unwrap()["variables"]["country"].to_string()
    };
    assert_eq!(vendor.calls().iter().map(asked).collect::<Vec<_>>(), ["null", "\"DE\"", "\"GB\""].repeat(3));
    let places =
        catalog.plans[0].offers.iter().map(|it| format!("{:?} {}", it.countries, it.currency.unwrap()));
    assert_eq!(places.collect::<Vec<_>>(), ["[] USD", "[DE] EUR", "[GB] GBP"]);
    assert_eq!(catalog.diagnostics, []);
}

#[tokio::test]
async fn shopify_reads_a_variant_with_more_plans_than_a_page_has() {
    let vendor = start("shopify");
    vendor.edit_plans(|plans| {
        let weekly = plans[0].clone();
        let variant = weekly.id.split('/').next().unwrap().to_owned();
        for count in 3..=14 {
            let mut plan = weekly.clone();
            (plan.id, plan.count) = (format!("{variant}/{count}"), count);
            plans.insert(0, plan);
        }
    });
    let catalog = catalog(&client_with(&vendor, |settings| settings.credentials.clear())).await;
    assert_eq!(on_sale(&catalog).len(), vendor.plans().iter().filter(|plan| plan.active).count());
    assert_eq!(catalog.diagnostics, []);
}

#[tokio::test]
async fn shopify_names_the_setting_that_is_wrong() {
    let vendor = start("shopify");
    let unknown = client_with(&vendor, |settings| settings.product = Some("decaf".into()));
    assert!(failure(&unknown).await.to_string().contains(r#"no published product has the handle "decaf""#));
    let unserved = client_with(&vendor, |it| drop(it.extra.insert("countries".into(), "de,BR".into())));
    assert!(failure(&unserved).await.to_string().contains("does not sell to BR"));

    let mut settings = settings_for(&vendor);
    settings.extra.insert("countries".into(), "Germany".into());
    assert_eq!(connect(settings.clone()).unwrap_err().key, "countries");
    settings.product = None;
    assert_eq!(connect(settings).unwrap_err().key, "product");
}

#[tokio::test]
async fn shopifys_countries_are_a_list_in_the_config() {
    let (vendor, folder) = (start("shopify"), Folder::new());
    let source =
        format!("vendor = \"shopify\"\nbase_url = {:?}\nproduct = \"single-origin\"", vendor.base_url());
    folder.config(&format!(
        "[sources.shop]\n{source}\ncountries = [\"gb\", \"DE\"]\n[tables.main]\nsources = [\"shop\"]"
    ));
    let proxy = folder.start().await;
    let reply = proxy.table().await;
    let table = reply.text();
    assert!(table.contains("GBP") && table.contains("EUR") && !table.contains("House Blend"), "{table}");
}

#[tokio::test]
async fn woocommerce_asks_for_what_is_published_with_its_key_in_a_header() {
    let vendor = start("woocommerce");
    let catalog = catalog(&client(&vendor)).await;
    assert!(catalog.plans.iter().all(|plan| plan.offers[0].tax == Tax::Inclusive));
    assert_eq!(catalog.diagnostics, []);
    let calls = vendor.calls();
    assert_eq!(
        (calls.len(), calls[0].param("status"), calls[1].param("status")),
        (4, Some("publish"), Some("publish"))
    );
    assert!(calls.iter().flat_map(|call| &call.query).all(|(_, value)| !value.contains("PRIVATE")));
}

#[tokio::test]
async fn woocommerce_loses_no_variations_quietly() {
    let vendor = start("woocommerce");
    vendor.set_fault(Fault::FailPath("/variations", 500));
    assert_eq!(failure(&client(&vendor)).await.status(), Some(500));
}

#[tokio::test]
async fn woocommerces_links_go_to_the_shops_own_checkout_page() {
    let vendor = start("woocommerce");
    let page = "https://garten.example/kasse/";
    let catalog =
        catalog(&client_with(&vendor, |it| drop(it.extra.insert("checkout_base".into(), page.into())))).await;
    assert_eq!(
        catalog.plans[0].checkout_link(None, None, 2).unwrap(),
        format!("{page}?add-to-cart=7100101&quantity=2")
    );
    assert!(catalog.plans.iter().all(|plan| plan.checkout_url.as_ref().unwrap().starts_with(page)));
}

#[tokio::test]
async fn polar_pins_its_version_and_takes_no_link_that_changes_the_terms() {
    let vendor = start("polar");
    let linked = catalog(&client(&vendor)).await;
    assert!(vendor.calls().iter().all(|call| call.header("polar-version") == Some("2026-10")));
    for plan in &linked.plans {
        assert!(
            plan.checkout_url
                .as_ref()
                .unwrap()
                .ends_with(&format!("polar_cl_site/redirect?product_id={}", plan.id))
        );
    }
    vendor.set_fault(Fault::FailPath("checkout-links", 403));
    let unlinked = catalog(&client(&vendor)).await;
    assert!(unlinked.plans.len() == 6 && unlinked.plans.iter().all(|plan| plan.checkout_url.is_none()));
}

#[tokio::test]
async fn product_narrows_woocommerce_and_polar() {
    for name in ["woocommerce", "polar"] {
        let vendor = start(name);
        let ids: Vec<_> = vendor.plans()[..2].iter().map(|plan| plan.id.clone()).collect();
        let catalog = catalog(&client_with(&vendor, |settings| settings.product = Some(ids.join(",")))).await;
        assert_eq!(catalog.plans.into_iter().map(|plan| plan.id).collect::<Vec<_>>(), ids);
    }
}

#[tokio::test]
async fn a_woocommerce_shop_without_its_api_path_is_told_about_permalinks() {
    let vendor = start("woocommerce");
    let astray =
        client_with(&vendor, |settings| settings.base_url = Some(format!("{}/blog", vendor.base_url())));
    assert!(failure(&astray).await.to_string().contains("permalinks are not set to Plain"));
}
