//! What a client is given by the program that runs it: a way to send a request, and the time.

use std::time::Duration;

use bytes::Bytes;
use chrono::{DateTime, Utc};
use futures_util::future::{BoxFuture, Either, select};
use futures_util::stream::BoxStream;

/// A reply's body, decompressed, as it arrives. Dropping it ends the download.
pub type ReplyBody = BoxStream<'static, Result<Bytes, TransportError>>;

/// Sends HTTP requests. The client bounds the reply's time and size, so a transport need not.
pub trait Transport: Send + Sync {
    /// Sends the request once, and follows no redirect. `connect_timeout` is for transports that can tell
    /// connecting from waiting.
    fn send(
        &self,
        request: http::Request<String>,
        connect_timeout: Duration,
    ) -> BoxFuture<'_, Result<http::Response<ReplyBody>, TransportError>>;
}

/// Why no whole reply came.
#[derive(Clone, Debug)]
pub struct TransportError {
    /// For the operator. It must not quote the request.
    pub cause: String,
    /// True only where the request surely reached nobody, which makes a checkout safe to try again.
    pub never_sent: bool,
    pub timed_out: bool,
}

/// The time, and waiting.
pub trait Clock: Send + Sync {
    /// The calendar's time, which can be set back. Use it for dates, never for waits.
    fn now(&self) -> DateTime<Utc>;

    /// The time since some fixed moment. It never goes back.
    fn monotonic(&self) -> Duration;

    fn sleep(&self, time: Duration) -> BoxFuture<'static, ()>;
}

impl dyn Clock {
    /// The outcome of `work`, unless it takes longer than `limit`.
    pub async fn timeout<T>(&self, limit: Duration, work: impl Future<Output = T>) -> Option<T> {
        match select(std::pin::pin!(work), self.sleep(limit)).await {
            Either::Left((outcome, _)) => Some(outcome),
            Either::Right(_) => None,
        }
    }
}
