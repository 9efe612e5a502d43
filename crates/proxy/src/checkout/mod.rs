//! Creates a subscription (AscendOTT) or an order (GatePay) for a plan on sale.

pub mod grant;
pub(crate) mod ledger;
pub(crate) mod rate_limit;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::{DateTime, SecondsFormat, Utc};
use hyper::StatusCode;
use plancompare_core::{Catalog, Plan};
use serde::{Deserialize, Serialize};

use self::grant::Grant;
use crate::clients::{self, Checkout, Client, Created, DEVICES, ErrorKind, Order, Subscription};
use crate::config::{Config, TableConfig};
use crate::digest::{digest, random_token};
use crate::http::Problem;
use crate::site::Stores;

const MAX_ORDER_NUMBER: usize = 100;

/// The body of `POST …/subscriptions`. Other fields are ignored: the user and dates are the grant's alone.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Wish {
    plan_id: String,
    grant: Option<String>,
    device: Option<String>,
}

/// What the vendor created.
#[derive(Debug, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Receipt {
    pub status: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub subscription_id: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub start_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_date: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub checkout_url: Option<String>,
}

impl From<Created> for Receipt {
    fn from(Created { status, subscription_id, start_date, end_date, checkout_url }: Created) -> Self {
        Self { status, subscription_id, start_date, end_date, checkout_url }
    }
}

/// Whom a subscription is for, and when.
#[derive(Debug, Clone, Default)]
pub struct Buyer {
    pub user: Option<String>,
    pub start: Option<DateTime<Utc>>,
    pub end: Option<DateTime<Utc>>,
    pub device: Option<String>,
}

/// One vendor call, checked and ready to send.
pub(crate) enum Call {
    Order(Order),
    Subscription(Subscription),
}

/// Checks the request and its grant, and calls the vendor at most once.
pub(crate) async fn fulfil(
    config: &Config,
    table: &TableConfig,
    on_sale: &Catalog,
    stores: &Stores,
    wish: Wish,
) -> Result<Receipt, Problem> {
    let (plan, client) = sellable(config, on_sale, &wish.plan_id)?;
    let grant = wish.grant.map(|token| checked_grant(&token, table, on_sale, plan)).transpose()?;
    let grant_id = grant.as_ref().map(|grant| grant.id.clone());
    let buyer = match grant {
        Some(Grant { user, start, end, .. }) => Buyer { user: Some(user), start, end, device: wish.device },
        None => Buyer { device: wish.device, ..Buyer::default() },
    };
    let call = Call::new(client, table, plan, buyer, grant_id.as_deref())?;
    let reservation = match &grant_id {
        Some(id) => Some(ledger::reserve(stores, &table.name, id).await?),
        None => None,
    };
    let (table, source, plan) = (table.name.as_str(), plan.source.as_str(), plan.id.as_str());
    match call.send(client).await {
        Ok(receipt) => {
            let (status, subscription) = (receipt.status.as_str(), receipt.subscription_id.as_deref());
            tracing::info!(table, source, plan, jti = grant_id, status, subscription, "checkout created");
            Ok(receipt)
        }
        Err(error) => {
            let problem = vendor_problem(&error);
            tracing::warn!(table, source, plan, jti = grant_id, code = problem.code(), %error, "checkout failed");
            if let Some(reservation) = reservation.filter(|_| error.created_nothing()) {
                reservation.release().await;
            }
            Err(problem)
        }
    }
}

/// The plan that `name` means, and the client that can sell it.
pub(crate) fn sellable<'a>(
    config: &'a Config,
    on_sale: &'a Catalog,
    name: &str,
) -> Result<(&'a Plan, &'a Client), Problem> {
    let plan = on_sale.find(name).map_err(|error| match error.code() {
        "ambiguous-plan" => Problem::bad_request(format!("{error}.")),
        _ => {
            Problem::new(StatusCode::NOT_FOUND, "plan-not-on-sale", "No such plan is on sale in this table.")
        }
    })?;
    let client = config.source(&plan.source).and_then(|source| source.client());
    match client.filter(|client| client.profile().checkout != Checkout::Link) {
        Some(client) => Ok((plan, client)),
        None => {
            let detail = "This plan is bought through its checkout link, not through this route.";
            Err(Problem::new(StatusCode::UNPROCESSABLE_ENTITY, "no-checkout", detail))
        }
    }
}

fn checked_grant(token: &str, table: &TableConfig, on_sale: &Catalog, plan: &Plan) -> Result<Grant, Problem> {
    let secret = table.grant_secret.as_ref().ok_or_else(|| {
        Problem::new(StatusCode::FORBIDDEN, "grants-disabled", "This table has no grant_secret.")
    })?;
    let grant = grant::verify(token, secret.expose().as_bytes(), &table.name, Utc::now())?;
    if !on_sale.find(&grant.plan).is_ok_and(|granted| std::ptr::eq(granted, plan)) {
        return Err(Problem::new(StatusCode::FORBIDDEN, "grant-mismatch", "The grant is for another plan."));
    }
    Ok(grant)
}

impl Call {
    pub(crate) fn new(
        client: &Client,
        table: &TableConfig,
        plan: &Plan,
        buyer: Buyer,
        grant_id: Option<&str>,
    ) -> Result<Self, Problem> {
        if buyer.device.as_deref().is_some_and(|device| !DEVICES.contains(&device)) {
            return Err(Problem::bad_request(format!("device must be one of: {}.", DEVICES.join(", "))));
        }
        let plan_id = plan.id.clone();
        if client.profile().checkout == Checkout::Order {
            let unique =
                grant_id.map_or_else(random_token, |id| digest(&[table.name.as_bytes(), id.as_bytes()]));
            let order_no = order_number(buyer.user.as_deref(), &unique[..16])?;
            return Ok(Self::Order(Order { plan_id, order_no, return_url: table.return_url.clone() }));
        }
        let user_id = buyer.user.ok_or_else(|| {
            Problem::new(StatusCode::UNAUTHORIZED, "grant-required", "This plan needs a grant from the shop.")
        })?;
        let stamp = |time: DateTime<Utc>| time.to_rfc3339_opts(SecondsFormat::Millis, true);
        let (start_date, end_date) = (buyer.start.map(stamp), buyer.end.map(stamp));
        Ok(Self::Subscription(Subscription { plan_id, user_id, start_date, end_date, device: buyer.device }))
    }

    pub(crate) async fn send(&self, client: &Client) -> Result<Receipt, clients::Error> {
        let created = match self {
            Self::Order(order) => client.create_order(order).await,
            Self::Subscription(subscription) => client.create_subscription(subscription).await,
        };
        created.map(Receipt::from)
    }
}

/// An order has no field for the merchant's user, so its number carries the user to the webhook.
fn order_number(user: Option<&str>, unique: &str) -> Result<String, Problem> {
    let plain = |user: &str| user.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'-' || b == b'_');
    let number = match user {
        None => format!("a-{unique}"),
        Some(user) if plain(user) => format!("u-{unique}-{user}"),
        Some(user) => format!("b-{unique}-{}", URL_SAFE_NO_PAD.encode(user)),
    };
    if number.len() > MAX_ORDER_NUMBER {
        return Err(grant::invalid("sub is too long for an order number; keep it to 60 bytes"));
    }
    Ok(number)
}

/// The vendor's own words stay in the log, since they can describe the merchant's account.
pub(crate) fn vendor_problem(error: &clients::Error) -> Problem {
    let (status, code, detail) = match (error.status(), error.kind()) {
        (Some(409), _) => (
            StatusCode::CONFLICT,
            "already-subscribed",
            "The subscription exists already, or the plan's rules do not allow another.",
        ),
        _ if !error.created_nothing() => (
            StatusCode::GATEWAY_TIMEOUT,
            "outcome-unknown",
            "The vendor did not confirm, and may have created the subscription. Check before trying again.",
        ),
        (Some(422), _) => (
            StatusCode::UNPROCESSABLE_ENTITY,
            "vendor-declined",
            "The vendor does not know this plan or user, or its rules forbid the subscription.",
        ),
        (_, ErrorKind::Credentials) => {
            (StatusCode::BAD_GATEWAY, "vendor-auth", "The vendor refused the shop's credentials.")
        }
        (Some(200 | 400), _) | (_, ErrorKind::Invalid) => (
            StatusCode::BAD_REQUEST,
            "vendor-rejected-request",
            "The vendor rejected the request as malformed, and created nothing.",
        ),
        _ => (
            StatusCode::BAD_GATEWAY,
            "vendor-unavailable",
            "The vendor is unavailable, and created nothing. Try again shortly.",
        ),
    };
    Problem::new(status, code, detail)
}
