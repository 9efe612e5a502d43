use std::process::ExitCode;

use plancompare_core::{CompareOptions, Comparison, Entry, Period, compare, describe};

use crate::buyer::Buyer;
use crate::inputs::{Files, months_parser, today};
use crate::terminal::{self, Align};
use crate::wording;

/// Compare the plans on sale, with monthly equivalents and savings
#[derive(clap::Args)]
#[command(after_help = "Examples:
  plancompare compare plans.json
  plancompare compare stripe.json paddle.json --currency EUR --quantity 10 --period year")]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,
    /// Show each product at this period (month, year, 3-month) or its nearest [default: every period]
    #[arg(long)]
    period: Option<Period>,
    #[command(flatten)]
    buyer: Buyer,
    /// Only this audience's plans, and those for every audience [default: all plans]
    #[arg(long, value_name = "NAME")]
    tab: Option<String>,
    /// The horizon over which the lowest cost is found
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = months_parser())]
    months: u32,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Print CSV: a row for each plan, at every period
    #[arg(long, conflicts_with_all = ["json", "period"])]
    csv: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let catalog = args.files.read()?;
    terminal::note_diagnostics(&catalog.diagnostics);
    let mut options = CompareOptions::new(today()?);
    options.period = args.period;
    let choices = args.buyer.choices(options.today);
    options.currency = choices.currency;
    options.country = choices.country;
    options.quantity = choices.quantity.unwrap_or(1);
    options.add_ons = choices.add_ons;
    options.usage = choices.usage;
    options.tab = args.tab;
    options.months = args.months;
    let comparison = compare(&catalog, &options)?;
    if let Some(period) = args.period.filter(|period| !comparison.periods.contains(&period.canonical())) {
        terminal::note(&format!("warning: no plan is billed {}", describe::every(period)));
        options.period = None;
    }
    if args.json {
        terminal::print_json(&comparison)?;
    } else if args.csv {
        terminal::print(&plancompare_core::comparison_csv(&comparison))?;
    } else {
        terminal::print(&render(&comparison, &options))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn render(comparison: &Comparison<'_>, options: &CompareOptions) -> String {
    if comparison.columns.is_empty() {
        return "No plan is on sale.\n".to_owned();
    }
    let mut rows = vec![["Plan", "Price", "Billed", "Equivalent", "Saves", "Id", "Terms"].map(String::from)];
    let has_one_source =
        comparison.columns.windows(2).all(|pair| pair[0].entry().plan.source == pair[1].entry().plan.source);
    for column in &comparison.columns {
        let is_wanted = |entry: &&Entry<'_>| {
            let shown = column.entry();
            let has_rival =
                |other: &Entry<'_>| other.period == entry.period && other.currency() == options.currency;
            let is_outdone = options.currency.is_some()
                && entry.currency() != options.currency
                && column.entries.iter().any(has_rival);
            !is_outdone && (options.period.is_none() || entry.period == shown.period)
        };
        for entry in column.entries.iter().filter(is_wanted) {
            rows.push([
                entry.plan.name.clone(),
                wording::headline(entry),
                entry.regular().map(describe::billing).unwrap_or_default(),
                entry
                    .per_month
                    .map(|amount| format!("≈ {} a month", wording::money(Some(amount), entry.currency())))
                    .unwrap_or_default(),
                entry.saving.map(|saving| format!("{}%", saving.percent)).unwrap_or_default(),
                if has_one_source { entry.plan.id.clone() } else { entry.plan.reference() },
                wording::terms(entry).join("; "),
            ]);
        }
    }
    use Align::{Left, Right};
    let mut text = terminal::table(&rows, [Left, Right, Left, Right, Right, Left, Left]);
    if !comparison.lowest.is_empty() {
        let horizon = wording::months(options.months);
        text.push_str(&format!("\nLowest known cost over {horizon}, for the time covered:\n"));
    }
    for lowest in &comparison.lowest {
        let cost = wording::money(Some(lowest.per_month), Some(lowest.currency));
        let line = format!("  {} ({}), ≈ {cost} a month", lowest.plan.name, lowest.plan.reference());
        text.extend([&*terminal::safe(&line), "\n"]);
    }
    text
}
