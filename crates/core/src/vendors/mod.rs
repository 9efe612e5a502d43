//! One adapter per vendor. Nothing outside this folder knows a vendor's field names.

mod detect;
pub(crate) mod html;
mod naming;

mod ascendott;
mod gatepay;
mod openpay;
mod pabbly;

pub(crate) use detect::{detect, refuse_error};

use crate::json::Node;
use crate::read::Reader;
use crate::{Error, Unit, Vendor};

const ADAPTERS: &[&Adapter] = &[&ascendott::ADAPTER, &pabbly::ADAPTER, &gatepay::ADAPTER, &openpay::ADAPTER];

pub(crate) struct Adapter {
    pub(crate) vendor: Vendor,
    /// What the vendor says went wrong, where the document is its error reply.
    error: fn(Node<'_>) -> Option<String>,
    /// The list or record inside the vendor's envelope; `None` for anything that is not one.
    /// It is applied again to what it gives, so it may also take the wrapper off each record.
    unwrap: fn(Node<'_>) -> Option<Node<'_>>,
    /// Whether a record has the marks of this vendor's plans, or of what is joined to them.
    recognizes: fn(Node<'_>) -> bool,
    /// A looser test for when the caller names the vendor: has the record this vendor's id and a price or period?
    could_be_plan: fn(Node<'_>) -> bool,
    /// Reads all replies at once. It fails only where they are of no use together.
    read: for<'a> fn(&Replies<'a>, &mut Reader) -> Result<(), Error>,
}

impl Adapter {
    /// Visits the records in an envelope, a bare list, a list of pages or a lone record, while `visit` is true.
    fn walk<'a>(&self, node: Node<'a>, visit: &mut dyn FnMut(Node<'a>) -> bool) -> bool {
        if node.is_array() {
            return node.items().all(|item| self.walk(item, visit));
        }
        match (self.unwrap)(node) {
            Some(inside) => inside.is_absent() || self.walk(inside, visit),
            None => visit(node),
        }
    }
}

/// Everything that one vendor sent.
pub(crate) struct Replies<'a> {
    adapter: &'static Adapter,
    /// Each reply whole, for what its envelope says.
    documents: Vec<Node<'a>>,
    /// The records of all replies, in order; some may not be objects.
    records: Vec<Node<'a>>,
}

impl<'a> Replies<'a> {
    pub(crate) fn new(adapter: &'static Adapter, document: Node<'a>) -> Self {
        let mut replies = Self { adapter, documents: Vec::new(), records: Vec::new() };
        replies.add(document);
        replies
    }

    pub(crate) fn vendor(&self) -> Vendor {
        self.adapter.vendor
    }

    pub(crate) fn add(&mut self, document: Node<'a>) {
        self.documents.extend(pages(document, self.adapter));
        self.adapter.walk(document, &mut |record| {
            self.records.push(record);
            self.records.len() <= MAX_RECORDS
        });
    }

    pub(crate) fn add_if_own(&mut self, document: Node<'a>) {
        if (self.adapter.unwrap)(document).is_some() {
            self.add(document);
        }
    }

    pub(crate) fn read(self, reader: &mut Reader) -> Result<(), Error> {
        if self.records.len() > MAX_RECORDS {
            return Err(crate::read::too_many_plans());
        }
        let plans = reader.plans_mut();
        plans.reserve_exact(self.records.len().min(crate::limits::MAX_PLANS));
        (self.adapter.read)(&self, reader)
    }

    /// Warns that the list is partial where an envelope's `total` is more than the plans read.
    fn check_total(&self, reader: &mut Reader, total: impl Fn(Node<'a>) -> Node<'a>) {
        let read = reader.plans_mut().iter().filter(|plan| plan.vendor == self.vendor()).count();
        let unreadable = self.records.iter().filter(|&&record| !(self.adapter.recognizes)(record));
        let stated = self.documents.iter().map(|&document| total(document)).max_by_key(|total| total.whole());
        let exceeds = |count: usize| stated.filter(|total| total.whole() > Some(count as u64));
        if let Some(total) = exceeds(read).and_then(|_| exceeds(read + unreadable.count())) {
            warn_partial(reader, total);
        }
    }
}

/// Leaves room for a detail, a product and a price history beside each plan.
const MAX_RECORDS: usize = 4 * crate::limits::MAX_PLANS;

/// The document, or its items where it is a list of whole replies, as `jq --slurp` writes.
fn pages<'a>(document: Node<'a>, adapter: &Adapter) -> impl Iterator<Item = Node<'a>> {
    let is_list_of_pages = document.items().next().and_then(adapter.unwrap).is_some();
    document.items().take_while(move |_| is_list_of_pages).chain((!is_list_of_pages).then_some(document))
}

fn warn_partial(reader: &mut Reader, at: Node<'_>) {
    reader.warn("partial-list", at, "the list is partial: the vendor has more pages; save and pass them all");
}

/// The unit in a word such as `month`, `months` or `monthly`, in lower case.
fn english_unit(word: &str) -> Option<Unit> {
    match word {
        "hour" | "hours" | "hourly" => Some(Unit::Hour),
        "day" | "days" | "daily" => Some(Unit::Day),
        "week" | "weeks" | "weekly" => Some(Unit::Week),
        "month" | "months" | "monthly" => Some(Unit::Month),
        "year" | "years" | "yearly" => Some(Unit::Year),
        _ => None,
    }
}
