//! `plancompare subscribe`

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use chrono::{DateTime, Utc};
use clap::builder::NonEmptyStringValueParser;
use plancompare_clients::DEVICES;
use plancompare_proxy::{Buyer, Config, grant};

use crate::{inputs, live, terminal};

/// Create a checkout for a plan, a GatePay order or an AscendOTT subscription
#[derive(clap::Args)]
#[command(after_help = "It calls the vendor once, with the config's credentials, and takes no payment.

Example:
  plancompare subscribe --config plancompare.toml --plan 68b74fd80e51671c21e46913 --user 4711")]
pub(crate) struct Args {
    /// The proxy's config file
    #[arg(long, value_name = "FILE")]
    config: PathBuf,
    /// The table in which the plan is on sale [default: the config's only one]
    #[arg(long, value_name = "NAME")]
    table: Option<String>,
    /// The plan, as `id` or `source:id`
    #[arg(long, value_name = "ID")]
    plan: String,
    /// Your own id for the buyer; AscendOTT requires it
    #[arg(long, value_name = "ID", value_parser = NonEmptyStringValueParser::new())]
    user: Option<String>,
    /// When an AscendOTT subscription starts [default: now]
    #[arg(long, value_name = "DATE", value_parser = instant)]
    start: Option<DateTime<Utc>>,
    /// When an AscendOTT subscription ends [default: after one term of the plan]
    #[arg(long, value_name = "DATE", value_parser = instant)]
    end: Option<DateTime<Utc>>,
    /// Where an AscendOTT subscription was bought
    #[arg(long, value_parser = DEVICES)]
    device: Option<String>,
}

fn instant(text: &str) -> Result<DateTime<Utc>, &'static str> {
    grant::parse_instant(text).ok_or("write it as 2030-01-31 or 2030-01-31T09:00:00Z")
}

#[tokio::main]
pub(crate) async fn run(args: Args) -> Result<ExitCode> {
    let start = args.start.unwrap_or_else(Utc::now);
    ensure!(args.end.is_none_or(|end| end > start), "--end must be after the start");
    let config = Config::load_for_reading(&args.config)?;
    let table = live::choose_table(&config, args.table.as_deref())?;
    let live = live::fetch(&config, Some(table)).await?;
    let buyer = Buyer { user: args.user, start: args.start, end: args.end, device: args.device };
    let receipt = live.subscribe(table, &args.plan, buyer, inputs::today()?).await?;
    terminal::print_json(&receipt)?;
    let is_done = receipt.status == "completed" || receipt.checkout_url.is_some();
    ensure!(is_done, "the subscription was created, but it is {:?} and not completed", receipt.status);
    Ok(ExitCode::SUCCESS)
}
