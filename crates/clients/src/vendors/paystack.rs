//! Paystack plans.

use std::collections::HashMap;

use plancompare_core::Vendor;
use url::Url;

use crate::api::{Api, Auth};
use crate::list::{List, rows};
use crate::profile::SettingKind;
use crate::request::url_under;
use crate::run::Run;
use crate::{Checkout, Error, Fetched, Profile, Quota, Reply, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Paystack,
    default_base_url: Some("https://api.paystack.co"),
    example_base_url: "https://api.paystack.co",
    credentials: &[&["api_key"]],
    settings: &[Setting {
        name: "checkout_base",
        example: r#""https://paystack.com""#,
        help: "The host of the Payment Pages.",
        kind: SettingKind::Url,
    }],
    filters_by_product: false,
    quota: Quota::UNPUBLISHED,
    checkout: Checkout::Link,
};

pub(super) static API: Api = Api {
    is_test: |account| account.credential("api_key").starts_with("sk_test_"),
    ..Api::new(
        &PROFILE,
        "",
        Auth::Sign(|account, request| request.bearer(account.credential("api_key"))),
        |run, fetched| Box::pin(fetch(run, fetched)),
    )
};

const PAGE: usize = 100;

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let list = |resource, id| {
        let request = run.account.get(&[resource]).query("perPage", PAGE);
        List::by_position(request, "data", id, "page", |page| {
            let counted = page.json.at("meta.pageCount").number().map(|last| page.number < last);
            page.number_after(page.rows > 0 && counted.unwrap_or(page.rows >= PAGE))
        })
    };
    fetched.replies = run.list(&list("plan", "plan_code").with_total("meta.total")).await?;
    // No price depends on the Payment Pages.
    let pages = run.list(&list("page", "id")).await.unwrap_or_else(|error| {
        fetched.go_without(
            "the plans have no checkout links, since the Payment Pages could not be read",
            &error,
        );
        Vec::new()
    });
    if let Some(base) = run.account.checkout_base().or_else(|| Url::parse("https://paystack.com").ok()) {
        link_pages(fetched, &pages, &base);
    }
    Ok(())
}

/// A plan that has several Payment Pages gets no link: one of them may be a private offer.
fn link_pages(fetched: &mut Fetched, pages: &[Reply], base: &Url) {
    let mut slugs: HashMap<String, Vec<String>> = HashMap::new();
    for page in
        rows(pages, "data").filter(|page| page.at("active").is("true") && !page.at("published").is("false"))
    {
        if let (Some(plan), Some(slug)) = (page.at("plan").text(), page.at("slug").text()) {
            slugs.entry(plan).or_default().push(slug);
        }
    }
    for plan in rows(&fetched.replies, "data") {
        let slugs = plan.at("id").text().and_then(|id| slugs.get(&id)).map(Vec::as_slice);
        if let (Some(code), Some([slug])) = (plan.at("plan_code").text(), slugs) {
            fetched.checkout_urls.insert(code, url_under(base, ["pay", slug]).into());
        }
    }
}
