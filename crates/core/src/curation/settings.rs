//! The sections below a table: plans and groups, meters, add-ons and extra columns.

use std::collections::BTreeMap;

use serde::Deserialize;

use super::values::{self, FeatureSetting, Lasts, Trial};
use crate::Amount;

/// What a merchant says about a plan, in place of the vendor.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlanSettings {
    /// The name.
    pub name: Option<String>,
    /// The description; empty for none.
    pub description: Option<String>,
    /// Moves the plan to this group of its source.
    pub group: Option<String>,
    /// A short label. It cannot state a saving, since savings are worked out.
    pub badge: Option<String>,
    /// The button's text.
    pub button_text: Option<String>,
    /// A link in place of the vendor's, with the same placeholders as the table's.
    pub checkout_url: Option<String>,
    /// In place of the vendor's features, and on top of the spreadsheet's.
    pub features: Option<Vec<FeatureSetting>>,
    /// The card's short list.
    pub highlights: Option<Vec<String>>,
    /// The group whose features it has too; empty for none.
    pub includes: Option<String>,
    /// The audience that it is shown to; empty for every tab.
    pub tab: Option<String>,
    /// What one unit is called, such as "seat".
    pub unit_label: Option<String>,
    /// The fewest units that can be bought, within the vendor's bounds.
    pub min_quantity: Option<u32>,
    /// The most units that can be bought, within the vendor's bounds.
    pub max_quantity: Option<u32>,
    /// By meter, the metered prices that are billed on top. The one that fits the plan's period and
    /// currency applies.
    #[serde(deserialize_with = "values::ids_by_name")]
    pub usage: BTreeMap<String, Vec<String>>,
    /// By meter, the most usage that the price covers.
    pub covers: BTreeMap<String, u64>,
    /// The trial that checkout gives, in place of the vendor's.
    pub trial: Option<Trial>,
    /// What a one-time price buys, where the vendor does not state it.
    pub lasts: Option<Lasts>,
    /// The trial's price, where the vendor does not state it.
    pub trial_price: Option<Amount>,
    /// The introductory price, where the vendor does not state it.
    pub intro_price: Option<Amount>,
    /// The setup fee, where the vendor states none.
    pub setup_fee: Option<Amount>,
    /// Whether prices hold tax, where the vendor does not say.
    pub tax_included: Option<bool>,
}

/// How a meter is shown.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct MeterSettings {
    /// What shoppers call it, such as "Storage".
    pub label: Option<String>,
    /// What it is counted in, such as "GB".
    pub unit: Option<String>,
    /// The stops of its slider, rising.
    pub steps: Option<Vec<u64>>,
    /// The usage that the table starts with.
    pub default: Option<u64>,
}

/// An add-on made of a vendor's prices, or changes to one that the vendor states.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AddOnSettings {
    /// The vendor's prices for it, as plans or groups.
    #[serde(deserialize_with = "values::optional_ids")]
    pub plans: Option<Vec<String>>,
    /// The plans and groups that can have it; unless set, all of its prices' source.
    #[serde(deserialize_with = "values::optional_ids")]
    pub available_for: Option<Vec<String>>,
    /// The add-ons that must all be bought with it.
    #[serde(deserialize_with = "values::optional_ids")]
    pub depends_on: Option<Vec<String>>,
    /// The add-ons that cannot be bought with it.
    #[serde(deserialize_with = "values::optional_ids")]
    pub excludes: Option<Vec<String>>,
    /// In place of its prices' name.
    pub name: Option<String>,
    /// The description; empty for none.
    pub description: Option<String>,
    /// What one unit is called. Where it is the plan's own unit, the add-on follows the plan's quantity.
    pub unit_label: Option<String>,
    /// The most units that can be bought, within the vendor's bounds.
    pub max_quantity: Option<u32>,
    /// What it grants or raises.
    pub features: Option<Vec<FeatureSetting>>,
}

/// A free or "contact us" column. It becomes a plan of the source `custom`, whose id is its name's slug.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ExtraColumn {
    /// A free column comes first, and a contact column last.
    pub kind: ColumnKind,
    /// The heading.
    pub name: String,
    /// Where the button leads.
    pub url: String,
    /// Plain text.
    pub description: Option<String>,
    /// A short label.
    pub badge: Option<String>,
    /// The button's text.
    pub button_text: Option<String>,
    /// What the buyer gets.
    pub features: Option<Vec<FeatureSetting>>,
    /// The card's short list.
    pub highlights: Option<Vec<String>>,
    /// The group whose features it has too.
    pub includes: Option<String>,
    /// The audience that it is shown to.
    pub tab: Option<String>,
}

/// What an extra column offers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ColumnKind {
    /// Nothing to pay.
    Free,
    /// A price on request.
    Contact,
}

impl ExtraColumn {
    /// Its keys as the settings of the plan that it becomes.
    pub(super) fn settings(&self) -> PlanSettings {
        PlanSettings {
            name: Some(self.name.clone()),
            description: self.description.clone(),
            badge: self.badge.clone(),
            button_text: self.button_text.clone(),
            checkout_url: Some(self.url.clone()),
            features: self.features.clone(),
            highlights: self.highlights.clone(),
            includes: self.includes.clone(),
            tab: self.tab.clone(),
            ..PlanSettings::default()
        }
    }
}

/// The text without the space around it, unless that leaves nothing.
pub(super) fn non_blank(text: &str) -> Option<String> {
    Some(text.trim().to_owned()).filter(|text| !text.is_empty())
}

/// Puts a setting in place of the vendor's text. An empty setting removes the text.
pub(super) fn replace_text(text: &mut Option<String>, setting: &Option<String>) {
    if let Some(setting) = setting {
        *text = non_blank(setting);
    }
}
