//! What is wrong with settings whatever the plans are.

use std::collections::{BTreeMap, HashSet};

use super::links::PLACEHOLDERS;
use super::savings::states_saving;
use super::{AddOnSettings, Curation, FeatureSetting, MeterSettings, PlanSettings};
use crate::error::quoted;
use crate::limits::{MAX_ADD_ONS, MAX_MATRIX_CELLS, MAX_METERS, MAX_QUANTITY, MAX_USAGE};
use crate::{Amount, Error, grouping, link};

fn refuse<T>(path: impl Into<String>, message: impl Into<String>) -> Result<T, Error> {
    Err(Error::new("invalid-setting", message).at_path(path.into()))
}

fn past_limit(path: &str, limit: usize, things: &str) -> Result<(), Error> {
    Err(Error::new("limit-exceeded", format!("the table is past the limit of {limit} {things}"))
        .at_path(path.into()))
}

impl Curation {
    /// Finds what is wrong whatever the plans are. The error's path names the setting.
    pub fn validate(&self) -> Result<(), Error> {
        self.check_limits()?;
        check_link("checkout_url", self.checkout_url.as_deref(), &PLACEHOLDERS)?;
        check_link("change_plan_url", self.change_plan_url.as_deref(), &PLACEHOLDERS)?;
        if self.multiple_subscriptions && self.change_plan_url.is_some() {
            let message = "with multiple_subscriptions, no button leads to this link; remove one of them";
            return refuse("change_plan_url", message);
        }
        check_link("terms_url", self.terms_url.as_deref(), &[])?;
        check_label("button_text", &self.button_text)?;
        if let Some((country, _)) = self.tax_rates.iter().find(|(_, rate)| **rate > Amount::HUNDRED) {
            return refuse(format!("tax_rates.{country}"), "a tax rate is a percentage from 0 to 100");
        }
        for (kind, entries) in [("group", &self.group), ("plan", &self.plan)] {
            for (name, settings) in entries {
                settings.check(&format!("{kind}.{}", quoted(name)), "checkout_url")?;
            }
        }
        let mut column_ids = HashSet::new();
        for (index, column) in self.column.iter().enumerate() {
            column.settings().check(&format!("column[{index}]"), "url")?;
            let id = grouping::slug(&column.name);
            if id.is_empty() || !column_ids.insert(id) {
                return refuse(format!("column[{index}].name"), "each column needs a name of its own");
            }
        }
        self.meter.iter().try_for_each(|(id, settings)| settings.check(id))?;
        self.add_on.iter().try_for_each(|(id, settings)| settings.check(id))?;
        self.check_includes()?;
        self.check_translations()
    }

    fn check_limits(&self) -> Result<(), Error> {
        if self.add_on.len() > MAX_ADD_ONS {
            return past_limit("add_on", MAX_ADD_ONS, "add-ons");
        }
        let sections = || self.group.values().chain(self.plan.values());
        let used = sections().flat_map(|settings| settings.usage.keys().chain(settings.covers.keys()));
        if self.meter.keys().chain(used).collect::<HashSet<_>>().len() > MAX_METERS {
            return past_limit("meter", MAX_METERS, "meters");
        }
        let lists = sections()
            .map(|settings| &settings.features)
            .chain(self.column.iter().map(|column| &column.features));
        let lists: Vec<_> = lists.flatten().collect();
        let features = lists.iter().copied().flatten().map(FeatureSetting::feature);
        let rows: HashSet<_> = features.map(|feature| (feature.section, feature.key)).collect();
        if rows.len().saturating_mul(lists.len()) > MAX_MATRIX_CELLS {
            let things = format!("matrix cells: it has {} features for {} columns", rows.len(), lists.len());
            return past_limit("features", MAX_MATRIX_CELLS, &things);
        }
        Ok(())
    }

    /// Finds a circle among the names as written. One through a product's id shows only when plans are known.
    fn check_includes(&self) -> Result<(), Error> {
        let groups = self
            .group
            .iter()
            .map(|(name, own)| (name.clone(), &own.includes, format!("group.{}", quoted(name))));
        let columns = (self.column.iter().enumerate()).map(|(index, column)| {
            (grouping::slug(&column.name), &column.includes, format!("column[{index}]"))
        });
        let includes: BTreeMap<_, _> = groups
            .chain(columns)
            .filter_map(|(name, base, path)| Some((name, (base.as_deref()?.trim(), path))))
            .collect();
        let mut visited = HashSet::new();
        for start in includes.keys() {
            let mut chain = Vec::new();
            let mut name = start.as_str();
            while let Some((base, _)) = includes.get(name).filter(|_| visited.insert(name)) {
                chain.push(name);
                name = base;
            }
            if let Some(first) = chain.iter().position(|&link| link == name) {
                let circle: Vec<_> =
                    chain[first..].iter().take(8).chain([&name]).map(|name| quoted(name)).collect();
                let message = format!("it leads round in a circle: {}", circle.join(" includes "));
                return refuse(format!("{}.includes", includes[name].1), message);
            }
        }
        Ok(())
    }

    fn check_translations(&self) -> Result<(), Error> {
        for (language, wordings) in &self.translations {
            let mut subtags = language.split('-');
            let is_tag = subtags.next().is_some_and(|tag| {
                matches!(tag.len(), 2 | 3) && tag.bytes().all(|b| b.is_ascii_alphabetic())
            }) && subtags
                .all(|tag| (2..=8).contains(&tag.len()) && tag.bytes().all(|b| b.is_ascii_alphanumeric()));
            if !is_tag {
                return refuse(
                    format!("translations.{}", quoted(language)),
                    "name the language by its code, such as de or pt-BR",
                );
            }
            if let Some((text, _)) = wordings.iter().find(|(_, wording)| wording.trim().is_empty()) {
                return refuse(
                    format!("translations.{language}.{}", quoted(text)),
                    "a translation cannot be empty",
                );
            }
        }
        Ok(())
    }
}

impl PlanSettings {
    fn check(&self, place: &str, link_key: &str) -> Result<(), Error> {
        let path = |key: &str| format!("{place}.{key}");
        check_link(&path(link_key), self.checkout_url.as_deref(), &PLACEHOLDERS)?;
        check_label(&path("badge"), &self.badge)?;
        check_label(&path("button_text"), &self.button_text)?;
        check_quantity(&path("min_quantity"), self.min_quantity)?;
        check_quantity(&path("max_quantity"), self.max_quantity)?;
        if self.min_quantity.zip(self.max_quantity).is_some_and(|(min, max)| min > max) {
            return refuse(path("min_quantity"), "it is more than `max_quantity`");
        }
        for (meter, prices) in &self.usage {
            let path = path(&format!("usage.{}", quoted(meter)));
            check_id(&path, meter)?;
            if prices.is_empty() {
                return refuse(path, "name at least one metered price");
            }
        }
        self.covers.iter().try_for_each(|(meter, &units)| {
            let path = path(&format!("covers.{}", quoted(meter)));
            check_id(&path, meter)?;
            check_usage(&path, units)
        })
    }
}

impl MeterSettings {
    fn check(&self, id: &str) -> Result<(), Error> {
        let path = |key: &str| format!("meter.{}.{key}", quoted(id));
        let steps = self.steps.as_deref().unwrap_or_default();
        if !steps.is_sorted_by(|low, high| low < high) {
            return refuse(path("steps"), "each step must be more than the one before");
        }
        check_usage(&path("steps"), steps.last().copied().unwrap_or(0))?;
        check_usage(&path("default"), self.default.unwrap_or(0))
    }
}

impl AddOnSettings {
    fn check(&self, id: &str) -> Result<(), Error> {
        let place = format!("add_on.{}", quoted(id));
        let path = |key: &str| format!("{place}.{key}");
        if let Some(prices) = &self.plans {
            check_id(&place, id)?;
            if prices.is_empty() {
                return refuse(path("plans"), "name at least one of the vendor's prices");
            }
        }
        check_quantity(&path("max_quantity"), self.max_quantity)?;
        let [needed, excluded] =
            [&self.depends_on, &self.excludes].map(|ids| ids.as_deref().unwrap_or_default());
        for (key, ids) in [("depends_on", needed), ("excludes", excluded)] {
            if ids.len() > MAX_ADD_ONS {
                return past_limit(&path(key), MAX_ADD_ONS, "add-ons");
            }
            if ids.iter().any(|other| other == id) {
                return refuse(path(key), "an add-on cannot name itself");
            }
        }
        match needed.iter().find(|id| excluded.contains(id)) {
            Some(both) => refuse(path("excludes"), format!("{} is in `depends_on` too", quoted(both))),
            None => Ok(()),
        }
    }
}

/// Choices are written `add-ons="sso disk:3"` and `--usage storage=120`.
fn check_id(path: &str, id: &str) -> Result<(), Error> {
    if id.is_empty() || id.contains(|c: char| c.is_whitespace() || c.is_control() || ":=,".contains(c)) {
        return refuse(path, "an id cannot be empty, or hold a space, colon, comma or equals sign");
    }
    Ok(())
}

fn check_quantity(path: &str, quantity: Option<u32>) -> Result<(), Error> {
    match quantity {
        None | Some(1..=MAX_QUANTITY) => Ok(()),
        Some(_) => refuse(path, format!("it must be from 1 to {MAX_QUANTITY}")),
    }
}

fn check_usage(path: &str, units: u64) -> Result<(), Error> {
    if units > MAX_USAGE { refuse(path, format!("usage can be at most {MAX_USAGE}")) } else { Ok(()) }
}

pub(super) fn check_link(path: &str, template: Option<&str>, placeholders: &[&str]) -> Result<(), Error> {
    let Some(template) = template else { return Ok(()) };
    let filled = link::fill(template, &mut |name| placeholders.contains(&name).then(|| "x".to_owned()));
    if link::merchant_link(&filled).is_none() {
        return refuse(
            path,
            "a link must start with https://, http:// or mailto:, or be a path such as /signup",
        );
    }
    match placeholders {
        _ if !filled.contains(['{', '}']) => Ok(()),
        [] => refuse(path, "this link takes no placeholders"),
        _ => refuse(path, format!("the only placeholders are {{{}}}", placeholders.join("}, {"))),
    }
}

fn check_label(path: &str, text: &Option<String>) -> Result<(), Error> {
    if text.as_deref().is_some_and(states_saving) {
        return refuse(path, "a saving cannot be typed here: savings are worked out from the prices");
    }
    Ok(())
}
