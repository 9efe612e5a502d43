//! What a shop says of its goods: a sale, and the ways in which one product can be bought.

use serde::Serialize;

use super::{Date, Plan, Price};

/// Says that an offer's lasting price is a reduced one. Whoever signs up within its dates keeps that price.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Sale {
    /// The fee outside the sale.
    pub former: Price,
    /// Its first day.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub available_from: Option<Date>,
    /// Its last day.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub available_until: Option<Date>,
}

impl Sale {
    /// A sale with no dates.
    pub fn new(former: Price) -> Self {
        Self { former, available_from: None, available_until: None }
    }

    pub(crate) fn runs_on(&self, day: Date) -> bool {
        self.available_from.is_none_or(|first| first <= day)
            && self.available_until.is_none_or(|last| day <= last)
    }
}

/// Marks a plan as one way to buy a product. Such plans whose groups are the same up to a `/` share a card,
/// on which the shopper picks among them.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct PurchaseOption {
    /// Which of the product's variants it is for, such as "500 g".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub variant: Option<String>,
    /// The merchant's name for it. It can promise more than the terms do, so it is shown only where they
    /// cannot tell two options apart.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub label: Option<String>,
}

/// Stands between a product's name and its variant in a plan's name.
pub(crate) const NAME_SEPARATOR: &str = " – ";

impl Plan {
    /// The group that names its card.
    pub(crate) fn card_group(&self) -> &str {
        let product = self.option.as_ref().and_then(|_| self.group.split_once('/'));
        product.map_or(&self.group, |(product, _)| product)
    }

    /// The name without what its option adds to it.
    pub(crate) fn product_name(&self) -> &str {
        let parts = self.option.iter().flat_map(|option| [&option.label, &option.variant]).flatten();
        parts.fold(&self.name, |name, part| {
            name.strip_suffix(part).and_then(|rest| rest.strip_suffix(NAME_SEPARATOR)).unwrap_or(name)
        })
    }
}
