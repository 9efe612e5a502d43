//! The sliders, and what a card says of each meter.

use plancompare_core::limits::{MAX_QUANTITY, MAX_USAGE};
use plancompare_core::{Currency, Entry, MeterChoice, Price, Terms, UsageTerms};
use yew::AttrValue;

use super::breakdown::{Rates, labelled};
use super::{Writer, note, token};
use crate::content::{Count, Meter, Note};

impl<'a> Writer<'a> {
    pub(super) fn meters(&self) -> Vec<Meter> {
        let comparison = &self.choices.comparison;
        let quantity = comparison.quantity.iter().filter(|it| !it.steps.is_empty()).map(|quantity| {
            let label = quantity.unit.and_then(|unit| self.unit_heading(unit));
            let unit = quantity.unit.filter(|_| label.is_none()).map(|unit| self.locale.text(unit));
            let steps = quantity.steps.iter().map(|&step| step.into()).collect();
            let label = label.unwrap_or_else(|| self.locale.say("control.quantity"));
            self.slider(label, unit, self.quantity(), steps, quantity.value.into())
        });
        let meters = comparison.meters.iter().map(|meter| {
            let count = Count {
                id: format!("usage-{}", token(meter.id)).into(),
                name: "usage",
                item: Some(meter.id.to_owned().into()),
                text: meter.value.map(|value| self.locale.number(value)).unwrap_or_default(),
                min: 0,
                max: MAX_USAGE,
            };
            let label = self.meter_label(meter.id);
            // "Pageviews: 100,000 pageviews" would say it twice.
            let unit = meter.unit.map(|unit| self.locale.text(unit));
            let unit = unit.filter(|unit| !label.to_lowercase().contains(&unit.to_lowercase()));
            self.slider(label, unit, count, meter.steps.clone(), meter.value.unwrap_or(0))
        });
        quantity.chain(meters).collect()
    }

    fn slider(
        &self,
        label: AttrValue,
        unit: Option<AttrValue>,
        count: Count,
        steps: Vec<u64>,
        value: u64,
    ) -> Meter {
        let end = |step: Option<&u64>| self.locale.number(step.copied().unwrap_or(0));
        let step = steps.partition_point(|&step| step < value).min(steps.len().saturating_sub(1));
        Meter { label, unit, count, ends: (end(steps.first()), end(steps.last())), step, steps }
    }

    pub(super) fn quantity(&self) -> Count {
        let least = self.choices.comparison.quantity.as_ref().map_or(1, |quantity| quantity.range.min);
        Count {
            id: "quantity".into(),
            name: "quantity",
            item: None,
            text: self.locale.number(u64::from(self.choices.quantity)),
            min: least.into(),
            // More than any plan takes can be typed, so that each card can say where it stops.
            max: MAX_QUANTITY.into(),
        }
    }

    /// "Seats" for "seat", where the language has the word.
    pub(super) fn unit_heading(&self, unit: &str) -> Option<AttrValue> {
        Some(self.locale.find(&format!("control.quantity.{}", unit.to_lowercase()))?.to_owned().into())
    }

    fn meter(&self, id: &str) -> Option<&MeterChoice<'a>> {
        self.choices.comparison.meters.iter().find(|meter| meter.id == id)
    }

    /// A meter that nobody has named goes by its id where that is a word, and else by the plan that bills it.
    pub(super) fn meter_label(&self, id: &str) -> AttrValue {
        let locale = self.locale;
        if let Some(label) = self.meter(id).and_then(|meter| meter.label) {
            return locale.text(label);
        }
        let entries = || self.columns().iter().flat_map(|column| &column.entries);
        let is_price = entries().any(|entry| {
            let mut charges = entry.regular().into_iter().flat_map(|phase| phase.price.usage());
            entry.plan.id == id || charges.any(|charge| charge.price_id.as_deref() == Some(id))
        });
        if !is_price && !id.contains(|character: char| character.is_ascii_digit()) {
            return locale.text(&locale.capitalized(&id.replace(['_', '-'], " ")));
        }
        let bills = |terms: &Terms| terms.usage.iter().any(|usage| usage.meter == id);
        match self.columns().iter().find(|column| column.entry().terms.as_ref().is_some_and(bills)) {
            Some(column) if self.choices.comparison.meters.len() > 1 => {
                labelled(locale, &locale.say("working.usage"), &self.title(column))
            }
            _ => locale.say("working.usage"),
        }
    }

    pub(super) fn rates_of(&self, meter: &str, currency: Option<Currency>) -> Rates<'a> {
        let unit = self.meter(meter).and_then(|meter| meter.unit);
        Rates { locale: self.locale, currency, unit: unit.map(|unit| self.locale.text(unit)) }
    }

    /// What follows a rate that is the headline: "per GB", or "each".
    pub(super) fn rate_unit(&self, usage: &UsageTerms) -> AttrValue {
        let package = if let Price::Package { size, .. } = usage.rate { Some(size) } else { None };
        self.rates_of(&usage.meter, None).rate("", package).trim().to_owned().into()
    }

    /// The volume that a price is for, and any usage that is more than the plan takes.
    pub(super) fn covers(&self, entry: &Entry<'_>) -> Vec<Note> {
        let locale = self.locale;
        let billed = entry.terms.iter().flat_map(|terms| &terms.usage);
        let limits = billed
            .filter(|it| entry.exceeded.contains(&it.meter))
            .filter_map(|it| Some((&it.meter, it.limit?)));
        let sentence = |(meter, most): (&String, u64)| {
            let rates = self.rates_of(meter, None);
            let is_exceeded = entry.exceeded.contains(meter);
            let key = if is_exceeded { "usage.exceeded" } else { "working.upTo" };
            let mut text = locale.fill(key, &[("count", &rates.count(most))]);
            if !rates.names_count() {
                text = labelled(locale, &self.meter_label(meter), &text);
            }
            note(if is_exceeded { "covers exceeded" } else { "covers" }, text)
        };
        entry.plan.covers.iter().map(|(meter, &most)| (meter, most)).chain(limits).map(sentence).collect()
    }

    /// A meter's allowance, rate and cap.
    pub(super) fn usage_terms(&self, usage: &UsageTerms, terms: &Terms) -> Vec<AttrValue> {
        let (locale, rates) = (self.locale, self.rates_of(&usage.meter, terms.regular.currency));
        let period = locale.billing(usage.period, true);
        let mut sentences = rates.all(&usage.rate, usage.allowance);
        if usage.allowance > 0 {
            let included = match usage.period == terms.regular.period {
                true => rates.included(usage.allowance),
                false => rates
                    .locale
                    .fill("usage.included", &[("count", &rates.count(usage.allowance)), ("period", &period)]),
            };
            match &mut sentences[..] {
                _ if usage.limit == Some(usage.allowance) => sentences = vec![included],
                [rate] if usage.rate.tiers().is_empty() => {
                    *rate = locale.fill("phase.then", &[("before", &included), ("next", rate)]);
                }
                _ => sentences.insert(0, included),
            }
        }
        let cap = usage.cap.map(|cap| locale.charge(&rates.money(cap), &period));
        sentences.extend(cap.map(|cap| locale.fill("term.maximum", &[("price", &cap)])));
        sentences.extend(usage.opening.then(|| locale.say("usage.opening")));
        sentences
    }
}
