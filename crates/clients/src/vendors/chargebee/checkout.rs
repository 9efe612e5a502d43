//! Chargebee's hosted pages, and its events, which carry Basic credentials and no signature.

use crate::checkout::{Carries, CheckoutApi};
use crate::json::Json;
use crate::request::Form;
use crate::webhook::WebhookApi;
use crate::{Client, Created, Error, Purchase};

pub(super) const API: CheckoutApi = CheckoutApi {
    max_return_url_bytes: Some(250),
    is_idempotent: true,
    carries: Carries { trial: true, ..Carries::NOTHING },
    check: |purchase| purchase.check_user_length(50),
    ..CheckoutApi::new("full access, of the kind that may write", |client, purchase| {
        Box::pin(create(client, purchase))
    })
};

pub(super) const WEBHOOK: WebhookApi = WebhookApi {
    secret: "the webhook's Basic credentials, as user:password",
    is_secret: |secret| secret.split_once(':').is_some_and(|(_, password)| !password.is_empty()),
    events: "those of items, item prices, attached items, entitlements and coupons",
    verify: |delivery| delivery.check_basic_credentials(),
};

/// A stored catalog does not say which product catalog its site has, and the wrong call creates nothing.
async fn create(client: &Client, purchase: &Purchase) -> Result<Created, Error> {
    match send(client, "checkout_new_for_items", items(purchase), &purchase.reference).await {
        Err(error) if error.code.as_deref() == Some("configuration_incompatible") => {
            send(client, "checkout_new", plan(purchase), &format!("{}v1", purchase.reference)).await
        }
        outcome => outcome,
    }
}

async fn send(client: &Client, action: &str, form: Form, key: &str) -> Result<Created, Error> {
    let request = client.http.account.post_form(&["hosted_pages", action], form);
    let request = request.header("chargebee-idempotency-key", key);
    let bytes = client.write(&request).await?;
    Created::pending(Json::of(&bytes).at("hosted_page.url"), &request)
}

/// Product catalog 2.0. Chargebee adds the mandatory items itself.
fn items(purchase: &Purchase) -> Form {
    let mut form = common(purchase);
    for (index, line) in purchase.lines().enumerate() {
        form.add(format!("subscription_items[item_price_id][{index}]"), line.price_id);
        form.add_if(format!("subscription_items[quantity][{index}]"), line.units.counted());
    }
    form
}

/// Product catalog 1.0, whose page is made for a frame unless it is told otherwise.
fn plan(purchase: &Purchase) -> Form {
    let mut form = common(purchase);
    form.add("embed", false);
    form.add("subscription[plan_id]", &purchase.plan_id);
    form.add_if("subscription[plan_quantity]", purchase.cart.units.counted());
    for (index, line) in purchase.cart.add_ons.iter().enumerate() {
        form.add(format!("addons[id][{index}]"), &line.price_id);
        form.add_if(format!("addons[quantity][{index}]"), line.units.counted());
    }
    form
}

fn common(purchase: &Purchase) -> Form {
    let mut form = Form::default();
    // This replaces the plan's own trial, and 0 is none.
    form.add("subscription[trial_end]", purchase.cart.trial.map_or(0, |trial| trial.ends_at));
    form.add_if("coupon_ids[0]", purchase.cart.coupon.as_ref().map(|coupon| &coupon.id));
    form.add_if("customer[id]", purchase.user.as_ref());
    form.add_if("redirect_url", purchase.return_url.as_ref());
    form.add_if("cancel_url", purchase.cancel_url.as_ref());
    form
}
