//! Limits each client's posts, by the generic cell rate algorithm: a client is one timestamp,
//! which every post moves later, and is refused while that is more than a burst ahead of now.

use std::collections::HashMap;
use std::net::{IpAddr, Ipv6Addr};
use std::time::Duration;

use crate::config::{Config, RateLimit};
use crate::lock::Lock;
use crate::store::Shared;

const MAX_CLIENTS: usize = 50_000;
/// Stands for every client that the full map has no room for.
const OVERFLOW: IpAddr = IpAddr::V6(Ipv6Addr::from_bits(u128::MAX));
const SWEEP_EVERY: Duration = Duration::from_secs(10);

#[derive(Default)]
pub(crate) struct RateLimiter(Lock<Clients>);

/// Its moments are monotonic times.
#[derive(Default)]
struct Clients {
    paid_until: HashMap<IpAddr, Duration>,
    swept: Option<Duration>,
}

impl RateLimiter {
    /// Counts one post, or says how long the client must wait.
    pub(crate) async fn admit(
        &self,
        client: IpAddr,
        config: &Config,
        shared: Option<&dyn Shared>,
    ) -> Result<(), Duration> {
        let (client, limit) = (subscriber(client), config.policy.rate_limit);
        if let Some(shared) = shared
            && let Ok(Some(wait)) =
                shared.admit(&format!("{}:{client}", config.shop_key()), limit.spacing(), limit.burst).await
        {
            return if wait.is_zero() { Ok(()) } else { Err(wait) };
        }
        let mut clients = self.0.lock();
        clients.admit(client, limit, config.host.clock.monotonic())
    }
}

impl Clients {
    fn admit(&mut self, client: IpAddr, limit: RateLimit, now: Duration) -> Result<(), Duration> {
        if self.swept.is_none_or(|swept| now - swept >= SWEEP_EVERY) {
            self.paid_until.retain(|_, until| *until > now);
            self.swept = Some(now);
        }
        let has_room = self.paid_until.len() < MAX_CLIENTS || self.paid_until.contains_key(&client);
        let until = self.paid_until.entry(if has_room { client } else { OVERFLOW }).or_insert(now);
        let next = (*until).max(now) + limit.spacing();
        let wait = (next - now).saturating_sub(limit.spacing() * limit.burst);
        if !wait.is_zero() {
            return Err(wait);
        }
        *until = next;
        Ok(())
    }
}

/// One IPv6 customer has a whole /64 to choose addresses from.
fn subscriber(address: IpAddr) -> IpAddr {
    match address {
        IpAddr::V4(_) => address,
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
    }
}

#[cfg(test)]
mod tests {
    use std::net::Ipv4Addr;

    use super::*;

    const LIMIT: RateLimit = RateLimit { burst: 2, per_minute: 6 };

    #[test]
    fn a_burst_is_followed_by_the_steady_rate() {
        let (mut clients, start) = (Clients::default(), Duration::ZERO);
        let mut post_at =
            |seconds| clients.admit(Ipv4Addr::LOCALHOST.into(), LIMIT, start + Duration::from_secs(seconds));
        assert_eq!([post_at(0), post_at(0)], [Ok(()), Ok(())]);
        assert_eq!(post_at(4), Err(Duration::from_secs(6)));
        assert_eq!([post_at(10), post_at(10)], [Ok(()), Err(Duration::from_secs(10))]);
    }

    #[test]
    fn a_flood_of_addresses_cannot_grow_the_map() {
        let (mut clients, now) = (Clients::default(), Duration::ZERO);
        let admitted = (0..MAX_CLIENTS as u32 + 100)
            .filter(|&n| clients.admit(Ipv4Addr::from_bits(n).into(), LIMIT, now).is_ok())
            .count();
        assert_eq!((admitted, clients.paid_until.len()), (MAX_CLIENTS + 2, MAX_CLIENTS + 1));
    }

    #[test]
    fn an_ipv6_network_is_one_client() {
        let of = |text: &str| subscriber(text.parse().unwrap());
        assert_eq!(of("2001:db8:0:1::1"), of("2001:db8:0:1:ffff::2"));
        assert_ne!(of("2001:db8:0:1::1"), of("2001:db8:0:2::1"));
    }
}
