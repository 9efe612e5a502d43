//! The table as HTML, so that prices paint before the wasm arrives, or with no script.

mod json_ld;

use std::sync::LazyLock;

use futures_util::FutureExt;
use plancompare_core::{Catalog, Date};
use yew::{Html, LocalServerRenderer, Properties, component};

pub use json_ld::json_ld;

use crate::{Locale, Options, table};

static STYLESHEET: LazyLock<String> = LazyLock::new(|| {
    minified(concat!(
        include_str!("../styles/base.css"),
        include_str!("../styles/controls.css"),
        include_str!("../styles/plan.css"),
        include_str!("../styles/cards.css"),
        include_str!("../styles/matrix.css"),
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
    let html = table(catalog, options, &Locale::on_server(&options.locale), today);
    let renderer = LocalServerRenderer::<Root>::with_props(Tree { html }).hydratable(false);
    // Nothing in the tree waits, so one poll finishes it.
    let markup = renderer.render().now_or_never().unwrap_or_default();
    format!("<style>{}</style>{markup}", *STYLESHEET)
}

/// A declarative shadow root, to go inside `<plan-compare>`.
pub fn shadow_root(catalog: &Catalog, options: &Options, today: Date) -> String {
    format!(r#"<template shadowrootmode="open">{}</template>"#, fragment(catalog, options, today))
}

/// Options with equal keys give the same HTML for this catalog on the same day.
pub fn cache_key(catalog: &Catalog, options: &Options) -> String {
    let plan = |name: &Option<String>| Some(catalog.find(name.as_ref()?).ok()?.reference());
    let period = options.period_in(catalog);
    let region = options.region.filter(|_| options.country.is_none());
    let Options { currency, country, quantity, locale, is_matrix, only_differences, theme, .. } = options;
    let plans = [plan(&options.highlight), plan(&options.current)];
    serde_json::json!([
        period,
        currency,
        country,
        region,
        quantity,
        locale,
        is_matrix,
        only_differences,
        theme,
        plans
    ])
    .to_string()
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
