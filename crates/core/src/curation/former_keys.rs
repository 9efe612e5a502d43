//! The group keys that release 0.1 gave, which stored configs still name.
//!
//! That release knew only English period words, dropped any counted period from a name, gave a metered
//! price a group of its own, and split a product that held a superseded price. Its rules are frozen here,
//! so that they do not change with today's pairing.

use super::PlanSettings;
use super::names::{Lookup, Names};
use crate::{Plan, Vendor};

#[rustfmt::skip]
const PERIOD_WORDS: &[&str] = &[
    "hourly", "daily", "weekly", "biweekly", "fortnightly", "monthly", "bimonthly", "quarterly", "yearly",
    "annual", "annually", "biannual", "biannually", "semiannual", "semiannually",
];
#[rustfmt::skip]
const UNIT_WORDS: &[&str] = &[
    "hour", "hours", "day", "days", "week", "weeks", "month", "months", "mo", "quarter", "year", "years", "yr",
];
const LEAD_WORDS: &[&str] = &["billed", "paid", "per", "every", "half", "semi", "bi"];

/// Plans by the keys that they may have had.
pub(super) struct FormerKeys {
    /// Keys made from a whole name, which are known exactly.
    exact: Lookup,
    /// Keys of a product's tiers, with `-` for the `/` between product and tier.
    tiers: Lookup,
    /// For each plan. A superseded price was in another tier than its successor.
    is_unlisted: Vec<bool>,
}

impl FormerKeys {
    /// `plans` must be in the groups that `normalize` gave them.
    pub(super) fn new<'a>(plans: impl IntoIterator<Item = &'a Plan>) -> Self {
        let mut former = Self { exact: Lookup::default(), tiers: Lookup::default(), is_unlisted: Vec::new() };
        for (index, plan) in plans.into_iter().enumerate() {
            former.is_unlisted.push(plan.unlisted.is_some());
            let stem = stem_slug(&plan.name);
            let key = match plan.vendor {
                Vendor::Stripe | Vendor::Paddle | Vendor::LemonSqueezy => {
                    former.tiers.insert(&plan.source, &stem, index);
                    slug(&plan.name) + if plan.is_metered() { "-usage" } else { "" }
                }
                _ if !has_key_from_name(plan) => continue,
                _ if stem.is_empty() => "plan".to_owned(),
                _ => stem,
            };
            // The product's id told apart two products of one name.
            let scoped = plan.product_id.as_ref().map(|product| format!("{key}-{product}"));
            for key in scoped.iter().chain([&key]) {
                former.exact.insert(&plan.source, key, index);
            }
        }
        former
    }

    /// The plans that had this key, where another group has it now.
    pub(super) fn exact(&self, name: &str) -> &[usize] {
        self.exact.get(name)
    }

    /// For a key that ends in a price's id, the plans that are paired with that price, and so may have shared it.
    pub(super) fn paired(&self, name: &str, names: &Names) -> Vec<usize> {
        let price = name.rsplit_once('/').and_then(|(_, id)| names.find_plan(id)?.ok());
        let mut plans = names.groups_of(price.as_slice());
        plans.retain(|&index| price.is_some_and(|price| self.is_unlisted[price] == self.is_unlisted[index]));
        plans
    }

    /// The plans that had this key, given that no group has it now.
    pub(super) fn plans(&self, name: &str, names: &Names) -> Vec<usize> {
        let Some((product, tier)) = name.rsplit_once('/').filter(|_| self.exact(name).is_empty()) else {
            return self.exact(name).to_vec();
        };
        // A tier was named by its label, or by the least id among its prices.
        if let Some(Ok(index)) = names.find_plan(tier) {
            return vec![index];
        }
        match self.tiers.get(&format!("{product}-{tier}")) {
            [] if product.rsplit(':').next().is_some_and(|product| tier.starts_with(product)) => {
                self.tiers.get(tier).to_vec()
            }
            plans => plans.to_vec(),
        }
    }
}

impl PlanSettings {
    /// Without the keys that release 0.1 lacked, which no config of that release can hold.
    pub(super) fn of_first_release(&self) -> Self {
        Self {
            highlights: None,
            includes: None,
            tab: None,
            min_quantity: None,
            max_quantity: None,
            usage: Default::default(),
            covers: Default::default(),
            trial: None,
            lasts: None,
            ..self.clone()
        }
    }
}

/// Whether its key is made of its name's words. One that a vendor or a catalog states has not changed.
fn has_key_from_name(plan: &Plan) -> bool {
    let scope = plan.product_id.as_ref().map(|product| format!("-{product}"));
    let key = scope.and_then(|scope| plan.group.strip_suffix(&scope)).unwrap_or(&plan.group);
    let name = plan.name.to_lowercase();
    plan.vendor != Vendor::Chargebee
        && (key == "plan" || key.to_lowercase().split('-').all(|word| name.contains(word)))
}

fn is_separator(c: char) -> bool {
    c <= ' ' || "-_/()[],:|\u{a0}·–—".contains(c)
}

fn slug(name: &str) -> String {
    name.split(is_separator)
        .filter(|word| !word.is_empty())
        .collect::<Vec<_>>()
        .join("-")
        .to_ascii_lowercase()
}

fn stem_slug(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let mut kept: Vec<&str> = Vec::new();
    let mut gap = String::new();
    for piece in name.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        if !word.is_empty() {
            keep_or_drop(&mut kept, &gap, word);
            gap.clear();
        }
        gap.push_str(&piece[word.len()..]);
    }
    kept.join("-")
}

fn keep_or_drop<'a>(kept: &mut Vec<&'a str>, gap: &str, word: &'a str) {
    let previous = kept.last().copied().unwrap_or_default();
    let is_unit = UNIT_WORDS.contains(&word);
    let is_count = (1..=3).contains(&previous.len()) && previous.bytes().all(|byte| byte.is_ascii_digit());
    let is_counted = is_unit && is_count && !gap.contains('/');
    let is_led = is_unit && (gap.contains(['/', '(']) || LEAD_WORDS.contains(&previous));
    if !(is_counted || is_led || PERIOD_WORDS.contains(&word)) {
        return kept.push(word);
    }
    if is_counted {
        kept.pop();
    }
    while kept.pop_if(|word| LEAD_WORDS.contains(word)).is_some() {}
}
