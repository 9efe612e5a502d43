//! A selection as a checkout link.

use serde::Serialize;

use super::Selection;
use crate::{Country, Currency, Offer, Plan, link};

/// The choices that a plan's button cannot carry, which the shopper makes again at checkout.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct LeftToCheckout {
    /// A quantity above the plan's least.
    pub quantity: bool,
    /// Another currency than the plan's default.
    pub currency: bool,
    /// The chosen add-ons.
    pub add_ons: bool,
    /// The promotion, whose code the shopper must type.
    pub promotion: bool,
}

impl Plan {
    /// The checkout link for a buyer's place and quantity. [`Selection::checkout_link`] carries the rest too.
    pub fn checkout_link(
        &self,
        offer: Option<&Offer>,
        country: Option<Country>,
        quantity: u32,
    ) -> Option<String> {
        self.fill_link(offer, country, quantity, "", "")
    }

    fn checkout_template(&self) -> Option<&str> {
        self.presentation.as_ref()?.checkout_template.as_deref()
    }

    fn fill_link(
        &self,
        offer: Option<&Offer>,
        country: Option<Country>,
        quantity: u32,
        add_ons: &str,
        coupon: &str,
    ) -> Option<String> {
        let Some(template) = self.checkout_template() else { return self.checkout_url.clone() };
        let country = country.or_else(|| offer?.countries.first().copied());
        let currency = offer.and_then(|offer| offer.currency);
        link::merchant_link(&link::fill(template, &mut |name| match name {
            "quantity" => Some(quantity.to_string()),
            "currency" => Some(currency.as_ref().map_or("", Currency::as_str).to_owned()),
            "country" => Some(country.as_ref().map_or("", Country::as_str).to_owned()),
            "add_ons" => Some(add_ons.to_owned()),
            "coupon" => Some(coupon.to_owned()),
            _ => None,
        }))
    }
}

impl Selection<'_> {
    /// The plan's link, carrying all of the selection that it can.
    pub fn checkout_link(&self) -> Option<String> {
        let add_ons: Vec<_> =
            self.add_ons.iter().map(|it| format!("{}:{}", it.add_on.id, it.quantity)).collect();
        let code = self.promotion.map_or("", |coupon| coupon.code.as_ref().unwrap_or(&coupon.id));
        let link =
            self.plan.fill_link(Some(self.offer), self.country, self.quantity, &add_ons.join(" "), code)?;
        Some(match self.coupon_parameter() {
            Some((name, code)) => with_parameter(&link, name, code),
            None => link,
        })
    }

    /// What the plan's link leaves out. Where there is no link, the page gets the whole selection.
    pub fn left_to_checkout(&self) -> LeftToCheckout {
        let plan = self.plan;
        let is_ordered = plan.presentation.as_ref().is_some_and(|shown| shown.checkout.is_some());
        if plan.checkout_url.is_none() && plan.checkout_template().is_none() && !is_ordered {
            return LeftToCheckout::default();
        }
        let lacks = |placeholder| !plan.checkout_template().is_some_and(|link| link.contains(placeholder));
        let default_currency = plan.offers.first().and_then(|offer| offer.currency);
        LeftToCheckout {
            quantity: self.quantity > plan.nearest_quantity(1) && lacks("{quantity}"),
            // A country's price follows the address that is given at checkout.
            currency: self.offer.countries.is_empty()
                && self.offer.currency != default_currency
                && lacks("{currency}"),
            add_ons: !self.add_ons.is_empty() && lacks("{add_ons}"),
            promotion: self.promotion.is_some() && self.coupon_parameter().is_none() && lacks("{coupon}"),
        }
    }

    fn coupon_parameter(&self) -> Option<(&str, &str)> {
        let coupon = self.promotion?;
        coupon.link_parameter.as_deref().zip(coupon.code.as_deref())
    }
}

fn with_parameter(link: &str, name: &str, value: &str) -> String {
    let (address, fragment) = link.split_at(link.find('#').unwrap_or(link.len()));
    let separator = if address.contains('?') { '&' } else { '?' };
    format!("{address}{separator}{}={}{fragment}", link::encode(name), link::encode(value))
}
