//! A bill's first months, as a list of charges.

use std::collections::BTreeMap;

use serde::Serialize;

use super::{Choices, Commitment, Payment, Selection};
use crate::{Amount, Country, Currency, Date, Error, Offer, PhaseKind, Plan, Tax};

/// Who buys what, and for how long.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct QuoteOptions {
    /// The day of signing up.
    pub start: Date,
    /// Charges count up to, not including, this many months after the start.
    pub months: u32,
    /// The least that the plan allows, unless set.
    pub quantity: Option<u32>,
    /// Picks among the plan's offers.
    pub currency: Option<Currency>,
    /// Picks among the plan's offers.
    pub country: Option<Country>,
    /// As [`Choices::add_ons`].
    pub add_ons: BTreeMap<String, Option<u32>>,
    /// As [`Choices::usage`].
    pub usage: BTreeMap<String, u64>,
}

impl QuoteOptions {
    /// The default offer and quantity, from `start` for `months`.
    pub fn new(start: Date, months: u32) -> Self {
        Self {
            start,
            months,
            quantity: None,
            currency: None,
            country: None,
            add_ons: BTreeMap::new(),
            usage: BTreeMap::new(),
        }
    }
}

/// Every charge within a horizon.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Quote {
    /// `null` where nothing says.
    pub currency: Option<Currency>,
    /// The sum of what is known and in this currency. Of a charge with unknown shipping, the goods count.
    pub total: Amount,
    /// False where the total leaves something out.
    pub exact: bool,
    /// In order of date. A free trial is not a charge.
    pub charges: Vec<Charge>,
    /// Present where the vendor says whether the amounts hold tax. The total and the charges never have it added.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tax: Option<Tax>,
    /// The tax as a percentage, where one is stated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tax_rate: Option<Amount>,
    /// The last day covered, where the plan runs out before the horizon.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ends_on: Option<Date>,
    /// Present where tax comes on top at a known rate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_with_tax: Option<Amount>,
    /// What is owed in all, even past the horizon, where the buyer commits to several payments.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commitment: Option<Commitment>,
    /// Present where the price holds in these countries only.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub countries: Vec<Country>,
}

/// One payment.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct Charge {
    /// The day it falls due.
    pub date: Date,
    /// `null` where it is unknown.
    pub amount: Option<Amount>,
    /// Present only where it differs from the quote's.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub currency: Option<Currency>,
    /// What it pays for.
    #[serde(skip)]
    pub kind: ChargeKind,
}

impl From<Payment<'_, '_>> for Charge {
    fn from(Payment { date, before_tax, currency, kind, .. }: Payment<'_, '_>) -> Self {
        Self { date, amount: before_tax, currency, kind }
    }
}

/// What a charge pays for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ChargeKind {
    /// The setup fee.
    SetupFee,
    /// One cycle of a phase, with the add-ons that are billed with it.
    Phase(PhaseKind),
    /// A one-time add-on.
    AddOn,
    /// One period's use of a meter.
    Usage,
}

/// Lists what a buyer of `plan` pays, and when.
///
/// Fails where the plan is not offered in the currency, country or quantity asked for, or with those add-ons.
///
/// ```
/// use plancompare_core::{Offer, Period, Phase, Plan, Price, QuoteOptions, UsageCharge, quote};
///
/// let messages = UsageCharge::new("sms", Price::PerUnit { amount: "0.04".parse()? });
/// let price = Price::WithUsage { base: Price::Flat { amount: "89".parse()? }.into(), usage: vec![messages] };
/// let offer = Offer::new(Some("USD".parse()?), vec![Phase::regular(Period::MONTH, None, price)]);
/// let plan = Plan::new("clinic", "Clinic", vec![offer]);
///
/// let mut options = QuoteOptions::new("2027-01-01".parse()?, 2);
/// assert!(!quote(&plan, &options)?.exact);
///
/// options.usage.insert("sms".into(), 500);
/// let quote = quote(&plan, &options)?;
/// assert_eq!((quote.total.to_string(), quote.exact), ("218.00".into(), true));
/// # Ok::<(), plancompare_core::Error>(())
/// ```
pub fn quote(plan: &Plan, options: &QuoteOptions) -> Result<Quote, Error> {
    let QuoteOptions { start, months, quantity, currency, country, add_ons, usage } = options.clone();
    let choices = Choices { quantity, currency, country, add_ons, usage, ..Choices::new(start) };
    Selection::new(plan, &choices)?.quote(months)
}

impl Offer {
    /// As [`quote`], for an offer and quantity that are already chosen.
    pub fn quote(&self, start: Date, months: u32, quantity: u32) -> Result<Quote, Error> {
        Selection::of_offer(&Plan::new("", "", Vec::new()), self, quantity, &Choices::new(start))
            .quote(months)
    }
}

impl Selection<'_> {
    /// The bill's first `months`, before any tax is added.
    pub fn quote(&self, months: u32) -> Result<Quote, Error> {
        let mut quote = self.quote_totals(months)?;
        quote.charges.extend(self.bill().payments(months)?.map(Charge::from));
        Ok(quote)
    }

    /// As [`quote`](Self::quote) with no `charges`, for a caller that takes them one by one from [`Bill::payments`](super::Bill::payments).
    pub fn quote_totals(&self, months: u32) -> Result<Quote, Error> {
        let (bill, offer) = (self.bill(), self.offer);
        let (horizon, total) = (bill.horizon(months)?, bill.total(months)?);
        let added_tax = bill.pricing.tax_rate;
        Ok(Quote {
            currency: offer.currency,
            total: total.before_tax,
            exact: total.exact,
            charges: Vec::new(),
            tax: Some(offer.tax).filter(|&tax| tax != Tax::Unknown),
            tax_rate: added_tax.or(offer.tax_rate),
            ends_on: bill.last_day().filter(|&last| horizon.days_since(last) > 1),
            total_with_tax: added_tax.map(|_| total.amount),
            commitment: bill.commitment(|item| item.cost.before_tax()),
            countries: offer.countries.clone(),
        })
    }
}
