//! The `add_on` sections: add-ons made of a vendor's prices, and changes to those that it states.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};

use super::facts::{vendors_range, within};
use super::names::Names;
use super::report::{Report, choices};
use super::sections::Draft;
use super::settings::{non_blank, replace_text};
use super::{AddOnSettings, FeatureSetting};
use crate::error::quoted;
use crate::limits::MAX_ADD_ONS;
use crate::{
    AddOn, AddOnPrice, Currency, Offer, PhaseKind, Plan, Price, QuantityRange, Status, Unlisted, grouping,
};

/// One section, with the add-on that its prices make in each source.
pub(super) struct AddOnSection<'a> {
    id: &'a str,
    settings: &'a AddOnSettings,
    by_source: BTreeMap<String, AddOn>,
    /// How the vendor rounds its prices' charges, which a plan that has it must know.
    charge_decimals: HashMap<Option<Currency>, u32>,
}

impl<'a> AddOnSection<'a> {
    /// Takes the prices that the section names out of the columns, and adds them to `parts`.
    pub(super) fn new(
        (id, settings): (&'a String, &'a AddOnSettings),
        drafts: &mut [Draft<'_>],
        names: &Names,
        parts: &mut HashSet<usize>,
        report: &mut Report,
    ) -> Self {
        let mut section = Self { id, settings, by_source: BTreeMap::new(), charge_decimals: HashMap::new() };
        let mut seen = HashSet::new();
        for name in settings.plans.iter().flatten() {
            let found =
                names.plan_or_group(name).map_err(|message| report.add(section.path_of("plans"), message));
            let Ok(members) = found else { continue };
            let is_current = |plan: &Plan| {
                let is_left_out = matches!(plan.unlisted, Some(Unlisted::Superseded | Unlisted::Variant));
                plan.status == Status::Active && (members.len() == 1 || !is_left_out)
            };
            let current: Vec<_> =
                members.iter().copied().filter(|&index| is_current(&drafts[index].plan)).collect();
            if current.is_empty() {
                report.add(section.path_of("plans"), format!("{} is not on sale", quoted(name)));
            }
            for index in current.into_iter().filter(|&index| seen.insert(index)) {
                section.add_prices(&drafts[index].plan, report);
                drafts[index].plan.unlisted = Some(Unlisted::AddOn);
            }
            parts.extend(members);
        }
        section
    }

    fn path_of(&self, key: &str) -> String {
        format!("add_on.{}.{key}", quoted(self.id))
    }

    fn add_prices(&mut self, plan: &Plan, report: &mut Report) {
        let mut prices = Vec::new();
        for offer in &plan.offers {
            let Some(regular) = offer.regular() else { continue };
            let price = if is_one_price(offer) {
                regular.price.clone()
            } else {
                let cause = "has a setup fee or an opening price, which an add-on cannot show, so its price is unknown";
                report.add(self.path_of("plans"), format!("{} {cause}", quoted(&plan.id)));
                Price::Unknown
            };
            self.charge_decimals.extend(offer.charge_decimals.map(|decimals| (offer.currency, decimals)));
            prices.push(AddOnPrice {
                id: Some(plan.id.clone()),
                countries: offer.countries.clone(),
                cycles: regular.period.and(regular.cycles),
                ..AddOnPrice::new(regular.currency.or(offer.currency), regular.period, price)
            });
        }
        let add_on = self.by_source.entry(plan.source.clone()).or_insert_with(|| {
            let name = non_blank(&grouping::stem(&plan.name, grouping::billing_of(plan)))
                .unwrap_or_else(|| self.id.to_owned());
            let is_counted = plan.quantity.is_some() || self.settings.max_quantity.is_some();
            AddOn {
                description: plan.description.clone(),
                unit_label: plan.unit_label.clone(),
                quantity: is_counted.then(|| vendors_range(plan)),
                features: plan.features.clone(),
                ..AddOn::new(self.id, name, Vec::new())
            }
        });
        add_on.prices.extend(prices);
    }

    /// Gives the add-on to the plans that can have it, and takes it from the others.
    fn attach(&self, drafts: &mut [Draft<'_>], names: &Names, report: &mut Report) -> bool {
        let available: Option<HashSet<_>> = self.settings.available_for.as_ref().map(|listed| {
            let members = |name: &String| {
                let found = names.plan_or_group(name);
                found
                    .map_err(|message| report.add(self.path_of("available_for"), message))
                    .unwrap_or_default()
            };
            listed.iter().flat_map(members).collect()
        });
        let mut is_attached = false;
        for (index, Draft { plan, .. }) in drafts.iter_mut().enumerate() {
            let mut position = plan.add_ons.iter().position(|add_on| add_on.id == self.id);
            let is_named = available.as_ref().map(|available| available.contains(&index));
            if is_named == Some(false) || matches!(plan.unlisted, Some(Unlisted::AddOn | Unlisted::Usage)) {
                plan.add_ons.retain(|add_on| add_on.id != self.id);
                continue;
            }
            // A checkout sells only its own source's prices, so another source's plan has to be named.
            let named = self.by_source.values().next().filter(|_| is_named == Some(true));
            match (self.by_source.get(&plan.source).or(named), position) {
                (Some(priced), Some(position)) => plan.add_ons[position].prices.clone_from(&priced.prices),
                (Some(_), None) if plan.add_ons.len() >= MAX_ADD_ONS => {
                    let message =
                        format!("with the vendor's add-ons, a plan is past the limit of {MAX_ADD_ONS}");
                    report.add(self.path_of("plans"), message);
                }
                (Some(priced), None) => {
                    position = Some(plan.add_ons.len());
                    plan.add_ons.push(priced.clone());
                }
                (None, _) => {}
            }
            if let Some(position) = position {
                self.adjust(&mut plan.add_ons[position], report);
                // A vendor's link takes its own add-ons, and not another plan's price.
                if let Some(shown) = plan.presentation.as_mut().filter(|_| !self.by_source.is_empty()) {
                    shown.add_on_parameters = None;
                }
                for offer in &mut plan.offers {
                    offer.charge_decimals =
                        offer.charge_decimals.or(self.charge_decimals.get(&offer.currency).copied());
                }
                is_attached = true;
            }
        }
        is_attached
    }

    fn adjust(&self, add_on: &mut AddOn, report: &mut Report) {
        let settings = self.settings;
        if let Some(name) = settings.name.as_deref().and_then(non_blank) {
            add_on.name = name;
        }
        replace_text(&mut add_on.description, &settings.description);
        replace_text(&mut add_on.unit_label, &settings.unit_label);
        for (rule, setting) in
            [(&mut add_on.depends_on, &settings.depends_on), (&mut add_on.excludes, &settings.excludes)]
        {
            if let Some(ids) = setting {
                rule.clone_from(ids);
            }
        }
        if let Some(features) = &settings.features {
            add_on.features = features.iter().map(FeatureSetting::feature).collect();
        }
        if let Some(max) = settings.max_quantity {
            let range = add_on.quantity.unwrap_or(QuantityRange { min: 1, max: None });
            match within(range, max) {
                Ok(max) => add_on.quantity = Some(QuantityRange { max: Some(max), ..range }),
                Err(message) => report.add(self.path_of("max_quantity"), message),
            }
        }
    }
}

/// Whether the regular price is all that the offer charges. An add-on has no trial of its own.
fn is_one_price(offer: &Offer) -> bool {
    let mut opening = offer.phases.iter().rev().skip(1);
    offer.setup_fee.is_none() && opening.all(|phase| phase.kind == PhaseKind::Trial && phase.price.is_free())
}

pub(super) fn attach(
    sections: &[AddOnSection<'_>],
    drafts: &mut [Draft<'_>],
    names: &Names,
    report: &mut Report,
) {
    if sections.is_empty() {
        return;
    }
    let ids = |drafts: &[Draft<'_>]| -> BTreeSet<String> {
        let ids: BTreeSet<_> =
            drafts.iter().flat_map(|draft| &draft.plan.add_ons).map(|add_on| &add_on.id).collect();
        ids.into_iter().cloned().collect()
    };
    let stated = ids(drafts);
    for section in sections {
        let path = format!("add_on.{}", quoted(section.id));
        if section.attach(drafts, names, report) {
            continue;
        }
        if section.settings.plans.is_none() && !stated.contains(section.id) {
            let choices = choices("vendor's add-ons", stated.iter().map(|id| quoted(id)));
            report.add(
                path,
                format!("the vendor states no such add-on, so `plans` must name its prices; {choices}"),
            );
        } else if !section.by_source.is_empty() && section.settings.available_for.is_none() {
            report.add(path, "no plan of the table has the same source as its prices; set `available_for`");
        }
    }
    let offered = ids(drafts);
    let offered_choices = choices("add-ons", offered.iter().map(|id| quoted(id)));
    for section in sections {
        for (key, rule) in
            [("depends_on", &section.settings.depends_on), ("excludes", &section.settings.excludes)]
        {
            for id in rule.iter().flatten().filter(|id| !offered.contains(*id)) {
                report.add(
                    section.path_of(key),
                    format!("no add-on has the id {}; {offered_choices}", quoted(id)),
                );
            }
        }
    }
}
