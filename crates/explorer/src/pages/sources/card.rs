use std::rc::Rc;

use plancompare_core::{AssumedCurrency, Error, Plan, Vendor, decode_text, describe};
use web_sys::HtmlInputElement;
use yew::prelude::*;

use super::monogram;
use crate::model::source::{Draft, Origin, Source};
use crate::model::view::Page;
use crate::model::{excerpt, words};
use crate::store::Store;
use crate::widgets::{Icon, Menu};

const SAMPLES: usize = 3;

pub(super) fn draw(store: &Store, source: &Rc<Source>) -> Html {
    let Draft { label, origin, .. } = &source.draft;
    let vendors = source.vendors();
    let titles: Vec<_> = vendors.iter().map(|vendor| vendor.title()).collect();
    let on_sale = source.plans().iter().filter(|plan| plan.is_on_sale(store.library.today)).count();
    let diagnostics = source.catalog().map_or(&[][..], |catalog| &catalog.diagnostics);
    let lacks_currency = !source.draft.assumed_currency.is_empty()
        || diagnostics.iter().any(|note| matches!(&*note.code, "missing-currency" | "inferred-currency"))
        || source.plans().iter().flat_map(|plan| &plan.offers).any(|offer| offer.currency.is_none());
    let is_vendor_open = source.draft.vendor.is_some()
        || source
            .reading
            .as_ref()
            .is_err_and(|error| matches!(error.code(), "ambiguous-vendor" | "unknown-vendor"));
    let show_diagnostics = {
        let label = label.clone();
        store.on(move |state, _| (state.view.page, state.sought_source) = (Page::Checks, Some(label.clone())))
    };
    let remove = {
        let label = label.clone();
        store.on(move |state, _| {
            state.set_library(state.library.without(|source| source.draft.label == label))
        })
    };
    html! {
        <li class="source" key={label.clone()}>
            if let Some(&vendor) = vendors.first() { {monogram(vendor)} }
            else { <span class="monogram failed">{Icon::Alert.draw()}</span> }
            <div class="about">
                <h2>{label}</h2>
                if let Some(catalog) = source.catalog() {
                    <p class="facts">
                        if !titles.is_empty() { <span>{titles.join(", ")}</span> }
                        <span>{format!("{}, {} on sale", words::count(catalog.plans.len(), "plan"), describe::number(on_sale as u64))}</span>
                        if let Some(day) = catalog.stale_since { <span>{format!("last confirmed {}", words::day(day))}</span> }
                        if !diagnostics.is_empty() {
                            <button class="link" onclick={show_diagnostics}>{words::count(diagnostics.len(), "diagnostic")}</button>
                        }
                    </p>
                }
                {samples(store, source)}
                if let Err(error) = &source.reading { {failure(&source.draft, error)} }
            </div>
            if is_vendor_open { {vendor_menu(store, &source.draft)} }
            if lacks_currency && *origin != Origin::Link { {currency_field(store, &source.draft)} }
            <button class="icon-button" aria-label={format!("Remove {label}")} onclick={remove}>{Icon::Close.draw()}</button>
        </li>
    }
}

/// The first plans on sale, as a quick proof of how the source was read.
fn samples(store: &Store, source: &Source) -> Html {
    let on_sale = source.plans().iter().filter(|plan| plan.is_on_sale(store.library.today));
    let sample = |plan: &Plan| {
        let offer = plan.offers.first()?;
        let phase = offer.regular()?;
        let amount = phase.price.total(1).filter(|_| plan.nearest_quantity(1) == 1)?;
        let price = format!(
            "{} {}",
            describe::money(amount, phase.currency.or(offer.currency)),
            words::billing(plan)?
        );
        let unit = plan
            .is_sold_by_quantity()
            .then(|| format!(" for 1 {}", plan.unit_label.as_deref().unwrap_or("unit")));
        Some(html! { <li class="clip">{&plan.name}{" "}<b>{price}</b>{unit}</li> })
    };
    let shown: Vec<_> = on_sale.take(SAMPLES).filter_map(sample).collect();
    html! { if !shown.is_empty() { <ul class="samples">{for shown}</ul> } }
}

fn failure(draft: &Draft, error: &Error) -> Html {
    let file = draft.files.iter().find(|file| Some(&*file.name) == error.input()).or(draft.files.first());
    let text = file.and_then(|file| decode_text(&file.bytes).ok());
    html! {
        <>
            <p class="failure" role="alert">{error.to_string()}</p>
            if let Some([before, at, after]) = text.zip(error.position()).map(|(text, at)| excerpt::around(&text.content, at)) {
                <pre class="fault">{before}<mark>{at}</mark>{after}</pre>
            }
        </>
    }
}

fn vendor_menu(store: &Store, draft: &Draft) -> Html {
    let vendors = Vendor::ALL
        .iter()
        .chain([&Vendor::Pricing2Yaml])
        .map(|vendor| (vendor.to_string(), vendor.title().into()));
    let choices: Vec<_> = [(String::new(), "Detect".into())].into_iter().chain(vendors).collect();
    let (value, draft) = (draft.vendor.map_or("", Vendor::as_str), draft.clone());
    let onchange = store
        .on(move |state, name: String| state.add(Draft { vendor: name.parse().ok(), ..draft.clone() }, true));
    html! { <Menu label="Vendor" {value} {choices} {onchange} /> }
}

fn currency_field(store: &Store, draft: &Draft) -> Html {
    let onchange = {
        let (store, draft) = (store.clone(), draft.clone());
        move |event: Event| {
            let input: HtmlInputElement = event.target_unchecked_into();
            let draft = Draft { assumed_currency: input.value().to_uppercase(), ..draft.clone() };
            store.change(move |state| {
                state.problem =
                    draft.assumed_currency.parse::<AssumedCurrency>().err().map(|e| e.to_string());
                if state.problem.is_none() {
                    state.add(draft, true);
                }
            });
        }
    };
    html! {
        <label class="field narrow">
            <span>{"Assume currency"}</span>
            <input value={draft.assumed_currency.clone()} placeholder="EUR or IN=INR" spellcheck="false" {onchange} />
        </label>
    }
}
