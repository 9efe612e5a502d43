//! An exported table as HTML, which the folder's shell paints before the wasm arrives.
//!
//! The shell is given the list of these files, so it inserts no other, and asks for none that is missing.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};
use plancompare_clients::digest::digest;
use plancompare_ui::ssr::Drawing;
use serde::{Deserialize, Serialize};

use super::write;

pub(super) const SHELL: &str = "plancompare.js";
const LIST_START: &str = "import.meta.drawings=";
const CHOOSER: &str = include_str!("drawings.js");

/// A file, and what it was drawn for. `drawings.js` reads these fields.
#[derive(Serialize, Deserialize)]
struct Entry {
    table: String,
    attributes: BTreeMap<String, String>,
    /// Codes with spaces between them; empty for any other region.
    regions: String,
    file: String,
}

/// Writes a table's drawings, and then the shell, which lists them beside those of the folder's other tables.
pub(super) fn publish(
    folder: &Path,
    table: &str,
    attributes: &[(String, String)],
    drawings: &[Drawing],
    shell: &[u8],
) -> Result<()> {
    let (earlier, mut entries): (Vec<_>, Vec<_>) =
        listed(folder).into_iter().partition(|it| it.table == table);
    let attributes: BTreeMap<_, _> =
        attributes.iter().filter(|(_, value)| !value.is_empty()).cloned().collect();
    for Drawing { regions, html } in drawings {
        let regions = regions.iter().map(|region| region.as_str()).collect::<Vec<_>>().join(" ");
        // Named by what it is for, so that a cached shell finds today's prices in it, or no file.
        // Not `.html`, which many hosts redirect or add their scripts to.
        let purpose = digest(&[&serde_json::to_vec(&(&attributes, &regions))?]);
        let file = format!("{table}.drawn/{}.txt", &purpose[..8]);
        write(&folder.join(&file), html.as_bytes())?;
        entries.push(Entry { table: table.into(), attributes: attributes.clone(), regions, file });
    }
    let list = format!("{LIST_START}{}\n", serde_json::to_string(&entries)?);
    write(&folder.join(SHELL), &[list.as_bytes(), CHOOSER.as_bytes(), shell].concat())?;

    for file in fs::read_dir(folder.join(format!("{table}.drawn")))?.flatten().map(|file| file.path()) {
        let is_among = |entries: &[Entry]| entries.iter().any(|entry| file.ends_with(&entry.file));
        if is_among(&earlier) && !is_among(&entries) {
            fs::remove_file(&file).with_context(|| format!("cannot remove {}", file.display()))?;
        }
    }
    Ok(())
}

fn listed(folder: &Path) -> Vec<Entry> {
    let shell = fs::read_to_string(folder.join(SHELL)).unwrap_or_default();
    let list = shell.lines().next().and_then(|line| line.strip_prefix(LIST_START));
    list.and_then(|list| serde_json::from_str(list).ok()).unwrap_or_default()
}
