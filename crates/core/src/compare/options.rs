use std::collections::BTreeMap;

use crate::{Country, Currency, Date, Period};

/// A shopper's choices.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct CompareOptions {
    /// Decides which plans are on sale.
    pub today: Date,
    /// The period to show; unless set, the one that most columns have.
    pub period: Option<Period>,
    /// Picks among each plan's offers, and never relabels one.
    pub currency: Option<Currency>,
    /// Picks among each plan's offers.
    pub country: Option<Country>,
    /// The units wanted of the plans that are sold by quantity; where none is, of every per-unit price.
    pub quantity: u32,
    /// The horizon over which the lowest cost is found.
    pub months: u32,
    /// The shopper's present plan or its group. With any, even one that fits no plan, no trial is offered.
    pub current: Option<String>,
    /// The plan or group whose column stands out, in place of the catalog's own choice.
    pub highlight: Option<String>,
    /// As [`Choices::add_ons`](crate::Choices::add_ons). Each plan takes those that it can have.
    pub add_ons: BTreeMap<String, Option<u32>>,
    /// The units used in each period, by meter. They also pick among plans that cover different amounts.
    pub usage: BTreeMap<String, u64>,
    /// Only this audience's plans, and those for every audience.
    pub tab: Option<String>,
    /// Plans whose variants are shown, on the cards with purchase options that a page with controls has.
    pub variants: Vec<String>,
    /// Plans whose frequencies those cards show, whatever their variants.
    pub frequencies: Vec<String>,
    /// For a page with controls: choices that are not set start where the catalog says, and one that
    /// cannot be honoured is dropped instead of refused.
    pub interactive: bool,
}

impl CompareOptions {
    /// One unit of each plan's default offer, over twelve months.
    pub fn new(today: Date) -> Self {
        Self {
            today,
            period: None,
            currency: None,
            country: None,
            quantity: 1,
            months: 12,
            current: None,
            highlight: None,
            add_ons: BTreeMap::new(),
            usage: BTreeMap::new(),
            tab: None,
            variants: Vec::new(),
            frequencies: Vec::new(),
            interactive: false,
        }
    }
}
