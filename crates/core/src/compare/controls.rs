//! What a shopper can choose besides the period and the place: a tab, a quantity, usage and add-ons.

use std::collections::{HashMap, HashSet};

use serde::Serialize;

use super::{Column, CompareOptions};
use crate::billing::{conflict, drop_conflicts};
use crate::error::not_among;
use crate::limits::{MAX_ADD_ONS, MAX_METERS, MAX_QUANTITY, MAX_USAGE};
use crate::{
    AddOn, AddOnTerms, Choices, ChosenAddOn, Conflict, Error, Offer, Plan, Price, QuantityRange, sort,
};

/// More stops than a slider has room for.
const MAX_STEPS: usize = 100;

/// The quantity of the plans that are sold by it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct QuantityChoice<'a> {
    /// The units wanted.
    pub value: u32,
    /// From the least that any plan takes to the most.
    pub range: QuantityRange,
    /// What a unit is called, where all that name theirs agree.
    pub unit: Option<&'a str>,
    /// The stops of a slider, where every such plan has one price for each band of quantities.
    pub steps: Vec<u32>,
}

/// A meter that the shopper can set.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[non_exhaustive]
pub struct MeterChoice<'a> {
    /// The key in `usage`.
    pub id: &'a str,
    /// What shoppers call it, where anyone says.
    pub label: Option<&'a str>,
    /// What it is counted in, where anyone says.
    pub unit: Option<&'a str>,
    /// The stops of its slider, rising: the merchant's, the volumes that plans cover, or round numbers.
    pub steps: Vec<u64>,
    /// The usage that the prices are for; `null` where none is set.
    pub value: Option<u64>,
    /// Whether it picks among plans by what they cover, so that only its steps tell prices apart.
    pub stepped: bool,
}

/// An add-on across the columns.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct AddOnChoice<'a> {
    /// As the first plan that can have it lists it.
    pub add_on: &'a AddOn,
    /// Whether it is chosen.
    pub chosen: bool,
    /// The quantities to ask for; `null` where it is yes or no, or follows the plan's quantity.
    pub range: Option<QuantityRange>,
    /// Why it cannot be chosen as things stand.
    pub conflict: Option<Conflict>,
    /// For each column, what it costs or would cost; `null` where that plan cannot have it.
    pub columns: Vec<Option<AddOnTerms>>,
}

pub(super) fn tab_of(plan: &Plan) -> Option<&str> {
    plan.presentation.as_ref()?.tab.as_deref()
}

/// All tabs, and the one to show.
pub(super) fn tabs<'a>(
    plans: &[&'a Plan],
    current: Option<&Plan>,
    options: &CompareOptions,
) -> Result<(Vec<&'a str>, Option<&'a str>), Error> {
    let mut seen = HashSet::new();
    let tabs: Vec<_> = plans.iter().filter_map(|plan| tab_of(plan)).filter(|&tab| seen.insert(tab)).collect();
    let find = |name: &str| tabs.iter().copied().find(|tab| tab.to_lowercase() == name.to_lowercase());
    let tab = match (options.tab.as_deref().and_then(find), &options.tab) {
        (None, _) if options.interactive => current.and_then(tab_of).and_then(find).or(tabs.first().copied()),
        (None, Some(name)) => return Err(not_among("tab", name, tabs.iter().copied())),
        (tab, _) => tab,
    };
    Ok((tabs, tab))
}

pub(super) fn quantity<'a>(plans: &[&'a Plan], options: &CompareOptions) -> Option<QuantityChoice<'a>> {
    let counted: Vec<_> = plans.iter().filter(|plan| plan.is_sold_by_quantity()).collect();
    let min = counted.iter().map(|plan| plan.nearest_quantity(1)).min()?;
    let max = counted.iter().map(|plan| plan.nearest_quantity(u32::MAX)).max().filter(|&max| max < u32::MAX);
    let mut units = counted.iter().filter_map(|plan| plan.unit_label.as_deref());
    let unit = units.next().filter(|first| units.all(|unit| unit == *first));
    let bands: Option<Vec<_>> = counted.iter().map(|plan| stairs(plan.offers.first()?)).collect();
    let steps = sort::distinct(bands.into_iter().flatten().flatten().filter(|&step| step >= min));
    let steps = if (2..=MAX_STEPS).contains(&steps.len()) { steps } else { Vec::new() };
    let is_unset = options.interactive && options.quantity == 1;
    let value = if is_unset { steps.first().copied().unwrap_or(min) } else { options.quantity };
    Some(QuantityChoice { value, range: QuantityRange { min, max }, unit, steps })
}

/// The tops of the bands, where each band has one price for all of its quantities.
fn stairs(offer: &Offer) -> Option<Vec<u32>> {
    let tiers = offer.regular()?.price.base().tiers();
    let bands = || tiers.iter().filter(|tier| tier.up_to.is_some());
    let is_stairs = !tiers.is_empty() && bands().all(|tier| tier.unit_amount.is_none_or(|it| it.is_zero()));
    let tops = bands().filter_map(|tier| u32::try_from(tier.up_to?).ok()).filter(|&top| top <= MAX_QUANTITY);
    is_stairs.then(|| tops.collect())
}

pub(super) fn meters<'a>(
    plans: &[&'a Plan],
    options: &CompareOptions,
) -> Result<Vec<MeterChoice<'a>>, Error> {
    // With the quantities at which a price changes.
    let mut meters: Vec<(MeterChoice<'a>, Vec<u64>)> = Vec::new();
    let mut indices = HashMap::new();
    for plan in plans {
        let covered = plan.covers.iter().map(|(id, &units)| (id.as_str(), vec![units], true));
        for (id, bounds, stepped) in
            covered.chain(plan.billed_meters().map(|(id, it)| (id, bounds(it), false)))
        {
            let index = *indices.entry(id).or_insert(meters.len());
            if index == meters.len() {
                let meter =
                    MeterChoice { id, label: None, unit: None, steps: Vec::new(), value: None, stepped };
                meters.push((meter, Vec::new()));
            }
            let (meter, known_bounds) = &mut meters[index];
            meter.stepped &= stepped;
            known_bounds.extend(bounds);
            let add_on = plan.add_ons.iter().find(|add_on| add_on.id == id);
            if let Some(stated) = plan.meters.iter().find(|it| it.id == id) {
                meter.label = meter.label.or(stated.label.as_deref());
                meter.unit = meter.unit.or(stated.unit.as_deref());
                meter.value = meter.value.or(stated.default.filter(|_| options.interactive));
                if meter.steps.is_empty() {
                    meter.steps.clone_from(&stated.steps);
                }
            }
            meter.label = meter.label.or(add_on.map(|add_on| &*add_on.name));
            meter.unit = meter.unit.or(add_on.and_then(|add_on| add_on.unit_label.as_deref()));
        }
    }
    if let Some(id) = options.usage.keys().find(|&id| !options.interactive && !indices.contains_key(&**id)) {
        return Err(not_among("meter", id, meters.iter().map(|(meter, _)| meter.id)));
    }
    let is_used =
        meters.iter().any(|(it, _)| !it.stepped && (it.value.is_some() || options.usage.contains_key(it.id)));
    let finish = |(mut meter, bounds): (MeterChoice<'a>, Vec<u64>)| {
        let steps = match &meter.steps[..] {
            [] if meter.stepped => bounds,
            [] => round_steps(&bounds, meter.value),
            stated => stated.to_vec(),
        };
        meter.steps = sort::distinct(steps);
        meter.steps.truncate(meter.steps.partition_point(|&step| step <= MAX_USAGE).min(MAX_STEPS));
        // Once the shopper sets one meter, the sliders of the others say what they stand at.
        let at_rest =
            meter.steps.first().copied().filter(|_| options.interactive && (meter.stepped || is_used));
        meter.value =
            options.usage.get(meter.id).copied().or(meter.value).or(at_rest).map(|it| it.min(MAX_USAGE));
        meter
    };
    Ok(meters.into_iter().map(finish).collect())
}

/// The quantities at which a rate changes, or by which it is sold.
fn bounds(price: &Price) -> Vec<u64> {
    match price {
        Price::IncludedUnits { units, price } => {
            std::iter::once(0).chain(bounds(price)).map(|bound| bound.saturating_add(*units)).collect()
        }
        Price::Package { size, .. } => vec![size.saturating_mul(10)],
        _ => price.tiers().iter().filter_map(|tier| tier.up_to).collect(),
    }
}

/// 0, then 1, 2, 5, 10 and so on, from below the least allowance to well past the greatest.
fn round_steps(bounds: &[u64], default: Option<u64>) -> Vec<u64> {
    let marks = || bounds.iter().copied().chain(default).filter(|&bound| bound > 0);
    let (least, most) =
        (marks().min().map_or(1, |it| it / 10), marks().max().unwrap_or(10_000).saturating_mul(10));
    let round = (0..15).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    round.filter(|step| (least..=most).contains(step)).chain([0]).chain(default).collect()
}

/// Keeps the meters that change what a column shows; an add-on's meter counts once it is chosen.
pub(super) fn keep_billed(meters: &mut Vec<MeterChoice<'_>>, columns: &[Column<'_>]) {
    let mut billed = HashSet::new();
    for entry in columns.iter().map(Column::entry) {
        billed.extend(entry.plan.covers.keys().map(String::as_str));
        billed.extend(entry.terms.iter().flat_map(|terms| &terms.usage).map(|usage| &*usage.meter));
    }
    meters.retain(|meter| billed.contains(meter.id));
    meters.truncate(MAX_METERS);
}

/// The add-ons asked for. One that no plan has, or that breaks a rule, is refused or else dropped.
pub(super) fn allowed_add_ons<'a>(
    plans: &[&'a Plan],
    options: &CompareOptions,
) -> Result<Vec<&'a AddOn>, Error> {
    if options.add_ons.is_empty() {
        return Ok(Vec::new());
    }
    let all = distinct(plans.iter().flat_map(|plan| &plan.add_ons));
    let mut chosen: Vec<_> =
        all.iter().copied().filter(|add_on| options.add_ons.contains_key(&add_on.id)).collect();
    if !options.interactive {
        if let Some(id) = options.add_ons.keys().find(|&id| !chosen.iter().any(|add_on| add_on.id == *id)) {
            return Err(not_among("add-on", id, all.iter().map(|add_on| &*add_on.id)));
        }
        if let Some(error) = chosen.iter().find_map(|add_on| Some(conflict(add_on, &chosen)?.error(add_on))) {
            return Err(error);
        }
        options
            .add_ons
            .values()
            .flatten()
            .try_for_each(|&it| crate::billing::check_quantity(it).map(drop))?;
    }
    drop_conflicts(&mut chosen);
    chosen.retain(|add_on| options.add_ons.get(&add_on.id) != Some(&Some(0)));
    Ok(chosen)
}

fn distinct<'a>(add_ons: impl Iterator<Item = &'a AddOn>) -> Vec<&'a AddOn> {
    let mut seen = HashSet::new();
    add_ons.filter(|add_on| seen.insert(&*add_on.id)).take(MAX_ADD_ONS).collect()
}

pub(super) fn add_ons<'a>(columns: &[Column<'a>], choices: &Choices) -> Vec<AddOnChoice<'a>> {
    let entries = || columns.iter().map(Column::entry);
    let all = distinct(entries().flat_map(|entry| &entry.plan.add_ons));
    let chosen: Vec<_> =
        all.iter().copied().filter(|add_on| choices.add_ons.contains_key(&add_on.id)).collect();
    let choice = |add_on: &'a AddOn| {
        let wanted = choices.add_ons.get(&add_on.id);
        let mut range = None;
        let in_column = |entry: &super::Entry<'a>| {
            let selection = entry.selection.as_ref()?;
            let own = entry.plan.add_ons.iter().find(|it| it.id == add_on.id)?;
            let priced = ChosenAddOn::nearest(selection, own, wanted.copied().flatten())?;
            let is_counted = !own.follows(entry.plan) && (own.unit_label.is_some() || own.quantity.is_some());
            range = range.or(Some(priced.range()).filter(|range| is_counted && range.max != Some(range.min)));
            let billed = entry.terms.as_ref()?.add_ons.iter().find(|it| it.id == add_on.id).cloned();
            Some(billed.unwrap_or_else(|| selection.add_on_terms(&priced, None)))
        };
        let columns: Vec<_> = entries().map(in_column).collect();
        let conflict = conflict(add_on, &chosen);
        let choice = AddOnChoice { add_on, chosen: wanted.is_some(), range, conflict, columns };
        // A "contact us" column has no price to add it to, but can have it all the same.
        let is_on_request = entries()
            .any(|entry| entry.offer.is_none() && entry.plan.add_ons.iter().any(|it| it.id == add_on.id));
        (is_on_request || choice.columns.iter().any(Option::is_some)).then_some(choice)
    };
    all.into_iter().filter_map(choice).collect()
}
