//! GatePay subscriptions.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use hmac::{Hmac, KeyInit, Mac};
use plancompare_core::Vendor;
use serde_json::json;
use sha2::Sha512;

use crate::api::{Api, Auth};
use crate::checkout::CheckoutApi;
use crate::digest::{hex, random_token};
use crate::json::Json;
use crate::list::{List, rows};
use crate::request::Request;
use crate::run::{Detail, DetailCall, Run};
use crate::settings::Account;
use crate::{Checkout, Client, Created, Error, ErrorKind, Fetched, Profile, Purchase, Quota, Refusal};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::GatePay,
    default_base_url: Some("https://openplatform.gateapi.io"),
    example_base_url: "https://openplatform.gateapi.io",
    credentials: &[&["client_id", "secret"]],
    settings: &[],
    filters_by_product: true,
    quota: Quota::UNPUBLISHED,
    checkout: Checkout::Order,
};

pub(super) static API: Api = Api {
    refine: Some(refine),
    checkout: Some(CheckoutApi {
        max_return_url_bytes: Some(128),
        check: |purchase| order_number(purchase).map(drop),
        ..CheckoutApi::new("access to the subscription API", |client, purchase| {
            Box::pin(create_order(client, purchase))
        })
    }),
    ..Api::new(&PROFILE, "/pay-subscription/open/v1", Auth::Sign(sign), |run, fetched| {
        Box::pin(fetch(run, fetched))
    })
};

const PAGE: usize = 100;
const MAX_ORDER_NUMBER: usize = 100;

fn sign(account: &Account, request: Request) -> Request {
    let timestamp = account.clock.now().timestamp_millis().to_string();
    let nonce = random_token();
    let signature = signature(account.credential("secret"), &timestamp, &nonce, &request.body);
    request
        .header("content-type", "application/json")
        .header("x-gatepay-certificate-clientid", account.credential("client_id"))
        .header("x-gatepay-timestamp", timestamp)
        .header("x-gatepay-nonce", nonce)
        .header("x-gatepay-signature", signature)
}

/// The reference page says SHA-256; its own example, the security guide and both SDKs use SHA-512.
fn signature(secret: &str, timestamp: &str, nonce: &str, body: &str) -> String {
    let mac = Hmac::<Sha512>::new_from_slice(secret.as_bytes()).expect("HMAC takes a key of any length");
    hex(&mac.chain_update(format!("{timestamp}\n{nonce}\n{body}\n")).finalize().into_bytes())
}

/// Most refusals come on HTTP 200. Only the codes that are documented as refusals prove that nothing happened.
fn refine(reply: Json<'_>, error: &mut Error) {
    let (kind, status, advice) = match reply.at("code").text().as_deref() {
        Some("400002") => (ErrorKind::Credentials, 401, "; check `client_id` and `secret`"),
        Some("400003") => (ErrorKind::Credentials, 401, "; this machine's clock must be right to 10 seconds"),
        Some("400001" | "400007" | "400020" | "400624") => (ErrorKind::Vendor, 400, ""),
        Some("400201") => (ErrorKind::Vendor, 409, ""),
        _ => return,
    };
    if error.status == Some(200) {
        (error.kind, error.status, error.created_nothing) = (kind, Some(status), true);
        error.message.push_str(advice);
    }
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let account = run.account;
    let request =
        account.get(&["plan", "list"]).query("count", PAGE).query_if("productNo", account.product.as_ref());
    let plans = List::by_position(request, "data.list", "planNo", "page", |page| {
        let total = page.json.at("data.total").number();
        page.number_after(total.map_or(page.rows >= PAGE, |total| page.rows > 0 && page.rows_so_far < total))
    });
    fetched.replies = run.list(&plans.with_total("data.total").may_omit_rows()).await?;

    // The list says nothing of trials, offers or the number of charges, and may omit the interval.
    let retired = |row: &Json<'_>| ["off", "INACTIVE"].iter().any(|status| row.at("planStatus").is(status));
    let ids = rows(&fetched.replies, "data.list")
        .filter(|row| !retired(row))
        .filter_map(|row| row.at("planNo").text());
    let details = ids.map(|id| {
        let request = account.get(&["plan", "detail"]).query("planNo", &id).label(format!("plan {id}"));
        Detail { plan_ids: vec![id], call: DetailCall::Plan(request, "data.planNo") }
    });
    let details = details.collect();
    run.details(details, fetched).await
}

/// An order has no field for the merchant's user, so its number carries the user to the webhook.
fn order_number(purchase: &Purchase) -> Result<String, Refusal> {
    let plain = |user: &str| user.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-' || b == b'_');
    let unique: String = purchase.reference.chars().take(16).collect();
    let number = match purchase.user.as_deref() {
        None => format!("a-{unique}"),
        Some(user) if plain(user) => format!("u-{unique}-{user}"),
        Some(user) => format!("b-{unique}-{}", URL_SAFE_NO_PAD.encode(user)),
    };
    Some(number).filter(|number| number.len() <= MAX_ORDER_NUMBER).ok_or(Refusal::UserTooLong(60))
}

async fn create_order(client: &Client, purchase: &Purchase) -> Result<Created, Error> {
    let number = order_number(purchase).map_err(|refusal| Error::invalid(refusal.to_string()))?;
    let mut body = json!({ "merchantSubscriptionOrderNo": number, "planNo": purchase.plan_id });
    if let Some(url) = &purchase.return_url {
        body["callbackUrl"] = json!(url);
    }
    let request = client.http.account.post(&["order", "create"], "application/json", body);
    let bytes = client.write(&request).await?;
    let order = Json::of(&bytes).at("data");
    let created = Created::pending(order.at("subscriptionLink"), &request)?;
    Ok(Created { subscription_id: order.at("subscriptionOrderNo").text(), ..created })
}

#[cfg(test)]
mod tests {
    #[test]
    fn signs_to_the_check_value() {
        assert_eq!(
            super::signature("test-secret", "1700000000000", "abc123", ""),
            "eaf1674d21ff42cb355aefacd60da25cf86f6e25fff3ae46383741ce9b3f632d\
             e9af85f959ae51322b4debfa5ed917a65c849a277d8d28cb2b1480901dde1261"
        );
    }
}
