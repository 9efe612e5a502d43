use serde::Serialize;

use super::{Country, Currency, Date, Offer, Price, Vendor};
use crate::link;

/// One thing that a buyer can subscribe to.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Plan {
    /// What the vendor's checkout takes; unique within a source.
    pub id: String,
    /// The source's name in the proxy's config; elsewhere the vendor's name.
    #[serde(default)]
    pub source: String,
    /// Where it is billed.
    #[cfg_attr(feature = "schema", schemars(default = "crate::schema::custom_vendor"))]
    pub vendor: Vendor,
    /// Shared, within a source, by plans that are one product billed at different periods.
    #[serde(default)]
    pub group: String,
    /// Plain text.
    pub name: String,
    /// Plain text.
    pub description: Option<String>,
    /// Whether the vendor offers it.
    #[serde(default)]
    pub status: Status,
    /// The first day on sale.
    pub available_from: Option<Date>,
    /// The last day on sale.
    pub available_until: Option<Date>,
    /// Always http(s).
    pub checkout_url: Option<String>,
    /// What one unit is called, such as "seat".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_label: Option<String>,
    /// The quantities that can be bought, where the vendor sells by quantity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<QuantityRange>,
    /// What the buyer gets.
    #[serde(default)]
    pub features: Vec<Feature>,
    /// One per currency or set of countries; the first is the default. A "contact us" column has none.
    pub offers: Vec<Offer>,
    /// What the merchant set for a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub presentation: Option<Box<Presentation>>,
}

word_enum! {
    /// Whether a vendor offers a plan.
    #[derive(Default)]
    Status {
        /// On sale within its dates.
        #[default]
        Active = "active",
        /// Archived, deleted or a draft.
        Inactive = "inactive",
        /// A value that is not recognised; such a plan is not shown.
        Unknown = "unknown",
    }
}

/// The least and most units that can be bought.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct QuantityRange {
    /// At least 1.
    pub min: u32,
    /// `null` where there is no stated bound.
    pub max: Option<u32>,
}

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

impl Feature {
    /// A feature whose key comes from its label, so that equal labels share a row.
    pub(crate) fn labelled(label: String, value: FeatureValue) -> Self {
        Self { key: crate::grouping::slug(&label), label, value, section: None }
    }
}

impl Plan {
    pub(crate) fn new(id: String, source: String, vendor: Vendor) -> Self {
        Self {
            id,
            source,
            vendor,
            group: String::new(),
            name: String::new(),
            description: None,
            status: Status::Active,
            available_from: None,
            available_until: None,
            checkout_url: None,
            unit_label: None,
            quantity: None,
            features: Vec::new(),
            offers: Vec::new(),
            presentation: None,
        }
    }

    /// `source:id`, which names the plan in any catalog.
    pub fn reference(&self) -> String {
        [&self.source, ":", &self.id].concat()
    }

    pub(crate) fn has_reference(&self, reference: &str) -> bool {
        reference.strip_prefix(&self.source).and_then(|rest| rest.strip_prefix(':')) == Some(&self.id)
    }

    /// Whether it is active and `today` is within its dates, both included.
    pub fn is_on_sale(&self, today: Date) -> bool {
        self.status == Status::Active
            && self.available_from.is_none_or(|first| first <= today)
            && self.available_until.is_none_or(|last| today <= last)
    }

    /// Whether a shopper should be asked for a quantity. Some vendors call every price "per unit",
    /// so that alone does not count without a unit's name or a range of quantities.
    pub fn is_sold_by_quantity(&self) -> bool {
        let says_so = self.unit_label.is_some() || self.quantity.is_some() || self.vendor == Vendor::Custom;
        let is_fixed = self.quantity.is_some_and(|range| range.max == Some(1));
        !is_fixed
            && self.offers.iter().flat_map(|offer| &offer.phases).any(|phase| {
                phase.price.depends_on_quantity()
                    && (says_so || !matches!(phase.price, Price::PerUnit { .. }))
            })
    }

    /// The nearest quantity to `wanted` that can be bought.
    pub fn nearest_quantity(&self, wanted: u32) -> u32 {
        let range = self.quantity.unwrap_or(QuantityRange { min: 1, max: None });
        wanted.min(range.max.unwrap_or(u32::MAX)).max(range.min)
    }

    /// The offer for a buyer. The country decides first, since a price set for a country is the one
    /// charged there; a plan with neither the country nor the currency gives its default.
    pub fn offer_for(&self, currency: Option<Currency>, country: Option<Country>) -> Option<&Offer> {
        let misfit = |offer: &&Offer| {
            let is_local = country.is_some_and(|country| offer.countries.contains(&country));
            let has_currency = currency.is_some() && offer.currency == currency;
            match (is_local, offer.countries.is_empty(), has_currency) {
                (true, _, true) => 0,
                (true, _, false) => 1,
                (_, true, true) => 2,
                (_, false, true) if country.is_none() => 3,
                (_, true, false) if country.is_some() => 4,
                (_, false, true) => 5,
                _ => 6,
            }
        };
        self.offers.iter().min_by_key(misfit)
    }

    /// The checkout link for a buyer's choices.
    pub fn checkout_link(
        &self,
        offer: Option<&Offer>,
        country: Option<Country>,
        quantity: u32,
    ) -> Option<String> {
        let Some(template) = self.presentation.as_ref().and_then(|shown| shown.checkout_template.as_ref())
        else {
            return self.checkout_url.clone();
        };
        let country = country.or_else(|| offer?.countries.first().copied());
        let currency = offer.and_then(|offer| offer.currency);
        link::web_link(&link::fill(template, &mut |name| match name {
            "quantity" => Some(quantity.to_string()),
            "currency" => Some(currency.as_ref().map_or("", Currency::as_str).to_owned()),
            "country" => Some(country.as_ref().map_or("", Country::as_str).to_owned()),
            _ => None,
        }))
    }
}
