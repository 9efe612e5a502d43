//! How to call a vendor. It is apart from the [`Profile`], so that a program which only describes
//! vendors links none of this.

use futures_util::future::BoxFuture;

use crate::checkout::CheckoutApi;
use crate::exchange::Http;
use crate::json::Json;
use crate::request::Request;
use crate::run::Run;
use crate::settings::Account;
use crate::token::Token;
use crate::webhook::WebhookApi;
use crate::{Error, Fetched, Profile};

pub(crate) type Step<'a, T> = BoxFuture<'a, Result<T, Error>>;
type Fetch = for<'a> fn(&'a Run<'a>, &'a mut Fetched) -> Step<'a, ()>;

pub(crate) struct Api {
    pub profile: &'static Profile,
    /// What every path starts with.
    pub root: &'static str,
    pub auth: Auth,
    pub fetch: Fetch,
    /// Corrects an error where the vendor's body says more than its status.
    pub refine: Option<fn(Json<'_>, &mut Error)>,
    /// A header of refusals that says, with `true` or `false`, whether a second try could go better.
    pub retry_header: Option<&'static str>,
    /// Whether the credentials or the host show that this is a test account.
    pub is_test: fn(&Account) -> bool,
    pub checkout: Option<CheckoutApi>,
    pub webhook: Option<WebhookApi>,
}

pub(crate) enum Auth {
    /// Adds headers just before each call is sent.
    Sign(fn(&Account, Request) -> Request),
    /// Gets a bearer token, given the one that it replaces.
    Login(for<'a> fn(&'a Http, Option<Token>) -> Step<'a, Token>),
}

impl Api {
    /// What every vendor has; the other fields are capabilities.
    pub const fn new(profile: &'static Profile, root: &'static str, auth: Auth, fetch: Fetch) -> Self {
        Self {
            profile,
            root,
            auth,
            fetch,
            refine: None,
            retry_header: None,
            is_test: |_| false,
            checkout: None,
            webhook: None,
        }
    }
}
