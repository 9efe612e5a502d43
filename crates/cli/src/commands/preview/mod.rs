//! `plancompare preview`: a config's tables in a browser, redrawn whenever one of its files is saved.

mod routes;
mod state;
mod watch;

use std::io::{IsTerminal, stdout};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use tokio::net::TcpListener;
use tokio::sync::Notify;

use super::serve::{address, announce};
use crate::signals::Signals;
use crate::{terminal, web};

/// Show a config's tables in a browser, beside what `check` finds, and redraw them on each save
#[derive(clap::Args)]
#[command(after_help = "Each vendor is read once, and again only when its settings change or you ask. \
Buttons start no checkout.")]
pub(crate) struct Args {
    /// The config file; `plancompare init` writes one
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// Where to listen; port 0 picks a free one
    #[arg(long, value_name = "ADDR", value_parser = address, default_value = "127.0.0.1:0")]
    listen: SocketAddr,
    /// Only print the URL, where a terminal would also open a browser
    #[arg(long)]
    no_open: bool,
}

#[tokio::main]
pub(crate) async fn run(args: Args) -> Result<ExitCode> {
    let mut signals = Signals::listen()?;
    ensure!(
        args.config.is_file(),
        "there is no config at {}; `plancompare init` writes one",
        args.config.display()
    );
    let listener =
        TcpListener::bind(args.listen).await.with_context(|| format!("cannot listen on {}", args.listen))?;
    let address = listener.local_addr()?;
    let is_private = address.ip().is_loopback();
    if !is_private {
        terminal::note(
            "warning: anyone who can reach this address sees the findings, which name private plans and coupons",
        );
    }

    let (states, latest) = tokio::sync::watch::channel(state::State::starting(&args.config));
    let refresh = Arc::new(Notify::new());
    let router = routes::router(latest, refresh.clone(), web::files()?, is_private);
    announce(address, "/");
    if !args.no_open && stdout().is_terminal() {
        open_in_browser(&format!("http://{address}/"));
    }
    tokio::select! {
        served = axum::serve(listener, router) => served?,
        () = watch::follow(&args.config, &states, &refresh) => {}
        () = signals.stop() => {}
    }
    Ok(ExitCode::SUCCESS)
}

/// The URL is printed too, so a machine with no browser needs no error.
fn open_in_browser(url: &str) {
    let opener = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    let mut command = Command::new(opener);
    command.arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    std::thread::spawn(move || command.status());
}
