//! Creates the vendor's subscription or order for a plan on sale.

pub mod grant;
pub(crate) mod ledger;
pub(crate) mod rate_limit;

use chrono::{DateTime, Utc};
use http::StatusCode;
use plancompare_core::{Catalog, Plan};
use serde::{Deserialize, Serialize};

use self::grant::Grant;
use self::ledger::Reservation;
use crate::config::{Config, SourceConfig, TableConfig};
use crate::host::Executor;
use crate::reply::Problem;
use crate::store::Stores;
use plancompare_clients::digest::{digest, random_token};
use plancompare_clients::{Checkout, Client, Created, ErrorKind, Purchase, Refusal};

/// The body of `POST …/subscriptions`. Other fields are ignored: the user and dates are the grant's alone.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct CheckoutRequest {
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

/// Checks the request and its grant, and calls the vendor at most once.
pub(crate) async fn fulfil(
    config: &Config,
    table: &TableConfig,
    on_sale: &Catalog,
    stores: &Stores,
    executor: &dyn Executor,
    request: CheckoutRequest,
) -> Result<Receipt, Problem> {
    let (plan, source, client) = sellable(config, on_sale, &request.plan_id)?;
    let now = config.host.clock.now();
    let grant = request.grant.map(|token| checked_grant(&token, table, on_sale, plan, now)).transpose()?;
    let record = grant.as_ref().map(|grant| ledger::record(table, source, grant));
    let grant_id = grant.as_ref().map(|grant| grant.id.clone());
    let buyer = match grant {
        Some(Grant { user, start, end, .. }) => {
            Buyer { user: Some(user), start, end, device: request.device }
        }
        None => Buyer { device: request.device, ..Buyer::default() },
    };
    let purchase = purchase(table, plan, buyer, grant_id.as_deref());
    client.check_purchase(&purchase).map_err(refusal_problem)?;
    let reservation = match record {
        Some(record) => Some(Reservation::make(record, &stores.ledgers, &config.host, executor).await?),
        None => None,
    };
    let (table, source, plan) = (table.name.as_str(), plan.source.as_str(), plan.id.as_str());
    match client.checkout(&purchase).await.map(Receipt::from) {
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

/// The plan that `name` means, and the source and client that can sell it.
pub(crate) fn sellable<'a>(
    config: &'a Config,
    on_sale: &'a Catalog,
    name: &str,
) -> Result<(&'a Plan, &'a SourceConfig, &'a Client), Problem> {
    let plan = on_sale.find(name).map_err(|error| match error.code() {
        "ambiguous-plan" => Problem::bad_request(format!("{error}.")),
        _ => {
            Problem::new(StatusCode::NOT_FOUND, "plan-not-on-sale", "No such plan is on sale in this table.")
        }
    })?;
    let seller = config.source(&plan.source).and_then(|source| Some((source, source.client()?)));
    match seller.filter(|(_, client)| client.profile().checkout != Checkout::Link) {
        Some((source, client)) => Ok((plan, source, client)),
        None => {
            let detail = "This plan is bought through its checkout link, not through this route.";
            Err(Problem::new(StatusCode::UNPROCESSABLE_ENTITY, "no-checkout", detail))
        }
    }
}

fn checked_grant(
    token: &str,
    table: &TableConfig,
    on_sale: &Catalog,
    plan: &Plan,
    now: DateTime<Utc>,
) -> Result<Grant, Problem> {
    let secret = table.grant_secret.as_ref().ok_or_else(|| {
        Problem::new(StatusCode::FORBIDDEN, "grants-disabled", "This table has no grant_secret.")
    })?;
    let grant = grant::verify(token, secret.expose().as_bytes(), &table.name, now)?;
    if !on_sale.find(&grant.plan).is_ok_and(|granted| std::ptr::eq(granted, plan)) {
        return Err(Problem::new(StatusCode::FORBIDDEN, "grant-mismatch", "The grant is for another plan."));
    }
    Ok(grant)
}

pub(crate) fn purchase(table: &TableConfig, plan: &Plan, buyer: Buyer, grant_id: Option<&str>) -> Purchase {
    let reference = grant_id.map_or_else(random_token, |id| digest(&[table.name.as_bytes(), id.as_bytes()]));
    let Buyer { user, start, end, device } = buyer;
    let (plan_id, return_url) = (plan.id.clone(), table.return_url.clone());
    Purchase { plan_id, reference, user, return_url, start, end, device }
}

fn refusal_problem(refusal: Refusal) -> Problem {
    match refusal {
        Refusal::UserRequired => {
            Problem::new(StatusCode::UNAUTHORIZED, "grant-required", "This plan needs a grant from the shop.")
        }
        Refusal::UserTooLong(max) => grant::invalid(&format!("sub is too long; keep it to {max} bytes")),
        _ => Problem::bad_request(format!("{refusal}.")),
    }
}

/// The vendor's own words stay in the log, since they can describe the merchant's account.
pub(crate) fn vendor_problem(error: &plancompare_clients::Error) -> Problem {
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
