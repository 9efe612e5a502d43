//! One refresh of a source: read it, judge the result, and plan the next.

use std::sync::atomic::Ordering::Relaxed;

use plancompare_clients::digest::random_token;
use plancompare_core::{Catalog, Diagnostic, Severity};

use super::read::{Failure, has_active_plan, is_partial, read};
use super::schedule::{LONGEST_RETRY_AFTER, pause};
use super::{Snapshot, Source, Status};

/// Reads in a row that must agree before a loss of plans that may be an accident is served.
const CONFIRMING_READS: u32 = 3;
const SKIPPED_PLANS_LOGGED: usize = 20;

impl Source {
    pub(super) async fn refresh(&self) {
        let (config, clock) = (&self.config, &self.host.clock);
        self.schedule.lock().is_wanted = false;
        self.schedule.lock().events = None;
        let started_at = Some(clock.now().timestamp_millis());
        let calls_so_far = || config.client().map_or(0, |client| client.calls());
        let (started, calls_before) = (clock.monotonic(), calls_so_far());
        let mut status = self.status();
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
                self.refreshes.fetch_add(1, Relaxed);
                let took_ms = clock.monotonic().saturating_sub(started).as_millis() as u64;
                tracing::debug!(source, calls, took_ms, "refreshed");
            }
            Err(Failure { kind, message, .. }) => {
                self.failures.fetch_add(1, Relaxed);
                let (failures, retry_in_ms) = (status.failures_in_a_row, wait.as_millis() as u64);
                tracing::warn!(source, kind, error = message, failures, retry_in_ms, "refresh failed");
            }
        }
        if outcome.is_ok() && status.error.is_some() {
            tracing::info!(source, "recovered");
        }
        let now = clock.now();
        self.conclude(Status {
            attempt: random_token(),
            started_at,
            ended_at: Some(now.timestamp_millis()),
            due_at: (now + wait).timestamp_millis(),
            not_before: (now + quiet).timestamp_millis(),
            credentials_refused: outcome.as_ref().is_err_and(Failure::is_about_credentials),
            error: outcome.err().map(|failure| failure.to_string()),
            good: self.own().map(|good| (good.digest.clone(), good.fetched_at.timestamp_millis())),
            ..status
        });
    }

    async fn attempt(&self, status: &mut Status) -> Result<(), Failure> {
        let (config, clock) = (self.config.clone(), self.host.clock.clone());
        let last_good = self.last_good();
        let doubts_before = std::mem::take(&mut status.doubts_in_a_row);
        let mut reading = read(&config, &self.host, &|_| {}).await?;
        let kept = reading.mend(&config, last_good.as_deref(), clock.now());
        let mut catalog = reading.catalog;
        if let Some(last) = &last_good
            && let Some(doubt) = self.doubt(&catalog, &last.catalog)?
        {
            status.doubts_in_a_row = doubts_before + 1;
            if status.doubts_in_a_row < CONFIRMING_READS {
                return Err(doubt);
            }
        }
        let diagnostics = std::mem::take(&mut catalog.diagnostics);
        let snapshot =
            self.host.offload(move || Snapshot::new(catalog, kept, &config, &*clock).map_err(Into::into));
        let snapshot = snapshot.await.flatten()?;
        if last_good.is_none_or(|last| last.digest != snapshot.digest) {
            log_new_catalog(&self.config.name, &snapshot.catalog, &diagnostics);
        }
        self.keep(snapshot).await;
        Ok(())
    }

    /// Why a catalog must be read again before it replaces the last one. It fails where it never may.
    fn doubt(&self, new: &Catalog, last: &Catalog) -> Result<Option<Failure>, Failure> {
        if !has_active_plan(new) && has_active_plan(last) {
            return Ok(Some(Failure::new(
                "empty",
                "suddenly no plan is active; waiting for that to be confirmed",
            )));
        }
        // A client reads every page, but a file can be caught while its pages are being written.
        let (plans, before) = (new.plans.len(), last.plans.len());
        let partial = |why| {
            Failure::new("partial", format!("the file has {plans} plans in place of {before}, and {why}"))
        };
        match is_partial(new).filter(|_| self.config.client().is_none() && plans < before) {
            Some(Severity::Info) => Ok(Some(partial("may lack a page; waiting for that to be confirmed"))),
            Some(_) => Err(partial("says that it has more pages; save all of them in it")),
            None => Ok(None),
        }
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
