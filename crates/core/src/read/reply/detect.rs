//! Tells whose reply a document is.

use super::Adapter;
use crate::error::excerpt;
use crate::json::Node;
use crate::limits::MAX_PAGES;
use crate::vendors::ADAPTERS;
use crate::{Error, Vendor};

/// Enough to see past a few damaged plans at the head of a list.
pub(crate) const RECORDS_TRIED: usize = 50;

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
    // Spelling tells some vendors apart (`planCode`, `plan_code`), so it is ignored only where nothing else fits.
    adapter_for(document, vendor).or_else(|error| match error.code() {
        "vendor-error" | "not-plans" => Err(error),
        _ => adapter_for(document.in_any_spelling(), vendor).map_err(|respelt| match respelt.code() {
            "vendor-error" | "not-plans" => respelt,
            _ => error,
        }),
    })
}

fn adapter_for(document: Node<'_>, vendor: Option<Vendor>) -> Result<Option<&'static Adapter>, Error> {
    let fits: Vec<_> = ADAPTERS.iter().map(|&adapter| (adapter, fit(adapter, document))).collect();
    let with_fit =
        |wanted: Fit| fits.iter().filter(move |(_, fit)| *fit == wanted).map(|&(adapter, _)| adapter);
    let is_allowed = |adapter: &&Adapter| vendor.is_none_or(|vendor| vendor == adapter.vendor);

    let mut owners = with_fit(Fit::Own).filter(is_allowed);
    match (owners.next(), owners.next()) {
        (Some(adapter), None) => {
            refuse_errors(document, Some(adapter.vendor))?;
            return Ok(Some(adapter));
        }
        (Some(one), Some(other)) => return Err(ambiguous(document, one, other)),
        _ => {}
    }
    refuse_errors(document, vendor)?;
    refuse_errors(document, None)?;
    if with_fit(Fit::Empty).any(|adapter| is_allowed(&adapter)) {
        return Ok(None);
    }
    let is_fragment =
        |adapter: &&Adapter| !adapter.walk(document, &mut |record| !(adapter.could_be_plan)(record));
    let owner = with_fit(Fit::Own).next();
    let fragment = candidates(vendor).find(is_fragment).filter(|_| vendor.is_some());
    if owner.is_none() && fragment.is_none() {
        refuse_other_record(document)?;
    }
    let Some(vendor) = vendor else {
        let mut fitting = candidates(None).filter(is_fragment);
        let message = match (fitting.next(), fitting.next()) {
            (Some(one), Some(other)) => return Err(ambiguous(document, one, other)),
            (Some(one), None) => {
                format!("this may be part of a plan from {}; if it is, name the vendor", one.vendor.title())
            }
            _ => "this is not a plan or a list of plans from a known vendor, nor a catalog".to_owned(),
        };
        return Err(document.error("unknown-vendor", message));
    };
    let title = vendor.title();
    if let Some(owner) = owner {
        return Err(
            document.error("wrong-vendor", format!("this looks like {}, not {title}", owner.vendor.title()))
        );
    }
    let message = || format!("this is not a plan or a list of plans from {title}");
    fragment.map(Some).ok_or_else(|| document.error("wrong-vendor", message()))
}

fn ambiguous(document: Node<'_>, one: &Adapter, other: &Adapter) -> Error {
    let (one, other) = (one.vendor.title(), other.vendor.title());
    document.error("ambiguous-vendor", format!("this fits both {one} and {other}; name the vendor"))
}

/// Fails where a vendor knows the document as something other than its plans.
fn refuse_other_record(document: Node<'_>) -> Result<(), Error> {
    match ADAPTERS.iter().find_map(|adapter| (adapter.refusal)(adapter.first_record(document)?)) {
        Some(cause) => Err(document.error("not-plans", ["this is ", cause].concat())),
        None => Ok(()),
    }
}

/// As [`refuse_error`], also for a failed page in an array of pages.
fn refuse_errors(document: Node<'_>, vendor: Option<Vendor>) -> Result<(), Error> {
    refuse_error(document, vendor)?;
    document.items().take(MAX_PAGES).try_for_each(|page| refuse_error(page, vendor))
}

/// Fails where the document is an error reply from `vendor`, or with `None` from any.
pub(crate) fn refuse_error(document: Node<'_>, vendor: Option<Vendor>) -> Result<(), Error> {
    let mut errors =
        candidates(vendor).filter_map(|adapter| Some((adapter.vendor, (adapter.error)(document)?)));
    let (sender, said) = match (errors.next(), errors.next()) {
        (Some((sender, said)), None) => (Some(sender), said),
        (Some((_, said)), Some(_)) => (None, said),
        _ => match unfamiliar_error(document) {
            Some(said) => (vendor, said),
            None => return Ok(()),
        },
    };
    let sender = sender.map_or("the vendor", Vendor::title);
    Err(document.error("vendor-error", format!("{sender} replied with an error: {}", without_secrets(&said))))
}

/// A failure in no vendor's documented form, as a gateway in front of one may send.
fn unfamiliar_error(document: Node<'_>) -> Option<String> {
    let error = document.get("errors").items().next().unwrap_or(document.get("error"));
    // Beside `success`, an error may only mean an empty list, which is an adapter's to judge.
    let is_worded = error.text().is_some() && error.flag() != Some(false) && !document.has("success");
    let has_failed = (error.fields().next().is_some() || is_worded) && !document.has("id");
    has_failed.then(|| error_code(&[error.get("code").or(error.get("type"))], error.get("message").or(error)))
}

/// Whether an object has no other fields, which tells a plain shape from a richer one without naming that.
pub(crate) fn has_only(object: Node<'_>, keys: &[&str]) -> bool {
    object.fields().all(|(key, _)| keys.contains(&&*key))
}

/// An error's codes. Its `message` can echo a key, so that only adds a hint in our own words.
pub(crate) fn error_code(codes: &[Node<'_>], message: Node<'_>) -> String {
    let (codes, message) = (error_text(codes), message.word());
    let blames_key =
        ["api key", "invalid key", "secret key", "authenticat"].iter().any(|mark| message.contains(mark));
    let codes = if codes.is_empty() { "the request was refused" } else { &codes };
    [codes, if blames_key { "; check the credentials" } else { "" }].concat()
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
pub(crate) fn error_text(parts: &[Node<'_>]) -> String {
    parts.iter().filter_map(|part| part.text()).collect::<Vec<_>>().join(": ")
}
