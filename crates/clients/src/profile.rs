//! What each vendor needs, for config checks, `init` and the explorer.

use std::fmt;
use std::time::Duration;

use plancompare_core::Vendor;

/// The facts about one vendor's API.
#[derive(Debug)]
pub struct Profile {
    pub vendor: Vendor,
    /// `None` where each merchant has a host of their own.
    pub default_base_url: Option<&'static str>,
    pub example_base_url: &'static str,
    /// The sets of credentials that it accepts, the preferred one first.
    pub credentials: &'static [&'static [&'static str]],
    /// Its optional settings, beyond those of every source.
    pub settings: &'static [Setting],
    pub filters_by_product: bool,
    pub quota: Quota,
    pub checkout: Checkout,
}

impl Profile {
    pub fn title(&self) -> &'static str {
        self.vendor.title()
    }

    /// The shortest `refresh` that suits the quota, for the smallest catalog.
    pub fn min_refresh(&self) -> Duration {
        Duration::from_secs(self.quota.time_for(1).as_millis().div_ceil(1000).max(10) as u64)
    }
}

/// How a shopper gets to pay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checkout {
    /// By a link, the vendor's or the merchant's.
    Link,
    /// By a link, or where the source asks for it, by a checkout created for the buyer's whole selection.
    Session,
    /// By an order, created for each buyer.
    Order,
    /// At the merchant, who then has the subscription created.
    Subscription,
}

/// A key of a source's config that only some vendors have.
#[derive(Debug)]
pub struct Setting {
    pub name: &'static str,
    /// A value, as TOML.
    pub example: &'static str,
    pub help: &'static str,
    pub(crate) kind: SettingKind,
}

impl Setting {
    pub fn is_required(&self) -> bool {
        matches!(self.kind, SettingKind::Required)
    }
}

#[derive(Debug)]
pub(crate) enum SettingKind {
    Flag,
    Url,
    Id,
    /// An id that the source must have.
    Required,
    Countries,
}

/// How many calls a vendor allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quota {
    pub(crate) calls: u32,
    pub(crate) per: Duration,
    published: bool,
}

impl Quota {
    /// Our own bound, for a vendor that states none.
    pub(crate) const UNPUBLISHED: Self = Self { published: false, ..Self::per_minute(1200) };

    pub(crate) const fn new(calls: u32, seconds: u64) -> Self {
        Self { calls, per: Duration::from_secs(seconds), published: true }
    }

    pub(crate) const fn per_minute(calls: u32) -> Self {
        Self::new(calls, 60)
    }

    pub(crate) fn half(self) -> Self {
        Self { calls: self.calls.div_ceil(2), ..self }
    }

    /// The time that `calls` take up. We use half the quota, since the merchant's own code shares it.
    pub fn time_for(&self, calls: u64) -> Duration {
        (self.per * 2 / self.calls).saturating_mul(calls.try_into().unwrap_or(u32::MAX))
    }
}

impl fmt::Display for Quota {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let period = match self.per.as_secs() {
            1 => "a second".into(),
            60 => "a minute".into(),
            86_400 => "a day".into(),
            seconds => format!("in {seconds} seconds"),
        };
        write!(f, "{} calls {period}{}", self.calls, if self.published { "" } else { " (assumed)" })
    }
}
