use serde::Serialize;

use super::{Country, Currency, Feature, Period, Price, QuantityRange};

/// Something that a buyer may add to a plan. Each plan lists those that it can have.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AddOn {
    /// The same on every plan that can have it.
    pub id: String,
    /// Plain text.
    pub name: String,
    /// Plain text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub description: Option<String>,
    /// What one unit is called. Where it is the plan's own unit, the add-on follows the plan's quantity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_label: Option<String>,
    /// The quantities that can be bought.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<QuantityRange>,
    /// The add-ons that must all be bought with it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub depends_on: Vec<String>,
    /// The add-ons that cannot be bought with it. One side saying so is enough.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub excludes: Vec<String>,
    /// What it grants or raises, under the keys of the plans' features.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub features: Vec<Feature>,
    /// The one with the plan's currency and period applies; failing that, a one-time or a metered one.
    pub prices: Vec<AddOnPrice>,
}

/// What an add-on costs in one currency and period.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct AddOnPrice {
    /// What the vendor's checkout takes, where that is not the add-on's id.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub id: Option<String>,
    /// `null` where nothing says, which is taken for the plan's.
    pub currency: Option<Currency>,
    /// Where it applies; empty means everywhere else.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub countries: Vec<Country>,
    /// The time that one charge pays for; `null` where it is paid once.
    pub period: Option<Period>,
    /// The number of charges, where it stops before the plan does.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycles: Option<u32>,
    /// What each charge costs. A `metered` price's meter has the add-on's id.
    pub price: Price,
}

impl AddOn {
    /// An add-on with no rules and no features.
    pub fn new(id: impl Into<String>, name: impl Into<String>, prices: Vec<AddOnPrice>) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            description: None,
            unit_label: None,
            quantity: None,
            depends_on: Vec::new(),
            excludes: Vec::new(),
            features: Vec::new(),
            prices,
        }
    }
}

impl AddOnPrice {
    /// A price for every country, charged for as long as the plan lasts.
    pub fn new(currency: Option<Currency>, period: Option<Period>, price: Price) -> Self {
        Self { id: None, currency, countries: Vec::new(), period, cycles: None, price }
    }
}
