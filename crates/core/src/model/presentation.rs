use std::collections::BTreeMap;

use serde::Serialize;

use super::{Amount, Country, Plan};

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
    /// The same with `{add_ons}` or `{coupon}` too. It is apart because older readers cannot fill those in.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub selection_template: Option<String>,
    /// How the vendor's link takes add-ons, where it does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub add_on_parameters: Option<AddOnParameters>,
    /// Set where the vendor's link sells one unit, and its page does not ask how many.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub single_unit_link: bool,
    /// Where a subscriber changes to this plan. It may hold the placeholders of `selectionTemplate`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change_url: Option<String>,
    /// Set where a subscriber may buy it beside the plan that they have.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub multiple_subscriptions: bool,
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

/// The query parameters in which a checkout link takes add-ons.
///
/// Names that hold `{index}` are repeated for each add-on. Others take one list, with commas.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AddOnParameters {
    /// Takes the id of the add-on's price, or else the add-on's own.
    pub id: String,
    /// Takes its quantity.
    pub quantity: String,
    /// The first add-on's `{index}`.
    #[serde(default)]
    pub first_index: u32,
}

impl AddOnParameters {
    /// Parameters with these names.
    pub fn new(id: impl Into<String>, quantity: impl Into<String>, first_index: u32) -> Self {
        Self { id: id.into(), quantity: quantity.into(), first_index }
    }
}

impl Plan {
    /// Removes the plan's checkout link, with all that describes it.
    pub fn remove_checkout_link(&mut self) {
        self.checkout_url = None;
        if let Some(shown) = &mut self.presentation {
            (shown.checkout_template, shown.selection_template) = (None, None);
            (shown.add_on_parameters, shown.single_unit_link) = (None, false);
        }
        if let Some(coupon) = &mut self.promotion {
            coupon.link_parameter = None;
        }
    }
}

word_enum! {
    /// What the proxy's subscriptions route does for a plan.
    Checkout {
        /// Creates an order and returns its link; a grant is optional.
        Order = "order",
        /// Starts the subscription at once, and only with a grant.
        Grant = "grant",
        /// Creates the vendor's checkout for a whole selection and returns its link; a grant is optional.
        Session = "session",
    }
}
