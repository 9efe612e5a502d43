//! The routes that take a body.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::{Request, State};
use axum::response::Response;
use bytes::Bytes;
use futures_channel::oneshot;
use http::StatusCode;
use http_body_util::{BodyExt, LengthLimitError, Limited};

use super::caller::{Caller, check_may_post, client_address};
use super::tables::{TableName, name_of};
use super::{App, Lasting};
use crate::checkout::{CheckoutRequest, fulfil};
use crate::reply::{Problem, json_reply};

const MAX_BODY_BYTES: usize = 16 * 1024;
const MAX_CHECKOUTS: usize = 256;

pub(super) async fn subscribe(
    State(app): State<Arc<App>>,
    name: TableName,
    request: Request,
) -> Result<Response, Problem> {
    let (head, body) = request.into_parts();
    let (site, caller) = (&app.site, Caller::of(&head.extensions));
    let table = site.table(name_of(&name))?.clone();
    check_may_post(&site.config.policy.origins, &head.headers)?;
    let client = client_address(&site.config.policy.trusted_proxies, caller.peer(), &head.headers);
    app.lasting.limiter.admit(client, &site.config, site.stores.shared.as_deref()).await.map_err(|wait| {
        Problem::new(StatusCode::TOO_MANY_REQUESTS, "rate-limited", "Too many attempts; wait a little.")
            .retry_after(wait)
    })?;

    let request: CheckoutRequest =
        serde_json::from_slice(&read_body(&app, body).await?).map_err(|error| {
            Problem::bad_request(format!(r#"The body must be JSON such as {{"planId":"…"}}: {error}."#))
        })?;
    let edition = site.published(&table, app.executor(&caller)).await?.edition.clone();
    let slot = CheckoutSlot::take(&app.lasting)?;
    let (sender, outcome) = oneshot::channel();
    // Its own task, so that a client that hangs up cannot leave a grant reserved and the call half made.
    let checkout = {
        let (app, caller) = (app.clone(), caller.clone());
        async move {
            let (site, executor) = (&app.site, app.executor(&caller));
            let receipt =
                fulfil(&site.config, &table.config, &edition.catalog, &site.stores, executor, request).await;
            drop(slot);
            sender.send(receipt).ok();
        }
    };
    app.executor(&caller).spawn(Box::pin(checkout));
    let receipt = outcome.await.map_err(|_| Problem::internal())??;
    Ok(json_reply(StatusCode::CREATED, &serde_json::json!(receipt)))
}

pub(super) async fn extra(State(app): State<Arc<App>>, request: Request) -> Result<Response, Problem> {
    check_may_post(&app.site.config.policy.origins, request.headers())?;
    let body = read_body(&app, request.into_body()).await?;
    let route = app.lasting.post_route.as_ref().ok_or_else(Problem::not_found)?;
    Ok(json_reply(StatusCode::OK, &(route.handler)(&body).map_err(Problem::bad_request)?))
}

async fn read_body(app: &App, body: Body) -> Result<Bytes, Problem> {
    let too_large = || Problem::new(StatusCode::PAYLOAD_TOO_LARGE, "too-large", "The body is over 16 KiB.");
    if body.size_hint().lower() > MAX_BODY_BYTES as u64 {
        return Err(too_large());
    }
    let config = &app.site.config;
    match config.host.clock.timeout(config.client_timeout, Limited::new(body, MAX_BODY_BYTES).collect()).await
    {
        Some(Ok(body)) => Ok(body.to_bytes()),
        Some(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Some(Err(_)) => Err(Problem::bad_request("The body was cut off.")),
        None => {
            Err(Problem::new(StatusCode::REQUEST_TIMEOUT, "too-slow", "The body took too long to arrive."))
        }
    }
}

/// Counts as a checkout under way until it is dropped.
struct CheckoutSlot(Arc<Lasting>);

impl CheckoutSlot {
    fn take(lasting: &Arc<Lasting>) -> Result<Self, Problem> {
        let (before, slot) = (lasting.checkouts.fetch_add(1, Relaxed), Self(lasting.clone()));
        if before >= MAX_CHECKOUTS {
            let busy =
                Problem::new(StatusCode::SERVICE_UNAVAILABLE, "busy", "Too many checkouts are under way.");
            return Err(busy.retry_after(Duration::from_secs(5)));
        }
        Ok(slot)
    }
}

impl Drop for CheckoutSlot {
    fn drop(&mut self) {
        self.0.checkouts.fetch_sub(1, Relaxed);
    }
}
