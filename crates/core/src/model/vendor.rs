use std::str::FromStr;

use crate::Error;
use crate::error::quoted;

macro_rules! vendors {
    ($($variant:ident = $word:literal, $title:literal;)+) => {
        word_enum! {
            /// Where a plan is billed.
            Vendor {
                $(#[doc = $title] $variant = $word,)+
                /// A plan written by hand, or from a vendor that this release does not know.
                Custom = "custom",
            }
        }

        impl Vendor {
            /// Every vendor that has an adapter.
            pub const ALL: &[Self] = &[$(Self::$variant,)+];

            /// The name as its owner writes it.
            pub fn title(self) -> &'static str {
                match self {
                    $(Self::$variant => $title,)+
                    Self::Custom => "Custom",
                }
            }
        }
    };
}

vendors! {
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

impl FromStr for Vendor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_word(&text.trim().replace([' ', '-', '_'], "")).ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|vendor| vendor.as_str()).collect();
            Error::new("invalid-argument", format!("{} is not one of {}", quoted(text), names.join(", ")))
        })
    }
}
