use plancompare_core::{Column, FeatureValue};
use yew::Html;

use super::markup::{element, foreign, list, node, text};
use super::{Scene, plan};

impl Scene<'_> {
    pub(super) fn matrix(&self) -> Html {
        let columns = &self.choices.comparison.columns;
        let mut head = vec![heading("col", vec![self.phrase("unseen", "matrix.plan")])];
        for (index, column) in columns.iter().enumerate() {
            let parts =
                vec![plan::name("p", column), self.badges(column), self.amount(index), self.action(column)];
            head.push(plan::frame("th", column, parts));
        }

        let year =
            node("span", "", "", vec![self.phrase("", "schedule.title"), self.phrase("hint", "matrix.year")]);
        let mut rows = vec![
            self.facts(self.phrase("", "matrix.about"), &|column, _| plan::description(column)),
            self.facts(self.phrase("", "matrix.terms"), &|column, _| {
                let (saving, terms) = (self.saving(column.entry()), self.terms(column));
                let is_empty = saving.is_none() && terms.is_empty();
                (!is_empty).then(|| list(vec![saving.unwrap_or_default(), node("ul", "terms", "", terms)]))
            }),
            self.facts(year, &|column, index| self.schedule(column.entry(), index)),
        ];
        rows.extend(self.features());

        let head = node("thead", "", "header", vec![node("tr", "", "", head)]);
        let table = node("table", "", "", vec![head, node("tbody", "", "", rows)]);
        // The styles need to know from what width the plans fit without scrolling.
        let size = match columns.len() {
            0..=3 => "s",
            4..=5 => "m",
            _ => "l",
        };
        let (title, count) = (self.locale.say("matrix.title"), columns.len().to_string());
        element(
            "div",
            &[
                "class",
                "part",
                "id",
                "role",
                "tabindex",
                "aria-label",
                "data-size",
                "data-count",
                "data-length",
            ],
            &["matrix", "plans", "matrix", "group", "0", &title, size, &count, &self.figure_length()],
            vec![table],
        )
    }

    fn phrase(&self, class: &str, key: &str) -> Html {
        text("span", class, "", &self.locale.say(key))
    }

    /// A row about the plans themselves, unless it would be empty.
    fn facts(&self, label: Html, cell: &dyn Fn(&Column<'_>, usize) -> Option<Html>) -> Html {
        let (mut cells, mut is_empty) = (Vec::new(), true);
        for (index, column) in self.choices.comparison.columns.iter().enumerate() {
            let cell = cell(column, index);
            is_empty &= cell.is_none();
            cells.push(cell.unwrap_or_default());
        }
        if is_empty { Html::default() } else { self.row("top", "", label, cells) }
    }

    fn features(&self) -> Vec<Html> {
        let comparison = &self.choices.comparison;
        let hides_same = self.options.only_differences && comparison.columns.len() > 1;
        let mut rows = Vec::new();
        let mut section = None;
        for feature in comparison.feature_rows().iter().filter(|row| !hides_same || row.differs()) {
            if let Some(title) = feature.section.filter(|_| feature.section != section) {
                let span = (comparison.columns.len() + 1).to_string();
                let title = element("th", &["class", "colspan"], &["label", &span], vec![foreign(title)]);
                rows.push(node("tr", "section", "section", vec![title]));
            }
            section = feature.section;
            let cells = feature.values.iter().map(|value| self.value(*value)).collect();
            rows.push(self.row("", "feature", foreign(feature.label), cells));
        }
        rows
    }

    fn value(&self, value: Option<&FeatureValue>) -> Html {
        let (mark, key) = match value {
            Some(FeatureValue::Text(value)) => return node("span", "value", "", vec![foreign(value)]),
            Some(FeatureValue::Flag(true)) => ("tick", "feature.yes"),
            Some(FeatureValue::Flag(false)) => ("dash", "feature.no"),
            None => ("dash", "feature.unlisted"),
        };
        list(vec![node("span", mark, "", Vec::new()), self.phrase("unseen", key)])
    }

    fn row(&self, class: &str, part: &str, label: Html, cells: Vec<Html>) -> Html {
        let mut row = vec![heading("row", vec![label])];
        for (column, cell) in self.choices.comparison.columns.iter().zip(cells) {
            row.push(node("td", if column.highlighted { "highlighted" } else { "" }, "", vec![cell]));
        }
        node("tr", class, part, row)
    }
}

fn heading(scope: &str, children: Vec<Html>) -> Html {
    element("th", &["class", "scope"], &["label", scope], children)
}
