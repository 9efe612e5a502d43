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

use crate::{Currency, Offer, Period, Plan};

/// The regular period in its largest whole unit; `None` for a purchase for good.
fn regular_period(offer: &Offer) -> Option<Period> {
    offer.regular()?.period.map(Period::canonical)
}

/// The currency of the headline price.
fn regular_currency(offer: &Offer) -> Option<Currency> {
    offer.regular()?.currency.or(offer.currency)
}

fn has_checkout(plan: &Plan) -> bool {
    plan.checkout_url.is_some() || plan.presentation.as_ref().is_some_and(|shown| shown.checkout.is_some())
}
