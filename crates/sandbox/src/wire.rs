//! Requests and replies, as the stand-ins see them.

use std::ops::RangeInclusive;
use std::time::Instant;

use axum::http::request::Parts;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::Value;

/// A request that a stand-in received.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Call {
    pub method: String,
    pub path: String,
    /// Decoded, in order.
    pub query: Vec<(String, String)>,
    /// Names are in lower case.
    pub headers: Vec<(String, String)>,
    pub body: String,
    /// The status that it was answered with; 0 where it got no answer.
    pub status: u16,
    pub at: Instant,
}

impl Call {
    pub(crate) fn new(parts: &Parts, body: &[u8]) -> Self {
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self {
            method: parts.method.to_string(),
            path: parts.uri.path().into(),
            query: form_urlencoded::parse(parts.uri.query().unwrap_or("").as_bytes()).into_owned().collect(),
            headers: parts.headers.iter().map(|(name, v)| (name.to_string(), text(v.as_bytes()))).collect(),
            body: text(body),
            status: 0,
            at: Instant::now(),
        }
    }

    /// The value of the header with this lower-case name.
    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    /// The first value of a query parameter.
    pub fn param(&self, name: &str) -> Option<&str> {
        self.query.iter().find(|(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    pub(crate) fn has(&self, name: &str, value: &str) -> bool {
        self.query.iter().any(|pair| pair.0 == name && pair.1 == value)
    }

    /// Whether `value` passes the filter `name`, which may be absent.
    pub(crate) fn admits(&self, name: &str, value: &str) -> bool {
        self.param(name).is_none_or(|wanted| wanted == value)
    }

    /// A whole-number parameter, or `None` where it is unreadable or out of range.
    pub(crate) fn number(&self, name: &str, default: usize, range: RangeInclusive<usize>) -> Option<usize> {
        self.param(name).map_or(Some(default), |text| text.parse().ok()).filter(|n| range.contains(n))
    }

    pub(crate) fn route(&self) -> (&str, Vec<&str>) {
        (&self.method, self.path.split('/').skip(1).collect())
    }

    /// Whether `value` passes the filter `name`, a list with commas, which may be absent.
    pub(crate) fn lists(&self, name: &str, value: &str) -> bool {
        self.param(name).is_none_or(|list| list.split(',').any(|item| item == value))
    }

    pub(crate) fn bearer(&self) -> Option<&str> {
        let (scheme, token) = self.header("authorization")?.split_once(' ')?;
        scheme.eq_ignore_ascii_case("bearer").then_some(token)
    }

    pub(crate) fn is_basic(&self, user: &str, password: &str) -> bool {
        let expected = format!("Basic {}", STANDARD.encode(format!("{user}:{password}")));
        self.header("authorization") == Some(&expected)
    }

    /// The body, where it is JSON and labelled so.
    pub(crate) fn json(&self) -> Option<Value> {
        self.header("content-type").filter(|kind| kind.starts_with("application/json"))?;
        serde_json::from_str(&self.body).ok()
    }

    /// The same, where it is an object with no other fields than these.
    pub(crate) fn json_with_only(&self, fields: &[&str]) -> Option<Value> {
        let is_known = |name: &String| fields.contains(&name.as_str());
        self.json().filter(|body| body.as_object().is_some_and(|body| body.keys().all(is_known)))
    }

    /// This call with the fields of its body as its query, where the body is a form and labelled so.
    pub(crate) fn form(&self) -> Option<Self> {
        self.header("content-type").filter(|kind| kind.starts_with("application/x-www-form-urlencoded"))?;
        Some(Self {
            query: form_urlencoded::parse(self.body.as_bytes()).into_owned().collect(),
            ..self.clone()
        })
    }

    /// A parameter whose name, up to any bracket, is not among these.
    pub(crate) fn unknown_param(&self, known: &[&str]) -> Option<&str> {
        let mut names = self.query.iter().filter_map(|(name, _)| name.split('[').next());
        names.find(|name| !known.contains(name))
    }

    pub(crate) fn query_as_json(&self) -> Value {
        self.query.iter().cloned().collect()
    }

    /// This call's path and query, with one parameter replaced.
    pub(crate) fn link_with(&self, name: &str, value: &str) -> String {
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.extend_pairs(self.query.iter().filter(|(key, _)| key != name)).append_pair(name, value);
        format!("{}?{}", self.path, query.finish())
    }
}

/// The last page number or offset that a stand-in takes.
pub(crate) const FAR: usize = 10_000_000;

pub(crate) struct Reply {
    pub status: u16,
    pub headers: Vec<(&'static str, String)>,
    pub body: String,
}

/// Both sides are sent; `Err` lets a stand-in refuse with `?`.
pub(crate) type Answer = Result<Reply, Reply>;

impl Reply {
    pub fn json(status: u16, body: Value) -> Self {
        Self { status, headers: vec![("content-type", "application/json".into())], body: body.to_string() }
    }

    pub fn ok(body: Value) -> Answer {
        Ok(Self::json(200, body))
    }

    pub fn html(status: u16, body: String) -> Self {
        Self { status, headers: vec![("content-type", "text/html; charset=utf-8".into())], body }
    }

    pub fn header(mut self, name: &'static str, value: impl ToString) -> Self {
        self.headers.retain(|(key, _)| *key != name);
        self.headers.push((name, value.to_string()));
        self
    }
}
