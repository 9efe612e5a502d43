use serde::Serialize;

use super::{Amount, Currency, Date, Period, Plan};

/// A vendor's discount. Only the one that a table names is ever published, as its plans' `promotion`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Coupon {
    /// The vendor's id for it.
    pub id: String,
    /// The source whose plans it can apply to.
    #[serde(default)]
    pub source: String,
    /// What a shopper types at checkout, where there is such a code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub code: Option<String>,
    /// What it takes off each payment.
    pub discount: Discount,
    /// Which payments it lowers.
    pub duration: CouponDuration,
    /// The first day on which it can be redeemed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub available_from: Option<Date>,
    /// The last whole day on which it can be redeemed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub available_until: Option<Date>,
    /// Set where it is used up, expired or switched off.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub ended: bool,
    /// The ids of the plans, products, add-ons and prices that it lowers; absent for all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub applies_to: Option<Vec<String>>,
    /// Set where it lowers the plan's own fee and setup fee, and neither add-ons nor usage.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub plan_only: bool,
    /// Set where it leaves a setup fee as it is.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub excludes_setup_fee: bool,
    /// The query parameter in which the plan's checkout link takes the code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub link_parameter: Option<String>,
}

/// What a coupon takes off.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "camelCase")]
#[non_exhaustive]
pub enum Discount {
    /// A share of the price.
    Percent {
        /// Up to 100.
        percent: Amount,
    },
    /// An amount off each payment. It does not apply in other currencies.
    Fixed {
        /// One for each currency.
        amounts: Vec<Money>,
    },
    /// An amount off for each unit of the plan.
    PerUnit {
        /// One for each currency.
        amounts: Vec<Money>,
    },
}

/// An amount in a currency.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
pub struct Money {
    /// In major units.
    pub amount: Amount,
    /// `null` where nothing says, which is taken for the plan's.
    pub currency: Option<Currency>,
}

impl Money {
    pub(crate) fn is_in(self, currency: Option<Currency>) -> bool {
        self.currency.is_none() || self.currency == currency
    }
}

/// Which payments a coupon lowers.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "camelCase")]
#[non_exhaustive]
pub enum CouponDuration {
    /// The first ones; a free trial uses up none.
    Payments {
        /// At least 1.
        count: u32,
    },
    /// Those that fall within a time from signing up, which runs during a trial too.
    Time {
        /// How long.
        period: Period,
    },
    /// Those that fall within a time from the first payment that it lowers.
    TimeFromFirstPayment {
        /// How long.
        period: Period,
    },
    /// All of them.
    Forever,
}

impl Coupon {
    /// A coupon for every plan of a source, with no code and no dates.
    pub fn new(
        id: impl Into<String>,
        source: impl Into<String>,
        discount: Discount,
        duration: CouponDuration,
    ) -> Self {
        Self {
            id: id.into(),
            source: source.into(),
            code: None,
            discount,
            duration,
            available_from: None,
            available_until: None,
            ended: false,
            applies_to: None,
            plan_only: false,
            excludes_setup_fee: false,
            link_parameter: None,
        }
    }

    /// Whether it can be redeemed `today`.
    pub fn is_redeemable(&self, today: Date) -> bool {
        !self.ended
            && self.available_from.is_none_or(|first| first <= today)
            && self.available_until.is_none_or(|last| today <= last)
    }

    /// Whether it lowers the plan's own fee.
    pub(crate) fn applies_to_plan(&self, plan: &Plan) -> bool {
        self.applies_to_any([Some(plan.id.as_str()), plan.product_id.as_deref()])
    }

    pub(crate) fn applies_to_any<'a>(&self, ids: impl IntoIterator<Item = Option<&'a str>>) -> bool {
        self.applies_to
            .as_ref()
            .is_none_or(|listed| ids.into_iter().flatten().any(|id| listed.iter().any(|it| it == id)))
    }
}
