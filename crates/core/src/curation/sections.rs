//! Which `group` and `plan` sections reach each plan.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::former_keys::FormerKeys;
use super::moves::{Mover, join_steps};
use super::names::{Lookup, Names};
use super::report::Report;
use super::{Curation, PlanSettings};
use crate::error::quoted;
use crate::{Plan, Unlisted, sort};

/// One `[group.NAME]`, `[plan.NAME]` or `[[column]]`.
pub(super) struct Section<'a> {
    /// What messages call it, such as `group."pro"`.
    pub(super) path: String,
    pub(super) settings: Cow<'a, PlanSettings>,
}

impl Section<'_> {
    pub(super) fn path_of(&self, key: &str) -> String {
        format!("{}.{key}", self.path)
    }
}

/// A plan on its way into a table.
pub(super) struct Draft<'a> {
    pub(super) plan: Plan,
    /// The one that wins comes first.
    pub(super) sections: Vec<&'a Section<'a>>,
}

impl<'a> Draft<'a> {
    /// The value that wins for one key, and the section that holds it.
    pub(super) fn setting<T>(
        &self,
        key: impl Fn(&'a PlanSettings) -> &'a Option<T>,
    ) -> Option<(&'a T, &'a Section<'a>)> {
        self.sections.iter().find_map(|&section| Some((key(&section.settings).as_ref()?, section)))
    }

    /// The entries that win for a key whose value is a table.
    pub(super) fn entries<T>(
        &self,
        key: impl Fn(&'a PlanSettings) -> &'a BTreeMap<String, T>,
    ) -> BTreeMap<&'a str, (&'a T, &'a Section<'a>)> {
        let mut entries = BTreeMap::new();
        for &section in self.sections.iter().rev() {
            entries.extend(key(&section.settings).iter().map(|(name, value)| (&**name, (value, section))));
        }
        entries
    }
}

/// A table's sections, which its drafts borrow.
pub(super) struct Sections<'a> {
    plans: Vec<(&'a str, Section<'a>)>,
    groups: Vec<GroupSection<'a>>,
    listed: &'a [String],
}

struct GroupSection<'a> {
    name: &'a str,
    whole: Section<'a>,
    /// For plans that may have had the key in release 0.1, and are not its own now.
    inherited: Section<'a>,
}

impl<'a> Sections<'a> {
    pub(super) fn new(curation: &'a Curation) -> Self {
        let section =
            |kind: &str, name: &str, settings| Section { path: format!("{kind}.{}", quoted(name)), settings };
        let plans =
            curation.plan.iter().map(|(name, own)| (&**name, section("plan", name, Cow::Borrowed(own))));
        let groups = curation.group.iter().map(|(name, settings)| GroupSection {
            name,
            whole: section("group", name, Cow::Borrowed(settings)),
            inherited: section("group", name, Cow::Owned(settings.of_first_release())),
        });
        Self {
            plans: plans.collect(),
            groups: groups.collect(),
            listed: curation.plans.as_deref().unwrap_or_default(),
        }
    }

    /// Gives each plan its sections and its final group, and returns the plans with their index.
    pub(super) fn assign(&'a self, plans: Vec<Plan>, report: &mut Report) -> (Vec<Draft<'a>>, Names) {
        let mut drafts: Vec<_> = plans.into_iter().map(|plan| Draft { plan, sections: Vec::new() }).collect();
        let original = self.index(&drafts);
        if self.plans.is_empty() && self.groups.is_empty() {
            return (drafts, original);
        }
        let former = FormerKeys::new(drafts.iter().map(|draft| &draft.plan));
        let mut mover = Mover::new(&drafts, &original, &former);

        for (name, section) in self.plans.iter().rev() {
            match original.plan(name) {
                Ok(index) => drafts[index].sections.push(section),
                Err(message) => report.add(&section.path, message),
            }
        }
        for draft in drafts.iter_mut().filter(|draft| !draft.entries(|own| &own.covers).is_empty()) {
            // The vendor has one default price for a period, and the merchant says that this is another step.
            draft.plan.unlisted.take_if(|reason| *reason == Unlisted::Superseded);
        }

        // Plans move first, so that a group's settings reach the plans moved into it.
        let is_moved = mover.move_plans(&mut drafts);
        let moved = is_moved.contains(&true).then(|| self.index(&drafts));
        let mut has_members =
            self.add_groups(&mut drafts, moved.as_ref().unwrap_or(&original), &former, &is_moved);

        let is_moved = mover.move_plans(&mut drafts);
        let has_changed = join_steps(&mut drafts, &is_moved) || is_moved.contains(&true);
        let names = if has_changed { self.index(&drafts) } else { moved.unwrap_or(original) };
        for (group, has_members) in self.groups.iter().zip(&mut has_members).rev() {
            for index in names.group(group.name) {
                *has_members = true;
                add_once(&mut drafts[index], &group.whole);
            }
        }
        for (group, _) in self.groups.iter().zip(has_members).filter(|(_, has_members)| !has_members) {
            report.add(&group.whole.path, format!("no group has this name; {}", names.group_choices()));
        }
        (drafts, names)
    }

    fn index(&self, drafts: &[Draft<'_>]) -> Names {
        Names::new(drafts.iter().map(|draft| &draft.plan)).preferring(self.listed)
    }

    /// Adds each group's section to its plans, and tells which groups have any.
    fn add_groups(
        &'a self,
        drafts: &mut [Draft<'a>],
        names: &Names,
        former: &FormerKeys,
        is_moved: &[bool],
    ) -> Vec<bool> {
        let moved_to = moved_to(drafts);
        let reach = |group: &GroupSection<'_>| {
            let mut reach = Reach { current: names.group(group.name), ..Reach::default() };
            if !reach.current.is_empty() {
                reach.inheriting = former.exact(group.name).to_vec();
                return reach;
            }
            reach.former = former.plans(group.name, names);
            reach.inheriting = former.paired(group.name, names);
            reach.current = moved_to.get(group.name).to_vec();
            if reach.former.is_empty() && reach.current.is_empty() {
                reach.current = names.group_or_plans_group(group.name);
            }
            reach
        };
        let mut reaches: Vec<_> = self.groups.iter().map(|group| (group, reach(group))).collect();
        let has_members =
            reaches.iter().map(|(_, reach)| reach.former.len() + reach.current.len() > 0).collect();

        // The narrower section wins: a former key's over today's, and a group's over its product's.
        reaches.reverse();
        sort::by_key(&mut reaches, |(_, reach)| reach.current.len());
        let by_former_key = reaches.iter().flat_map(|(group, reach)| {
            reach.former.iter().filter(|&&index| !is_moved[index]).map(move |&index| (group, index))
        });
        let by_name =
            reaches.iter().flat_map(|(group, reach)| reach.current.iter().map(move |&index| (group, index)));
        let mut has_section = is_moved.to_vec();
        for (group, index) in by_former_key.chain(by_name) {
            has_section[index] = true;
            add_once(&mut drafts[index], &group.whole);
        }
        for (group, reach) in &reaches {
            for &index in reach.inheriting.iter().filter(|&&index| !has_section[index]) {
                drafts[index].sections.push(&group.inherited);
            }
        }
        has_members
    }
}

/// The plans that one group's section reaches.
#[derive(Default)]
struct Reach {
    current: Vec<usize>,
    /// Those that had its name as their key in release 0.1.
    former: Vec<usize>,
    /// Those that it reaches only where they have no section of their own.
    inheriting: Vec<usize>,
}

/// Plans by the name that their `group` setting gives, which need not be the key that it stands for.
fn moved_to(drafts: &[Draft<'_>]) -> Lookup {
    let mut lookup = Lookup::default();
    for (index, draft) in drafts.iter().enumerate() {
        if let Some((name, _)) = draft.setting(|own| &own.group) {
            lookup.insert(&draft.plan.source, name, index);
        }
    }
    lookup
}

fn add_once<'a>(draft: &mut Draft<'a>, section: &'a Section<'a>) {
    if !draft.sections.iter().any(|other| std::ptr::eq(*other, section)) {
        draft.sections.push(section);
    }
}
