//! The choices in the row of controls.

use plancompare_core::{Column, Country, Currency, Period};
use serde::Serialize;
use yew::AttrValue;

use super::checkout::json;
use super::{Writer, token};
use crate::choices::{Choices, ELSEWHERE};
use crate::content::{Choice, Controls, Matrix};
use crate::options::Layout;

/// The detail of `plans-change`.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Settings<'a> {
    period: Option<String>,
    currency: Option<Currency>,
    country: Option<Country>,
    quantity: u32,
    add_ons: String,
    usage: String,
    tab: Option<&'a str>,
    layout: &'a str,
    rows: &'a str,
}

impl Writer<'_> {
    pub(super) fn controls(&self, matrix: Option<&Matrix>) -> Controls {
        let (locale, comparison) = (self.locale, &self.choices.comparison);
        let tabs =
            comparison.tabs.iter().map(|&tab| choice(tab, locale.text(tab), comparison.tab == Some(tab)));
        let currencies = self.choices.currencies.iter().map(|&currency| {
            choice(
                currency.as_str(),
                currency.as_str().to_owned().into(),
                self.choices.currency == Some(currency),
            )
        });
        let quantity = comparison.quantity.as_ref().filter(|quantity| quantity.steps.is_empty());
        Controls {
            tabs: if_several(tabs.collect()),
            periods: self.periods(),
            countries: if_several(self.countries()),
            currencies: if_several(currencies.collect()),
            quantity: quantity.map(|it| (self.quantity(), it.unit.and_then(|unit| self.unit_heading(unit)))),
            layouts: self.layouts(),
            differences: matrix.filter(|matrix| !matrix.is_below_cards).and_then(|_| self.differences()),
        }
    }

    pub(super) fn settings(&self) -> AttrValue {
        let Self { choices, options, .. } = self;
        let comparison = &choices.comparison;
        let add_ons =
            comparison.add_ons.iter().filter(|it| it.chosen).map(|it| self.add_on_item(&it.add_on.id));
        let usage = comparison.meters.iter().filter_map(|it| Some(format!("{}:{}", token(it.id), it.value?)));
        json(&Settings {
            period: comparison.period.map(|period| period.to_string()),
            currency: choices.currency,
            country: choices.country,
            quantity: choices.quantity,
            add_ons: add_ons.collect::<Vec<_>>().join(" "),
            usage: usage.collect::<Vec<_>>().join(" "),
            tab: comparison.tab,
            layout: options.layout.as_str(),
            rows: if options.only_differences { "differences" } else { "all" },
        })
    }

    fn periods(&self) -> Vec<Choice> {
        let comparison = &self.choices.comparison;
        // Plans that are each sold for one period all stay as they are, whichever is chosen.
        let varies =
            |column: &Column<'_>| column.entries.iter().any(|entry| entry.period != column.entry().period);
        let periods = comparison
            .periods
            .iter()
            .filter(|_| self.columns().iter().filter(|it| !it.has_options()).any(varies));
        let choices = periods.map(|&period| Choice {
            hint: self.best_saving(period),
            ..choice(&period.to_string(), self.locale.period_name(period), comparison.period == Some(period))
        });
        choices.collect()
    }

    /// "Save 20%" where every paid plan does, and else "Save up to 20%".
    fn best_saving(&self, period: Period) -> Option<AttrValue> {
        let best = self.choices.comparison.best_saving(period)?;
        let entries = self.columns().iter().flat_map(|column| &column.entries);
        let mut paid =
            entries.filter(|it| it.period == Some(period) && it.terms.as_ref().is_some_and(|it| !it.free));
        let is_common = paid.all(|entry| entry.saving.is_some_and(|saving| saving.percent == best));
        Some(self.saving(if is_common { "saving" } else { "saving.best" }, best))
    }

    fn countries(&self) -> Vec<Choice> {
        let Choices { countries, country, home, has_elsewhere, .. } = &self.choices;
        // Shoppers see their own country by name, even where it has no prices of its own.
        let own = home.filter(|home| *has_elsewhere && country.is_none() && !countries.contains(home));
        let mut choices: Vec<Choice> = Vec::new();
        for &each in countries.iter().chain(&own) {
            let name = self.locale.country(each);
            let place = choices.partition_point(|other| other.label < name);
            choices.insert(place, choice(each.as_str(), name, country.or(own) == Some(each)));
        }
        if *has_elsewhere {
            choices.push(choice(ELSEWHERE, self.locale.say("control.elsewhere"), country.or(own).is_none()));
        }
        choices
    }

    fn layouts(&self) -> Vec<Choice> {
        let layouts = [(Layout::Cards, "control.cards"), (Layout::Matrix, "control.matrix")];
        let is_offered = self.options.layout != Layout::Page && self.can_compare();
        let offered = layouts.into_iter().filter(|_| is_offered);
        offered
            .map(|(it, key)| choice(it.as_str(), self.locale.say(key), self.options.layout == it))
            .collect()
    }

    /// Whether there are several plans, and features to compare them by.
    pub(super) fn can_compare(&self) -> bool {
        self.columns().len() > 1
            && self.columns().iter().any(|column| !column.entry().plan.features.is_empty())
    }

    pub(super) fn differences(&self) -> Option<bool> {
        self.can_compare().then_some(self.options.only_differences)
    }
}

pub(super) fn choice(value: &str, label: AttrValue, chosen: bool) -> Choice {
    Choice { value: value.to_owned().into(), label, hint: None, chosen }
}

fn if_several(choices: Vec<Choice>) -> Vec<Choice> {
    if choices.len() > 1 { choices } else { Vec::new() }
}
