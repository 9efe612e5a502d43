//! Tells whose reply a document is.

use super::{ADAPTERS, Adapter};
use crate::error::excerpt;
use crate::json::Node;
use crate::{Error, Vendor};

/// Enough to see past a few damaged plans at the head of a list.
const RECORDS_TRIED: usize = 50;

#[derive(PartialEq, Clone, Copy)]
enum Fit {
    Foreign,
    Empty,
    Own,
}

fn fit(adapter: &Adapter, document: Node<'_>) -> Fit {
    let (mut fit, mut tried) = (Fit::Empty, 0);
    adapter.walk(document, &mut |record| {
        fit = if (adapter.recognizes)(record) { Fit::Own } else { Fit::Foreign };
        tried += 1;
        fit == Fit::Foreign && tried < RECORDS_TRIED
    });
    fit
}

fn candidates(vendor: Option<Vendor>) -> impl Iterator<Item = &'static Adapter> {
    ADAPTERS.iter().copied().filter(move |adapter| vendor.is_none_or(|vendor| vendor == adapter.vendor))
}

/// The adapter for a reply; `None` for an empty list, which means the same from any vendor.
pub(crate) fn detect(document: Node<'_>, vendor: Option<Vendor>) -> Result<Option<&'static Adapter>, Error> {
    let fits: Vec<_> = ADAPTERS.iter().map(|&adapter| (adapter, fit(adapter, document))).collect();
    let with_fit =
        |wanted: Fit| fits.iter().filter(move |(_, fit)| *fit == wanted).map(|&(adapter, _)| adapter);
    let is_allowed = |adapter: &&Adapter| vendor.is_none_or(|vendor| vendor == adapter.vendor);

    let mut owners = with_fit(Fit::Own).filter(is_allowed);
    match (owners.next(), owners.next()) {
        (Some(adapter), None) => {
            super::pages(document, adapter).try_for_each(|page| refuse_error(page, Some(adapter.vendor)))?;
            return Ok(Some(adapter));
        }
        (Some(one), Some(other)) => {
            let (one, other) = (one.vendor.title(), other.vendor.title());
            return Err(document
                .error("ambiguous-vendor", format!("this fits both {one} and {other}; name the vendor")));
        }
        _ => {}
    }
    refuse_error(document, vendor)?;
    if with_fit(Fit::Empty).any(|adapter| is_allowed(&adapter)) {
        return Ok(None);
    }
    let Some(vendor) = vendor else {
        let message = "this is not a plan or a list of plans from a known vendor, nor a catalog; \
                       if it is part of one, name the vendor";
        return Err(document.error("unknown-vendor", message));
    };
    let title = vendor.title();
    if let Some(owner) = with_fit(Fit::Own).next() {
        return Err(
            document.error("wrong-vendor", format!("this looks like {}, not {title}", owner.vendor.title()))
        );
    }
    refuse_error(document, None)?;
    let is_fragment =
        |adapter: &&Adapter| !adapter.walk(document, &mut |record| !(adapter.could_be_plan)(record));
    match candidates(Some(vendor)).find(is_fragment) {
        Some(adapter) => Ok(Some(adapter)),
        None => {
            Err(document.error("wrong-vendor", format!("this is not a plan or a list of plans from {title}")))
        }
    }
}

/// Fails where the document is an error reply from `vendor`, or with `None` from any.
pub(crate) fn refuse_error(document: Node<'_>, vendor: Option<Vendor>) -> Result<(), Error> {
    let mut errors =
        candidates(vendor).filter_map(|adapter| Some((adapter.vendor, (adapter.error)(document)?)));
    let Some((sender, said)) = errors.next() else { return Ok(()) };
    let sender = if errors.next().is_none() { sender.title() } else { "the vendor" };
    Err(document.error("vendor-error", format!("{sender} replied with an error: {}", without_secrets(&said))))
}

/// Vendors echo keys and dashboard links in their errors.
fn without_secrets(said: &str) -> String {
    let is_secret = |word: &str| {
        let is_token = word.len() >= 20 && word.bytes().any(|byte| byte.is_ascii_digit());
        is_token || ["live_", "test_", "***", "://", "@"].iter().any(|mark| word.contains(mark))
    };
    let words: Vec<_> =
        said.split(' ').take(100).map(|word| if is_secret(word) { "[hidden]" } else { word }).collect();
    if said.is_empty() { "no reason is given".to_owned() } else { excerpt(&words.join(" "), 200) }
}

/// Joins the parts of an error that are there, as in `UNAUTHORIZED: invalid or expired token`.
pub(super) fn error_text(parts: &[Node<'_>]) -> String {
    parts.iter().filter_map(|part| part.text()).collect::<Vec<_>>().join(": ")
}
