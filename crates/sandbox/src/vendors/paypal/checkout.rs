//! PayPal's subscriptions.

use serde_json::{Value, json};

use super::error;
use crate::account::Account;
use crate::checkout::{Order, quantity};
use crate::wire::{Call, Reply};

const FIELDS: [&str; 4] = ["plan_id", "quantity", "custom_id", "application_context"];

fn unprocessable(issue: &str) -> Reply {
    let message = "The requested action could not be performed.";
    let body = json!({ "name": "UNPROCESSABLE_ENTITY", "message": message, "debug_id": "PRIVATE-debug", "details": [{ "issue": issue }] });
    Reply::json(422, body)
}

pub(super) fn create(call: &Call, account: &mut Account) -> Result<Value, Reply> {
    let invalid = |what: &str| error(400, &format!("Request is not well-formed: {what}"));
    let body = call.json_with_only(&FIELDS).ok_or_else(|| invalid("body"))?;
    let plan = body["plan_id"].as_str().and_then(|id| account.plan_on_sale(id));
    let plan = plan.ok_or_else(|| unprocessable("PLAN_STATUS_INVALID"))?;
    let units = match &body["quantity"] {
        Value::Null => 1,
        Value::String(_) if !plan.per_seat => return Err(unprocessable("SUBSCRIPTION_CANNOT_HAVE_QUANTITY")),
        Value::String(text) => quantity(Some(text)).map_err(|_| invalid("quantity"))?,
        _ => return Err(invalid("quantity")),
    };
    let context = &body["application_context"];
    if !context.is_null() && ["return_url", "cancel_url"].iter().any(|page| !context[page].is_string()) {
        return Err(invalid("application_context"));
    }
    if body["custom_id"].as_str().is_some_and(|id| id.len() > 127 || !id.is_ascii()) {
        return Err(invalid("custom_id"));
    }
    let order = Order::of_plan(plan, units);
    let id = format!("I-{:012}", account.serial());
    let approve = account.open_checkout(&id, vec![order], body);
    let links = json!([
        { "href": format!("{}/v1/billing/subscriptions/{id}", account.base_url), "rel": "self", "method": "GET" },
        { "href": approve, "rel": "approve", "method": "GET" },
    ]);
    Ok(json!({ "id": id, "status": "APPROVAL_PENDING", "links": links }))
}
