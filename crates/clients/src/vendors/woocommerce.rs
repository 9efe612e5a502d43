//! WooCommerce's REST API, with the Subscriptions extension.

use plancompare_core::{Catalog, Vendor};

use crate::api::{Api, Auth};
use crate::json::Json;
use crate::list::{List, rows};
use crate::profile::SettingKind;
use crate::request::{Request, url_under};
use crate::run::Run;
use crate::{Checkout, Error, Fetched, Profile, Quota, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::WooCommerce,
    default_base_url: None,
    example_base_url: "https://your-shop.example",
    credentials: &[&["api_key", "secret"]],
    settings: &[Setting {
        name: "checkout_base",
        example: r#""https://your-shop.example/kasse/""#,
        help: "The shop's checkout page, if it is not /checkout/.",
        kind: SettingKind::Url,
    }],
    filters_by_product: true,
    quota: Quota::UNPUBLISHED,
    checkout: Checkout::Link,
};

pub(super) static API: Api = Api {
    refine: Some(|reply, error| {
        if reply.at("code").is("woocommerce_rest_cannot_view") {
            error.message += ", and that the host passes the Authorization header on";
        }
    }),
    // A key in the query would come back in the `Link` header.
    ..Api::new(
        &PROFILE,
        "/wp-json/wc/v3",
        Auth::Sign(|account, request| {
            request.basic(account.credential("api_key"), account.credential("secret"))
        }),
        |run, fetched| Box::pin(fetch(run, fetched)),
    )
};

const PAGE: usize = 100;

/// Drafts are listed unless a status is asked for. The body is a bare array, so only a short page ends it.
fn list(request: Request) -> List {
    let request = request
        .query("status", "publish")
        .query("per_page", PAGE)
        .query("orderby", "id")
        .query("order", "asc");
    List::by_position(request, "", "id", "page", |page| page.number_after(page.rows >= PAGE))
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    // No filter by type, since an ordinary product can carry plans.
    let products = list(account.get(&["products"]).query_if("include", account.product.as_ref()));
    fetched.replies = run.list(&products).await.map_err(|mut error| {
        // With plain permalinks the API is only at `/?rest_route=`, which takes no key.
        if error.status == Some(404) {
            error.message +=
                "; check that base_url is the shop's home, and that its permalinks are not set to Plain";
        }
        error
    })?;
    if !fetched.has_rows("") {
        return Ok(());
    }
    let parents = rows(&fetched.replies, "").filter(|&product| has_subscribed_variations(product));
    // A product must not lose its prices quietly, so each of these calls can fail the fetch.
    for id in parents.filter_map(|product| product.at("id").text()).collect::<Vec<_>>() {
        fetched.replies.extend(run.list(&list(account.get(&["products", &id, "variations"]))).await?);
    }

    let general = run.one(&account.get(&["settings", "general"])).await?;
    if rows(&general, "").any(|row| row.at("id").is("woocommerce_calc_taxes") && row.at("value").is("yes")) {
        fetched
            .replies
            .extend(run.one(&account.get(&["settings", "tax", "woocommerce_prices_include_tax"])).await?);
    }
    fetched.replies.extend(general);
    fetched.checkout_page =
        Some(account.checkout_base().unwrap_or_else(|| url_under(&account.base_url, ["checkout", ""])));
    fetched.amend = Some(link_to_checkout);
    Ok(())
}

fn has_subscribed_variations(product: Json<'_>) -> bool {
    let has_plans = || {
        product
            .at("meta_data")
            .items()
            .iter()
            .any(|row| row.at("key").is("_wcsatt_schemes") && !row.at("value").is_null())
    };
    product.at("type").is("variable-subscription") || product.at("type").is("variable") && has_plans()
}

/// The adapter's links fill the cart from each product's page. Any page does that, so these go straight to checkout.
fn link_to_checkout(fetched: &Fetched, catalog: &mut Catalog) {
    let Some(page) = &fetched.checkout_page else { return };
    for plan in &mut catalog.plans {
        let template = plan.presentation.as_mut().and_then(|shown| shown.checkout_template.as_mut());
        for link in plan.checkout_url.iter_mut().chain(template) {
            if let Some((_, query)) = link.split_once('?') {
                *link = format!("{page}?{query}");
            }
        }
    }
}
