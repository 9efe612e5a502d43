//! Vendors' events, and reading a request's body.

use std::sync::Arc;

use axum::body::{Body, HttpBody};
use axum::extract::rejection::PathRejection;
use axum::extract::{Path, Request, State};
use axum::response::Response;
use bytes::Bytes;
use http::StatusCode;
use http_body_util::{BodyExt, LengthLimitError, Limited};

use super::App;
use super::caller::{Caller, check_may_post};
use super::tables::name_of;
use crate::reply::{Problem, json_reply};

pub(super) const MAX_BODY_BYTES: usize = 16 * 1024;
const MAX_EVENT_BYTES: usize = 1024 * 1024;

pub(super) async fn webhook(
    State(app): State<Arc<App>>,
    name: Result<Path<String>, PathRejection>,
    request: Request,
) -> Result<Response, Problem> {
    let (head, body) = request.into_parts();
    let source = app.site.source(name_of(&name)).filter(|source| source.config.has_webhook());
    let Some((source, client)) = source.and_then(|source| Some((source, source.config.client()?))) else {
        let detail = "No source of this name has a webhook_secret.";
        return Err(Problem::new(StatusCode::NOT_FOUND, "no-webhook", detail));
    };
    client.verify_webhook(&head.headers, &read_body(&app, body, MAX_EVENT_BYTES).await?).map_err(
        |error| {
            // Anyone can cause this, so the cause goes to the vendor's delivery log and not to ours.
            tracing::debug!(source = source.config.name, %error, "an event was refused");
            Problem::new(StatusCode::BAD_REQUEST, "event-refused", format!("The event was refused: {error}."))
        },
    )?;
    let caller = Caller::of(&head.extensions);
    source.note_event((!app.site.has_timers()).then(|| app.executor(&caller)));
    // Paddle counts only a 200 as delivered.
    Ok(json_reply(StatusCode::OK, &serde_json::json!({ "status": "accepted" })))
}

pub(super) async fn extra(State(app): State<Arc<App>>, request: Request) -> Result<Response, Problem> {
    check_may_post(&app.site.config.policy.origins, request.headers())?;
    let body = read_body(&app, request.into_body(), MAX_BODY_BYTES).await?;
    let route = app.lasting.post_route.as_ref().ok_or_else(Problem::not_found)?;
    Ok(json_reply(StatusCode::OK, &(route.handler)(&body).map_err(Problem::bad_request)?))
}

pub(super) async fn read_body(app: &App, body: Body, max_bytes: usize) -> Result<Bytes, Problem> {
    let too_large = || {
        let detail = format!("The body is over {} KiB.", max_bytes / 1024);
        Problem::new(StatusCode::PAYLOAD_TOO_LARGE, "too-large", detail)
    };
    if body.size_hint().lower() > max_bytes as u64 {
        return Err(too_large());
    }
    let config = &app.site.config;
    match config.host.clock.timeout(config.client_timeout, Limited::new(body, max_bytes).collect()).await {
        Some(Ok(body)) => Ok(body.to_bytes()),
        Some(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Some(Err(_)) => Err(Problem::bad_request("The body was cut off.")),
        None => {
            Err(Problem::new(StatusCode::REQUEST_TIMEOUT, "too-slow", "The body took too long to arrive."))
        }
    }
}
