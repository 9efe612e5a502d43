//! Draws a plan comparison with Yew, in the browser and on the server.
//!
//! A drawing has three steps: `choices` has core compare the plans for the shopper's [`Options`], `wording` puts
//! the terms that it gives into words, and the components in `view` arrange those.
//!
//! The crate fetches nothing and does no arithmetic on money. Its markup has no listeners: each control is named
//! after the option that it sets, and whoever shows the table draws it again with that option changed.

#![warn(missing_docs)]

mod choices;
mod content;
mod locale;
mod options;
#[cfg(feature = "ssr")]
pub mod ssr;
mod view;
mod wording;

use plancompare_core::{Catalog, Date};
use yew::{Html, html};

pub use locale::Locale;
pub use options::{ATTRIBUTES, Attribute, Options};

/// The plans on sale `today`, with their controls. It is styled by the files in `styles/`.
pub fn table(catalog: &Catalog, options: &Options, locale: &Locale, today: Date) -> Html {
    html! { <view::Table ..wording::table(catalog, options, locale, today) /> }
}
