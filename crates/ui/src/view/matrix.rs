use plancompare_core::{Column, FeatureValue};
use yew::{Html, html};

use super::{Scene, foreign, list, node, plan, text};

impl Scene<'_> {
    pub(super) fn matrix(&self) -> Html {
        let (locale, columns) = (self.locale, &self.choices.comparison.columns);
        let mut head = vec![heading("col", vec![text("span", "unseen", "", locale.say("matrix.plan"))])];
        head.extend(columns.iter().map(|column| self.column_head(column)));

        let mut rows = vec![
            self.facts("matrix.about", &|column, _| plan::description(column)),
            self.facts("matrix.terms", &|column, _| {
                let (aside, terms) = (self.aside(column.entry()), self.terms(column));
                let is_empty = aside.is_none() && terms.is_empty();
                (!is_empty).then(|| list(vec![aside.unwrap_or_default(), node("ul", "terms", "", terms)]))
            }),
        ];
        rows.extend(self.features());
        rows.push(self.facts("matrix.year", &|column, index| self.schedule(column.entry(), index)));

        let head = node("thead", "", "header", vec![node("tr", "", "", head)]);
        let table = node("table", "", "", vec![head, node("tbody", "", "", rows)]);
        // The styles need to know from what width the plans fit without scrolling.
        let size = match columns.len() {
            0..=3 => "s",
            4..=5 => "m",
            _ => "l",
        };
        let label = locale.say("matrix.title");
        html! {
            <div class="matrix" part="plans" id="matrix" role="group" tabindex="0" aria-label={label} data-size={size}>
                {table}
            </div>
        }
    }

    fn column_head(&self, column: &Column<'_>) -> Html {
        let parts = vec![
            plan::name("p", column),
            self.badges(column),
            self.amount(column.entry()),
            self.action(column),
        ];
        let mut head = plan::frame("th", column, parts);
        head.add_attribute("scope", "col");
        head.into()
    }

    /// A row about the plans themselves, unless it would be empty.
    fn facts(&self, key: &str, cell: &dyn Fn(&Column<'_>, usize) -> Option<Html>) -> Html {
        let columns = self.choices.comparison.columns.iter().enumerate();
        let cells: Vec<_> = columns.map(|(index, column)| cell(column, index)).collect();
        if cells.iter().all(Option::is_none) {
            return Html::default();
        }
        let cells = cells.into_iter().map(Option::unwrap_or_default).collect();
        self.row("top", "", text("span", "", "", self.locale.say(key)), cells)
    }

    fn features(&self) -> Vec<Html> {
        let comparison = &self.choices.comparison;
        let hides_same = self.options.only_differences && comparison.columns.len() > 1;
        let mut rows = Vec::new();
        let mut section = None;
        for feature in comparison.feature_rows().iter().filter(|row| !hides_same || row.differs()) {
            if let Some(title) = feature.section.filter(|_| feature.section != section) {
                let span = (comparison.columns.len() + 1).to_string();
                let title = html! { <th class="label" colspan={span}>{foreign(title)}</th> };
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
        list(vec![node("span", mark, "", Vec::new()), text("span", "unseen", "", self.locale.say(key))])
    }

    fn row(&self, class: &'static str, part: &'static str, label: Html, cells: Vec<Html>) -> Html {
        let mut row = vec![heading("row", vec![label])];
        for (column, cell) in self.choices.comparison.columns.iter().zip(cells) {
            row.push(node("td", if column.highlighted { "highlighted" } else { "" }, "", vec![cell]));
        }
        node("tr", class, part, row)
    }
}

fn heading(scope: &'static str, children: Vec<Html>) -> Html {
    html! { <th class="label" {scope}>{list(children)}</th> }
}
