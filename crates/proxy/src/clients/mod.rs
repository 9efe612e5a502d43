//! The vendors' APIs: authentication, paging and checkout calls.
//!
//! A client returns raw replies, and reads only the fields that lead to its next call.

mod create;
mod error;
mod fetched;
mod http;
mod json;
mod list;
mod pace;
mod profile;
mod redact;
mod request;
mod run;
mod settings;
mod token;
mod vendors;

use std::fmt;

pub use create::{Created, Order, Subscription};
pub use error::{Error, ErrorKind};
pub use fetched::{FailedDetail, Fetched, Reply};
pub(crate) use http::crypto;
pub use profile::{Checkout, Profile, Quota, Setting};
pub use run::Progress;
pub use settings::{Limits, Settings, SettingsError};
pub use vendors::{DEVICES, profile};

/// One source's connection to its vendor. Keep it between refreshes: it holds tokens and paces calls.
pub struct Client {
    http: http::Http,
    tokens: token::Tokens,
}

impl Client {
    /// Checks the settings. Nothing is sent.
    pub fn new(settings: Settings) -> Result<Self, SettingsError> {
        Ok(Self { http: http::Http::new(settings.check()?)?, tokens: token::Tokens::default() })
    }

    pub fn profile(&self) -> &'static Profile {
        self.http.account.profile
    }

    pub fn is_loopback(&self) -> bool {
        settings::is_loopback(&self.http.account.base_url)
    }

    /// Every call sent so far, failed ones too.
    pub fn calls(&self) -> u64 {
        self.http.calls()
    }

    /// Reads every reply that the source's catalog needs.
    ///
    /// A failed list page fails it at once. A list that shifted is read again, and a detail call is
    /// tried three times.
    pub async fn fetch(&self, progress: &(dyn Fn(Progress) + Sync)) -> Result<Fetched, Error> {
        let run = run::Run::new(self, progress);
        let mut fetched = Fetched::new(self.profile().vendor);
        (self.profile().fetch)(&run, &mut fetched).await?;
        fetched.calls = run.calls();
        Ok(fetched)
    }

    /// Creates an order, at a vendor whose checkout is [`Checkout::Order`]. It is sent once.
    pub async fn create_order(&self, order: &Order) -> Result<Created, Error> {
        match self.profile().checkout {
            Checkout::Order => vendors::create_order(&self.http, order).await,
            _ => Err(Error::invalid(format!("{} takes no orders", self.profile().title))),
        }
    }

    /// Creates a subscription, at a vendor whose checkout is [`Checkout::Subscription`]. It is sent once.
    pub async fn create_subscription(&self, subscription: &Subscription) -> Result<Created, Error> {
        match self.profile().checkout {
            Checkout::Subscription => vendors::create_subscription(&self.http, subscription).await,
            _ => Err(Error::invalid(format!("{} subscriptions start at its checkout", self.profile().title))),
        }
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Client({} at {})", self.profile().title, self.http.account.base_url)
    }
}
