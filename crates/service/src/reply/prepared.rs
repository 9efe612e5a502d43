//! A body that is hashed and compressed once, and then served many times.

use axum::response::Response;
use bytes::Bytes;
use http::header::{
    ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_TYPE, ETAG, HeaderValue, IF_NONE_MATCH, VARY,
    X_CONTENT_TYPE_OPTIONS,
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
    gzip: Option<Bytes>,
    brotli: Option<Bytes>,
    compressor: Option<&'static dyn Compressor>,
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
        let smaller = |compressed: &Bytes| compressed.len() < plain.len();
        Self {
            content_type: HeaderValue::from_static(content_type),
            etag: etag(&plain),
            gzip: compressor.and_then(|compressor| compressor.gzip(&plain)).filter(smaller),
            brotli: brotli.filter(smaller),
            plain: Some(plain),
            compressor,
        }
    }

    /// Drops the plain form, which takes most of the memory and which no browser asks for.
    pub(crate) fn compact(self) -> Self {
        Self { plain: self.plain.filter(|_| self.gzip.is_none()), ..self }
    }

    pub(crate) fn plain(&self) -> Bytes {
        self.plain.clone().or_else(|| self.compressor?.gunzip(self.gzip.as_ref()?)).unwrap_or_default()
    }

    /// The bytes held in memory.
    pub(crate) fn weight(&self) -> usize {
        [&self.plain, &self.gzip, &self.brotli].into_iter().flatten().map(Bytes::len).sum()
    }

    pub(crate) fn reply(&self, request: &HeaderMap, cache_control: HeaderValue) -> Response {
        let mut response = Response::default();
        response.headers_mut().reserve(12);
        if self.is_held_by(request) {
            *response.status_mut() = StatusCode::NOT_MODIFIED;
        } else {
            let (encoding, body) = self.encoded_for(request);
            *response.body_mut() = body.into();
            let headers = response.headers_mut();
            headers.insert(CONTENT_TYPE, self.content_type.clone());
            headers.insert(X_CONTENT_TYPE_OPTIONS, const { HeaderValue::from_static("nosniff") });
            if let Some(encoding) = encoding {
                headers.insert(CONTENT_ENCODING, HeaderValue::from_static(encoding));
            }
        }
        let headers = response.headers_mut();
        headers.insert(ETAG, self.etag.clone());
        headers.insert(CACHE_CONTROL, cache_control);
        headers.insert(VARY, const { HeaderValue::from_static("Accept-Encoding") });
        response
    }

    fn is_held_by(&self, request: &HeaderMap) -> bool {
        let ours = &self.etag.as_bytes()["W/".len()..];
        list(request.get_all(IF_NONE_MATCH))
            .any(|tag| tag == "*" || tag.trim_start_matches("W/").as_bytes() == ours)
    }

    fn encoded_for(&self, request: &HeaderMap) -> (Option<&'static str>, Bytes) {
        match (&self.brotli, &self.gzip) {
            (Some(body), _) if accepts(request, "br") => (Some("br"), body.clone()),
            (_, Some(body)) if accepts(request, "gzip") => (Some("gzip"), body.clone()),
            _ => (None, self.plain()),
        }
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
