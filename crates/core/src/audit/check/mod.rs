//! Pricing that is valid, but probably not what the merchant meant.

mod add_ons;
mod cards;
mod neighbours;
mod prices;
mod settings;
#[cfg(test)]
mod tests;
mod usage;

use std::collections::HashSet;
use std::ops::Deref;

use serde::{Serialize, Serializer};

use self::settings::Settings;
use super::describe::Wording;
use super::has_checkout;
use crate::error::quoted;
use crate::{Amount, Catalog, Date, Offer, Period, Plan, Price, Severity, Status};

/// One of the pricing checks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Check {
    /// A longer period costs more than the same time at the product's shortest.
    LongerPeriodDearer,
    /// One more unit, or a higher volume step, lowers the whole charge.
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
    /// Tables leave out a superseded price or a price variant.
    LeftOut,
    /// A plan that costs nothing is named like one whose price is agreed with each buyer.
    ZeroPlaceholder,
    /// Nothing says how long a one-time purchase lasts.
    UnstatedDuration,
    /// A trial applies only where the checkout asks for it, so tables do not promise it.
    UnpromisedTrial,
    /// An add-on's rules cannot be met.
    ImpossibleAddOn,
    /// An add-on has no price for its plan's period and currency.
    AddOnPriceGap,
    /// A meter has no name but its id.
    UnlabelledMeter,
    /// A flat plan says nothing of a meter that its neighbours bill.
    UncoveredUsage,
    /// A volume step lacks a period that the product's other steps have.
    StepGap,
    /// A promotion can no longer be redeemed.
    PromotionEnded,
    /// The feature matrix has more cells than a table draws.
    MatrixTooLarge,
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
        Self::LeftOut,
        Self::ZeroPlaceholder,
        Self::UnstatedDuration,
        Self::UnpromisedTrial,
        Self::ImpossibleAddOn,
        Self::AddOnPriceGap,
        Self::UnlabelledMeter,
        Self::UncoveredUsage,
        Self::StepGap,
        Self::PromotionEnded,
        Self::MatrixTooLarge,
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
            Self::LeftOut => "left-out",
            Self::ZeroPlaceholder => "zero-placeholder",
            Self::UnstatedDuration => "unstated-duration",
            Self::UnpromisedTrial => "unpromised-trial",
            Self::ImpossibleAddOn => "impossible-add-on",
            Self::AddOnPriceGap => "add-on-price-gap",
            Self::UnlabelledMeter => "unlabelled-meter",
            Self::UncoveredUsage => "uncovered-usage",
            Self::StepGap => "step-gap",
            Self::PromotionEnded => "promotion-ended",
            Self::MatrixTooLarge => "matrix-too-large",
        }
    }

    /// What may well be meant is only a note, so that a sound catalog passes.
    fn severity(self) -> Severity {
        match self {
            Self::LeftOut
            | Self::UnstatedDuration
            | Self::UnpromisedTrial
            | Self::UnlabelledMeter
            | Self::UncoveredUsage => Severity::Info,
            _ => Severity::Warning,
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
    #[serde(skip)]
    setting: Option<String>,
}

impl Finding {
    fn new(check: Check, plan: &Plan, what: &str) -> Self {
        let message = format!("{} {what}", quoted(&plan.name));
        Self {
            severity: check.severity(),
            check,
            source: plan.source.clone(),
            plan_id: plan.id.clone(),
            message,
            setting: None,
        }
    }

    fn with_setting(self, setting: String) -> Self {
        Self { setting: Some(setting), ..self }
    }

    /// The TOML that settles it in the table of this name, where a setting can. Its values are examples.
    pub fn setting(&self, table: &str) -> Option<String> {
        Some(self.setting.as_ref()?.replace(settings::TABLE, &settings::key(table)))
    }
}

/// One offer at its list price.
struct Priced<'a> {
    offer: &'a Offer,
    words: Wording<'a>,
}

impl<'a> Deref for Priced<'a> {
    type Target = Wording<'a>;

    fn deref(&self) -> &Wording<'a> {
        &self.words
    }
}

impl<'a> Priced<'a> {
    fn new(plan: &'a Plan, offer: &'a Offer, today: Date) -> Self {
        Self { offer, words: Wording::listed(plan, offer, today) }
    }

    fn period(&self) -> Option<Period> {
        self.terms.regular.period.map(Period::canonical)
    }

    /// One lasting payment without usage, unless the plan is all usage.
    fn fee(&self) -> Option<Amount> {
        let regular = &self.terms.regular;
        regular.cost.amount.filter(|_| !matches!(regular.price, Price::Metered { .. }))
    }
}

/// Runs every check, in the order of [`Check::ALL`], on the plans that a table would show. Plans are compared
/// only within their source.
///
/// ```
/// use plancompare_core::{Catalog, Check, Offer, Phase, Plan, Price, check};
///
/// let once = Phase::once(Price::Flat { amount: "49".parse()? });
/// let catalog = Catalog::new(vec![Plan::new("pass", "Pass", vec![Offer::new(None, vec![once])])]);
///
/// let findings = check(&catalog, "2027-01-01".parse()?);
/// let finding = findings.iter().find(|finding| finding.check == Check::UnstatedDuration).unwrap();
/// assert!(finding.setting("main").unwrap().starts_with("[tables.main.plan.pass]\nlasts = "));
/// # Ok::<(), plancompare_core::Error>(())
/// ```
pub fn check(plans: &Catalog, today: Date) -> Vec<Finding> {
    let on_sale = || plans.plans.iter().filter(|plan| plan.is_on_sale(today));
    let listed: Vec<_> = on_sale().filter(|plan| plan.unlisted.is_none()).collect();
    let settings = Settings::new(&listed);
    let mut offers = Vec::new();
    for &plan in &listed {
        let open = plan.offers.iter().filter(|offer| !offer.has_ended(today));
        offers.extend(open.map(|offer| Priced::new(plan, offer, today)));
    }
    let mut defaults: Vec<_> = offers.iter().collect();
    defaults.dedup_by_key(|priced| std::ptr::from_ref(priced.plan));

    let mut findings = prices::longer_period_dearer(&offers);
    findings.extend(offers.iter().flat_map(prices::more_costs_less));
    findings.extend(usage::falling_steps(&offers));
    findings.extend(neighbours::missing_periods(&offers));
    findings.extend(neighbours::missing_currencies(&offers));
    findings.extend(cards::duplicates(&defaults, &settings));
    findings.extend(plans.plans.iter().filter_map(|plan| past_end_date(plan, today)));
    findings.extend(without_checkout(&listed));
    findings.extend(on_sale().filter_map(|plan| cards::left_out(plan, &settings)));
    for check in [cards::zero_placeholder, cards::unstated_duration, cards::unpromised_trial] {
        findings.extend(defaults.iter().filter_map(|priced| check(priced, &settings)));
    }
    findings.extend(add_ons::impossible_rules(&listed));
    findings.extend(add_ons::missing_prices(&offers, today));
    findings.extend(usage::unlabelled_meters(&listed));
    findings.extend(usage::uncovered_usage(&defaults, &settings));
    findings.extend(usage::step_gaps(&defaults));
    findings.extend(cards::ended_promotions(&listed, today));
    findings.extend(cards::matrix_too_large(plans, &listed, today));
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
