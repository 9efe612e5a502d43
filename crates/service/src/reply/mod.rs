//! The kinds of reply: prepared once and served often, made for one request, or an error.

mod prepared;
mod problem;

use axum::response::{IntoResponse, Response};
use http::StatusCode;
use http::header::{CACHE_CONTROL, CONTENT_TYPE, X_CONTENT_TYPE_OPTIONS};

pub(crate) use self::prepared::{Prepared, etag};
pub use self::problem::Problem;

pub(crate) const JSON: &str = "application/json";

/// A reply that no cache keeps.
pub fn text_reply(status: StatusCode, content_type: &'static str, body: String) -> Response {
    let headers =
        [(CONTENT_TYPE, content_type), (CACHE_CONTROL, "no-store"), (X_CONTENT_TYPE_OPTIONS, "nosniff")];
    (status, headers, body).into_response()
}

/// JSON that no cache keeps.
pub fn json_reply(status: StatusCode, body: &serde_json::Value) -> Response {
    text_reply(status, JSON, body.to_string())
}
