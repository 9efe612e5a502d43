//! `plancompare preview`, without its page.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use plancompare_sandbox::StandIn;
use reqwest::Method;
use serde_json::Value;

use crate::proxy_harness::{Folder, Reply, Visitor, eventually};
use crate::support::{BINARY, run};

struct Preview(Child, Visitor);

impl Preview {
    fn start(folder: &Folder) -> Self {
        let mut command = Command::new(BINARY);
        command.args(["preview", "--config"]).arg(folder.path("plancompare.toml"));
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let mut url = String::new();
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut url).unwrap();
        let address = url.trim().trim_start_matches("http://").trim_end_matches('/').parse().unwrap();
        Self(child, Visitor::of(address))
    }

    async fn state(&self) -> Value {
        self.1.get("/state").await.json()
    }

    async fn shows(&self, text: &str) {
        eventually(text, async || self.state().await.to_string().contains(text)).await;
    }
}

impl Drop for Preview {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

#[tokio::test]
async fn a_save_costs_the_vendor_nothing_and_only_asking_reads_it_again() {
    let (vendor, folder) = (StandIn::start("paystack").unwrap(), Folder::new());
    folder.shop(&vendor, "", "", r#"button_text = "First""#);
    let preview = Preview::start(&folder);
    preview.shows("First").await;
    vendor.clear_calls();

    folder.shop(&vendor, "", "", "button_text = ");
    preview.shows("not valid TOML").await;
    assert_eq!(
        preview.state().await["tables"][0]["catalog"]["plans"][0]["presentation"]["buttonText"],
        "First"
    );
    folder.shop(&vendor, "", "", r#"button_text = "Second""#);
    preview.shows("Second").await;
    assert_eq!(vendor.call_count(), 0);

    vendor.edit_plans(|plans| plans[0].name = "Renamed".into());
    assert_eq!(Reply::to(preview.1.request(Method::POST, "/refresh", &[])).await.status, 202);
    preview.shows("Renamed").await;
}

#[tokio::test]
async fn it_answers_only_its_own_page_on_loopback_and_holds_no_secret() {
    let (vendor, folder) = (StandIn::start("paystack").unwrap(), Folder::new());
    folder.shop(&vendor, r#"listen = "0.0.0.0:0""#, "", "");
    let preview = Preview::start(&folder);
    assert!(preview.1.address.ip().is_loopback());
    preview.shows("catalog").await;
    let state = preview.state().await.to_string();
    assert!(vendor.credentials().iter().all(|(_, secret)| !state.contains(secret)));
    for header in [("host", "shop.example"), ("origin", "https://shop.example")] {
        assert_eq!(preview.1.get_with("/state", &[header]).await.status, 403);
    }
}

#[tokio::test]
async fn it_starts_on_a_broken_config_and_waits_for_the_file_that_is_missing() {
    let folder = Folder::new();
    let outcome = run(&["preview", "--config", folder.path("plancompare.toml").to_str().unwrap()], "");
    assert!(outcome.status == 1 && outcome.stderr.contains("plancompare init"), "{}", outcome.stderr);

    folder.config("[sources.shop]\nfile = \"prices.json\"\n[tables.main]\nsources = [\"shop\"]");
    let preview = Preview::start(&folder);
    preview.shows("there is no file at").await;
    fs::write(
        folder.path("prices.json"),
        r#"{"schemaVersion": 1, "plans": [{"id": "a", "name": "Arrived", "offers": []}]}"#,
    )
    .unwrap();
    preview.shows("Arrived").await;
}
