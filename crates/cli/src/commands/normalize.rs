use std::process::ExitCode;

use plancompare_core::Currency;

use crate::inputs::{Files, today};
use crate::terminal;

/// Print vendors' replies as one catalog, inactive plans included
#[derive(clap::Args)]
#[command(after_help = "Examples:
  plancompare normalize plans.json
  plancompare normalize page-1.json page-2.json --assume-currency EUR --public > catalog.json")]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,
    /// Only what is fit to publish: the plans on sale today, and no diagnostics
    #[arg(long)]
    public: bool,
    /// Of a plan with offers in this currency, keep only those; other plans keep their own
    #[arg(long, value_name = "CODE")]
    currency: Option<Currency>,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let mut catalog = args.files.read()?;
    terminal::note_diagnostics(&catalog.diagnostics);
    if args.public {
        catalog = catalog.public(today()?);
    }
    for plan in &mut catalog.plans {
        if args.currency.is_some() && plan.offers.iter().any(|offer| offer.currency == args.currency) {
            plan.offers.retain(|offer| offer.currency == args.currency);
        }
    }
    terminal::print_json(&catalog)?;
    Ok(ExitCode::SUCCESS)
}
