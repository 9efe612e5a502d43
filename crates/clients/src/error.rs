//! Why a vendor call failed.

use std::fmt;
use std::time::Duration;

/// The cause of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// No connection was made, or it broke.
    Connect,
    Timeout,
    /// The vendor refused the credentials, or they lack a permission.
    Credentials,
    RateLimited,
    /// Any other error that the vendor reported, on HTTP 200 too.
    Vendor,
    /// The reply is not what the vendor's API gives.
    Malformed,
    TooLarge,
    /// The list never ended, or kept changing while it was read.
    Paging,
    /// A redirect or a link led away from the base URL.
    Redirect,
    /// The request was refused here, and nothing was sent.
    Invalid,
}

impl ErrorKind {
    /// A stable name, for logs and metrics.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Connect => "connect",
            Self::Timeout => "timeout",
            Self::Credentials => "credentials",
            Self::RateLimited => "rate-limited",
            Self::Vendor => "vendor",
            Self::Malformed => "malformed",
            Self::TooLarge => "too-large",
            Self::Paging => "paging",
            Self::Redirect => "redirect",
            Self::Invalid => "invalid",
        }
    }
}

/// A failed call. Its text holds no credential, but may quote the vendor: it is for operators, not shoppers.
#[derive(Clone, Debug)]
pub struct Error {
    pub(crate) kind: ErrorKind,
    pub(crate) message: String,
    pub(crate) status: Option<u16>,
    pub(crate) retry_after: Option<Duration>,
    pub(crate) created_nothing: bool,
    /// Whether the vendor says that a second try could go better, where it says.
    pub(crate) should_retry: Option<bool>,
    /// The vendor's own code, where its client acts on one.
    pub(crate) code: Option<String>,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self {
            kind,
            message: message.into(),
            status: None,
            retry_after: None,
            created_nothing: false,
            should_retry: None,
            code: None,
        }
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self { created_nothing: true, ..Self::new(ErrorKind::Invalid, message) }
    }

    pub(crate) fn during(self, what: impl fmt::Display) -> Self {
        Self { message: format!("{what}: {}", self.message), ..self }
    }

    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The HTTP status, or the one that an error sent on HTTP 200 stands for where that is known.
    pub fn status(&self) -> Option<u16> {
        self.status
    }

    /// How long the vendor asked us to wait.
    pub fn retry_after(&self) -> Option<Duration> {
        self.retry_after
    }

    /// Whether a checkout call surely had no effect. Where it is false, the outcome is unknown.
    pub fn created_nothing(&self) -> bool {
        self.created_nothing
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
