//! PayPal's subscriptions, which wait for their buyer's approval.

use serde_json::json;

use crate::checkout::CheckoutApi;
use crate::json::Json;
use crate::{Client, Created, Error, Purchase, Refusal};

pub(super) const API: CheckoutApi = CheckoutApi {
    needs_return_url: true,
    max_return_url_bytes: Some(4000),
    is_idempotent: true,
    check,
    ..CheckoutApi::new("an app with the Subscriptions feature", |client, purchase| {
        Box::pin(create(client, purchase))
    })
};

fn check(purchase: &Purchase) -> Result<(), Refusal> {
    if purchase.user.as_ref().is_some_and(|user| !user.bytes().all(|byte| matches!(byte, b' '..=b'~'))) {
        return Err(Refusal::Invalid("the user's id must be printable ASCII".into()));
    }
    purchase.check_user_length(127)
}

async fn create(client: &Client, purchase: &Purchase) -> Result<Created, Error> {
    let mut body = json!({
        "plan_id": purchase.plan_id,
        "application_context": {
            "user_action": "SUBSCRIBE_NOW",
            "return_url": purchase.return_url,
            "cancel_url": purchase.cancel_url.as_ref().or(purchase.return_url.as_ref()),
        },
    });
    if let Some(quantity) = purchase.cart.units.counted() {
        body["quantity"] = json!(quantity.to_string());
    }
    if let Some(user) = &purchase.user {
        body["custom_id"] = json!(user);
    }
    let request = client.http.account.post(&["billing", "subscriptions"], "application/json", body);
    let request = request.header("paypal-request-id", &purchase.reference);
    let bytes = client.write(&request).await?;
    let reply = Json::of(&bytes);
    let approve = reply.at("links").items().into_iter().find(|link| link.at("rel").is("approve"));
    let created = Created::pending(approve.unwrap_or(Json::NULL).at("href"), &request)?;
    Ok(Created { subscription_id: reply.at("id").text(), ..created })
}
