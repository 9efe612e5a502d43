//! Tells YAML and CSV from JSON, and converts them where the crate is built with their readers.

use std::borrow::Cow;

use super::framing::{is_blank, is_fence};
use crate::Error;

/// Titles and notes above a header take fewer lines than this.
const LINES_BEFORE_HEADER: usize = 10;

pub(crate) enum Format<'a> {
    Json,
    /// The YAML alone, on the lines where the input has it.
    Yaml(#[cfg_attr(not(feature = "yaml"), allow(dead_code))] Cow<'a, str>),
    Csv(#[cfg_attr(not(feature = "spreadsheet"), allow(dead_code))] Sheet),
}

#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "spreadsheet"), allow(dead_code))]
pub(crate) struct Sheet {
    pub(super) delimiter: u8,
    pub(super) header_offset: usize,
}

impl<'a> Format<'a> {
    pub(crate) fn of(text: &'a str) -> Self {
        let start = text.trim_start_matches(is_blank);
        if start.starts_with(['{', '[', '<']) || start.starts_with("HTTP/") {
            return Self::Json;
        }
        let is_markdown = lines(text).any(is_fence);
        if is_markdown && let Some(yaml) = fenced_yaml(text) {
            return Self::Yaml(yaml.into());
        }
        // JSON under a status line or a command has a bracket at the start of a line.
        if lines(text).any(|line| line.starts_with(['{', '[', '}', ']'])) {
            return Self::Json;
        }
        if !is_markdown && is_yaml(text) {
            Self::Yaml(text.into())
        } else {
            sheet(text).map_or(Self::Json, Self::Csv)
        }
    }

    /// The text as JSON; `None` where it is JSON already.
    pub(crate) fn to_json(&self, #[allow(unused_variables)] text: &str) -> Result<Option<String>, Error> {
        match self {
            #[cfg(feature = "yaml")]
            Self::Yaml(yaml) => super::yaml::to_json(yaml.trim_end_matches(['\u{1a}', '\0'])).map(Some),
            #[cfg(feature = "spreadsheet")]
            Self::Csv(sheet) => {
                super::csv::to_json(text.trim_end_matches(['\u{1a}', '\0']), *sheet).map(Some)
            }
            _ => self.require_json().map(|()| None),
        }
    }

    pub(crate) fn require_json(&self) -> Result<(), Error> {
        let message = match self {
            Self::Json => return Ok(()),
            Self::Yaml(_) => {
                "this is YAML, and only JSON is read here; parse it first, or use `plancompare normalize`"
            }
            Self::Csv(_) => {
                "this is CSV, and only JSON is read here; convert it with `plancompare normalize`"
            }
        };
        Err(Error::new("unsupported-format", message))
    }
}

/// Each line with its ending; `\r\n` leaves an empty one.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split_inclusive(['\n', '\r'])
}

/// Whether the first line that says anything is `key: value` or an item of a list. One such line by
/// itself is rather a server's `Error: bad gateway`.
fn is_yaml(text: &str) -> bool {
    let is_preamble =
        |line: &&str| line.is_empty() || line.starts_with(['#', '%']) || line.starts_with("---");
    let mut content = lines(text).map(str::trim).filter(|line| !is_preamble(line));
    let (Some(first), Some(second)) = (content.next(), content.next()) else { return false };
    let line = if first == "-" { second } else { first.trim_start_matches(['-', ' ', '\u{a0}']) };
    let Some((key, value)) = line.split_once(':') else { return line.starts_with('&') };
    let is_key = key.trim_end().chars().all(|c| c.is_alphanumeric() || "_-$./\"'".contains(c));
    // `"data": [` is JSON without its first brace, and `Exported: today,,` the title of a sheet.
    let is_other = value.ends_with([',', ';']) || key.starts_with('"') && value.ends_with(['[', '{']);
    is_key && !is_other && (value.is_empty() || value.starts_with(char::is_whitespace))
}

/// The YAML in Markdown's code blocks, unless one of them holds JSON. Other lines are left empty.
fn fenced_yaml(text: &str) -> Option<String> {
    let (mut yaml, mut is_found) = (String::new(), false);
    let mut block: Option<String> = None;
    for line in lines(text).chain(["```"]) {
        let ending = &line[line.trim_end_matches(['\n', '\r']).len()..];
        match &mut block {
            Some(content) if is_fence(line) => {
                if lines(content).any(|line| line.starts_with(['{', '['])) {
                    return None;
                }
                if is_yaml(content) {
                    is_found = true;
                    yaml.extend(["---", content.as_str()]);
                } else {
                    yaml.extend(content.matches(['\n', '\r']));
                }
                yaml.push_str(ending);
                block = None;
            }
            Some(content) => content.push_str(line),
            None if is_fence(line) => block = Some(ending.to_owned()),
            None => yaml.push_str(ending),
        }
    }
    is_found.then_some(yaml)
}

/// The first line with four or more names, one of them of a price or an amount, between equal separators.
fn sheet(text: &str) -> Option<Sheet> {
    let mut header_offset = 0;
    for line in lines(text).take(2 * LINES_BEFORE_HEADER) {
        let names = |delimiter: u8| {
            let cells = line.split(char::from(delimiter)).map(|cell| cell.trim().trim_matches('"'));
            cells.filter(|cell| !cell.is_empty() && !cell.contains([':', '{'])).count()
        };
        let delimiter = [b'|', b'\t', b';', b','].into_iter().max_by_key(|&delimiter| names(delimiter))?;
        let lower = line.to_ascii_lowercase();
        if names(delimiter) >= 4 && ["price", "amount", "cost"].iter().any(|it| lower.contains(it)) {
            return Some(Sheet { delimiter, header_offset });
        }
        header_offset += line.len();
    }
    None
}
