//! What replicas share. Every call fails fast while Redis is away, and callers carry on without it.

use std::io;
use std::time::{Duration, Instant};

use futures_util::{FutureExt, TryFutureExt};
use plancompare_service::config::Secret;
use plancompare_service::store::{GrantRecord, Ledger, Pending, Shared};
use redis::aio::MultiplexedConnection;
use redis::{AsyncConnectionConfig, Cmd, FromRedisValue, cmd};
use tokio::sync::Mutex;

use crate::network::install_crypto;

/// The version is that of the keys and of the values under them.
const PREFIX: &str = "plancompare:1";
const TIMEOUT: Duration = Duration::from_secs(3);
const RECONNECT_AFTER: Duration = Duration::from_secs(1);
const SOURCE_LIFETIME: Duration = Duration::from_secs(30 * 86_400);

const HOLD_LEASE: &str = "
    local holder = redis.call('GET', KEYS[1])
    if holder and holder ~= ARGV[1] then return 0 end
    redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
    return 1";
const DELETE_IF_OURS: &str = "
    for _, key in ipairs(KEYS) do
        if redis.call('GET', key) == ARGV[1] then redis.call('DEL', key) end
    end";
const PUT_SOURCE: &str = "
    redis.call('HSET', KEYS[1], 'status', ARGV[1], 'snapshot', ARGV[2])
    redis.call('PEXPIRE', KEYS[1], ARGV[3])";
/// The algorithm of the service's own rate limit, with the key's time to live as the timestamp.
const ADMIT: &str = "
    local ahead = math.max(redis.call('PTTL', KEYS[1]), 0) + ARGV[1]
    local wait = ahead - ARGV[1] * ARGV[2]
    if wait > 0 then return wait end
    redis.call('SET', KEYS[1], 1, 'PX', ahead)
    return 0";
/// KEYS[1] is the key that names no shop, which release 0.1.0 reads and writes. A mark of its own there
/// means that the grant is used. Ours starts with `shop:`, and only keeps such replicas from using it again.
const RESERVE_GRANT: &str = "
    local mark = redis.call('GET', KEYS[1])
    if mark and mark:sub(1, 5) ~= 'shop:' or redis.call('EXISTS', KEYS[2], KEYS[3]) > 0 then return 0 end
    for _, key in ipairs(KEYS) do redis.call('SET', key, ARGV[1], 'NX', 'PX', ARGV[2]) end
    return 1";

pub(crate) struct Redis {
    client: redis::Client,
    link: Mutex<Link>,
}

#[derive(Default)]
struct Link {
    connection: Option<MultiplexedConnection>,
    /// When it last failed, and why.
    failure: Option<(Instant, String)>,
}

impl Redis {
    pub(crate) fn new(url: &Secret) -> io::Result<Self> {
        // For rediss://.
        install_crypto();
        let client =
            redis::Client::open(url.expose()).map_err(|_| io::Error::other("`redis` is no Redis URL"))?;
        Ok(Self { client, link: Mutex::default() })
    }

    pub(crate) async fn ping(&self) -> Result<(), String> {
        self.run(&cmd("PING")).await
    }

    /// Whether it takes a write, which one that is full or a read-only replica does not.
    pub(crate) async fn check(&self) -> Result<(), String> {
        let outcome = self.run(cmd("SET").arg(key("probe", "write")).arg(1).arg("PX").arg(1)).await;
        outcome.map_err(|why| {
            format!("cannot write to Redis, so catalogs are not shared and grants are refused: {why}")
        })
    }

    fn run<T: FromRedisValue + Send + 'static>(&self, command: &Cmd) -> Pending<'_, T> {
        let command = command.clone();
        Box::pin(async move {
            match command.query_async(&mut self.connection().await?).await {
                Ok(value) => Ok(value),
                // Redis is there but refuses this command, as when it is full. Reads still work.
                Err(error) if error.code().is_some_and(|code| code == "OOM") => {
                    Err(format!("Redis is full: {error}"))
                }
                Err(error) => Err(self.link.lock().await.fail(&error)),
            }
        })
    }

    async fn connection(&self) -> Result<MultiplexedConnection, String> {
        let mut link = self.link.lock().await;
        if let Some(connection) = &link.connection {
            return Ok(connection.clone());
        }
        if let Some((_, why)) = link.failure.as_ref().filter(|(at, _)| at.elapsed() < RECONNECT_AFTER) {
            return Err(why.clone());
        }
        let config = AsyncConnectionConfig::new()
            .set_connection_timeout(Some(TIMEOUT))
            .set_response_timeout(Some(TIMEOUT));
        match self.client.get_multiplexed_async_connection_with_config(&config).await {
            Ok(connection) => {
                tracing::info!("connected to redis");
                *link = Link { connection: Some(connection.clone()), failure: None };
                Ok(connection)
            }
            Err(error) => Err(link.fail(&error)),
        }
    }
}

impl Shared for Redis {
    fn status<'a>(&'a self, source: &'a str) -> Pending<'a, Option<String>> {
        self.run(cmd("HGET").arg(key("source", source)).arg("status"))
    }

    fn snapshot<'a>(&'a self, source: &'a str) -> Pending<'a, Option<String>> {
        self.run(cmd("HGET").arg(key("source", source)).arg("snapshot"))
    }

    fn put<'a>(&'a self, source: &'a str, status: String, snapshot: String) -> Pending<'a, ()> {
        self.run(
            script(PUT_SOURCE, "source", &[source]).arg(status).arg(snapshot).arg(millis(SOURCE_LIFETIME)),
        )
    }

    fn hold_lease<'a>(&'a self, source: &'a str, holder: &'a str, time: Duration) -> Pending<'a, bool> {
        self.run(script(HOLD_LEASE, "lease", &[source]).arg(holder).arg(millis(time)))
    }

    fn release_lease<'a>(&'a self, source: &'a str, holder: &'a str) -> Pending<'a, ()> {
        self.run(script(DELETE_IF_OURS, "lease", &[source]).arg(holder))
    }

    fn admit<'a>(&'a self, client: &'a str, spacing: Duration, burst: u32) -> Pending<'a, Option<Duration>> {
        let wait = self.run(script(ADMIT, "rate", &[client]).arg(millis(spacing).max(1)).arg(burst));
        wait.map_ok(|millis| Some(Duration::from_millis(millis))).boxed()
    }
}

impl Ledger for Redis {
    fn reserve<'a>(&'a self, grant: &'a GrantRecord) -> Pending<'a, bool> {
        self.run(grant_script(RESERVE_GRANT, grant).arg(millis(grant.keep_for)))
    }

    fn release<'a>(&'a self, grant: &'a GrantRecord) -> Pending<'a, ()> {
        self.run(&grant_script(DELETE_IF_OURS, grant))
    }
}

impl Link {
    fn fail(&mut self, error: &redis::RedisError) -> String {
        if self.connection.take().is_some() || self.failure.is_none() {
            tracing::error!(%error, "redis is unavailable: tables are still served, grants are refused");
        }
        self.failure = Some((Instant::now(), error.to_string()));
        error.to_string()
    }
}

fn key(kind: &str, name: &str) -> String {
    format!("{PREFIX}:{kind}:{name}")
}

fn script(lua: &str, kind: &str, names: &[&str]) -> Cmd {
    let mut eval = cmd("EVAL");
    eval.arg(lua).arg(names.len()).arg(Vec::from_iter(names.iter().map(|name| key(kind, name))));
    eval
}

fn grant_script(lua: &str, grant: &GrantRecord) -> Cmd {
    let [first, second] = &grant.shop_keys;
    let mut eval = script(lua, "grant", &[&grant.local_key, first, second]);
    eval.arg(format!("shop:{}", grant.holder));
    eval
}

fn millis(duration: Duration) -> u64 {
    duration.as_millis() as u64
}
