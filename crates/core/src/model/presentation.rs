use std::collections::BTreeMap;

use serde::Serialize;

use super::{Amount, Country};

/// How a merchant shows a plan in a table.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Presentation {
    /// A short label such as "Most popular".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub badge: Option<String>,
    /// In place of the button's usual text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub button_text: Option<String>,
    /// Whether its column stands out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub highlighted: bool,
    /// Set where checkout goes through the proxy's subscriptions route.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checkout: Option<Checkout>,
    /// The checkout link with `{quantity}`, `{currency}` or `{country}` still to be filled in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checkout_template: Option<String>,
    /// The card's short list, in place of what the plan adds to the one before.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub highlights: Vec<String>,
    /// The group whose features it has too, for "Everything in Starter, plus".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub includes: Option<String>,
    /// The audience that it is shown to; a plan with none is on every tab.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tab: Option<String>,
    /// Where the terms of the subscription are.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub terms_url: Option<String>,
    /// Percentages by country. There, a price that excludes tax is shown with it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    #[cfg_attr(feature = "schema", schemars(with = "BTreeMap<String, Amount>"))]
    pub tax_rates: BTreeMap<Country, Amount>,
}

word_enum! {
    /// What the proxy's subscriptions route does for a plan.
    Checkout {
        /// Creates an order and returns its link; a grant is optional.
        Order = "order",
        /// Starts the subscription at once, and only with a grant.
        Grant = "grant",
    }
}
