//! Checkout: a capability of the vendors at which buying takes a call, and not only a link.

use std::fmt;

use chrono::{DateTime, Utc};

use crate::api::Step;
use crate::exchange::Http;

/// The devices that a [`Purchase`] may name.
pub const DEVICES: [&str; 12] = [
    "web_browser",
    "android_phone",
    "ios_phone",
    "android_tablet",
    "ios_tablet",
    "android_tv",
    "smart_tv",
    "roku",
    "fire_tv",
    "apple_tv",
    "jio_stb",
    "other",
];

pub(crate) struct CheckoutApi {
    pub max_return_url_bytes: Option<usize>,
    /// Refuses what the vendor would, before a grant is used up on it.
    pub check: fn(&Purchase) -> Result<(), Refusal>,
    /// Is given only what has passed `check`.
    pub create: for<'a> fn(&'a Http, &'a Purchase) -> Step<'a, Created>,
}

/// What a buyer is to get. A vendor takes the fields that it has a place for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Purchase {
    pub plan_id: String,
    /// Letters and digits that no other purchase has, and that a repeat of this one has again.
    pub reference: String,
    /// The merchant's own id for the buyer.
    pub user: Option<String>,
    /// The page that the buyer returns to.
    pub return_url: Option<String>,
    pub start: Option<DateTime<Utc>>,
    pub end: Option<DateTime<Utc>>,
    /// One of [`DEVICES`].
    pub device: Option<String>,
}

/// Why a purchase cannot be sent, in words that are fit for the buyer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// The vendor's plans are bought through links.
    NoCheckout,
    UserRequired,
    /// With the length that always fits, in bytes.
    UserTooLong(usize),
    Invalid(String),
}

/// What the vendor created.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Created {
    /// `completed`, `pending`, `cancelled`, `expired` or `unknown`. An order is `pending`.
    pub status: String,
    pub subscription_id: Option<String>,
    pub start_date: Option<String>,
    pub end_date: Option<String>,
    /// Always http(s).
    pub checkout_url: Option<String>,
}

impl CheckoutApi {
    /// What holds at every vendor, and then the vendor's own rules.
    pub fn accepts(&self, purchase: &Purchase) -> Result<(), Refusal> {
        let invalid = |why: String| Err(Refusal::Invalid(why));
        if purchase.device.as_deref().is_some_and(|device| !DEVICES.contains(&device)) {
            return invalid(format!("device must be one of: {}", DEVICES.join(", ")));
        }
        if purchase.start.zip(purchase.end).is_some_and(|(start, end)| end <= start) {
            return invalid("the end date must be after the start date".into());
        }
        if purchase.reference.is_empty() || !purchase.reference.bytes().all(|b| b.is_ascii_alphanumeric()) {
            return invalid("a purchase's reference must be letters and digits".into());
        }
        match (&purchase.return_url, self.max_return_url_bytes) {
            (Some(url), _) if crate::fetched::web_url(url).is_none() => {
                invalid("the return page must be an http(s) URL".into())
            }
            (Some(url), Some(max)) if url.len() > max => {
                invalid(format!("the return page's URL must be at most {max} bytes long"))
            }
            _ => (self.check)(purchase),
        }
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoCheckout => f.write_str("this vendor's plans are bought through their checkout links"),
            Self::UserRequired => f.write_str("this vendor needs the user that the subscription is for"),
            Self::UserTooLong(max) => write!(f, "the user's id is too long; keep it to {max} bytes"),
            Self::Invalid(why) => f.write_str(why),
        }
    }
}

impl std::error::Error for Refusal {}
