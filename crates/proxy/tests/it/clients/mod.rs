//! The clients against the stand-ins, with each catalog read by the core.

mod checkout;
mod coupons;
mod demo_catalogs;
mod faults;
mod paging;
mod private_fields;
mod settings;
mod side_lists;
mod storefronts;
mod third_party;

use std::sync::Arc;
use std::time::Duration;

use plancompare_clients::{Client, Error, Settings, SettingsError};
use plancompare_core::{Catalog, Options};
use plancompare_proxy::{Network, SystemClock};
use plancompare_sandbox::StandIn;
use serde_json::Value;

/// Makes a test for each vendor out of `async fn $check(vendor: &str)`.
macro_rules! for_vendors {
    ($check:ident) => {
        for_vendors!($check: ascendott pabbly gatepay openpay stripe paddle chargebee recurly paypal razorpay
            lemonsqueezy paystack shopify woocommerce polar);
    };
    ($check:ident: $($vendor:ident)+) => {
        mod $check {
            $(#[tokio::test] async fn $vendor() { super::$check(stringify!($vendor)).await })+
        }
    };
}
use for_vendors;

fn start(vendor: &str) -> StandIn {
    StandIn::start(vendor).unwrap()
}

fn settings_for(vendor: &StandIn) -> Settings {
    let own = |&(name, value): &(&str, &str)| (name.to_owned(), value.to_owned());
    let mut settings = Settings::new(vendor.vendor().parse().unwrap());
    settings.base_url = Some(vendor.base_url());
    settings.credentials = vendor.credentials().iter().map(own).collect();
    settings.extra = vendor.settings().iter().map(own).collect();
    settings.product = settings.extra.remove("product");
    settings.limits.retry_pause = Duration::from_millis(1);
    settings
}

fn client_with(vendor: &StandIn, change: impl FnOnce(&mut Settings)) -> Client {
    let mut settings = settings_for(vendor);
    change(&mut settings);
    connect(settings).unwrap()
}

fn connect(settings: Settings) -> Result<Client, SettingsError> {
    Client::new(settings, Arc::new(Network::default()), Arc::new(SystemClock::default()))
}

fn client(vendor: &StandIn) -> Client {
    client_with(vendor, |_| {})
}

async fn catalog(client: &Client) -> Catalog {
    client.fetch(&|_| {}).await.unwrap().catalog(&Options::default()).unwrap()
}

async fn failure(client: &Client) -> Error {
    client.fetch(&|_| {}).await.expect_err("the fetch must fail")
}

/// The plans on sale, as the catalog's JSON has them.
fn on_sale(catalog: &Catalog) -> Vec<Value> {
    let public = catalog.public("2027-01-01".parse().unwrap());
    public.plans.iter().map(|plan| serde_json::to_value(plan).unwrap()).collect()
}

/// An amount in hundredths; it must have no finer digit.
fn cents(amount: &Value) -> u64 {
    let (whole, fraction) =
        amount.as_str().unwrap().split_once('.').unwrap_or((amount.as_str().unwrap(), ""));
    assert!(fraction.len() <= 2, "{amount}");
    format!("{whole}{fraction:0<2}").parse().unwrap()
}

fn price(price: &Value) -> String {
    match price["model"].as_str().unwrap() {
        "flat" | "perUnit" => cents(&price["amount"]).to_string(),
        "unknown" => "?".into(),
        "plusShipping" => self::price(&price["base"]) + "+shipping",
        "withUsage" => self::price(&price["base"]) + "+usage",
        model => {
            let tiers = price["tiers"].as_array().unwrap().iter();
            let tiers: Vec<_> =
                tiers.map(|tier| format!("{}@{}", tier["upTo"], cents(&tier["unitAmount"]))).collect();
            format!("{model}({})", tiers.join(","))
        }
    }
}

/// An offer on a line: `USD 14day:0 1month:4900`, with `+` before a setup fee and `x` before a number of cycles.
fn terms(offer: &Value) -> String {
    let mut words = vec![offer["currency"].as_str().unwrap().to_owned()];
    words.extend(
        Some(&offer["setupFee"])
            .filter(|fee| !fee.is_null())
            .map(price)
            .filter(|fee| fee != "0")
            .map(|fee| format!("+{fee}")),
    );
    for phase in offer["phases"].as_array().unwrap() {
        let period = match (phase["period"]["count"].as_u64(), phase["period"]["unit"].as_str()) {
            (Some(12), Some("month")) => "1year".into(),
            (Some(count), Some(unit)) => format!("{count}{unit}"),
            _ => "once".into(),
        };
        let cycles = phase["cycles"].as_u64().map_or(String::new(), |cycles| format!("x{cycles}"));
        words.push(format!("{period}{cycles}:{}", price(&phase["price"])));
    }
    words.join(" ")
}

/// The status and body of a call that no client of ours would make.
async fn send(request: impl FnOnce(&reqwest::Client) -> reqwest::RequestBuilder) -> (u16, String) {
    #[allow(deprecated)]
    let _ = rustls::crypto::ring::default_provider().install_default();
    let client = reqwest::Client::builder().tls_certs_only([]).no_proxy().build().unwrap();
    let reply = request(&client).send().await.unwrap();
    (reply.status().as_u16(), reply.text().await.unwrap())
}
