//! The page that stands in for a vendor's checkout.

use super::order::Invoice;
use super::{Charge, Item, Order, escape};
use crate::wire::Reply;

pub(super) fn render(vendor: &str, order: Result<Order, String>) -> Reply {
    let (status, name, description, charges) = match &order {
        Ok(order) => (200, order.plan.name.as_str(), order.plan.description.as_str(), charges(order)),
        Err(why) => (404, "This cannot be bought", why.as_str(), String::new()),
    };
    let html = include_str!("page.html")
        .replace("<!--vendor-->", vendor)
        .replace("<!--name-->", &escape(name))
        .replace("<!--description-->", &escape(description))
        .replace("<!--charges-->", &charges);
    Reply::html(status, html)
}

fn charges(order: &Order) -> String {
    let invoices = order.invoices();
    let first_paid = invoices.iter().find(|invoice| invoice.date == order.first_billed);
    let mut rows: Vec<_> = order.items.iter().map(|item| item_row(order, item)).collect();
    if let Some(((coupon, _), invoice)) = order.coupon.as_ref().zip(first_paid) {
        rows.push(row("", &format!("Code {}", coupon.code), &format!("−{}", money(order, invoice.discount))));
    }
    rows.extend(invoices.first().map(|today| row(r#" id="today""#, "Due today", &money(order, today.total))));
    if let Some(invoice) = first_paid.filter(|invoice| invoice.date > order.today) {
        let label = format!("After the trial, on {}", day(invoice));
        rows.push(row(r#" id="after-trial""#, &label, &money(order, invoice.total)));
    }
    let invoice_row = |invoice: &Invoice| {
        let data = format!(
            r#" data-invoice="{} {} {}""#,
            invoice.date,
            number(order, invoice.total),
            order.currency
        );
        row(&data, &day(invoice), &money(order, invoice.total))
    };
    let all: String = invoices.iter().map(invoice_row).collect();
    format!(
        "<table>{}</table><details><summary>Payments</summary><table>{all}</table></details>",
        rows.concat()
    )
}

fn item_row(order: &Order, item: &Item) -> String {
    let name =
        if item.quantity > 1 { format!("{} × {}", item.name, item.quantity) } else { item.name.clone() };
    match item.charge {
        Charge::EachPeriod(amount) | Charge::Today(amount) | Charge::Opening { amount, .. } => {
            row("", &name, &money(order, amount))
        }
        Charge::ByUse => row(" data-metered", &name.replace('_', " "), "By use"),
    }
}

fn row(attributes: &str, label: &str, value: &str) -> String {
    format!(r#"<tr{attributes}><th scope="row">{}</th><td>{value}</td></tr>"#, escape(label))
}

fn day(invoice: &Invoice) -> String {
    invoice.date.format("%-d %B %Y").to_string()
}

fn number(order: &Order, amount: u64) -> String {
    if order.decimals == 0 { amount.to_string() } else { format!("{}.{:02}", amount / 100, amount % 100) }
}

fn money(order: &Order, amount: u64) -> String {
    match order.currency {
        "USD" => format!("${}", number(order, amount)),
        code => format!("{}\u{a0}{code}", number(order, amount)),
    }
}
