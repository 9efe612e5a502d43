//! Stripe prices.

use std::collections::{BTreeMap, BTreeSet};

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
            help: "Use a Payment Link that sells a price alone as its checkout link.",
            kind: SettingKind::Flag,
        },
    ],
    filters_by_product: true,
    quota: Quota::new(25, 1),
    checkout: Checkout::Link,
};

pub(super) static API: Api = Api {
    retry_header: Some("stripe-should-retry"),
    is_test: |account| {
        ["sk_test_", "rk_test_"].iter().any(|start| account.credential("api_key").starts_with(start))
    },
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
    if account.flag("payment_links") {
        let request =
            account.get(&["payment_links"]).query("active", true).query("expand[]", "data.line_items");
        fetched.checkout_urls = payment_links(&run.list(&list(request)).await?);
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

/// A price that has several links gets none: one of them may be a private offer.
fn payment_links(links: &[Reply]) -> BTreeMap<String, String> {
    let mut by_price: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for link in rows(links, "data").filter(|link| link.at("active").is("true")) {
        if let (Some(price), Some(url)) = (sole_price(link), link.at("url").text()) {
            by_price.entry(price).or_default().push(url);
        }
    }
    by_price
        .into_iter()
        .filter(|(_, urls)| urls.len() == 1)
        .map(|(price, urls)| (price, urls.concat()))
        .collect()
}

/// The price that a link sells, where it sells just what the table shows.
fn sole_price(link: Json<'_>) -> Option<String> {
    let [item] = link.at("line_items.data").items()[..] else { return None };
    let days = |trial: Json<'_>| trial.at("trial_period_days").number().unwrap_or(0);
    let keeps_the_trial = days(link.at("subscription_data")) >= days(item.at("price.recurring"));
    let single = item.at("quantity").number().is_none_or(|quantity| quantity == 1);
    item.at("price.id").text().filter(|_| keeps_the_trial && single)
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn a_link_counts_only_where_it_sells_what_the_table_shows() {
        let item = |id: &str, quantity: u8| json!({ "quantity": quantity, "price": { "id": id } });
        let link =
            |url: &str, items: Value| json!({ "active": true, "url": url, "line_items": { "data": items } });
        let with_trial = json!({ "price": { "id": "trial", "recurring": { "trial_period_days": 7 } } });
        let links = json!({ "data": [
            link("https://buy.example/plain", json!([item("plain", 1)])),
            link("https://buy.example/bundle", json!([item("plain", 1), item("extra", 1)])),
            link("https://buy.example/five", json!([item("five", 5)])),
            link("https://buy.example/no-trial", json!([with_trial])),
            link("https://buy.example/public", json!([item("twice", 1)])),
            link("https://buy.example/friends", json!([item("twice", 1)])),
        ] });
        let found = payment_links(&[Reply { name: String::new(), bytes: links.to_string().into_bytes() }]);
        assert_eq!(found, BTreeMap::from([("plain".into(), "https://buy.example/plain".into())]));
    }
}
