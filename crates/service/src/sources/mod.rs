//! A source at run time: its last good catalog, and how its refreshes are going.

mod read;
mod refresh;
mod schedule;
mod share;
mod snapshot;
mod turns;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use arc_swap::ArcSwapOption;
use event_listener::Event;

pub(crate) use self::read::{has_active_plan, is_partial, read};
use self::schedule::Schedule;
pub(crate) use self::schedule::Status;
pub(crate) use self::snapshot::Snapshot;
use crate::config::SourceConfig;
use crate::host::Host;
use crate::lock::Lock;
use crate::store::Stores;

pub(crate) struct Source {
    pub(crate) config: Arc<SourceConfig>,
    /// What tables show.
    pub(crate) snapshot: ArcSwapOption<Snapshot>,
    pub(crate) refreshes: AtomicU64,
    pub(crate) failures: AtomicU64,
    /// A catalog that other credentials read. It may be another account's, so it is shown only while
    /// the vendor is down and nothing else is known.
    fallback: ArcSwapOption<Snapshot>,
    schedule: Lock<Schedule>,
    /// False while its config is on trial, and once that has been replaced.
    may_save: AtomicBool,
    host: Host,
    stores: Stores,
    wake: Event,
    /// Notified of each new snapshot.
    changed: Arc<Event>,
}

impl Source {
    pub(crate) fn new(config: Arc<SourceConfig>, host: Host, stores: Stores, changed: Arc<Event>) -> Self {
        Self {
            config,
            snapshot: ArcSwapOption::empty(),
            refreshes: AtomicU64::new(0),
            failures: AtomicU64::new(0),
            fallback: ArcSwapOption::empty(),
            schedule: Lock::default(),
            may_save: AtomicBool::new(true),
            host,
            stores,
            wake: Event::new(),
            changed,
        }
    }

    pub(crate) fn status(&self) -> Status {
        self.schedule.lock().status.clone()
    }

    /// Asks for a refresh as soon as the vendor's quota allows.
    pub(crate) fn request_refresh(&self) {
        self.schedule.lock().is_wanted = true;
        self.wake.notify(usize::MAX);
    }

    pub(crate) fn is_stale(&self) -> bool {
        let snapshot = self.snapshot.load();
        snapshot.as_ref().is_some_and(|snapshot| snapshot.age(&*self.host.clock) > self.config.max_stale)
    }

    pub(crate) fn shows_fallback(&self) -> bool {
        self.snapshot.load().as_ref().is_some_and(|snapshot| snapshot.is_foreign_to(&self.config))
    }

    /// Starts from the last good catalog: that of the source which this one replaces, or the archive's.
    pub(crate) async fn restore(&self, previous: Option<&Source>) {
        let in_memory =
            previous.and_then(|old| old.snapshot.load_full().or_else(|| old.fallback.load_full()));
        self.offer(in_memory);
        if self.snapshot.load().is_none() {
            self.offer(self.load_archived().await.map(Arc::new));
        }
    }

    fn offer(&self, snapshot: Option<Arc<Snapshot>>) {
        if let Some(snapshot) = snapshot.filter(|snapshot| snapshot.identity == self.config.identity) {
            let place = if snapshot.is_foreign_to(&self.config) { &self.fallback } else { &self.snapshot };
            place.store(Some(snapshot));
        }
    }

    async fn load_archived(&self) -> Option<Snapshot> {
        let (archive, source) = (self.stores.archive.as_ref()?, self.config.name.as_str());
        let read = match archive.load(source).await {
            Ok(bytes) => self.decode(bytes?).await,
            Err(error) => Err(error),
        };
        let Err(error) = read else { return read.ok() };
        let set_aside = archive.set_aside(source).await.ok();
        tracing::error!(source, error, set_aside, "saved catalog is damaged");
        None
    }

    async fn decode(&self, bytes: Vec<u8>) -> Result<Snapshot, String> {
        let clock = self.host.clock.clone();
        self.host
            .offload(move || Snapshot::decode(&bytes, &*clock))
            .await
            .map_err(|error| error.to_string())?
    }

    async fn encode(&self, snapshot: Arc<Snapshot>) -> Result<String, String> {
        let encoded = self.host.offload(move || snapshot.encode().map_err(Into::into)).await;
        encoded.flatten().map_err(|error| error.to_string())
    }

    /// The catalog that is shown, unless it is known to be other credentials'.
    fn last_good(&self) -> Option<Arc<Snapshot>> {
        self.snapshot.load_full().filter(|snapshot| !snapshot.is_foreign_to(&self.config))
    }

    /// The catalog that is shown, if these credentials surely read it. No other is stored.
    fn own(&self) -> Option<Arc<Snapshot>> {
        self.last_good().filter(|snapshot| snapshot.credentials.is_some())
    }

    /// Saves first, so that a restart never goes back to older prices than shoppers have seen.
    async fn keep(&self, snapshot: Snapshot) {
        let snapshot = Arc::new(snapshot);
        self.archive(snapshot.clone()).await;
        self.fallback.store(None);
        self.show(Some(snapshot));
    }

    fn show(&self, snapshot: Option<Arc<Snapshot>>) {
        self.snapshot.store(snapshot);
        self.changed.notify(usize::MAX);
    }

    async fn archive(&self, snapshot: Arc<Snapshot>) {
        let Some(archive) = self.stores.archive.as_ref().filter(|_| self.may_save.load(Relaxed)) else {
            return;
        };
        let save = async { archive.save(&self.config.name, self.encode(snapshot).await?.into()).await };
        if let Err(error) = save.await {
            tracing::error!(source = self.config.name, error, "cannot save to state_dir");
        }
    }

    /// Records the outcome of an attempt, this instance's or another's.
    fn conclude(&self, status: Status) {
        if let Some(fallback) = self.fallback.load_full() {
            let vendor_is_down = status.error.is_some() && !status.credentials_refused;
            self.show(vendor_is_down.then_some(fallback));
        }
        self.schedule.lock().set(status, &*self.host.clock);
        self.changed.notify(usize::MAX);
    }

    pub(crate) fn stop_saving(&self) {
        self.may_save.store(false, Relaxed);
    }

    /// Ends a trial, and stores what was read during it.
    pub(crate) async fn start_saving(&self) {
        if !self.may_save.swap(true, Relaxed)
            && let Some(snapshot) = self.own()
        {
            self.archive(snapshot).await;
            self.share().await;
        }
    }
}
