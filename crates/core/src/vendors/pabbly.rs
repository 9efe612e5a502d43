//! Pabbly Subscription Billing, API v1.

mod extras;

use crate::json::Node;
use crate::read::reply::detect::has_only;
use crate::read::reply::index::{self, Index};
use crate::read::reply::scopes::ProductScopes;
use crate::read::reply::{Adapter, Replies, coupons, english_unit, html, optional};
use crate::read::{Reader, Stated, Topic};
use crate::{Error, Offer, Period, Phase, Plan, Price, Unit, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Pabbly,
    error: |document| complaint(document).filter(|said| !means_empty(said)),
    unwrap,
    recognizes: |record| {
        record.has("plan_name") && (record.has("billing_cycle") || record.has("plan_active"))
            || !is_plan(record)
    },
    could_be_plan: |record| record.has("id") && (record.has("price") || record.has("billing_period")),
    refusal: |_| None,
    read,
};

fn complaint(document: Node<'_>) -> Option<String> {
    if document.get("status").word() == "error" {
        return Some(document.get("message").string().unwrap_or_default());
    }
    document.get("error").string().filter(|_| document.get("success").flag() == Some(false))
}

/// Pabbly reports an empty list as an error worded "No … found".
fn means_empty(said: &str) -> bool {
    let said = said.to_ascii_lowercase();
    said.starts_with("no ") && said.trim_end_matches(['.', '!', ' ']).ends_with(" found")
}

fn unwrap(document: Node<'_>) -> Option<Node<'_>> {
    if document.has("plan_name") {
        return None;
    }
    let data = document.get("data");
    let is_envelope = document.get("status").word() == "success"
        && (data.exists() || document.has("message"))
        || document.get("success").flag() == Some(true)
            && data.exists()
            && (!data.is_absent() || has_only(document, &["success", "data", "message"]))
        || complaint(document).is_some_and(|said| means_empty(&said));
    is_envelope.then_some(data)
}

fn is_plan(record: Node<'_>) -> bool {
    record.has("plan_name") || !extras::is_add_on(record) && !extras::is_coupon(record)
}

fn read<'a>(replies: &Replies<'a>, reader: &mut Reader) -> Result<(), Error> {
    let (plans, others): (Vec<Node<'a>>, Vec<_>) =
        replies.records.iter().partition(|&&record| is_plan(record));
    let mut add_ons = Index::default();
    for &add_on in others.iter().filter(|&&record| extras::is_add_on(record)) {
        add_ons.add(add_on.get("product_id").text(), add_on);
    }
    let (mut scopes, mut count) = (ProductScopes::new(reader), optional::Count::default());
    for record in plans {
        let Some(mut plan) = reader.begin(Vendor::Pabbly, record, record.get("id")) else { continue };
        plan.name = record.get("plan_name").string().unwrap_or_default();
        plan.description = html::description(record.get("plan_description"));
        let active = record.get("plan_active");
        plan.status = reader.status(active, active.flag());
        plan.checkout_url = reader.link(record.get("checkout_page")).map(upgrade_own_link);

        let price = price(reader, record, &mut plan);
        let regular = regular(reader, record, price);
        let phases = trial(reader, record).into_iter().chain([regular]).collect();
        let mut offer = Offer::new(reader.currency(record.get("currency_code")), phases);
        offer.setup_fee = reader.optional_amount(Topic::SetupFee, record.get("setup_fee"), 0).into_fee();
        plan.offers = vec![offer];
        let product_id = record.get("product_id");
        plan.product_id = product_id.string();
        extras::add_add_ons(reader, add_ons.all(product_id), &mut plan);
        count.add(&plan)?;
        reader.finish(plan, record);
        scopes.note(reader, product_id);
    }
    scopes.separate(reader);
    let advice =
        "the list may be partial: every page is full; fetch with limit=100 and page until a page is shorter";
    replies.check_full_pages(reader, is_plan, advice);
    replies.require_plans(
        reader,
        "these are Pabbly add-ons or coupons, not plans; pass the reply of /plans too",
    )?;
    let coupons = others.into_iter().filter(|&record| extras::is_coupon(record));
    coupons::read_all(reader, Vendor::Pabbly, coupons, &|reader, record| {
        extras::coupon(reader, &add_ons, record)
    })?;
    index::check_limit(&[&add_ons])
}

/// Only Pabbly's own hosts are known to serve https; a merchant's domain is left as it is.
fn upgrade_own_link(mut link: String) -> String {
    let host = link
        .strip_prefix("http://")
        .and_then(|rest| rest.split(['/', '?', '#', '\\']).next())
        .unwrap_or_default();
    let domain = host.get(host.len().saturating_sub(".pabbly.com".len())..).unwrap_or_default();
    if domain.eq_ignore_ascii_case(".pabbly.com") || host.eq_ignore_ascii_case("pabbly.com") {
        link.insert("http".len(), 's');
    }
    link
}

fn price(reader: &mut Reader, record: Node<'_>, plan: &mut Plan) -> Price {
    let (model, amount) = (record.get("plan_type"), record.get("price"));
    reader.cite(Topic::Price, model);
    let metered = record.get("is_metered");
    let Some(is_metered) = reader.flag_or(Topic::Price, metered, false) else { return Price::Unknown };
    if is_metered {
        reader.warn(
            "metered-price",
            metered,
            "usage is invoiced later at a rate that is not stated, so the price is unknown",
        );
        return Price::Metered { price: Price::Unknown.into() };
    }
    match &*model.word() {
        "" if model.is_absent() => Price::flat(reader.amount(Topic::Price, amount, 0)),
        "flat_fee" => Price::flat(reader.amount(Topic::Price, amount, 0)),
        "per_unit" => {
            plan.quantity =
                Some(reader.quantity_range(record.get("min_quantity"), record.get("max_quantity")));
            Price::per_unit(reader.amount(Topic::Price, amount, 0))
        }
        "donation" => {
            let suggested =
                reader.optional_amount(Topic::Price, amount, 0).value().filter(|amount| !amount.is_zero());
            Price::PayWhatYouWant { minimum: None, maximum: None, suggested }
        }
        "variable" => {
            reader.warn(
                "variable-price",
                model,
                "the price changes by undocumented rules, so charges are unknown",
            );
            let starting = reader.amount(Topic::Price, amount, 0);
            starting.map_or(Price::Unknown, |starting_amount| Price::Variable { starting_amount })
        }
        _ => reader.unknown_model(model),
    }
}

fn regular(reader: &mut Reader, record: Node<'_>, price: Price) -> Phase {
    let cycle = record.get("billing_cycle");
    reader.cite(Topic::Period, cycle);
    let cycles = match &*cycle.word() {
        "onetime" => return Phase::once(price),
        // `billing_cycle_num` can be left over from an earlier setting.
        "lifetime" => None,
        "specific" => {
            let count = record.get("billing_cycle_num");
            let cycles = reader.cycles(count);
            if count.is_absent() || count.whole() == Some(0) {
                reader.warn(
                    "unknown-renewal",
                    count,
                    "the number of charges is not stated; it is shown as renewing",
                );
            }
            cycles
        }
        _ => {
            let message = format!("the period is unknown: {} is not a known billing cycle", cycle.shown());
            reader.warn("unknown-period", cycle, message);
            return Phase::regular(Period::UNKNOWN, None, price);
        }
    };
    let letter = record.get("billing_period");
    let unit = reader.unit(Topic::Period, letter, period_unit(letter));
    Phase::regular(reader.period(Topic::Period, unit, record.get("billing_period_num")), cycles, price)
}

fn period_unit(letter: Node<'_>) -> Option<Unit> {
    match &*letter.word() {
        "d" => Some(Unit::Day),
        "w" => Some(Unit::Week),
        "m" => Some(Unit::Month),
        "y" => Some(Unit::Year),
        word => english_unit(word),
    }
}

fn trial(reader: &mut Reader, record: Node<'_>) -> Option<Phase> {
    let period = reader.trial_period(record.get("trial_period"), |reader| {
        let unit = record.get("trial_type");
        reader.unit(
            Topic::Trial,
            unit,
            if unit.is_absent() { Some(Unit::Day) } else { english_unit(&unit.word()) },
        )
    })?;
    let stated = record.get("trial_amount");
    let amount = reader.optional_amount(Topic::Trial, stated, 0);
    if amount == Stated::Absent {
        reader.warn(
            "unknown-trial-price",
            stated,
            "the trial's price is not stated, and Pabbly trials need not be free",
        );
    }
    Some(Phase::trial(period, Price::flat(amount.value())))
}
