//! The background task that keeps one source fresh. With Redis, replicas take turns at it.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use chrono::{DateTime, Utc};
use plancompare_core::{Catalog, Diagnostic, Severity};
use tokio::sync::watch;
use tokio::time::sleep;

use super::read::{Failure, read};
use super::schedule::{LONGEST_RETRY_AFTER, pause};
use super::{Snapshot, Source, Status};
use crate::digest::random_token;
use crate::redis::{LEASE, Redis};
use crate::site::Stores;
use crate::sync::offload;

/// How often a replica looks for the others' work.
const POLL: Duration = Duration::from_millis(500);
/// Reads in a row that must agree before a catalog that had plans is served empty.
const EMPTY_READS: u32 = 3;
const SKIPPED_PLANS_LOGGED: usize = 20;

pub(crate) struct Refresher {
    source: Arc<Source>,
    stores: Stores,
    changed: watch::Sender<()>,
    /// The attempt last seen in Redis.
    seen: String,
}

impl Refresher {
    pub(crate) async fn run(source: Arc<Source>, stores: Stores, changed: watch::Sender<()>) {
        // A file belongs to one machine, so there is nothing to share.
        let redis = stores.redis.clone().filter(|_| source.config.client().is_some());
        let mut this = Self { source, stores, changed, seen: String::new() };
        loop {
            let wait = match &redis {
                Some(redis) => this.take_turn(redis).await,
                None => {
                    if this.until_due().is_zero() {
                        this.refresh().await;
                    }
                    this.until_due()
                }
            };
            tokio::select! {
                () = sleep(wait) => {}
                () = this.source.wake.notified() => {}
            }
        }
    }

    fn until_due(&self) -> Duration {
        let status = self.source.status();
        let at = if self.source.refresh_wanted.load(Relaxed) { status.not_before } else { status.due_at };
        Duration::from_millis(at.saturating_sub(Utc::now().timestamp_millis()).max(0) as u64)
    }

    async fn take_turn(&mut self, redis: &Redis) -> Duration {
        self.catch_up(redis).await;
        if self.until_due().is_zero() {
            let (key, holder) = (self.source.config.shared_key.clone(), random_token());
            match redis.hold_lease(&key, &holder).await {
                Ok(false) => return POLL,
                Ok(true) => {
                    let keep_lease = async {
                        loop {
                            sleep(LEASE / 3).await;
                            redis.hold_lease(&key, &holder).await.ok();
                        }
                    };
                    tokio::select! {
                        () = self.refresh_for_all(redis) => {}
                        () = keep_lease => {}
                    }
                    redis.release_lease(&key, &holder).await.ok();
                }
                Err(_) => self.refresh().await,
            }
        }
        self.until_due().min(POLL)
    }

    async fn refresh_for_all(&mut self, redis: &Redis) {
        // The last holder of the lease may have finished since we looked.
        self.catch_up(redis).await;
        if !self.until_due().is_zero() {
            return;
        }
        self.refresh().await;
        let (status, snapshot) = (self.source.status(), self.source.snapshot.load_full());
        let encoded = offload(move || snapshot.map_or(Ok(Vec::new()), |snapshot| snapshot.encode())).await;
        if let (Ok(json), Ok(Ok(snapshot))) = (serde_json::to_vec(&status), encoded)
            && redis.put_source(&self.source.config.shared_key, &json, &snapshot).await.is_ok()
        {
            self.seen = status.attempt;
        }
    }

    /// Adopts another replica's latest attempt. What cannot be read is left for our own refresh to replace.
    async fn catch_up(&mut self, redis: &Redis) -> Option<()> {
        let key = &self.source.config.shared_key;
        let mut status: Status = serde_json::from_slice(&redis.source_status(key).await.ok()??).ok()?;
        if status.attempt == self.seen {
            return None;
        }
        if let Some((digest, fetched_at)) = &status.good {
            let fetched_at = DateTime::from_timestamp_millis(*fetched_at)?;
            match self.source.snapshot.load_full() {
                Some(ours) if ours.fetched_at >= fetched_at => {}
                Some(ours) if ours.digest == *digest => {
                    self.keep(Snapshot { fetched_at, ..Snapshot::clone(&ours) }).await;
                }
                _ => {
                    let bytes = redis.source_snapshot(key).await.ok()??;
                    self.keep(offload(move || Snapshot::decode(&bytes)).await.ok()?.ok()?).await;
                }
            }
        }
        // The other replica may have run with a longer `refresh`.
        let latest = Utc::now() + pause(self.source.config.refresh, status.failures_in_a_row, u16::MAX);
        status.due_at = status.due_at.min(latest.timestamp_millis()).max(status.not_before);
        self.seen.clone_from(&status.attempt);
        *self.source.status.lock() = status;
        Some(())
    }

    async fn refresh(&self) {
        let config = &self.source.config;
        self.source.refresh_wanted.store(false, Relaxed);
        let calls_so_far = || config.client().map_or(0, |client| client.calls());
        let (started, calls_before) = (Instant::now(), calls_so_far());
        let mut status = self.source.status();
        let outcome = self.attempt(&mut status).await;
        let (source, calls) = (config.name.as_str(), calls_so_far() - calls_before);

        status.failures_in_a_row =
            if outcome.is_ok() { 0 } else { status.failures_in_a_row.saturating_add(1) };
        let asked = outcome.as_ref().err().and_then(|failure| failure.retry_after).unwrap_or_default();
        let quiet = config.quota_pause(calls).max(asked.min(LONGEST_RETRY_AFTER));
        let jitter = getrandom::u32().unwrap_or_default() as u16;
        let wait = pause(config.refresh, status.failures_in_a_row, jitter).max(quiet);
        match &outcome {
            Ok(()) => {
                self.source.refreshes.fetch_add(1, Relaxed);
                tracing::debug!(source, calls, took_ms = started.elapsed().as_millis() as u64, "refreshed");
            }
            Err(Failure { kind, message, .. }) => {
                self.source.failures.fetch_add(1, Relaxed);
                let (failures, retry_in_ms) = (status.failures_in_a_row, wait.as_millis() as u64);
                tracing::warn!(source, kind, error = message, failures, retry_in_ms, "refresh failed");
            }
        }
        if outcome.is_ok() && status.error.is_some() {
            tracing::info!(source, "recovered");
        }
        let (now, good) = (Utc::now(), self.source.snapshot.load_full());
        *self.source.status.lock() = Status {
            attempt: random_token(),
            due_at: (now + wait).timestamp_millis(),
            not_before: (now + quiet).timestamp_millis(),
            credentials_refused: outcome.as_ref().is_err_and(Failure::is_about_credentials),
            error: outcome.err().map(|failure| failure.to_string()),
            good: good.map(|good| (good.digest.clone(), good.fetched_at.timestamp_millis())),
            ..status
        };
    }

    async fn attempt(&self, status: &mut Status) -> Result<(), Failure> {
        let config = &self.source.config;
        let last_good = self.source.snapshot.load_full();
        let empty_before = std::mem::take(&mut status.empty_in_a_row);
        let mut reading = read(config, &|_| {}).await?;
        let kept = reading.mend(config, last_good.as_deref());
        let mut catalog = reading.catalog;
        if !has_active_plan(&catalog) && last_good.as_ref().is_some_and(|last| has_active_plan(&last.catalog))
        {
            status.empty_in_a_row = empty_before + 1;
            if status.empty_in_a_row < EMPTY_READS {
                return Err(Failure::new(
                    "empty",
                    "suddenly no plan is active; waiting for that to be confirmed",
                ));
            }
        }
        let diagnostics = std::mem::take(&mut catalog.diagnostics);
        let identity = config.identity.clone();
        let snapshot =
            offload(move || Snapshot::new(catalog, kept, identity).map_err(Into::into)).await.flatten()?;
        if last_good.is_none_or(|last| last.digest != snapshot.digest) {
            log_new_catalog(&config.name, &snapshot.catalog, &diagnostics);
        }
        self.keep(snapshot).await;
        Ok(())
    }

    /// Saves first, so that a restart never goes back to older prices than shoppers have seen.
    async fn keep(&self, snapshot: Snapshot) {
        let snapshot = Arc::new(snapshot);
        if let Some(state) = self.stores.state.clone() {
            let (name, snapshot) = (self.source.config.name.clone(), snapshot.clone());
            if let Err(error) = offload(move || state.save(&name, &snapshot)).await.flatten() {
                tracing::error!(source = self.source.config.name, %error, "cannot save to state_dir");
            }
        }
        self.source.snapshot.store(Some(snapshot));
        self.changed.send_replace(());
    }
}

fn log_new_catalog(source: &str, catalog: &Catalog, diagnostics: &[Diagnostic]) {
    tracing::info!(source, plans = catalog.plans.len(), diagnostics = diagnostics.len(), "new catalog");
    let skipped = diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error);
    // Messages quote the vendor's reply, so they are left to `plancompare check`.
    for Diagnostic { code, plan_id, path, .. } in skipped.take(SKIPPED_PLANS_LOGGED) {
        tracing::warn!(source, plan = plan_id, %code, path, "a plan is left out; `plancompare check` says why");
    }
}

fn has_active_plan(catalog: &Catalog) -> bool {
    catalog.plans.iter().any(|plan| plan.status == plancompare_core::Status::Active)
}
