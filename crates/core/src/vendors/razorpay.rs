//! Razorpay plans. Trials, fees and terms belong to a subscription, so a plan has none.

use foldhash::{HashMap, HashMapExt};

use crate::json::Node;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::is_among;
use crate::read::reply::{Adapter, Replies};
use crate::read::{Reader, Topic};
use crate::{Currency, Error, Offer, Period, Phase, Plan, Price, Status, Tax, Unit, Unlisted, Vendor};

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

fn has_plan_fields(record: Node<'_>) -> bool {
    record.has("period") && record.get("item").is_object()
}

fn error(document: Node<'_>) -> Option<String> {
    let error = document.get("error");
    let description = error.get("description");
    // One code stands for every refusal, so only the wording tells the cause.
    let hint = match description.word() {
        said if said.contains("url was not found") => "; Subscriptions may be switched off for this account",
        said if said.contains("access denied") => {
            "; add this server's address to the account's IP allow-list"
        }
        _ => "",
    };
    (error.has("code") && description.exists()).then(|| error_code(&[error.get("code")], description) + hint)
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
    let mut created = Vec::with_capacity(replies.records.len());
    for &record in &replies.records {
        let Some(mut plan) = reader.begin(Vendor::Razorpay, record, record.get("id")) else { continue };
        let item = record.get("item");
        plan.name = item.get("name").string().unwrap_or_default();
        plan.description = item.get("description").string();
        plan.status = reader.status_flag(item.get("active"), true);
        let currency = reader.iso_currency(item.get("currency"));
        // A subscription's quantity multiplies the amount of any plan.
        let price =
            Price::per_unit(reader.minor(Topic::Price, item.get("amount"), None, currency.map(scale)));
        let mut offer = Offer::new(currency, vec![Phase::regular(period(reader, record), None, price)]);
        offer.tax = tax(reader, item);
        plan.offers = vec![offer];
        let index = reader.plans_mut().len();
        reader.finish(plan, record);
        if let Some(at) = record.get("created_at").whole().filter(|_| reader.plans_mut().len() > index) {
            created.push((index, at));
        }
    }
    mark_superseded(reader.plans_mut(), &created);
    let advice =
        "the list may be partial: every page is full; fetch with count=100 and skip until a page is shorter";
    replies.check_full_pages(reader, |_| true, advice);
    Ok(())
}

/// `tax_inclusive` is false on a plan without any tax too, so it does not mean "plus tax".
fn tax(reader: &mut Reader, item: Node<'_>) -> Tax {
    if item.get("tax_inclusive").flag() == Some(true) {
        return Tax::Inclusive;
    }
    let stated = item.get("tax_rate");
    if !stated.is_absent() && stated.whole() != Some(0) {
        let message = "tax may come on top: the plan has a tax rate whose scale and effect Razorpay does not document; state it with tax_included";
        reader.warn("unknown-tax", stated, message);
    }
    Tax::Unknown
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

/// A plan can be neither edited nor deleted, so a new price is a newer plan with the same name, period
/// and currency. `created` holds each plan's index and when it was made.
fn mark_superseded(plans: &mut [Plan], created: &[(usize, u64)]) {
    fn slot(plan: &Plan) -> Option<(&str, u64, Option<Currency>)> {
        let offer = plan.offers.first().filter(|_| plan.status == Status::Active)?;
        Some((&plan.group, offer.regular()?.period?.length()?, offer.currency))
    }
    let mut newest = HashMap::with_capacity(created.len());
    let mut has_rivals = false;
    for &(index, at) in created {
        let latest = newest.entry(slot(&plans[index])).or_insert(at);
        has_rivals |= *latest != at;
        *latest = at.max(*latest);
    }
    newest.remove(&None);
    let is_replaced = |&(index, at): &(usize, u64)| {
        has_rivals && newest.get(&slot(&plans[index])).is_some_and(|&latest| at < latest)
    };
    let replaced: Vec<_> = created.iter().copied().filter(is_replaced).collect();
    replaced.into_iter().for_each(|(index, _)| plans[index].unlisted = Some(Unlisted::Superseded));
}
