//! `plancompare serve`, and what `demo` shares with it.

use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use plancompare_proxy::{Config, Server, parse_address};
use tracing::Level;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::layer::SubscriberExt;
use tracing_subscriber::util::SubscriberInitExt;

use crate::signals::{Signal, Signals};
use crate::web;

/// Run the proxy
#[derive(clap::Args)]
#[command(after_help = "It prints its URL, and logs JSON lines to standard error.
SIGHUP reloads the config and secrets; SIGTERM finishes the requests under way.")]
pub(crate) struct Args {
    /// The config file; `plancompare init` writes one
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// Where to listen; port 0 picks a free one [default: the config's `listen`, else 127.0.0.1:8080]
    #[arg(long, value_name = "ADDR", value_parser = address)]
    listen: Option<SocketAddr>,
    /// Also log refreshes that change nothing
    #[arg(long)]
    verbose: bool,
}

#[tokio::main]
pub(crate) async fn run(args: Args) -> Result<ExitCode> {
    let mut signals = Signals::listen()?;
    let mut builder = Server::builder(Config::load(&args.config)?);
    start_logging(if args.verbose { Level::DEBUG } else { Level::INFO });
    if let Some(address) = args.listen {
        builder = builder.listen(address);
    }
    let server = builder.web_files(without_demo(web::files()?)).start().await?;
    announce(server.address(), "");

    let mut signal = signals.next().await;
    while signal == Signal::Reload {
        // A signal that arrives during a reload takes its place.
        signal = tokio::select! {
            () = reload(&server, &args.config) => signals.next().await,
            signal = signals.next() => signal,
        };
    }
    tracing::info!("stopping");
    tokio::select! {
        () = server.shut_down() => {}
        () = signals.stop() => {}
    }
    Ok(ExitCode::SUCCESS)
}

async fn reload(server: &Server, path: &Path) {
    match server.reload_file(path).await {
        Ok(()) => tracing::info!("config reloaded"),
        Err(error) => tracing::error!(%error, "reload refused; the old config stays in use"),
    }
}

fn without_demo<T>(files: Vec<(String, T)>) -> impl Iterator<Item = (String, T)> {
    files.into_iter().filter(|(path, _)| !path.starts_with("demo/"))
}

pub(crate) fn address(text: &str) -> Result<SocketAddr, String> {
    parse_address(text).map_err(|be| format!("it must {be}"))
}

/// One JSON object a line, on standard error. Libraries are left out: they know nothing of what is secret.
pub(crate) fn start_logging(level: Level) {
    let json = tracing_subscriber::fmt::layer().json().flatten_event(true).with_target(false);
    let ours = Targets::new().with_target("plancompare", level);
    tracing_subscriber::registry()
        .with(json.with_writer(io::stderr).log_internal_errors(false))
        .with(ours)
        .init();
}

/// Prints the URL for people and scripts. A closed standard output is no reason to stop serving.
pub(crate) fn announce(address: SocketAddr, path: &str) {
    writeln!(io::stdout(), "http://{address}{path}").ok();
}
