//! The routes on `operator_listen`. They have no authentication: the address must be private.

use std::sync::Arc;

use axum::Router;
use axum::extract::{Path, Request, State};
use axum::middleware::map_request;
use axum::response::Response;
use axum::routing::{get, post};
use hyper::StatusCode;
use hyper::header::ORIGIN;
use plancompare_service::{Problem, json_reply, text_reply};
use serde_json::json;

use crate::health::examine;
use crate::running::Running;

pub(crate) fn router(running: Arc<Running>) -> Router {
    let only_post = async || Problem::wrong_method("POST");
    let refresh_all = async |State(running)| refresh(running, None);
    let refresh_one = async |State(running), Path(source): Path<String>| refresh(running, Some(&source));
    Router::new()
        .route("/status", get(status))
        .route("/metrics", get(metrics))
        .route("/healthz", get(async || ok()))
        .route("/readyz", get(ready))
        .method_not_allowed_fallback(not_found)
        .route("/refresh", post(refresh_all).fallback(only_post))
        .route("/refresh/{source}", post(refresh_one).fallback(only_post))
        .fallback(not_found)
        .layer(map_request(refuse_pages))
        .with_state(running)
}

/// A page that the operator visits can reach their loopback.
async fn refuse_pages(request: Request) -> Result<Request, Problem> {
    if request.headers().contains_key(ORIGIN) {
        return Err(Problem::new(
            StatusCode::FORBIDDEN,
            "origin-not-allowed",
            "Web pages may not call this address.",
        ));
    }
    Ok(request)
}

async fn not_found() -> Problem {
    let detail = "This address serves GET /status, /metrics, /healthz and /readyz, and POST /refresh.";
    Problem::new(StatusCode::NOT_FOUND, "not-found", detail)
}

fn ok() -> Response {
    json_reply(StatusCode::OK, &json!({ "status": "ok" }))
}

async fn ready(State(running): State<Arc<Running>>) -> Result<Response, Problem> {
    running.current.load_full().service.readiness().await.map(|()| ok())
}

fn refresh(running: Arc<Running>, only: Option<&str>) -> Result<Response, Problem> {
    let names = running.current.load().service.request_refresh(only);
    if names.is_empty() {
        return Err(Problem::new(StatusCode::NOT_FOUND, "unknown-source", "No source has this name."));
    }
    Ok(json_reply(StatusCode::ACCEPTED, &json!({ "refreshing": names })))
}

async fn status(State(running): State<Arc<Running>>) -> Response {
    let current = running.current.load_full();
    let parts = examine(&current.storage, running.open_files).await;
    let mut report = json!(current.service.report());
    report["host"] =
        parts.into_iter().map(|(part, outcome)| (part.name(), json!({ "error": outcome.err() }))).collect();
    report["reloadError"] = json!(running.reload_error.load().as_deref());
    text_reply(StatusCode::OK, "application/json", format!("{report:#}\n"))
}

async fn metrics(State(running): State<Arc<Running>>) -> Response {
    let current = running.current.load_full();
    let mut metrics = current.service.report().metrics();
    let parts = examine(&current.storage, running.open_files).await;
    let samples = parts.iter().map(|(part, outcome)| (part.name(), u8::from(outcome.is_ok())));
    metrics.family("host_ok", "0 where /status names a fault in this part of the host.", "part", samples);
    metrics.single(
        "max_connections",
        "Connections that are accepted at once.",
        running.open_files.connections(),
    );
    let is_refused = running.reload_error.load().is_some();
    metrics.single("reload_refused", "1 where the latest reload was refused.", u8::from(is_refused));
    if let Some(redis) = &current.storage.redis {
        metrics.single("redis_up", "1 where Redis answers.", u8::from(redis.ping().await.is_ok()));
    }
    text_reply(StatusCode::OK, "text/plain; version=0.0.4; charset=utf-8", metrics.to_string())
}
