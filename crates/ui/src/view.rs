//! The table as a Yew tree.

mod cards;
mod checkout;
mod controls;
mod markup;
mod matrix;
mod plan;
mod schedule;

use plancompare_core::{Catalog, Date};
use yew::{Html, html};

use self::markup::{list, text};
use self::plan::Headline;
use crate::choices::Choices;
use crate::{Locale, Options};

/// What every part of one drawing needs.
struct Scene<'a> {
    choices: Choices<'a>,
    /// One for each column.
    headlines: Vec<Headline>,
    options: &'a Options,
    locale: &'a Locale,
    today: Date,
}

/// The plans on sale `today`, with their controls. It is styled by the files in `styles/`.
pub fn table(catalog: &Catalog, options: &Options, locale: &Locale, today: Date) -> Html {
    let scene = Choices::new(catalog, options, today)
        .filter(|choices| !choices.comparison.columns.is_empty())
        .map(|choices| {
            let columns = choices.comparison.columns.iter();
            let headlines = columns.map(|column| Headline::new(column.entry(), locale)).collect();
            Scene { choices, headlines, options, locale, today }
        });
    let body = match &scene {
        Some(scene) => {
            let notice = catalog.stale_since.map(|date| {
                text("p", "notice", "notice", &locale.fill("notice.stale", &[("date", &locale.date(date))]))
            });
            let plans =
                if options.layout == crate::options::Layout::Matrix { scene.matrix() } else { scene.cards() };
            list(vec![notice.unwrap_or_default(), scene.controls(), plans])
        }
        None => text("p", "state", "empty", &locale.say("empty")),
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
        for (column, headline) in self.choices.comparison.columns.iter().zip(&self.headlines) {
            summary.extend([
                &column.title,
                ": ",
                &headline.figure,
                &headline.code,
                " ",
                &headline.period,
                ". ",
            ]);
        }
        summary
    }
}
