//! A body that is hashed and compressed once, and then served many times.

use axum::response::{IntoResponse, Response};
use bytes::Bytes;
use http::header::{
    ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_TYPE, ETAG, HeaderName,
    HeaderValue, IF_NONE_MATCH, VARY, X_CONTENT_TYPE_OPTIONS,
};
use http::{HeaderMap, StatusCode};

use plancompare_clients::digest::digest;

use crate::host::{Compressor, Effort};

pub(crate) struct Prepared {
    content_type: HeaderValue,
    /// Weak, because it stands for all three encodings.
    pub(crate) etag: HeaderValue,
    /// `None` where it is made from `gzip` on demand.
    plain: Option<Bytes>,
    gzip: Option<Compressed>,
    brotli: Option<Compressed>,
    compressor: Option<&'static dyn Compressor>,
}

struct Compressed {
    encoding: &'static str,
    body: Bytes,
    /// Its `Content-Encoding` and `Content-Length`.
    headers: [(HeaderName, HeaderValue); 2],
}

pub(crate) fn etag(plain: &[u8]) -> HeaderValue {
    HeaderValue::try_from(format!("W/\"{}\"", &digest(&[plain])[..24])).expect("hex digits fit in a header")
}

impl Prepared {
    pub(crate) fn new(
        content_type: &'static str,
        plain: Bytes,
        compressor: Option<&'static dyn Compressor>,
        effort: Effort,
    ) -> Self {
        let brotli = compressor.and_then(|compressor| compressor.brotli(&plain, effort));
        Self::with_brotli(content_type, plain, compressor, brotli)
    }

    pub(crate) fn with_brotli(
        content_type: &'static str,
        plain: Bytes,
        compressor: Option<&'static dyn Compressor>,
        brotli: Option<Bytes>,
    ) -> Self {
        let if_smaller = |encoding, body: Bytes| {
            let headers =
                [(CONTENT_ENCODING, HeaderValue::from_static(encoding)), (CONTENT_LENGTH, body.len().into())];
            (body.len() < plain.len()).then_some(Compressed { encoding, body, headers })
        };
        Self {
            content_type: HeaderValue::from_static(content_type),
            etag: etag(&plain),
            gzip: compressor.and_then(|compressor| if_smaller("gzip", compressor.gzip(&plain)?)),
            brotli: brotli.and_then(|body| if_smaller("br", body)),
            plain: Some(plain),
            compressor,
        }
    }

    /// Drops the plain form, which takes most of the memory and which no browser asks for.
    pub(crate) fn compact(self) -> Self {
        Self { plain: self.plain.filter(|_| self.gzip.is_none()), ..self }
    }

    pub(crate) fn plain(&self) -> Bytes {
        self.plain.clone().or_else(|| self.compressor?.gunzip(&self.gzip.as_ref()?.body)).unwrap_or_default()
    }

    /// The bytes held in memory.
    pub(crate) fn weight(&self) -> usize {
        self.plain.iter().chain(self.compressed().map(|form| &form.body)).map(Bytes::len).sum()
    }

    /// Takes the request's headers and reuses their memory, as hyper does the reply's for the next request.
    pub(crate) fn reply(&self, mut headers: HeaderMap, cache_control: HeaderValue) -> Response {
        let is_held = self.is_held_by(&headers);
        let compressed = self.compressed().find(|form| accepts(&headers, form.encoding));
        headers.clear();
        let mut response = if is_held {
            StatusCode::NOT_MODIFIED.into_response()
        } else {
            headers.insert(CONTENT_TYPE, self.content_type.clone());
            headers.insert(X_CONTENT_TYPE_OPTIONS, const { HeaderValue::from_static("nosniff") });
            for (name, value) in compressed.iter().flat_map(|form| &form.headers) {
                headers.insert(name, value.clone());
            }
            Response::new(compressed.map_or_else(|| self.plain(), |form| form.body.clone()).into())
        };
        headers.insert(ETAG, self.etag.clone());
        headers.insert(CACHE_CONTROL, cache_control);
        headers.insert(VARY, const { HeaderValue::from_static("Accept-Encoding") });
        *response.headers_mut() = headers;
        response
    }

    fn is_held_by(&self, request: &HeaderMap) -> bool {
        let ours = &self.etag.as_bytes()["W/".len()..];
        list(request.get_all(IF_NONE_MATCH))
            .any(|tag| tag == "*" || tag.trim_start_matches("W/").as_bytes() == ours)
    }

    /// The smallest first.
    fn compressed(&self) -> impl Iterator<Item = &Compressed> {
        self.brotli.iter().chain(&self.gzip)
    }
}

fn list<'a>(values: impl IntoIterator<Item = &'a HeaderValue>) -> impl Iterator<Item = &'a str> {
    values.into_iter().filter_map(|value| value.to_str().ok()).flat_map(|text| text.split(',')).map(str::trim)
}

fn accepts(request: &HeaderMap, encoding: &str) -> bool {
    list(request.get_all(ACCEPT_ENCODING)).any(|item| {
        let (name, weight) = item.split_once(';').unwrap_or((item, "1"));
        // A weight of zero, however it is spelled, is a refusal.
        name.trim_end().eq_ignore_ascii_case(encoding) && weight.bytes().any(|b| matches!(b, b'1'..=b'9'))
    })
}
