//! One client per vendor.

mod ascendott;
mod chargebee;
mod gatepay;
mod lemonsqueezy;
mod openpay;
mod pabbly;
mod paddle;
mod paypal;
mod paystack;
mod razorpay;
mod recurly;
mod stripe;

pub use ascendott::DEVICES;
pub(super) use ascendott::create_subscription;
pub(super) use gatepay::create_order;
use plancompare_core::Vendor;

use super::Profile;

static ALL: &[&Profile] = &[
    &ascendott::PROFILE,
    &pabbly::PROFILE,
    &gatepay::PROFILE,
    &openpay::PROFILE,
    &stripe::PROFILE,
    &paddle::PROFILE,
    &chargebee::PROFILE,
    &recurly::PROFILE,
    &paypal::PROFILE,
    &razorpay::PROFILE,
    &lemonsqueezy::PROFILE,
    &paystack::PROFILE,
];

/// The description of a vendor's API; `None` for plans written by hand.
pub fn profile(vendor: Vendor) -> Option<&'static Profile> {
    ALL.iter().copied().find(|profile| profile.vendor == vendor)
}
