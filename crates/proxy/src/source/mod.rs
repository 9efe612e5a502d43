//! A source at run time: its last good catalog, and how its refreshes are going.

mod read;
mod refresh;
mod schedule;
mod snapshot;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use arc_swap::ArcSwapOption;
use serde::{Deserialize, Serialize};
use tokio::sync::Notify;

pub(crate) use self::read::read;
pub(crate) use self::refresh::Refresher;
pub(crate) use self::snapshot::Snapshot;
use crate::config::SourceConfig;
use crate::sync::Lock;

pub(crate) struct Source {
    pub(crate) config: Arc<SourceConfig>,
    pub(crate) snapshot: ArcSwapOption<Snapshot>,
    status: Lock<Status>,
    pub(crate) refreshes: AtomicU64,
    pub(crate) failures: AtomicU64,
    refresh_wanted: AtomicBool,
    wake: Notify,
}

/// The outcome of the latest attempt, by this replica or another. Times are Unix milliseconds.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Status {
    attempt: String,
    pub(crate) due_at: i64,
    /// The vendor's quota or `Retry-After`, which binds an operator's refresh too.
    not_before: i64,
    pub(crate) failures_in_a_row: u32,
    empty_in_a_row: u32,
    pub(crate) error: Option<String>,
    pub(crate) credentials_refused: bool,
    /// The digest and time of the last good catalog.
    good: Option<(String, i64)>,
}

impl Status {
    /// False until the first attempt has ended.
    pub(crate) fn is_known(&self) -> bool {
        !self.attempt.is_empty()
    }
}

impl Source {
    pub(crate) fn new(config: Arc<SourceConfig>, snapshot: Option<Arc<Snapshot>>) -> Self {
        Self {
            config,
            snapshot: ArcSwapOption::new(snapshot),
            status: Lock::default(),
            refreshes: AtomicU64::new(0),
            failures: AtomicU64::new(0),
            refresh_wanted: AtomicBool::new(false),
            wake: Notify::new(),
        }
    }

    pub(crate) fn status(&self) -> Status {
        self.status.lock().clone()
    }

    /// Asks for a refresh as soon as the vendor's quota allows.
    pub(crate) fn request_refresh(&self) {
        self.refresh_wanted.store(true, Relaxed);
        self.wake.notify_one();
    }
}
