//! Fetches plans from billing vendors and serves them as public catalogs.
//!
//! A source is refreshed in the background into a snapshot; a table turns its sources' snapshots
//! into compressed replies; a request only picks one of those. So no shopper causes a vendor call,
//! and no vendor's trouble reaches a shopper.
//!
//! ```no_run
//! # async fn run() -> Result<(), Box<dyn std::error::Error>> {
//! use plancompare_proxy::{Config, Server};
//!
//! let server = Server::builder(Config::load("plancompare.toml")?).start().await?;
//! println!("http://{}", server.address());
//! # Ok(()) }
//! ```

mod app;
mod checkout;
mod config;
mod http;
mod live;
mod platform;
mod redis;
mod server;
mod site;
mod source;
mod state_dir;
#[cfg(test)]
mod stored_tests;
mod sync;
mod table;

use plancompare_clients::{self as clients, digest};

pub use checkout::{Buyer, Receipt};
pub use config::{Config, ConfigError};
pub use live::{Live, LiveError};
pub use platform::{Network, SystemClock};
pub use server::{Builder, Server};
// For the command line, the tests and the fuzz targets.
#[doc(hidden)]
pub use {checkout::grant, config::parse_address, digest::random_token, http::Problem};
