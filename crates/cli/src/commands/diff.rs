use std::collections::HashMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::slice;

use plancompare_core::describe::{Wording, count};
use plancompare_core::{Catalog, Change, Date, Diagnostic, diff};

use super::SOMETHING_FOUND;
use crate::inputs::{Reading, today};
use crate::terminal;

/// Show what changed for a buyer between two catalogs or replies
#[derive(clap::Args)]
#[command(
    after_help = "Only plans on sale today count. Order, descriptions and spelling (10 or 10.00) do not.

Examples:
  plancompare diff last-week.json today.json
  plancompare fetch --config plancompare.toml | plancompare diff prices.json - --exit-code"
)]
pub(crate) struct Args {
    /// The earlier catalog or reply; - is standard input
    old: PathBuf,
    /// The later one
    new: PathBuf,
    #[command(flatten)]
    reading: Reading,
    /// Print JSON
    #[arg(long)]
    json: bool,
    /// Exit with status 3 where something changed
    #[arg(long)]
    exit_code: bool,
}

pub(crate) fn run(args: Args) -> anyhow::Result<ExitCode> {
    if [&args.old, &args.new].iter().all(|path| path.as_os_str() == "-") {
        terminal::note("error: only one of OLD and NEW can be standard input");
        return Ok(ExitCode::from(2));
    }
    let old = args.reading.catalog(slice::from_ref(&args.old))?;
    let new = args.reading.catalog(slice::from_ref(&args.new))?;
    for (catalog, side) in [(&old, "old"), (&new, "new")] {
        let placed = |note: &Diagnostic| {
            let mut note = note.clone();
            note.input = Some(side.into());
            note
        };
        terminal::note_diagnostics(&catalog.diagnostics.iter().map(placed).collect::<Vec<_>>());
    }
    let today = today()?;
    let diff = diff(&old, &new, today);
    if args.json {
        terminal::print_json(&diff)?;
    } else {
        terminal::print(&describe(&diff.changes, [&old, &new], today))?;
    }
    Ok(if args.exit_code && !diff.changes.is_empty() { SOMETHING_FOUND.into() } else { ExitCode::SUCCESS })
}

fn describe(changes: &[Change], sides: [&Catalog; 2], today: Date) -> String {
    if changes.is_empty() {
        return "Nothing changed for a buyer.\n".to_owned();
    }
    // A product's periods often share a name. The new side comes last, and so wins.
    let all = sides.into_iter().flat_map(|side| &side.plans);
    let by_name: HashMap<_, _> = all.map(|plan| ((&plan.source, &plan.id), plan)).collect();
    let mut text = String::new();
    let mut plans = 0;
    for of_plan in changes.chunk_by(|one, next| (&one.source, &one.plan_id) == (&next.source, &next.plan_id))
    {
        let Change { name, source, plan_id, .. } = &of_plan[0];
        let plan = by_name.get(&(source, plan_id));
        let words = plan.and_then(|plan| Some(Wording::listed(plan, plan.offers.first()?, today)));
        let billed = words.map(|words| format!(", {}", words.billing())).unwrap_or_default();
        text.extend([&*terminal::safe(&format!("{name}{billed} ({source}:{plan_id})")), "\n"]);
        of_plan.iter().for_each(|change| text.extend(["  ", &terminal::safe(&change.message), "\n"]));
        plans += 1;
    }
    let changes = count(changes.len(), "change");
    format!("{text}\n{changes} in {}.\n", count(plans, "plan"))
}
