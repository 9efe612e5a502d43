//! What changed in the add-ons that a plan can have.

use std::collections::BTreeMap;

use super::plans::{feature_changes, range};
use super::prices::canonical;
use super::{Change, ChangeKind, keyed};
use crate::audit::describe::{self, joined, recurrence};
use crate::{AddOn, AddOnPrice, Country, Currency, Period, Plan, QuantityRange, Unit, sort};

pub(super) fn compare(old: &Plan, new: &Plan, changes: &mut Vec<Change>) {
    if old.add_ons == new.add_ons && old.unit_label == new.unit_label {
        return;
    }
    for (_, sides) in keyed([old, new].map(|plan| plan.add_ons.iter().map(|add_on| (&add_on.id, add_on)))) {
        let change =
            |[before, after]: [Option<String>; 2]| Change::new(ChangeKind::AddOn, new, before, after);
        let [Some(was), Some(is)] = sides else {
            changes.push(change(sides.map(|add_on| add_on.map(|it| priced(it, it.prices.first())))));
            continue;
        };
        compare_prices(was, is, new, changes);
        let named =
            |text: Option<String>| Some(format!("{}: {}", is.name, text.as_deref().unwrap_or("no rules")));
        let (rules_before, rules_after) = (Rules::of(was, old), Rules::of(is, new));
        if rules_before != rules_after {
            changes.push(change([rules_before, rules_after].map(|rules| named(rules.wording()))));
        }
        for features in feature_changes(&was.features, &is.features) {
            changes.push(change(features.map(|text| text.map(|text| format!("{}: {text}", is.name)))));
        }
        if was.name != is.name {
            changes.push(change([was, is].map(|add_on| Some(add_on.name.clone()))));
        }
    }
}

fn priced(add_on: &AddOn, price: Option<&AddOnPrice>) -> String {
    let Some(price) = price else { return add_on.name.clone() };
    let amount =
        describe::price_per(&price.price, price.currency, add_on.unit_label.as_deref().unwrap_or("unit"));
    format!("{}: {amount} {}", add_on.name, recurrence(price.period, price.cycles))
}

/// What picks among an add-on's prices. No country is everywhere else.
type Market = (Option<Currency>, Option<(Unit, u32)>, Option<Country>);

fn markets(add_on: &AddOn) -> impl Iterator<Item = (Market, usize)> {
    add_on.prices.iter().enumerate().flat_map(|(index, price)| {
        let period = price.period.map(Period::canonical).map(|period| (period.unit, period.count));
        let countries =
            price.countries.iter().copied().map(Some).chain(price.countries.is_empty().then_some(None));
        countries.map(move |country| ((price.currency, period, country), index))
    })
}

fn compare_prices(was: &AddOn, is: &AddOn, plan: &Plan, changes: &mut Vec<Change>) {
    let mut pairs = BTreeMap::<_, Vec<Country>>::new();
    for ((.., country), indices) in keyed([was, is].map(markets)) {
        pairs.entry((country.is_some(), indices)).or_default().extend(country);
    }
    for ((_, [old, new]), countries) in pairs {
        let (old, new) = (old.map(|index| &was.prices[index]), new.map(|index| &is.prices[index]));
        let key = |price: &AddOnPrice| (price.cycles, canonical(&price.price));
        if old.map(key) == new.map(key) {
            continue;
        }
        let (before, after) = (old.map(|it| priced(was, Some(it))), new.map(|it| priced(is, Some(it))));
        let currency = new.or(old).and_then(|price| price.currency);
        let mut change =
            Change { currency, countries, ..Change::new(ChangeKind::AddOn, plan, before, after) };
        if let Some((old, new)) = old.zip(new) {
            change.measure(&old.price, &new.price, old.cycles == new.cycles);
        }
        changes.push(change);
    }
}

/// What decides whether an add-on can be bought, and how many.
#[derive(PartialEq)]
struct Rules<'a> {
    needs: Vec<&'a String>,
    excludes: Vec<&'a String>,
    quantity: QuantityRange,
    follows: bool,
}

impl<'a> Rules<'a> {
    fn of(add_on: &'a AddOn, plan: &Plan) -> Self {
        Self {
            needs: sort::distinct(&add_on.depends_on),
            excludes: sort::distinct(&add_on.excludes),
            quantity: add_on.quantity.unwrap_or(QuantityRange { min: 1, max: None }),
            follows: add_on.follows(plan),
        }
    }

    fn wording(&self) -> Option<String> {
        let list = |lead: &str, ids: &[&String]| {
            joined(ids.iter().map(|id| id.to_string()), " and ").map(|ids| format!("{lead} {ids}"))
        };
        let parts = [
            list("needs", &self.needs),
            list("not with", &self.excludes),
            range(self.quantity).map(|range| format!("quantity {range}")),
            self.follows.then(|| "follows the plan's quantity".to_owned()),
        ];
        joined(parts.into_iter().flatten(), ", ")
    }
}
