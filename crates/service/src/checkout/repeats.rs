//! Answers a double click or a retry with the checkout that the first request made.

use std::collections::HashMap;
use std::time::Duration;

use super::Receipt;
use crate::host::Clock;
use crate::lock::Lock;
use crate::reply::Problem;

/// Past this many, requests are not remembered, and only the vendor's idempotency key joins them.
const MAX_REMEMBERED: usize = 10_000;
/// A host may discard a request's work without dropping it, so a claim runs out.
const LONGEST_CHECKOUT: Duration = Duration::from_secs(45);
const POLL: Duration = Duration::from_millis(20);

type Outcome = Result<Receipt, Problem>;

#[derive(Default)]
pub(crate) struct Repeats(Lock<HashMap<String, Attempt>>);

struct Attempt {
    /// `None` while it is under way.
    outcome: Option<Outcome>,
    until: Duration,
}

impl Repeats {
    /// The outcome of an earlier request with this key. With `None`, the caller goes on, and then calls `finish`.
    pub(super) async fn earlier(&self, key: &str, clock: &dyn Clock) -> Option<Outcome> {
        loop {
            {
                let (mut attempts, now) = (self.0.lock(), clock.monotonic());
                match attempts.get(key).filter(|attempt| attempt.until > now) {
                    Some(Attempt { outcome: Some(outcome), .. }) => return Some(outcome.clone()),
                    Some(_) => {}
                    None => {
                        attempts.retain(|_, attempt| attempt.until > now);
                        if attempts.len() < MAX_REMEMBERED {
                            attempts
                                .insert(key.into(), Attempt { outcome: None, until: now + LONGEST_CHECKOUT });
                        }
                        return None;
                    }
                }
            }
            // Polled, because some hosts cancel a request that waits on another request's work.
            clock.sleep(POLL).await;
        }
    }

    /// Keeps the outcome until a monotonic time. With no outcome, the next request is sent anew.
    pub(super) fn finish(&self, key: &str, outcome: Option<&Outcome>, until: Duration) {
        let mut attempts = self.0.lock();
        if let (Some(_), Some(outcome)) = (attempts.remove(key), outcome) {
            attempts.insert(key.into(), Attempt { outcome: Some(outcome.clone()), until });
        }
    }
}
