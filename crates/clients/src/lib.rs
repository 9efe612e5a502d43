//! The vendors' APIs: authentication, paging, checkout and webhooks.
//!
//! A client returns raw replies, and reads only the fields that lead to its next call. It has no
//! sockets or timers of its own, but a [`Transport`] and a [`Clock`], so it also runs as wasm.

mod api;
mod checkout;
mod coupons;
pub mod digest;
mod error;
mod exchange;
mod fetched;
mod json;
mod list;
mod pace;
mod platform;
mod profile;
mod redact;
mod request;
mod run;
mod settings;
mod token;
mod vendors;
mod webhook;

use std::fmt;
use std::sync::Arc;

pub use checkout::{Cart, Created, DEVICES, Loss, Purchase, Refusal, fit_to_link};
pub use error::{Error, ErrorKind};
pub use fetched::{FailedDetail, Fetched, Reply};
pub use platform::{Clock, ReplyBody, Transport, TransportError};
pub use profile::{Checkout, Profile, Quota, Setting};
pub use run::Progress;
pub use settings::{Limits, Settings, SettingsError, is_loopback};
pub use vendors::{Setup, profile, setup};
pub use webhook::WebhookError;

/// One source's connection to its vendor. Keep it between refreshes: it holds tokens and paces calls.
pub struct Client {
    http: exchange::Http,
    tokens: token::Tokens,
}

impl Client {
    /// Checks the settings. Nothing is sent.
    pub fn new(
        settings: Settings,
        transport: Arc<dyn Transport>,
        clock: Arc<dyn Clock>,
    ) -> Result<Self, SettingsError> {
        Ok(Self { http: exchange::Http::new(settings.check(clock)?, transport), tokens: Default::default() })
    }

    pub fn profile(&self) -> &'static Profile {
        self.http.account.api.profile
    }

    pub fn base_url(&self) -> &str {
        self.http.account.base_url.as_str()
    }

    pub fn is_loopback(&self) -> bool {
        is_loopback(&self.http.account.base_url)
    }

    /// Whether the credentials or the host are those of a test account, which takes no real payment.
    pub fn is_test_account(&self) -> bool {
        (self.http.account.api.is_test)(&self.http.account)
    }

    /// Every call sent so far, failed ones too.
    pub fn calls(&self) -> u64 {
        self.http.calls()
    }

    /// Reads every reply that the source's catalog needs.
    ///
    /// A failed list page fails it, unless the vendor asks for another try within
    /// [`Limits::retry_patience`]. A list that shifted is read again, and a detail call is tried three times.
    pub async fn fetch(&self, progress: &(dyn Fn(Progress) + Sync)) -> Result<Fetched, Error> {
        let run = run::Run::new(self, progress);
        let mut fetched = Fetched::new(self.profile().vendor, self.http.account.coupons.clone());
        (self.http.account.api.fetch)(&run, &mut fetched).await?;
        fetched.calls = run.calls();
        Ok(fetched)
    }
}

impl fmt::Debug for Client {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Client({} at {})", self.profile().title(), self.http.account.base_url)
    }
}
