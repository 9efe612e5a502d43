//! What Chargebee bills with a plan: mandatory add-ons, and charges made at the start.

use super::{Joins, prices};
use crate::json::Node;
use crate::read::reply::english_unit;
use crate::read::reply::required::{self, MAX_ADD_ONS};
use crate::read::{Reader, Topic};
use crate::{Amount, Currency, Offer, Period, Phase, Plan, Price};

/// An attached item's price is the one in the plan's currency and period; a charge's has no period.
fn key(item_id: Node<'_>, currency: Option<Currency>, period: Option<Period>) -> String {
    let (item, length) = (item_id.text().unwrap_or_default(), period.and_then(Period::length).unwrap_or(0));
    [currency.as_ref().map_or("", Currency::as_str), " ", &length.to_string(), " ", &item].concat()
}

pub(super) fn key_of(item_id: Node<'_>, price: Node<'_>) -> String {
    let count = price.get("period").whole().and_then(|count| count.try_into().ok());
    let period =
        count.zip(english_unit(&price.get("period_unit").word())).map(|(count, unit)| Period { count, unit });
    key(item_id, Currency::read(&price.get("currency_code").word()), period)
}

/// Adds mandatory add-ons to the price, and charges made at the start to the setup fee.
pub(super) fn add(
    reader: &mut Reader,
    joins: &Joins<'_>,
    record: Node<'_>,
    plan: &mut Plan,
    offer: &mut Offer,
) {
    let parent = record.get("item_id");
    let own_lists = [record.get("attached_addons"), record.get("event_based_addons")];
    let lacks_parent = !joins.attachments.is_empty() && parent.text().is_none();
    let unmatched = (joins.attachments.stray.or(joins.differentials.stray))
        .or(lacks_parent.then_some(parent))
        .or_else(|| own_lists.into_iter().find(|&list| !reader.check_list(list)));
    if let Some(at) = unmatched {
        offer.setup_fee = Some(Price::Unknown);
        return required::note_unmatched(reader, at, offer);
    }
    let attached = joins.attachments.all(parent).iter().map(|&entry| (entry, entry.get("item_id")));
    let own = own_lists.into_iter().flat_map(Node::items).map(|entry| (entry, entry.get("id")));
    let mut seen = Vec::new();
    for (entry, item_id) in attached.chain(own) {
        let (kind, event) = (entry.get("type"), entry.get("charge_on_event").or(entry.get("on_event")));
        let is_charge = !event.is_absent();
        let is_due = match &*(if is_charge { event } else { kind }).word() {
            "recommended" | "optional" | "on_demand" | "contract_termination" => continue,
            "subscription_trial_start" if !offer.phases.iter().any(Phase::is_free_trial) => continue,
            "mandatory"
            | "subscription_creation"
            | "subscription_trial_start"
            | "subscription_activation"
            | "plan_activation" => true,
            _ => false,
        };
        if matches!(&*entry.get("status").word(), "archived" | "deleted") || seen.contains(&item_id.text()) {
            continue;
        }
        if seen.len() == MAX_ADD_ONS {
            return required::add_to_price(reader, entry, plan, offer, None, None);
        }
        seen.push(item_id.text());
        let is_metered = joins
            .items
            .first(item_id)
            .map_or(Some(false), |item| reader.flag_or(Topic::Price, item.get("metered"), false));
        if is_metered == Some(true) {
            required::note_usage(reader, entry);
            continue;
        }
        let period = offer.regular().and_then(|phase| phase.period).filter(|_| !is_charge);
        let fitting = joins.extras.named(&key(item_id, offer.currency, period));
        let amount = cost(reader, entry, fitting, joins.differentials.all(parent), offer.currency)
            .filter(|_| is_due && is_metered.is_some());
        if is_charge {
            add_to_setup_fee(reader, entry, offer, amount);
        } else {
            let cycles = reader.cycles(entry.get("billing_cycles"));
            let is_readable = entry.get("billing_cycles").is_absent() || cycles.is_some();
            required::add_to_price(reader, entry, plan, offer, amount.filter(|_| is_readable), cycles);
        }
    }
}

fn add_to_setup_fee(reader: &mut Reader, entry: Node<'_>, offer: &mut Offer, amount: Option<Amount>) {
    reader.cite(Topic::SetupFee, entry);
    if amount.is_none() {
        let message =
            "the setup fee is unknown: this charge's time or price is; pass the charge's item prices too";
        reader.warn("missing-price", entry, message);
    }
    let earlier = offer.setup_fee.as_ref().map_or(Some(Amount::ZERO), |fee| fee.total(1));
    let fee = Price::flat(earlier.zip(amount).and_then(|(earlier, amount)| earlier.plus_price(amount)));
    offer.setup_fee = Some(fee).filter(|fee| !fee.is_free());
}

/// What an attached item costs, where exactly one of its prices fits the plan.
fn cost<'a>(
    reader: &mut Reader,
    entry: Node<'_>,
    fitting: &[Node<'a>],
    differentials: &[Node<'a>],
    currency: Option<Currency>,
) -> Option<Amount> {
    let price = *fitting.first()?;
    let id = price.get("id").text();
    if fitting.iter().any(|other| other.get("id").text() != id) {
        return None;
    }
    let mut amounts = price;
    for &differential in differentials.iter().filter(|record| record.get("status").word() != "deleted") {
        if differential.get("item_price_id").text()? != *id.as_ref()? {
            continue;
        }
        // Which of several applies, or to which of the plan's periods, is not worked out.
        let is_another = !amounts.is(price) && amounts.get("id").text() != differential.get("id").text();
        if is_another || differential.get("parent_periods").items().next().is_some() {
            return None;
        }
        amounts = differential;
    }
    let quantity = entry.get("quantity_in_decimal").or(entry.get("quantity"));
    let quantity = reader.whole(Topic::Price, quantity).readable()?.unwrap_or(1);
    prices::read(reader, price, amounts, currency.and_then(prices::scale)).total(quantity)
}
