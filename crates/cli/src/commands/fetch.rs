//! `plancompare fetch`

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use plancompare_core::Catalog;
use plancompare_proxy::{Config, Live};

use crate::{inputs, live, terminal};

/// Print the live catalog of a config's sources
#[derive(clap::Args)]
#[command(after_help = "Examples:
  plancompare fetch --config plancompare.toml > today.json
  plancompare fetch --config plancompare.toml --table main")]
pub(crate) struct Args {
    /// The proxy's config file
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// Print this table's public catalog, in place of every source's plans and diagnostics
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
}

#[tokio::main]
pub(crate) async fn run(args: Args) -> Result<ExitCode> {
    let config = Config::load_for_reading(&args.config)?;
    let live = live::fetch(&config, args.table.as_deref()).await?;
    live::report_diagnostics(&live);
    let catalog = match &args.table {
        Some(table) => {
            let today = inputs::today()?;
            // The warnings are those of the table as it is served, where its buttons can create sessions.
            live::report_unmatched(table, &live.served_table(table, today)?.1);
            live.table(table, today)?.0
        }
        None => join_sources(&live)?,
    };
    terminal::print_json(&catalog)?;
    Ok(ExitCode::SUCCESS)
}

/// A catalog that lacks a source would read as plans withdrawn, so one failure fails the whole.
fn join_sources(live: &Live) -> Result<Catalog> {
    let mut all = Catalog::default();
    let mut failures = Vec::new();
    for (source, outcome) in live.sources() {
        match outcome {
            Ok(catalog) => all.append(catalog.clone()),
            Err(why) => failures.push(format!("source {source}: {why}")),
        }
    }
    ensure!(failures.is_empty(), "{}", failures.join("\n"));
    Ok(all)
}
