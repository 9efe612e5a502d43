use yew::prelude::*;

use super::checkout::Action;
use super::fields::{differences, menu};
use super::plan::{self, Estimate, Headline, Terms};
use super::purchase_options::PurchaseOptions;
use super::schedule::Schedule;
use super::{features, foreign, unseen, use_locale};
use crate::Locale;
use crate::content::{self, Cell, Plan, Row};

#[component]
pub(super) fn Matrix(matrix: &content::Matrix) -> Html {
    let locale = use_locale();
    let content::Matrix { plans, is_below_cards, versus, rows, .. } = matrix;
    // The styles need to know from what width all the plans fit.
    let size = match plans.len() {
        0..=4 => "s",
        5 => "m",
        6..=8 => "l",
        _ => "xl",
    };
    let has_gaps = rows
        .rows
        .iter()
        .any(|(row, _)| matches!(row, Row::Feature(_, cells) if cells.contains(&Cell::NotListed)));
    let menus = ["matrix.first", "matrix.second", "matrix.third", "matrix.fourth"].into_iter().zip(versus);
    html! {
        <div class="comparison" data-size={size}>
            if *is_below_cards {
                <div class="heading">
                    <h2 class="title" part="title">{locale.say("matrix.heading")}</h2>
                    {differences(matrix.differences, &locale)}
                </div>
            }
            if !versus.is_empty() {
                <div class="versus live">
                    <p>{locale.say("matrix.pick")}</p>
                    for (label, choices) in menus {
                        <div class="field" part="field">
                            <label class="unseen" for={label}>{locale.say(label)}</label>
                            {menu(label, "versus", choices)}
                        </div>
                    }
                </div>
            }
            <div
                class="matrix"
                part="plans"
                id="matrix"
                role="group"
                aria-label={locale.say("matrix.title")}
                data-count={plans.len().to_string()}
            >
                <table>
                    <thead part="header" data-length={plan::figure_length(plans)}>
                        <tr>
                            <th class="label" scope="col">{unseen(locale.say("matrix.plan"))}</th>
                            {for plans.iter().zip(rows.columns.iter()).map(|(plan, class)| head(plan, class, &locale))}
                        </tr>
                    </thead>
                    <tbody>
                        if !is_below_cards {
                            {facts(matrix, &locale)}
                        }
                        <Rows ..rows.clone() />
                    </tbody>
                </table>
            </div>
            if has_gaps {
                <p class="legend">{locale.say("matrix.legend")}</p>
            }
        </div>
    }
}

fn head(plan: &Plan, class: &Classes, locale: &Locale) -> Html {
    let action = content::Action { id: format!("matrix-{}", plan.action.id).into(), ..plan.action.clone() };
    // The button below sells the add-ons too, however far away their total is.
    let total = plan.estimate.as_ref().and_then(|estimate| estimate.total.as_ref());
    html! {
        <th class={classes!("plan", class.clone())} part={plan::parts(plan)} data-plan-id={&plan.id} scope="col">
            <p class="name" part="name">{foreign(&plan.name)}</p>
            {plan::badges(plan, locale)}
            <Headline ..plan.headline.clone() />
            if !plan.qualifiers.is_empty() || total.is_some() {
                <ul class="terms">
                    {for plan.qualifiers.iter().map(plan::note)}
                    if let Some(content::Line { label, figure }) = total {
                        <li class="sum">{locale.fill("list.labelled", &[("label", label), ("value", figure)])}</li>
                    }
                </ul>
            }
            <Action ..action />
        </th>
    }
}

/// The rows about the plans themselves, but for those that would be empty.
fn facts(matrix: &content::Matrix, locale: &Locale) -> Html {
    let fact = |label: &str, hint: Option<&str>, cell: fn(&Plan) -> Option<Html>| {
        let cells: Vec<_> = matrix.plans.iter().map(cell).collect();
        if cells.iter().all(Option::is_none) {
            return Html::default();
        }
        let label = html! {
            <p>
                {locale.say(label)}
                if let Some(hint) = hint {
                    <span class="hint">{locale.say(hint)}</span>
                }
            </p>
        };
        row(
            Some("top"),
            None,
            label,
            cells.into_iter().map(Option::unwrap_or_default).collect(),
            &matrix.rows,
        )
    };
    let is_yearly = matrix.plans.iter().any(|plan| plan.schedule.as_ref().is_some_and(|it| !it.is_paid_once));
    html! {
        <>
            {fact("goods.options", None, |plan| Some(html! { <PurchaseOptions ..plan.options.clone()? /> }))}
            {fact("matrix.about", None, plan::description)}
            {fact("matrix.terms", None, billing)}
            {fact("matrix.estimate", None, |plan| Some(html! { <Estimate ..plan.estimate.clone()? /> }))}
            {fact("schedule.title", is_yearly.then_some("matrix.year"), |plan| Some(html! { <Schedule ..plan.schedule.clone()? /> }))}
        </>
    }
}

fn billing(plan: &Plan) -> Option<Html> {
    let terms =
        content::Terms { notes: [&plan.terms.notes[..], &plan.small_print].concat(), ..plan.terms.clone() };
    let is_empty = plan.saving.is_none() && terms == content::Terms::default();
    (!is_empty).then(|| html! { <>{plan::saving(plan)}<Terms ..terms /></> })
}

#[component]
fn Rows(rows: &content::Rows) -> Html {
    let locale = use_locale();
    let draw = |(each, class): &(Row, Option<&'static str>)| match each {
        Row::Section(title) => html! {
            <tr class={classes!("section", *class)} part="section">
                <th class="label" colspan={(rows.columns.len() + 1).to_string()}><p>{foreign(title)}</p></th>
            </tr>
        },
        Row::Feature(label, cells) => {
            let cells = cells.iter().map(|each| cell(each, &locale)).collect();
            row(*class, Some("feature"), features::label(label, None), cells, rows)
        }
    };
    rows.rows.iter().map(draw).collect()
}

fn row(
    class: Option<&'static str>,
    part: Option<&'static str>,
    label: Html,
    cells: Vec<Html>,
    rows: &content::Rows,
) -> Html {
    html! {
        <tr {class} {part}>
            <th class="label" scope="row">{label}</th>
            for (cell, class) in cells.into_iter().zip(rows.columns.iter()) {
                <td class={class.clone()}>{cell}</td>
            }
        </tr>
    }
}

fn cell(cell: &Cell, locale: &Locale) -> Html {
    let value = |text| html! { <span class="value">{foreign(text)}</span> };
    let mark = |class: &'static str, key| html! { <><span {class} />{unseen(locale.say(key))}</> };
    match cell {
        Cell::Yes => mark("tick", "feature.yes"),
        Cell::No => mark("dash", "feature.no"),
        Cell::Unknown => html! { <span class="value unknown">{locale.say("feature.unknown")}</span> },
        Cell::NotListed => unseen(locale.say("feature.unlisted")),
        Cell::Text(text) => value(text),
        Cell::AddOn(own) => html! {
            <>
                if let Some(own) = own {
                    {value(own)}{" "}
                }
                <span class="chip">{locale.say(if own.is_some() { "feature.addOnMore" } else { "feature.addOn" })}</span>
            </>
        },
    }
}
