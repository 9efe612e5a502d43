//! Vendor calls through the platform's `fetch`.

use std::time::Duration;

use futures_util::future::BoxFuture;
use futures_util::stream::{self, StreamExt};
use gloo_net::http::{RequestBuilder, Response};
use js_sys::Promise;
use plancompare_service::host::{ReplyBody, Transport, TransportError};
use send_wrapper::SendWrapper;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{AbortController, RequestRedirect};

use crate::js;

#[wasm_bindgen]
extern "C" {
    // gloo-net's `send` drops an error's cause, which tells whether a checkout reached the vendor.
    #[wasm_bindgen(catch)]
    fn fetch(request: &web_sys::Request) -> Result<Promise, JsValue>;
}

pub(crate) struct Fetch;

/// Ends a call that nobody waits for any more.
struct AbortOnDrop(AbortController);

impl Drop for AbortOnDrop {
    fn drop(&mut self) {
        self.0.abort();
    }
}

impl Transport for Fetch {
    fn send(
        &self,
        request: http::Request<String>,
        _: Duration,
    ) -> BoxFuture<'_, Result<http::Response<ReplyBody>, TransportError>> {
        Box::pin(SendWrapper::new(async { send(request).await.map_err(|error| js::transport_error(&error)) }))
    }
}

async fn send(request: http::Request<String>) -> Result<http::Response<ReplyBody>, JsValue> {
    let (head, body) = request.into_parts();
    let abort = AbortOnDrop(AbortController::new()?);
    let mut builder = RequestBuilder::new(&head.uri.to_string())
        .method(head.method)
        .redirect(RequestRedirect::Manual)
        .abort_signal(Some(&abort.0.signal()));
    for (name, value) in &head.headers {
        builder =
            builder.header(name.as_str(), value.to_str().map_err(|_| "a credential is not ASCII text")?);
    }
    // The platform's own message could quote a header.
    let request = if body.is_empty() { builder.build() } else { builder.body(body) };
    let request = request.map_err(|_| "the request cannot be made")?;
    let reply =
        Response::from(JsFuture::from(fetch(&request.into())?).await?.unchecked_into::<web_sys::Response>());

    let mut response = http::Response::builder().status(reply.status());
    for (name, value) in reply.headers().entries() {
        response = response.header(name, value);
    }
    let body = reply.body().map_or_else(|| stream::empty().boxed(), |body| js::chunks(body, abort));
    response.body(body).map_err(|_| "the reply's status or a header cannot be read".into())
}
