//! A card's list of features.

use plancompare_core::{FeatureValue, SummaryLine};
use yew::AttrValue;

use super::Writer;
use crate::content::{Feature, Features, Label};
use crate::options::Layout;

/// The lines that a card shows of a longer list.
const SHORT_LIST: usize = 8;

impl Writer<'_> {
    pub(super) fn features(&self, index: usize) -> Features {
        if self.options.layout == Layout::Matrix {
            return Features::default();
        }
        let (locale, summary) = (self.locale, self.choices.comparison.summary(index));
        let has_matrix = self.options.layout == Layout::Page && self.can_compare();
        // Hiding one line would take as much room as showing it.
        let cut = if summary.lines.len() > SHORT_LIST + 1 { SHORT_LIST } else { summary.lines.len() };
        let hidden = u32::try_from(summary.lines.len() - cut).unwrap_or(u32::MAX);
        let mut lines =
            summary.lines.iter().enumerate().filter_map(|(row, line)| {
                self.summary_line(line, format!("feature-{index}-{row}"), has_matrix)
            });
        let key = if summary.lines.is_empty() { "feature.includesOnly" } else { "feature.includes" };
        Features {
            id: format!("features-{index}").into(),
            lead: summary
                .includes
                .map(|other| locale.fill(key, &[("plan", &self.title(&self.columns()[other]))])),
            shown: lines.by_ref().take(cut).collect(),
            more: (hidden > 0)
                .then(|| locale.counted(if has_matrix { "feature.below" } else { "feature.more" }, hidden)),
            rest: if has_matrix { Vec::new() } else { lines.collect() },
        }
    }

    /// Where the matrix follows, the descriptions are left to it.
    fn summary_line(&self, line: &SummaryLine<'_>, id: String, has_matrix: bool) -> Option<Feature> {
        let (label, description, value) = match *line {
            SummaryLine::Highlight(text) => (text, None, &FeatureValue::Flag(true)),
            SummaryLine::Feature(it) => {
                (&*it.label, it.description.as_deref().filter(|_| !has_matrix), &it.value)
            }
            _ => return None,
        };
        let is_included = *value != FeatureValue::Flag(false);
        let label = self.feature_label(id, label, description);
        let value = if let FeatureValue::Text(text) = value { Some(self.value(text)) } else { None };
        let (text, value) = match value {
            Some(value) => without_echo(label.text, value),
            None => (label.text, None),
        };
        Some(Feature { label: Label { text, ..label }, value, is_included })
    }

    pub(super) fn feature_label(&self, id: String, label: &str, description: Option<&str>) -> Label {
        let description = description.map(|text| self.locale.text(text));
        Label { id: id.into(), text: self.locale.text(label), description }
    }

    /// A value, with separators in a count that it starts with. What may be a year or a code stays as it is.
    pub(super) fn value(&self, text: &str) -> AttrValue {
        let text = self.locale.text(text);
        let (first, rest) = text.split_at(text.find([' ', '/']).unwrap_or(text.len()));
        let (sign, digits) = first.split_at(usize::from(first.starts_with('+')));
        let is_count =
            |&count: &u64| count.to_string() == digits && (!(1901..2100).contains(&count) || count == 2000);
        match digits.parse().ok().filter(is_count) {
            Some(count) => format!("{sign}{}{rest}", self.locale.number(count)).into(),
            None => text.clone(),
        }
    }
}

/// A label and its value, with the thing counted named once: "10 guests" for "Guests: 10 guests", and
/// "Static pages: 2" for "Static pages: 2 pages".
pub(super) fn without_echo(label: AttrValue, value: AttrValue) -> (AttrValue, Option<AttrValue>) {
    let stem = |text: &str| text.to_lowercase().trim_end_matches('s').to_owned();
    let Some((count, unit)) = value.split_once(' ').filter(|(count, _)| count.ends_with(char::is_numeric))
    else {
        return (label, Some(value));
    };
    let (noun, rate) = unit.split_at(unit.find('/').unwrap_or(unit.len()));
    let counted = stem(label.trim_end_matches(" limit"));
    if counted == stem(noun) {
        (value, None)
    } else if counted.ends_with(&format!(" {}", stem(noun))) {
        (label, Some(format!("{count}{rate}").into()))
    } else {
        (label, Some(value))
    }
}
