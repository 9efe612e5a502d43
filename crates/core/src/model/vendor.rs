use std::str::FromStr;

use crate::Error;
use crate::error::quoted;

/// `released` are the vendors of the first release. Each variant keeps its place, and so its number in a cast.
macro_rules! vendors {
    (
        released { $($variant:ident = $word:literal, $title:literal;)+ }
        later { $($later:ident = $later_word:literal, $later_title:literal;)* }
    ) => {
        word_enum! {
            /// Where a plan is billed.
            Vendor {
                $(#[doc = $title] $variant = $word,)+
                /// A plan written by hand, or from a vendor that this release does not know.
                Custom = "custom",
                /// A plan from a file in the open Pricing2Yaml format.
                Pricing2Yaml = "pricing2yaml",
                $(#[doc = $later_title] $later = $later_word,)*
            }
        }

        impl Vendor {
            /// Every billing vendor: all but `Custom` and `Pricing2Yaml`, which have no API.
            pub const ALL: &[Self] = &[$(Self::$variant,)+ $(Self::$later,)*];

            /// The name as its owner writes it.
            pub fn title(self) -> &'static str {
                match self {
                    $(Self::$variant => $title,)+
                    $(Self::$later => $later_title,)*
                    Self::Custom => "Custom",
                    Self::Pricing2Yaml => "Pricing2Yaml",
                }
            }
        }
    };
}

vendors! {
    released {
        AscendOtt = "ascendott", "AscendOTT";
        Pabbly = "pabbly", "Pabbly";
        GatePay = "gatepay", "GatePay";
        OpenPay = "openpay", "OpenPay";
        Stripe = "stripe", "Stripe";
        Paddle = "paddle", "Paddle";
        Chargebee = "chargebee", "Chargebee";
        Recurly = "recurly", "Recurly";
        PayPal = "paypal", "PayPal";
        Razorpay = "razorpay", "Razorpay";
        LemonSqueezy = "lemonsqueezy", "Lemon Squeezy";
        Paystack = "paystack", "Paystack";
    }
    later {
        Shopify = "shopify", "Shopify";
        WooCommerce = "woocommerce", "WooCommerce";
        Polar = "polar", "Polar";
    }
}

impl FromStr for Vendor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_word(&text.trim().replace([' ', '-', '_'], "")).ok_or_else(|| {
            let names: Vec<_> =
                Self::ALL.iter().chain([&Self::Pricing2Yaml]).map(|vendor| vendor.as_str()).collect();
            Error::new("invalid-argument", format!("{} is not one of {}", quoted(text), names.join(", ")))
        })
    }
}
