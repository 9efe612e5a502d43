//! Collects the settings that had no effect.

use std::collections::{BTreeMap, HashSet};
use std::fmt;

/// The most names that a message lists.
const MAX_LISTED: usize = 12;

/// A setting that had no effect.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unmatched {
    /// Which one, such as `plans` or `plan."shop:pro".trial_price`.
    pub setting: String,
    /// Why.
    pub message: String,
}

impl Unmatched {
    /// For a setting whose effect is undone after curation.
    pub fn new(setting: impl Into<String>, message: impl Into<String>) -> Self {
        Self { setting: setting.into(), message: message.into() }
    }
}

impl fmt::Display for Unmatched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.setting, self.message)
    }
}

#[derive(Default)]
pub(super) struct Report {
    unmatched: Vec<Unmatched>,
    /// A group's setting fails alike for each of its plans, and is reported once.
    seen: HashSet<(String, String)>,
    /// By setting, why it has had no effect so far; `None` once it has had one.
    attempts: BTreeMap<String, Option<&'static str>>,
}

impl Report {
    pub(super) fn add(&mut self, setting: impl Into<String>, message: impl Into<String>) {
        let (setting, message) = (setting.into(), message.into());
        if self.seen.insert((setting.clone(), message.clone())) {
            self.unmatched.push(Unmatched { setting, message });
        }
    }

    /// Notes one try of a setting that is reported, with `why_not`, only if every try fails.
    pub(super) fn attempt(&mut self, setting: String, had_effect: bool, why_not: &'static str) {
        self.attempts.entry(setting).or_insert(Some(why_not)).take_if(|_| had_effect);
    }

    pub(super) fn finish(mut self) -> Vec<Unmatched> {
        let failed = self.attempts.into_iter().filter_map(|(setting, why_not)| Some((setting, why_not?)));
        self.unmatched
            .extend(failed.map(|(setting, why_not)| Unmatched { setting, message: why_not.into() }));
        self.unmatched
    }
}

/// What a setting could have named, as in `the groups are "basic", "pro"`.
pub(super) fn choices(plural: &str, names: impl IntoIterator<Item = String>) -> String {
    let mut seen = HashSet::new();
    let mut names = names.into_iter().filter(|name| seen.insert(name.clone()));
    let listed: Vec<_> = names.by_ref().take(MAX_LISTED).collect();
    match names.count() {
        _ if listed.is_empty() => format!("there are no {plural}"),
        0 => format!("the {plural} are {}", listed.join(", ")),
        more => format!("the {plural} are {} and {more} more", listed.join(", ")),
    }
}
