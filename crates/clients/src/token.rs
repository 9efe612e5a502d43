//! Bearer tokens that run out.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::api::Auth;
use crate::request::Request;
use crate::run::Run;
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
    fn held(&self) -> MutexGuard<'_, Option<(Token, Duration)>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Run<'_> {
    /// Does nothing where the vendor needs no token, or the one that is held still works.
    pub async fn log_in(&self) -> Result<(), Error> {
        self.token(None).await.map(drop)
    }

    /// Sends a call, logging in first where the vendor needs that, and again if it refuses the token.
    pub async fn send_logged_in(&self, request: &Request, max_bytes: usize) -> Result<Vec<u8>, Error> {
        let http = &self.client.http;
        let Some(token) = self.token(None).await? else { return http.send(request, max_bytes).await };
        match http.send(&request.clone().bearer(&token), max_bytes).await {
            Err(error) if error.status == Some(401) => match self.token(Some(&token)).await? {
                Some(new) if new != token => http.send(&request.clone().bearer(&new), max_bytes).await,
                _ => Err(error),
            },
            outcome => outcome,
        }
    }

    async fn token(&self, refused: Option<&str>) -> Result<Option<String>, Error> {
        let Auth::Login(login) = self.account.api.auth else { return Ok(None) };
        let _alone = self.logging_in.lock().await;
        let (clock, held) = (&self.account.clock, self.client.tokens.held().clone());
        let usable = |(token, since): &&(Token, Duration)| {
            let age = clock.monotonic().saturating_sub(*since);
            refused != Some(&token.access) && token.life.is_none_or(|life| age < life - life / 10)
        };
        if let Some((token, _)) = held.as_ref().filter(usable) {
            return Ok(Some(token.access.clone()));
        }
        let token = login(&self.client.http, held.map(|(token, _)| token)).await?;
        *self.client.tokens.held() = Some((token.clone(), clock.monotonic()));
        Ok(Some(token.access))
    }
}
