//! Lemon Squeezy, where a plan is a variant joined to its product, its newest price and the store.

use std::collections::HashSet;

use plancompare_core::Vendor;

use crate::api::{Api, Auth};
use crate::coupons::{is_named, refusal};
use crate::json::Json;
use crate::list::{List, rows};
use crate::profile::SettingKind;
use crate::request::Request;
use crate::run::{Detail, DetailCall, Run};
use crate::settings::Account;
use crate::{Checkout, Error, ErrorKind, Fetched, Profile, Quota, Reply, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::LemonSqueezy,
    default_base_url: Some("https://api.lemonsqueezy.com"),
    example_base_url: "https://api.lemonsqueezy.com",
    credentials: &[&["api_key"]],
    settings: &[Setting {
        name: "store",
        example: r#""12345""#,
        help: "The id of the store, where the account has several.",
        kind: SettingKind::Id,
    }],
    filters_by_product: true,
    quota: Quota::per_minute(300),
    checkout: Checkout::Link,
};

pub(super) static API: Api =
    Api::new(&PROFILE, "/v1", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)));

fn sign(account: &Account, request: Request) -> Request {
    request.bearer(account.credential("api_key")).header("accept", JSON_API).header("content-type", JSON_API)
}

const JSON_API: &str = "application/vnd.api+json";

fn list(request: Request) -> List {
    let list = List::by_position(request.query("page[size]", 100), "data", "id", "page[number]", |page| {
        let counted = page.json.at("meta.page.lastPage").number().map(|last| page.number < last);
        page.number_after(counted.unwrap_or_else(|| !page.json.at("links.next").is_null()))
    });
    list.with_total("meta.page.total")
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    let (store, products) = if let Some(product) = &account.product {
        let product = run.one(&account.get(&["products", product]).query("include", "variants")).await?;
        let store =
            product.iter().find_map(|reply| Json::of(&reply.bytes).at("data.attributes.store_id").text());
        (store.ok_or_else(|| Error::new(ErrorKind::Malformed, "the product names no store"))?, product)
    } else {
        let store = store_id(run).await?;
        let request =
            account.get(&["products"]).query("filter[store_id]", &store).query("include", "variants");
        (store, run.list(&list(request)).await?)
    };

    // Prices have no store filter, so asking by variant is what keeps other stores' out.
    let details = variants_on_offer(&products).into_iter().map(|id| {
        let request =
            account.get(&["prices"]).query("filter[variant_id]", &id).label(format!("variant {id}"));
        Detail { plan_ids: vec![id], call: DetailCall::List(list(request)) }
    });
    let details = details.collect();
    fetched.replies = products;
    if fetched.has_rows("included") {
        fetched.replies.extend(run.one(&account.get(&["stores", &store])).await?);
        if !account.coupons.is_empty() {
            fetched.replies.extend(discounts(run, &store).await?);
        }
    }
    run.details(details, fetched).await
}

/// No filter finds a discount by its code, so the store's list is read for the ids and then dropped.
async fn discounts(run: &Run<'_>, store: &str) -> Result<Vec<Reply>, Error> {
    const PERMISSION: &str = "use a key of the store's account";
    let account = run.account;
    let request = account.get(&["discounts"]).query("filter[store_id]", store);
    let all = run.list(&list(request)).await.map_err(|error| refusal(error, PERMISSION))?;
    let is_wanted = |row: &Json<'_>| {
        account.coupons.iter().any(|name| is_named(name, row.at("id"), row.at("attributes.code")))
    };
    let mut requests = Vec::new();
    for row in rows(&all, "data").filter(is_wanted) {
        // Redemptions are counted only where they are limited, which also limits their number.
        let is_limited = row.at("attributes.is_limited_redemptions").is("true");
        let include = if is_limited { "variants,discount-redemptions" } else { "variants" };
        requests
            .extend(row.at("id").text().map(|id| account.get(&["discounts", &id]).query("include", include)));
    }
    run.discard(&all);
    let mut named = Vec::new();
    for request in requests {
        named.extend(run.coupon(&request, PERMISSION).await?);
    }
    Ok(named)
}

async fn store_id(run: &Run<'_>) -> Result<String, Error> {
    if let Some(store) = run.account.setting("store") {
        return Ok(store.into());
    }
    let stores = run.list(&list(run.account.get(&["stores"]))).await?;
    let ids: Vec<String> =
        rows(&stores, "data").filter_map(|row| row.at("id").number()).map(|id| id.to_string()).collect();
    match &ids[..] {
        [only] => Ok(only.clone()),
        [] => Err(Error::invalid("the account has no store")),
        _ => Err(Error::invalid(format!(
            "the account has several stores; set `store` to one of {}",
            ids.join(", ")
        ))),
    }
}

/// A `pending` variant may be on sale; only drafts, and the variants of drafts, surely are not.
fn variants_on_offer(products: &[Reply]) -> Vec<String> {
    let is_draft = |row: &Json<'_>| row.at("attributes.status").is("draft");
    let drafts: HashSet<_> = rows(products, "data").filter(is_draft).map(|row| row.at("id").text()).collect();
    rows(products, "included")
        .filter(|row| row.at("type").is("variants") && !is_draft(row))
        .filter(|row| !drafts.contains(&row.at("attributes.product_id").text()))
        .filter_map(|row| row.at("id").text())
        .collect()
}
