//! A table's rendered pages, of which the least recently used are dropped.
//!
//! Many queries draw alike, such as those with a choice that the table does not have. So a page is kept once,
//! under its ETag, and any number of names lead to it.

use std::collections::HashMap;
use std::sync::Arc;

use http::HeaderValue;

use crate::reply::Prepared;

const MAX_PAGES: usize = 2048;
const MAX_PAGE_BYTES: usize = 16 << 20;
const MAX_NAME_BYTES: usize = 2 << 20;
/// What a name costs beside its text.
const NAME_OVERHEAD: usize = 100;

#[derive(Default)]
pub(super) struct HtmlCache {
    names: HashMap<String, Entry<HeaderValue>>,
    pages: HashMap<HeaderValue, Entry<Arc<Prepared>>>,
    name_bytes: usize,
    page_bytes: usize,
    /// Counts uses, and so orders them.
    clock: u64,
}

struct Entry<T> {
    value: T,
    used_at: u64,
}

impl HtmlCache {
    pub(super) fn get(&mut self, name: &str) -> Option<Arc<Prepared>> {
        let name = self.names.get_mut(name)?;
        let page = self.pages.get_mut(&name.value)?;
        self.clock += 1;
        (name.used_at, page.used_at) = (self.clock, self.clock);
        Some(page.value.clone())
    }

    pub(super) fn with_etag(&self, etag: &HeaderValue) -> Option<Arc<Prepared>> {
        self.pages.get(etag).map(|page| page.value.clone())
    }

    pub(super) fn pages(&self) -> usize {
        self.pages.len()
    }

    pub(super) fn bytes(&self) -> usize {
        self.page_bytes + self.name_bytes
    }

    /// The newest page always stays, however large it is.
    pub(super) fn insert(&mut self, name: String, page: &Arc<Prepared>) {
        self.clock += 1;
        if !self.pages.contains_key(&page.etag) {
            self.make_room_for(page.weight());
            self.page_bytes += page.weight();
        }
        self.pages.insert(page.etag.clone(), Entry { value: page.clone(), used_at: self.clock });
        if self.name_bytes > MAX_NAME_BYTES {
            self.drop_older_half_of_names();
        }
        let weight = name.len() + NAME_OVERHEAD;
        if self.names.insert(name, Entry { value: page.etag.clone(), used_at: self.clock }).is_none() {
            self.name_bytes += weight;
        }
    }

    fn make_room_for(&mut self, weight: usize) {
        while self.pages.len() >= MAX_PAGES || self.page_bytes + weight > MAX_PAGE_BYTES {
            let Some((oldest, _)) = self.pages.iter().min_by_key(|(_, page)| page.used_at) else { break };
            self.page_bytes -= self.pages.remove(&oldest.clone()).map_or(0, |page| page.value.weight());
        }
    }

    /// A new name can cost its sender nothing to make up, so names are dropped in bulk.
    fn drop_older_half_of_names(&mut self) {
        let mut uses: Vec<_> = self.names.values().map(|name| name.used_at).collect();
        let (_, &mut median, _) = uses.select_nth_unstable(self.names.len() / 2);
        self.names.retain(|_, name| name.used_at > median);
        self.name_bytes = self.names.keys().map(|name| name.len() + NAME_OVERHEAD).sum();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host::Effort;

    fn page(number: usize, size: usize) -> Arc<Prepared> {
        let body = format!("{number:10}{}", " ".repeat(size - 10));
        Arc::new(Prepared::new("text/html", body.into(), None, Effort::Quick))
    }

    #[test]
    fn variants_cannot_grow_it_or_push_out_a_page_in_use() {
        for size in [10, 10_000] {
            let mut cache = HtmlCache::default();
            cache.insert("popular".into(), &page(0, size));
            for quantity in 1..2500 {
                cache.insert(format!("{quantity:2000}"), &page(quantity, size));
                assert!(cache.get("popular").is_some());
                assert!(cache.pages() <= MAX_PAGES && cache.page_bytes <= MAX_PAGE_BYTES);
                assert!(cache.name_bytes <= MAX_NAME_BYTES + 2100);
            }
            assert_eq!(cache.page_bytes, cache.pages() * size);
        }
    }

    #[test]
    fn names_of_one_page_share_it() {
        let mut cache = HtmlCache::default();
        (0..150).for_each(|variant| cache.insert(variant.to_string(), &page(variant % 10, 1000)));
        assert_eq!((cache.pages(), cache.page_bytes), (10, 10_000));
        assert!((0..150).all(|variant| cache.get(&variant.to_string()).is_some()));
    }
}
