//! Pabbly Subscription Billing.

use plancompare_core::Vendor;

use crate::api::{Api, Auth};
use crate::json::Json;
use crate::list::List;
use crate::request::Request;
use crate::run::Run;
use crate::settings::Account;
use crate::{Checkout, Error, ErrorKind, Fetched, Profile, Quota};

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

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let path: Vec<&str> = ["plans"].into_iter().chain(run.account.product.as_deref()).collect();
    let request = Request { means_empty: Some(none_found), ..run.account.get(&path).query("limit", PAGE) };
    let plans = List::by_position(request, "data", "id", "page", |page| page.number_after(page.rows >= PAGE));
    fetched.replies = run.list(&plans.may_omit_rows()).await?;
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
