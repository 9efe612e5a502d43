//! OpenPay, in the shape that it documents and the one that its server sends.

use crate::json::Node;
use crate::read::reply::detect::{error_text, has_only};
use crate::read::reply::{Adapter, Replies, english_unit};
use crate::read::{Reader, Topic};
use crate::{Error, Offer, Period, Phase, Price, Status, Unit, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::OpenPay,
    error,
    unwrap,
    recognizes: |record| {
        record.has("id") && (record.has("intervalType") || record.has("interval") && has_own_fields(record))
    },
    could_be_plan: |record| record.has("id") && (record.has("amount") || record.has("interval")),
    refusal: |record| {
        let is_request = !record.has("id") && (record.has("intervalType") || record.has("wallet"));
        is_request
            .then_some("a request to OpenPay, with no plan's id; pass the list of plans that it replies with")
    },
    read,
};

fn has_own_fields(record: Node<'_>) -> bool {
    (record.has("trialDays") || record.has("subscriberCount")) && record.has("name")
}

fn error(document: Node<'_>) -> Option<String> {
    let error = document.get("error");
    let (code, message) = (error.get("code"), error.get("message"));
    (code.exists() && message.exists() && has_only(error, &["code", "message", "details"]))
        .then(|| error_text(&[code, message]))
}

fn unwrap(document: Node<'_>) -> Option<Node<'_>> {
    // Other vendors also wrap in `data`, but say more beside it; a failure among them must not read as empty.
    if ["id", "status", "success"].into_iter().any(|key| document.has(key)) {
        return None;
    }
    Some(document.get("data").or(document.get("plans"))).filter(|it| it.is_array() || it.is_object())
}

fn read(replies: &Replies<'_>, reader: &mut Reader) -> Result<(), Error> {
    for &record in &replies.records {
        let Some(mut plan) = reader.begin(Vendor::OpenPay, record, record.get("id")) else { continue };
        plan.name = record.get("name").string().unwrap_or_default();
        plan.description = record.get("description").string();
        plan.status = status(reader, record);
        let price = Price::flat(reader.amount(Topic::Price, record.get("amount"), 0));
        let regular = Phase::regular(period(reader, record), None, price);
        let trial = reader.trial_period(record.get("trialDays"), |_| Unit::Day);
        let phases =
            trial.map(|period| Phase::trial(period, Price::FREE)).into_iter().chain([regular]).collect();
        plan.offers = vec![Offer::new(reader.currency(record.get("currency")), phases)];
        reader.finish(plan, record);
    }
    replies.check_total(reader, |document| document.get("pagination").get("total"));
    Ok(())
}

fn status(reader: &mut Reader, record: Node<'_>) -> Status {
    let status = record.get("status").or(record.get("active"));
    let is_active = match &*status.word() {
        "active" => Some(true),
        "archived" => Some(false),
        _ => status.flag(),
    };
    reader.status(status, is_active)
}

fn period(reader: &mut Reader, record: Node<'_>) -> Period {
    let (server_unit, count) = (record.get("intervalType"), record.get("intervalCount"));
    let stated = server_unit.or(record.get("interval"));
    let unit = reader.unit(Topic::Period, stated, english_unit(&stated.word()));
    // The documented shape has no count: its "monthly" is the whole period.
    if !server_unit.exists() && !count.exists() {
        return Period { count: 1, unit };
    }
    reader.period(Topic::Period, unit, count)
}
