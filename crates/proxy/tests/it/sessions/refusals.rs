//! The stand-ins refuse what their vendors refuse. Without that, a passing checkout would prove little.

use plancompare_sandbox::StandIn;
use reqwest::Method;
use serde_json::json;

use crate::harness::{Reply, Visitor};

async fn post(vendor: &StandIn, path: &str, body: &str) -> Reply {
    let visitor = Visitor::of(vendor.base_url()["http://".len()..].parse().unwrap());
    let post = |path: &str, body: &str| {
        let kind =
            if body.starts_with('{') { "application/json" } else { "application/x-www-form-urlencoded" };
        visitor.request(Method::POST, path, &[("content-type", kind)]).body(body.to_owned())
    };
    let (key, secret) = (vendor.credentials()[0].1, vendor.credentials().get(1).map(|(_, secret)| secret));
    Reply::to(match vendor.vendor() {
        "paddle" => post(path, body).bearer_auth(key),
        "paypal" => {
            let login = post("/v1/oauth2/token", "grant_type=client_credentials").basic_auth(key, secret);
            post(path, body).bearer_auth(Reply::to(login).await.json()["access_token"].as_str().unwrap())
        }
        _ => post(path, body).basic_auth(key, secret),
    })
    .await
}

async fn assert_refused(vendor: &StandIn, path: &str, cases: &[(String, &str)]) {
    for (body, cause) in cases {
        let reply = post(vendor, path, body).await;
        assert!(
            (400..500).contains(&reply.status) && reply.text().contains(cause),
            "{body}: {}",
            reply.text()
        );
    }
    assert!(vendor.created().is_empty());
}

#[tokio::test]
async fn stripe() {
    let session = |more: &str| {
        "mode=subscription&success_url=https://shop.example&line_items[0][price]=price_solo_monthly"
            .to_owned()
            + more
    };
    let with = |more: &str| session(&format!("&line_items[0][quantity]=1&{more}"));
    let cases = [
        (session(""), "Quantity is required"),
        (
            with("line_items[1][price]=price_solo_storage&line_items[1][quantity]=1"),
            "should not be specified",
        ),
        (
            with("line_items[1][price]=price_team_yearly&line_items[1][quantity]=1"),
            "different billing intervals",
        ),
        (with("currency=eur"), "does not support `eur`"),
        (with("discounts[0][coupon]=firstfire"), "does not apply"),
        (with("subscription_data[trial_period_days]=0"), "trial_period_days"),
        (with("trial_from_plan=true"), "unknown parameter"),
        (with("").replace("=subscription", "=payment"), "mode"),
        (with("").replace("success_url", "cancel_url"), "success_url"),
    ];
    assert_refused(&StandIn::start("kilnworks").unwrap(), "/v1/checkout/sessions", &cases).await;
}

#[tokio::test]
async fn paddle() {
    let with = |id: &str, quantity: u32| {
        let items = [("pri_studio_monthly", 1), (id, quantity)];
        json!({ "items": items.map(|(id, quantity)| json!({ "price_id": id, "quantity": quantity })) })
            .to_string()
    };
    let cases = [
        (with("pri_sketch_yearly", 1), "different_billing_cycle"),
        (with("pri_agency_monthly", 1), "different_trial_period"),
        (with("pri_sketch_monthly", 2), "quantity_out_of_range"),
        (with("pri_private_1_monthly", 1), "price_not_found"),
    ];
    assert_refused(&StandIn::start("paddle").unwrap(), "/transactions", &cases).await;
}

#[tokio::test]
async fn chargebee() {
    let with = |more: &str| format!("subscription_items[item_price_id][0]=growth-monthly&{more}");
    let cases = [
        (with("subscription_items[item_price_id][1]=essential-monthly"), "not applicable"),
        (
            with(
                "subscription_items[item_price_id][1]=single-sign-on-monthly&subscription_items[quantity][1]=2",
            ),
            "flat fee",
        ),
        (with("subscription[trial_end]=1700000000"), "in the future"),
        (with("coupon_ids[0]=WINTER"), "coupon"),
    ];
    let vendor = StandIn::start("chargebee").unwrap();
    assert_refused(&vendor, "/api/v2/hosted_pages/checkout_new_for_items", &cases).await;
}

#[tokio::test]
async fn paypal() {
    let vendor = StandIn::start("paypal").unwrap();
    let id = &vendor.plans()[0].id;
    let cases = [
        (json!({ "plan_id": id, "quantity": "2" }), "CANNOT_HAVE_QUANTITY"),
        (json!({ "plan_id": id, "quantity": 1 }), "quantity"),
        (
            json!({ "plan_id": id, "application_context": { "return_url": "https://shop.example" } }),
            "context",
        ),
    ];
    assert_refused(
        &vendor,
        "/v1/billing/subscriptions",
        &cases.map(|(body, cause)| (body.to_string(), cause)),
    )
    .await;
}

#[tokio::test]
async fn razorpay() {
    let vendor = StandIn::start("razorpay").unwrap();
    let id = &vendor.plans()[0].id;
    let cases = [
        (json!({ "plan_id": id }), "total count"),
        (json!({ "plan_id": id, "total_count": 1201 }), "maximum total_count"),
        (json!({ "plan_id": id, "total_count": 12, "start_at": 1_700_000_000 }), "start_at"),
    ];
    assert_refused(&vendor, "/v1/subscriptions", &cases.map(|(body, cause)| (body.to_string(), cause))).await;
}
