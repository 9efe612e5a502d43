//! Finds a variant's current price in its history.

use crate::Date;
use crate::json::Node;
use crate::read::Reader;

/// Old prices stay in the list, and only their age marks them. A `stray` one names no variant.
pub(super) fn newest<'a>(
    reader: &mut Reader,
    variant: Node<'_>,
    history: &[Node<'a>],
    stray: Option<Node<'a>>,
) -> Option<Node<'a>> {
    if let Some(stray) = stray {
        let message = "the price is unknown: this one names no variant, and may be the newest";
        reader.warn("unmatched-record", stray, message);
        return None;
    }
    let Some(&first) = history.first() else {
        let message = "the price is unknown: none of the prices passed is this variant's";
        reader.warn("missing-price", variant, message);
        return None;
    };
    if history.len() == 1 {
        return Some(first);
    }
    let id = first.get("id").text();
    if id.is_some() && history.iter().all(|price| price.get("id").text() == id) {
        return history.iter().copied().max_by_key(|&price| price.get("attributes").get("updated_at").text());
    }
    let mut newest = (None, first);
    for &price in history {
        let fields = price.get("attributes");
        let created = fields.get("created_at");
        let Some(moment) = created.text().filter(|text| Date::read_day_or_moment(text).is_some()) else {
            let message = "the price is unknown: without this date, the newest price cannot be told";
            reader.warn("unreadable-date", created, message);
            return None;
        };
        // `updated_at` only tells two copies of one price apart.
        let age = Some((moment, price.get("id").whole(), fields.get("updated_at").text()));
        if age > newest.0 {
            newest = (age, price);
        }
    }
    Some(newest.1)
}
