//! The meters and add-ons of the plans in a chart, and what the user has set for them.

use plancompare_core::curves::Scenario;
use plancompare_core::limits::{MAX_ADD_ONS, MAX_METERS, MAX_QUANTITY, MAX_USAGE};
use plancompare_core::{AddOn, Choices, ChosenAddOn, Date, Plan, Selection, describe};

use super::view::CostSettings;

/// The highest usage charted, where no plan has an allowance or a tier to go by.
const USUAL_MOST_USAGE: u64 = 1_000;

pub(crate) struct Extras<'a> {
    /// An add-on's meter is among them once the add-on is chosen.
    pub meters: Vec<Meter<'a>>,
    pub add_ons: Vec<&'a AddOn>,
}

pub(crate) struct Meter<'a> {
    pub id: &'a str,
    pub label: &'a str,
    pub unit: Option<&'a str>,
    default: Option<u64>,
    /// The greatest usage at which some plan's price changes.
    last_edge: u64,
}

/// Reads a typed number, which may be grouped as this page writes numbers.
pub(crate) fn whole<T: TryFrom<u64>>(text: &str, what: &str, least: u64, most: u64) -> Result<T, String> {
    let mut groups = text.trim().split(',');
    let is_grouped =
        groups.next().is_some_and(|first| (1..=3).contains(&first.len())) && groups.all(|it| it.len() == 3);
    let digits = if is_grouped { text.replace(',', "") } else { text.to_owned() };
    let number = digits.trim().parse().ok().filter(|number| (least..=most).contains(number));
    let number = number.and_then(|number: u64| T::try_from(number).ok());
    number.ok_or_else(|| format!("{what} must be a whole number from {least} to {}.", describe::number(most)))
}

impl<'a> Extras<'a> {
    pub(crate) fn of(plans: &[&'a Plan], settings: &CostSettings, today: Date) -> Self {
        let mut extras = Self { meters: Vec::new(), add_ons: Vec::new() };
        for &plan in plans {
            for add_on in &plan.add_ons {
                if !extras.add_ons.iter().any(|known| known.id == add_on.id) {
                    extras.add_ons.push(add_on);
                }
            }
            let Some(offer) = plan.offers.first() else { continue };
            let mut selection =
                Selection::of_offer(plan, offer, plan.nearest_quantity(1), &Choices::new(today));
            let chosen = plan.add_ons.iter().filter(|add_on| settings.add_ons.contains_key(&add_on.id));
            selection.add_ons =
                chosen.filter_map(|add_on| ChosenAddOn::nearest(&selection, add_on, None)).collect();
            let terms = selection.terms();
            for id in plan.meter_ids() {
                let billed = terms.usage.iter().filter(|usage| usage.meter == id).map(|usage| {
                    let last_tier = usage.rate.tiers().iter().filter_map(|tier| tier.up_to).max();
                    usage.allowance.saturating_add(last_tier.unwrap_or(0))
                });
                if let Some(edge) = billed.chain(plan.covers.get(id).copied()).max() {
                    extras.add_meter(plan, id, edge);
                }
            }
        }
        extras.meters.truncate(MAX_METERS);
        extras.add_ons.truncate(MAX_ADD_ONS);
        extras
    }

    fn add_meter(&mut self, plan: &'a Plan, id: &'a str, last_edge: u64) {
        let (label, unit) = describe::meter(plan, id);
        // A plan that is all usage, and names no meter, has one with its own id.
        let label = if label == plan.id { &plan.name } else { label };
        let default = plan.meters.iter().find(|meter| meter.id == id).and_then(|meter| meter.default);
        match self.meters.iter_mut().find(|known| known.id == id) {
            Some(known) => known.last_edge = known.last_edge.max(last_edge),
            None => self.meters.push(Meter { id, label, unit, default, last_edge }),
        }
    }

    /// Puts what is set for these meters and add-ons in `scenario`.
    pub(crate) fn apply(&self, settings: &CostSettings, scenario: &mut Scenario) -> Result<(), String> {
        for meter in &self.meters {
            scenario.usage.extend(meter.used(settings)?.map(|used| (meter.id.to_owned(), used)));
        }
        for add_on in self.add_ons.iter().filter(|add_on| settings.add_ons.contains_key(&add_on.id)) {
            scenario.add_ons.insert(add_on.id.clone(), quantity(add_on, settings)?);
        }
        Ok(())
    }

    pub(crate) fn charted(&self, settings: &CostSettings) -> Option<&Meter<'a>> {
        self.meters.iter().find(|meter| meter.id == settings.meter).or(self.meters.first())
    }
}

/// `None` where none is typed.
pub(crate) fn quantity(add_on: &AddOn, settings: &CostSettings) -> Result<Option<u32>, String> {
    let text = settings.add_ons.get(&add_on.id).filter(|text| !text.trim().is_empty());
    text.map(|text| whole(text, &format!("The quantity of {}", add_on.name), 1, MAX_QUANTITY.into()))
        .transpose()
}

impl Meter<'_> {
    /// `Storage (GB)`.
    pub(crate) fn title(&self) -> String {
        let unit = self.unit.filter(|unit| !self.label.to_lowercase().ends_with(&unit.to_lowercase()));
        unit.map_or(self.label.to_owned(), |unit| format!("{} ({unit})", self.label))
    }

    pub(crate) fn typed(&self, settings: &CostSettings) -> String {
        let default = || self.default.map(|used| used.to_string()).unwrap_or_default();
        settings.usage.get(self.id).cloned().unwrap_or_else(default)
    }

    pub(crate) fn used(&self, settings: &CostSettings) -> Result<Option<u64>, String> {
        let text = Some(self.typed(settings)).filter(|text| !text.trim().is_empty());
        text.map(|text| whole(&text, self.label, 0, MAX_USAGE)).transpose()
    }

    pub(crate) fn typed_most(&self, settings: &CostSettings) -> String {
        settings.most_usage.get(self.id).cloned().unwrap_or_else(|| {
            let reach = self.last_edge.max(self.used(settings).ok().flatten().unwrap_or(0));
            let most = if reach == 0 { USUAL_MOST_USAGE } else { reach.saturating_mul(2) };
            most.min(MAX_QUANTITY.into()).to_string()
        })
    }
}
