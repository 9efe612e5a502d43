//! Which plans share a column, and which of them it shows.

use std::collections::HashMap;

use super::{Column, CompareOptions, Entry, saving};
use crate::{Period, grouping};

/// Pairing plans takes quadratic time, and no real product is sold in more ways than this.
pub(super) const MAX_GROUP: usize = 200;

pub(super) fn arrange(mut entries: Vec<Entry<'_>>) -> Vec<Column<'_>> {
    let mut group_indices = HashMap::new();
    let mut groups: Vec<Vec<usize>> = Vec::new();
    let mut membership = Vec::with_capacity(entries.len());
    for (index, Entry { plan, .. }) in entries.iter().enumerate() {
        let group = *group_indices.entry((&plan.source, plan.vendor, &plan.group)).or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(index);
        membership.push(group);
    }
    for group in groups.iter().filter(|group| (2..=MAX_GROUP).contains(&group.len())) {
        let members: Vec<_> = group.iter().map(|&index| &entries[index]).collect();
        let savings: Vec<_> = members.iter().map(|entry| saving::least(entry, &members)).collect();
        group.iter().zip(savings).for_each(|(&index, saving)| entries[index].saving = saving);
    }

    let mut columns: Vec<Column<'_>> = Vec::new();
    let mut columns_of_group = vec![Vec::<usize>::new(); groups.len()];
    for (entry, group) in entries.into_iter().zip(membership) {
        // A one-time purchase, or a plan of unknown period, has no place on the period switch.
        let is_switched = entry.length().is_some() || !entry.plan.covers.is_empty();
        if is_switched && groups[group].len() <= MAX_GROUP {
            let has_room =
                |&&index: &&usize| !columns[index].entries.iter().any(|other| clash(&entry, other));
            if let Some(&index) = columns_of_group[group].iter().find(has_room) {
                let entries = &mut columns[index].entries;
                let place =
                    |it: &Entry<'_>| (it.length(), it.plan.covers.values().copied().collect::<Vec<_>>());
                entries.insert(entries.partition_point(|other| place(other) <= place(&entry)), entry);
                continue;
            }
            columns_of_group[group].push(columns.len());
        }
        columns.push(Column {
            title: String::new(),
            entries: vec![entry],
            shown: 0,
            highlighted: false,
            relation: None,
        });
    }
    for column in &mut columns {
        column.title = title(&column.entries);
    }
    columns
}

/// Whether one would hide the other: no choice of period, currency or usage tells them apart.
fn clash(one: &Entry<'_>, other: &Entry<'_>) -> bool {
    let is_offered_by = |entry: &Entry<'_>, currency: Option<_>| {
        currency.is_none() || entry.plan.offers.iter().any(|offer| offer.currency == currency)
    };
    let (ones, others) = (&one.plan.covers, &other.plan.covers);
    if one.period.is_none() != other.period.is_none() || !ones.keys().eq(others.keys()) {
        return true;
    }
    one.period == other.period
        && ones == others
        && (is_offered_by(one, other.currency()) || is_offered_by(other, one.currency()))
}

fn title(entries: &[Entry<'_>]) -> String {
    let [first, others @ ..] = entries else { return String::new() };
    if others.is_empty() {
        return first.plan.name.clone();
    }
    let stem_of = |entry: &Entry<'_>| grouping::stem(&entry.plan.name, entry.regular());
    let mut stem = stem_of(first);
    // "Growth 10k" and "Growth 100k" are steps of "Growth".
    for other in others.iter().filter(|other| other.plan.covers != first.plan.covers) {
        stem = grouping::shared_words(&stem, &stem_of(other));
    }
    // Empty for plans called just "Monthly" and "Yearly", where no one name is true of the column.
    if stem.is_empty() { capitalized(&first.plan.group) } else { stem }
}

fn capitalized(text: &str) -> String {
    let mut text = text.to_owned();
    if let Some(first) = text.get_mut(..1) {
        first.make_ascii_uppercase();
    }
    text
}

/// The periods to switch between, and the one that most columns have.
pub(super) fn periods(columns: &[Column<'_>]) -> (Vec<Period>, Option<Period>) {
    let mut counts: Vec<(Period, usize)> = Vec::new();
    for column in columns.iter().filter(|column| column.entries[0].plan.option.is_none()) {
        let mut previous = None;
        // A lone pass is shown whatever the period, so it adds none to the switch.
        let is_switched = |entry: &&Entry<'_>| column.entries.len() > 1 || entry.recurs();
        for entry in column.entries.iter().filter(is_switched) {
            let Some(period) =
                entry.period.filter(|&period| period.length().is_some() && previous != Some(period))
            else {
                continue;
            };
            previous = Some(period);
            let order = |period: Period| (period.length(), period.unit);
            match counts.binary_search_by_key(&order(period), |&(known, _)| order(known)) {
                Ok(index) => counts[index].1 += 1,
                Err(index) => counts.insert(index, (period, 1)),
            }
        }
    }
    let most_common = counts.iter().rev().max_by_key(|(_, count)| count).map(|&(period, _)| period);
    (counts.into_iter().map(|(period, _)| period).collect(), most_common)
}

pub(super) fn nearest(column: &Column<'_>, period: Option<Period>, options: &CompareOptions) -> usize {
    let wanted_length = period.and_then(Period::length).unwrap_or(0);
    let own_currency = column.entries.first().and_then(Entry::currency);
    let distance = |(_, entry): &(usize, &Entry<'_>)| {
        let is_local =
            entry.offer.zip(options.country).is_some_and(|(offer, at)| offer.countries.contains(&at));
        // The least step that covers the usage, or else the greatest.
        let size = entry.plan.covers.values().fold(0u64, |sum, &units| sum.saturating_add(units));
        let is_exceeded = entry.exceeded.iter().any(|meter| entry.plan.covers.contains_key(meter));
        (
            is_exceeded,
            entry.length().unwrap_or(0).abs_diff(wanted_length),
            !is_local,
            options.currency.is_some() && entry.currency() != options.currency,
            entry.currency() != own_currency,
            if is_exceeded { u64::MAX - size } else { size },
        )
    };
    column.entries.iter().enumerate().min_by_key(distance).map_or(0, |(index, _)| index)
}
