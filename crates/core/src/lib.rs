//! Reads billing vendors' subscription plans into one exact model, and quotes and compares them.
//!
//! The crate does no I/O, reads no clock and uses no floats: callers hand in bytes and dates.
//!
//! # From a vendor's reply to a quote
//!
//! ```
//! use plancompare_core::{Input, Options, QuoteOptions, normalize, quote};
//!
//! let reply = br#"{"data": [{"id": "pro", "name": "Pro Monthly", "amount": "24.50", "currency": "USD",
//!     "intervalType": "MONTHLY", "intervalCount": 1, "trialDays": 0, "status": "ACTIVE"}]}"#;
//! let catalog = normalize(&[Input { name: "plans.json", bytes: reply }], &Options::default())?;
//!
//! let quote = quote(catalog.find("pro")?, &QuoteOptions::new("2027-01-31".parse()?, 3))?;
//! let dates: Vec<_> = quote.charges.iter().map(|charge| charge.date.to_string()).collect();
//! assert_eq!(dates, ["2027-01-31", "2027-02-28", "2027-03-31"]);
//! assert_eq!(quote.total.to_string(), "73.50");
//! # Ok::<(), plancompare_core::Error>(())
//! ```

#![warn(missing_docs)]
// The reading helpers that only adapters call.
#![cfg_attr(not(feature = "vendors"), allow(dead_code))]

mod audit;
mod billing;
mod compare;
mod curation;
mod error;
mod grouping;
mod input;
mod json;
pub mod limits;
mod link;
mod model;
#[cfg(feature = "vendors")]
mod normalize;
mod read;
#[cfg(feature = "schema")]
mod schema;
#[doc(hidden)]
pub mod sort;
#[cfg(feature = "vendors")]
mod vendors;

#[doc(hidden)]
pub use audit::describe;
pub use audit::{
    Change, ChangeKind, Check, Diff, Direction, Finding, catalog_csv, check, comparison_csv, curves, diff,
};
pub use billing::{
    AddOnTerms, Bill, Breakdown, Charge, ChargeKind, Choices, ChosenAddOn, Commitment, Conflict, Deliveries,
    Estimate, Item, ItemCost, LeftToCheckout, Line, LineKind, Payment, PromotionTerms, Quote, QuoteOptions,
    Renewal, Selection, SetupFee, Stage, Subject, SubscriptionSaving, TaxTerms, Terms, Total, Trials,
    UnitPrice, UsageTerms, quote,
};
pub use compare::{
    AddOnChoice, Cell, Column, CompareOptions, Comparison, Entry, FeatureRow, Lowest, MeterChoice,
    QuantityChoice, Relation, Saving, Summary, SummaryLine, compare,
};
#[doc(hidden)]
pub use curation::LinkTemplate;
pub use curation::{
    AddOnSettings, ColumnKind, Curation, ExtraColumn, FeatureSetting, FeatureSheet, Lasts, MeterSettings,
    PlanSettings, Trial, Unmatched,
};
pub use error::Error;
pub use input::{Input, Text, decode_text};
pub use model::*;
#[cfg(feature = "vendors")]
pub use normalize::{Explained, Options, check_reply, explain, normalize};
#[cfg(feature = "vendors")]
#[doc(hidden)]
pub use read::reply::html::html_to_text;
pub use read::{AssumedCurrency, Origin, Span, Topic};
#[cfg(feature = "schema")]
pub use schema::catalog_schema;
