//! The buyer's choices, which `quote` and `compare` share.

use std::collections::BTreeMap;

use clap::builder::RangedU64ValueParser;
use clap::error::ErrorKind;
use plancompare_core::limits::{MAX_QUANTITY, MAX_USAGE};
use plancompare_core::{Choices, Country, Currency, Date};

/// Who is buying, and what.
#[derive(clap::Args)]
pub(crate) struct Buyer {
    /// The units bought, such as seats [default: the least that the plan allows]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<u32>::new().range(1..=u64::from(MAX_QUANTITY)))]
    quantity: Option<u32>,
    /// Pick each plan's offer for this country, such as DE
    #[arg(long, value_name = "CC")]
    country: Option<Country>,
    /// Pick each plan's offer in this currency; nothing is converted or relabelled
    #[arg(long, value_name = "CODE")]
    currency: Option<Currency>,
    /// An add-on to buy too, such as sso, or disk=3 for three. May be repeated
    #[arg(long = "add-on", value_name = "ID[=N]", value_parser = parse_add_on)]
    add_ons: Vec<(String, Option<u32>)>,
    /// The units used in each of a meter's periods, such as storage=120. May be repeated
    #[arg(long, value_name = "METER=N", value_parser = parse_usage)]
    usage: Vec<(String, u64)>,
}

impl Buyer {
    /// Exits as for any wrong usage where an add-on or a meter is given twice.
    pub(crate) fn choices(self, start: Date) -> Choices {
        let mut choices = Choices::new(start);
        choices.quantity = self.quantity;
        choices.country = self.country;
        choices.currency = self.currency;
        choices.add_ons = once_each("--add-on", self.add_ons);
        choices.usage = once_each("--usage", self.usage);
        choices
    }
}

fn once_each<T>(flag: &str, pairs: Vec<(String, T)>) -> BTreeMap<String, T> {
    let mut map = BTreeMap::new();
    for (id, value) in pairs {
        if map.contains_key(&id) {
            clap::Error::raw(ErrorKind::ArgumentConflict, format!("{flag} names {id:?} twice\n")).exit();
        }
        map.insert(id, value);
    }
    map
}

fn parse_add_on(text: &str) -> Result<(String, Option<u32>), String> {
    let (id, quantity) = text.rsplit_once('=').map_or((text, None), |(id, quantity)| (id, Some(quantity)));
    if id.is_empty() {
        return Err("name the add-on, as in sso or disk=3".into());
    }
    let parse = |quantity: &str| {
        let parsed = quantity.parse().ok().filter(|quantity| (1..=MAX_QUANTITY).contains(quantity));
        parsed.ok_or(format!("the quantity must be a whole number from 1 to the limit of {MAX_QUANTITY}"))
    };
    Ok((id.to_owned(), quantity.map(parse).transpose()?))
}

fn parse_usage(text: &str) -> Result<(String, u64), String> {
    let Some((meter, used)) = text.rsplit_once('=').filter(|(meter, _)| !meter.is_empty()) else {
        return Err("give a meter and the units used, as in storage=120".into());
    };
    match used.parse() {
        Ok(used @ ..=MAX_USAGE) => Ok((meter.to_owned(), used)),
        _ => Err(format!("the usage must be a whole number from 0 to the limit of {MAX_USAGE}")),
    }
}
