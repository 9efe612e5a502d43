//! `[sources.NAME]`

use std::collections::BTreeSet;
use std::time::Duration;

use plancompare_core::{AssumedCurrency, Options, Vendor};
use serde_json::json;

use super::reader::{Entry, Error, Result, Section, fail, suggest};
use super::secret::Secret;
use super::{Context, Purpose};
use crate::host::{Files, Host};
use plancompare_clients::digest::digest;
use plancompare_clients::{Client, Limits, Profile, Settings};

const VENDOR_REFRESH: Duration = Duration::from_secs(300);
const FILE_REFRESH: Duration = Duration::from_secs(30);
const MAX_STALE: Duration = Duration::from_secs(24 * 3600);
const COMMON_KEYS: [&str; 4] = ["vendor", "assume_currency", "refresh", "max_stale"];
const VENDOR_KEYS: [&str; 5] = ["base_url", "product", "timeout", "checkout", "webhook_secret"];

pub(crate) struct SourceConfig {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) options: Options,
    pub(crate) refresh: Duration,
    pub(crate) max_stale: Duration,
    /// A hash of the settings that decide what the catalog holds, credentials aside.
    pub(crate) identity: String,
    /// A short hash of `identity` and the credentials.
    pub(crate) credentials: String,
}

pub(crate) enum Origin {
    Vendor {
        client: Box<Client>,
        settings: Box<Settings>,
    },
    /// By the name that the config gives it.
    File(String),
}

impl SourceConfig {
    pub(super) fn read(name: String, mut section: Section, context: &Context) -> Result<Self> {
        let vendor = section.optional("vendor", vendor)?;
        let files = &*context.host.files;
        let mut options = Options::default();
        (options.source, options.vendor) = (Some(name.clone()), vendor);
        let origin = match vendor.and_then(plancompare_clients::profile) {
            _ if section.has("file") => {
                section.allow_only(&[&COMMON_KEYS[..], &["file"]].concat())?;
                Origin::File(existing_file(&section.require("file", "")?, files)?)
            }
            Some(profile) => connect(profile, &mut section, context)?,
            None => {
                let fix = r#"add vendor = "NAME" for your billing vendor, or file = "plans.json""#;
                return fail(section.at, format!("[{}] has nothing to read plans from; {fix}", section.name));
            }
        };
        let (assumed, currencies) = section.optional("assume_currency", assume_currency)?.unwrap_or_default();
        options.assume_currency = currencies;
        let refresh = refresh(section.take("refresh"), &origin)?;
        let own_max_stale = section.optional("max_stale", |entry| Ok((entry.duration()?, entry.at)))?;
        let max_stale = match own_max_stale.or(context.max_stale) {
            Some((max_stale, at)) if max_stale <= refresh => {
                let fix = format!("raise it, or lower `refresh` in [{}]", section.name);
                return fail(at, format!("`max_stale` must be longer than `refresh` ({refresh:?}); {fix}"));
            }
            Some((max_stale, _)) => max_stale,
            None => MAX_STALE.max(refresh * 3),
        };
        let (place, credentials) = origin.describe(files);
        let vendor = vendor.map_or("", Vendor::as_str);
        let identity = digest(&[&name, vendor, &place, &assumed].map(str::as_bytes));
        let credentials = digest(&[identity.as_bytes(), credentials.as_bytes()])[..12].into();
        Ok(Self { name, origin, options, refresh, max_stale, identity, credentials })
    }

    /// Has the client read these coupons too. The identity stays, so the prices in hand are served meanwhile.
    pub(super) fn read_coupons(&mut self, names: BTreeSet<String>, host: &Host) -> Result<()> {
        let Origin::Vendor { client, settings } = &mut self.origin else { return Ok(()) };
        if names.is_empty() {
            return Ok(());
        }
        settings.coupons = names;
        **client = Client::new((**settings).clone(), host.transport.clone(), host.clock.clone())
            .map_err(|error| Error { at: None, message: error.message })?;
        Ok(())
    }

    pub(crate) fn client(&self) -> Option<&Client> {
        match &self.origin {
            Origin::Vendor { client, .. } => Some(client),
            Origin::File(_) => None,
        }
    }

    pub(crate) fn has_webhook(&self) -> bool {
        self.client().is_some_and(Client::has_webhook)
    }

    pub(crate) fn is_test_account(&self) -> bool {
        self.client().is_some_and(Client::is_test_account)
    }

    /// The name under which replicas share it. Credentials count, so a test account and a live one can use one store.
    pub(crate) fn shared_key(&self) -> String {
        let key = format!("{}:{}", self.name, self.credentials);
        match &self.origin {
            // A catalog holds only the coupons that its replica asked for.
            Origin::Vendor { settings, .. } if !settings.coupons.is_empty() => {
                format!("{key}-{}", &digest(&[json!(settings.coupons).to_string().as_bytes()])[..12])
            }
            _ => key,
        }
    }

    /// The vendor's address, and the credentials in the clear. No other setting changes these.
    pub(crate) fn account(&self) -> (String, String) {
        let Origin::Vendor { client, settings } = &self.origin else { return Default::default() };
        (client.base_url().into(), json!(settings.credentials).to_string())
    }

    /// The least pause that keeps refreshes of `calls` calls within the vendor's quota.
    pub(crate) fn quota_pause(&self, calls: u64) -> Duration {
        let client = self.client().filter(|client| !client.is_loopback());
        client.map_or(Duration::ZERO, |client| client.profile().quota.time_for(calls))
    }

    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        let same_origin = match (&self.origin, &other.origin) {
            (Origin::Vendor { settings: ours, .. }, Origin::Vendor { settings: theirs, .. }) => {
                ours == theirs
            }
            // A file is read again on every reload.
            _ => false,
        };
        same_origin
            && (&self.identity, self.refresh, self.max_stale)
                == (&other.identity, other.refresh, other.max_stale)
    }
}

impl Origin {
    /// Where the plans are, and the credentials that reach them.
    fn describe(&self, files: &dyn Files) -> (String, String) {
        match self {
            Self::File(path) => (files.locate(path), String::new()),
            Self::Vendor { settings, .. } => (
                json!([settings.base_url, settings.product, settings.extra]).to_string(),
                json!(settings.credentials).to_string(),
            ),
        }
    }
}

fn vendor(entry: Entry) -> Result<Vendor> {
    let name = entry.text()?;
    name.parse().or_else(|_| {
        let names: Vec<_> = Vendor::ALL.iter().map(|vendor| vendor.as_str()).collect();
        fail(entry.at, format!("unknown `vendor`; {}", suggest(name, &names)))
    })
}

/// The setting as text, and what it means.
fn assume_currency(entry: Entry) -> Result<(String, AssumedCurrency)> {
    let at = entry.at;
    let items = entry.items();
    let text = items.iter().map(Entry::text).collect::<Result<Vec<_>>>()?.join(",").to_uppercase();
    match text.parse() {
        Ok(currencies) => Ok((text, currencies)),
        Err(error) => fail(at, format!(r#"`assume_currency`: {error}; write "EUR", or ["USD", "IN=INR"]"#)),
    }
}

pub(super) fn existing_file(entry: &Entry, files: &dyn Files) -> Result<String> {
    let name = entry.path()?;
    if !files.exists(name) {
        return fail(entry.at, format!("there is no file at {}; {}", files.locate(name), files.advice()));
    }
    Ok(name.into())
}

fn connect(profile: &Profile, section: &mut Section, context: &Context) -> Result<Origin> {
    let credentials = profile.credentials.concat();
    let extras: Vec<_> = profile.settings.iter().map(|setting| setting.name).collect();
    section.allow_only(&[&COMMON_KEYS[..], &VENDOR_KEYS, &credentials, &extras].concat())?;

    let mut settings = Settings { limits: context.limits, ..Settings::new(profile.vendor) };
    let mut places = Vec::new();
    for key in [&VENDOR_KEYS[..], &credentials, &extras].concat() {
        let Some(entry) = section.take(key) else { continue };
        places.push((key, entry.at));
        match key {
            "base_url" => settings.base_url = Some(entry.text()?.into()),
            "product" => settings.product = Some(entry.scalar()?),
            "checkout" => settings.sessions = wants_sessions(&entry)?,
            // Only a running service takes events, so nothing else needs the secret at hand.
            "webhook_secret" if context.purpose == Purpose::Read => {}
            "webhook_secret" => {
                settings.webhook_secret = Some(Secret::read(entry, &*context.host.files)?.expose().into());
            }
            "timeout" => set_timeout(&mut settings.limits, entry.duration()?),
            _ if extras.contains(&key) => {
                let items: Result<Vec<_>> = entry.items().iter().map(Entry::scalar).collect();
                settings.extra.insert(key.into(), items?.join(","));
            }
            // These name an account and unlock nothing, so they may stand in the file.
            "email" | "client_id" if entry.value.is_str() => {
                settings.credentials.insert(key.into(), entry.text()?.into());
            }
            _ => {
                settings
                    .credentials
                    .insert(key.into(), Secret::read(entry, &*context.host.files)?.expose().into());
            }
        }
    }
    match Client::new(settings.clone(), context.host.transport.clone(), context.host.clock.clone()) {
        Ok(client) => Ok(Origin::Vendor { client: Box::new(client), settings: Box::new(settings) }),
        Err(error) => {
            let at = places.iter().find(|(key, _)| *key == error.key).map_or(section.at, |(_, at)| *at);
            fail(at, format!("[{}]: {}", section.name, error.message))
        }
    }
}

fn wants_sessions(entry: &Entry) -> Result<bool> {
    match entry.text()? {
        "session" => Ok(true),
        "link" => Ok(false),
        _ => entry.must(r#"be "session" or "link""#),
    }
}

fn set_timeout(limits: &mut Limits, timeout: Duration) {
    (limits.connect, limits.idle, limits.reply) = (limits.connect.min(timeout), timeout, timeout);
}

fn refresh(entry: Option<Entry>, origin: &Origin) -> Result<Duration> {
    let Origin::Vendor { client, .. } = origin else {
        return entry.map_or(Ok(FILE_REFRESH), |entry| entry.duration());
    };
    let profile = client.profile();
    let least = if client.is_loopback() { Duration::ZERO } else { profile.min_refresh() };
    let Some(entry) = entry else { return Ok(VENDOR_REFRESH.max(least)) };
    match entry.duration()? {
        refresh if refresh >= least => Ok(refresh),
        _ => {
            let seconds = least.as_millis().div_ceil(1000);
            entry.must(&format!(
                r#"be "{seconds}s" or more, to stay within {}'s quota ({})"#,
                profile.title(),
                profile.quota
            ))
        }
    }
}
