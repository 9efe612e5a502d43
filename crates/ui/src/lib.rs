//! Draws a plan comparison with Yew, in the browser and on the server.
//!
//! The crate fetches nothing and does no arithmetic. Its markup has no listeners: each control is named
//! after the option that it sets, and whoever shows the table draws it again with that option changed.

#![warn(missing_docs)]

mod choices;
mod locale;
mod options;
#[cfg(feature = "ssr")]
pub mod ssr;
mod view;
mod wording;

pub use locale::Locale;
pub use options::{ATTRIBUTES, Attribute, Options};
pub use view::table;
