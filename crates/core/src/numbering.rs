//! Lookups by key that all share one type of hash table, since each further type costs the wasm a kilobyte.

use std::borrow::Borrow;
use std::cell::Cell;
use std::collections::HashMap;
use std::hash::{BuildHasher, BuildHasherDefault, Hash, Hasher, RandomState};

/// Numbers distinct keys from 0, in the order in which they first come.
pub(crate) struct Numbering<K> {
    keys: Vec<K>,
    numbers: Numbers,
    last_used: Cell<usize>,
}

impl<K> Default for Numbering<K> {
    fn default() -> Self {
        Self { keys: Vec::new(), numbers: Numbers::default(), last_used: Cell::new(0) }
    }
}

impl<K: Hash + Eq> Numbering<K> {
    /// The key's number, which for a new key is the count of those before it.
    pub(crate) fn add(&mut self, key: K) -> usize {
        let (next, is_key) = (self.keys.len(), |at: usize| self.keys[at] == key);
        let earlier = near(&self.last_used, next, &is_key)
            .or_else(|| self.numbers.find_or_add(self.numbers.hash(&key), next, &is_key));
        if earlier.is_none() {
            self.keys.push(key);
        }
        self.last_used.set(earlier.unwrap_or(next));
        self.last_used.get()
    }

    pub(crate) fn find<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let is_key = |at: usize| self.keys[at].borrow() == key;
        let number = near(&self.last_used, self.keys.len(), &is_key)
            .or_else(|| self.numbers.find(self.numbers.hash(key), &is_key).ok())?;
        self.last_used.set(number);
        Some(number)
    }

    /// The key's entry in `values`, which has one for each number.
    pub(crate) fn entry<'a, V: Default>(&mut self, key: K, values: &'a mut Vec<V>) -> &'a mut V {
        let number = self.add(key);
        if number == values.len() {
            values.push(V::default());
        }
        &mut values[number]
    }
}

/// Lists that are joined mostly come in one order, so the last key or the next spares most of the hashing.
fn near(last_used: &Cell<usize>, count: usize, is_key: &dyn Fn(usize) -> bool) -> Option<usize> {
    (last_used.get()..count).take(2).find(|&at| is_key(at))
}

/// From a key's hash to its number, where the caller holds the keys.
#[derive(Default)]
pub(crate) struct Numbers {
    seed: RandomState,
    /// A collision moves on to the next hash.
    by_hash: HashMap<u64, usize, BuildHasherDefault<Hashed>>,
}

impl Numbers {
    pub(crate) fn hash(&self, key: impl Hash) -> u64 {
        self.seed.hash_one(key)
    }

    /// The key's number, or else the hash that is free for it.
    #[inline(never)]
    fn find(&self, mut hash: u64, is_key: &dyn Fn(usize) -> bool) -> Result<usize, u64> {
        loop {
            let number = *self.by_hash.get(&hash).ok_or(hash)?;
            if is_key(number) {
                return Ok(number);
            }
            hash = hash.wrapping_add(1);
        }
    }

    /// The key's number; where it has none, `None`, and it gets `next`.
    #[inline(never)]
    pub(crate) fn find_or_add(
        &mut self,
        hash: u64,
        next: usize,
        is_key: &dyn Fn(usize) -> bool,
    ) -> Option<usize> {
        self.find(hash, is_key).map_err(|free| self.by_hash.insert(free, next)).ok()
    }
}

/// Passes on a `u64` that is a hash already.
#[derive(Default)]
struct Hashed(u64);

impl Hasher for Hashed {
    fn write(&mut self, bytes: &[u8]) {
        self.0 = bytes.first_chunk().copied().map_or(0, u64::from_ne_bytes);
    }

    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(PartialEq, Eq)]
    struct Colliding(char);

    impl Hash for Colliding {
        fn hash<H: Hasher>(&self, _: &mut H) {}
    }

    #[test]
    fn keys_with_one_hash_stay_apart() {
        let mut numbering = Numbering::default();
        let numbers: Vec<_> = "abacb".chars().map(|key| numbering.add(Colliding(key))).collect();
        assert_eq!(numbers, [0, 1, 0, 2, 1]);
        assert_eq!([numbering.find(&Colliding('c')), numbering.find(&Colliding('d'))], [Some(2), None]);
    }
}
