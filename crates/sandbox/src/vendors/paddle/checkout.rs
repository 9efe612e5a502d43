//! Paddle's transactions, which have no idempotency key.

use serde_json::{Value, json};

use super::discount_id;
use crate::account::Account;
use crate::checkout::{Counted, Item, Order, PATH};
use crate::wire::{Answer, Call, Reply};
use crate::{Plan, Unit};

const FIELDS: [&str; 5] = ["items", "currency_code", "discount_id", "custom_data", "checkout"];

fn refuse(code: &str, detail: &str) -> Reply {
    let error = json!({ "type": "request_error", "code": code, "detail": detail });
    Reply::json(400, json!({ "error": error, "meta": { "request_id": "PRIVATE-request" } }))
}

pub(super) fn create(call: &Call, account: &mut Account) -> Answer {
    let body = call.json_with_only(&FIELDS).ok_or_else(|| refuse("bad_request", "Invalid request."))?;
    let orders = orders(&body, account)?;
    let id = format!("txn_{:026}", account.serial());
    // The account's default payment link is the stand-in's own page.
    let page = body["checkout"]["url"].as_str().map_or(format!("{}{PATH}", account.base_url), String::from);
    account.open_checkout(&id, orders, body);
    let checkout = json!({ "url": format!("{page}?_ptxn={id}") });
    let data = json!({ "id": id, "status": "draft", "items": [], "payments": [], "checkout": checkout });
    Ok(Reply::json(201, json!({ "data": data, "meta": { "request_id": "PRIVATE-request" } })))
}

fn items<'a>(body: &Value, account: &'a Account) -> Result<Vec<(&'a Plan, u64)>, Reply> {
    let item = |item: &Value| {
        let plan = item["price_id"].as_str().and_then(|id| account.plan_on_sale(id));
        let plan = plan.ok_or_else(|| refuse("transaction_price_not_found", "No such price."))?;
        let range = 1..=if plan.per_seat { 999 } else { 1 };
        let quantity = item["quantity"].as_u64().filter(|quantity| range.contains(quantity));
        Ok((plan, quantity.ok_or_else(|| refuse("transaction_item_quantity_out_of_range", "Out of range."))?))
    };
    let items: Vec<_> = body["items"].as_array().into_iter().flatten().map(item).collect::<Result<_, _>>()?;
    let recurring: Vec<_> =
        items.iter().map(|(plan, _)| plan).filter(|plan| plan.unit != Unit::Once).collect();
    if recurring.windows(2).any(|pair| (pair[0].unit, pair[0].count) != (pair[1].unit, pair[1].count)) {
        return Err(refuse("transaction_price_different_billing_cycle", "The billing cycles differ."));
    }
    if recurring.windows(2).any(|pair| pair[0].trial_days != pair[1].trial_days) {
        return Err(refuse("transaction_price_different_trial_period", "The trial periods differ."));
    }
    Ok(items)
}

/// The order for each address at which every item has a price in the transaction's currency.
fn orders(body: &Value, account: &Account) -> Result<Vec<Order>, Reply> {
    let items = items(body, account)?;
    let (first, _) = items.first().ok_or_else(|| refuse("bad_request", "items is required."))?;
    let coupon = body["discount_id"].as_str().map(|id| {
        account
            .open_coupon(|it| discount_id(it) == id)
            .ok_or_else(|| refuse("discount_expired", "No such discount."))
    });
    let coupon = coupon.transpose()?;
    if coupon.is_some_and(|coupon| !items.iter().any(|(plan, _)| coupon.is_for(plan))) {
        return Err(refuse("transaction_discount_not_eligible", "The discount is for other items."));
    }
    let at = |country: Option<&'static str>| {
        let mut order = Order {
            country,
            coupon: coupon.map(|it| (it.clone(), Counted::AsInvoices)),
            ..Order::empty(first)
        };
        for &(plan, quantity) in &items {
            let local = plan.regional.iter().find(|regional| Some(regional.country) == country);
            let (currency, cents) = local.map_or((plan.currency, plan.cents), |it| (it.currency, it.cents));
            order.currency = Some(currency)
                .filter(|own| body["currency_code"].as_str().unwrap_or(first.currency) == *own)?;
            let is_discounted = coupon.is_some_and(|coupon| coupon.is_for(plan));
            order.items.push(Item::of_plan(plan, quantity, cents * quantity).discounted(is_discounted));
        }
        Some(order)
    };
    let countries = first.regional.iter().map(|regional| Some(regional.country));
    let orders: Vec<_> = [None].into_iter().chain(countries).filter_map(at).collect();
    // Paddle would convert the price, at a rate that no table knows.
    if orders.is_empty() {
        return Err(refuse("bad_request", "The stand-in converts no currencies."));
    }
    Ok(orders)
}

/// A hosted checkout's link sells one of its price.
pub(crate) fn link(call: &Call, account: &Account, plan: &Plan) -> Result<Order, String> {
    let coupon = account.open_coupon(|coupon| call.has("discount_code", &coupon.code));
    let body =
        json!({ "items": [{ "price_id": plan.id, "quantity": 1 }], "discount_id": coupon.map(discount_id) });
    orders(&body, account).map(|mut orders| orders.remove(0)).map_err(|_| "The discount is not valid.".into())
}
