//! What the explorer holds and works out, apart from how it is drawn.

pub(crate) mod embed;
pub(crate) mod examples;
pub(crate) mod excerpt;
pub(crate) mod extras;
pub(crate) mod library;
pub(crate) mod link;
pub(crate) mod listing;
pub(crate) mod sorting;
pub(crate) mod source;
pub(crate) mod view;
pub(crate) mod words;

#[cfg(test)]
mod tests;
