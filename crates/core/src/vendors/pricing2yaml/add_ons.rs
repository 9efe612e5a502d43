//! Add-ons, and the plans that can have each.

use std::borrow::Cow;
use std::collections::{HashMap, HashSet};

use super::definition::Value;
use super::matrix::Stated;
use super::prices::{Billing, StatedPrice};
use super::units::{is_consumed, is_person};
use super::{Budget, Pricing, is_private, keys, section};
use crate::json::Node;
use crate::limits::{MAX_ADD_ONS, MAX_METERS};
use crate::read::Reader;
use crate::{AddOn, AddOnPrice, Error, Meter, Period, Plan, Price, QuantityRange, sort};

pub(super) struct AddOns<'a> {
    entries: Vec<Entry<'a>>,
    /// Whether the pricing has no plans, so that its columns are add-ons too.
    are_columns: bool,
}

struct Entry<'a> {
    key: Cow<'a, str>,
    record: Node<'a>,
    name: String,
    /// For each billing entry that has its own; before syntax 2.0, the annual one has.
    prices: Vec<StatedPrice>,
    /// `None` for every plan.
    available_for: Option<HashSet<Cow<'a, str>>>,
    /// Indices of entries; `None` for a key that names none.
    depends_on: Vec<Option<usize>>,
    excludes: Vec<usize>,
    values: Stated,
    extensions: Stated,
    quantity: Option<QuantityRange>,
}

impl<'a> AddOns<'a> {
    pub(super) fn read(
        reader: &mut Reader,
        pricing: &Pricing<'a>,
        map: Node<'a>,
        plans: &[(Cow<'a, str>, Node<'a>)],
    ) -> Result<Self, Error> {
        let records = section(map)?;
        if records.len() > MAX_ADD_ONS {
            return Err(map.error("limit-exceeded", "the pricing is past the limit of 200 add-ons"));
        }
        let indices: HashMap<_, _> = records.iter().map(|(key, _)| key.clone()).zip(0..).collect();
        let plans: HashSet<_> = plans.iter().map(|(key, _)| key).collect();
        let mut entries = Vec::new();
        for (key, record) in records {
            let mut named = |field| {
                let found =
                    keys(record.get(field)).into_iter().map(|(key, at)| (indices.get(&key).copied(), at));
                let found = found.inspect(|&(index, at)| {
                    if index.is_none() {
                        reader.warn("unmatched-record", at, "the pricing has no such add-on");
                    }
                });
                sort::distinct(found.map(|(index, _)| index))
            };
            let (depends_on, excludes) =
                (named("dependsOn"), named("excludes").into_iter().flatten().collect());
            let listed = keys(record.get("availableFor"));
            for (_, at) in listed.iter().filter(|(plan, _)| !plans.contains(plan)) {
                reader.warn("unmatched-record", *at, "the pricing has no such plan");
            }
            let bounds = record.get("subscriptionConstraints");
            if bounds.get("quantityStep").whole().is_some_and(|step| step > 1) {
                reader.warn(
                    "assumed-value",
                    bounds.get("quantityStep"),
                    "any quantity is offered, and not only these steps",
                );
            }
            let billing = &pricing.billing[..if record.has("price") { 1 } else { pricing.billing.len() }];
            entries.push(Entry {
                name: pricing.labels.product(&key),
                prices: billing.iter().map(|billing| StatedPrice::read(reader, record, billing)).collect(),
                available_for: (!listed.is_empty())
                    .then(|| listed.into_iter().map(|(plan, _)| plan).collect()),
                depends_on,
                excludes,
                values: pricing.matrix.stated_by(reader, record),
                extensions: pricing.matrix.extended_by(reader, record),
                quantity: bounds.is_object().then(|| quantity(reader, bounds)),
                key,
                record,
            });
        }
        // Files often state an exclusion on one side only.
        let stated: Vec<_> = entries.iter().map(|entry| entry.excludes.clone()).collect();
        let has = |one: usize, other| stated[one].binary_search(&other).is_ok();
        for (index, entry) in entries.iter_mut().enumerate() {
            let is_excluded = |&other: &usize| other != index && (has(index, other) || has(other, index));
            entry.excludes = (0..stated.len()).filter(is_excluded).collect();
        }
        let add_ons = Self { entries, are_columns: plans.is_empty() };
        if add_ons.entries.iter().filter(|entry| entry.is_metered()).count() > MAX_METERS {
            return Err(map.error("limit-exceeded", "the pricing is past the limit of 50 metered add-ons"));
        }
        Ok(add_ons)
    }

    /// Those that can be bought by themselves.
    pub(super) fn standalone(&self) -> Vec<(Cow<'a, str>, Node<'a>)> {
        let alone = self.entries.iter().filter(|entry| entry.depends_on.is_empty() && !entry.is_repeatable());
        alone.map(|entry| (entry.key.clone(), entry.record)).collect()
    }

    /// Whether an add-on for the plan raises the limit.
    pub(super) fn extends(&self, plan: &str, limit: usize) -> bool {
        self.entries.iter().any(|entry| entry.is_for(plan) && entry.extensions.contains_key(&limit))
    }

    /// Gives `plan`, whose key is `column`, the add-ons that it can have.
    pub(super) fn attach(
        &self,
        pricing: &Pricing<'a>,
        billing: &Billing<'a>,
        values: &Stated,
        column: &str,
        plan: &mut Plan,
        budget: &mut Budget,
    ) -> Result<(), Error> {
        let own = self.entries.iter().position(|entry| self.are_columns && entry.key == column);
        let offered = self.offered(column, own);
        let ids = |indices: &mut dyn Iterator<Item = &usize>| -> Vec<String> {
            indices
                .filter(|index| offered.binary_search(index).is_ok())
                .map(|&index| self.entries[index].id())
                .collect()
        };
        for entry in offered.iter().map(|&index| &self.entries[index]) {
            let mut add_on = entry.add_on(pricing, billing, plan.unit_label.as_deref());
            add_on.depends_on = ids(&mut entry.depends_on.iter().flatten());
            add_on.excludes = ids(&mut entry.excludes.iter());
            add_on.features = pricing.matrix.granted(values, &entry.values, &entry.extensions);
            if entry.is_metered() {
                let (label, unit) = (Some(add_on.name.clone()), add_on.unit_label.clone());
                plan.meters.push(Meter { label, unit, ..Meter::new(&add_on.id) });
            }
            let texts = add_on
                .description
                .iter()
                .chain(&add_on.unit_label)
                .chain(&add_on.depends_on)
                .chain(&add_on.excludes);
            let bytes = texts.chain([&add_on.id, &add_on.name]).map(|text| size_of::<String>() + text.len());
            budget.spend(entry.record, &add_on.features, size_of::<AddOn>() + bytes.sum::<usize>())?;
            plan.add_ons.push(add_on);
        }
        Ok(())
    }

    /// The add-ons for a column, in order, less those that need one that it cannot have. `own` is the column itself.
    fn offered(&self, column: &str, own: Option<usize>) -> Vec<usize> {
        let fits = |&index: &usize| {
            let entry = &self.entries[index];
            entry.is_for(column)
                && entry.record.is_object()
                && !is_private(entry.record)
                && own.is_none_or(|own| own != index && !entry.excludes.contains(&own))
        };
        let mut offered: Vec<_> = (0..self.entries.len()).filter(fits).collect();
        loop {
            let is_met = |needed: &Option<usize>| {
                needed.is_some_and(|it| own == Some(it) || offered.binary_search(&it).is_ok())
            };
            let blocked = offered.iter().filter(|&&index| !self.entries[index].depends_on.iter().all(is_met));
            let blocked: Vec<_> = blocked.copied().collect();
            if blocked.is_empty() {
                return offered;
            }
            offered.retain(|index| !blocked.contains(index));
        }
    }
}

/// An infinite `maxQuantity` is no bound.
fn quantity(reader: &mut Reader, bounds: Node<'_>) -> QuantityRange {
    let (min, max) =
        (bounds.get("minQuantity").or(bounds.get("min")), bounds.get("maxQuantity").or(bounds.get("max")));
    if super::units::is_unlimited(max) {
        return QuantityRange { max: None, ..reader.quantity_range(min, min) };
    }
    reader.quantity_range(min, max)
}

impl Entry<'_> {
    fn id(&self) -> String {
        self.key.trim().to_owned()
    }

    fn is_for(&self, plan: &str) -> bool {
        self.available_for.as_ref().is_none_or(|plans| plans.contains(plan))
    }

    /// One that only extends limits can be bought several times.
    fn is_repeatable(&self) -> bool {
        self.values.is_empty() && !self.extensions.is_empty()
    }

    /// Whether each purchase adds more than one unit to a limit.
    fn is_pack(&self) -> bool {
        self.extensions.values().any(|added| *added != Value::Number(1.into()))
    }

    /// Whether it is priced by something that is used up, such as an hour, and not sold in packs of that.
    fn is_metered(&self) -> bool {
        let unit = &self.prices[0].unit;
        !unit.is_once && !self.is_pack() && unit.noun.as_deref().is_some_and(is_consumed)
    }

    fn add_on(&self, pricing: &Pricing<'_>, billing: &Billing<'_>, plan_unit: Option<&str>) -> AddOn {
        let place = pricing.billing.iter().position(|other| other.name == billing.name);
        let stated = place.and_then(|place| self.prices.get(place)).unwrap_or(&self.prices[0]);
        let is_counted = stated.unit.noun.is_some() || self.is_repeatable() || self.quantity.is_some();
        let (period, price) = if self.is_metered() {
            let rate = Price::per_unit(stated.rate(billing));
            (
                Some(Period::MONTH),
                if rate == Price::Unknown { rate } else { Price::Metered { price: rate.into() } },
            )
        } else {
            let amount = stated.charge(billing);
            let price = if is_counted { Price::per_unit(amount) } else { Price::flat(amount) };
            ((!stated.unit.is_once).then(|| billing.period()), price)
        };
        let mut add_on =
            AddOn::new(self.id(), &self.name, vec![AddOnPrice::new(pricing.currency, period, price)]);
        add_on.description = stated.description(self.record);
        add_on.unit_label = match (stated.unit.noun.as_deref(), plan_unit) {
            // A member is one of the plan's users, so the add-on follows their number.
            (Some(own), Some(plans)) if is_person(own) && is_person(plans) => Some(plans.to_owned()),
            // The price of five more hours is not the price of an hour.
            (Some(own), _) if self.is_pack() && is_consumed(own) => None,
            (own, _) => own.map(str::to_owned),
        };
        let repeatable = QuantityRange { min: 1, max: None };
        add_on.quantity =
            self.quantity.or((self.is_repeatable() && !self.is_metered()).then_some(repeatable));
        add_on
    }
}
