//! Which `group` and `plan` sections reach each plan, and the moves between groups that they ask for.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap, HashSet};

use super::former_keys::FormerKeys;
use super::names::Names;
use super::report::Report;
use super::settings::non_blank;
use super::{Curation, PlanSettings};
use crate::error::quoted;
use crate::{Plan, Unlisted};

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
    /// For plans that had the key in release 0.1, where another group has it now.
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
        let mut has_members = vec![false; self.groups.len()];
        // By the name as written, which need not be the key that it stands for.
        let mut moved_to = HashMap::<_, Vec<_>>::new();
        for (index, draft) in drafts.iter().enumerate() {
            if let Some((name, _)) = draft.setting(|own| &own.group) {
                for name in [name.clone(), format!("{}:{name}", draft.plan.source)] {
                    moved_to.entry(name).or_default().push(index);
                }
            }
        }
        let mut current = Vec::new();
        for (group, has_members) in self.groups.iter().zip(&mut has_members).rev() {
            let is_current = !names.group(group.name).is_empty();
            let by_former_key = if is_current { Vec::new() } else { former.plans(group.name, names) };
            let members =
                if by_former_key.is_empty() { names.group_or_plans_group(group.name) } else { Vec::new() };
            *has_members = !(by_former_key.is_empty() && members.is_empty());
            // A former key was narrower than today's, so its section goes first and wins.
            for index in by_former_key.into_iter().filter(|&index| !is_moved[index]) {
                drafts[index].sections.push(&group.whole);
            }
            for &index in moved_to.get(group.name).into_iter().flatten().filter(|_| !is_current) {
                add_once(&mut drafts[index], &group.whole);
                *has_members = true;
            }
            current.push((group, members));
        }
        // A product can hold several groups, and there too the narrower section wins.
        current.sort_by_key(|(_, members)| members.len());
        let mut has_own_section = vec![false; drafts.len()];
        for (group, members) in &current {
            for &index in members {
                has_own_section[index] = true;
                drafts[index].sections.push(&group.whole);
            }
        }
        for (group, _) in current.iter().filter(|(_, members)| !members.is_empty()) {
            for &index in
                former.exact(group.name).iter().filter(|&&index| !has_own_section[index] && !is_moved[index])
            {
                drafts[index].sections.push(&group.inherited);
            }
        }
        has_members
    }
}

fn add_once<'a>(draft: &mut Draft<'a>, section: &'a Section<'a>) {
    if !draft.sections.iter().any(|other| std::ptr::eq(*other, section)) {
        draft.sections.push(section);
    }
}

/// Carries out `group = "NAME"`.
struct Mover<'n> {
    keys: Vec<String>,
    names: &'n Names,
    former: &'n FormerKeys,
    targets: HashMap<String, String>,
}

impl<'n> Mover<'n> {
    fn new(drafts: &[Draft<'_>], names: &'n Names, former: &'n FormerKeys) -> Self {
        let keys = drafts.iter().map(|draft| draft.plan.group.clone()).collect();
        Self { keys, names, former, targets: HashMap::new() }
    }

    /// Tells which plans have the setting.
    fn move_plans(&mut self, drafts: &mut [Draft<'_>]) -> Vec<bool> {
        let mut move_plan = |draft: &mut Draft<'_>| {
            let name = non_blank(draft.setting(|own| &own.group)?.0)?;
            draft.plan.group = self.target(name);
            Some(())
        };
        drafts.iter_mut().map(|draft| move_plan(draft).is_some()).collect()
    }

    /// Today's key for a product id or a former key that names one group; any other name is a key itself.
    fn target(&mut self, name: String) -> String {
        let key = self.targets.entry(name).or_insert_with_key(|name| {
            let mut members = self.names.group(name);
            if members.is_empty() {
                members = self.former.plans(name, self.names);
            }
            let keys: HashSet<_> = members.iter().map(|&index| &self.keys[index]).collect();
            keys.iter().next().filter(|_| keys.len() == 1).map_or(name, |key| key).clone()
        });
        key.clone()
    }
}

/// A product with two prices for one period is split into `product/tier` groups. Where `covers` tells
/// those prices apart they are steps of one card, and get the product's key. Tells whether any did.
fn join_steps(drafts: &mut [Draft<'_>], is_moved: &[bool]) -> bool {
    let mut products = HashMap::<_, Vec<usize>>::new();
    for (index, draft) in drafts.iter().enumerate().filter(|&(index, _)| !is_moved[index]) {
        if let Some((product, _)) = draft.plan.group.split_once('/')
            && !draft.entries(|own| &own.covers).is_empty()
        {
            products.entry((draft.plan.source.clone(), product.to_owned())).or_default().push(index);
        }
    }
    let mut has_joined = false;
    for ((_, product), members) in products {
        let step = |draft: &Draft<'_>| {
            let covers: Vec<_> = draft
                .entries(|own| &own.covers)
                .into_iter()
                .map(|(meter, (&units, _))| (meter.to_owned(), units))
                .collect();
            let offer = draft.plan.offers.first();
            (
                covers,
                offer.and_then(|offer| offer.currency),
                offer.and_then(|offer| offer.regular()?.period?.length()),
            )
        };
        let steps: HashSet<_> = members.iter().map(|&index| step(&drafts[index])).collect();
        if steps.len() == members.len() {
            has_joined = true;
            members.iter().for_each(|&index| drafts[index].plan.group.clone_from(&product));
        }
    }
    has_joined
}
