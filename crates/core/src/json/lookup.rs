//! Finds an object's field by its name.

use std::borrow::Cow;
use std::collections::HashMap;

use super::{JsonFile, Kind, Node};

impl<'a> Node<'a> {
    /// The same value, in which `unit_price` also finds `unitPrice` and `UnitPrice`, as SDKs respell it.
    pub(crate) fn in_any_spelling(self) -> Self {
        Self { ignores_spelling: true, ..self }
    }

    /// An object's field. One that is given twice with different values is unreadable, as is all in it.
    #[inline]
    pub(crate) fn get(self, key: &'static str) -> Self {
        // Inlined, the mark is a constant and the node stays in registers.
        let find = || self.file.find(self.index, key, key_mark(key.as_bytes()), self.ignores_spelling);
        match (self.exists() && !self.is_conflicting).then(find).flatten() {
            Some(Found { index, is_conflicting, .. }) => Self { index, is_conflicting, ..self },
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

    /// The rarer cases of a lookup: this field has another name, is respelt or escaped, or is a repeat.
    #[inline(never)]
    fn weigh(self, name: &str, found: Option<Found>) -> Option<Found> {
        let Some(spelling) = self.spelling_of(name) else { return found };
        match found {
            Some(first) if first.spelling == spelling => {
                let mut earlier = Self { index: first.index, is_conflicting: first.is_conflicting, ..self };
                earlier.meet_repeat(self);
                Some(Found { is_conflicting: earlier.is_conflicting, ..first })
            }
            Some(Found { spelling: Spelling::Exact, .. }) => found,
            _ => Some(Found::new(self.index, spelling)),
        }
    }

    /// How this field's key spells `name`, where it does so in a way that counts.
    #[inline(always)]
    fn spelling_of(self, name: &str) -> Option<Spelling> {
        let spelling = if self.slot().has_escaped_key {
            // A quote within the key would be taken for its end.
            let key = Some(self.key()).filter(|key| !key.contains('"'))?;
            spelling([&key, "\""].concat().as_bytes(), name.as_bytes())
        } else {
            spelling(&self.file.text.as_bytes()[self.slot().key as usize..], name.as_bytes())
        };
        spelling.filter(|&spelling| spelling == Spelling::Exact || self.ignores_spelling)
    }

    /// The value as it is written.
    fn source(&self) -> &str {
        self.file.text.get(self.range()).unwrap_or_default()
    }
}

impl JsonFile<'_> {
    /// Compares eight keys' marks at a time, so that most fields are passed without a look at them.
    #[inline(never)]
    fn find(&self, object: u32, name: &str, mark: u8, ignores_spelling: bool) -> Option<Found> {
        let end = self.slots.get(object as usize).filter(|slot| slot.kind == Kind::Object)?.end;
        let slots = &self.slots[..end as usize];
        let (mut next, mut found) = (object as usize + 1, None);
        while let Some(&marks) = self.key_marks.get(next..next + 8).and_then(<[u8]>::first_chunk) {
            let mut alike = bytes_equal_to(mark, marks);
            while alike != 0 {
                let index = next + alike.trailing_zeros() as usize / 8;
                alike &= alike - 1;
                let Some(slot) = slots.get(index).filter(|slot| slot.parent == object) else { continue };
                found = if found.is_none() && self.is_key_at(slot.key, name) {
                    Some(Found::new(index as u32, Spelling::Exact))
                } else {
                    Node { ignores_spelling, ..Node::new(self, index as u32) }.weigh(name, found)
                };
            }
            next += marks.len();
            // What is left of a nested value holds none of this object's fields.
            while let Some(nested) = slots.get(next).filter(|slot| slot.parent != object) {
                next = slots[nested.parent as usize].end as usize;
            }
            if next >= slots.len() {
                break;
            }
        }
        found
    }

    /// Whether the key that starts at `start` is written exactly as `name`.
    #[inline(always)]
    fn is_key_at(&self, start: u32, name: &str) -> bool {
        let key = self.text.as_bytes().get(start as usize..=start as usize + name.len());
        matches!(key, Some([key @ .., b'"']) if is_same(key, name.as_bytes()))
    }
}

/// `==` for slices of one length, which wasm would compare byte by byte.
#[inline(always)]
fn is_same(one: &[u8], other: &[u8]) -> bool {
    let is_equal = |one: &[u8; 4], other: &[u8; 4]| u32::from_ne_bytes(*one) == u32::from_ne_bytes(*other);
    let (Some(end), Some(other_end)) = (one.last_chunk(), other.last_chunk()) else { return one == other };
    is_equal(end, other_end) && one.as_chunks().0.iter().zip(other.as_chunks().0).all(|(a, b)| is_equal(a, b))
}

/// The best field so far for a name.
#[derive(Clone, Copy)]
struct Found {
    index: u32,
    spelling: Spelling,
    is_conflicting: bool,
}

impl Found {
    #[inline(always)]
    fn new(index: u32, spelling: Spelling) -> Self {
        Self { index, spelling, is_conflicting: false }
    }
}

/// Follows the last key's mark, so that eight can be read from anywhere.
pub(super) const MARK_PADDING: [u8; 8] = [0; 8];

/// A hash of a key's first letter and its last two, which are the same in each of its spellings.
#[inline(always)]
pub(super) fn key_mark(key: &[u8]) -> u8 {
    let [first, before, last] = match *key {
        [first, b'_', last] | [first, last] => [first, first, last],
        [first, .., before, b'_', last] | [first, .., before, last] => [first, before, last],
        [only] => [only; 3],
        [] => [0; 3],
    };
    // Setting this bit puts an ASCII letter in lower case.
    (first | 0x20).wrapping_mul(29).wrapping_add((before | 0x20).wrapping_mul(7)).wrapping_add(last | 0x20)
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
        assert_eq!(lookups(r#"{"unit\u0050rice":1}"#), ["a missing value", "\"1\""]);
        assert_eq!(lookups(r#"{"UnitPrice":2,"unit_price":1,"UNIT_PRICE":3}"#), ["\"1\""; 2]);
    }

    #[test]
    fn a_last_word_of_one_letter_is_found_in_either_spelling() {
        let file = JsonFile::parse_json(br#"{"line1":1,"line_2":2,"xY":3}"#).unwrap();
        let object = file.documents().next().unwrap().0.in_any_spelling();
        assert_eq!(["line_1", "line2", "x_y"].map(|key| object.get(key).whole()), [1, 2, 3].map(Some));
    }

    #[test]
    fn a_field_given_twice_is_unreadable_unless_both_agree() {
        assert_eq!(lookups(r#"{"unit_price":1,"unit_price":1}"#), ["\"1\""; 2]);
        assert_eq!(lookups(r#"{"unit_price":1,"unit_price":2}"#), ["a field with two values"; 2]);
    }
}
