//! A body that is hashed and compressed once, and then served many times.

use std::io::Write;

use brotli::enc::BrotliEncoderParams;
use flate2::Compression;
use flate2::write::GzEncoder;
use http_body_util::Full;
use hyper::body::Bytes;
use hyper::header::{
    ACCEPT_ENCODING, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_TYPE, ETAG, HeaderValue, IF_NONE_MATCH, VARY,
    X_CONTENT_TYPE_OPTIONS,
};
use hyper::{HeaderMap, StatusCode};

use super::Response;
use crate::digest::digest;

/// Brotli's top quality takes a second per megabyte and many times the body in memory.
const SMALL_BODY: usize = 128 * 1024;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    Quick,
    Best,
}

pub(crate) struct Prepared {
    content_type: HeaderValue,
    /// Weak, because it stands for all three encodings.
    etag: HeaderValue,
    plain: Bytes,
    gzip: Option<Bytes>,
    brotli: Option<Bytes>,
}

impl Prepared {
    pub(crate) fn new(content_type: &'static str, plain: Bytes, effort: Effort) -> Self {
        let compressed = brotli(&plain, effort);
        Self::with_brotli(content_type, plain, compressed)
    }

    pub(crate) fn with_brotli(content_type: &'static str, plain: Bytes, brotli: Option<Bytes>) -> Self {
        let smaller = |compressed: &Bytes| compressed.len() < plain.len();
        let etag = format!("W/\"{}\"", &digest(&[&plain])[..24]);
        Self {
            content_type: HeaderValue::from_static(content_type),
            etag: HeaderValue::try_from(etag).expect("hex digits fit in a header"),
            gzip: gzip(&plain).filter(smaller),
            brotli: brotli.filter(smaller),
            plain,
        }
    }

    /// The bytes held in memory.
    pub(crate) fn weight(&self) -> usize {
        self.plain.len() + [&self.gzip, &self.brotli].into_iter().flatten().map(Bytes::len).sum::<usize>()
    }

    pub(crate) fn reply(&self, request: &HeaderMap, cache_control: HeaderValue) -> Response {
        let mut response = Response::default();
        response.headers_mut().reserve(10);
        if self.is_held_by(request) {
            *response.status_mut() = StatusCode::NOT_MODIFIED;
        } else {
            let (encoding, body) = self.encoded_for(request);
            *response.body_mut() = Full::new(body.clone());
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

    fn encoded_for(&self, request: &HeaderMap) -> (Option<&'static str>, &Bytes) {
        match (&self.brotli, &self.gzip) {
            (Some(body), _) if accepts(request, "br") => (Some("br"), body),
            (_, Some(body)) if accepts(request, "gzip") => (Some("gzip"), body),
            _ => (None, &self.plain),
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

fn gzip(plain: &[u8]) -> Option<Bytes> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(plain).ok()?;
    encoder.finish().ok().map(|bytes| bytes.into_boxed_slice().into())
}

fn brotli(mut plain: &[u8], effort: Effort) -> Option<Bytes> {
    // Unoptimized, the top quality takes seconds even for a small body.
    let best = effort == Effort::Best && plain.len() <= SMALL_BODY && !cfg!(debug_assertions);
    let params = BrotliEncoderParams {
        quality: if best { 11 } else { 5 },
        lgwin: (plain.len().max(1).ilog2() as i32 + 1).clamp(10, 20),
        ..BrotliEncoderParams::default()
    };
    let mut compressed = Vec::new();
    brotli::BrotliCompress(&mut plain, &mut compressed, &params).ok()?;
    Some(compressed.into_boxed_slice().into())
}
