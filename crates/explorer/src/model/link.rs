//! A view and its public plans as a URL fragment: `v1.`, then base64url of deflated JSON.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use plancompare_core::Date;
use serde::{Deserialize, Serialize};
use serde_json::value::{RawValue, to_raw_value};

use super::library::Library;
use super::source::{Draft, File, Origin, remove_checkout};
use super::view::View;

/// Half of the longest URL that Chromium opens.
const MAX_LINK_CHARS: usize = 1_000_000;
const MAX_UNPACKED_BYTES: usize = 16 * 1024 * 1024;
const DAMAGED: &str = "This link is damaged or cut short. Ask for it again, and copy the whole of it.";
const TOO_LARGE: &str = "A link is limited to 1,000,000 characters and 16 MiB of plans.";

#[derive(Serialize, Deserialize)]
struct Contents {
    #[serde(default)]
    view: View,
    sources: Vec<SharedSource>,
}

#[derive(Serialize, Deserialize)]
struct SharedSource {
    label: String,
    catalog: Box<RawValue>,
}

/// Holds the plans on sale, without their checkout, and never the text that they were read from.
pub(crate) fn write(library: &Library, view: &View) -> Result<String, String> {
    let is_public =
        |name: &String| library.place(name).is_some_and(|at| library.plan(at).is_listed(library.today));
    let mut view = view.clone();
    view.picked.retain(is_public);
    for name in [&mut view.inspected, &mut view.embed.highlight] {
        if !is_public(name) {
            name.clear();
        }
    }
    let public = || library.plans().filter(|plan| plan.is_listed(library.today));
    let has_meter = |id: &str| public().any(|plan| plan.meter_ids().contains(&id));
    view.cost.usage.retain(|id, _| has_meter(id));
    view.cost.add_ons.retain(|id, _| public().flat_map(|plan| &plan.add_ons).any(|add_on| add_on.id == *id));
    if !has_meter(&view.cost.meter) {
        view.cost.meter.clear();
    }
    if view.cost.start.is_empty() {
        view.cost.start = library.today.to_string();
    }
    let shared = library.sources.iter().filter_map(|source| {
        let mut catalog = source.catalog()?.public(library.today);
        catalog.plans.iter_mut().for_each(remove_checkout);
        Some(SharedSource { label: source.draft.label.clone(), catalog: to_raw_value(&catalog).ok()? })
    });
    let json =
        serde_json::to_vec(&Contents { view, sources: shared.collect() }).map_err(|e| e.to_string())?;
    let fragment = (json.len() <= MAX_UNPACKED_BYTES).then(|| pack(&json));
    fragment
        .filter(|text| text.len() <= MAX_LINK_CHARS)
        .ok_or_else(|| format!("{TOO_LARGE} Send the catalog instead."))
}

pub(super) fn pack(json: &[u8]) -> String {
    format!("v1.{}", URL_SAFE_NO_PAD.encode(compress_to_vec(json, 6)))
}

pub(super) fn unpack(packed: &str) -> Result<Vec<u8>, &'static str> {
    if packed.len() > MAX_LINK_CHARS {
        return Err(TOO_LARGE);
    }
    // Mail and chat programs take a sentence's last sign for part of a link.
    let bytes = URL_SAFE_NO_PAD.decode(packed.trim_end_matches(['.', ',', ')', '='])).map_err(|_| DAMAGED)?;
    decompress_to_vec_with_limit(&bytes, MAX_UNPACKED_BYTES)
        .map_err(|error| if error.status == TINFLStatus::HasMoreOutput { TOO_LARGE } else { DAMAGED })
}

/// `None` where the fragment is no link at all.
pub(crate) fn read(fragment: &str, today: Date) -> Option<Result<(Library, View), String>> {
    let (version, packed) = fragment.trim_start_matches('#').strip_prefix('v')?.split_once('.')?;
    Some(match version.parse::<u32>().ok()? {
        1 => read_first_version(packed, today),
        _ => Err(format!("This link has format {version}, which needs a newer explorer.")),
    })
}

fn read_first_version(packed: &str, today: Date) -> Result<(Library, View), String> {
    let Contents { mut view, sources } = serde_json::from_slice(&unpack(packed)?).map_err(|_| DAMAGED)?;
    let mut library = Library::new(today, Vec::new());
    for SharedSource { label, catalog } in sources {
        let file = File { name: "the link".into(), bytes: catalog.get().as_bytes().into() };
        library = library.with(Draft::new(label, Origin::Link, vec![file]), false)?;
    }
    let mut seen = std::collections::HashSet::new();
    view.picked.retain(|name| library.place(name).is_some() && seen.insert(name.clone()));
    Ok((library, view))
}
