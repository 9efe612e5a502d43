use std::process::ExitCode;

use plancompare_core::{ChargeKind, Date, PhaseKind, Plan, Quote, QuoteOptions, describe, quote};

use crate::buyer::Buyer;
use crate::inputs::{Files, months_parser, today};
use crate::terminal::{self, Align};
use crate::wording;

/// List every charge of one plan over a number of months
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  plancompare quote plans.json --plan team --months 12 --start 2027-01-31 --quantity 7"
)]
pub(crate) struct Args {
    #[command(flatten)]
    files: Files,
    /// The plan's id, or source:id
    #[arg(long, value_name = "ID")]
    plan: String,
    /// Count charges from the start up to, not including, this many months later
    #[arg(long, value_name = "N", value_parser = months_parser())]
    months: u32,
    /// The day of signing up, such as 2027-01-31 [default: today, in UTC]
    #[arg(long, value_name = "DATE")]
    start: Option<Date>,
    #[command(flatten)]
    buyer: Buyer,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    let catalog = args.files.read()?;
    let found = catalog.find(&args.plan);
    // Other plans' diagnostics are noise here, unless they explain why this one is missing.
    let id = found.as_ref().map_or(&args.plan, |plan| &plan.id);
    let relevant =
        catalog.diagnostics.iter().filter(|note| note.plan_id.as_ref().is_none_or(|named| named == id));
    terminal::note_diagnostics(relevant);
    let plan = found?;

    let mut options = QuoteOptions::new(args.start.map_or_else(today, Ok)?, args.months);
    let choices = args.buyer.choices(options.start);
    catalog.check_meters(&choices.usage)?;
    options.quantity = choices.quantity;
    options.currency = choices.currency;
    options.country = choices.country;
    options.add_ons = choices.add_ons;
    options.usage = choices.usage;
    let quote = quote(plan, &options)?;
    if !plan.is_on_sale(options.start) {
        terminal::note(&format!("warning: the plan is not on sale on {}", options.start));
    }
    if args.json {
        terminal::print_json(&quote)?;
    } else {
        terminal::print(&render(plan, &quote, &options))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn render(plan: &Plan, quote: &Quote, options: &QuoteOptions) -> String {
    let mut heading = format!("{}, {} from {}", plan.name, wording::months(options.months), options.start);
    let quantity = plan.nearest_quantity(options.quantity.unwrap_or(1));
    if quantity > 1 {
        heading.push_str(&format!(", quantity {quantity}"));
    }
    let mut rows = vec![["Date", "For", "Amount"].map(String::from)];
    rows.extend(quote.charges.iter().map(|charge| {
        let purpose = match charge.kind {
            ChargeKind::SetupFee => "setup fee",
            ChargeKind::Phase(PhaseKind::Trial) => "trial",
            ChargeKind::Phase(PhaseKind::Intro) => "introductory price",
            ChargeKind::AddOn => "add-on",
            ChargeKind::Usage => "usage",
            _ => "regular price",
        };
        [
            charge.date.to_string(),
            purpose.into(),
            wording::money(charge.amount, charge.currency.or(quote.currency)),
        ]
    }));
    let total = if quote.exact { "Total" } else { "At least" };
    rows.push([total.into(), String::new(), wording::money(Some(quote.total), quote.currency)]);

    let mut notes = Vec::new();
    if !quote.exact {
        notes.push("The total leaves out charges that are unknown or in another currency.".to_owned());
    }
    notes.extend(quote.ends_on.map(|day| format!("The plan ends on {day}.")));
    let offer = plan.offer_for(options.currency, options.country);
    notes.extend(offer.and_then(describe::tax).map(|tax| format!("Tax: {tax}.")));
    if quote.currency.is_none() {
        notes.push("The currency is not stated.".to_owned());
    }
    let table = terminal::table(&rows, [Align::Left, Align::Left, Align::Right]);
    let notes = if notes.is_empty() { String::new() } else { format!("\n{}\n", notes.join("\n")) };
    format!("{}\n\n{table}{notes}", terminal::safe(&heading))
}
