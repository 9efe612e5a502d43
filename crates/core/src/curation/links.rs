//! The merchant's checkout links.

use super::sections::Draft;
use crate::{Plan, link};

pub(super) const PLACEHOLDERS: [&str; 9] =
    ["id", "source", "group", "period", "quantity", "currency", "country", "add_ons", "coupon"];

/// Gives the plan its own link, or the table's where the vendor has none, and tells whether it did.
pub(super) fn apply(draft: &mut Draft<'_>, table_link: Option<&String>) -> bool {
    let own_link = draft.setting(|own| &own.checkout_url).map(|(template, _)| template);
    let Some(template) = own_link.or(table_link.filter(|_| draft.plan.checkout_url.is_none())) else {
        return false;
    };
    set_link(&mut draft.plan, template);
    true
}

/// Fills in what the plan decides, and keeps the template where the shopper decides the rest.
fn set_link(plan: &mut Plan, template: &str) {
    let offer = plan.offers.first();
    let template = link::fill(template.trim(), &mut |name| match name {
        "id" => Some(plan.id.clone()),
        "source" => Some(plan.source.clone()),
        "group" => Some(plan.group.clone()),
        "period" => Some(text_or_empty(offer.and_then(|offer| Some(offer.regular()?.period?.canonical())))),
        _ => None,
    });
    // The plain link has no coupon, since it outlives a promotion.
    let plain = link::fill(&template, &mut |name| match name {
        "quantity" => Some(plan.nearest_quantity(1).to_string()),
        "currency" => Some(text_or_empty(offer.and_then(|offer| offer.currency))),
        "country" => Some(text_or_empty(offer.and_then(|offer| offer.countries.first()))),
        "add_ons" | "coupon" => Some(String::new()),
        _ => None,
    });
    plan.checkout_url = link::merchant_link(&plain);
    let open_template = link::merchant_link(&template).filter(|template| template.contains('{'));
    if open_template.is_some() || plan.presentation.is_some() {
        plan.presentation.get_or_insert_default().checkout_template = open_template;
    }
}

fn text_or_empty(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}
