//! OpenPay, as its server behaves: a login, and the whole list whatever page is asked for.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::Utc;
use serde_json::{Value, json};

use super::Vendor;
use crate::account::{Account, Page};
use crate::plan::major;
use crate::wire::{Answer, Call, Reply};
use crate::{Fault, PRIVATE_NUMBER, Plan};

const EMAIL: &str = "private-owner@shop.example";
const PASSWORD: &str = "PRIVATE-w7Kd2mQx9";

pub(super) const VENDOR: Vendor = Vendor {
    name: "openpay",
    title: "OpenPay",
    credentials: &[("email", EMAIL), ("password", PASSWORD)],
    settings: &[],
    currency: "USDC",
    checkout_path: None,
    id: |number, _| format!("7c9e6679-7425-40de-944b-{number:012}"),
    demo,
    answer,
    error,
    list: |plans, _| json!({ "data": plans.iter().map(row).collect::<Value>() }),
};

fn demo() -> Vec<Plan> {
    [
        Plan::pair("Solo", "Two devices, sixty countries and no logs.", 450, 3900).map(|p| p.trial(7)),
        Plan::pair("Family", "Ten devices, with ad and tracker blocking.", 850, 7500).map(|p| p.trial(14)),
        Plan::pair("Crew", "A dedicated address and admin tools for your team.", 2400, 22800),
    ]
    .concat()
}

fn failure(status: u16, code: &str, message: &str) -> Reply {
    Reply::json(status, json!({ "error": { "code": code, "message": message } }))
}

fn error(status: u16, message: &str) -> Reply {
    match status {
        401 => failure(status, "UNAUTHORIZED", message).header("content-type", "text/plain; charset=utf-8"),
        404 => failure(status, "NOT_FOUND", message),
        429 => failure(status, "RATE_LIMITED", message),
        502 => failure(status, "SERVICE_UNAVAILABLE", message),
        _ => failure(status, "INTERNAL_ERROR", message),
    }
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    let body = call.json().unwrap_or_default();
    let known =
        |token: Option<&str>, kind| token.is_some_and(|t| t.contains(kind) && account.tokens.contains(t));
    let reply = match (call.method.as_str(), call.path.as_str()) {
        ("POST", "/v1/auth/login") if body["email"] == EMAIL && body["password"] == PASSWORD => {
            session(account)
        }
        ("POST", "/v1/auth/login") => return Err(failure(401, "INVALID_CREDENTIALS", "invalid credentials")),
        ("POST", "/v1/auth/refresh") if known(body["refreshToken"].as_str(), "-refresh-") => session(account),
        ("POST", "/v1/auth/refresh") => return Err(failure(401, "INVALID_TOKEN", "invalid refresh token")),
        ("GET", "/v1/subscription-plans") if known(call.bearer(), "-access-") => list(call, account)?,
        ("GET", "/v1/subscription-plans") => return Err(error(401, "invalid or expired token")),
        _ => return Err(error(404, "no such route")),
    };
    let reply = Reply::json(200, reply).header("x-ratelimit-limit", 100).header("x-ratelimit-remaining", 99);
    Ok(reply.header("x-ratelimit-reset", Utc::now().timestamp() + 60))
}

fn session(account: &mut Account) -> Value {
    let mut token = |kind, hours: i64| {
        let claims = json!({ "exp": Utc::now().timestamp() + hours * 3600 }).to_string();
        let [header, claims] = [r#"{"alg":"HS256"}"#, &claims].map(|part| URL_SAFE_NO_PAD.encode(part));
        let token = format!("{header}.{claims}.PRIVATE-{kind}-{}", account.serial());
        account.tokens.insert(token.clone());
        token
    };
    json!({ "data": {
        "accessToken": token("access", 24),
        "refreshToken": token("refresh", 7 * 24),
        "user": { "email": EMAIL },
        "merchant": { "businessName": "PRIVATE Ltd" },
    } })
}

fn list(call: &Call, account: &mut Account) -> Result<Value, Reply> {
    use Fault::{EndlessPaging, Shift, Shrink, StuckPaging};
    // Only the documented shape has pages, so faults of paging are shown in that one.
    if matches!(account.fault, Some((EndlessPaging | StuckPaging | Shift | Shrink | Fault::FailPage(2..), _)))
    {
        let invalid = || failure(400, "VALIDATION_ERROR", "page or limit is out of range");
        let limit = call.number("limit", 20, 1..=100).ok_or_else(invalid)?;
        let number = call.number("page", 1, 1..=crate::wire::FAR).ok_or_else(invalid)?;
        let page = account.page(account.plans.clone(), (number - 1) * limit, limit)?;
        return Ok(documented(&page, number, limit));
    }
    let page = account.page(account.plans.clone(), 0, account.plans.len().max(1))?;
    Ok(json!({ "data": page.rows(row) }))
}

fn row(plan: &Plan) -> Value {
    json!({
        "id": plan.id,
        "merchantId": "PRIVATE0-0000-4000-8000-000000000001",
        "name": plan.name,
        "description": plan.description,
        "amount": major(plan.cents),
        "currency": plan.currency,
        "intervalType": plan.unit_as(["DAILY", "WEEKLY", "MONTHLY", "YEARLY", ""]),
        "intervalCount": plan.count,
        "trialDays": plan.trial_days,
        "status": if plan.active { "ACTIVE" } else { "ARCHIVED" },
        "createdAt": "2026-01-12T08:30:00Z",
    })
}

fn documented(page: &Page, number: usize, limit: usize) -> Value {
    let plans = page.rows(|plan| {
        json!({
            "id": plan.id,
            "name": plan.name,
            "amount": crate::plan::major_number(plan.cents),
            "currency": plan.currency,
            "interval": plan.unit_as(["daily", "weekly", "monthly", "yearly", ""]),
            "trialDays": plan.trial_days,
            "subscriberCount": PRIVATE_NUMBER,
            "active": plan.active,
            "createdAt": "2026-01-12T08:30:00Z",
        })
    });
    let (total, pages) = (page.total, page.total.div_ceil(limit));
    json!({ "plans": plans, "pagination": { "page": number, "limit": limit, "total": total, "totalPages": pages } })
}
