//! PayPal Subscriptions.

mod checkout;

use std::time::Duration;

use plancompare_core::Vendor;
use url::Url;

use crate::api::{Api, Auth};
use crate::exchange::Http;
use crate::json::Json;
use crate::list::{List, rows};
use crate::profile::SettingKind;
use crate::request::url_under;
use crate::run::{Detail, DetailCall, Run};
use crate::settings::Account;
use crate::token::Token;
use crate::{Checkout, Error, Fetched, Profile, Quota, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::PayPal,
    default_base_url: Some("https://api-m.paypal.com"),
    example_base_url: "https://api-m.paypal.com",
    credentials: &[&["client_id", "secret"]],
    settings: &[Setting {
        name: "checkout_base",
        example: r#""https://www.paypal.com""#,
        help: "The host of the subscribe page.",
        kind: SettingKind::Url,
    }],
    filters_by_product: true,
    quota: Quota::UNPUBLISHED,
    checkout: Checkout::Session,
};

pub(super) static API: Api = Api {
    is_test: is_sandbox,
    checkout: Some(checkout::API),
    ..Api::new(&PROFILE, "/v1", Auth::Login(|http, _| Box::pin(login(http))), |run, fetched| {
        Box::pin(fetch(run, fetched))
    })
};

async fn login(http: &Http) -> Result<Token, Error> {
    let account = &http.account;
    let request = account
        .post(&["oauth2", "token"], "application/x-www-form-urlencoded", "grant_type=client_credentials")
        .basic(account.credential("client_id"), account.credential("secret"));
    let bytes = http.write(&request).await?;
    let reply = Json::of(&bytes);
    let life = reply.at("expires_in").number().map(|seconds| Duration::from_secs(seconds as u64));
    Token::new(reply.at("access_token").text(), None, life)
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    let request = account
        .get(&["billing", "plans"])
        .query("page_size", 20)
        .query("total_required", true)
        .query_if("product_id", account.product.as_ref())
        .header("prefer", "return=representation");
    // Its links name another host and drop `total_required`, so pages are counted here.
    let plans = List::by_position(request, "plans", "id", "page", |page| {
        let linked = page.json.at("links").items().iter().any(|link| link.at("rel").is("next"));
        let counted = page.json.at("total_pages").number().map(|last| page.number < last);
        page.number_after(page.rows > 0 && counted.unwrap_or(linked))
    });
    fetched.replies = run.list(&plans.with_total("total_items").may_omit_rows()).await?;
    fetched.link_choices.is_single_unit = true;
    if let Some(base) = checkout_base(account) {
        fetched.link_rows("plans", "id", |id| {
            let mut url = url_under(&base, ["webapps", "billing", "plans", "subscribe"]);
            url.query_pairs_mut().append_pair("plan_id", id);
            url
        });
    }

    // `Prefer` is only a preference: a row may still come without its prices.
    let bare = rows(&fetched.replies, "plans")
        .filter(|row| row.at("billing_cycles").is_null() && row.at("status").is("ACTIVE"));
    let details = bare.filter_map(|row| row.at("id").text()).map(|id| Detail {
        call: DetailCall::Plan(account.get(&["billing", "plans", &id]), "id"),
        plan_ids: vec![id],
    });
    let details = details.collect();
    run.details(details, fetched).await
}

fn is_sandbox(account: &Account) -> bool {
    account.host().ends_with(".sandbox.paypal.com")
}

/// The adapter links to the live site, which does not know a sandbox's plans.
fn checkout_base(account: &Account) -> Option<Url> {
    let sandbox = is_sandbox(account);
    account.checkout_base().or_else(|| Url::parse("https://www.sandbox.paypal.com").ok().filter(|_| sandbox))
}
