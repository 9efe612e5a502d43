use serde::{Serialize, Serializer};

use super::Saving;
use crate::billing::drop_conflicts;
use crate::{
    AddOn, Amount, Checkout, Choices, ChosenAddOn, Currency, Offer, Period, Phase, Plan, Selection, Terms,
    Trials,
};

/// One plan, priced for the shopper.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Entry<'a> {
    /// The plan.
    #[serde(flatten, serialize_with = "name_plan")]
    #[cfg_attr(feature = "schema", schemars(with = "PlanName"))]
    pub plan: &'a Plan,
    /// The offer for the shopper's currency and country; `null` in a "contact us" column.
    pub offer: Option<&'a Offer>,
    /// The regular period in its largest whole unit; `null` for a one-time purchase.
    pub period: Option<Period>,
    /// The quantity priced: the nearest to the one wanted that the plan allows, where that applies to it.
    pub quantity: u32,
    /// One regular charge, with chosen add-ons and usage, before any added tax; `null` where any of it is unknown.
    pub amount: Option<Amount>,
    /// The regular charge as a rounded monthly equivalent; `null` for a monthly plan and one paid once.
    pub per_month: Option<Amount>,
    /// What it saves against the same product's shortest period.
    pub saving: Option<Saving>,
    /// Whether it is the shopper's present plan.
    pub current: bool,
    /// Set where it would take the place of the shopper's subscription, so that its button must open no checkout.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub changes_plan: bool,
    /// What the buyer must know, with the headline; `null` in a "contact us" column.
    pub terms: Option<Terms>,
    /// The plan with the shopper's choices, for its bill and its checkout link.
    #[serde(skip)]
    pub selection: Option<Selection<'a>>,
    /// The ids of the chosen add-ons that this plan cannot have.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub missing_add_ons: Vec<String>,
    /// The meters whose usage is more than this plan covers or has a price for.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exceeded: Vec<String>,
}

#[derive(Serialize)]
#[cfg_attr(feature = "schema", derive(schemars::JsonSchema))]
#[serde(rename_all = "camelCase")]
pub(super) struct PlanName<'a> {
    /// The plan's id.
    plan_id: &'a str,
    /// The plan's source.
    source: &'a str,
    /// The plan's name.
    name: &'a str,
}

pub(super) fn name_plan<S: Serializer>(plan: &&Plan, serializer: S) -> Result<S::Ok, S::Error> {
    PlanName { plan_id: &plan.id, source: &plan.source, name: &plan.name }.serialize(serializer)
}

impl<'a> Entry<'a> {
    /// Takes of `choices` what the plan allows. `is_counted` tells whether the quantity is meant for it.
    pub(crate) fn new(plan: &'a Plan, choices: &Choices, is_counted: bool) -> Self {
        Self::priced(plan, choices, is_counted, true)
    }

    /// For the shopper's present plan, which nothing says that they bought with today's promotion.
    pub(super) fn for_holder(plan: &'a Plan, choices: &Choices, is_counted: bool) -> Self {
        Self { current: true, ..Self::priced(plan, choices, is_counted, false) }
    }

    fn priced(plan: &'a Plan, choices: &Choices, is_counted: bool, is_promoted: bool) -> Self {
        let offer = plan.offer_on(choices.start, choices.currency, choices.country);
        let quantity = plan.nearest_quantity(choices.quantity.filter(|_| is_counted).unwrap_or(1));
        let selection = offer.map(|offer| {
            let mut selection = Selection::of_offer(plan, offer, quantity, choices);
            selection.promotion = selection.promotion.filter(|_| is_promoted);
            selection.add_ons = possible_add_ons(&selection, choices);
            selection
        });
        let bill = selection.as_ref().map(Selection::bill);
        let terms = selection.as_ref().zip(bill.as_ref()).map(|(selection, bill)| selection.terms_of(bill));
        let amount = bill.and_then(|bill| bill.lasting_amount());
        let is_missing = |id: &&String| {
            selection.as_ref().is_some_and(|it| !it.add_ons.iter().any(|chosen| chosen.add_on.id == **id))
        };
        Self {
            plan,
            offer,
            period: offer.and_then(|offer| offer.regular()?.period).map(Period::canonical),
            quantity,
            amount,
            per_month: terms
                .as_ref()
                .zip(amount)
                .and_then(|(terms, amount)| terms.monthly_equivalent(amount)),
            saving: None,
            current: false,
            changes_plan: false,
            missing_add_ons: choices.add_ons.keys().filter(is_missing).cloned().collect(),
            exceeded: exceeded(plan, terms.as_ref(), choices),
            terms,
            selection,
        }
    }

    /// For a shopper who subscribes already: with no trial, unless the merchant sells second subscriptions.
    pub(super) fn for_subscriber(plan: &'a Plan, choices: &Choices, is_counted: bool) -> Self {
        let shown = plan.presentation.as_deref();
        if shown.is_some_and(|shown| shown.multiple_subscriptions) {
            return Self::new(plan, &Choices { trials: Trials::Promised, ..choices.clone() }, is_counted);
        }
        let entry = Self::new(plan, choices, is_counted);
        // The merchant's server decides on each grant, and a pass is bought beside a subscription.
        let needs_grant = shown.is_some_and(|shown| shown.checkout == Some(Checkout::Grant));
        let replaces = entry.terms.as_ref().is_some_and(|terms| terms.recurs() || terms.free);
        if !replaces || needs_grant {
            return entry;
        }
        // A change of plan passes no checkout, so only the merchant's link for it can carry a coupon.
        let is_promoted =
            shown.and_then(|shown| shown.change_url.as_ref()).is_some_and(|it| it.contains("{coupon}"));
        let entry = if is_promoted || plan.promotion.is_none() {
            entry
        } else {
            Self::priced(plan, choices, is_counted, false)
        };
        Self { changes_plan: true, ..entry }
    }

    /// The phase with the lasting price.
    pub fn regular(&self) -> Option<&'a Phase> {
        self.offer?.regular()
    }

    /// The currency of the headline.
    pub fn currency(&self) -> Option<Currency> {
        self.regular()?.currency.or(self.offer?.currency)
    }

    pub(super) fn length(&self) -> Option<u64> {
        self.period?.length()
    }

    pub(super) fn recurs(&self) -> bool {
        self.terms.as_ref().is_some_and(Terms::recurs)
    }

    /// One lasting payment of the plan's own fee.
    pub(super) fn fee(&self) -> Option<Amount> {
        let regular = &self.terms.as_ref()?.regular;
        regular.cost.amount.filter(|_| !self.plan.is_metered())
    }
}

fn possible_add_ons<'a>(selection: &Selection<'a>, choices: &Choices) -> Vec<ChosenAddOn<'a>> {
    // A plan with a flat price is bought once, but its add-on per seat is still for every seat.
    let units = selection.plan.nearest_quantity(choices.quantity.unwrap_or(1));
    let priced = |add_on: &'a AddOn| {
        let wanted = choices.add_ons.get(&add_on.id)?.or(add_on.follows(selection.plan).then_some(units));
        ChosenAddOn::nearest(selection, add_on, wanted)
    };
    let mut chosen: Vec<_> = selection.plan.add_ons.iter().filter_map(priced).collect();
    let mut possible = chosen.iter().map(|chosen| chosen.add_on).collect();
    drop_conflicts(&mut possible);
    chosen.retain(|chosen| possible.iter().any(|add_on| add_on.id == chosen.add_on.id));
    chosen
}

fn exceeded(plan: &Plan, terms: Option<&Terms>, choices: &Choices) -> Vec<String> {
    let is_exceeded = |(meter, used): &(&String, &u64)| {
        let mut billed = terms.iter().flat_map(|terms| &terms.usage).filter(|usage| usage.meter == **meter);
        plan.covers.get(*meter).is_some_and(|covered| *used > covered)
            || billed.any(|usage| usage.limit.is_some_and(|limit| **used > limit))
    };
    choices.usage.iter().filter(is_exceeded).map(|(meter, _)| meter.clone()).collect()
}
