//! How a total comes about, and the rates of a price that depends on a count.

use plancompare_core::{self as core, Amount, Currency, Entry, LineKind, Price, Terms};
use yew::AttrValue;

use super::Writer;
use super::periods::has_fee;
use crate::Locale;
use crate::content::Line;

/// Words the rates of one price.
pub(super) struct Rates<'a> {
    pub locale: &'a Locale,
    pub currency: Option<Currency>,
    /// What the merchant calls one unit, or several.
    pub unit: Option<AttrValue>,
}

impl Writer<'_> {
    /// The lines of a fee that depends on the quantity, unless they would only repeat the headline.
    pub(super) fn breakdown(&self, entry: &Entry<'_>, terms: &Terms) -> Vec<Line> {
        let (locale, stage) = (self.locale, terms.headline());
        let is_told =
            |line: &core::Line| line.count == 1 && matches!(line.kind, LineKind::Units | LineKind::Flat);
        let lines = match stage.breakdown.as_ref().map(|breakdown| &breakdown.lines[..]) {
            _ if self.unit_price(terms).is_some()
                || !has_fee(stage)
                || !stage.price.depends_on_quantity() =>
            {
                &[][..]
            }
            Some([only]) if is_told(only) => &[],
            lines => lines.unwrap_or_default(),
        };
        let unit = entry.plan.unit_label.as_deref().map(|unit| locale.unit(unit));
        let rates = Rates { locale, currency: stage.currency, unit };
        let mut rows: Vec<_> = lines
            .iter()
            .map(|line| Line { label: rates.line(line), figure: rates.money(line.amount) })
            .collect();
        // A tier's flat fee leads its units, so that a base fee does not stand between two tiers.
        for index in 1..lines.len() {
            if lines[index].kind == LineKind::Flat && lines[index].first == lines[index - 1].first {
                rows.swap(index - 1, index);
            }
        }
        if let [core::Line { kind: LineKind::Packages(size), count: 1, rate, .. }] = *lines {
            rows = vec![Line {
                label: rates.rate(&rates.money(rate), Some(size)),
                figure: AttrValue::default(),
            }];
        }
        if !rows.is_empty() {
            let is_rounded = |&list: &Amount| stage.breakdown.as_ref().is_some_and(|it| it.total != list);
            let row = |key, figure| Line { label: locale.say(key), figure };
            let less = |amount| format!("−{}", rates.money(amount)).into();
            rows.extend(
                stage.cost.list.filter(is_rounded).map(|amount| row("working.rounded", rates.money(amount))),
            );
            rows.extend(stage.cost.discount.map(|amount| row("working.promotion", less(amount))));
            rows.extend(stage.cost.tax.map(|amount| row("working.tax", rates.money(amount))));
        }
        rows
    }
}

impl Rates<'_> {
    pub(super) fn money(&self, amount: Amount) -> AttrValue {
        self.locale.money(amount, self.currency)
    }

    /// A unit has one form only, so it is used just where that form fits. "Minutes" follows a count, "minute"
    /// follows "per", and a symbol such as "GB" follows either.
    fn unit(&self, after_count: bool) -> Option<&str> {
        let unit = self.unit.as_deref()?;
        let is_symbol =
            unit.chars().count() <= 2 || !unit.contains(char::is_lowercase) || unit.ends_with('B');
        let is_plural = unit.ends_with('s') && !unit.ends_with("ss");
        (is_symbol || is_plural == after_count).then_some(unit)
    }

    /// Whether [`count`](Self::count) names what is counted.
    pub(super) fn names_count(&self) -> bool {
        self.unit(true).is_some()
    }

    /// "500 GB", or "500".
    pub(super) fn count(&self, count: u64) -> AttrValue {
        let count = self.locale.number(count);
        match self.unit(true) {
            Some(unit) => self.locale.fill("working.count", &[("count", &count), ("unit", unit)]),
            None => count,
        }
    }

    /// "$4 per seat", "$10 per 100" or "$4 each".
    pub(super) fn rate(&self, price: &str, package: Option<u64>) -> AttrValue {
        match package.filter(|&size| size > 1).map(|size| self.count(size)).as_deref().or(self.unit(false)) {
            Some(unit) => self.locale.fill("working.per", &[("price", price), ("unit", unit)]),
            None => self.locale.fill("working.each", &[("price", price)]),
        }
    }

    /// "5 × $4 per seat".
    pub(super) fn line(&self, line: &core::Line) -> AttrValue {
        let count = self.locale.number(line.count);
        let times = |package| format!("{count}\u{a0}× {}", self.rate(&self.money(line.rate), package)).into();
        match line.kind {
            LineKind::Units => times(None),
            LineKind::Packages(size) => times(Some(size)),
            LineKind::Included => self.included(line.count),
            _ => self.locale.say("working.flat"),
        }
    }

    pub(super) fn included(&self, count: u64) -> AttrValue {
        self.locale.fill("working.included", &[("count", &self.count(count))])
    }

    /// The rate for the units after `included` free ones, or a sentence for each tier.
    pub(super) fn all(&self, price: &Price, included: u64) -> Vec<AttrValue> {
        vec![match price {
            Price::Flat { amount } => self.money(*amount),
            Price::PerUnit { amount } => self.rate(&self.money(*amount), None),
            Price::Package { amount, size, .. } => self.rate(&self.money(*amount), Some(*size)),
            Price::Metered { price } => return self.all(price, included),
            Price::IncludedUnits { units, price } => {
                return [vec![self.included(*units)], self.all(price, included.saturating_add(*units))]
                    .concat();
            }
            _ if price.tiers().is_empty() => self.locale.say("price.unknown"),
            _ => return self.tiers(price, included),
        }]
    }

    fn tiers(&self, price: &Price, included: u64) -> Vec<AttrValue> {
        let locale = self.locale;
        let is_volume = matches!(price, Price::Volume { .. } | Price::VolumePackage { .. });
        let sentences = price.tiers().iter().map(|tier| {
            let top = tier.up_to.map(|top| self.count(top.saturating_add(included)));
            let key = if top.is_some() { "working.upTo" } else { "working.beyond" };
            let values = [("count", top.as_deref().unwrap_or_default())];
            let band = locale.variant(key, if is_volume { "all" } else { "" }, &values);
            let flat = tier.flat_amount.filter(|flat| tier.unit_amount.is_none() || !flat.is_zero());
            let rate = tier.unit_amount.filter(|rate| flat.is_none() || !rate.is_zero());
            let rate = rate.map(|amount| self.rate(&self.money(amount), tier.package_size));
            let figures = rate.into_iter().chain(flat.map(|flat| self.money(flat)));
            let figure = figures.reduce(|rate, flat| format!("{rate} + {flat}").into());
            labelled(locale, &band, &figure.unwrap_or_else(|| locale.say("price.unknown")))
        });
        sentences.collect()
    }
}

/// "Storage: 50 GB".
pub(super) fn labelled(locale: &Locale, label: &str, value: &str) -> AttrValue {
    locale.fill("list.labelled", &[("label", label), ("value", value)])
}
