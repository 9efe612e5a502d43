//! The element, the explorer and the demo's pages.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::{Arc, OnceLock};

use axum::extract::{Request, State};
use axum::response::Response;
use bytes::Bytes;
use http::header::{HeaderValue, LOCATION};
use http::{StatusCode, Uri};

use super::{App, READ_METHODS};
use crate::host::{Compressor, Effort};
use crate::reply::{Prepared, Problem};

const IMMUTABLE: &str = "public, max-age=31536000, immutable";
/// An old shell still paints the server's HTML, so it may be used while the new one is fetched.
const SHELL: &str = "public, max-age=300, stale-while-revalidate=86400, stale-if-error=604800";
const REVALIDATE: &str = "no-cache";
/// Where `/` leads: the first of these that is present.
const HOMES: [&str; 2] = ["demo/", "explorer/"];

pub(crate) struct WebFiles(HashMap<String, Arc<WebFile>>);

struct WebFile {
    content_type: &'static str,
    cache_control: &'static str,
    plain: Bytes,
    /// From a `.br` file made at build time, when there is time for the best compression.
    brotli: Option<Bytes>,
    prepared: OnceLock<Prepared>,
}

pub(super) async fn file(State(app): State<Arc<App>>, request: Request) -> Result<Response, Problem> {
    let (request, _) = request.into_parts();
    let (files, host, path) = (&app.lasting.web, &app.site.config.host, request.uri.path());
    let Some(file) = files.find(path) else { return files.redirect(path) };
    let compressor = host.compressor;
    if file.prepared.get().is_none() {
        let file = file.clone();
        host.offload(move || _ = file.prepared(compressor)).await.map_err(|_| Problem::internal())?;
    }
    Ok(file.prepared(compressor).reply(request.headers, HeaderValue::from_static(file.cache_control)))
}

pub(super) async fn other_method(State(app): State<Arc<App>>, uri: Uri) -> Problem {
    if app.lasting.web.has(uri.path()) { Problem::wrong_method(READ_METHODS) } else { Problem::not_found() }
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

    fn has(&self, path: &str) -> bool {
        self.find(path).is_some()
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
    fn prepared(&self, compressor: Option<&'static dyn Compressor>) -> &Prepared {
        self.prepared.get_or_init(|| match self.brotli.clone() {
            None => Prepared::new(self.content_type, self.plain.clone(), compressor, Effort::Best),
            brotli => Prepared::with_brotli(self.content_type, self.plain.clone(), compressor, brotli),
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
