//! One fetch: its budget, its progress, and the calls made for single plans.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use futures_util::{FutureExt, StreamExt, stream};

use crate::exchange::READ_PATIENCE;
use crate::json::Json;
use crate::list::List;
use crate::request::Request;
use crate::settings::Account;
use crate::{Client, Error, ErrorKind, FailedDetail, Fetched, Reply};

pub(crate) const ATTEMPTS: u32 = 3;
const DETAILS_AT_ONCE: usize = 4;
const MAX_FAILED_DETAILS: usize = 10;

/// How far a fetch has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    pub calls: u64,
    /// The rows of the longest list so far.
    pub plans: usize,
    pub details_done: usize,
    pub details_total: usize,
}

pub(crate) struct Run<'a> {
    pub account: &'a Account,
    pub client: &'a Client,
    /// Calls that run together share one login. The lock is this fetch's own, so that one which a host
    /// abandons cannot block the next.
    pub logging_in: futures_util::lock::Mutex<()>,
    calls_before: u64,
    bytes_kept: AtomicUsize,
    progress: Mutex<Progress>,
    observer: &'a (dyn Fn(Progress) + Sync),
}

/// A further call, without which the price of some plans is unknown.
pub(crate) struct Detail {
    pub plan_ids: Vec<String>,
    pub call: DetailCall,
}

pub(crate) enum DetailCall {
    /// One reply, which has the plan's id at this path.
    Plan(Request, &'static str),
    List(List),
}

impl<'a> Run<'a> {
    pub fn new(client: &'a Client, observer: &'a (dyn Fn(Progress) + Sync)) -> Self {
        Self {
            account: &client.http.account,
            client,
            logging_in: Default::default(),
            calls_before: client.calls(),
            bytes_kept: AtomicUsize::new(0),
            progress: Mutex::default(),
            observer,
        }
    }

    pub fn calls(&self) -> u64 {
        self.client.calls() - self.calls_before
    }

    pub fn report(&self, update: impl FnOnce(&mut Progress)) {
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        update(&mut progress);
        progress.calls = self.calls();
        (self.observer)(*progress);
    }

    /// Sends a read. `pending` counts bytes that have been read but not yet kept.
    pub async fn send(&self, request: &Request, pending: usize) -> Result<Vec<u8>, Error> {
        let room =
            self.account.limits.max_bytes.saturating_sub(self.bytes_kept.load(Ordering::Relaxed) + pending);
        let mut attempt = 1;
        loop {
            let error = match self.send_logged_in(request, room).await {
                Err(error) if self.invites_another_try(&error) => error,
                outcome => return outcome,
            };
            if attempt == ATTEMPTS {
                return Err(Error { should_retry: Some(false), ..error });
            }
            self.wait_after(&error, attempt).await;
            attempt += 1;
        }
    }

    fn invites_another_try(&self, error: &Error) -> bool {
        let is_busy = error.status == Some(429) || error.status == Some(503) && error.retry_after.is_some();
        error.should_retry.unwrap_or(is_busy)
            && error.retry_after.unwrap_or_default() < self.account.limits.retry_patience
    }

    async fn wait_after(&self, error: &Error, attempt: u32) {
        let wait = error.retry_after.unwrap_or_default().max(self.pause(attempt));
        tracing::debug!(%error, wait_ms = wait.as_millis() as u64, "trying a call again");
        if error.kind == ErrorKind::RateLimited {
            // The other calls wait too.
            self.client.http.hold(wait);
        } else {
            self.account.clock.sleep(wait).await;
        }
    }

    /// Counts replies against the budget.
    pub fn keep(&self, replies: Vec<Reply>) -> Result<Vec<Reply>, Error> {
        let bytes: usize = replies.iter().map(|reply| reply.bytes.len()).sum();
        if self.bytes_kept.fetch_add(bytes, Ordering::Relaxed) + bytes > self.account.limits.max_bytes {
            return Err(self.client.http.too_large());
        }
        Ok(replies)
    }

    /// Gives back the budget of replies that will not be used.
    pub fn discard(&self, replies: &[Reply]) {
        self.bytes_kept.fetch_sub(replies.iter().map(|reply| reply.bytes.len()).sum(), Ordering::Relaxed);
    }

    /// A reply that has no pages.
    pub async fn one(&self, request: &Request) -> Result<Vec<Reply>, Error> {
        self.keep(vec![Reply { name: request.to_string(), bytes: self.send(request, 0).await? }])
    }

    /// A list that no price depends on, and that an account may lack or a key be refused. `loss` says
    /// what is missing without it. Any other failure fails the fetch, which keeps the last whole catalog.
    pub async fn optional_list(&self, list: &List, fetched: &mut Fetched, loss: &str) -> Result<(), Error> {
        match self.list(list).await {
            Ok(replies) => fetched.replies.extend(replies),
            Err(error) if error.status == Some(403) => fetched.go_without(loss, &error),
            Err(error) if matches!(error.status, Some(400 | 404)) => {
                tracing::debug!(%error, "the account lacks an optional list");
            }
            Err(error) => return Err(error),
        }
        Ok(())
    }

    pub async fn pause_before(&self, attempt: u32) {
        if attempt > 0 {
            self.account.clock.sleep(self.pause(attempt)).await;
        }
    }

    fn pause(&self, attempt: u32) -> Duration {
        let jitter = getrandom::u32().unwrap_or_default() % 256;
        self.account.limits.retry_pause * attempt * (768 + jitter) / 1024
    }

    /// Makes the calls a few at a time. Where many fail, the vendor is down, and so the fetch fails.
    pub async fn details(&self, details: Vec<Detail>, fetched: &mut Fetched) -> Result<(), Error> {
        self.report(|progress| progress.details_total += details.len());
        let tolerated = (details.len() / 2).clamp(1, MAX_FAILED_DETAILS);
        let calls: Vec<_> = details.iter().map(|detail| self.detail(detail).boxed()).collect();
        let mut outcomes = stream::iter(calls).buffered(DETAILS_AT_ONCE);
        let mut failures = 0;
        for detail in &details {
            match outcomes.next().await {
                Some(Err(error)) if !concerns_one_plan(&error) => return Err(error),
                Some(Err(error)) if failures == tolerated => {
                    return Err(error.during(format!("{} detail calls failed, the last", failures + 1)));
                }
                Some(Err(error)) => {
                    failures += 1;
                    let failed = |id: &String| FailedDetail { plan_id: id.clone(), error: error.clone() };
                    fetched.failed_details.extend(detail.plan_ids.iter().map(failed));
                }
                replies => fetched.replies.extend(replies.into_iter().flatten().flatten()),
            }
            self.report(|progress| progress.details_done += 1);
        }
        Ok(())
    }

    async fn detail(&self, detail: &Detail) -> Result<Vec<Reply>, Error> {
        let mut attempt = 0;
        loop {
            attempt += 1;
            let error = match self.detail_once(detail).await {
                Err(error) if attempt < ATTEMPTS && may_pass(&error) => error,
                outcome => return outcome,
            };
            self.wait_after(&error, attempt).await;
        }
    }

    async fn detail_once(&self, detail: &Detail) -> Result<Vec<Reply>, Error> {
        let (request, path) = match &detail.call {
            DetailCall::List(list) => return self.list(list).await,
            DetailCall::Plan(request, path) => (request, path),
        };
        let bytes = self.send(request, 0).await?;
        if !Json::of(&bytes).at(path).text().is_some_and(|id| detail.plan_ids.contains(&id)) {
            return Err(Error::new(ErrorKind::Malformed, "the reply is not that plan").during(request));
        }
        self.keep(vec![Reply { name: request.to_string(), bytes }])
    }
}

fn concerns_one_plan(error: &Error) -> bool {
    use ErrorKind::{Connect, Malformed, Paging, Timeout, Vendor};
    matches!(error.kind, Connect | Timeout | Vendor | Malformed | Paging)
}

/// Whether a second try could go better.
fn may_pass(error: &Error) -> bool {
    use ErrorKind::{Connect, Malformed, RateLimited, Timeout, Vendor};
    let soon = error.retry_after.is_none_or(|wait| wait < READ_PATIENCE);
    let refused_for_good = error.should_retry == Some(false)
        || error.kind == Vendor && matches!(error.status, Some(400..=407 | 410..500));
    soon && !refused_for_good && matches!(error.kind, Connect | Timeout | RateLimited | Vendor | Malformed)
}
