//! For shops that sell goods: options of a product, shipping, and links that fill a cart.

use std::borrow::Cow;

use crate::model::NAME_SEPARATOR;
use crate::{Offer, Plan, Price, PurchaseOption, link};

/// Makes the plan, which bears its product's name, an option on the card called `card`.
///
/// Each option has a group of its own, so that a reader which knows no options finds no saving in
/// getting the goods less often.
pub(crate) fn make_option(plan: &mut Plan, card: &str, option: PurchaseOption) {
    if let Some(variant) = option.variant.as_ref().filter(|_| !plan.name.is_empty()) {
        plan.name.extend([NAME_SEPARATOR, variant]);
    }
    let period = plan.offers.first().and_then(|offer| offer.regular()?.period);
    let is_untold = period.is_some_and(|period| period.length().is_none()) && !plan.name.is_empty();
    if let Some(label) = option.label.as_ref().filter(|_| is_untold) {
        plan.name.extend([NAME_SEPARATOR, label]);
    }
    plan.group = [&card.replace('/', "-"), "/", &plan.id].concat();
    plan.option = Some(option.into());
}

/// Nothing is shipped at a charge during a free trial.
pub(crate) fn add_shipping(offer: &mut Offer) {
    for phase in offer.phases.iter_mut().filter(|phase| !phase.is_free_trial()) {
        phase.price = std::mem::replace(&mut phase.price, Price::Unknown).plus_shipping();
    }
}

/// Links the plan to `page`, with `parameters` and the shopper's quantity added to its query.
pub(crate) fn link_to_cart(plan: &mut Plan, page: &str, parameters: &[(&str, &str)]) {
    let page = page.split('#').next().unwrap_or(page).replace('{', "%7B");
    let mut start = Vec::with_capacity(4 * parameters.len() + 2);
    start.extend([Cow::from(&page), if page.contains('?') { "&" } else { "?" }.into()]);
    for (name, value) in parameters {
        start.extend([link::encode(name), "=".into(), link::encode(value), "&".into()]);
    }
    let start = start.concat();
    plan.checkout_url = Some([&start, "quantity=", &plan.nearest_quantity(1).to_string()].concat());
    plan.presentation.get_or_insert_default().checkout_template =
        Some([&start, "quantity={quantity}"].concat());
}
