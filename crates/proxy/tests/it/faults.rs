//! A vendor has a bad hour, and shoppers do not notice.

use std::time::Duration;

use plancompare_clients::Limits;
use plancompare_proxy::{Config, Server};
use plancompare_sandbox::{Fault, StandIn};
use serde_json::json;

use crate::harness::{Folder, Proxy, eventually, is_wasm_host};

fn vendor(name: &str, plans: usize) -> StandIn {
    let vendor = StandIn::start(name).unwrap();
    vendor.generate(plans);
    vendor
}

async fn impatient_proxy(vendor: &StandIn) -> Proxy {
    if is_wasm_host() {
        let folder = Folder::new();
        folder.shop(vendor, "", r#"timeout = "8s""#, "");
        return folder.start().await;
    }
    let patience = Duration::from_secs(8);
    let retry_pause = Duration::from_millis(10);
    let limits = Limits {
        idle: patience,
        reply: patience,
        retry_pause,
        max_pages: 20,
        max_bytes: 4 << 20,
        ..Limits::default()
    };
    let folder = Folder::new();
    let config = Config::load_with(folder.shop(vendor, "", "", ""), limits, |host| host).unwrap();
    let proxy = Proxy::start(Server::builder(config)).await;
    eventually("the table is ready", async || proxy.table().await.status == 200).await;
    proxy
}

/// The table stays as it was, the operator is told `why`, and a new price arrives once the fault ends.
async fn survives(vendor: StandIn, fault: Fault, why: &str) {
    let proxy = impatient_proxy(&vendor).await;
    let before = proxy.table().await;
    vendor.set_fault(fault);
    vendor.edit_plans(|plans| plans[0].cents = 77_777);

    let status = proxy.refresh("shop").await;
    let error = status["error"].as_str().unwrap_or_default().to_lowercase();
    assert!(error.contains(why), "{status}");
    assert!(!error.contains("private"), "a credential reached the operator: {error}");
    let during = proxy.table().await;
    assert_eq!((during.status, during.text()), (200, before.text()));
    assert_eq!(proxy.get("/readyz").await.status, 200);

    vendor.clear_fault();
    proxy.operator().post("/refresh", &json!({})).await;
    proxy.shows_price("777.77").await;
    assert_eq!(proxy.table().await.plan_ids().len(), before.plan_ids().len());
}

macro_rules! survives {
    ($($test:ident: $vendor:literal, $plans:literal, $fault:expr, $why:literal;)*) => {$(
        #[tokio::test]
        async fn $test() {
            survives(vendor($vendor, $plans), $fault, $why).await;
        }
    )*};
}

survives! {
    refused_connections: "pabbly", 3, Fault::Refuse, "connect";
    a_hang: "pabbly", 3, Fault::Hang, "timeout";
    a_reply_that_drips: "pabbly", 3, Fault::Drip, "timeout";
    too_many_requests: "pabbly", 3, Fault::RateLimit { retry_after: None }, "429";
    too_many_requests_with_a_time: "pabbly", 3, Fault::RateLimit { retry_after: Some(1) }, "429";
    a_server_error: "ascendott", 3, Fault::Status(503), "503";
    an_html_page: "openpay", 3, Fault::HtmlPage, "html";
    an_error_on_http_200: "gatepay", 3, Fault::ErrorOn200, "vendor";
    a_body_that_is_cut_off: "pabbly", 3, Fault::CutOff, "cut";
    a_token_that_is_always_expired: "openpay", 3, Fault::ExpiredToken, "credentials";
    an_error_that_quotes_the_credentials: "ascendott", 3, Fault::EchoCredentials, "http";
    a_failure_on_page_3_of_5: "pabbly", 450, Fault::FailPage(3), "500";
    a_list_that_keeps_shifting: "pabbly", 230, Fault::Shift, "paging";
    paging_that_never_ends: "pabbly", 230, Fault::EndlessPaging, "paging";
    a_huge_reply: "pabbly", 3, Fault::Huge, "large";
    a_highly_compressed_reply: "pabbly", 3, Fault::Bomb, "large";
}

#[tokio::test]
async fn credentials_follow_neither_a_redirect_nor_a_next_link_to_another_origin() {
    let elsewhere = StandIn::start("paddle").unwrap();
    survives(vendor("pabbly", 3), Fault::Redirect(elsewhere.base_url()), "origin").await;
    survives(vendor("paddle", 230), Fault::ForeignNext(elsewhere.base_url()), "origin").await;
    assert_eq!(elsewhere.call_count(), 0);
}

#[tokio::test]
async fn an_expired_token_is_renewed_unnoticed() {
    let vendor = vendor("openpay", 3);
    let proxy = Proxy::over(&vendor).await;
    vendor.expire_tokens();
    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    assert_eq!(proxy.refresh("shop").await["error"], json!(null));
    proxy.shows_price("777.77").await;
}

#[tokio::test]
async fn retries_back_off() {
    let (vendor, folder) = (vendor("ascendott", 1), Folder::new());
    vendor.set_fault(Fault::Status(500));
    folder.shop(&vendor, "", r#"refresh = "50ms""#, "");
    let _proxy = folder.start().await;
    eventually("it has tried five times", async || vendor.call_count() >= 5).await;
    for (calls, least) in vendor.calls().windows(2).zip([50, 100, 200, 400]) {
        assert!(calls[1].at - calls[0].at >= Duration::from_millis(least - 1));
    }
}

#[tokio::test]
async fn retry_after_binds_the_schedule_and_the_operator() {
    let (vendor, folder) = (vendor("ascendott", 1), Folder::new());
    vendor.set_fault_times(Fault::RateLimit { retry_after: Some(2) }, 1);
    folder.shop(&vendor, "", r#"refresh = "50ms""#, "");
    let proxy = folder.start().await;
    proxy.operator().post("/refresh", &json!({})).await;
    eventually("the table is ready", async || proxy.table().await.status == 200).await;
    let calls = vendor.calls();
    assert!(calls[1].at - calls[0].at >= Duration::from_millis(1999));
}

#[tokio::test]
async fn one_source_never_holds_up_another() {
    let (good, stuck, folder) = (vendor("pabbly", 2), vendor("ascendott", 2), Folder::new());
    stuck.set_fault(Fault::Hang);
    let sources = folder.source("good", &good, r#"refresh = "50ms""#)
        + &folder.source("stuck", &stuck, r#"timeout = "1h""#);
    folder.config(&format!(
        r#"{sources}
        [tables.main]
        sources = ["good"]
        [tables.whole]
        sources = ["good", "stuck"]
        allow_partial = false
        [tables.partial]
        sources = ["good", "stuck"]"#
    ));
    let proxy = Proxy::listen(Server::builder(folder.load())).await;
    proxy.shows_price("10.07").await;
    good.edit_plans(|plans| plans[0].cents = 77_777);
    proxy.shows_price("777.77").await;

    proxy.get("/v1/tables/whole").await.assert_problem(503, "not-ready");
    proxy.get("/readyz").await.assert_problem(503, "not-ready");
    assert_eq!(proxy.get("/healthz").await.status, 200);
    eventually("the partial table is ready", async || proxy.get("/v1/tables/partial").await.status == 200)
        .await;
    assert_eq!(proxy.get("/v1/tables/partial").await.plan_ids().len(), 2);
    assert_eq!(
        proxy.operator().get("/status").await.json()["tables"]["whole"]["waitingFor"],
        json!(["stuck"])
    );
}

#[tokio::test]
async fn a_source_that_is_down_from_the_start_costs_only_its_own_plans() {
    let (good, down, folder) = (vendor("pabbly", 2), vendor("ascendott", 3), Folder::new());
    down.set_fault(Fault::Status(500));
    let sources = folder.source("good", &good, "") + &folder.source("down", &down, "");
    folder.config(&format!("{sources}[tables.main]\nsources = [\"good\", \"down\"]"));
    let proxy = folder.start().await;
    let partial = proxy.table().await;
    assert_eq!((partial.plan_ids().len(), proxy.get("/readyz").await.status), (2, 200));
    assert_eq!(
        partial.header("cache-control"),
        "public, max-age=5, stale-while-revalidate=0, stale-if-error=0"
    );

    down.clear_fault();
    proxy.operator().post("/refresh", &json!({})).await;
    eventually("the table is whole", async || proxy.table().await.plan_ids().len() == 5).await;
}

#[tokio::test]
async fn a_sudden_empty_catalog_is_served_only_once_confirmed() {
    let vendor = vendor("ascendott", 2);
    let proxy = Proxy::over(&vendor).await;
    vendor.set_fault_times(Fault::Empty, 2);
    assert!(proxy.refresh("shop").await["error"].as_str().unwrap().contains("confirmed"));
    assert_eq!(proxy.table().await.plan_ids().len(), 2);
    eventually("the plans are back", async || proxy.refresh("shop").await["error"].is_null()).await;
    assert_eq!(proxy.table().await.plan_ids().len(), 2);

    vendor.set_plans(Vec::new());
    vendor.clear_calls();
    while proxy.refresh("shop").await["plans"] != 0 {}
    assert_eq!(vendor.call_count(), 3);
    eventually("the table is empty", async || proxy.table().await.plan_ids().is_empty()).await;
}

#[tokio::test]
async fn a_plan_whose_detail_fails_keeps_its_last_good_form_or_is_withheld() {
    let vendor = vendor("gatepay", 5);
    let failing = vendor.plans()[1].id.clone();
    let proxy = impatient_proxy(&vendor).await;
    let before = proxy.table().await.json();

    vendor.set_fault(Fault::FailDetail(failing.clone()));
    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    proxy.refresh("shop").await;
    proxy.shows_price("777.77").await;
    let plan = |table: &serde_json::Value| {
        table["plans"].as_array().unwrap().iter().find(|p| p["id"] == failing).cloned()
    };
    assert_eq!(plan(&proxy.table().await.json()).unwrap(), plan(&before).unwrap());

    let ids = impatient_proxy(&vendor).await.table().await.plan_ids();
    assert!(ids.len() == 4 && !ids.contains(&failing), "{ids:?}");
}

#[tokio::test]
async fn a_kept_plan_is_withheld_once_it_is_past_max_stale() {
    let (vendor, folder) = (vendor("gatepay", 5), Folder::new());
    folder.shop(&vendor, "", "refresh = \"100ms\"\nmax_stale = \"1s\"", "");
    let proxy = folder.start().await;
    vendor.set_fault(Fault::FailDetail(vendor.plans()[1].id.clone()));
    eventually("the plan is withheld", async || proxy.table().await.plan_ids().len() == 4).await;
}

#[tokio::test]
async fn prices_past_max_stale_are_marked_until_the_vendor_is_back() {
    let (vendor, folder) = (vendor("ascendott", 2), Folder::new());
    folder.shop(&vendor, r#"max_stale = "2s""#, r#"refresh = "50ms""#, "");
    let proxy = folder.start().await;
    let is_stale = async || proxy.table().await.text().contains("staleSince");
    vendor.set_fault(Fault::Status(500));
    eventually("the table says that it is stale", is_stale).await;
    assert_eq!(proxy.table().await.plan_ids().len(), 2);
    assert!(
        proxy
            .operator()
            .get("/metrics")
            .await
            .text()
            .contains(r#"plancompare_source_stale{source="shop"} 1"#)
    );
    let stale_html = proxy.get("/v1/tables/main/html").await;

    vendor.clear_fault();
    eventually("the mark is gone", async || !is_stale().await).await;
    eventually("the notice is gone", async || {
        proxy.get("/v1/tables/main/html").await.body != stale_html.body
    })
    .await;
}
