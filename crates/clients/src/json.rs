//! Reads a few fields of a reply without building a tree of it.

use std::borrow::Cow;
use std::fmt;

use serde::Deserializer;
use serde::de::{MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

/// The most rows that a list may have.
pub(crate) const MAX_ROWS: usize = 100_000;

/// The text of one JSON value. A field that is absent reads as null, so one odd row fails no list.
#[derive(Clone, Copy)]
pub(crate) struct Json<'a>(&'a str);

impl<'a> Json<'a> {
    pub const NULL: Self = Self("null");

    pub fn parse(bytes: &'a [u8]) -> Result<Self, serde_json::Error> {
        let bytes = bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes);
        serde_json::from_slice(bytes).map(|raw: &RawValue| Self(raw.get()))
    }

    pub fn of(bytes: &'a [u8]) -> Self {
        Self::parse(bytes).unwrap_or(Self::NULL)
    }

    /// The value at a dotted path; the empty path is this value.
    pub fn at(self, path: &str) -> Self {
        path.split_terminator('.').fold(self, |object, name| {
            let mut found = Self::NULL;
            object.each(|key, value| {
                if key == name {
                    found = value;
                }
            });
            found
        })
    }

    /// Visits an object's members, or an array's items under an empty key.
    pub fn each(self, visit: impl FnMut(&str, Self)) {
        // A scalar has no members, which is all that an error can mean here.
        let _ = serde_json::Deserializer::from_str(self.0).deserialize_any(Members(visit));
    }

    pub fn raw(self) -> &'a str {
        self.0
    }

    pub fn is_null(self) -> bool {
        self.0 == "null"
    }

    pub fn is_array(self) -> bool {
        self.0.starts_with('[')
    }

    /// An array's items, up to one more than [`MAX_ROWS`].
    pub fn items(self) -> Vec<Self> {
        let mut items = Vec::new();
        if self.is_array() {
            self.each(|_, item| {
                if items.len() <= MAX_ROWS {
                    items.push(item);
                }
            });
        }
        items
    }

    /// A string that is not empty, or a number or boolean as it is written.
    pub fn text(self) -> Option<String> {
        match self.0.as_bytes().first()? {
            b'"' => serde_json::from_str(self.0).ok().filter(|text: &String| !text.is_empty()),
            b'{' | b'[' | b'n' => None,
            _ => Some(self.0.into()),
        }
    }

    pub fn is(self, text: &str) -> bool {
        self.text().is_some_and(|own| own.trim().eq_ignore_ascii_case(text))
    }

    pub fn number(self) -> Option<usize> {
        self.text()?.trim().parse().ok()
    }
}

struct Members<F>(F);

impl<'a, F: FnMut(&str, Json<'a>)> Visitor<'a> for Members<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<(), A::Error> {
        while let Some((key, value)) = map.next_entry::<Cow<'a, str>, &'a RawValue>()? {
            (self.0)(&key, Json(value.get()));
        }
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'a>>(mut self, mut items: A) -> Result<(), A::Error> {
        while let Some(item) = items.next_element::<&'a RawValue>()? {
            (self.0)("", Json(item.get()));
        }
        Ok(())
    }
}
