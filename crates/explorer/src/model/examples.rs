//! The replies under `www/explorer/examples/`, which are fetched when asked for.

use plancompare_core::Vendor;

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Example {
    pub vendor: Vendor,
    pub files: &'static [&'static str],
    /// What it shows best.
    pub theme: &'static str,
}

const fn example(vendor: Vendor, files: &'static [&'static str], theme: &'static str) -> Example {
    Example { vendor, files, theme }
}

pub(crate) const EXAMPLES: [Example; 16] = [
    example(Vendor::Stripe, &["prices"], "Seats and volume tiers"),
    example(Vendor::Paddle, &["prices"], "Prices by country"),
    example(Vendor::Chargebee, &["item-prices", "items"], "Graduated tiers"),
    example(Vendor::Recurly, &["plans"], "Ramps and setup fees"),
    example(Vendor::PayPal, &["plans"], "A paid trial"),
    example(Vendor::Razorpay, &["plans"], "Three billing periods"),
    example(Vendor::LemonSqueezy, &["variants", "prices", "products", "store"], "A lifetime licence"),
    example(Vendor::Paystack, &["plans"], "Weekly and instalments"),
    example(Vendor::AscendOtt, &["plans"], "Passes that run out"),
    example(Vendor::Pabbly, &["plans"], "No stated currency"),
    example(Vendor::GatePay, &["plans", "detail-1", "detail-2", "detail-3"], "Crypto amounts"),
    example(Vendor::OpenPay, &["plans"], "Monthly and yearly"),
    example(Vendor::Shopify, &["product"], "Subscribe and save"),
    example(Vendor::WooCommerce, &["products", "settings"], "A sale and a fixed term"),
    example(Vendor::Polar, &["products"], "A fee, seats and credits"),
    example(Vendor::Pricing2Yaml, &["pricing"], "Add-ons and limits"),
];

/// The first example, after a round of price changes.
pub(crate) const REPRICED: Example = example(Vendor::Stripe, &["prices-next"], "repriced");

impl Example {
    pub(crate) fn label(self) -> String {
        format!("{} example{}", self.vendor.title(), if self == REPRICED { ", repriced" } else { "" })
    }

    /// Each file's name, and its URL from the page.
    pub(crate) fn locations(self) -> impl Iterator<Item = (String, String)> {
        let extension = if self.vendor == Vendor::Pricing2Yaml { "yml" } else { "json" };
        let names = self.files.iter().map(move |file| format!("{file}.{extension}"));
        names.map(move |name| (name.clone(), format!("examples/{}/{name}", self.vendor)))
    }
}
