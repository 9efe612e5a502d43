//! Who is calling: the page's origin and the client's address.

use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::sync::Arc;

use http::header::{HOST, ORIGIN};
use http::{Extensions, HeaderMap, StatusCode};
use ipnet::IpNet;

use crate::config::Origins;
use crate::host::Executor;
use crate::reply::Problem;

/// What the host knows of a request, beside its text.
#[derive(Clone, Default)]
pub struct Caller {
    /// The address that it came from. Only posts need it; those without one share a rate limit.
    pub address: Option<IpAddr>,
    /// Runs work that must outlast the reply, where the host has to be told of it (`waitUntil`).
    pub executor: Option<Arc<dyn Executor>>,
}

impl Caller {
    pub(super) fn of(extensions: &Extensions) -> Self {
        extensions.get().cloned().unwrap_or_default()
    }

    pub(super) fn peer(&self) -> IpAddr {
        self.address.map_or(Ipv4Addr::UNSPECIFIED.into(), |address| address.to_canonical())
    }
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
    let detail = "This page's origin may not post here: add it to allow_origins in the config.";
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
