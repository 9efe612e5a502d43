//! Paystack plans. Replies hold subscribers and their cards, none of which is ever read.

use crate::json::Node;
use crate::model::Round;
use crate::read::reply::detect::error_code;
use crate::read::reply::fields::combined_status;
use crate::read::reply::{Adapter, Replies, english_unit};
use crate::read::{Reader, Topic};
use crate::{Amount, Currency, Error, Offer, Period, Phase, Price, Unit, Vendor};

pub(super) const ADAPTER: Adapter = Adapter {
    vendor: Vendor::Paystack,
    error,
    unwrap: |node| {
        Some(node.get("data"))
            .filter(|data| (data.is_array() || data.is_object()) && node.get("status").flag() == Some(true))
    },
    recognizes: |record| record.has("plan_code") && (record.has("amount") || record.has("interval")),
    could_be_plan: |record| record.has("plan_code") && record.has("name"),
    refusal: |_| None,
    read,
};

fn error(document: Node<'_>) -> Option<String> {
    let has_failed = document.get("status").flag() == Some(false) && !document.has("id");
    has_failed.then(|| error_code(&[document.get("code").or(document.get("type"))], document.get("message")))
}

fn read(replies: &Replies<'_>, reader: &mut Reader) -> Result<(), Error> {
    for &record in &replies.records {
        let Some(mut plan) = reader.begin(Vendor::Paystack, record, record.get("plan_code")) else {
            continue;
        };
        plan.name = record.get("name").string().unwrap_or_default();
        plan.description = record.get("description").string();
        let deleted = reader.status_flag(record.get("is_deleted"), false);
        plan.status = combined_status(deleted, reader.status_flag(record.get("is_archived"), false));
        let currency = reader.iso_currency(record.get("currency"));
        let price = Price::flat(amount(reader, record.get("amount"), currency));
        let period = period(reader, record.get("interval"));
        let regular = Phase::regular(period, reader.cycles(record.get("invoice_limit")), price);
        // A monthly subscription that starts on the 29th to 31st is billed on the 28th from then on.
        let latest_billing_day = (period == Period::MONTH).then_some(28);
        plan.offers = vec![Offer { latest_billing_day, ..Offer::new(currency, vec![regular]) }];
        reader.finish(plan, record);
    }
    replies.check_total(reader, |page| page.get("meta").get("total"));
    Ok(())
}

/// Every currency is in hundredths, even one that has none.
fn amount(reader: &mut Reader, node: Node<'_>, currency: Option<Currency>) -> Option<Amount> {
    let amount = reader.minor(Topic::Price, node, None, Some(2))?;
    if currency.is_none_or(|currency| currency.as_str() != "XOF") || amount.trimmed().decimals() == 0 {
        return Some(amount);
    }
    reader.info("assumed-value", node, "Paystack does not charge a fraction of an XOF, so it is left out");
    amount.share(1, 1, 0, Round::Down).filter(|whole| !whole.is_zero())
}

fn period(reader: &mut Reader, interval: Node<'_>) -> Period {
    let (count, unit) = match &*interval.word() {
        "quarterly" => (3, Some(Unit::Month)),
        // Twice a year, not every second year.
        "biannually" => (6, Some(Unit::Month)),
        "annually" => (1, Some(Unit::Year)),
        word => (1, english_unit(word)),
    };
    Period { count, unit: reader.unit(Topic::Period, interval, unit) }
}
