//! OpenPay, the open-source crypto payment platform.

use std::time::Duration;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::{DateTime, Utc};
use plancompare_core::Vendor;
use serde_json::{Value, json};

use crate::api::{Api, Auth};
use crate::exchange::Http;
use crate::json::Json;
use crate::list::List;
use crate::run::Run;
use crate::token::Token;
use crate::{Checkout, Error, Fetched, Profile, Quota};

pub(super) static PROFILE: Profile = Profile {
    vendor: Vendor::OpenPay,
    default_base_url: Some("https://olp-api.nipuntheekshana.com"),
    example_base_url: "https://olp-api.nipuntheekshana.com",
    credentials: &[&["email", "password"], &["token"]],
    settings: &[],
    filters_by_product: false,
    quota: Quota::per_minute(100),
    checkout: Checkout::Link,
};

pub(super) static API: Api =
    Api::new(&PROFILE, "/v1", Auth::Login(|http, old| Box::pin(login(http, old))), |run, fetched| {
        Box::pin(fetch(run, fetched))
    });

async fn login(http: &Http, old: Option<Token>) -> Result<Token, Error> {
    let account = &http.account;
    if let Some(token) = account.credentials.get("token") {
        return Token::new(Some(token.clone()), None, None);
    }
    if let Some(refresh) = old.and_then(|old| old.refresh) {
        match session(http, "refresh", json!({ "refreshToken": refresh })).await {
            Err(error) if matches!(error.status, Some(400..=404)) => {}
            outcome => return outcome,
        }
    }
    let body = json!({ "email": account.credential("email"), "password": account.credential("password") });
    session(http, "login", body).await
}

async fn session(http: &Http, route: &str, body: Value) -> Result<Token, Error> {
    let bytes = http.write(&http.account.post(&["auth", route], "application/json", body)).await?;
    let reply = Json::of(&bytes);
    // The server wraps its reply in `data`; the documentation does not.
    let field = |paths: &[&str]| paths.iter().find_map(|path| reply.at(path).text());
    let access = field(&["data.accessToken", "accessToken", "token"]);
    let life = access.as_deref().and_then(|token| life(token, http.account.clock.now()));
    Token::new(access, field(&["data.refreshToken", "refreshToken"]), life)
}

/// The time left until a JWT's `exp`.
fn life(token: &str, now: DateTime<Utc>) -> Option<Duration> {
    let claims = URL_SAFE_NO_PAD.decode(token.split('.').nth(1)?).ok()?;
    let expiry = Json::of(&claims).at("exp").number()? as u64;
    expiry.checked_sub(now.timestamp().try_into().ok()?).map(Duration::from_secs)
}

async fn fetch(run: &Run<'_>, fetched: &mut Fetched) -> Result<(), Error> {
    let request = run.account.get(&["subscription-plans"]).query("limit", 100);
    // The server sends every plan whatever page is asked for, so only `pagination` can promise more.
    let plans = List::by_position(request, "data|plans", "id", "page", |page| {
        page.number_after(
            page.json.at("pagination.totalPages").number().is_some_and(|last| page.number < last),
        )
    });
    fetched.replies = run.list(&plans.with_total("pagination.total")).await?;
    Ok(())
}
