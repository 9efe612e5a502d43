//! A vendor's event brings its new prices within seconds.

use std::sync::Arc;
use std::time::Duration;

use axum::body::Body;
use base64::Engine;
use futures_util::future::join_all;
use hmac::{Hmac, KeyInit, Mac};
use hyper::Request;
use plancompare_sandbox::StandIn;
use plancompare_service::config::{Document, Purpose};
use plancompare_service::store::Stores;
use plancompare_service::{Options, Service};
use serde_json::{Value, json};

use crate::daemon::{Daemon, free_address};
use crate::harness::{Folder, Proxy, Reply, eventually};
use crate::on_request::{Memory, get, send};

pub(super) const WEBHOOK: &str = "/v1/sources/shop/webhook";
pub(super) const SECRET: &str = "hooks:PRIVATE-webhook-secret";
/// Longer than a burst takes to count as over, so that a second refresh would have begun.
const SETTLE: Duration = Duration::from_millis(2500);

pub(super) fn event() -> Value {
    json!({ "type": "price.updated", "data": { "object": { "unit_amount": 1, "nickname": "Größe" } } })
}

fn header(vendor: &str, secret: &str, age: i64) -> (&'static str, String) {
    let time = chrono::Utc::now().timestamp() - age;
    let sign = |between: &str| {
        let mac = Hmac::<sha2::Sha256>::new_from_slice(secret.as_bytes()).unwrap();
        let bytes = mac.chain_update(format!("{time}{between}{}", event())).finalize().into_bytes();
        bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>()
    };
    match vendor {
        "stripe" => ("stripe-signature", format!("t={time},v1={}", sign("."))),
        "paddle" => ("paddle-signature", format!("ts={time};h1={}", sign(":"))),
        _ => ("authorization", format!("Basic {}", base64::engine::general_purpose::STANDARD.encode(secret))),
    }
}

async fn deliver(proxy: &Proxy, (name, value): (&str, String)) -> Reply {
    proxy.post_with(WEBHOOK, &event(), &[(name, &value)]).await
}

pub(super) fn shop(name: &str, top: &str) -> (StandIn, Folder) {
    let (vendor, folder) = (StandIn::start(name).unwrap(), Folder::new());
    folder.write("webhook.secret", format!("{SECRET}\n"));
    folder.shop(&vendor, top, "refresh = '1h'\nwebhook_secret = { file = 'webhook.secret' }", "");
    (vendor, folder)
}

/// Changes a price, and gives the number of calls that the first read took.
fn reprice(vendor: &StandIn) -> usize {
    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    let calls = vendor.call_count();
    vendor.clear_calls();
    calls
}

#[tokio::test]
async fn a_burst_of_events_makes_one_refresh_and_a_false_one_none() {
    let check = async |name: &str| {
        let (vendor, folder) = shop(name, "");
        let proxy = folder.start().await;
        let one_refresh = reprice(&vendor);
        let mut refused = vec![header(name, "hooks:other", 0), ("x-other", "1".into())];
        refused.extend(
            [301, -400].map(|age| header(name, SECRET, age)).into_iter().filter(|_| name != "chargebee"),
        );
        for header in refused {
            deliver(&proxy, header).await.assert_problem(400, "event-refused");
        }
        tokio::time::sleep(SETTLE).await;
        assert_eq!(vendor.call_count(), 0, "{name}");

        let replies = join_all((0..30).map(|_| deliver(&proxy, header(name, SECRET, 0)))).await;
        assert!(replies.iter().all(|reply| reply.status == 200), "{name}");
        proxy.shows_price("777.77").await;
        tokio::time::sleep(SETTLE).await;
        assert_eq!(vendor.call_count(), one_refresh, "{name}");
        assert!(proxy.table().await.header("cache-control").starts_with("public, max-age=5,"));
    };
    join_all(["stripe", "paddle", "chargebee"].map(check)).await;
}

#[tokio::test]
async fn an_altered_body_a_huge_one_and_a_source_without_a_secret_are_refused() {
    let (vendor, folder) = shop("stripe", "");
    let (proxy, (name, value)) = (folder.start().await, header("stripe", SECRET, 0));
    proxy.post_with(WEBHOOK, &json!({}), &[(name, &value)]).await.assert_problem(400, "event-refused");
    proxy.post("/v1/sources/other/webhook", &event()).await.assert_problem(404, "no-webhook");
    proxy.get(WEBHOOK).await.assert_problem(405, "wrong-method");
    deliver(&Proxy::over(&vendor).await, (name, value)).await.assert_problem(404, "no-webhook");

    let huge = Request::post(WEBHOOK).body(Body::from(vec![b' '; 1024 * 1024 + 1])).unwrap();
    send(&instance(&folder, Stores::default()), huge).await.assert_problem(413, "too-large");
}

#[tokio::test]
async fn replicas_share_one_refresh_whichever_of_them_the_events_reach() {
    let (address, (vendor, folder)) = (free_address(), shop("paddle", "redis = { file = 'redis.url' }"));
    folder.write("redis.url", format!("redis://{address}"));
    let arguments = ["--bind", "127.0.0.1", "--port", &address.port().to_string(), "--save", ""];
    let _redis = Daemon::start("redis-server", &arguments, address).await;
    let replicas = join_all((0..3).map(|_| folder.start())).await;
    reprice(&vendor);
    join_all((0..10).map(|index| deliver(&replicas[index % 2], header("paddle", SECRET, 0)))).await;
    join_all(replicas.iter().map(|replica| replica.shows_price("777.77"))).await;
    tokio::time::sleep(SETTLE).await;
    assert_eq!(vendor.call_count(), 1);
}

fn instance(folder: &Folder, stores: Stores) -> Service {
    let text = std::fs::read(folder.path("plancompare.toml")).unwrap();
    let host = plancompare_proxy::host(&folder.path(""), Arc::new(plancompare_proxy::SystemClock::default()));
    let config =
        plancompare_service::Config::read(&Document::decode("config", &text).unwrap(), &host, Purpose::Serve);
    Service::on_request(config.unwrap(), stores, Options::default()).unwrap()
}

#[tokio::test]
async fn with_no_timers_an_event_is_followed_and_other_instances_find_the_result() {
    let ((vendor, folder), store) = (shop("paddle", ""), Arc::new(Memory::default()));
    let [warm, cold] = [(); 2].map(|()| instance(&folder, Stores::key_value(store.clone())));
    assert_eq!(get(&warm, "/v1/tables/main").await.status, 200);
    eventually("the catalog is stored", async || !store.values.lock().unwrap().is_empty()).await;
    reprice(&vendor);
    let deliver = |_| {
        let (name, value) = header("paddle", SECRET, 0);
        send(&cold, Request::post(WEBHOOK).header(name, value).body(event().to_string().into()).unwrap())
    };
    assert!(join_all((0..10).map(deliver)).await.iter().all(|reply| reply.status == 200));
    eventually("the other instance follows", async || {
        get(&warm, "/v1/tables/main").await.text().contains("777.77")
    })
    .await;
    tokio::time::sleep(SETTLE).await;
    assert_eq!(vendor.call_count(), 1);
}
