//! Settings that put a plan in another group.

use std::collections::{HashMap, HashSet};

use super::former_keys::FormerKeys;
use super::names::Names;
use super::sections::Draft;
use super::settings::non_blank;

/// Carries out `group = "NAME"`.
pub(super) struct Mover<'n> {
    keys: Vec<String>,
    names: &'n Names,
    former: &'n FormerKeys,
    targets: HashMap<String, String>,
}

impl<'n> Mover<'n> {
    pub(super) fn new(drafts: &[Draft<'_>], names: &'n Names, former: &'n FormerKeys) -> Self {
        let keys = drafts.iter().map(|draft| draft.plan.group.clone()).collect();
        Self { keys, names, former, targets: HashMap::new() }
    }

    /// Tells which plans have the setting.
    pub(super) fn move_plans(&mut self, drafts: &mut [Draft<'_>]) -> Vec<bool> {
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
pub(super) fn join_steps(drafts: &mut [Draft<'_>], is_moved: &[bool]) -> bool {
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
