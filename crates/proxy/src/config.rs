//! The config as a file, with the keys that only this host has.

use std::net::{SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::{fmt, ops};

use plancompare_clients::Limits;
use plancompare_service::ConfigError;
use plancompare_service::config::reader::{self, Entry, fail};
use plancompare_service::config::{Document, Purpose, Secret};
use plancompare_service::host::{Files, Host};

use crate::host::{SystemClock, host, read_at_most};

/// A checked config, with its secrets read.
pub struct Config {
    pub(crate) service: plancompare_service::Config,
    pub(crate) addresses: Addresses,
    pub(crate) storage: StorageConfig,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Addresses {
    pub(crate) public: Option<SocketAddr>,
    pub(crate) operator: Option<SocketAddr>,
}

#[derive(Clone, PartialEq)]
pub(crate) struct StorageConfig {
    pub(crate) state_dir: Option<PathBuf>,
    pub(crate) redis_url: Option<Secret>,
}

impl Config {
    /// Reads the file and every secret that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ConfigError> {
        Self::load_with(path, Limits::default(), |host| host)
    }

    /// Leaves out `redis` and `grant_secret`, so that a job which only reads prices need not be given them.
    pub fn load_for_reading(path: impl AsRef<Path>) -> Result<Self, ConfigError> {
        Self::read(path.as_ref(), false, Limits::default(), |host| host)
    }

    /// Lets tests reach a limit quickly, and replace the clock or the network.
    pub fn load_with(
        path: impl AsRef<Path>,
        limits: Limits,
        adapt: impl FnOnce(Host) -> Host,
    ) -> Result<Self, ConfigError> {
        Self::read(path.as_ref(), true, limits, adapt)
    }

    fn read(
        path: &Path,
        serving: bool,
        limits: Limits,
        adapt: impl FnOnce(Host) -> Host,
    ) -> Result<Self, ConfigError> {
        let name = path.display().to_string();
        let unreadable = |why| ConfigError::unreadable(&name, why);
        let document =
            Document::decode(&name, &read_at_most(path, Document::MAX_BYTES + 1).map_err(unreadable)?)?;
        let absolute = std::path::absolute(path).map_err(unreadable)?;
        let folder = absolute.parent().unwrap_or(&absolute);
        let host = adapt(host(folder, Arc::new(SystemClock::default())));

        let (addresses, storage) = document.read(|mut top| {
            let addresses = Addresses {
                public: top.optional("listen", address)?,
                operator: top.optional("operator_listen", address)?,
            };
            let state_dir = top.optional("state_dir", |entry| Ok(folder.join(entry.path()?)))?;
            let redis_url = top.take("redis").filter(|_| serving).map(|entry| redis_url(entry, &*host.files));
            Ok((addresses, StorageConfig { state_dir, redis_url: redis_url.transpose()? }))
        })?;
        let purpose = match storage {
            _ if !serving => Purpose::Read,
            StorageConfig { state_dir: None, redis_url: None } => {
                Purpose::ServeWithoutGrants(r#"add state_dir = "state" (or redis) at the top of the file"#)
            }
            _ => Purpose::Serve,
        };
        let service = plancompare_service::Config::read_with_limits(&document, &host, purpose, limits)?;
        Ok(Self { service, addresses, storage })
    }
}

impl ops::Deref for Config {
    type Target = plancompare_service::Config;

    fn deref(&self) -> &Self::Target {
        &self.service
    }
}

impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.service.fmt(f)
    }
}

/// An address to listen on: `127.0.0.1:8080`, `[::]:8080` or `localhost:8080`.
pub fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    found.ok_or_else(|| r#"be a host and a port, such as "127.0.0.1:8080""#.into())
}

fn address(entry: Entry) -> reader::Result<SocketAddr> {
    parse_address(entry.text().unwrap_or_default()).or_else(|be| entry.must(&be))
}

fn redis_url(entry: Entry, files: &dyn Files) -> reader::Result<Secret> {
    let at = entry.at;
    let url = Secret::read(entry, files)?;
    match redis::Client::open(url.expose()) {
        Ok(_) => Ok(url),
        Err(_) => {
            fail(at, "`redis` must name a secret that holds a URL such as redis://:password@host:6379/0")
        }
    }
}
