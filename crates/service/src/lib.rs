//! Fetches plans from billing vendors and serves them as public catalogs, on any [`Host`].
//!
//! A source is refreshed into a snapshot; a table turns its sources' snapshots into prepared replies;
//! a request only picks one of those. So traffic does not add vendor calls, and no vendor's trouble
//! reaches a shopper.

// The layers, lowest first. Each imports only those above it in this list, which `tests/layers.rs` checks.
mod lock;

pub mod host;

pub mod store;

mod reply;

pub mod config;

mod sources;

mod tables;

mod checkout;

mod live;

mod site;

mod report;

mod routes;

mod service;

pub use checkout::{Buyer, Receipt, grant, ledger::REMEMBER_GRANTS_FOR};
pub use config::{Config, ConfigError};
pub use live::{Live, LiveError, VendorReadings};
pub use reply::{Problem, json_reply, text_reply};
pub use report::{Metrics, Report};
pub use routes::{Caller, PostRoute};
pub use service::{Options, Service};
