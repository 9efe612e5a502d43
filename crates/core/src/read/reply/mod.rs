//! What the vendors' adapters share: finding a reply's vendor and records, joining records, and reading
//! the kinds of field that several vendors have.

pub(crate) mod coupons;
pub(crate) mod detect;
mod entities;
pub(crate) mod fields;
pub(crate) mod goods;
pub(crate) mod html;
pub(crate) mod index;
pub(crate) mod markdown;
pub(crate) mod optional;
pub(crate) mod pairs;
pub(crate) mod products;
pub(crate) mod required;
pub(crate) mod rounding;
pub(crate) mod scopes;
pub(crate) mod usage;

pub(crate) use detect::{detect, refuse_error};

use crate::json::Node;
use crate::read::Reader;
use crate::{Error, Order, Unit, Vendor};

/// How to recognise and read one vendor's replies.
pub(crate) struct Adapter {
    pub(crate) vendor: Vendor,
    /// What the vendor says went wrong, where the document is its error reply.
    pub(crate) error: fn(Node<'_>) -> Option<String>,
    /// The list or record inside the vendor's envelope; `None` for anything that is not one.
    /// It is applied again to what it gives, so it may also take the wrapper off each record.
    pub(crate) unwrap: fn(Node<'_>) -> Option<Node<'_>>,
    /// Whether a record has the marks of this vendor's plans, or of what is joined to them.
    pub(crate) recognizes: fn(Node<'_>) -> bool,
    /// A looser test for when the caller names the vendor: has the record this vendor's id and a price or period?
    pub(crate) could_be_plan: fn(Node<'_>) -> bool,
    /// What a record is and what to pass instead, where it is this vendor's but no plan: a request, say.
    pub(crate) refusal: fn(Node<'_>) -> Option<&'static str>,
    /// Reads all replies at once. It fails only where they are of no use together.
    pub(crate) read: for<'a> fn(&Replies<'a>, &mut Reader) -> Result<(), Error>,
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

    fn first_record<'a>(&self, document: Node<'a>) -> Option<Node<'a>> {
        let mut first = None;
        self.walk(document, &mut |record| {
            first = Some(record);
            false
        });
        first
    }
}

/// Everything that one vendor sent.
pub(crate) struct Replies<'a> {
    adapter: &'static Adapter,
    /// Each reply whole, for what its envelope says.
    pub(crate) documents: Vec<Node<'a>>,
    /// The records of all replies, in order; some may not be objects.
    pub(crate) records: Vec<Node<'a>>,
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
        let document = document.in_any_spelling();
        self.documents.extend(pages(document, self.adapter));
        self.adapter.walk(document, &mut |record| {
            self.records.push(record);
            self.records.len() <= MAX_RECORDS
        });
    }

    pub(crate) fn add_if_own(&mut self, document: Node<'a>) {
        if (self.adapter.unwrap)(document.in_any_spelling()).is_some() {
            self.add(document);
        }
    }

    /// The records of one of the `documents`.
    pub(crate) fn records_of(&self, document: Node<'a>) -> Vec<Node<'a>> {
        let mut records = Vec::new();
        self.adapter.walk(document, &mut |record| {
            records.push(record);
            true
        });
        records
    }

    pub(crate) fn read(self, reader: &mut Reader) -> Result<(), Error> {
        if self.records.len() > MAX_RECORDS {
            return Err(crate::read::too_many_plans());
        }
        reader.reserve(self.records.len());
        let first = reader.plans_mut().len();
        (self.adapter.read)(&self, reader)?;
        // The order of a reply, often the newest first, is nobody's choice.
        for plan in reader.plans_mut().iter_mut().skip(first) {
            plan.order.get_or_insert(Order::Price);
        }
        Ok(())
    }

    /// Warns that the list is partial where an envelope's `total` is more than the plans read.
    pub(crate) fn check_total(&self, reader: &mut Reader, total: impl Fn(Node<'a>) -> Node<'a>) {
        let read = reader.plans_mut().iter().filter(|plan| plan.vendor == self.vendor()).count();
        let unreadable = self.records.iter().filter(|&&record| !(self.adapter.recognizes)(record));
        let stated = self.documents.iter().map(|&document| total(document)).max_by_key(|total| total.whole());
        let exceeds = |count: usize| stated.filter(|total| total.whole() > Some(count as u64));
        if let Some(total) = exceeds(read).and_then(|_| exceeds(read + unreadable.count())) {
            warn_partial(reader, total);
        }
    }

    /// Warns where a list has pages that say more is to come, and none that ends it.
    /// A vendor may have several lists, such as products and prices: `list_of` gives the number,
    /// below 32, of the list that a record came from.
    pub(crate) fn check_cursor(
        &self,
        reader: &mut Reader,
        has_more: &dyn Fn(Node<'a>) -> Option<(bool, Node<'a>)>,
        list_of: &dyn Fn(Node<'a>) -> u8,
    ) {
        let mut lists = [(None, false); 32];
        let mut has_empty_end = false;
        for &page in &self.documents {
            let Some((is_followed, mark)) = has_more(page) else { continue };
            match self
                .adapter
                .first_record(page)
                .and_then(|record| lists.get_mut(usize::from(list_of(record))))
            {
                Some((open, _)) if is_followed => *open = Some(mark),
                Some((_, is_ended)) => *is_ended = true,
                None => has_empty_end |= !is_followed,
            }
        }
        // An empty page does not show its list, so it ends one only where there is no other.
        let seen = lists.iter().filter(|(open, is_ended)| open.is_some() || *is_ended).count();
        for (open, is_ended) in lists {
            if let Some(mark) = open.filter(|_| !(is_ended || has_empty_end && seen == 1)) {
                warn_partial(reader, mark);
            }
        }
    }

    /// For vendors that mark the last page only by its being shorter than was asked for: 10 rows by
    /// default, and 100 at most. `is_plan` tells the list of plans from the vendor's others.
    pub(crate) fn check_full_pages(
        &self,
        reader: &mut Reader,
        is_plan: fn(Node<'a>) -> bool,
        message: &'static str,
    ) {
        let lists = self.documents.iter().filter_map(|&page| (self.adapter.unwrap)(page));
        let mut lists = lists.filter(|list| list.items().next().is_none_or(is_plan));
        let Some(first) = lists.next() else { return };
        let length = first.items().count();
        match length {
            _ if lists.any(|list| list.items().count() != length) => {}
            100 => reader.warn("partial-list", first, message),
            10 => reader.info("partial-list", first, message),
            _ => {}
        }
    }

    /// Fails where the replies hold only what belongs to plans, unless an empty page says that there are none.
    pub(crate) fn require_plans(&self, reader: &mut Reader, advice: &'static str) -> Result<(), Error> {
        let has_plans = reader.plans_mut().last().is_some_and(|plan| plan.vendor == self.vendor());
        match self.documents.first() {
            Some(first) if !has_plans && !reader.has_skipped() && self.empty_pages() == 0 => {
                Err(first.error("missing-prices", advice))
            }
            _ => Ok(()),
        }
    }

    /// Notes that `lists` lists which can change a price were not passed, unless empty pages may be those lists.
    pub(crate) fn note_unseen(&self, reader: &mut Reader, lists: usize, advice: &'static str) {
        if let Some(&first) = self.documents.first().filter(|_| self.empty_pages() < lists) {
            reader.info("missing-detail", first, advice);
        }
    }

    fn empty_pages(&self) -> usize {
        self.documents.iter().filter(|&&page| self.adapter.first_record(page).is_none()).count()
    }
}

/// Leaves room for a detail, a product and a price history beside each plan.
const MAX_RECORDS: usize = 4 * crate::limits::MAX_PLANS;

/// The document, or its items where it is a list of whole replies, as `jq --slurp` writes.
fn pages<'a>(document: Node<'a>, adapter: &Adapter) -> impl Iterator<Item = Node<'a>> {
    let is_list_of_pages =
        document.items().take(detect::RECORDS_TRIED).any(|item| (adapter.unwrap)(item).is_some());
    document.items().take_while(move |_| is_list_of_pages).chain((!is_list_of_pages).then_some(document))
}

/// What is in `data`. Some vendors report a failure beside it, which must not read as an empty list.
pub(crate) fn data_envelope(node: Node<'_>) -> Option<Node<'_>> {
    let data = node.get("data");
    let is_own = (data.is_array() || data.is_object())
        && !["id", "status", "success"].into_iter().any(|key| node.has(key));
    is_own.then_some(data)
}

/// Whether more pages follow, with the field that says so.
pub(crate) fn has_more(holder: Node<'_>) -> Option<(bool, Node<'_>)> {
    let mark = holder.get("has_more");
    Some((mark.flag()?, mark))
}

pub(crate) fn warn_partial(reader: &mut Reader, at: Node<'_>) {
    reader.warn("partial-list", at, "the list is partial: the vendor has more pages; save and pass them all");
}

/// The unit in a word such as `month`, `months` or `monthly`, in lower case.
pub(crate) fn english_unit(word: &str) -> Option<Unit> {
    match word {
        "hour" | "hours" | "hourly" => Some(Unit::Hour),
        "day" | "days" | "daily" => Some(Unit::Day),
        "week" | "weeks" | "weekly" => Some(Unit::Week),
        "month" | "months" | "monthly" => Some(Unit::Month),
        "year" | "years" | "yearly" => Some(Unit::Year),
        _ => None,
    }
}
