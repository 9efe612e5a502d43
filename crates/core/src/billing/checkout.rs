//! A selection as a checkout link.

use serde::Serialize;

use super::{ChosenAddOn, Selection};
use crate::{AddOnParameters, Checkout, Country, Coupon, Currency, Offer, Plan, Presentation, link};

/// The choices that a plan's button cannot carry, which the shopper makes again at checkout.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct LeftToCheckout {
    /// A quantity above one, where that changes the charge.
    pub quantity: bool,
    /// Another currency than the plan's default.
    pub currency: bool,
    /// The country whose price is shown, where the plan has other prices too.
    pub country: bool,
    /// The chosen add-ons.
    pub add_ons: bool,
    /// The promotion, whose code the shopper must type.
    pub promotion: bool,
}

/// What the placeholders of a link stand for.
struct Values<'a> {
    offer: Option<&'a Offer>,
    country: Option<Country>,
    quantity: u32,
    add_ons: String,
    coupon: &'a str,
}

impl Values<'_> {
    fn fill(&self, template: &str) -> Option<String> {
        let country = self.country.or_else(|| self.offer?.countries.first().copied());
        let currency = self.offer.and_then(|offer| offer.currency);
        link::merchant_link(&link::fill(template, &mut |name| match name {
            "quantity" => Some(self.quantity.to_string()),
            "currency" => Some(currency.as_ref().map_or("", Currency::as_str).to_owned()),
            "country" => Some(country.as_ref().map_or("", Country::as_str).to_owned()),
            "add_ons" => Some(self.add_ons.clone()),
            "coupon" => Some(self.coupon.to_owned()),
            _ => None,
        }))
    }
}

impl Plan {
    /// The checkout link for a buyer's place and quantity. [`Selection::checkout_link`] carries the rest too.
    pub fn checkout_link(
        &self,
        offer: Option<&Offer>,
        country: Option<Country>,
        quantity: u32,
    ) -> Option<String> {
        self.fill_link(&Values { offer, country, quantity, add_ons: String::new(), coupon: "" })
    }

    fn checkout_template(&self) -> Option<&str> {
        let shown = self.presentation.as_ref()?;
        shown.selection_template.as_deref().or(shown.checkout_template.as_deref())
    }

    fn fill_link(&self, values: &Values<'_>) -> Option<String> {
        self.checkout_template().map_or_else(|| self.checkout_url.clone(), |template| values.fill(template))
    }
}

impl<'a> Selection<'a> {
    /// The plan's link, carrying all of the selection that it can.
    pub fn checkout_link(&self) -> Option<String> {
        let mut link = self.plan.fill_link(&self.values())?;
        if let Some(parameters) = self.add_on_parameters() {
            link = with_add_ons(link, parameters, &self.add_ons);
        }
        Some(match self.coupon_parameter() {
            Some((name, code)) => link::with_parameter(&link, name, code),
            None => link,
        })
    }

    /// The merchant's link for a subscriber who changes to this selection.
    pub fn change_link(&self) -> Option<String> {
        self.values().fill(self.presentation()?.change_url.as_ref()?)
    }

    /// The promotion, where it lowers something that is selected. A vendor refuses any other.
    pub fn coupon(&self) -> Option<&'a Coupon> {
        self.promotion.filter(|_| self.terms().promotion.is_some())
    }

    /// What the plan's link leaves out. A session takes the whole selection, as the page does where there is no link.
    pub fn left_to_checkout(&self) -> LeftToCheckout {
        let plan = self.plan;
        let route = self.presentation().and_then(|shown| shown.checkout);
        let has_link = plan.checkout_url.is_some() || plan.checkout_template().is_some();
        if !has_link && route.is_none_or(|route| route == Checkout::Session) {
            return LeftToCheckout::default();
        }
        let lacks = |placeholder| !plan.checkout_template().is_some_and(|link| link.contains(placeholder));
        let default_currency = plan.offers.first().and_then(|offer| offer.currency);
        LeftToCheckout {
            quantity: self.quantity > 1
                && self.phases().any(|phase| phase.price.depends_on_quantity())
                && lacks("{quantity}"),
            // A country's price, with its currency, follows the address that is given at checkout.
            country: !self.offer.countries.is_empty() && plan.offers.len() > 1 && lacks("{country}"),
            currency: self.offer.countries.is_empty()
                && self.offer.currency != default_currency
                && lacks("{currency}"),
            add_ons: !self.add_ons.is_empty() && self.add_on_parameters().is_none() && lacks("{add_ons}"),
            promotion: self.coupon().is_some() && self.coupon_parameter().is_none() && lacks("{coupon}"),
        }
    }

    fn presentation(&self) -> Option<&'a Presentation> {
        self.plan.presentation.as_deref()
    }

    fn values(&self) -> Values<'a> {
        let add_ons: Vec<_> =
            self.add_ons.iter().map(|it| format!("{}:{}", it.add_on.id, it.quantity)).collect();
        Values {
            offer: Some(self.offer),
            country: self.country,
            quantity: self.quantity,
            add_ons: add_ons.join(" "),
            coupon: self.coupon().map_or("", |coupon| coupon.code.as_ref().unwrap_or(&coupon.id)),
        }
    }

    fn add_on_parameters(&self) -> Option<&'a AddOnParameters> {
        self.presentation()?.add_on_parameters.as_ref()
    }

    fn coupon_parameter(&self) -> Option<(&'a str, &'a str)> {
        let coupon = self.coupon()?;
        coupon.link_parameter.as_deref().zip(coupon.code.as_deref())
    }
}

fn with_add_ons(mut link: String, parameters: &AddOnParameters, add_ons: &[ChosenAddOn<'_>]) -> String {
    for (position, chosen) in add_ons.iter().enumerate() {
        let (id, quantity) = (chosen.price_id(), chosen.quantity.to_string());
        if !parameters.id.contains("{index}") {
            link = link::with_list_item(&link, &parameters.id, id);
            link = link::with_list_item(&link, &parameters.quantity, &quantity);
            continue;
        }
        let index = (u64::from(parameters.first_index) + position as u64).to_string();
        link = link::with_parameter(&link, &parameters.id.replace("{index}", &index), id);
        if chosen.price.price.depends_on_quantity() {
            link = link::with_parameter(&link, &parameters.quantity.replace("{index}", &index), &quantity);
        }
    }
    link
}
