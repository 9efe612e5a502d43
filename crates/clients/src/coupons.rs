//! Reads the coupons that tables name, and no others: a vendor's list of them holds private codes.

use plancompare_core::Coupon;

use crate::json::Json;
use crate::request::Request;
use crate::run::Run;
use crate::{Error, ErrorKind, Reply};

impl Run<'_> {
    /// The reply to a call for one coupon; empty where the vendor has no such coupon.
    pub async fn coupon(&self, request: &Request, permission: &str) -> Result<Vec<Reply>, Error> {
        match self.one(request).await {
            Err(error) if error.status == Some(404) => Ok(Vec::new()),
            outcome => outcome.map_err(|error| refusal(error, permission)),
        }
    }
}

/// Says why coupons were asked for, where the key may read prices and not them.
pub(crate) fn refusal(error: Error, permission: &str) -> Error {
    if error.kind != ErrorKind::Credentials {
        return error;
    }
    error.during(format!(
        "a table names a `coupon`, but the key may not read coupons; {permission}, or remove `coupon`"
    ))
}

/// Whether a table's `coupon` is this id, or this code in any letter case.
pub(crate) fn is_named(name: &str, id: Json<'_>, code: Json<'_>) -> bool {
    id.text().is_some_and(|id| id == name) || code.is(name)
}

pub(crate) fn has_name(coupon: &Coupon, name: &str) -> bool {
    coupon.id == name || coupon.code.as_ref().is_some_and(|code| code.eq_ignore_ascii_case(name))
}
