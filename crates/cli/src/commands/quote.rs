use std::io::{self, Write};
use std::process::ExitCode;

use plancompare_core::describe::{self, Wording, count, money};
use plancompare_core::{
    Amount, Bill, Charge, ChargeKind, Currency, Date, Item, Payment, PhaseKind, Plan, Quote, Selection,
    Subject,
};
use serde::{Serialize, Serializer};

use crate::buyer::Buyer;
use crate::inputs::{Files, months_parser, today};
use crate::terminal::{self, Align};

/// List every charge of one plan over a number of months
#[derive(clap::Args)]
#[command(after_help = "Examples:
  plancompare quote plans.json --plan team --months 12 --start 2027-01-31 --quantity 7
  plancompare quote plans.json --plan team --months 12 --add-on sso --add-on disk=3 --usage storage=120")]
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

    let choices = args.buyer.choices(args.start.map_or_else(today, Ok)?);
    catalog.check_meters(&choices.usage)?;
    let selection = Selection::new(plan, &choices)?;
    let totals = selection.quote_totals(args.months)?;
    if !plan.is_on_sale(choices.start) {
        terminal::note(&format!("warning: the plan is not on sale on {}", choices.start));
    } else if let Some(why) = plan.unlisted {
        terminal::note(&format!("note: tables leave this plan out, as {}", describe::unlisted(why)));
    }
    let charges = Charges { bill: selection.bill(), months: args.months };
    if args.json {
        let mut totals = serde_json::to_value(totals)?;
        totals.as_object_mut().and_then(|fields| fields.remove("charges"));
        terminal::print_json(&StreamedQuote { totals, charges })?;
    } else {
        terminal::stream(|output| render(output, &selection, &charges, &totals))?;
    }
    Ok(ExitCode::SUCCESS)
}

/// A [`Quote`] whose charges are written as they are worked out: an hourly plan has 876,000 in 100 years.
#[derive(Serialize)]
struct StreamedQuote<'a> {
    #[serde(flatten)]
    totals: serde_json::Value,
    charges: Charges<'a>,
}

struct Charges<'a> {
    bill: Bill<'a>,
    months: u32,
}

impl<'a> Charges<'a> {
    /// The totals have already refused a horizon that is too far.
    fn payments(&self) -> impl Iterator<Item = Payment<'_, 'a>> {
        self.bill.payments(self.months).into_iter().flatten()
    }
}

impl Serialize for Charges<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.payments().map(Charge::from))
    }
}

fn render(
    output: &mut dyn Write,
    selection: &Selection<'_>,
    charges: &Charges<'_>,
    totals: &Quote,
) -> io::Result<()> {
    let (plan, horizon) = (selection.plan, count(charges.months as usize, "month"));
    let quantity = Some(selection.quantity).filter(|&quantity| quantity > 1);
    let quantity = quantity.map(|quantity| format!(", quantity {quantity}")).unwrap_or_default();
    let heading = format!("{}, {horizon} from {}{quantity}", plan.name, selection.start);
    writeln!(output, "{}\n", terminal::safe(&heading))?;

    let row = |payment: Payment<'_, '_>| {
        let amount = amount(payment.before_tax, payment.currency.or(totals.currency));
        [payment.date.to_string(), purpose(plan, &payment), amount]
    };
    let rows = || {
        let total = if totals.exact { "Total" } else { "At least" };
        let last = [total.into(), String::new(), money(totals.total, totals.currency)];
        [["Date", "For", "Amount"].map(String::from)]
            .into_iter()
            .chain(charges.payments().map(row))
            .chain([last])
    };
    terminal::table(output, rows, [Align::Left, Align::Left, Align::Right])?;

    let notes = notes(&Wording::of(selection), totals);
    if !notes.is_empty() {
        writeln!(output)?;
    }
    notes.iter().try_for_each(|note| writeln!(output, "{}", terminal::safe(note)))
}

fn amount(amount: Option<Amount>, currency: Option<Currency>) -> String {
    amount.map_or("unknown".to_owned(), |amount| money(amount, currency))
}

/// `regular price + Single sign-on`.
fn purpose(plan: &Plan, payment: &Payment<'_, '_>) -> String {
    let line = |item: &Item<'_>| match (item.subject, payment.kind) {
        (Subject::SetupFee, _) => "setup fee".to_owned(),
        (Subject::AddOn(add_on), _) => match item.units {
            Some(units @ 2..) => format!("{} × {}", add_on.name, describe::number(units)),
            _ => add_on.name.clone(),
        },
        (Subject::Usage { meter, .. }, _) => {
            let (name, unit) = describe::meter(plan, meter);
            let used = item.units.map(|units| format!(", {}", describe::units(units, unit)));
            format!("usage: {name}{}", used.unwrap_or_default())
        }
        (_, ChargeKind::Phase(PhaseKind::Trial)) => "trial".to_owned(),
        (_, ChargeKind::Phase(PhaseKind::Intro)) => "introductory price".to_owned(),
        _ => "regular price".to_owned(),
    };
    let lines: Vec<_> = payment.items.iter().map(line).collect();
    let is_lowered = payment.items.iter().any(|item| item.cost.discount.is_some());
    lines.join(" + ") + if is_lowered { ", less the promotion" } else { "" }
}

fn notes(words: &Wording<'_>, totals: &Quote) -> Vec<String> {
    let mut notes = Vec::new();
    if !totals.exact {
        notes.push("The total leaves out charges that are unknown or in another currency.".to_owned());
    }
    for usage in &words.terms.usage {
        let advice = match usage.used {
            None => format!(" Give the use with --usage {}=N.", usage.meter),
            Some(_) => String::new(),
        };
        notes.push(format!("{}.{advice}", words.rate(usage)));
    }
    if let Some(commitment) = totals.commitment {
        let owed =
            commitment.total.map(|total| format!(": {} is owed in all", money(total, totals.currency)));
        let payments = count(commitment.payments as usize, "payment");
        notes.push(format!(
            "The buyer commits to {payments}{}, even after cancelling.",
            owed.unwrap_or_default()
        ));
    }
    let trial = words.qualified_trial().filter(|_| words.has_conditional_trial);
    let with_tax =
        totals.total_with_tax.map(|total| format!(", which makes {}", money(total, totals.currency)));
    let rest = [
        trial.map(|trial| format!("This counts a trial: {trial}.")),
        words.promotion().map(|promotion| format!("Promotion: {promotion}.")),
        totals.ends_on.map(|day| format!("The plan ends on {day}.")),
        words.countries().map(|countries| format!("This is the price for {countries}.")),
        words.tax().map(|tax| format!("Tax: {tax}{}.", with_tax.unwrap_or_default())),
        totals.currency.is_none().then(|| "The currency is not stated.".to_owned()),
    ];
    notes.extend(rest.into_iter().flatten());
    notes
}
