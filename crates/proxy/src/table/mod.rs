//! A table at run time. Its replies are built here, ahead of the requests for them.

mod compose;
mod edition;
mod html_cache;

use std::sync::Arc;
use std::time::{Duration, Instant};

use arc_swap::ArcSwapOption;
use chrono::Utc;
use hyper::header::HeaderValue;
use plancompare_core::Date;
use tokio::sync::{Mutex, watch};
use tokio::time::timeout;

pub(crate) use self::compose::{compose, mark_checkout};
use self::edition::{Edition, Recipe};
use crate::config::TableConfig;
use crate::server::{Calendar, day_of};
use crate::source::Source;
use crate::sync::offload;

/// How soon the passing of time shows: a new day, or a source past `max_stale`.
const TICK: Duration = Duration::from_secs(1);
/// How long a table waits for a source's first read before it is served without it.
const GRACE: Duration = Duration::from_secs(10);
/// How long a cache may keep a table that lacks a source.
const PARTIAL_FOR: Duration = Duration::from_secs(5);
const FRESH_FOR: Duration = Duration::from_secs(60);
const WHILE_REVALIDATING: Duration = Duration::from_secs(300);
const IF_ERROR: Duration = Duration::from_secs(86_400);

pub(crate) struct Table {
    pub(crate) config: Arc<TableConfig>,
    /// `None` until there is something to serve.
    pub(crate) published: ArcSwapOption<Published>,
    sources: Vec<Arc<Source>>,
    today: Calendar,
    started: Instant,
    publishing: Mutex<()>,
}

#[derive(Clone)]
pub(crate) struct Published {
    pub(crate) edition: Arc<Edition>,
    pub(crate) cache_control: HeaderValue,
}

impl Table {
    pub(crate) fn new(config: Arc<TableConfig>, sources: Vec<Arc<Source>>, today: Calendar) -> Self {
        let (published, started) = (ArcSwapOption::empty(), Instant::now());
        Self { config, published, sources, today, started, publishing: Mutex::new(()) }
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
        self.config.allow_partial && (self.failed_sources() == missing || self.started.elapsed() > GRACE)
    }

    /// Sources that have been tried, and have never given a catalog.
    fn failed_sources(&self) -> usize {
        self.sources_without_catalog().filter(|source| source.status().is_known()).count()
    }

    pub(crate) async fn keep_published(self: Arc<Self>, mut changed: watch::Receiver<()>) {
        while !matches!(timeout(TICK, changed.changed()).await, Ok(Err(_))) {
            self.publish().await;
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
        if parts.is_empty() || missing > 0 && !self.may_go_without(missing) {
            return;
        }
        let stale = parts.iter().filter(|(source, snapshot)| snapshot.age() > source.max_stale);
        let recipe = Recipe {
            today: (self.today)(),
            stale_since: stale.map(|(_, snapshot)| day_of(snapshot.fetched_at)).min(),
            digests: parts.iter().map(|(_, snapshot)| snapshot.digest.clone()).collect(),
        };
        let until_stale =
            parts.iter().filter_map(|(source, snapshot)| source.max_stale.checked_sub(snapshot.age())).min();
        let current = self.published.load_full().map(|published| published.edition.clone());
        let edition = match current.filter(|edition| edition.recipe == recipe) {
            Some(edition) => edition,
            None => {
                let config = self.config.clone();
                match offload(move || Edition::new(&config, &parts, recipe)).await.flatten() {
                    Ok(edition) => Arc::new(edition),
                    Err(error) => {
                        return tracing::error!(table = self.config.name, %error, "cannot build a table");
                    }
                }
            }
        };
        let refresh = self.sources.iter().map(|source| source.config.refresh).min().unwrap_or(FRESH_FOR);
        let until_whole = (missing > 0).then_some(PARTIAL_FOR);
        let until_outdated =
            [until_stale, until_whole, edition.last_day.and_then(until_end_of)].into_iter().flatten().min();
        let cache_control = cache_control(refresh, until_outdated.unwrap_or(Duration::MAX));
        self.published.store(Some(Arc::new(Published { edition, cache_control })));
    }
}

fn until_end_of(day: Date) -> Option<Duration> {
    let millis = day.add_days(1)?.unix_millis() - Utc::now().timestamp_millis();
    Some(Duration::from_millis(millis.max(0) as u64))
}

/// No cache may show its copy once a plan in it is off sale, or its prices are past `max_stale`.
fn cache_control(refresh: Duration, until_outdated: Duration) -> HeaderValue {
    let fresh = refresh.clamp(TICK, FRESH_FOR).min(until_outdated);
    let spare = until_outdated - fresh;
    let [fresh, revalidating, if_error] =
        [fresh, spare.min(WHILE_REVALIDATING), spare.min(IF_ERROR)].map(|time| time.as_secs());
    let value =
        format!("public, max-age={fresh}, stale-while-revalidate={revalidating}, stale-if-error={if_error}");
    HeaderValue::try_from(value).expect("ASCII fits in a header")
}
