//! Polar's checkout sessions.

use serde_json::{Value, json};

use super::{error, uuid};
use crate::Plan;
use crate::account::Account;
use crate::checkout::{Charge, Item, Order};
use crate::wire::{Answer, Call, Reply};

const FIELDS: [&str; 8] = [
    "products",
    "currency",
    "seats",
    "units",
    "allow_trial",
    "external_customer_id",
    "success_url",
    "return_url",
];

pub(super) fn create(call: &Call, account: &mut Account) -> Answer {
    let body = call.json_with_only(&FIELDS).ok_or_else(|| error(422, "Unknown field."))?;
    let order = order(&body, account).map_err(|why| error(422, why))?;
    let id = uuid(6, account.serial() as u64);
    let url = account.open_checkout(&id, vec![order], body);
    Ok(Reply::json(201, json!({ "id": id, "status": "open", "url": url, "client_secret": "PRIVATE" })))
}

fn order(body: &Value, account: &Account) -> Result<Order, &'static str> {
    let plan = body["products"][0]
        .as_str()
        .and_then(|id| account.plan_on_sale(id))
        .ok_or("Product does not exist.")?;
    if !body["units"].is_null() || plan.tiers.is_empty() && !body["seats"].is_null() {
        return Err("The product has no such price.");
    }
    let mut prices =
        plan.regional.iter().map(|it| (it.currency, it.cents)).chain([(plan.currency, plan.cents)]);
    let wanted = body["currency"].as_str().unwrap_or("usd");
    let (currency, fee) =
        prices.find(|(code, _)| code.to_lowercase() == wanted).ok_or("No price in that currency.")?;

    let mut order = Order { currency, items: vec![Item::of_plan(plan, 1, fee)], ..Order::empty(plan) };
    if !plan.tiers.is_empty() {
        let seats = body["seats"].as_u64().unwrap_or(1);
        order.items.push(Item::new("Seats", seats, Charge::EachPeriod(graduated(plan, seats))));
    }
    order.items.extend(plan.usage.iter().map(|usage| Item::new(usage.meter.name, 1, Charge::ByUse)));
    if body["allow_trial"] == false {
        order.set_trial_end(None);
    }
    Ok(order)
}

fn graduated(plan: &Plan, seats: u64) -> u64 {
    let (mut below, mut sum) = (0, 0);
    for tier in &plan.tiers {
        let top = tier.up_to.unwrap_or(seats).min(seats);
        sum += top.saturating_sub(below) * tier.cents;
        below = below.max(top);
    }
    sum
}
