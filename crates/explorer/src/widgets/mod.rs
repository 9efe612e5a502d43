//! Parts that several pages use.

mod chart;
mod controls;
mod icon;

pub(crate) use chart::{Chart, Figure, Line, Marker, Stop, round_ticks};
pub(crate) use controls::{CopyButton, Field, Menu, Segments, choices};
pub(crate) use icon::Icon;
use plancompare_core::{Plan, Severity, describe};
use yew::prelude::*;

use crate::model::view::Page;
use crate::model::words;
use crate::store::Store;

pub(crate) fn empty(icon: Icon, title: &str, text: &str, action: Html) -> Html {
    html! { <div class="card empty">{icon.draw()}<h2>{title}</h2><p>{text}</p>{action}</div> }
}

/// A series' letter in its colour, so that colour alone tells nothing.
pub(crate) fn series_key(index: usize) -> Html {
    html! { <span class={format!("key series-{index}")} aria-hidden="true">{letter(index)}</span> }
}

fn letter(index: usize) -> String {
    char::from(b'A' + index as u8).to_string()
}

pub(crate) fn severity_icon(severity: Severity) -> Html {
    let icon = if severity == Severity::Info { Icon::Info } else { Icon::Alert };
    html! { <span class={classes!("sign", severity.as_str())} role="img" aria-label={severity.as_str()}>{icon.draw()}</span> }
}

/// The plans in use, each of which can be taken out, and the way to others.
pub(crate) fn plan_chips(store: &Store, plans: &[&Plan], with_keys: bool) -> Html {
    let chip = |(index, plan): (usize, &&Plan)| {
        let (name, reference) = (words::distinct_name(plan, plans), plan.reference());
        let others: Vec<_> =
            plans.iter().map(|plan| plan.reference()).filter(|other| *other != reference).collect();
        let remove = store.on(move |state, _| {
            if state.view.picked.is_empty() {
                state.view.picked.clone_from(&others);
            }
            state.view.picked.retain(|other| *other != reference);
        });
        html! {
            <li class="chip">
                if with_keys { {series_key(index)} }
                <span class="clip">{&name}</span>
                if plans.len() > 1 {
                    <button class="icon-button" aria-label={format!("Remove {name}")} onclick={remove}>{Icon::Close.draw()}</button>
                }
            </li>
        }
    };
    html! {
        <ul class="chips" aria-label="Chosen plans">
            {for plans.iter().enumerate().map(chip)}
            <li><button class="button quiet" onclick={store.go(Page::Plans)}>{Icon::Plus.draw()}{"Choose plans"}</button></li>
        </ul>
    }
}

#[derive(PartialEq, Properties)]
pub(crate) struct PagedProps {
    pub count: usize,
    pub size: usize,
    /// Draws the `li` at an index.
    pub item: Callback<usize, Html>,
}

/// A list shown a page at a time, so that the document stays small however long it is.
#[component]
pub(crate) fn Paged(PagedProps { count, size, item }: &PagedProps) -> Html {
    let page = use_state(|| 0);
    let last = count.saturating_sub(1) / size;
    let current = (*page).min(last);
    let shown = current * size..(*count).min((current + 1) * size);
    let number = |count: usize| describe::number(count as u64);
    let turn = |text: &str, to: usize| {
        let page = page.clone();
        html! { <button class="button" aria-disabled={(to == current).to_string()} onclick={move |_| page.set(to)}>{text}</button> }
    };
    html! {
        <>
            <ul class="rows">{for shown.clone().map(|index| item.emit(index))}</ul>
            if last > 0 {
                <p class="pager">
                    <span role="status">{format!("{} to {} of {}", number(shown.start + 1), number(shown.end), number(*count))}</span>
                    {turn("Previous", current.saturating_sub(1))}{turn("Next", last.min(current + 1))}
                </p>
            }
        </>
    }
}
