//! The stand-ins' checkouts: what each was asked to sell, and the page that a shopper then sees.

mod order;
mod page;

use std::collections::HashMap;

use serde_json::Value;

pub(crate) use self::order::{Charge, Counted, Item, Order};
use crate::account::Account;
use crate::wire::{Answer, Call, Reply};
use crate::{Coupon, Plan, vendors};

/// Where the checkouts that a call created are shown.
pub(crate) const PATH: &str = "/sandbox/checkout";

/// The checkouts that calls created.
#[derive(Default)]
pub(crate) struct Checkouts {
    /// By id. Where the price follows the buyer's address there are several, the default first.
    orders: HashMap<String, Vec<Order>>,
    /// By idempotency key, the request's body and its reply.
    replies: HashMap<String, (String, Value)>,
}

impl Account {
    /// Keeps a checkout and the request for it, and gives the address of its page.
    pub fn open_checkout(&mut self, id: &str, orders: Vec<Order>, request: Value) -> String {
        self.checkouts.orders.insert(id.into(), orders);
        self.created.push(request);
        format!("{}{PATH}/{id}", self.base_url)
    }

    /// Answers a call whose key has been seen as it was answered then, unless its body is another.
    pub fn once_per_key(
        &mut self,
        call: &Call,
        header: &str,
        create: fn(&Call, &mut Self) -> Result<Value, Reply>,
    ) -> Answer {
        let key = call.header(header);
        if let Some((body, reply)) = key.and_then(|key| self.checkouts.replies.get(key)) {
            if *body != call.body {
                return Err((self.vendor.error)(400, "The idempotency key was used with other parameters."));
            }
            return Reply::ok(reply.clone());
        }
        let reply = create(call, self)?;
        self.checkouts.replies.extend(key.map(|key| (key.into(), (call.body.clone(), reply.clone()))));
        Reply::ok(reply)
    }

    pub fn plan_on_sale(&self, id: &str) -> Option<&Plan> {
        self.plans.iter().find(|plan| plan.active && plan.id == id)
    }

    /// The coupon that `is_named`, while it can be redeemed.
    pub fn open_coupon(&self, is_named: impl Fn(&Coupon) -> bool) -> Option<&Coupon> {
        self.coupons.iter().find(|coupon| is_named(coupon) && !coupon.has_expired() && !coupon.is_used_up())
    }
}

/// The page for `call`, where it is a shopper's visit and not an API call.
pub(crate) fn page(call: &Call, account: &Account) -> Option<Reply> {
    if call.path == "/favicon.ico" {
        return Some(Reply::html(204, String::new()));
    }
    let order = match call.path.strip_prefix(PATH) {
        Some(rest) => created(call, account, call.param("_ptxn").unwrap_or(rest.trim_start_matches('/'))),
        None => {
            let rest = call.path.strip_prefix(account.vendor.checkout_path?)?;
            match call.param("transaction_id") {
                Some(id) => created(call, account, id),
                None => linked(call, account, rest),
            }
        }
    };
    Some(page::render(account.vendor.title, order))
}

/// `country` in the query stands for the address that the buyer gives.
fn created(call: &Call, account: &Account, id: &str) -> Result<Order, String> {
    let orders = account.checkouts.orders.get(id).ok_or("This checkout does not exist.")?;
    let local = orders.iter().find(|order| order.country.is_some() && order.country == call.param("country"));
    local.or(orders.first()).cloned().ok_or_else(String::new)
}

fn linked(call: &Call, account: &Account, rest: &str) -> Result<Order, String> {
    // A shop's link names an item, and then the plan to buy it on.
    let pair: Vec<_> = call.query.iter().take(2).map(|(_, value)| value.as_str()).collect();
    if let Some(plan) = account.plan_on_sale(&pair.join("/")) {
        return vendors::order_of_link(call, account, plan);
    }
    let mut words = rest.split('/').chain(call.query.iter().map(|(_, value)| value.as_str()));
    let named = |word: &str| {
        let by_suffix = || account.plans.iter().find(|plan| plan.active && word.ends_with(&plan.id));
        account.plan_on_sale(word).or_else(by_suffix)
    };
    vendors::order_of_link(call, account, words.find_map(named).ok_or("This link names no plan on sale.")?)
}

pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// A quantity in a form or a link, which is 1 unless it is given.
pub(crate) fn quantity(text: Option<&str>) -> Result<u64, String> {
    let parsed = text.map_or(Some(1), |text| text.parse().ok());
    parsed.filter(|count| (1..=1_000_000).contains(count)).ok_or_else(|| "The quantity is invalid.".into())
}
