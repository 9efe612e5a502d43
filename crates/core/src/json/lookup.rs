//! Finds an object's field by its name.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{Kind, Node};

impl<'a> Node<'a> {
    /// The same value, in which `unit_price` also finds `unitPrice` and `UnitPrice`, as SDKs respell it.
    pub(crate) fn in_any_spelling(self) -> Self {
        Self { ignores_spelling: true, ..self }
    }

    /// An object's field. One that is given twice with different values is unreadable, as is all in it.
    #[inline(never)]
    pub(crate) fn get(self, key: &'static str) -> Self {
        let mut found: Option<(Self, Spelling)> = None;
        self.for_each_named(key, |field, spelling| match &mut found {
            Some((first, earlier)) if *earlier == spelling => first.meet_repeat(field),
            Some((_, Spelling::Exact)) => {}
            _ => found = Some((field, spelling)),
        });
        match found {
            Some((field, _)) => field,
            None if self.is_conflicting => self,
            None => Self { missing: self.missing.or(Some(key)), ..self },
        }
    }

    /// Whether the object has the field, be it null.
    pub(crate) fn has(self, key: &'static str) -> bool {
        !self.is_conflicting && self.get(key).exists()
    }

    /// The fields of an object whose keys are data, each key once and as [`get`](Self::get) would give it.
    pub(crate) fn entries(self) -> Vec<(Cow<'a, str>, Self)> {
        let (mut entries, mut places) = (Vec::<(_, Self)>::new(), HashMap::new());
        for (key, field) in self.fields() {
            match *places.entry(key.clone()).or_insert(entries.len()) {
                place if place < entries.len() => entries[place].1.meet_repeat(field),
                _ => entries.push((key, field)),
            }
        }
        entries
    }

    #[cold]
    fn meet_repeat(&mut self, repeat: Self) {
        if !self.is_conflicting && self.source() != repeat.source() {
            self.file.conflicts.borrow_mut().insert(self.index);
            self.is_conflicting = true;
        }
    }

    #[inline(always)]
    fn for_each_named(self, name: &str, mut visit: impl FnMut(Self, Spelling)) {
        let (text, name) = (self.file.text.as_bytes(), name.as_bytes());
        if self.kind() != Some(Kind::Object) {
            return;
        }
        let (wanted, slots) = (Initials::of(name), &self.file.slots[..self.slot().end as usize]);
        let mut next = self.index as usize + 1;
        while let Some(slot) = slots.get(next) {
            let field = Self { index: next as u32, ..self };
            next += 1;
            if matches!(slot.kind, Kind::Array | Kind::Object) {
                // As a branch, the next slot can be fetched before this one has been read.
                std::hint::cold_path();
                next = slot.end as usize;
            }
            let spelling = match slot.initials {
                Initials::UNKNOWN => field.unescaped_spelling(name),
                initials if initials == wanted => spelling(&text[slot.key as usize..], name),
                _ => continue,
            };
            if let Some(spelling) = spelling.filter(|&it| it == Spelling::Exact || self.ignores_spelling) {
                visit(field, spelling);
            }
        }
    }

    #[cold]
    fn unescaped_spelling(self, name: &[u8]) -> Option<Spelling> {
        let raw = &self.file.text.as_bytes()[self.slot().key as usize..];
        if !raw.iter().take(name.len() + 1).any(|&byte| byte == b'\\') {
            return spelling(raw, name);
        }
        (self.key().as_bytes() == name).then_some(Spelling::Exact)
    }

    /// The value as it is written.
    fn source(&self) -> &str {
        self.file.text.get(self.range()).unwrap_or_default()
    }
}

/// A key's first and last letters in lower case, which are the same in each of its spellings. They rule
/// out most fields without a look at the text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Initials(u16);

impl Initials {
    /// For a key that is empty or has an escape.
    pub(super) const UNKNOWN: Self = Self(0);

    #[inline(always)]
    pub(super) fn of(key: &[u8]) -> Self {
        // Setting this bit puts an ASCII letter in lower case.
        let lower = |byte: &u8| byte | 0x20;
        let ends = key.first().map(lower).zip(key.last().map(lower));
        ends.map_or(Self::UNKNOWN, |(first, last)| Self(u16::from_le_bytes([first, last])))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Exact,
    /// The same but for letter case and underscores.
    Respelt,
}

/// How the key that `text` starts with spells `name`; `None` where it is another name.
#[inline(always)]
fn spelling(mut text: &[u8], mut name: &[u8]) -> Option<Spelling> {
    let mut spelling = Spelling::Exact;
    loop {
        while let ([found, text_rest @ ..], [wanted, name_rest @ ..]) = (text, name)
            && found == wanted
        {
            (text, name) = (text_rest, name_rest);
        }
        (text, name) = match (text, name) {
            ([b'"', ..], []) => return Some(spelling),
            ([b'_', rest @ ..], [_, ..]) => (rest, name),
            (_, [b'_', rest @ ..]) => (text, rest),
            ([found, text @ ..], [wanted, name @ ..]) if found.eq_ignore_ascii_case(wanted) => (text, name),
            _ => return None,
        };
        spelling = Spelling::Respelt;
    }
}

#[cfg(test)]
mod tests {
    use crate::json::JsonFile;

    /// The field `unit_price` as it is spelt exactly, and in any spelling.
    fn lookups(json: &str) -> [String; 2] {
        let file = JsonFile::parse_json(json.as_bytes()).unwrap();
        let document = file.documents().next().unwrap().0;
        [document, document.in_any_spelling()].map(|object| object.get("unit_price").shown())
    }

    #[test]
    fn only_an_own_field_of_that_whole_name_is_found() {
        let others = r#""unit":2,"unit_prices":3,"unit_price_":4,"":5,"nested":{"unit_price":6}"#;
        assert_eq!(lookups(&format!("{{{others}}}")), ["a missing value"; 2]);
        assert_eq!(lookups(&format!(r#"{{{others},"unit_price":1}}"#)), ["\"1\""; 2]);
        assert_eq!(lookups(r#"{"unit_price\"":2,"\u0075nit_price":1}"#), ["\"1\""; 2]);
    }

    #[test]
    fn another_spelling_is_found_on_request_and_gives_way_to_the_exact_one() {
        assert_eq!(lookups(r#"{"unitPrice":1}"#), ["a missing value", "\"1\""]);
        assert_eq!(lookups(r#"{"UnitPrice":2,"unit_price":1,"UNIT_PRICE":3}"#), ["\"1\""; 2]);
    }

    #[test]
    fn a_field_given_twice_is_unreadable_unless_both_agree() {
        assert_eq!(lookups(r#"{"unit_price":1,"unit_price":1}"#), ["\"1\""; 2]);
        assert_eq!(lookups(r#"{"unit_price":1,"unit_price":2}"#), ["a field with two values"; 2]);
    }
}
