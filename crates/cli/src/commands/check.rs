use std::path::PathBuf;
use std::process::ExitCode;

use plancompare_core::Severity;
use plancompare_proxy::Config;

use super::SOMETHING_FOUND;
use crate::findings::Report;
use crate::inputs::{Reading, today};
use crate::{live, terminal};

/// Look for mistakes in the pricing; with --config, try the credentials too
#[derive(clap::Args)]
#[command(after_help = "Exit status: 0 where all is well, 3 where something was found, 1 where a file or \
source cannot be read.

Examples:
  plancompare check plans.json
  plancompare check --config plancompare.toml --allow period-gap")]
pub(crate) struct Args {
    /// A vendor's reply or a catalog; - is standard input. Replies of one vendor are joined
    #[arg(value_name = "FILE", required_unless_present = "config")]
    files: Vec<PathBuf>,
    /// Read every source of this proxy config, and check each table as it would be served
    #[arg(long, value_name = "FILE", conflicts_with_all = ["files", "Reading"])]
    config: Option<PathBuf>,
    #[command(flatten)]
    reading: Reading,
    /// The least severity that gives status 3
    #[arg(long, value_name = "LEVEL", default_value = "warning")]
    fail_on: Level,
    /// Leave out findings and diagnostics with this code. May be repeated
    #[arg(long, value_name = "CODE", value_delimiter = ',')]
    allow: Vec<String>,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Level {
    Info,
    Warning,
    Error,
    Never,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let today = today()?;
    let mut report = match &args.config {
        Some(path) => {
            let config = Config::load(path)?;
            let runtime = tokio::runtime::Runtime::new()?;
            let live = runtime.block_on(live::fetch(&config, None))?;
            Report::of_config(&config, &live, today).with_setup(&config, runtime.block_on(config.troubles()))
        }
        None => Report::of_catalog(&args.reading.catalog(&args.files)?, today),
    };
    report.allow(&args.allow);
    let least = match args.fail_on {
        Level::Info => Some(Severity::Info),
        Level::Warning => Some(Severity::Warning),
        Level::Error => Some(Severity::Error),
        Level::Never => None,
    };
    let status = if report.has_failed_source() {
        1
    } else if least.is_some_and(|least| report.reaches(least)) {
        SOMETHING_FOUND
    } else {
        0
    };
    report.ok = status == 0;
    if args.json {
        terminal::print_json(&report)?;
    } else {
        terminal::print(&report.describe())?;
    }
    Ok(status.into())
}
