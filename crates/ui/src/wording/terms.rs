use plancompare_core::{Offer, Price, Tax};

use crate::Locale;

impl Locale {
    /// What a buyer must know besides the phases: fees, an end, a commitment, tax and what is not stated.
    pub fn terms(&self, offer: &Offer, quantity: u32) -> Vec<String> {
        let mut terms = Vec::new();
        let Some(regular) = offer.regular() else { return terms };
        let currency = regular.currency.or(offer.currency);

        let bounds = match regular.price {
            Price::PayWhatYouWant { minimum, maximum, suggested } => {
                vec![("term.minimum", minimum), ("term.maximum", maximum), ("term.suggested", suggested)]
            }
            Price::Variable { starting_amount } => vec![("term.starting", Some(starting_amount))],
            _ => Vec::new(),
        };
        for (key, amount) in bounds {
            terms.extend(amount.map(|amount| self.fill(key, &[("price", &self.money(amount, currency))])));
        }
        if let Some(fee) = offer.setup_fee.as_ref().filter(|fee| !fee.is_free()) {
            terms.push(match fee.total(quantity) {
                Some(amount) => self.fill("term.setup", &[("price", &self.money(amount, offer.currency))]),
                None => self.say("term.setupUnknown"),
            });
        }
        terms.extend(offer.ends_on.map(|date| self.fill("term.endsOn", &[("date", &self.date(date))])));
        if costs_nothing(offer) {
            return terms;
        }

        terms.extend(match (regular.period, regular.cycles) {
            (None, _) => Some(self.say("term.once")),
            (_, Some(1)) => Some(self.say("term.pass")),
            (_, cycles) => cycles.map(|cycles| self.counted("term.ends", cycles)),
        });
        let commitment = offer.phases.iter().filter_map(|phase| phase.minimum_cycles).max();
        terms.extend(
            commitment.filter(|&cycles| cycles > 1).map(|cycles| self.counted("term.commitment", cycles)),
        );
        if offer.tax != Tax::Unknown {
            let key = if offer.tax == Tax::Inclusive { "term.taxIncluded" } else { "term.taxExtra" };
            terms.push(match offer.tax_rate {
                Some(rate) => self.variant(key, "rate", &[("percent", &self.number(rate))]),
                None => self.say(key),
            });
        }
        if currency.is_none() && regular.price != Price::Unknown {
            terms.push(self.say("term.currencyUnknown"));
        }
        terms
    }
}

pub(crate) fn costs_nothing(offer: &Offer) -> bool {
    offer.phases.iter().map(|phase| &phase.price).chain(&offer.setup_fee).all(Price::is_free)
}
