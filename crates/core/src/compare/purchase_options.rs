//! Cards on which the shopper picks a product's variant, and how often to get it.

use std::collections::{HashMap, HashSet};

use super::{Column, CompareOptions, Entry};
use crate::{Period, sort};

impl<'a> Column<'a> {
    /// Whether the shopper picks its entry on the card, and not with the table's period switch.
    pub fn has_options(&self) -> bool {
        self.entries.len() > 1 && self.entries.iter().all(|entry| entry.plan.option.is_some())
    }

    /// The first entry of each variant. Empty where there is no choice.
    pub fn variants(&self) -> Vec<&Entry<'a>> {
        let mut seen = HashSet::new();
        let firsts: Vec<_> =
            self.entries.iter().filter(|it| self.has_options() && seen.insert(it.variant())).collect();
        if firsts.len() > 1 { firsts } else { Vec::new() }
    }

    /// The ways to buy the variant that is shown, a one-time purchase first. Empty where there is no choice.
    pub fn frequencies(&self) -> Vec<&Entry<'a>> {
        let is_alike = |entry: &&Entry<'_>| self.has_options() && entry.variant() == self.entry().variant();
        let mut alike: Vec<_> = self.entries.iter().filter(is_alike).collect();
        sort::by_key(&mut alike, |entry| entry.period.is_some());
        if alike.len() > 1 { alike } else { Vec::new() }
    }
}

impl<'a> Entry<'a> {
    fn is_named(&self, name: &str) -> bool {
        self.plan.id == name || self.plan.has_reference(name)
    }

    fn variant(&self) -> Option<&'a str> {
        self.plan.option.as_ref()?.variant.as_deref()
    }

    fn label(&self) -> Option<&'a str> {
        self.plan.option.as_ref()?.label.as_deref()
    }

    fn frequency(&self) -> (Option<Period>, Option<u32>) {
        (self.period, self.offer.and_then(|offer| offer.deliveries))
    }
}

/// Joins the columns that are options of one product, at the place of the first.
pub(super) fn join(columns: Vec<Column<'_>>) -> Vec<Column<'_>> {
    let (mut joined, mut places) = (Vec::<Column<'_>>::with_capacity(columns.len()), HashMap::new());
    for mut column in columns {
        let plan = column.entries[0].plan;
        if column.entries.iter().any(|entry| entry.plan.option.is_none()) {
            joined.push(column);
            continue;
        }
        let place = *places.entry((&plan.source, plan.card_group())).or_insert(joined.len());
        match joined.get_mut(place) {
            Some(card) => {
                card.entries.append(&mut column.entries);
                plan.product_name().clone_into(&mut card.title);
            }
            None => joined.push(column),
        }
    }
    joined
}

/// The entry of the variant picked that is nearest to the frequency picked. Until they pick, shoppers see
/// their own plan, or else the first variant's subscription, at the period asked for if it has that.
pub(super) fn shown(column: &Column<'_>, options: &CompareOptions) -> usize {
    let picked = |names: &[String]| {
        let named = column.entries.iter().find(|entry| names.iter().any(|name| entry.is_named(name)));
        named.or_else(|| column.entries.iter().find(|entry| entry.current))
    };
    let variant = picked(&options.variants).unwrap_or(&column.entries[0]).variant();
    let (model, period) = (picked(&options.frequencies), options.period.map(Period::canonical));
    let distance = |(_, entry): &(usize, &Entry<'_>)| {
        let unlike = model.map(|it| {
            (it.frequency() != entry.frequency(), it.label() != entry.label(), !std::ptr::eq(it, *entry))
        });
        // Another variant may lack the frequency, and then has its usual one.
        let unlike = unlike.map(|unlike| if unlike.0 { (true, true, true) } else { unlike });
        (
            entry.variant() != variant,
            unlike,
            entry.period.is_none(),
            period.is_some() && entry.period != period,
        )
    };
    column.entries.iter().enumerate().min_by_key(distance).map_or(0, |(index, _)| index)
}
