//! The pieces of one plan, which both layouts arrange.

use plancompare_core::{Column, Entry, Period, Price, Relation, Unit};
use yew::Html;
use yew::virtual_dom::VTag;

use super::{Scene, foreign, line, list, node, text};
use crate::wording::costs_nothing;

/// Headlines of more characters than these are set smaller.
const LONG: usize = 9;
const LONGEST: usize = 12;

/// The element that stands for a column, with its `plan` part and id.
pub(super) fn frame(tag: &'static str, column: &Column<'_>, children: Vec<Html>) -> VTag {
    let entry = column.entry();
    let highlighted = if column.highlighted { " highlighted" } else { "" };
    let current = if entry.current { " current" } else { "" };
    let mut frame = VTag::new(tag);
    frame.add_attribute("class", ["plan", highlighted].concat());
    frame.add_attribute("part", ["plan", highlighted, current].concat());
    frame.add_attribute("data-plan-id", entry.plan.id.clone());
    frame.add_children(children);
    frame
}

pub(super) fn name(tag: &'static str, column: &Column<'_>) -> Html {
    node(tag, "name", "name", vec![foreign(&column.title)])
}

pub(super) fn description(column: &Column<'_>) -> Option<Html> {
    let description = column.entry().plan.description.as_ref()?;
    Some(node("p", "description", "description", vec![foreign(description)]))
}

impl Scene<'_> {
    pub(super) fn badges(&self, column: &Column<'_>) -> Html {
        let is_own = column.relation == Some(Relation::Current);
        let own = is_own.then(|| text("span", "badge own", "badge", self.locale.say("plan.current")));
        let badge = column.entry().plan.presentation.as_ref().and_then(|shown| shown.badge.as_ref());
        let badge = badge.map(|badge| node("span", "badge", "badge", vec![foreign(badge)]));
        node("p", "badges", "", own.into_iter().chain(badge).collect())
    }

    /// The amount really billed, and how often.
    pub(super) fn headline(&self, entry: &Entry<'_>) -> (String, String) {
        let Some(regular) = entry.regular() else { return (self.locale.say("price.contact"), String::new()) };
        let is_timeless = regular.price.is_free() && (regular.cycles.is_none() || regular.period.is_none());
        let period = if is_timeless { String::new() } else { self.locale.billing(regular) };
        (self.locale.price(&regular.price, entry.quantity, entry.currency()), period)
    }

    pub(super) fn amount(&self, entry: &Entry<'_>) -> Html {
        let (price, period) = self.headline(entry);
        let currency = entry.currency();
        let code = currency.as_ref().map_or("", |currency| currency.as_str());
        // A token's code is set small, so that the figure leads.
        let figure = price.strip_suffix(code).filter(|_| !code.is_empty());
        let class = match figure.unwrap_or(&price).chars().count() {
            0..=LONG if entry.amount.is_some() => "price",
            0..=LONGEST => "price long",
            _ => "price longest",
        };
        let price = match figure {
            Some(figure) => vec![figure.into(), text("span", "code", "", code.to_owned())],
            None => vec![price.into()],
        };
        let parts =
            vec![node("span", class, "price", price), " ".into(), text("span", "period", "period", period)];
        node("p", "headline", "", parts)
    }

    /// The monthly equivalent and the saving.
    pub(super) fn aside(&self, entry: &Entry<'_>) -> Option<Html> {
        let locale = self.locale;
        let equivalent = entry.per_month.map(|amount| {
            let price = locale.money(amount, entry.currency());
            text("span", "", "equivalent", locale.fill("plan.equivalent", &[("price", &price)]))
        });
        let saving = entry.saving.map(|saving| {
            let percent = locale.number(u64::from(saving.percent));
            text("span", "saving", "saving", locale.fill("saving", &[("percent", &percent)]))
        });
        let is_empty = equivalent.is_none() && saving.is_none();
        let parts = vec![equivalent.unwrap_or_default(), " ".into(), saving.unwrap_or_default()];
        (!is_empty).then(|| node("p", "aside", "", parts))
    }

    pub(super) fn terms(&self, column: &Column<'_>) -> Vec<Html> {
        let (locale, entry) = (self.locale, column.entry());
        let Some(offer) = entry.offer else { return Vec::new() };
        let mut terms = Vec::from_iter(self.working(entry));
        if offer.phases.len() > 1 {
            terms.push(text("li", "trial", "trial", locale.phases(offer, entry.quantity)));
        }
        let mut notes = locale.terms(offer, entry.quantity);
        if !costs_nothing(offer) {
            notes.extend(
                [self.period_note(column), self.place_note(entry), self.quantity_note(entry)]
                    .into_iter()
                    .flatten(),
            );
        }
        terms.extend(notes.into_iter().map(|note| text("li", "", "term", note)));
        terms
    }

    fn working(&self, entry: &Entry<'_>) -> Option<Html> {
        let price = &entry.regular()?.price;
        let is_counted =
            price.depends_on_quantity() && (entry.quantity > 1 || entry.plan.is_sold_by_quantity());
        if !is_counted && !matches!(price, Price::Metered { .. }) {
            return None;
        }
        let rows =
            self.locale.working(price, entry.quantity, entry.currency(), entry.plan.unit_label.as_deref());
        rows.first()?;
        let rows = list(rows.into_iter().map(|row| line("p", "line", row)).collect());
        Some(node("li", "working", "working", vec![rows]))
    }

    /// Says so where a plan is not sold for the period chosen.
    fn period_note(&self, column: &Column<'_>) -> Option<String> {
        let entry = column.entry();
        let period = entry.period.filter(|period| period.unit != Unit::Unknown)?;
        if !entry.regular()?.renews() || period == self.choices.comparison.period? {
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

    /// Says so where the price is not for the shopper's country, or not in the currency chosen.
    fn place_note(&self, entry: &Entry<'_>) -> Option<String> {
        let countries = &entry.offer?.countries;
        let is_local = self.choices.home.is_some_and(|home| countries.contains(&home));
        if let Some(&country) = countries.first().filter(|_| !is_local) {
            return Some(self.locale.fill("term.country", &[("country", &self.locale.country(country))]));
        }
        let (own, chosen) = (entry.currency()?, self.options.currency.or(self.choices.currency)?);
        (own != chosen).then(|| self.locale.fill("term.currency", &[("currency", own.as_str())]))
    }

    /// Says so where the quantity wanted cannot be bought.
    fn quantity_note(&self, entry: &Entry<'_>) -> Option<String> {
        let is_other =
            entry.quantity != self.choices.quantity && entry.regular()?.price.depends_on_quantity();
        let key = if entry.quantity > self.choices.quantity { "term.atLeast" } else { "term.atMost" };
        is_other.then(|| self.locale.counted(key, entry.quantity))
    }
}
