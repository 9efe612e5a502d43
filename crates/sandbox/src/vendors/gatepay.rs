//! GatePay: signed calls, errors on HTTP 200, a list that says too little, and orders.

use chrono::Utc;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use sha2::Sha512;

use super::Vendor;
use crate::account::{Account, Page};
use crate::plan::major;
use crate::wire::{Answer, Call, FAR, Reply};
use crate::{PRIVATE_NUMBER, Plan};

const CLIENT_ID: &str = "PRIVATE1-6c02-4b7e-9d41-0f3a8c5e72b9";
const SECRET: &str = "PRIVATEk3Zq8Vw1Yt6Rn0Bx5Lm2Jd7Hc4Gf9=";
const MAX_DRIFT_MS: u64 = 10_000;

pub(super) const VENDOR: Vendor = Vendor {
    name: "gatepay",
    title: "GatePay",
    credentials: &[("client_id", CLIENT_ID), ("secret", SECRET)],
    settings: &[],
    currency: "USDT",
    checkout_path: Some("/web3-subscribe/"),
    id: |number, _| (2_033_844_612_305_930_000 + number as u64).to_string(),
    demo,
    answer,
    error: |status, message| failure(status, if status < 500 { "400001" } else { "300000" }, message),
    list: |plans, _| list(&Page::of(plans.to_vec(), 0, plans.len())),
};

fn demo() -> Vec<Plan> {
    [
        Plan::pair("Scout", "Delayed quotes, ten alerts and a daily market brief.", 900, 9000)
            .map(|p| p.trial(7)),
        Plan::pair("Trader", "Live order books, unlimited alerts and backtesting.", 2900, 27900)
            .map(|p| p.trial(7)),
        Plan::pair("Desk", "Full tick history, API access and five logins.", 9900, 94900),
    ]
    .concat()
}

fn success(data: Value) -> Value {
    json!({ "code": "0", "message": "", "data": data, "success": true })
}

/// The subscription service's envelope.
fn failure(status: u16, code: &str, message: &str) -> Reply {
    Reply::json(status, json!({ "code": code, "message": message, "data": null, "success": false }))
}

/// The platform's envelope.
fn refusal(code: &str, message: &str) -> Reply {
    let body = json!({ "status": "FAIL", "code": code, "label": "INVALID_REQUEST", "errorMessage": message, "data": "" });
    Reply::json(200, body)
}

fn authenticate(call: &Call, account: &mut Account) -> Result<(), Reply> {
    let header = |name| call.header(name).unwrap_or("");
    let (timestamp, nonce) = (header("x-gatepay-timestamp"), header("x-gatepay-nonce"));
    if !header("content-type").starts_with("application/json") {
        return Err(refusal("400007", "Unsupported media type"));
    }
    if !timestamp.parse().is_ok_and(|sent: i64| sent.abs_diff(Utc::now().timestamp_millis()) <= MAX_DRIFT_MS)
    {
        return Err(refusal("400003", "Request timestamp has expired"));
    }
    let mut mac = Hmac::<Sha512>::new_from_slice(SECRET.as_bytes()).expect("HMAC takes any key");
    for line in [timestamp, nonce, &call.body] {
        mac.update(line.as_bytes());
        mac.update(b"\n");
    }
    let expected: String = mac.finalize().into_bytes().iter().map(|byte| format!("{byte:02x}")).collect();
    if header("x-gatepay-certificate-clientid") != CLIENT_ID || header("x-gatepay-signature") != expected {
        return Err(refusal("400002", "Signature verification failed"));
    }
    let well_formed =
        (1..=32).contains(&nonce.len()) && nonce.bytes().all(|byte| byte.is_ascii_alphanumeric());
    if !well_formed || !account.nonces.insert(nonce.into()) {
        return Err(refusal("400020", "Invalid nonce"));
    }
    Ok(())
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    authenticate(call, account)?;
    let invalid = |message| failure(200, "400001", message);
    match (call.method.as_str(), call.path.strip_prefix("/pay-subscription/open/v1/")) {
        ("GET", Some("plan/list")) => {
            let count = call.number("count", 10, 1..=100).ok_or_else(|| invalid("count is out of range"))?;
            let number = call.number("page", 1, 1..=FAR).ok_or_else(|| invalid("page is out of range"))?;
            let plans = account.select(|plan| {
                call.admits("planStatus", if plan.active { "ACTIVE" } else { "INACTIVE" })
                    && call.admits("productNo", &plan.product_number().to_string())
            });
            Reply::ok(list(&account.page(plans, (number - 1) * count, count)?))
        }
        ("GET", Some("plan/detail")) => {
            let plan = account.detail(call.param("planNo").unwrap_or(""))?;
            Reply::ok(success(detail(&plan.ok_or_else(|| invalid("plan does not exist"))?)))
        }
        ("POST", Some("order/create")) => order(call, account),
        _ => Err(failure(404, "400001", "Not Found")),
    }
}

fn list(page: &Page) -> Value {
    success(json!({ "total": page.total, "list": page.rows(row) }))
}

/// As in the vendor's example, a row has no `interval`.
fn row(plan: &Plan) -> Value {
    json!({
        "merchantPlanNo": format!("PRIVATE-{}", plan.id),
        "planNo": plan.id,
        "planName": plan.name,
        "planDesc": plan.description,
        "productName": plan.product,
        "productNo": plan.product_number().to_string(),
        "priceNo": plan.id.chars().rev().collect::<String>(),
        "priceName": plan.unit_as(["Daily", "Weekly", "Monthly", "Yearly", "Once"]),
        "cryptoCurrency": plan.currency,
        "cryptoAmount": major(plan.cents),
        "period": plan.unit_as(["DAY", "WEEK", "MONTH", "YEAR", "NONE"]),
        "planStatus": if plan.active { "on" } else { "off" },
        "createTime": 1_767_225_600_000_u64,
        "updateTime": 1_767_225_600_000_u64,
    })
}

fn detail(plan: &Plan) -> Value {
    let mut detail = row(plan);
    for (name, value) in [
        ("merchantId", json!("PRIVATE-merchant")),
        ("fiatCurrency", Value::Null),
        ("fiatAmount", json!("0")),
        ("interval", json!(plan.count)),
        ("trialDays", json!(plan.trial_days)),
        ("totalPayCount", json!(u8::from(!plan.renews))),
        ("endTime", Value::Null),
        ("authorizedAmount", json!(PRIVATE_NUMBER.to_string())),
        ("promoAmount", json!("0")),
        ("promoRate", json!("0")),
    ] {
        detail[name] = value;
    }
    detail
}

fn order(call: &Call, account: &mut Account) -> Answer {
    let body = call.json().ok_or_else(|| failure(200, "400001", "body is not JSON"))?;
    let number = body["merchantSubscriptionOrderNo"].as_str().unwrap_or("");
    let allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
    if !(1..=100).contains(&number.len()) || !number.bytes().all(allowed) {
        return Err(failure(200, "400001", "merchantSubscriptionOrderNo is invalid"));
    }
    if body
        .get("callbackUrl")
        .is_some_and(|url| !url.as_str().is_some_and(|u| u.starts_with("http") && u.len() <= 128))
    {
        return Err(failure(200, "400624", "callbackUrl is invalid"));
    }
    let plan = account.plans.iter().find(|plan| plan.active && body["planNo"] == plan.id);
    let plan = plan.ok_or_else(|| failure(200, "400001", "plan does not exist"))?.id.clone();
    if account.created.iter().any(|old| old["merchantSubscriptionOrderNo"] == number) {
        return Err(failure(200, "400201", "Duplicate order number"));
    }
    let order = (82_000_000_000_000_000 + account.serial() as u64).to_string();
    let reply = success(json!({
        "merchantSubscriptionOrderNo": number,
        "subscriptionOrderNo": order,
        "subscriptionLink": format!("{}/web3-subscribe/{plan}?subscriptionOrderNo={order}", account.base_url),
    }));
    account.created.push(body);
    Reply::ok(reply)
}
