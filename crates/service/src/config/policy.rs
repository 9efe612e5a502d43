//! The top-level keys that say whom the routes serve, and what they believe of a request.

use std::net::IpAddr;
use std::time::Duration;

use http::HeaderName;
use ipnet::IpNet;

use super::reader::{Entry, Result, Section};
use super::web_url;

#[derive(Default)]
pub(crate) struct Policy {
    pub(crate) origins: Origins,
    pub(crate) trusted_proxies: Vec<IpNet>,
    pub(crate) rate_limit: RateLimit,
    pub(crate) country_header: Option<HeaderName>,
    /// Where shoppers reach the routes, with no slash at its end.
    pub(crate) public_url: Option<String>,
}

#[derive(Default)]
pub(crate) enum Origins {
    /// Any page may read; none but our own may post.
    #[default]
    Default,
    /// `"*"`: any page may read and post.
    Any,
    Listed(Vec<String>),
}

#[derive(Clone, Copy)]
pub(crate) struct RateLimit {
    pub(crate) burst: u32,
    pub(crate) per_minute: u32,
}

impl Policy {
    pub(super) fn read(top: &mut Section) -> Result<Self> {
        Ok(Self {
            origins: top.optional("allow_origins", origins)?.unwrap_or_default(),
            trusted_proxies: top.optional("trusted_proxies", networks)?.unwrap_or_default(),
            rate_limit: top.optional("rate_limit", RateLimit::read)?.unwrap_or_default(),
            country_header: top.optional("country_header", header_name)?,
            public_url: top.optional("public_url", public_url)?,
        })
    }
}

impl Default for RateLimit {
    fn default() -> Self {
        Self { burst: 20, per_minute: 10 }
    }
}

fn public_url(entry: Entry) -> Result<String> {
    match web_url(entry.text()?).filter(|url| url.query().is_none() && url.fragment().is_none()) {
        Some(url) => Ok(url.as_str().trim_end_matches('/').into()),
        None => entry.must(
            r#"be the address at which shoppers reach the proxy, such as "https://plans.shop.example""#,
        ),
    }
}

fn header_name(entry: Entry) -> Result<HeaderName> {
    entry
        .text()?
        .parse()
        .or_else(|_| entry.must(r#"be the name of a request header, such as "CF-IPCountry""#))
}

impl Origins {
    pub(crate) fn lists(&self, origin: &[u8]) -> bool {
        match self {
            Self::Default => false,
            Self::Any => true,
            Self::Listed(origins) => origins.iter().any(|listed| listed.as_bytes() == origin),
        }
    }
}

impl RateLimit {
    fn read(entry: Entry) -> Result<Self> {
        let mut section = entry.section("rate_limit".into())?;
        section.allow_only(&["burst", "per_minute"])?;
        let mut number = |key| section.optional(key, |entry| entry.number(1..=1_000_000));
        Ok(Self {
            burst: number("burst")?.unwrap_or(Self::default().burst),
            per_minute: number("per_minute")?.unwrap_or(Self::default().per_minute),
        })
    }

    /// The time in which one post is earned back.
    pub(crate) fn spacing(self) -> Duration {
        Duration::from_secs(60) / self.per_minute
    }
}

fn origins(entry: Entry) -> Result<Origins> {
    let mut listed = Vec::new();
    for item in entry.items() {
        let text = item.text()?;
        if text == "*" {
            return Ok(Origins::Any);
        }
        match web_url(text).filter(|url| url.path() == "/" && url.query().is_none() && !text.contains('*')) {
            Some(url) => listed.push(url.origin().ascii_serialization()),
            None => {
                return item.must(r#"list origins such as "https://shop.example", with no path or wildcard"#);
            }
        }
    }
    Ok(Origins::Listed(listed))
}

fn networks(entry: Entry) -> Result<Vec<IpNet>> {
    let network = |item: Entry| {
        let text = item.text()?;
        let parsed = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
        parsed.or_else(|_| item.must(r#"list addresses or networks, such as "127.0.0.1" or "10.0.0.0/8""#))
    };
    entry.items().into_iter().map(network).collect()
}
