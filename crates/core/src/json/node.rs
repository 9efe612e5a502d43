use std::borrow::Cow;
use std::ops::Range;

use super::{JsonFile, Kind, Slot};
use crate::error::{excerpt, quoted};
use crate::input::surrogate_pair;
use crate::{Amount, Error};

/// A JSON value, or a field that is not there. Every method works on either, and on any type of
/// value, so that lookups chain and a fault still has a path.
#[derive(Clone, Copy)]
pub(crate) struct Node<'a> {
    pub(crate) file: &'a JsonFile<'a>,
    /// For a missing field, the value that lacks it.
    pub(super) index: u32,
    pub(super) missing: Option<&'static str>,
    /// A field that is given twice with different values. It reads as a value of no usable type.
    pub(super) is_conflicting: bool,
    /// See [`in_any_spelling`](Self::in_any_spelling).
    pub(super) ignores_spelling: bool,
}

impl<'a> Node<'a> {
    pub(super) fn new(file: &'a JsonFile<'a>, index: u32) -> Self {
        Self { file, index, missing: None, is_conflicting: false, ignores_spelling: false }
    }

    #[inline(always)]
    pub(super) fn slot(self) -> &'a Slot {
        &self.file.slots.as_slice()[self.index as usize]
    }

    #[inline(always)]
    pub(super) fn kind(self) -> Option<Kind> {
        match self.missing {
            Some(_) => None,
            None if self.is_conflicting => Some(Kind::Conflict),
            None => Some(self.slot().kind),
        }
    }

    #[inline(always)]
    fn slice(self, start: u32, end: u32) -> &'a str {
        self.file.text.get(start as usize..end as usize).unwrap_or_default()
    }

    pub(super) fn children(self, of: Kind) -> impl Iterator<Item = (Self, &'a Slot)> {
        let end = if self.kind() == Some(of) { self.slot().end } else { 0 };
        let mut next = self.index + 1;
        std::iter::from_fn(move || {
            let slot = self.file.slots.get(next as usize).filter(|_| next < end)?;
            let child = Self { index: next, ..self };
            next = if matches!(slot.kind, Kind::Array | Kind::Object) { slot.end } else { next + 1 };
            Some((child, slot))
        })
    }

    pub(super) fn key(self) -> Cow<'a, str> {
        let start = self.slot().key;
        let bytes = self.file.text.as_bytes();
        let (mut end, mut is_escaped) = (start, false);
        while let Some(&byte) = bytes.get(end as usize).filter(|&&byte| byte != b'"') {
            is_escaped |= byte == b'\\';
            end += 1 + u32::from(byte == b'\\');
        }
        let raw = self.slice(start, end);
        if is_escaped { unescape(raw).into() } else { raw.into() }
    }

    /// This value, or `other` where this one is absent and that one is not.
    pub(crate) fn or(self, other: Self) -> Self {
        if self.is_absent() && !other.is_absent() { other } else { self }
    }

    /// An array's items; nothing for any other value.
    pub(crate) fn items(self) -> impl Iterator<Item = Self> {
        self.children(Kind::Array).map(|(child, _)| child)
    }

    /// An object's fields; nothing for any other value.
    pub(crate) fn fields(self) -> impl Iterator<Item = (Cow<'a, str>, Self)> {
        self.children(Kind::Object).map(|(child, _)| (child.key(), child))
    }

    /// Whether both stand at the same place in the same input.
    pub(crate) fn is(self, other: Self) -> bool {
        (self.file.index, self.index, self.missing) == (other.file.index, other.index, other.missing)
    }

    pub(crate) fn exists(self) -> bool {
        self.missing.is_none()
    }

    pub(crate) fn is_null(self) -> bool {
        self.kind() == Some(Kind::Null)
    }

    pub(crate) fn is_array(self) -> bool {
        self.kind() == Some(Kind::Array)
    }

    pub(crate) fn is_object(self) -> bool {
        self.kind() == Some(Kind::Object)
    }

    /// Missing, null or blank.
    pub(crate) fn is_absent(self) -> bool {
        match self.kind() {
            None | Some(Kind::Null) => true,
            Some(Kind::Text | Kind::EscapedText) => self.text().is_none(),
            _ => false,
        }
    }

    /// A string, or a number as it was written, trimmed; `None` where that leaves nothing.
    pub(crate) fn text(self) -> Option<Cow<'a, str>> {
        let Slot { start, end, .. } = *self.slot();
        match self.kind()? {
            Kind::Number => Some(self.slice(start, end).into()),
            Kind::Text => trimmed(self.slice(start + 1, end - 1)).map(Cow::Borrowed),
            Kind::EscapedText => unescape_trimmed(self.slice(start + 1, end - 1)),
            _ => None,
        }
    }

    pub(crate) fn string(self) -> Option<String> {
        self.text().map(Cow::into_owned)
    }

    /// The text in lower case, for matching against a vendor's enum; empty where there is none.
    pub(crate) fn word(self) -> Cow<'a, str> {
        let mut word = self.text().unwrap_or_default();
        if word.bytes().any(|byte| byte.is_ascii_uppercase()) {
            word.to_mut().make_ascii_lowercase();
        }
        word
    }

    /// `true` or `false`, also as a string or as 1 or 0.
    pub(crate) fn flag(self) -> Option<bool> {
        match (self.kind()?, &*self.word()) {
            (Kind::True, _) | (_, "true" | "1") => Some(true),
            (Kind::False, _) | (_, "false" | "0") => Some(false),
            _ => None,
        }
    }

    /// A whole number that is not negative, also as a string or as `3.0`.
    pub(crate) fn whole(self) -> Option<u64> {
        let text = self.text()?;
        text.parse().ok().or_else(|| Amount::read(&text).ok()?.to_whole())
    }

    /// The value as a message should show it.
    pub(crate) fn shown(self) -> String {
        let word = match self.kind() {
            None => "a missing value",
            Some(Kind::Null) => "null",
            Some(Kind::True) => "true",
            Some(Kind::False) => "false",
            Some(Kind::Array) => "a list",
            Some(Kind::Object) => "an object",
            Some(Kind::Conflict) => "a field with two values",
            Some(_) => return quoted(&self.text().unwrap_or_default()),
        };
        word.to_owned()
    }

    /// Such as `data[3].price`.
    pub(crate) fn path(self) -> String {
        let mut path = String::with_capacity(40);
        self.write_path(&mut path);
        if let Some(key) = self.missing {
            path.extend([if path.is_empty() { "" } else { "." }, key]);
        }
        path
    }

    fn write_path(self, path: &mut String) {
        let slot = self.slot();
        if slot.parent == self.index {
            return;
        }
        let parent = Self::new(self.file, slot.parent);
        parent.write_path(path);
        if parent.is_array() {
            path.push('[');
            push_digits(path, slot.key);
            path.push(']');
        } else {
            path.push_str(if path.is_empty() { "" } else { "." });
            let key = self.key();
            let is_plain = key.len() <= 60 && !key.contains(char::is_control);
            path.push_str(&if is_plain { key } else { excerpt(&key, 60).into() });
        }
    }

    /// The value's bytes in the decoded text; for a missing field, those of the value that lacks it.
    pub(crate) fn range(self) -> Range<usize> {
        let slot = self.slot();
        let whole = Self::new(self.file, self.index);
        let end = match slot.kind {
            Kind::Array | Kind::Object => {
                let last = whole.children(slot.kind).last();
                let inside = last.map_or(slot.start as usize, |(last, _)| last.range().end);
                inside + self.file.text[inside..].find([']', '}']).map_or(0, |bracket| bracket + 1)
            }
            _ => slot.end as usize,
        };
        slot.start as usize..end
    }

    /// An error that points here.
    pub(crate) fn error(self, code: &'static str, message: impl Into<String>) -> Error {
        let error = Error::new(code, message).in_input(self.file.name).at_path(self.path());
        if self.file.is_converted {
            error
        } else {
            error.at_offset(&self.file.text, self.slot().start as usize)
        }
    }
}

/// `write!` would take as long as all the rest of a path.
fn push_digits(text: &mut String, number: u32) {
    if number >= 10 {
        push_digits(text, number / 10);
    }
    text.push(char::from(b'0' + (number % 10) as u8));
}

/// Decodes no characters where there is plainly nothing to trim.
#[inline(always)]
fn trimmed(text: &str) -> Option<&str> {
    match text.as_bytes() {
        [] => None,
        [b'!'..=b'~', .., b'!'..=b'~'] | [b'!'..=b'~'] => Some(text),
        _ => trimmed_slowly(text),
    }
}

#[inline(never)]
fn trimmed_slowly(text: &str) -> Option<&str> {
    Some(text.trim()).filter(|text| !text.is_empty())
}

#[inline(never)]
fn unescape_trimmed(raw: &str) -> Option<Cow<'_, str>> {
    trimmed(&unescape(raw)).map(|text| text.to_owned().into())
}

/// The scanner has checked the escapes; half a surrogate pair becomes U+FFFD.
pub(super) fn unescape(raw: &str) -> String {
    let hex = |text: &str| u32::from_str_radix(text.get(..4)?, 16).ok();
    let mut text = String::with_capacity(raw.len());
    let mut rest = raw;
    while let Some((plain, escaped)) = rest.split_once('\\') {
        text.push_str(plain);
        let (letter, tail) = escaped.split_at_checked(1).unwrap_or_default();
        let (character, length) = match letter {
            "b" => ('\u{8}', 0),
            "f" => ('\u{c}', 0),
            "n" => ('\n', 0),
            "r" => ('\r', 0),
            "t" => ('\t', 0),
            "u" => {
                let first = hex(tail).unwrap_or_default();
                let second = tail.get(4..).and_then(|next| hex(next.strip_prefix("\\u")?));
                let pair = second
                    .filter(|_| (0xd800..0xdc00).contains(&first))
                    .and_then(|low| surrogate_pair(first, low));
                (
                    char::from_u32(pair.unwrap_or(first)).unwrap_or('\u{fffd}'),
                    if pair.is_some() { 10 } else { 4 },
                )
            }
            _ => (letter.chars().next().unwrap_or('\\'), 0),
        };
        text.push(character);
        rest = tail.get(length..).unwrap_or_default();
    }
    text.push_str(rest);
    text
}
