//! Grants: HS256 JWTs with which the merchant's server vouches for one subscription.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use hmac::{Hmac, KeyInit, Mac};
use http::StatusCode;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use sha2::Sha256;

use crate::reply::Problem;

const MAX_BYTES: usize = 4096;
const MAX_CLAIM_BYTES: usize = 256;
const MAX_LIFETIME_SECONDS: f64 = 600.0;
/// A signer whose clock runs a little ahead must not be refused for asking the full ten minutes.
const CLOCK_SKEW_SECONDS: f64 = 5.0;

/// A grant whose signature, table and time have been checked.
#[derive(Debug, PartialEq)]
pub struct Grant {
    pub user: String,
    pub plan: String,
    pub id: String,
    pub start: Option<DateTime<Utc>>,
    pub end: Option<DateTime<Utc>>,
}

#[derive(Deserialize)]
struct Header {
    alg: String,
    crit: Option<serde::de::IgnoredAny>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Claims {
    sub: Id,
    plan: Id,
    aud: Audience,
    jti: Id,
    exp: f64,
    nbf: Option<f64>,
    start_date: Option<String>,
    end_date: Option<String>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "sub, plan and jti must be text or whole numbers")]
enum Id {
    Text(String),
    Number(u64),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "aud must be the table's name")]
enum Audience {
    One(String),
    Many(Vec<String>),
}

/// Checks a grant for `table`. Whether it has been used is the ledger's business.
pub fn verify(token: &str, secret: &[u8], table: &str, now: DateTime<Utc>) -> Result<Grant, Problem> {
    let claims = signed_claims(token, secret)?;
    let now = now.timestamp() as f64;
    if claims.exp <= now {
        return Err(Problem::new(StatusCode::UNAUTHORIZED, "grant-expired", "The grant has expired."));
    }
    if claims.exp > now + MAX_LIFETIME_SECONDS + CLOCK_SKEW_SECONDS {
        return Err(invalid("exp must be in seconds, and at most 10 minutes ahead"));
    }
    if claims.nbf.is_some_and(|start| start > now + CLOCK_SKEW_SECONDS) {
        return Err(invalid("nbf is still ahead"));
    }
    let for_this_table = match &claims.aud {
        Audience::One(name) => name == table,
        Audience::Many(names) => names.iter().any(|name| name == table),
    };
    if !for_this_table {
        return Err(Problem::new(StatusCode::FORBIDDEN, "grant-mismatch", "The grant is for another table."));
    }
    let grant = Grant {
        user: claims.sub.into_text("sub")?,
        plan: claims.plan.into_text("plan")?,
        id: claims.jti.into_text("jti")?,
        start: claims.start_date.map(|text| instant(&text, "startDate")).transpose()?,
        end: claims.end_date.map(|text| instant(&text, "endDate")).transpose()?,
    };
    if grant.start.zip(grant.end).is_some_and(|(start, end)| end <= start) {
        return Err(invalid("endDate must be after startDate"));
    }
    Ok(grant)
}

/// Signs `claims` as a merchant's server would.
pub fn sign(claims: &impl Serialize, secret: &[u8]) -> serde_json::Result<String> {
    let header = URL_SAFE_NO_PAD.encode(r#"{"alg":"HS256","typ":"JWT"}"#);
    let signed = format!("{header}.{}", URL_SAFE_NO_PAD.encode(serde_json::to_vec(claims)?));
    let signature = URL_SAFE_NO_PAD.encode(mac(secret, &signed).finalize().into_bytes());
    Ok(format!("{signed}.{signature}"))
}

/// Nothing in the token is parsed until its signature holds.
fn signed_claims(token: &str, secret: &[u8]) -> Result<Claims, Problem> {
    if token.len() > MAX_BYTES {
        return Err(invalid("it is longer than 4096 bytes"));
    }
    let malformed = || invalid("it is not a JWT");
    let (signed, signature) = token.rsplit_once('.').ok_or_else(malformed)?;
    let (header, claims) = signed.split_once('.').ok_or_else(malformed)?;
    let signature = URL_SAFE_NO_PAD.decode(signature).map_err(|_| malformed())?;
    mac(secret, signed)
        .verify_slice(&signature)
        .map_err(|_| invalid("it is not signed with HS256 and this table's grant_secret"))?;
    let header: Header = segment(header)?;
    if header.alg != "HS256" || header.crit.is_some() {
        return Err(invalid("its header must name HS256, with no critical extension"));
    }
    segment(claims)
}

fn segment<T: DeserializeOwned>(encoded: &str) -> Result<T, Problem> {
    let json = URL_SAFE_NO_PAD.decode(encoded).map_err(|_| invalid("it is not a JWT"))?;
    serde_json::from_slice(&json).map_err(|error| invalid(&error.to_string()))
}

fn mac(secret: &[u8], signed: &str) -> Hmac<Sha256> {
    Hmac::<Sha256>::new_from_slice(secret).expect("HMAC takes a key of any length").chain_update(signed)
}

impl Id {
    fn into_text(self, claim: &str) -> Result<String, Problem> {
        match self {
            Self::Number(number) => Ok(number.to_string()),
            Self::Text(text) if !text.trim().is_empty() && text.len() <= MAX_CLAIM_BYTES => Ok(text),
            Self::Text(_) => Err(invalid(&format!("{claim} must hold 1 to {MAX_CLAIM_BYTES} bytes"))),
        }
    }
}

/// An RFC 3339 time, or a date, which means its start in UTC.
pub fn parse_instant(text: &str) -> Option<DateTime<Utc>> {
    let date = || text.parse().map(|date: NaiveDate| date.and_time(NaiveTime::MIN).and_utc()).ok();
    DateTime::parse_from_rfc3339(text).map(|time| time.to_utc()).ok().or_else(date)
}

fn instant(text: &str, claim: &str) -> Result<DateTime<Utc>, Problem> {
    parse_instant(text)
        .ok_or_else(|| invalid(&format!("{claim} must look like 2030-01-31 or 2030-01-31T09:00:00Z")))
}

pub(super) fn invalid(why: &str) -> Problem {
    Problem::new(StatusCode::UNAUTHORIZED, "grant-invalid", format!("The grant is not valid: {why}."))
}
