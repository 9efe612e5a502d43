//! One feature or usage limit, and the words for its values.

use std::borrow::Cow;

use super::flag;
use super::labels::Labels;
use super::units::{counted, is_person, is_unlimited, number};
use crate::grouping::is_among;
use crate::json::Node;
use crate::read::Reader;
use crate::{Amount, Feature, FeatureValue};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Flag,
    Number,
    Text,
}

#[derive(Clone, PartialEq)]
pub(super) enum Value {
    Flag(bool),
    Number(Amount),
    Unlimited,
    Text(String),
    Unknown,
}

#[derive(Clone, Copy)]
pub(super) enum Bound {
    Least,
    Most,
}

pub(super) struct Definition<'a> {
    key: Cow<'a, str>,
    pub(super) record: Node<'a>,
    kind: Kind,
    pub(super) default: Value,
    /// Such as `GB` or `call/month`; empty where there is none.
    unit: String,
    /// Set on a limit whose key says that it bounds the number of seats.
    pub(super) seat_bound: Option<Bound>,
}

impl<'a> Definition<'a> {
    /// With `renews_monthly`, as from syntax 3.0, a renewable limit that states no period is a month's.
    pub(super) fn read(
        reader: &mut Reader,
        key: Cow<'a, str>,
        record: Node<'a>,
        labels: &Labels,
        renews_monthly: bool,
    ) -> Self {
        let default = record.get("defaultValue");
        let kind = match &*record.get("valueType").word() {
            "boolean" => Kind::Flag,
            "numeric" => Kind::Number,
            "text" => Kind::Text,
            _ if number(default).is_some() || is_unlimited(default) => Kind::Number,
            _ if flag(default).is_some() => Kind::Flag,
            _ => Kind::Text,
        };
        let (unit, seat_bound) = (unit(record, renews_monthly), seat_bound(&labels.words(&key)));
        let mut definition = Self { key, record, kind, default: Value::Unknown, unit, seat_bound };
        definition.default = definition.value(reader, default);
        definition
    }

    pub(super) fn is_hidden(&self) -> bool {
        self.record.get("render").word() == "disabled"
    }

    /// Whether this feature and its only limit make one row, with the feature's name and the limit's value.
    pub(super) fn shares_row_with(&self, limit: &Self) -> bool {
        let is_automatic =
            |definition: &Self| matches!(&*definition.record.get("render").word(), "" | "auto");
        self.kind == Kind::Flag && limit.kind != Kind::Flag && is_automatic(self) && is_automatic(limit)
    }

    pub(super) fn value(&self, reader: &mut Reader, node: Node<'_>) -> Value {
        let value = match self.kind {
            Kind::Flag => flag(node).map(Value::Flag),
            Kind::Number if is_unlimited(node) => Some(Value::Unlimited),
            Kind::Number => number(node).map(Value::Number),
            Kind::Text => text(node),
        };
        value.unwrap_or_else(|| {
            // `JSON.stringify` writes infinity as null, so that must not pass for the default.
            let expected = match self.kind {
                Kind::Flag => "true or false",
                Kind::Number => "a number or \".inf\"",
                Kind::Text => "text",
            };
            reader.unreadable(node, expected);
            Value::Unknown
        })
    }

    /// The row without a value.
    pub(super) fn heading(&self, labels: &Labels) -> Feature {
        let mut heading = Feature::labelled(labels.sentence(&self.key), FeatureValue::Flag(false));
        heading.key = self.key.trim().to_owned();
        heading.section = self.record.get("tag").string();
        heading.description = self.record.get("description").string();
        heading
    }

    /// A shorter label for a numeric limit.
    pub(super) fn count_label(&self, labels: &Labels) -> Option<String> {
        (self.kind == Kind::Number).then(|| labels.count(&self.key))
    }

    pub(super) fn cell(&self, heading: &Feature, value: &Value) -> Feature {
        let shown = match value {
            Value::Flag(flag) => FeatureValue::Flag(*flag),
            Value::Number(amount) => FeatureValue::Text(counted(*amount, &self.unit)),
            Value::Unlimited => FeatureValue::Text("Unlimited".into()),
            Value::Text(text) => FeatureValue::Text(text.clone()),
            Value::Unknown => FeatureValue::Flag(false),
        };
        Feature { value: shown, unknown: *value == Value::Unknown, ..heading.clone() }
    }

    /// The cell for an amount that an add-on adds: "+100 GB".
    pub(super) fn extension(&self, heading: &Feature, value: &Value) -> Feature {
        match value {
            Value::Number(amount) => {
                self.cell(heading, &Value::Text(format!("+{}", counted(*amount, &self.unit))))
            }
            _ => self.cell(heading, value),
        }
    }
}

/// Text, or a list of it such as payment methods. None of it means that the feature is not included.
fn text(node: Node<'_>) -> Option<Value> {
    if node.is_absent() {
        return Some(Value::Flag(false));
    }
    if node.text().is_none() && !node.is_array() {
        return node.flag().map(Value::Flag);
    }
    let items = if node.is_array() { node.items().collect() } else { vec![node] };
    let worded = items.into_iter().map(|item| {
        let text = item.text()?;
        let is_constant =
            text.len() > 3 && text.bytes().all(|byte| byte.is_ascii_uppercase() || byte == b'_');
        Some(if is_constant { Labels::default().sentence(&text) } else { text.into_owned() })
    });
    let text = worded.collect::<Option<Vec<_>>>()?.join(", ");
    Some(if text.is_empty() { Value::Flag(false) } else { Value::Text(text) })
}

/// The unit, with the period after which the limit renews.
fn unit(record: Node<'_>, renews_monthly: bool) -> String {
    let (unit, period) = (record.get("unit").string().unwrap_or_default(), record.get("period"));
    let name = match period.get("unit").word() {
        name if !name.is_empty() => name,
        _ if renews_monthly && record.get("type").word() == "renewable" => "month".into(),
        _ => return unit,
    };
    match number(period.get("value")).filter(|&count| count != 1.into()) {
        Some(count) => format!("{unit}/{}", counted(count, &name)),
        None if unit.ends_with(&format!("/{name}")) => unit,
        None => format!("{unit}/{name}"),
    }
}

/// Reads keys such as `minUsers`, `maxNumberOfSeats` and `usersLimit`.
fn seat_bound(words: &[String]) -> Option<Bound> {
    let (mut bound, mut counts_people) = (None, false);
    for word in words {
        if is_among(&["min", "minimum"], word) {
            bound = Some(Bound::Least);
        } else if is_among(&["max", "maximum", "limit"], word) {
            bound = bound.or(Some(Bound::Most));
        } else if is_person(word) {
            counts_people = true;
        } else if !is_among(&["number", "of", "required", "allowed"], word) {
            return None;
        }
    }
    bound.filter(|_| counts_people)
}
