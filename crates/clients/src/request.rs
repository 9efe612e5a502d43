//! A call, before it is sent.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use http::Method;
use serde_json::{Value, json};
use url::{Url, form_urlencoded};

use crate::json::Json;
use crate::settings::Account;

#[derive(Clone)]
pub(crate) struct Request {
    pub method: Method,
    pub url: Url,
    pub headers: Vec<(&'static str, String)>,
    pub body: String,
    /// The body, where it is a GraphQL query: a read, though it is posted.
    pub graphql: Option<Value>,
    /// What tells this call from others to the same path, such as a page number.
    pub label: Option<String>,
    /// Recognises an error reply that only means "there are none".
    pub means_empty: Option<fn(Json<'_>) -> bool>,
}

/// The fields of a form, in order.
#[derive(Default)]
pub(crate) struct Form(Vec<(String, String)>);

impl Form {
    pub fn add(&mut self, name: impl Into<String>, value: impl ToString) {
        self.add_if(name, Some(value));
    }

    pub fn add_if(&mut self, name: impl Into<String>, value: Option<impl ToString>) {
        self.0.extend(value.map(|value| (name.into(), value.to_string())));
    }
}

/// `base` with more path segments, each percent-encoded.
pub(crate) fn url_under<'a>(base: &Url, segments: impl IntoIterator<Item = &'a str>) -> Url {
    let mut url = base.clone();
    if let Ok(mut path) = url.path_segments_mut() {
        path.pop_if_empty().extend(segments);
    }
    url
}

impl Account {
    /// A read of the path with these segments, under the vendor's root.
    pub fn get(&self, path: &[&str]) -> Request {
        let root = self.api.root.split('/').skip(1);
        Request {
            method: Method::GET,
            url: url_under(&self.base_url, root.chain(path.iter().copied())),
            headers: Vec::new(),
            body: String::new(),
            graphql: None,
            label: None,
            means_empty: None,
        }
    }

    pub fn post(&self, path: &[&str], content_type: &str, body: impl ToString) -> Request {
        Request { method: Method::POST, body: body.to_string(), ..self.get(path) }
            .header("content-type", content_type)
    }

    pub fn post_form(&self, path: &[&str], form: Form) -> Request {
        let body = form_urlencoded::Serializer::new(String::new()).extend_pairs(form.0).finish();
        self.post(path, "application/x-www-form-urlencoded", body)
    }

    pub fn graphql(&self, path: &[&str], query: &str, variables: Value) -> Request {
        let body = json!({ "query": query, "variables": variables });
        Request { graphql: Some(body.clone()), ..self.post(path, "application/json", body) }
    }
}

impl Request {
    pub fn is_read(&self) -> bool {
        self.method == Method::GET || self.graphql.is_some()
    }

    /// The call for a later page, which a query parameter picks, or else a GraphQL variable.
    pub fn page(mut self, name: &str, value: String) -> Self {
        let Some(body) = &mut self.graphql else { return self.query(name, value) };
        body["variables"][name] = value.into();
        self.body = body.to_string();
        self
    }

    pub fn query(mut self, name: &str, value: impl ToString) -> Self {
        self.url.query_pairs_mut().append_pair(name, &value.to_string());
        self
    }

    pub fn query_if(self, name: &str, value: Option<impl ToString>) -> Self {
        value.into_iter().fold(self, |request, value| request.query(name, value))
    }

    pub fn header(mut self, name: &'static str, value: impl ToString) -> Self {
        self.headers.retain(|(key, _)| *key != name);
        self.headers.push((name, value.to_string()));
        self
    }

    pub fn bearer(self, token: &str) -> Self {
        self.header("authorization", format!("Bearer {token}"))
    }

    pub fn basic(self, user: &str, password: &str) -> Self {
        self.header("authorization", format!("Basic {}", STANDARD.encode(format!("{user}:{password}"))))
    }

    pub fn label(self, label: impl ToString) -> Self {
        Self { label: Some(label.to_string()), ..self }
    }
}

impl fmt::Display for Request {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", self.method, self.url.path())?;
        self.label.iter().try_for_each(|label| write!(f, " ({})", label.escape_debug()))
    }
}
