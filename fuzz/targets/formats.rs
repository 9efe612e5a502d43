//! YAML, CSV and Pricing2Yaml: no panic, and whatever is read is a catalog that reads back.

#![no_main]

use libfuzzer_sys::fuzz_target;
use plancompare_core::{Catalog, Input, Options, normalize};

fuzz_target!(|bytes: &[u8]| {
    let Ok(catalog) = normalize(&[Input { name: "", bytes }], &Options::default()) else { return };
    let json = serde_json::to_vec(&catalog).unwrap();
    assert_eq!(Catalog::from_json(&json).unwrap().plans, catalog.plans);
    assert_eq!(serde_json::from_slice::<Catalog>(&json).unwrap().plans, catalog.plans);
});
