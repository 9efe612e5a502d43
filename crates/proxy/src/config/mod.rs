//! The config file. A `Config` that loads is one that the proxy can start with.

mod reader;
mod secret;
mod source;
mod table;

use std::fmt;
use std::fs::File;
use std::io::Read;
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use ipnet::IpNet;
use plancompare_core::decode_text;
use reqwest::Url;

use self::reader::{Entry, Mistake, Section, mistake};
use self::secret::Secret;
pub(crate) use self::source::{Origin, SourceConfig};
pub(crate) use self::table::TableConfig;
use crate::clients::Limits;

const MAX_BYTES: u64 = 4 << 20;
const CLIENT_TIMEOUT: Duration = Duration::from_secs(30);
const KEYS: [&str; 11] = [
    "allow_origins",
    "state_dir",
    "redis",
    "listen",
    "operator_listen",
    "trusted_proxies",
    "client_timeout",
    "max_stale",
    "rate_limit",
    "sources",
    "tables",
];

/// A checked config, with its secrets read.
pub struct Config {
    pub(crate) listen: Option<SocketAddr>,
    pub(crate) operator_listen: Option<SocketAddr>,
    pub(crate) origins: Origins,
    pub(crate) trusted_proxies: Vec<IpNet>,
    pub(crate) client_timeout: Duration,
    pub(crate) rate_limit: RateLimit,
    pub(crate) state_dir: Option<PathBuf>,
    pub(crate) redis: Option<RedisConfig>,
    pub(crate) sources: Vec<Arc<SourceConfig>>,
    pub(crate) tables: Vec<Arc<TableConfig>>,
    warnings: Vec<String>,
}

/// What is wrong with a config, on which line, and the fix. It never quotes a secret.
#[derive(Debug)]
pub struct ConfigError {
    file: PathBuf,
    line: Option<usize>,
    message: String,
}

pub(crate) enum Origins {
    /// Any page may read; none but our own may post.
    Default,
    /// `"*"`: any page may read and post.
    Any,
    Listed(Vec<String>),
}

#[derive(Clone, Copy)]
pub(crate) struct RateLimit {
    pub(crate) burst: u32,
    pub(crate) per_minute: u32,
}

pub(crate) struct RedisConfig {
    pub(crate) url: Secret,
    pub(crate) client: redis::Client,
}

/// What a section needs to know of the rest.
struct Context<'a> {
    folder: &'a Path,
    limits: Limits,
    serving: bool,
    /// The default for sources, and its place in the file.
    max_stale: Option<(Duration, usize)>,
}

impl Config {
    /// Reads the file and every secret that it names.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, ConfigError> {
        Self::load_with(path.as_ref(), true, Limits::default())
    }

    /// Leaves out `redis` and `grant_secret`, so that a job which only reads prices need not be given them.
    pub fn load_for_reading(path: impl AsRef<Path>) -> Result<Self, ConfigError> {
        Self::load_with(path.as_ref(), false, Limits::default())
    }

    /// Lets tests reach a limit quickly.
    #[doc(hidden)]
    pub fn load_with_limits(path: impl AsRef<Path>, limits: Limits) -> Result<Self, ConfigError> {
        Self::load_with(path.as_ref(), true, limits)
    }

    /// In the file's order.
    pub fn table_names(&self) -> impl Iterator<Item = &str> {
        self.tables.iter().map(|table| table.name.as_str())
    }

    /// What had to be guessed. A server logs these by itself.
    pub fn warnings(&self) -> impl Iterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }

    pub(crate) fn source(&self, name: &str) -> Option<&Arc<SourceConfig>> {
        self.sources.iter().find(|source| source.name == name)
    }

    fn load_with(path: &Path, serving: bool, limits: Limits) -> Result<Self, ConfigError> {
        let error = |line, message| ConfigError { file: path.into(), line, message };
        let unreadable = |why| error(None, format!("cannot read the config: {why}"));
        let (text, is_windows_1252) = read_text(path, MAX_BYTES).map_err(unreadable)?;
        let text = without_code_fence(text.replace("\r\n", "\n").replace('\r', "\n"));
        let absolute = std::path::absolute(path).map_err(|why| unreadable(why.to_string()))?;
        let folder = absolute.parent().unwrap_or(&absolute);
        let line = |at| text.bytes().take(at).filter(|&byte| byte == b'\n').count() + 1;
        let mut config = Self::parse(&text, Context { folder, limits, serving, max_stale: None })
            .map_err(|Mistake { at, message }| error(at.map(line), message))?;
        if is_windows_1252 {
            let message = "this is not UTF-8, so it is read as Windows-1252; save the file as UTF-8";
            config
                .warnings
                .push(error(text.find(|c: char| !c.is_ascii()).map(line), message.into()).to_string());
        }
        Ok(config)
    }

    fn parse(text: &str, mut context: Context) -> reader::Result<Self> {
        let mut top = Section::parse(text)?;
        top.allow_only(&KEYS)?;
        let folder = context.folder;
        context.max_stale = top.optional("max_stale", |entry| Ok((entry.duration()?, entry.at)))?;
        let mut config = Self {
            listen: top.optional("listen", address)?,
            operator_listen: top.optional("operator_listen", address)?,
            origins: top.optional("allow_origins", origins)?.unwrap_or(Origins::Default),
            trusted_proxies: top.optional("trusted_proxies", networks)?.unwrap_or_default(),
            client_timeout: top
                .optional("client_timeout", |entry| entry.duration())?
                .unwrap_or(CLIENT_TIMEOUT),
            rate_limit: top.optional("rate_limit", RateLimit::read)?.unwrap_or(RateLimit::DEFAULT),
            state_dir: top.optional("state_dir", |entry| entry.path(folder))?,
            redis: top
                .take("redis")
                .filter(|_| context.serving)
                .map(|entry| redis(entry, folder))
                .transpose()?,
            sources: Vec::new(),
            tables: Vec::new(),
            warnings: Vec::new(),
        };
        let (sources, tables) = (top.children("sources")?, top.children("tables")?);
        for (_, section) in sources.iter().chain(&tables) {
            section.refuse_misplaced(
                KEYS.iter().copied().filter(|key| !["max_stale", "sources"].contains(key)),
            )?;
        }
        for (name, section) in sources {
            config.sources.push(Arc::new(SourceConfig::read(name, section, &context)?));
        }
        if config.sources.is_empty() {
            let message =
                "there is no [sources.NAME] section; `plancompare init` writes a config to start from";
            return Err(Mistake { at: None, message: message.into() });
        }
        for (name, section) in tables {
            config.tables.push(Arc::new(TableConfig::read(name, section, &config, &context)?));
        }
        if config.tables.is_empty() && context.serving {
            let fix = format!(r#"add [tables.main] with sources = ["{}"]"#, config.sources[0].name);
            return mistake(text.trim_end().len(), format!("there is no table to serve; {fix}"));
        }
        Ok(config)
    }
}

impl Origins {
    pub(crate) fn lists(&self, origin: &[u8]) -> bool {
        match self {
            Self::Default => false,
            Self::Any => true,
            Self::Listed(origins) => origins.iter().any(|listed| listed.as_bytes() == origin),
        }
    }
}

impl RateLimit {
    const DEFAULT: Self = Self { burst: 20, per_minute: 10 };

    fn read(entry: Entry) -> reader::Result<Self> {
        let mut section = entry.section("rate_limit".into())?;
        section.allow_only(&["burst", "per_minute"])?;
        let mut number = |key| section.optional(key, |entry| entry.number(1..=1_000_000));
        Ok(Self {
            burst: number("burst")?.unwrap_or(Self::DEFAULT.burst),
            per_minute: number("per_minute")?.unwrap_or(Self::DEFAULT.per_minute),
        })
    }

    /// The time in which one post is earned back.
    pub(crate) fn spacing(self) -> Duration {
        Duration::from_secs(60) / self.per_minute
    }
}

/// An address to listen on: `127.0.0.1:8080`, `[::]:8080` or `localhost:8080`.
pub fn parse_address(text: &str) -> Result<SocketAddr, String> {
    let found = text.to_socket_addrs().ok().and_then(|found| found.min_by_key(SocketAddr::is_ipv6));
    found.ok_or_else(|| r#"be a host and a port, such as "127.0.0.1:8080""#.into())
}

fn address(entry: Entry) -> reader::Result<SocketAddr> {
    parse_address(entry.value.as_str().unwrap_or_default().trim()).or_else(|be| entry.must(&be))
}

fn origins(entry: Entry) -> reader::Result<Origins> {
    let mut listed = Vec::new();
    for item in entry.items() {
        let text = item.text()?;
        if text == "*" {
            return Ok(Origins::Any);
        }
        match web_url(text).filter(|url| url.path() == "/" && url.query().is_none() && !text.contains('*')) {
            Some(url) => listed.push(url.origin().ascii_serialization()),
            None => {
                return item.must(r#"list origins such as "https://shop.example", with no path or wildcard"#);
            }
        }
    }
    Ok(Origins::Listed(listed))
}

fn web_url(text: &str) -> Option<Url> {
    Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https"))
}

fn networks(entry: Entry) -> reader::Result<Vec<IpNet>> {
    let network = |item: Entry| {
        let text = item.text()?;
        let parsed = text.parse().or_else(|_| text.parse::<IpAddr>().map(IpNet::from));
        parsed.or_else(|_| item.must(r#"list addresses or networks, such as "127.0.0.1" or "10.0.0.0/8""#))
    };
    entry.items().into_iter().map(network).collect()
}

fn redis(entry: Entry, folder: &Path) -> reader::Result<RedisConfig> {
    let at = entry.at;
    let url = Secret::read(entry, folder)?;
    match redis::Client::open(url.expose()) {
        Ok(client) => Ok(RedisConfig { url, client }),
        Err(_) => {
            mistake(at, "`redis` must name a secret that holds a URL such as redis://:password@host:6379/0")
        }
    }
}

/// A config copied from Markdown. The fence's lines stay, empty, so that line numbers hold.
fn without_code_fence(text: String) -> String {
    let Some(fenced) = text.trim().strip_prefix("```").and_then(|rest| rest.strip_suffix("```")) else {
        return text;
    };
    let before = &text[..text.len() - text.trim_start().len()];
    fenced.find('\n').map_or_else(String::new, |newline| [before, &fenced[newline..]].concat())
}

/// Reads text in any encoding that an editor may have saved it in, and tells whether that was a guess.
fn read_text(path: &Path, max_bytes: u64) -> Result<(String, bool), String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(max_bytes + 1).read_to_end(&mut bytes))
        .map_err(|e| e.to_string())?;
    if bytes.len() as u64 > max_bytes {
        return Err(format!("it is larger than {} KiB", max_bytes / 1024));
    }
    decode_text(&bytes)
        .map(|text| (text.content.into_owned(), text.is_windows_1252))
        .map_err(|error| error.to_string())
}

impl fmt::Display for ConfigError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}, line {line}: {}", self.file.display(), self.message),
            None => write!(f, "{}: {}", self.file.display(), self.message),
        }
    }
}

impl std::error::Error for ConfigError {}

impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Config")
            .field("tables", &self.table_names().collect::<Vec<_>>())
            .finish_non_exhaustive()
    }
}
