//! The TOML that settles a finding.

use std::fmt::Write;

use crate::{Period, Plan, Unit};

/// A longer list of plans is no use as advice.
const MAX_LISTED: usize = 30;

/// Stands for the table's name, which only the caller knows. Quoting keeps it out of the merchant's text.
pub(super) const TABLE: char = '\0';

/// Writes settings for one catalog.
pub(super) struct Settings<'a> {
    listed: &'a [&'a Plan],
    has_several_sources: bool,
}

impl<'a> Settings<'a> {
    pub(super) fn new(listed: &'a [&'a Plan]) -> Self {
        let mut sources = listed.iter().map(|plan| &plan.source).filter(|source| *source != "custom");
        let first = sources.next();
        Self { listed, has_several_sources: sources.any(|source| Some(source) != first) }
    }

    fn name(&self, plan: &Plan, name: &str) -> String {
        if self.has_several_sources { format!("{}:{name}", plan.source) } else { name.to_owned() }
    }

    pub(super) fn of_plan(&self, plan: &Plan, lines: &str) -> String {
        format!("[tables.{TABLE}.plan.{}]\n{lines}", key(&self.name(plan, &plan.id)))
    }

    pub(super) fn of_group(&self, plan: &Plan, lines: &str) -> String {
        format!("[tables.{TABLE}.group.{}]\n{lines}", key(&self.name(plan, &plan.group)))
    }

    /// The `plans` line that shows `added` too, and not those that `is_hidden`.
    pub(super) fn plans(&self, added: Option<&Plan>, is_hidden: impl Fn(&Plan) -> bool) -> Option<String> {
        if self.listed.len() > MAX_LISTED {
            return None;
        }
        // Extra columns are added by their own sections.
        let is_extra =
            |plan: &Plan| plan.source == "custom" && self.listed.iter().any(|it| it.source != "custom");
        let shown = self.listed.iter().copied().filter(|plan| !is_hidden(plan) && !is_extra(plan));
        let ids: Vec<_> = shown.chain(added).map(|plan| string(&self.name(plan, &plan.id))).collect();
        Some(format!("plans = [{}]", ids.join(", ")))
    }
}

pub(super) fn key(text: &str) -> String {
    let is_bare =
        !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte));
    if is_bare { text.to_owned() } else { string(text) }
}

pub(super) fn string(text: &str) -> String {
    let mut quoted = String::from('"');
    for character in text.chars() {
        match character {
            '"' | '\\' => quoted.extend(['\\', character]),
            _ if character.is_control() => drop(write!(quoted, "\\u{:04X}", u32::from(character))),
            _ => quoted.push(character),
        }
    }
    quoted + "\""
}

/// `"14d"`, as `trial` takes it.
pub(super) fn length(Period { count, unit }: Period) -> Option<String> {
    let unit = match unit {
        Unit::Hour => "h",
        Unit::Day => "d",
        Unit::Week => "w",
        Unit::Month => "mo",
        Unit::Year => "y",
        Unit::Unknown => return None,
    };
    Some(format!("\"{count}{unit}\""))
}
