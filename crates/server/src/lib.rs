//! The wasm host of the service, behind `plancompare/server`. It has no timers, files or sockets of its own:
//! `npm/src/server` hands it the platform's.
//!
//! JavaScript has one thread, so its values are wrapped in [`SendWrapper`](send_wrapper::SendWrapper) wherever
//! the service asks for `Send`.

mod files;
mod js;
mod log;
mod runtime;
mod store;
mod transport;

use std::sync::Arc;

use axum::body::{Body, to_bytes};
use js_sys::{Array, Function, Promise, Uint8Array};
use plancompare_service::config::{Document, Purpose};
use plancompare_service::host::Host;
use plancompare_service::store::Stores;
use plancompare_service::{Caller, Config, Options, Problem, Service};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::future_to_promise;
use web_sys::ReadableStream;

use crate::files::GivenFiles;
use crate::runtime::{Background, JsClock};
use crate::store::{JsStore, Store};
use crate::transport::Fetch;

const NO_LEDGER: &str = "give createHandler a `store` that has an atomic `putIfAbsent`";

#[wasm_bindgen]
extern "C" {
    /// What `createHandler` makes of its options.
    pub type Setup;
    #[wasm_bindgen(method, getter)]
    fn config(this: &Setup) -> String;
    #[wasm_bindgen(method, getter)]
    fn base(this: &Setup) -> String;
    #[wasm_bindgen(method, getter)]
    fn store(this: &Setup) -> Option<Store>;
    /// Pairs of a path and its bytes.
    #[wasm_bindgen(method, getter, js_name = webFiles)]
    fn web_files(this: &Setup) -> Vec<Array>;
    #[wasm_bindgen(method)]
    fn env(this: &Setup, name: &str) -> Option<String>;
    #[wasm_bindgen(method)]
    fn file(this: &Setup, name: &str) -> Option<Vec<u8>>;

    /// An error with a code, which the package turns into its own class.
    #[wasm_bindgen(js_name = Error)]
    type Failure;
    #[wasm_bindgen(constructor, js_class = "Error")]
    fn new(message: &str) -> Failure;
    #[wasm_bindgen(method, setter, js_class = "Error")]
    fn set_code(this: &Failure, code: &str);
}

fn failure(code: &str, message: impl ToString) -> JsValue {
    let failure = Failure::new(&message.to_string());
    failure.set_code(code);
    failure.into()
}

fn refused(problem: Problem) -> JsValue {
    failure(problem.code(), problem.detail())
}

#[wasm_bindgen]
pub struct Handler(Service);

#[wasm_bindgen]
impl Handler {
    /// Does no I/O, so that a Worker may call it at its top level.
    #[wasm_bindgen(constructor)]
    pub fn new(setup: Setup) -> Result<Self, JsValue> {
        log::to_console();
        let store = setup.store();
        let purpose = match &store {
            Some(store) if store.is_atomic() => Purpose::Serve,
            _ => Purpose::ServeWithoutGrants(NO_LEDGER),
        };
        let stores = store.map_or_else(Stores::default, |it| Stores::key_value(Arc::new(JsStore::new(it))));
        let file =
            |pair: Array| Some((pair.get(0).as_string()?, Uint8Array::new(&pair.get(1)).to_vec().into()));
        let web_files = setup.web_files().into_iter().filter_map(file).collect();
        let options = Options { base: setup.base(), web_files, ..Options::default() };
        let document = Document::decode("config", setup.config().as_bytes());
        let host = Host {
            transport: Arc::new(Fetch),
            clock: Arc::new(JsClock),
            executor: Arc::new(Background::new(None)),
            // Compression is the host's job: Next.js drops a reply's Content-Encoding, and compresses it again.
            compressor: None,
            files: Arc::new(GivenFiles::new(setup)),
        };
        let config = document.and_then(|document| Config::read(&document, &host, purpose));
        let config = config.map_err(|error| failure("invalid-config", error))?;
        Service::on_request(config, stores, options).map(Self).map_err(|why| failure("invalid-argument", why))
    }

    /// Resolves to `[status, headers, body]`. Headers cross as lines, a name and then its value, since one
    /// string crosses many times faster than a list.
    pub fn fetch(
        &self,
        method: &str,
        path: &str,
        headers: &str,
        body: Option<ReadableStream>,
        address: Option<String>,
        wait_until: Option<Function>,
    ) -> Promise {
        let caller = Caller { address: address.and_then(|it| it.trim().parse().ok()), ..caller(wait_until) };
        let mut request = http::Request::builder().method(method).uri(path).extension(caller);
        let mut lines = headers.split('\n');
        while let Some((name, value)) = lines.next().zip(lines.next()) {
            request = request.header(name, value);
        }
        let body = body.map_or_else(Body::empty, |body| {
            Body::from_stream(futures_util::TryStreamExt::map_err(js::chunks(body, ()), |error| error.cause))
        });
        let reply = request.body(body).map(|request| self.0.handle(request));
        future_to_promise(async move {
            let (head, body) = match reply {
                Ok(reply) => reply.await.into_parts(),
                Err(_) => axum::response::IntoResponse::into_response(unreadable_request()).into_parts(),
            };
            let body = to_bytes(body, usize::MAX).await.map_err(|error| failure("internal", error))?;
            let lines =
                head.headers.iter().filter_map(|(name, value)| Some([name.as_str(), value.to_str().ok()?]));
            let lines = lines.flatten().collect::<Vec<_>>().join("\n");
            Ok(Array::of3(&head.status.as_u16().into(), &lines.into(), &Uint8Array::from(&body[..])).into())
        })
    }

    /// Resolves to JSON text.
    pub fn catalog(&self, table: String, wait_until: Option<Function>) -> Promise {
        let service = self.0.clone();
        future_to_promise(async move {
            let catalog = service.catalog(&table, &caller(wait_until)).await.map_err(refused)?;
            serde_json::to_string(&catalog).map(Into::into).map_err(|error| failure("internal", error))
        })
    }

    /// `attributes` holds each name and then its value.
    pub fn html(&self, table: String, attributes: Vec<String>, wait_until: Option<Function>) -> Promise {
        let service = self.0.clone();
        let pairs: Vec<_> =
            attributes.chunks_exact(2).map(|pair| (pair[0].clone(), pair[1].clone())).collect();
        future_to_promise(async move {
            service.html(&table, &pairs, &caller(wait_until)).await.map(Into::into).map_err(refused)
        })
    }

    /// Hands the reads that it starts to `wait_until`.
    pub fn refresh(&self, wait_until: Function) -> Promise {
        let service = self.0.clone();
        future_to_promise(async move {
            service.request_refresh(None);
            let caller = caller(Some(wait_until));
            for table in service.config().table_names() {
                // The status tells of a table that has no catalog.
                service.catalog(table, &caller).await.ok();
            }
            Ok(JsValue::UNDEFINED)
        })
    }

    /// As JSON text.
    pub fn status(&self) -> Result<String, JsValue> {
        serde_json::to_string(&self.0.report()).map_err(|error| failure("internal", error))
    }
}

fn caller(wait_until: Option<Function>) -> Caller {
    Caller { address: None, executor: Some(Arc::new(Background::new(wait_until))) }
}

fn unreadable_request() -> Problem {
    Problem::new(
        http::StatusCode::BAD_REQUEST,
        "bad-request",
        "The request's path or a header cannot be read.",
    )
}
