//! This machine, as the service's host.

use std::env::{self, VarError};
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use chrono::{DateTime, Utc};
use futures_util::FutureExt;
use futures_util::future::BoxFuture;
use plancompare_service::host::{Clock, Executor, Files, Host};

use crate::compression::Compression;
use crate::network::Network;

/// The host of a config whose files are named from `folder`.
pub fn host(folder: &Path, clock: Arc<dyn Clock>) -> Host {
    Host {
        transport: Arc::new(Network::default()),
        clock,
        executor: Arc::new(Tokio),
        files: Arc::new(Folder(folder.into())),
        compressor: Some(&Compression),
    }
}

/// The system's clocks, and tokio's timers.
pub struct SystemClock(Instant);

impl Default for SystemClock {
    fn default() -> Self {
        // One start for all, since monotonic times outlive a reload.
        static START: LazyLock<Instant> = LazyLock::new(Instant::now);
        Self(*START)
    }
}

impl Clock for SystemClock {
    fn now(&self) -> DateTime<Utc> {
        Utc::now()
    }

    fn monotonic(&self) -> Duration {
        self.0.elapsed()
    }

    fn sleep(&self, time: Duration) -> BoxFuture<'static, ()> {
        tokio::time::sleep(time).boxed()
    }
}

struct Tokio;

impl Executor for Tokio {
    fn spawn(&self, work: BoxFuture<'static, ()>) {
        tokio::spawn(work);
    }

    fn spawn_blocking(&self, work: Box<dyn FnOnce() + Send>) {
        tokio::task::spawn_blocking(work);
    }
}

struct Folder(PathBuf);

impl Files for Folder {
    fn env(&self, name: &str) -> io::Result<String> {
        env::var(name).map_err(|error| match error {
            VarError::NotPresent => io::ErrorKind::NotFound.into(),
            VarError::NotUnicode(_) => io::ErrorKind::InvalidData.into(),
        })
    }

    fn read(&self, name: &str, max_bytes: usize) -> io::Result<Vec<u8>> {
        read_at_most(&self.0.join(name), max_bytes)
    }

    fn exists(&self, name: &str) -> bool {
        self.0.join(name).is_file()
    }

    fn locate(&self, name: &str) -> String {
        self.0.join(name).display().to_string()
    }

    fn advice(&self) -> &'static str {
        "a relative path starts at the config's folder"
    }
}

pub(crate) fn read_at_most(path: &Path, max_bytes: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(max_bytes as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Runs a call that blocks away from the threads that answer shoppers.
pub(crate) async fn blocking<T: Send + 'static>(
    work: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> io::Result<T> {
    tokio::task::spawn_blocking(work).await?
}
