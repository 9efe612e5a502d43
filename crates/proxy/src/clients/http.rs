//! Sends one call, within bounds, and turns every failure into an [`Error`].

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use chrono::Utc;
use reqwest::header::{HeaderMap, HeaderValue};
use reqwest::{Method, StatusCode};

use super::json::Json;
use super::pace::{self, Pacer};
use super::profile::Auth;
use super::redact::redact;
use super::request::Request;
use super::settings::{Account, is_loopback};
use super::{Error, ErrorKind, SettingsError};

/// The longest that a read waits for the quota; past it, the caller is told when to come back.
pub(super) const READ_PATIENCE: Duration = Duration::from_secs(65);
/// A shopper may be waiting for a write.
const WRITE_PATIENCE: Duration = Duration::from_secs(5);
const MAX_REDIRECTS: usize = 3;
/// For an error, a token or a created order.
const SMALL_REPLY: usize = 1 << 20;

pub(super) struct Http {
    pub account: Account,
    client: reqwest::Client,
    pacer: Mutex<Pacer>,
    calls: AtomicU64,
}

struct Response {
    status: StatusCode,
    headers: HeaderMap,
    body: Vec<u8>,
}

impl Http {
    pub fn new(account: Account) -> Result<Self, SettingsError> {
        // It fails only where a provider is already installed.
        let _ = crypto().install_default();
        let loopback = is_loopback(&account.base_url);
        let mut builder = reqwest::Client::builder()
            .user_agent(concat!("plancompare/", env!("CARGO_PKG_VERSION")))
            .redirect(reqwest::redirect::Policy::none())
            .retry(reqwest::retry::never())
            .connect_timeout(account.limits.connect)
            // A write on a connection that the vendor has just closed would have an unknown outcome.
            .pool_idle_timeout(Duration::from_secs(4));
        if loopback {
            builder = builder.no_proxy();
        }
        if account.base_url.scheme() == "http" {
            // Loading the system's certificates is slow, and fails where it has none.
            builder = builder.tls_certs_only([]);
        }
        let client = builder.build().map_err(|error| {
            let cause = root_cause(&error);
            SettingsError::new(
                "base_url",
                format!("cannot set up https ({cause}); install the CA certificates"),
            )
        })?;
        let quota = (!loopback || account.limits.pace_loopback).then_some(account.profile.quota);
        Ok(Self {
            account,
            client,
            pacer: Mutex::new(Pacer::new(quota, Instant::now())),
            calls: AtomicU64::new(0),
        })
    }

    pub fn calls(&self) -> u64 {
        self.calls.load(Ordering::Relaxed)
    }

    fn pacer(&self) -> MutexGuard<'_, Pacer> {
        self.pacer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sends nothing for a while.
    pub fn hold(&self, wait: Duration) {
        self.pacer().hold(Instant::now() + wait);
    }

    pub async fn write(&self, request: &Request) -> Result<Vec<u8>, Error> {
        self.send(request, SMALL_REPLY).await
    }

    /// The body of a successful reply, which is JSON and no error envelope.
    pub async fn send(&self, request: &Request, max_bytes: usize) -> Result<Vec<u8>, Error> {
        self.follow(request.clone(), max_bytes).await.map_err(|error| error.during(request))
    }

    async fn follow(&self, mut request: Request, max_bytes: usize) -> Result<Vec<u8>, Error> {
        for _ in 0..=MAX_REDIRECTS {
            self.wait_for_turn(&request).await?;
            if let Auth::Sign(sign) = self.account.profile.auth {
                request = sign(&self.account, request);
            }
            let whole = self.account.limits.reply;
            let response = tokio::time::timeout(whole, self.exchange(&request, max_bytes)).await;
            let late =
                |_| Error::new(ErrorKind::Timeout, format!("timed out: the reply took over {whole:?}"));
            let response = response.map_err(late)??;
            if !response.status.is_redirection() {
                return self.accept(&request, response);
            }
            request.url = self.redirect_target(&request, &response)?;
        }
        Err(Error::new(ErrorKind::Redirect, format!("redirected more than {MAX_REDIRECTS} times")))
    }

    async fn wait_for_turn(&self, request: &Request) -> Result<(), Error> {
        let patience = if request.method == Method::GET { READ_PATIENCE } else { WRITE_PATIENCE };
        let wait = self.pacer().book(Instant::now(), patience).map_err(|wait| Error {
            retry_after: Some(wait),
            created_nothing: true,
            ..Error::new(
                ErrorKind::RateLimited,
                format!("not sent: the quota is used up for {} s", wait.as_secs()),
            )
        })?;
        if !wait.is_zero() {
            tokio::time::sleep(wait).await;
        }
        Ok(())
    }

    async fn exchange(&self, request: &Request, max_bytes: usize) -> Result<Response, Error> {
        let mut headers = HeaderMap::new();
        headers.insert("accept", HeaderValue::from_static("application/json"));
        for (name, value) in &request.headers {
            let mut value = HeaderValue::from_bytes(value.as_bytes()).map_err(|_| {
                Error::invalid(format!("the {name} header holds a character that cannot be sent"))
            })?;
            value.set_sensitive(true);
            headers.insert(*name, value);
        }
        let mut call = self.client.request(request.method.clone(), request.url.clone()).headers(headers);
        if request.method != Method::GET {
            call = call.body(request.body.clone());
        }
        self.calls.fetch_add(1, Ordering::Relaxed);
        let mut response = self.unless_idle(call.send()).await?;

        let status = response.status();
        let mut body = Vec::new();
        let outcome = self.read_body(&mut response, &mut body, max_bytes).await;
        // The status of a refusal stands, whatever becomes of its body.
        if status.is_success() {
            outcome?;
        }
        Ok(Response { status, headers: std::mem::take(response.headers_mut()), body })
    }

    async fn read_body(
        &self,
        response: &mut reqwest::Response,
        body: &mut Vec<u8>,
        max: usize,
    ) -> Result<(), Error> {
        let max = if response.status().is_success() { max } else { SMALL_REPLY };
        let too_large = || self.too_large();
        if response.content_length().is_some_and(|length| length > max as u64) {
            return Err(too_large());
        }
        while let Some(chunk) = self.unless_idle(response.chunk()).await? {
            if body.len() + chunk.len() > max {
                return Err(too_large());
            }
            body.extend_from_slice(&chunk);
        }
        Ok(())
    }

    pub fn too_large(&self) -> Error {
        let limit = match self.account.limits.max_bytes {
            bytes if bytes.is_multiple_of(1 << 20) => format!("{} MiB", bytes >> 20),
            bytes => format!("{bytes} bytes"),
        };
        Error::new(ErrorKind::TooLarge, format!("the reply is too large: a refresh reads at most {limit}"))
    }

    async fn unless_idle<T>(&self, step: impl Future<Output = reqwest::Result<T>>) -> Result<T, Error> {
        let idle = self.account.limits.idle;
        let silent =
            |_| Error::new(ErrorKind::Timeout, format!("timed out: the vendor sent nothing for {idle:?}"));
        tokio::time::timeout(idle, step).await.map_err(silent)?.map_err(|error| {
            let cause = root_cause(&error);
            let origin = self.account.base_url.origin().ascii_serialization();
            let kind = if error.is_timeout() { ErrorKind::Timeout } else { ErrorKind::Connect };
            if error.is_connect() {
                Error {
                    created_nothing: true,
                    ..Error::new(kind, format!("cannot connect to {origin}: {cause}"))
                }
            } else {
                Error::new(kind, format!("the reply was cut off: {cause}"))
            }
        })
    }

    fn redirect_target(&self, request: &Request, response: &Response) -> Result<reqwest::Url, Error> {
        let location = response.headers.get("location").and_then(|value| value.to_str().ok());
        let cause = match location.and_then(|location| request.url.join(location).ok()) {
            None => "a redirect that names no address".into(),
            Some(url) if url.origin() != self.account.base_url.origin() => {
                let origin = self.redact(request, &url.origin().ascii_serialization());
                format!("a redirect to another origin, {origin}, was not followed; check `base_url`")
            }
            Some(_) if request.method != Method::GET => {
                "a redirect was not followed, so as not to write twice".into()
            }
            Some(url) => return Ok(url),
        };
        Err(Error { status: Some(response.status.as_u16()), ..Error::new(ErrorKind::Redirect, cause) })
    }

    fn accept(&self, request: &Request, response: Response) -> Result<Vec<u8>, Error> {
        let Response { status, headers, body } = response;
        let profile = self.account.profile;
        let exhausted = pace::exhausted_for(&headers, profile.quota, Utc::now());
        if let Some(wait) = exhausted.filter(|_| status.is_success()) {
            self.hold(wait);
        }
        let json = Json::parse(&body);
        let said = match &json {
            Ok(json) if status.as_u16() <= 400 && request.means_empty.is_some_and(|is| is(*json)) => {
                return Ok(body);
            }
            Ok(_) => match plancompare_core::check_reply(profile.vendor, &body) {
                Ok(()) if status.is_success() => return Ok(body),
                Ok(()) => String::new(),
                Err(error) => format!(": {}", self.redact(request, error.message())),
            },
            Err(error) => format!(": {}", describe(&body, error)),
        };
        let (kind, advice) = match status.as_u16() {
            401 | 403 => (ErrorKind::Credentials, "; check the credentials and their permissions"),
            429 => (ErrorKind::RateLimited, ""),
            ..300 if json.is_err() => (ErrorKind::Malformed, ""),
            _ => (ErrorKind::Vendor, ""),
        };
        let mut error = Error {
            status: Some(status.as_u16()),
            retry_after: pace::retry_after(&headers, Utc::now()).or(exhausted),
            created_nothing: status.is_client_error() && status != StatusCode::REQUEST_TIMEOUT,
            ..Error::new(kind, format!("HTTP {status}{}{advice}", said.trim_end_matches('.')))
        };
        if let (Some(refine), Ok(json)) = (profile.refine, json) {
            refine(json, &mut error);
        }
        Err(error)
    }

    /// Removes the credentials, and whatever `request` made of them.
    fn redact(&self, request: &Request, text: &str) -> String {
        let derived = request
            .headers
            .iter()
            .filter(|(name, _)| *name == "authorization" || name.ends_with("signature"));
        let derived = derived.filter_map(|(_, value)| value.rsplit(' ').next());
        // A login's body holds a refresh token, as its only long string.
        let body = request.body.split('"').filter(|text| text.len() >= 40);
        let own = self.account.credentials.values().map(String::as_str);
        redact(text, &own.chain(derived).chain(body).collect::<Vec<_>>())
    }
}

#[allow(deprecated, reason = "ring lacks post-quantum key exchange, but builds in a fraction of the time")]
pub(crate) fn crypto() -> rustls::crypto::CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// Says what a body is without quoting it, since it may be private.
fn describe(body: &[u8], error: &serde_json::Error) -> String {
    match body.trim_ascii_start().first() {
        None => "the reply is empty".into(),
        Some(b'<') => "the reply is an HTML page, not JSON".into(),
        Some(_) if error.is_eof() => format!("the reply was cut off after {} bytes", body.len()),
        Some(_) => format!("the reply is not JSON (line {}, column {})", error.line(), error.column()),
    }
}

fn root_cause(error: &reqwest::Error) -> String {
    let causes = std::iter::successors(std::error::Error::source(error), |cause| cause.source());
    causes.last().map_or_else(|| "no cause given".into(), ToString::to_string)
}
