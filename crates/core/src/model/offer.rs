use serde::Serialize;

use super::{Amount, Country, Currency, Date, Period, Price, Sale};

/// A plan's terms in one currency or set of countries.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Offer {
    /// `null` where nothing says.
    pub currency: Option<Currency>,
    /// Where it applies; empty means everywhere else.
    #[serde(default)]
    pub countries: Vec<Country>,
    /// Whether the amounts hold tax.
    #[serde(default)]
    pub tax: Tax,
    /// The tax as a percentage, where one is stated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tax_rate: Option<Amount>,
    /// Charged once, at the start; `null` where none is stated.
    pub setup_fee: Option<Price>,
    /// In billing order.
    #[cfg_attr(feature = "schema", schemars(length(min = 1)))]
    pub phases: Vec<Phase>,
    /// The last day of every subscription, whenever it began.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ends_on: Option<Date>,
    /// The decimal places to which the vendor rounds each line of a charge, where its rates have more.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub charge_decimals: Option<u32>,
    /// Set where the setup fee falls due when the trial ends.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub setup_fee_after_trial: bool,
    /// Set where the subscription ends with its trial, unless the buyer chooses to go on.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ends_with_trial: bool,
    /// Set where the vendor or the merchant says that a one-time purchase lasts for good.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub lifetime: bool,
    /// After a start later in the month than this day, monthly charges fall on it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latest_billing_day: Option<u8>,
    /// Set where renewals fall on a fixed day. The first paid phase is the time until then, whose length and price are unknown.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub prorated: bool,
    /// Present where the lasting price is a reduced one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sale: Option<Box<Sale>>,
    /// The deliveries that one charge pays for, where it pays for several.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deliveries: Option<u32>,
    /// What the goods of one charge cost for each unit, where they are also sold with no subscription.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub one_time_price: Option<Amount>,
}

word_enum! {
    /// Whether amounts hold tax.
    #[derive(Default)]
    Tax {
        /// Tax is in the price.
        Inclusive = "inclusive",
        /// Tax comes on top.
        Exclusive = "exclusive",
        /// The vendor does not say.
        #[default]
        Unknown = "unknown",
    }
}

/// A stretch of a subscription with one price and one period.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Phase {
    /// Its part in the subscription.
    pub kind: PhaseKind,
    /// The time that one charge pays for; `null` for a one-time purchase.
    pub period: Option<Period>,
    /// The number of charges; `null` renews with no stated end.
    pub cycles: Option<u32>,
    /// The charges that the buyer commits to.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub minimum_cycles: Option<u32>,
    /// Present only where it differs from the offer's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<Currency>,
    /// What each charge costs.
    pub price: Price,
    /// Set on a trial that applies only where the checkout asks for it. Tables do not promise it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub conditional: bool,
}

word_enum! {
    /// A phase's part in a subscription.
    PhaseKind {
        /// A time to try the plan, free or paid.
        Trial = "trial",
        /// A price that holds for the first charges only.
        Intro = "intro",
        /// The lasting price.
        Regular = "regular",
    }
}

impl Offer {
    /// An offer for every country, with no setup fee and nothing said of tax.
    pub fn new(currency: Option<Currency>, phases: Vec<Phase>) -> Self {
        Self {
            currency,
            countries: Vec::new(),
            tax: Tax::Unknown,
            tax_rate: None,
            setup_fee: None,
            phases,
            ends_on: None,
            charge_decimals: None,
            setup_fee_after_trial: false,
            ends_with_trial: false,
            lifetime: false,
            latest_billing_day: None,
            prorated: false,
            sale: None,
            deliveries: None,
            one_time_price: None,
        }
    }

    /// The phase whose price is the headline: the last.
    pub fn regular(&self) -> Option<&Phase> {
        self.phases.last()
    }

    /// Whether a buyer in `country` can have it.
    pub(crate) fn is_sold_in(&self, country: Country) -> bool {
        self.countries.is_empty() || self.countries.contains(&country)
    }

    pub(crate) fn has_ended(&self, today: Date) -> bool {
        self.ends_on.is_some_and(|last| last < today)
    }
}

impl Phase {
    /// `cycles` charges of `price`, one each `period`.
    pub fn new(kind: PhaseKind, period: Option<Period>, cycles: Option<u32>, price: Price) -> Self {
        Self { kind, period, cycles, minimum_cycles: None, currency: None, price, conditional: false }
    }

    /// A trial of one `period`.
    pub fn trial(period: Period, price: Price) -> Self {
        Self::new(PhaseKind::Trial, Some(period), Some(1), price)
    }

    /// The lasting price; with no `cycles` it renews until it is cancelled.
    pub fn regular(period: Period, cycles: Option<u32>, price: Price) -> Self {
        Self::new(PhaseKind::Regular, Some(period), cycles, price)
    }

    /// A one-time purchase.
    pub fn once(price: Price) -> Self {
        Self::new(PhaseKind::Regular, None, Some(1), price)
    }

    /// Whether it is charged more than once.
    pub fn renews(&self) -> bool {
        self.period.is_some() && self.cycles != Some(1)
    }

    /// How long it lasts in all, as three cycles of a month last three months; `None` where it has no end.
    pub fn duration(&self) -> Option<Period> {
        self.period?.times(self.cycles?)
    }

    pub(crate) fn is_free_trial(&self) -> bool {
        self.kind == PhaseKind::Trial && self.price.is_free()
    }
}
