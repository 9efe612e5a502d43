//! Reading a table: its catalog, and its HTML.

use std::borrow::Cow;
use std::sync::Arc;

use axum::extract::rejection::PathRejection;
use axum::extract::{Path, Request, State};
use axum::response::Response;
use http::header::{CONTENT_SECURITY_POLICY, HOST};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use plancompare_core::Country;

use super::{App, Caller};
use crate::reply::Problem;

/// Tells the element where `country_header` placed the shopper, so that it draws what the HTML route did.
pub(super) const COUNTRY: HeaderName = HeaderName::from_static("plancompare-country");
const MAX_QUERY_BYTES: usize = 2048;

/// A name that is not UTF-8 is no table's.
pub(super) type TableName = Result<Path<String>, PathRejection>;

pub(super) async fn catalog(
    State(app): State<Arc<App>>,
    name: TableName,
    request: Request,
) -> Result<Response, Problem> {
    let (request, _) = request.into_parts();
    let published = app.published(name_of(&name), &Caller::of(&request.extensions)).await?;
    let mut response = published.edition.json.reply(&request.headers, published.cache_control.clone());
    if let Some(country) = country(&app, &request.headers).and_then(|country| country.as_str().parse().ok()) {
        response.headers_mut().insert(COUNTRY, country);
    }
    Ok(response)
}

pub(super) async fn html(
    State(app): State<Arc<App>>,
    name: TableName,
    request: Request,
) -> Result<Response, Problem> {
    let (request, _) = request.into_parts();
    let mut query = Cow::from(request.uri.query().unwrap_or_default());
    if query.len() > MAX_QUERY_BYTES {
        return Err(Problem::new(StatusCode::URI_TOO_LONG, "too-large", "The query is over 2 KiB."));
    }
    if let Some(country) = country(&app, &request.headers) {
        query = format!("{query}&located={country}").into();
    }
    let published = app.published(name_of(&name), &Caller::of(&request.extensions)).await?;
    let named = request.headers.get(HOST).filter(|_| published.edition.has_forms);
    let host =
        named.and_then(|host| host.as_bytes().try_into().ok()).or_else(|| request.uri.authority().cloned());
    let page = app.page((name_of(&name), &published.edition), &query, host).await?;
    let mut response = page.reply(&request.headers, published.cache_control.clone());
    // Opened on its own, the fragment is a page of our origin that holds vendors' text.
    let policy = const { HeaderValue::from_static("default-src 'none'; style-src 'unsafe-inline'") };
    response.headers_mut().insert(CONTENT_SECURITY_POLICY, policy);
    Ok(response)
}

pub(super) fn name_of(name: &TableName) -> &str {
    name.as_ref().map_or("", |name| name.as_str())
}

fn country(app: &App, headers: &HeaderMap) -> Option<Country> {
    let value = headers.get(app.site.config.policy.country_header.as_ref()?)?.to_str().ok()?;
    // CDNs write XX or ZZ for an address that they cannot place.
    value.trim().parse().ok().filter(|country: &Country| !["XX", "ZZ"].contains(&country.as_str()))
}
