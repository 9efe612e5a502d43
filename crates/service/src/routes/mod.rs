//! The public routes.

mod app;
mod caller;
mod cors;
mod posts;
mod subscribe;
mod tables;
mod web;

use std::sync::Arc;

use axum::Router;
use axum::extract::State;
use axum::handler::Handler;
use axum::response::Response;
use axum::routing::{MethodRouter, get, post};
use http::{Extensions, HeaderMap, HeaderValue, StatusCode};
use serde_json::{Value, json};

pub use self::app::PostRoute;
pub(crate) use self::app::{App, Lasting};
pub use self::caller::Caller;
use self::tables::Form;
use crate::config::Policy;
use crate::host::Effort;
use crate::reply::{JSON, Prepared, Problem, json_reply};

const OPENAPI: &str = include_str!("openapi.json");
const READ_METHODS: &str = "GET, HEAD, OPTIONS";
const POST_METHODS: &str = "POST, OPTIONS";

type Route = MethodRouter<Arc<App>>;

pub(crate) fn router(app: Arc<App>) -> Router {
    let (policy, base) = (&app.site.config.policy, &app.lasting.base);
    let mut routes = Router::new();
    for (path, route) in api(policy) {
        routes = routes.route(path, route);
    }
    routes = routes.route("/v1/tables/{name}/", for_table(policy, tables::any(Form::Catalog)));
    // axum allocates for each parameter that it captures, so every table also gets its paths in full.
    for name in app.site.tables.keys() {
        for (suffix, form) in [("", Form::Catalog), ("/html", Form::Html)] {
            routes = routes
                .route(&format!("/v1/tables/{name}{suffix}"), for_table(policy, tables::named(name, form)));
        }
    }
    if let Some(extra) = &app.lasting.post_route {
        routes = routes.route(extra.path, for_posting(policy, post(posts::extra)));
    }
    let files = get(web::file).fallback(web::other_method).layer(cors::for_files());
    routes = routes.fallback_service(files.with_state(app.clone()));
    if !base.is_empty() {
        routes = Router::new().nest(base, routes).fallback(async || Problem::not_found());
    }
    routes.with_state(app.clone())
}

/// The routes that `openapi.json` describes, beside the web files.
fn api(policy: &Policy) -> [(&'static str, Route); 7] {
    [
        ("/v1/tables/{name}", for_table(policy, tables::any(Form::Catalog))),
        ("/v1/tables/{name}/html", for_table(policy, tables::any(Form::Html))),
        ("/v1/tables/{name}/subscriptions", for_posting(policy, post(subscribe::subscribe))),
        ("/v1/sources/{name}/webhook", post(posts::webhook).fallback(async || Problem::wrong_method("POST"))),
        ("/healthz", for_reading(policy, get(async || ok()))),
        ("/readyz", for_reading(policy, get(ready))),
        ("/openapi.json", for_reading(policy, get(openapi))),
    ]
}

fn for_reading(policy: &Policy, route: Route) -> Route {
    route.fallback(async || Problem::wrong_method(READ_METHODS)).layer(cors::for_reading(policy))
}

fn for_posting(policy: &Policy, route: Route) -> Route {
    route.fallback(async || Problem::wrong_method(POST_METHODS)).layer(cors::for_posting(policy))
}

/// A table's GET sets its own CORS headers: the layers would add a quarter to its cost.
fn for_table(policy: &Policy, route: Route) -> Route {
    route.fallback((async || Problem::wrong_method(READ_METHODS)).layer(cors::for_reading(policy)))
}

fn ok() -> Response {
    json_reply(StatusCode::OK, &json!({ "status": "ok" }))
}

async fn ready(State(app): State<Arc<App>>, extensions: Extensions) -> Result<Response, Problem> {
    app.readiness(&Caller::of(&extensions)).await.map(|()| ok())
}

async fn openapi(State(app): State<Arc<App>>, headers: HeaderMap) -> Response {
    let document = app.lasting.openapi.get_or_init(|| {
        let text = match (app.lasting.base.as_str(), serde_json::from_str::<Value>(OPENAPI)) {
            ("", _) | (_, Err(_)) => OPENAPI.into(),
            (base, Ok(mut document)) => {
                document["servers"] = json!([{ "url": base }]);
                document.to_string().into()
            }
        };
        Prepared::new(JSON, text, app.site.config.host.compressor, Effort::Quick)
    });
    document.reply(headers, HeaderValue::from_static("public, max-age=300"))
}

#[cfg(test)]
mod tests {
    use super::*;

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
    fn the_openapi_document_has_every_route_and_no_other() {
        let document: Value = serde_json::from_str(OPENAPI).unwrap();
        let mut served = Vec::from(api(&Policy::default()).map(|(path, _)| path));
        served.extend(["/explorer/", "/plancompare.js"]);
        served.sort_unstable();
        let mut documented = Vec::from_iter(document["paths"].as_object().unwrap().keys());
        documented.sort_unstable();
        assert_eq!(documented, served);
    }
}
