//! The config. A `Config` that loads is one that the service can start with.
//!
//! It is read key by key, because serde's own errors quote the value, which may be a secret in the wrong
//! place. A table's settings hold no secret, and go through serde.

mod document;
mod features;
mod policy;
pub mod reader;
mod secret;
mod source;
mod table;

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use plancompare_clients::Limits;
use plancompare_clients::digest::digest;
use url::Url;

pub use self::document::{ConfigError, Document};
pub(crate) use self::policy::{Origins, Policy, RateLimit};
use self::reader::{Error, Section, fail};
pub use self::secret::Secret;
pub(crate) use self::source::{Origin, SourceConfig};
pub(crate) use self::table::TableConfig;
use crate::host::Host;

const CLIENT_TIMEOUT: Duration = Duration::from_secs(30);
const KEYS: [&str; 9] = [
    "public_url",
    "allow_origins",
    "trusted_proxies",
    "client_timeout",
    "country_header",
    "max_stale",
    "rate_limit",
    "sources",
    "tables",
];
/// These are for the host to read or to ignore, so that one config suits every host.
const HOST_KEYS: [&str; 4] = ["state_dir", "redis", "listen", "operator_listen"];

/// A checked config, with its secrets read.
pub struct Config {
    pub(crate) host: Host,
    pub(crate) policy: Policy,
    pub(crate) client_timeout: Duration,
    pub(crate) sources: Vec<Arc<SourceConfig>>,
    pub(crate) tables: Vec<Arc<TableConfig>>,
    warnings: Vec<String>,
}

/// What a config is read for.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// A job that only reads prices, and so need not be given `grant_secret`.
    Read,
    Serve,
    /// On a host that has no ledger. A `grant_secret` is then an error, which ends with this advice.
    ServeWithoutGrants(&'static str),
}

/// What a section needs to know of the rest.
struct Context<'a> {
    host: &'a Host,
    limits: Limits,
    purpose: Purpose,
    /// The default for sources, and its place in the file.
    max_stale: Option<(Duration, usize)>,
}

impl Config {
    /// Checks a config, and reads every secret that it names. Nothing is sent.
    pub fn read(document: &Document, host: &Host, purpose: Purpose) -> Result<Self, ConfigError> {
        Self::read_with_limits(document, host, purpose, Limits::default())
    }

    pub fn read_with_limits(
        document: &Document,
        host: &Host,
        purpose: Purpose,
        mut limits: Limits,
    ) -> Result<Self, ConfigError> {
        if purpose != Purpose::Read {
            // A service has its own schedule of retries, which the operator can see and replicas share.
            limits.retry_patience = Duration::ZERO;
        }
        document.read(|top| Self::parse(top, document, Context { host, limits, purpose, max_stale: None }))
    }

    /// In the file's order.
    pub fn table_names(&self) -> impl Iterator<Item = &str> {
        self.tables.iter().map(|table| table.name.as_str())
    }

    /// The sources that read a vendor's test account.
    pub fn test_sources(&self) -> impl Iterator<Item = &str> {
        self.sources.iter().filter(|source| source.is_test_account()).map(|source| source.name.as_str())
    }

    /// Where its `file` sources and features spreadsheets are.
    pub fn files(&self) -> impl Iterator<Item = String> {
        let sources = self.sources.iter().filter_map(|source| match &source.origin {
            Origin::File(name) => Some(name),
            Origin::Vendor { .. } => None,
        });
        let sheets = self.tables.iter().filter_map(|table| Some(&table.features.as_ref()?.name));
        sources.chain(sheets).map(|name| self.host.files.locate(name))
    }

    /// What had to be guessed. A service logs these by itself.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }

    /// How long a client may stall.
    pub fn client_timeout(&self) -> Duration {
        self.client_timeout
    }

    pub(crate) fn source(&self, name: &str) -> Option<&Arc<SourceConfig>> {
        self.sources.iter().find(|source| source.name == name)
    }

    /// Tells this shop from others that use the same store, and is the same on each of its replicas.
    pub(crate) fn shop_key(&self) -> String {
        let accounts = self
            .sources
            .iter()
            .filter(|source| source.client().is_some())
            .map(|source| source.credentials.as_str());
        let secrets = self.tables.iter().filter_map(|table| table.grant_secret.as_ref()).map(Secret::expose);
        digest(&Vec::from_iter(accounts.chain(secrets).map(str::as_bytes)))[..12].into()
    }

    fn parse(mut top: Section, document: &Document, mut context: Context) -> reader::Result<Self> {
        let keys = [&KEYS[..], &HOST_KEYS].concat();
        top.allow_only(&keys)?;
        context.max_stale = top.optional("max_stale", |entry| Ok((entry.duration()?, entry.at)))?;
        let mut config = Self {
            host: context.host.clone(),
            policy: Policy::read(&mut top)?,
            client_timeout: top
                .optional("client_timeout", |entry| entry.duration())?
                .unwrap_or(CLIENT_TIMEOUT),
            sources: Vec::new(),
            tables: Vec::new(),
            warnings: Vec::from_iter(document.warning()),
        };
        let (sources, tables) = (top.children("sources")?, top.children("tables")?);
        for (_, section) in sources.iter().chain(&tables) {
            section.refuse_misplaced(
                keys.iter().copied().filter(|key| !["max_stale", "sources"].contains(key)),
            )?;
        }
        for (name, section) in sources {
            config.sources.push(Arc::new(SourceConfig::read(name, section, &context)?));
        }
        if config.sources.is_empty() {
            let message =
                "there is no [sources.NAME] section; `plancompare init` writes a config to start from";
            return Err(Error { at: None, message: message.into() });
        }
        for (name, section) in tables {
            let table = TableConfig::read(name, section, &config, &context)?;
            config.warnings.extend(table.features.as_ref().and_then(|file| file.warning()));
            config.tables.push(Arc::new(table));
        }
        for source in config.sources.iter_mut().filter_map(Arc::get_mut) {
            let names = config.tables.iter().filter_map(|table| table.coupon_at(&source.name));
            source.read_coupons(names.map(str::to_owned).collect(), context.host)?;
        }
        if config.tables.is_empty() && context.purpose != Purpose::Read {
            let fix = format!(r#"add [tables.main] with sources = ["{}"]"#, config.sources[0].name);
            return fail(document.end(), format!("there is no table to serve; {fix}"));
        }
        Ok(config)
    }
}

fn web_url(text: &str) -> Option<Url> {
    Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
}

impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Config")
            .field("tables", &self.table_names().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
