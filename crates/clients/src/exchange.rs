//! Sends one call, within bounds, and turns every failure into an [`Error`].

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use futures_util::TryStreamExt;
use http::{HeaderMap, HeaderValue, StatusCode};
use url::Url;

use crate::api::Auth;
use crate::json::Json;
use crate::pace::{self, Pacer};
use crate::redact::redact;
use crate::request::Request;
use crate::settings::{Account, is_loopback};
use crate::{Error, ErrorKind, Quota, ReplyBody, Transport, TransportError};

/// The longest that a read waits for the quota; past it, the caller is told when to come back.
pub(crate) const READ_PATIENCE: Duration = Duration::from_secs(65);
/// A shopper may be waiting for a write.
const WRITE_PATIENCE: Duration = Duration::from_secs(5);
const USER_AGENT: &str = concat!("plancompare/", env!("CARGO_PKG_VERSION"));
const MAX_REDIRECTS: usize = 3;
/// For an error, a token or a created order.
pub(crate) const SMALL_REPLY: usize = 1 << 20;

pub(crate) struct Http {
    pub account: Account,
    transport: Arc<dyn Transport>,
    pacer: Mutex<Pacer>,
    /// A checkout books here first, so that shoppers can take only half of our calls from refreshes.
    checkout_pacer: Mutex<Pacer>,
    calls: AtomicU64,
}

struct Response {
    status: StatusCode,
    headers: HeaderMap,
    body: Vec<u8>,
}

impl Http {
    pub fn new(account: Account, transport: Arc<dyn Transport>) -> Self {
        let is_paced = !is_loopback(&account.base_url) || account.limits.pace_loopback;
        let quota = is_paced.then_some(account.api.profile.quota);
        let [pacer, checkout_pacer] = [quota, quota.map(Quota::half)].map(|it| Mutex::new(Pacer::new(it)));
        Self { account, transport, pacer, checkout_pacer, calls: AtomicU64::new(0) }
    }

    pub fn calls(&self) -> u64 {
        self.calls.load(Ordering::Relaxed)
    }

    fn pacer(&self) -> MutexGuard<'_, Pacer> {
        self.pacer.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Sends nothing for a while.
    pub fn hold(&self, wait: Duration) {
        self.pacer().hold(self.account.clock.monotonic() + wait);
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
            if let Auth::Sign(sign) = self.account.api.auth {
                request = sign(&self.account, request);
            }
            let whole = self.account.limits.reply;
            let response = self.account.clock.timeout(whole, self.exchange(&request, max_bytes)).await;
            let late = || Error::new(ErrorKind::Timeout, format!("timed out: the reply took over {whole:?}"));
            let response = response.ok_or_else(late)??;
            if !response.status.is_redirection() {
                return self.accept(&request, response);
            }
            request.url = self.redirect_target(&request, &response)?;
        }
        Err(Error::new(ErrorKind::Redirect, format!("redirected more than {MAX_REDIRECTS} times")))
    }

    async fn wait_for_turn(&self, request: &Request) -> Result<(), Error> {
        let patience = if request.is_read() { READ_PATIENCE } else { WRITE_PATIENCE };
        self.wait_at(&self.pacer, patience).await
    }

    pub async fn wait_for_checkout_share(&self) -> Result<(), Error> {
        self.wait_at(&self.checkout_pacer, WRITE_PATIENCE).await
    }

    async fn wait_at(&self, pacer: &Mutex<Pacer>, patience: Duration) -> Result<(), Error> {
        let now = self.account.clock.monotonic();
        let booked = pacer.lock().unwrap_or_else(PoisonError::into_inner).book(now, patience);
        let wait = booked.map_err(|wait| Error {
            retry_after: Some(wait),
            created_nothing: true,
            ..Error::new(
                ErrorKind::RateLimited,
                format!("not sent: the quota is used up for {} s", wait.as_secs()),
            )
        })?;
        if !wait.is_zero() {
            self.account.clock.sleep(wait).await;
        }
        Ok(())
    }

    async fn exchange(&self, request: &Request, max_bytes: usize) -> Result<Response, Error> {
        let mut headers = HeaderMap::new();
        headers.insert("accept", HeaderValue::from_static("application/json"));
        headers.insert("user-agent", HeaderValue::from_static(USER_AGENT));
        for (name, value) in &request.headers {
            let mut value = HeaderValue::from_bytes(value.as_bytes()).map_err(|_| {
                Error::invalid(format!("the {name} header holds a character that cannot be sent"))
            })?;
            value.set_sensitive(true);
            headers.insert(*name, value);
        }
        let mut call = http::Request::new(request.body.clone());
        *call.uri_mut() =
            request.url.as_str().parse().map_err(|_| Error::invalid("the call's URL cannot be sent"))?;
        (*call.method_mut(), *call.headers_mut()) = (request.method.clone(), headers);
        self.calls.fetch_add(1, Ordering::Relaxed);
        let mut response = self.unless_idle(self.transport.send(call, self.account.limits.connect)).await?;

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
        response: &mut http::Response<ReplyBody>,
        body: &mut Vec<u8>,
        max: usize,
    ) -> Result<(), Error> {
        let max = if response.status().is_success() { max } else { SMALL_REPLY };
        let length = pace::header(response.headers(), "content-length").and_then(|text| text.parse().ok());
        if length.is_some_and(|length: u64| length > max as u64) {
            return Err(self.too_large());
        }
        while let Some(chunk) = self.unless_idle(response.body_mut().try_next()).await? {
            if body.len() + chunk.len() > max {
                return Err(self.too_large());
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

    async fn unless_idle<T>(
        &self,
        step: impl Future<Output = Result<T, TransportError>>,
    ) -> Result<T, Error> {
        let idle = self.account.limits.idle;
        let silent =
            || Error::new(ErrorKind::Timeout, format!("timed out: the vendor sent nothing for {idle:?}"));
        self.account.clock.timeout(idle, step).await.ok_or_else(silent)?.map_err(
            |TransportError { cause, never_sent, timed_out }| {
                let origin = self.account.base_url.origin().ascii_serialization();
                let kind = if timed_out { ErrorKind::Timeout } else { ErrorKind::Connect };
                if never_sent {
                    Error {
                        created_nothing: true,
                        ..Error::new(kind, format!("cannot connect to {origin}: {cause}"))
                    }
                } else {
                    Error::new(kind, format!("the reply was cut off: {cause}"))
                }
            },
        )
    }

    fn redirect_target(&self, request: &Request, response: &Response) -> Result<Url, Error> {
        let location = response.headers.get("location").and_then(|value| value.to_str().ok());
        let cause = match location.and_then(|location| request.url.join(location).ok()) {
            None => "a redirect that names no address".into(),
            Some(url) if url.origin() != self.account.base_url.origin() => {
                let origin = self.redact(request, &url.origin().ascii_serialization());
                format!("a redirect to another origin, {origin}, was not followed; check `base_url`")
            }
            Some(_) if !request.is_read() => "a redirect was not followed, so as not to write twice".into(),
            Some(url) => return Ok(url),
        };
        Err(Error { status: Some(response.status.as_u16()), ..Error::new(ErrorKind::Redirect, cause) })
    }

    fn accept(&self, request: &Request, response: Response) -> Result<Vec<u8>, Error> {
        let Response { status, headers, body } = response;
        let (api, profile, now) = (self.account.api, self.account.api.profile, self.account.clock.now());
        let exhausted = pace::exhausted_for(&headers, profile.quota, now);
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
            401 | 403 if said.ends_with("check the credentials") => {
                (ErrorKind::Credentials, " and their permissions")
            }
            401 | 403 => (ErrorKind::Credentials, "; check the credentials and their permissions"),
            429 => (ErrorKind::RateLimited, ""),
            ..300 if json.is_err() => (ErrorKind::Malformed, ""),
            _ => (ErrorKind::Vendor, ""),
        };
        let mut error = Error {
            status: Some(status.as_u16()),
            retry_after: pace::retry_after(&headers, now).or(exhausted),
            should_retry: api.retry_header.and_then(|name| pace::header(&headers, name)?.parse().ok()),
            created_nothing: status.is_client_error() && status != StatusCode::REQUEST_TIMEOUT,
            ..Error::new(kind, format!("HTTP {status}{}{advice}", said.trim_end_matches('.')))
        };
        if let (Some(refine), Ok(json)) = (api.refine, json) {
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

/// Says what a body is without quoting it, since it may be private.
fn describe(body: &[u8], error: &serde_json::Error) -> String {
    match body.trim_ascii_start().first() {
        None => "the reply is empty".into(),
        Some(b'<') => "the reply is an HTML page, not JSON".into(),
        Some(_) if error.is_eof() => format!("the reply was cut off after {} bytes", body.len()),
        Some(_) => format!("the reply is not JSON (line {}, column {})", error.line(), error.column()),
    }
}
