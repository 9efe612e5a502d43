//! Pricing that is valid, but probably not what the merchant meant.

mod neighbours;
mod prices;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};

use serde::{Serialize, Serializer};

use super::{describe, has_checkout, regular_period};
use crate::error::quoted;
use crate::{Catalog, Date, Plan, Severity, Status};

/// One of the pricing checks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Check {
    /// A longer period costs more than the same time at the product's shortest.
    LongerPeriodDearer,
    /// One more unit lowers the whole charge.
    MoreCostsLess,
    /// A product lacks a period that most others of its source have.
    MissingPeriod,
    /// A plan lacks a currency that most others of its source have.
    MissingCurrency,
    /// A buyer could not tell two plans apart.
    DuplicatePlan,
    /// A plan is active, but its last day has passed.
    PastEndDate,
    /// A plan on sale has no checkout.
    NoCheckout,
}

impl Check {
    /// Every check.
    pub const ALL: &[Self] = &[
        Self::LongerPeriodDearer,
        Self::MoreCostsLess,
        Self::MissingPeriod,
        Self::MissingCurrency,
        Self::DuplicatePlan,
        Self::PastEndDate,
        Self::NoCheckout,
    ];

    /// The stable, documented name.
    pub fn code(self) -> &'static str {
        match self {
            Self::LongerPeriodDearer => "longer-period-dearer",
            Self::MoreCostsLess => "more-costs-less",
            Self::MissingPeriod => "period-gap",
            Self::MissingCurrency => "currency-gap",
            Self::DuplicatePlan => "duplicate-plan",
            Self::PastEndDate => "past-end-date",
            Self::NoCheckout => "no-checkout",
        }
    }
}

impl Serialize for Check {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.code())
    }
}

/// What a check found in one plan.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// The check that found it.
    #[serde(rename = "code")]
    pub check: Check,
    /// The plan's source.
    pub source: String,
    /// The plan's id.
    pub plan_id: String,
    /// For people.
    pub message: String,
}

impl Finding {
    fn new(check: Check, plan: &Plan, what: &str) -> Self {
        let message = format!("{} {what}", quoted(&plan.name));
        Self {
            severity: Severity::Warning,
            check,
            source: plan.source.clone(),
            plan_id: plan.id.clone(),
            message,
        }
    }
}

/// Runs every check, in the order of [`Check::ALL`]. Plans are compared only within their source.
pub fn check(plans: &Catalog, today: Date) -> Vec<Finding> {
    let on_sale: Vec<_> = plans.plans.iter().filter(|plan| plan.is_on_sale(today)).collect();
    let mut findings = prices::longer_period_dearer(&on_sale);
    findings.extend(on_sale.iter().flat_map(|plan| prices::more_costs_less(plan)));
    findings.extend(neighbours::missing_periods(&on_sale));
    findings.extend(neighbours::missing_currencies(&on_sale));
    findings.extend(duplicates(&on_sale));
    findings.extend(plans.plans.iter().filter_map(|plan| past_end_date(plan, today)));
    findings.extend(without_checkout(&on_sale));
    findings
}

fn duplicates(plans: &[&Plan]) -> Vec<Finding> {
    let mut seen = HashMap::new();
    let mut findings = Vec::new();
    for &plan in plans {
        let Some(offer) = plan.offers.first() else { continue };
        let market = (&plan.source, regular_period(offer), offer.currency, &offer.countries);
        let price = format!("{}\n{}", plan.group, describe::headline(offer).unwrap_or_default());
        let twins = [("name and period", plan.name.to_lowercase()), ("product, price and period", price)]
            .map(|(likeness, key)| (likeness, *seen.entry((market, likeness, key)).or_insert(plan)));
        if let Some((likeness, first)) = twins.into_iter().find(|(_, first)| !std::ptr::eq(*first, plan)) {
            let what = format!("has the same {likeness} as the plan {}", quoted(&first.id));
            findings.push(Finding::new(Check::DuplicatePlan, plan, &what));
        }
    }
    findings
}

fn past_end_date(plan: &Plan, today: Date) -> Option<Finding> {
    let ends = plan.offers.iter().filter_map(|offer| offer.ends_on).chain(plan.available_until);
    let last = ends.min().filter(|&last| last < today && plan.status == Status::Active)?;
    Some(Finding::new(Check::PastEndDate, plan, &format!("is still active, but ended on {last}")))
}

fn without_checkout(plans: &[&Plan]) -> Vec<Finding> {
    let selling: HashSet<_> =
        plans.iter().filter(|plan| has_checkout(plan)).map(|plan| &plan.source).collect();
    let findings = plans.iter().filter(|plan| !has_checkout(plan)).map(|plan| Finding {
        // Where no plan has a link, the page probably handles `plan-select` itself.
        severity: if selling.contains(&plan.source) { Severity::Warning } else { Severity::Info },
        ..Finding::new(Check::NoCheckout, plan, "has no way to check out")
    });
    findings.collect()
}
