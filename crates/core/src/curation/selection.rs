//! The `plans` list.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::names::Names;
use super::report::Report;
use super::repriced::pair_again;
use super::sections::Draft;
use crate::model::{MONTH_LENGTH, Round};
use crate::{Amount, Order, Plan, Status, Unlisted, sort};

/// Keeps the plans that `listed` names, in its order. `parts` are the prices that settings name as usage
/// or add-ons.
pub(super) fn select<'a>(
    mut drafts: Vec<Draft<'a>>,
    listed: &[String],
    names: &Names,
    parts: &HashSet<usize>,
    report: &mut Report,
) -> Vec<Draft<'a>> {
    let mut chosen = Vec::new();
    let mut wanted = Vec::new();
    let mut seen = HashSet::new();
    for name in listed.iter().filter(|name| seen.insert(*name)) {
        let mut members = match names.plan_or_group(name) {
            Ok(members) => members,
            Err(message) => {
                report.add("plans", message);
                continue;
            }
        };
        // Naming a group does not bring back its old prices, unless it has no others.
        let is_shown = |plan: &Plan| plan.unlisted.is_none() && plan.status == Status::Active;
        if !members.iter().any(|&index| is_shown(&drafts[index].plan)) {
            wanted.extend_from_slice(&members);
        }
        sort_groups(&mut members, &drafts);
        chosen.extend(members);
    }

    let plans = chosen.iter().map(|&index| &drafts[index].plan);
    let carried: HashSet<_> =
        plans.flat_map(|plan| carried_prices(plan).map(|id| (&plan.source, id))).collect();
    wanted.retain(|&index| {
        let plan = &drafts[index].plan;
        let is_part = matches!(plan.unlisted, Some(Unlisted::Usage | Unlisted::AddOn));
        !(parts.contains(&index) || is_part && carried.contains(&(&plan.source, &plan.id)))
    });
    wanted.into_iter().for_each(|index| drafts[index].plan.unlisted = None);

    let mut is_reached = BTreeMap::<&str, bool>::new();
    let is_chosen: HashSet<_> = chosen.iter().copied().collect();
    for (index, draft) in drafts.iter().enumerate() {
        for &section in &draft.sections {
            *is_reached.entry(&section.path).or_default() |=
                is_chosen.contains(&index) || parts.contains(&index);
        }
    }
    for (path, _) in is_reached.into_iter().filter(|(_, is_reached)| !is_reached) {
        report.add(path, "the table's `plans` does not list it");
    }

    pair_again(&mut drafts, &is_chosen);
    let mut drafts: Vec<_> = drafts.into_iter().map(Some).collect();
    let mut selected: Vec<_> = chosen.into_iter().filter_map(|index| drafts[index].take()).collect();
    selected.iter_mut().for_each(|draft| draft.plan.order = None);
    selected
}

/// The id of each price that is billed with the plan.
pub(super) fn carried_prices(plan: &Plan) -> impl Iterator<Item = &String> {
    let phases = plan.offers.iter().flat_map(|offer| &offer.phases);
    let usage = phases.flat_map(|phase| phase.price.usage()).filter_map(|charge| charge.price_id.as_ref());
    let add_ons = plan.add_ons.iter().flat_map(|add_on| &add_on.prices).filter_map(|price| price.id.as_ref());
    usage.chain(add_ons)
}

/// A product id can name several groups, and says nothing of their order. They go as they would without `plans`.
fn sort_groups(members: &mut [usize], drafts: &[Draft<'_>]) {
    let mut ranks = HashMap::new();
    for plan in members.iter().map(|&index| &drafts[index].plan) {
        // A card's options keep the shop's order.
        let rank = match plan.order.filter(|_| plan.option.is_none()) {
            Some(Order::Position(position)) => (position, monthly_price(plan)),
            Some(Order::Price) => (u32::MAX, monthly_price(plan)),
            None => return,
        };
        let least = ranks.entry(&plan.group).or_insert(rank);
        *least = rank.min(*least);
    }
    sort::by_key(members, |&index| ranks[&drafts[index].plan.group]);
}

/// `Err` where it is unknown, which sorts last.
fn monthly_price(plan: &Plan) -> Result<Amount, ()> {
    let price = || {
        let phase = plan.offers.first()?.regular()?;
        let charge = phase.price.base().total(plan.nearest_quantity(1))?;
        charge.share(MONTH_LENGTH, phase.period?.length()?, 4, Round::Nearest)
    };
    price().ok_or(())
}
