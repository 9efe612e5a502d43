//! When a source is read next.

use std::time::Duration;

const FIRST_RETRY: Duration = Duration::from_secs(5);
/// A vendor's `Retry-After` beyond this is more likely a mistake than a wish.
pub(super) const LONGEST_RETRY_AFTER: Duration = Duration::from_secs(6 * 3600);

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
