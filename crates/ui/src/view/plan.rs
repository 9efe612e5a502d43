//! The pieces of one plan, which both layouts arrange.

use plancompare_core::{Column, Entry, Period, Price, Relation, Unit};
use yew::Html;

use super::Scene;
use super::markup::{clauses, element, foreign, line, node, text, words};
use crate::Locale;
use crate::wording::costs_nothing;

/// A figure of more characters is set small by itself, rather than shrink the others with it.
const LONGEST_FIGURE: usize = 14;

/// The amount really billed, and how often.
pub(super) struct Headline {
    pub(super) figure: String,
    /// A code such as USDT after the figure. It is set small, so that the figure leads.
    pub(super) code: String,
    pub(super) period: String,
    /// In characters; `None` for what is set small, as words are.
    length: Option<usize>,
}

impl Headline {
    pub(super) fn new(entry: &Entry<'_>, locale: &Locale) -> Self {
        let (price, period) = match entry.regular() {
            None => (locale.say("price.contact"), String::new()),
            Some(regular) => {
                let is_timeless =
                    regular.price.is_free() && (regular.cycles.is_none() || regular.period.is_none());
                let period = if is_timeless { String::new() } else { locale.billing(regular) };
                (locale.price(&regular.price, entry.quantity, entry.currency()), period)
            }
        };
        let currency = entry.currency();
        let code = currency.as_ref().map_or("", |currency| currency.as_str());
        let (figure, code) = price.strip_suffix(code).map_or((price.as_str(), ""), |figure| (figure, code));
        let is_seen = |character: &char| !matches!(character, '\u{200e}' | '\u{200f}');
        let length = figure.chars().filter(is_seen).count() + code.len() / 2;
        let is_large = (entry.amount.is_some() || entry.offer.is_none()) && length <= LONGEST_FIGURE;
        Self { figure: figure.to_owned(), code: code.to_owned(), period, length: is_large.then_some(length) }
    }
}

/// The element that stands for a column, with its `plan` part and id.
pub(super) fn frame(tag: &'static str, column: &Column<'_>, children: Vec<Html>) -> Html {
    let entry = column.entry();
    let class = if column.highlighted { "plan highlighted" } else { "plan" };
    let part = [class, if entry.current { " current" } else { "" }].concat();
    let scope = if tag == "th" { "col" } else { "" };
    element(
        tag,
        &["class", "part", "data-plan-id", "scope"],
        &[class, &part, &entry.plan.id, scope],
        children,
    )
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
        let own = is_own.then(|| text("span", "badge own", "badge", &self.locale.say("plan.current")));
        let badge = column.entry().plan.presentation.as_ref().and_then(|shown| shown.badge.as_ref());
        let badge = badge.map(|badge| node("span", "badge", "badge", vec![foreign(badge)]));
        node("p", "badges", "", vec![own.unwrap_or_default(), badge.unwrap_or_default()])
    }

    /// The length of the longest figure, rounded up to even. The styles give all figures the size that fits it.
    pub(super) fn figure_length(&self) -> String {
        let longest = self.headlines.iter().filter_map(|headline| headline.length).max();
        longest.unwrap_or(0).next_multiple_of(2).to_string()
    }

    pub(super) fn amount(&self, column: usize) -> Html {
        let Headline { figure, code, period, length } = &self.headlines[column];
        let code = if code.is_empty() { Html::default() } else { text("span", "code", "", code) };
        let mut price = vec![words(figure), code];
        if length.is_none() {
            price = vec![node("span", "small", "", price)];
        }
        let parts =
            vec![node("span", "price", "price", price), words(" "), text("span", "period", "period", period)];
        node("p", "headline", "", parts)
    }

    pub(super) fn saving(&self, entry: &Entry<'_>) -> Option<Html> {
        let percent = self.locale.number(u64::from(entry.saving?.percent));
        Some(text("p", "saving", "saving", &self.locale.fill("saving", &[("percent", &percent)])))
    }

    /// The items of a list: the monthly equivalent, the working, the trial and every other term.
    pub(super) fn terms(&self, column: &Column<'_>) -> Vec<Html> {
        let (locale, entry) = (self.locale, column.entry());
        let mut terms = Vec::new();
        let Some(offer) = entry.offer else { return terms };
        if let Some(amount) = entry.per_month {
            let price = locale.money(amount, entry.currency());
            terms.push(text("li", "", "equivalent", &locale.fill("plan.equivalent", &[("price", &price)])));
        }
        terms.extend(self.working(entry));
        // A trial is no offer to one who has the plan.
        if offer.phases.len() > 1 && !entry.current {
            terms.push(node("li", "trial", "trial", clauses(&locale.phases(offer, entry.quantity))));
        }
        let mut notes = locale.terms(offer, entry.quantity);
        if !costs_nothing(offer) {
            notes.extend(self.period_note(column));
            notes.extend(self.place_note(entry));
            notes.extend(self.quantity_note(entry));
        }
        for note in &notes {
            terms.push(text("li", "", "term", note));
        }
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
        Some(node("li", "working", "working", rows.iter().map(|row| line("p", "line", row)).collect()))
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
