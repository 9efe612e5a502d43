//! A byte per value that hints at its key, so that a lookup passes eight fields at a step.

use std::ops::Range;

/// Past this many nested values, stepping from field to field is quicker.
const WIDEST_SEARCH: usize = 512;
const STEP: usize = size_of::<u64>();

/// A step of padding, so that every search reads whole steps, and then a byte for each slot.
pub(super) struct Marks {
    bytes: Vec<u8>,
    /// An escaped key may equal text that is spelled differently, so its mark says nothing.
    pub(super) has_escaped_key: bool,
}

impl Marks {
    pub(super) fn new() -> Self {
        Self { bytes: vec![0; STEP], has_escaped_key: false }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, mark: u8) {
        self.bytes.push(mark);
    }

    #[inline(always)]
    pub(super) fn can_search(&self, slots: &Range<usize>) -> bool {
        slots.end - slots.start <= WIDEST_SEARCH && !self.has_escaped_key
    }

    /// The last of these slots that may hold `key` and that `accept` takes.
    #[inline(always)]
    pub(super) fn find_last(
        &self,
        slots: Range<usize>,
        key: &[u8],
        accept: impl Fn(usize) -> bool,
    ) -> Option<usize> {
        const ONES: u64 = u64::MAX / 255;
        let wanted = ONES * u64::from(mark(key));
        let mut end = slots.end;
        while end > slots.start {
            // With the padding, this is the step that ends at `end`.
            let differences = u64::from_le_bytes(*self.bytes.get(end..)?.first_chunk()?) ^ wanted;
            // The top bit of every byte that is zero, and of a few that are not.
            let mut hits = differences.wrapping_sub(ONES) & !differences & (ONES << 7);
            while hits != 0 {
                let skipped = hits.leading_zeros();
                let slot = end.checked_sub(1 + skipped as usize / 8).filter(|&slot| slot >= slots.start)?;
                if accept(slot) {
                    return Some(slot);
                }
                hits ^= 1 << (63 - skipped);
            }
            end = end.saturating_sub(STEP);
        }
        None
    }
}

#[inline(always)]
pub(super) fn mark(key: &[u8]) -> u8 {
    match *key {
        [first, .., last] => (key.len() * 29 + usize::from(first) * 7 + usize::from(last)) as u8,
        _ => 0,
    }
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
    fn a_key_is_not_the_start_of_a_longer_one() {
        assert_eq!(price_in(r#"{"price":1,"prices":2,"pric":3,"":4}"#).as_deref(), Some("1"));
        assert_eq!(price_in(r#"{"price":1,"price\"":2,"pric\u0065s":3,"p":"\n"}"#).as_deref(), Some("1"));
    }

    #[test]
    fn an_escaped_key_is_found() {
        assert_eq!(price_in(r#"{"price":1,"\u0070rice":2}"#).as_deref(), Some("2"));
    }
}
