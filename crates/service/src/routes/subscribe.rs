//! The subscriptions route, for a script's JSON and for a plain form.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use axum::extract::{Request, State};
use axum::response::{IntoResponse, Redirect, Response};
use futures_channel::oneshot;
use http::header::{ACCEPT, ACCEPT_LANGUAGE, CACHE_CONTROL, CONTENT_TYPE, USER_AGENT};
use http::request::Parts;
use http::{HeaderValue, StatusCode};
use plancompare_clients::digest::digest;
use plancompare_ui::ssr;
use url::form_urlencoded;

use super::caller::{Caller, check_may_post, client_address};
use super::posts::{MAX_BODY_BYTES, read_body};
use super::tables::{TableName, name_of};
use super::{App, Lasting};
use crate::checkout::{CheckoutRequest, Receipt, Shop, Shopper};
use crate::reply::{Problem, json_reply, text_reply};

const MAX_CHECKOUTS: usize = 256;

pub(super) async fn subscribe(State(app): State<Arc<App>>, name: TableName, request: Request) -> Response {
    let (head, body) = request.into_parts();
    match create(&app, name_of(&name), &head, body).await {
        Ok((Receipt { checkout_url: Some(url), .. }, true)) => {
            ([(CACHE_CONTROL, "no-store")], Redirect::to(&url)).into_response()
        }
        Ok((receipt, _)) => json_reply(StatusCode::CREATED, &serde_json::json!(receipt)),
        Err(problem) if wants_a_page(&head) => {
            let mut query = form_urlencoded::parse(head.uri.query().unwrap_or_default().as_bytes());
            let language = query.find(|(name, _)| name == "lang").map(|(_, tag)| tag).unwrap_or_default();
            let page = ssr::refusal_page(problem.code(), &language);
            text_reply(problem.status(), "text/html; charset=utf-8", page)
        }
        Err(problem) => problem.into_response(),
    }
}

/// A browser that submits a form shows the reply as it is.
fn wants_a_page(head: &Parts) -> bool {
    head.headers.get(ACCEPT).is_some_and(|accepted| accepted.as_bytes().starts_with(b"text/html"))
}

/// What was created, and whether a form asked for it.
async fn create(
    app: &Arc<App>,
    table: &str,
    head: &Parts,
    body: axum::body::Body,
) -> Result<(Receipt, bool), Problem> {
    let (site, caller) = (&app.site, Caller::of(&head.extensions));
    let table = site.table(table)?.clone();
    check_may_post(&site.config.policy.origins, &head.headers)?;
    let client = client_address(&site.config.policy.trusted_proxies, caller.peer(), &head.headers);
    app.lasting.limiter.admit(client, &site.config, site.stores.shared.as_deref()).await.map_err(|wait| {
        Problem::new(StatusCode::TOO_MANY_REQUESTS, "rate-limited", "Too many attempts; wait a little.")
            .retry_after(wait)
    })?;

    let body = read_body(app, body, MAX_BODY_BYTES).await?;
    let header = |name| head.headers.get(name).map_or(&b""[..], HeaderValue::as_bytes);
    // `curl -d` labels JSON as a form.
    let posts_a_form =
        header(CONTENT_TYPE).to_ascii_lowercase().starts_with(b"application/x-www-form-urlencoded")
            && !body.trim_ascii_start().starts_with(b"{");
    let mut request =
        if posts_a_form { CheckoutRequest::from_form(&body) } else { CheckoutRequest::from_json(&body) }?;
    if let Some(key) = head.headers.get("idempotency-key").and_then(|key| key.to_str().ok()) {
        request.idempotency_key = Some(key.into());
    }
    let fingerprint = digest(&[client.to_string().as_bytes(), header(USER_AGENT), header(ACCEPT_LANGUAGE)]);

    let edition = site.published(&table, app.executor(&caller)).await?.edition.clone();
    let slot = CheckoutSlot::take(&app.lasting)?;
    let (sender, outcome) = oneshot::channel();
    // Its own task, so that a client that hangs up cannot leave a grant reserved and the call half made.
    let checkout = {
        let (app, caller) = (app.clone(), caller.clone());
        async move {
            let shop = Shop {
                config: &app.site.config,
                table: &table.config,
                on_sale: &edition.catalog,
                stores: &app.site.stores,
                executor: app.executor(&caller),
                repeats: &app.lasting.repeats,
            };
            let receipt = shop.fulfil(request, Shopper { fingerprint, posts_a_form }).await;
            drop(slot);
            sender.send(receipt).ok();
        }
    };
    app.executor(&caller).spawn(Box::pin(checkout));
    Ok((outcome.await.map_err(|_| Problem::internal())??, posts_a_form))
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
