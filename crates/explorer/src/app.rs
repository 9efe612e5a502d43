//! The frame: navigation, history, and files dropped or text pasted anywhere.

use plancompare_core::Severity;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{ClipboardEvent, HtmlElement};
use yew::prelude::*;

use crate::browser::{self, Listener};
use crate::model::view::Page;
use crate::pages::{Checks, Cost, Diff, EmbedBuilder, Inspect, Plans, Share, Sources};
use crate::store::{State, Store};
use crate::widgets::{Icon, empty};

/// Each page with its name, its icon, its heading and the line under that.
const PAGES: [(Page, &str, Icon, &str, &str); 7] = [
    (Page::Sources, "Sources", Icon::Inbox, "Sources", "What you have brought, and how it was read."),
    (Page::Plans, "Plans", Icon::List, "Plans", "Tick plans to compare or embed them."),
    (Page::Cost, "Cost", Icon::Chart, "Compare cost", "What a buyer really pays, with trials and fees."),
    (
        Page::Inspect,
        "Inspect",
        Icon::Braces,
        "See why",
        "Choose a fact to find the fields that it came from.",
    ),
    (
        Page::Checks,
        "Checks",
        Icon::Shield,
        "Check the pricing",
        "What is valid, but probably not what you meant.",
    ),
    (Page::Diff, "Diff", Icon::Swap, "What changed", "Two catalogs, as a buyer would feel the difference."),
    (Page::Embed, "Embed", Icon::Code, "Build an embed", "The real element, ready to copy to your page."),
];

/// A text area takes seconds to lay out more, so a longer paste is read at once.
const LONGEST_EDITED_PASTE: usize = 200_000;

#[component]
pub(crate) fn App() -> Html {
    let store = Store(use_reducer(State::new));
    let is_dragging = use_state_eq(|| false);
    let main = use_node_ref();
    let page = store.view.page;
    let index = PAGES.iter().position(|entry| entry.0 == page).unwrap_or(0);
    use_effect_with(store.library.clone(), {
        let (store, is_dragging) = (store.clone(), is_dragging.setter());
        move |_| {
            let listeners = listen(&store, is_dragging);
            move || drop(listeners)
        }
    });
    use_effect_with(index, {
        let main = main.clone();
        move |&index| arrive_at(index, &main)
    });

    let library = &store.library;
    let is_first_run = library.sources.is_empty() && page == Page::Sources;
    let plan_count = library.listing().rows.len();
    let tab = |&(to, name, icon, ..): &(Page, &'static str, Icon, _, _)| {
        let count = match to {
            Page::Sources => library.sources.len(),
            Page::Plans => plan_count,
            Page::Checks => {
                library.findings().iter().filter(|found| found.severity != Severity::Info).count()
            }
            _ => 0,
        };
        html! {
            <button aria-current={(to == page).then_some("page")} onclick={store.go(to)}>
                {icon.draw()}<span>{name}</span>
                if count > 0 {
                    <span class={classes!("count", (to == Page::Checks).then_some("warning"))}>
                        {plancompare_core::describe::number(count as u64)}
                    </span>
                }
            </button>
        }
    };
    let content = match page {
        Page::Sources => html! { <Sources store={store.clone()} /> },
        Page::Diff => html! { <Diff store={store.clone()} /> },
        _ if plan_count == 0 => empty(
            Icon::Inbox,
            "No plans yet",
            "Paste a vendor's reply, drop a file or open an example.",
            html! { <button class="button primary" onclick={store.go(Page::Sources)}>{"Bring plans"}</button> },
        ),
        Page::Plans => html! { <Plans store={store.clone()} /> },
        Page::Cost => html! { <Cost store={store.clone()} /> },
        Page::Inspect => html! { <Inspect store={store.clone()} /> },
        Page::Checks => html! { <Checks store={store.clone()} /> },
        Page::Embed => html! { <EmbedBuilder store={store.clone()} /> },
    };
    let (.., heading, lead) = PAGES[index];
    html! {
        <div class={classes!("frame", is_dragging.then_some("dragging"))}>
            <header class="bar">
                <p class="brand">{Icon::Logo.draw()}<span><b>{"plancompare"}</b>{" explorer"}</span></p>
                <nav aria-label="Pages">{for PAGES.iter().map(tab)}</nav>
                <Share store={store.clone()} />
            </header>
            <main ref={main} tabindex="-1" aria-busy={(store.busy > 0).to_string()}>
                if !is_first_run {
                    <div class="page-head"><h1>{heading}</h1><p>{lead}</p></div>
                }
                if library.has_linked_source() {
                    <p class="note">
                        {Icon::Link.draw()}
                        {"These plans came from a link, and anyone can write one. Their checkout is switched off."}
                    </p>
                }
                {content}
                <div class="toasts">
                    <div role="status">
                        if store.busy > 0 { <p class="toast">{"Reading…"}</p> }
                        if let Some(news) = &store.news { <p class="toast news">{Icon::Check.draw()}{news}</p> }
                    </div>
                    if let Some(problem) = &store.problem {
                        <div class="toast problem" role="alert">
                            {Icon::Alert.draw()}<p>{problem}</p>
                            <button class="icon-button" aria-label="Dismiss" onclick={store.on(|state, _| state.problem = None)}>
                                {Icon::Close.draw()}
                            </button>
                        </div>
                    }
                </div>
            </main>
        </div>
    }
}

/// Gives the page a place in the history, so that Back works, and moves the focus to it.
fn arrive_at(index: usize, main: &NodeRef) {
    browser::document().set_title(&format!("{} · plancompare explorer", PAGES[index].1));
    let Ok(history) = browser::window().history() else { return };
    let entry = JsValue::from(index as u32);
    match history.state().ok().and_then(|state| state.as_f64()) {
        None => drop(history.replace_state(&entry, "")),
        Some(current) if current as usize == index => {}
        Some(_) => {
            let _ = history.push_state(&entry, "");
            let _ = main.cast::<HtmlElement>().map(|main| main.focus());
            browser::window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    }
}

fn listen(store: &Store, is_dragging: UseStateSetter<bool>) -> Vec<Listener> {
    let window = browser::window();
    let on = |name, handle: fn(&Store, &UseStateSetter<bool>, Event)| {
        let (store, is_dragging) = (store.clone(), is_dragging.clone());
        Listener::new(&window, name, move |event| handle(&store, &is_dragging, event))
    };
    vec![
        on("hashchange", |store, _, _| store.change(State::follow_link)),
        on("popstate", |store, _, event| {
            let index = browser::field(&event, "state").as_f64();
            if let Some(&(page, ..)) = index.and_then(|index| PAGES.get(index as usize)) {
                store.change(move |state| state.view.page = page);
            }
        }),
        on("dragover", |_, is_dragging, event| {
            let transfer = event.unchecked_ref::<DragEvent>().data_transfer();
            if transfer.is_some_and(|transfer| transfer.types().includes(&"Files".into(), 0)) {
                event.prevent_default();
                is_dragging.set(true);
            }
        }),
        on("dragleave", |_, is_dragging, _| is_dragging.set(false)),
        on("drop", |store, is_dragging, event| {
            is_dragging.set(false);
            let transfer = event.unchecked_ref::<DragEvent>().data_transfer();
            let files = browser::listed(transfer.and_then(|transfer| transfer.files()));
            if !files.is_empty() {
                event.prevent_default();
                store.bring_files(files);
            }
        }),
        on("paste", |store, _, event| {
            let pasted = event.unchecked_ref::<ClipboardEvent>().clipboard_data();
            let text = pasted.and_then(|pasted| pasted.get_data("text/plain").ok()).unwrap_or_default();
            let target = event.composed_path().get(0);
            let is_taken = match browser::field(&target, "localName").as_string().as_deref() {
                Some("input") => false,
                Some("textarea") => text.len() > LONGEST_EDITED_PASTE,
                _ => text.contains('{'),
            };
            if is_taken {
                event.prevent_default();
                store.bring_text(text);
            }
        }),
    ]
}
