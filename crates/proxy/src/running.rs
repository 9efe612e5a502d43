//! The state of a running proxy.

use arc_swap::{ArcSwap, ArcSwapOption};
use plancompare_service::Service;
use tokio::sync::watch;

use crate::open_files::OpenFiles;
use crate::storage::Storage;

/// What every connection can reach.
pub(crate) struct Running {
    pub(crate) current: ArcSwap<Current>,
    pub(crate) open_files: OpenFiles,
    /// Why the latest reload was refused.
    pub(crate) reload_error: ArcSwapOption<String>,
    stopping: watch::Sender<bool>,
}

/// What a reload replaces.
pub(crate) struct Current {
    pub(crate) service: Service,
    pub(crate) storage: Storage,
}

impl Running {
    pub(crate) fn new(current: Current, open_files: OpenFiles) -> Self {
        Self {
            current: ArcSwap::from_pointee(current),
            open_files,
            reload_error: ArcSwapOption::empty(),
            stopping: watch::Sender::new(false),
        }
    }

    pub(crate) fn stop(&self) {
        self.current.load().service.stop();
        self.stopping.send_replace(true);
    }

    pub(crate) fn is_stopping(&self) -> bool {
        *self.stopping.borrow()
    }

    pub(crate) async fn stopped(&self) {
        self.stopping.subscribe().wait_for(|&stopping| stopping).await.ok();
    }
}
