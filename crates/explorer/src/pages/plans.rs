//! All plans, in a list that draws only the rows in sight.

use plancompare_core::describe::{self, Wording};
use web_sys::Element;
use yew::prelude::*;

use crate::browser;
use crate::model::listing::{Listing, Row};
use crate::model::view::Page;
use crate::model::words;
use crate::store::{Store, StoreProps};
use crate::widgets::{Field, Icon, Menu, choices};

/// In pixels; the style sheet takes it from here.
const ROW_HEIGHT: usize = 60;
/// Rows drawn beyond each edge, so that neither scrolling nor the Tab key runs out of them.
const SPARE_ROWS: usize = 4;

#[component]
pub(crate) fn Plans(StoreProps { store }: &StoreProps) -> Html {
    let (library, filter) = (&store.library, &store.view.filter);
    let in_currency = use_memo((library.clone(), filter.currency.clone()), |(library, code)| {
        code.parse().ok().map(|currency| Listing::of(library, Some(currency)))
    });
    let listing = in_currency.as_ref().as_ref().unwrap_or(library.listing());
    let order =
        use_memo((library.clone(), filter.currency.clone(), filter.sort.clone(), filter.descending), |_| {
            listing.sorted(&filter.sort, filter.descending)
        });
    let picked_if_filtered = if filter.status == "picked" { store.view.picked.clone() } else { Vec::new() };
    let matching = use_memo((library.clone(), filter.clone(), picked_if_filtered), |(_, _, picked)| {
        listing.matching(library, &order, filter, picked)
    });

    let (viewport, top_row) = (use_node_ref(), use_state_eq(|| 0));
    use_effect_with(filter.clone(), {
        let viewport = viewport.clone();
        move |_| viewport.cast::<Element>().into_iter().for_each(|viewport| viewport.set_scroll_top(0))
    });
    let onscroll = {
        let top_row = top_row.setter();
        move |event: Event| {
            top_row.set(event.target_unchecked_into::<Element>().scroll_top().max(0) as usize / ROW_HEIGHT)
        }
    };
    let in_sight = browser::window().inner_height().ok().and_then(|px| px.as_f64()).unwrap_or(0.0) as usize
        / ROW_HEIGHT
        + 1;
    let first = (*top_row).min(matching.len().saturating_sub(in_sight)).saturating_sub(SPARE_ROWS);
    let drawn = matching.iter().enumerate().skip(first).take(in_sight + 2 * SPARE_ROWS);

    let with_all = |label: &str, rest: Vec<(String, String)>| [choices(&[("", label)]), rest].concat();
    let sources =
        library.sources.iter().map(|source| (source.draft.label.clone(), source.draft.label.clone()));
    let statuses =
        choices(&[("", "Any status"), ("on", "On sale"), ("off", "Not on sale"), ("picked", "Picked")]);
    let picked = store.view.picked.len();
    html! {
        <>
            <div class="controls filters" role="search">
                <Field label="Search" kind="search" placeholder="Name, id or vendor" value={filter.search.clone()}
                    onchange={store.bind(|view| &mut view.filter.search)} />
                <Menu label="Source" value={filter.source.clone()} choices={with_all("All sources", sources.collect())}
                    onchange={store.bind(|view| &mut view.filter.source)} />
                <Menu label="Billed" value={filter.period.clone()} choices={with_all("Any period", listing.periods.clone())}
                    onchange={store.bind(|view| &mut view.filter.period)} />
                <Menu label="Currency" value={filter.currency.clone()} choices={with_all("Any currency", listing.currencies.clone())}
                    onchange={store.bind(|view| &mut view.filter.currency)} />
                <Menu label="Status" value={filter.status.clone()} choices={statuses}
                    onchange={store.bind(|view| &mut view.filter.status)} />
            </div>
            <div class="card listing">
                <div class="viewport" ref={viewport} {onscroll} role="table" aria-label="Plans"
                    aria-rowcount={(matching.len() + 1).to_string()} style={format!("--row: {ROW_HEIGHT}px")}>
                    <div class="row head" role="row" aria-rowindex="1">
                        <span role="columnheader"><span class="unseen">{"Pick"}</span></span>
                        {heading(store, "name", "Plan", "")}
                        {heading(store, "source", "Source", "wide")}
                        {heading(store, "price", "Price", "figure")}
                        {heading(store, "monthly", "Per month", "figure wide")}
                        <span role="columnheader" class="widest">{"Terms"}</span>
                        <span role="columnheader" class="wide">{"Status"}</span>
                    </div>
                    if !matching.is_empty() {
                        <div role="rowgroup" style={format!("height: {}px; padding-top: {}px", matching.len() * ROW_HEIGHT, first * ROW_HEIGHT)}>
                            {for drawn.map(|(position, &index)| row(store, position, &listing.rows[index]))}
                        </div>
                    }
                </div>
                if matching.is_empty() {
                    <div class="empty">
                        <h2>{"No plan matches"}</h2>
                        <button class="button" onclick={store.on(|state, _| state.view.filter = Default::default())}>{"Clear the filters"}</button>
                    </div>
                }
                <div class="foot">
                    <p role="status">
                        {format!("{} of {}", describe::number(matching.len() as u64), words::count(listing.rows.len(), "plan"))}
                        if picked > 0 { {format!(", {picked} picked")} }
                    </p>
                    if picked > 0 {
                        <button class="button quiet" onclick={store.on(|state, _| state.view.picked.clear())}>{"Clear"}</button>
                        <button class="button primary" onclick={store.go(Page::Cost)}>{"Compare"}{Icon::Arrow.draw()}</button>
                    }
                </div>
            </div>
        </>
    }
}

fn heading(store: &Store, key: &'static str, text: &str, class: &'static str) -> Html {
    let filter = &store.view.filter;
    let direction =
        (filter.sort == key).then_some(if filter.descending { "descending" } else { "ascending" });
    let onclick = store.on(move |state, _| {
        let filter = &mut state.view.filter;
        (filter.descending, filter.sort) = (filter.sort == key && !filter.descending, key.into());
    });
    html! { <span role="columnheader" {class} aria-sort={direction}><button {onclick}>{text}{Icon::Arrow.draw()}</button></span> }
}

/// The price in a few words, and what it buys.
fn price_cell(listed: &Wording<'_>) -> (String, String) {
    let units = listed
        .quantity()
        .map(|units| format!("{}, ", units.replacen("1 × ", "1 ", usize::from(listed.terms.quantity == 1))));
    (words::capitalized(&listed.short_price()), units.unwrap_or_default() + &listed.billing())
}

fn row(store: &Store, position: usize, row: &Row) -> Html {
    let (plan, today) = (store.library.plan(row.place), store.library.today);
    let reference = plan.reference();
    let listed = words::listed(plan, store.view.filter.currency.parse().ok(), today);
    let (price, billing) = listed.as_ref().map_or(("On request".into(), String::new()), price_cell);
    let promotion = plan.promotion.as_deref().filter(|coupon| coupon.is_redeemable(today));
    let mut terms: Vec<_> = listed.iter().flat_map(Wording::notes).collect();
    terms.extend(promotion.map(|it| format!("promotion: {}", describe::discount(&it.discount, it.duration))));
    terms.extend((!plan.add_ons.is_empty()).then(|| words::count(plan.add_ons.len(), "add-on")));
    let status = words::sale_status(plan, store.library.today);
    let is_picked = store.view.picked.contains(&reference);
    let toggle = {
        let reference = reference.clone();
        store.on(move |state, _| {
            state.view.picked.retain(|other| *other != reference);
            state.view.picked.extend((!is_picked).then(|| reference.clone()));
        })
    };
    html! {
        <div class={classes!("row", is_picked.then_some("picked"))} role="row" key={reference.clone()} aria-rowindex={(position + 2).to_string()}>
            <span role="cell"><label class="tick">
                <input type="checkbox" checked={is_picked} onchange={toggle} aria-label={format!("Pick {}", plan.name)}
                    aria-description={format!("{price}, {billing}")} />
            </label></span>
            <span role="cell">
                <button class="name clip" onclick={store.inspect(reference.clone())}>{&plan.name}</button>
                <small class="clip">if status != "On sale" { <span class="slim">{status}{" · "}</span> }{&plan.id}</small>
            </span>
            <span role="cell" class="wide">
                <span class="clip">{plan.vendor.title()}</span>
                <small class="clip">{&store.library.sources[row.place.0].draft.label}</small>
            </span>
            <span role="cell" class="figure"><b class="clip">{price}</b><small class="clip">{billing}</small></span>
            <span role="cell" class="figure wide">
                if let Some(monthly) = row.monthly {
                    <span class="clip">if row.amount != row.monthly { {"≈ "} }{describe::money(monthly, row.currency)}</span>
                }
                if let Some(percent) = row.saving { <small class="good">{format!("saves {percent}%")}</small> }
            </span>
            <span role="cell" class="widest terms" title={terms.join("\n")}>{words::capitalized(&terms.join("; "))}</span>
            <span role="cell" class="wide"><span class={classes!("pill", (status == "On sale").then_some("good"))}>{status}</span></span>
        </div>
    }
}
