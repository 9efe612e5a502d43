//! Polar's sessions and events, and the links that fill Shopify's and WooCommerce's carts.

use base64::Engine;
use hmac::{Hmac, KeyInit, Mac};
use plancompare_sandbox::StandIn;
use serde_json::json;

use super::webhooks::{SECRET, WEBHOOK, event, shop};
use super::{ROUTE, Shop, invoices};
use crate::harness::eventually;

#[tokio::test]
async fn a_polar_session_carries_the_seats_the_currency_and_the_trial() {
    let shop = Shop::with_sessions("polar", "").await;
    let plans = shop.vendor.plans();
    for (order, sent, first_charge) in [
        // 49 + 10 x 8 + 2 x 6.
        (json!({ "planId": plans[4].id, "quantity": 12 }), json!([12, "usd", false]), "141.00 USD"),
        (json!({ "planId": plans[0].id, "currency": "EUR" }), json!([null, "eur", true]), "8.50 EUR"),
    ] {
        let reply = shop.proxy.post_with(ROUTE, &order, &[]).await;
        assert_eq!(reply.status, 201, "{}", reply.text());
        let body = shop.vendor.created().pop().unwrap();
        assert_eq!(json!([body["seats"], body["currency"], body["allow_trial"]]), sent);
        assert_eq!(body["success_url"], "https://shop.example/thanks");
        let page = shop.visit(reply.json()["checkoutUrl"].as_str().unwrap()).await;
        let due = invoices(&page);
        assert!(due[1].ends_with(first_charge), "{due:?}");
    }
}

#[tokio::test]
async fn polars_event_is_signed_with_its_id_and_time() {
    let (vendor, folder) = shop("polar", "");
    let proxy = folder.start().await;
    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    let deliver = async |secret: &str, signed_id: &str, age: i64| {
        let time = (chrono::Utc::now().timestamp() - age).to_string();
        let mac = Hmac::<sha2::Sha256>::new_from_slice(secret.as_bytes()).unwrap();
        let bytes = mac.chain_update(format!("{signed_id}.{time}.{}", event())).finalize().into_bytes();
        let signatures = format!("v1,b2xk v1,{}", base64::engine::general_purpose::STANDARD.encode(bytes));
        let headers =
            [("webhook-id", "msg_1"), ("webhook-timestamp", &*time), ("webhook-signature", &*signatures)];
        proxy.post_with(WEBHOOK, &event(), &headers).await.status
    };
    for (secret, id, age) in [("other", "msg_1", 0), (SECRET, "msg_2", 0), (SECRET, "msg_1", 600)] {
        assert!((400..500).contains(&deliver(secret, id, age).await));
    }
    assert!((200..300).contains(&deliver(SECRET, "msg_1", 0).await));
    eventually("the new price", async || proxy.table().await.text().contains("777.77")).await;
}

#[tokio::test]
async fn each_cart_link_sells_its_own_plan_at_the_quantity_chosen() {
    for name in ["shopify", "woocommerce"] {
        let shop = Shop::start(StandIn::start(name).unwrap(), "", "").await;
        let catalog = shop.catalog().await;
        for sold in shop
            .vendor
            .plans()
            .into_iter()
            .filter(|plan| plan.active && plan.trial_days + plan.setup_cents as u32 == 0)
        {
            let link = catalog.find(&sold.id).unwrap().checkout_link(None, None, 3).unwrap();
            let page = shop.visit(&link).await;
            let due = invoices(&page);
            let cents = 3 * sold.intro.map_or(sold.cents, |(_, cents)| cents);
            assert!(due[0].contains(&format!(" {}.{:02} ", cents / 100, cents % 100)), "{link}: {due:?}");
            assert_eq!(due.len() > 1, sold.renews, "{link}");
        }
    }
}

#[tokio::test]
async fn woocommerce_charges_its_sign_up_fee_for_each_unit_as_the_card_does() {
    let vendor = StandIn::start("woocommerce").unwrap();
    vendor.edit_plans(|plans| (plans[0].cents, plans[0].setup_cents, plans[0].trial_days) = (600, 1000, 0));
    let shop = Shop::start(vendor, "", "").await;
    let catalog = shop.catalog().await;
    let plan = catalog.find(&shop.vendor.plans()[0].id).unwrap();
    assert_eq!(plan.offers[0].setup_fee.as_ref().unwrap().total(3), Some(30.into()));
    let page = shop.visit(&plan.checkout_link(None, None, 3).unwrap()).await;
    let due = invoices(&page);
    // 3 x (6 + 10), and then 3 x 6.
    assert!(due[0].ends_with(" 48.00 EUR") && due[1].ends_with(" 18.00 EUR"), "{due:?}");
}
