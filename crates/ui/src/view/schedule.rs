//! "What you will pay": the dated charges of the first year.

use plancompare_core::{Charge, ChargeKind, Entry, Quote, Tax};
use yew::Html;

use super::Scene;
use super::markup::{element, line, list, node, text, words};
use crate::wording::{Row, costs_nothing};

/// Enough for a setup fee, a paid trial and twelve months. A weekly plan's list is cut in the middle.
const MAX_ROWS: usize = 15;

impl Scene<'_> {
    pub(super) fn schedule(&self, entry: &Entry<'_>, column: usize) -> Option<Html> {
        // "If you start today" is not true of one who has the plan.
        let offer = entry.offer.filter(|offer| !costs_nothing(offer) && !entry.current)?;
        let quote = offer.quote(self.today, 12, entry.quantity).ok()?;
        let id = ["schedule-", &column.to_string()].concat();
        let title = self.locale.say("schedule.title");
        // In the matrix the row's label has the title, and the totals can be compared without opening them.
        let label = if self.options.layout == crate::options::Layout::Matrix {
            vec![text("span", "unseen", "", &title), words(" "), words(&self.total(&quote))]
        } else {
            vec![words(&title)]
        };
        let summary = element("summary", &["id"], &[&[&id, "-summary"].concat()], label);
        let is_drawn = self.options.open_schedules.as_ref().is_none_or(|open| open.contains(&id));
        let charges = if is_drawn { self.charges(&quote) } else { Html::default() };
        Some(element(
            "details",
            &["class", "part", "id"],
            &["schedule", "schedule", &id],
            vec![summary, charges],
        ))
    }

    fn total(&self, quote: &Quote) -> String {
        let total = self.locale.money(quote.total, quote.currency);
        match quote.exact {
            true => total,
            false if quote.total.is_zero() => self.locale.say("schedule.unknown"),
            false => self.locale.fill("schedule.atLeast", &[("price", &total)]),
        }
    }

    fn charges(&self, quote: &Quote) -> Html {
        let locale = self.locale;
        let row = |charge| line("li", "line", &self.charge(charge, quote));
        let is_cut = quote.charges.len() > MAX_ROWS;
        let mut rows: Vec<_> =
            quote.charges.iter().take(if is_cut { MAX_ROWS - 2 } else { MAX_ROWS }).map(row).collect();
        if is_cut {
            let left_out = u32::try_from(quote.charges.len() - rows.len() - 1).unwrap_or(u32::MAX);
            rows.push(text("li", "", "", &locale.counted("schedule.more", left_out)));
            rows.extend(quote.charges.last().map(row));
        }

        let label =
            if quote.tax == Some(Tax::Exclusive) { "schedule.totalBeforeTax" } else { "schedule.total" };
        rows.push(line("li", "line total", &(locale.say(label), self.total(quote))));
        let end = quote.ends_on.map(|date| locale.fill("term.endsOn", &[("date", &locale.date(date))]));
        rows.extend(end.map(|end| text("li", "", "", &end)));
        list(vec![text("p", "", "", &locale.say("schedule.start")), node("ul", "", "", rows)])
    }

    fn charge(&self, charge: &Charge, quote: &Quote) -> Row {
        let locale = self.locale;
        let date = locale.date(charge.date);
        let label = match charge.kind {
            ChargeKind::SetupFee => locale.fill("schedule.setup", &[("date", &date)]),
            _ => date,
        };
        let amount = charge.amount.map(|amount| locale.money(amount, charge.currency.or(quote.currency)));
        (label, amount.unwrap_or_else(|| locale.say("schedule.unknown")))
    }
}
