//! What an offer means, in no language. Tables, the terminal and charts word it, and `diff` compares it.

use serde::Serialize;

use super::{Breakdown, Deliveries, ItemCost, SubscriptionSaving};
use crate::model::word_enum;
use crate::{Amount, Country, Currency, Date, Period, PhaseKind, Price, Tax};

/// All that a buyer must know of a [`Selection`](super::Selection).
///
/// Where [`TaxTerms::added`] is set, prices and amounts hold that tax.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Terms {
    /// The offer's currency; `null` where nothing says.
    pub currency: Option<Currency>,
    /// Where the price holds; empty for everywhere else.
    pub countries: Vec<Country>,
    /// The units bought.
    pub quantity: u32,
    /// Whether nothing can be charged, whatever is used.
    pub free: bool,
    /// What comes before the lasting price: trials, introductory prices and a promotion that ends.
    pub opening: Vec<Stage>,
    /// The lasting price.
    pub regular: Stage,
    /// The headline as a rounded monthly equivalent; `null` for a monthly plan and one paid once.
    pub per_month: Option<Amount>,
    /// The headline for one unit, where the plan names its unit and all cost the same.
    pub unit_price: Option<UnitPrice>,
    /// How many payments the plan has in all, across its stages; `null` where it has no end.
    pub payments: Option<u32>,
    /// The payments that the buyer cannot get out of, where there are several.
    pub commitment: Option<Commitment>,
    /// Charged once.
    pub setup_fee: Option<SetupFee>,
    /// What is billed by use, for the plan and its chosen add-ons. With any, the fee is never the whole.
    pub usage: Vec<UsageTerms>,
    /// The chosen add-ons.
    pub add_ons: Vec<AddOnTerms>,
    /// The promotion, where it lowers anything.
    pub promotion: Option<PromotionTerms>,
    /// The headline with its add-ons and usage; `null` where there are neither.
    pub estimate: Option<Estimate>,
    /// What is said of tax.
    pub tax: TaxTerms,
    /// What happens at the end of a period.
    pub renewal: Renewal,
    /// The day on which every subscription ends, whenever it began.
    pub ends_on: Option<Date>,
    /// The day of the month to which a later start's payments move.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub latest_billing_day: Option<u8>,
    /// The decimal places to which each line is rounded.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub charge_decimals: Option<u32>,
    /// Set where a checkout may add shipping to each payment.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub shipping: bool,
    /// Set where renewals fall on a fixed day. The first stage after any trial is the unknown charge until then.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub prorated: bool,
    /// The last day of the sale that lowers the lasting price, where it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sale_until: Option<Date>,
    /// Present where one payment buys several deliveries.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub deliveries: Option<Deliveries>,
    /// Present where the same goods cost more with no subscription.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subscription_saving: Option<SubscriptionSaving>,
}

impl Terms {
    /// The stages in order, ending with the lasting one.
    pub fn stages(&self) -> impl Iterator<Item = &Stage> {
        self.opening.iter().chain([&self.regular])
    }

    /// The stage to show large: the first after any trial that a promotion lowers, or else the lasting one.
    pub fn headline(&self) -> &Stage {
        let is_promoted = |stage: &&Stage| stage.kind != PhaseKind::Trial && stage.cost.discount.is_some();
        self.stages().find(is_promoted).unwrap_or(&self.regular)
    }
}

/// A run of equal payments of the plan's own fee.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Stage {
    /// Its part in the subscription.
    pub kind: PhaseKind,
    /// The time that one payment buys; `null` for a one-time purchase.
    pub period: Option<Period>,
    /// How many payments; `null` where it has no end.
    pub cycles: Option<u32>,
    /// Its own currency, or else the offer's.
    pub currency: Option<Currency>,
    /// The fee before any promotion, without the usage on top. `metered` where the plan is all usage.
    pub price: Price,
    /// One payment.
    pub cost: ItemCost,
    /// The working of the list price, before any promotion and tax.
    #[serde(skip)]
    pub breakdown: Option<Breakdown>,
}

impl Stage {
    /// How long it lasts in all, as three cycles of a month last three months; `None` where it has no end.
    pub fn duration(&self) -> Option<Period> {
        self.period?.times(self.cycles?)
    }
}

/// What one unit costs, as in "$12 per user per month".
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct UnitPrice {
    /// For one unit and one `period`.
    pub amount: Amount,
    /// The same without the promotion.
    pub former: Option<Amount>,
    /// A month for a plan that renews in months or years; else the plan's own.
    pub period: Option<Period>,
    /// False where `amount` was rounded, so that it does not multiply up to what is billed.
    pub exact: bool,
}

/// Payments that are owed even after cancelling.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Commitment {
    /// How many, across all stages.
    pub payments: u32,
    /// Their sum, without usage or a setup fee; `null` where it is unknown.
    pub total: Option<Amount>,
}

/// A fee for setting up.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct SetupFee {
    /// Before any promotion.
    pub price: Price,
    /// What it comes to.
    pub cost: ItemCost,
    /// Whether it falls due when the trial ends, and not at the start.
    pub after_trial: bool,
}

/// What one meter costs.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct UsageTerms {
    /// The meter's id; the plan's `meters` name it.
    pub meter: String,
    /// The id of the add-on that bills it, where the plan itself does not.
    pub add_on: Option<String>,
    /// The time over which use is counted.
    pub period: Option<Period>,
    /// The units in each period that cost nothing.
    pub allowance: u64,
    /// The price of the units beyond the allowance, counted from 1.
    pub rate: Price,
    /// The most units that have a price, where there is such a bound.
    pub limit: Option<u64>,
    /// The most that one period can cost.
    pub cap: Option<Amount>,
    /// The units that the buyer expects to use; `null` where none are given.
    pub used: Option<u64>,
    /// The first period at that use.
    pub cost: ItemCost,
    /// The working of the list price, before any cap, promotion and tax.
    #[serde(skip)]
    pub breakdown: Option<Breakdown>,
    /// Set where the rate holds in an opening stage only.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub opening: bool,
}

/// What an add-on costs with one plan.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct AddOnTerms {
    /// The add-on's id.
    pub id: String,
    /// The units bought.
    pub quantity: u32,
    /// The time that one payment buys; `null` where it is paid once.
    pub period: Option<Period>,
    /// How many payments, where it stops before the plan does.
    pub cycles: Option<u32>,
    /// Before any promotion, with any usage that it bills.
    pub price: Price,
    /// The first payment of its fee, which is nothing where it is all usage.
    pub cost: ItemCost,
    /// What one unit is billed at without a promotion, where all cost the same. Unlike `price`, it is rounded.
    #[serde(skip)]
    pub unit_cost: Option<Amount>,
}

/// A promotion that lowers the bill. The stages tell by how much, and what follows.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct PromotionTerms {
    /// What the shopper types at checkout, where there is such a code.
    pub code: Option<String>,
    /// How many of the plan's payments it reaches; `null` for all.
    pub payments: Option<u32>,
    /// The last day on which it can be redeemed.
    pub available_until: Option<Date>,
}

/// The running total: one period of the headline, with add-ons and usage.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Estimate {
    /// The parts that are known, for one `period`.
    pub amount: Amount,
    /// The same without the promotion.
    pub former: Option<Amount>,
    /// The headline's period.
    pub period: Option<Period>,
    /// One-time add-ons, on top of a plan that has a period.
    pub once: Option<Amount>,
    /// False where it leaves something out.
    pub exact: bool,
}

/// What is said of tax.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct TaxTerms {
    /// Whether the amounts in these terms hold tax.
    pub treatment: Tax,
    /// The percentage, where it is known.
    pub rate: Option<Amount>,
    /// Set where the vendor's prices exclude tax, and it has been added here.
    pub added: bool,
}

word_enum! {
    /// What happens at the end of a period.
    Renewal {
        /// It renews until it is cancelled.
        UntilCancelled = "untilCancelled",
        /// It ends after its payments, or on its date.
        Ends = "ends",
        /// One payment buys one period.
        Pass = "pass",
        /// It is paid once, and nothing says how long it lasts.
        OneTime = "oneTime",
        /// It is paid once, and lasts for good.
        Lifetime = "lifetime",
        /// It ends with the trial, unless the buyer chooses to go on.
        EndsWithTrial = "endsWithTrial",
    }
}
