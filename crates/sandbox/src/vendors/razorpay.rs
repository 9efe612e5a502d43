//! Razorpay: pages by offset, with no total and no link.

mod checkout;

use serde_json::{Value, json};

use super::Vendor;
use crate::Plan;
use crate::account::Account;
use crate::wire::{Answer, Call, FAR, Reply};

const KEY: &str = "rzp_test_PRIVATE5Gh2";
const SECRET: &str = "PRIVATEv9Pe4Za7Kt1";

pub(super) const VENDOR: Vendor = Vendor {
    name: "razorpay",
    title: "Razorpay",
    credentials: &[("api_key", KEY), ("secret", SECRET)],
    settings: &[],
    currency: "INR",
    checkout_path: None,
    id: |number, _| format!("plan_Demo{number:010}"),
    demo,
    answer,
    error,
    list: |plans, _| collection(plans),
};

fn demo() -> Vec<Plan> {
    [
        Plan::pair("Learner", "Recorded lessons and a daily practice set.", 29900, 249_900),
        Plan::pair("Achiever", "Live classes, mock exams and your all-India rank.", 79900, 699_900),
        Plan::pair("Mentor", "A weekly call with a mentor, and essays marked in a day.", 199_900, 1_799_900),
    ]
    .concat()
}

fn error(status: u16, message: &str) -> Reply {
    let code = if status < 500 { "BAD_REQUEST_ERROR" } else { "SERVER_ERROR" };
    Reply::json(status, json!({ "error": { "code": code, "description": message, "source": "NA" } }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    if !call.is_basic(KEY, SECRET) {
        return Err(error(401, "The api key provided is invalid"));
    }
    if (call.method.as_str(), call.path.as_str()) == ("POST", "/v1/subscriptions") {
        return checkout::create(call, account);
    }
    if (call.method.as_str(), call.path.as_str()) != ("GET", "/v1/plans") {
        return Err(error(400, "The requested URL was not found on the server."));
    }
    let count = call
        .number("count", 10, 1..=100)
        .ok_or_else(|| error(400, "The count may not be greater than 100."))?;
    let skip = call.number("skip", 0, 0..=FAR).ok_or_else(|| error(400, "The skip must be an integer."))?;
    Reply::ok(collection(&account.page(account.plans.clone(), skip, count)?.plans))
}

fn collection(plans: &[Plan]) -> Value {
    json!({ "entity": "collection", "count": plans.len(), "items": plans.iter().map(row).collect::<Value>() })
}

fn row(plan: &Plan) -> Value {
    json!({
        "id": plan.id,
        "entity": "plan",
        "interval": plan.count,
        "period": plan.unit_as(["daily", "weekly", "monthly", "yearly", ""]),
        "item": {
            "id": "item_PRIVATE0000001",
            "active": plan.active,
            "name": plan.name,
            "description": plan.description,
            "amount": plan.cents,
            "unit_amount": plan.cents,
            "currency": plan.currency,
            "type": "plan",
            "unit": null,
            "tax_inclusive": false,
            "tax_rate": null,
            "tax_id": "tax_PRIVATE",
            "tax_group_id": "taxg_PRIVATE",
            "created_at": 1_767_225_600,
        },
        // Empty notes are an array.
        "notes": if plan.unit == crate::Unit::Year { json!([]) } else { json!({ "margin": "PRIVATE note" }) },
        "created_at": 1_767_225_600,
    })
}
