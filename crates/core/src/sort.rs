//! Stable sorts that share one copy of the standard library's.
//!
//! Each call of `slice::sort_by`, and each `collect` into a `BTreeMap` or `BTreeSet`, is compiled to a sort of its
//! own. Forty of them were a tenth of what a browser downloaded.

use std::cmp::Ordering;

/// As `slice::sort_by`.
pub fn by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    if items.len() < 2 {
        return;
    }
    let order = order(items.len(), &|one, other| compare(&items[one], &items[other]));
    into_order(items, order);
}

/// Moves the item at `order[place]` to each place.
pub(crate) fn into_order<T>(items: &mut [T], order: Vec<usize>) {
    arrange(order, &mut |one, other| items.swap(one, other));
}

/// As `slice::sort_by_key`.
pub fn by_key<T, Key: Ord>(items: &mut [T], key: impl Fn(&T) -> Key) {
    by(items, |one, other| key(one).cmp(&key(other)));
}

/// As `slice::sort_by_cached_key`.
pub fn by_cached_key<T, Key: Ord>(items: &mut [T], key: impl Fn(&T) -> Key) {
    let keys: Vec<_> = items.iter().map(key).collect();
    into_order(items, order(keys.len(), &|one, other| keys[one].cmp(&keys[other])));
}

/// The items in order, each once.
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items: Vec<_> = items.into_iter().collect();
    by(&mut items, T::cmp);
    items.dedup();
    items
}

/// For each place, the index of the item that belongs there.
#[inline(never)]
fn order(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<_> = (0..length).collect();
    order.sort_by(|&one, &other| compare(one, other));
    order
}

/// Follows each cycle of `order` once.
#[inline(never)]
fn arrange(mut order: Vec<usize>, swap: &mut dyn FnMut(usize, usize)) {
    for start in 0..order.len() {
        let mut place = start;
        loop {
            let source = std::mem::replace(&mut order[place], place);
            if source == start {
                break;
            }
            swap(place, source);
            place = source;
        }
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_list_of_five_is_sorted_as_the_standard_library_would() {
        for code in 0..4usize.pow(5) {
            let mut ours: Vec<_> = (0..5).map(|place| (code / 4usize.pow(place) % 4, place)).collect();
            let (mut cached, mut theirs) = (ours.clone(), ours.clone());
            super::by_key(&mut ours, |item| item.0);
            super::by_cached_key(&mut cached, |item| item.0);
            theirs.sort_by_key(|item| item.0);
            assert_eq!([&ours, &cached], [&theirs; 2]);
        }
        assert_eq!(super::distinct([3, 1, 3, 2, 1]), [1, 2, 3]);
    }
}
