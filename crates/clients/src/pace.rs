//! Keeps calls inside a vendor's quota, and reads its signals.

use std::time::Duration;

use chrono::{DateTime, Utc};
use http::HeaderMap;

use crate::Quota;

/// A longer wait than this is taken for a mistake, and cut.
const LONGEST_WAIT: Duration = Duration::from_secs(86_400);

/// Allows a burst of a quarter of the quota and then half its rate, so no window gets over three quarters.
/// Its moments are monotonic times.
pub(crate) struct Pacer {
    interval: Duration,
    burst: Duration,
    /// When the calls so far would be over, had they been evenly spaced.
    booked_until: Duration,
    held_until: Duration,
}

impl Pacer {
    pub fn new(quota: Option<Quota>) -> Self {
        let interval = quota.map_or(Duration::ZERO, |quota| quota.time_for(1));
        let burst = interval * quota.map_or(0, |quota| (quota.calls / 4).saturating_sub(1));
        Self { interval, burst, booked_until: Duration::ZERO, held_until: Duration::ZERO }
    }

    /// Books a call and gives the wait before it. Where that passes `patience`, it books nothing.
    pub fn book(&mut self, now: Duration, patience: Duration) -> Result<Duration, Duration> {
        let paced = self.booked_until.saturating_sub(now).saturating_sub(self.burst);
        let wait = paced.max(self.held_until.saturating_sub(now));
        if wait > patience {
            return Err(wait);
        }
        self.booked_until = self.booked_until.max(now + wait) + self.interval;
        Ok(wait)
    }

    pub fn hold(&mut self, until: Duration) {
        self.held_until = self.held_until.max(until);
    }
}

pub(crate) fn header<'a>(headers: &'a HeaderMap, name: &str) -> Option<&'a str> {
    Some(headers.get(name)?.to_str().ok()?.trim())
}

fn until(moment: DateTime<Utc>, now: DateTime<Utc>) -> Duration {
    (moment - now).to_std().unwrap_or_default()
}

/// `Retry-After`, in seconds or as a date.
pub(crate) fn retry_after(headers: &HeaderMap, now: DateTime<Utc>) -> Option<Duration> {
    let text = header(headers, "retry-after")?;
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    let wait = seconds.or_else(|| Some(until(DateTime::parse_from_rfc2822(text).ok()?.to_utc(), now)))?;
    Some(wait.min(LONGEST_WAIT))
}

/// The time until the quota renews, where the vendor says that it is used up.
pub(crate) fn exhausted_for(headers: &HeaderMap, quota: Quota, now: DateTime<Utc>) -> Option<Duration> {
    header(headers, "x-ratelimit-remaining").filter(|remaining| *remaining == "0")?;
    let wait = match header(headers, "x-ratelimit-reset").and_then(|reset| reset.parse::<u32>().ok()) {
        Some(delay) if u64::from(delay) <= LONGEST_WAIT.as_secs() => Duration::from_secs(delay.into()),
        Some(unix) => until(DateTime::from_timestamp(unix.into(), 0)?, now),
        None => quota.per,
    };
    Some(wait.min(LONGEST_WAIT))
}

#[cfg(test)]
mod tests {
    use super::*;

    const SECOND: Duration = Duration::from_secs(1);

    #[test]
    fn no_window_holds_more_than_three_quarters_of_the_quota() {
        let start = 1000 * SECOND;
        let mut pacer = Pacer::new(Some(Quota::per_minute(100)));
        let mut sent = vec![];
        let mut now = start;
        for _ in 0..400 {
            now += pacer.book(now, 60 * SECOND).unwrap();
            sent.push(now);
        }
        assert_eq!(sent[24], start);
        assert_eq!(sent[25], start + Duration::from_millis(1200));
        assert!(sent.windows(76).all(|calls| calls[75] - calls[0] > 60 * SECOND));
    }

    #[test]
    fn a_long_hold_is_refused_and_books_nothing() {
        let start = 1000 * SECOND;
        let mut pacer = Pacer::new(None);
        pacer.hold(start + 90 * SECOND);
        assert_eq!(pacer.book(start, 60 * SECOND), Err(90 * SECOND));
        assert_eq!(pacer.book(start + 80 * SECOND, 60 * SECOND), Ok(10 * SECOND));
    }

    #[test]
    fn reads_each_form_of_signal() {
        let now = DateTime::from_timestamp(1_700_000_000, 0).unwrap();
        let headers = |pairs: &[(&str, &str)]| -> HeaderMap {
            pairs.iter().map(|(name, value)| (name.parse().unwrap(), value.parse().unwrap())).collect()
        };
        let retry = |value| retry_after(&headers(&[("retry-after", value)]), now);
        assert_eq!(retry("7"), Some(7 * SECOND));
        assert_eq!(retry("Tue, 14 Nov 2023 22:15:00 GMT"), Some(100 * SECOND));
        assert_eq!(retry("Tue, 14 Nov 2023 22:00:00 GMT"), Some(Duration::ZERO));
        assert_eq!(retry("99999999999"), Some(86_400 * SECOND));
        assert_eq!([retry("-1"), retry("soon"), retry("NaN")], [None; 3]);

        let spent = |remaining, reset| {
            let pairs = [("x-ratelimit-remaining", remaining), ("x-ratelimit-reset", reset)];
            exhausted_for(&headers(&pairs), Quota::per_minute(300), now)
        };
        assert_eq!(spent("0", "1700000042"), Some(42 * SECOND));
        assert_eq!(spent("0", "42"), Some(42 * SECOND));
        assert_eq!(spent("0", ""), Some(60 * SECOND));
        assert_eq!(spent("1", "1700000042"), None);
    }
}
