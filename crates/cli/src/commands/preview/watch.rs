//! Notices saves, and reads the config again.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use anyhow::Result;
use plancompare_proxy::{Config, Live, VendorReadings};
use tokio::sync::{Notify, watch};
use tokio::time::{sleep, timeout};

use super::state::State;
use crate::{inputs, terminal};

/// Files are polled, which also works where editors replace them, and on network and container mounts.
const POLL: Duration = Duration::from_millis(200);
/// How long a file must stay as it is, since a program can take a moment to write it.
const SETTLE: Duration = Duration::from_millis(80);
/// A config that cannot be loaded may be waiting for a file that is not yet watched.
const RETRY: Duration = Duration::from_secs(1);
/// The least time between two reads of the vendors that the page asks for.
const VENDOR_PAUSE: Duration = Duration::from_secs(5);

type Stamps = Vec<Option<(SystemTime, u64)>>;

struct Watcher<'a> {
    path: &'a Path,
    states: &'a watch::Sender<State>,
    /// The config and the files that it named when it was last loaded.
    files: Vec<PathBuf>,
    stamps: Stamps,
    vendors: VendorReadings,
    /// When loading last failed, if it still does.
    failed_at: Option<Instant>,
}

/// Keeps `states` up to date with the config at `path`, for ever. `refresh` asks for the vendors' plans anew.
pub(super) async fn follow(path: &Path, states: &watch::Sender<State>, refresh: &Notify) {
    let (files, vendors) = (vec![path.to_owned()], VendorReadings::default());
    let mut watcher = Watcher { path, states, files, stamps: Vec::new(), vendors, failed_at: None };
    let mut vendors_read_at = Instant::now();
    loop {
        watcher.redraw().await;
        while !watcher.is_due().await {
            if timeout(POLL, refresh.notified()).await.is_ok() {
                watcher.update(|state| state.busy = true);
                sleep(VENDOR_PAUSE.saturating_sub(vendors_read_at.elapsed())).await;
                (watcher.vendors, vendors_read_at) = (VendorReadings::default(), Instant::now());
                break;
            }
        }
    }
}

impl Watcher<'_> {
    async fn is_due(&self) -> bool {
        let now = stamps(&self.files);
        if now == self.stamps {
            return self.failed_at.is_some_and(|time| time.elapsed() > RETRY);
        }
        sleep(SETTLE).await;
        stamps(&self.files) == now
    }

    async fn redraw(&mut self) {
        self.stamps = stamps(&self.files);
        let outcome = self.load().await;
        self.failed_at = outcome.is_err().then(Instant::now);
        let Err(error) = outcome else { return };
        let errors = vec![error.to_string()];
        let is_news = {
            let state = self.states.borrow();
            state.busy || state.errors != errors
        };
        if is_news {
            terminal::report(&error);
            self.update(|state| (state.errors, state.busy) = (errors, false));
        }
    }

    async fn load(&mut self) -> Result<()> {
        // The secrets that only a server needs are often not on the machine where a table is written.
        let config = Config::load(self.path).or_else(|_| Config::load_for_reading(self.path))?;
        // The config's own stamp is from before it was read, so that a save meanwhile is not missed.
        self.files.splice(1.., config.files().map(PathBuf::from));
        self.stamps.splice(1.., stamps(&self.files[1..]));
        if !self.vendors.has_all_of(&config) {
            self.update(|state| state.busy = true);
        }
        let live = Live::fetch_changed(&config, &mut self.vendors).await;
        let today = inputs::today()?;
        self.update(|state| {
            state.show(&config, &live, today);
            state.busy = false;
        });
        Ok(())
    }

    fn update(&self, change: impl FnOnce(&mut State)) {
        self.states.send_modify(|state| {
            change(state);
            state.version += 1;
        });
    }
}

fn stamps(files: &[PathBuf]) -> Stamps {
    let stamp = |file: &PathBuf| {
        let metadata = file.metadata().ok()?;
        Some((metadata.modified().ok()?, metadata.len()))
    };
    files.iter().map(stamp).collect()
}
