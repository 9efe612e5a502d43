//! Builders for Yew's tree. Each `html!` compiles to code of its own, so plain elements share these
//! functions to keep the wasm small.

use std::rc::Rc;

use yew::Html;
use yew::virtual_dom::{AttributeOrProperty, Attributes, VList, VTag, VText};

use crate::wording::Row;

/// `values` are those of the attributes in `names`; an empty one is left out. Yew compares attributes
/// whose names are static by position, with no hashing.
#[inline(never)]
pub(super) fn element(
    tag: &'static str,
    names: &'static [&'static str],
    values: &[&str],
    children: Vec<Html>,
) -> Html {
    let attribute = |value: &str| AttributeOrProperty::Attribute(Rc::<str>::from(value).into());
    let values = values.iter().map(|value| (!value.is_empty()).then(|| attribute(value))).collect();
    let mut element = VTag::new(tag);
    element.set_attributes(Attributes::Dynamic { keys: names, values });
    if let Some(slot) = element.children_mut() {
        *slot = list(children);
    }
    element.into()
}

#[inline(never)]
pub(super) fn node(tag: &'static str, class: &str, part: &str, children: Vec<Html>) -> Html {
    element(tag, &["class", "part"], &[class, part], children)
}

#[inline(never)]
pub(super) fn text(tag: &'static str, class: &str, part: &str, content: &str) -> Html {
    node(tag, class, part, vec![words(content)])
}

#[inline(never)]
pub(super) fn words(content: &str) -> Html {
    VText::new(Rc::<str>::from(content)).into()
}

/// A merchant's or vendor's words, which may run the other way from the interface.
pub(super) fn foreign(content: &str) -> Html {
    text("bdi", "", "", content)
}

#[inline(never)]
pub(super) fn list(children: Vec<Html>) -> Html {
    VList::with_children(children, None).into()
}

pub(super) fn line(tag: &'static str, class: &str, (label, figure): &Row) -> Html {
    node(tag, class, "", vec![text("span", "", "", label), text("span", "", "", figure)])
}

/// A sentence that wraps at its commas before anywhere else.
pub(super) fn clauses(sentence: &str) -> Vec<Html> {
    let mut parts = Vec::new();
    let mut start = 0;
    for (index, _) in sentence.match_indices(' ') {
        if sentence[..index].ends_with([',', '،']) {
            parts.extend([text("span", "clause", "", &sentence[start..index]), words(" ")]);
            start = index + 1;
        }
    }
    parts.push(text("span", "clause", "", &sentence[start..]));
    parts
}
