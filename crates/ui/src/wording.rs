//! Puts a comparison and its terms into words. Every figure comes from core.

mod add_ons;
mod breakdown;
mod checkout;
mod controls;
mod estimate;
mod features;
mod goods;
mod headline;
mod matrix;
mod meters;
mod periods;
mod schedule;
mod terms;
#[cfg(all(test, feature = "ssr"))]
mod tests;

use std::rc::Rc;

use plancompare_core::{Catalog, Column, Date, Relation};
use yew::AttrValue;

use crate::choices::Choices;
use crate::content::{Line, Note, Page, Plan, Table};
use crate::{Locale, Options};

/// What every part of one table's wording needs.
struct Writer<'a> {
    choices: Choices<'a>,
    options: &'a Options,
    locale: &'a Locale,
}

pub(crate) fn table(catalog: &Catalog, options: &Options, locale: &Locale, today: Date) -> Table {
    let locale = locale.for_shopper_in(options.country.or(options.guessed_country()));
    let choices = Choices::new(catalog, options, today).filter(|it| !it.comparison.columns.is_empty());
    Table {
        theme: options.theme,
        notice: catalog.stale_since.map(|date| locale.fill("notice.stale", &[("date", &locale.date(date))])),
        page: choices.map(|choices| Writer { choices, options, locale: &locale }.page()),
        locale,
    }
}

impl<'a> Writer<'a> {
    fn columns(&self) -> &[Column<'a>] {
        &self.choices.comparison.columns
    }

    fn page(&self) -> Page {
        let plans: Rc<[_]> = (0..self.columns().len()).map(|index| self.plan(index)).collect();
        let matrix = self.matrix(&plans);
        Page {
            layout: self.options.layout,
            settings: self.settings(),
            summary: summary(&plans),
            controls: self.controls(matrix.as_ref()),
            meters: self.meters(),
            add_ons: self.add_ons(),
            matrix,
            plans,
        }
    }

    fn plan(&self, index: usize) -> Plan {
        let (locale, column) = (self.locale, &self.columns()[index]);
        let entry = column.entry();
        let badge = entry.plan.presentation.as_ref().and_then(|shown| shown.badge.as_deref());
        Plan {
            id: entry.plan.id.clone().into(),
            name: self.title(column),
            description: entry.plan.description.as_deref().map(|text| locale.text(text)),
            badge: badge.map(|text| locale.text(text)),
            highlighted: column.highlighted,
            is_own: column.relation == Some(Relation::Current),
            is_current: entry.current,
            saving: entry.saving.map(|saving| self.saving("saving", saving.percent)),
            options: self.purchase_options(index),
            headline: self.headline(column),
            qualifiers: self.qualifiers(entry),
            terms: self.terms(column).unwrap_or_default(),
            estimate: self.estimate(entry, self.choices.comparison.cheapest == Some(index)),
            action: self.action(column),
            small_print: self.small_print(entry),
            features: self.features(index),
            schedule: self.schedule(entry, index),
        }
    }

    fn title(&self, column: &Column<'_>) -> AttrValue {
        self.locale.text(&column.title)
    }

    fn saving(&self, key: &str, percent: u32) -> AttrValue {
        self.locale.fill(key, &[("percent", &self.locale.number(u64::from(percent)))])
    }
}

fn summary(plans: &[Plan]) -> AttrValue {
    let sentence = |Plan { name, headline, estimate, qualifiers, .. }: &Plan| {
        let code = headline.code.as_deref().unwrap_or_default();
        let mut text = format!("{name}: {}{code} {}. ", headline.figure, headline.period);
        for Note { text: qualifier, .. } in qualifiers {
            text += &format!("{qualifier}. ");
        }
        if let Some(Line { label, figure }) = estimate.as_ref().and_then(|estimate| estimate.total.as_ref()) {
            text += &format!("{label}: {figure}. ");
        }
        text
    };
    plans.iter().map(sentence).collect::<String>().into()
}

fn note(part: &'static str, text: AttrValue) -> Note {
    Note { part, text, link: None }
}

/// A name as an item of an attribute that is a list, or as part of an element's id.
fn token(name: &str) -> String {
    name.replace(' ', "%20")
}
