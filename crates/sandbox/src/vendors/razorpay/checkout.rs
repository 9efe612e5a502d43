//! Razorpay's subscription links, which have no idempotency key.

use serde_json::{Value, json};

use super::error;
use crate::Unit;
use crate::account::Account;
use crate::checkout::{Item, Order};
use crate::wire::{Answer, Call, Reply};

const FIELDS: [&str; 7] = ["plan_id", "total_count", "quantity", "start_at", "expire_by", "addons", "notes"];

pub(super) fn create(call: &Call, account: &mut Account) -> Answer {
    let body = call.json_with_only(&FIELDS).ok_or_else(|| error(400, "A field is not required."))?;
    let order = order(&body, account).map_err(|message| error(400, message))?;
    let id = format!("sub_Demo{:010}", account.serial());
    let url = account.open_checkout(&id, vec![order], body);
    Reply::ok(json!({ "id": id, "entity": "subscription", "status": "created", "short_url": url }))
}

fn order(body: &Value, account: &Account) -> Result<Order, &'static str> {
    let plan = body["plan_id"].as_str().and_then(|id| account.plan_on_sale(id));
    let plan = plan.ok_or("The id provided does not exist")?;
    let in_a_year = match plan.unit {
        Unit::Day => 365,
        Unit::Week => 52,
        Unit::Month => 12,
        _ => 1,
    };
    let count =
        body["total_count"].as_u64().filter(|count| *count > 0).ok_or("The total count is required.")?;
    if count > 100 * in_a_year / u64::from(plan.count) {
        return Err("Exceeds the maximum total_count allowed for the given period and interval");
    }
    let units =
        body.get("quantity").map_or(Some(1), Value::as_u64).filter(|units| (1..=1_000_000).contains(units));
    let units = units.ok_or("The quantity must be at least 1.")?;
    let start = body["start_at"].as_i64();
    if start.is_some_and(|start| start <= chrono::Utc::now().timestamp()) {
        return Err("start_at cannot be lesser than the current time.");
    }
    if start.zip(body["expire_by"].as_i64()).is_some_and(|(start, expiry)| start < expiry) {
        return Err("The link must expire before the subscription starts.");
    }
    let mut order = Order::empty(plan);
    order.set_trial_end(start);
    order.items.push(Item::of_plan(plan, units, plan.cents * units));
    for add_on in body["addons"].as_array().into_iter().flatten().map(|add_on| &add_on["item"]) {
        let amount = add_on["amount"].as_u64().filter(|_| add_on["currency"] == plan.currency);
        order.add_setup_fee(amount.ok_or("An add-on needs an amount in the plan's currency.")?);
    }
    Ok(order)
}
