//! A table at run time. Its replies are built here, ahead of the requests for them.

mod buttons;
mod compose;
mod edition;
mod html_cache;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use arc_swap::ArcSwapOption;
use chrono::{DateTime, Utc};
use event_listener::Event;
use futures_util::lock::Mutex;
use http::header::HeaderValue;
use plancompare_core::Date;

pub(crate) use self::buttons::{Route, checkout_of};
pub(crate) use self::compose::{Composed, compose};
pub(crate) use self::edition::Edition;
use self::edition::Recipe;
use crate::config::TableConfig;
use crate::host::{Executor, Host, day_of};
use crate::sources::Source;

/// How soon the passing of time shows: a new day, or a source past `max_stale`.
const TICK: Duration = Duration::from_secs(1);
/// How long a table waits for a source's first read before it is served without it.
const GRACE: Duration = Duration::from_secs(10);
/// How long a request waits for a table that has nothing to serve, on a host with no timers.
const COLD_PATIENCE: Duration = Duration::from_secs(25);
/// How long a cache may keep a table that lacks a source.
const PARTIAL_FOR: Duration = Duration::from_secs(5);
/// Headers are up to a tick old, and a cache may round its times up to a second.
const CACHE_MARGIN: Duration = Duration::from_secs(2);
const FRESH_FOR: Duration = Duration::from_secs(60);
/// An event is of little use if caches go on with the old prices.
const FRESH_WITH_WEBHOOK: Duration = Duration::from_secs(5);
const WHILE_REVALIDATING: Duration = Duration::from_secs(300);
const IF_ERROR: Duration = Duration::from_secs(86_400);

pub(crate) struct Table {
    pub(crate) config: Arc<TableConfig>,
    /// `None` until there is something to serve.
    pub(crate) published: ArcSwapOption<Published>,
    sources: Vec<Arc<Source>>,
    host: Host,
    /// The monotonic time at which it first waited for its sources.
    started: OnceLock<Duration>,
    publishing: Mutex<()>,
}

pub(crate) struct Published {
    pub(crate) edition: Arc<Edition>,
    pub(crate) cache_control: HeaderValue,
}

impl Table {
    pub(crate) fn new(config: Arc<TableConfig>, sources: Vec<Arc<Source>>, host: Host) -> Self {
        let (published, started) = (ArcSwapOption::empty(), OnceLock::new());
        Self { config, published, sources, host, started, publishing: Mutex::new(()) }
    }

    pub(crate) fn is_served(&self) -> bool {
        self.published.load().is_some()
    }

    /// Served, and lacking only sources that have failed: a new replica that is merely still
    /// reading should not yet take traffic from one that has every plan.
    pub(crate) fn is_ready(&self) -> bool {
        let shown = self.published.load().as_ref().map(|published| published.edition.recipe.digests.len());
        shown.is_some_and(|shown| shown + self.failed_sources() == self.sources.len())
    }

    pub(crate) fn sources_without_catalog(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.sources.iter().filter(|source| source.snapshot.load().is_none())
    }

    fn may_go_without(&self, missing: usize) -> bool {
        self.config.allow_partial && (self.failed_sources() == missing || self.waited() > GRACE)
    }

    fn waited(&self) -> Duration {
        let now = self.host.clock.monotonic();
        now.saturating_sub(*self.started.get_or_init(|| now))
    }

    /// Sources that have been tried, and have never given a catalog.
    fn failed_sources(&self) -> usize {
        self.sources_without_catalog().filter(|source| source.status().is_known()).count()
    }

    pub(crate) async fn keep_published(self: Arc<Self>, changed: Arc<Event>) {
        loop {
            let news = changed.listen();
            self.publish().await;
            self.host.clock.timeout(TICK, news).await;
        }
    }

    /// What timers would have done, for a request on a host that has none. It starts the refreshes that
    /// are due, and waits only while there is nothing to serve.
    pub(crate) async fn bring_up_to_date(&self, executor: &dyn Executor) {
        self.sources.iter().for_each(|source| source.refresh_in_background(executor));
        let (clock, mut pause) = (&self.host.clock, Duration::from_millis(2));
        let deadline = clock.monotonic() + COLD_PATIENCE;
        loop {
            let is_awaited =
                self.sources_without_catalog().any(|source| source.is_refreshing_in_background());
            self.publish().await;
            if self.is_served() || !is_awaited || clock.monotonic() > deadline {
                return;
            }
            // Polled, because some hosts cancel a request that waits on another request's work.
            clock.sleep(pause).await;
            pause = (pause * 5 / 4).min(Duration::from_millis(100));
        }
    }

    /// Brings the replies up to date, and rebuilds them only where their content changes.
    pub(crate) async fn publish(&self) {
        let _alone = self.publishing.lock().await;
        let parts: Vec<_> = self
            .sources
            .iter()
            .filter_map(|source| Some((source.config.clone(), source.snapshot.load_full()?)))
            .collect();
        let missing = self.sources.len() - parts.len();
        if missing > 0 && !self.may_go_without(missing) || parts.is_empty() {
            return self.published.store(None);
        }
        let clock = &*self.host.clock;
        let stale = parts.iter().filter(|(source, snapshot)| snapshot.age(clock) > source.max_stale);
        let recipe = Recipe {
            today: day_of(clock.now()),
            stale_since: stale.map(|(_, snapshot)| day_of(snapshot.fetched_at)).min(),
            digests: parts.iter().map(|(_, snapshot)| snapshot.digest.clone()).collect(),
            features: match &self.config.features {
                Some(file) => Some(file.version(&self.host).await),
                None => None,
            },
        };
        let until_stale = parts
            .iter()
            .filter_map(|(source, snapshot)| source.max_stale.checked_sub(snapshot.age(clock)))
            .min();
        let current = self.published.load_full().map(|published| published.edition.clone());
        let edition = match current.filter(|edition| edition.recipe == recipe) {
            Some(edition) => edition,
            None => {
                let (config, compressor) = (self.config.clone(), self.host.compressor);
                match self
                    .host
                    .offload(move || Edition::new(&config, &parts, recipe, compressor))
                    .await
                    .flatten()
                {
                    Ok(edition) => Arc::new(edition),
                    Err(error) => {
                        return tracing::error!(table = self.config.name, %error, "cannot build a table");
                    }
                }
            }
        };
        let cached_for = |source: &Arc<Source>| match source.config.has_webhook() {
            true => source.config.refresh.min(FRESH_WITH_WEBHOOK),
            false => source.config.refresh,
        };
        let refresh = self.sources.iter().map(cached_for).min().unwrap_or(FRESH_FOR);
        let until_whole = (missing > 0).then_some(PARTIAL_FOR);
        let until_outdated =
            [until_stale, until_whole, edition.last_day.and_then(|day| until_end_of(day, clock.now()))]
                .into_iter()
                .flatten()
                .min();
        let cache_control = cache_control(refresh, until_outdated.unwrap_or(Duration::MAX));
        self.published.store(Some(Arc::new(Published { edition, cache_control })));
    }
}

fn until_end_of(day: Date, now: DateTime<Utc>) -> Option<Duration> {
    let millis = day.add_days(1)?.unix_millis() - now.timestamp_millis();
    Some(Duration::from_millis(millis.max(0) as u64).saturating_sub(CACHE_MARGIN))
}

/// No cache may show its copy once a plan or promotion in it has ended, or its prices are past `max_stale`.
fn cache_control(refresh: Duration, until_outdated: Duration) -> HeaderValue {
    let fresh = refresh.clamp(TICK, FRESH_FOR).min(until_outdated);
    let spare = until_outdated - fresh;
    let [fresh, revalidating, if_error] =
        [fresh, spare.min(WHILE_REVALIDATING), spare.min(IF_ERROR)].map(|time| time.as_secs());
    let value =
        format!("public, max-age={fresh}, stale-while-revalidate={revalidating}, stale-if-error={if_error}");
    HeaderValue::try_from(value).expect("ASCII fits in a header")
}
