//! GatePay subscriptions: a list that says little, joined with a detail reply per plan.

use foldhash::{HashMap, HashMapExt};

use crate::json::Node;
use crate::read::reply::detect::error_text;
use crate::read::reply::scopes::ProductScopes;
use crate::read::reply::{Adapter, Replies, english_unit};
use crate::read::{Reader, Stated, Topic};
use crate::{Amount, Currency, Date, Error, Offer, Period, Phase, PhaseKind, Plan, Price, Unit, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::GatePay,
    error,
    unwrap,
    recognizes: |record| record.has("planNo") && is_priced(record) && !record.has("subscriptionOrderNo"),
    could_be_plan: |record| {
        record.has("planNo") && record.has("planName") && !record.has("subscriptionOrderNo")
    },
    refusal,
    read,
};

fn is_priced(record: Node<'_>) -> bool {
    record.has("cryptoAmount") || record.has("fiatAmount") || record.has("period")
}

fn error(document: Node<'_>) -> Option<String> {
    let (code, status, success) = (document.get("code"), document.get("status"), document.get("success"));
    let has_failed = match &*status.word() {
        "fail" => true,
        "success" => false,
        _ => {
            let is_envelope =
                success.exists() || document.has("data") && document.has("message") && !status.exists();
            is_envelope
                // Its codes are digits or capitals.
                && code.exists()
                && !code.text().is_some_and(|code| code.contains(char::is_lowercase))
                && (success.flag() == Some(false) || !code.is_absent() && code.whole() != Some(0))
        }
    };
    has_failed.then(|| error_text(&[code, document.get("message").or(document.get("errorMessage"))]))
}

fn refusal(record: Node<'_>) -> Option<&'static str> {
    if record.has("productNo") && record.has("priceList") {
        return Some(
            "a GatePay product, whose prices have no planNo to subscribe with; pass the list of plans",
        );
    }
    let is_order = ["merchantSubscriptionOrderNo", "subscriptionOrderNo", "bizType"]
        .into_iter()
        .any(|key| record.has(key));
    is_order.then_some("a GatePay order, or a request or notice about one; pass the list of plans")
}

fn unwrap(node: Node<'_>) -> Option<Node<'_>> {
    let data = node.get("data");
    if data.is_object() && node.has("code") {
        return Some(data);
    }
    let list = node.get("list");
    let is_page = node.has("total") && (list.is_array() || list.is_absent() && node.fields().count() <= 2);
    is_page.then_some(list)
}

/// Only the detail reply has these.
fn is_detail(record: Node<'_>) -> bool {
    ["trialDays", "totalPayCount", "authorizedAmount", "fiatAmount"].into_iter().any(|key| record.has(key))
}

fn read(replies: &Replies<'_>, reader: &mut Reader) -> Result<(), Error> {
    let are_details: Vec<_> = replies.records.iter().map(|&record| is_detail(record)).collect();
    let kinds = || replies.records.iter().zip(&are_details);
    let mut details = HashMap::new();
    for (&record, _) in kinds().filter(|&(_, &is_detail)| is_detail) {
        if let Some(id) = record.get("planNo").text() {
            details.entry(id).or_insert((record, false));
        }
    }
    let mut scopes = ProductScopes::new(reader);
    let mut read_plan = |reader: &mut Reader, record, has_detail| {
        plan(reader, record, has_detail);
        scopes.note(reader, record.get("productNo"));
    };
    // The list gives the order, and a plan's detail everything else.
    for (&listed, _) in kinds().filter(|&(_, &is_detail)| !is_detail) {
        let id = if details.is_empty() { None } else { listed.get("planNo").text() };
        match id.and_then(|id| details.get_mut(&id)) {
            Some((detail, is_read)) => {
                read_plan(reader, *detail, true);
                *is_read = true;
            }
            None => read_plan(reader, listed, false),
        }
    }
    for (&detail, _) in kinds().filter(|&(_, &is_detail)| is_detail) {
        let first = detail.get("planNo").text().and_then(|id| details.get(&id));
        if !first.is_some_and(|&(first, is_read)| is_read && first.is(detail)) {
            read_plan(reader, detail, true);
        }
    }
    scopes.separate(reader);
    replies.check_total(reader, |document| document.get("data").get("total"));
    Ok(())
}

fn plan(reader: &mut Reader, record: Node<'_>, has_detail: bool) {
    let Some(mut plan) = reader.begin(Vendor::GatePay, record, record.get("planNo")) else { return };
    if !has_detail {
        let message = "without the plan's detail reply, any trial, promotion, fiat price or end is unseen";
        reader.warn("missing-detail", record, message);
    }
    plan.name = record.get("planName").string().unwrap_or_default();
    plan.description = record.get("planDesc").string();
    plan.product_id = record.get("productNo").string();
    let status = record.get("planStatus");
    let is_active = match &*status.word() {
        "on" | "active" => Some(true),
        "off" | "inactive" => Some(false),
        _ => None,
    };
    plan.status = reader.status(status, is_active);
    let mut offer = offer(reader, record, has_detail);
    offer.ends_on = last_day(reader, record.get("endTime"), &mut plan);
    plan.available_until = offer.ends_on;
    plan.offers = vec![offer];
    reader.finish(plan, record);
}

fn offer(reader: &mut Reader, record: Node<'_>, has_detail: bool) -> Offer {
    let (currency, mut amount) = money(reader, record);
    let unit = record.get("period");
    let is_on_demand = unit.word() == "none";
    let period = if is_on_demand {
        reader.cite(Topic::Period, unit);
        reader.warn("unknown-period", unit, "the plan has no period: the merchant debits it on demand");
        Period::UNKNOWN
    } else {
        let unit = reader.unit(Topic::Period, unit, english_unit(&unit.word()));
        reader.period(Topic::Period, unit, record.get("interval"))
    };
    if is_on_demand && amount.is_some_and(Amount::is_zero) || record.get("priceType").word() == "account_auth"
    {
        reader.warn(
            "missing-price",
            record.get("cryptoAmount"),
            "the plan only authorises debits, so its price is unknown",
        );
        amount = None;
    } else if !has_detail && amount.is_some_and(Amount::is_zero) {
        let message = "zero in the list may stand for a fiat price, which only the detail reply has";
        reader.warn("missing-price", record.get("cryptoAmount"), message);
        amount = None;
    }

    let trial = reader.trial_period(record.get("trialDays"), |_| Unit::Day);
    let trial = trial.map(|period| Phase::trial(period, Price::FREE));
    let mut cycles = reader.cycles(record.get("totalPayCount"));
    let mut first_charge = None;
    if has_promotion(reader, record) {
        if cycles == Some(1) {
            amount = None;
        } else {
            first_charge = Some(Phase::new(PhaseKind::Intro, Some(period), Some(1), Price::Unknown));
            cycles = cycles.map(|cycles| cycles - 1);
        }
    }
    let regular = Phase::regular(period, cycles, Price::flat(amount));
    Offer::new(currency, trial.into_iter().chain(first_charge).chain([regular]).collect())
}

/// The fiat price where the plan has one, since the crypto amount then moves with the rate.
fn money(reader: &mut Reader, record: Node<'_>) -> (Option<Currency>, Option<Amount>) {
    let (fiat_currency, fiat_amount) = (record.get("fiatCurrency"), record.get("fiatAmount"));
    let (crypto_currency, crypto_amount) = (record.get("cryptoCurrency"), record.get("cryptoAmount"));
    let is_fiat = !is_unset(fiat_amount) && (!fiat_currency.is_absent() || is_unset(crypto_amount))
        || !fiat_currency.is_absent() && crypto_currency.is_absent();
    let (currency, amount) =
        if is_fiat { (fiat_currency, fiat_amount) } else { (crypto_currency, crypto_amount) };
    // Zero beside no currency is the placeholder of a price that is kept in the other pair of fields.
    if currency.is_absent() && is_unset(amount) {
        reader.warn("missing-price", amount, "no amount is stated, so the price is unknown");
        return (None, None);
    }
    (reader.currency(currency), reader.amount(Topic::Price, amount, 0))
}

fn is_unset(node: Node<'_>) -> bool {
    node.is_absent() || node.whole() == Some(0)
}

fn has_promotion(reader: &mut Reader, record: Node<'_>) -> bool {
    let Some(field) =
        [record.get("promoAmount"), record.get("promoRate")].into_iter().find(|&field| !is_unset(field))
    else {
        return false;
    };
    reader.cite(Topic::Price, field);
    reader.warn(
        "unknown-promotion",
        field,
        "GatePay does not document what a promotion means, so the first charge is unknown",
    );
    true
}

fn last_day(reader: &mut Reader, end_time: Node<'_>, plan: &mut Plan) -> Option<Date> {
    let day = match reader.whole::<i64>(Topic::Status, end_time) {
        Stated::Absent | Stated::Value(0) => return None,
        Stated::Value(millis) => Date::from_unix_millis(millis - 1),
        Stated::Unreadable => None,
    };
    day.or_else(|| reader.sale_date(end_time, &mut plan.status))
}
