//! A byte per value that hints at its key, so that a lookup passes eight fields at a step.

use std::ops::Range;

use super::Slot;

/// Past this many nested values, stepping from field to field is quicker.
const WIDEST_SEARCH: usize = 512;
const STEP: usize = size_of::<u64>();

/// Empty where a key is escaped, and so may equal text that is spelled differently.
pub(super) struct Marks(Vec<u8>);

impl Marks {
    pub(super) fn new(text: &str, slots: &[Slot]) -> Self {
        let mut marks = Vec::with_capacity(slots.len());
        for slot in slots {
            if slot.is_key_escaped {
                return Self(Vec::new());
            }
            let start = slot.key as usize;
            marks.push(text.as_bytes().get(start..start + usize::from(slot.key_length)).map_or(0, mark));
        }
        Self(marks)
    }

    /// The marks of these slots, where searching them is worth it.
    #[inline(always)]
    pub(super) fn of(&self, slots: Range<usize>) -> Option<&[u8]> {
        if slots.len() <= WIDEST_SEARCH { self.0.get(slots) } else { None }
    }
}

#[inline(always)]
fn mark(key: &[u8]) -> u8 {
    match *key {
        [first, .., last] => (key.len() * 29 + usize::from(first) * 7 + usize::from(last)) as u8,
        _ => 0,
    }
}

/// Offers `accept` each offset in `marks` that may hold `key`, last first, until it takes one.
#[inline(always)]
pub(super) fn find_last<T>(mut marks: &[u8], key: &str, accept: impl Fn(usize) -> Option<T>) -> Option<T> {
    const ONES: u64 = u64::MAX / 255;
    let wanted = mark(key.as_bytes());
    while let Some((before, chunk)) = marks.split_last_chunk::<STEP>() {
        let differences = u64::from_be_bytes(*chunk) ^ (ONES * u64::from(wanted));
        // The top bit of every byte that is zero, and of a few that are not.
        let mut hits = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
        while hits != 0 {
            if let Some(found) = accept(marks.len() - 1 - hits.trailing_zeros() as usize / 8) {
                return Some(found);
            }
            hits &= hits - 1;
        }
        marks = before;
    }
    while let [before @ .., last] = marks {
        if *last == wanted
            && let Some(found) = accept(before.len())
        {
            return Some(found);
        }
        marks = before;
    }
    None
}

#[cfg(test)]
mod tests {
    use crate::Input;
    use crate::json::JsonFile;

    fn price_in(json: &str) -> Option<String> {
        let file = JsonFile::parse(Input { name: "", bytes: json.as_bytes() }, 0, &mut 10_000).unwrap();
        file.documents().next().unwrap().0.get("price").string()
    }

    #[test]
    fn a_lookup_finds_the_last_own_field_in_an_object_of_any_width() {
        for (before, after) in
            (0..20).flat_map(|before| (0..20).chain([600]).map(move |after| (before, after)))
        {
            // "prize" has the mark of "price".
            let (before, after) = (r#""price":1,"#.repeat(before), r#","prize":3"#.repeat(after));
            let json = format!(r#"{{{before}"price":2{after},"nested":{{"price":4}}}}"#);
            assert_eq!(price_in(&json).as_deref(), Some("2"), "{json}");
            assert_eq!(price_in(&format!(r#"{{"nested":{{"price":4}}{after}}}"#)), None);
        }
    }

    #[test]
    fn an_escaped_key_is_found() {
        assert_eq!(price_in(r#"{"price":1,"\u0070rice":2}"#).as_deref(), Some("2"));
    }
}
