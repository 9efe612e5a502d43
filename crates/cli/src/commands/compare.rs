use std::io::{self, Write};
use std::process::ExitCode;

use plancompare_core::describe::{self, Wording, count, money};
use plancompare_core::{Column, CompareOptions, Comparison, Entry, Period, compare};

use crate::buyer::Buyer;
use crate::inputs::{Files, months_parser, today};
use crate::terminal::{self, Align};

/// Compare the plans on sale, with monthly equivalents and savings
#[derive(clap::Args)]
#[command(after_help = "Examples:
  plancompare compare plans.json
  plancompare compare stripe.json paddle.json --currency EUR --quantity 10 --period year
  plancompare compare plans.json --usage storage=120 --add-on sso")]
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
        terminal::stream(|output| render(output, &comparison, &options))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn render(output: &mut dyn Write, comparison: &Comparison<'_>, options: &CompareOptions) -> io::Result<()> {
    if comparison.columns.is_empty() {
        return writeln!(output, "No plan is on sale.");
    }
    let has_one_source =
        comparison.columns.windows(2).all(|pair| pair[0].entry().plan.source == pair[1].entry().plan.source);
    let heading = ["Plan", "Price", "Billed", "With choices", "Equivalent", "Saves", "Id", "Terms"];
    let mut rows = vec![heading.map(String::from)];
    for column in &comparison.columns {
        let wanted = column.entries.iter().filter(|entry| is_wanted(entry, column, options));
        rows.extend(wanted.map(|entry| row(entry, has_one_source)));
    }
    use Align::{Left, Right};
    terminal::table(output, || rows.iter().cloned(), [Left, Right, Left, Right, Right, Right, Left, Left])?;

    if !comparison.lowest.is_empty() {
        let horizon = count(options.months as usize, "month");
        writeln!(output, "\nLowest known cost over {horizon}, for the time covered:")?;
    }
    for lowest in &comparison.lowest {
        let mut entries = comparison.columns.iter().flat_map(|column| &column.entries);
        let terms =
            entries.find(|entry| std::ptr::eq(entry.plan, lowest.plan)).and_then(|it| it.terms.as_ref());
        let tax = if terms.is_some_and(|terms| terms.tax.added) { " with tax" } else { "" };
        let cost = money(lowest.per_month, Some(lowest.currency));
        let line = format!("  {} ({}), ≈ {cost} a month{tax}", lowest.plan.name, lowest.plan.reference());
        writeln!(output, "{}", terminal::safe(&line))?;
    }
    Ok(())
}

/// A period, a currency or a usage that is asked for hides a product's other plans.
fn is_wanted(entry: &Entry<'_>, column: &Column<'_>, options: &CompareOptions) -> bool {
    let shown = column.entry();
    let has_rival = |other: &Entry<'_>| other.period == entry.period && other.currency() == options.currency;
    let is_outdone = options.currency.is_some()
        && entry.currency() != options.currency
        && column.entries.iter().any(has_rival);
    let is_other_step = entry.plan.covers != shown.plan.covers
        && entry.plan.covers.keys().any(|meter| options.usage.contains_key(meter));
    !is_outdone && !is_other_step && (options.period.is_none() || entry.period == shown.period)
}

fn row(entry: &Entry<'_>, has_one_source: bool) -> [String; 8] {
    let plan = entry.plan;
    let words = entry.selection.as_ref().map(Wording::of);
    let mut terms = Vec::new();
    terms.extend(entry.missing_add_ons.iter().map(|id| format!("cannot have {id}")));
    terms
        .extend(entry.exceeded.iter().map(|id| format!("not for this much {}", describe::meter(plan, id).0)));
    terms.extend(words.iter().flat_map(|words| words.quantity()).map(|units| format!("for {units}")));
    terms.extend(words.iter().flat_map(Wording::notes));
    let has_choices = entry.terms.as_ref().is_some_and(|terms| terms.estimate.is_some());
    let money = |amount| money(amount, entry.currency());
    [
        plan.name.clone(),
        words.as_ref().map_or("on request".to_owned(), Wording::short_price),
        words.as_ref().map(Wording::billing).unwrap_or_default(),
        entry.amount.filter(|_| has_choices).map(money).unwrap_or_default(),
        entry.per_month.map(|amount| format!("≈ {} a month", money(amount))).unwrap_or_default(),
        entry.saving.map(|saving| format!("{}%", saving.percent)).unwrap_or_default(),
        if has_one_source { plan.id.clone() } else { plan.reference() },
        terms.join("; "),
    ]
}
