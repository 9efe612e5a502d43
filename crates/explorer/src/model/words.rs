//! Small pieces of English.

use plancompare_core::describe::Wording;
pub(crate) use plancompare_core::describe::count;
use plancompare_core::{Currency, Date, Plan, Status, Unlisted};

const MONTHS: [&str; 12] =
    ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

pub(crate) fn month(date: Date) -> String {
    let (year, month, _) = date.year_month_day();
    format!("{} {year}", MONTHS[month as usize - 1])
}

pub(crate) fn day(date: Date) -> String {
    format!("{} {}", date.year_month_day().2, month(date))
}

pub(crate) fn sale_status(plan: &Plan, today: Date) -> &'static str {
    match plan.status {
        _ if plan.is_on_sale(today) => match plan.unlisted {
            None => "On sale",
            Some(Unlisted::Superseded) => "Superseded",
            Some(Unlisted::Variant) => "Variant",
            Some(Unlisted::Usage) => "Usage",
            Some(Unlisted::AddOn) => "Add-on",
            Some(_) => "Unlisted",
        },
        Status::Inactive => "Inactive",
        Status::Active if plan.available_from.is_some_and(|first| today < first) => "Not yet",
        Status::Active => "Ended",
        _ => "Unknown",
    }
}

/// The list price of the offer in `currency`, or else of the default one.
pub(crate) fn listed(plan: &Plan, currency: Option<Currency>, today: Date) -> Option<Wording<'_>> {
    Some(Wording::listed(plan, plan.offer_for(currency, None)?, today))
}

/// `monthly`, `every 3 months` or `once`.
pub(crate) fn billing(plan: &Plan) -> Option<String> {
    // How a plan is billed is the same from any day.
    let text = listed(plan, None, Date::from_unix_millis(0)?)?.billing();
    Some(match text.strip_prefix("every ") {
        Some(unit @ ("week" | "month" | "year")) => format!("{unit}ly"),
        _ => text,
    })
}

/// The name, with whatever tells it from a namesake among `plans`.
pub(crate) fn distinct_name(plan: &Plan, plans: &[&Plan]) -> String {
    let namesakes = || plans.iter().filter(|other| other.name == plan.name && !std::ptr::eq(**other, plan));
    let detail = if namesakes().next().is_none() {
        return plan.name.clone();
    } else if namesakes().all(|other| billing(other) != billing(plan)) {
        billing(plan).unwrap_or_default()
    } else if namesakes().all(|other| other.source != plan.source) {
        plan.source.clone()
    } else {
        plan.reference()
    };
    format!("{} ({detail})", plan.name)
}

/// `name`, or else the first of `name-2`, `name-3`… that is free.
pub(crate) fn unique(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let mut numbered = [name.to_owned()].into_iter().chain((2..).map(|number| format!("{name}-{number}")));
    numbered.find(|candidate| !is_taken(candidate)).unwrap_or_default()
}

pub(crate) fn capitalized(text: &str) -> String {
    let mut letters = text.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}
