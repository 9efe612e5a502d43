//! When a source is read next.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::host::Clock;

/// A burst of events is over after this long without one, or at the latest after `LONGEST_BURST`.
const QUIET: Duration = Duration::from_secs(1);
const LONGEST_BURST: Duration = Duration::from_secs(10);
const FIRST_RETRY: Duration = Duration::from_secs(5);
/// A vendor's `Retry-After` beyond this is taken for a mistake.
pub(super) const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(6 * 3600);

/// The outcome of the latest attempt, by this instance or another. Times are Unix milliseconds.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Status {
    pub(super) attempt: String,
    /// An attempt that began after a vendor's event has seen what the event was about.
    pub(super) started_at: Option<i64>,
    pub(super) ended_at: Option<i64>,
    pub(crate) due_at: i64,
    /// The vendor's quota or `Retry-After`, which binds an operator's refresh too.
    pub(super) not_before: i64,
    pub(crate) failures_in_a_row: u32,
    /// Reads that lost plans, and wait to be confirmed.
    #[serde(rename = "emptyInARow")]
    pub(super) doubts_in_a_row: u32,
    pub(crate) error: Option<String>,
    pub(crate) credentials_refused: bool,
    /// The digest and time of the last good catalog.
    pub(super) good: Option<(String, i64)>,
}

impl Status {
    /// False until the first attempt has ended.
    pub(crate) fn is_known(&self) -> bool {
        !self.attempt.is_empty()
    }
}

/// A status, with its times on this instance's monotonic clock, so that setting the calendar moves no wait.
#[derive(Default)]
pub(super) struct Schedule {
    pub(super) status: Status,
    /// Someone has asked for a refresh.
    pub(super) is_wanted: bool,
    /// The vendor's events that no refresh has followed yet.
    pub(super) events: Option<Events>,
    /// When a host with no timers next looks for another instance's refresh.
    pub(super) look_at: Duration,
    /// The attempt last seen in the shared store.
    pub(super) seen: String,
    /// Until then, a refresh that a request started counts as under way.
    pub(super) busy_until: Duration,
    due: Duration,
    not_before: Duration,
}

/// A burst of events. A merchant's one edit sends several, and all get one refresh.
#[derive(Clone, Copy)]
pub(super) struct Events {
    first: Duration,
    last: Duration,
    /// The last one's time on the calendar, which other instances share.
    last_at: i64,
}

impl Schedule {
    pub(super) fn note_event(&mut self, clock: &dyn Clock) {
        let last = clock.monotonic();
        let first = self.events.map_or(last, |events| events.first);
        self.events = Some(Events { first, last, last_at: clock.now().timestamp_millis() });
    }

    pub(super) fn set(&mut self, status: Status, clock: &dyn Clock) {
        // An attempt cannot have ended in the future: if it seems to, a clock is off, and the waits start now.
        let now = clock.now().timestamp_millis().max(status.ended_at.unwrap_or_default());
        let local =
            |time: i64| clock.monotonic() + Duration::from_millis(time.saturating_sub(now).max(0) as u64);
        (self.due, self.not_before) = (local(status.due_at), local(status.not_before));
        // Another instance may have had the same events, and acted first.
        self.events.take_if(|events| status.error.is_none() && status.started_at > Some(events.last_at));
        self.status = status;
    }

    pub(super) fn until_due(&self, now: Duration) -> Duration {
        let at = if self.is_wanted { self.not_before } else { self.due };
        let settled = self.events.map(|events| (events.last + QUIET).min(events.first + LONGEST_BURST));
        settled.map_or(at, |settled| at.min(settled.max(self.not_before))).saturating_sub(now)
    }
}

/// The pause after `failures` failures in a row. `jitter` is a random number; it spreads out
/// proxies that failed at the same moment.
pub(super) fn pause(refresh: Duration, failures: u32, jitter: u16) -> Duration {
    let share = |of: Duration| of * u32::from(jitter) / u32::from(u16::MAX);
    if failures == 0 {
        return refresh + share(refresh / 10);
    }
    let first = refresh.min(FIRST_RETRY);
    let backoff = (first * (1 << (failures - 1).min(20))).min(refresh.max(first * 8));
    backoff + share(backoff / 2)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds(refresh: u64, failures: u32, jitter: u16) -> u64 {
        pause(Duration::from_secs(refresh), failures, jitter).as_secs()
    }

    #[test]
    fn retries_double_up_to_the_refresh_interval() {
        let pauses = [1, 2, 3, 4, 5, 6, 7, u32::MAX].map(|failures| seconds(300, failures, 0));
        assert_eq!(pauses, [5, 10, 20, 40, 80, 160, 300, 300]);
    }

    #[test]
    fn a_short_interval_still_backs_off() {
        assert_eq!([1, 2, 3, 4, 5].map(|failures| seconds(1, failures, 0)), [1, 2, 4, 8, 8]);
    }

    #[test]
    fn jitter_only_lengthens() {
        assert_eq!(
            [seconds(300, 0, 0), seconds(300, 0, u16::MAX), seconds(300, 3, u16::MAX)],
            [300, 330, 30]
        );
    }
}
