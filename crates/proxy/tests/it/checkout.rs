//! `POST /v1/tables/{name}/subscriptions`

use chrono::Utc;
use futures_util::future::join_all;
use plancompare_proxy::grant;
use plancompare_sandbox::{Fault, StandIn};
use serde_json::{Value, json};

use crate::harness::{Folder, GRANT_SECRET, Proxy, Reply, claims, eventually, granted};

const ROUTE: &str = "/v1/tables/main/subscriptions";
const WITH_GRANTS: &str = r#"grant_secret = { file = "grant.secret" }"#;
const UNLIMITED: &str = "rate_limit = { burst = 1000 }";

struct Shop {
    vendor: StandIn,
    folder: Folder,
    proxy: Proxy,
    plan: String,
}

async fn shop(vendor: &str, top: &str, table: &str) -> Shop {
    let (vendor, folder) = (StandIn::start(vendor).unwrap(), Folder::new());
    vendor.generate(3);
    folder.shop(&vendor, &format!("state_dir = \"state\"\n{top}"), r#"refresh = "1h""#, table);
    let proxy = folder.start().await;
    vendor.clear_calls();
    Shop { plan: vendor.plans()[0].id.clone(), vendor, folder, proxy }
}

fn with(mut object: Value, key: &str, value: Value) -> Value {
    object[key] = value;
    object
}

#[tokio::test]
async fn the_user_and_dates_come_from_the_grant_alone() {
    let Shop { vendor, proxy, plan, folder: _folder } = shop("ascendott", "", WITH_GRANTS).await;
    let mut claims = claims(&format!("shop:{plan}"));
    claims["sub"] = json!(4711);
    claims["startDate"] = json!("2031-01-31");
    claims["endDate"] = json!("2031-03-01T05:30:00+05:30");
    let body = json!({ "planId": plan, "grant": granted(&claims)["grant"], "device": "roku",
        "externalUserId": "someone-else", "endDate": "2099-01-01T00:00:00Z" });

    let reply = proxy.subscribe(body).await;
    assert_eq!((reply.status, reply.header("cache-control")), (201, "no-store"), "{}", reply.text());
    assert_eq!(reply.json()["status"], "completed");
    assert!(reply.json()["subscriptionId"].is_string());
    let sent = json!({ "externalUserId": "4711", "planCode": plan, "device": "roku",
        "startDate": "2031-01-31T00:00:00.000Z", "endDate": "2031-03-01T00:00:00.000Z" });
    assert_eq!(vendor.created(), [sent]);
}

#[tokio::test]
async fn without_a_valid_grant_the_vendor_is_not_called() {
    let Shop { vendor, proxy, plan, folder: _folder } = shop("ascendott", UNLIMITED, WITH_GRANTS).await;
    let now = Utc::now().timestamp();
    let changed = |key, value| with(granted(&with(claims(&plan), key, value)), "planId", json!(plan));
    let token = |token: &str| json!({ "planId": plan, "grant": token });
    let good = granted(&claims(&plan));
    let payload = good["grant"].as_str().unwrap().split('.').nth(1).unwrap();
    let inactive = vendor.plans().pop().unwrap().id;
    let cases = [
        (json!({ "planId": plan }), 401, "grant-required"),
        (token("nonsense"), 401, "grant-invalid"),
        (token(&format!("eyJhbGciOiJub25lIn0.{payload}.")), 401, "grant-invalid"),
        (token(&grant::sign(&claims(&plan), b"another secret").unwrap()), 401, "grant-invalid"),
        (changed("exp", json!(now - 1)), 401, "grant-expired"),
        (changed("exp", json!(now + 3600)), 401, "grant-invalid"),
        (changed("exp", json!(null)), 401, "grant-invalid"),
        (changed("nbf", json!(now + 500)), 401, "grant-invalid"),
        (changed("jti", json!("")), 401, "grant-invalid"),
        (changed("sub", json!(null)), 401, "grant-invalid"),
        (changed("endDate", json!("soon")), 401, "grant-invalid"),
        (changed("aud", json!("other")), 403, "grant-mismatch"),
        (changed("plan", json!(vendor.plans()[1].id)), 403, "grant-mismatch"),
        (granted(&claims(&inactive)), 404, "plan-not-on-sale"),
        (with(good.clone(), "device", json!("toaster")), 400, "bad-request"),
        (json!([]), 400, "bad-request"),
    ];
    for (body, status, code) in cases {
        proxy.subscribe(body).await.assert_problem(status, code);
    }
    assert_eq!(vendor.call_count(), 0);
    assert_eq!(proxy.subscribe(good).await.status, 201, "a refusal must not use up the grant");
}

#[test]
fn a_grant_from_another_jwt_library_is_accepted() {
    // Made with Python's hmac and base64 modules.
    let token = concat!(
        "eyJ0eXAiOiJKV1QiLCJhbGciOiJIUzI1NiJ9.eyJzdWIiOiJ6b1x1MDBlYiIsInBsYW4iOiJwcm8iLCJhdWQiOlsib",
        "WFpbiJdLCJqdGkiOiJvcmRlci0xIiwiZXhwIjoxOTAwMDAwNjAwfQ.BBgIKzEqeSQee8hC9NpAfvL5VP0ufDuQZIEW",
        "hLc60nw"
    );
    let verify = |now| {
        grant::verify(
            token,
            GRANT_SECRET.as_bytes(),
            "main",
            chrono::DateTime::from_timestamp(now, 0).unwrap(),
        )
    };
    let grant = verify(1_900_000_000).unwrap();
    assert_eq!((&*grant.user, &*grant.plan, &*grant.id), ("zoë", "pro", "order-1"));
    assert!(
        verify(1_900_000_599).is_ok() && verify(1_900_000_600).is_err() && verify(1_899_999_990).is_err()
    );
}

#[tokio::test]
async fn a_table_without_a_secret_takes_no_grants_and_offers_no_such_checkout() {
    let Shop { vendor, proxy, plan, .. } = shop("ascendott", "", "").await;
    proxy.subscribe(granted(&claims(&plan))).await.assert_problem(403, "grants-disabled");
    assert_eq!(vendor.call_count(), 0);
    let with_secret = shop("ascendott", "", WITH_GRANTS).await;
    assert!(with_secret.proxy.table().await.text().contains(r#""checkout":"grant""#));
    assert!(!proxy.table().await.text().contains(r#""checkout":"grant""#));
}

#[tokio::test]
async fn a_grant_works_once_even_in_a_race_and_after_a_restart() {
    let Shop { vendor, proxy, plan, folder } = shop("ascendott", "", WITH_GRANTS).await;
    let body = granted(&claims(&plan));
    let replies = join_all((0..10).map(|_| proxy.subscribe(body.clone()))).await;
    let mut statuses: Vec<_> = replies.iter().map(|reply| reply.status).collect();
    statuses.sort_unstable();
    assert_eq!(statuses, [201, 403, 403, 403, 403, 403, 403, 403, 403, 403]);
    assert_eq!(vendor.call_count(), 1);

    drop(proxy);
    folder.start().await.subscribe(body).await.assert_problem(403, "grant-used");
}

#[tokio::test]
async fn a_grant_is_released_only_where_the_vendor_surely_created_nothing() {
    let Shop { vendor, proxy, plan, folder: _folder } = shop("ascendott", UNLIMITED, WITH_GRANTS).await;
    let cases = [
        (Fault::Status(400), 400, "vendor-rejected-request", true),
        (Fault::Status(403), 502, "vendor-auth", true),
        (Fault::Status(409), 409, "already-subscribed", true),
        (Fault::Status(422), 422, "vendor-declined", true),
        (Fault::RateLimit { retry_after: None }, 502, "vendor-unavailable", true),
        (Fault::Status(500), 504, "outcome-unknown", false),
        (Fault::LoseReply, 504, "outcome-unknown", false),
    ];
    for (fault, status, code, released) in cases {
        let body = granted(&claims(&plan));
        vendor.clear_calls();
        vendor.set_fault(fault);
        let reply = proxy.subscribe(body.clone()).await;
        reply.assert_problem(status, code);
        assert_eq!(vendor.call_count(), 1, "{code} was retried");
        vendor.clear_fault();
        assert_eq!(proxy.subscribe(body).await.status, if released { 201 } else { 403 }, "after {code}");
    }
}

#[tokio::test]
async fn a_pending_subscription_is_not_called_completed() {
    let Shop { proxy, plan, vendor: _vendor, folder: _folder } = shop("ascendott", "", WITH_GRANTS).await;
    let reply = proxy.subscribe(granted(&with(claims(&plan), "sub", json!("pending-1")))).await;
    assert_eq!((reply.status, reply.json()["status"].as_str()), (201, Some("pending")));
}

#[tokio::test]
async fn a_client_that_hangs_up_does_not_strand_its_grant() {
    let (vendor, folder) = (StandIn::start("ascendott").unwrap(), Folder::new());
    folder.shop(&vendor, r#"state_dir = "state""#, r#"timeout = "1h""#, WITH_GRANTS);
    let proxy = folder.start().await;
    let body = granted(&claims(&proxy.table().await.plan_ids()[0]));
    vendor.clear_calls();
    vendor.set_fault(Fault::Hang);
    tokio::select! {
        reply = proxy.subscribe(body.clone()) => panic!("{}", reply.text()),
        () = eventually("the vendor is called", async || vendor.call_count() == 1) => {}
    }
    proxy.subscribe(body).await.assert_problem(403, "grant-used");
}

#[tokio::test]
async fn gatepay_orders_return_to_the_configured_page_and_name_the_granted_user() {
    let table = format!("{WITH_GRANTS}\nreturn_url = \"https://shop.example/thanks\"");
    let Shop { vendor, proxy, plan, folder: _folder } = shop("gatepay", "", &table).await;
    let reply = proxy.subscribe(json!({ "planId": plan, "callbackUrl": "https://elsewhere.example" })).await;
    assert_eq!((reply.status, reply.json()["status"].as_str()), (201, Some("pending")), "{}", reply.text());
    assert!(reply.json()["checkoutUrl"].as_str().unwrap().starts_with(&vendor.base_url()));
    for user in ["user_17", "ann@shop.example"] {
        assert_eq!(proxy.subscribe(granted(&with(claims(&plan), "sub", json!(user)))).await.status, 201);
    }
    proxy.subscribe(json!({ "planId": plan, "grant": "x.y.z" })).await.assert_problem(401, "grant-invalid");

    let orders = vendor.created();
    assert!(
        orders
            .iter()
            .all(|order| order["callbackUrl"] == "https://shop.example/thanks" && order["planNo"] == plan)
    );
    let numbers = orders.iter().map(|order| order["merchantSubscriptionOrderNo"].as_str().unwrap());
    let parts: Vec<_> = numbers.map(|number| (&number[..2], &number[18..])).collect();
    assert_eq!(parts, [("a-", ""), ("u-", "-user_17"), ("b-", "-YW5uQHNob3AuZXhhbXBsZQ")]);
}

#[tokio::test]
async fn only_the_tables_own_plans_can_be_bought() {
    let (vendor, folder) = (StandIn::start("gatepay").unwrap(), Folder::new());
    vendor.generate(2);
    let plans = vendor.plans();
    folder.shop(&vendor, "", "", &format!("plans = [{:?}]", plans[0].id));
    folder
        .start()
        .await
        .subscribe(json!({ "planId": plans[1].id }))
        .await
        .assert_problem(404, "plan-not-on-sale");

    let Shop { proxy, plan, .. } = shop("pabbly", "", "").await;
    proxy.subscribe(json!({ "planId": plan })).await.assert_problem(422, "no-checkout");
}

#[tokio::test]
async fn only_allowed_origins_may_post() {
    for (top, listed) in [("", 403), (r#"allow_origins = ["https://shop.example/"]"#, 201)] {
        let Shop { proxy, plan, vendor: _vendor, .. } = shop("gatepay", top, "").await;
        let own = format!("http://{}", proxy.address);
        for (origin, status) in
            [(&*own, 201), ("https://shop.example", listed), ("https://other.example", 403), ("null", 403)]
        {
            let reply = proxy.post_with(ROUTE, &json!({ "planId": plan }), &[("origin", origin)]).await;
            assert_eq!(reply.status, status, "{origin} with {top}");
        }
        let preflight =
            Reply::to(proxy.request(reqwest::Method::OPTIONS, ROUTE, &[("origin", "https://shop.example")]))
                .await;
        assert_eq!(
            (preflight.status, preflight.header("access-control-allow-methods")),
            (204, "POST,OPTIONS")
        );
        assert_ne!(preflight.header("access-control-allow-origin"), "");
    }
}

#[tokio::test]
async fn posts_are_limited_per_client_and_forwarding_headers_count_only_where_trusted() {
    for (trusted, another_client) in [("", 429), (r#"trusted_proxies = ["127.0.0.1"]"#, 404)] {
        let Shop { proxy, .. } =
            shop("gatepay", &format!("rate_limit = {{ per_minute = 1 }}\n{trusted}"), "").await;
        let post = async |client| {
            proxy.post_with(ROUTE, &json!({ "planId": "x" }), &[("x-forwarded-for", client)]).await
        };
        for _ in 0..20 {
            assert_eq!(post("192.0.2.1").await.status, 404);
        }
        let refused = post("192.0.2.1").await;
        refused.assert_problem(429, "rate-limited");
        assert!((1..=60).contains(&refused.header("retry-after").parse::<u32>().unwrap()));
        assert_eq!(post("192.0.2.2").await.status, another_client);
        assert_eq!(proxy.table().await.status, 200);
    }
}
