//! Our calls and signature checks against the vendors' own SDKs, with a stand-in as the recorder.

use std::io::Write;
use std::path::Path;
use std::process::Command;

use plancompare_sandbox::{Call, StandIn};
use serde_json::{Value, json};

use super::webhooks::{self, SECRET, WEBHOOK, event};
use super::{KILN, RETURN, SESSION, Shop, TOP, checkout_url};
use crate::harness::{Folder, claims, granted};

/// Runs an action of `tests/sdks/sdks.mjs`; `None` where the SDKs are not installed.
fn sdk(action: &str, input: &Value) -> Option<Value> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/sdks");
    if !folder.join("node_modules").exists() {
        // Past the test harness, which hides the output of a test that passes.
        writeln!(std::io::stderr(), "skipped: {action} needs the SDKs that `cargo xtask test` installs").ok();
        return None;
    }
    let output = Command::new("node")
        .arg(folder.join("sdks.mjs"))
        .args([action, &input.to_string()])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Some(serde_json::from_slice(&output.stdout).unwrap())
}

/// All of a call that its vendor acts on, but for the values of keys and tokens.
fn outline(call: &Call) -> (&str, &str, Option<String>, Option<String>, Vec<&str>) {
    let first_word = |name| Some(call.header(name)?.split([' ', ';']).next()?.to_lowercase());
    let keys = ["idempotency-key", "chargebee-idempotency-key", "paypal-request-id"];
    let keys = keys.into_iter().filter(|name| call.header(name).is_some()).collect();
    (&call.method, &call.path, first_word("content-type"), first_word("authorization"), keys)
}

/// Buys `selection` through the route, and then has the SDK create the checkout that `action` spells out.
async fn assert_same_call(action: &str, shop: Shop, selection: Value) {
    let mut claims = claims(selection["planId"].as_str().unwrap());
    claims["sub"] = json!("user 4711");
    let mut body = selection;
    body["grant"] = granted(&claims)["grant"].take();
    checkout_url(&shop.proxy.subscribe(body).await);
    let ours = shop.vendor.calls().pop().unwrap();

    let mut input = json!({ "url": shop.vendor.base_url(), "sent": shop.vendor.created()[0] });
    shop.vendor.credentials().iter().for_each(|(name, value)| input[name] = json!(value));
    let Some(url) = sdk(action, &input) else { return };
    assert!(url.as_str().unwrap().starts_with("http"), "the SDK finds the link where we do");
    let [our_body, their_body] = &shop.vendor.created()[..] else { panic!("the SDK created nothing") };
    assert_eq!(our_body, their_body);
    assert_eq!(outline(&ours), outline(&shop.vendor.calls().pop().unwrap()));
}

#[tokio::test]
async fn stripe() {
    let source = "checkout = 'session'\nautomatic_tax = true";
    let shop = Shop::start(StandIn::start("kilnworks").unwrap(), source, KILN).await;
    let selection = json!({ "planId": "price_team_monthly", "quantity": 3, "addOns": { "runner": 2 } });
    assert_same_call("stripe", shop, selection).await;
}

#[tokio::test]
async fn paddle() {
    let source = "checkout = 'session'\ncheckout_page = 'https://shop.example/pay'";
    let table = "coupon = 'SPRING'\nadd_on.sketch.plans = ['sketch']";
    let shop = Shop::start(StandIn::start("paddle").unwrap(), source, table).await;
    let selection =
        json!({ "planId": "pri_studio_monthly", "quantity": 3, "country": "DE", "addOns": { "sketch": 1 } });
    assert_same_call("paddle", shop, selection).await;
}

#[tokio::test]
async fn chargebee() {
    let shop = Shop::with_sessions("chargebee", "coupon = 'SPRING'").await;
    let add_ons = json!({ "single-sign-on": 1, "phone-number": 2 });
    assert_same_call(
        "chargebee",
        shop,
        json!({ "planId": "growth-monthly", "quantity": 3, "addOns": add_ons }),
    )
    .await;
}

#[tokio::test]
async fn chargebee_with_the_older_catalog() {
    let (vendor, folder) = (StandIn::start("chargebee").unwrap(), Folder::new());
    let path =
        folder.shop(&vendor, TOP, SESSION, &format!("{RETURN}\ngrant_secret = {{ file = 'grant.secret' }}"));
    let config = std::fs::read_to_string(&path).unwrap();
    std::fs::write(path, config.replace(&vendor.base_url(), &(vendor.base_url() + "/catalog-1"))).unwrap();
    let shop = Shop { proxy: folder.start().await, vendor, _folder: folder };
    assert_same_call("chargebeeCatalog1", shop, json!({ "planId": "enterprise-monthly", "quantity": 3 }))
        .await;
}

#[tokio::test]
async fn paypal() {
    let vendor = StandIn::start("paypal").unwrap();
    vendor.edit_plans(|plans| plans[0].per_seat = true);
    let selection = json!({ "planId": vendor.plans()[0].id, "quantity": 3 });
    assert_same_call("paypal", Shop::start(vendor, SESSION, "").await, selection).await;
}

#[tokio::test]
async fn razorpay() {
    let table = "group.learner = { unit_label = 'seat', trial = '7d', setup_fee = '499.50' }";
    let shop = Shop::with_sessions("razorpay", table).await;
    let selection = json!({ "planId": shop.vendor.plans()[0].id, "quantity": 3 });
    assert_same_call("razorpay", shop, selection).await;
}

#[tokio::test]
async fn an_event_is_taken_just_where_the_vendors_sdk_takes_it() {
    for (name, genuine) in [("stripe", 2), ("paddle", 1), ("chargebee", 1)] {
        let (_vendor, folder) = webhooks::shop(name, "");
        let proxy = folder.start().await;
        let input = json!({ "secret": SECRET, "body": event().to_string() });
        let Some(Value::Array(events)) = sdk(&format!("{name}Events"), &input) else { return };
        assert_eq!(events.iter().filter(|it| it["isGenuine"] == true).count(), genuine, "{events:?}");
        for judged in events {
            let header = (judged["name"].as_str().unwrap(), judged["value"].as_str().unwrap());
            let reply = proxy.post_with(WEBHOOK, &event(), &[header]).await;
            assert_eq!(judged["isGenuine"], reply.status == 200, "{judged}: {}", reply.text());
        }
    }
}
