//! One component for each page, and the dialog for taking things away.

mod checks;
mod cost;
mod diff;
mod embed;
mod inspect;
mod plans;
mod preview;
mod share;
mod sources;

pub(crate) use checks::Checks;
pub(crate) use cost::Cost;
pub(crate) use diff::Diff;
pub(crate) use embed::EmbedBuilder;
pub(crate) use inspect::Inspect;
pub(crate) use plans::Plans;
pub(crate) use share::Share;
pub(crate) use sources::Sources;
