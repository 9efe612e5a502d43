//! Chargebee's hosted pages, which a call and a link ask for with the same parameters.

use serde_json::{Value, json};

use super::error;
use crate::account::Account;
use crate::checkout::{Charge, Counted, Item, Order, quantity};
use crate::wire::{Call, Reply};
use crate::{AddOn, Plan};

const PARAMETERS: [&str; 8] = [
    "subscription_items",
    "subscription",
    "addons",
    "coupon_ids",
    "customer",
    "redirect_url",
    "cancel_url",
    "embed",
];

pub(super) fn create(call: &Call, account: &mut Account) -> Result<Value, Reply> {
    let form = call.form().filter(|form| form.unknown_param(&PARAMETERS).is_none());
    let form = form.ok_or_else(|| error(400, "The parameters are invalid."))?;
    let is_old_site = call.path.ends_with("/checkout_new");
    let id = form.param(if is_old_site {
        "subscription[plan_id]"
    } else {
        "subscription_items[item_price_id][0]"
    });
    let plan = id.and_then(|id| account.plan_on_sale(id)).ok_or_else(|| error(404, "No such plan."))?;
    if form.param("customer[id]").is_some_and(|id| id.len() > 50) {
        return Err(error(400, "customer[id] is longer than 50 characters."));
    }
    let mut order = link(&form, account, plan).map_err(|message| error(400, &message))?;
    if let Some(end) = form.param("subscription[trial_end]") {
        let end = end.parse().ok().filter(|end| *end == 0 || *end > chrono::Utc::now().timestamp());
        let end = end.ok_or_else(|| error(400, "subscription[trial_end] must be in the future, or 0."))?;
        order.set_trial_end(Some(end).filter(|end| *end != 0));
    }
    let id = format!("page{:08}", account.serial());
    let url = account.open_checkout(&id, vec![order], form.query_as_json());
    Ok(json!({ "hosted_page": { "id": id, "object": "hosted_page", "state": "created", "url": url } }))
}

pub(crate) fn link(call: &Call, account: &Account, plan: &Plan) -> Result<Order, String> {
    let given = call.param("subscription_items[quantity][0]").or(call.param("subscription[plan_quantity]"));
    let units = counted(given, plan.per_seat)?;
    // Volume: every unit costs what the last one's tier says.
    let tier = plan.tiers.iter().find(|tier| tier.up_to.is_none_or(|top| units <= top));
    let mut order = Order::empty(plan);
    order.items.push(Item::of_plan(plan, units, units * tier.map_or(plan.cents, |tier| tier.cents)));
    order.add_setup_fee(plan.setup_cents);

    let mut chosen: Vec<(&AddOn, u64)> = Vec::new();
    let field = |name: &str, index: usize| call.param(&format!("subscription_items[{name}][{index}]"));
    while let Some(id) = field("item_price_id", chosen.len() + 1) {
        let suffix = plan.unit_as(["", "", "-monthly", "-yearly", ""]);
        let add_on = plan.add_ons.iter().find(|add_on| add_on.code() + suffix == id);
        let add_on = add_on.ok_or_else(|| format!("{id} is not applicable to this plan."))?;
        chosen.push((add_on, counted(field("quantity", chosen.len() + 1), add_on.per_unit)?));
    }
    for add_on in plan.add_ons.iter().filter(|add_on| add_on.required) {
        if chosen.iter().all(|(other, _)| *other != add_on) {
            chosen.push((add_on, 1));
        }
    }
    for (add_on, units) in chosen {
        let charge = Charge::EachPeriod(plan.scaled(add_on.monthly_cents) * units);
        order.items.push(Item::new(add_on.name, units, charge));
    }
    if let Some(id) = call.param("coupon_ids[0]") {
        let coupon = account.open_coupon(|coupon| coupon.code == id && coupon.is_for(plan));
        order.coupon =
            Some((coupon.ok_or("The coupon is not applicable.")?.clone(), Counted::FromFirstInvoice));
        order.items[0].is_discounted = true;
    }
    Ok(order)
}

fn counted(given: Option<&str>, is_per_unit: bool) -> Result<u64, String> {
    let units = quantity(given)?;
    if units > 1 && !is_per_unit { Err("A flat fee has no quantity.".into()) } else { Ok(units) }
}
