use std::ops::Range;

use crate::json::Node;

/// A stretch of one input's decoded text.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// The input's index.
    pub input: usize,
    /// Byte offsets.
    pub range: Range<usize>,
}

impl Span {
    pub(super) fn of(node: Node<'_>) -> Self {
        Self { input: node.file.index, range: node.range() }
    }
}

/// A fact about a plan that can be traced to the input.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topic {
    /// The regular and introductory prices.
    Price,
    /// The currency and countries.
    Currency,
    /// The billing period and the number of charges.
    Period,
    /// The trial's length and price.
    Trial,
    /// The setup fee.
    SetupFee,
    /// The status and dates.
    Status,
}

/// Where in the input a plan came from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The plan's own record.
    pub record: Span,
    /// The values behind each fact; some may stand outside the record, in a product or a store.
    pub fields: Vec<(Topic, Span)>,
}

/// Kept in step with the catalog's plans and diagnostics.
#[derive(Default)]
pub(crate) struct Trace {
    pub(crate) plans: Vec<Origin>,
    pub(crate) diagnostics: Vec<Span>,
    pub(super) open: Option<Origin>,
}
