//! What a buyer must know besides the headline.

use plancompare_core::{Amount, Column, Entry, Period, Price, Renewal, Tax, Terms, Unit};
use yew::AttrValue;

use super::headline::sole_rate;
use super::periods::{has_usage, told_opening};
use super::{Writer, note};
use crate::content;

/// More countries than this are named only by the first of them.
const MAX_COUNTRIES: usize = 3;

impl Writer<'_> {
    pub(super) fn terms(&self, column: &Column<'_>) -> Option<content::Terms> {
        let (locale, entry) = (self.locale, column.entry());
        let terms = entry.terms.as_ref()?;
        let equivalent = terms.per_month.filter(|_| self.unit_price(terms).is_none()).map(|amount| {
            let text = locale
                .fill("plan.equivalent", &[("price", &locale.money(amount, terms.headline().currency))]);
            note("equivalent", locale.plus_usage(text, has_usage(terms)))
        });
        // Beside a promotion the stages have been told already, and one who has the plan is past them.
        let tells_stages =
            told_opening(terms).next().is_some() && terms.headline().cost.former.is_none() && !entry.current;
        let stages = tells_stages.then(|| note("trial", locale.stages(entry, terms)));

        let mut sentences = self.bounds(terms);
        sentences.extend(self.goods(column, terms));
        sentences.extend(self.setup_fee(terms).filter(|_| !entry.current));
        if terms.free {
            sentences.extend(self.end_date(terms));
        } else {
            let is_unstated = terms.regular.currency.is_none() && terms.regular.price != Price::Unknown;
            let offer_end = terms.promotion.as_ref().and_then(|promotion| promotion.available_until);
            let offer_end = offer_end.into_iter().chain(terms.sale_until).min();
            let all = [
                sole_rate(terms).map(|_| locale.say("usage.billed")),
                offer_end.map(|date| locale.fill("promotion.until", &[("date", &locale.date(date))])),
                self.end_date(terms),
                self.ending(terms),
                self.commitment(terms),
                self.tax(entry, terms),
                is_unstated.then(|| locale.say("term.currencyUnknown")),
                self.other_period(column, terms),
                self.place(terms),
                self.other_quantity(entry, terms),
            ];
            sentences.extend(all.into_iter().flatten());
        }
        sentences.extend(self.missing_add_ons(entry));
        Some(content::Terms {
            lead: equivalent.into_iter().collect(),
            breakdown: self.breakdown(entry, terms),
            notes: stages.into_iter().chain(sentences.into_iter().map(|text| note("term", text))).collect(),
        })
    }

    /// What is known of a price that the buyer chooses, or that varies.
    fn bounds(&self, terms: &Terms) -> Vec<AttrValue> {
        let bounds = match terms.regular.price {
            Price::PayWhatYouWant { minimum, maximum, suggested } => {
                vec![("term.minimum", minimum), ("term.maximum", maximum), ("term.suggested", suggested)]
            }
            Price::Variable { starting_amount } => vec![("term.starting", Some(starting_amount))],
            _ => Vec::new(),
        };
        let sentence = |(key, amount): (&str, Option<Amount>)| {
            Some(self.locale.fill(key, &[("price", &self.locale.money(amount?, terms.regular.currency))]))
        };
        bounds.into_iter().filter_map(sentence).collect()
    }

    fn setup_fee(&self, terms: &Terms) -> Option<AttrValue> {
        let fee = terms.setup_fee.as_ref().filter(|fee| !fee.price.is_free())?;
        let Some(amount) = fee.cost.amount else { return Some(self.locale.say("term.setupUnknown")) };
        let key = if fee.after_trial { "term.setupLater" } else { "term.setup" };
        Some(self.locale.fill(key, &[("price", &self.locale.money(amount, terms.currency))]))
    }

    fn end_date(&self, terms: &Terms) -> Option<AttrValue> {
        Some(self.locale.fill("term.endsOn", &[("date", &self.locale.date(terms.ends_on?))]))
    }

    /// Nothing is said of how long a one-time purchase lasts, unless someone has stated it.
    fn ending(&self, terms: &Terms) -> Option<AttrValue> {
        let key = match terms.renewal {
            Renewal::Lifetime => "term.once",
            Renewal::Pass => "term.pass",
            Renewal::EndsWithTrial => "term.endsWithTrial",
            Renewal::Ends => {
                return Some(self.locale.counted("term.ends", terms.payments.filter(|&it| it > 1)?));
            }
            _ => return None,
        };
        Some(self.locale.say(key))
    }

    fn commitment(&self, terms: &Terms) -> Option<AttrValue> {
        let (locale, commitment) = (self.locale, terms.commitment?);
        let text = locale.counted("term.commitment", commitment.payments);
        let Some(total) = commitment.total.filter(|total| !total.is_zero()) else { return Some(text) };
        let owed =
            locale.fill("term.owed", &[("terms", &text), ("price", &locale.money(total, terms.currency))]);
        Some(locale.plus_usage(owed, has_usage(terms)))
    }

    fn tax(&self, entry: &Entry<'_>, terms: &Terms) -> Option<AttrValue> {
        let locale = self.locale;
        let key = match terms.tax.treatment {
            Tax::Inclusive => "term.taxIncluded",
            Tax::Exclusive => "term.taxExtra",
            _ => return None,
        };
        let Some(rate) = terms.tax.rate else { return Some(locale.say(key)) };
        let percent = locale.number(rate);
        // A rate that is not the vendor's is the merchant's for the shopper's country, which may be a guess.
        match self
            .choices
            .home
            .filter(|_| terms.tax.added && entry.offer.is_some_and(|it| it.tax_rate.is_none()))
        {
            Some(home) => {
                Some(locale.fill("term.taxFor", &[("percent", &percent), ("country", &locale.country(home))]))
            }
            None => Some(locale.variant(key, "rate", &[("percent", &percent)])),
        }
    }

    /// Says so where a plan is not sold for the period chosen.
    fn other_period(&self, column: &Column<'_>, terms: &Terms) -> Option<AttrValue> {
        let entry = column.entry();
        let period = entry.period.filter(|period| period.unit != Unit::Unknown)?;
        if !terms.recurs() || entry.plan.option.is_some() || period == self.choices.comparison.period? {
            return None;
        }
        let is_only = column.entries.iter().all(|other| other.period == entry.period);
        Some(self.locale.say(match period {
            Period::MONTH if is_only => "term.onlyMonthly",
            Period::YEAR if is_only => "term.onlyYearly",
            _ if is_only => "term.onlyPeriod",
            _ => "term.otherPeriod",
        }))
    }

    /// Names the country of a price that has one, or else a currency that is not the one chosen.
    fn place(&self, terms: &Terms) -> Option<AttrValue> {
        let locale = self.locale;
        let named = match self.choices.home.filter(|home| terms.countries.contains(home)) {
            Some(home) => vec![home],
            None if terms.countries.len() > MAX_COUNTRIES => terms.countries[..1].to_vec(),
            None => terms.countries.clone(),
        };
        if !named.is_empty() {
            let names = locale.list(named.into_iter().map(|country| locale.country(country)));
            return Some(locale.fill("term.country", &[("country", &names)]));
        }
        let (own, chosen) = (terms.regular.currency?, self.options.currency.or(self.choices.currency)?);
        (own != chosen).then(|| locale.fill("term.currency", &[("currency", own.as_str())]))
    }

    /// Says so where the quantity wanted cannot be bought.
    fn other_quantity(&self, entry: &Entry<'_>, terms: &Terms) -> Option<AttrValue> {
        let is_counted = entry.plan.is_sold_by_quantity()
            || entry.plan.unit_label.is_some()
            || self.choices.comparison.quantity.is_none();
        let is_other = terms.quantity != self.choices.quantity && terms.regular.price.depends_on_quantity();
        let key = if terms.quantity > self.choices.quantity { "term.atLeast" } else { "term.atMost" };
        (is_counted && is_other).then(|| self.locale.counted(key, terms.quantity))
    }
}
