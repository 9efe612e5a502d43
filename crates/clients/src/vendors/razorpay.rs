//! Razorpay plans.

mod checkout;

use plancompare_core::Vendor;

use crate::api::{Api, Auth};
use crate::list::List;
use crate::request::Request;
use crate::run::Run;
use crate::settings::Account;
use crate::{Checkout, Error, Fetched, Profile, Quota};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Razorpay,
    default_base_url: Some("https://api.razorpay.com"),
    example_base_url: "https://api.razorpay.com",
    credentials: &[&["api_key", "secret"]],
    settings: &[],
    filters_by_product: false,
    quota: Quota::UNPUBLISHED,
    checkout: Checkout::Session,
};

pub(super) static API: Api = Api {
    is_test: |account| account.credential("api_key").starts_with("rzp_test_"),
    checkout: Some(checkout::API),
    ..Api::new(&PROFILE, "/v1", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)))
};

fn sign(account: &Account, request: Request) -> Request {
    request.basic(account.credential("api_key"), account.credential("secret"))
}

const PAGE: usize = 100;

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    // The reply's `count` is the length of the page, not a total.
    let plans =
        List::by_position(run.account.get(&["plans"]).query("count", PAGE), "items", "id", "skip", |page| {
            Ok((page.rows >= PAGE).then(|| page.rows_so_far.to_string()))
        });
    fetched.replies = run.list(&plans).await?;
    Ok(())
}
