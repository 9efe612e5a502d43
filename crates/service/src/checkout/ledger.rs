//! Remembers used grants, in every ledger that the host has.

use std::sync::Arc;
use std::time::Duration;

use http::StatusCode;
use plancompare_clients::digest::{digest, random_token};

use super::grant::Grant;
use crate::config::{SourceConfig, TableConfig};
use crate::host::{Executor, Host};
use crate::reply::Problem;
use crate::store::{GrantRecord, Ledger};

/// Far longer than a grant lives, so that a `jti` signed again by a retrying server is refused too.
pub const REMEMBER_GRANTS_FOR: Duration = Duration::from_secs(86_400);
const RELEASE_FOR: Duration = Duration::from_secs(600);
const RELEASE_EVERY: Duration = Duration::from_millis(500);

/// A grant that counts as used unless it is released.
pub(super) struct Reservation<'a> {
    ledgers: &'a [Arc<dyn Ledger>],
    record: GrantRecord,
    host: &'a Host,
    executor: &'a dyn Executor,
}

/// Shops that share a store differ in their secret and in their account. Either can be rotated, so the
/// grant is recorded under each.
pub(super) fn record(table: &TableConfig, source: &SourceConfig, grant: &Grant) -> GrantRecord {
    let local_key = digest(&[table.name.as_bytes(), grant.id.as_bytes()]);
    let secret = table.grant_secret.as_ref().map_or("", |secret| secret.expose());
    let (address, credentials) = source.account();
    let shop_keys = [
        digest(&[&local_key, &address, secret].map(str::as_bytes)),
        digest(&[&local_key, &address, &credentials, &grant.user, &grant.plan].map(|part| part.as_bytes())),
    ];
    GrantRecord { local_key, shop_keys, holder: random_token(), keep_for: REMEMBER_GRANTS_FOR }
}

impl<'a> Reservation<'a> {
    pub(super) async fn make(
        record: GrantRecord,
        ledgers: &'a [Arc<dyn Ledger>],
        host: &'a Host,
        executor: &'a dyn Executor,
    ) -> Result<Self, Problem> {
        if ledgers.is_empty() {
            let detail = "This host has no store in which to record used grants, so nothing was created.";
            return Err(Problem::new(StatusCode::FORBIDDEN, "grants-disabled", detail));
        }
        for (index, ledger) in ledgers.iter().enumerate() {
            match ledger.reserve(&record).await {
                Ok(true) => {}
                Ok(false) => {
                    return Err(Problem::new(
                        StatusCode::FORBIDDEN,
                        "grant-used",
                        "The grant has been used already.",
                    ));
                }
                Err(error) => {
                    tracing::error!(error, "cannot record a grant");
                    // The call may yet take effect, in a store that was only slow.
                    Self { ledgers: &ledgers[..=index], record, host, executor }.release().await;
                    return Err(unavailable());
                }
            }
        }
        Ok(Self { ledgers, record, host, executor })
    }

    /// Only for when the vendor surely created nothing. If this fails the grant stays used, which is safe.
    pub(super) async fn release(self) {
        for ledger in self.ledgers.iter().rev() {
            if ledger.release(&self.record).await.is_ok() {
                continue;
            }
            // The buyer has paid for this grant, so keep trying while the store is away.
            let (ledger, record, clock) = (ledger.clone(), self.record.clone(), self.host.clock.clone());
            self.executor.spawn(Box::pin(async move {
                let until = clock.monotonic() + RELEASE_FOR;
                while ledger.release(&record).await.is_err() && clock.monotonic() < until {
                    clock.sleep(RELEASE_EVERY).await;
                }
            }));
        }
    }
}

fn unavailable() -> Problem {
    let detail = "Grants cannot be recorded just now, so nothing was created. Try again shortly.";
    Problem::new(StatusCode::SERVICE_UNAVAILABLE, "grants-unavailable", detail)
        .retry_after(Duration::from_secs(5))
}
