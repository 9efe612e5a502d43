//! Bringing plans: the first screen.

mod card;

use plancompare_core::Vendor;
use web_sys::{HtmlInputElement, HtmlTextAreaElement};
use yew::prelude::*;

use crate::browser;
use crate::model::examples::{EXAMPLES, Example};
use crate::model::view::Page;
use crate::model::words;
use crate::store::StoreProps;
use crate::widgets::Icon;

#[component]
pub(crate) fn Sources(StoreProps { store }: &StoreProps) -> Html {
    let library = &store.library;
    let plan_count = library.listing().rows.len();
    let tour = {
        let store = store.clone();
        move |_| store.bring_examples(vec![EXAMPLES[0]], Some(Page::Cost))
    };
    let example = |example: &Example| {
        let (store, example) = (store.clone(), *example);
        let is_open = library.source(&example.label()).is_some();
        html! {
            <li>
                <button class="example" onclick={move |_| store.bring_examples(vec![example], None)}>
                    {monogram(example.vendor)}
                    <span><b>{example.vendor.title()}</b>{" "}<small>{example.theme}</small></span>
                    if is_open { <span role="img" aria-label="open">{Icon::Check.draw()}</span> }
                </button>
            </li>
        }
    };
    html! {
        <>
            if library.sources.is_empty() {
                <div class="hero">
                    <h1>{"See your pricing the way a buyer pays it"}</h1>
                    <p>{"Bring plans from fifteen billing vendors. Compare what they really cost, catch mistakes, \
                         and build the table for your site."}</p>
                    <div class="actions">
                        <button class="button primary" onclick={tour}>{"See an example"}{Icon::Arrow.draw()}</button>
                        <p class="promise">{Icon::Lock.draw()}{"What you paste or drop stays in this browser. No keys needed."}</p>
                    </div>
                </div>
            } else {
                <section aria-label="Your sources" class="stack">
                    <ul class="card rows">{for library.sources.iter().map(|source| card::draw(store, source))}</ul>
                    if plan_count > 0 {
                        <p class="actions">
                            <button class="button primary" onclick={store.go(Page::Plans)}>
                                {format!("Browse {}", words::count(plan_count, "plan"))}{Icon::Arrow.draw()}
                            </button>
                            <button class="button" onclick={store.go(Page::Cost)}>{"Compare cost"}</button>
                        </p>
                    }
                </section>
            }
            <div class="ways">
                <Paste store={store.clone()} />
                <div class="stack"><Files store={store.clone()} /><Table store={store.clone()} /></div>
            </div>
            <section class="stack">
                <h2>{"Or open an example"}</h2>
                <ul class="examples">{for EXAMPLES.iter().map(example)}</ul>
            </section>
        </>
    }
}

fn monogram(vendor: Vendor) -> Html {
    let hue = Vendor::ALL.iter().position(|other| *other == vendor).map_or(0, |index| index * 150 % 360);
    // Four vendors begin with "Pa".
    let letters = match vendor {
        Vendor::Paddle => "Pd",
        Vendor::PayPal => "PP",
        Vendor::Paystack => "Ps",
        Vendor::Pabbly => "Pb",
        _ => &vendor.title()[..2],
    };
    html! { <span class="monogram" style={format!("--hue: {hue}")} aria-hidden="true">{letters}</span> }
}

#[component]
fn Paste(StoreProps { store }: &StoreProps) -> Html {
    let area = use_node_ref();
    // Text that failed stays to be mended; text that was read is a source now.
    use_effect_with(store.library.clone(), {
        let area = area.clone();
        move |library| {
            let Some(area) = area.cast::<HtmlTextAreaElement>() else { return };
            let text = area.value();
            let mut read = library.sources.iter().filter(|source| source.reading.is_ok());
            if read.any(|source| *source.draft.files[0].bytes == *text.as_bytes()) {
                area.set_value("");
            }
        }
    });
    let onsubmit = {
        let (store, area) = (store.clone(), area.clone());
        move |event: SubmitEvent| {
            event.prevent_default();
            area.cast::<HtmlTextAreaElement>().into_iter().for_each(|area| store.bring_text(area.value()));
        }
    };
    html! {
        <form class="card padded stack paste" {onsubmit}>
            <h2><label for="paste">{"Paste JSON"}</label></h2>
            <textarea id="paste" ref={area} required=true spellcheck="false" autocomplete="off"
                placeholder="A vendor's reply or a plancompare catalog. The vendor is detected." />
            <p class="actions"><button class="button">{"Read plans"}</button></p>
        </form>
    }
}

#[component]
fn Files(StoreProps { store }: &StoreProps) -> Html {
    let store = store.clone();
    let onchange = move |event: Event| {
        let input: HtmlInputElement = event.target_unchecked_into();
        store.bring_files(browser::listed(input.files()));
        input.set_value("");
    };
    html! {
        <label class="drop">
            {Icon::Upload.draw()}
            <b>{"Drop files here, or choose them"}</b>
            <small>{"Pages, details and products of one vendor are joined."}</small>
            <input type="file" multiple=true {onchange} />
        </label>
    }
}

#[component]
fn Table(StoreProps { store }: &StoreProps) -> Html {
    let input = use_node_ref();
    let usual = format!("{}/v1/tables/main", browser::element_host());
    let onsubmit = {
        let (store, input, usual) = (store.clone(), input.clone(), usual.clone());
        move |event: SubmitEvent| {
            event.prevent_default();
            let typed = input.cast::<HtmlInputElement>().map(|input| input.value());
            store.bring_table(&typed.filter(|text| !text.trim().is_empty()).unwrap_or_else(|| usual.clone()));
        }
    };
    html! {
        <form class="card padded stack" {onsubmit}>
            <h2><label for="table">{"Load a proxy's table"}</label></h2>
            <p class="joined">
                <input id="table" ref={input} inputmode="url" spellcheck="false" placeholder={usual} />
                <button class="button">{"Load"}</button>
            </p>
        </form>
    }
}
