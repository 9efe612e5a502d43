//! One file per command, each with its `Args` and `run`.

pub(crate) mod compare;
pub(crate) mod completions;
pub(crate) mod normalize;
pub(crate) mod quote;
