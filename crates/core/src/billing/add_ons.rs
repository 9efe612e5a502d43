//! Which add-ons go with a selection, at which price and in what quantity.

use std::collections::BTreeMap;

use serde::Serialize;

use super::selection::{not_offered, out_of_range};
use super::{Selection, check_quantity};
use crate::error::quoted;
use crate::{AddOn, AddOnPrice, Error, Feature, FeatureValue, Period, Plan, Price, QuantityRange};

/// An add-on as it is bought with one plan.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct ChosenAddOn<'a> {
    /// The add-on.
    pub add_on: &'a AddOn,
    /// Its price for the plan's currency and period.
    pub price: &'a AddOnPrice,
    /// The units bought.
    pub quantity: u32,
}

/// Why an add-on cannot join those that are chosen.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum Conflict {
    /// It needs the add-on with this id.
    Needs(String),
    /// It cannot be bought with the add-on with this id.
    Excludes(String),
}

impl AddOn {
    /// Whether it is priced in the plan's own unit, such as per seat.
    pub fn follows(&self, plan: &Plan) -> bool {
        let units = self.unit_label.as_ref().zip(plan.unit_label.as_ref());
        units.is_some_and(|(own, plans)| own.to_lowercase() == plans.to_lowercase())
    }

    /// Whether the plan has all that it grants, or where it grants nothing, a feature of its name.
    pub(crate) fn is_included_in(&self, plan: &Plan) -> bool {
        let is_ticked = |feature: &&Feature| feature.value == FeatureValue::Flag(true) && !feature.unknown;
        let own = || plan.features.iter().filter(is_ticked);
        match &self.features[..] {
            [] => own().any(|feature| feature.label.eq_ignore_ascii_case(&self.name)),
            granted => granted.iter().all(|it| is_ticked(&it) && own().any(|feature| feature.key == it.key)),
        }
    }
}

impl<'a> ChosenAddOn<'a> {
    /// What the vendor's checkout takes for it.
    pub fn price_id(&self) -> &'a str {
        self.price.id.as_ref().unwrap_or(&self.add_on.id)
    }

    /// The quantities that can be bought. A price that does not grow with the quantity is bought once.
    pub fn range(&self) -> QuantityRange {
        match self.add_on.quantity {
            _ if !self.price.price.depends_on_quantity() => QuantityRange { min: 1, max: Some(1) },
            range => range.unwrap_or(QuantityRange { min: 1, max: None }),
        }
    }

    /// The add-on at the nearest quantity to `wanted`; `None` where it has no price for this selection.
    pub fn nearest(selection: &Selection<'a>, add_on: &'a AddOn, wanted: Option<u32>) -> Option<Self> {
        let mut chosen = Self { add_on, price: price_for(selection, add_on)?, quantity: 1 };
        let unless_set = if add_on.follows(selection.plan) { selection.quantity } else { 1 };
        chosen.quantity = chosen.range().nearest(wanted.unwrap_or(unless_set));
        Some(chosen)
    }
}

fn price_for<'a>(selection: &Selection<'_>, add_on: &'a AddOn) -> Option<&'a AddOnPrice> {
    let offer = selection.offer;
    let period = offer.regular()?.period.map(Period::canonical);
    let country = selection.country.or(offer.countries.first().copied());
    let misfit = |price: &AddOnPrice| {
        let by_period = match price.period.map(Period::canonical) {
            own if own == period => 0,
            None => 1,
            // Usage is billed by itself, so it need not share the fee's period.
            Some(_) if period.is_some() && matches!(price.price, Price::Metered { .. }) => 2,
            Some(_) => return None,
        };
        let is_local = country.is_some_and(|country| price.countries.contains(&country));
        let has_currency = price.currency.is_none() || price.currency == offer.currency;
        (has_currency && (is_local || price.countries.is_empty())).then_some((by_period, !is_local))
    };
    let fitting = add_on.prices.iter().filter_map(|price| Some((misfit(price)?, price)));
    fitting.min_by_key(|&(misfit, _)| misfit).map(|(_, price)| price)
}

/// The first rule that `add_on` breaks beside `chosen`, which may hold it too.
pub(crate) fn conflict(add_on: &AddOn, chosen: &[&AddOn]) -> Option<Conflict> {
    let rules_out = |other: &&&AddOn| {
        other.id != add_on.id && (add_on.excludes.contains(&other.id) || other.excludes.contains(&add_on.id))
    };
    let missing = || add_on.depends_on.iter().find(|id| !chosen.iter().any(|other| other.id == **id));
    match chosen.iter().find(rules_out) {
        Some(other) => Some(Conflict::Excludes(other.id.clone())),
        None => missing().cloned().map(Conflict::Needs),
    }
}

/// Takes out add-ons, the last first, until the rest break no rule.
pub(crate) fn drop_conflicts(chosen: &mut Vec<&AddOn>) {
    while let Some(index) = chosen.iter().rposition(|add_on| conflict(add_on, chosen).is_some()) {
        chosen.remove(index);
    }
}

impl Conflict {
    pub(crate) fn error(&self, add_on: &AddOn) -> Error {
        let rule = match self {
            Self::Needs(id) => format!("needs the add-on {}", quoted(id)),
            Self::Excludes(id) => format!("cannot be bought with {}", quoted(id)),
        };
        add_on_error(add_on, &rule)
    }
}

fn add_on_error(add_on: &AddOn, why: &str) -> Error {
    Error::new("not-offered", format!("the add-on {} {why}", quoted(&add_on.id)))
}

pub(super) fn choose_all<'a>(
    selection: &Selection<'a>,
    wanted: &BTreeMap<String, Option<u32>>,
) -> Result<Vec<ChosenAddOn<'a>>, Error> {
    let plan = selection.plan;
    if let Some(id) = wanted.keys().find(|&id| !plan.add_ons.iter().any(|add_on| add_on.id == *id)) {
        let own: Vec<_> = plan.add_ons.iter().map(|add_on| quoted(&add_on.id)).collect();
        let own = if own.is_empty() { "none".to_owned() } else { own.join(", ") };
        return Err(not_offered(plan, &format!("has no add-on {}; it has {own}", quoted(id))));
    }
    let add_ons: Vec<_> = plan.add_ons.iter().filter(|add_on| wanted.contains_key(&add_on.id)).collect();
    let choose = |&add_on: &&'a AddOn| {
        if let Some(conflict) = conflict(add_on, &add_ons) {
            return Err(conflict.error(add_on));
        }
        let quantity = wanted.get(&add_on.id).copied().flatten().map(check_quantity).transpose()?;
        let chosen = ChosenAddOn::nearest(selection, add_on, quantity)
            .ok_or_else(|| add_on_error(add_on, "has no price for this plan's period and currency"))?;
        match quantity.filter(|&quantity| quantity != chosen.quantity) {
            Some(quantity) => Err(add_on_error(add_on, &out_of_range(quantity, chosen.quantity))),
            None => Ok(chosen),
        }
    };
    add_ons.iter().map(choose).collect()
}
