//! A config folder, a proxy started from it, and a visitor. The command line's tests use these too.

use std::fmt::Write;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::{Duration, Instant};

use plancompare_proxy::{Builder, Config, Host, Server, grant, random_token};
use plancompare_sandbox::StandIn;
use reqwest::header::HeaderMap;
use reqwest::{Method, RequestBuilder};
use serde_json::{Value, json};
use tempfile::TempDir;
use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::{Child, Command};

pub const GRANT_SECRET: &str = "PRIVATE-grant-secret-of-32-bytes-or-more";
pub const ANY_PORT: &str = "127.0.0.1:0";
const PATIENCE: Duration = Duration::from_secs(180);

/// Waits for a condition, for far longer than a busy machine needs.
pub async fn eventually(what: &str, mut holds: impl AsyncFnMut() -> bool) {
    let deadline = Instant::now() + PATIENCE;
    while !holds().await {
        assert!(Instant::now() < deadline, "gave up waiting until {what}");
        tokio::time::sleep(Duration::from_millis(25)).await;
    }
}

/// A folder with a config file and the secrets that it names.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("grant.secret", GRANT_SECRET);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    /// `[sources.NAME]` for a stand-in, ending in the lines `more`. Its secrets go to `NAME.KEY`.
    pub fn source(&self, name: &str, vendor: &StandIn, more: &str) -> String {
        let mut toml = format!("[sources.{name}]\nvendor = {:?}\n", vendor.vendor());
        writeln!(toml, "base_url = {:?}", vendor.base_url()).unwrap();
        for (key, secret) in vendor.credentials() {
            self.write(&format!("{name}.{key}"), format!("{secret}\n"));
            writeln!(toml, r#"{key} = {{ file = "{name}.{key}" }}"#).unwrap();
        }
        for (key, value) in vendor.settings() {
            writeln!(toml, "{key} = {value:?}").unwrap();
        }
        format!("{toml}{more}\n")
    }

    /// Writes a config with the source `shop` and the table `main`, each followed by more lines.
    pub fn shop(&self, vendor: &StandIn, top: &str, source: &str, table: &str) -> PathBuf {
        let source = self.source("shop", vendor, source);
        self.config(&format!("{top}\n{source}[tables.main]\nsources = [\"shop\"]\n{table}\n"))
    }

    pub fn config(&self, toml: &str) -> PathBuf {
        self.write("plancompare.toml", format!("operator_listen = {ANY_PORT:?}\n{toml}"))
    }

    pub fn load(&self) -> Config {
        Config::load(self.path("plancompare.toml")).unwrap_or_else(|error| panic!("{error}"))
    }

    /// Starts a proxy from the config, and waits until each source has been tried.
    pub async fn start(&self) -> Proxy {
        if is_wasm_host() {
            return Proxy::in_node(&self.path("plancompare.toml")).await;
        }
        Proxy::start(Server::builder(self.load())).await
    }

    /// The same, on a host with some part replaced.
    pub async fn start_on(&self, adapt: impl FnOnce(Host) -> Host) -> Proxy {
        let config = Config::load_with(self.path("plancompare.toml"), Default::default(), adapt);
        Proxy::start(Server::builder(config.unwrap())).await
    }
}

/// `cargo xtask test` runs the tests of tables, faults and checkout a second time with this set.
pub fn is_wasm_host() -> bool {
    std::env::var_os("PLANCOMPARE_TEST_WASM_HOST").is_some()
}

pub struct Proxy {
    pub server: Running,
    visitor: Visitor,
    operator: Option<SocketAddr>,
}

pub enum Running {
    Native(Server),
    /// `plancompare/server` in Node, which ends when this is dropped.
    Wasm(#[allow(dead_code)] Child),
}

impl Running {
    pub async fn shut_down(self) {
        if let Self::Native(server) = self {
            server.shut_down().await;
        }
    }
}

impl std::ops::Deref for Running {
    type Target = Server;

    fn deref(&self) -> &Server {
        let Self::Native(server) = self else { panic!("only the native host can do this") };
        server
    }
}

impl Proxy {
    async fn in_node(config: &Path) -> Self {
        let mut node = Command::new("node");
        node.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/server/host.mjs")).arg(config);
        let mut child = node.stdin(Stdio::piped()).stdout(Stdio::piped()).kill_on_drop(true).spawn().unwrap();
        let line = BufReader::new(child.stdout.take().unwrap()).lines().next_line().await.unwrap();
        let addresses: Vec<_> =
            line.expect("the wasm host starts").split(' ').map(|it| it.parse().unwrap()).collect();
        Self {
            server: Running::Wasm(child),
            visitor: Visitor::of(addresses[0]),
            operator: Some(addresses[1]),
        }
    }

    pub async fn start(builder: Builder) -> Self {
        let proxy = Self::listen(builder).await;
        proxy.server.settled().await;
        proxy
    }

    /// Does not wait for the sources.
    pub async fn listen(builder: Builder) -> Self {
        let server = builder.listen(ANY_PORT.parse().unwrap()).start().await.unwrap();
        Self {
            visitor: Visitor::of(server.address()),
            operator: server.operator_address(),
            server: Running::Native(server),
        }
    }

    /// A proxy whose table `main` holds the plans of one stand-in.
    pub async fn over(vendor: &StandIn) -> Self {
        let folder = Folder::new();
        folder.shop(vendor, "", "", "");
        folder.start().await
    }

    pub fn operator(&self) -> Visitor {
        Visitor::of(self.operator.unwrap())
    }

    pub async fn metrics(&self) -> String {
        self.operator().get("/metrics").await.text().into()
    }

    /// What the operator's `/status` says of a source.
    pub async fn source_status(&self, name: &str) -> Value {
        self.operator().get("/status").await.json()["sources"][name].take()
    }

    /// Triggers a refresh, and returns the source's status after it.
    pub async fn refresh(&self, name: &str) -> Value {
        let before = self.source_status(name).await["nextAttemptAt"].take();
        assert_eq!(self.operator().post(&format!("/refresh/{name}"), &json!({})).await.status, 202);
        eventually("the refresh ends", async || self.source_status(name).await["nextAttemptAt"] != before)
            .await;
        self.source_status(name).await
    }
}

impl std::ops::Deref for Proxy {
    type Target = Visitor;

    fn deref(&self) -> &Visitor {
        &self.visitor
    }
}

/// An HTTP client that neither follows redirects nor decompresses.
#[derive(Clone)]
pub struct Visitor {
    pub address: SocketAddr,
    client: reqwest::Client,
}

impl Visitor {
    pub fn of(address: SocketAddr) -> Self {
        #[allow(deprecated, reason = "it is the provider that the proxy uses")]
        rustls::crypto::ring::default_provider().install_default().ok();
        // Loading the system's certificates is slow, and loopback needs none.
        let client = reqwest::Client::builder().tls_certs_only([]).no_proxy().no_gzip();
        let client = client.redirect(reqwest::redirect::Policy::none()).pool_max_idle_per_host(0);
        Self { address, client: client.build().unwrap() }
    }

    pub fn request(&self, method: Method, path: &str, headers: &[(&str, &str)]) -> RequestBuilder {
        let request = self.client.request(method, format!("http://{}{path}", self.address));
        headers.iter().fold(request, |request, (name, value)| request.header(*name, *value))
    }

    pub async fn get(&self, path: &str) -> Reply {
        self.get_with(path, &[]).await
    }

    pub async fn get_with(&self, path: &str, headers: &[(&str, &str)]) -> Reply {
        Reply::to(self.request(Method::GET, path, headers)).await
    }

    pub async fn post(&self, path: &str, body: &Value) -> Reply {
        self.post_with(path, body, &[]).await
    }

    pub async fn post_with(&self, path: &str, body: &Value, headers: &[(&str, &str)]) -> Reply {
        Reply::to(self.request(Method::POST, path, headers).body(body.to_string())).await
    }

    /// The table `main`.
    pub async fn table(&self) -> Reply {
        self.get("/v1/tables/main").await
    }

    /// Posts to the table `main`.
    pub async fn subscribe(&self, body: Value) -> Reply {
        self.post("/v1/tables/main/subscriptions", &body).await
    }

    /// Waits until the table `main` has a price of `amount`.
    pub async fn shows_price(&self, amount: &str) {
        let quoted = format!(r#""amount":"{amount}""#);
        eventually(&format!("a price is {amount}"), async || self.table().await.text().contains(&quoted))
            .await;
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: Vec<u8>,
}

impl Reply {
    pub async fn to(request: RequestBuilder) -> Self {
        let reply = request.send().await.unwrap();
        let (status, headers) = (reply.status().as_u16(), reply.headers().clone());
        Self { status, headers, body: reply.bytes().await.unwrap().into() }
    }

    /// Empty where it is missing.
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn text(&self) -> &str {
        str::from_utf8(&self.body).unwrap()
    }

    pub fn json(&self) -> Value {
        serde_json::from_slice(&self.body).unwrap_or_else(|_| panic!("not JSON: {}", self.text()))
    }

    pub fn plan_ids(&self) -> Vec<String> {
        assert_eq!(self.status, 200, "{}", self.text());
        self.json()["plans"]
            .as_array()
            .unwrap()
            .iter()
            .map(|plan| plan["id"].as_str().unwrap().into())
            .collect()
    }

    pub fn first_price(&self) -> Value {
        self.json()["plans"][0]["offers"][0]["phases"][0]["price"]["amount"].take()
    }

    #[track_caller]
    pub fn assert_problem(&self, status: u16, code: &str) {
        assert_eq!(
            self.header("content-type"),
            "application/problem+json",
            "{} {}",
            self.status,
            self.text()
        );
        let problem = self.json();
        assert_eq!((self.status, problem["code"].as_str().unwrap()), (status, code), "{problem}");
        assert_eq!(problem["status"], status);
    }
}

/// The claims of a valid grant for a new user, in the table `main`.
pub fn claims(plan: &str) -> Value {
    let exp = chrono::Utc::now().timestamp() + 590;
    json!({ "sub": format!("user-{}", random_token()), "plan": plan, "aud": "main", "jti": random_token(), "exp": exp })
}

/// The body of a post for the plan that `claims` names.
pub fn granted(claims: &Value) -> Value {
    json!({ "planId": claims["plan"], "grant": grant::sign(claims, GRANT_SECRET.as_bytes()).unwrap() })
}
