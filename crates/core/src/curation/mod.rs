//! What a merchant sets for a table, applied to the plans so that the catalog carries it anywhere.

mod apply;
mod validate;

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;

use crate::{Amount, FeatureValue};

/// A table's settings. Plans are named by `source:id`, or by an id that fits only one.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Curation {
    /// Only these plans, in this order.
    pub plans: Option<Vec<String>>,
    /// The plan or extra column that stands out.
    pub highlight: Option<String>,
    /// The text of every button that has none of its own.
    pub button_text: Option<String>,
    /// The link for plans whose vendor gives none. It may hold `{id}`, `{source}`, `{group}`, `{period}`,
    /// `{quantity}`, `{currency}` and `{country}`.
    pub checkout_url: Option<String>,
    /// Settings for all plans of a group, by `group` or `source:group`.
    pub group: BTreeMap<String, PlanSettings>,
    /// Settings for single plans, which win over their group's.
    pub plan: BTreeMap<String, PlanSettings>,
    /// Columns that no vendor has.
    pub column: Vec<ExtraColumn>,
}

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
    /// A short label. It cannot hold a percentage, since savings are worked out.
    pub badge: Option<String>,
    /// The button's text.
    pub button_text: Option<String>,
    /// A link in place of the vendor's, with the same placeholders as the table's.
    pub checkout_url: Option<String>,
    /// In place of the vendor's features.
    pub features: Option<Vec<FeatureSetting>>,
    /// What one unit is called, such as "seat".
    pub unit_label: Option<String>,
    /// The trial's price, where the vendor does not state it.
    pub trial_price: Option<Amount>,
    /// The introductory price, where the vendor does not state it.
    pub intro_price: Option<Amount>,
    /// The setup fee, where the vendor states none.
    pub setup_fee: Option<Amount>,
    /// Whether prices hold tax, where the vendor does not say.
    pub tax_included: Option<bool>,
}

/// A feature: a label alone, or a table with more.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(untagged, deny_unknown_fields)]
#[serde(
    expecting = "a feature is text, or a table with label and optionally value (true, false or text), key and section"
)]
#[non_exhaustive]
pub enum FeatureSetting {
    /// Included.
    Label(String),
    /// With a value, a section or a key of its own.
    Detailed {
        /// Plain text.
        label: String,
        /// `true` unless set.
        #[serde(default)]
        value: FeatureValue,
        /// From the label unless set.
        key: Option<String>,
        /// The heading in a matrix.
        section: Option<String>,
    },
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

/// A setting that had no effect.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Unmatched {
    /// Which one, such as `plans` or `plan."shop:pro".trial_price`.
    pub setting: String,
    /// Why.
    pub message: String,
}

impl fmt::Display for Unmatched {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.setting, self.message)
    }
}
