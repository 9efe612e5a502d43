//! Periods and prices in words.

mod terms;
mod working;

use plancompare_core::{Currency, Offer, Period, Phase, PhaseKind, Price, Unit};

pub(crate) use terms::costs_nothing;
pub(crate) use working::Row;

use crate::Locale;

impl Locale {
    /// A length of time, such as "14 days".
    pub fn span(&self, period: Period) -> String {
        self.counted(&["span.", period.unit.as_str()].concat(), period.count)
    }

    /// A period's name on a switch, such as "Yearly" or "6 months".
    pub fn period_name(&self, period: Period) -> String {
        match period.canonical() {
            Period { count: 3, unit: Unit::Month } => self.say("switch.quarter"),
            Period { count: 1, unit } if unit != Unit::Unknown => {
                self.say(&["switch.", unit.as_str()].concat())
            }
            other => self.span(other),
        }
    }

    /// What follows a phase's price: "per month", "every 6 months", "for 3 days" or "one-time".
    pub fn billing(&self, phase: &Phase) -> String {
        let Some(period) = phase.period else { return self.say("period.once") };
        let canonical = period.canonical();
        let unit = canonical.unit.as_str();
        if period.unit == Unit::Unknown {
            self.say("period.unknown")
        } else if !phase.renews() {
            self.fill("period.pass", &[("span", &self.span(period))])
        } else if canonical.count == 1 {
            self.say(&["period.", unit].concat())
        } else {
            self.variant("period.every", unit, &[("span", &self.span(canonical))])
        }
    }

    /// One charge for a quantity, or why it has no amount: "$24.50", "Free" or "Price unknown".
    pub fn price(&self, price: &Price, quantity: u32, currency: Option<Currency>) -> String {
        match (price, price.total(quantity)) {
            _ if price.is_free() => self.say("price.free"),
            (_, Some(amount)) => self.money(amount, currency),
            (Price::Metered { .. }, _) => self.say("price.metered"),
            (Price::PayWhatYouWant { .. }, _) => self.say("price.chosen"),
            (Price::Variable { .. }, _) => self.say("price.variable"),
            _ => self.say("price.unknown"),
        }
    }

    /// Every phase in turn, such as "Free for 14 days, then $24.50 per month".
    pub fn phases(&self, offer: &Offer, quantity: u32) -> String {
        let last = offer.phases.len().saturating_sub(1);
        let parts = offer.phases.iter().enumerate().map(|(index, phase)| {
            let currency = phase.currency.or(offer.currency);
            match phase.duration().filter(|_| index < last) {
                Some(duration) => self.opening(phase, duration, quantity, currency),
                None => self.charge(phase, quantity, currency),
            }
        });
        parts
            .reduce(|before, next| self.fill("phase.then", &[("before", &before), ("next", &next)]))
            .unwrap_or_default()
    }

    fn charge(&self, phase: &Phase, quantity: u32, currency: Option<Currency>) -> String {
        let price = self.price(&phase.price, quantity, currency);
        if phase.price.is_free() || phase.price.total(quantity).is_none() {
            return price;
        }
        self.fill("phase.charge", &[("price", &price), ("period", &self.billing(phase))])
    }

    fn opening(&self, phase: &Phase, duration: Period, quantity: u32, currency: Option<Currency>) -> String {
        let span = self.span(duration);
        let values = [("span", span.as_str()), ("charge", &self.charge(phase, quantity, currency))];
        if phase.price.is_free() {
            return self.fill("phase.free", &values);
        }
        let text = match phase.price.total(quantity) {
            None => self.fill("phase.unknown", &values),
            Some(_) if phase.renews() => self.fill("phase.limited", &values),
            Some(_) => values[1].1.to_owned(),
        };
        if phase.kind == PhaseKind::Trial { self.fill("phase.trial", &[("terms", &text)]) } else { text }
    }
}
