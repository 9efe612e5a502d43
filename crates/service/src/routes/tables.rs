//! Reading a table: its catalog, and its HTML.

use std::borrow::Cow;
use std::mem::take;
use std::sync::Arc;

use axum::extract::rejection::PathRejection;
use axum::extract::{Path, Request, State};
use axum::response::{IntoResponse, Response};
use axum::routing::get;
use http::header::{CONTENT_SECURITY_POLICY, HOST, ORIGIN};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode, Uri};
use plancompare_core::Country;

use super::{App, Caller, Route, cors};
use crate::reply::Problem;

/// Tells the element where `country_header` placed the shopper, so that it draws what the HTML route did.
pub(super) const COUNTRY: HeaderName = HeaderName::from_static("plancompare-country");
const MAX_QUERY_BYTES: usize = 2048;

/// A name that is not UTF-8 is no table's.
pub(super) type TableName = Result<Path<String>, PathRejection>;

#[derive(Clone, Copy)]
pub(super) enum Form {
    Catalog,
    Html,
}

/// The route of the table that the path's parameter names.
pub(super) fn any(form: Form) -> Route {
    get(move |State(app): State<Arc<App>>, name: TableName, request: Request| async move {
        read(&app, name_of(&name), form, request).await
    })
}

pub(super) fn named(name: &str, form: Form) -> Route {
    let name = Arc::<str>::from(name);
    get(
        move |State(app): State<Arc<App>>, request: Request| async move { read(&app, &name, form, request).await },
    )
}

async fn read(app: &App, name: &str, form: Form, mut request: Request) -> Response {
    let origin = request.headers().get(ORIGIN).cloned();
    let (uri, caller) = (take(request.uri_mut()), Caller::of(request.extensions()));
    let headers = take(request.headers_mut());
    let reply = match form {
        Form::Catalog => catalog(app, name, headers, &caller).await,
        Form::Html => html(app, name, &uri, headers, &caller).await,
    };
    let mut response = reply.into_response();
    cors::allow_reading(&app.site.config.policy, origin, response.headers_mut());
    response
}

async fn catalog(app: &App, name: &str, headers: HeaderMap, caller: &Caller) -> Result<Response, Problem> {
    let published = app.published(name, caller).await?;
    let country = country(app, &headers).and_then(|country| country.as_str().parse().ok());
    let mut response = published.edition.json.reply(headers, published.cache_control.clone());
    if let Some(country) = country {
        response.headers_mut().insert(COUNTRY, country);
    }
    Ok(response)
}

async fn html(
    app: &App,
    name: &str,
    uri: &Uri,
    headers: HeaderMap,
    caller: &Caller,
) -> Result<Response, Problem> {
    let mut query = Cow::from(uri.query().unwrap_or_default());
    if query.len() > MAX_QUERY_BYTES {
        return Err(Problem::new(StatusCode::URI_TOO_LONG, "too-large", "The query is over 2 KiB."));
    }
    if let Some(country) = country(app, &headers) {
        query = format!("{query}&located={country}").into();
    }
    let published = app.published(name, caller).await?;
    let named = headers.get(HOST).filter(|_| published.edition.has_forms);
    let host = named.and_then(|host| host.as_bytes().try_into().ok()).or_else(|| uri.authority().cloned());
    let page = app.page((name, &published.edition), &query, host).await?;
    let mut response = page.reply(headers, published.cache_control.clone());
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
