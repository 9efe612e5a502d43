//! Remembers used grants, in every store that is configured.

use std::time::Duration;

use hyper::StatusCode;
use tokio::time::{sleep, timeout};

use crate::digest::{digest, random_token};
use crate::http::Problem;
use crate::site::Stores;
use crate::sync::offload;

/// Far longer than a grant lives, so that a `jti` signed again by a retrying server is refused too.
pub(crate) const REMEMBER_FOR: Duration = Duration::from_secs(86_400);
const RELEASE_FOR: Duration = Duration::from_secs(600);
const RELEASE_EVERY: Duration = Duration::from_millis(500);

/// A grant that counts as used unless it is released.
pub(crate) struct Reservation<'a> {
    stores: &'a Stores,
    key: String,
    holder: String,
}

pub(crate) async fn reserve<'a>(
    stores: &'a Stores,
    table: &str,
    id: &str,
) -> Result<Reservation<'a>, Problem> {
    let key = digest(&[table.as_bytes(), id.as_bytes()]);
    let reservation = Reservation { stores, key, holder: random_token() };
    if let Some(redis) = &stores.redis {
        let fresh = redis.reserve_grant(&reservation.key, &reservation.holder, REMEMBER_FOR).await;
        let Ok(fresh) = fresh else {
            // The command may yet take effect, in a Redis that was only slow.
            reservation.release_in_redis().await;
            return Err(unavailable());
        };
        require_fresh(fresh)?;
    }
    if let Some(state) = stores.state.clone() {
        let key = reservation.key.clone();
        match offload(move || state.reserve_grant(&key)).await.flatten() {
            Ok(fresh) => require_fresh(fresh)?,
            Err(error) => {
                tracing::error!(%error, "cannot record a grant in state_dir");
                reservation.release().await;
                return Err(unavailable());
            }
        }
    }
    Ok(reservation)
}

impl Reservation<'_> {
    /// Only for when the vendor surely created nothing. If this fails the grant stays used, which is safe.
    pub(super) async fn release(self) {
        if let Some(state) = self.stores.state.clone() {
            let key = self.key.clone();
            offload(move || state.release_grant(&key)).await.ok();
        }
        self.release_in_redis().await;
    }

    /// Keeps trying in the background while Redis is away, since the buyer has paid for this grant.
    async fn release_in_redis(self) {
        let Self { stores: Stores { redis: Some(redis), .. }, key, holder } = self else { return };
        if redis.release_grant(&key, &holder).await.is_err() {
            let redis = redis.clone();
            tokio::spawn(timeout(RELEASE_FOR, async move {
                while redis.release_grant(&key, &holder).await.is_err() {
                    sleep(RELEASE_EVERY).await;
                }
            }));
        }
    }
}

fn require_fresh(fresh: bool) -> Result<(), Problem> {
    let used = || Problem::new(StatusCode::FORBIDDEN, "grant-used", "The grant has been used already.");
    fresh.then_some(()).ok_or_else(used)
}

fn unavailable() -> Problem {
    let detail = "Grants cannot be recorded just now, so nothing was created. Try again shortly.";
    Problem::new(StatusCode::SERVICE_UNAVAILABLE, "grants-unavailable", detail)
        .retry_after(Duration::from_secs(5))
}
