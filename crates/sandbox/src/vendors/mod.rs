//! One stand-in per vendor.

mod ascendott;
mod chargebee;
mod gatepay;
mod lemonsqueezy;
mod openpay;
mod pabbly;
mod paddle;
mod paypal;
mod paystack;
mod polar;
mod razorpay;
mod recurly;
mod shopify;
mod stripe;
mod woocommerce;

use serde_json::Value;

use crate::account::Account;
use crate::checkout::Order;
use crate::wire::{Answer, Call, Reply};
use crate::{Plan, Unit};

const ALL: &[&Vendor] = &[
    &ascendott::VENDOR,
    &pabbly::VENDOR,
    &gatepay::VENDOR,
    &openpay::VENDOR,
    &stripe::VENDOR,
    &paddle::VENDOR,
    &chargebee::VENDOR,
    &recurly::VENDOR,
    &paypal::VENDOR,
    &razorpay::VENDOR,
    &lemonsqueezy::VENDOR,
    &paystack::VENDOR,
    &shopify::VENDOR,
    &woocommerce::VENDOR,
    &polar::VENDOR,
];

/// The vendors that have a stand-in.
pub const VENDORS: [&str; ALL.len()] = {
    let mut names = [""; ALL.len()];
    let mut index = 0;
    while index < ALL.len() {
        names[index] = ALL[index].name;
        index += 1;
    }
    names
};

pub(crate) struct Vendor {
    pub name: &'static str,
    pub title: &'static str,
    pub credentials: &'static [(&'static str, &'static str)],
    /// `{base_url}` in a value is the stand-in's own.
    pub settings: &'static [(&'static str, &'static str)],
    pub currency: &'static str,
    /// What the paths of its checkout pages start with.
    pub checkout_path: Option<&'static str>,
    /// The id of the plan with this number.
    pub id: fn(usize, &Plan) -> String,
    pub demo: fn() -> Vec<Plan>,
    pub answer: fn(&Call, &mut Account) -> Answer,
    /// The vendor's error envelope for a status and a message.
    pub error: fn(u16, &str) -> Reply,
    /// These plans as one reply, with links under a base URL.
    pub list: fn(&[Plan], &str) -> Value,
}

pub(crate) fn named(name: &str) -> Option<&'static Vendor> {
    ALL.iter().copied().find(|vendor| vendor.name == name)
}

/// What one of the vendor's links for `plan` sells. Those of the other vendors take no choices.
pub(crate) fn order_of_link(call: &Call, account: &Account, plan: &Plan) -> Result<Order, String> {
    match account.vendor.name {
        "chargebee" => chargebee::checkout::link(call, account, plan),
        "lemonsqueezy" => lemonsqueezy::checkout::link(call, account, plan),
        "paddle" => paddle::checkout::link(call, account, plan),
        "recurly" => recurly::checkout::link(call, account, plan),
        "stripe" => stripe::checkout::link(call, account, plan),
        "shopify" => Ok(Order::of_plan(plan, crate::checkout::quantity(call.param("quantity"))?)),
        "woocommerce" => woocommerce::link(call, plan),
        _ => Ok(Order::of_plan(plan, 1)),
    }
}

impl Vendor {
    /// Gives a plan its id, and the account's currency.
    pub fn register(&self, number: usize, plan: Plan) -> Plan {
        Plan { id: (self.id)(number, &plan), currency: self.currency, ..plan }
    }

    pub fn demo_plans(&self) -> Vec<Plan> {
        self.register_all((self.demo)())
    }

    /// Registers the plans, and one that is no longer sold.
    pub fn register_all(&self, plans: Vec<Plan>) -> Vec<Plan> {
        let plans = plans.into_iter().chain([Plan::retired(1)]);
        plans.zip(1..).map(|(plan, number)| self.register(number, plan)).collect()
    }

    pub fn generated(&self, number: usize) -> Plan {
        let unit = if number % 2 == 1 { Unit::Month } else { Unit::Year };
        let product = format!("Tier {}", number.div_ceil(2));
        let plan =
            Plan::new(&product, "Everything in the tier below, and more.", 1000 + 7 * number as u64, unit);
        self.register(1000 + number, plan)
    }
}
