//! Recurly, API v3.

use std::collections::{HashMap, HashSet};

use plancompare_core::{AddOnParameters, Vendor};
use url::Url;

use crate::api::{Api, Auth};
use crate::fetched::LinkChoices;
use crate::list::{List, rows};
use crate::profile::SettingKind;
use crate::request::{Request, url_under};
use crate::run::Run;
use crate::settings::Account;
use crate::{Checkout, Error, Fetched, Profile, Quota, Reply, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Recurly,
    default_base_url: Some("https://v3.recurly.com"),
    example_base_url: "https://v3.recurly.com",
    credentials: &[&["api_key"]],
    settings: &[Setting {
        name: "checkout_base",
        example: r#""https://your-site.recurly.com""#,
        help: "Where the Hosted Payment Pages are; without it, plans have no link.",
        kind: SettingKind::Url,
    }],
    filters_by_product: false,
    quota: Quota::per_minute(400),
    checkout: Checkout::Link,
};

pub(super) static API: Api =
    Api::new(&PROFILE, "", Auth::Sign(sign), |run, fetched| Box::pin(fetch(run, fetched)));

fn sign(account: &Account, request: Request) -> Request {
    request.basic(account.credential("api_key"), "").header("accept", VERSION)
}

const VERSION: &str = "application/vnd.recurly.v2021-02-25";

fn list(request: Request) -> List {
    List::by_cursor(request.query("state", "active").query("limit", 200), "data", "id", "cursor", |page| {
        page.has_more("has_more")?.then(|| page.cursor_in_link("next", "cursor")).transpose()
    })
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    fetched.replies = run.list(&list(account.get(&["plans"]))).await?;
    if !fetched.has_rows("data") {
        return Ok(());
    }
    // A required add-on raises the price. The site's list has every plan's.
    let add_ons = run.list(&list(account.get(&["add_ons"]))).await?;
    if let Some(base) = account.checkout_base() {
        link_plans(fetched, &add_ons, &base);
    }
    let has_units = rows(&add_ons, "data").any(|add_on| !add_on.at("measured_unit_id").is_null());
    fetched.replies.extend(add_ons);
    if has_units {
        run.optional_list(&list(account.get(&["measured_units"])), fetched, "usage has no unit").await?;
    }
    for name in &account.coupons {
        for id in [&format!("code-{name}"), name] {
            let coupon =
                run.coupon(&account.get(&["coupons", id]), "use a private API key of the site").await?;
            if !coupon.is_empty() {
                fetched.replies.extend(coupon);
                break;
            }
        }
    }
    Ok(())
}

/// A plan with no quantity of its own is sold by that of its one required add-on that has one.
fn link_plans(fetched: &mut Fetched, add_ons: &[Reply], base: &Url) {
    let mut counted: HashMap<String, Vec<String>> = HashMap::new();
    let mut with_hidden_quantity = HashSet::new();
    for add_on in rows(add_ons, "data") {
        // A table shows such an add-on as one, and the link would take that for its quantity.
        if add_on.at("default_quantity").number() > Some(1) && !add_on.at("display_quantity").is("true") {
            with_hidden_quantity.extend(add_on.at("plan_id").text());
        }
        let is_counted = add_on.at("display_quantity").is("true") && !add_on.at("add_on_type").is("usage");
        if let (Some(plan), Some(code)) = (add_on.at("plan_id").text(), add_on.at("code").text())
            && is_counted
            && add_on.at("optional").is("false")
        {
            counted.entry(plan).or_default().push(code);
        }
    }
    for plan in rows(&fetched.replies, "data") {
        let Some(code) = plan.at("code").text() else { continue };
        let mut url = url_under(base, ["subscribe", &code]);
        if let Some([seats]) = plan.at("id").text().and_then(|id| counted.get(&id)).map(Vec::as_slice)
            && !plan.at("hosted_pages.display_quantity").is("true")
        {
            url.query_pairs_mut().append_pair("add_on_code", seats).append_pair("add_on_quantity", "1");
            fetched.quantity_parameters.insert(code.clone(), "add_on_quantity");
        }
        if !plan.at("id").text().is_some_and(|id| with_hidden_quantity.contains(&id)) {
            let add_ons = AddOnParameters::new("add_on_code", "add_on_quantity", 0);
            fetched.add_on_parameters.insert(code.clone(), add_ons);
        }
        fetched.checkout_urls.insert(code, url.into());
    }
    fetched.link_choices = LinkChoices {
        quantity: Some("quantity"),
        currency: Some("currency"),
        coupon: Some("subscription[coupon_code]"),
        is_single_unit: false,
    };
}
