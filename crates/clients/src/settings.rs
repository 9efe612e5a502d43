//! A source's settings, and their checks.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use plancompare_core::{Country, Vendor};
use url::Url;

use crate::Clock;
use crate::api::Api;
use crate::profile::{Checkout, Profile, Setting, SettingKind};

/// What a [`Client`](super::Client) is built from.
#[derive(Clone, PartialEq, Eq)]
pub struct Settings {
    pub vendor: Vendor,
    pub base_url: Option<String>,
    /// By the names in [`Profile::credentials`].
    pub credentials: BTreeMap<String, String>,
    pub product: Option<String>,
    /// The ids or codes that the source's tables give as their `coupon`. No other coupon is kept.
    pub coupons: BTreeSet<String>,
    /// Whether checkouts are created at a vendor that has links too.
    pub sessions: bool,
    pub webhook_secret: Option<String>,
    /// By the names in [`Profile::settings`].
    pub extra: BTreeMap<String, String>,
    pub limits: Limits,
}

/// Bounds on what a vendor can cost us.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub connect: Duration,
    /// The longest silence within a reply, or before it.
    pub idle: Duration,
    /// From sending a call to the last byte of its reply.
    pub reply: Duration,
    /// The pause before a second try; it doubles for the third.
    pub retry_pause: Duration,
    /// The longest wait that a fetch accepts from a vendor that asks for one. Past it, the fetch fails.
    pub retry_patience: Duration,
    /// For one list.
    pub max_pages: usize,
    /// For all the replies of one fetch, after decompression.
    pub max_bytes: usize,
    /// Keeps to the vendor's quota on loopback too.
    pub pace_loopback: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            connect: Duration::from_secs(10),
            idle: Duration::from_secs(30),
            reply: Duration::from_secs(120),
            retry_pause: Duration::from_millis(500),
            retry_patience: crate::exchange::READ_PATIENCE,
            max_pages: 1000,
            max_bytes: 64 << 20,
            pace_loopback: false,
        }
    }
}

/// A setting that cannot be used.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SettingsError {
    /// The key of the source's config that is wrong or missing.
    pub key: String,
    /// The cause and the fix.
    pub message: String,
}

impl SettingsError {
    pub(crate) fn new(key: &str, message: impl Into<String>) -> Self {
        Self { key: key.into(), message: message.into() }
    }
}

impl fmt::Display for SettingsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for SettingsError {}

impl fmt::Debug for Settings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Settings")
            .field("vendor", &self.vendor)
            .field("credentials", &self.credentials.keys())
            .field("product", &self.product)
            .field("extra", &self.extra)
            .finish_non_exhaustive()
    }
}

/// Settings that have passed their checks.
pub(crate) struct Account {
    pub api: &'static Api,
    pub clock: Arc<dyn Clock>,
    /// Without the vendor's own root path.
    pub base_url: Url,
    pub credentials: BTreeMap<String, String>,
    pub product: Option<String>,
    pub coupons: BTreeSet<String>,
    pub sessions: bool,
    pub webhook_secret: Option<String>,
    pub limits: Limits,
    extra: BTreeMap<String, String>,
}

impl Account {
    pub fn credential(&self, name: &str) -> &str {
        self.credentials.get(name).map_or("", String::as_str)
    }

    pub fn setting(&self, name: &str) -> Option<&str> {
        self.extra.get(name).map(String::as_str)
    }

    pub fn host(&self) -> &str {
        self.base_url.host_str().unwrap_or_default()
    }

    pub fn flag(&self, name: &str) -> bool {
        self.setting(name) == Some("true")
    }

    /// Where the vendor's checkout pages are, if the source says.
    pub fn checkout_base(&self) -> Option<Url> {
        self.setting("checkout_base")?.parse().ok()
    }
}

impl Settings {
    pub fn new(vendor: Vendor) -> Self {
        Self {
            vendor,
            base_url: None,
            credentials: BTreeMap::new(),
            product: None,
            coupons: BTreeSet::new(),
            sessions: false,
            webhook_secret: None,
            extra: BTreeMap::new(),
            limits: Limits::default(),
        }
    }

    pub(crate) fn check(self, clock: Arc<dyn Clock>) -> Result<Account, SettingsError> {
        let api = crate::vendors::api(self.vendor).ok_or_else(|| {
            let vendor = self.vendor.as_str();
            SettingsError::new(
                "vendor",
                format!("`{vendor}` has no API to call; give the source a `file` instead"),
            )
        })?;
        let profile = api.profile;
        if self.product.is_some() && !profile.filters_by_product {
            let message = format!(
                "{} cannot filter by product; remove `product`, and list `plans` in the table",
                profile.title()
            );
            return Err(SettingsError::new("product", message));
        }
        if self.sessions && profile.checkout != Checkout::Session {
            let message = format!("{} has no checkout sessions; remove `checkout`", profile.title());
            return Err(SettingsError::new("checkout", message));
        }
        let is_set = |name| self.extra.contains_key(name) || name == "product" && self.product.is_some();
        if let Some(setting) = profile.settings.iter().find(|it| it.is_required() && !is_set(it.name)) {
            let Setting { name, example, help, .. } = setting;
            return Err(SettingsError::new(
                name,
                format!("`{name}` is missing; add a line like {name} = {example}. {help}"),
            ));
        }
        let extra = self.extra.iter().map(|(name, value)| Ok((name.clone(), setting(profile, name, value)?)));
        Ok(Account {
            api,
            clock,
            base_url: base_url(api, self.base_url.as_deref())?,
            credentials: credentials(profile, self.credentials)?,
            product: self.product.map(|product| identifier("product", &product)).transpose()?,
            // What is no id would change a call's path, and can match no coupon.
            coupons: self.coupons.iter().filter_map(|name| identifier("coupon", name).ok()).collect(),
            sessions: self.sessions,
            webhook_secret: self.webhook_secret.map(|secret| webhook_secret(api, &secret)).transpose()?,
            limits: self.limits,
            extra: extra.collect::<Result<_, _>>()?,
        })
    }
}

/// Such an address is a stand-in or a gateway: it has no quota, and needs no TLS.
pub fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or("");
    host == "localhost"
        || host.trim_matches(['[', ']']).parse().is_ok_and(|address: IpAddr| address.is_loopback())
}

/// The message never quotes the URL, which may hold a password.
fn web_url(key: &str, text: &str, example: &str) -> Result<Url, SettingsError> {
    let refuse =
        |cause: &str| Err(SettingsError::new(key, format!("`{key}` {cause}; write it like {example}")));
    match Url::parse(text.trim()) {
        Ok(url) if !url.username().is_empty() || url.password().is_some() => {
            refuse("holds a user name or password")
        }
        Ok(url) if url.query().is_some() || url.fragment().is_some() => refuse("has a query or a fragment"),
        Ok(url) if url.host_str().is_some_and(|host| host.contains(['{', '}'])) => {
            refuse("still has a placeholder")
        }
        Ok(url) if url.scheme() == "https" || (url.scheme() == "http" && is_loopback(&url)) => Ok(url),
        Ok(url) if url.scheme() == "http" => refuse("must use https: plain http is for loopback only"),
        _ => refuse("is not an https URL"),
    }
}

fn base_url(&Api { profile, root, .. }: &Api, given: Option<&str>) -> Result<Url, SettingsError> {
    let example = format!("\"{}\"", profile.example_base_url);
    let text = given.or(profile.default_base_url).ok_or_else(|| {
        let message =
            format!("each {} site has its own host; add a line like base_url = {example}", profile.title());
        SettingsError::new("base_url", message)
    })?;
    let mut url = web_url("base_url", text, &example)?;
    // Vendors' pages give their base URL with some or all of the root, and people paste that.
    let path = url.path().trim_end_matches('/').to_owned();
    let cuts = root.rmatch_indices('/').map(|(index, _)| index).filter(|index| *index > 0);
    let mut roots = std::iter::once(root).chain(cuts.map(|index| &root[..index]).filter(|r| *r != "/api"));
    url.set_path(roots.find_map(|root| path.strip_suffix(root)).unwrap_or(&path));
    Ok(url)
}

fn credentials(
    profile: &Profile,
    mut given: BTreeMap<String, String>,
) -> Result<BTreeMap<String, String>, SettingsError> {
    let describe =
        |set: &&[&str]| if set.is_empty() { "none".into() } else { format!("`{}`", set.join("` and `")) };
    let sets: Vec<String> = profile.credentials.iter().map(describe).collect();
    let refuse = |name: &str, cause: &str| {
        Err(SettingsError::new(
            name,
            format!("`{name}` {cause}: {} takes {}", profile.title(), sets.join(", or ")),
        ))
    };
    let closest = profile
        .credentials
        .iter()
        .rev()
        .max_by_key(|set| set.iter().filter(|n| given.contains_key(**n)).count());
    let wanted = closest.copied().unwrap_or_default();
    if let Some(name) = given.keys().find(|name| !wanted.contains(&name.as_str())) {
        return refuse(name, "does not belong here");
    }
    if let Some(name) = wanted.iter().find(|name| !given.contains_key(**name)) {
        return refuse(name, "is missing");
    }
    for (name, value) in &mut given {
        if name != "password" {
            *value = value.trim().to_owned();
        }
        if value.is_empty() {
            return refuse(name, "is empty");
        }
        if value.contains(char::is_control) {
            return Err(SettingsError::new(
                name,
                format!("`{name}` holds a line break or a control character"),
            ));
        }
    }
    Ok(given)
}

fn webhook_secret(api: &Api, secret: &str) -> Result<String, SettingsError> {
    let message = match &api.webhook {
        Some(webhook) if (webhook.is_secret)(secret.trim()) => return Ok(secret.trim().into()),
        Some(webhook) => format!("`webhook_secret` must hold {}", webhook.secret),
        None => format!("{}'s plans are only polled; remove `webhook_secret`", api.profile.title()),
    };
    Err(SettingsError::new("webhook_secret", message))
}

fn setting(profile: &Profile, name: &str, value: &str) -> Result<String, SettingsError> {
    let setting = profile.settings.iter().find(|setting| setting.name == name).ok_or_else(|| {
        let known: Vec<_> = profile.settings.iter().map(|setting| setting.name).collect();
        let hint =
            if known.is_empty() { "remove it".into() } else { format!("it has `{}`", known.join("`, `")) };
        SettingsError::new(name, format!("{} has no setting `{name}`; {hint}", profile.title()))
    })?;
    match setting.kind {
        SettingKind::Url => web_url(name, value, setting.example).map(String::from),
        SettingKind::Id | SettingKind::Required => identifier(name, value),
        SettingKind::Countries => {
            let codes = value.split(',').map(|code| code.parse().map(|code: Country| code.to_string()));
            let refuse = |error| {
                SettingsError::new(name, format!("`{name}`: {error}; write it like {}", setting.example))
            };
            Ok(Vec::from_iter(codes.collect::<Result<BTreeSet<_>, _>>().map_err(refuse)?).join(","))
        }
        SettingKind::Flag => Some(value.trim().to_ascii_lowercase())
            .filter(|flag| flag == "true" || flag == "false")
            .ok_or_else(|| SettingsError::new(name, format!("`{name}` must be true or false"))),
    }
}

fn identifier(key: &str, value: &str) -> Result<String, SettingsError> {
    let value = value.trim();
    if value.trim_matches('.').is_empty() || value.contains(char::is_control) {
        return Err(SettingsError::new(key, format!("`{key}` must be an id from the vendor's dashboard")));
    }
    Ok(value.into())
}
