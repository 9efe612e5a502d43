//! Pabbly Subscription Billing.

use std::collections::BTreeSet;

use plancompare_core::Vendor;

use crate::api::{Api, Auth};
use crate::coupons::{is_named, refusal};
use crate::json::Json;
use crate::list::{List, rows};
use crate::request::Request;
use crate::run::Run;
use crate::settings::Account;
use crate::{Checkout, Error, ErrorKind, Fetched, Profile, Quota, Reply};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Pabbly,
    default_base_url: Some("https://payments.pabbly.com"),
    example_base_url: "https://payments.pabbly.com",
    credentials: &[&["api_key", "secret"]],
    settings: &[],
    filters_by_product: true,
    quota: Quota::new(10_000, 86_400),
    checkout: Checkout::Link,
};

pub(super) static API: Api = Api {
    refine: Some(refine),
    ..Api::new(&PROFILE, "/api/v1", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)))
};

fn sign(account: &Account, request: Request) -> Request {
    request.basic(account.credential("api_key"), account.credential("secret"))
}

const PAGE: usize = 100;

/// Add-ons take a call for each product, and the quota is 10,000 calls a day.
const MAX_PRODUCTS_WITH_ADD_ONS: usize = 20;

fn list(account: &Account, path: &[&str]) -> List {
    let request = Request { means_empty: Some(none_found), ..account.get(path).query("limit", PAGE) };
    List::by_position(request, "data", "id", "page", |page| page.number_after(page.rows >= PAGE))
        .may_omit_rows()
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    let path: Vec<&str> = ["plans"].into_iter().chain(account.product.as_deref()).collect();
    fetched.replies = run.list(&list(account, &path)).await?;
    let on_sale = rows(&fetched.replies, "data").filter(|plan| plan.at("plan_active").is("true"));
    let products: BTreeSet<String> = on_sale.filter_map(|plan| plan.at("product_id").text()).collect();

    if products.len() > MAX_PRODUCTS_WITH_ADD_ONS {
        let cause = format!("the account has more than {MAX_PRODUCTS_WITH_ADD_ONS} products; set `product`");
        fetched.go_without("add-ons are not read", &cause);
    } else {
        for product in &products {
            run.optional_list(&list(account, &["addons", product]), fetched, "add-ons are not read").await?;
        }
    }
    for product in products.iter().filter(|_| !account.coupons.is_empty()) {
        let coupons = list(account, &["coupon", product]);
        let all = run
            .list(&coupons)
            .await
            .map_err(|error| refusal(error, "use the account's own key and secret"))?;
        // No call gives one coupon, so the others are dropped here.
        let is_wanted = |row: &Json<'_>| {
            account.coupons.iter().any(|name| is_named(name, row.at("id"), row.at("coupon_code")))
        };
        let named = rows(&all, "data").filter(is_wanted);
        fetched
            .replies
            .extend(named.map(|row| Reply { name: coupons.request.to_string(), bytes: row.raw().into() }));
    }
    Ok(())
}

/// An empty page is an error worded "No … found".
fn none_found(reply: Json<'_>) -> bool {
    let message = reply.at("message").text().or_else(|| reply.at("error").text()).unwrap_or_default();
    let message = message.trim().trim_end_matches(['.', '!']).to_ascii_lowercase();
    message.starts_with("no ") && message.ends_with(" found")
}

fn refine(reply: Json<'_>, error: &mut Error) {
    if reply.at("message").is("Invalid user api") {
        error.kind = ErrorKind::Credentials;
    }
}
