//! A plan with a buyer's choices.

use std::collections::BTreeMap;

use super::cost::Pricing;
use super::{ChosenAddOn, add_ons};
use crate::error::quoted;
use crate::limits::{MAX_MONTHS, MAX_QUANTITY, MAX_USAGE};
use crate::{Amount, Country, Coupon, Currency, Date, Discount, Error, Offer, Phase, PhaseKind, Plan, Tax};

/// What a buyer asks for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choices {
    /// The day of signing up, which also decides whether a promotion still runs.
    pub start: Date,
    /// Picks among the plan's offers.
    pub currency: Option<Currency>,
    /// Picks among the plan's offers, and among its tax rates.
    pub country: Option<Country>,
    /// The least that the plan allows, unless set.
    pub quantity: Option<u32>,
    /// By id. With no quantity, an add-on in the plan's own unit follows the plan's, and another takes its least.
    pub add_ons: BTreeMap<String, Option<u32>>,
    /// The units used in each period, by meter. A meter that is left out costs an unknown amount.
    pub usage: BTreeMap<String, u64>,
    /// Which trials the buyer gets.
    pub trials: Trials,
}

/// Which of a plan's trials a buyer gets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Trials {
    /// Any that the vendor states.
    Stated,
    /// Those that a table may promise, which leaves out [conditional](Phase::conditional) ones.
    Promised,
    /// None, as for someone who subscribes already.
    None,
}

impl Choices {
    /// The default offer and the least quantity, with no add-ons.
    pub fn new(start: Date) -> Self {
        Self {
            start,
            currency: None,
            country: None,
            quantity: None,
            add_ons: BTreeMap::new(),
            usage: BTreeMap::new(),
            trials: Trials::Stated,
        }
    }
}

/// A plan with choices that it offers.
///
/// ```
/// use plancompare_core::{Choices, Offer, Period, Phase, Plan, Price, Renewal, Selection};
///
/// let instalments = Phase::regular(Period::MONTH, Some(3), Price::Flat { amount: "40".parse()? });
/// let plan = Plan::new("course", "Course", vec![Offer::new(Some("USD".parse()?), vec![instalments])]);
/// let selection = Selection::new(&plan, &Choices::new("2027-01-31".parse()?))?;
///
/// let terms = selection.terms();
/// assert_eq!((terms.payments, terms.renewal), (Some(3), Renewal::Ends));
/// assert_eq!(selection.bill().total(12)?.amount.to_string(), "120");
/// # Ok::<(), plancompare_core::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection<'a> {
    /// The plan.
    pub plan: &'a Plan,
    /// Its offer for the buyer's place.
    pub offer: &'a Offer,
    /// The day of signing up.
    pub start: Date,
    /// The buyer's country.
    pub country: Option<Country>,
    /// The units bought.
    pub quantity: u32,
    /// In the plan's order.
    pub add_ons: Vec<ChosenAddOn<'a>>,
    /// The units used in each period, by meter.
    pub usage: BTreeMap<String, u64>,
    /// The plan's promotion, where it can be redeemed on the day and in the currency.
    pub promotion: Option<&'a Coupon>,
    /// Which trials the buyer gets.
    pub trials: Trials,
    /// Whether tax that comes on top at a known rate is added to the amounts.
    pub(super) adds_tax: bool,
}

impl<'a> Selection<'a> {
    /// Fails with the code `not-offered` where the plan is not sold in that place or quantity, or with those add-ons.
    pub fn new(plan: &'a Plan, choices: &Choices) -> Result<Self, Error> {
        let offer = plan
            .offer_on(choices.start, choices.currency, choices.country)
            .ok_or_else(|| not_offered(plan, "has no price to quote"))?;
        check_place(plan, offer, choices)?;
        check_usage(&choices.usage)?;
        let wanted = choices.quantity.map(check_quantity).transpose()?;
        let quantity = plan.nearest_quantity(wanted.unwrap_or(1));
        if let Some(wanted) = wanted.filter(|&wanted| wanted != quantity) {
            return Err(not_offered(plan, &out_of_range(wanted, quantity)));
        }
        for (meter, &covered) in &plan.covers {
            if let Some(used) = choices.usage.get(meter).filter(|&&used| used > covered) {
                return Err(not_offered(plan, &format!("covers {covered} of {}, not {used}", quoted(meter))));
            }
        }
        let mut selection = Self::of_offer(plan, offer, quantity, choices);
        selection.add_ons = add_ons::choose_all(&selection, &choices.add_ons)?;
        Ok(selection)
    }

    /// One of the plan's offers at a quantity, with no add-ons. Of `choices` it takes the rest, unchecked.
    pub fn of_offer(plan: &'a Plan, offer: &'a Offer, quantity: u32, choices: &Choices) -> Self {
        let has_currency = |coupon: &&Coupon| match &coupon.discount {
            Discount::Percent { .. } => true,
            Discount::Fixed { amounts } | Discount::PerUnit { amounts } => {
                amounts.iter().any(|money| money.is_in(offer.currency))
            }
        };
        let promotion = plan.promotion.as_deref().filter(|coupon| coupon.is_redeemable(choices.start));
        Self {
            plan,
            offer,
            start: choices.start,
            country: choices.country,
            quantity,
            add_ons: Vec::new(),
            usage: choices.usage.clone(),
            promotion: promotion.filter(has_currency),
            trials: choices.trials,
            adds_tax: true,
        }
    }

    /// The offer's phases, without a trial that this buyer does not get.
    pub fn phases(&self) -> impl Iterator<Item = &'a Phase> + use<'a> {
        let trials = self.trials;
        self.offer.phases.iter().filter(move |phase| match trials {
            _ if phase.kind != PhaseKind::Trial => true,
            Trials::Stated => true,
            Trials::Promised => !phase.conditional,
            Trials::None => false,
        })
    }

    /// The opening phases whose usage is not what [`Terms`](super::Terms) imply: none in a trial, else the lasting one's.
    pub(crate) fn opening_usage(&self) -> impl Iterator<Item = &'a Phase> + use<'a> {
        let lasting = self.offer.regular().map_or(&[][..], |phase| phase.price.usage());
        let implied = move |phase: &Phase| if phase.kind == PhaseKind::Trial { &[][..] } else { lasting };
        self.phases().filter(move |phase| phase.price.usage() != implied(phase))
    }

    /// The percentage to add: the vendor's own, or else the merchant's for the buyer's country.
    pub(super) fn added_tax(&self) -> Option<Amount> {
        let merchants = || self.plan.presentation.as_ref()?.tax_rates.get(&self.country?).copied();
        self.offer.tax_rate.or_else(merchants).filter(|_| self.offer.tax == Tax::Exclusive)
    }

    pub(super) fn pricing(&self) -> Pricing {
        let Offer { currency, charge_decimals, .. } = *self.offer;
        Pricing { currency, charge_decimals, tax_rate: self.added_tax().filter(|_| self.adds_tax) }
    }
}

fn check_place(plan: &Plan, offer: &Offer, choices: &Choices) -> Result<(), Error> {
    if let Some(country) = choices.country
        && !offer.is_sold_in(country)
    {
        return Err(not_offered(plan, &format!("has no price for the country {country}")));
    }
    if let Some(currency) = choices.currency.filter(|&currency| offer.currency != Some(currency)) {
        let place = choices.country.map(|country| format!(" for {country}")).unwrap_or_default();
        return Err(not_offered(plan, &format!("has no price in {currency}{place}")));
    }
    Ok(())
}

pub(super) fn not_offered(plan: &Plan, why: &str) -> Error {
    Error::new("not-offered", format!("{} {why}", quoted(&plan.name)))
}

pub(super) fn out_of_range(wanted: u32, nearest: u32) -> String {
    let bound = if wanted < nearest { "least" } else { "most" };
    format!("is sold in quantities of at {bound} {nearest}, not {wanted}")
}

pub(crate) fn check_quantity(quantity: u32) -> Result<u32, Error> {
    check_range("the quantity", quantity, MAX_QUANTITY)
}

pub(crate) fn check_months(months: u32) -> Result<u32, Error> {
    check_range("the horizon in months", months, MAX_MONTHS)
}

pub(crate) fn check_usage(usage: &BTreeMap<String, u64>) -> Result<(), Error> {
    match usage.iter().find(|&(_, &used)| used > MAX_USAGE) {
        Some((meter, _)) => Err(Error::new(
            "limit-exceeded",
            format!("the usage of {} is past the limit of {MAX_USAGE}", quoted(meter)),
        )),
        None => Ok(()),
    }
}

fn check_range(what: &str, value: u32, limit: u32) -> Result<u32, Error> {
    let code = if value == 0 { "invalid-argument" } else { "limit-exceeded" };
    if (1..=limit).contains(&value) {
        Ok(value)
    } else {
        Err(Error::new(code, format!("{what} must be from 1 to the limit of {limit}, not {value}")))
    }
}
