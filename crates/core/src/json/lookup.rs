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

    /// Compares eight keys' marks at a time, so that most fields are passed without a look at them.
    #[inline(always)]
    fn for_each_named(self, name: &str, mut visit: impl FnMut(Self, Spelling)) {
        if self.kind() != Some(Kind::Object) {
            return;
        }
        let (text, name) = (self.file.text.as_bytes(), name.as_bytes());
        let (wanted, slots) = (key_mark(name), &self.file.slots[..self.slot().end as usize]);
        let mut next = self.index as usize + 1;
        while let Some(&marks) = self.file.key_marks.get(next..).and_then(<[u8]>::first_chunk) {
            let mut alike = bytes_equal_to(wanted, marks);
            while alike != 0 {
                let index = next + alike.trailing_zeros() as usize / 8;
                alike &= alike - 1;
                let Some(slot) = slots.get(index).filter(|slot| slot.parent == self.index) else { continue };
                let field = Self { index: index as u32, ..self };
                let spelling = if slot.has_escaped_key {
                    field.unescaped_spelling(name)
                } else {
                    spelling(&text[slot.key as usize..], name)
                };
                match spelling {
                    Some(Spelling::Respelt) if !self.ignores_spelling => {}
                    Some(spelling) => visit(field, spelling),
                    None => {}
                }
            }
            next += marks.len();
            // What is left of a nested value holds none of this object's fields.
            while let Some(nested) = slots.get(next).filter(|slot| slot.parent != self.index) {
                next = slots[nested.parent as usize].end as usize;
            }
            if next >= slots.len() {
                return;
            }
        }
    }

    #[cold]
    fn unescaped_spelling(self, name: &[u8]) -> Option<Spelling> {
        (self.key().as_bytes() == name).then_some(Spelling::Exact)
    }

    /// The value as it is written.
    fn source(&self) -> &str {
        self.file.text.get(self.range()).unwrap_or_default()
    }
}

/// Follows the last key's mark, so that eight can be read from anywhere.
pub(super) const MARK_PADDING: [u8; 8] = [0; 8];

/// A hash of a key's first and last letters, which are the same in each of its spellings.
#[inline(always)]
pub(super) fn key_mark(key: &[u8]) -> u8 {
    // Setting this bit puts an ASCII letter in lower case.
    let lower = |byte: Option<&u8>| byte.map_or(0, |byte| byte | 0x20);
    lower(key.first()).wrapping_mul(29).wrapping_add(lower(key.last()))
}

/// The top bit of each byte that is `wanted`.
#[inline(always)]
fn bytes_equal_to(wanted: u8, bytes: [u8; 8]) -> u64 {
    const LOW_BITS: u64 = u64::from_le_bytes([0x7f; 8]);
    let difference = u64::from_le_bytes(bytes) ^ (u64::from(wanted) * u64::from_le_bytes([1; 8]));
    !(((difference & LOW_BITS) + LOW_BITS) | difference | LOW_BITS)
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
    // Four letters at a time, as far as that goes.
    while let ([a, b, c, d, text_rest @ ..], [e, f, g, h, name_rest @ ..]) = (text, name)
        && u32::from_le_bytes([*a, *b, *c, *d]) == u32::from_le_bytes([*e, *f, *g, *h])
    {
        (text, name) = (text_rest, name_rest);
    }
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
    fn a_field_is_found_past_nested_values_of_any_length() {
        for length in 0..20 {
            let nested = vec![r#"{"unit_price":[2]}"#; length].join(",");
            let plain: String = (0..length).map(|index| format!(r#""u{index}e":3,"#)).collect();
            let others = format!(r#""list":[{nested}],{plain}"more":[{nested}]"#);
            assert_eq!(lookups(&format!(r#"{{{others},"unit_price":1}}"#)), ["\"1\""; 2]);
            assert_eq!(lookups(&format!(r#"{{{others}}} {{"unit_price":4}}"#)), ["a missing value"; 2]);
        }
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
