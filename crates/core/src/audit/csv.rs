//! Spreadsheets (RFC 4180) in which no cell can run as a formula.

use super::describe::{self, Wording, joined};
use crate::{Catalog, Comparison, Country, Date, Period, Plan, Price};

const PLAN_COLUMNS: &str = "source,vendor,id,group,name,status,currency,countries,period,amount,price,billing,\
                            trial,intro,setup_fee,term,tax";
/// These come last, so that a sheet that refers to the others by position keeps working.
const EXTRA_COLUMNS: &str = "usage,covers,add_ons,promotion";

/// One row for each offer of each plan. `amount` is filled only where the price is one amount, with no usage on top.
pub fn catalog_csv(catalog: &Catalog) -> String {
    let mut csv =
        format!("{PLAN_COLUMNS},available_from,available_until,checkout_url,{EXTRA_COLUMNS},unlisted\r\n");
    // There is no buyer, and list prices are the same from any day before an offer ends.
    let Some(start) = Date::from_unix_millis(0) else { return csv };
    for plan in &catalog.plans {
        for offer in plan.offers.iter().map(Some).chain(plan.offers.is_empty().then_some(None)) {
            let words = offer.map(|offer| Wording::listed(plan, offer, start));
            let whole = words.as_ref().filter(|words| words.terms.usage.is_empty());
            let amount = whole.and_then(|words| match words.terms.regular.price {
                Price::Flat { amount } | Price::PerUnit { amount } => Some(amount),
                _ => None,
            });
            let promotion = plan.promotion.as_deref().filter(|coupon| !coupon.ended);
            let rest = [
                text(plan.available_from),
                text(plan.available_until),
                text(plan.checkout_url.as_ref()),
                list(words.iter().flat_map(Wording::usage)),
                text(describe::covers(plan)),
                list(plan.add_ons.iter().map(|add_on| add_on.id.clone())),
                text(promotion.map(|coupon| describe::discount(&coupon.discount, coupon.duration))),
                text(plan.unlisted),
            ];
            add_row(&mut csv, plan_cells(plan, words.as_ref(), text(amount)).into_iter().chain(rest));
        }
    }
    csv
}

/// One row for each plan on sale, at every period. `amount` is one regular charge for `quantity`, with the
/// chosen add-ons and usage.
pub fn comparison_csv(comparison: &Comparison<'_>) -> String {
    let mut csv = format!(
        "{PLAN_COLUMNS},quantity,per_month,saving_percent,saving_amount,{EXTRA_COLUMNS},falls_short\r\n"
    );
    for entry in comparison.columns.iter().flat_map(|column| &column.entries) {
        let words = entry.selection.as_ref().map(Wording::of);
        let rest = [
            entry.quantity.to_string(),
            text(entry.per_month),
            text(entry.saving.map(|saving| saving.percent)),
            text(entry.saving.map(|saving| saving.amount)),
            list(words.iter().flat_map(Wording::usage)),
            text(describe::covers(entry.plan)),
            list(words.iter().flat_map(Wording::add_ons)),
            text(words.as_ref().and_then(Wording::promotion)),
            list(entry.missing_add_ons.iter().chain(&entry.exceeded).cloned()),
        ];
        add_row(&mut csv, plan_cells(entry.plan, words.as_ref(), text(entry.amount)).into_iter().chain(rest));
    }
    csv
}

fn text(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

fn list(items: impl Iterator<Item = String>) -> String {
    text(joined(items, " | "))
}

fn plan_cells(plan: &Plan, words: Option<&Wording<'_>>, amount: String) -> [String; 17] {
    let terms = words.map(|words| &words.terms);
    [
        plan.source.clone(),
        plan.vendor.to_string(),
        plan.id.clone(),
        plan.group.clone(),
        plan.name.clone(),
        plan.status.to_string(),
        text(terms.and_then(|terms| terms.regular.currency)),
        text(terms.and_then(|terms| joined(terms.countries.iter().map(Country::to_string), " "))),
        text(terms.and_then(|terms| terms.regular.period.map(Period::canonical))),
        amount,
        text(words.map(Wording::price)),
        text(words.map(Wording::billing)),
        text(words.and_then(Wording::qualified_trial)),
        text(words.and_then(Wording::intro)),
        text(words.and_then(Wording::setup_fee)),
        text(words.and_then(Wording::term)),
        text(words.and_then(Wording::tax)),
    ]
}

fn add_row(csv: &mut String, cells: impl Iterator<Item = String>) {
    for (index, cell) in cells.enumerate() {
        csv.push_str(if index == 0 { "" } else { "," });
        let cell = defused(&cell);
        if cell.contains([',', ';', '"']) {
            csv.extend(["\"", &cell.replace('"', "\"\""), "\""]);
        } else {
            csv.push_str(&cell);
        }
    }
    csv.push_str("\r\n");
}

/// Puts an apostrophe before whatever could start a formula, and spaces for control characters.
/// A semicolon counts as the start of a cell, since spreadsheets in many locales split there.
fn defused(cell: &str) -> String {
    let mut safe = String::with_capacity(cell.len());
    let mut is_at_start = true;
    for character in cell.chars() {
        let is_unseen = character.is_control()
            || matches!(character, '\u{200b}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}');
        let character = if is_unseen { ' ' } else { character };
        if is_at_start && matches!(character, '=' | '+' | '-' | '@' | '＝' | '＋' | '－' | '＠') {
            safe.push('\'');
        }
        safe.push(character);
        is_at_start = character == ';' || is_at_start && (character.is_whitespace() || character == '"');
    }
    safe
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::audit::testing::*;
    use crate::{CompareOptions, compare};

    #[test]
    fn no_cell_starts_a_formula() {
        for (cell, written) in [
            ("=1+1", "'=1+1"),
            ("@SUM(A1)", "'@SUM(A1)"),
            ("\t-2+3", " '-2+3"),
            ("＝1", "'＝1"),
            ("a;+1", "\"a;'+1\""),
            ("a\r\n=1\u{1b}", "a  =1 "),
            ("\"=1\", x", "\"\"\"'=1\"\", x\""),
            ("Pro+ e-mail", "Pro+ e-mail"),
        ] {
            let mut csv = String::new();
            add_row(&mut csv, [cell.to_owned()].into_iter());
            assert_eq!(csv, format!("{written}\r\n"));
        }
    }

    #[test]
    fn a_catalog_has_a_row_for_each_offer_and_no_zero_for_the_unknown() {
        let offers =
            [offer("USD", "month", flat("1200.5")), offer("EUR", "month", json!({ "model": "unknown" }))];
        let csv =
            catalog_csv(&catalog(&[with(plan("Pro", "month", flat("1")), json!({ "offers": offers }))]));
        assert_eq!(
            csv.lines().skip(1).collect::<Vec<_>>(),
            [
                "shop,custom,Pro,pro,Pro,active,USD,,month,1200.5,\"1,200.50 USD\",every month,,,,,,,,https://shop.example,,,,,",
                "shop,custom,Pro,pro,Pro,active,EUR,,month,,unknown,every month,,,,,,,,https://shop.example,,,,,",
            ]
        );
        assert_eq!(csv.lines().next().unwrap().split(',').count(), 25);
    }

    #[test]
    fn a_comparison_holds_equivalents_and_savings() {
        let plans =
            catalog(&[plan("Pro Monthly", "month", flat("10")), plan("Pro Yearly", "year", flat("96"))]);
        let csv = comparison_csv(&compare(&plans, &CompareOptions::new(today())).unwrap());
        assert!(csv.ends_with(",year,96,96.00 USD,every year,,,,,,1,8.00,20,24.00,,,,,\r\n"), "{csv}");
    }
}
