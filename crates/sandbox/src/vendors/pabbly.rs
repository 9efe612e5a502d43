//! Pabbly: numbered pages with no total, and an error in place of an empty page.

use serde_json::{Value, json};

use super::Vendor;
use crate::account::Account;
use crate::checkout::escape;
use crate::plan::{major_number, slug};
use crate::wire::{Answer, Call, FAR, Reply};
use crate::{AddOn, Coupon, Plan, Unit};

const KEY: &str = "PRIVATE9f2b61c4d07a";
const SECRET: &str = "PRIVATE3e8a5b90c1f64d27";

pub(super) const VENDOR: Vendor = Vendor {
    name: "pabbly",
    title: "Pabbly",
    credentials: &[("api_key", KEY), ("secret", SECRET)],
    settings: &[],
    currency: "USD",
    checkout_path: Some("/subscribe/"),
    id: |number, _| format!("65b2fade{number:016}"),
    demo,
    answer,
    error,
    list,
};

fn demo() -> Vec<Plan> {
    let flow = Plan::pair("Flow", "Every recorded class, whenever it suits you.", 1200, 11500);
    let studio = Plan::pair("Studio", "Live classes every day, and the whole library.", 2900, 27800);
    let coaching =
        Plan::pair("Coaching", "A personal programme, with two one-to-one sessions a month.", 8900, 89000);
    let library = Plan::new("Lifetime Library", "Pay once and keep every recorded class.", 34900, Unit::Once);
    [
        &flow.map(|p| p.trial(7))[..],
        &studio.map(|p| p.trial(14)),
        &coaching.map(|p| p.setup(4900).offering(&[AddOn::new("Meal plans", 1500)])),
        &[library],
    ]
    .concat()
}

fn error(status: u16, message: &str) -> Reply {
    Reply::json(status, json!({ "status": "error", "message": message }))
}

fn answer(call: &Call, account: &mut Account) -> Answer {
    if !call.is_basic(KEY, SECRET) {
        return Err(error(403, "Invalid user api"));
    }
    let (method, path) = call.route();
    let product = match (method, &path[..]) {
        ("GET", ["api", "v1", "plans"]) => call.param("product_id"),
        ("GET", ["api", "v1", "plans" | "addons" | "coupon", product]) => Some(*product),
        _ => return Err(error(404, "Cannot serve this route")),
    };
    let limit = call.number("limit", 10, 1..=100).ok_or_else(|| error(400, "limit must be from 1 to 100"))?;
    let number = call.number("page", 1, 1..=FAR).ok_or_else(|| error(400, "page must be 1 or more"))?;
    let plans = account.select(|plan| product.is_none_or(|product| product == product_id(plan)));
    if let Some((message, rows)) = side_list(path[2], &plans, &account.coupons) {
        let rows: Vec<_> = rows.into_iter().skip((number - 1) * limit).take(limit).collect();
        if rows.is_empty() {
            return Err(error(400, "No data found"));
        }
        return Reply::ok(json!({ "status": "success", "message": message, "data": rows }));
    }
    let page = account.page(plans, (number - 1) * limit, limit)?;
    if page.plans.is_empty() {
        return Err(error(400, "No data found"));
    }
    Reply::ok(list(&page.plans, &account.base_url))
}

/// The message and rows of a list that belongs to the product of `plans`.
fn side_list(resource: &str, plans: &[Plan], coupons: &[Coupon]) -> Option<(&'static str, Vec<Value>)> {
    match resource {
        "addons" => {
            let rows = plans.iter().flat_map(|plan| plan.add_ons.iter().map(move |it| add_on(plan, it)));
            Some(("Addons data", rows.collect()))
        }
        "coupon" => {
            let own = |it: &Coupon| plans.first().filter(|plan| it.is_for(plan)).map(|plan| coupon(plan, it));
            Some(("Get Coupon", coupons.iter().filter_map(own).collect()))
        }
        _ => None,
    }
}

fn add_on(plan: &Plan, add_on: &AddOn) -> Value {
    json!({
        "id": format!("{}-{}", plan.id, add_on.code()),
        "product_id": product_id(plan),
        "user_id": "PRIVATE-user",
        "name": add_on.name,
        "code": add_on.code(),
        "description": "",
        "price": major_number(plan.scaled(add_on.monthly_cents)),
        "billing_cycle": "lifetime",
        "billing_period": plan.unit_as(["d", "w", "m", "y", ""]),
        "status": true,
        "associate_plans": "selected_plans",
        "plans_array": [plan.id],
        "category_array": [],
    })
}

/// A coupon belongs to one product, so one for several is made once for each.
fn coupon(plan: &Plan, coupon: &Coupon) -> Value {
    json!({
        "id": format!("{:012}{:012}", coupon.number(), plan.product_number()),
        "product_id": product_id(plan),
        "status": "active",
        "coupon_name": "PRIVATE campaign",
        "coupon_code": coupon.code,
        "discount": coupon.cents().map_or(json!(coupon.percent()), major_number),
        "discount_type": if coupon.percent().is_some() { "percent" } else { "flat" },
        "redemption_type": coupon.lasts_as(["onetime", "number_time", "forever"]),
        "redemption_cycle": coupon.months(),
        "apply_to": "subscription_amount",
        "associate_plans": "all_plans",
        "plans_array": [],
        "valid_upto": coupon.expiry("%Y-%m-%d"),
        "maximum_redemption": coupon.limit,
        "used_redemption": coupon.redeemed,
    })
}

fn product_id(plan: &Plan) -> String {
    format!("65b2f00d{:016}", plan.product_number())
}

fn list(plans: &[Plan], base_url: &str) -> Value {
    let rows: Value = plans.iter().map(|plan| row(plan, base_url)).collect();
    json!({ "status": "success", "message": "Plan data", "data": rows })
}

fn row(plan: &Plan, base_url: &str) -> Value {
    let once = plan.unit == Unit::Once;
    let code = slug(&plan.name, "-").replace(|c: char| !c.is_ascii_alphanumeric(), "-");
    let mut row = json!({
        "plan_type": if plan.per_seat { "per_unit" } else { "flat_fee" },
        "plan_active": plan.active.to_string(),
        "redirect_url": "https://shop.example/PRIVATE-thank-you",
        "bump_offer": {},
        "currency_code": plan.currency,
        "createdAt": "2025-02-03T09:15:00.000Z",
        "updatedAt": "2025-02-03T09:15:00.000Z",
        "id": plan.id,
        "product_id": product_id(plan),
        "user_id": "PRIVATE-user",
        "plan_name": plan.name,
        "plan_code": code,
        "price": major_number(plan.cents),
        "billing_period": plan.unit_as(["d", "w", "m", "y", ""]),
        "billing_period_num": if once { String::new() } else { plan.count.to_string() },
        "billing_cycle": if once { "onetime" } else if plan.renews { "lifetime" } else { "specific" },
        "billing_cycle_num": (!once && !plan.renews).then_some("1"),
        "trial_period": plan.trial_days,
        "setup_fee": major_number(plan.setup_cents),
        "plan_description": format!("<p>{}</p>", escape(&plan.description)),
        "meta_data": { "margin": "PRIVATE note" },
        "checkout_page": format!("{base_url}/subscribe/{}/{code}", plan.id),
    });
    if plan.trial_days > 0 {
        row["trial_type"] = json!("day");
        row["trial_amount"] = json!(0);
    }
    row
}
