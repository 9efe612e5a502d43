//! One adapter per vendor. Nothing outside this folder knows a vendor's field names.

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
mod pricing2yaml;
mod razorpay;
mod recurly;
mod shopify;
mod stripe;
mod woocommerce;

use crate::read::reply::Adapter;

pub(crate) const ADAPTERS: &[&Adapter] = &[
    &ascendott::ADAPTER,
    &pabbly::ADAPTER,
    &gatepay::ADAPTER,
    &openpay::ADAPTER,
    &stripe::ADAPTER,
    &paddle::ADAPTER,
    &chargebee::ADAPTER,
    &recurly::ADAPTER,
    &paypal::ADAPTER,
    &razorpay::ADAPTER,
    &lemonsqueezy::ADAPTER,
    &paystack::ADAPTER,
    &shopify::ADAPTER,
    &woocommerce::ADAPTER,
    &polar::ADAPTER,
    &pricing2yaml::ADAPTER,
];
