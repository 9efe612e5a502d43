//! AscendOTT's aggregator API.

use chrono::{DateTime, NaiveDate, NaiveTime, SecondsFormat, Utc};
use plancompare_core::Vendor;
use serde_json::json;

use crate::clients::http::Http;
use crate::clients::json::Json;
use crate::clients::list::List;
use crate::clients::profile::Auth;
use crate::clients::run::Run;
use crate::clients::{Checkout, Created, Error, ErrorKind, Fetched, Profile, Quota, Subscription};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::AscendOtt,
    title: "AscendOTT",
    default_base_url: None,
    example_base_url: "https://api.your-site.example",
    credentials: &[&["api_key"]],
    settings: &[],
    filters_by_product: false,
    quota: Quota::UNPUBLISHED,
    checkout: Checkout::Subscription,
    root: "/api/v1/aggregator",
    auth: Auth::Sign(|account, request| request.header("x-api-key", account.credential("api_key"))),
    fetch: |run, fetched| Box::pin(fetch(run, fetched)),
    refine: None,
};

/// The devices that a [`Subscription`] may name.
pub const DEVICES: [&str; 12] = [
    "web_browser",
    "android_phone",
    "ios_phone",
    "android_tablet",
    "ios_tablet",
    "android_tv",
    "smart_tv",
    "roku",
    "fire_tv",
    "apple_tv",
    "jio_stb",
    "other",
];

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    // There are no pages, and `limit` could only cut the list short.
    let plans = List::by_cursor(run.account.get(&["plans"]), "", "planCode", "", |_| Ok(None));
    fetched.replies = run.list(&plans).await?;
    Ok(())
}

pub(in crate::clients) async fn create_subscription(
    http: &Http,
    subscription: &Subscription,
) -> Result<Created, Error> {
    let request = http.account.post(&["subscriptions"], "application/json", body(subscription)?);
    let bytes = http.write(&request).await?;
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

fn body(subscription: &Subscription) -> Result<serde_json::Value, Error> {
    if subscription.user_id.trim().is_empty() || subscription.plan_id.is_empty() {
        return Err(Error::invalid("a subscription needs a user and a plan"));
    }
    let mut body = json!({ "externalUserId": subscription.user_id, "planCode": subscription.plan_id });
    let start = subscription.start_date.as_deref().map(|text| moment("start", text)).transpose()?;
    let end = subscription.end_date.as_deref().map(|text| moment("end", text)).transpose()?;
    if start.zip(end).is_some_and(|(start, end)| end <= start) {
        return Err(Error::invalid("the end date must be after the start date"));
    }
    for (name, moment) in [("startDate", start), ("endDate", end)] {
        if let Some(moment) = moment {
            body[name] = json!(moment.to_rfc3339_opts(SecondsFormat::Millis, true));
        }
    }
    if let Some(device) = &subscription.device {
        if !DEVICES.contains(&device.as_str()) {
            return Err(Error::invalid(format!("the device must be one of {}", DEVICES.join(", "))));
        }
        body["device"] = json!(device);
    }
    Ok(body)
}

fn moment(which: &str, text: &str) -> Result<DateTime<Utc>, Error> {
    let day = || text.parse().map(|day: NaiveDate| day.and_time(NaiveTime::MIN).and_utc());
    DateTime::parse_from_rfc3339(text).map(|moment| moment.to_utc()).or_else(|_| day()).map_err(|_| {
        Error::invalid(format!("the {which} date must look like 2027-01-31 or 2027-01-31T09:00:00Z"))
    })
}
