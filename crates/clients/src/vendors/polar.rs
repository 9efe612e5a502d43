//! Polar.

mod checkout;

use plancompare_core::Vendor;

use crate::api::{Api, Auth};
use crate::fetched::web_url;
use crate::json::Json;
use crate::list::{List, rows};
use crate::request::Request;
use crate::run::Run;
use crate::settings::Account;
use crate::{Checkout, Error, Fetched, Profile, Quota};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Polar,
    default_base_url: Some("https://api.polar.sh"),
    example_base_url: "https://api.polar.sh",
    credentials: &[&["api_key"]],
    settings: &[],
    filters_by_product: true,
    // The sandbox's; production allows 500.
    quota: Quota::per_minute(100),
    checkout: Checkout::Session,
};

pub(super) static API: Api = Api {
    refine: Some(|reply, error| {
        if error.status == Some(404) && reply.at("error").is_null() {
            error.message += &format!("; check `base_url`, and that Polar still has its version {VERSION}");
        }
    }),
    checkout: Some(checkout::API),
    webhook: Some(checkout::WEBHOOK),
    is_test: |account| account.host() == "sandbox-api.polar.sh",
    ..Api::new(&PROFILE, "/v1", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)))
};

/// Without one, the server's current version applies, and that moves.
const VERSION: &str = "2026-10";

fn sign(account: &Account, request: Request) -> Request {
    request.bearer(account.credential("api_key")).header("polar-version", VERSION)
}

/// Oldest first, so that a new row lands on the last page.
fn list(request: Request) -> List {
    let request = request.query("limit", 100).query("sorting", "created_at");
    List::by_position(request, "items", "id", "page", |page| {
        page.number_after(page.rows > 0 && page.json.at("pagination.max_page").number() > Some(page.number))
    })
    .with_total("pagination.total_count")
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    // The paths end in a slash.
    let request = account.get(&["products", ""]).query("is_archived", false).query("visibility", "public");
    let ids = account.product.iter().flat_map(|list| list.split(','));
    fetched.replies =
        run.list(&list(ids.fold(request, |request, id| request.query("id", id.trim())))).await?;
    if !fetched.has_rows("items") {
        return Ok(());
    }
    let products = fetched.replies.len();
    run.optional_list(&list(account.get(&["checkout-links", ""])), fetched, "plans have no checkout links")
        .await?;
    let links = fetched.replies.split_off(products);
    for link in rows(&links, "items").filter(|&link| keeps_terms(link)) {
        let Some(url) = link.at("url").text().and_then(|url| web_url(&url)) else { continue };
        for id in link.at("products").items().iter().filter_map(|product| product.at("id").text()) {
            let mut url = url.clone();
            url.query_pairs_mut().append_pair("product_id", &id);
            fetched.checkout_urls.entry(id).or_insert(url.into());
        }
    }
    Ok(())
}

/// A link with its own trial, discount or quantity would charge something else than the card says.
fn keeps_terms(link: Json<'_>) -> bool {
    ["trial_interval", "discount_id", "seats", "units"].into_iter().all(|key| link.at(key).is_null())
}
