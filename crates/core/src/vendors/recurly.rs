//! Recurly API v3 plans, joined with their required add-ons.

use crate::json::Node;
use crate::model::TierMode;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::{ANY_QUANTITY, combined_status};
use crate::read::reply::index::{self, Index};
use crate::read::reply::required::{self, MAX_ADD_ONS};
use crate::read::reply::{Adapter, Replies, data_envelope, has_more};
use crate::read::{Reader, Stated, Topic};
use crate::{Amount, Currency, Error, Offer, Period, Phase, PhaseKind, Plan, Price, Tier, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Recurly,
    error,
    unwrap: data_envelope,
    recognizes: |record| {
        is_add_on(record)
            || has_plan_fields(record) && (record.has("id") || record.has("state") || record.has("object"))
    },
    could_be_plan: has_plan_fields,
    refusal: |record| {
        if record.has("code") && record.get("period").has("interval") && record.get("price").is_object() {
            return Some(
                "a plan from Recurly.js, whose format is not that of Recurly's API v3; pass the reply of GET /plans from API v3",
            );
        }
        has_plan_fields(record).then_some(
            "a request to create a Recurly plan, with no id or state; pass the reply of GET /plans",
        )
    },
    read,
};

/// Recurly allows 12 steps in a ramp, and sells in fewer currencies than this.
const MAX_STEPS: usize = 50;
const MAX_CURRENCIES: usize = 200;

fn has_plan_fields(record: Node<'_>) -> bool {
    record.has("code")
        && (record.has("currencies") || record.has("interval_unit") || record.has("ramp_intervals"))
}

fn is_add_on(record: Node<'_>) -> bool {
    record.get("object").word() == "add_on" || record.has("plan_id") && record.has("code")
}

fn error(document: Node<'_>) -> Option<String> {
    let error = document.get("error");
    let is_own =
        error.has("type") && !error.has("code") && error.get("type").word() != "invalid_request_error";
    is_own.then(|| error_code(&[error.get("type")], error.get("message")))
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let mut required = Index::default();
    let mut plans = Vec::with_capacity(replies.records.len());
    for &record in &replies.records {
        if !is_add_on(record) {
            plans.push(record);
        } else if record.get("optional").flag() != Some(true) && record.get("state").word() != "inactive" {
            required.add(record.get("plan_id").text(), record);
        }
    }
    if plans.len() == replies.records.len() {
        replies
            .note_unseen(reader, "a required add-on would raise a price; pass the reply of GET /add_ons too");
    }
    for record in plans {
        plan(reader, record, &required);
    }
    index::check_limit(&[&required])?;
    replies.check_cursor(reader, &has_more, &|record| is_add_on(record).into());
    replies.require_plans(reader, "these are Recurly add-ons, not plans; pass the reply of GET /plans too")
}

fn plan(reader: &mut Reader, record: Node<'_>, required: &Index<'_>) {
    let Some(mut plan) = reader.begin(Vendor::Recurly, record, record.get("code")) else { return };
    // Recurly's schema says that `description` is not displayed, so it is left for the merchant to set.
    plan.name = record.get("name").string().unwrap_or_default();
    plan.status = reader.status_word(record.get("state"), "active", &["inactive"]);
    if !record.get("deleted_at").is_absent() {
        plan.status = combined_status(plan.status, reader.status(record.get("deleted_at"), Some(false)));
    }
    if record.get("hosted_pages").get("display_quantity").flag() == Some(true) {
        plan.quantity = Some(ANY_QUANTITY);
    }
    let id = record.get("id");
    let unmatched = required.stray.or((!required.is_empty() && id.text().is_none()).then_some(id));
    let period =
        reader.english_period(Topic::Period, record.get("interval_unit"), record.get("interval_length"));
    let trial = reader.free_trial(record.get("trial_unit"), record.get("trial_length"));
    let (term, steps) = (term(reader, record), steps(reader, record));
    for currency in currencies(reader, record, &steps) {
        let mut offer = Offer::new(currency, Vec::with_capacity(steps.len() + usize::from(trial.is_some())));
        offer.phases.extend(trial.clone());
        add_phases(reader, &mut offer, &steps, period, term);
        offer.setup_fee = setup_fee(reader, record, currency);
        match unmatched {
            Some(at) => required::note_unmatched(reader, at, &mut offer),
            None => add_required(reader, required.all(id), &mut plan, &mut offer),
        }
        plan.offers.push(offer);
    }
    reader.finish(plan, record);
}

#[derive(Clone, Copy)]
struct Term {
    /// The charges in one term.
    cycles: Option<u32>,
    renews: bool,
}

fn term(reader: &mut Reader, record: Node<'_>) -> Term {
    let (total, renewal) = (record.get("total_billing_cycles"), record.get("auto_renew"));
    reader.cite(Topic::Period, renewal);
    let term = Term { cycles: reader.cycles(total), renews: renewal.flag() != Some(false) };
    if renewal.flag().is_none() && !(renewal.is_absent() && total.is_absent())
        || !term.renews && term.cycles.is_none()
    {
        reader.warn("unknown-renewal", renewal, "when the plan ends is not stated; it is shown as renewing");
    }
    term
}

/// Each price's first billing cycle and its list of currencies, in order; empty where they are not understood.
fn steps<'a>(reader: &mut Reader, record: Node<'a>) -> Vec<(u32, Node<'a>)> {
    let (model, ramp) = (record.get("pricing_model"), record.get("ramp_intervals"));
    reader.cite(Topic::Price, model);
    let is_ramp = match &*model.word() {
        "fixed" => false,
        "ramp" => true,
        _ if model.is_absent() => ramp.items().next().is_some(),
        _ => {
            reader.unknown_model(model);
            return Vec::new();
        }
    };
    if !is_ramp {
        return vec![(1, record.get("currencies"))];
    }
    let mut steps: Vec<(u32, Node<'a>)> = Vec::new();
    for step in ramp.items() {
        let start = reader.whole(Topic::Price, step.get("starting_billing_cycle")).value().unwrap_or(0);
        if steps.len() == MAX_STEPS || steps.iter().any(|&(other, _)| other == start) {
            steps.clear();
            break;
        }
        steps.insert(steps.partition_point(|&(other, _)| other < start), (start, step.get("currencies")));
    }
    if steps.first().is_none_or(|&(start, _)| start != 1) {
        reader.warn(
            "unreadable-ramp",
            ramp,
            "the price is unknown: the ramp's steps are missing, repeated or do not start at cycle 1",
        );
        steps.clear();
    }
    steps
}

/// An entry with a segment is a price for one audience only.
fn public_entries<'a>(list: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    list.items().filter(|entry| entry.get("price_segment_id").is_absent())
}

/// The currencies with a public price; one at least, be it unknown.
fn currencies(reader: &mut Reader, record: Node<'_>, steps: &[(u32, Node<'_>)]) -> Vec<Option<Currency>> {
    let mut currencies = Vec::new();
    let fallback = steps.is_empty().then(|| record.get("currencies"));
    for entry in steps.iter().map(|&(_, list)| list).chain(fallback).flat_map(public_entries) {
        let currency = reader.iso_currency(entry.get("currency"));
        if !currencies.contains(&currency) && currencies.len() < MAX_CURRENCIES {
            currencies.push(currency);
        }
    }
    if currencies.is_empty() {
        currencies.push(None);
    }
    currencies
}

/// The public amount under `key` in a list of currencies.
fn amount_in(
    reader: &mut Reader,
    topic: Topic,
    list: Node<'_>,
    currency: Option<Currency>,
    key: &'static str,
) -> Stated<Amount> {
    let mut found = Stated::Absent;
    for entry in public_entries(list) {
        let code = entry.get("currency");
        let own =
            if code.is_absent() { reader.assumed.in_country(None) } else { Currency::read(&code.word()) };
        if own != currency {
            continue;
        }
        let amount = reader.optional_amount(topic, entry.get(key), 0);
        if amount == Stated::Absent {
            continue;
        }
        if found != Stated::Absent && amount != found {
            reader.warn(
                "conflicting-duplicate",
                entry,
                "the currency has two amounts, so its amount is unknown",
            );
            return Stated::Unreadable;
        }
        found = amount;
    }
    found
}

fn unit_amount(reader: &mut Reader, list: Node<'_>, currency: Option<Currency>) -> Option<Amount> {
    let amount = amount_in(reader, Topic::Price, list, currency, "unit_amount");
    if amount == Stated::Absent {
        reader.warn(
            "missing-price",
            list,
            "no public amount is stated for a currency, so its price is unknown",
        );
    }
    amount.value()
}

fn add_phases(reader: &mut Reader, offer: &mut Offer, steps: &[(u32, Node<'_>)], period: Period, term: Term) {
    let last_cycle = term.cycles.filter(|_| !term.renews);
    if steps.is_empty() {
        offer.phases.push(Phase::regular(period, last_cycle, Price::Unknown));
    }
    let is_reached = |&&(start, _): &&(u32, Node<'_>)| last_cycle.is_none_or(|last| start <= last);
    let mut steps = steps.iter().filter(is_reached).peekable();
    while let Some(&(start, list)) = steps.next() {
        let (kind, cycles) = match steps.peek() {
            Some(&&(next, _)) => (PhaseKind::Intro, Some(next - start)),
            None => (PhaseKind::Regular, last_cycle.map(|last| last - start + 1)),
        };
        let price = Price::per_unit(unit_amount(reader, list, offer.currency));
        // A term that renews is a commitment to its charges.
        let committed = term.cycles.filter(|&total| term.renews && total > 1 && total >= start);
        let minimum_cycles = committed.map(|total| (total - start + 1).min(cycles.unwrap_or(u32::MAX)));
        offer.phases.push(Phase { minimum_cycles, ..Phase::new(kind, Some(period), cycles, price) });
    }
}

/// The fee has a current place and an older one, and both may hold it.
fn setup_fee(reader: &mut Reader, record: Node<'_>, currency: Option<Currency>) -> Option<Price> {
    let fees = record.get("setup_fees");
    let is_whole = |fee: Node<'_>| {
        currency.is_some() && !fee.get("unit_amount").is_absent() && fee.get("currency").word().len() == 3
    };
    let mut fee = amount_in(reader, Topic::SetupFee, fees, currency, "unit_amount");
    if fee == Stated::Absent {
        if !(reader.check_list(fees) && fees.items().all(is_whole)) {
            let message = "the setup fee is unknown: an entry lacks its currency or amount";
            reader.warn("unreadable-price", fees, message);
            return Some(Price::Unknown);
        }
        fee = amount_in(reader, Topic::SetupFee, record.get("currencies"), currency, "setup_fee");
    }
    fee.into_fee()
}

fn add_required(reader: &mut Reader, required: &[Node<'_>], plan: &mut Plan, offer: &mut Offer) {
    let mut seen = Vec::new();
    for &add_on in required {
        let id = add_on.get("id").or(add_on.get("code")).text();
        if seen.contains(&id) {
            continue;
        }
        if seen.len() == MAX_ADD_ONS {
            return required::add_to_price(reader, add_on, plan, offer, None, None);
        }
        seen.push(id);
        let kind = add_on.get("add_on_type");
        if kind.word() == "usage" {
            required::note_usage(reader, add_on);
            continue;
        }
        let is_certain =
            add_on.get("optional").flag() == Some(false) && (kind.is_absent() || kind.word() == "fixed");
        let amount = add_on_amount(reader, add_on, offer.currency).filter(|_| is_certain);
        required::add_to_price(reader, add_on, plan, offer, amount, None);
    }
}

fn add_on_amount(reader: &mut Reader, add_on: Node<'_>, currency: Option<Currency>) -> Option<Amount> {
    let quantity = reader.whole(Topic::Price, add_on.get("default_quantity")).readable()?.unwrap_or(1);
    let model = add_on.get("tier_type");
    let (mode, is_stairstep) = match &*model.word() {
        word if word == "flat" || model.is_absent() => {
            return unit_amount(reader, add_on.get("currencies"), currency)?.checked_mul(u64::from(quantity));
        }
        "tiered" => (TierMode::Graduated, false),
        "volume" => (TierMode::Volume, false),
        "stairstep" => (TierMode::Volume, true),
        _ => return None,
    };
    let tiers = add_on.get("tiers").items().map(|tier| {
        let amount = unit_amount(reader, tier.get("currencies"), currency)?;
        Some(Tier {
            up_to: reader.tier_end(tier.get("ending_quantity"))?,
            unit_amount: (!is_stairstep).then_some(amount),
            flat_amount: is_stairstep.then_some(amount),
            package_size: None,
        })
    });
    Price::tiered(mode, tiers.collect::<Option<_>>()?)?.total(quantity)
}
