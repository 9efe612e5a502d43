//! For the merchant rather than the shopper: what changed, what looks wrong, and what costs less when.

mod check;
mod csv;
pub mod curves;
pub mod describe;
mod diff;
#[cfg(test)]
mod testing;

pub use check::{Check, Finding, check};
pub use csv::{catalog_csv, comparison_csv};
pub use diff::{Change, ChangeKind, Diff, Direction, diff};

use crate::Plan;

fn has_checkout(plan: &Plan) -> bool {
    plan.checkout_url.is_some() || plan.presentation.as_ref().is_some_and(|shown| shown.checkout.is_some())
}
