//! The manual's nginx block, in a real nginx in front of the proxy.

use std::net::SocketAddr;
use std::sync::Arc;

use chrono::{DateTime, TimeDelta, Utc};
use plancompare_clients::Clock;
use plancompare_proxy::Server;
use plancompare_sandbox::{Fault, StandIn};
use serde_json::json;

use crate::clock::TestClock;
use crate::daemon::{Daemon, free_address};
use crate::harness::{Folder, Reply, Visitor, eventually};
use crate::tables::written_by_hand;

/// nginx with the block as it stands in the manual, but on loopback, without TLS, and without the lines that hold `left_out`.
async fn nginx(folder: &Folder, proxy: SocketAddr, left_out: &[&str]) -> (Daemon, Visitor) {
    let manual = include_str!("../../../../docs/deployment.md");
    let block = manual.split("```nginx").nth(1).unwrap().split("```").next().unwrap();
    let address = free_address();
    let is_kept = |line: &&str| !left_out.iter().chain(&["ssl_certificate"]).any(|word| line.contains(word));
    let block = Vec::from_iter(block.lines().filter(is_kept))
        .join("\n")
        .replace("listen 443 ssl", &format!("listen {address}"))
        .replace("127.0.0.1:8080", &proxy.to_string())
        .replace("/var/cache/nginx/plans", "cache");
    let temporary =
        ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(|kind| format!("{kind}_temp_path tmp;"));
    let config = format!(
        "daemon off; master_process off; pid nginx.pid; events {{}}
        http {{ access_log off; {} add_header X-Cache $upstream_cache_status always; {block} }}",
        temporary.join(" "),
    );
    folder.write("nginx.conf", config);
    let prefix = folder.path("");
    let arguments = ["-p", prefix.to_str().unwrap(), "-c", "nginx.conf", "-e", "error.log"];
    (Daemon::start("nginx", &arguments, address).await, Visitor::of(address))
}

fn seconds(reply: &Reply, directive: &str) -> i64 {
    let mut directives = reply.header("cache-control").split(", ");
    directives.find_map(|it| it.strip_prefix(directive)?.strip_prefix('=')?.parse().ok()).unwrap()
}

#[tokio::test]
async fn nginx_caches_each_variant_and_outlives_the_proxy() {
    let (vendor, folder) = (StandIn::start("pabbly").unwrap(), Folder::new());
    vendor.generate(3);
    let top =
        "allow_origins = [\"https://a.example\", \"https://b.example\"]\ncountry_header = \"X-Country\"";
    folder.shop(&vendor, top, r#"refresh = "3s""#, "");
    let proxy = folder.start().await;
    let (_nginx, cdn) = nginx(&folder, proxy.address, &[]).await;

    let (a, b) = ("https://a.example", "https://b.example");
    for variant @ [origin, encoding, country] in
        [[a, "br", "DE"], [b, "br", "DE"], [b, "gzip", "DE"], [b, "gzip", "IN"]]
    {
        eventually("the variant comes from the cache", async || {
            let headers = [("origin", origin), ("accept-encoding", encoding), ("x-country", country)];
            let reply = cdn.get_with("/v1/tables/main", &headers).await;
            let names = ["access-control-allow-origin", "content-encoding", "plancompare-country"];
            assert_eq!(names.map(|name| reply.header(name)), variant);
            reply.header("x-cache") == "HIT"
        })
        .await;
    }
    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    cdn.shows_price("777.77").await;

    proxy.server.shut_down().await;
    eventually("the copy is served stale", async || cdn.table().await.header("x-cache") == "STALE").await;
    assert!(cdn.table().await.text().contains("777.77"));
}

#[tokio::test]
async fn a_503_is_answered_from_the_copy_where_there_is_one() {
    let (vendor, folder) = (StandIn::start("gatepay").unwrap(), Folder::new());
    vendor.generate(1);
    folder.shop(&vendor, "", r#"refresh = "1s""#, "");
    let proxy = folder.start().await;
    let address = proxy.address;
    // With this line nginx would serve the copy for five minutes while it asks, whatever the answer.
    let (_nginx, cdn) = nginx(&folder, address, &["proxy_cache_background_update"]).await;
    let good = cdn.table().await;

    proxy.server.shut_down().await;
    vendor.set_fault(Fault::Refuse);
    let restarted = Server::builder(folder.load()).listen(address).start().await.unwrap();
    Visitor::of(restarted.address()).table().await.assert_problem(503, "not-ready");

    eventually("the copy is served stale", async || {
        let reply = cdn.table().await;
        assert_eq!((reply.status, reply.text()), (200, good.text()));
        reply.header("x-cache") == "STALE"
    })
    .await;
    cdn.get("/v1/tables/main/html").await.assert_problem(503, "not-ready");
    cdn.subscribe(json!({ "planId": "any" })).await.assert_problem(503, "not-ready");
}

#[tokio::test]
async fn no_copy_outlives_a_plans_last_day() {
    let folder = written_by_hand(
        &[json!({ "id": "winter", "availableUntil": "2031-02-28" }), json!({ "id": "always" })],
        "",
    );
    let clock = Arc::new(TestClock::default());
    clock.set("2031-02-28T12:00:00Z");
    let proxy = clock.start(&folder).await;
    let (_nginx, cdn) = nginx(&folder, proxy.address, &[]).await;
    let midnight: DateTime<Utc> = "2031-03-01T00:00:00Z".parse().unwrap();
    clock.set("2031-02-28T23:59:48Z");
    let real_midnight = Utc::now() + (midnight - clock.now());
    eventually("the proxy sees the day end", async || seconds(&proxy.table().await, "stale-if-error") == 0)
        .await;

    while clock.now() < midnight {
        let reply = cdn.table().await;
        // A browser behind nginx counts from the reply's date.
        let made = DateTime::parse_from_rfc2822(reply.header("date")).unwrap();
        let lifetime = TimeDelta::seconds(seconds(&reply, "max-age") + seconds(&reply, "stale-if-error"));
        assert!(
            !reply.text().contains("winter") || made + lifetime <= real_midnight + TimeDelta::seconds(1),
            "{:?}",
            reply.headers
        );
        tokio::time::sleep(std::time::Duration::from_millis(200)).await;
    }
    proxy.server.shut_down().await;
    let reply = cdn.table().await;
    assert!(reply.header("x-cache") == "MISS" || !reply.text().contains("winter"), "{:?}", reply.headers);
}
