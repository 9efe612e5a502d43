//! JSON as a flat list of places in the text.
//!
//! A general parser would turn prices into floats, forget where each value stood and allocate for every
//! field that is ignored. This one keeps numbers as written, and any value can give its path and position.

mod lookup;
mod node;
mod scan;

use std::borrow::Cow;
use std::cell::RefCell;
use std::collections::HashSet;

pub(crate) use node::Node;

use crate::input::Format;
use crate::input::framing::Framing;
use crate::limits::MAX_VALUES;
use crate::{Error, Input, Text, decode_text};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Null,
    True,
    False,
    Number,
    Text,
    EscapedText,
    Array,
    Object,
    /// Never in a slot: what a field with two different values reads as.
    Conflict,
}

/// One value. An array or object is followed by everything in it.
#[derive(Clone, Copy)]
struct Slot {
    kind: Kind,
    /// In an object, whether the key is written with an escape.
    has_escaped_key: bool,
    /// A root is its own parent.
    parent: u32,
    /// In an object, where the key's text starts; in an array, the index.
    key: u32,
    start: u32,
    /// For an array or object, the slot after its last; for others, the end in the text.
    end: u32,
}

/// One input, holding one or more documents.
pub(crate) struct JsonFile<'a> {
    pub(crate) name: &'a str,
    /// The place among the inputs of a call.
    pub(crate) index: usize,
    pub(crate) text: Cow<'a, str>,
    pub(crate) is_windows_1252: bool,
    /// Whether `text` was written from another format, so that its lines are not the input's.
    is_converted: bool,
    slots: Vec<Slot>,
    /// For each slot, a quick test of its key. They stand apart so that a lookup reads several at once.
    key_marks: Vec<u8>,
    /// The slots of the fields that were looked up and have two different values.
    conflicts: RefCell<HashSet<u32>>,
    /// Each document's slot, with the HTTP status saved before it.
    roots: Vec<(u32, Option<u16>)>,
}

impl<'a> JsonFile<'a> {
    /// Reads JSON only, so that a program that needs no more links no other format's reader.
    pub(crate) fn parse_json(bytes: &'a [u8]) -> Result<Self, Error> {
        let decoded = decode_text(bytes)?;
        Format::of(&decoded.content).require_json()?;
        Self::scan(decoded, false, &mut { MAX_VALUES })
    }

    /// Reads an API's reply, in which any other format is only broken JSON.
    pub(crate) fn parse_reply(bytes: &'a [u8]) -> Result<Self, Error> {
        Self::scan(decode_text(bytes)?, false, &mut { MAX_VALUES })
    }

    /// Reads any format that the crate is built with. `value_budget` is shared by the inputs of a call.
    pub(crate) fn parse(input: Input<'a>, index: usize, value_budget: &mut usize) -> Result<Self, Error> {
        let file = decode_text(input.bytes).and_then(|decoded| {
            match Format::of(&decoded.content).to_json(&decoded.content)? {
                Some(json) => Self::scan(Text { content: json.into(), ..decoded }, true, value_budget),
                None => Self::scan(decoded, false, value_budget),
            }
        });
        Ok(Self { name: input.name, index, ..file.map_err(|error| error.in_input(input.name))? })
    }

    /// Reads JSON that was written from another format.
    pub(crate) fn converted(json: String) -> Result<Self, Error> {
        Self::scan(Text { content: json.into(), is_windows_1252: false }, true, &mut { MAX_VALUES })
    }

    fn scan(decoded: Text<'a>, is_converted: bool, value_budget: &mut usize) -> Result<Self, Error> {
        let text = decoded.content;
        // Growing would copy them, and vendors' replies take at least this many bytes for a value.
        let mut slots = Vec::with_capacity(text.len() / 14);
        let mut key_marks = Vec::with_capacity(slots.capacity());
        let mut roots = Vec::new();
        let mut framing = Framing::default();
        let mut rest = framing.skip(&text);
        let mut status = framing.http_status;
        let scanned = loop {
            if rest.is_empty() {
                break Ok(());
            }
            roots.push((slots.len() as u32, status));
            match scan::document(&text, text.len() - rest.len(), &mut slots, &mut key_marks, *value_budget) {
                Ok(end) => rest = framing.skip(&text[end..]),
                Err(error) => break Err(error),
            }
            status = framing.http_status;
        };
        let fault = match (scanned, status) {
            // The status explains an HTML or empty body better than a syntax error would.
            (_, Some(status @ 400..)) => Some(http_error(status)),
            // In Shift JIS and its kind, half of a character can be a backslash.
            (Err(error), _) if decoded.is_windows_1252 && error.code() == "invalid-json" => {
                Some(error.with_advice("; the file is not UTF-8, so save it as that first"))
            }
            (Err(error), _) => Some(error),
            _ if roots.is_empty() => Some(Error::new("empty-input", "there is no JSON in the input")),
            _ => None,
        };
        if let Some(error) = fault {
            return Err(error);
        }
        *value_budget -= slots.len();
        key_marks.extend(lookup::MARK_PADDING);
        Ok(Self {
            name: "",
            index: 0,
            is_converted,
            text,
            is_windows_1252: decoded.is_windows_1252,
            slots,
            key_marks,
            conflicts: RefCell::default(),
            roots,
        })
    }

    /// Each document, with the HTTP status saved before it.
    pub(crate) fn documents(&self) -> impl Iterator<Item = (Node<'_>, Option<u16>)> {
        self.roots.iter().map(|&(index, status)| (Node::new(self, index), status))
    }

    /// A field with two values, where there is one, explains why a document was not recognised.
    pub(crate) fn blame_conflict(&self, error: Error) -> Error {
        match self.conflicts().first() {
            Some(field) if error.code() != "vendor-error" => {
                field.error("invalid-json", "the field is given twice, with different values")
            }
            _ => error,
        }
    }

    /// The fields looked up so far that have two different values, in the order of the text.
    pub(crate) fn conflicts(&self) -> Vec<Node<'_>> {
        let conflicts = self.conflicts.borrow();
        let slots = 0..if conflicts.is_empty() { 0 } else { self.slots.len() as u32 };
        slots.filter(|index| conflicts.contains(index)).map(|index| Node::new(self, index)).collect()
    }
}

pub(crate) fn http_error(status: u16) -> Error {
    Error::new("vendor-error", format!("the reply is an HTTP {status} error, not a list of plans"))
}
