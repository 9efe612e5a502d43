//! Razorpay plans. Trials, fees and terms belong to a subscription, so a plan has none.

use crate::json::Node;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::is_among;
use crate::read::reply::{Adapter, Replies};
use crate::read::{Reader, Topic};
use crate::{Currency, Error, Offer, Period, Phase, Price, Tax, Unit, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Razorpay,
    error,
    unwrap,
    recognizes: |record| record.get("entity").word() == "plan" || record.has("id") && has_plan_fields(record),
    could_be_plan: |record| record.has("id") && (record.has("item") || record.has("period")),
    refusal: |record| {
        has_plan_fields(record)
            .then_some("a request to create a Razorpay plan, with no id; pass the reply of /v1/plans")
    },
    read,
};

const DEFAULT_PAGE: usize = 10;
const LARGEST_PAGE: usize = 100;

fn has_plan_fields(record: Node<'_>) -> bool {
    record.has("period") && record.get("item").is_object()
}

fn error(document: Node<'_>) -> Option<String> {
    let error = document.get("error");
    (error.has("code") && error.has("description"))
        .then(|| error_code(&[error.get("code")], error.get("description")))
}

fn unwrap(node: Node<'_>) -> Option<Node<'_>> {
    Some(node.get("items"))
        .filter(|items| items.is_array() && !node.has("id") && (node.has("entity") || node.has("count")))
}

fn scale(currency: Currency) -> u32 {
    if is_among(currency, "BIF CLP DJF GNF ISK JPY KMF KRW PYG RWF UGX VND VUV XAF XOF XPF") {
        0
    } else if is_among(currency, "BHD IQD JOD KWD OMR TND") {
        3
    } else {
        2
    }
}

fn read(replies: &Replies<'_>, reader: &mut Reader) -> Result<(), Error> {
    for &record in &replies.records {
        let Some(mut plan) = reader.begin(Vendor::Razorpay, record, record.get("id")) else { continue };
        let item = record.get("item");
        plan.name = item.get("name").string().unwrap_or_default();
        plan.description = item.get("description").string();
        plan.status = reader.status_flag(item.get("active"), true);
        let currency = reader.iso_currency(item.get("currency"));
        let price = Price::flat(reader.minor(Topic::Price, item.get("amount"), None, currency.map(scale)));
        let mut offer = Offer::new(currency, vec![Phase::regular(period(reader, record), None, price)]);
        // False is also what a plan without any tax says, so it does not mean "plus tax".
        if item.get("tax_inclusive").flag() == Some(true) {
            offer.tax = Tax::Inclusive;
        }
        plan.offers = vec![offer];
        reader.finish(plan, record);
    }
    check_pages(replies, reader);
    Ok(())
}

/// `period` is the unit and `interval` the count.
fn period(reader: &mut Reader, record: Node<'_>) -> Period {
    let (unit, count) = (record.get("period"), record.get("interval"));
    if unit.word() != "quarterly" {
        return reader.english_period(Topic::Period, unit, count);
    }
    reader.cite(Topic::Period, unit);
    let quarters = reader.period(Topic::Period, Unit::Month, count);
    match quarters.count.checked_mul(3) {
        Some(months) if quarters.unit == Unit::Month => Period { count: months, ..quarters },
        Some(_) => quarters,
        None => {
            reader.warn("unknown-period", count, "the period is unknown: it is too long");
            Period::UNKNOWN
        }
    }
}

/// Nothing marks the last page but its being shorter than was asked for.
fn check_pages(replies: &Replies<'_>, reader: &mut Reader) {
    let lists = || replies.documents.iter().copied().filter_map(unwrap);
    let Some(first) = lists().next() else { return };
    let length = first.items().count();
    if lists().any(|list| list.items().count() != length) {
        return;
    }
    let message =
        "the list may be partial: every page is full; fetch with count=100 and skip until a page is shorter";
    match length {
        LARGEST_PAGE => reader.warn("partial-list", first, message),
        DEFAULT_PAGE => reader.info("partial-list", first, message),
        _ => {}
    }
}
