use plancompare_core::{Column, Feature, FeatureValue};
use yew::Html;

use super::markup::{element, foreign, node, text, words};
use super::{Scene, plan};

impl Scene<'_> {
    pub(super) fn cards(&self) -> Html {
        let columns = &self.choices.comparison.columns;
        let cards = columns.iter().enumerate().map(|(index, column)| self.card(column, index));
        element(
            "ul",
            &["class", "part", "data-count", "data-length"],
            &["cards", "plans", &columns.len().to_string(), &self.figure_length()],
            cards.collect(),
        )
    }

    /// Every card has the same children, even empty ones, since they line up across the grid.
    fn card(&self, column: &Column<'_>, index: usize) -> Html {
        let entry = column.entry();
        // The page's outline is unknown, and only level 2 can follow any heading without a gap.
        let head = vec![
            plan::name("h2", column),
            self.saving(entry).unwrap_or_default(),
            self.badges(column),
            plan::description(column).unwrap_or_default(),
        ];
        let features = entry.plan.features.iter().map(|feature| self.feature(feature));
        let rows = vec![
            node("div", "head", "", head),
            self.amount(index),
            node("ul", "terms", "", self.terms(column)),
            self.action(column),
            node("ul", "features", "features", features.collect()),
            self.schedule(entry, index).unwrap_or_default(),
        ];
        plan::frame("li", column, rows)
    }

    fn feature(&self, feature: &Feature) -> Html {
        let (mark, label) = (node("span", "tick", "", Vec::new()), foreign(&feature.label));
        let (class, parts) = match &feature.value {
            FeatureValue::Flag(true) => ("", vec![mark, label]),
            FeatureValue::Text(value) => {
                ("", vec![mark, label, words(" "), node("b", "", "", vec![foreign(value)])])
            }
            FeatureValue::Flag(false) => {
                let note = text("span", "unseen", "", &self.locale.say("feature.no"));
                ("absent", vec![node("span", "dash", "", Vec::new()), label, note])
            }
        };
        node("li", class, "feature", parts)
    }
}
