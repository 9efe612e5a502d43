//! The table as a Yew tree.

mod cards;
mod checkout;
mod controls;
mod matrix;
mod plan;
mod schedule;

use plancompare_core::{Catalog, Date};
use yew::virtual_dom::{VList, VTag};
use yew::{Html, html};

use crate::choices::Choices;
use crate::wording::Row;
use crate::{Locale, Options};

/// What every part of one drawing needs.
struct Scene<'a> {
    choices: Choices<'a>,
    options: &'a Options,
    locale: &'a Locale,
    today: Date,
}

/// The plans on sale `today`, with their controls. It is styled by the files in `styles/`.
pub fn table(catalog: &Catalog, options: &Options, locale: &Locale, today: Date) -> Html {
    let scene = Choices::new(catalog, options, today)
        .filter(|choices| !choices.comparison.columns.is_empty())
        .map(|choices| Scene { choices, options, locale, today });
    let body = match &scene {
        Some(scene) => {
            let notice = catalog.stale_since.map(|date| {
                text("p", "notice", "notice", locale.fill("notice.stale", &[("date", &locale.date(date))]))
            });
            let plans = if options.is_matrix { scene.matrix() } else { scene.cards() };
            list(vec![notice.unwrap_or_default(), scene.controls(), plans])
        }
        None => text("p", "state", "empty", locale.say("empty")),
    };
    // The shell reads the data attributes, so that it needs neither the catalog nor the text.
    html! {
        <div
            class="root"
            lang={locale.say("language")}
            dir={locale.say("direction")}
            data-theme={options.theme}
            data-locale={locale.tag.clone()}
            data-failed={locale.say("checkout.reload")}
            data-settings={scene.as_ref().map(Scene::settings)}
            data-summary={scene.as_ref().map(Scene::summary).unwrap_or_default()}
        >
            {body}
        </div>
    }
}

impl Scene<'_> {
    /// What a screen reader says when the prices change.
    fn summary(&self) -> String {
        let mut summary = String::new();
        for column in &self.choices.comparison.columns {
            let (price, period) = self.headline(column.entry());
            summary.extend([&column.title, ": ", &price, " ", &period, ". "]);
        }
        summary
    }
}

/// An element with a class and a part, either of which may be empty. Each `html!` compiles to code of
/// its own, so plain elements share this function to keep the wasm small.
#[inline(never)]
fn node(tag: &'static str, class: &'static str, part: &'static str, children: Vec<Html>) -> Html {
    let mut element = VTag::new(tag);
    for (name, value) in [("class", class), ("part", part)] {
        if !value.is_empty() {
            element.add_attribute(name, value);
        }
    }
    element.add_children(children);
    element.into()
}

#[inline(never)]
fn text(tag: &'static str, class: &'static str, part: &'static str, content: String) -> Html {
    node(tag, class, part, vec![content.into()])
}

/// A merchant's or vendor's words, which may run the other way from the interface.
fn foreign(content: &str) -> Html {
    text("bdi", "", "", content.to_owned())
}

#[inline(never)]
fn list(children: Vec<Html>) -> Html {
    VList::with_children(children, None).into()
}

fn line(tag: &'static str, class: &'static str, (label, figure): Row) -> Html {
    node(tag, class, "", vec![text("span", "", "", label), text("span", "", "", figure)])
}
