//! Lemon Squeezy's numbered pages.

use crate::json::Node;
use crate::read::reply::Replies;
use crate::read::reply::index::Index;

/// The `type` of a reply's records.
pub(super) fn kind_of(reply: Node<'_>) -> Node<'_> {
    let data = reply.get("data");
    data.items().next().unwrap_or(if data.is_object() { data } else { reply }).get("type")
}

/// The pages whose list has others that were not passed. A page's first link names its list.
pub(super) fn short_lists<'a>(replies: &Replies<'a>) -> Vec<Node<'a>> {
    let (mut lists, mut seen) = (Index::default(), Index::default());
    let mut counts = Vec::new();
    for &document in &replies.documents {
        let page = document.get("meta").get("page");
        let kind = kind_of(document);
        let (list, number) =
            (document.get("links").get("first").or(kind).word(), page.get("currentPage").whole());
        let place = [&number.unwrap_or(0).to_string(), " ", &list].concat();
        if page.get("lastPage").whole() <= Some(1) || seen.count(&place) > 0 {
            continue;
        }
        seen.add(Some(place.into()), page);
        // One variant's prices come newest first, so its later pages hold only history.
        if !(number == Some(1) && kind.word() == "prices" && list.contains("variant_id")) {
            counts.push((list.clone(), page.get("lastPage").whole(), document));
        }
        lists.add(Some(list), page);
    }
    counts.retain(|(list, last, _)| Some(lists.count(list) as u64) < *last);
    counts.into_iter().map(|(.., document)| document).collect()
}
