//! A table's rendered variants, of which the least recently used are dropped.

use std::collections::HashMap;
use std::sync::Arc;

use crate::http::Prepared;

const MAX_ENTRIES: usize = 256;
const MAX_BYTES: usize = 4 << 20;

#[derive(Default)]
pub(super) struct HtmlCache {
    pages: HashMap<String, Entry>,
    pub(super) bytes: usize,
    /// Counts uses, and so orders them.
    clock: u64,
    /// Once set, variants outnumber the room for them and are not worth the best compression.
    pub(super) has_overflowed: bool,
}

struct Entry {
    page: Arc<Prepared>,
    used_at: u64,
}

impl HtmlCache {
    pub(super) fn get(&mut self, key: &str) -> Option<Arc<Prepared>> {
        let entry = self.pages.get_mut(key)?;
        self.clock += 1;
        entry.used_at = self.clock;
        Some(entry.page.clone())
    }

    /// The newest page always stays, however large it is.
    pub(super) fn insert(&mut self, key: String, page: Arc<Prepared>) {
        self.remove(&key);
        while self.pages.len() >= MAX_ENTRIES || self.bytes + page.weight() > MAX_BYTES {
            let Some((oldest, _)) = self.pages.iter().min_by_key(|(_, entry)| entry.used_at) else { break };
            self.remove(&oldest.clone());
            self.has_overflowed = true;
        }
        self.clock += 1;
        self.bytes += page.weight();
        self.pages.insert(key, Entry { page, used_at: self.clock });
    }

    fn remove(&mut self, key: &str) {
        self.bytes -= self.pages.remove(key).map_or(0, |entry| entry.page.weight());
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn variants_cannot_grow_it_or_push_out_a_page_in_use() {
        for size in [10, 100_000] {
            let page = Arc::new(Prepared::with_brotli("text/html", vec![b'x'; size].into(), None));
            let mut cache = HtmlCache::default();
            cache.insert("popular".into(), page.clone());
            for quantity in 0..1000 {
                cache.insert(quantity.to_string(), page.clone());
                assert!(cache.get("popular").is_some());
                assert!(cache.pages.len() <= MAX_ENTRIES && cache.bytes <= MAX_BYTES);
            }
            assert_eq!(cache.bytes, cache.pages.len() * page.weight());
        }
    }
}
