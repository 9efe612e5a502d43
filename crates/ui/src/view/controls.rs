//! Native controls, each named after the option that it sets. Their ids let the focus outlive a redrawing.

use plancompare_core::limits::MAX_QUANTITY;
use yew::{Html, html};

use super::Scene;
use super::markup::{element, node, text, words};
use crate::choices::ELSEWHERE;

/// A value, and its label.
type Choice = (String, String);

impl Scene<'_> {
    pub(super) fn controls(&self) -> Html {
        let controls = [
            self.periods(),
            self.countries(),
            self.currencies(),
            self.quantity(),
            self.layouts(),
            self.rows(),
        ];
        if controls.iter().all(Option::is_none) {
            return Html::default();
        }
        // Each keeps its place, even empty, or Yew would make the focused one anew when another appears.
        node("div", "controls", "controls", controls.into_iter().map(Option::unwrap_or_default).collect())
    }

    /// The choices in force, as the detail of `plans-change`. No value can hold a quote.
    pub(super) fn settings(&self) -> String {
        let Self { choices, options, .. } = self;
        let period = choices.comparison.period.map(|period| period.to_string());
        let mut json = ["{\"quantity\":", &choices.quantity.to_string()].concat();
        for (name, value) in [
            ("period", period.as_deref()),
            ("currency", choices.currency.as_ref().map(|currency| currency.as_str())),
            ("country", choices.country.as_ref().map(|country| country.as_str())),
            ("layout", Some(options.layout.as_str())),
            ("rows", Some(if options.only_differences { "differences" } else { "all" })),
        ] {
            json.extend([",\"", name, "\":"]);
            json.extend(value.map_or(["null", "", ""], |value| ["\"", value, "\""]));
        }
        json + "}"
    }

    fn periods(&self) -> Option<Html> {
        let Self { locale, choices, .. } = self;
        let comparison = &choices.comparison;
        // Plans that are each sold for one period all stay as they are, whichever is chosen.
        let varies = |column: &plancompare_core::Column<'_>| {
            column.entries.iter().any(|entry| entry.period != column.entry().period)
        };
        comparison.columns.iter().find(|column| varies(column))?;
        let segments = comparison.periods.iter().map(|&period| {
            let saving = comparison.best_saving(period).map(|best| {
                let mut entries = comparison.columns.iter().flat_map(|column| &column.entries);
                let is_common = entries.all(|entry| {
                    entry.period != Some(period) || entry.saving.is_some_and(|saving| saving.percent == best)
                });
                let key = if is_common { "saving" } else { "saving.best" };
                text("small", "", "", &locale.fill(key, &[("percent", &locale.number(u64::from(best)))]))
            });
            let label = vec![words(&locale.period_name(period)), words(" "), saving.unwrap_or_default()];
            segment("period", period.to_string(), comparison.period == Some(period), label)
        });
        Some(self.switch("control.period", "period-switch", segments.collect()))
    }

    fn layouts(&self) -> Option<Html> {
        let columns = &self.choices.comparison.columns;
        columns.iter().find(|column| columns.len() > 1 && !column.entry().plan.features.is_empty())?;
        let is_matrix = self.options.layout == crate::options::Layout::Matrix;
        let segments = vec![
            segment("layout", "cards".into(), !is_matrix, vec![words(&self.locale.say("control.cards"))]),
            segment("layout", "matrix".into(), is_matrix, vec![words(&self.locale.say("control.matrix"))]),
        ];
        Some(self.switch("control.layout", "layout-switch", segments))
    }

    fn switch(&self, legend: &str, part: &'static str, mut segments: Vec<Html>) -> Html {
        segments.insert(0, text("legend", "unseen", "", &self.locale.say(legend)));
        node("fieldset", "switch", part, segments)
    }

    fn currencies(&self) -> Option<Html> {
        let choices =
            self.choices.currencies.iter().map(|code| (code.as_str().to_owned(), code.as_str().to_owned()));
        self.menu("currency", choices.collect(), self.choices.currency?.as_str())
    }

    fn countries(&self) -> Option<Html> {
        let mut choices: Vec<Choice> = Vec::new();
        for &country in &self.choices.comparison.countries {
            let name = self.locale.country(country);
            choices.insert(
                choices.partition_point(|(_, other)| *other < name),
                (country.as_str().to_owned(), name),
            );
        }
        if self.choices.has_elsewhere {
            choices.push((ELSEWHERE.to_owned(), self.locale.say("control.elsewhere")));
        }
        self.menu(
            "country",
            choices,
            self.choices.country.as_ref().map_or(ELSEWHERE, |country| country.as_str()),
        )
    }

    fn menu(&self, name: &'static str, choices: Vec<Choice>, chosen: &str) -> Option<Html> {
        choices.get(1)?;
        let options = choices.iter().map(|(value, label)| {
            let selected = if value == chosen { "selected" } else { "" };
            element("option", &["value", "selected"], &[value, selected], vec![words(label)])
        });
        let menu = element("select", &["id", "name"], &[name, name], options.collect());
        Some(self.field(name, node("span", "select", "", vec![menu])))
    }

    fn quantity(&self) -> Option<Html> {
        let step = |step: &'static str, sign: &'static str, key: &'static str| {
            let values = ["button", key, step, &self.locale.say(key)];
            element("button", &["type", "id", "data-step", "aria-label"], &values, vec![words(sign)])
        };
        self.choices.asks_quantity.then(|| {
            let (value, max) = (self.choices.quantity.to_string(), MAX_QUANTITY.to_string());
            let input = html! { <input id="quantity" name="quantity" type="number" required=true min="1" {max} {value} /> };
            let parts = vec![step("-1", "−", "control.fewer"), input, step("1", "+", "control.more")];
            self.field("quantity", node("span", "stepper", "", parts))
        })
    }

    fn field(&self, name: &'static str, control: Html) -> Html {
        let label = words(&self.locale.say(&["control.", name].concat()));
        let label = element("label", &["for"], &[name], vec![label]);
        node("div", "field", "field", vec![label, control])
    }

    fn rows(&self) -> Option<Html> {
        let comparison = &self.choices.comparison;
        let has_choice = self.options.layout == crate::options::Layout::Matrix
            && comparison.columns.len() > 1
            && !comparison.feature_rows().is_empty();
        has_choice.then(|| {
            let checkbox = tickable("checkbox", "rows", "differences".into(), self.options.only_differences);
            node(
                "label",
                "field toggle",
                "field",
                vec![checkbox, words(&self.locale.say("control.differences"))],
            )
        })
    }
}

fn segment(name: &'static str, value: String, checked: bool, mut label: Vec<Html>) -> Html {
    label.insert(0, tickable("radio", name, value, checked));
    node("label", "", "", label)
}

fn tickable(kind: &'static str, name: &'static str, value: String, checked: bool) -> Html {
    let id = [name, "-", &value].concat();
    html! { <input type={kind} {id} {name} {value} {checked} /> }
}
