//! Checkout: a capability of the vendors at which buying takes a call, and not only a link.

mod cart;
mod fit;
mod send;

use std::fmt;

use chrono::{DateTime, Utc};

pub use self::cart::Cart;
pub(crate) use self::cart::{Line, Units};
pub use self::fit::{Loss, fit_to_link};
use crate::api::Step;
use crate::json::Json;
use crate::request::Request;
use crate::{Client, Error, ErrorKind};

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

type Create = for<'a> fn(&'a Client, &'a Purchase) -> Step<'a, Created>;

pub(crate) struct CheckoutApi {
    /// What the key must be allowed, as it ends the sentence "The key needs…".
    pub permissions: &'static str,
    pub needs_return_url: bool,
    pub max_return_url_bytes: Option<usize>,
    /// Whether the vendor answers a repeat of a [`Purchase::reference`] with what it created the first time.
    pub is_idempotent: bool,
    pub carries: Carries,
    /// Refuses what the vendor would, before a grant is used up on it.
    pub check: fn(&Purchase) -> Result<(), Refusal>,
    /// Is given only what has passed `check`.
    pub create: Create,
}

/// What a checkout can be told, beside the plan and its quantity. A table offers nothing else with it.
#[derive(Clone, Copy)]
pub(crate) struct Carries {
    /// Any free trial, and not only the plan's own.
    pub trial: bool,
    /// A setup fee that the plan does not have.
    pub setup_fee: bool,
    pub add_ons: AddOns,
    /// Whether a metered price is billed only if the checkout lists it.
    pub usage: bool,
    /// The source's flag without which the checkout adds no tax.
    pub tax_setting: Option<&'static str>,
}

/// The add-ons that a checkout can sell with a plan.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum AddOns {
    /// Those that the vendor states for the plan, if it states any.
    Stated,
    /// Any price of the account that is paid once or has the plan's period.
    AnyPrice,
    /// The same, where one that recurs has the plan's trial too.
    AnyPriceWithSameTrial,
}

impl Carries {
    pub const NOTHING: Self =
        Self { trial: false, setup_fee: false, add_ons: AddOns::Stated, usage: false, tax_setting: None };
}

/// What a buyer is to get. A vendor takes the fields that it has a place for.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Purchase {
    pub plan_id: String,
    /// The rest of the buyer's selection.
    pub cart: Cart,
    /// Letters and digits that no other purchase has, and that a repeat of this one has again.
    pub reference: String,
    /// The merchant's own id for the buyer.
    pub user: Option<String>,
    /// The page that the buyer returns to.
    pub return_url: Option<String>,
    /// The page for a buyer who turns back.
    pub cancel_url: Option<String>,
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
    ReturnUrlRequired,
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

impl Created {
    /// A checkout that waits for its buyer at the address in `link`.
    pub(crate) fn pending(link: Json<'_>, request: &Request) -> Result<Self, Error> {
        let link = link.text().and_then(|link| crate::fetched::web_url(&link));
        let link = link.ok_or_else(|| {
            Error::new(ErrorKind::Malformed, "the reply holds no http(s) link").during(request)
        })?;
        Ok(Self { status: "pending".into(), checkout_url: Some(link.into()), ..Self::default() })
    }
}

impl Purchase {
    pub(crate) fn check_user_length(&self, max_bytes: usize) -> Result<(), Refusal> {
        match &self.user {
            Some(user) if user.len() > max_bytes => Err(Refusal::UserTooLong(max_bytes)),
            _ => Ok(()),
        }
    }
}

impl CheckoutApi {
    /// A checkout of the plan alone, which is never repeated.
    pub const fn new(permissions: &'static str, create: Create) -> Self {
        Self {
            permissions,
            needs_return_url: false,
            max_return_url_bytes: None,
            is_idempotent: false,
            carries: Carries::NOTHING,
            check: |_| Ok(()),
            create,
        }
    }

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
            (None, _) if self.needs_return_url => Err(Refusal::ReturnUrlRequired),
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
            Self::ReturnUrlRequired => f.write_str("this vendor needs the table's `return_url`"),
            Self::UserTooLong(max) => write!(f, "the user's id is too long; keep it to {max} bytes"),
            Self::Invalid(why) => f.write_str(why),
        }
    }
}

impl std::error::Error for Refusal {}
