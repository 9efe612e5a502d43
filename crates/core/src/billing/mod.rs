//! The one owner of what a buyer pays.
//!
//! A [`Selection`] is a plan with a buyer's choices. It becomes a [`Bill`], the dated payments with their
//! lines, and [`Terms`], which sum that bill up in no language. Everything else adds up the one or words the other.

mod add_ons;
mod bill;
mod breakdown;
mod calendar;
mod checkout;
mod cost;
mod goods;
mod promotion;
mod quote;
mod rate;
mod schedule;
mod selection;
mod series;
mod summary;
mod terms;

pub use add_ons::{ChosenAddOn, Conflict};
pub(crate) use add_ons::{conflict, drop_conflicts};
pub use bill::{Bill, Payment, Total};
pub use breakdown::{Breakdown, Line, LineKind};
pub use checkout::LeftToCheckout;
pub use cost::ItemCost;
pub use goods::{Deliveries, SubscriptionSaving};
pub use quote::{Charge, ChargeKind, Quote, QuoteOptions, quote};
pub(crate) use rate::Rate;
pub use selection::{Choices, Selection, Trials};
pub(crate) use selection::{check_months, check_quantity, check_usage};
pub use series::{Item, Subject};
pub use terms::{
    AddOnTerms, Commitment, Estimate, PromotionTerms, Renewal, SetupFee, Stage, TaxTerms, Terms, UnitPrice,
    UsageTerms,
};
