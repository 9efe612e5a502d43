//! Recurly API v3 plans, joined with their add-ons.

mod add_ons;
mod amounts;
mod coupons;

use self::amounts::{amount_in, public_entries, unit_amount};
use self::coupons::is_coupon;
use crate::json::Node;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::{ANY_QUANTITY, combined_status};
use crate::read::reply::index::{self, Index};
use crate::read::reply::{self, Adapter, Replies, data_envelope, has_more, required, rounding};
use crate::read::{Reader, Stated, Topic};
use crate::{Currency, Error, Offer, Period, Phase, PhaseKind, Price, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Recurly,
    error,
    unwrap: data_envelope,
    recognizes: |record| {
        kind(record) != Kind::Plan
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

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Plan,
    AddOn,
    Unit,
    Coupon,
}

fn kind(record: Node<'_>) -> Kind {
    match &*record.get("object").word() {
        "plan" => Kind::Plan,
        "add_on" => Kind::AddOn,
        "measured_unit" => Kind::Unit,
        _ if record.has("plan_id") && record.has("code") => Kind::AddOn,
        _ if is_coupon(record) => Kind::Coupon,
        _ => Kind::Plan,
    }
}

fn error(document: Node<'_>) -> Option<String> {
    let error = document.get("error");
    let kind = error.get("type").word();
    let is_own = !kind.is_empty() && (!kind.ends_with("_error") || kind == "internal_server_error");
    is_own.then(|| error_code(&[error.get("type")], error.get("message")))
}

#[derive(Default)]
struct Joins<'a> {
    /// Add-ons, by their plan's id.
    required: Index<'a>,
    optional: Index<'a>,
    /// What usage is measured in.
    units: Index<'a>,
    /// By code, where there are coupons.
    plans: Index<'a>,
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let mut joins = Joins::default();
    let (mut plans, mut coupons) = (Vec::with_capacity(replies.records.len()), Vec::new());
    let mut has_add_ons = false;
    for &record in &replies.records {
        match kind(record) {
            Kind::Plan => plans.push(record),
            Kind::Coupon => coupons.push(record),
            Kind::Unit => joins.units.add(record.get("id").text(), record),
            Kind::AddOn => {
                has_add_ons = true;
                let is_optional = record.get("optional").flag() == Some(true);
                let index = if is_optional { &mut joins.optional } else { &mut joins.required };
                if record.get("state").word() != "inactive" {
                    index.add(record.get("plan_id").text(), record);
                }
            }
        }
    }
    if !has_add_ons {
        replies.note_unseen(
            reader,
            1,
            "a required add-on would raise a price; pass the reply of GET /add_ons too",
        );
    }
    for record in plans {
        plan(reader, record, &joins);
        if !coupons.is_empty() {
            joins.plans.add(record.get("code").text(), record);
        }
    }
    replies.check_cursor(reader, &has_more, &|record| kind(record) as u8);
    replies.require_plans(
        reader,
        "these are Recurly add-ons or coupons, not plans; pass the reply of GET /plans too",
    )?;
    reply::coupons::read_all(reader, Vendor::Recurly, coupons, &|reader, record| {
        coupons::read(reader, &joins, record)
    })?;
    index::check_limit(&[&joins.required, &joins.optional, &joins.units])
}

fn plan(reader: &mut Reader, record: Node<'_>, joins: &Joins<'_>) {
    let Some(mut plan) = reader.begin(Vendor::Recurly, record, record.get("code")) else { return };
    // Recurly's schema says that `description` is not displayed, so it is left for the merchant to set.
    plan.name = record.get("name").string().unwrap_or_default();
    plan.status = reader.status_word(record.get("state"), "active", &["inactive"]);
    let deleted = record.get("deleted_at");
    // Recurly's Go SDK writes the year 1 for null.
    if !deleted.is_absent() && !deleted.word().starts_with("0001-") {
        plan.status = combined_status(plan.status, reader.status(deleted, Some(false)));
    }
    let has_quantity = record.get("hosted_pages").get("display_quantity").flag() == Some(true);
    plan.quantity = has_quantity.then_some(ANY_QUANTITY);
    let id = record.get("id");
    let unmatched =
        joins.required.stray.or((!joins.required.is_empty() && id.text().is_none()).then_some(id));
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
            None => add_ons::add_required(
                reader,
                joins,
                joins.required.all(id),
                has_quantity,
                &mut plan,
                &mut offer,
            ),
        }
        plan.offers.push(offer);
    }
    add_ons::add_optional(reader, joins, joins.optional.all(id), &mut plan);
    rounding::note(&mut plan, |currency| Some(currency.usual_decimals()));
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
