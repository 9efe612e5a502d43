use super::offer::{countries, period, price};
use super::{Fault, features, list, spelling, strings};
use crate::json::Node;
use crate::limits::MAX_ADD_ONS;
use crate::read::{Reader, Stated, Topic};
use crate::{AddOn, AddOnPrice, Price};

pub(super) fn read_all<'a>(reader: &mut Reader, node: Node<'a>) -> Result<Vec<AddOn>, Fault<'a>> {
    if node.items().nth(MAX_ADD_ONS).is_some() {
        return Err((node, "it is past the limit of 200 add-ons"));
    }
    let mut add_ons: Vec<AddOn> = Vec::new();
    for record in list(node, "addOns must be a list")?.items() {
        // A buyer can decline an add-on, so the plan's price holds without it.
        let add_on = match read(reader, record) {
            Ok(add_on) => add_on,
            Err((field, cause)) => {
                reader.warn("add-on-skipped", field, format!("the add-on is left out: {cause}"));
                continue;
            }
        };
        if add_ons.iter().any(|other| other.id == add_on.id) {
            return Err((record, "two of its add-ons have the same id"));
        }
        add_ons.push(add_on);
    }
    Ok(add_ons)
}

fn read<'a>(reader: &mut Reader, record: Node<'a>) -> Result<AddOn, Fault<'a>> {
    let id = record.get("id").string().ok_or((record, "an add-on needs an id"))?;
    let name = record.get("name").string().unwrap_or_else(|| id.clone());
    let prices = record.get("prices");
    if !prices.is_array() {
        return Err((prices, "an add-on needs a list of prices"));
    }
    let prices = prices.items().map(|item| read_price(reader, item)).collect::<Result<_, _>>()?;
    let mut add_on = AddOn::new(id, name, prices);
    add_on.description = record.get("description").string();
    add_on.unit_label = record.get("unitLabel").string();
    let quantity = record.get("quantity");
    add_on.quantity =
        quantity.is_object().then(|| reader.quantity_range(quantity.get("min"), quantity.get("max")));
    add_on.depends_on = strings(list(record.get("dependsOn"), "dependsOn must be a list of ids")?);
    add_on.excludes = strings(list(record.get("excludes"), "excludes must be a list of ids")?);
    add_on.features = features(reader, record.get("features"))?;
    if spelling::is_add_on_in_doubt(reader, record) {
        add_on.prices.iter_mut().for_each(|stated| stated.price = Price::Unknown);
    }
    Ok(add_on)
}

fn read_price<'a>(reader: &mut Reader, record: Node<'a>) -> Result<AddOnPrice, Fault<'a>> {
    let code = record.get("currency");
    let currency = if code.is_absent() {
        None
    } else {
        Some(reader.currency(code).ok_or((code, "an add-on's currency must be a code such as EUR"))?)
    };
    let stated_period = record.get("period");
    let period = (!stated_period.is_null()).then(|| period(reader, Topic::Period, stated_period));
    let mut read = AddOnPrice::new(currency, period, price(reader, Topic::Price, record.get("price")));
    read.id = record.get("id").string();
    read.countries = countries(reader, record.get("countries"))?;
    let cycles = record.get("cycles");
    read.cycles = match reader.whole(Topic::Period, cycles) {
        Stated::Value(cycles @ 1..) => Some(cycles),
        Stated::Absent => None,
        _ => return Err((cycles, "cycles must be a whole number from 1, or null")),
    };
    Ok(read)
}
