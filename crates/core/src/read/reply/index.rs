//! Finds the records that belong to a plan: its product, prices, add-ons and features.

use std::borrow::Cow;
use std::cell::Cell;

use foldhash::HashMap;

use crate::Error;
use crate::json::Node;

/// A record is read again for each plan that it belongs to, so a small input could ask for endless work.
const MAX_JOINED_BYTES: usize = 512 * 1024 * 1024;

/// Records by a key, each key's in the order of the input.
#[derive(Default)]
pub(crate) struct Index<'a> {
    records: HashMap<Cow<'a, str>, Records<'a>>,
    joined_bytes: Cell<usize>,
    /// A record that came without a key, and so could belong to any plan.
    pub(crate) stray: Option<Node<'a>>,
}

struct Records<'a> {
    list: List<'a>,
    bytes: usize,
}

/// Most keys have one record, which needs no allocation.
enum List<'a> {
    One(Node<'a>),
    Several(Vec<Node<'a>>),
}

impl<'a> Records<'a> {
    fn all(&self) -> &[Node<'a>] {
        match &self.list {
            List::One(only) => std::slice::from_ref(only),
            List::Several(all) => all,
        }
    }

    fn push(&mut self, record: Node<'a>) {
        self.bytes += record.range().len();
        match &mut self.list {
            List::One(first) => self.list = List::Several(vec![*first, record]),
            List::Several(all) => all.push(record),
        }
    }
}

impl<'a> Index<'a> {
    pub(crate) fn add(&mut self, key: Option<Cow<'a, str>>, record: Node<'a>) {
        let Some(key) = key else { return self.stray = Some(record) };
        let first = || Records { list: List::One(record), bytes: record.range().len() };
        self.records.entry(key).and_modify(|records| records.push(record)).or_insert_with(first);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.records.is_empty()
    }

    pub(crate) fn has(&self, key: Node<'_>) -> bool {
        !self.is_empty() && key.text().is_some_and(|key| self.count(&key) > 0)
    }

    pub(crate) fn count(&self, key: &str) -> usize {
        self.records.get(key).map_or(0, |records| records.all().len())
    }

    pub(crate) fn named(&self, key: &str) -> &[Node<'a>] {
        let Some(records) = self.records.get(key) else {
            return &[];
        };
        self.joined_bytes.set(self.joined_bytes.get().saturating_add(records.bytes));
        if self.joined_bytes.get() > MAX_JOINED_BYTES { &[] } else { records.all() }
    }

    pub(crate) fn all(&self, key: Node<'_>) -> &[Node<'a>] {
        if self.is_empty() { &[] } else { key.text().map_or(&[], |key| self.named(&key)) }
    }

    pub(crate) fn first(&self, key: Node<'_>) -> Option<Node<'a>> {
        self.all(key).first().copied()
    }
}

/// Fails where an index has stopped answering, so that no plan stands without what belongs to it.
pub(crate) fn check_limit(indexes: &[&Index<'_>]) -> Result<(), Error> {
    if indexes.iter().any(|index| index.joined_bytes.get() > MAX_JOINED_BYTES) {
        let message =
            "the records that plans share, counted once for each plan, are past the limit of 512 MiB";
        return Err(Error::new("limit-exceeded", message));
    }
    Ok(())
}
