//! AscendOTT's aggregator API.

use chrono::SecondsFormat;
use plancompare_core::Vendor;
use serde_json::json;

use crate::api::{Api, Auth};
use crate::checkout::CheckoutApi;
use crate::json::Json;
use crate::list::List;
use crate::run::Run;
use crate::{Checkout, Client, Created, Error, ErrorKind, Fetched, Profile, Purchase, Quota, Refusal};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::AscendOtt,
    default_base_url: None,
    example_base_url: "https://api.your-site.example",
    credentials: &[&["api_key"]],
    settings: &[],
    filters_by_product: false,
    quota: Quota::UNPUBLISHED,
    checkout: Checkout::Subscription,
};

pub(super) static API: Api = Api {
    checkout: Some(CheckoutApi {
        check: check_purchase,
        ..CheckoutApi::new("access to the aggregator API", |client, purchase| {
            Box::pin(create_subscription(client, purchase))
        })
    }),
    ..Api::new(
        &PROFILE,
        "/api/v1/aggregator",
        Auth::Sign(|account, request| request.header("x-api-key", account.credential("api_key"))),
        |run, fetched| Box::pin(fetch(run, fetched)),
    )
};

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    // There are no pages, and `limit` could only cut the list short.
    let plans = List::by_cursor(run.account.get(&["plans"]), "", "planCode", "", |_| Ok(None));
    fetched.replies = run.list(&plans).await?;
    Ok(())
}

fn check_purchase(purchase: &Purchase) -> Result<(), Refusal> {
    purchase.user.as_ref().filter(|user| !user.trim().is_empty()).map(drop).ok_or(Refusal::UserRequired)
}

async fn create_subscription(client: &Client, purchase: &Purchase) -> Result<Created, Error> {
    let request = client.http.account.post(&["subscriptions"], "application/json", body(purchase));
    let bytes = client.write(&request).await?;
    let reply = Json::of(&bytes);
    let subscription_id = reply.at("subscriptionId").text().ok_or_else(|| {
        Error::new(ErrorKind::Malformed, "the reply names no subscription").during(&request)
    })?;
    let status = ["completed", "pending", "cancelled", "expired"]
        .into_iter()
        .find(|known| reply.at("status").is(known));
    Ok(Created {
        status: status.unwrap_or("unknown").into(),
        subscription_id: Some(subscription_id),
        start_date: reply.at("startDate").text(),
        end_date: reply.at("endDate").text(),
        checkout_url: None,
    })
}

fn body(purchase: &Purchase) -> serde_json::Value {
    let mut body = json!({ "externalUserId": purchase.user, "planCode": purchase.plan_id });
    for (name, moment) in [("startDate", purchase.start), ("endDate", purchase.end)] {
        if let Some(moment) = moment {
            body[name] = json!(moment.to_rfc3339_opts(SecondsFormat::Millis, true));
        }
    }
    if let Some(device) = &purchase.device {
        body["device"] = json!(device);
    }
    body
}
