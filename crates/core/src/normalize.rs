//! From saved replies to a catalog.

use crate::input::check_size;
use crate::json::{JsonFile, http_error};
use crate::limits::MAX_VALUES;
use crate::read::reply::{self, Replies};
use crate::read::{Reader, Trace, is_catalog, read_catalog};
use crate::{AssumedCurrency, Catalog, Error, Input, Origin, Span, Vendor};

/// What the input itself does not say.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// The vendor of every reply; unless set, each reply's is detected. Catalogs are read as such either way.
    pub vendor: Option<Vendor>,
    /// The plans' `source`; unless set, the vendor's name.
    pub source: Option<String>,
    /// Fills in only where the vendor states no currency.
    pub assume_currency: AssumedCurrency,
}

/// A catalog, with where each part of it came from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explained {
    /// What [`normalize`] gives.
    pub catalog: Catalog,
    /// Each input's decoded text, which the spans point into. YAML and CSV are given as JSON.
    pub texts: Vec<String>,
    /// One for each of the catalog's plans.
    pub origins: Vec<Origin>,
    /// One for each of the catalog's diagnostics.
    pub diagnostic_spans: Vec<Span>,
}

/// Reads vendors' replies and catalogs into one catalog, inactive plans included.
///
/// Replies of one vendor are joined: pages, a list and its details, products and their prices.
/// One bad plan leaves a diagnostic; input that cannot be used, or a vendor's error reply, is an error.
///
/// # A reply in minor units
///
/// ```
/// use plancompare_core::{Input, Options, Vendor, normalize};
///
/// let reply = br#"{"object": "list", "data": [{"id": "price_1", "object": "price", "active": true,
///     "currency": "usd", "unit_amount": 2450, "recurring": {"interval": "month", "interval_count": 1},
///     "product": {"id": "prod_1", "name": "Team"}}]}"#;
/// let catalog = normalize(&[Input { name: "prices.json", bytes: reply }], &Options::default())?;
///
/// let plan = catalog.find("price_1")?;
/// assert_eq!((plan.vendor, plan.name.as_str()), (Vendor::Stripe, "Team"));
/// assert_eq!(plan.offers[0].phases[0].price.total(1), Some("24.50".parse()?));
/// # Ok::<(), plancompare_core::Error>(())
/// ```
///
/// # A download that was cut off
///
/// ```
/// use plancompare_core::{Input, Options, normalize};
///
/// let input = Input { name: "prices.json", bytes: b"{\"data\": [\n{\"id\": " };
/// let error = normalize(&[input], &Options::default()).unwrap_err();
/// assert_eq!((error.code(), error.input()), ("truncated-json", Some("prices.json")));
/// assert_eq!(error.position(), Some((2, 8)));
/// ```
pub fn normalize(inputs: &[Input<'_>], options: &Options) -> Result<Catalog, Error> {
    Ok(read(&parse(inputs)?, options, None)?.0)
}

/// As [`normalize`], also telling which fields each price, period and trial came from.
///
/// ```
/// use plancompare_core::{Input, Options, Topic, explain};
///
/// let reply = br#"[{"id": "pro", "name": "Pro", "amount": 24.50, "currency": "USD",
///     "intervalType": "MONTHLY", "intervalCount": 1, "status": "ACTIVE"}]"#;
/// let explained = explain(&[Input { name: "", bytes: reply }], &Options::default())?;
///
/// let (_, span) = explained.origins[0].fields.iter().find(|(topic, _)| *topic == Topic::Price).unwrap();
/// assert_eq!(&explained.texts[span.input][span.range.clone()], "24.50");
/// # Ok::<(), plancompare_core::Error>(())
/// ```
pub fn explain(inputs: &[Input<'_>], options: &Options) -> Result<Explained, Error> {
    let files = parse(inputs)?;
    let (catalog, trace) = read(&files, options, Some(Trace::default()))?;
    let trace = trace.unwrap_or_default();
    let texts = files.into_iter().map(|file| file.text.into_owned()).collect();
    Ok(Explained { catalog, texts, origins: trace.plans, diagnostic_spans: trace.diagnostics })
}

/// Fails where `bytes` are not JSON or are `vendor`'s error reply, which some send with HTTP 200.
///
/// ```
/// use plancompare_core::{Vendor, check_reply};
///
/// assert!(check_reply(Vendor::Paystack, br#"{"status": true, "data": []}"#).is_ok());
/// let refused = check_reply(Vendor::Paystack, br#"{"status": false, "message": "Invalid key"}"#);
/// assert_eq!(refused.unwrap_err().code(), "vendor-error");
/// ```
pub fn check_reply(vendor: Vendor, bytes: &[u8]) -> Result<(), Error> {
    let file = JsonFile::parse_reply(bytes)?;
    file.documents().try_for_each(|(document, _)| reply::refuse_error(document, Some(vendor)))
}

fn parse<'a>(inputs: &[Input<'a>]) -> Result<Vec<JsonFile<'a>>, Error> {
    if inputs.is_empty() {
        return Err(Error::new("empty-input", "there is no input"));
    }
    let mut bytes = 0usize;
    for input in inputs {
        bytes = bytes.saturating_add(input.bytes.len());
        check_size(bytes).map_err(|error| error.in_input(input.name))?;
    }
    let mut value_budget = MAX_VALUES;
    inputs
        .iter()
        .enumerate()
        .map(|(index, &input)| JsonFile::parse(input, index, &mut value_budget))
        .collect()
}

fn read(
    files: &[JsonFile<'_>],
    options: &Options,
    trace: Option<Trace>,
) -> Result<(Catalog, Option<Trace>), Error> {
    let mut reader = Reader::default();
    reader.source.clone_from(&options.source);
    reader.assumed.clone_from(&options.assume_currency);
    reader.names_inputs = files.len() > 1;
    reader.trace = trace;

    // Each vendor's replies are read together, at the place of the first.
    let mut batches = Vec::new();
    let mut replies: Vec<Replies<'_>> = Vec::new();
    let mut empty_replies = Vec::new();
    for file in files {
        reader.note_encoding(file);
        for (document, status) in file.documents() {
            if let Some(status @ 400..) = status {
                reply::refuse_error(document, options.vendor)?;
                return Err(http_error(status).in_input(file.name));
            }
            if is_catalog(document) {
                batches.push(Some(document));
                continue;
            }
            let detected =
                reply::detect(document, options.vendor).map_err(|error| file.blame_conflict(error));
            let Some(adapter) = detected? else {
                empty_replies.push(document);
                continue;
            };
            match replies.iter_mut().find(|replies| replies.vendor() == adapter.vendor) {
                Some(replies) => replies.add(document),
                None => {
                    replies.push(Replies::new(adapter, document));
                    batches.push(None);
                }
            }
        }
    }
    // An empty page shows no vendor, but can tell that a list is complete.
    for document in empty_replies {
        replies.iter_mut().for_each(|replies| replies.add_if_own(document));
    }
    let mut replies = replies.into_iter();
    for catalog in batches {
        match catalog {
            Some(document) => read_catalog(&mut reader, document)?,
            None => replies.next().map_or(Ok(()), |replies| replies.read(&mut reader))?,
        }
    }
    files.iter().for_each(|file| reader.note_duplicate_keys(file));
    reader.into_catalog()
}
