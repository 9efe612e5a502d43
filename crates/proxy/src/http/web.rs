//! The element, the explorer and the demo's pages.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use hyper::StatusCode;
use hyper::body::Bytes;
use hyper::header::{HeaderValue, LOCATION};

use super::{Effort, Prepared, Problem, Reply, Request, Response, later};
use crate::sync::offload;

const IMMUTABLE: &str = "public, max-age=31536000, immutable";
/// An old shell still paints the server's HTML, so it may be used while the new one is fetched.
const SHELL: &str = "public, max-age=300, stale-while-revalidate=86400, stale-if-error=604800";
const REVALIDATE: &str = "no-cache";
/// Where `/` leads: the first of these that is present.
const HOMES: [&str; 2] = ["demo/", "explorer/"];

#[derive(Default)]
pub(crate) struct WebFiles(HashMap<String, Arc<WebFile>>);

struct WebFile {
    content_type: &'static str,
    cache_control: &'static str,
    plain: Bytes,
    /// From a `.br` file made at build time, when there is time for the best compression.
    brotli: Option<Bytes>,
    prepared: OnceLock<Prepared>,
}

impl WebFiles {
    pub(crate) fn new(files: impl IntoIterator<Item = (String, Cow<'static, [u8]>)>) -> Self {
        let files: HashMap<_, _> =
            files.into_iter().map(|(path, bytes)| (path, Bytes::from_owner(bytes))).collect();
        let served = files.iter().filter(|(path, _)| !path.ends_with(".br")).map(|(path, plain)| {
            let file = WebFile {
                content_type: content_type(path),
                cache_control: cache_control(path),
                plain: plain.clone(),
                brotli: files.get(&format!("{path}.br")).cloned(),
                prepared: OnceLock::new(),
            };
            (path.clone(), Arc::new(file))
        });
        Self(served.collect())
    }

    pub(super) fn has(&self, path: &str) -> bool {
        self.find(path).is_some()
    }

    pub(super) fn reply(&self, request: Request) -> Result<Reply, Problem> {
        let path = request.uri().path();
        let Some(file) = self.find(path) else { return self.redirect(path).map(Reply::Now) };
        let cache_control = HeaderValue::from_static(file.cache_control);
        if let Some(prepared) = file.prepared.get() {
            return Ok(Reply::Now(prepared.reply(request.headers(), cache_control)));
        }
        let file = file.clone();
        Ok(later(async move {
            let reply = offload(move || file.prepared().reply(request.headers(), cache_control));
            reply.await.map_err(|_| Problem::internal())
        }))
    }

    fn find(&self, path: &str) -> Option<&Arc<WebFile>> {
        let path = path.strip_prefix('/')?;
        if path.ends_with('/') { self.0.get(&format!("{path}index.html")) } else { self.0.get(path) }
    }

    /// Locations are relative, so that they hold behind a front server that adds a prefix.
    fn redirect(&self, path: &str) -> Result<Response, Problem> {
        let location = match path {
            "/" => HOMES.into_iter().find(|home| self.has(&format!("/{home}"))).map(String::from),
            _ if self.has(&format!("{path}/")) => path.rsplit('/').next().map(|folder| format!("{folder}/")),
            _ => None,
        };
        let location =
            location.and_then(|to| HeaderValue::try_from(to).ok()).ok_or_else(Problem::not_found)?;
        let mut response = Response::default();
        *response.status_mut() = StatusCode::FOUND;
        response.headers_mut().insert(LOCATION, location);
        Ok(response)
    }
}

impl WebFile {
    fn prepared(&self) -> &Prepared {
        self.prepared.get_or_init(|| match self.brotli.clone() {
            None => Prepared::new(self.content_type, self.plain.clone(), Effort::Best),
            brotli => Prepared::with_brotli(self.content_type, self.plain.clone(), brotli),
        })
    }
}

fn cache_control(path: &str) -> &'static str {
    match path {
        "plancompare.js" => SHELL,
        _ if path.starts_with("assets/") || path.starts_with("explorer/assets/") => IMMUTABLE,
        _ => REVALIDATE,
    }
}

fn content_type(path: &str) -> &'static str {
    match path.rsplit('.').next().unwrap_or_default() {
        "html" => "text/html; charset=utf-8",
        "js" | "mjs" => "text/javascript; charset=utf-8",
        "css" => "text/css; charset=utf-8",
        "json" | "map" => "application/json",
        "wasm" => "application/wasm",
        "svg" => "image/svg+xml",
        "png" => "image/png",
        "webp" => "image/webp",
        "ico" => "image/x-icon",
        "woff2" => "font/woff2",
        "txt" | "toml" => "text/plain; charset=utf-8",
        _ => "application/octet-stream",
    }
}
