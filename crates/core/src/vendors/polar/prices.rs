//! Adds a product's prices up: a fee, seats or units, and meters.

use std::collections::HashMap;

use crate::grouping::slug;
use crate::json::Node;
use crate::limits::MAX_METERS;
use crate::model::TierMode;
use crate::read::reply::fields::is_among;
use crate::read::{Reader, Topic};
use crate::{Amount, Currency, Meter, Offer, Phase, Plan, Price, Tax, Tier, UsageCharge, sort};

/// More than Polar has currencies, with every meter in each.
const MAX_PARTS: usize = 200 * MAX_METERS;

/// Polar counts hundredths in all other currencies, whatever ISO says.
pub(super) fn scale(currency: Currency) -> u32 {
    if is_among(currency, "BIF CLP DJF GNF JPY KMF KRW MGA PYG RWF VND VUV XAF XOF XPF") { 0 } else { 2 }
}

/// An offer for each currency. It also gives the plan its unit, quantities and meters.
pub(super) fn offers(
    reader: &mut Reader,
    plan: &mut Plan,
    product: Node<'_>,
    parts: &[Node<'_>],
    phases: impl Fn(Price) -> Vec<Phase>,
) -> Vec<Offer> {
    let mut by_currency: Vec<(Option<Currency>, Vec<Node<'_>>)> = Vec::new();
    for &part in parts.iter().filter(|_| parts.len() <= MAX_PARTS) {
        let currency = reader.iso_currency(part.get("price_currency"));
        match by_currency.iter_mut().find(|(other, _)| *other == currency) {
            Some((_, same)) => same.push(part),
            None => by_currency.push((currency, vec![part])),
        }
    }
    // A part of no known currency could belong to any sum.
    if by_currency.is_empty() || by_currency.len() > 1 && by_currency.iter().any(|(it, _)| it.is_none()) {
        reader.warn(
            "missing-price",
            product.get("prices"),
            "the price is unknown: its parts cannot be added up",
        );
        return vec![Offer::new(None, phases(Price::Unknown))];
    }
    // A product does not say which currency is the organization's default.
    let assumed = reader.assumed.anywhere();
    sort::by_key(&mut by_currency, |(currency, _)| {
        (*currency != assumed, currency.is_none_or(|it| it.as_str() != "USD"))
    });
    let is_metered = parts.iter().any(|part| part.get("amount_type").word().starts_with("metered"));
    let credits = is_metered.then(|| credits(reader, product)).flatten();
    let offer = |(currency, parts): (Option<Currency>, Vec<Node<'_>>)| {
        let price =
            Sum { reader, plan, product, credits: credits.as_ref(), scale: currency.map(scale) }.of(&parts);
        Offer { tax: tax(&parts), ..Offer::new(currency, phases(price.unwrap_or(Price::Unknown))) }
    };
    by_currency.into_iter().map(offer).collect()
}

/// With `location`, tax is added in some countries and included in others; null is the organization's choice.
fn tax(parts: &[Node<'_>]) -> Tax {
    let are_all = |word: &str| parts.iter().all(|part| part.get("tax_behavior").word() == word);
    match (are_all("inclusive"), are_all("exclusive")) {
        (true, _) => Tax::Inclusive,
        (_, true) => Tax::Exclusive,
        _ => Tax::Unknown,
    }
}

/// One currency's parts. Its methods give `None`, with a diagnostic, for what is unknown.
struct Sum<'r, 'a> {
    reader: &'r mut Reader,
    plan: &'r mut Plan,
    product: Node<'a>,
    credits: Option<&'r HashMap<String, u64>>,
    scale: Option<u32>,
}

impl Sum<'_, '_> {
    fn of(&mut self, parts: &[Node<'_>]) -> Option<Price> {
        let (mut fees, mut counted, mut chosen, mut usage) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for &part in parts {
            let kind = part.get("amount_type");
            match &*kind.word() {
                "fixed" => {
                    fees.push(self.reader.minor(Topic::Price, part.get("price_amount"), None, self.scale))
                }
                "free" => fees.push(Some(Amount::ZERO)),
                "custom" => chosen.push(self.pay_what_you_want(part)),
                "seat_based" => counted.push(self.seats(part)),
                "unit_based" => counted.push(self.units(part)),
                "metered_unit" | "metered_tiers" if usage.len() < MAX_METERS => usage.push(self.usage(part)),
                _ => return Some(self.reader.unknown_model(kind)),
            }
        }
        let mut price = match (&fees[..], &counted[..], &chosen[..]) {
            ([], [], []) => Price::FREE,
            ([fee], [], []) => Price::Flat { amount: (*fee)? },
            ([], [price], []) | ([], [], [price]) => price.clone()?,
            ([fee], [price], []) => with_fee(price.clone()?, (*fee)?)?,
            _ => return self.clash(),
        };
        for charge in usage {
            let charge = charge?;
            if price.usage().iter().any(|other| other.meter == charge.meter) {
                return self.clash();
            }
            price.add_usage(charge);
        }
        Some(price)
    }

    fn clash(&mut self) -> Option<Price> {
        let message = "the price is unknown: the product has two prices of a kind in one currency";
        self.reader.warn("conflicting-amounts", self.product.get("prices"), message);
        None
    }

    /// `None` where it is unreadable.
    fn optional(&mut self, node: Node<'_>) -> Option<Option<Amount>> {
        self.reader.optional_minor(Topic::Price, node, None, self.scale).readable()
    }

    /// A rate, which may hold a fraction of a minor unit.
    fn rate(&mut self, node: Node<'_>) -> Option<Amount> {
        self.reader.minor(Topic::Price, node, Some(node), self.scale)
    }

    fn pay_what_you_want(&mut self, part: Node<'_>) -> Option<Price> {
        Some(Price::PayWhatYouWant {
            minimum: self.optional(part.get("minimum_amount"))?,
            maximum: self.optional(part.get("maximum_amount"))?,
            suggested: self.optional(part.get("preset_amount"))?,
        })
    }

    /// The deprecated `price_per_seat` beside the tiers is only the first one's.
    fn seats(&mut self, part: Node<'_>) -> Option<Price> {
        let table = part.get("seat_tiers");
        let list = table.get("tiers");
        let least = table.get("minimum_seats").or(list.items().next().unwrap_or(table).get("min_seats"));
        let most = table.get("maximum_seats").or(list.items().last().unwrap_or(table).get("max_seats"));
        self.plan.quantity = Some(self.reader.quantity_range(least, most));
        self.plan.unit_label = Some("seat".into());
        self.tiered(list, table.get("seat_tier_type"), "max_seats", "price_per_seat")
    }

    fn units(&mut self, part: Node<'_>) -> Option<Price> {
        self.plan.quantity =
            Some(self.reader.quantity_range(part.get("minimum_units"), part.get("maximum_units")));
        let labels = part.get("unit_label");
        let forms = labels.get("en").or(labels.fields().next().map_or(labels, |(_, forms)| forms));
        self.plan.unit_label = forms.get("=1").or(forms.get("one")).string();
        self.unit_tiers(part.get("tiers"))
    }

    fn unit_tiers(&mut self, table: Node<'_>) -> Option<Price> {
        self.tiered(table.get("tiers"), table.get("type"), "bound", "unit_amount")
    }

    fn tiered(
        &mut self,
        list: Node<'_>,
        kind: Node<'_>,
        top: &'static str,
        rate: &'static str,
    ) -> Option<Price> {
        let mode = match &*kind.word() {
            "graduated" => TierMode::Graduated,
            "volume" => TierMode::Volume,
            _ if kind.is_absent() => TierMode::Volume,
            _ => return Some(self.reader.unknown_model(kind)),
        };
        let tier = |row: Node<'_>| {
            Some(Tier::new(self.reader.tier_end(row.get(top))?, Some(self.rate(row.get(rate))?), None))
        };
        Some(match list.items().map(tier).collect::<Option<Vec<_>>>().as_deref() {
            Some(&[Tier { up_to: None, unit_amount, .. }]) => Price::per_unit(unit_amount),
            tiers => self.reader.tiered(list, mode, tiers.map(<[_]>::to_vec)),
        })
    }

    fn usage(&mut self, part: Node<'_>) -> Option<UsageCharge> {
        let stated = part.get("meter");
        let (name, id) = (stated.get("name").string(), part.get("meter_id").or(stated.get("id")));
        let Some(key) = name.as_deref().map(slug).filter(|key| !key.is_empty()).or_else(|| id.string())
        else {
            self.reader.warn("missing-price", stated, "the price is unknown: a metered part names no meter");
            return None;
        };
        if !self.plan.meters.iter().any(|meter| meter.id == key) && self.plan.meters.len() < MAX_METERS {
            let unit = if stated.get("unit").word() == "token" {
                Some("token".into())
            } else {
                stated.get("custom_label").string()
            };
            self.plan.meters.push(Meter { label: name, unit, ..Meter::new(&key) });
        }
        let rate = if part.get("amount_type").word() == "metered_tiers" {
            self.unit_tiers(part.get("tiers"))
        } else {
            self.rate(part.get("unit_amount")).map(|amount| Price::PerUnit { amount })
        };
        let allowance = self.credits.and_then(|credits| match id.text() {
            Some(id) => Some(credits.get(&*id).copied().unwrap_or(0)),
            None => credits.is_empty().then_some(0),
        });
        let price = match rate.zip(allowance) {
            Some((rate, 0)) => rate,
            Some((rate, units)) => Price::IncludedUnits { units, price: rate.into() },
            None => Price::Unknown,
        };
        let (unit, count) = (self.product.get("meter_interval"), self.product.get("meter_interval_count"));
        Some(UsageCharge {
            period: (!unit.is_absent()).then(|| self.reader.english_period(Topic::Period, unit, count)),
            cap: self.optional(part.get("cap_amount"))?,
            ..UsageCharge::new(key, price)
        })
    }
}

/// The units that the product's benefits include, be those shown or not, by the id of their meter.
/// `None`, with a diagnostic, where they cannot be told.
fn credits(reader: &mut Reader, product: Node<'_>) -> Option<HashMap<String, u64>> {
    // Each holder of a seat gets the benefits, so the allowance depends on how many are taken up.
    let is_per_seat = product.get("prices").items().any(|it| it.get("amount_type").word() == "seat_based");
    let mut credits = HashMap::<_, u64>::new();
    for benefit in product.get("benefits").items().filter(|it| it.get("type").word() == "meter_credit") {
        let properties = benefit.get("properties");
        let units = reader.whole::<u64>(Topic::Price, properties.get("units")).value();
        let Some((meter, units)) = properties.get("meter_id").string().zip(units).filter(|_| !is_per_seat)
        else {
            let message = "the cost of usage is unknown: the credits are unreadable, or are granted for each seat in use";
            reader.warn("unknown-allowance", benefit.get("type"), message);
            return None;
        };
        let sum = credits.entry(meter).or_default();
        *sum = sum.saturating_add(units);
    }
    Some(credits)
}

/// A fee on top of seats is a flat amount in whichever tier is always paid.
fn with_fee(counted: Price, fee: Amount) -> Option<Price> {
    let add = |tier: Tier| Tier { flat_amount: Some(fee), ..tier };
    match counted {
        _ if fee.is_zero() => Some(counted),
        Price::PerUnit { amount } => {
            Price::tiered(TierMode::Graduated, vec![add(Tier::new(None, Some(amount), None))])
        }
        Price::Volume { tiers } => Some(Price::Volume { tiers: tiers.into_iter().map(add).collect() }),
        Price::Graduated { mut tiers } => {
            tiers.first_mut()?.flat_amount = Some(fee);
            Some(Price::Graduated { tiers })
        }
        _ => None,
    }
}
