//! Paddle Billing.

mod checkout;

use plancompare_core::Vendor;

use crate::api::{Api, Auth};
use crate::coupons::refusal;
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
        Setting {
            name: "checkout_page",
            example: r#""https://shop.example/pay""#,
            help: "Your page with Paddle.js, where it is not the account's default payment link.",
            kind: SettingKind::Url,
        },
    ],
    filters_by_product: true,
    quota: Quota::per_minute(240),
    checkout: Checkout::Session,
};

pub(super) static API: Api = Api {
    is_test: |account| {
        account.credential("api_key").starts_with("pdl_sdbx_") || account.host() == "sandbox-api.paddle.com"
    },
    checkout: Some(checkout::API),
    webhook: Some(checkout::WEBHOOK),
    ..Api::new(&PROFILE, "", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)))
};

fn sign(account: &Account, request: Request) -> Request {
    request.bearer(account.credential("api_key")).header("paddle-version", 1)
}

/// The last page has a `next` link too, and `estimated_total` is often wrong.
fn list(request: Request) -> List {
    List::by_cursor(request, "data", "id", "after", |page| {
        let more = page.has_more("meta.pagination.has_more")?;
        more.then(|| page.cursor_in_link("meta.pagination.next", "after")).transpose()
    })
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
    fetched.replies = run.list(&list(request)).await?;
    if let Some(base) = account.checkout_base() {
        fetched.link_choices.coupon = Some("discount_code");
        fetched.link_rows("data", "id", |id| {
            let mut url = base.clone();
            url.query_pairs_mut().append_pair("price_id", id);
            url
        });
        fetched.link_choices.coupon = Some("discount_code");
    }
    let has_prices = fetched.has_rows("data");
    // A code is letters and digits, and a filter refuses anything else.
    let is_word =
        |name: &&String| name.trim_start_matches("dsc_").bytes().all(|byte| byte.is_ascii_alphanumeric());
    for name in account.coupons.iter().filter(|_| has_prices).filter(is_word) {
        let request =
            account.get(&["discounts"]).query(if name.starts_with("dsc_") { "id" } else { "code" }, name);
        let discounts = run.list(&list(request)).await;
        fetched.replies.extend(discounts.map_err(|error| refusal(error, "give it `discount.read`"))?);
    }
    Ok(())
}
