//! Bearer tokens that run out.

use std::time::Duration;

use futures_util::lock::Mutex;

use crate::api::Auth;
use crate::exchange::Http;
use crate::request::Request;
use crate::{Error, ErrorKind};

#[derive(Clone)]
pub(crate) struct Token {
    access: String,
    pub refresh: Option<String>,
    /// `None` where it is used until the vendor refuses it.
    life: Option<Duration>,
}

impl Token {
    pub fn new(
        access: Option<String>,
        refresh: Option<String>,
        life: Option<Duration>,
    ) -> Result<Self, Error> {
        let access = access.filter(|token| !token.contains(char::is_control));
        let access =
            access.ok_or_else(|| Error::new(ErrorKind::Malformed, "the login's reply holds no token"))?;
        Ok(Self { access, refresh, life })
    }
}

/// The current token, and the monotonic time at which it came.
#[derive(Default)]
pub(crate) struct Tokens(Mutex<Option<(Token, Duration)>>);

impl Tokens {
    /// Sends a read, logging in first where the vendor needs that, and again if it refuses the token.
    pub async fn send(&self, http: &Http, request: &Request, max_bytes: usize) -> Result<Vec<u8>, Error> {
        let Some(token) = self.current(http, None).await? else { return http.send(request, max_bytes).await };
        match http.send(&request.clone().bearer(&token), max_bytes).await {
            Err(error) if error.status == Some(401) => match self.current(http, Some(&token)).await? {
                Some(new) if new != token => http.send(&request.clone().bearer(&new), max_bytes).await,
                _ => Err(error),
            },
            outcome => outcome,
        }
    }

    async fn current(&self, http: &Http, refused: Option<&str>) -> Result<Option<String>, Error> {
        let Auth::Login(login) = http.account.api.auth else { return Ok(None) };
        // Held across the login, so that calls that run together share one.
        let mut held = self.0.lock().await;
        let clock = &http.account.clock;
        let usable = |(token, since): &(Token, Duration)| {
            let age = clock.monotonic().saturating_sub(*since);
            refused != Some(&token.access) && token.life.is_none_or(|life| age < life - life / 10)
        };
        if !held.as_ref().is_some_and(usable) {
            let token = login(http, held.as_ref().map(|(token, _)| token.clone())).await?;
            *held = Some((token, clock.monotonic()));
        }
        Ok(held.as_ref().map(|(token, _)| token.access.clone()))
    }
}
