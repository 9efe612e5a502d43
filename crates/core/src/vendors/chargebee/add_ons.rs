//! The add-ons that a buyer may choose with a Chargebee plan.

use std::collections::HashSet;

use super::attached::{self, Due};
use super::{Joins, entitlements, extras};
use crate::json::Node;
use crate::read::Reader;
use crate::read::reply::fields::ANY_QUANTITY;
use crate::read::reply::{html, optional};
use crate::{AddOn, AddOnPrice, Offer, Plan, Price};

/// Lists the add-ons that are attached as recommended or optional, then the others that the plan allows.
/// `item` is the plan's, or in catalog 1.0 no object.
pub(super) fn add<'a>(
    reader: &mut Reader,
    joins: &Joins<'a>,
    (record, item): (Node<'a>, Node<'a>),
    plan: &mut Plan,
    offer: &Offer,
) {
    if joins.extras.is_empty() {
        return;
    }
    let (mut candidates, mut seen) = (Vec::new(), HashSet::new());
    for (entry, item_id) in attached::entries(joins, record) {
        if seen.insert(item_id.text()) && attached::due(entry) == Due::IfChosen {
            candidates.push((Some(entry), item_id));
        }
    }
    let allowed = applicable(joins, record, item).filter(|id| seen.insert(id.text()));
    candidates.extend(allowed.map(|id| (None, id)));
    for (entry, item_id) in candidates {
        let Some(add_on) = read(reader, joins, record, (entry, item_id), plan, offer) else { continue };
        if !optional::offer(reader, item_id, plan, add_on) {
            break;
        }
    }
}

/// The ids of the add-ons that the plan names, or of its whole family's where it allows all.
fn applicable<'a>(joins: &Joins<'a>, record: Node<'a>, item: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    let allows_all = item.get("item_applicability").or(record.get("addon_applicability")).word() == "all";
    let family = item.get("item_family_id").text().unwrap_or_default();
    let all = if allows_all { joins.add_ons.named(&family) } else { &[] };
    let named = item.get("applicable_items").or(record.get("applicable_addons")).items();
    named.chain(all.iter().copied()).map(|add_on| add_on.get("id"))
}

/// `None` where it is not on sale, or has no price in the plan's currency and period.
fn read<'a>(
    reader: &mut Reader,
    joins: &Joins<'a>,
    record: Node<'a>,
    (entry, item_id): (Option<Node<'a>>, Node<'a>),
    plan: &mut Plan,
    offer: &Offer,
) -> Option<AddOn> {
    let item = joins.items.first(item_id).unwrap_or(item_id);
    let is_withheld = item.get("enabled_for_checkout").flag() == Some(false);
    if is_withheld || item.is_object() && item.get("status").word() != "active" {
        return None;
    }
    let extra = extras::find(joins, item_id, record, offer)?;
    // A charge that nobody attached is for the merchant to raise, such as a fee for cancelling.
    if entry.is_none() && extra.periods.is_none() {
        return None;
    }
    let names = extras::names(joins, item_id, Some(extra.record))?;
    let mut add_on = AddOn::new(&*names.id, names.label.as_ref().unwrap_or(&names.id), Vec::new());
    add_on.description = html::description(extra.record.get("description").or(item.get("description")));
    add_on.unit_label.clone_from(&names.unit);
    add_on.features = entitlements::of(joins, item_id, Some(extra.record));

    let rate = extra.price(reader, joins, record, offer);
    let cycles = attached::cycles(reader, entry.unwrap_or(item_id), Some(extra));
    let price = match extras::is_metered(reader, joins, item_id).filter(|_| cycles.is_some()) {
        Some(false) => rate,
        Some(true) if optional::name_meter(plan, names) => Price::Metered { price: rate.into() },
        _ => Price::Unknown,
    };
    add_on.quantity = price.depends_on_quantity().then_some(ANY_QUANTITY);
    let mut price = AddOnPrice::new(offer.currency, extra.periods.and(offer.regular()?.period), price);
    (price.id, price.cycles) = (extra.record.get("id").string(), cycles.flatten());
    add_on.prices.push(price);
    Some(add_on)
}
