//! AscendOTT: one unpaged list, and subscriptions that take no payment.

use chrono::{DateTime, Days, Months, SecondsFormat, Utc};
use serde_json::{Value, json};

use super::Vendor;
use crate::account::Account;
use crate::plan::major;
use crate::wire::{Answer, Call, FAR, Reply};
use crate::{Plan, Unit};

const KEY: &str = "aggregator-PRIVATE-5d1c8e07";
const DEVICES: &str = "web_browser android_phone ios_phone android_tablet ios_tablet android_tv smart_tv \
                       roku fire_tv apple_tv jio_stb other";

pub(super) const VENDOR: Vendor = Vendor {
    name: "ascendott",
    title: "AscendOTT",
    credentials: &[("api_key", KEY)],
    settings: &[],
    currency: "USD",
    checkout_path: None,
    id: |number, _| format!("66a1c0de{number:016}"),
    demo,
    answer,
    error,
    list: |plans, _| plans.iter().map(row).collect(),
};

fn demo() -> Vec<Plan> {
    let abroad =
        |india, britain, germany| [("IN", "INR", india), ("GB", "GBP", britain), ("DE", "EUR", germany)];
    let mobile = Plan::pair("Mobile", "Films and series on one phone or tablet.", 499, 4990)
        .map(|plan| plan.abroad(&abroad(14900, 399, 449)).with(&["Titles: 120"]));
    let standard = Plan::pair("Standard", "The full library in HD, on two screens at once.", 999, 9990)
        .map(|plan| plan.abroad(&abroad(39900, 799, 899)).with(&["Titles: 480", "Downloads"]));
    let premium = Plan::pair("Premium", "4K, live sport and premieres, on four screens.", 1599, 15990)
        .map(|plan| plan.abroad(&abroad(64900, 1299, 1499)).with(&["Titles: 750", "Downloads"]));
    let pass = Plan::new("Weekend Pass", "Three days of the full library. Nothing renews.", 299, Unit::Day);
    let pass =
        Plan { count: 3, renews: false, ..pass }.abroad(&abroad(7900, 249, 279)).with(&["Titles: 480"]);
    [&mobile[..], &standard, &premium, &[pass]].concat()
}

fn error(status: u16, message: &str) -> Reply {
    Reply::json(status, json!({ "error": message }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    match call.header("x-api-key") {
        None => return Err(error(403, "x-api-key missing")),
        Some(key) if key != KEY => return Err(error(403, "x-api-key is incorrect")),
        Some(_) => {}
    }
    match (call.method.as_str(), call.path.as_str()) {
        ("GET", "/api/v1/aggregator/plans") => {
            let limit = call.number("limit", FAR, 1..=FAR).ok_or_else(|| error(400, "limit is invalid"))?;
            let size = limit.min(account.plans.len().max(1));
            Reply::ok(account.page(account.plans.clone(), 0, size)?.rows(row))
        }
        ("POST", "/api/v1/aggregator/subscriptions") => subscribe(call, account),
        _ => Err(error(404, "Not Found")),
    }
}

fn row(plan: &Plan) -> Value {
    let home = json!({ "countryCode": "US", "costPerBilling": major(plan.cents) });
    let abroad =
        plan.regional.iter().map(|r| json!({ "countryCode": r.country, "costPerBilling": major(r.cents) }));
    let titles =
        plan.features.iter().find_map(|text| text.strip_prefix("Titles: ")?.parse().ok()).unwrap_or(3);
    json!({
        "planCode": plan.id,
        "planTitle": plan.name,
        "planType": "svod",
        "description": plan.description,
        "identifier": "PRIVATE_6months_label",
        "billingFrequency": {
            "value": plan.unit_as(["days", "weeks", "months", "months", "months"]),
            "is_recurring": plan.renews,
            "multiplier": (plan.count * if plan.unit == Unit::Year { 12 } else { 1 }).to_string(),
            "_id": "PRIVATE-frequency-id",
        },
        "canDownload": plan.features.contains(&"Downloads"),
        "startDate": "2024-01-15",
        // There is no status: a plan is retired by its last day.
        "endDate": (!plan.active).then_some("2024-06-30"),
        "noEndDate": plan.active,
        "contentIds": (0..titles).map(|title: u32| format!("PRIVATE{title:017}")).collect::<Value>(),
        "countries": std::iter::once(home).chain(abroad).collect::<Value>(),
    })
}

/// A user id that starts with `unknown` is refused, and one that starts with `pending` stays pending.
fn subscribe(call: &Call, account: &mut Account) -> Answer {
    let body = call.json().ok_or_else(|| error(400, "body must be JSON"))?;
    let required = |name: &str| body[name].as_str().ok_or_else(|| error(400, &format!("{name} is required")));
    let (user, code) = (required("externalUserId")?, required("planCode")?);
    let (start, end) = (moment(&body, "startDate")?, moment(&body, "endDate")?);
    let device = body.get("device").map_or(Some("web_browser"), Value::as_str);
    let device = device.filter(|device| DEVICES.split(' ').any(|known| known == *device));
    let device = device.ok_or_else(|| error(400, "device is invalid"))?;

    let plan = account.plans.iter().find(|plan| plan.id == code && plan.active);
    let plan = plan.ok_or_else(|| error(422, "planCode not found"))?;
    if user.starts_with("unknown") {
        return Err(error(422, "user not found"));
    }
    if account.created.iter().any(|old| old["externalUserId"] == user && old["planCode"] == code) {
        return Err(error(409, "Subscription already exists for user and plan"));
    }
    let start = start.unwrap_or_else(Utc::now);
    let end = end.or_else(|| term_end(plan, start)).filter(|end| *end > start);
    let end = end.ok_or_else(|| error(422, "endDate must be after startDate"))?;
    let subscription = json!({
        "subscriptionId": format!("sub_{:014}", account.serial()),
        "externalUserId": user,
        "planCode": code,
        "startDate": start.to_rfc3339_opts(SecondsFormat::Millis, true),
        "endDate": end.to_rfc3339_opts(SecondsFormat::Millis, true),
        "device": device,
        "status": if user.starts_with("pending") { "pending" } else { "completed" },
    });
    account.created.push(body);
    Ok(Reply::json(201, subscription))
}

fn moment(body: &Value, name: &str) -> Result<Option<DateTime<Utc>>, Reply> {
    let Some(value) = body.get(name) else { return Ok(None) };
    let moment = value.as_str().filter(|text| text.ends_with('Z')).and_then(|text| text.parse().ok());
    moment.map(Some).ok_or_else(|| error(400, &format!("{name} must be an ISO 8601 UTC string")))
}

fn term_end(plan: &Plan, start: DateTime<Utc>) -> Option<DateTime<Utc>> {
    match plan.unit {
        Unit::Day => start.checked_add_days(Days::new(plan.count.into())),
        Unit::Week => start.checked_add_days(Days::new(7 * u64::from(plan.count))),
        Unit::Month | Unit::Once => start.checked_add_months(Months::new(plan.count)),
        Unit::Year => start.checked_add_months(Months::new(12 * plan.count)),
    }
}
