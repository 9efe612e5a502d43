//! The subscriptions route, with sessions.

use std::time::Duration;

use futures_util::future::join_all;
use plancompare_sandbox::{Fault, PRIVATE, StandIn};
use serde_json::{Value, json};

use super::{KILN, RETURN, ROUTE, SESSION, Shop, TOP, checkout_url, invoices};
use crate::harness::{Folder, claims, granted};

const WITH_KEYS: [&str; 3] = ["stripe", "chargebee", "paypal"];
const WITHOUT_KEYS: [&str; 2] = ["paddle", "razorpay"];

fn first_plan(shop: &Shop) -> Value {
    json!({ "planId": shop.vendor.plans()[0].id })
}

fn with(mut body: Value, name: &str, value: Value) -> Value {
    body[name] = value;
    body
}

fn creating_calls(shop: &Shop) -> usize {
    shop.vendor.calls().iter().filter(|call| call.method == "POST" && !call.path.ends_with("token")).count()
}

#[tokio::test]
async fn a_form_is_sent_on_to_a_checkout_for_its_selection() {
    let shop = Shop::with_sessions("kilnworks", KILN).await;
    for add_ons in ["addOns%5Bsso%5D=1&addOns%5Brunner%5D=2", "addOns=sso+runner:2"] {
        let form = format!("planId=shop:price_team_monthly&quantity=5&currency=USD&country=&{add_ons}");
        let reply = shop.post_form(&form, &[("origin", "https://shop.example")]).await;
        assert_eq!((reply.status, reply.header("cache-control")), (303, "no-store"), "{}", reply.text());
        let page = shop.visit(reply.header("location")).await;
        let amounts: Vec<_> =
            invoices(&page).iter().take(5).map(|it| it.split(' ').nth(1).unwrap()).collect();
        // 5 × 79 + 60 + 2 × 45 is 545, and 436 with 20% off.
        assert_eq!(amounts, ["0.00", "436.00", "436.00", "436.00", "545.00"]);
    }
    let foreign = shop.post_form("planId=price_solo_monthly", &[("origin", "https://other.example")]).await;
    foreign.assert_problem(403, "origin-not-allowed");
    shop.post_form("quantity=2", &[]).await.assert_problem(400, "bad-request");
    shop.post_form("planId=price_team_monthly&quantity=two", &[]).await.assert_problem(400, "bad-request");
}

#[tokio::test]
async fn a_choice_that_the_table_does_not_offer_reaches_no_vendor() {
    let shop = Shop::with_sessions("kilnworks", KILN).await;
    let (solo, team) = (json!({ "planId": "price_solo_monthly" }), json!({ "planId": "price_team_monthly" }));
    for id in
        ["price_team_yearly", "price_team_storage", "price_single_sign-on_monthly", "price_private_1_monthly"]
    {
        shop.proxy.subscribe(json!({ "planId": id })).await.assert_problem(404, "plan-not-on-sale");
    }
    for body in [
        with(team.clone(), "quantity", json!(51)),
        with(solo.clone(), "quantity", json!(2)),
        with(team.clone(), "currency", json!("EUR")),
        with(solo.clone(), "addOns", json!({ "sso": 1 })),
        with(team.clone(), "addOns", json!({ "runner": 10 })),
        with(team.clone(), "addOns", json!({ "price_priority_support_monthly": 1 })),
    ] {
        shop.proxy.subscribe(body).await.assert_problem(422, "not-offered");
    }
    for (name, value) in [
        ("quantity", json!(0)),
        ("quantity", json!(-1)),
        ("quantity", json!(1.5)),
        ("country", json!("Germany")),
        ("addOns", json!(["sso"])),
        ("addOns", json!({ "sso": 0 })),
    ] {
        shop.proxy.subscribe(with(team.clone(), name, value)).await.assert_problem(400, "bad-request");
    }
    assert_eq!(shop.vendor.call_count(), 0);
}

#[tokio::test]
async fn a_request_cannot_name_an_amount_a_trial_a_coupon_a_user_or_an_address() {
    let shop = Shop::with_sessions("stripe", "").await;
    let body = json!({
        "planId": "price_starter_monthly", "amount": 1, "trial": "90d", "coupon": "PRIVATESTAFF",
        "returnUrl": "https://other.example", "success_url": "https://other.example", "user": "someone",
    });
    checkout_url(&shop.proxy.subscribe(body).await);
    let sent = json!({
        "mode": "subscription",
        "line_items[0][price]": "price_starter_monthly",
        "line_items[0][quantity]": "1",
        "currency": "usd",
        "success_url": "https://shop.example/thanks",
        "cancel_url": "https://shop.example/",
    });
    assert_eq!(shop.vendor.created(), [sent]);
}

#[tokio::test]
async fn a_pass_is_a_payment_and_no_subscription() {
    let vendor = StandIn::start("stripe").unwrap();
    vendor.edit_plans(|plans| (plans[0].unit, plans[0].renews) = (plancompare_sandbox::Unit::Once, false));
    let shop = Shop::start(
        vendor,
        "checkout = 'session'\none_time = true",
        "plan.price_starter_monthly.lasts = '30d'",
    )
    .await;
    let page = shop.visit(&checkout_url(&shop.proxy.subscribe(first_plan(&shop)).await)).await;
    assert_eq!((invoices(&page).len(), &shop.vendor.created()[0]["mode"]), (1, &json!("payment")));
}

#[tokio::test]
async fn a_double_click_makes_one_checkout_and_another_shopper_gets_their_own() {
    for vendor in WITH_KEYS.into_iter().chain(WITHOUT_KEYS) {
        let shop = Shop::with_sessions(vendor, "").await;
        let form = format!("planId={}", shop.vendor.plans()[0].id);
        let replies = join_all((0..4).map(|_| shop.post_form(&form, &[]))).await;
        let url = replies[0].header("location");
        assert!(
            replies.iter().all(|reply| reply.status == 303 && reply.header("location") == url),
            "{vendor}"
        );
        assert_eq!(creating_calls(&shop), 1, "{vendor}");

        let other = shop.post_form(&form, &[("user-agent", "another browser")]).await;
        let keyed = |key: &str| with(first_plan(&shop), "idempotencyKey", json!(key));
        let first = checkout_url(&shop.proxy.subscribe(keyed("a")).await);
        assert_eq!(checkout_url(&shop.proxy.subscribe(keyed("a")).await), first);
        assert_ne!(checkout_url(&shop.proxy.subscribe(keyed("b")).await), first);
        assert_eq!((other.header("location") == url, shop.vendor.created().len()), (false, 4), "{vendor}");
    }
}

#[tokio::test]
async fn a_click_with_no_key_is_a_new_one_after_a_few_seconds() {
    let (vendor, folder) = (StandIn::start("razorpay").unwrap(), Folder::new());
    folder.shop(&vendor, TOP, SESSION, RETURN);
    let clock = std::sync::Arc::new(crate::clock::TestClock::default());
    let (proxy, body) = (clock.start(&folder).await, json!({ "planId": vendor.plans()[0].id }));
    let first = checkout_url(&proxy.subscribe(body.clone()).await);
    clock.pass(Duration::from_secs(6));
    assert_ne!(checkout_url(&proxy.subscribe(body).await), first);
}

#[tokio::test]
async fn a_retry_at_another_replica_is_joined_by_the_vendors_key() {
    for name in WITH_KEYS {
        let (vendor, folder) = (StandIn::start(name).unwrap(), Folder::new());
        folder.shop(&vendor, "", SESSION, RETURN);
        let body = json!({ "planId": vendor.plans()[0].id });
        let mut urls = Vec::new();
        for replica in [folder.start().await, folder.start().await] {
            urls.push(checkout_url(&replica.post_with(ROUTE, &body, &[("idempotency-key", "click")]).await));
        }
        assert_eq!((&urls[0], vendor.created().len()), (&urls[1], 1), "{name}");
    }
}

#[tokio::test]
async fn a_lost_reply_is_asked_for_again_only_where_that_is_safe() {
    for vendor in WITH_KEYS {
        let shop = Shop::with_sessions(vendor, "").await;
        shop.vendor.set_fault_times(Fault::LoseReply, 1);
        checkout_url(&shop.proxy.subscribe(first_plan(&shop)).await);
        assert_eq!((creating_calls(&shop), shop.vendor.created().len()), (2, 1), "{vendor}");
    }
    for vendor in WITHOUT_KEYS {
        let shop = Shop::with_sessions(vendor, "").await;
        shop.vendor.set_fault_times(Fault::LoseReply, 1);
        for _ in 0..2 {
            let retry = with(first_plan(&shop), "idempotencyKey", json!("click"));
            shop.proxy.subscribe(retry).await.assert_problem(504, "outcome-unknown");
        }
        assert_eq!((creating_calls(&shop), shop.vendor.created().len()), (1, 1), "{vendor}");
    }
}

#[tokio::test]
async fn a_vendors_refusal_is_told_without_its_words_and_leaves_the_grant_good() {
    for vendor in WITH_KEYS.into_iter().chain(WITHOUT_KEYS) {
        let shop = Shop::with_sessions(vendor, "").await;
        let body = granted(&claims(&shop.vendor.plans()[0].id));
        for (fault, status, code) in [
            (Fault::EchoCredentials, 400, "vendor-rejected-request"),
            (Fault::Status(403), 502, "vendor-auth"),
            (Fault::RateLimit { retry_after: Some(3) }, 503, "busy"),
            (Fault::Refuse, 502, "vendor-unavailable"),
        ] {
            shop.vendor.set_fault(fault);
            let reply = shop.proxy.subscribe(body.clone()).await;
            reply.assert_problem(status, code);
            assert!(!reply.text().contains(PRIVATE), "{}", reply.text());
        }
        shop.vendor.clear_fault();
        let url = checkout_url(&shop.proxy.subscribe(body.clone()).await);
        assert_eq!(checkout_url(&shop.proxy.subscribe(body.clone()).await), url);
        let stranger = shop.proxy.post_with(ROUTE, &body, &[("user-agent", "another browser")]).await;
        stranger.assert_problem(403, "grant-used");
    }
}

#[tokio::test]
async fn a_flood_of_checkouts_stays_in_the_quota_and_leaves_room_for_a_refresh() {
    let (vendor, folder) = (StandIn::start("paddle").unwrap(), Folder::new());
    let path = folder.shop(&vendor, TOP, SESSION, "");
    let limits = plancompare_clients::Limits { pace_loopback: true, ..Default::default() };
    let config = plancompare_proxy::Config::load_with(path, limits, |host| host).unwrap();
    let proxy = crate::harness::Proxy::start(plancompare_proxy::Server::builder(config)).await;
    vendor.edit_plans(|plans| plans[0].cents = 77_777);

    let started = std::time::Instant::now();
    let post = |key: u32| {
        proxy.subscribe(json!({ "planId": "pri_sketch_monthly", "idempotencyKey": key.to_string() }))
    };
    let replies = join_all((0..150).map(post)).await;
    // Of 240 calls a minute, checkouts have a burst of 30 and then one a second.
    let (created, allowed) = (vendor.created().len(), 31 + started.elapsed().as_secs() as usize);
    assert!((30..=allowed).contains(&created), "{created} of {allowed}");
    for refused in replies.iter().filter(|reply| reply.status != 201) {
        refused.assert_problem(503, "busy");
        assert_ne!(refused.header("retry-after"), "");
    }
    assert_eq!(proxy.refresh("shop").await["error"], Value::Null);
    proxy.shows_price("777.77").await;
}
