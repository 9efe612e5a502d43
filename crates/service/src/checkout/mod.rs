//! Creates the vendor's checkout, order or subscription for a selection that a table offers.

pub mod grant;
pub(crate) mod ledger;
mod problems;
pub(crate) mod rate_limit;
mod repeats;
mod request;

use std::time::Duration;

use chrono::{DateTime, Utc};
use http::StatusCode;
use plancompare_clients::digest::{digest, random_token};
use plancompare_clients::{Cart, Checkout, Client, Created, Purchase};
use plancompare_core::{Catalog, Date, Plan, Selection};
use serde::Serialize;

use self::grant::Grant;
use self::ledger::Reservation;
use self::problems::refusal_problem;
pub(crate) use self::problems::vendor_problem;
pub(crate) use self::repeats::Repeats;
pub(crate) use self::request::CheckoutRequest;
use crate::config::{Config, SourceConfig, TableConfig};
use crate::host::{Executor, day_of};
use crate::reply::Problem;
use crate::store::Stores;
use crate::tables::checkout_of;

/// How long a request with no key counts as a repeat. It is short, since shoppers can share a fingerprint.
const DOUBLE_CLICK: Duration = Duration::from_secs(5);
/// The same for a request with an idempotency key or a grant.
const RETRY: Duration = Duration::from_secs(600);

/// What the vendor created.
#[derive(Debug, Clone, Serialize)]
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

/// What a checkout is made from, beside the request.
pub(crate) struct Shop<'a> {
    pub(crate) config: &'a Config,
    pub(crate) table: &'a TableConfig,
    pub(crate) on_sale: &'a Catalog,
    pub(crate) stores: &'a Stores,
    pub(crate) executor: &'a dyn Executor,
    pub(crate) repeats: &'a Repeats,
}

/// What tells one shopper's request from another's.
pub(crate) struct Shopper {
    /// A hash of their address and their browser's name.
    pub(crate) fingerprint: String,
    pub(crate) posts_a_form: bool,
}

impl Shop<'_> {
    /// Checks the request and its grant, and makes one checkout however often it is repeated.
    pub(crate) async fn fulfil(
        &self,
        request: CheckoutRequest,
        shopper: Shopper,
    ) -> Result<Receipt, Problem> {
        let (table, clock) = (self.table, &*self.config.host.clock);
        let (plan, source, client) =
            sellable(self.config, self.on_sale, &request.plan_id, day_of(clock.now()))?;
        let selection = request.select(plan, day_of(clock.now()))?;
        let grant =
            request.grant.as_ref().map(|it| checked_grant(it, table, self.on_sale, plan, clock.now()));
        let grant = grant.transpose()?;
        let buyer = Buyer {
            user: grant.as_ref().map(|grant| grant.user.clone()),
            start: grant.as_ref().and_then(|grant| grant.start),
            end: grant.as_ref().and_then(|grant| grant.end),
            device: request.device,
        };
        let mut purchase = purchase(table, &selection, buyer);
        let jti = grant.as_ref().map(|grant| grant.id.as_str());
        if let Some(jti) = jti {
            purchase.reference = digest(&[table.name.as_bytes(), jti.as_bytes()]);
        }
        client.check_purchase(&purchase).map_err(refusal_problem)?;

        // A grant that starts a subscription is refused the second time, and a bare order is made each time.
        let token = request.idempotency_key.as_deref();
        let joins_repeats = match client.checkout_kind() {
            Checkout::Session => true,
            Checkout::Order => jti.is_none() && (token.is_some() || shopper.posts_a_form),
            _ => false,
        };
        if !joins_repeats {
            return self.create(source, client, &purchase, grant.as_ref()).await;
        }
        let token = token.or(jti);
        let what = format!("{:?}", Purchase { reference: String::new(), ..purchase.clone() });
        let key = digest(
            &[&table.name, &source.credentials, &shopper.fingerprint, token.unwrap_or(""), &what]
                .map(str::as_bytes),
        );
        if let Some(outcome) = self.repeats.earlier(&key, clock).await {
            return outcome;
        }
        if client.can_repeat_checkout() {
            // Another instance comes to the same reference, so the vendor joins what we cannot.
            let slot = token.map_or(clock.now().timestamp() / DOUBLE_CLICK.as_secs() as i64, |_| 0);
            purchase.reference = digest(&[key.as_bytes(), &slot.to_be_bytes()]);
        }
        let outcome = self.create(source, client, &purchase, grant.as_ref()).await;
        let is_final = match &outcome {
            Ok(_) => true,
            Err(problem) => problem.code() == "outcome-unknown" && !client.can_repeat_checkout(),
        };
        let until = clock.monotonic() + token.map_or(DOUBLE_CLICK, |_| RETRY);
        self.repeats.finish(&key, Some(&outcome).filter(|_| is_final), until);
        outcome
    }

    async fn create(
        &self,
        source: &SourceConfig,
        client: &Client,
        purchase: &Purchase,
        grant: Option<&Grant>,
    ) -> Result<Receipt, Problem> {
        let reservation = match grant.map(|grant| ledger::record(self.table, source, grant)) {
            Some(record) => {
                Some(Reservation::make(record, &self.stores.ledgers, &self.config.host, self.executor).await?)
            }
            None => None,
        };
        let (table, source, plan) =
            (self.table.name.as_str(), source.name.as_str(), purchase.plan_id.as_str());
        let jti = grant.map(|grant| grant.id.as_str());
        match client.checkout(purchase).await.map(Receipt::from) {
            Ok(receipt) => {
                let (status, subscription) = (receipt.status.as_str(), receipt.subscription_id.as_deref());
                tracing::info!(table, source, plan, jti, status, subscription, "checkout created");
                Ok(receipt)
            }
            Err(error) => {
                let problem = vendor_problem(&error, client.checkout_kind());
                tracing::warn!(table, source, plan, jti, code = problem.code(), %error, "checkout failed");
                // A session that nobody was sent to cannot be paid, so its grant is still good.
                let is_unspent = error.created_nothing() || client.checkout_kind() == Checkout::Session;
                if let Some(reservation) = reservation.filter(|_| is_unspent) {
                    reservation.release().await;
                }
                Err(problem)
            }
        }
    }
}

/// The plan that `name` means, and the source and client that can sell it.
pub(crate) fn sellable<'a>(
    config: &'a Config,
    on_sale: &'a Catalog,
    name: &str,
    today: Date,
) -> Result<(&'a Plan, &'a SourceConfig, &'a Client), Problem> {
    let plan = match on_sale.find(name) {
        Ok(plan) if plan.is_listed(today) => plan,
        Err(error) if error.code() == "ambiguous-plan" => {
            return Err(Problem::bad_request(format!("{error}.")));
        }
        _ => {
            let detail = "No such plan is on sale in this table.";
            return Err(Problem::new(StatusCode::NOT_FOUND, "plan-not-on-sale", detail));
        }
    };
    let sells = |client: &&Client| match client.checkout_kind() {
        Checkout::Link => false,
        // Only then has the plan been cut down to what a session charges.
        Checkout::Session => checkout_of(plan).is_some(),
        Checkout::Order | Checkout::Subscription => true,
    };
    let seller =
        config.source(&plan.source).and_then(|source| Some((source, source.client().filter(sells)?)));
    let (source, client) = seller.ok_or_else(|| {
        let detail = "This plan is not bought through this route; `plancompare check` says why.";
        Problem::new(StatusCode::UNPROCESSABLE_ENTITY, "no-checkout", detail)
    })?;
    Ok((plan, source, client))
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

pub(crate) fn purchase(table: &TableConfig, selection: &Selection<'_>, buyer: Buyer) -> Purchase {
    let Buyer { user, start, end, device } = buyer;
    Purchase {
        plan_id: selection.plan.id.clone(),
        cart: Cart::new(selection),
        reference: random_token(),
        return_url: table.return_url.clone(),
        cancel_url: table.cancel_url.clone(),
        user,
        start,
        end,
        device,
    }
}
