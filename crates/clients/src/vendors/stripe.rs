//! Stripe prices.

mod checkout;
mod coupons;
mod links;

use std::collections::BTreeSet;

use plancompare_core::Vendor;

use crate::api::{Api, Auth};
use crate::json::Json;
use crate::list::{List, rows};
use crate::profile::SettingKind;
use crate::request::Request;
use crate::run::Run;
use crate::settings::Account;
use crate::{Checkout, Error, ErrorKind, Fetched, Profile, Quota, Reply, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Stripe,
    default_base_url: Some("https://api.stripe.com"),
    example_base_url: "https://api.stripe.com",
    credentials: &[&["api_key"]],
    settings: &[
        Setting {
            name: "one_time",
            example: "true",
            help: "Read one-time prices too, such as a lifetime deal.",
            kind: SettingKind::Flag,
        },
        Setting {
            name: "payment_links",
            example: "true",
            help: "Use a Payment Link that sells just a plan as its checkout link.",
            kind: SettingKind::Flag,
        },
        Setting {
            name: "automatic_tax",
            example: "true",
            help: "Have Stripe Tax add tax in a checkout session.",
            kind: SettingKind::Flag,
        },
    ],
    filters_by_product: true,
    quota: Quota::new(25, 1),
    checkout: Checkout::Session,
};

pub(super) static API: Api = Api {
    retry_header: Some("stripe-should-retry"),
    is_test: |account| {
        ["sk_test_", "rk_test_"].iter().any(|start| account.credential("api_key").starts_with(start))
    },
    checkout: Some(checkout::API),
    webhook: Some(checkout::WEBHOOK),
    ..Api::new(&PROFILE, "/v1", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)))
};

fn sign(account: &Account, request: Request) -> Request {
    request.bearer(account.credential("api_key")).header("stripe-version", VERSION)
}

const VERSION: &str = "2026-07-29.dahlia";

fn list(request: Request) -> List {
    List::by_cursor(request.query("limit", 100), "data", "id", "starting_after", |page| {
        if !page.has_more("has_more")? {
            return Ok(None);
        }
        let id = page.last_id.ok_or_else(|| Error::new(ErrorKind::Paging, "an empty page promises more"))?;
        Ok(Some(id.into()))
    })
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    let prices = account
        .get(&["prices"])
        .query("active", true)
        .query_if("type", (!account.flag("one_time")).then_some("recurring"))
        .query_if("product", account.product.as_ref())
        .query("expand[]", "data.product")
        .query("expand[]", "data.tiers")
        .query("expand[]", "data.currency_options");
    fetched.replies = match run.list(&list(prices.clone())).await {
        Err(error) if error.status == Some(404) => legacy_plans(run).await.map_err(|_| error)?,
        replies => replies?,
    };

    // Tiers in another currency come only when that currency is named.
    let currencies = currencies_without_tiers(&fetched.replies);
    if !currencies.is_empty() {
        let expand =
            |request: Request, code| request.query("expand[]", format!("data.currency_options.{code}.tiers"));
        run.discard(&fetched.replies);
        match run.list(&list(currencies.iter().fold(prices, expand))).await {
            // The prices in those currencies are then unknown, and the others stand.
            Err(error) if error.status == Some(400) => {
                tracing::warn!(%error, "tiers in other currencies were refused")
            }
            replies => fetched.replies = replies?,
        }
    }
    let has_prices = fetched.has_rows("data");
    let names_meter = |price: Json<'_>| !price.at("recurring.meter").is_null();
    if rows(&fetched.replies, "data").any(names_meter) {
        let loss = "usage is named by its price's id; let the key read Billing Meters";
        run.optional_list(&list(account.get(&["billing", "meters"])), fetched, loss).await?;
    }
    for name in account.coupons.iter().filter(|_| has_prices) {
        coupons::fetch(run, fetched, name).await?;
    }
    if account.flag("payment_links") && !account.sessions {
        let request =
            account.get(&["payment_links"]).query("active", true).query("expand[]", "data.line_items");
        fetched.link_replies = run.list(&list(request)).await?;
        fetched.amend = Some(links::add);
    }
    Ok(())
}

/// For servers that imitate Stripe from before it had prices, such as localstripe.
async fn legacy_plans(run: &Run<'_>) -> Result<Vec<Reply>, Error> {
    let plans =
        run.account.get(&["plans"]).query("active", true).query_if("product", run.account.product.as_ref());
    run.list(&list(plans.query("expand[]", "data.product").query("expand[]", "data.tiers"))).await
}

fn currencies_without_tiers(prices: &[Reply]) -> BTreeSet<String> {
    let mut currencies = BTreeSet::new();
    for price in rows(prices, "data").filter(|price| price.at("billing_scheme").is("tiered")) {
        price.at("currency_options").each(|code, option| {
            let is_code = code.len() == 3 && code.bytes().all(|byte| byte.is_ascii_lowercase());
            if is_code && option.at("tiers").is_null() && !price.at("currency").is(code) {
                currencies.insert(code.to_owned());
            }
        });
    }
    currencies
}
