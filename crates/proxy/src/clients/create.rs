//! What checkout calls take and give.

/// An order that the buyer then authorises at the vendor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Order {
    pub plan_id: String,
    /// Unique to the merchant: up to 100 letters, digits, `-` and `_`.
    pub order_no: String,
    /// The page that the buyer returns to, up to 128 bytes.
    pub return_url: Option<String>,
}

/// A subscription that the merchant has already been paid for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subscription {
    pub plan_id: String,
    pub user_id: String,
    /// RFC 3339, or a date, which stands for the start of that day in UTC.
    pub start_date: Option<String>,
    pub end_date: Option<String>,
    /// One of [`DEVICES`](super::DEVICES).
    pub device: Option<String>,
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
