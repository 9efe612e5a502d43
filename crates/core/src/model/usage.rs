use serde::Serialize;

use super::{Amount, Period, Price};

/// A named quantity that a buyer uses up, such as storage or page views.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Meter {
    /// Plans that share it are set by one control.
    pub id: String,
    /// What shoppers call it, such as "Storage".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
    /// What it is counted in, such as "GB".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit: Option<String>,
    /// The stops of its slider, rising.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<u64>,
    /// The usage that a table starts with.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub default: Option<u64>,
}

impl Meter {
    /// A meter known only by its id.
    pub fn new(id: impl Into<String>) -> Self {
        Self { id: id.into(), label: None, unit: None, steps: Vec::new(), default: None }
    }
}

/// What one meter's usage costs, billed after each period in which it was used.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct UsageCharge {
    /// The meter's id.
    pub meter: String,
    /// What the vendor's checkout takes for it, where it is a price of its own.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub price_id: Option<String>,
    /// Present only where usage is counted over another period than the fee's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub period: Option<Period>,
    /// For the units used in one period. An allowance is `includedUnits`, or a first tier that costs nothing.
    pub price: Price,
    /// The most that one period's usage can cost.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cap: Option<Amount>,
}

impl UsageCharge {
    /// Usage billed with each fee, with no cap.
    pub fn new(meter: impl Into<String>, price: Price) -> Self {
        Self { meter: meter.into(), price_id: None, period: None, price, cap: None }
    }
}
