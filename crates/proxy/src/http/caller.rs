//! Who is calling: the page's origin (CORS) and the client's address.

use std::net::{IpAddr, SocketAddr};

use hyper::header::{
    ACCESS_CONTROL_ALLOW_HEADERS, ACCESS_CONTROL_ALLOW_METHODS, ACCESS_CONTROL_ALLOW_ORIGIN,
    ACCESS_CONTROL_EXPOSE_HEADERS, ACCESS_CONTROL_MAX_AGE, HOST, HeaderValue, ORIGIN, VARY,
};
use hyper::{HeaderMap, StatusCode};
use ipnet::IpNet;

use super::{Problem, Response};
use crate::config::Origins;

/// What a reply tells the browser about who may read it.
pub(crate) enum Cors {
    Anyone,
    Only(HeaderValue),
    Nobody,
}

impl Cors {
    pub(crate) fn for_reading(origins: &Origins, request: &HeaderMap) -> Self {
        match (origins, request.get(ORIGIN)) {
            (Origins::Default | Origins::Any, _) => Self::Anyone,
            (_, Some(origin)) if origins.lists(origin.as_bytes()) => Self::Only(origin.clone()),
            _ => Self::Nobody,
        }
    }

    pub(crate) fn apply(self, mut response: Response) -> Response {
        let refused = response.status() == StatusCode::TOO_MANY_REQUESTS;
        let headers = response.headers_mut();
        if !matches!(self, Self::Anyone) {
            headers.insert(VARY, const { HeaderValue::from_static("Accept-Encoding, Origin") });
        }
        let origin = match self {
            Self::Anyone => const { HeaderValue::from_static("*") },
            Self::Only(origin) => origin,
            Self::Nobody => return response,
        };
        headers.insert(ACCESS_CONTROL_ALLOW_ORIGIN, origin);
        if refused {
            headers.insert(ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static("Retry-After"));
        }
        response
    }
}

pub(crate) fn preflight(methods: &'static str) -> Response {
    let mut response = Response::default();
    *response.status_mut() = StatusCode::NO_CONTENT;
    let headers = response.headers_mut();
    headers.insert(ACCESS_CONTROL_ALLOW_METHODS, HeaderValue::from_static(methods));
    headers.insert(ACCESS_CONTROL_ALLOW_HEADERS, HeaderValue::from_static("Content-Type, If-None-Match"));
    headers.insert(ACCESS_CONTROL_MAX_AGE, HeaderValue::from_static("7200"));
    response
}

/// A post may come from a listed origin, from our own, or from a caller that is not a page.
pub(crate) fn check_may_post(origins: &Origins, request: &HeaderMap) -> Result<(), Problem> {
    let Some(origin) = request.get(ORIGIN) else { return Ok(()) };
    let authority = origin.to_str().ok().and_then(|origin| Some(origin.split_once("://")?.1));
    let same_host = authority
        .zip(request.get(HOST))
        .is_some_and(|(authority, host)| authority.as_bytes().eq_ignore_ascii_case(host.as_bytes()));
    // A front server may rewrite Host; pages cannot set this header.
    let same_origin = request.get("sec-fetch-site").is_some_and(|site| site == "same-origin");
    if same_host || same_origin || origins.lists(origin.as_bytes()) {
        return Ok(());
    }
    let detail = "This page's origin may not post here: add it to allow_origins in the proxy's config.";
    Err(Problem::new(StatusCode::FORBIDDEN, "origin-not-allowed", detail))
}

/// The nearest hop that is not a trusted proxy. Entries further left are the client's own words.
pub(crate) fn client_address(trusted: &[IpNet], peer: IpAddr, request: &HeaderMap) -> IpAddr {
    let hops = request.get_all("x-forwarded-for").into_iter().rev();
    let mut client = peer;
    for hop in hops.flat_map(|line| line.as_bytes().rsplit(|&byte| byte == b',')) {
        if !trusted.iter().any(|network| network.contains(&client)) {
            break;
        }
        let hop = str::from_utf8(hop).unwrap_or_default().trim();
        match hop.parse().or_else(|_| hop.parse().map(|with_port: SocketAddr| with_port.ip())) {
            Ok(address) => client = address.to_canonical(),
            Err(_) => break,
        }
    }
    client
}

#[cfg(test)]
mod tests {
    use super::*;

    fn client(peer: &str, lines: &[&str]) -> String {
        let mut headers = HeaderMap::new();
        for line in lines {
            headers.append("x-forwarded-for", line.parse().unwrap());
        }
        client_address(&["10.0.0.0/8".parse().unwrap()], peer.parse().unwrap(), &headers).to_string()
    }

    #[test]
    fn forwarded_addresses_count_only_behind_a_trusted_proxy() {
        assert_eq!(client("192.0.2.1", &["192.0.2.9"]), "192.0.2.1");
        assert_eq!(client("10.0.0.1", &["192.0.2.9"]), "192.0.2.9");
        assert_eq!(client("10.0.0.1", &["192.0.2.7, 192.0.2.9, 10.0.0.2"]), "192.0.2.9");
        assert_eq!(client("10.0.0.1", &["192.0.2.7", "192.0.2.9:4711"]), "192.0.2.9");
        assert_eq!(client("10.0.0.1", &["192.0.2.7, unknown"]), "10.0.0.1");
        assert_eq!(client("10.0.0.1", &[]), "10.0.0.1");
    }
}
