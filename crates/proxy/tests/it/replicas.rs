//! Several proxies around a real Redis.

use std::net::SocketAddr;
use std::sync::Arc;

use futures_util::future::join_all;
use plancompare_proxy::grant;
use plancompare_sandbox::{Fault, StandIn};
use serde_json::json;

use crate::clock::TestClock;
use crate::daemon::{Daemon, RedisServer, free_address};
use crate::harness::{Folder, GRANT_SECRET, Proxy, claims, eventually, granted};

const GRANTS: &str = r#"grant_secret = { file = "grant.secret" }"#;

struct Fleet {
    vendor: StandIn,
    folder: Folder,
    address: SocketAddr,
    redis: Option<Daemon>,
    replicas: Vec<Proxy>,
}

impl Fleet {
    async fn start(top: &str, refresh: &str) -> Self {
        let (vendor, folder, address) = (StandIn::start("ascendott").unwrap(), Folder::new(), free_address());
        vendor.generate(3);
        folder.write("redis.url", format!("redis://:PRIVATE@{address}"));
        let top = format!("redis = {{ file = \"redis.url\" }}\n{top}");
        folder.shop(&vendor, &top, &format!("refresh = {refresh:?}"), GRANTS);
        let mut fleet = Self { vendor, folder, address, redis: None, replicas: Vec::new() };
        fleet.start_redis().await;
        fleet.replicas = join_all((0..3).map(|_| fleet.folder.start())).await;
        fleet
    }

    async fn start_redis(&mut self) {
        let (port, folder) = (self.address.port().to_string(), self.folder.path(""));
        let arguments = [
            "--bind",
            "127.0.0.1",
            "--port",
            &port,
            "--requirepass",
            "PRIVATE",
            "--appendonly",
            "yes",
            "--dir",
            folder.to_str().unwrap(),
        ];
        self.redis = Some(Daemon::start("redis-server", &arguments, self.address).await);
    }

    async fn all_show(&self, amount: &str) {
        join_all(self.replicas.iter().map(|replica| replica.shows_price(amount))).await;
    }
}

#[tokio::test]
async fn three_replicas_make_the_vendor_calls_of_one() {
    let fleet = Fleet::start("", "1h").await;
    fleet.all_show("10.07").await;
    assert_eq!(fleet.vendor.call_count(), 1);

    fleet.vendor.edit_plans(|plans| plans[0].cents = 77_777);
    fleet.replicas[2].refresh("shop").await;
    fleet.all_show("777.77").await;
    assert_eq!(fleet.vendor.call_count(), 2);

    fleet.vendor.set_fault(Fault::Refuse);
    let (newcomer, veteran) = (fleet.folder.start().await.table().await, fleet.replicas[0].table().await);
    assert_eq!((newcomer.status, newcomer.header("etag")), (200, veteran.header("etag")));
}

#[tokio::test]
async fn the_schedule_and_its_failures_are_shared() {
    let mut fleet = Fleet::start("", "300ms").await;
    eventually("five refreshes are done", async || fleet.vendor.call_count() >= 5).await;
    for calls in fleet.vendor.calls().windows(2) {
        assert!((calls[1].at - calls[0].at).as_millis() >= 299, "two replicas refreshed in one interval");
    }
    fleet.vendor.set_fault(Fault::Status(500));
    for replica in &fleet.replicas {
        eventually("it knows of the failure", async || {
            replica.source_status("shop").await["error"].is_string()
        })
        .await;
    }
    fleet.replicas.truncate(1);
    fleet.vendor.clear_fault();
    fleet.vendor.edit_plans(|plans| plans[0].cents = 77_777);
    fleet.all_show("777.77").await;
}

#[tokio::test]
async fn grants_and_rate_limits_are_shared() {
    let fleet = Fleet::start("rate_limit = { burst = 6, per_minute = 1 }", "1h").await;
    let body = granted(&claims(&fleet.vendor.plans()[0].id));
    let replies =
        join_all(fleet.replicas.iter().cycle().take(6).map(|replica| replica.subscribe(body.clone()))).await;
    let mut statuses: Vec<_> = replies.iter().map(|reply| reply.status).collect();
    statuses.sort_unstable();
    assert_eq!(statuses, [201, 403, 403, 403, 403, 403]);
    for replica in &fleet.replicas {
        replica.subscribe(json!({})).await.assert_problem(429, "rate-limited");
    }
}

#[tokio::test]
async fn without_redis_tables_are_served_and_grants_refused() {
    let mut fleet = Fleet::start("rate_limit = { burst = 100000 }", "200ms").await;
    let plan = fleet.vendor.plans()[0].id.clone();
    let (used, unused) = (granted(&claims(&plan)), granted(&claims(&plan)));
    assert_eq!(fleet.replicas[0].subscribe(used.clone()).await.status, 201);

    fleet.redis = None;
    fleet.vendor.edit_plans(|plans| plans[0].cents = 77_777);
    fleet.all_show("777.77").await;
    fleet.replicas[1].subscribe(unused.clone()).await.assert_problem(503, "grants-unavailable");
    assert!(fleet.replicas[1].operator().get("/metrics").await.text().contains("plancompare_redis_up 0"));
    assert_eq!(fleet.folder.start().await.table().await.status, 200);
    assert_eq!(fleet.vendor.created().len(), 1);

    fleet.start_redis().await;
    eventually("grants work again", async || fleet.replicas[1].subscribe(unused.clone()).await.status == 201)
        .await;
    fleet.replicas[1].subscribe(used).await.assert_problem(403, "grant-used");
}

#[tokio::test]
async fn a_redis_that_stalls_does_not_cost_the_buyer_a_grant() {
    let fleet = Fleet::start("rate_limit = { burst = 100000 }", "1h").await;
    let body = granted(&claims(&fleet.vendor.plans()[0].id));
    let redis = redis::Client::open(format!("redis://:PRIVATE@{}", fleet.address)).unwrap();
    let mut control = redis.get_connection().unwrap();
    redis::cmd("CLIENT").arg(&["PAUSE", "600000", "WRITE"]).exec(&mut control).unwrap();
    fleet.replicas[0].subscribe(body.clone()).await.assert_problem(503, "grants-unavailable");
    assert_eq!(fleet.replicas[0].table().await.status, 200);

    redis::cmd("CLIENT").arg("UNPAUSE").exec(&mut control).unwrap();
    eventually("the grant works", async || fleet.replicas[1].subscribe(body.clone()).await.status == 201)
        .await;
    assert_eq!(fleet.vendor.created().len(), 1);
}

#[tokio::test]
async fn two_shops_on_one_redis_keep_their_own_grants_and_rate_limits() {
    let redis = RedisServer::start().await;
    for secret in [GRANT_SECRET, "PRIVATE-secret-of-the-other-shop-as-long"] {
        let (vendor, folder) = (StandIn::start("ascendott").unwrap(), Folder::new());
        let top = format!("{}\nrate_limit = {{ burst = 2, per_minute = 1 }}", redis.setting(&folder));
        vendor.generate(1);
        folder.shop(&vendor, &top, "", GRANTS);
        folder.write("grant.secret", secret);
        let mut claims = claims(&vendor.plans()[0].id);
        claims["jti"] = "order-1".into();
        let body =
            json!({ "planId": claims["plan"], "grant": grant::sign(&claims, secret.as_bytes()).unwrap() });
        let shop = folder.start().await;
        for status in [201, 403, 429] {
            assert_eq!(shop.subscribe(body.clone()).await.status, status);
        }
    }
}

#[tokio::test]
async fn a_grant_stays_used_when_its_secret_or_the_vendors_key_changes() {
    let (vendor, folder, redis) =
        (StandIn::start("ascendott").unwrap(), Folder::new(), RedisServer::start().await);
    vendor.generate(1);
    folder.shop(&vendor, &redis.setting(&folder), "", GRANTS);
    let claims = claims(&vendor.plans()[0].id);
    let proxy = folder.start().await;
    assert_eq!(proxy.subscribe(granted(&claims)).await.status, 201);

    let rotated = "PRIVATE-secret-after-its-rotation-as-long";
    folder.write("grant.secret", rotated);
    let signed_again =
        json!({ "planId": claims["plan"], "grant": grant::sign(&claims, rotated.as_bytes()).unwrap() });
    folder.start().await.subscribe(signed_again).await.assert_problem(403, "grant-used");

    // With the vendor down, a reload takes a key that it cannot try.
    vendor.set_fault(Fault::Refuse);
    folder.write("grant.secret", GRANT_SECRET);
    folder.write("shop.api_key", "rotated");
    proxy.server.reload(folder.load()).await.unwrap();
    proxy.subscribe(granted(&claims)).await.assert_problem(403, "grant-used");
}

#[tokio::test]
async fn a_clock_that_steps_back_delays_no_refresh_on_any_replica() {
    let (vendor, folder, redis) =
        (StandIn::start("ascendott").unwrap(), Folder::new(), RedisServer::start().await);
    vendor.generate(1);
    for top in [String::new(), redis.setting(&folder)] {
        let clock = Arc::new(TestClock::default());
        vendor.edit_plans(|plans| plans[0].cents = 1111);
        folder.shop(&vendor, &top, r#"refresh = "1h""#, "");
        let (asked, other) = (clock.start(&folder).await, clock.start(&folder).await);
        clock.step(-2);
        vendor.edit_plans(|plans| plans[0].cents = 2222);
        asked.refresh("shop").await;
        asked.shows_price("22.22").await;
        if !top.is_empty() {
            other.shows_price("22.22").await;
        }

        // One that starts now finds a schedule that was written two hours from now.
        clock.step(-2);
        let newcomer = clock.start(&folder).await;
        vendor.edit_plans(|plans| plans[0].cents = 3333);
        newcomer.refresh("shop").await;
        newcomer.shows_price("33.33").await;

        folder.shop(&vendor, &top, r#"refresh = "200ms""#, "");
        let scheduled = clock.start(&folder).await;
        clock.step(-2);
        vendor.edit_plans(|plans| plans[0].cents = 4444);
        scheduled.shows_price("44.44").await;
    }
}
