//! Reads TOML key by key, so that every error has a line and none quotes the file.

use std::ops::{Range, RangeInclusive};
use std::time::Duration;

use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

/// An error in the text at a byte offset.
pub struct Error {
    pub(super) at: Option<usize>,
    pub(super) message: String,
}

pub type Result<T> = std::result::Result<T, Error>;

pub fn fail<T>(at: usize, message: impl Into<String>) -> Result<T> {
    Err(Error { at: Some(at), message: message.into() })
}

#[derive(Clone)]
pub struct Section<'a> {
    /// The dotted path, empty at the top.
    pub(super) name: String,
    pub(super) at: usize,
    entries: DeTable<'a>,
}

pub struct Entry<'a> {
    pub(super) key: String,
    pub at: usize,
    pub(super) value: DeValue<'a>,
}

impl<'a> Section<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self> {
        let entries = DeTable::parse(text).map_err(|error| syntax_error(text, &error))?.into_inner();
        Ok(Self { name: String::new(), at: 0, entries })
    }

    /// Call this first: a misspelled key is better reported as that than as a missing one.
    pub(super) fn allow_only(&self, known: &[&str]) -> Result<()> {
        let unknown = self.entries.keys().filter(|key| !known.contains(&key.get_ref().as_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(()) };
        let place = if self.name.is_empty() { "at the top".into() } else { format!("in [{}]", self.name) };
        let fix = suggest(key.get_ref(), known);
        fail(key.span().start, format!("unknown key `{}` {place}; {fix}", key.get_ref().escape_debug()))
    }

    /// In TOML a key belongs to the section above it, which surprises people who append one.
    pub(super) fn refuse_misplaced<'k>(&self, mut top_keys: impl Iterator<Item = &'k str>) -> Result<()> {
        let Some((key, _)) = top_keys.find_map(|key| self.entries.get_key_value(key)) else { return Ok(()) };
        let fix = "move it to the top of the file, above the first section";
        fail(key.span().start, format!("`{}` does not belong in [{}]; {fix}", key.get_ref(), self.name))
    }

    pub(super) fn has(&self, key: &str) -> bool {
        self.entries.contains_key(key)
    }

    pub fn take(&mut self, key: &str) -> Option<Entry<'a>> {
        self.entries.remove_entry(key).map(Entry::new)
    }

    pub fn optional<T>(&mut self, key: &str, read: impl FnOnce(Entry<'a>) -> Result<T>) -> Result<Option<T>> {
        self.take(key).map(read).transpose()
    }

    pub(super) fn require(&mut self, key: &str, example: &str) -> Result<Entry<'a>> {
        match self.take(key) {
            Some(entry) => Ok(entry),
            None => fail(self.at, format!("[{}] needs `{key}`; add {key} = {example}", self.name)),
        }
    }

    /// The `[key.NAME]` sections, in the file's order.
    pub(super) fn children(&mut self, key: &str) -> Result<Vec<(String, Section<'a>)>> {
        let Some(parent) = self.take(key) else { return Ok(Vec::new()) };
        let DeValue::Table(children) = parent.value else {
            return fail(parent.at, format!("write each of the {key} as a section named [{key}.NAME]"));
        };
        let mut children: Vec<_> = children.into_iter().map(Entry::new).collect();
        children.sort_by_key(|child| child.at);
        children.into_iter().map(|child| child.named_section(key)).collect()
    }

    /// Where a path such as `plan."shop:pro".badge` or `column[1].url` is, or as near as can be found.
    pub(super) fn locate(&self, path: &str) -> usize {
        let quoted_or_split = |(index, part): (usize, &'_ str)| match index % 2 {
            0 => part.split(['.', '[', ']']).filter(|step| !step.is_empty()).map(String::from).collect(),
            _ => vec![part.to_owned()],
        };
        let mut steps = path.split('"').enumerate().flat_map(quoted_or_split);
        let Some(mut value) = steps.next().and_then(|step| self.entries.get(step.as_str())) else {
            return self.at;
        };
        for step in steps {
            let inner = value.get_ref();
            value =
                inner.get(step.as_str()).or_else(|| inner.get(step.parse::<usize>().ok()?)).unwrap_or(value);
        }
        value.span().start
    }

    /// Hands the keys that have not been taken to a type's own `Deserialize`.
    pub(super) fn rest<T: DeserializeOwned>(
        self,
    ) -> std::result::Result<T, serde_path_to_error::Error<toml::de::Error>> {
        serde_path_to_error::deserialize(ValueDeserializer::from(Spanned::new(
            self.at..self.at,
            DeValue::Table(self.entries),
        )))
    }
}

impl<'a> Entry<'a> {
    fn new((key, value): (Spanned<toml::de::DeString<'a>>, Spanned<DeValue<'a>>)) -> Self {
        Self { at: key.span().start, key: key.into_inner().into_owned(), value: value.into_inner() }
    }

    pub fn must<T>(&self, be: &str) -> Result<T> {
        fail(self.at, format!("`{}` must {be}", self.key))
    }

    pub fn text(&self) -> Result<&str> {
        match self.value.as_str().map(str::trim) {
            Some(text) if !text.is_empty() => Ok(text),
            _ => self.must("be text in quotes, and not empty"),
        }
    }

    /// Text, a whole number or a flag, as text: ids are often typed without quotes.
    pub(super) fn scalar(&self) -> Result<String> {
        match &self.value {
            DeValue::Integer(number) if number.radix() == 10 => Ok(number.as_str().into()),
            DeValue::Boolean(flag) => Ok(flag.to_string()),
            _ => self.text().map(Into::into),
        }
    }

    pub(super) fn flag(self) -> Result<bool> {
        self.value.as_bool().map_or_else(|| self.must("be true or false, without quotes"), Ok)
    }

    pub(super) fn number(self, range: RangeInclusive<u32>) -> Result<u32> {
        let number = self.value.as_integer().and_then(|n| u32::from_str_radix(n.as_str(), n.radix()).ok());
        match number.filter(|number| range.contains(number)) {
            Some(number) => Ok(number),
            None => self.must(&format!("be a whole number from {} to {}", range.start(), range.end())),
        }
    }

    pub(super) fn duration(&self) -> Result<Duration> {
        match self.value.as_str().and_then(parse_duration) {
            Some(duration) => Ok(duration),
            None => self.must(r#"be a time from "10ms" to "365d", such as "30s", "5m" or "12h""#),
        }
    }

    pub fn path(&self) -> Result<&str> {
        let text = self.text()?;
        if text.contains(char::is_control) {
            return self.must(r"be in single quotes where it has backslashes, as in 'C:\shop\plans.json'");
        }
        Ok(text)
    }

    /// The items of a list; a lone value counts as a list of one.
    pub(super) fn items(self) -> Vec<Entry<'a>> {
        let DeValue::Array(items) = self.value else { return vec![self] };
        let entry = |item: Spanned<DeValue<'a>>| Entry {
            key: self.key.clone(),
            at: item.span().start,
            value: item.into_inner(),
        };
        items.into_iter().map(entry).collect()
    }

    pub(super) fn section(self, name: String) -> Result<Section<'a>> {
        match self.value {
            DeValue::Table(entries) => Ok(Section { name, at: self.at, entries }),
            _ => fail(self.at, format!("`{}` must be a section, headed [{name}]", self.key)),
        }
    }

    /// Names end up in URLs, file names and metrics, so they are kept plain.
    fn named_section(self, parent: &str) -> Result<(String, Section<'a>)> {
        let plain = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        if !(1..=64).contains(&self.key.len()) || !self.key.chars().all(plain) {
            return fail(self.at, "a name may hold only ASCII letters, digits, - and _, at most 64");
        }
        if !self.value.is_table() {
            return fail(self.at, format!("`{}` belongs in a section named [{parent}.NAME]", self.key));
        }
        let name = self.key.clone();
        self.section(format!("{parent}.{name}")).map(|section| (name, section))
    }
}

/// "did you mean …?" where one choice is close, else all of them.
pub(super) fn suggest(word: &str, choices: &[&str]) -> String {
    let word = word.to_lowercase();
    let distances = choices.iter().map(|choice| (strsim::damerau_levenshtein(&word, choice), choice));
    match distances.min() {
        Some((distance, choice)) if distance <= choice.len().div_ceil(4) => {
            format!("did you mean `{choice}`?")
        }
        _ => format!("use one of: {}", choices.join(", ")),
    }
}

/// `90s`, `5 min`, `1h30m`.
fn parse_duration(text: &str) -> Option<Duration> {
    let mut rest = text.trim();
    let mut millis = 0_u64;
    while !rest.is_empty() {
        let (digits, after) = rest.split_at(rest.find(|c: char| !c.is_ascii_digit())?);
        let (unit, after) = after.split_at(after.find(|c: char| c.is_ascii_digit()).unwrap_or(after.len()));
        let scale = match unit.trim() {
            "ms" => 1,
            "s" | "sec" | "second" | "seconds" => 1000,
            "m" | "min" | "minute" | "minutes" => 60_000,
            "h" | "hour" | "hours" => 3_600_000,
            "d" | "day" | "days" => 86_400_000,
            _ => return None,
        };
        millis = millis.checked_add(digits.parse::<u64>().ok()?.checked_mul(scale)?)?;
        rest = after;
    }
    (10..=365 * 86_400_000).contains(&millis).then(|| Duration::from_millis(millis))
}

fn syntax_error(text: &str, error: &toml::de::Error) -> Error {
    let at = error.span().map(|span: Range<usize>| text.floor_char_boundary(span.start));
    let line = at.map_or("", |at| {
        let start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        text[start..].lines().next().unwrap_or_default()
    });
    let fix = if line.contains(['“', '”', '‘', '’', '„']) {
        "; replace the curly quotes with straight ones (\")"
    } else if line.contains(['\u{a0}', '\u{202f}', '\u{200b}', '\u{feff}', '\u{3000}']) {
        "; the line holds a no-break or invisible space, so type it again"
    } else if line.contains('\\') {
        "; put a path with backslashes in single quotes"
    } else if text.trim_start().starts_with('{') {
        "; this looks like JSON, and `plancompare init` writes a config to start from"
    } else {
        ""
    };
    Error { at, message: format!("not valid TOML: {}{fix}", error.message()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn durations_need_a_unit_and_have_bounds() {
        for (text, seconds) in [("90s", 90), (" 5 min ", 300), ("1h30m", 5400), ("2 days", 172_800)] {
            assert_eq!(parse_duration(text), Some(Duration::from_secs(seconds)), "{text}");
        }
        for text in ["", "5", "0s", "-5m", "1.5h", "5M", "m", "366d", "99999999999999999999d"] {
            assert_eq!(parse_duration(text), None, "{text}");
        }
    }
}
