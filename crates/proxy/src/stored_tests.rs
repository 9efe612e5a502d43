//! What users stored with format version 1 still opens whole. The files in `tests/stored` never change.

use std::fs;
use std::path::Path;

use plancompare_core::Catalog;
use serde_json::Value;

use crate::checkout::ledger::reserve;
use crate::config::Config;
use crate::site::Stores;
use crate::state_dir::StateDir;

const VERSION_1: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/stored/v1");

/// Later releases may add fields.
fn assert_holds(read: &Value, stored: &Value, path: &str) {
    match stored {
        Value::Object(fields) => {
            fields
                .iter()
                .for_each(|(name, field)| assert_holds(&read[name], field, &format!("{path}.{name}")));
        }
        Value::Array(items) => {
            assert_eq!(read.as_array().map(Vec::len), Some(items.len()), "{path}");
            (0..items.len()).for_each(|at| assert_holds(&read[at], &items[at], &format!("{path}[{at}]")));
        }
        _ => assert_eq!(read, stored, "{path}"),
    }
}

fn copy_folder(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let copy = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy_folder(&entry.path(), &copy);
        } else {
            fs::copy(entry.path(), copy).unwrap();
        }
    }
}

#[test]
fn a_catalog_keeps_every_field() {
    let stored = fs::read(format!("{VERSION_1}/catalog.json")).unwrap();
    let read = serde_json::to_value(Catalog::from_json(&stored).unwrap()).unwrap();
    assert_holds(&read, &serde_json::from_slice(&stored).unwrap(), "");
}

#[tokio::test]
async fn a_config_finds_its_saved_catalog_and_used_grant() {
    let folder = tempfile::tempdir().unwrap();
    copy_folder(VERSION_1.as_ref(), folder.path());
    let config = Config::load(folder.path().join("plancompare.toml")).unwrap();
    let state = StateDir::open(config.state_dir.as_ref().unwrap()).unwrap();

    let snapshot = state.load("shop", &config.source("shop").unwrap().identity).unwrap();
    let plan = serde_json::to_value(snapshot.catalog.find("pro").unwrap()).unwrap();
    assert_eq!(plan["offers"][0]["phases"][0]["price"]["amount"], "24.50");

    let stores = Stores { state: Some(state), redis: None };
    assert_eq!(reserve(&stores, "main", "payment-4711").await.err().unwrap().code(), "grant-used");
    assert!(reserve(&stores, "main", "payment-4712").await.is_ok());
}
