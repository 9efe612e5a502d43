//! What a shopper is told when no checkout is made.

use std::time::Duration;

use http::StatusCode;
use plancompare_clients::{Checkout, Error, ErrorKind, Refusal};

use super::grant;
use crate::reply::Problem;

pub(super) fn refusal_problem(refusal: Refusal) -> Problem {
    match refusal {
        Refusal::UserRequired => {
            Problem::new(StatusCode::UNAUTHORIZED, "grant-required", "This plan needs a grant from the shop.")
        }
        Refusal::UserTooLong(max) => grant::invalid(&format!("sub is too long; keep it to {max} bytes")),
        _ => Problem::bad_request(format!("{refusal}.")),
    }
}

/// The vendor's own words stay in the log, since they can describe the merchant's account.
pub(crate) fn vendor_problem(error: &Error, kind: Checkout) -> Problem {
    if let (ErrorKind::RateLimited, Checkout::Session) = (error.kind(), kind) {
        let detail = "Too many checkouts are being made just now, so nothing was created. Try again shortly.";
        let wait = error.retry_after().unwrap_or(Duration::from_secs(5));
        return Problem::new(StatusCode::SERVICE_UNAVAILABLE, "busy", detail).retry_after(wait);
    }
    let (status, code, detail) = match (error.status(), error.kind()) {
        // Where a session is made, a conflict is another request with the same idempotency key.
        (Some(409), _) if kind != Checkout::Session => (
            StatusCode::CONFLICT,
            "already-subscribed",
            "The subscription exists already, or the plan's rules do not allow another.",
        ),
        _ if !error.created_nothing() => (
            StatusCode::GATEWAY_TIMEOUT,
            "outcome-unknown",
            "The vendor did not confirm, and may have created the subscription. Check before trying again.",
        ),
        (Some(404), _) if kind == Checkout::Session => (
            StatusCode::UNPROCESSABLE_ENTITY,
            "vendor-declined",
            "The vendor does not know something in this selection, and created nothing.",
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
