use serde::Serialize;

/// One line of what a buyer gets.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Feature {
    /// Lines up a row across plans.
    #[serde(default)]
    pub key: String,
    /// Plain text.
    pub label: String,
    /// Whether, or how much.
    #[serde(default)]
    pub value: FeatureValue,
    /// The heading that it stands under in a matrix.
    pub section: Option<String>,
    /// What it means, as plain text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// Set where the value was not understood, so that `value` says nothing.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unknown: bool,
}

/// `true`, `false` or text such as "50 GB".
#[derive(Debug, Clone, PartialEq, Eq, Serialize, serde::Deserialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(untagged, expecting = "a feature's value is true, false or text in quotes")]
pub enum FeatureValue {
    /// Included or not.
    Flag(bool),
    /// How much.
    Text(String),
}

impl Default for FeatureValue {
    fn default() -> Self {
        Self::Flag(true)
    }
}

impl Feature {
    /// A feature whose key comes from its label, so that equal labels share a row.
    pub fn labelled(label: String, value: FeatureValue) -> Self {
        let key = crate::grouping::slug(&label);
        Self { key, label, value, section: None, description: None, unknown: false }
    }
}
