//! Taking it away: a link, JSON and CSV.

use plancompare_core::{Catalog, CompareOptions, catalog_csv, compare, comparison_csv};
use web_sys::HtmlDialogElement;
use yew::prelude::*;

use crate::browser;
use crate::model::link;
use crate::store::{State, StoreProps};
use crate::widgets::{CopyButton, Icon};

/// Some chat and mail programs cut a link at about this length.
const LONG_LINK: usize = 4_000;

type Export = fn(&State) -> Result<String, String>;

const EXPORTS: [(&str, &str, &str, Export); 4] = [
    ("Catalog", "Every plan, with the diagnostics.", "catalog.json", |state| json(&state.library.catalog())),
    ("Public catalog", "Only what is on sale today.", "public.json", |state| {
        json(&state.library.catalog().public(state.library.today))
    }),
    ("Spreadsheet", "A row for each price of each plan.", "plans.csv", |state| {
        Ok(for_spreadsheet(&catalog_csv(&state.library.catalog())))
    }),
    ("Comparison", "The picked plans, or all, with savings.", "comparison.csv", comparison),
];

fn json(catalog: &Catalog) -> Result<String, String> {
    serde_json::to_string_pretty(catalog).map(|text| text + "\n").map_err(|error| error.to_string())
}

/// Without a byte order mark, Excel takes UTF-8 for a legacy encoding.
fn for_spreadsheet(csv: &str) -> String {
    format!("\u{feff}{csv}")
}

fn comparison(state: &State) -> Result<String, String> {
    let chosen =
        Catalog::new(state.library.chosen(&state.view.picked, usize::MAX).into_iter().cloned().collect());
    let (mut options, cost) = (CompareOptions::new(state.library.today), &state.view.cost);
    (options.currency, options.country) = (cost.currency.parse().ok(), cost.country.parse().ok());
    options.quantity = cost.quantity.trim().parse().unwrap_or(1);
    compare(&chosen, &options)
        .map(|all| for_spreadsheet(&comparison_csv(&all)))
        .map_err(|error| error.to_string())
}

#[component]
pub(crate) fn Share(StoreProps { store }: &StoreProps) -> Html {
    let dialog = use_node_ref();
    let fragment = use_state(|| Ok(String::new()));
    let open = {
        let (store, dialog, fragment) = (store.clone(), dialog.clone(), fragment.setter());
        move |_| {
            fragment.set(link::write(&store.library, &store.view));
            let _ = dialog.cast::<HtmlDialogElement>().map(|dialog| dialog.show_modal());
        }
    };
    let location = browser::window().location();
    let page = location.origin().unwrap_or_default() + &location.pathname().unwrap_or_default();
    let export = |(title, about, name, make): (&str, &str, &'static str, Export)| {
        let store = store.clone();
        let onclick = move |_| match make(&store) {
            Ok(text) => drop(browser::save(name, &text)),
            Err(problem) => store.change(|state| state.problem = Some(problem)),
        };
        html! {
            <li class="split">
                <div><h3>{title}</h3><small>{about}</small></div>
                <button class="button" {onclick}>{Icon::Download.draw()}{name}</button>
            </li>
        }
    };
    html! {
        <>
            <button class="button share" disabled={store.library.listing().rows.is_empty()} onclick={open}>
                {Icon::Link.draw()}<span>{"Share"}<span class="roomy">{" or export"}</span></span>
            </button>
            <dialog ref={dialog} class="card" aria-labelledby="take-away" closedby="any">
                <form method="dialog" class="split padded">
                    <h2 id="take-away" class="large">{"Share or export"}</h2>
                    <button class="icon-button" aria-label="Close">{Icon::Close.draw()}</button>
                </form>
                <ul class="rows">
                    <li class="stack">
                        <div>
                            <h3>{"Link to this view"}</h3>
                            <small>{"It holds the plans on sale and your choices, never raw JSON. No server sees it."}</small>
                        </div>
                        {match fragment.as_ref().map(|fragment| format!("{page}#{fragment}")) {
                            Ok(link) => html! {
                                <>
                                    <p class="joined">
                                        <input readonly=true aria-label="Link" value={link.clone()} />
                                        <CopyButton label="Copy the link" text={link.clone()} />
                                    </p>
                                    if link.len() > LONG_LINK { <small>{"This link is long, and some chat programs will cut it."}</small> }
                                </>
                            },
                            Err(why) => html! { <p class="note warning" role="alert">{Icon::Alert.draw()}{why}</p> },
                        }}
                    </li>
                    {for EXPORTS.map(export)}
                </ul>
            </dialog>
        </>
    }
}
