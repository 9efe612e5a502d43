//! A plan's fee with the shopper's usage and add-ons.

use plancompare_core::{AddOnTerms, Entry, ItemCost, LineKind, Period, Price, Terms, UsageTerms};
use yew::AttrValue;

use super::Writer;
use super::headline::sole_rate;
use super::periods::{has_fee, has_usage};
use crate::content::{Estimate, Line};

impl Writer<'_> {
    pub(super) fn estimate(&self, entry: &Entry<'_>, is_cheapest: bool) -> Option<Estimate> {
        let (locale, terms) = (self.locale, entry.terms.as_ref()?);
        let is_set = terms.usage.iter().any(|usage| usage.used.is_some());
        let has_total = is_set || is_cheapest || !terms.add_ons.is_empty();
        // Until the usage is set, a plan that is one rate has nothing to add to its headline.
        let is_told = sole_rate(terms).is_some_and(|(_, usage)| usage.cap.is_none());
        if !has_total && (terms.usage.is_empty() || is_told) {
            return None;
        }

        let stage = terms.headline();
        let plain = |label, figure| (Line { label, figure }, Vec::new());
        let mut lines = Vec::new();
        if has_total && has_fee(stage) && (!stage.price.is_free() || terms.estimate.is_none()) {
            lines.push(plain(locale.say("estimate.fee"), locale.payment(stage)));
        }
        lines.extend(terms.usage.iter().map(|usage| self.usage_line(usage, terms)));
        let with_fee = terms.add_ons.iter().filter(|add_on| !matches!(add_on.price, Price::Metered { .. }));
        lines.extend(with_fee.map(|add_on| self.add_on_line(add_on, terms)));

        let label = locale.say(if is_set || is_cheapest { "estimate.estimated" } else { "estimate.total" });
        let total = has_total.then(|| Line { label, figure: self.running_total(terms) });
        Some(Estimate { lines, total, former: self.former_total(terms).filter(|_| has_total), is_cheapest })
    }

    /// What the running total would be without the promotion.
    pub(super) fn former_total(&self, terms: &Terms) -> Option<AttrValue> {
        let former = self.locale.money(terms.estimate?.former?, terms.headline().currency);
        Some(self.locale.fill("estimate.former", &[("price", &former)]))
    }

    /// One period of the plan with all that is chosen, and what that leaves out.
    pub(super) fn running_total(&self, terms: &Terms) -> AttrValue {
        let (locale, stage) = (self.locale, terms.headline());
        let money = |amount| locale.money(amount, stage.currency);
        let billing = locale.billing(stage.period, terms.recurs());
        let Some(estimate) = terms.estimate else {
            return if has_fee(stage) {
                locale.charge(&locale.payment(stage), &billing)
            } else {
                locale.payment(stage)
            };
        };
        let mut total = locale.charge(&money(estimate.amount), &billing);
        if let Some(once) = estimate.once {
            total = locale.fill("estimate.once", &[("charge", &total), ("price", &money(once))]);
        }
        let lacks_usage = has_usage(terms) && terms.usage.iter().any(|usage| usage.used.is_none());
        let are_fees_known = terms.add_ons.iter().all(|add_on| add_on.cost.amount.is_some())
            && (has_fee(stage) || matches!(stage.price, Price::Metered { .. }));
        match estimate.exact {
            true => total,
            false if lacks_usage && are_fees_known => locale.plus_usage(total, true),
            false if estimate.amount.is_zero() && estimate.once.is_none() => locale.say("price.unknown"),
            false => locale.fill("schedule.atLeast", &[("price", &total)]),
        }
    }

    fn usage_line(&self, usage: &UsageTerms, terms: &Terms) -> (Line, Vec<AttrValue>) {
        let rates = self.rates_of(&usage.meter, terms.regular.currency);
        let mut remarks = self.usage_terms(usage, terms);
        let lines = usage.breakdown.iter().flat_map(|breakdown| &breakdown.lines);
        let paid = lines.filter(|line| line.kind != LineKind::Included && !line.amount.is_zero());
        let sum = paid.map(|line| match line.kind {
            LineKind::Flat => rates.money(line.amount).to_string(),
            _ => format!("{}\u{a0}×\u{a0}{}", self.locale.number(line.count), rates.money(line.rate)),
        });
        if let Some(sum) = sum.reduce(|before, next| format!("{before} + {next}")) {
            remarks.push(match (usage.cost.discount, usage.cost.tax) {
                (None, None) => sum.into(),
                (None, Some(_)) => self.locale.fill("estimate.beforeTax", &[("sum", &sum)]),
                (Some(_), _) => self.locale.fill("estimate.list", &[("sum", &sum)]),
            });
        }
        let figure = usage.used.map(|_| self.cost(usage.cost, usage.period, terms)).unwrap_or_default();
        (Line { label: self.meter_label(&usage.meter), figure }, remarks)
    }

    fn add_on_line(&self, add_on: &AddOnTerms, terms: &Terms) -> (Line, Vec<AttrValue>) {
        let mut label = self.add_on_name(&add_on.id);
        if add_on.quantity > 1 {
            label = format!("{label}\u{a0}×\u{a0}{}", self.locale.number(u64::from(add_on.quantity))).into();
        }
        let line = Line { label, figure: self.cost(add_on.cost, add_on.period, terms) };
        (line, self.add_on_end(add_on).into_iter().collect())
    }

    /// An amount, with its period where that is not the plan's.
    fn cost(&self, cost: ItemCost, period: Option<Period>, terms: &Terms) -> AttrValue {
        let (locale, stage) = (self.locale, terms.headline());
        let Some(amount) = cost.amount else { return locale.say("schedule.unknown") };
        let amount = locale.money(amount, stage.currency);
        match period.map(Period::canonical) == stage.period.map(Period::canonical) {
            true => amount,
            false => locale.charge(&amount, &locale.billing(period, true)),
        }
    }
}
