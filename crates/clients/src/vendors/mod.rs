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
mod polar;
mod razorpay;
mod recurly;
mod shopify;
mod stripe;
mod woocommerce;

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
    polar,
    razorpay,
    recurly,
    shopify,
    stripe,
    woocommerce,
}

/// The description of a vendor's API; `None` for plans that come from files only.
pub fn profile(vendor: Vendor) -> Option<&'static Profile> {
    PROFILES.iter().copied().find(|profile| profile.vendor == vendor)
}

/// What a merchant sets up at a vendor for checkout and webhooks, for `init`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Setup {
    /// What a key needs to read plans and create checkouts.
    pub permissions: Option<&'static str>,
    /// What `webhook_secret` holds, and the events to subscribe to.
    pub webhook: Option<(&'static str, &'static str)>,
}

pub fn setup(vendor: Vendor) -> Setup {
    api(vendor).map_or_else(Setup::default, |api| Setup {
        permissions: api.checkout.as_ref().map(|checkout| checkout.permissions),
        webhook: api.webhook.as_ref().map(|webhook| (webhook.secret, webhook.events)),
    })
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
