//! A catalog belongs to the credentials that read it.

use std::sync::Arc;

use plancompare_service::host::Host;
use serde_json::json;

use crate::accounts::{Accounts, LIVE_PRICE, TEST_PRICE};
use crate::daemon::RedisServer;
use crate::harness::{Folder, Proxy, eventually};

/// A machine with a `state_dir` of its own.
struct Machine(Folder, Arc<Accounts>);

impl Machine {
    fn new(vendor: &Arc<Accounts>, redis: Option<&RedisServer>) -> Self {
        let folder = Folder::new();
        let redis = redis.map(|redis| redis.setting(&folder)).unwrap_or_default();
        let source = "vendor = \"ascendott\"\nbase_url = \"http://localhost\"\napi_key = { file = \"key\" }";
        folder.config(&format!(
            "{redis}\nstate_dir = \"state\"\n[sources.shop]\n{source}\n[tables.main]\nsources = [\"shop\"]"
        ));
        Self(folder, vendor.clone())
    }

    async fn start(&self, key: &str) -> Proxy {
        self.0.write("key", key);
        self.0.start_on(|host| Host { transport: self.1.clone(), ..host }).await
    }
}

#[tokio::test]
async fn replicas_that_change_keys_one_at_a_time_never_mix_accounts() {
    let (vendor, redis) = (Arc::new(Accounts::default()), RedisServer::start().await);
    let machines = [(); 3].map(|()| Machine::new(&vendor, Some(&redis)));
    drop(machines[0].start("test").await);
    let first = machines[0].start("live").await;
    assert_eq!(first.table().await.first_price(), LIVE_PRICE);
    // The test account's catalog is now the newer one, on the machines that are still to change.
    for machine in &machines[1..] {
        machine.start("test").await.refresh("shop").await;
    }
    let second = machines[1].start("live").await;
    assert_eq!(second.table().await.first_price(), LIVE_PRICE);

    vendor.set_down(true);
    let third = machines[2].start("live").await;
    third.refresh("shop").await;
    for replica in [first, second, third] {
        eventually("it knows of the failure", async || {
            replica.source_status("shop").await["error"].is_string()
        })
        .await;
        assert_eq!(replica.table().await.first_price(), LIVE_PRICE);
        assert_eq!(replica.source_status("shop").await["otherCredentials"], false);
    }
}

#[tokio::test]
async fn a_wrong_key_serves_and_shares_nothing() {
    let (vendor, redis) = (Arc::new(Accounts::default()), RedisServer::start().await);
    let [machine, other] = [(); 2].map(|()| Machine::new(&vendor, Some(&redis)));
    drop(machine.start("live").await);
    machine.start("wrong").await.table().await.assert_problem(503, "not-ready");
    other.start("wrong").await.table().await.assert_problem(503, "not-ready");
    let back = machine.start("live").await;
    assert_eq!(back.table().await.first_price(), LIVE_PRICE);
    assert_eq!(back.source_status("shop").await["error"], json!(null));
}

#[tokio::test]
async fn another_keys_catalog_is_a_last_resort_that_is_reported_and_not_shared() {
    let (vendor, redis) = (Arc::new(Accounts::default()), RedisServer::start().await);
    let [machine, other] = [(); 2].map(|()| Machine::new(&vendor, Some(&redis)));
    drop(machine.start("test").await);
    vendor.set_down(true);
    let proxy = machine.start("live").await;
    assert_eq!(proxy.table().await.first_price(), TEST_PRICE);
    let status = proxy.source_status("shop").await;
    assert!(
        status["otherCredentials"] == true && status["warnings"].to_string().contains("other credentials")
    );
    assert!(proxy.metrics().await.contains("source_other_credentials{source=\"shop\"} 1\n"));
    other.start("live").await.table().await.assert_problem(503, "not-ready");

    vendor.set_down(false);
    proxy.operator().post("/refresh", &json!({})).await;
    proxy.shows_price(LIVE_PRICE).await;
    assert_eq!(proxy.source_status("shop").await["otherCredentials"], false);
}

#[tokio::test]
async fn the_last_resort_is_withdrawn_when_the_vendor_refuses_the_key() {
    let vendor = Arc::new(Accounts::default());
    let machine = Machine::new(&vendor, None);
    drop(machine.start("test").await);
    vendor.set_down(true);
    let proxy = machine.start("wrong").await;
    assert_eq!(proxy.table().await.status, 200);
    vendor.set_down(false);
    proxy.refresh("shop").await;
    eventually("the table is withdrawn", async || proxy.table().await.status == 503).await;
}
