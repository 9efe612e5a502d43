//! Shopify's Storefront API. One query gives a page of one product's variants, at one country's prices.

use plancompare_core::Vendor;
use serde_json::json;

use crate::api::{Api, Auth};
use crate::json::Json;
use crate::list::{List, rows};
use crate::profile::SettingKind;
use crate::request::Request;
use crate::run::Run;
use crate::settings::Account;
use crate::{Checkout, Error, ErrorKind, Fetched, Profile, Quota, Reply, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Shopify,
    default_base_url: None,
    example_base_url: "https://your-shop.myshopify.com",
    credentials: &[&[], &["token"]],
    settings: &[
        Setting {
            name: "product",
            example: r#""your-product""#,
            help: "The product's handle, which ends its page's address; or several, with commas.",
            kind: SettingKind::Required,
        },
        Setting {
            name: "countries",
            example: r#"["DE", "GB"]"#,
            help: "Read the prices of these countries too.",
            kind: SettingKind::Countries,
        },
    ],
    filters_by_product: true,
    quota: Quota::UNPUBLISHED,
    checkout: Checkout::Link,
};

pub(super) static API: Api = Api {
    refine: Some(refine),
    ..Api::new(&PROFILE, "/api/2026-04", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)))
};

const QUERY: &str = include_str!("shopify.graphql");
const VARIANTS: &str = "data.product.variants.nodes";

/// How many variants a page has, and how many selling plans each. Without a token a query may cost only so
/// much, and it costs by the product of the two.
const USUAL_PAGE: (u32, u32) = (10, 10);
const DEEP_PAGE: (u32, u32) = (1, 100);

fn sign(account: &Account, request: Request) -> Request {
    match account.credential("token") {
        "" => request,
        token if token.starts_with("shp") => request.header("shopify-storefront-private-token", token),
        token => request.header("x-shopify-storefront-access-token", token),
    }
}

/// GraphQL's errors come with HTTP 200.
fn refine(reply: Json<'_>, error: &mut Error) {
    let code = reply.at("errors").items().first().and_then(|first| first.at("extensions.code").text());
    match (code.as_deref(), error.status) {
        (Some("THROTTLED"), Some(200)) | (_, Some(430)) => {
            (error.kind, error.status) = (ErrorKind::RateLimited, Some(429));
        }
        (Some("ACCESS_DENIED" | "UNAUTHORIZED"), Some(200)) => {
            error.kind = ErrorKind::Credentials;
            error.message += "; it takes a `token` with unauthenticated_read_selling_plans";
        }
        (_, Some(402 | 423)) => error.message += "; the shop is frozen or locked",
        _ => {}
    }
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    let countries = account.setting("countries").into_iter().flat_map(|list| list.split(','));
    let countries: Vec<_> = [None].into_iter().chain(countries.map(Some)).collect();
    for handle in account.product.iter().flat_map(|list| list.split(',')).map(str::trim) {
        for &country in &countries {
            let mut pages = run.list(&variants(account, handle, country, USUAL_PAGE)).await?;
            if rows(&pages, VARIANTS)
                .any(|it| it.at("sellingPlanAllocations.pageInfo.hasNextPage").is("true"))
            {
                run.discard(&pages);
                pages = run.list(&variants(account, handle, country, DEEP_PAGE)).await?;
            }
            check(&pages, handle, country)?;
            fetched.replies.extend(pages);
        }
    }
    Ok(())
}

fn variants(account: &Account, handle: &str, country: Option<&str>, (variants, plans): (u32, u32)) -> List {
    let mut variables = json!({ "handle": handle, "variants": variants, "plans": plans });
    let query = match country {
        Some(country) => {
            variables["country"] = json!(country);
            QUERY.to_owned()
        }
        // A reply that names no country is read as the prices for everywhere else.
        None => [
            ", $country: CountryCode",
            "@inContext(country: $country)",
            "localization { country { isoCode } }",
        ]
        .into_iter()
        .fold(QUERY.to_owned(), |query, part| query.replace(part, "")),
    };
    let request = account.graphql(&["graphql.json"], &query, variables);
    List::by_cursor(request, VARIANTS, "id", "after", |page| {
        let info = page.json.at("data.product.variants.pageInfo");
        let is_followed = !page.json.at("data.product").is_null()
            && page.has_more("data.product.variants.pageInfo.hasNextPage")?;
        let lost = || Error::new(ErrorKind::Paging, "the reply promises another page but does not say where");
        is_followed.then(|| info.at("endCursor").text().ok_or_else(lost)).transpose()
    })
    .may_omit_rows()
}

fn check(pages: &[Reply], handle: &str, country: Option<&str>) -> Result<(), Error> {
    let data = pages.first().map_or(Json::NULL, |page| Json::of(&page.bytes).at("data"));
    let cause = match country {
        _ if data.is_null() => "the reply is JSON, but not the Storefront API's; check `base_url`".into(),
        None if data.at("product").is_null() => {
            format!("no published product has the handle {handle:?}; check `product`")
        }
        // Shopify then answers with the prices of the shop's own country.
        Some(country) if !data.at("localization.country.isoCode").is(country) => {
            format!("the shop does not sell to {country}; take it out of `countries`")
        }
        _ => return Ok(()),
    };
    Err(Error::new(ErrorKind::Vendor, cause))
}
