//! Paystack: numbered pages that hold retired plans, and subscribers' cards.

use serde_json::{Value, json};

use super::Vendor;
use crate::account::{Account, Page};
use crate::wire::{Answer, Call, FAR, Reply};
use crate::{PRIVATE_NUMBER, Plan};

const KEY: &str = "sk_test_PRIVATE_b82e6f1d";

pub(super) const VENDOR: Vendor = Vendor {
    name: "paystack",
    title: "Paystack",
    credentials: &[("api_key", KEY)],
    settings: &[("checkout_base", "{base_url}")],
    currency: "NGN",
    checkout_path: Some("/pay/"),
    id: |number, _| format!("PLN_demo{number:011}"),
    demo,
    answer,
    error,
    list: |plans, _| envelope(&Page::of(plans.to_vec(), 0, plans.len()), 1, plans.len().max(1), row),
};

fn demo() -> Vec<Plan> {
    [
        Plan::pair("Stall", "Record sales and expenses from your phone.", 250_000, 2_500_000),
        Plan::pair("Shop", "Invoices, stock and VAT returns for one shop.", 750_000, 7_200_000),
        Plan::pair("Chain", "Every branch in one set of books, with payroll.", 2_000_000, 19_200_000),
    ]
    .concat()
}

fn error(status: u16, message: &str) -> Reply {
    let kind = if status < 500 { "validation_error" } else { "api_error" };
    Reply::json(status, json!({ "status": false, "message": message, "type": kind }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    if call.bearer() != Some(KEY) {
        return Err(error(401, "Invalid key"));
    }
    let size = call.number("perPage", 50, 1..=1000).ok_or_else(|| error(400, "perPage is invalid"))?;
    let number = call.number("page", 1, 1..=FAR).ok_or_else(|| error(400, "page is invalid"))?;
    let offset = (number - 1) * size;
    match (call.method.as_str(), call.path.as_str()) {
        ("GET", "/plan") => {
            Reply::ok(envelope(&account.page(account.plans.clone(), offset, size)?, number, size, row))
        }
        ("GET", "/page") => {
            let mut body =
                envelope(&Page::of(account.plans.clone(), offset, size), number, size, payment_page);
            body["meta"]["perPage"] = json!(size.to_string());
            Reply::ok(body)
        }
        _ => Err(error(404, "Not found")),
    }
}

fn envelope(page: &Page, number: usize, size: usize, row: fn(&Plan) -> Value) -> Value {
    let meta = json!({
        "total": page.total,
        "skipped": (number - 1) * size,
        "perPage": size,
        "page": number,
        "pageCount": page.total.div_ceil(size),
    });
    json!({ "status": true, "message": "Retrieved", "data": page.rows(row), "meta": meta })
}

fn numeric_id(plan: &Plan) -> u64 {
    plan.product_number() * 10 + plan.unit as u64
}

fn row(plan: &Plan) -> Value {
    let subscriber = json!({
        "customer": PRIVATE_NUMBER,
        "amount": PRIVATE_NUMBER,
        "subscription_code": "SUB_PRIVATE",
        "email_token": "PRIVATE-email-token",
        "authorization": { "authorization_code": "AUTH_PRIVATE", "bank": "PRIVATE BANK", "account_name": "PRIVATE" },
    });
    let archived = plan.product_number().is_multiple_of(2);
    json!({
        "subscriptions": [subscriber],
        "pages": [],
        "integration": PRIVATE_NUMBER,
        "domain": "test",
        "id": numeric_id(plan),
        "name": plan.name,
        "plan_code": plan.id,
        "description": plan.description,
        "amount": plan.cents,
        "interval": plan.unit_as(["daily", "weekly", "monthly", "annually", ""]),
        "invoice_limit": u8::from(!plan.renews),
        "currency": plan.currency,
        "hosted_page": false,
        "hosted_page_url": null,
        "is_deleted": !plan.active && !archived,
        "is_archived": !plan.active && archived,
        "total_subscriptions": PRIVATE_NUMBER,
        "active_subscriptions": PRIVATE_NUMBER,
        "total_subscriptions_revenue": PRIVATE_NUMBER,
        "createdAt": "2026-01-12T08:30:00.000Z",
    })
}

fn payment_page(plan: &Plan) -> Value {
    json!({
        "id": numeric_id(plan) + 5,
        "integration": PRIVATE_NUMBER,
        "plan": numeric_id(plan),
        "name": plan.name,
        "slug": plan.id,
        "active": plan.active,
        "redirect_url": "https://shop.example/PRIVATE-thank-you",
    })
}
