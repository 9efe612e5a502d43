//! No header that was made without the secret passes for a vendor's signature.

#![no_main]

use std::sync::Arc;
use std::time::Duration;

use chrono::{DateTime, Utc};
use futures_util::future::BoxFuture;
use http::{HeaderMap, HeaderName, HeaderValue, Request, Response};
use libfuzzer_sys::fuzz_target;
use plancompare_clients::{Client, Clock, ReplyBody, Settings, Transport, TransportError};
use plancompare_core::Vendor;

struct Offline;

impl Transport for Offline {
    fn send(
        &self,
        _: Request<String>,
        _: Duration,
    ) -> BoxFuture<'_, Result<Response<ReplyBody>, TransportError>> {
        unreachable!("an event is checked without a call")
    }
}

impl Clock for Offline {
    fn now(&self) -> DateTime<Utc> {
        DateTime::from_timestamp(1_800_000_000, 0).unwrap()
    }

    fn monotonic(&self) -> Duration {
        Duration::ZERO
    }

    fn sleep(&self, _: Duration) -> BoxFuture<'static, ()> {
        unreachable!("an event is checked without a wait")
    }
}

fuzz_target!(|bytes: &[u8]| {
    // The first line is the header, and the rest the body.
    let (header, body) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap_or(bytes.len()));
    let Ok(value) = HeaderValue::from_bytes(header) else { return };
    let schemes = [
        (Vendor::Stripe, "stripe-signature"),
        (Vendor::Paddle, "paddle-signature"),
        (Vendor::Chargebee, "authorization"),
    ];
    for (vendor, name) in schemes {
        let mut settings = Settings::new(vendor);
        settings.base_url = Some("http://127.0.0.1".into());
        settings.credentials.insert("api_key".into(), "key".into());
        settings.webhook_secret = Some("hooks:a secret that no input holds".into());
        let client = Client::new(settings, Arc::new(Offline), Arc::new(Offline)).unwrap();
        let headers = HeaderMap::from_iter([(HeaderName::from_static(name), value.clone())]);
        assert!(client.verify_webhook(&headers, body).is_err());
    }
});
