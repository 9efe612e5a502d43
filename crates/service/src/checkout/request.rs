//! What a shopper may ask for. Amounts, trials, coupons and addresses are not among it.

use std::collections::BTreeMap;

use http::StatusCode;
use plancompare_core::{Checkout, Choices, Date, Error, Plan, Selection, Trials};
use serde::Deserialize;
use url::form_urlencoded;

use crate::reply::Problem;
use crate::tables::checkout_of;

/// The body of `POST …/subscriptions`. Other fields are ignored: the user and dates are the grant's alone.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct CheckoutRequest {
    pub(super) plan_id: String,
    quantity: Option<u32>,
    currency: Option<String>,
    country: Option<String>,
    add_ons: Option<BTreeMap<String, u32>>,
    pub(super) grant: Option<String>,
    pub(super) device: Option<String>,
    pub(crate) idempotency_key: Option<String>,
}

impl CheckoutRequest {
    pub(crate) fn from_json(body: &[u8]) -> Result<Self, Problem> {
        serde_json::from_slice(body).map_err(|error| {
            Problem::bad_request(format!(r#"The body must be JSON such as {{"planId":"…"}}: {error}."#))
        })
    }

    /// Add-ons are `addOns[sso]=1`, or `addOns=sso disk:3` as in the element's attribute. An empty field is not set.
    pub(crate) fn from_form(body: &[u8]) -> Result<Self, Problem> {
        let mut request = Self::default();
        for (name, value) in form_urlencoded::parse(body).filter(|(_, value)| !value.is_empty()) {
            let text = || Some(value.to_string());
            match &*name {
                "planId" => request.plan_id = value.to_string(),
                "quantity" => request.quantity = Some(count(&name, &value)?),
                "currency" => request.currency = text(),
                "country" => request.country = text(),
                "grant" => request.grant = text(),
                "device" => request.device = text(),
                "idempotencyKey" => request.idempotency_key = text(),
                "addOns" => {
                    for item in value.split_whitespace() {
                        let (id, quantity) = item.rsplit_once(':').unwrap_or((item, "1"));
                        request.add(id, quantity)?;
                    }
                }
                _ => {
                    if let Some(id) = name.strip_prefix("addOns[").and_then(|rest| rest.strip_suffix(']')) {
                        request.add(id, &value)?;
                    }
                }
            }
        }
        if request.plan_id.is_empty() {
            return Err(Problem::bad_request("The form must have the field planId."));
        }
        Ok(request)
    }

    fn add(&mut self, id: &str, quantity: &str) -> Result<(), Problem> {
        self.add_ons.get_or_insert_default().insert(id.into(), count("An add-on's quantity", quantity)?);
        Ok(())
    }

    /// The plan with these choices, priced as its card is.
    pub(crate) fn select<'a>(&self, plan: &'a Plan, today: Date) -> Result<Selection<'a>, Problem> {
        let mut choices = Choices::new(today);
        choices.trials = Trials::Promised;
        choices.quantity = self.quantity;
        choices.currency = self.currency.as_deref().map(str::parse).transpose().map_err(refused)?;
        choices.country = self.country.as_deref().map(str::parse).transpose().map_err(refused)?;
        choices.add_ons =
            self.add_ons.iter().flatten().map(|(id, &count)| (id.clone(), Some(count))).collect();
        let selection = Selection::new(plan, &choices).map_err(refused)?;
        let has_choices = selection.quantity != plan.nearest_quantity(1) || !selection.add_ons.is_empty();
        if has_choices && checkout_of(plan) != Some(Checkout::Session) {
            return Err(not_offered("This plan's checkout takes no quantity and no add-ons.".into()));
        }
        Ok(selection)
    }
}

fn count(name: &str, text: &str) -> Result<u32, Problem> {
    text.trim().parse().map_err(|_| Problem::bad_request(format!("{name} must be a whole number.")))
}

fn refused(error: Error) -> Problem {
    let detail = format!("{}.", error.message());
    if error.code() == "not-offered" { not_offered(detail) } else { Problem::bad_request(detail) }
}

fn not_offered(detail: String) -> Problem {
    Problem::new(StatusCode::UNPROCESSABLE_ENTITY, "not-offered", detail)
}
