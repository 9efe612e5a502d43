//! Webhooks: a capability of the vendors that announce changes to their catalog.
//!
//! An event only says that it is time to read the API, so its body is checked and never parsed.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use chrono::{DateTime, Utc};
use hmac::{Hmac, KeyInit, Mac};
use http::HeaderMap;
use sha2::Sha256;

use crate::Client;
use crate::pace::header;

/// How far an event's time may be from ours. A replay within it costs one refresh.
const TOLERANCE_SECONDS: u64 = 300;

pub(crate) struct WebhookApi {
    /// What `webhook_secret` holds, as it ends the sentence "The secret is…".
    pub secret: &'static str,
    pub is_secret: fn(&str) -> bool,
    /// The events to subscribe to.
    pub events: &'static str,
    pub verify: fn(&Delivery<'_>) -> Result<(), WebhookError>,
}

pub(crate) struct Delivery<'a> {
    secret: &'a str,
    headers: &'a HeaderMap,
    body: &'a [u8],
    now: DateTime<Utc>,
}

/// Why an event does not count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WebhookError {
    /// The source has no `webhook_secret`.
    NotConfigured,
    /// With the header that is missing or unreadable.
    Unsigned(&'static str),
    WrongSecret,
    /// It is rightly signed, but too long ago or ahead.
    Stale,
}

impl Client {
    pub fn has_webhook(&self) -> bool {
        self.http.account.webhook_secret.is_some()
    }

    /// Checks that the vendor sent this event, and lately. `body` is the request's, byte for byte.
    pub fn verify_webhook(&self, headers: &HeaderMap, body: &[u8]) -> Result<(), WebhookError> {
        let account = &self.http.account;
        let configured = account.api.webhook.as_ref().zip(account.webhook_secret.as_deref());
        let (api, secret) = configured.ok_or(WebhookError::NotConfigured)?;
        (api.verify)(&Delivery { secret, headers, body, now: account.clock.now() })
    }
}

/// A header that holds a time in Unix seconds, and HMAC-SHA256 signatures of that time and the body.
pub(crate) struct TimedSignature {
    pub header: &'static str,
    pub between_fields: char,
    pub time_field: &'static str,
    /// It is repeated while a secret is being replaced.
    pub signature_field: &'static str,
    pub between_time_and_body: &'static str,
}

impl Delivery<'_> {
    pub fn check_signature(&self, scheme: &TimedSignature) -> Result<(), WebhookError> {
        let unsigned = WebhookError::Unsigned(scheme.header);
        let text = header(self.headers, scheme.header).ok_or(unsigned)?;
        let values = |wanted: &'static str| {
            let fields = text.split(scheme.between_fields).filter_map(|field| field.trim().split_once('='));
            fields.filter(move |(name, _)| *name == wanted).map(|(_, value)| value)
        };
        let time = values(scheme.time_field).next().ok_or(unsigned)?;
        let seconds: i64 = time.parse().map_err(|_| unsigned)?;
        let signed = mac(self.secret).chain_update(time).chain_update(scheme.between_time_and_body);
        let signed = signed.chain_update(self.body);
        let mut signatures = values(scheme.signature_field).filter_map(from_hex);
        if !signatures.any(|signature| signed.clone().verify_slice(&signature).is_ok()) {
            return Err(WebhookError::WrongSecret);
        }
        let is_recent = seconds.abs_diff(self.now.timestamp()) <= TOLERANCE_SECONDS;
        is_recent.then_some(()).ok_or(WebhookError::Stale)
    }

    /// For Standard Webhooks, whose signatures also cover the event's id.
    pub fn check_standard_signature(&self) -> Result<(), WebhookError> {
        let read = |name| header(self.headers, name).ok_or(WebhookError::Unsigned(name));
        let (id, time, signatures) =
            (read("webhook-id")?, read("webhook-timestamp")?, read("webhook-signature")?);
        let seconds: i64 = time.parse().map_err(|_| WebhookError::Unsigned("webhook-timestamp"))?;
        let signed = mac(self.secret).chain_update(format!("{id}.{time}.")).chain_update(self.body);
        let mut signatures =
            signatures.split(' ').filter_map(|it| STANDARD.decode(it.strip_prefix("v1,")?).ok());
        if !signatures.any(|signature| signed.clone().verify_slice(&signature).is_ok()) {
            return Err(WebhookError::WrongSecret);
        }
        let is_recent = seconds.abs_diff(self.now.timestamp()) <= TOLERANCE_SECONDS;
        is_recent.then_some(()).ok_or(WebhookError::Stale)
    }

    /// For a secret of the form `user:password`.
    pub fn check_basic_credentials(&self) -> Result<(), WebhookError> {
        let given = header(self.headers, "authorization").and_then(|text| text.split_once(' '));
        let given = given.filter(|(scheme, _)| scheme.eq_ignore_ascii_case("basic"));
        let given = given.and_then(|(_, encoded)| STANDARD.decode(encoded.trim()).ok());
        let given = given.ok_or(WebhookError::Unsigned("authorization"))?;
        // Comparing their MACs takes the same time wherever the two differ.
        let expected = mac(self.secret).chain_update(self.secret).finalize().into_bytes();
        mac(self.secret).chain_update(given).verify_slice(&expected).map_err(|_| WebhookError::WrongSecret)
    }
}

fn mac(secret: &str) -> Hmac<Sha256> {
    Hmac::new_from_slice(secret.as_bytes()).expect("HMAC takes a key of any length")
}

fn from_hex(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let byte = |pair: &[u8]| u8::try_from(digit(pair[0])? * 16 + digit(*pair.get(1)?)?).ok();
    text.as_bytes().chunks(2).map(byte).collect()
}

impl fmt::Display for WebhookError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NotConfigured => f.write_str("the source has no webhook_secret"),
            Self::Unsigned(name) => write!(f, "the {name} header is missing or unreadable"),
            Self::WrongSecret => f.write_str("the event does not match the source's webhook_secret"),
            Self::Stale => {
                f.write_str("the event was signed more than five minutes from this machine's time")
            }
        }
    }
}

impl std::error::Error for WebhookError {}
