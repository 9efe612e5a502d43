//! From a list price to what is paid: the vendor's rounding, a discount, then tax.

use serde::Serialize;

use crate::model::Round;
use crate::{Amount, Currency, Period, Price, Tier};

/// What one line of a bill comes to.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct ItemCost {
    /// What is paid: `list`, less `discount`, plus `tax`. `null` where it is unknown.
    pub amount: Option<Amount>,
    /// By the price alone.
    pub list: Option<Amount>,
    /// What a promotion takes off.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub discount: Option<Amount>,
    /// The tax that is added, where its rate is known.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tax: Option<Amount>,
    /// What would be paid without the promotion, or else outside the sale.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub former: Option<Amount>,
}

impl ItemCost {
    pub(super) const UNKNOWN: Self =
        Self { amount: None, list: None, discount: None, tax: None, former: None };

    /// What is paid, less any tax that was added.
    pub fn before_tax(&self) -> Option<Amount> {
        self.discount.map_or(self.list, |discount| self.list?.checked_sub(discount))
    }
}

impl Amount {
    /// The currency's usual places, or the amount's own where it has more.
    pub(crate) fn decimals_in(self, currency: Option<Currency>) -> u32 {
        self.trimmed().decimals().max(currency.map_or(2, Currency::usual_decimals))
    }
}

/// How one selection's amounts are rounded and taxed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Pricing {
    pub(super) currency: Option<Currency>,
    pub(super) charge_decimals: Option<u32>,
    /// The percentage to add.
    pub(super) tax_rate: Option<Amount>,
}

impl Pricing {
    pub(super) fn cost(self, amount: Option<Amount>) -> ItemCost {
        let list = amount.and_then(|amount| match self.charge_decimals {
            Some(decimals) if amount.decimals() > decimals => amount.share(1, 1, decimals, Round::Nearest),
            _ => Some(amount),
        });
        self.discounted(list, Amount::ZERO)
    }

    /// `discount` is at most `list`.
    pub(super) fn discounted(self, list: Option<Amount>, discount: Amount) -> ItemCost {
        let work_out = || {
            let discount = Some(discount).filter(|discount| !discount.is_zero());
            let net = discount.map_or(list, |discount| list?.checked_sub(discount))?;
            let amount = self.with_tax(net)?;
            let tax = self.tax_rate.and_then(|_| amount.checked_sub(net));
            let former = discount.and_then(|_| self.with_tax(list?));
            Some(ItemCost { amount: Some(amount), list, discount, tax, former })
        };
        work_out().unwrap_or(ItemCost::UNKNOWN)
    }

    fn with_tax(self, net: Amount) -> Option<Amount> {
        self.tax_rate.map_or(Some(net), |rate| net.checked_add(self.percent_of(net, rate)?))
    }

    pub(super) fn percent_of(self, amount: Amount, percent: Amount) -> Option<Amount> {
        amount.checked_product(percent)?.share(1, 100, self.decimals(amount), Round::Nearest)
    }

    pub(super) fn decimals(self, amount: Amount) -> u32 {
        amount.decimals_in(self.currency)
    }

    /// What is paid each `own` period, as an amount for each `other` one.
    pub(super) fn over_period(
        self,
        amount: Amount,
        own: Option<Period>,
        other: Option<Period>,
    ) -> Option<Amount> {
        if own == other {
            return Some(amount);
        }
        amount.share(other?.length()?, own?.length()?, self.decimals(amount), Round::Nearest)
    }

    /// The price as a shopper is shown it: with tax in each of its amounts, where tax is added.
    pub(super) fn shown(self, price: &Price) -> Price {
        if self.tax_rate.is_none() {
            return price.clone();
        }
        price.map_amounts(&|amount| self.shown_amount(amount)).unwrap_or(Price::Unknown)
    }

    pub(super) fn shown_amount(self, amount: Amount) -> Option<Amount> {
        match self.tax_rate {
            // Rounding a rate of a few cents would misstate the price of thousands of units.
            Some(rate) if amount < Amount::ONE => {
                Some(amount.checked_add(amount.checked_product(rate)?.shifted(2)?)?.trimmed())
            }
            _ => self.with_tax(amount),
        }
    }
}

impl Price {
    fn map_amounts(&self, map: &dyn Fn(Amount) -> Option<Amount>) -> Option<Self> {
        let optional = |amount: Option<Amount>| amount.map_or(Some(None), |amount| map(amount).map(Some));
        let mut price = self.clone();
        match &mut price {
            Self::Flat { amount }
            | Self::PerUnit { amount }
            | Self::Package { amount, .. }
            | Self::Variable { starting_amount: amount } => *amount = map(*amount)?,
            Self::Graduated { tiers }
            | Self::Volume { tiers }
            | Self::GraduatedPackage { tiers }
            | Self::VolumePackage { tiers } => {
                for Tier { unit_amount, flat_amount, .. } in tiers {
                    (*unit_amount, *flat_amount) = (optional(*unit_amount)?, optional(*flat_amount)?);
                }
            }
            Self::IncludedUnits { price, .. }
            | Self::Metered { price }
            | Self::PlusShipping { base: price } => **price = price.map_amounts(map)?,
            Self::WithUsage { base, usage } => {
                **base = base.map_amounts(map)?;
                for charge in usage {
                    (charge.price, charge.cap) = (charge.price.map_amounts(map)?, optional(charge.cap)?);
                }
            }
            Self::PayWhatYouWant { minimum, maximum, suggested } => {
                for bound in [minimum, maximum, suggested] {
                    *bound = optional(*bound)?;
                }
            }
            Self::Unknown => {}
        }
        Some(price)
    }
}
