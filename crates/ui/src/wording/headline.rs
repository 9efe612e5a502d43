//! The large price, and what must stand beside it.

use plancompare_core::{Amount, Column, Entry, PhaseKind, Price, Stage, Terms, UnitPrice, UsageTerms};
use yew::AttrValue;

use super::periods::{has_fee, has_usage, told_opening};
use super::{Writer, note};
use crate::content::{Headline, Note};

/// A figure of more characters is set small by itself, rather than shrink the others with it.
const LONGEST_FIGURE: usize = 14;

impl Writer<'_> {
    pub(super) fn headline(&self, column: &Column<'_>) -> Headline {
        let (locale, entry) = (self.locale, column.entry());
        let Some(terms) = &entry.terms else { return headline(locale.say("price.contact"), None, true) };
        let stage = terms.headline();
        let money = |amount| locale.money(amount, stage.currency);
        let figure = |amount| headline(money(amount), stage.currency.as_ref().map(|it| it.as_str()), true);
        let billing = locale.billing(stage.period, terms.recurs());

        if terms.free {
            let is_timeless = stage.cycles.is_none() || stage.period.is_none();
            let period = if is_timeless { AttrValue::default() } else { billing };
            return Headline { period, ..self.free(column) };
        }
        if let Some((amount, usage)) = sole_rate(terms) {
            return Headline { period: self.rate_unit(usage), ..figure(amount) };
        }
        if !has_fee(stage) {
            let is_metered = has_usage(terms) && !matches!(stage.price, Price::Metered { .. });
            return Headline {
                period: locale.plus_usage(billing, is_metered),
                ..headline(locale.payment(stage), None, false)
            };
        }
        let (amount, former, period) = match self.unit_price(terms).zip(entry.plan.unit_label.as_deref()) {
            Some((price, unit)) => {
                let period = locale.billing(price.period, terms.recurs());
                let values = [("unit", &*locale.unit(unit)), ("period", &*period)];
                (price.amount, price.former, locale.fill("period.perUnit", &values))
            }
            None => (stage.cost.amount.unwrap_or(Amount::ZERO), stage.cost.former, billing),
        };
        Headline {
            former: former.map(money),
            period: locale.plus_usage(period, has_usage(terms)),
            ..figure(amount)
        }
    }

    /// The price of one unit, if that is the headline. It would look far too low beside a tiered plan's total,
    /// and a month of it beside a total for the year.
    pub(super) fn unit_price(&self, terms: &Terms) -> Option<UnitPrice> {
        let (price, period) = (terms.unit_price?, terms.headline().period);
        let totals = || {
            let all =
                self.columns().iter().map(Column::entry).filter_map(|it| Some((it.plan, it.terms.as_ref()?)));
            all.filter(|(_, terms)| terms.unit_price.is_none() && has_fee(terms.headline()) && !terms.free)
        };
        if totals().any(|(plan, _)| plan.is_sold_by_quantity()) {
            return None;
        }
        let is_beside_total = totals().any(|(_, other)| other.headline().period == period);
        if is_beside_total && price.period != period { terms.unit_price_as_billed() } else { Some(price) }
    }

    /// A plan that is called "Free" costs "$0", so that its card does not say the same word twice.
    fn free(&self, column: &Column<'_>) -> Headline {
        let (free, name) = (self.locale.say("price.free"), self.title(column).to_lowercase());
        let says_so = name.split_whitespace().any(|word| word == "free" || word == free.to_lowercase());
        // A free plan is often stated in one currency only, or in none.
        let paid = self
            .columns()
            .iter()
            .map(Column::entry)
            .filter(|it| it.terms.as_ref().is_some_and(|it| !it.free));
        match paid.chain([column.entry()]).find_map(Entry::currency).filter(|_| says_so) {
            Some(currency) => {
                headline(self.locale.money(Amount::ZERO, Some(currency)), Some(currency.as_str()), true)
            }
            None => headline(free, None, true),
        }
    }

    /// What the headline would mislead without: the volume that it is for, the sum billed, and a promotion's end.
    pub(super) fn qualifiers(&self, entry: &Entry<'_>) -> Vec<Note> {
        let mut notes = self.covers(entry);
        let Some(terms) = &entry.terms else { return notes };
        notes.extend(self.billed(terms).map(|text| note("billed", text)));
        notes.extend(self.promotion(entry, terms).map(|text| note("promotion", text)));
        notes.extend(self.per_delivery(terms).map(|text| note("equivalent", text)));
        notes.extend(terms.shipping.then(|| note("term", self.locale.say("goods.shipping"))));
        notes
    }

    /// The amount really billed, where the headline is for one unit or one month of it.
    fn billed(&self, terms: &Terms) -> Option<AttrValue> {
        let (locale, stage) = (self.locale, terms.headline());
        self.unit_price(terms).filter(|price| terms.quantity > 1 || price.period != stage.period)?;
        let charge = locale.charge(&locale.payment(stage), &locale.billing(stage.period, terms.recurs()));
        let key = if terms.quantity > 1 { "plan.total" } else { "plan.billed" };
        Some(locale.fill(key, &[("charge", &charge), ("count", &locale.number(u64::from(terms.quantity)))]))
    }

    /// How long the headline holds and what follows it, where a promotion lowers it.
    fn promotion(&self, entry: &Entry<'_>, terms: &Terms) -> Option<AttrValue> {
        let locale = self.locale;
        terms.headline().cost.former?;
        match &terms.opening[..] {
            _ if told_opening(terms).next().is_none() => {
                terms.recurs().then(|| locale.say("promotion.lasting"))
            }
            [only @ Stage { kind: PhaseKind::Regular, .. }] if only.duration().is_some() => {
                let span = locale.span(only.duration()?);
                Some(locale.fill("promotion.limited", &[("span", &span), ("next", &locale.lasting(terms))]))
            }
            _ => Some(locale.stages(entry, terms)),
        }
    }
}

/// The one rate of a plan that has no fee and no allowance, which is then its price.
pub(super) fn sole_rate(terms: &Terms) -> Option<(Amount, &UsageTerms)> {
    let fee = &terms.regular.price;
    let mut own = terms.usage.iter().filter(|usage| usage.add_on.is_none());
    let usage = own.next().filter(|usage| own.next().is_none() && usage.allowance == 0 && !usage.opening)?;
    let (Price::PerUnit { amount } | Price::Package { amount, .. }) = usage.rate else { return None };
    (fee.is_free() || matches!(fee, Price::Metered { .. })).then_some((amount, usage))
}

/// `code` is the currency's, and `is_large` says that the text may be set at full size.
fn headline(text: AttrValue, code: Option<&str>, is_large: bool) -> Headline {
    let code = code.filter(|code| text.ends_with(code));
    let figure = text.strip_suffix(code.unwrap_or_default()).unwrap_or(&text);
    let is_seen = |character: &char| !matches!(character, '\u{200e}' | '\u{200f}');
    let length = figure.chars().filter(is_seen).count() + code.map_or(0, |code| code.len() / 2);
    Headline {
        former: None,
        figure: figure.to_owned().into(),
        code: code.map(|code| code.to_owned().into()),
        period: AttrValue::default(),
        length: (is_large && length <= LONGEST_FIGURE).then_some(length),
    }
}
