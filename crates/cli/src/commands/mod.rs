//! One file per command, each with its `Args` and `run`.

pub(crate) mod check;
pub(crate) mod compare;
pub(crate) mod completions;
pub(crate) mod demo;
pub(crate) mod diff;
pub(crate) mod export;
pub(crate) mod fetch;
pub(crate) mod init;
pub(crate) mod normalize;
pub(crate) mod preview;
pub(crate) mod quote;
pub(crate) mod serve;
pub(crate) mod subscribe;

/// The exit status of `diff --exit-code` and `check` where they have something to report.
const SOMETHING_FOUND: u8 = 3;
