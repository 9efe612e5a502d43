//! The pieces of one plan, which the cards and the matrix arrange.

use yew::prelude::*;

use super::{foreign, line, remarked_line, unseen, use_locale};
use crate::Locale;
use crate::content::{self, Note, Plan};

pub(super) fn parts(plan: &Plan) -> AttrValue {
    classes!("plan", plan.highlighted.then_some("highlighted"), plan.is_current.then_some("current"))
        .to_string()
        .into()
}

/// The length of the longest figure, rounded up to even. The styles give all figures the size that fits it.
pub(super) fn figure_length(plans: &[Plan]) -> String {
    plans.iter().filter_map(|plan| plan.headline.length).max().unwrap_or(0).next_multiple_of(2).to_string()
}

pub(super) fn badges(plan: &Plan, locale: &Locale) -> Html {
    html! {
        <p class="badges">
            if plan.is_own {
                <span class="badge own" part="badge">{locale.say("plan.current")}</span>
            }
            if let Some(badge) = &plan.badge {
                <span class="badge" part="badge">{foreign(badge)}</span>
            }
        </p>
    }
}

pub(super) fn description(plan: &Plan) -> Option<Html> {
    let description = plan.description.as_ref()?;
    Some(html! { <p class="description" part="description">{foreign(description)}</p> })
}

pub(super) fn saving(plan: &Plan) -> Html {
    // An `if` keeps its place when it is empty. With an `Option`, Yew would rebuild the nodes before it.
    html! {
        if let Some(saving) = &plan.saving {
            <p class="saving" part="saving">{saving}</p>
        }
    }
}

#[component]
pub(super) fn Headline(
    content::Headline { former, figure, code, period, length }: &content::Headline,
) -> Html {
    let locale = use_locale();
    html! {
        <p class="headline">
            if let Some(former) = former {
                {unseen(locale.say("promotion.was"))}
                <s class="former" part="former-price">{former}</s>
                {unseen(locale.say("promotion.now"))}
            }
            <span class="price" part="price">
                <span class={length.is_none().then_some("small")}>
                    {figure}
                    if let Some(code) = code {
                        <span class="code">{code}</span>
                    }
                </span>
            </span>
            {" "}
            <span class="period" part="period">{period}</span>
        </p>
    }
}

#[component]
pub(super) fn Terms(content::Terms { lead, breakdown, notes }: &content::Terms) -> Html {
    html! {
        <ul class="terms">
            {for lead.iter().map(note)}
            if !breakdown.is_empty() {
                <li class="breakdown" part="working">
                    for row in breakdown {
                        <p class="line">{line(row)}</p>
                    }
                </li>
            }
            {for notes.iter().map(note)}
        </ul>
    }
}

/// An item of a list of terms.
pub(super) fn note(Note { part, text, link }: &Note) -> Html {
    html! {
        <li part={*part}>
            {text}
            if let Some((href, label)) = link {
                if !text.is_empty() {
                    {" · "}
                }
                <a {href}>{label}</a>
            }
        </li>
    }
}

#[component]
pub(super) fn Estimate(content::Estimate { lines, total, former, is_cheapest }: &content::Estimate) -> Html {
    let locale = use_locale();
    html! {
        <div class={classes!("estimate", is_cheapest.then_some("cheapest"))} part="estimate">
            <ul part="working">{for lines.iter().map(remarked_line)}</ul>
            if let Some(former) = former {
                <p class="remark without">{former}</p>
            }
            if let Some(total) = total {
                <p class="line total" part="total">{line(total)}</p>
            }
            if *is_cheapest {
                <p class="verdict" part="cheapest">{locale.say("usage.cheapest")}</p>
            }
        </div>
    }
}
