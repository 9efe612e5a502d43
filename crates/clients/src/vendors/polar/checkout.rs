//! Polar's checkout sessions, which have no idempotency key, and its signed events.

use serde_json::json;

use crate::checkout::CheckoutApi;
use crate::json::Json;
use crate::webhook::WebhookApi;
use crate::{Client, Created, Error, Purchase};

pub(super) const API: CheckoutApi =
    CheckoutApi::new("products:read and checkouts:write", |client, purchase| {
        Box::pin(create(client, purchase))
    });

pub(super) const WEBHOOK: WebhookApi = WebhookApi {
    secret: "the endpoint's secret, as Polar shows it",
    events: "product.created, product.updated and benefit.updated",
    is_secret: |secret| !secret.is_empty(),
    // Polar's key is the secret's own text, though the standard has it in base64 after `whsec_`.
    verify: |delivery| delivery.check_standard_signature(),
};

async fn create(client: &Client, purchase: &Purchase) -> Result<Created, Error> {
    let (account, cart) = (&client.http.account, &purchase.cart);
    let (product, legacy_price) = match purchase.plan_id.split_once('/') {
        Some((product, price)) => (product, Some(price)),
        None => (purchase.plan_id.as_str(), None),
    };
    let mut body = match legacy_price {
        Some(price) => json!({ "product_price_id": price }),
        // Without a currency, Polar would pick it by this server's address.
        None => {
            json!({ "products": [product], "currency": cart.currency.map(|it| it.as_str().to_lowercase()) })
        }
    };
    body["allow_trial"] = json!(cart.trial.is_some());
    if let Some(quantity) = cart.units.counted() {
        body[quantity_field(client, product).await?] = json!(quantity);
    }
    for (name, value) in [
        ("external_customer_id", &purchase.user),
        ("success_url", &purchase.return_url),
        ("return_url", &purchase.cancel_url),
    ] {
        if let Some(value) = value {
            body[name] = json!(value);
        }
    }
    let request = account.post(&["checkouts", ""], "application/json", body);
    Created::pending(Json::of(&client.write(&request).await?).at("url"), &request)
}

/// Seats and units have a field each, and a catalog does not say which a plan has: a table can rename either.
async fn quantity_field(client: &Client, product: &str) -> Result<&'static str, Error> {
    let request = client.http.account.get(&["products", product]);
    let bytes = client.write(&request).await.map_err(|error| Error { created_nothing: true, ..error })?;
    let has_seats =
        Json::of(&bytes).at("prices").items().iter().any(|price| price.at("amount_type").is("seat_based"));
    Ok(if has_seats { "seats" } else { "units" })
}
