//! A coupon as the merchant set it up, before a stand-in puts it in its vendor's words.

use chrono::{DateTime, Days, NaiveTime, Utc};

use crate::Plan;

/// What a coupon takes off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Off {
    Percent(u32),
    /// Hundredths of the account's currency.
    Cents(u64),
}

/// How long a coupon lasts for a buyer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lasts {
    Once,
    /// Vendors that count charges take this many charges.
    Months(u32),
    Forever,
}

/// A coupon. A stand-in leaves out whatever its vendor cannot express.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Coupon {
    /// What a shopper types.
    pub code: String,
    pub off: Off,
    pub lasts: Lasts,
    /// The names of the products that it is for; empty for all.
    pub products: Vec<String>,
    /// The last moment at which it can be redeemed, in seconds since 1970.
    pub expires: Option<i64>,
    pub limit: Option<u32>,
    pub redeemed: u32,
}

impl Coupon {
    pub(crate) fn new(code: &str, off: Off, lasts: Lasts) -> Self {
        Self { code: code.into(), off, lasts, products: Vec::new(), expires: None, limit: None, redeemed: 0 }
    }

    /// What every account starts with: a public promotion, and a code that must never be published.
    pub(crate) fn usual() -> Vec<Self> {
        vec![
            Self::new("PRIVATESTAFF", Off::Percent(90), Lasts::Forever),
            Self::new("SPRING", Off::Percent(20), Lasts::Months(3)),
        ]
    }

    /// Ends with the day that is `days` from today, so that a demo's promotion is always on.
    pub(crate) fn ending_in(self, days: u64) -> Self {
        let midnight = (Utc::now().date_naive() + Days::new(days + 1)).and_time(NaiveTime::MIN);
        Self { expires: Some(midnight.and_utc().timestamp() - 1), ..self }
    }

    pub(crate) fn is_for(&self, plan: &Plan) -> bool {
        self.products.is_empty() || self.products.contains(&plan.product)
    }

    pub(crate) fn is_used_up(&self) -> bool {
        self.limit.is_some_and(|limit| self.redeemed >= limit)
    }

    pub(crate) fn has_expired(&self) -> bool {
        self.expires.is_some_and(|last| last < Utc::now().timestamp())
    }

    pub(crate) fn expiry(&self, format: &str) -> Option<String> {
        Some(DateTime::from_timestamp(self.expires?, 0)?.format(format).to_string())
    }

    pub(crate) fn percent(&self) -> Option<u32> {
        if let Off::Percent(percent) = self.off { Some(percent) } else { None }
    }

    pub(crate) fn cents(&self) -> Option<u64> {
        if let Off::Cents(cents) = self.off { Some(cents) } else { None }
    }

    pub(crate) fn months(&self) -> Option<u32> {
        if let Lasts::Months(months) = self.lasts { Some(months) } else { None }
    }

    /// The vendor's word for how long it lasts, from its words for once, some months and for ever.
    pub(crate) fn lasts_as(&self, [once, months, forever]: [&'static str; 3]) -> &'static str {
        match self.lasts {
            Lasts::Once => once,
            Lasts::Months(_) => months,
            Lasts::Forever => forever,
        }
    }

    /// A number for vendors whose ids are not the code.
    pub(crate) fn number(&self) -> u64 {
        crate::plan::number_of(&self.code)
    }
}

pub(crate) const RFC_3339: &str = "%Y-%m-%dT%H:%M:%SZ";
