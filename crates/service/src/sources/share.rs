//! Instances with a shared store take turns to refresh a source, and adopt each other's results.

use std::sync::atomic::Ordering::Relaxed;

use chrono::DateTime;
use plancompare_clients::digest::random_token;

use super::schedule::pause;
use super::turns::LEASE;
use super::{Snapshot, Source, Status};
use crate::store::Shared;

impl Source {
    /// A file belongs to one machine, so there is nothing to share.
    pub(super) fn shared(&self) -> Option<&dyn Shared> {
        self.stores.shared.as_deref().filter(|_| self.config.client().is_some())
    }

    /// Refreshes, if that is due. False where another instance is at it.
    pub(super) async fn take_turn(&self) -> bool {
        self.catch_up().await;
        if !self.until_due().is_zero() {
            return true;
        }
        let Some(shared) = self.shared().filter(|_| self.may_save.load(Relaxed)) else {
            self.refresh().await;
            return true;
        };
        let (key, holder) = (self.config.shared_key(), random_token());
        let hold = || shared.hold_lease(&key, &holder, LEASE);
        match hold().await {
            Ok(false) => return false,
            Ok(true) => {
                self.renewing(hold, self.refresh_for_all()).await;
                shared.release_lease(&key, &holder).await.ok();
            }
            Err(_) => self.refresh().await,
        }
        true
    }

    async fn refresh_for_all(&self) {
        // The last holder of the lease may have finished since we looked.
        self.catch_up().await;
        if self.until_due().is_zero() {
            self.refresh().await;
            self.share().await;
        }
    }

    pub(super) async fn share(&self) -> Option<()> {
        let shared = self.shared().filter(|_| self.may_save.load(Relaxed))?;
        let status = Some(self.status()).filter(Status::is_known)?;
        let snapshot = match self.own() {
            Some(snapshot) => self.encode(snapshot).await.ok()?,
            None => String::new(),
        };
        let stored =
            shared.put(&self.config.shared_key(), serde_json::to_string(&status).ok()?, snapshot).await;
        stored
            .inspect_err(|error| tracing::error!(source = self.config.name, error, "cannot share a catalog"))
            .ok()?;
        self.schedule.lock().seen = status.attempt;
        Some(())
    }

    /// Adopts another instance's latest attempt. What cannot be read is left for our own refresh to replace.
    async fn catch_up(&self) -> Option<()> {
        let (shared, key, now) = (self.shared()?, self.config.shared_key(), self.host.clock.now());
        let mut status: Status = serde_json::from_str(&shared.status(&key).await.ok()??).ok()?;
        if status.attempt == self.schedule.lock().seen {
            return None;
        }
        if let Some((digest, fetched_at)) = &status.good {
            let fetched_at = DateTime::from_timestamp_millis(*fetched_at)?;
            match self.own() {
                // A time that is still ahead comes from before the clock was set back, and proves nothing.
                Some(ours) if (fetched_at..=now).contains(&ours.fetched_at) => {}
                Some(ours) if ours.digest == *digest => {
                    self.keep(Snapshot::clone(&ours).read_at(fetched_at, &*self.host.clock)).await;
                }
                _ => {
                    let mut theirs = self.decode(shared.snapshot(&key).await.ok()??.into()).await.ok()?;
                    // The key vouches for a snapshot that does not name its credentials.
                    theirs.credentials.get_or_insert_with(|| self.config.credentials.clone());
                    self.keep(Some(theirs).filter(|theirs| !theirs.is_foreign_to(&self.config))?).await;
                }
            }
        }
        // The other instance may have run with a longer `refresh`.
        let longest = pause(self.config.refresh, status.failures_in_a_row, u16::MAX).as_millis() as i64;
        let ended_at = status.ended_at.unwrap_or(now.timestamp_millis());
        status.due_at = status.due_at.min(ended_at.saturating_add(longest)).max(status.not_before);
        self.schedule.lock().seen.clone_from(&status.attempt);
        self.conclude(status);
        Some(())
    }
}
