//! Lengths of time, and a price's stages in turn.

use plancompare_core::{Entry, Period, PhaseKind, Price, Renewal, Stage, Terms, Unit};
use yew::AttrValue;

use crate::Locale;

impl Locale {
    /// A length of time, such as "14 days".
    pub(super) fn span(&self, period: Period) -> AttrValue {
        self.counted(&format!("span.{}", period.unit.as_str()), period.count)
    }

    /// A period's name on a switch, such as "Yearly" or "6 months".
    pub(super) fn period_name(&self, period: Period) -> AttrValue {
        match period.canonical() {
            Period { count: 3, unit: Unit::Month } => self.say("switch.quarter"),
            Period { count: 1, unit } if unit != Unit::Unknown => {
                self.say(&format!("switch.{}", unit.as_str()))
            }
            other => self.span(other),
        }
    }

    /// What follows a price: "per month", "every 6 months", "for 3 days" or "one-time".
    pub(super) fn billing(&self, period: Option<Period>, recurs: bool) -> AttrValue {
        let Some(period) = period else { return self.say("period.once") };
        let canonical = period.canonical();
        let unit = canonical.unit.as_str();
        if period.unit == Unit::Unknown {
            self.say("period.unknown")
        } else if !recurs {
            self.fill("period.pass", &[("span", &self.span(period))])
        } else if canonical.count == 1 {
            self.say(&format!("period.{unit}"))
        } else {
            self.variant("period.every", unit, &[("span", &self.span(canonical))])
        }
    }

    /// "$24.50 per month".
    pub(super) fn charge(&self, price: &str, period: &str) -> AttrValue {
        self.fill("phase.charge", &[("price", price), ("period", period)])
    }

    /// A fee's words, with those that must follow wherever usage is billed on top of it.
    pub(super) fn plus_usage(&self, fee: AttrValue, is_metered: bool) -> AttrValue {
        if is_metered { self.fill("period.plusUsage", &[("period", &fee)]) } else { fee }
    }

    /// One payment of a stage, or why it has no amount: "$24.50" or "Price unknown".
    pub(super) fn payment(&self, stage: &Stage) -> AttrValue {
        match (&stage.price, stage.cost.amount) {
            (Price::Metered { .. }, _) => self.say("price.metered"),
            (_, Some(amount)) => self.money(amount, stage.currency),
            (Price::PayWhatYouWant { .. }, _) => self.say("price.chosen"),
            (Price::Variable { .. }, _) => self.say("price.variable"),
            _ => self.say("price.unknown"),
        }
    }

    /// Every stage in turn, such as "Free for 14 days, then $24.50 per month".
    pub(super) fn stages(&self, entry: &Entry<'_>, terms: &Terms) -> AttrValue {
        let is_metered = opens_with_usage(entry);
        let opening = told_opening(terms).filter(|stage| goes_on(terms) || stage.kind == PhaseKind::Trial);
        let parts = opening.enumerate().map(|(index, stage)| self.opening(stage, index == 0, is_metered));
        let stages = parts
            .chain(goes_on(terms).then(|| self.lasting(terms)))
            .reduce(|before, next| self.fill("phase.then", &[("before", &before), ("next", &next)]))
            .unwrap_or_default();
        // The stages are those of the plan's own fee.
        if terms.add_ons.is_empty() { stages } else { self.fill("phase.plusAddOns", &[("terms", &stages)]) }
    }

    /// "$24.50 per month, plus usage".
    pub(super) fn lasting(&self, terms: &Terms) -> AttrValue {
        let stage = &terms.regular;
        match has_fee(stage) {
            false => self.payment(stage),
            true if stage.price.is_free() && !has_usage(terms) => self.say("price.free"),
            true => {
                let fee = self.charge(&self.payment(stage), &self.billing(stage.period, terms.recurs()));
                self.plus_usage(fee, has_usage(terms))
            }
        }
    }

    fn opening(&self, stage: &Stage, is_first: bool, is_metered: bool) -> AttrValue {
        let span = stage.duration().map_or_else(|| self.say("span.unknown"), |duration| self.span(duration));
        let recurs = stage.period.is_some() && stage.cycles != Some(1);
        let charge = self.charge(&self.payment(stage), &self.billing(stage.period, recurs));
        let values = [("span", &*span), ("charge", &*charge)];
        let text = match has_fee(stage) {
            true if stage.price.is_free() && !is_metered => return self.fill("phase.free", &values),
            true if recurs => self.plus_usage(self.fill("phase.limited", &values), is_metered),
            true => self.plus_usage(charge.clone(), is_metered),
            false => self.fill("phase.unknown", &values),
        };
        // The label can only start a sentence.
        if is_first && stage.kind == PhaseKind::Trial {
            self.fill("phase.trial", &[("terms", &text)])
        } else {
            text
        }
    }
}

/// The opening stages, but for the time until a fixed billing day, which has a sentence of its own.
pub(super) fn told_opening(terms: &Terms) -> impl Iterator<Item = &Stage> {
    terms
        .opening
        .iter()
        .filter(|stage| !(terms.prorated && stage.kind == PhaseKind::Intro && stage.price == Price::Unknown))
}

/// Whether a stage has a fee of its own, and its amount is known.
pub(super) fn has_fee(stage: &Stage) -> bool {
    stage.cost.amount.is_some() && !matches!(stage.price, Price::Metered { .. })
}

/// Whether usage is billed for as long as the plan lasts.
pub(super) fn has_usage(terms: &Terms) -> bool {
    terms.usage.iter().any(|usage| !usage.opening)
}

/// Whether usage is billed during a trial or an introductory price too, which is then not free.
pub(super) fn opens_with_usage(entry: &Entry<'_>) -> bool {
    let mut phases = entry.selection.iter().flat_map(|selection| selection.phases());
    phases.any(|phase| phase.kind != PhaseKind::Regular && !phase.price.usage().is_empty())
}

fn goes_on(terms: &Terms) -> bool {
    terms.renewal != Renewal::EndsWithTrial
}
