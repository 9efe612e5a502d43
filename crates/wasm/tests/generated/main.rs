//! The npm package's types and schema come from the Rust model. `cargo xtask types` rewrites them.

mod typescript;

use std::path::Path;
use std::{env, fs};

use plancompare_core::{Catalog, Comparison, Diff, Quote, catalog_schema};
use schemars::generate::SchemaSettings;

fn assert_current(file: &str, expected: &str) {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(file);
    if env::var_os("REGENERATE").is_some() {
        fs::write(&path, expected).unwrap();
    }
    assert!(fs::read_to_string(&path).unwrap() == expected, "{file} is stale: run `cargo xtask types`");
}

#[test]
fn the_typescript_types_match_the_model() {
    let mut generator = SchemaSettings::draft2020_12().for_serialize().into_generator();
    generator.subschema_for::<Catalog>();
    generator.subschema_for::<Comparison>();
    generator.subschema_for::<Diff>();
    generator.subschema_for::<Quote>();
    let header = "// Generated from the Rust model by `cargo xtask types`. Do not edit.\n\
        // Later releases add members to these unions, so give each `switch` a `default` branch.\n";
    assert_current(
        "npm/src/model.ts",
        &(header.to_owned() + &typescript::declarations(generator.definitions())),
    );
}

#[test]
fn the_packaged_schema_matches_the_model() {
    assert_current(
        "npm/catalog.schema.json",
        &(serde_json::to_string_pretty(&catalog_schema()).unwrap() + "\n"),
    );
}
