//! The merchant's checkout links.

use super::Curation;
use super::sections::Draft;
use super::validate::check_link;
use crate::{Checkout, Error, Plan, link};

pub(super) const PLACEHOLDERS: [&str; 9] =
    ["id", "source", "group", "period", "quantity", "currency", "country", "add_ons", "coupon"];

/// A table's `checkout_url` by itself, for a program that takes no other setting and so need not link them all.
#[derive(Debug, Clone, Copy)]
pub struct LinkTemplate<'a>(&'a str);

impl<'a> LinkTemplate<'a> {
    /// Fails as [`Curation::validate`] would.
    pub fn new(template: &'a str) -> Result<Self, Error> {
        check_link("checkout_url", Some(template), &PLACEHOLDERS).map(|()| Self(template))
    }

    /// The template as it was given.
    pub fn as_str(self) -> &'a str {
        self.0
    }

    /// Gives the plan this link, unless its vendor has one.
    pub fn apply(self, plan: &mut Plan) {
        if plan.checkout_url.is_none() {
            set_link(plan, self.0);
        }
    }
}

/// Gives the plan its own link, or the table's where the vendor has none, and tells whether it did.
pub(super) fn apply(draft: &mut Draft<'_>, table_link: Option<&String>) -> bool {
    let own_link = draft.setting(|own| &own.checkout_url).map(|(template, _)| template);
    let Some(template) = own_link.or(table_link.filter(|_| draft.plan.checkout_url.is_none())) else {
        return false;
    };
    // A plan's own link goes before a checkout session, and the table's after it.
    if let Some(shown) = draft.plan.presentation.as_mut().filter(|_| own_link.is_some()) {
        shown.checkout.take_if(|checkout| *checkout == Checkout::Session);
    }
    set_link(&mut draft.plan, template);
    true
}

/// Says where the button leads a shopper who subscribes already.
pub(super) fn set_for_subscribers(plan: &mut Plan, table: &Curation) {
    if plan.offers.is_empty() || table.change_plan_url.is_none() && !table.multiple_subscriptions {
        return;
    }
    let link = table.change_plan_url.as_ref().and_then(|link| link::merchant_link(&for_plan(plan, link)));
    let shown = plan.presentation.get_or_insert_default();
    (shown.change_url, shown.multiple_subscriptions) = (link, table.multiple_subscriptions);
}

/// Fills in what the plan decides.
fn for_plan(plan: &Plan, template: &str) -> String {
    let period = plan.offers.first().and_then(|offer| Some(offer.regular()?.period?.canonical()));
    link::fill(template.trim(), &mut |name| match name {
        "id" => Some(plan.id.clone()),
        "source" => Some(plan.source.clone()),
        "group" => Some(plan.group.clone()),
        "period" => Some(text_or_empty(period)),
        _ => None,
    })
}

/// Keeps the template where the shopper decides some of the link.
fn set_link(plan: &mut Plan, template: &str) {
    plan.remove_checkout_link();
    let offer = plan.offers.first();
    let whole = for_plan(plan, template);
    // The plain link has no coupon, since it outlives a promotion.
    let basic = link::fill(&whole, &mut |name| matches!(name, "add_ons" | "coupon").then(String::new));
    let plain = link::fill(&basic, &mut |name| match name {
        "quantity" => Some(plan.nearest_quantity(1).to_string()),
        "currency" => Some(text_or_empty(offer.and_then(|offer| offer.currency))),
        "country" => Some(text_or_empty(offer.and_then(|offer| offer.countries.first()))),
        _ => None,
    });
    plan.checkout_url = link::merchant_link(&plain);
    if whole != plain {
        let shown = plan.presentation.get_or_insert_default();
        shown.checkout_template = link::merchant_link(&basic).filter(|_| basic != plain);
        shown.selection_template = link::merchant_link(&whole).filter(|_| whole != basic);
    }
}

fn text_or_empty(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
