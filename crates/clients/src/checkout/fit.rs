//! Takes off a table's plan what its button cannot charge, so that the card does not promise it.

use std::collections::HashMap;

use plancompare_core::{
    AddOn, AddOnPrice, Offer, Period, Phase, PhaseKind, Plan, Price, QuantityRange, UsageCharge,
};

use super::{AddOns, Carries};
use crate::{Checkout, Client, Refusal};

/// The source's plans as the vendor states them, by id.
type Stated<'a> = HashMap<&'a str, &'a Plan>;

/// Something that was taken off a plan.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loss {
    /// The setting that asked for it.
    pub setting: String,
    pub why: String,
}

impl Client {
    /// Leaves on a curated plan what this client's checkout charges, and tells what it took off.
    /// Where the checkout cannot sell the plan at all, it says why and changes nothing.
    pub fn fit_to_checkout(
        &self,
        plan: &mut Plan,
        stated: &Stated<'_>,
        has_return_url: bool,
    ) -> Result<Vec<Loss>, String> {
        let api = self.checkout_api().map_err(|refusal| refusal.to_string())?;
        let title = self.profile().title();
        if api.needs_return_url && !has_return_url {
            let fix = r#"add return_url = "https://shop.example/thanks" to the table"#;
            return Err(format!("{title}'s checkout needs a page for the buyer to return to; {fix}"));
        }
        let own = *stated.get(plan.id.as_str()).ok_or_else(|| Refusal::NoCheckout.to_string())?;
        let mut fit = Fit { what: format!("{title}'s checkout"), carries: api.carries, losses: Vec::new() };
        if api.carries.usage {
            fit.keep_offers_with_usage(plan, stated)?;
        }
        fit.trials(plan, own);
        fit.add_ons(plan, own, stated);
        if let Some(flag) = api.carries.tax_setting.filter(|flag| !self.http.account.flag(flag))
            && let Some(shown) = plan.presentation.as_mut().filter(|shown| !shown.tax_rates.is_empty())
        {
            shown.tax_rates.clear();
            fit.lose("tax_rates", &format!("adds no tax, so none is shown; set {flag} = true in the source"));
        }
        // Elsewhere, `setup_fee` may state a fee that the vendor charges and its API does not tell of.
        if self.checkout_kind() == Checkout::Session {
            fit.setup_fees(plan, own);
            if !plan.is_sold_by_quantity() {
                plan.max_quantity = Some(1);
            }
        }
        Ok(fit.losses)
    }
}

/// As [`Client::fit_to_checkout`], for a plan whose button is the vendor's own link. `stated` is the plan before curation.
pub fn fit_to_link(plan: &mut Plan, stated: &Plan) -> Vec<Loss> {
    let what = format!("{}'s link", plan.vendor.title());
    let mut fit = Fit { what, carries: Carries::NOTHING, losses: Vec::new() };
    fit.trials(plan, stated);
    fit.add_ons(plan, stated, &Stated::new());
    if plan.presentation.as_ref().is_some_and(|shown| shown.single_unit_link) {
        if plan.is_sold_by_quantity() {
            fit.lose("checkout_url", "sells one unit only, so no quantity is offered");
            plan.quantity = Some(QuantityRange { min: 1, max: Some(1) });
        }
        plan.max_quantity = Some(1);
    }
    fit.losses
}

struct Fit {
    /// The subject of each message.
    what: String,
    carries: Carries,
    losses: Vec<Loss>,
}

impl Fit {
    fn lose(&mut self, setting: &str, why: &str) {
        let loss = Loss { setting: setting.into(), why: format!("{} {why}", self.what) };
        if !self.losses.contains(&loss) {
            self.losses.push(loss);
        }
    }

    /// A plan sold without one of its metered prices would never bill that usage.
    fn keep_offers_with_usage(&mut self, plan: &mut Plan, stated: &Stated<'_>) -> Result<(), String> {
        let obstacle = |offer: &Offer| match offer.regular() {
            Some(Phase { price: Price::Unknown, .. }) | None => Some("cannot sell an unknown price".into()),
            Some(phase) => phase.price.usage().iter().find_map(|charge| usage_obstacle(charge, stated)),
        };
        if let Some(why) = plan.offers.first().and_then(obstacle) {
            return Err(format!("{} {why}; give the plan a `checkout_url`, or leave it out", self.what));
        }
        plan.offers.retain(|offer| {
            let Some(why) = obstacle(offer) else { return true };
            let currency = offer.currency.as_ref().map_or("", |currency| currency.as_str());
            self.lose("checkout", &format!("{why} in {currency}, so that currency is not offered"));
            false
        });
        Ok(())
    }

    fn trials(&mut self, plan: &mut Plan, stated: &Plan) {
        with_stated(plan, stated).for_each(|(offer, own)| self.trial(offer, own));
    }

    fn setup_fees(&mut self, plan: &mut Plan, stated: &Plan) {
        for (offer, own) in with_stated(plan, stated) {
            let is_added = own.setup_fee.is_none() && offer.setup_fee.is_some();
            if is_added && !(self.carries.setup_fee && matches!(offer.setup_fee, Some(Price::Flat { .. }))) {
                self.lose("setup_fee", "cannot charge this fee, so it is not shown");
                offer.setup_fee = None;
            }
        }
    }

    fn trial(&mut self, offer: &mut Offer, own: &Offer) {
        let shown: Vec<_> = trials(offer).collect();
        let given: Vec<_> = trials(own).filter(|given| !given.conditional).collect();
        // A free trial can go unmentioned, but a paid one is part of the price.
        if given.iter().all(|given| given.price.base().is_free()) {
            if self.carries.trial && shown.iter().all(|shown| shown.price.is_free()) {
                // The checkout asks for it, so the table can promise it.
                return offer.phases.iter_mut().for_each(|phase| phase.conditional = false);
            }
            if shown.iter().all(|shown| shown.conditional) {
                return;
            }
        }
        let is_same = |(given, shown): (&&Phase, &&Phase)| {
            let (stated, price) = (given.price.base(), shown.price.base());
            let has_price =
                stated == price || *stated == Price::Unknown || stated.is_free() && price.is_free();
            has_price && length(given) == length(shown)
        };
        if given.len() == shown.len() && given.iter().zip(&shown).all(is_same) {
            return;
        }
        let why = match shown[..] {
            [] => "charges for the trial, so it is shown; remove it at the vendor",
            _ => "cannot give this trial, so it is not shown; set it at the vendor",
        };
        self.lose("trial", why);
        let paid = offer.phases.iter().filter(|phase| phase.kind != PhaseKind::Trial);
        offer.phases = trials(own).chain(paid).cloned().collect();
        (offer.setup_fee_after_trial, offer.ends_with_trial) =
            (own.setup_fee_after_trial, own.ends_with_trial);
    }

    fn add_ons(&mut self, plan: &mut Plan, own: &Plan, stated: &Stated<'_>) {
        let period = own.offers.first().and_then(|offer| offer.regular()?.period).map(Period::canonical);
        let carries = self.carries;
        plan.add_ons.retain_mut(|add_on| {
            let vendors = own.add_ons.iter().find(|vendors| vendors.id == add_on.id);
            if vendors.is_some_and(|vendors| vendors.prices == add_on.prices) {
                return true;
            }
            let mut first_obstacle = None;
            add_on.prices.retain(|price| {
                let obstacle = add_on_obstacle(price, (own, period), carries, stated);
                let could_apply = has_period(price, period) || is_metered(&price.price);
                first_obstacle = first_obstacle.take().or(obstacle.clone().filter(|_| could_apply));
                obstacle.is_none()
            });
            if let Some(why) = first_obstacle.filter(|_| add_on.prices.is_empty()) {
                self.lose(&format!("add_on.{:?}", add_on.id), &format!("{why}, so it is not offered"));
            }
            !add_on.prices.is_empty()
        });
        let lacks = |all: &[AddOn], id: &String| all.iter().all(|add_on| add_on.id != *id);
        while let Some(index) =
            plan.add_ons.iter().position(|it| it.depends_on.iter().any(|id| lacks(&plan.add_ons, id)))
        {
            plan.add_ons.remove(index);
        }
    }
}

/// Each offer, with what it was before curation.
fn with_stated<'a>(plan: &'a mut Plan, stated: &'a Plan) -> impl Iterator<Item = (&'a mut Offer, &'a Offer)> {
    plan.offers.iter_mut().filter_map(|offer| {
        let is_same = |own: &&Offer| own.currency == offer.currency && own.countries == offer.countries;
        let own = stated.offers.iter().find(is_same)?;
        Some((offer, own))
    })
}

fn add_on_obstacle(
    price: &AddOnPrice,
    (plan, period): (&Plan, Option<Period>),
    carries: Carries,
    stated: &Stated<'_>,
) -> Option<String> {
    if carries.add_ons == AddOns::Stated {
        return Some("cannot sell another plan's price as an add-on".into());
    }
    let Some(own) = price.id.as_ref().and_then(|id| stated.get(id.as_str())) else {
        return Some("cannot sell another source's price".into());
    };
    let trial = |plan: &Plan| length(trials(plan.offers.first()?).next()?);
    if !has_period(price, period) {
        Some("cannot sell prices with different billing periods together".into())
    } else if carries.add_ons == AddOns::AnyPriceWithSameTrial
        && price.period.is_some()
        && trial(own) != trial(plan)
    {
        Some("cannot sell prices with different trials together".into())
    } else {
        price.price.usage().iter().filter(|_| carries.usage).find_map(|it| usage_obstacle(it, stated))
    }
}

fn usage_obstacle(charge: &UsageCharge, stated: &Stated<'_>) -> Option<String> {
    let id = charge.price_id.as_deref()?;
    let regular = stated.get(id).and_then(|own| own.offers.first()?.regular());
    let why = if !regular.is_some_and(|phase| is_metered(&phase.price)) {
        "which is no metered price of this source"
    } else if charge.period.is_some() {
        "which has another billing period than the plan"
    } else if charge.price == Price::Unknown {
        "which has no known price"
    } else {
        return None;
    };
    Some(format!("cannot sell {id:?}, {why}"))
}

fn is_metered(price: &Price) -> bool {
    matches!(price.base(), Price::Metered { .. })
}

fn has_period(price: &AddOnPrice, period: Option<Period>) -> bool {
    price.period.is_none() || price.period.map(Period::canonical) == period
}

fn trials(offer: &Offer) -> impl Iterator<Item = &Phase> {
    offer.phases.iter().filter(|phase| phase.kind == PhaseKind::Trial)
}

fn length(phase: &Phase) -> Option<Period> {
    phase.duration().map(Period::canonical)
}
