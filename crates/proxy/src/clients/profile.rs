//! What each vendor needs, for config checks and for its client.

use std::fmt;
use std::time::Duration;

use futures_util::future::BoxFuture;
use plancompare_core::Vendor;

use super::http::Http;
use super::json::Json;
use super::request::Request;
use super::run::Run;
use super::settings::Account;
use super::token::Token;
use super::{Error, Fetched};

pub(super) type Step<'a, T> = BoxFuture<'a, Result<T, Error>>;

/// One vendor's API.
#[derive(Debug)]
pub struct Profile {
    pub vendor: Vendor,
    pub title: &'static str,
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
    /// What every path starts with.
    pub(super) root: &'static str,
    pub(super) auth: Auth,
    pub(super) fetch: for<'a> fn(&'a Run<'a>, &'a mut Fetched) -> Step<'a, ()>,
    /// Corrects an error where the vendor's body says more than its status.
    pub(super) refine: Option<fn(Json<'_>, &mut Error)>,
}

#[derive(Debug)]
pub(super) enum Auth {
    /// Adds headers just before each call is sent.
    Sign(fn(&Account, Request) -> Request),
    /// Gets a bearer token, given the one that it replaces.
    Login(for<'a> fn(&'a Http, Option<Token>) -> Step<'a, Token>),
}

impl Profile {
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
    pub(super) kind: SettingKind,
}

#[derive(Debug)]
pub(super) enum SettingKind {
    Flag,
    Url,
    Id,
}

/// How many calls a vendor allows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quota {
    pub(super) calls: u32,
    pub(super) per: Duration,
    published: bool,
}

impl Quota {
    /// Our own bound, for a vendor that states none.
    pub(super) const UNPUBLISHED: Self = Self { published: false, ..Self::per_minute(1200) };

    pub(super) const fn new(calls: u32, seconds: u64) -> Self {
        Self { calls, per: Duration::from_secs(seconds), published: true }
    }

    pub(super) const fn per_minute(calls: u32) -> Self {
        Self::new(calls, 60)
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
