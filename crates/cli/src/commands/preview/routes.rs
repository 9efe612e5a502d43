//! The preview's page, the element's files, and the state that the page waits for.

use std::borrow::Cow;
use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use axum::Router;
use axum::body::Bytes;
use axum::extract::{self, Query, Request};
use axum::http::header::{CACHE_CONTROL, CONTENT_TYPE, HOST, ORIGIN};
use axum::http::uri::Authority;
use axum::http::{HeaderValue, StatusCode, Uri};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Json, Response};
use axum::routing::{get, post};
use serde::Deserialize;
use tokio::sync::{Notify, watch};

use super::state::State;

const PAGE: [(&str, &str); 3] = [
    ("", include_str!("page.html")),
    ("page.css", include_str!("page.css")),
    ("page.js", include_str!("page.js")),
];
/// How long a request for news stays open, which is less than browsers and tunnels allow.
const PATIENCE: Duration = Duration::from_secs(25);

struct Shared {
    latest: watch::Receiver<State>,
    refresh: Arc<Notify>,
    files: HashMap<String, Bytes>,
    is_private: bool,
}

type Extracted = extract::State<Arc<Shared>>;

pub(super) fn router(
    latest: watch::Receiver<State>,
    refresh: Arc<Notify>,
    web_files: Vec<(String, Cow<'static, [u8]>)>,
    is_private: bool,
) -> Router {
    let element =
        web_files.into_iter().filter(|(path, _)| path == "plancompare.js" || path.starts_with("assets/"));
    let mut files: HashMap<_, _> =
        element.map(|(path, content)| (path, Bytes::from_owner(content))).collect();
    files.extend(PAGE.map(|(path, content)| (path.to_owned(), Bytes::from(content))));
    let shared = Arc::new(Shared { latest, refresh, files, is_private });
    Router::new()
        .route("/state", get(state))
        .route("/refresh", post(refresh_vendors))
        .fallback(get(file))
        .layer(middleware::from_fn_with_state(shared.clone(), own_page_only))
        .with_state(shared)
}

/// The findings are private. Another site's page could reach a loopback port by pointing its own name at it.
async fn own_page_only(extract::State(shared): Extracted, request: Request, next: Next) -> Response {
    let (host, origin) = (request.headers().get(HOST), request.headers().get(ORIGIN));
    let host = host.and_then(|host| host.to_str().ok()).unwrap_or_default();
    let is_own_origin = |origin: &HeaderValue| {
        origin.to_str().is_ok_and(|origin| origin.split_once("://").is_some_and(|(_, rest)| rest == host))
    };
    if shared.is_private && !is_loopback(host) || !origin.is_none_or(is_own_origin) {
        return (StatusCode::FORBIDDEN, "Open the address that `plancompare preview` printed.\n")
            .into_response();
    }
    let mut response = next.run(request).await;
    response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    response
}

fn is_loopback(host: &str) -> bool {
    host.parse::<Authority>().is_ok_and(|authority| {
        let name = authority.host().trim_matches(['[', ']']);
        name == "localhost" || name.parse::<IpAddr>().is_ok_and(|address| address.is_loopback())
    })
}

#[derive(Deserialize)]
struct Seen {
    version: Option<u64>,
}

/// Answers once the state differs from the version that the page has.
async fn state(extract::State(shared): Extracted, Query(seen): Query<Seen>) -> Response {
    let mut latest = shared.latest.clone();
    let news = latest.wait_for(|state| Some(state.version) != seen.version);
    drop(tokio::time::timeout(PATIENCE, news).await);
    Json(&*latest.borrow()).into_response()
}

async fn refresh_vendors(extract::State(shared): Extracted) -> StatusCode {
    shared.refresh.notify_one();
    StatusCode::ACCEPTED
}

async fn file(extract::State(shared): Extracted, uri: Uri) -> Response {
    let path = uri.path().trim_start_matches('/');
    let Some(content) = shared.files.get(path) else {
        return (StatusCode::NOT_FOUND, "The preview has no such page.\n").into_response();
    };
    let content_type = match path.rsplit('.').next() {
        Some("") => "text/html; charset=utf-8",
        Some("css") => "text/css; charset=utf-8",
        Some("js") => "text/javascript; charset=utf-8",
        Some("json") => "application/json",
        Some("wasm") => "application/wasm",
        _ => "application/octet-stream",
    };
    ([(CONTENT_TYPE, content_type)], content.clone()).into_response()
}
