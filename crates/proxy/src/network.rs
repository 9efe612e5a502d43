//! The vendors' clients' way out to the network.

use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use futures_util::future::BoxFuture;
use futures_util::{StreamExt, stream};
use hyper::{Request, Response};
use plancompare_clients::{ReplyBody, Transport, TransportError, is_loopback};

/// Sends requests with reqwest.
#[derive(Default)]
pub struct Network(Mutex<HashMap<Route, reqwest::Client>>);

/// What reqwest sets for a whole client, and not for a request.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Route {
    is_loopback: bool,
    is_plain: bool,
    connect_timeout: Duration,
}

impl Network {
    fn client(&self, route: Route) -> Result<reqwest::Client, TransportError> {
        let mut clients = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(client) = clients.get(&route) {
            return Ok(client.clone());
        }
        install_crypto();
        let mut builder = reqwest::Client::builder()
            .redirect(reqwest::redirect::Policy::none())
            .retry(reqwest::retry::never())
            .connect_timeout(route.connect_timeout)
            // A write on a connection that the vendor has just closed would have an unknown outcome.
            .pool_idle_timeout(Duration::from_secs(4));
        if route.is_loopback {
            builder = builder.no_proxy();
        }
        if route.is_plain {
            // Loading the system's certificates is slow, and fails where it has none.
            builder = builder.tls_certs_only([]);
        }
        let client = builder.build().map_err(|error| TransportError {
            cause: format!("cannot set up https ({}); install the CA certificates", root_cause(&error)),
            never_sent: true,
            timed_out: false,
        })?;
        Ok(clients.entry(route).or_insert(client).clone())
    }
}

impl Transport for Network {
    fn send(
        &self,
        request: Request<String>,
        connect_timeout: Duration,
    ) -> BoxFuture<'_, Result<Response<ReplyBody>, TransportError>> {
        Box::pin(async move {
            let request = reqwest::Request::try_from(request).map_err(failure)?;
            let url = request.url();
            let route =
                Route { is_loopback: is_loopback(url), is_plain: url.scheme() == "http", connect_timeout };
            let mut reply = self.client(route)?.execute(request).await.map_err(failure)?;
            let (status, headers) = (reply.status(), std::mem::take(reply.headers_mut()));
            let chunks = stream::try_unfold(reply, async |mut reply| {
                Ok(reply.chunk().await.map_err(failure)?.map(|chunk| (chunk, reply)))
            });
            let mut response = Response::new(chunks.boxed());
            (*response.status_mut(), *response.headers_mut()) = (status, headers);
            Ok(response)
        })
    }
}

fn failure(error: reqwest::Error) -> TransportError {
    TransportError {
        cause: root_cause(&error),
        never_sent: error.is_connect(),
        timed_out: error.is_timeout(),
    }
}

/// Unlike the error itself, its cause does not quote the URL.
fn root_cause(error: &reqwest::Error) -> String {
    let causes = std::iter::successors(std::error::Error::source(error), |cause| cause.source());
    causes.last().map_or_else(|| "no cause given".into(), ToString::to_string)
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds in a fraction of the time")]
pub(crate) fn install_crypto() {
    // It fails only where a provider is already installed.
    rustls::crypto::ring::default_provider().install_default().ok();
}
