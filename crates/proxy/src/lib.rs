//! Fetches plans from billing vendors and serves them as public catalogs.

pub mod clients;
