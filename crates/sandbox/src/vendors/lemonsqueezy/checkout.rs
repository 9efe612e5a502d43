//! Lemon Squeezy's checkout links.

use crate::Plan;
use crate::account::Account;
use crate::checkout::{Counted, Order, quantity};
use crate::wire::Call;

pub(crate) fn link(call: &Call, account: &Account, plan: &Plan) -> Result<Order, String> {
    let mut order = Order::of_plan(plan, quantity(call.param("quantity"))?);
    if let Some(code) = call.param("checkout[discount_code]") {
        let coupon = account.open_coupon(|coupon| coupon.code == code && coupon.is_for(plan));
        order.coupon = Some((coupon.ok_or("The discount code is not valid.")?.clone(), Counted::FromToday));
        order.items[0].is_discounted = true;
    }
    Ok(order)
}
