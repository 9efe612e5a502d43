//! Stripe's Checkout Sessions and Payment Links.

use chrono::Days;
use serde_json::{Value, json};

use super::{amounts, error};
use crate::account::Account;
use crate::checkout::{Charge, Counted, Item, Order, quantity};
use crate::wire::{Call, Reply};
use crate::{Coupon, Plan, Unit};

const PARAMETERS: [&str; 9] = [
    "mode",
    "line_items",
    "currency",
    "discounts",
    "client_reference_id",
    "subscription_data",
    "success_url",
    "cancel_url",
    "automatic_tax",
];

pub(super) fn create(call: &Call, account: &mut Account) -> Result<Value, Reply> {
    let form = call.form().ok_or_else(|| error(400, "Invalid request: the body must be a form."))?;
    let order = session(&form, account).map_err(|message| error(400, &message))?;
    let id = format!("cs_test_{:08}", account.serial());
    let url = account.open_checkout(&id, vec![order], form.query_as_json());
    Ok(json!({ "id": id, "object": "checkout.session", "status": "open", "url": url }))
}

fn session(form: &Call, account: &Account) -> Result<Order, String> {
    if let Some(name) = form.unknown_param(&PARAMETERS) {
        return Err(format!("Received unknown parameter: {name}"));
    }
    if !form.param("success_url").is_some_and(|url| url.starts_with("http")) {
        return Err("Missing required param: success_url.".into());
    }
    if form.param("client_reference_id").is_some_and(|id| id.len() > 200) {
        return Err("client_reference_id is longer than 200 characters.".into());
    }
    let lines = lines(form, account)?;
    let recurring: Vec<_> =
        lines.iter().map(|(plan, _)| plan).filter(|plan| plan.unit != Unit::Once).collect();
    if form.param("mode") != Some(if recurring.is_empty() { "payment" } else { "subscription" }) {
        return Err("The mode is `subscription` just where a price recurs.".into());
    }
    if recurring.windows(2).any(|pair| (pair[0].unit, pair[0].count) != (pair[1].unit, pair[1].count)) {
        return Err("Checkout does not support multiple prices with different billing intervals.".into());
    }
    if recurring.len() > 20 {
        return Err("A session has at most 20 recurring line items.".into());
    }
    let code = form.param("discounts[0][promotion_code]").map(|id| id.trim_start_matches("promo_"));
    let named = form.param("discounts[0][coupon]").map(str::to_owned).or(code.map(str::to_lowercase));
    let coupon =
        named.map(|id| account.open_coupon(|it| it.code.to_lowercase() == id).ok_or("No such coupon"));
    let mut order = order(&lines, form.param("currency"), coupon.transpose()?)?;
    // A session never takes the price's own trial.
    let days = match form.param("subscription_data[trial_period_days]").map(str::parse) {
        None => 0,
        Some(Ok(days @ 1..=730)) if !recurring.is_empty() => days,
        Some(_) => return Err("Invalid subscription_data[trial_period_days].".into()),
    };
    order.first_billed = order.today + Days::new(days);
    Ok(order)
}

fn lines<'a>(form: &Call, account: &'a Account) -> Result<Vec<(&'a Plan, u64)>, String> {
    let mut lines: Vec<(&Plan, u64)> = Vec::new();
    while let Some(id) = form.param(&format!("line_items[{}][price]", lines.len())) {
        let plan = account.plan_on_sale(id).ok_or_else(|| format!("No such price: '{id}'"))?;
        let given = form.param(&format!("line_items[{}][quantity]", lines.len()));
        match (plan.usage.is_some(), given.is_some()) {
            (true, true) => {
                return Err("Quantity should not be specified where usage_type is `metered`.".into());
            }
            (false, false) => return Err("Quantity is required where usage_type is `licensed`.".into()),
            _ if lines.iter().any(|(other, _)| other.id == id) => {
                return Err("A price is listed twice.".into());
            }
            _ => lines.push((plan, quantity(given)?)),
        }
    }
    Ok(lines)
}

fn order(lines: &[(&Plan, u64)], currency: Option<&str>, coupon: Option<&Coupon>) -> Result<Order, String> {
    let (first, _) = lines.first().ok_or("Missing required param: line_items.")?;
    let mut order = Order::empty(first);
    let wanted = currency.map_or(first.currency.to_lowercase(), String::from);
    for &(plan, quantity) in lines {
        let mut options =
            plan.regional.iter().map(|it| (it.currency, it.cents)).chain([(plan.currency, plan.cents)]);
        let (currency, cents) = options
            .find(|(currency, _)| currency.to_lowercase() == wanted)
            .ok_or_else(|| format!("The price '{}' does not support `{wanted}`.", plan.id))?;
        (order.currency, order.decimals) = (currency, if currency == "JPY" { 0 } else { 2 });
        let item = match plan.usage {
            Some(_) => Item::new(&plan.name, 1, Charge::ByUse),
            None => Item::of_plan(plan, quantity, total(&amounts(plan, currency, cents, true), quantity)),
        };
        order.items.push(item.discounted(coupon.is_some_and(|coupon| coupon.is_for(plan))));
    }
    if let Some(coupon) = coupon {
        let has_currency = coupon.cents().is_none() || order.currency == first.currency;
        if !has_currency || !order.items.iter().any(|item| item.is_discounted) {
            return Err(
                "This coupon cannot be redeemed because it does not apply to anything in this order.".into(),
            );
        }
        order.coupon = Some((coupon.clone(), Counted::FromToday));
    }
    Ok(order)
}

/// Graduated: each unit costs what its own tier says.
fn total(amounts: &Value, quantity: u64) -> u64 {
    let Some(tiers) = amounts["tiers"].as_array() else {
        return amounts["unit_amount"].as_u64().unwrap_or(0) * quantity;
    };
    let mut below = 0;
    let of_tier = |tier: &Value| {
        let top = tier["up_to"].as_u64().unwrap_or(u64::MAX).min(quantity);
        (top - std::mem::replace(&mut below, top)) * tier["unit_amount"].as_u64().unwrap_or(0)
    };
    tiers.iter().map(of_tier).sum()
}

/// A Payment Link sells one of its price, with the metered prices of its product.
pub(crate) fn link(call: &Call, account: &Account, plan: &Plan) -> Result<Order, String> {
    let is_metered = |other: &&Plan| other.active && other.usage.is_some() && other.product == plan.product;
    let lines: Vec<_> =
        [plan].into_iter().chain(account.plans.iter().filter(is_metered)).map(|it| (it, 1)).collect();
    let code = call.param("prefilled_promo_code");
    order(&lines, None, code.and_then(|code| account.open_coupon(|it| it.code.eq_ignore_ascii_case(code))))
}
