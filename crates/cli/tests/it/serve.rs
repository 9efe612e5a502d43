//! `plancompare serve` as a process: signals, `kill -9` and its log.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use plancompare_sandbox::{Fault, StandIn, VENDORS};
use serde_json::Value;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;

use crate::proxy_harness::{ANY_PORT, Folder, Visitor, claims, eventually, granted};
use crate::support::BINARY;

const STATE: &str = r#"state_dir = "state""#;
const GRANTS: &str = r#"grant_secret = { file = "grant.secret" }"#;

/// Killed with SIGKILL when dropped.
struct Process<'a> {
    child: Child,
    visitor: Visitor,
    folder: &'a Folder,
}

impl<'a> Process<'a> {
    fn start(folder: &'a Folder) -> Self {
        Self::start_as(Command::new(BINARY), folder)
    }

    fn start_as(mut command: Command, folder: &'a Folder) -> Self {
        let mut child = command
            .args(["serve", "--verbose", "--listen", ANY_PORT, "--config"])
            .arg(folder.path("plancompare.toml"))
            .stdout(Stdio::piped())
            .stderr(File::create(folder.path("log")).unwrap())
            .spawn()
            .unwrap();
        let mut url = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut url).unwrap();
        let address = url.trim().trim_start_matches("http://").parse();
        let address =
            address.unwrap_or_else(|_| panic!("{}", fs::read_to_string(folder.path("log")).unwrap()));
        Self { child, visitor: Visitor::of(address), folder }
    }

    async fn ready(folder: &'a Folder) -> Self {
        let process = Self::start(folder);
        eventually("it is ready", async || process.visitor.get("/readyz").await.status == 200).await;
        process
    }

    fn signal(&self, name: &str) {
        let kill = format!("kill -{name} {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    fn log(&self) -> String {
        fs::read_to_string(self.folder.path("log")).unwrap()
    }

    async fn logs(&self, text: &str) {
        eventually(&format!("the log says {text}"), async || self.log().contains(text)).await;
    }
}

impl Drop for Process<'_> {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

#[tokio::test]
async fn after_kill_9_at_any_moment_a_restart_serves_a_whole_catalog() {
    let (vendor, folder) = (StandIn::start("ascendott").unwrap(), Folder::new());
    vendor.generate(230);
    // At this rate the process is saving its catalog for much of the time.
    folder.shop(&vendor, STATE, r#"refresh = "10ms""#, GRANTS);
    let body = granted(&claims(&vendor.plans()[0].id));
    assert_eq!(Process::ready(&folder).await.visitor.subscribe(body.clone()).await.status, 201);

    for round in 0..8 {
        vendor.clear_fault();
        let victim = Process::start(&folder);
        victim.logs("refreshed").await;
        tokio::time::sleep(Duration::from_millis(round * 7)).await;
        drop(victim);

        vendor.set_fault(Fault::Refuse);
        let restarted = Process::start(&folder);
        assert_eq!(restarted.visitor.table().await.plan_ids().len(), 230);
        restarted.visitor.subscribe(body.clone()).await.assert_problem(403, "grant-used");
    }

    folder.write("state/catalogs/shop.json", "{");
    Process::start(&folder).logs("saved catalog is damaged").await;
}

#[tokio::test]
async fn sigterm_finishes_the_request_under_way() {
    let (vendor, folder) = (StandIn::start("ascendott").unwrap(), Folder::new());
    vendor.generate(1);
    folder.shop(&vendor, STATE, "", GRANTS);
    let mut process = Process::ready(&folder).await;
    let address = process.visitor.address;
    let _idle = TcpStream::connect(address).await.unwrap();

    let body = granted(&claims(&vendor.plans()[0].id)).to_string();
    let head = "POST /v1/tables/main/subscriptions HTTP/1.1\r\nhost: x\r\nexpect: 100-continue";
    let mut stream = TcpStream::connect(address).await.unwrap();
    stream.write_all(format!("{head}\r\ncontent-length: {}\r\n\r\n", body.len()).as_bytes()).await.unwrap();
    stream.read_exact(&mut [0; "HTTP/1.1 100 Continue\r\n\r\n".len()]).await.unwrap();

    process.signal("TERM");
    eventually("it accepts no more", async || TcpStream::connect(address).await.is_err()).await;
    stream.write_all(body.as_bytes()).await.unwrap();
    let mut reply = String::new();
    stream.read_to_string(&mut reply).await.unwrap();
    assert!(reply.starts_with("HTTP/1.1 201"), "{reply}");
    assert!(process.child.wait().unwrap().success());
    assert!(!process.log().contains("still under way"));
}

#[tokio::test]
async fn sighup_takes_a_good_config_with_its_secrets_and_refuses_a_bad_one() {
    let (vendor, folder) = (StandIn::start("ascendott").unwrap(), Folder::new());
    vendor.generate(3);
    let first = vendor.plans()[0].id.clone();
    folder.shop(&vendor, STATE, "", GRANTS);
    folder.write("shop.api_key", "mistyped");
    let process = Process::start(&folder);
    process.logs("refresh failed").await;

    folder.shop(&vendor, STATE, "", &format!("{GRANTS}\nplans = [{first:?}]"));
    process.signal("HUP");
    process.logs("config reloaded").await;
    assert_eq!(process.visitor.table().await.plan_ids(), [first.as_str()]);

    folder.shop(&vendor, STATE, "", GRANTS);
    folder.write("grant.secret", "short");
    process.signal("HUP");
    process.logs("reload refused").await;
    assert_eq!(process.visitor.table().await.plan_ids().len(), 1);
    assert_eq!(process.visitor.subscribe(granted(&claims(&first))).await.status, 201);
}

#[tokio::test]
async fn the_log_is_json_that_names_each_failure_and_holds_no_secret() {
    let folder = Folder::new();
    let vendors = VENDORS.map(|name| StandIn::start(name).unwrap());
    let sources: String =
        vendors.iter().map(|vendor| folder.source(vendor.vendor(), vendor, r#"refresh = "500ms""#)).collect();
    folder.config(&format!("{STATE}\n{sources}[tables.main]\nsources = {VENDORS:?}\n{GRANTS}"));
    let process = Process::ready(&folder).await;

    vendors.iter().for_each(|vendor| vendor.set_fault(Fault::EchoCredentials));
    let ascendott = vendors.iter().find(|vendor| vendor.vendor() == "ascendott").unwrap();
    let body = granted(&claims(&ascendott.plans()[0].id));
    process.visitor.subscribe(body.clone()).await.assert_problem(400, "vendor-rejected-request");
    for name in VENDORS {
        process.logs(&format!(r#""message":"refresh failed","source":"{name}""#)).await;
    }
    drop(process);

    let log = fs::read_to_string(folder.path("log")).unwrap();
    assert!(log.contains("checkout failed") && !log.contains(body["grant"].as_str().unwrap()));
    // A debug build with no web files says so before anything else.
    for line in log.lines().filter(|line| !line.contains("cargo xtask web")) {
        let entry: Value = serde_json::from_str(line).unwrap_or_else(|_| panic!("not JSON: {line}"));
        assert!(entry["timestamp"].is_string() && entry["level"].is_string(), "{line}");
        assert!(!line.to_lowercase().contains("private"), "{line}");
    }
}

#[tokio::test]
async fn idle_clients_cannot_use_up_a_low_limit_on_open_files() {
    let (vendor, folder) = (StandIn::start("ascendott").unwrap(), Folder::new());
    folder.shop(&vendor, &format!("{STATE}\nclient_timeout = \"1h\""), r#"refresh = "50ms""#, "");
    let limited = || {
        let mut shell = Command::new("sh");
        shell.args(["-c", r#"ulimit -n 128 && exec "$0" "$@""#, BINARY]);
        shell
    };
    let process = Process::start_as(limited(), &folder);
    process.logs("listening").await;
    let listening =
        process.log().lines().find(|line| line.contains("listening")).map(serde_json::from_str::<Value>);
    let operator =
        Visitor::of(listening.unwrap().unwrap()["operator_address"].as_str().unwrap().parse().unwrap());
    let mut idle = Vec::new();
    for _ in 0..200 {
        idle.push(TcpStream::connect(process.visitor.address).await.unwrap());
    }
    vendor.clear_calls();
    eventually("refreshes go on", async || vendor.call_count() > 5).await;
    let status = operator.get("/status").await.json();
    assert!(
        status["sources"]["shop"]["error"].is_null() && status["host"]["state_dir"]["error"].is_null(),
        "{status}"
    );
    assert!(status["host"]["open_files"]["error"].to_string().contains("at most 64 connections"), "{status}");
    assert!(operator.get("/metrics").await.text().contains("plancompare_max_connections 64\n"));

    let check = limited().args(["check", "--config"]).arg(folder.path("plancompare.toml")).output().unwrap();
    assert!(String::from_utf8_lossy(&check.stdout).contains("the limit on open files is 128"), "{check:?}");
}
