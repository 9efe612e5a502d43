//! Each vendor's traps, on replies written for these tests. Whatever must not reach a catalog says `PRIVATE`.

mod add_ons;
mod ascendott;
mod chargebee;
mod coupons;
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
mod rules;
mod shopify;
mod stripe;
mod woocommerce;

use plancompare_core::Vendor;
use serde_json::Value;

/// For each vendor, replies that belong together and use most of what it can say.
pub fn every_vendors_replies() -> impl Iterator<Item = (Vendor, Vec<Value>)> {
    Vendor::ALL.iter().map(|&vendor| {
        let replies = match vendor {
            Vendor::AscendOtt => ascendott::replies(),
            Vendor::Chargebee => chargebee::replies(),
            Vendor::GatePay => gatepay::replies(),
            Vendor::LemonSqueezy => lemonsqueezy::replies(),
            Vendor::OpenPay => openpay::replies(),
            Vendor::Pabbly => pabbly::replies(),
            Vendor::Paddle => paddle::replies(),
            Vendor::PayPal => paypal::replies(),
            Vendor::Paystack => paystack::replies(),
            Vendor::Razorpay => razorpay::replies(),
            Vendor::Recurly => recurly::replies(),
            Vendor::Stripe => stripe::replies(),
            Vendor::Shopify => shopify::replies(),
            Vendor::WooCommerce => woocommerce::replies(),
            Vendor::Polar => polar::replies(),
            other => panic!("{other} has no replies here"),
        };
        (vendor, replies)
    })
}
