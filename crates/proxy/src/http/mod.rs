//! The public routes. They are matched by hand, because a table's reply must cost less than a
//! static file's, and a router's layers allocate on every request.

mod caller;
mod connection;
mod operator;
mod prepared;
mod problem;
mod tables;
mod web;

use std::net::IpAddr;
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use http_body_util::{BodyExt, Full, LengthLimitError, Limited};
use hyper::body::{Body, Bytes, Incoming};
use hyper::header::{ALLOW, CACHE_CONTROL, CONTENT_TYPE, HeaderValue, X_CONTENT_TYPE_OPTIONS};
use hyper::{Method, StatusCode};
use serde_json::json;

use self::caller::{Cors, preflight};
use self::connection::Reply;
pub(crate) use self::connection::serve;
pub(crate) use self::operator::operator;
pub(crate) use self::prepared::{Effort, Prepared};
pub use self::problem::Problem;
pub(crate) use self::web::WebFiles;
use crate::app::App;

pub(crate) type Request = hyper::Request<Incoming>;
pub(crate) type Response = hyper::Response<Full<Bytes>>;

pub(crate) const JSON: &str = "application/json";
const READ_METHODS: &str = "GET, HEAD, OPTIONS";
const POST_METHODS: &str = "POST, OPTIONS";
const MAX_BODY_BYTES: usize = 16 * 1024;
const MAX_QUERY_BYTES: usize = 2048;
const OPENAPI: &str = include_str!("openapi.json");

#[derive(Debug, PartialEq)]
enum Route<'a> {
    Table(&'a str),
    Html(&'a str),
    Subscriptions(&'a str),
    Health,
    Ready,
    OpenApi,
    Other,
}

impl<'a> Route<'a> {
    fn of(path: &'a str) -> Self {
        let Some(rest) = path.strip_prefix("/v1/tables/") else {
            return match path {
                "/healthz" => Self::Health,
                "/readyz" => Self::Ready,
                "/openapi.json" => Self::OpenApi,
                _ => Self::Other,
            };
        };
        match rest.split_once('/').unwrap_or((rest, "")) {
            (name, "") => Self::Table(name),
            (name, "html") => Self::Html(name),
            (name, "subscriptions") => Self::Subscriptions(name),
            _ => Self::Other,
        }
    }
}

pub(crate) fn public(app: &Arc<App>, request: Request, peer: IpAddr) -> Reply {
    let site = app.site.load();
    let path = request.uri().path();
    let route = Route::of(path);
    let is_extra = app.extra_route.as_ref().is_some_and(|extra| extra.path == path);
    let is_post = is_extra || matches!(route, Route::Subscriptions(_));
    let cors = match route {
        // Module scripts are fetched with CORS, and these files are the same for everyone.
        Route::Other => Cors::Anyone,
        _ => Cors::for_reading(&site.config.origins, request.headers()),
    };
    let methods = if is_post { POST_METHODS } else { READ_METHODS };
    let reply = match (request.method(), is_post) {
        (&Method::GET | &Method::HEAD, false) | (&Method::POST, true) => match route {
            Route::Table(name) => tables::catalog(&site, name, &request).map(Reply::Now),
            Route::Html(name) => tables::html(app, &site, name, &request),
            Route::Subscriptions(name) => {
                let name = name.to_owned();
                Ok(later(tables::subscribe(app.clone(), name, request, peer)))
            }
            Route::Health => Ok(Reply::Now(ok())),
            Route::Ready => ready(app).map(Reply::Now),
            Route::OpenApi => Ok(Reply::Now(openapi(&request))),
            Route::Other if is_extra => Ok(later(extra(app.clone(), request))),
            Route::Other => app.web.reply(request),
        },
        (&Method::OPTIONS, _) => Ok(Reply::Now(preflight(methods))),
        _ if route == Route::Other && !is_extra && !app.web.has(path) => Err(Problem::not_found()),
        _ => Ok(Reply::Now(wrong_method(methods))),
    };
    match reply {
        Ok(Reply::Now(response)) => Reply::Now(cors.apply(response)),
        Ok(Reply::Later(work)) => Reply::Later(Box::pin(async { cors.apply(work.await) })),
        Err(problem) => Reply::Now(cors.apply(problem.into_response())),
    }
}

fn later(work: impl Future<Output = Result<Response, Problem>> + Send + 'static) -> Reply {
    Reply::Later(Box::pin(async { work.await.unwrap_or_else(Problem::into_response) }))
}

fn ok() -> Response {
    uncached(StatusCode::OK, JSON, json!({ "status": "ok" }).to_string())
}

fn ready(app: &App) -> Result<Response, Problem> {
    // Table names can be unlisted, so only the operator's address tells which.
    let detail = match app.site.load().unready_tables().len() {
        _ if app.is_stopping() => "The proxy is shutting down.".into(),
        0 => return Ok(ok()),
        1 => "1 table has no catalog yet; the proxy's log says why.".into(),
        count => format!("{count} tables have no catalog yet; the proxy's log says why."),
    };
    Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, "not-ready", detail))
}

fn openapi(request: &Request) -> Response {
    static DOCUMENT: LazyLock<Prepared> =
        LazyLock::new(|| Prepared::new(JSON, OPENAPI.into(), Effort::Quick));
    DOCUMENT.reply(request.headers(), HeaderValue::from_static("public, max-age=300"))
}

async fn extra(app: Arc<App>, request: Request) -> Result<Response, Problem> {
    let site = app.site.load_full();
    caller::check_may_post(&site.config.origins, request.headers())?;
    let body = read_body(request, site.config.client_timeout).await?;
    let route = app.extra_route.as_ref().ok_or_else(Problem::not_found)?;
    let reply = (route.handler)(&body).map_err(Problem::bad_request)?;
    Ok(uncached(StatusCode::OK, JSON, reply.to_string()))
}

async fn read_body(request: Request, patience: Duration) -> Result<Bytes, Problem> {
    let too_large = || Problem::new(StatusCode::PAYLOAD_TOO_LARGE, "too-large", "The body is over 16 KiB.");
    if request.body().size_hint().lower() > MAX_BODY_BYTES as u64 {
        return Err(too_large());
    }
    match tokio::time::timeout(patience, Limited::new(request.into_body(), MAX_BODY_BYTES).collect()).await {
        Ok(Ok(body)) => Ok(body.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(_)) => Err(Problem::bad_request("The body was cut off.")),
        Err(_) => {
            Err(Problem::new(StatusCode::REQUEST_TIMEOUT, "too-slow", "The body took too long to arrive."))
        }
    }
}

fn wrong_method(allowed: &'static str) -> Response {
    let detail = format!("This path takes {allowed}.");
    let mut response = Problem::new(StatusCode::METHOD_NOT_ALLOWED, "wrong-method", detail).into_response();
    response.headers_mut().insert(ALLOW, HeaderValue::from_static(allowed));
    response
}

fn uncached(status: StatusCode, content_type: &'static str, body: String) -> Response {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
    headers.insert(CACHE_CONTROL, HeaderValue::from_static("no-store"));
    headers.insert(X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    response
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A new route fails to compile here until it is given a documented path.
    fn documented_as(route: &Route) -> Option<&'static str> {
        Some(match route {
            Route::Table(_) => "/v1/tables/{name}",
            Route::Html(_) => "/v1/tables/{name}/html",
            Route::Subscriptions(_) => "/v1/tables/{name}/subscriptions",
            Route::Health => "/healthz",
            Route::Ready => "/readyz",
            Route::OpenApi => "/openapi.json",
            Route::Other => return None,
        })
    }

    #[test]
    fn every_attribute_is_in_the_openapi_document() {
        let document: serde_json::Value = serde_json::from_str(OPENAPI).unwrap();
        let parameters = document["paths"]["/v1/tables/{name}/html"]["get"]["parameters"].as_array().unwrap();
        for attribute in plancompare_ui::ATTRIBUTES {
            let listed = parameters.iter().find(|parameter| parameter["name"] == attribute.name);
            assert_eq!(listed.map(|it| &it["description"]), Some(&attribute.description.into()));
        }
    }

    #[test]
    fn every_route_is_in_the_openapi_document() {
        let document: serde_json::Value = serde_json::from_str(OPENAPI).unwrap();
        let paths = document["paths"].as_object().unwrap().keys().map(String::as_str);
        let (routes, files): (Vec<_>, Vec<_>) =
            paths.partition(|&path| documented_as(&Route::of(path)) == Some(path));
        assert_eq!((routes.len(), files), (6, vec!["/explorer/", "/plancompare.js"]));
    }
}
