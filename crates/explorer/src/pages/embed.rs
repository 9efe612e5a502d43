//! Choosing a table's looks, and the text to copy.

use plancompare_core::Plan;
use yew::prelude::*;

use super::preview::Preview;
use crate::browser::{self, value_of};
use crate::model::embed::{Embed, Feed, MAX_EMBEDDED, TRIAL_PROXY, hex_colour, serve_command};
use crate::model::view::Page;
use crate::model::words;
use crate::store::{Store, StoreProps};
use crate::widgets::{CopyButton, Field, Icon, Menu, Segments, choices, empty, plan_chips};

/// Until the user picks some, this many of the first source are shown.
const SUGGESTED_PLANS: usize = 8;

/// The first is the element's own.
const ACCENTS: [(&str, &str); 6] = [
    ("#4338ca", "Indigo"),
    ("#0369a1", "Blue"),
    ("#047857", "Green"),
    ("#b45309", "Amber"),
    ("#be123c", "Rose"),
    ("#18181b", "Ink"),
];

#[component]
pub(crate) fn EmbedBuilder(StoreProps { store }: &StoreProps) -> Html {
    let settings = &store.view.embed;
    let mut chosen = store.library.chosen(&store.view.picked, SUGGESTED_PLANS);
    if store.view.picked.is_empty() {
        let source_of = |plan: &Plan| store.library.place(&plan.reference()).map(|(source, _)| source);
        let first = chosen.first().and_then(|plan| source_of(plan));
        chosen.retain(|plan| source_of(plan) == first);
    }
    let embed = Embed::new(&store.library, &chosen, settings);
    if embed.plans.is_empty() {
        let action = html! { <button class="button primary" onclick={store.go(Page::Plans)}>{"Choose plans"}</button> };
        return empty(
            Icon::Code,
            "No chosen plan is on sale",
            "A table shows only what can be bought today.",
            action,
        );
    }
    let name = |plan: &&Plan| (plan.reference(), words::distinct_name(plan, &embed.plans));
    let highlights = [choices(&[("", "None")]), embed.plans.iter().map(name).collect()].concat();
    html! {
        <>
            {plan_chips(store, &embed.plans, false)}
            if chosen.len() > embed.plans.len() {
                <p class="note">
                    {Icon::Info.draw()}
                    {format!("Left out: {}. A table here holds up to {MAX_EMBEDDED} plans that are on sale.",
                        words::count(chosen.len() - embed.plans.len(), "plan"))}
                </p>
            }
            <div class="controls looks">
                <Segments label="Layout" value={settings.layout.clone()} choices={choices(&[("", "Cards"), ("matrix", "Matrix"), ("page", "Both")])}
                    onchange={store.bind(|view| &mut view.embed.layout)} />
                <Segments label="Theme" value={settings.theme.clone()} choices={choices(&[("", "Page's"), ("light", "Light"), ("dark", "Dark")])}
                    onchange={store.bind(|view| &mut view.embed.theme)} />
                <Segments label="Corners" value={settings.radius.clone()} choices={choices(&[("", "Round"), ("6", "Soft"), ("0", "Square")])}
                    onchange={store.bind(|view| &mut view.embed.radius)} />
                {accents(store)}
                <Menu label="Highlight" value={settings.highlight.clone()} choices={highlights}
                    onchange={store.bind(|view| &mut view.embed.highlight)} />
            </div>
            <Preview catalog={serde_json::to_string(&embed.catalog()).unwrap_or_default()} layout={embed.layout()}
                theme={embed.theme()} style={embed.declarations().join("; ")} />
            {instructions(store, &embed)}
        </>
    }
}

fn accents(store: &Store) -> Html {
    let chosen = &store.view.embed.accent;
    let current = if hex_colour(chosen).is_some() { chosen } else { ACCENTS[0].0 };
    let choose = store.bind(|view| &mut view.embed.accent);
    html! {
        <fieldset class="field">
            <legend>{"Colour"}</legend>
            <div class="swatches">
                for (colour, name) in ACCENTS {
                    <input type="radio" name="accent" aria-label={name} style={format!("--swatch: {colour}")}
                        checked={colour == current} onchange={choose.reform(move |_| colour.to_owned())} />
                }
                <input type="color" aria-label="Another colour" value={current.to_owned()}
                    oninput={choose.reform(|event: InputEvent| value_of(&event))} />
            </div>
        </fieldset>
    }
}

fn listing(title: &'static str, copy: &'static str, text: String) -> Html {
    html! {
        <section class="card pane" aria-label={title}>
            <div class="split"><h3>{title}</h3><CopyButton label={copy} text={text.clone()} /></div>
            <pre class="code unwrapped" tabindex="0">{text}</pre>
        </section>
    }
}

fn instructions(store: &Store, embed: &Embed<'_>) -> Html {
    let settings = &store.view.embed;
    let typed = Some(settings.proxy.trim()).filter(|text| !text.is_empty());
    let url = typed.filter(|text| text.contains("://")).and_then(browser::web_url);
    let host = url.as_ref().map(|url| url.origin() + url.pathname().trim_end_matches('/'));
    let usual_host = if embed.is_inline() { browser::element_host() } else { TRIAL_PROXY.into() };
    let host = host.unwrap_or_else(|| usual_host.clone());
    let deliveries = choices(&[("", "The snippet"), ("files", "Saved files"), ("live", "The vendor, live")]);
    let base_url = |feed: &Feed<'_>| {
        let usual = format!("{}'s usual one", feed.vendor?.title());
        let (name, placeholder) = (feed.name.clone(), feed.own_host().map_or(usual, String::from));
        let value = settings.base_urls.get(&name).cloned().unwrap_or_default();
        let onchange =
            store.on(move |state, text| drop(state.view.embed.base_urls.insert(name.clone(), text)));
        Some(
            html! { <Field label={format!("API address for {}", feed.name)} inputmode="url" {placeholder} {value} {onchange} /> },
        )
    };
    let download = |feed: &Feed<'_>| {
        let (name, text) = feed.file();
        let label = name.clone();
        html! { <button class="button" onclick={move |_| drop(browser::save(&name, &text))}>{Icon::Download.draw()}{label}</button> }
    };
    let saved: Vec<_> = embed.feeds.iter().filter(|feed| feed.vendor.is_none()).map(download).collect();
    let variables: Vec<_> =
        embed.feeds.iter().flat_map(Feed::credentials).map(|(_, variable)| variable).collect();
    html! {
        <>
            <h2 class="large part-head">{"Put it on your page"}</h2>
            <div class="controls addresses">
                <Segments label="Prices come from" value={settings.delivery.clone()} choices={deliveries}
                    onchange={store.bind(|view| &mut view.embed.delivery)} />
                <Field label={if embed.is_inline() { "Folder of plancompare.js" } else { "Your proxy's address" }} inputmode="url"
                    placeholder={usual_host} value={settings.proxy.clone()} invalid={typed.is_some() && url.is_none()}
                    onchange={store.bind(|view| &mut view.embed.proxy)} />
                if embed.plans.iter().any(|plan| plan.checkout_url.is_none()) {
                    <Field label="Checkout link" inputmode="url" placeholder="https://shop.example/buy?plan={id}"
                        value={settings.checkout_url.clone()} invalid={embed.checkout().is_err()}
                        onchange={store.bind(|view| &mut view.embed.checkout_url)} />
                }
                {for embed.feeds.iter().filter_map(base_url)}
            </div>
            <div role="alert">
                if typed.is_some() && url.is_none() { <p class="bad">{"The address must start with https:// or http://."}</p> }
                if let Err(error) = embed.checkout() { <p class="bad">{format!("The checkout link is left out: {}.", error.message())}</p> }
            </div>
            <ol class="steps">
                if !embed.is_inline() {
                    <li>{"Save the config as "}<code>{"plancompare.toml"}</code>{"."}</li>
                    if !saved.is_empty() { <li><span class="actions">{"Save beside it:"}{for saved}</span></li> }
                    if !variables.is_empty() { <li>{"On your server, set "}<code>{variables.join(", ")}</code>{"."}</li> }
                    <li>{"Run "}<code>{serve_command(&host)}</code>{"."}</li>
                }
                <li>{"Paste the snippet into your page."}if embed.is_inline() { {" It holds today's prices; to follow changes, have them come from the vendor."} }</li>
            </ol>
            <div class="panes">
                if !embed.is_inline() { {listing("Config", "Copy the config", embed.config())} }
                {listing("Snippet", "Copy the snippet", embed.snippet(&host))}
            </div>
        </>
    }
}
