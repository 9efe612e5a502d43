//! A vendor with a test account and a live one at one address. It is a transport, and sends nothing.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use futures_util::future::{BoxFuture, ready};
use futures_util::{StreamExt, stream};
use hyper::{Request, Response};
use plancompare_clients::{ReplyBody, Transport, TransportError};
use serde_json::json;

pub const TEST_PRICE: &str = "1.00";
pub const LIVE_PRICE: &str = "50.00";

/// Takes the keys `test` and `live`, as AscendOTT would.
#[derive(Default)]
pub struct Accounts {
    is_down: AtomicBool,
}

impl Accounts {
    pub fn down() -> Self {
        Self { is_down: true.into() }
    }

    pub fn set_down(&self, is_down: bool) {
        self.is_down.store(is_down, Relaxed);
    }

    fn answer(&self, request: &Request<String>) -> Result<Response<ReplyBody>, TransportError> {
        if self.is_down.load(Relaxed) {
            return Err(TransportError { cause: "down".into(), never_sent: true, timed_out: false });
        }
        let plans = |price| {
            let monthly = json!({ "value": "months", "multiplier": "1", "is_recurring": true });
            let countries = json!([{ "countryCode": "US", "costPerBilling": price }]);
            json!([{ "planCode": "pro", "planTitle": "Pro", "billingFrequency": monthly, "countries": countries }])
        };
        let (status, body) = match request.headers()["x-api-key"].as_bytes() {
            b"test" => (200, plans(TEST_PRICE)),
            b"live" => (200, plans(LIVE_PRICE)),
            _ => (401, json!({ "error": "Invalid key" })),
        };
        let body = stream::iter([Ok(body.to_string().into())]).boxed();
        Ok(Response::builder().status(status).body(body).unwrap())
    }
}

impl Transport for Accounts {
    fn send(
        &self,
        request: Request<String>,
        _: Duration,
    ) -> BoxFuture<'_, Result<Response<ReplyBody>, TransportError>> {
        Box::pin(ready(self.answer(&request)))
    }
}
