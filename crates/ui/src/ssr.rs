//! The table as HTML, so that prices paint before the wasm arrives, or with no script.

mod json_ld;
mod refusal;

use std::sync::LazyLock;

use futures_util::FutureExt;
use plancompare_core::{Catalog, Date, Plan};
use yew::{Html, LocalServerRenderer, Properties, component};

pub use json_ld::json_ld;
pub use refusal::refusal_page;

use crate::locale::likeliest_country;
use crate::{Locale, Options, table};

static STYLESHEET: LazyLock<String> = LazyLock::new(|| {
    minified(concat!(
        include_str!("../styles/base.css"),
        include_str!("../styles/controls.css"),
        include_str!("../styles/plan.css"),
        include_str!("../styles/usage.css"),
        include_str!("../styles/features.css"),
        include_str!("../styles/cards.css"),
        include_str!("../styles/options.css"),
        include_str!("../styles/add-ons.css"),
        include_str!("../styles/matrix.css"),
        include_str!("../styles/versus.css"),
        include_str!("../styles/print.css"),
    ))
});

#[derive(Properties, PartialEq)]
struct Tree {
    html: Html,
}

#[component]
fn Root(tree: &Tree) -> Html {
    tree.html.clone()
}

/// `<style>…</style><div>…</div>`, for a shadow root. Shells of earlier releases rely on this shape.
pub fn fragment(catalog: &Catalog, options: &Options, today: Date) -> String {
    let html = table(
        catalog,
        &with_region(options),
        &Locale::on_server(options.language()).with_translations(catalog),
        today,
    );
    format!("<style>{}</style>{}", *STYLESHEET, markup(html))
}

fn markup(html: Html) -> String {
    let renderer = LocalServerRenderer::<Root>::with_props(Tree { html }).hydratable(false);
    // Nothing in the tree waits, so one poll finishes it.
    renderer.render().now_or_never().unwrap_or_default()
}

/// A declarative shadow root, to go inside `<plan-compare>`.
pub fn shadow_root(catalog: &Catalog, options: &Options, today: Date) -> String {
    format!(r#"<template shadowrootmode="open">{}</template>"#, fragment(catalog, options, today))
}

/// Options with equal keys give the same HTML for this catalog on the same day.
pub fn cache_key(catalog: &Catalog, options: &Options) -> String {
    // A name that fits no plan or group marks nothing, whatever it is.
    let plan = |name: &Option<String>| {
        let name = name.as_ref()?;
        let is_group = || catalog.plans.iter().any(|plan| plan.is_in_group(name));
        Some(
            catalog
                .find(name)
                .map(Plan::reference)
                .ok()
                .or_else(|| is_group().then(|| name.clone()))
                .unwrap_or_default(),
        )
    };
    // Every option is in the key. These are only made alike where they draw alike, so that few pages are kept.
    let options = with_region(options);
    let alike = Options {
        period: options.period_in(catalog),
        highlight: plan(&options.highlight).filter(|name| !name.is_empty()),
        current: plan(&options.current),
        region: options.guessed_country().filter(|_| options.country.is_none()),
        located: None,
        lang: Some(options.language().to_owned()),
        locale: None,
        ..options
    };
    format!("{alike:?}")
}

/// A browser always tells a region. Without one, the language's likeliest stands in, as it does in the shell.
fn with_region(options: &Options) -> Options {
    let likeliest = || likeliest_country(options.locale.as_ref().or(options.lang.as_ref())?);
    Options { region: options.region.or_else(likeliest), ..options.clone() }
}

/// Drops comments and the spaces that our own stylesheets do not need.
fn minified(css: &str) -> String {
    let code = css.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, after)| after));
    let mut css = code.flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ");
    for (spaced, tight) in [(" { ", "{"), ("; ", ";"), (";}", "}"), ("} ", "}"), (": ", ":"), (", ", ",")] {
        css = css.replace(spaced, tight);
    }
    css
}
