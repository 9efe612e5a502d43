//! Which plans share a column, and which of them it shows.

use std::collections::HashMap;

use super::{Column, CompareOptions, Entry, cost};
use crate::{Period, Phase, grouping};

/// Pairing plans takes quadratic time, and no real product is sold in more ways than this.
const MAX_GROUP: usize = 200;

pub(super) fn arrange<'a>(entries: &[Entry<'a>]) -> Vec<Column<'a>> {
    let mut group_indices = HashMap::new();
    let mut groups: Vec<Vec<&Entry<'a>>> = Vec::new();
    let mut membership = Vec::with_capacity(entries.len());
    for entry in entries {
        let key = [entry.plan.source.as_str(), entry.plan.vendor.as_str(), entry.plan.group.as_str()];
        let index = *group_indices.entry(key).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Vec::new());
        }
        groups[index].push(entry);
        membership.push(index);
    }

    let mut columns: Vec<Column<'a>> = Vec::new();
    let mut columns_of_group = vec![Vec::<usize>::new(); groups.len()];
    for (entry, group) in entries.iter().zip(membership) {
        let mut entry = entry.clone();
        // A purchase for good, or a plan of unknown period, has no place on the period switch.
        if entry.length().is_some() && groups[group].len() <= MAX_GROUP {
            entry.saving = cost::saving(&entry, &groups[group]);
            let has_room =
                |&&index: &&usize| !columns[index].entries.iter().any(|other| clash(&entry, other));
            if let Some(&index) = columns_of_group[group].iter().find(has_room) {
                let entries = &mut columns[index].entries;
                entries.insert(entries.partition_point(|other| other.length() <= entry.length()), entry);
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

/// Whether one would hide the other: no choice of period or currency tells them apart.
fn clash(one: &Entry<'_>, other: &Entry<'_>) -> bool {
    let is_offered_by = |entry: &Entry<'_>, currency: Option<_>| {
        currency.is_none() || entry.plan.offers.iter().any(|offer| offer.currency == currency)
    };
    one.period == other.period
        && (is_offered_by(one, other.currency()) || is_offered_by(other, one.currency()))
}

fn title(entries: &[Entry<'_>]) -> String {
    let name = entries.first().map_or("", |entry| &entry.plan.name);
    let stem = if entries.len() > 1 { grouping::stem(name) } else { name.to_owned() };
    // Empty for plans called just "Monthly" and "Yearly", where no one name is true of the column.
    if stem.is_empty() { entries.first().map_or(stem, |entry| capitalized(&entry.plan.group)) } else { stem }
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
    for column in columns {
        let mut previous = None;
        // A lone pass is shown whatever the period, so it adds none to the switch.
        let is_switched =
            |entry: &&Entry<'_>| column.entries.len() > 1 || entry.regular().is_some_and(Phase::renews);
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
        (
            entry.length().unwrap_or(0).abs_diff(wanted_length),
            !is_local,
            options.currency.is_some() && entry.currency() != options.currency,
            entry.currency() != own_currency,
        )
    };
    column.entries.iter().enumerate().min_by_key(distance).map_or(0, |(index, _)| index)
}
