//! Recurly's lists of amounts, one for each currency, in major units.

use crate::json::Node;
use crate::read::{Reader, Stated, Topic};
use crate::{Amount, Currency};

/// An entry with a segment is a price for one audience only.
pub(super) fn public_entries<'a>(list: Node<'a>) -> impl Iterator<Item = Node<'a>> {
    list.items().filter(|entry| entry.get("price_segment_id").is_absent())
}

/// The public amount under `key` in a list of currencies.
pub(super) fn amount_in(
    reader: &mut Reader,
    topic: Topic,
    list: Node<'_>,
    currency: Option<Currency>,
    key: &'static str,
) -> Stated<Amount> {
    let mut found = Stated::Absent;
    for entry in public_entries(list) {
        let code = entry.get("currency");
        let own = if code.is_absent() { reader.assumed.anywhere() } else { Currency::read(&code.word()) };
        if own != currency {
            continue;
        }
        // A rate for usage may be finer than a cent, and then has a field of its own.
        let stated = if key == "unit_amount" {
            entry.get("unit_amount_decimal").or(entry.get(key))
        } else {
            entry.get(key)
        };
        let amount = reader.optional_amount(topic, stated, 0);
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

pub(super) fn unit_amount(reader: &mut Reader, list: Node<'_>, currency: Option<Currency>) -> Option<Amount> {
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
