//! The user's choices. Their JSON form is stored in links, so a field keeps its name and meaning for good.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// Plans are named by `source:id`. Typed numbers stay text, so that a slip can be shown and mended.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct View {
    pub page: Page,
    pub picked: Vec<String>,
    pub inspected: String,
    pub filter: Filter,
    pub cost: CostSettings,
    pub diff_old: String,
    pub diff_new: String,
    pub embed: EmbedSettings,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) enum Page {
    #[default]
    Sources,
    Cost,
    Inspect,
    Checks,
    Diff,
    Embed,
    #[serde(other)]
    Plans,
}

/// An empty field lets every plan through.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct Filter {
    pub search: String,
    pub source: String,
    pub period: String,
    pub currency: String,
    /// `on`, `off` or `picked`.
    pub status: String,
    /// `name`, `source`, `price` or `monthly`; empty for the catalog's order.
    pub sort: String,
    pub descending: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct CostSettings {
    pub months: String,
    /// Today, where empty.
    pub start: String,
    pub quantity: String,
    pub most_units: String,
    /// The first plan's, where empty.
    pub currency: String,
    pub country: String,
    /// By pair, as in `EUR/USD`, so that a rate never outlives a change of the chart's currency.
    pub rates: BTreeMap<String, String>,
    /// By meter. One that is absent has the catalog's default, and an empty one is not given.
    pub usage: BTreeMap<String, String>,
    /// The chosen ones by id, each with its quantity; empty for the one that goes with the plan.
    pub add_ons: BTreeMap<String, String>,
    /// The meter that is charted; the first, where empty.
    pub meter: String,
    /// The highest usage charted, by meter; where absent, well past the plans' allowances.
    pub most_usage: BTreeMap<String, String>,
}

impl Default for CostSettings {
    fn default() -> Self {
        Self {
            months: "24".into(),
            start: String::new(),
            quantity: "1".into(),
            most_units: "50".into(),
            currency: String::new(),
            country: String::new(),
            rates: BTreeMap::new(),
            usage: BTreeMap::new(),
            add_ons: BTreeMap::new(),
            meter: String::new(),
            most_usage: BTreeMap::new(),
        }
    }
}

/// An empty field leaves the element's default.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub(crate) struct EmbedSettings {
    pub layout: String,
    pub theme: String,
    pub accent: String,
    pub radius: String,
    pub highlight: String,
    /// `files` or `live` through a proxy; otherwise the snippet holds the plans.
    pub delivery: String,
    /// Addresses stay out of links: a stranger's must not end up in a snippet or beside a key.
    #[serde(skip)]
    pub proxy: String,
    #[serde(skip)]
    pub checkout_url: String,
    #[serde(skip)]
    pub base_urls: BTreeMap<String, String>,
}
