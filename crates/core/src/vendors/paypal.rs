//! PayPal Subscriptions v1 plans: a list, with details for entries that came without prices.

use crate::json::Node;
use crate::model::TierMode;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::{ANY_QUANTITY, unknown_offer};
use crate::read::reply::index::{self, Index};
use crate::read::reply::scopes::ProductScopes;
use crate::read::reply::{Adapter, Replies};
use crate::read::{Reader, Topic};
use crate::{Amount, Currency, Error, Offer, Period, Phase, PhaseKind, Price, Tax, Tier, Vendor, link};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::PayPal,
    error,
    unwrap,
    recognizes: |record| {
        record.has("id") && record.get("billing_cycles").is_array()
            || record.get("id").word().starts_with("p-")
                && record.has("status")
                && (record.has("create_time") || record.has("product_id") || record.has("links"))
    },
    could_be_plan: |record| record.has("id") && record.has("name") && record.has("status"),
    refusal,
    read,
};

/// PayPal allows two trials and one regular cycle.
const MAX_CYCLES: usize = 12;

fn error(document: Node<'_>) -> Option<String> {
    if document.has("error") && document.has("error_description") {
        return Some(error_code(&[document.get("error")], document.get("error_description")));
    }
    let issue = document.get("details").items().next().unwrap_or(document).get("issue");
    let has_failed =
        document.has("name") && !document.has("id") && (document.has("debug_id") || document.has("message"));
    has_failed.then(|| error_code(&[document.get("name"), issue], document.get("message")))
}

fn unwrap(node: Node<'_>) -> Option<Node<'_>> {
    // A webhook's event.
    if node.has("event_type") {
        return Some(node.get("resource")).filter(|resource| resource.is_object());
    }
    let plans = node.get("plans");
    // An empty list may leave `plans` out.
    let is_empty_list = || {
        let is_paging = |key: &str| matches!(key, "links" | "total_items" | "total_pages" | "plans");
        plans.is_absent()
            && node.fields().next().is_some()
            && node.fields().all(|(key, _)| is_paging(&key))
            && node.get("total_items").whole().is_none_or(|total| total == 0)
    };
    (plans.is_array() || is_empty_list()).then_some(plans)
}

fn refusal(record: Node<'_>) -> Option<&'static str> {
    if record.has("payment_definitions") || record.get("id").word().starts_with("p-") && record.has("state") {
        return Some(
            "a plan from PayPal's deprecated billing-plans API; pass the reply of /v1/billing/plans",
        );
    }
    let is_request = record.get("billing_cycles").is_array() && !record.has("id");
    is_request.then_some("a request to create a PayPal plan, with no id; pass the reply of /v1/billing/plans")
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let is_full = |record: &Node<'_>| !record.get("billing_cycles").is_absent();
    let mut details = Index::default();
    if !replies.records.iter().all(is_full) {
        replies
            .records
            .iter()
            .copied()
            .filter(is_full)
            .for_each(|full| details.add(full.get("id").text(), full));
    }
    let mut scopes = ProductScopes::new(reader);
    for &listed in &replies.records {
        let record = if details.is_empty() || is_full(&listed) {
            listed
        } else {
            details.first(listed.get("id")).unwrap_or(listed)
        };
        let product_id = record.get("product_id").or(listed.get("product_id"));
        plan(reader, record, product_id);
        scopes.note(reader, product_id);
    }
    scopes.separate(reader);
    index::check_limit(&[&details])?;
    if replies.documents.iter().any(|page| page.get("total_items").whole().is_some()) {
        replies.check_total(reader, |page| page.get("total_items"));
    } else {
        let has_more = |page: Node<'a>| {
            let next = page.get("links").items().find(|link| link.get("rel").word() == "next");
            unwrap(page).map(|_| (next.is_some(), next.unwrap_or(page)))
        };
        replies.check_cursor(reader, &has_more, &|_| 0);
    }
    Ok(())
}

fn plan(reader: &mut Reader, record: Node<'_>, product_id: Node<'_>) {
    let Some(mut plan) = reader.begin(Vendor::PayPal, record, record.get("id")) else { return };
    plan.name = record.get("name").string().unwrap_or_default();
    plan.description = record.get("description").string();
    plan.status = reader.status_word(record.get("status"), "active", &["created", "inactive"]);
    plan.product_id = product_id.string();
    plan.checkout_url = Some(subscribe_link(record, &plan.id));
    let is_per_unit = reader.flag_or(Topic::Price, record.get("quantity_supported"), false);
    plan.quantity = (is_per_unit == Some(true)).then_some(ANY_QUANTITY);
    plan.offers = vec![offer(reader, record, is_per_unit).unwrap_or_else(|| unknown_offer(None))];
    reader.finish(plan, record);
}

/// The live site does not know a sandbox's plans, which only their own links give away.
fn subscribe_link(record: Node<'_>, id: &str) -> String {
    let is_sandbox = |link: Node<'_>| {
        link.get("href").word().split('/').nth(2).is_some_and(|host| host.ends_with(".sandbox.paypal.com"))
    };
    let site = if record.get("links").items().any(is_sandbox) { "sandbox.paypal.com" } else { "paypal.com" };
    format!("https://www.{site}/webapps/billing/plans/subscribe?plan_id={}", link::encode(id))
}

fn offer(reader: &mut Reader, record: Node<'_>, is_per_unit: Option<bool>) -> Option<Offer> {
    let cycles = in_sequence(reader, record.get("billing_cycles"))?;
    let scheme = cycles.last()?.1.get("pricing_scheme");
    let money =
        scheme.get("tiers").items().next().map_or(scheme.get("fixed_price"), |tier| tier.get("amount"));
    let currency = reader.iso_currency(money.get("currency_code"));
    let mut offer = Offer::new(currency, Vec::with_capacity(cycles.len()));
    for (index, &(_, cycle)) in cycles.iter().enumerate() {
        let kind = if index + 1 == cycles.len() { PhaseKind::Regular } else { PhaseKind::Trial };
        offer.phases.push(phase(reader, cycle, kind, currency, is_per_unit));
    }

    let preferences = record.get("payment_preferences");
    let fee = if preferences.is_object() { preferences.get("setup_fee") } else { preferences };
    if !fee.is_absent() {
        offer.setup_fee =
            Some(Price::flat(amount(reader, Topic::SetupFee, fee, currency))).filter(|fee| !fee.is_free());
    }
    let taxes = record.get("taxes");
    if taxes.is_object() {
        offer.tax_rate = reader.optional_amount(Topic::Price, taxes.get("percentage"), 0).value();
        offer.tax = match reader.flag_or(Topic::Price, taxes.get("inclusive"), true) {
            Some(true) if offer.tax_rate.is_some() || taxes.has("inclusive") => Tax::Inclusive,
            Some(false) => Tax::Exclusive,
            _ => Tax::Unknown,
        };
    }
    Some(offer)
}

/// The cycles in running order, where they are trials followed by one regular cycle.
fn in_sequence<'a>(reader: &mut Reader, list: Node<'a>) -> Option<Vec<(Option<u64>, Node<'a>)>> {
    if list.is_absent() {
        let message = "the price is unknown: fetch the list with the header Prefer: return=representation, or pass the plan's own reply too";
        reader.warn("missing-detail", list, message);
        return None;
    }
    let mut cycles: Vec<(Option<u64>, Node<'a>)> = Vec::new();
    let mut is_ordered = true;
    for cycle in list.items().take(MAX_CYCLES) {
        let sequence = cycle.get("sequence").whole();
        is_ordered &=
            cycles.iter().all(|&(other, _)| other != sequence && other.is_some() && sequence.is_some());
        cycles.insert(cycles.partition_point(|&(other, _)| other < sequence), (sequence, cycle));
    }
    let is = |tenure: &str, cycle: Node<'_>| cycle.get("tenure_type").word() == tenure;
    let is_understood = cycles.split_last().is_some_and(|(&(_, last), trials)| {
        is("regular", last) && trials.iter().all(|&(_, trial)| is("trial", trial))
    });
    if !is_ordered || !is_understood || cycles.len() == MAX_CYCLES {
        let message = "the price is unknown: the billing cycles are not trials in sequence followed by one regular cycle";
        reader.warn("unreadable-cycles", list, message);
        return None;
    }
    Some(cycles)
}

fn phase(
    reader: &mut Reader,
    cycle: Node<'_>,
    kind: PhaseKind,
    currency: Option<Currency>,
    is_per_unit: Option<bool>,
) -> Phase {
    let is_trial = kind == PhaseKind::Trial;
    let (time, cost) = if is_trial { (Topic::Trial, Topic::Trial) } else { (Topic::Period, Topic::Price) };
    let (frequency, total) = (cycle.get("frequency"), cycle.get("total_cycles"));
    let mut period =
        reader.english_period(time, frequency.get("interval_unit"), frequency.get("interval_count"));
    let cycles = if total.is_absent() {
        reader.cite(time, total);
        reader.info("assumed-count", total, "no number of charges is stated, so it is PayPal's default of 1");
        Some(1)
    } else if is_trial {
        reader.whole(time, total).value().filter(|&cycles| cycles > 0).or_else(|| {
            reader.warn("unknown-period", total, "the trial's length is unknown");
            period = Period::UNKNOWN;
            Some(1)
        })
    } else {
        reader.cycles(total)
    };
    let scheme = cycle.get("pricing_scheme");
    let price = if is_trial && scheme.is_absent() {
        Price::FREE
    } else if scheme.get("tiers").items().next().is_some() {
        tiered(reader, scheme, currency)
    } else {
        let amount = amount(reader, cost, scheme.get("fixed_price"), currency);
        match is_per_unit {
            Some(true) => Price::per_unit(amount),
            Some(false) => Price::flat(amount),
            None => Price::Unknown,
        }
    };
    Phase::new(kind, Some(period), cycles, price)
}

/// A plan cannot mix currencies, so an amount in another is not believed.
fn amount(reader: &mut Reader, topic: Topic, money: Node<'_>, currency: Option<Currency>) -> Option<Amount> {
    let (amount, code) = (reader.amount(topic, money.get("value"), 0)?, money.get("currency_code"));
    if currency.is_some()
        && !code.is_absent()
        && !amount.is_zero()
        && Currency::read(&code.word()) != currency
    {
        reader.warn("unknown-currency", code, "the amount is unknown: it is not in the plan's currency");
        return None;
    }
    Some(amount)
}

fn tiered(reader: &mut Reader, scheme: Node<'_>, currency: Option<Currency>) -> Price {
    let (model, list) = (scheme.get("pricing_model").or(scheme.get("tier_mode")), scheme.get("tiers"));
    reader.cite(Topic::Price, model);
    if !scheme.get("fixed_price").is_absent() {
        reader.warn("unknown-model", scheme, "the price is unknown: it has both a fixed price and tiers");
        return Price::Unknown;
    }
    let mode = match &*model.word() {
        "tiered" | "graduated" => TierMode::Graduated,
        "volume" => TierMode::Volume,
        _ => return reader.unknown_model(model),
    };
    let mut below = 0;
    let tiers = list.items().map(|tier| {
        let up_to = reader.tier_top(tier.get("starting_quantity"), tier.get("ending_quantity"), below)?;
        below = up_to.unwrap_or(u64::MAX);
        let unit_amount = Some(amount(reader, Topic::Price, tier.get("amount"), currency)?);
        Some(Tier { up_to, unit_amount, flat_amount: None, package_size: None })
    });
    let tiers = tiers.collect();
    reader.tiered(list, mode, tiers)
}
