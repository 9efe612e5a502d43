//! The service as a server of its own: sockets, timers, `state_dir`, Redis and the operator's routes.
//!
//! ```no_run
//! # async fn run() -> Result<(), Box<dyn std::error::Error>> {
//! use plancompare_proxy::{Config, Server};
//!
//! let server = Server::builder(Config::load("plancompare.toml")?).start().await?;
//! println!("http://{}", server.address());
//! # Ok(()) }
//! ```

mod compression;
mod config;
mod connection;
mod health;
mod host;
mod network;
mod open_files;
mod operator;
mod redis;
mod running;
mod server;
mod state_dir;
mod storage;

pub use config::{Config, parse_address};
pub use health::{Part, Trouble};
pub use host::{SystemClock, host};
pub use network::Network;
pub use plancompare_clients::digest::random_token;
pub use plancompare_service::host::Host;
pub use plancompare_service::{Buyer, ConfigError, Live, LiveError, Receipt, VendorReadings, grant};
pub use server::{Builder, Server};
pub use state_dir::StateDir;
