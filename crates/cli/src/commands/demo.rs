//! `plancompare demo`: the real proxy, from a real config, over a stand-in for each vendor.

use std::borrow::Cow;
use std::fmt::Write;
use std::fs;
use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use plancompare_proxy::{Config, Server, grant, random_token};
use plancompare_sandbox::{SHOPS, StandIn, VENDORS};
use serde_json::{Value, json};
use tracing::Level;

use super::serve::{address, announce, start_logging};
use crate::signals::Signals;
use crate::web;

const TABLES: &str = "demo/tables.toml";
/// The sources whose buttons create a checkout, where they could be links.
const WITH_SESSIONS: [&str; 5] = ["kilnworks", "nightjar", "tidegauge", "razorpay", "stripe"];
const USUAL_PORT: u16 = 8080;

/// Run the proxy over local stand-ins for the vendors, with storefronts and the explorer
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where to listen; port 0 picks a free one [default: 127.0.0.1:8080, or a free port if that is taken]
    #[arg(long, value_name = "ADDR", value_parser = address)]
    listen: Option<SocketAddr>,
}

#[tokio::main]
pub(crate) async fn run(args: Args) -> Result<ExitCode> {
    let mut signals = Signals::listen()?;
    start_logging(Level::WARN);
    let files = web::files()?;
    let vendors = VENDORS.into_iter().chain(SHOPS).map(StandIn::start).collect::<Result<Vec<_>, _>>()?;
    let folder = tempfile::Builder::new().prefix("plancompare-demo-").tempdir()?;
    let secret = random_token() + &random_token();
    let config = Config::load(write_config(folder.path(), &files, &vendors, &secret)?)?;

    let server = Server::builder(config)
        .listen(args.listen.unwrap_or_else(usual_or_free_port))
        .web_files(files)
        .post_route("/demo/grant", move |body| sign_any_grant(body, &secret))
        .start()
        .await?;
    for table in server.settled().await {
        tracing::warn!(table, "a table has no catalog yet");
    }
    announce(server.address(), "/demo/");
    eprintln!("Open that address in a browser. Every vendor is a local stand-in. Ctrl-C stops the demo.");
    signals.next().await;
    server.shut_down().await;
    Ok(ExitCode::SUCCESS)
}

fn usual_or_free_port() -> SocketAddr {
    let is_free = TcpListener::bind((Ipv4Addr::LOCALHOST, USUAL_PORT)).is_ok();
    (Ipv4Addr::LOCALHOST, if is_free { USUAL_PORT } else { 0 }).into()
}

/// The demo's tables, with a source for each stand-in and a grant secret for each table.
fn write_config(
    folder: &Path,
    files: &[(String, Cow<[u8]>)],
    vendors: &[StandIn],
    secret: &str,
) -> Result<PathBuf> {
    for (path, content) in files {
        if let Some(path) =
            path.strip_prefix("demo/").filter(|path| path.ends_with(".json") || path.ends_with(".csv"))
        {
            let path = folder.join(path);
            fs::create_dir_all(path.parent().unwrap_or(folder))?;
            fs::write(path, content)?;
        }
    }
    fs::write(folder.join("grant.secret"), secret)?;

    let tables = files.iter().find(|(path, _)| path == TABLES);
    let (_, tables) = tables.context("this build has no demo pages; run `cargo xtask demo`")?;
    let mut config = String::from("state_dir = \"state\"\n");
    for line in str::from_utf8(tables)?.lines() {
        writeln!(config, "{line}")?;
        if line
            .strip_prefix("[tables.")
            .and_then(|rest| rest.split_once(']'))
            .is_some_and(|(name, _)| !name.contains('.'))
        {
            writeln!(config, r#"grant_secret = {{ file = "grant.secret" }}"#)?;
        }
    }
    for vendor in vendors {
        let (name, kind) = (vendor.name(), vendor.vendor());
        writeln!(config, "[sources.{name}]\nvendor = {kind:?}\nbase_url = {:?}", vendor.base_url())?;
        for (key, value) in vendor.credentials() {
            fs::write(folder.join(format!("{name}.{key}")), value)?;
            writeln!(config, r#"{key} = {{ file = "{name}.{key}" }}"#)?;
        }
        for (key, value) in vendor.settings() {
            writeln!(config, "{key} = {value:?}")?;
        }
        if WITH_SESSIONS.contains(&name) {
            writeln!(config, r#"checkout = "session""#)?;
        }
        if kind == "stripe" {
            writeln!(config, "automatic_tax = true")?;
        }
    }
    let path = folder.join("plancompare.toml");
    fs::write(&path, config)?;
    Ok(path)
}

/// A merchant's server does this only once it has been paid.
fn sign_any_grant(body: &[u8], secret: &str) -> Result<Value, String> {
    let request: Value = serde_json::from_slice(body).map_err(|error| error.to_string())?;
    let (Some(table), Some(plan)) = (request["table"].as_str(), request["planId"].as_str()) else {
        return Err("The body needs table and planId.".into());
    };
    let user = request["user"].as_str().map_or_else(random_token, Into::into);
    let exp = chrono::Utc::now().timestamp() + 300;
    let claims = json!({ "sub": user, "plan": plan, "aud": table, "jti": random_token(), "exp": exp });
    let grant = grant::sign(&claims, secret.as_bytes()).map_err(|error| error.to_string())?;
    Ok(json!({ "grant": grant }))
}
