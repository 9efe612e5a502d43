//! The page that a stand-in's checkout links lead to.

use crate::account::Account;
use crate::wire::{Call, Reply};

/// The page for `call`, where it is a shopper's visit and not an API call.
pub(crate) fn page(call: &Call, account: &Account) -> Option<Reply> {
    if call.path == "/favicon.ico" {
        return Some(Reply::html(204, String::new()));
    }
    let rest = call.path.strip_prefix(account.vendor.checkout_path?)?;
    let words: Vec<&str> =
        rest.split('/').chain(call.query.iter().map(|(_, value)| value.as_str())).collect();
    let plan =
        account.plans.iter().find(|plan| plan.active && words.iter().any(|word| word.ends_with(&plan.id)));
    let (status, name, description) = match plan {
        Some(plan) => (200, plan.name.as_str(), plan.description.as_str()),
        None => (404, "No such plan", "This link names no plan that is on sale."),
    };
    let html = include_str!("checkout.html")
        .replace("<!--vendor-->", account.vendor.title)
        .replace("<!--name-->", &escape(name))
        .replace("<!--description-->", &escape(description));
    Some(Reply::html(status, html))
}

pub(crate) fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
