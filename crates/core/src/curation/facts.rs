//! Settings that change what a buyer pays: trials, passes, quantities, and facts that a vendor's API lacks.

use super::report::Report;
use super::sections::{Draft, Section};
use super::{Lasts, PlanSettings, Trial};
use crate::{Amount, Offer, Phase, PhaseKind, Plan, Price, QuantityRange, Tax};

const STATED_OR_ABSENT: &str = "the vendor states this itself, or the plan has no such charge";

pub(super) fn apply(draft: &mut Draft<'_>, report: &mut Report) {
    if let Some((&lasts, section)) = draft.setting(|own| &own.lasts) {
        let changed = draft.plan.offers.iter_mut().filter_map(|offer| set_lasts(offer, lasts)).count();
        let why_not = "it needs a one-time price whose length the vendor does not state";
        report.attempt(section.path_of("lasts"), changed > 0, why_not);
    }
    if let Some((&trial, section)) = draft.setting(|own| &own.trial) {
        // `trial_price` is filled in below, in the currency that it holds for.
        let price =
            if draft.setting(|own| &own.trial_price).is_some() { Price::Unknown } else { Price::FREE };
        let changed =
            draft.plan.offers.iter_mut().filter_map(|offer| set_trial(offer, trial, &price)).count();
        if trial != Trial::Hidden {
            report.attempt(section.path_of("trial"), changed > 0, "a trial needs a paid plan that renews");
        }
    }
    set_quantity(draft, report);
    // Facts fill only what is still unknown, so the section that wins goes first.
    for section in &draft.sections {
        fill_gaps(&mut draft.plan, section, report);
    }
}

/// `None` where the offer is no one-time purchase, or the vendor states a period for it.
fn set_lasts(offer: &mut Offer, lasts: Lasts) -> Option<()> {
    let purchase = offer.phases.last_mut().filter(|phase| phase.period.is_none())?;
    match lasts {
        Lasts::Forever => offer.lifetime = true,
        // Some vendors call every purchase one for good, even a day pass.
        Lasts::For(period) => {
            (purchase.period, purchase.cycles, offer.lifetime) = (Some(period), Some(1), false)
        }
    }
    Some(())
}

/// `None` where the offer can have no trial, as a group's free or one-time price cannot.
fn set_trial(offer: &mut Offer, trial: Trial, price: &Price) -> Option<()> {
    let paid: Vec<_> = offer.phases.iter().filter(|phase| phase.kind != PhaseKind::Trial).cloned().collect();
    let renews = paid.len() > 1 || paid.first()?.renews();
    match trial {
        Trial::Hidden => {
            (offer.phases, offer.setup_fee_after_trial, offer.ends_with_trial) = (paid, false, false)
        }
        Trial::Given(_) if !renews || paid.iter().all(|phase| phase.price.is_free()) => return None,
        Trial::Given(period) => offer.phases = [vec![Phase::trial(period, price.clone())], paid].concat(),
    }
    Some(())
}

fn set_quantity(draft: &mut Draft<'_>, report: &mut Report) {
    let (min, max) = (draft.setting(|own| &own.min_quantity), draft.setting(|own| &own.max_quantity));
    if min.is_none() && max.is_none() {
        return;
    }
    let mut range = vendors_range(&draft.plan);
    if let Some((&min, section)) = min {
        match within(range, min) {
            Ok(min) => range.min = min,
            Err(message) => report.add(section.path_of("min_quantity"), message),
        }
    }
    if let Some((&max, section)) = max {
        match within(range, max) {
            Ok(max) => range.max = Some(max),
            Err(message) => report.add(section.path_of("max_quantity"), message),
        }
    }
    draft.plan.quantity = Some(range);
}

/// The quantities that the vendor's checkout takes.
pub(super) fn vendors_range(plan: &Plan) -> QuantityRange {
    let stated = plan.quantity.unwrap_or(QuantityRange { min: 1, max: None });
    QuantityRange { max: stated.max.or(plan.max_quantity), ..stated }
}

/// A setting can narrow a range, but checkout would refuse what lies outside it.
pub(super) fn within(range: QuantityRange, bound: u32) -> Result<u32, String> {
    match range.max {
        Some(max) if bound > max => {
            Err(format!("at most {max} can be bought; change that at the vendor first"))
        }
        _ if bound < range.min => Err(format!("at least {} must be bought; change that first", range.min)),
        _ => Ok(bound),
    }
}

fn fill_gaps(plan: &mut Plan, section: &Section<'_>, report: &mut Report) {
    let settings = &*section.settings;
    let mut used = Vec::new();
    let default_currency = plan.offers.first().and_then(|offer| offer.currency);
    for offer in &mut plan.offers {
        fill_offer(settings, offer, offer.currency == default_currency, &mut used);
    }
    let stated = [
        settings.trial_price.map(|_| "trial_price"),
        settings.intro_price.map(|_| "intro_price"),
        settings.setup_fee.map(|_| "setup_fee"),
        settings.tax_included.map(|_| "tax_included"),
    ];
    for fact in stated.into_iter().flatten() {
        report.attempt(section.path_of(fact), used.contains(&fact), STATED_OR_ABSENT);
    }
}

/// An amount is in the currency of the plan's default offer; only zero holds in the others too.
fn fill_offer(
    settings: &PlanSettings,
    offer: &mut Offer,
    is_default_currency: bool,
    used: &mut Vec<&'static str>,
) {
    let price = |amount: Option<Amount>| {
        amount.filter(|amount| is_default_currency || amount.is_zero()).map(|amount| Price::Flat { amount })
    };
    for phase in offer.phases.iter_mut().filter(|phase| phase.price == Price::Unknown) {
        let (fact, amount) = match phase.kind {
            PhaseKind::Trial => ("trial_price", settings.trial_price),
            PhaseKind::Intro => ("intro_price", settings.intro_price),
            PhaseKind::Regular => continue,
        };
        if let Some(price) = price(amount) {
            phase.price = price;
            used.push(fact);
        }
    }
    if settings.setup_fee.is_some() && offer.setup_fee.as_ref().is_none_or(|stated| *stated == Price::Unknown)
    {
        offer.setup_fee =
            Some(price(settings.setup_fee).unwrap_or(Price::Unknown)).filter(|fee| !fee.is_free());
        used.push("setup_fee");
    }
    if let Some(is_included) = settings.tax_included.filter(|_| offer.tax == Tax::Unknown) {
        offer.tax = if is_included { Tax::Inclusive } else { Tax::Exclusive };
        used.push("tax_included");
    }
}
