//! Who sets a refresh going: a timer, or a request on a host that has none.

use std::pin::pin;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::select;

use super::Source;
use crate::host::Executor;

/// How long a refresh that was cut off, with its instance or its request, holds up the next.
pub(super) const LEASE: Duration = Duration::from_secs(15);
/// How often an instance looks for the others' work.
const POLL: Duration = Duration::from_millis(500);
/// The same on a host with no timers, whose store may charge for each read.
const LOOK_EVERY: Duration = Duration::from_secs(2);

impl Source {
    pub(crate) async fn keep_fresh(self: Arc<Self>) {
        loop {
            let woken = self.wake.listen();
            let got_turn = self.take_turn().await;
            let wait = match self.shared() {
                Some(_) if !got_turn => POLL,
                Some(_) => self.until_due().min(POLL),
                None => self.until_due(),
            };
            self.host.clock.timeout(wait, woken).await;
        }
    }

    /// Starts a refresh, if one is due and none is under way.
    pub(crate) fn refresh_in_background(self: &Arc<Self>, executor: &dyn Executor) {
        if self.claim_turn() {
            executor.spawn(Box::pin(self.clone().take_claimed_turn()));
        }
    }

    /// Plans a refresh for when the vendor's events have stopped. With no timers, `executor` sees it through.
    pub(crate) fn note_event(self: &Arc<Self>, executor: Option<&dyn Executor>) {
        self.schedule.lock().note_event(&*self.host.clock);
        self.wake.notify(usize::MAX);
        if let Some(executor) = executor {
            executor.spawn(Box::pin(self.clone().follow_events()));
        }
    }

    /// Where the quota puts the refresh off for longer than a host lets work run, a later request starts it.
    async fn follow_events(self: Arc<Self>) {
        let deadline = self.host.clock.monotonic() + LEASE;
        while self.schedule.lock().events.is_some() {
            let wait = self.until_due().max(POLL / 5);
            if self.host.clock.monotonic() + wait > deadline {
                return;
            }
            self.host.clock.sleep(wait).await;
            if self.claim_turn() {
                self.clone().take_claimed_turn().await;
            }
        }
    }

    /// A host may freeze or discard a request's work without dropping it. So the claim runs out unless it
    /// is renewed, and nobody waits on the work itself.
    fn claim_turn(&self) -> bool {
        let (mut schedule, now) = (self.schedule.lock(), self.host.clock.monotonic());
        // An event reaches one instance, and the others find its refresh in the store.
        let should_look = self.config.has_webhook() && self.shared().is_some() && schedule.look_at <= now;
        let is_claimed = schedule.busy_until <= now && (should_look || schedule.until_due(now).is_zero());
        if is_claimed {
            (schedule.busy_until, schedule.look_at) = (now + LEASE, now + LOOK_EVERY);
        }
        is_claimed
    }

    async fn take_claimed_turn(self: Arc<Self>) {
        let renew = || async { self.schedule.lock().busy_until = self.host.clock.monotonic() + LEASE };
        self.renewing(renew, self.take_turn()).await;
        self.schedule.lock().busy_until = Duration::ZERO;
    }

    pub(crate) fn is_refreshing_in_background(&self) -> bool {
        self.schedule.lock().busy_until > self.host.clock.monotonic()
    }

    pub(super) fn until_due(&self) -> Duration {
        self.schedule.lock().until_due(self.host.clock.monotonic())
    }

    /// Does `work`, and calls `renew` often enough to keep a lease meanwhile.
    pub(super) async fn renewing<F: Future>(&self, renew: impl Fn() -> F, work: impl Future) {
        let keep_lease = async {
            loop {
                self.host.clock.sleep(LEASE / 3).await;
                renew().await;
            }
        };
        select(pin!(work), pin!(keep_lease)).await;
    }
}
