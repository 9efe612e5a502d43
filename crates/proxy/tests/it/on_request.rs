//! The service on a host with no timers, and a store that only gets and puts.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::body::{Body, to_bytes};
use futures_util::future::{BoxFuture, join_all, ok};
use hyper::Request;
use plancompare_sandbox::{Fault, StandIn};
use plancompare_service::config::{Document, Purpose};
use plancompare_service::host::Executor;
use plancompare_service::store::{KeyValue, Pending, Stores};
use plancompare_service::{Caller, Config, Options, Service};
use serde_json::Value;

use crate::clock::TestClock;
use crate::harness::{Folder, Reply, claims, granted};

const MINUTE: Duration = Duration::from_secs(60);

#[derive(Default)]
pub struct Memory {
    pub values: Mutex<HashMap<String, String>>,
    is_atomic: bool,
}

impl KeyValue for Memory {
    fn get<'a>(&'a self, key: &'a str) -> Pending<'a, Option<String>> {
        Box::pin(ok(self.values.lock().unwrap().get(key).cloned()))
    }

    fn put<'a>(&'a self, key: &'a str, value: String) -> Pending<'a, ()> {
        self.values.lock().unwrap().insert(key.into(), value);
        Box::pin(ok(()))
    }

    fn is_atomic(&self) -> bool {
        self.is_atomic
    }

    fn put_if_absent<'a>(&'a self, key: &'a str, value: String, _: Duration) -> Pending<'a, bool> {
        let mut values = self.values.lock().unwrap();
        let is_absent = !values.contains_key(key);
        values.entry(key.into()).or_insert(value);
        Box::pin(ok(is_absent))
    }
}

/// Holds the work that it is given until the test lets it run, as a frozen instance would.
#[derive(Default)]
struct WaitUntil(Mutex<Vec<BoxFuture<'static, ()>>>);

impl Executor for WaitUntil {
    fn spawn(&self, work: BoxFuture<'static, ()>) {
        self.0.lock().unwrap().push(work);
    }
}

struct Shop {
    vendor: StandIn,
    folder: Folder,
    clock: Arc<TestClock>,
    background: Arc<WaitUntil>,
}

impl Shop {
    fn new() -> Self {
        let (vendor, folder) = (StandIn::start("ascendott").unwrap(), Folder::new());
        vendor.generate(3);
        folder.shop(&vendor, "", r#"refresh = "5m""#, r#"grant_secret = { file = "grant.secret" }"#);
        Self { vendor, folder, clock: Arc::default(), background: Arc::default() }
    }

    fn try_instance(&self, stores: Stores, options: Options) -> Result<Service, String> {
        let text = std::fs::read(self.folder.path("plancompare.toml")).unwrap();
        let host = plancompare_proxy::host(&self.folder.path(""), self.clock.clone());
        let config = Config::read(&Document::decode("config", &text).unwrap(), &host, Purpose::Serve);
        Service::on_request(config.unwrap(), stores, options)
    }

    fn instance(&self, stores: Stores) -> Service {
        self.try_instance(stores, Options::default()).unwrap()
    }

    /// The table's first price, with any refresh that this starts held back.
    async fn price(&self, instance: &Service) -> String {
        let caller = Caller { address: None, executor: Some(self.background.clone()) };
        let plan = serde_json::to_value(&instance.catalog("main", &caller).await.unwrap().plans[0]).unwrap();
        plan["offers"][0]["phases"][0]["price"]["amount"].as_str().unwrap().into()
    }

    /// Runs the refreshes that were held back, and counts them.
    async fn run_background(&self) -> usize {
        let work = std::mem::take(&mut *self.background.0.lock().unwrap());
        join_all(work).await.len()
    }
}

pub async fn send(instance: &Service, request: Request<Body>) -> Reply {
    let (head, body) = instance.handle(request).await.into_parts();
    Reply {
        status: head.status.as_u16(),
        headers: head.headers,
        body: to_bytes(body, usize::MAX).await.unwrap().into(),
    }
}

pub async fn get(instance: &Service, path: &str) -> Reply {
    send(instance, Request::get(path).body(Body::empty()).unwrap()).await
}

async fn subscribe(instance: &Service, body: &Value) -> Reply {
    send(instance, Request::post("/v1/tables/main/subscriptions").body(body.to_string().into()).unwrap())
        .await
}

#[tokio::test]
async fn a_crowd_on_a_cold_or_stale_instance_makes_one_read() {
    let shop = Shop::new();
    let instance = shop.instance(Stores::default());
    assert_eq!(shop.vendor.call_count(), 0);
    let crowd = join_all((0..50).map(|_| get(&instance, "/v1/tables/main"))).await;
    assert!(crowd.iter().all(|reply| reply.plan_ids().len() == 3));
    assert_eq!(shop.vendor.call_count(), 1);

    shop.vendor.edit_plans(|plans| plans[0].cents = 77_777);
    shop.clock.pass(4 * MINUTE);
    assert_eq!((shop.price(&instance).await.as_str(), shop.run_background().await), ("10.07", 0));
    shop.clock.pass(2 * MINUTE);
    assert_eq!(join_all((0..50).map(|_| shop.price(&instance))).await, ["10.07"; 50]);
    assert_eq!((shop.run_background().await, shop.vendor.call_count()), (1, 2));
    assert_eq!(shop.price(&instance).await, "777.77");
}

#[tokio::test]
async fn a_failed_read_backs_off_and_keeps_the_last_catalog() {
    let shop = Shop::new();
    let instance = shop.instance(Stores::default());
    shop.vendor.set_fault(Fault::RateLimit { retry_after: Some(600) });
    for _ in 0..3 {
        get(&instance, "/v1/tables/main").await.assert_problem(503, "not-ready");
    }
    assert_eq!(shop.vendor.call_count(), 1);
    shop.vendor.clear_fault();
    shop.clock.pass(11 * MINUTE);
    assert_eq!(get(&instance, "/readyz").await.status, 200);

    shop.vendor.set_fault(Fault::RateLimit { retry_after: Some(600) });
    for (minutes, refreshes) in [(6, 1), (9, 0), (2, 1)] {
        shop.clock.pass(minutes * MINUTE);
        assert_eq!((shop.price(&instance).await.as_str(), shop.run_background().await), ("10.07", refreshes));
    }
}

#[tokio::test]
async fn a_refresh_that_the_host_abandons_is_started_again() {
    let shop = Shop::new();
    let instance = shop.instance(Stores::default());
    get(&instance, "/v1/tables/main").await;
    shop.vendor.edit_plans(|plans| plans[0].cents = 77_777);
    shop.clock.pass(6 * MINUTE);
    shop.price(&instance).await;
    let _frozen = shop.background.0.lock().unwrap().pop().unwrap();
    shop.clock.pass(MINUTE);
    shop.price(&instance).await;
    assert_eq!((shop.run_background().await, shop.price(&instance).await.as_str()), (1, "777.77"));
}

#[tokio::test]
async fn a_cold_instance_answers_from_the_store() {
    let (shop, store) = (Shop::new(), Arc::new(Memory::default()));
    let first = get(&shop.instance(Stores::key_value(store.clone())), "/v1/tables/main").await;
    crate::harness::eventually("it is stored", async || !store.values.lock().unwrap().is_empty()).await;
    let second = get(&shop.instance(Stores::key_value(store.clone())), "/v1/tables/main").await;
    assert_eq!((second.text(), shop.vendor.call_count()), (first.text(), 1));

    shop.vendor.set_fault(Fault::Hang);
    shop.clock.pass(60 * MINUTE);
    assert_eq!(get(&shop.instance(Stores::key_value(store)), "/v1/tables/main").await.text(), first.text());
}

#[tokio::test]
async fn grants_need_an_atomic_store_and_are_used_once_in_it() {
    let shop = Shop::new();
    let body = granted(&claims(&shop.vendor.plans()[0].id));
    let plain = shop.instance(Stores::key_value(Arc::new(Memory::default())));
    subscribe(&plain, &body).await.assert_problem(403, "grants-disabled");

    let store = Arc::new(Memory { is_atomic: true, ..Memory::default() });
    let instances = [(); 2].map(|()| shop.instance(Stores::key_value(store.clone())));
    join_all(instances.iter().map(|instance| get(instance, "/readyz"))).await;
    shop.vendor.set_fault_times(Fault::Status(400), 1);
    subscribe(&instances[0], &body).await.assert_problem(400, "vendor-rejected-request");
    let replies = join_all(instances.iter().cycle().take(6).map(|instance| subscribe(instance, &body))).await;
    let mut statuses: Vec<_> = replies.iter().map(|reply| reply.status).collect();
    statuses.sort_unstable();
    assert_eq!((statuses, shop.vendor.created().len()), (vec![201, 403, 403, 403, 403, 403], 1));
}

#[tokio::test]
async fn everything_is_served_under_the_base() {
    let shop = Shop::new();
    let options = |base: &str| Options {
        base: base.into(),
        web_files: vec![("plancompare.js".into(), b"shell".into())],
        post_route: None,
    };
    let instance = shop.try_instance(Stores::default(), options("/shop/plans/")).unwrap();
    assert_eq!(get(&instance, "/shop/plans/v1/tables/main").await.plan_ids().len(), 3);
    assert_eq!(get(&instance, "/shop/plans/plancompare.js").await.text(), "shell");
    assert_eq!(get(&instance, "/shop/plans/openapi.json").await.json()["servers"][0]["url"], "/shop/plans");
    for path in ["/v1/tables/main", "/plancompare.js", "/shop/plans", "/shop/plans/other"] {
        get(&instance, path).await.assert_problem(404, "not-found");
    }
    for base in ["plans", "/{name}", "/a//b", "/.."] {
        assert!(shop.try_instance(Stores::default(), options(base)).is_err(), "{base}");
    }

    let html = async |name: &str, value: &str| {
        instance.html("main", &[(name.into(), value.into())], &Caller::default()).await
    };
    let fragment = get(&instance, "/shop/plans/v1/tables/main/html?locale=de&periods=all").await;
    let element =
        r#"<plan-compare src="/shop/plans/v1/tables/main" locale="de"><template shadowrootmode="open">"#;
    assert_eq!(
        html("locale", "de").await.unwrap(),
        format!("{element}{}</template></plan-compare>", fragment.text())
    );
    assert!(html("tab", r#""><b>"#).await.unwrap().contains(r#" tab="&quot;>&lt;b>">"#));
    assert_eq!(html("onclick", "x").await.unwrap_err().code(), "bad-request");
}
