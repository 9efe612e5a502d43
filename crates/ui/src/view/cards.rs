use plancompare_core::{Column, Feature, FeatureValue};
use yew::{Html, html};

use super::{Scene, foreign, list, node, plan, text};

impl Scene<'_> {
    pub(super) fn cards(&self) -> Html {
        let columns = &self.choices.comparison.columns;
        let cards =
            list(columns.iter().enumerate().map(|(index, column)| self.card(column, index)).collect());
        html! { <ul class="cards" part="plans" data-count={columns.len().to_string()}>{cards}</ul> }
    }

    /// Every card has the same children, even empty ones, since they line up across the grid.
    fn card(&self, column: &Column<'_>, index: usize) -> Html {
        let entry = column.entry();
        // The page's outline is unknown, and only level 2 can follow any heading without a gap.
        let head = vec![
            plan::name("h2", column),
            self.badges(column),
            plan::description(column).unwrap_or_default(),
        ];
        let features = entry.plan.features.iter().map(|feature| self.feature(feature));
        let rows = vec![
            node("div", "", "", head),
            node("div", "amount", "", vec![self.amount(entry), self.aside(entry).unwrap_or_default()]),
            node("ul", "terms", "", self.terms(column)),
            self.action(column),
            node("ul", "features", "features", features.collect()),
            self.schedule(entry, index).unwrap_or_default(),
        ];
        plan::frame("li", column, rows).into()
    }

    fn feature(&self, feature: &Feature) -> Html {
        let (mark, label) = (node("span", "tick", "", Vec::new()), foreign(&feature.label));
        let (class, parts) = match &feature.value {
            FeatureValue::Flag(true) => ("", vec![mark, label]),
            FeatureValue::Text(value) => {
                ("", vec![mark, label, " ".into(), node("b", "", "", vec![foreign(value)])])
            }
            FeatureValue::Flag(false) => {
                let note = text("span", "unseen", "", self.locale.say("feature.no"));
                ("absent", vec![node("span", "dash", "", Vec::new()), label, note])
            }
        };
        node("li", class, "feature", parts)
    }
}
