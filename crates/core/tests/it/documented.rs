//! The manual's tables of codes agree with the source.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

fn is_code(text: &str) -> bool {
    text.contains('-')
        && text.split('-').all(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_lowercase()))
}

/// The first argument of each of `calls` under `path`, where that is a code.
fn emitted(path: &Path, calls: &[&str]) -> BTreeSet<String> {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| emitted(&entry.unwrap().path(), calls))
            .collect();
    }
    let source: String = fs::read_to_string(path).unwrap().split_whitespace().collect();
    let arguments = calls.iter().flat_map(|call| source.split(call).skip(1));
    let literals = arguments.filter_map(|rest| rest.strip_prefix('"')?.split('"').next());
    literals.filter(|text| is_code(text)).map(str::to_owned).collect()
}

/// The codes in the first column of the tables under a heading.
fn listed(page: &Path, heading: &str) -> BTreeSet<String> {
    let text = fs::read_to_string(page).unwrap();
    let section = text.split_once(heading).unwrap().1.split("\n## ").next().unwrap();
    let cells = section.lines().filter_map(|line| line.strip_prefix('|')?.split('|').next());
    cells.flat_map(|cell| cell.split('`')).filter(|text| is_code(text)).map(str::to_owned).collect()
}

#[test]
fn the_diagnostic_codes_listed_are_those_emitted() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    // `None=>(` and `Ambiguous)=>(` pick the code for an amount that cannot be read.
    let calls = [".info(", ".warn(", "Severity::Error,", "None=>(", "Ambiguous)=>("];
    let mut codes = emitted(&root.join("crates/core/src/vendors"), &calls);
    codes.extend(emitted(&root.join("crates/core/src/read"), &calls));
    codes.extend(emitted(&root.join("crates/clients/src"), &["Diagnostic::warning("]));
    assert_eq!(codes, listed(&root.join("docs/catalog.md"), "## Diagnostics"));
}

#[test]
fn every_error_code_is_listed() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let codes = emitted(&root.join("crates/core/src"), &["Error::new(", ".error("]);
    let listed = listed(&root.join("docs/input.md"), "## Errors");
    assert!(codes.len() > 10 && codes.is_subset(&listed), "{:?}", codes.difference(&listed));
}
