//! Bearer tokens that run out.

use std::time::{Duration, Instant};

use tokio::sync::Mutex;

use super::http::Http;
use super::profile::Auth;
use super::request::Request;
use super::{Error, ErrorKind};

#[derive(Clone)]
pub(super) struct Token {
    access: String,
    pub refresh: Option<String>,
    /// `None` where it is used until the vendor refuses it.
    renew_at: Option<Instant>,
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
        Ok(Self {
            access,
            refresh,
            renew_at: life.and_then(|life| Instant::now().checked_add(life - life / 10)),
        })
    }
}

#[derive(Default)]
pub(super) struct Tokens(Mutex<Option<Token>>);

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
        let Auth::Login(login) = http.account.profile.auth else { return Ok(None) };
        // Held across the login, so that calls that run together share one.
        let mut held = self.0.lock().await;
        let usable = |token: &Token| {
            refused != Some(&token.access) && token.renew_at.is_none_or(|at| Instant::now() < at)
        };
        if !held.as_ref().is_some_and(usable) {
            *held = Some(login(http, held.clone()).await?);
        }
        Ok(held.as_ref().map(|token| token.access.clone()))
    }
}
