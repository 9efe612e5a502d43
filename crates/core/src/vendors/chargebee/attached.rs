//! What Chargebee bills with a plan: mandatory add-ons, and charges made at the start.

use super::extras::{self, Extra};
use super::{Joins, entitlements, prices};
use crate::json::Node;
use crate::limits::MAX_ADD_ONS;
use crate::read::reply::{required, rounding};
use crate::read::{Reader, Topic};
use crate::{Amount, Offer, Phase, Plan, Price, UsageCharge};

/// The plan's attachments that are in force, each with its item's id. Catalog 1.0 keeps them in the plan.
pub(super) fn entries<'a>(joins: &Joins<'a>, plan: Node<'a>) -> impl Iterator<Item = (Node<'a>, Node<'a>)> {
    let attached =
        joins.attachments.all(plan.get("item_id")).iter().map(|&entry| (entry, entry.get("item_id")));
    let own = own_lists(plan).into_iter().flat_map(Node::items).map(|entry| (entry, entry.get("id")));
    attached.chain(own).filter(|(entry, _)| !matches!(&*entry.get("status").word(), "archived" | "deleted"))
}

fn own_lists(plan: Node<'_>) -> [Node<'_>; 2] {
    [plan.get("attached_addons"), plan.get("event_based_addons")]
}

/// When an attachment is billed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Due {
    IfChosen,
    Never,
    WithEachPayment,
    AtSignUp,
    AtTrialStart,
    AtActivation,
    /// An add-on of a type, or a charge at an event, that is not known.
    Unknown {
        is_charge: bool,
    },
}

pub(super) fn due(entry: Node<'_>) -> Due {
    let event = entry.get("charge_on_event").or(entry.get("on_event"));
    let is_charge = !event.is_absent();
    match (is_charge, &*(if is_charge { event } else { entry.get("type") }).word()) {
        (false, "recommended" | "optional") => Due::IfChosen,
        (false, "mandatory") => Due::WithEachPayment,
        (true, "on_demand" | "contract_termination") => Due::Never,
        (true, "subscription_creation") => Due::AtSignUp,
        (true, "subscription_trial_start") => Due::AtTrialStart,
        (true, "subscription_activation" | "plan_activation") => Due::AtActivation,
        _ => Due::Unknown { is_charge },
    }
}

/// Adds mandatory add-ons to the price, and charges to the setup fee. Tells whether the price holds an add-on.
pub(super) fn add<'a>(
    reader: &mut Reader,
    joins: &Joins<'a>,
    record: Node<'a>,
    plan: &mut Plan,
    offer: &mut Offer,
) -> bool {
    let parent = record.get("item_id");
    let lacks_parent = !joins.attachments.is_empty() && parent.text().is_none();
    let unmatched = (joins.attachments.stray.or(joins.differentials.stray))
        .or(lacks_parent.then_some(parent))
        .or_else(|| own_lists(record).into_iter().find(|&list| !reader.check_list(list)));
    if let Some(at) = unmatched {
        offer.setup_fee = Some(Price::Unknown);
        required::note_unmatched(reader, at, offer);
        return false;
    }
    let has_trial = offer.phases.iter().any(Phase::is_free_trial);
    // Catalog 1.0's setup cost comes with the first invoice, which follows any trial.
    let mut fees = Fees { at_sign_up: None, at_activation: offer.setup_fee.take(), last_at: record };
    let (mut seen, mut holds_add_on) = (Vec::new(), false);
    for (entry, item_id) in entries(joins, record) {
        let due = due(entry);
        let is_billed = !matches!(due, Due::IfChosen | Due::Never) && (due != Due::AtTrialStart || has_trial);
        if !is_billed || seen.contains(&item_id.text()) {
            continue;
        }
        if seen.len() == MAX_ADD_ONS {
            required::add_to_price(reader, entry, plan, offer, None, None);
            break;
        }
        seen.push(item_id.text());
        let is_charge = !matches!(due, Due::WithEachPayment | Due::Unknown { is_charge: false });
        let is_metered = extras::is_metered(reader, joins, item_id);
        let extra = extras::find(joins, item_id, record, offer)
            .filter(|extra| extra.periods.is_none() == is_charge && !matches!(due, Due::Unknown { .. }));
        let price = extra.map_or(Price::Unknown, |extra| extra.price(reader, joins, record, offer));
        if is_charge {
            let amount = cost(reader, entry, &price, offer).filter(|_| is_metered == Some(false));
            fees.add(reader, entry, due == Due::AtActivation, amount);
            continue;
        }
        let cycles = cycles(reader, entry, extra);
        let meter = extras::names(joins, item_id, extra.map(|extra| extra.record));
        match (is_metered, cycles, meter) {
            (Some(true), Some(cycles), Some(meter)) if due == Due::WithEachPayment => {
                let mut charge = UsageCharge::new(&*meter.id, price);
                charge.price_id = extra.and_then(|extra| extra.record.get("id").string());
                required::add_usage(reader, entry, plan, offer, (meter, charge), cycles);
            }
            _ => {
                let amount = cost(reader, entry, &price, offer)
                    .filter(|_| is_metered == Some(false) && cycles.is_some());
                required::add_to_price(reader, entry, plan, offer, amount, cycles.flatten());
                holds_add_on = true;
            }
        }
        // What lasts for some payments only is no feature of the plan.
        if due == Due::WithEachPayment && cycles == Some(None) {
            entitlements::include(
                &mut plan.features,
                entitlements::of(joins, item_id, extra.map(|it| it.record)),
            );
        }
    }
    fees.settle(reader, plan, offer, has_trial);
    holds_add_on
}

/// The plan's payments that an add-on is billed with: the attachment's number, else its price's own.
/// The outer `None` is a number that is unreadable.
pub(super) fn cycles(reader: &mut Reader, entry: Node<'_>, extra: Option<Extra<'_>>) -> Option<Option<u32>> {
    let mut stated = |holder: Node<'_>| {
        Some(
            reader
                .whole(Topic::Period, holder.get("billing_cycles"))
                .readable()?
                .filter(|&cycles| cycles > 0),
        )
    };
    match (stated(entry)?, extra) {
        (None, Some(extra)) => stated(extra.record),
        (cycles, _) => Some(cycles),
    }
}

/// What the attached quantity costs, as its own line on the invoice.
fn cost(reader: &mut Reader, entry: Node<'_>, price: &Price, offer: &Offer) -> Option<Amount> {
    let quantity = entry.get("quantity_in_decimal").or(entry.get("quantity"));
    let quantity = reader.whole(Topic::Price, quantity).readable()?.unwrap_or(1);
    rounding::line(price.total(quantity.max(1))?, offer.currency.and_then(prices::scale))
}

/// The charges that are made once.
struct Fees<'a> {
    at_sign_up: Option<Price>,
    at_activation: Option<Price>,
    /// The last charge, for a diagnostic.
    last_at: Node<'a>,
}

impl<'a> Fees<'a> {
    fn add(&mut self, reader: &mut Reader, entry: Node<'a>, is_at_activation: bool, amount: Option<Amount>) {
        reader.cite(Topic::SetupFee, entry);
        if amount.is_none() {
            let message =
                "the setup fee is unknown: this charge's time or price is; pass the charge's item prices too";
            reader.warn("missing-price", entry, message);
        }
        let fee = if is_at_activation { &mut self.at_activation } else { &mut self.at_sign_up };
        *fee = sum(fee.take(), Some(Price::flat(amount)));
        self.last_at = entry;
    }

    /// An offer has one setup fee. Where a trial parts two, the later joins the first payment.
    fn settle(self, reader: &mut Reader, plan: &mut Plan, offer: &mut Offer, has_trial: bool) {
        match (self.at_sign_up, self.at_activation) {
            (Some(first), Some(later)) if has_trial => {
                offer.setup_fee = Some(first);
                required::add_to_price(reader, self.last_at, plan, offer, later.total(1), Some(1));
            }
            (first, later) => {
                offer.setup_fee_after_trial = has_trial && later.is_some();
                offer.setup_fee = sum(first, later);
            }
        }
    }
}

fn sum(one: Option<Price>, other: Option<Price>) -> Option<Price> {
    let total = one.into_iter().chain(other).try_fold(Amount::ZERO, |sum, fee| sum.plus_price(fee.total(1)?));
    Some(Price::flat(total)).filter(|fee| !fee.is_free())
}
