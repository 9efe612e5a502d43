//! What is wrong with the machine or the account reaches `/status`, the metrics and `check`.

use std::fs;

use plancompare_proxy::Part;
use plancompare_sandbox::StandIn;
use serde_json::Value;

use crate::daemon::RedisServer;
use crate::harness::{Folder, Proxy, claims, granted};

/// The part's error in `/status`, which the metric must agree with.
async fn error_of(proxy: &Proxy, part: &str) -> Value {
    let error = proxy.operator().get("/status").await.json()["host"][part]["error"].take();
    let sample = format!("plancompare_host_ok{{part=\"{part}\"}} {}\n", u8::from(error.is_null()));
    assert!(proxy.metrics().await.contains(&sample), "{sample}");
    error
}

async fn trouble_of(folder: &Folder, part: Part) -> Option<(String, bool)> {
    let trouble = folder.load().troubles().await.into_iter().find(|trouble| trouble.part == part)?;
    Some((trouble.message, trouble.is_certain))
}

#[tokio::test]
async fn a_state_dir_that_takes_no_writes_is_reported_until_it_does() {
    let (vendor, folder) = (StandIn::start("pabbly").unwrap(), Folder::new());
    folder.shop(&vendor, r#"state_dir = "state""#, "", "");
    assert_eq!((trouble_of(&folder, Part::StateDir).await, folder.path("state").exists()), (None, false));
    let proxy = folder.start().await;
    assert!(error_of(&proxy, "state_dir").await.is_null());

    // Permissions do not bind root, and a file in a folder's place does.
    fs::remove_dir(folder.path("state/tmp")).unwrap();
    folder.write("state/tmp", "");
    assert!(error_of(&proxy, "state_dir").await.to_string().contains("cannot write"));
    assert!(trouble_of(&folder, Part::StateDir).await.unwrap().1);
    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    proxy.refresh("shop").await;
    proxy.shows_price("777.77").await;

    fs::remove_file(folder.path("state/tmp")).unwrap();
    fs::create_dir(folder.path("state/tmp")).unwrap();
    assert!(error_of(&proxy, "state_dir").await.to_string().contains("catalog of source shop"));
    proxy.refresh("shop").await;
    assert!(error_of(&proxy, "state_dir").await.is_null());
}

#[tokio::test]
async fn a_full_redis_is_reported_and_costs_no_table() {
    let (vendor, folder, redis) =
        (StandIn::start("ascendott").unwrap(), Folder::new(), RedisServer::start().await);
    vendor.generate(1);
    folder.shop(&vendor, &redis.setting(&folder), "", r#"grant_secret = { file = "grant.secret" }"#);
    let proxy = folder.start().await;
    assert!(error_of(&proxy, "redis").await.is_null());

    redis.run(&["CONFIG", "SET", "maxmemory", "1"]);
    assert!(error_of(&proxy, "redis").await.to_string().contains("Redis is full"));
    assert!(proxy.metrics().await.contains("plancompare_redis_up 1\n"));
    let (message, is_certain) = trouble_of(&folder, Part::Redis).await.unwrap();
    assert!(is_certain && message.contains("Redis is full"), "{message}");
    let body = granted(&claims(&vendor.plans()[0].id));
    proxy.subscribe(body.clone()).await.assert_problem(503, "grants-unavailable");
    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    proxy.refresh("shop").await;
    proxy.shows_price("777.77").await;

    redis.run(&["CONFIG", "SET", "maxmemory", "0"]);
    assert!(error_of(&proxy, "redis").await.is_null());
    assert_eq!(proxy.subscribe(body).await.status, 201);
}

#[tokio::test]
async fn a_test_account_is_reported() {
    for (name, is_test) in [("stripe", true), ("pabbly", false)] {
        let proxy = Proxy::over(&StandIn::start(name).unwrap()).await;
        assert_eq!(proxy.source_status("shop").await["testMode"], is_test);
        assert!(
            proxy
                .metrics()
                .await
                .contains(&format!("source_test_mode{{source=\"shop\"}} {}\n", u8::from(is_test)))
        );
    }
}

#[test]
fn a_test_account_is_known_by_its_key_or_host() {
    let cases = [
        ("stripe", "sk_test_1", "", true),
        ("stripe", "rk_live_1", "", false),
        ("paystack", "sk_test_1", "", true),
        ("paddle", "pdl_sdbx_apikey_1", "", true),
        ("paddle", "pdl_live_apikey_1", "", false),
        ("chargebee", "key", r#"base_url = "https://shop-test.chargebee.com""#, true),
        ("chargebee", "live_1", r#"base_url = "https://shop.chargebee.com""#, false),
        ("razorpay", "rzp_test_1", r#"secret = { file = "key" }"#, true),
    ];
    for (vendor, key, more, is_test) in cases {
        let folder = Folder::new();
        folder.write("key", key);
        let source = format!("vendor = {vendor:?}\napi_key = {{ file = \"key\" }}\n{more}");
        folder.config(&format!("[sources.shop]\n{source}\n[tables.main]\nsources = [\"shop\"]"));
        assert_eq!(folder.load().test_sources().count(), usize::from(is_test), "{vendor} {key}");
    }
}
