//! One client per vendor: a `PROFILE` that describes it, and an `API` that calls it.

use plancompare_core::Vendor;

use crate::Profile;
use crate::api::Api;

/// Two lists, so that a program which asks only for profiles links no calls.
macro_rules! vendors {
    ($($module:ident,)+) => {
        static PROFILES: &[&Profile] = &[$(&$module::PROFILE,)+];
        static APIS: &[&Api] = &[$(&$module::API,)+];
    };
}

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

vendors! {
    ascendott,
    chargebee,
    gatepay,
    lemonsqueezy,
    openpay,
    pabbly,
    paddle,
    paypal,
    paystack,
    razorpay,
    recurly,
    stripe,
}

/// The description of a vendor's API; `None` for plans that come from files only.
pub fn profile(vendor: Vendor) -> Option<&'static Profile> {
    PROFILES.iter().copied().find(|profile| profile.vendor == vendor)
}

pub(crate) fn api(vendor: Vendor) -> Option<&'static Api> {
    APIS.iter().copied().find(|api| api.profile.vendor == vendor)
}

#[cfg(test)]
mod tests {
    use crate::Checkout;

    #[test]
    fn a_profile_promises_a_checkout_just_where_there_is_one() {
        for api in super::APIS {
            assert_eq!(api.profile.checkout != Checkout::Link, api.checkout.is_some(), "{:?}", api.profile);
        }
    }
}
