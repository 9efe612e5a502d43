//! What the service is given by the program that runs it.

use std::io;
use std::sync::Arc;

use bytes::Bytes;
use chrono::{DateTime, Utc};
use futures_channel::oneshot;
use futures_util::FutureExt;
use futures_util::future::{AbortHandle, BoxFuture, abortable};
pub use plancompare_clients::{Clock, ReplyBody, Transport, TransportError};
use plancompare_core::Date;

#[derive(Clone)]
pub struct Host {
    pub transport: Arc<dyn Transport>,
    pub clock: Arc<dyn Clock>,
    pub executor: Arc<dyn Executor>,
    pub files: Arc<dyn Files>,
    /// `None` where the platform compresses replies itself.
    pub compressor: Option<&'static dyn Compressor>,
}

/// Runs work that no caller waits for.
pub trait Executor: Send + Sync {
    fn spawn(&self, work: BoxFuture<'static, ()>);

    /// For slow work, which a host with threads keeps away from those that answer shoppers.
    fn spawn_blocking(&self, work: Box<dyn FnOnce() + Send>) {
        work();
    }
}

/// The files and environment variables that a config names. All calls may block.
pub trait Files: Send + Sync {
    /// Fails with [`NotFound`](io::ErrorKind::NotFound) where the variable is not set.
    fn env(&self, name: &str) -> io::Result<String>;

    /// At most the first `max_bytes` of a file, which is named as the config names it.
    fn read(&self, name: &str, max_bytes: usize) -> io::Result<Vec<u8>>;

    fn exists(&self, name: &str) -> bool;

    /// The name in full: for messages, and to tell this file from any other of the same name.
    fn locate(&self, name: &str) -> String {
        name.into()
    }

    /// What to tell someone whose file was not found.
    fn advice(&self) -> &'static str;
}

/// Each call gives `None` where it fails.
pub trait Compressor: Send + Sync {
    fn brotli(&self, plain: &[u8], effort: Effort) -> Option<Bytes>;
    fn gzip(&self, plain: &[u8]) -> Option<Bytes>;
    fn gunzip(&self, compressed: &[u8]) -> Option<Bytes>;
}

#[derive(Clone, Copy, PartialEq)]
pub enum Effort {
    Quick,
    Best,
}

impl Host {
    /// Runs slow work through [`Executor::spawn_blocking`]. A panic in it becomes an error.
    pub async fn offload<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> io::Result<T> {
        let (sender, outcome) = oneshot::channel();
        self.executor.spawn_blocking(Box::new(move || drop(sender.send(work()))));
        outcome.await.map_err(|_| io::Error::other("the work ended before it was done"))
    }

    pub(crate) fn spawn(&self, work: impl Future<Output = ()> + Send + 'static) -> Task {
        let (work, handle) = abortable(work);
        self.executor.spawn(work.map(drop).boxed());
        Task(handle)
    }
}

/// Work that ends when its owner is dropped.
pub(crate) struct Task(AbortHandle);

impl Drop for Task {
    fn drop(&mut self) {
        self.0.abort();
    }
}

pub(crate) fn day_of(time: DateTime<Utc>) -> Date {
    Date::from_unix_millis(time.timestamp_millis()).expect("the clock is within the years 1 to 9999")
}
