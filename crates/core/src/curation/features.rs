//! Each plan's features: the spreadsheet's or the vendor's, the settings', and those of an included group.

use std::collections::{HashMap, HashSet};

use super::names::Names;
use super::report::Report;
use super::sections::Draft;
use super::{FeatureSetting, FeatureSheet};
use crate::error::quoted;
use crate::limits::MAX_MATRIX_CELLS;
use crate::{Feature, Period, Plan, Status, grouping, sort};

pub(super) fn apply(
    drafts: &mut [Draft<'_>],
    sheet: Option<&FeatureSheet>,
    names: &Names,
    report: &mut Report,
) {
    let columns = sheet.map(|sheet| (sheet, sheet_columns(sheet, drafts, names, report)));
    for (index, draft) in drafts.iter_mut().enumerate() {
        let from_sheet = columns.as_ref().and_then(|(sheet, columns)| Some(sheet.column(columns[index]?)));
        let own = draft.setting(|own| &own.features).map(|(own, _)| own.iter().map(FeatureSetting::feature));
        if from_sheet.is_some() || own.is_some() {
            draft.plan.features = overlay(from_sheet.unwrap_or_default(), own.into_iter().flatten());
        }
    }
    include(drafts, names, report);
    // An empty cell means "no" only now, since an included group may have filled it.
    if let Some((sheet, columns)) = columns {
        for (draft, _) in drafts.iter_mut().zip(columns).filter(|(_, column)| column.is_some()) {
            draft.plan.features = overlay(sheet.rows_as_excluded(), std::mem::take(&mut draft.plan.features));
        }
    }
    place_add_on_features(drafts);
}

/// `base` with the values of `own` in place of its own, and then the rest of `own`. A feature with no
/// section is the one of that key in any section.
fn overlay(mut base: Vec<Feature>, own: impl IntoIterator<Item = Feature>) -> Vec<Feature> {
    let mut rows = HashMap::new();
    for (index, feature) in base.iter().enumerate().rev() {
        rows.insert((feature.section.clone(), feature.key.clone()), index);
    }
    for (index, feature) in base.iter().enumerate() {
        rows.entry((None, feature.key.clone())).or_insert(index);
    }
    for feature in own {
        match rows.get(&(feature.section.clone(), feature.key.clone())) {
            Some(&index) => {
                let row = &mut base[index];
                let description = feature.description.or(row.description.take());
                *row = Feature { section: row.section.take(), description, ..feature };
            }
            None => base.push(feature),
        }
    }
    base
}

/// For each plan, the spreadsheet's column that describes it.
fn sheet_columns(
    sheet: &FeatureSheet,
    drafts: &[Draft<'_>],
    names: &Names,
    report: &mut Report,
) -> Vec<Option<usize>> {
    let mut by_title = HashMap::<String, Vec<usize>>::new();
    for (index, Draft { plan, .. }) in drafts.iter().enumerate() {
        let titles = [&plan.name, &grouping::stem(&plan.name, grouping::billing_of(plan)), &plan.group]
            .map(|title| folded(title));
        for title in HashSet::from(titles) {
            by_title.entry(title).or_default().push(index);
        }
    }
    let members = |heading: &String| {
        let by_key = names.group(heading);
        match (by_title.get(&folded(heading)), names.find_plan(heading)) {
            _ if !by_key.is_empty() => by_key,
            (Some(titled), _) => titled.clone(),
            (None, Some(Ok(index))) => vec![index],
            _ => Vec::new(),
        }
    };
    let mut named: Vec<_> = sheet.headings().iter().map(members).enumerate().collect();
    // The narrower column wins: "Pro Yearly" over "Pro".
    sort::by_key(&mut named, |(_, members)| members.len());

    let mut columns = vec![None; drafts.len()];
    for (column, members) in &named {
        let heading = quoted(&sheet.headings()[*column]);
        let free: Vec<_> = members.iter().filter(|&&index| columns[index].is_none()).collect();
        if members.is_empty() {
            report.add("features", format!("the column {heading} names no group; {}", names.group_choices()));
        } else if free.is_empty() {
            report.add("features", format!("the column {heading} names the same plans as another column"));
        }
        free.into_iter().for_each(|&index| columns[index] = Some(*column));
    }
    // A column that names one plan also describes the others of its group that have none.
    for (column, members) in &named {
        for index in names.groups_of(members) {
            columns[index].get_or_insert(*column);
        }
    }
    columns
}

fn folded(title: &str) -> String {
    grouping::slug(&title.to_lowercase())
}

/// Carries out `includes`, starting with the plans that others build on.
fn include(drafts: &mut [Draft<'_>], names: &Names, report: &mut Report) {
    let mut bases = included_plans(drafts, names, report);
    let mut is_visited = vec![false; drafts.len()];
    let mut counted_groups = HashSet::new();
    let mut cells = 0;
    for start in 0..drafts.len() {
        let mut chain = Vec::new();
        let mut next = Some(start);
        while let Some(index) = next.filter(|&index| !is_visited[index]) {
            is_visited[index] = true;
            chain.push(index);
            next = bases[index];
        }
        if let Some(circle) = chain.iter().position(|&index| Some(index) == next) {
            for &index in &chain[circle..] {
                bases[index] = None;
                report_includes(&drafts[index], "it leads round in a circle, back to this group", report);
            }
        }
        for &index in chain.iter().rev() {
            let Some(base) = bases[index] else { continue };
            if cells > MAX_MATRIX_CELLS {
                let message = format!("the matrix is past the limit of {MAX_MATRIX_CELLS} cells");
                report_includes(&drafts[index], &message, report);
                continue;
            }
            let (features, group) = (drafts[base].plan.features.clone(), drafts[base].plan.group.clone());
            let plan = &mut drafts[index].plan;
            plan.features = overlay(features, std::mem::take(&mut plan.features));
            plan.presentation.get_or_insert_default().includes = Some(group);
            if counted_groups.insert(plan.group.clone()) {
                cells += plan.features.len();
            }
        }
    }
}

fn report_includes(draft: &Draft<'_>, message: &str, report: &mut Report) {
    if let Some((_, section)) = draft.setting(|own| &own.includes) {
        report.add(section.path_of("includes"), message);
    }
}

/// For each plan, the one whose features it includes: that of the named group with its own period, if any.
fn included_plans(drafts: &[Draft<'_>], names: &Names, report: &mut Report) -> Vec<Option<usize>> {
    let period =
        |plan: &Plan| plan.offers.first().and_then(|offer| offer.regular()?.period).map(Period::canonical);
    let mut groups = HashMap::new();
    let mut included_plan = |draft: &Draft<'_>| {
        let name = draft.setting(|own| &own.includes)?.0.trim();
        if name.is_empty() {
            return None;
        }
        let (first, by_period) =
            groups.entry((name.to_owned(), draft.plan.source.clone())).or_insert_with(|| {
                let mut members = names.group_or_plans_group(name);
                members.retain(|&index| {
                    drafts[index].plan.status == Status::Active && drafts[index].plan.unlisted.is_none()
                });
                sort::by_key(&mut members, |&index| drafts[index].plan.source != draft.plan.source);
                let own_source = members
                    .iter()
                    .rev()
                    .filter(|&&index| drafts[index].plan.source == drafts[members[0]].plan.source);
                let by_period: HashMap<_, _> =
                    own_source.map(|&index| (period(&drafts[index].plan), index)).collect();
                (members.first().copied(), by_period)
            });
        if first.is_none() {
            let message = format!("the table shows no group {}; {}", quoted(name), names.group_choices());
            report_includes(draft, &message, report);
        }
        by_period.get(&period(&draft.plan)).copied().or(*first)
    };
    drafts.iter().map(&mut included_plan).collect()
}

/// Puts what an add-on grants in the matrix row that has its key, where the add-on names no section.
fn place_add_on_features(drafts: &mut [Draft<'_>]) {
    if drafts.iter().flat_map(|draft| &draft.plan.add_ons).all(|add_on| add_on.features.is_empty()) {
        return;
    }
    let mut sections = HashMap::new();
    for feature in drafts.iter().flat_map(|draft| &draft.plan.features) {
        if !sections.contains_key(&feature.key) {
            sections.insert(feature.key.clone(), feature.section.clone());
        }
    }
    let add_ons = drafts.iter_mut().flat_map(|draft| &mut draft.plan.add_ons);
    for feature in add_ons.flat_map(|add_on| &mut add_on.features).filter(|feature| feature.section.is_none())
    {
        feature.section = sections.get(&feature.key).cloned().flatten();
    }
}
