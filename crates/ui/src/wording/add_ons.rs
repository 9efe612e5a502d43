//! The add-ons on offer, with their prices and rules.

use plancompare_core::limits::MAX_QUANTITY;
use plancompare_core::{
    AddOnChoice, AddOnTerms, Amount, Column, Conflict, Currency, Entry, FeatureValue, Period, Price,
};
use yew::AttrValue;

use super::breakdown::{Rates, labelled};
use super::features::without_echo;
use super::{Writer, token};
use crate::content::{AddOn, AddOnControl, AddOns, Count, Line};

/// The matrix has the rest of an add-on's features.
const MAX_FEATURES: usize = 2;
/// Past this many plans, those that cannot have an add-on are named instead, if they are fewer.
const MAX_PLANS: usize = 3;

impl Writer<'_> {
    pub(super) fn add_ons(&self) -> Option<AddOns> {
        let all = &self.choices.comparison.add_ons;
        let total = |column: &Column<'_>| {
            let entry = column.entry();
            let terms = entry.terms.as_ref().filter(|terms| !terms.add_ons.is_empty())?;
            let line = Line { label: self.title(column), figure: self.running_total(terms) };
            Some((line, self.former_total(terms).into_iter().chain(self.missing_add_ons(entry)).collect()))
        };
        (!all.is_empty()).then(|| AddOns {
            items: all.iter().map(|choice| self.add_on(choice)).collect(),
            totals: self.columns().iter().filter_map(total).collect(),
        })
    }

    fn add_on(&self, choice: &AddOnChoice<'_>) -> AddOn {
        let (locale, add_on) = (self.locale, choice.add_on);
        let id = format!("add-on-{}", token(&add_on.id)).into();
        let control = match choice.range {
            Some(range) => {
                let quantity = choice.columns.iter().flatten().next().filter(|_| choice.chosen);
                AddOnControl::Stepper(Count {
                    id,
                    name: "add-ons",
                    item: Some(add_on.id.clone().into()),
                    text: locale.number(quantity.map_or(0, |terms| u64::from(terms.quantity))),
                    min: range.min.into(),
                    max: range.max.unwrap_or(MAX_QUANTITY).into(),
                })
            }
            None => AddOnControl::Checkbox(id, self.add_on_item(&add_on.id).into()),
        };
        let mut grants = self.grants(choice);
        // Hiding one line would take as much room as showing it.
        let hidden = if grants.len() > MAX_FEATURES + 1 { grants.drain(MAX_FEATURES..).count() } else { 0 };
        AddOn {
            id: add_on.id.clone().into(),
            name: locale.text(&add_on.name),
            description: add_on.description.as_deref().map(|text| locale.text(text)),
            prices: self.add_on_prices(choice),
            grants,
            more: (hidden > 0)
                .then(|| locale.counted("addOn.more", u32::try_from(hidden).unwrap_or(u32::MAX))),
            rules: self.rules(choice),
            is_chosen: choice.chosen,
            is_blocked: choice.conflict.is_some() && !choice.chosen,
            control: choice.columns.iter().any(Option::is_some).then_some(control),
        }
    }

    /// The add-on as the `add-ons` attribute has it, with any quantity that the page gave it.
    pub(super) fn add_on_item(&self, id: &str) -> String {
        match self.options.add_ons.iter().rfind(|(chosen, _)| chosen == id) {
            Some((_, Some(quantity))) => format!("{}:{quantity}", token(id)),
            _ => token(id),
        }
    }

    pub(super) fn add_on_name(&self, id: &str) -> AttrValue {
        let listed =
            self.choices.comparison.add_ons.iter().map(|choice| choice.add_on).find(|it| it.id == id);
        self.locale.text(listed.map_or(id, |add_on| &add_on.name))
    }

    /// Says which of the chosen add-ons a plan's price is without.
    pub(super) fn missing_add_ons(&self, entry: &Entry<'_>) -> Option<AttrValue> {
        let names = self.locale.list(entry.missing_add_ons.iter().map(|id| self.add_on_name(id)));
        (!names.is_empty()).then(|| self.locale.fill("addOn.missing", &[("names", &names)]))
    }

    /// Each different price, with its plans where there are several.
    fn add_on_prices(&self, choice: &AddOnChoice<'_>) -> Vec<(AttrValue, Option<AttrValue>)> {
        let mut prices: Vec<(AttrValue, Vec<AttrValue>)> = Vec::new();
        for (column, terms) in self.columns().iter().zip(&choice.columns) {
            let Some(terms) = terms else { continue };
            let fee = self.add_on_price(
                choice,
                &terms.price,
                terms.unit_cost,
                terms.period,
                column.entry().currency(),
            );
            let price = self.locale.list([fee].into_iter().chain(self.add_on_end(terms)));
            match prices.iter_mut().find(|(known, _)| *known == price) {
                Some((_, plans)) => plans.push(self.title(column)),
                None => prices.push((price, vec![self.title(column)])),
            }
        }
        if prices.is_empty() {
            // Only "contact us" columns have it, so its price stands as the catalog states it.
            let stated = choice.add_on.prices.iter().min_by_key(|price| {
                (price.currency != self.choices.currency, price.period != self.choices.comparison.period)
            });
            let price = stated.map(|it| self.add_on_price(choice, &it.price, None, it.period, it.currency));
            return vec![(price.unwrap_or_else(|| self.locale.say("addOn.unpriced")), None)];
        }
        let differ = prices.len() > 1;
        let with = |plans| self.locale.fill("addOn.with", &[("names", &self.locale.list(plans))]);
        prices.into_iter().map(|(price, plans)| (price, differ.then(|| with(plans)))).collect()
    }

    fn add_on_price(
        &self,
        choice: &AddOnChoice<'_>,
        price: &Price,
        unit_cost: Option<Amount>,
        period: Option<Period>,
        currency: Option<Currency>,
    ) -> AttrValue {
        let locale = self.locale;
        let unit = choice.add_on.unit_label.as_deref().map(|unit| locale.unit(unit));
        let rates = Rates { locale, currency, unit };
        let is_counted = choice.range.is_some() || rates.unit.is_some();
        let fee = match price.base() {
            _ if price.is_free() => return locale.say("price.free"),
            Price::Metered { price } if **price != Price::Unknown => {
                return labelled(locale, &locale.say("price.metered"), &locale.list(rates.all(price, 0)));
            }
            Price::PerUnit { amount } if is_counted => {
                rates.rate(&rates.money(unit_cost.unwrap_or(*amount)), None)
            }
            Price::PerUnit { amount } | Price::Flat { amount } => rates.money(unit_cost.unwrap_or(*amount)),
            Price::Unknown
            | Price::Metered { .. }
            | Price::PayWhatYouWant { .. }
            | Price::Variable { .. } => {
                return locale.say("addOn.unpriced");
            }
            base => locale.list(rates.all(base, 0)),
        };
        locale.plus_usage(locale.charge(&fee, &locale.billing(period, true)), !price.usage().is_empty())
    }

    /// Says so where an add-on stops before its plan does.
    pub(super) fn add_on_end(&self, terms: &AddOnTerms) -> Option<AttrValue> {
        terms.period?;
        Some(self.locale.counted("addOn.payments", terms.cycles?))
    }

    /// The limits that it raises and the features that it grants, but for one that only repeats its name.
    fn grants(&self, choice: &AddOnChoice<'_>) -> Vec<AttrValue> {
        let (locale, add_on) = (self.locale, choice.add_on);
        let name = add_on.name.to_lowercase();
        let granted = add_on.features.iter().filter_map(|feature| match &feature.value {
            FeatureValue::Text(value) => {
                Some(match without_echo(locale.text(&feature.label), self.value(value)) {
                    (label, Some(value)) => labelled(locale, &label, &value),
                    (whole, None) => whole,
                })
            }
            FeatureValue::Flag(true) if !name.contains(&feature.label.to_lowercase()) => {
                Some(locale.text(&feature.label))
            }
            FeatureValue::Flag(_) => None,
        });
        granted.collect()
    }

    fn rules(&self, choice: &AddOnChoice<'_>) -> Vec<AttrValue> {
        let (locale, add_on) = (self.locale, choice.add_on);
        // A plan with no price can have an add-on too.
        let (mut plans, mut without) = (Vec::new(), Vec::new());
        for (column, terms) in self.columns().iter().zip(&choice.columns) {
            let entry = column.entry();
            let is_listed = entry.offer.is_none() && entry.plan.add_ons.iter().any(|it| it.id == add_on.id);
            if terms.is_some() || is_listed { &mut plans } else { &mut without }.push(self.title(column));
        }
        let availability = if without.is_empty() || plans.len() > MAX_PLANS.max(without.len()) {
            ("addOn.except", without)
        } else {
            ("addOn.for", plans)
        };
        let others = self.choices.comparison.add_ons.iter().map(|other| other.add_on);
        let excluded = others.filter(|other| {
            let is_stated = add_on.excludes.contains(&other.id) || other.excludes.contains(&add_on.id);
            is_stated || matches!(&choice.conflict, Some(Conflict::Excludes(id)) if *id == other.id)
        });
        let rules = [
            availability,
            ("addOn.needs", add_on.depends_on.iter().map(|id| self.add_on_name(id)).collect()),
            ("addOn.excludes", excluded.map(|other| locale.text(&other.name)).collect()),
        ];
        let stated = rules.into_iter().filter(|(_, names)| !names.is_empty());
        stated.map(|(key, names)| locale.fill(key, &[("names", &locale.list(names))])).collect()
    }
}
