//! Chargebee, with either product catalog.

mod checkout;

use std::collections::{BTreeMap, HashSet};

use plancompare_core::{AddOnParameters, Vendor};
use url::Url;

use crate::api::{Api, Auth};
use crate::fetched::forget_add_on_prices;
use crate::json::Json;
use crate::list::{List, rows};
use crate::profile::SettingKind;
use crate::request::{Request, url_under};
use crate::run::{Detail, DetailCall, Run};
use crate::{Checkout, Error, FailedDetail, Fetched, Profile, Quota, Reply, Setting};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::Chargebee,
    default_base_url: None,
    example_base_url: "https://your-site.chargebee.com",
    credentials: &[&["api_key"]],
    settings: &[Setting {
        name: "checkout_base",
        example: r#""https://billing.shop.example""#,
        help: "Where the hosted pages are, if they have a domain of their own.",
        kind: SettingKind::Url,
    }],
    filters_by_product: true,
    quota: Quota::per_minute(150),
    checkout: Checkout::Session,
};

pub(super) static API: Api = Api {
    refine: Some(|reply, error| error.code = reply.at("api_error_code").text()),
    is_test: |account| {
        account.credential("api_key").starts_with("test_") || account.host().ends_with("-test.chargebee.com")
    },
    checkout: Some(checkout::API),
    webhook: Some(checkout::WEBHOOK),
    ..Api::new(
        &PROFILE,
        "/api/v2",
        Auth::Sign(|account, request| request.basic(account.credential("api_key"), "")),
        |run, fetched| Box::pin(fetch(run, fetched)),
    )
};

const QUANTITY: &str = "subscription_items[quantity][0]";

/// The offset is opaque, so it may be a position that a deleted row would shift.
fn list(request: Request, id: &'static str) -> List {
    List::by_position(request.query("limit", 100), "list", id, "offset", |page| {
        Ok(page.json.at("next_offset").text())
    })
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    let site = account.checkout_base().unwrap_or_else(|| account.base_url.clone());
    let prices = account
        .get(&["item_prices"])
        .query("item_type[is]", "plan")
        .query("status[is]", "active")
        .query_if("item_family_id[is]", account.product.as_ref());
    match run.list(&list(prices, "item_price.id")).await {
        Err(error) if error.code.as_deref() != Some("configuration_incompatible") => return Err(error),
        Err(_) if account.product.is_some() => {
            return Err(Error::invalid(
                "this site has product catalog 1.0, with no families; remove `product`",
            ));
        }
        Err(_) => fetch_plans(run, fetched, &site).await?,
        Ok(prices) if rows(&prices, "list").next().is_none() => fetched.replies = prices,
        Ok(prices) => fetch_items(run, fetched, &site, prices).await?,
    }
    if !fetched.has_rows("list") {
        return Ok(());
    }
    let entitlements = list(account.get(&["entitlements"]), "entitlement.id");
    run.optional_list(&entitlements, fetched, "the plans have no features").await?;
    for name in &account.coupons {
        let permission = "use a read-only key that is not limited to the product catalog";
        fetched.replies.extend(run.coupon(&account.get(&["coupons", name]), permission).await?);
    }
    Ok(())
}

/// Product catalog 1.0.
async fn fetch_plans(run: &Run<'_>, fetched: &mut Fetched, site: &Url) -> Result<(), Error> {
    let plans = run.list(&list(run.account.get(&["plans"]).query("status[is]", "active"), "plan.id")).await?;
    let hosted = rows(&plans, "list").filter(|row| row.at("plan.enabled_in_hosted_pages").is("true"));
    for id in hosted.filter_map(|row| row.at("plan.id").text()) {
        let url = url_under(site, ["hosted_pages", "plans", &id]);
        let add_ons = AddOnParameters::new("addons[id][{index}]", "addons[quantity][{index}]", 0);
        fetched.add_on_parameters.insert(id.clone(), add_ons);
        fetched.checkout_urls.insert(id, url.into());
    }
    fetched.link_choices.quantity = Some("subscription[plan_quantity]");
    fetched.replies = plans;
    if fetched.has_rows("list") {
        // Without this list, a mandatory add-on makes its plan's price unknown.
        let add_ons = list(run.account.get(&["addons"]).query("status[is]", "active"), "addon.id");
        run.optional_list(&add_ons, fetched, "add-ons are not read").await?;
    }
    Ok(())
}

/// Product catalog 2.0, where metering is on the item, and setup charges are attached to it.
async fn fetch_items(
    run: &Run<'_>,
    fetched: &mut Fetched,
    site: &Url,
    prices: Vec<Reply>,
) -> Result<(), Error> {
    let account = run.account;
    // Not plans alone: a mandatory add-on may be metered too.
    let items = run.list(&list(account.get(&["items"]), "item.id")).await?;
    let hosted = rows(&items, "list").filter(|row| row.at("item.enabled_for_checkout").is("true"));
    let hosted: HashSet<String> = hosted.filter_map(|row| row.at("item.id").text()).collect();
    let has_add_ons = rows(&items, "list").any(|row| row.at("item.type").is("addon"));

    fetched.link_choices.quantity = Some(QUANTITY);
    fetched.link_choices.coupon = Some("coupon_ids[0]");
    let mut by_item: BTreeMap<String, Vec<String>> = BTreeMap::new();
    for row in rows(&prices, "list") {
        let (Some(id), Some(item)) = (row.at("item_price.id").text(), row.at("item_price.item_id").text())
        else {
            continue;
        };
        if hosted.contains(&item) {
            fetched.checkout_urls.insert(id.clone(), checkout_url(site, &id));
            let [price, quantity] =
                ["item_price_id", "quantity"].map(|name| format!("subscription_items[{name}][{{index}}]"));
            fetched.add_on_parameters.insert(id.clone(), AddOnParameters::new(price, quantity, 1));
        }
        by_item.entry(item).or_default().push(id);
    }
    fetched.replies = prices.into_iter().chain(items).collect();

    let lists = fetched.replies.len();
    let details = by_item.iter().map(|(item, plan_ids)| {
        let attached = list(account.get(&["items", item, "attached_items"]), "attached_item.id");
        Detail { plan_ids: plan_ids.clone(), call: DetailCall::List(attached) }
    });
    run.details(details.collect(), fetched).await?;
    let attached = rows(&fetched.replies[lists..], "list").map(|row| row.at("attached_item"));
    let (billed, chosen): (Vec<_>, Vec<_>) = attached.partition(|&entry| is_billed(entry));
    if billed.is_empty() && chosen.is_empty() && !has_add_ons {
        return Ok(());
    }
    let raised: HashSet<String> =
        billed.iter().filter_map(|entry| entry.at("parent_item_id").text()).collect();
    let extras = account
        .get(&["item_prices"])
        .query("item_type[in]", r#"["addon","charge"]"#)
        .query("status[is]", "active");
    fetched.replies.extend(run.list(&list(extras, "item_price.id")).await?);

    // An add-on or a charge can cost something else with one plan, so without this list its price is unknown.
    match run.list(&list(account.get(&["differential_prices"]), "differential_price.id")).await {
        Err(error) if matches!(error.status, Some(400 | 403 | 404)) => {
            let plans =
                by_item.into_iter().filter(|(item, _)| raised.contains(item)).flat_map(|(_, ids)| ids);
            fetched
                .failed_details
                .extend(plans.map(|plan_id| FailedDetail { plan_id, error: error.clone() }));
            fetched.go_without("the prices of add-ons and charges are unknown", &error);
            fetched.amend = Some(|_, catalog| catalog.plans.iter_mut().for_each(forget_add_on_prices));
        }
        differentials => fetched.replies.extend(differentials?),
    }
    Ok(())
}

/// Whether a buyer pays for an attached item without choosing it.
fn is_billed(entry: Json<'_>) -> bool {
    let event = entry.at("charge_on_event");
    let when = if event.is_null() { entry.at("type") } else { event };
    !["recommended", "optional", "on_demand", "contract_termination"].iter().any(|word| when.is(word))
}

fn checkout_url(site: &Url, item_price: &str) -> String {
    let mut url = url_under(site, ["hosted_pages", "checkout"]);
    url.query_pairs_mut()
        .append_pair("subscription_items[item_price_id][0]", item_price)
        .append_pair(QUANTITY, "1");
    url.into()
}
