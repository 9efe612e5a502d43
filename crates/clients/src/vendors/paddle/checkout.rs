//! Paddle's transactions, and its signed events. A transaction is paid on a page of the merchant's.

use serde_json::{Value, json};

use crate::checkout::{AddOns, Carries, CheckoutApi};
use crate::json::Json;
use crate::webhook::{TimedSignature, WebhookApi};
use crate::{Client, Created, Error, Purchase};

pub(super) const API: CheckoutApi = CheckoutApi {
    carries: Carries { add_ons: AddOns::AnyPriceWithSameTrial, ..Carries::NOTHING },
    ..CheckoutApi::new("price.read, product.read, discount.read and transaction.write", |client, purchase| {
        Box::pin(create(client, purchase))
    })
};

pub(super) const WEBHOOK: WebhookApi = WebhookApi {
    secret: "the notification destination's secret key, pdl_ntfset_…",
    is_secret: |secret| !secret.is_empty(),
    events: "price.*, product.* and discount.*",
    verify: |delivery| {
        delivery.check_signature(&TimedSignature {
            header: "paddle-signature",
            between_fields: ';',
            time_field: "ts",
            signature_field: "h1",
            between_time_and_body: ":",
        })
    },
};

async fn create(client: &Client, purchase: &Purchase) -> Result<Created, Error> {
    let (account, cart) = (&client.http.account, &purchase.cart);
    let items =
        purchase.lines().map(|line| json!({ "price_id": line.price_id, "quantity": line.units.quantity() }));
    let mut body = json!({ "items": items.collect::<Value>() });
    if let Some(currency) = cart.currency {
        body["currency_code"] = json!(currency.as_str());
    }
    if let Some(coupon) = &cart.coupon {
        body["discount_id"] = json!(coupon.id);
    }
    if let Some(user) = &purchase.user {
        body["custom_data"] = json!({ "user": user });
    }
    let page = account.setting("checkout_page");
    if let Some(page) = page {
        body["checkout"] = json!({ "url": page });
    }
    let request = account.post(&["transactions"], "application/json", body);
    let bytes = client.write(&request).await?;
    let transaction = Json::of(&bytes).at("data");
    let mut created = Created::pending(transaction.at("checkout.url"), &request)?;
    if let (None, Some(mut hosted), Some(id)) = (page, account.checkout_base(), transaction.at("id").text()) {
        hosted.query_pairs_mut().append_pair("transaction_id", &id);
        created.checkout_url = Some(hosted.into());
    }
    Ok(created)
}
