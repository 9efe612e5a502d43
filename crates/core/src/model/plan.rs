use std::collections::BTreeMap;

use serde::Serialize;

use super::{
    AddOn, Country, Coupon, Currency, Date, Feature, Meter, Offer, Presentation, Price, PurchaseOption,
    Vendor,
};
use crate::grouping;

/// One thing that a buyer can subscribe to.
///
/// ```
/// use plancompare_core::{Offer, Period, Phase, Plan, Price, QuoteOptions, quote};
///
/// let monthly = Phase::regular(Period::MONTH, None, Price::PerUnit { amount: "12".parse()? });
/// let mut plan = Plan::new("team", "Team Monthly", vec![Offer::new(Some("EUR".parse()?), vec![monthly])]);
/// plan.unit_label = Some("seat".into());
/// assert_eq!(plan.group, "team");
///
/// let mut options = QuoteOptions::new("2027-01-01".parse()?, 6);
/// options.quantity = Some(3);
/// assert_eq!(quote(&plan, &options)?.total.to_string(), "216");
/// # Ok::<(), plancompare_core::Error>(())
/// ```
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
    /// An http(s) address. A merchant's own link may also be relative, or `mailto:`.
    pub checkout_url: Option<String>,
    /// What one unit is called, such as "seat".
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unit_label: Option<String>,
    /// The quantities that can be bought, where the vendor sells by quantity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub quantity: Option<QuantityRange>,
    /// The most that the vendor's checkout takes, where that is only its default and no sign of selling by quantity.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_quantity: Option<u32>,
    /// What the buyer gets.
    #[serde(default)]
    pub features: Vec<Feature>,
    /// One per currency or set of countries; the first is the default. A "contact us" column has none.
    pub offers: Vec<Offer>,
    /// What the merchant set for a table.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub presentation: Option<Box<Presentation>>,
    /// The vendor's id for its product, which survives a rename.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub product_id: Option<String>,
    /// Why tables leave it out, though the vendor would sell it. It can still be quoted.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub unlisted: Option<Unlisted>,
    /// Where its column goes; absent, it keeps its place in the catalog.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub order: Option<Order>,
    /// Set where it is another kind of purchase, such as a rental, and so is never the lowest cost.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unranked: bool,
    /// The names of the meters that its usage and `covers` refer to.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub meters: Vec<Meter>,
    /// The most usage that its price covers, by meter. Plans of a group that differ in this share a card.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub covers: BTreeMap<String, u64>,
    /// What the buyer may add.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub add_ons: Vec<AddOn>,
    /// The table's coupon, where it applies to this plan.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub promotion: Option<Box<Coupon>>,
    /// Present where it is one of a product's variants or frequencies.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub option: Option<Box<PurchaseOption>>,
}

word_enum! {
    /// Why tables leave out a plan that the vendor would sell.
    Unlisted {
        /// A newer price has taken its place.
        Superseded = "superseded",
        /// A price for some buyers only, such as a reseller's.
        Variant = "variant",
        /// It is billed on top of another plan, which carries it.
        Usage = "usage",
        /// It is another plan's add-on.
        AddOn = "addOn",
    }
}

/// Where a plan's column goes among those that have an order too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Order {
    /// Cheapest first, since the vendor has no order of its own.
    Price,
    /// The vendor's own position, least first; equal ones go by price.
    #[serde(untagged)]
    Position(u32),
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

impl Plan {
    /// An active plan of the vendor `custom`, grouped by its name without any period word.
    pub fn new(id: impl Into<String>, name: impl Into<String>, offers: Vec<Offer>) -> Self {
        let blank = Self::blank(id.into(), Vendor::Custom.as_str().to_owned(), Vendor::Custom);
        let plan = Self { name: name.into(), offers, ..blank };
        Self { group: grouping::group_of(&plan), ..plan }
    }

    pub(crate) fn blank(id: String, source: String, vendor: Vendor) -> Self {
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
            max_quantity: None,
            features: Vec::new(),
            offers: Vec::new(),
            presentation: None,
            product_id: None,
            unlisted: None,
            order: None,
            unranked: false,
            meters: Vec::new(),
            covers: BTreeMap::new(),
            add_ons: Vec::new(),
            promotion: None,
            option: None,
        }
    }

    /// `source:id`, which names the plan in any catalog.
    pub fn reference(&self) -> String {
        [&self.source, ":", &self.id].concat()
    }

    pub(crate) fn has_reference(&self, reference: &str) -> bool {
        reference.strip_prefix(&self.source).and_then(|rest| rest.strip_prefix(':')) == Some(&self.id)
    }

    /// Whether `name` is its group or its product's id, with or without `source:` before it.
    pub fn is_in_group(&self, name: &str) -> bool {
        let bare = name.strip_prefix(&self.source).and_then(|rest| rest.strip_prefix(':'));
        [Some(name), bare]
            .into_iter()
            .flatten()
            .any(|it| it == self.group || it == self.card_group() || Some(it) == self.product_id.as_deref())
    }

    /// Whether it is active, `today` is within its dates, both included, and not all of its offers have ended.
    pub fn is_on_sale(&self, today: Date) -> bool {
        self.status == Status::Active
            && self.available_from.is_none_or(|first| first <= today)
            && self.available_until.is_none_or(|last| today <= last)
            && (self.offers.is_empty() || self.offers.iter().any(|offer| !offer.has_ended(today)))
    }

    /// Whether a table shows it `today`: it is on sale, and not [`unlisted`](Self::unlisted).
    pub fn is_listed(&self, today: Date) -> bool {
        self.unlisted.is_none() && self.is_on_sale(today)
    }

    /// As [`is_listed`](Self::is_listed), whatever the date.
    pub(crate) fn is_offered(&self) -> bool {
        self.status == Status::Active && self.unlisted.is_none()
    }

    /// Whether a shopper should be asked for a quantity. Some vendors call every price "per unit",
    /// so that alone does not count without a unit's name or a range of quantities.
    pub fn is_sold_by_quantity(&self) -> bool {
        let is_written_so = self.vendor == Vendor::Custom && self.max_quantity.is_none();
        let says_so = self.unit_label.is_some() || self.quantity.is_some() || is_written_so;
        let is_fixed = self.quantity.is_some_and(|range| range.max == Some(1));
        !is_fixed
            && self.offers.iter().flat_map(|offer| &offer.phases).any(|phase| {
                phase.price.depends_on_quantity()
                    && (says_so || !matches!(phase.price.base(), Price::PerUnit { .. }))
            })
    }

    /// The nearest quantity to `wanted` that can be bought.
    pub fn nearest_quantity(&self, wanted: u32) -> u32 {
        let range = self.quantity.unwrap_or(QuantityRange { min: 1, max: None });
        QuantityRange { max: range.max.or(self.max_quantity), ..range }.nearest(wanted)
    }

    /// The offer for a buyer. The country decides first, since a price set for a country is the one
    /// charged there; a plan with neither the country nor the currency gives its default.
    pub fn offer_for(&self, currency: Option<Currency>, country: Option<Country>) -> Option<&Offer> {
        best_offer(self.offers.iter(), currency, country)
    }

    /// As [`offer_for`](Self::offer_for), passing over offers that have ended while any has not.
    pub(crate) fn offer_on(
        &self,
        day: Date,
        currency: Option<Currency>,
        country: Option<Country>,
    ) -> Option<&Offer> {
        let open = self.offers.iter().filter(|offer| !offer.has_ended(day));
        best_offer(open, currency, country).or_else(|| self.offer_for(currency, country))
    }

    /// Whether its lasting price is all usage.
    pub(crate) fn is_metered(&self) -> bool {
        let regular = self.offers.first().and_then(Offer::regular);
        regular.is_some_and(|phase| matches!(phase.price.base(), Price::Metered { .. }))
    }

    /// The meter of a `metered` price: the first that the plan names, or else one with the plan's id.
    pub(crate) fn own_meter(&self) -> &str {
        self.meters.first().map_or(&self.id, |meter| &meter.id)
    }
}

impl QuantityRange {
    pub(crate) fn nearest(self, wanted: u32) -> u32 {
        wanted.min(self.max.unwrap_or(u32::MAX)).max(self.min)
    }
}

fn best_offer<'a>(
    offers: impl Iterator<Item = &'a Offer>,
    currency: Option<Currency>,
    country: Option<Country>,
) -> Option<&'a Offer> {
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
    offers.min_by_key(misfit)
}
