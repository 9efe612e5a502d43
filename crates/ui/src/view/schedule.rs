//! "What you will pay": the dated charges of the first year.

use plancompare_core::{Charge, ChargeKind, Entry, Quote, Tax};
use yew::{Html, html};

use super::{Scene, line, list, node, text};
use crate::wording::{Row, costs_nothing};

/// Enough for a setup fee, a paid trial and twelve months. A weekly plan's list is cut in the middle.
const MAX_ROWS: usize = 15;

impl Scene<'_> {
    pub(super) fn schedule(&self, entry: &Entry<'_>, column: usize) -> Option<Html> {
        let offer = entry.offer.filter(|offer| !costs_nothing(offer))?;
        let quote = offer.quote(self.today, 12, entry.quantity).ok()?;
        let id = ["schedule-", &column.to_string()].concat();
        let summary_id = [&id, "-summary"].concat();
        Some(html! {
            <details class="schedule" part="schedule" {id}>
                <summary id={summary_id}>{self.locale.say("schedule.title")}</summary>
                {self.charges(&quote)}
            </details>
        })
    }

    fn charges(&self, quote: &Quote) -> Html {
        let locale = self.locale;
        let row = |charge| line("li", "line", self.charge(charge, quote));
        let is_cut = quote.charges.len() > MAX_ROWS;
        let mut rows: Vec<_> =
            quote.charges.iter().take(if is_cut { MAX_ROWS - 2 } else { MAX_ROWS }).map(row).collect();
        if is_cut {
            let left_out = u32::try_from(quote.charges.len() - rows.len() - 1).unwrap_or(u32::MAX);
            rows.push(text("li", "", "", locale.counted("schedule.more", left_out)));
            rows.extend(quote.charges.last().map(row));
        }

        let total = locale.money(quote.total, quote.currency);
        let total = match quote.exact {
            true => total,
            false if quote.total.is_zero() => locale.say("schedule.unknown"),
            false => locale.fill("schedule.atLeast", &[("price", &total)]),
        };
        let label =
            if quote.tax == Some(Tax::Exclusive) { "schedule.totalBeforeTax" } else { "schedule.total" };
        rows.push(line("li", "line total", (locale.say(label), total)));
        let end = quote.ends_on.map(|date| locale.fill("term.endsOn", &[("date", &locale.date(date))]));
        rows.extend(end.map(|end| text("li", "", "", end)));
        list(vec![text("p", "", "", locale.say("schedule.start")), node("ul", "", "", rows)])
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
