//! Which pages may read a reply, and what caches must tell apart.

use std::time::Duration;

use http::header::{
    ACCESS_CONTROL_ALLOW_ORIGIN, ACCESS_CONTROL_EXPOSE_HEADERS, CONTENT_TYPE, IF_NONE_MATCH, RETRY_AFTER,
    VARY,
};
use http::{HeaderMap, HeaderValue, Method};
use tower_http::cors::{AllowOrigin, CorsLayer};
use tower_http::set_header::SetResponseHeaderLayer;

use super::tables::COUNTRY;
use super::{POST_METHODS, READ_METHODS};
use crate::config::{Origins, Policy};

const PREFLIGHT_LIFETIME: Duration = Duration::from_secs(7200);

type Layers = (SetResponseHeaderLayer<Option<HeaderValue>>, CorsLayer);

pub(super) fn for_reading(policy: &Policy) -> Layers {
    let exposed = Vec::from_iter(policy.country_header.as_ref().map(|_| COUNTRY));
    let cors = layer(&policy.origins, READ_METHODS).expose_headers(exposed);
    (SetResponseHeaderLayer::overriding(VARY, vary(policy)), cors)
}

pub(super) fn for_posting(policy: &Policy) -> Layers {
    let cors = layer(&policy.origins, POST_METHODS).expose_headers([RETRY_AFTER]);
    (SetResponseHeaderLayer::overriding(VARY, vary(policy)), cors)
}

/// Module scripts are fetched with CORS, and these files are the same for everyone.
pub(super) fn for_files() -> CorsLayer {
    layer(&Origins::Any, READ_METHODS)
}

/// What [`for_reading`] adds to the reply to a GET.
pub(super) fn allow_reading(policy: &Policy, origin: Option<HeaderValue>, reply: &mut HeaderMap) {
    let allowed = match &policy.origins {
        Origins::Default | Origins::Any => Some(const { HeaderValue::from_static("*") }),
        Origins::Listed(_) => origin.filter(|origin| policy.origins.lists(origin.as_bytes())),
    };
    if let Some(allowed) = allowed {
        reply.insert(ACCESS_CONTROL_ALLOW_ORIGIN, allowed);
    }
    if policy.country_header.is_some() {
        reply.insert(ACCESS_CONTROL_EXPOSE_HEADERS, COUNTRY.into());
    }
    if let Some(vary) = vary(policy) {
        reply.insert(VARY, vary);
    }
}

fn layer(origins: &Origins, methods: &str) -> CorsLayer {
    let allowed = match origins {
        Origins::Default | Origins::Any => AllowOrigin::any(),
        Origins::Listed(listed) => AllowOrigin::list(listed.iter().filter_map(|origin| origin.parse().ok())),
    };
    CorsLayer::new()
        .allow_origin(allowed)
        .allow_methods(methods.split(", ").filter_map(|method| method.parse().ok()).collect::<Vec<Method>>())
        .allow_headers([CONTENT_TYPE, IF_NONE_MATCH])
        .max_age(PREFLIGHT_LIFETIME)
        .vary([])
}

/// One header for all that a reply depends on, since nginx before 1.23 heeds only the last `Vary`.
fn vary(policy: &Policy) -> Option<HeaderValue> {
    let fixed = match policy.origins {
        Origins::Listed(_) => const { HeaderValue::from_static("Accept-Encoding, Origin") },
        Origins::Default | Origins::Any => const { HeaderValue::from_static("Accept-Encoding") },
    };
    match &policy.country_header {
        Some(country) => [fixed.as_bytes(), b", ", country.as_ref()].concat().try_into().ok(),
        None => Some(fixed),
    }
}
