//! What replicas share. Every call fails fast while Redis is away, and callers carry on without it.

use std::net::IpAddr;
use std::time::{Duration, Instant};

use redis::aio::MultiplexedConnection;
use redis::{AsyncConnectionConfig, Cmd, FromRedisValue, cmd};
use tokio::sync::Mutex;

use crate::config::RateLimit;

/// The version is that of the keys and of the values under them.
const PREFIX: &str = "plancompare:1";
const TIMEOUT: Duration = Duration::from_secs(3);
const RECONNECT_AFTER: Duration = Duration::from_secs(1);
const SOURCE_LIFETIME: Duration = Duration::from_secs(30 * 86_400);
/// How long a replica that died during a refresh holds up the others.
pub(crate) const LEASE: Duration = Duration::from_secs(15);

const HOLD_LEASE: &str = "
    local holder = redis.call('GET', KEYS[1])
    if holder and holder ~= ARGV[1] then return 0 end
    redis.call('SET', KEYS[1], ARGV[1], 'PX', ARGV[2])
    return 1";
const DELETE_IF_OURS: &str = "if redis.call('GET', KEYS[1]) == ARGV[1] then redis.call('DEL', KEYS[1]) end";
const PUT_SOURCE: &str = "
    redis.call('HSET', KEYS[1], 'status', ARGV[1], 'snapshot', ARGV[2])
    redis.call('PEXPIRE', KEYS[1], ARGV[3])";
/// The algorithm of `checkout::rate_limit`, with the key's time to live as the timestamp.
const ADMIT: &str = "
    local ahead = math.max(redis.call('PTTL', KEYS[1]), 0) + ARGV[1]
    local wait = ahead - ARGV[1] * ARGV[2]
    if wait > 0 then return wait end
    redis.call('SET', KEYS[1], 1, 'PX', ahead)
    return 0";

/// The cause has been logged.
#[derive(Debug)]
pub(crate) struct Unavailable;

type Result<T> = std::result::Result<T, Unavailable>;

pub(crate) struct Redis {
    client: redis::Client,
    link: Mutex<Link>,
}

#[derive(Default)]
struct Link {
    connection: Option<MultiplexedConnection>,
    failed_at: Option<Instant>,
}

impl Redis {
    pub(crate) fn new(client: redis::Client) -> Self {
        // For rediss://.
        crate::platform::install_crypto();
        Self { client, link: Mutex::default() }
    }

    pub(crate) async fn ping(&self) -> Result<()> {
        self.run(&cmd("PING")).await
    }

    /// Takes or extends the sole right to refresh a source.
    pub(crate) async fn hold_lease(&self, source: &str, holder: &str) -> Result<bool> {
        self.run(script(HOLD_LEASE, "lease", source).arg(holder).arg(millis(LEASE))).await
    }

    pub(crate) async fn release_lease(&self, source: &str, holder: &str) -> Result<()> {
        self.run(script(DELETE_IF_OURS, "lease", source).arg(holder)).await
    }

    pub(crate) async fn source_status(&self, source: &str) -> Result<Option<Vec<u8>>> {
        self.run(cmd("HGET").arg(key("source", source)).arg("status")).await
    }

    pub(crate) async fn source_snapshot(&self, source: &str) -> Result<Option<Vec<u8>>> {
        self.run(cmd("HGET").arg(key("source", source)).arg("snapshot")).await
    }

    pub(crate) async fn put_source(&self, source: &str, status: &[u8], snapshot: &[u8]) -> Result<()> {
        let lifetime = millis(SOURCE_LIFETIME);
        self.run(script(PUT_SOURCE, "source", source).arg(status).arg(snapshot).arg(lifetime)).await
    }

    /// False where someone else holds the grant.
    pub(crate) async fn reserve_grant(&self, grant: &str, holder: &str, keep: Duration) -> Result<bool> {
        let mut set = cmd("SET");
        set.arg(key("grant", grant)).arg(holder).arg("NX").arg("PX").arg(millis(keep));
        Ok(self.run::<Option<String>>(&set).await?.is_some())
    }

    pub(crate) async fn release_grant(&self, grant: &str, holder: &str) -> Result<()> {
        self.run(script(DELETE_IF_OURS, "grant", grant).arg(holder)).await
    }

    /// How long the client must wait; zero where it is admitted.
    pub(crate) async fn admit(&self, client: IpAddr, limit: RateLimit) -> Result<Duration> {
        let mut admit = script(ADMIT, "rate", &client.to_string());
        admit.arg(millis(limit.spacing()).max(1)).arg(limit.burst);
        self.run(&admit).await.map(Duration::from_millis)
    }

    async fn run<T: FromRedisValue>(&self, command: &Cmd) -> Result<T> {
        let mut connection = self.connection().await?;
        match command.query_async(&mut connection).await {
            Ok(value) => Ok(value),
            Err(error) => Err(self.link.lock().await.fail(&error)),
        }
    }

    async fn connection(&self) -> Result<MultiplexedConnection> {
        let mut link = self.link.lock().await;
        if let Some(connection) = &link.connection {
            return Ok(connection.clone());
        }
        if link.failed_at.is_some_and(|at| at.elapsed() < RECONNECT_AFTER) {
            return Err(Unavailable);
        }
        let config = AsyncConnectionConfig::new()
            .set_connection_timeout(Some(TIMEOUT))
            .set_response_timeout(Some(TIMEOUT));
        match self.client.get_multiplexed_async_connection_with_config(&config).await {
            Ok(connection) => {
                tracing::info!("connected to redis");
                *link = Link { connection: Some(connection.clone()), failed_at: None };
                Ok(connection)
            }
            Err(error) => Err(link.fail(&error)),
        }
    }
}

impl Link {
    fn fail(&mut self, error: &redis::RedisError) -> Unavailable {
        if self.connection.take().is_some() || self.failed_at.is_none() {
            tracing::error!(%error, "redis is unavailable: tables are still served, grants are refused");
        }
        self.failed_at = Some(Instant::now());
        Unavailable
    }
}

fn key(kind: &str, name: &str) -> String {
    format!("{PREFIX}:{kind}:{name}")
}

fn script(lua: &str, kind: &str, name: &str) -> Cmd {
    let mut eval = cmd("EVAL");
    eval.arg(lua).arg(1).arg(key(kind, name));
    eval
}

fn millis(duration: Duration) -> u64 {
    duration.as_millis() as u64
}
