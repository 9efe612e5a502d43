use std::rc::Rc;

use yew::prelude::*;

use super::checkout::Action;
use super::features::Features;
use super::plan::{self, Estimate, Headline, Terms};
use super::purchase_options::PurchaseOptions;
use super::schedule::Schedule;
use super::{foreign, use_locale};
use crate::content::{self, Plan};

/// The most characters that fit beside a price.
const SHORT_PERIOD: usize = 15;

#[derive(PartialEq, Properties)]
pub(super) struct Props {
    pub plans: Rc<[Plan]>,
}

/// Every card has the same rows, even empty ones, since they line up across the grid.
#[component]
pub(super) fn Cards(Props { plans }: &Props) -> Html {
    let locale = use_locale();
    let terms = |plan: &Plan| content::Terms {
        lead: [&plan.qualifiers[..], &plan.terms.lead].concat(),
        ..plan.terms.clone()
    };
    // Where one card's period goes below its price, all do.
    let is_stacked = plans.iter().any(|plan| plan.headline.period.chars().count() > SHORT_PERIOD);
    html! {
        <ul class={classes!("cards", is_stacked.then_some("stacked"))} part="plans" data-count={plans.len().to_string()} data-length={plan::figure_length(plans)}>
            for plan in plans.iter() {
                <li
                    class={classes!("plan", plan.highlighted.then_some("highlighted"))}
                    part={plan::parts(plan)}
                    data-plan-id={&plan.id}
                >
                    <div class="head">
                        // The page's outline is unknown, and only level 2 can follow any heading without a gap.
                        <h2 class="name" part="name">{foreign(&plan.name)}</h2>
                        {plan::saving(plan)}
                        {plan::badges(plan, &locale)}
                        {plan::description(plan)}
                    </div>
                    <div>
                        if let Some(options) = &plan.options {
                            <PurchaseOptions ..options.clone() />
                        }
                    </div>
                    <Headline ..plan.headline.clone() />
                    <Terms ..terms(plan) />
                    <div class="extras">
                        if let Some(estimate) = &plan.estimate {
                            <Estimate ..estimate.clone() />
                        }
                    </div>
                    <Action ..plan.action.clone() />
                    <ul class="small-print">{for plan.small_print.iter().map(plan::note)}</ul>
                    <Features ..plan.features.clone() />
                    if let Some(schedule) = &plan.schedule {
                        <Schedule ..schedule.clone() />
                    }
                </li>
            }
        </ul>
    }
}
