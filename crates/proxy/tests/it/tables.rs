//! What a visitor reads: tables, their HTML, the web files and the API's description.

use std::borrow::Cow;
use std::io::Read;
use std::sync::Arc;

use plancompare_proxy::Server;
use plancompare_sandbox::StandIn;
use reqwest::Method;
use serde_json::{Value, json};

use crate::clock::TestClock;
use crate::harness::{Folder, Proxy, Reply, eventually};

const MAIN: &str = "/v1/tables/main";

fn pabbly(plans: usize) -> StandIn {
    let vendor = StandIn::start("pabbly").unwrap();
    vendor.generate(plans);
    vendor
}

fn decoded(reply: &Reply) -> Vec<u8> {
    let mut plain = Vec::new();
    match reply.header("content-encoding") {
        "br" => brotli::Decompressor::new(&*reply.body, 4096).read_to_end(&mut plain),
        "gzip" => flate2::read::GzDecoder::new(&*reply.body).read_to_end(&mut plain),
        _ => reply.body.as_slice().read_to_end(&mut plain),
    }
    .unwrap();
    plain
}

/// A config folder over a catalog of monthly plans, each given as the fields that set it apart.
pub fn written_by_hand(plans: &[Value], table: &str) -> Folder {
    let complete = |own: &Value| {
        let price = json!({ "model": "perUnit", "amount": "9" });
        let phase = json!({ "kind": "regular", "period": { "count": 1, "unit": "month" }, "cycles": null, "price": price });
        let mut plan = json!({ "name": own["id"], "source": "custom", "vendor": "custom", "group": own["id"], "status": "active",
            "offers": [{ "currency": "USD", "phases": [phase] }] });
        plan.as_object_mut().unwrap().extend(own.as_object().unwrap().clone());
        plan
    };
    let folder = Folder::new();
    let plans: Vec<_> = plans.iter().map(complete).collect();
    folder.write("plans.json", json!({ "schemaVersion": 1, "plans": plans }).to_string());
    folder.config(&format!(
        "[sources.own]\nfile = \"plans.json\"\nrefresh = \"1h\"\n[tables.main]\nsources = [\"own\"]\n{table}"
    ));
    folder
}

#[tokio::test]
async fn a_table_comes_in_the_best_accepted_encoding_and_costs_no_vendor_call() {
    let vendor = pabbly(230);
    let proxy = Proxy::over(&vendor).await;
    vendor.clear_calls();
    let plain = proxy.table().await;
    assert_eq!(plain.plan_ids().len(), 230);
    assert!(plain.json()["diagnostics"].as_array().is_none_or(Vec::is_empty));
    let cases =
        [("gzip, deflate, br, zstd", "br"), ("GZIP", "gzip"), ("br;q=0.0, gzip;q=0.5", "gzip"), ("zstd", "")];
    for (accepted, encoding) in cases {
        let reply = proxy.get_with(MAIN, &[("accept-encoding", accepted)]).await;
        assert_eq!((reply.header("content-encoding"), reply.header("vary")), (encoding, "Accept-Encoding"));
        assert_eq!(decoded(&reply), plain.body);
    }
    let head = Reply::to(proxy.request(Method::HEAD, MAIN, &[])).await;
    assert_eq!((head.header("content-length"), head.body.len()), (&*plain.body.len().to_string(), 0));
    proxy.get("/v1/tables/main/html?refresh=1").await;
    assert_eq!(vendor.call_count(), 0);
}

#[tokio::test]
async fn the_etag_changes_only_with_the_content() {
    let vendor = pabbly(3);
    let proxy = Proxy::over(&vendor).await;
    let etag = proxy.table().await.header("etag").to_owned();
    proxy.refresh("shop").await;
    let again = proxy.get_with(MAIN, &[("if-none-match", &format!("\"other\", {etag}"))]).await;
    assert_eq!(
        (again.status, again.header("etag"), again.header("access-control-allow-origin")),
        (304, &*etag, "*")
    );

    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    proxy.refresh("shop").await;
    proxy.shows_price("777.77").await;
    assert_eq!(proxy.get_with(MAIN, &[("if-none-match", &etag)]).await.status, 200);
    assert!(proxy.get("/v1/tables/main/html").await.text().contains("777.77"));
}

#[tokio::test]
async fn caches_may_not_keep_a_table_past_max_stale() {
    let (vendor, folder) = (pabbly(1), Folder::new());
    folder.shop(&vendor, r#"max_stale = "1h""#, "", "");
    let reply = folder.start().await.table().await;
    let header = reply.header("cache-control");
    let if_error = header.strip_prefix("public, max-age=60, stale-while-revalidate=300, stale-if-error=");
    assert!((3000..=3540).contains(&if_error.expect(header).parse::<u32>().unwrap()), "{header}");
}

#[tokio::test]
async fn a_tables_get_has_the_cors_headers_of_every_other_route() {
    let (vendor, folder) = (pabbly(1), Folder::new());
    for top in ["", "allow_origins = [\"https://shop.example\"]\ncountry_header = \"CF-IPCountry\""] {
        folder.shop(&vendor, top, "", "");
        let proxy = folder.start().await;
        for request in
            [&[][..], &[("origin", "https://shop.example")], &[("origin", "https://other.example")]]
        {
            let headers = async |path| {
                let reply = proxy.get_with(path, request).await;
                let names = ["access-control-allow-origin", "access-control-expose-headers", "vary"];
                (reply.status, names.map(|name| reply.header(name).to_owned()))
            };
            for path in [MAIN, "/v1/tables/main/", "/v1/tables/m%61in", "/v1/tables/main/html"] {
                assert_eq!(headers(path).await, headers("/healthz").await, "{path} with {top:?}");
            }
        }
    }
}

#[tokio::test]
async fn only_listed_origins_may_read() {
    let (vendor, folder) = (pabbly(1), Folder::new());
    folder.shop(&vendor, r#"allow_origins = ["https://Shop.example:443"]"#, "", "");
    let proxy = folder.start().await;
    for path in [MAIN, "/v1/tables/main/html", "/v1/tables/missing"] {
        for (origin, allowed) in
            [("https://shop.example", "https://shop.example"), ("https://shop.example.net", "")]
        {
            let reply = proxy.get_with(path, &[("origin", origin)]).await;
            assert_eq!(
                (reply.header("access-control-allow-origin"), reply.header("vary")),
                (allowed, "Accept-Encoding, Origin")
            );
        }
    }
}

#[tokio::test]
async fn a_plans_list_orders_the_table_hides_the_rest_and_reports_what_it_misses() {
    let plans = ["first", "unlisted", "third"].map(|id| json!({ "id": id }));
    let proxy = written_by_hand(&plans, r#"plans = ["own:third", "gone", "first"]"#).start().await;
    assert_eq!(proxy.table().await.plan_ids(), ["third", "first"]);
    assert!(!proxy.get("/v1/tables/main/html?highlight=unlisted").await.text().contains("unlisted"));
    let warnings = proxy.operator().get("/status").await.json()["tables"]["main"]["warnings"].to_string();
    assert!(warnings.contains("gone"), "{warnings}");
}

#[tokio::test]
async fn plans_come_and_go_on_their_dates_without_a_refresh() {
    let plans = [
        json!({ "id": "winter", "availableUntil": "2031-02-28" }),
        json!({ "id": "spring", "availableFrom": "2031-03-01" }),
    ];
    let folder = written_by_hand(&plans, "");
    let clock = Arc::new(TestClock::default());
    clock.set("2031-02-28T12:00:00Z");
    let proxy = clock.start(&folder).await;
    assert_eq!(proxy.table().await.plan_ids(), ["winter"]);
    assert!(proxy.get("/v1/tables/main/html").await.text().contains("winter"));

    clock.step(12);
    eventually("the day turns", async || proxy.table().await.plan_ids() == ["spring"]).await;
    assert!(!proxy.get("/v1/tables/main/html").await.text().contains("winter"));
    let metrics = proxy.operator().get("/metrics").await;
    assert!(metrics.text().contains("plancompare_source_refreshes_total{source=\"own\"} 1\n"));
}

#[tokio::test]
async fn html_follows_its_query_keeps_text_as_text_and_has_a_bounded_cache() {
    let proxy =
        written_by_hand(&[json!({ "id": "a", "name": "<img src=x onerror=alert(1)>" })], "").start().await;
    let seven = proxy.get("/v1/tables/main/html?quantity=7&locale=%22%3E%3Cimg%20src=y%3E").await;
    assert_eq!(seven.header("content-type"), "text/html; charset=utf-8");
    assert!(
        seven.text().contains("$63")
            && seven.text().contains("&lt;img")
            && !seven.text().contains("<img src=y")
    );

    for quantity in 1..=300 {
        assert_eq!(proxy.get(&format!("/v1/tables/main/html?quantity={quantity}")).await.status, 200);
    }
    let metrics = proxy.operator().get("/metrics").await;
    let held = metrics
        .text()
        .lines()
        .find_map(|line| line.strip_prefix(r#"plancompare_table_html_cache_bytes{table="main"} "#));
    assert!((1..=18 << 20).contains(&held.unwrap().parse::<usize>().unwrap()));
}

async fn with_web_files(folder: &Folder) -> Proxy {
    let text: &[u8] = b"0123456789 0123456789 0123456789 0123456789";
    let files =
        ["plancompare.js", "assets/element-0a1b.wasm", "explorer/index.html"].map(|path| (path, text));
    let files = files.into_iter().chain([("plancompare.js.br", &b"made earlier"[..])]);
    let files = files.map(|(path, bytes)| (path.to_owned(), Cow::Borrowed(bytes)));
    Proxy::start(Server::builder(folder.load()).web_files(files)).await
}

#[tokio::test]
async fn hashed_files_are_immutable_and_missing_ones_are_never_cached() {
    let proxy = with_web_files(&written_by_hand(&[json!({ "id": "a" })], "")).await;
    let wasm = proxy.get("/assets/element-0a1b.wasm?retry=1").await;
    let headers =
        ["content-type", "cache-control", "access-control-allow-origin"].map(|name| wasm.header(name));
    assert_eq!(headers, ["application/wasm", "public, max-age=31536000, immutable", "*"]);

    let shell = proxy.get_with("/plancompare.js", &[("accept-encoding", "br")]).await;
    assert!(shell.text() == "made earlier" && !shell.header("cache-control").contains("immutable"));
    for path in ["/", "/explorer"] {
        assert_eq!(proxy.get(path).await.header("location"), "explorer/");
    }
    for path in ["/assets/element-ffff.wasm", "/metrics", "/status", "/demo/grant"] {
        let reply = proxy.get(path).await;
        reply.assert_problem(404, "not-found");
        assert_eq!(reply.header("cache-control"), "no-store");
    }
    proxy.post("/refresh", &json!({})).await.assert_problem(404, "not-found");
}

#[tokio::test]
async fn every_documented_operation_answers_as_documented() {
    let proxy = with_web_files(&written_by_hand(&[json!({ "id": "a" })], "")).await;
    let document = proxy.get("/openapi.json").await.json();
    for (template, operations) in document["paths"].as_object().unwrap() {
        for (method, table) in
            [(Method::GET, "main"), (Method::GET, "none"), (Method::POST, "main"), (Method::DELETE, "main")]
        {
            let operation = &operations[method.as_str().to_lowercase()];
            let reply = Reply::to(proxy.request(method, &template.replace("{name}", table), &[])).await;
            if operation.is_null() {
                reply.assert_problem(405, "wrong-method");
                continue;
            }
            let documented = &operation["responses"][reply.status.to_string()];
            let media_type = reply.header("content-type").split(';').next().unwrap();
            assert!(
                documented["content"][media_type].is_object(),
                "{template}: {} {media_type}",
                reply.status
            );
            if reply.status >= 400 {
                assert!(
                    documented["description"]
                        .as_str()
                        .unwrap()
                        .contains(reply.json()["code"].as_str().unwrap())
                );
            }
        }
    }
    let devices = &document["components"]["schemas"]["SubscriptionRequest"]["properties"]["device"]["enum"];
    assert_eq!(devices.as_array().unwrap()[..12], plancompare_clients::DEVICES);
}

#[tokio::test]
async fn the_operator_sees_each_sources_age_failures_and_calls() {
    let vendor = StandIn::start("ascendott").unwrap();
    let proxy = Proxy::over(&vendor).await;
    vendor.set_fault(plancompare_sandbox::Fault::RateLimit { retry_after: Some(3600) });
    proxy.refresh("shop").await;
    let metrics = proxy.operator().get("/metrics").await;
    for sample in [
        "source_failures_total{source=\"shop\"} 1\n",
        "vendor_calls_total{source=\"shop\"} 2\n",
        "source_age_seconds{source=\"shop\"} ",
        "table_ready{table=\"main\"} 1\n",
    ] {
        assert!(
            metrics.text().contains(&format!("\nplancompare_{sample}")),
            "{sample} in {}",
            metrics.text()
        );
    }
    proxy.operator().post("/refresh/other", &json!({})).await.assert_problem(404, "unknown-source");
    let from_a_page =
        proxy.operator().post_with("/refresh", &json!({}), &[("origin", "https://a.example")]).await;
    from_a_page.assert_problem(403, "origin-not-allowed");
}
