//! Paddle Billing.

use plancompare_core::Vendor;

use crate::api::{Api, Auth};
use crate::list::List;
use crate::profile::SettingKind;
use crate::request::Request;
use crate::run::Run;
use crate::settings::Account;
use crate::{Checkout, Error, Fetched, Profile, Quota, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Paddle,
    default_base_url: Some("https://api.paddle.com"),
    example_base_url: "https://api.paddle.com",
    credentials: &[&["api_key"]],
    settings: &[
        Setting {
            name: "one_time",
            example: "true",
            help: "Read one-time prices too, such as a lifetime deal.",
            kind: SettingKind::Flag,
        },
        Setting {
            name: "checkout_base",
            example: r#""https://pay.paddle.io/checkout/hsc_yours""#,
            help: "The URL of a hosted checkout, to which each price's id is added.",
            kind: SettingKind::Url,
        },
    ],
    filters_by_product: true,
    quota: Quota::per_minute(240),
    checkout: Checkout::Link,
};

pub(super) static API: Api = Api {
    is_test: |account| {
        account.credential("api_key").starts_with("pdl_sdbx_") || account.host() == "sandbox-api.paddle.com"
    },
    ..Api::new(&PROFILE, "", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)))
};

fn sign(account: &Account, request: Request) -> Request {
    request.bearer(account.credential("api_key")).header("paddle-version", 1)
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    let request = account
        .get(&["prices"])
        .query("include", "product")
        .query("status", "active")
        .query_if("recurring", (!account.flag("one_time")).then_some(true))
        .query_if("product_id", account.product.as_ref())
        .query("per_page", 200);
    // The last page has a `next` link too, and `estimated_total` is often wrong.
    let prices = List::by_cursor(request, "data", "id", "after", |page| {
        let more = page.has_more("meta.pagination.has_more")?;
        more.then(|| page.cursor_in_link("meta.pagination.next", "after")).transpose()
    });
    fetched.replies = run.list(&prices).await?;
    if let Some(base) = account.checkout_base() {
        fetched.link_rows("data", "id", |id| {
            let mut url = base.clone();
            url.query_pairs_mut().append_pair("price_id", id);
            url
        });
    }
    Ok(())
}
