//! Creates a checkout: once, or again where the vendor makes that safe.

use super::{CheckoutApi, Created, Purchase, Refusal};
use crate::request::Request;
use crate::run::Run;
use crate::{Checkout, Client, Error, ErrorKind};

impl Client {
    /// How this source's plans are bought. It is `Session` only where the settings ask for that.
    pub fn checkout_kind(&self) -> Checkout {
        match self.profile().checkout {
            Checkout::Session if !self.http.account.sessions => Checkout::Link,
            kind => kind,
        }
    }

    /// The longest [`Purchase::return_url`] that the vendor takes, where it has a limit.
    pub fn max_return_url_bytes(&self) -> Option<usize> {
        self.checkout_api().ok()?.max_return_url_bytes
    }

    /// Whether a purchase whose outcome is unknown can be sent again without making a second checkout.
    pub fn can_repeat_checkout(&self) -> bool {
        self.checkout_api().is_ok_and(|api| api.is_idempotent)
    }

    /// Whether [`checkout`](Self::checkout) would send this purchase.
    pub fn check_purchase(&self, purchase: &Purchase) -> Result<(), Refusal> {
        self.checkout_api()?.accepts(purchase)
    }

    /// Creates the vendor's checkout, order or subscription. Where the reply is lost, the call is sent
    /// once more if the vendor has idempotency keys, and otherwise never.
    pub async fn checkout(&self, purchase: &Purchase) -> Result<Created, Error> {
        let api = self.check_purchase(purchase).and_then(|()| self.checkout_api());
        let api = api.map_err(|refusal| Error::invalid(refusal.to_string()))?;
        self.http.wait_for_checkout_share().await?;
        match (api.create)(self, purchase).await {
            Err(first) if api.is_idempotent && deserves_repeat(&first) => {
                self.http.account.clock.sleep(self.http.account.limits.retry_pause).await;
                // Whatever the repeat is told, the first call may have created something.
                let still_unknown = |_| first.clone();
                self.http.wait_for_checkout_share().await.map_err(still_unknown)?;
                (api.create)(self, purchase).await.map_err(still_unknown)
            }
            outcome => outcome,
        }
    }

    /// Sends a call that creates something, logging in first where the vendor needs that.
    pub(crate) async fn write(&self, request: &Request) -> Result<Vec<u8>, Error> {
        let run = Run::new(self, &|_| {});
        run.log_in().await.map_err(|error| Error { created_nothing: true, ..error })?;
        run.send_logged_in(request, crate::exchange::SMALL_REPLY).await
    }

    pub(super) fn checkout_api(&self) -> Result<&'static CheckoutApi, Refusal> {
        let api = self.http.account.api.checkout.as_ref();
        api.filter(|_| self.checkout_kind() != Checkout::Link).ok_or(Refusal::NoCheckout)
    }
}

/// After a timeout, the shopper has waited long enough.
fn deserves_repeat(error: &Error) -> bool {
    let is_lost = error.kind == ErrorKind::Connect || error.status.is_some_and(|status| status >= 500);
    is_lost && !error.created_nothing && error.should_retry != Some(false)
}
