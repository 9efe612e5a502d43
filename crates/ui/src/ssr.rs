//! The table as HTML, so that prices paint before the wasm arrives, or with no script.

mod json_ld;
mod refusal;
mod regions;

use std::sync::LazyLock;

use futures_util::FutureExt;
use plancompare_core::{Catalog, Date, Plan};
use yew::{Html, LocalServerRenderer, Properties, component, html};

pub use json_ld::json_ld;
pub use refusal::refusal_page;
pub use regions::{Drawing, by_region};

use crate::locale::likeliest_country;
use crate::{Locale, Options, table, view, wording};

/// Each period adds a whole table to the markup, so the shell fetches any past these.
const MAX_OTHER_PERIODS: usize = 3;

/// Each style sheet, in order, with the markup that it is needed for. Every table needs those that have none.
static STYLES: LazyLock<Vec<(&str, String)>> = LazyLock::new(|| {
    let sheets = [
        ("", include_str!("../styles/base.css")),
        ("", include_str!("../styles/controls.css")),
        ("", include_str!("../styles/plan.css")),
        ("", include_str!("../styles/usage.css")),
        ("", include_str!("../styles/features.css")),
        ("", include_str!("../styles/cards.css")),
        ("", include_str!("../styles/options.css")),
        (r#"part="add-ons""#, include_str!("../styles/add-ons.css")),
        ("<table", include_str!("../styles/matrix.css")),
        ("<table", include_str!("../styles/versus.css")),
        ("", include_str!("../styles/print.css")),
    ];
    sheets.into_iter().map(|(needed_for, css)| (needed_for, minified(css))).collect()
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
///
/// With the option `periods=all`, a `<template>` follows for each other period of the switch.
pub fn fragment(catalog: &Catalog, options: &Options, today: Date) -> String {
    let locale = Locale::on_server(options.language()).with_translations(catalog);
    draw(catalog, &with_region(options), &locale, today)
}

fn draw(catalog: &Catalog, options: &Options, locale: &Locale, today: Date) -> String {
    let content = wording::table(catalog, options, locale, today);
    let periods = content.page.iter().filter(|_| options.all_periods).flat_map(|page| &page.controls.periods);
    let mut others = String::new();
    for period in periods.filter(|period| !period.chosen).take(MAX_OTHER_PERIODS) {
        let options = Options { period: period.value.parse().ok(), ..options.clone() };
        others += &format!("<template>{}</template>", markup(table(catalog, &options, locale, today)));
    }
    let html = markup(html! { <view::Table ..content /> }) + &others;
    let needed = STYLES.iter().filter(|(needed_for, _)| html.contains(needed_for));
    format!("<style>{}</style>{html}", needed.map(|(_, css)| css.as_str()).collect::<String>())
}

fn markup(html: Html) -> String {
    let renderer = LocalServerRenderer::<Root>::with_props(Tree { html }).hydratable(false);
    // Nothing in the tree waits, so one poll finishes it.
    renderer.render().now_or_never().unwrap_or_default()
}

/// A declarative shadow root, to go inside `<plan-compare>`.
pub fn shadow_root(catalog: &Catalog, options: &Options, today: Date) -> String {
    let options = Options { all_periods: true, ..options.clone() };
    format!(r#"<template shadowrootmode="open">{}</template>"#, fragment(catalog, &options, today))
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
