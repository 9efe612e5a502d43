//! Recurly's Hosted Payment Pages, which take the whole selection in their link.

use crate::Plan;
use crate::account::Account;
use crate::checkout::{Charge, Counted, Item, Order, quantity};
use crate::wire::Call;

pub(crate) fn link(call: &Call, account: &Account, plan: &Plan) -> Result<Order, String> {
    // A currency that the plan lacks gives its default.
    let abroad = plan.regional.iter().find(|regional| call.param("currency") == Some(regional.currency));
    let local = |cents: u64| abroad.map_or(cents, |regional| super::in_currency(plan, regional, cents));
    let priced = Plan {
        currency: abroad.map_or(plan.currency, |regional| regional.currency),
        cents: local(plan.cents),
        setup_cents: 0,
        intro: plan.intro.map(|(periods, cents)| (periods, local(cents))),
        ..plan.clone()
    };
    let mut order = Order::of_plan(&priced, quantity(call.param("quantity"))?);

    let list = |name| call.param(name).into_iter().flat_map(|list| list.split(',')).collect::<Vec<_>>();
    let (codes, quantities) = (list("add_on_code"), list("add_on_quantity"));
    if let Some(code) = codes.iter().find(|code| plan.add_ons.iter().all(|add_on| add_on.code() != **code)) {
        return Err(format!("The plan has no add-on {code}."));
    }
    for add_on in &plan.add_ons {
        let position = codes.iter().position(|code| *code == add_on.code());
        if position.is_some() || add_on.required {
            let units = quantity(position.and_then(|position| quantities.get(position).copied()))?;
            let charge = Charge::EachPeriod(local(plan.scaled(add_on.monthly_cents)) * units);
            order.items.push(Item::new(add_on.name, units, charge));
        }
    }
    let recurring = order.items.len();
    order.add_setup_fee(local(plan.setup_cents));
    if let Some(code) = call.param("subscription[coupon_code]") {
        let coupon =
            account.open_coupon(|coupon| coupon.code.eq_ignore_ascii_case(code) && coupon.is_for(plan));
        let coupon = coupon.filter(|coupon| coupon.cents().is_none() || abroad.is_none());
        let coupon = coupon.ok_or("The coupon is not valid for this plan.")?;
        // A percentage leaves the setup fee as it is.
        let reached = if coupon.percent().is_some() { recurring } else { order.items.len() };
        order.items.iter_mut().take(reached).for_each(|item| item.is_discounted = true);
        order.coupon = Some((coupon.clone(), Counted::FromToday));
    }
    Ok(order)
}
