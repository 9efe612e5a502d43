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
    ///
    /// A host may freeze or discard a request's work without dropping it. So the claim runs out unless it
    /// is renewed, and nobody waits on the work itself.
    pub(crate) fn refresh_in_background(self: &Arc<Self>, executor: &dyn Executor) {
        let now = self.host.clock.monotonic();
        {
            let mut schedule = self.schedule.lock();
            if schedule.busy_until > now || !schedule.until_due(now).is_zero() {
                return;
            }
            schedule.busy_until = now + LEASE;
        }
        let this = self.clone();
        executor.spawn(Box::pin(async move {
            let renew = || async { this.schedule.lock().busy_until = this.host.clock.monotonic() + LEASE };
            this.renewing(renew, this.take_turn()).await;
            this.schedule.lock().busy_until = Duration::ZERO;
        }));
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
