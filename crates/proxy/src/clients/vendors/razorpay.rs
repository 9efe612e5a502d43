//! Razorpay plans.

use plancompare_core::Vendor;

use crate::clients::list::List;
use crate::clients::profile::Auth;
use crate::clients::run::Run;
use crate::clients::{Checkout, Error, Fetched, Profile, Quota};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Razorpay,
    title: "Razorpay",
    default_base_url: Some("https://api.razorpay.com"),
    example_base_url: "https://api.razorpay.com",
    credentials: &[&["api_key", "secret"]],
    settings: &[],
    filters_by_product: false,
    quota: Quota::UNPUBLISHED,
    checkout: Checkout::Link,
    root: "/v1",
    auth: Auth::Sign(|account, request| {
        request.basic(account.credential("api_key"), account.credential("secret"))
    }),
    fetch: |run, fetched| Box::pin(fetch(run, fetched)),
    refine: None,
};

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
