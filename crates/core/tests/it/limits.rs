use plancompare_core::limits::{MAX_INPUT_BYTES, MAX_NESTING, MAX_PLANS, MAX_VALUES};
use plancompare_core::{Catalog, CompareOptions, compare};

use crate::support::*;

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, naming: &str) {
    let error = try_read_bytes(bytes).unwrap_err();
    assert!(error.code() == "limit-exceeded" && error.message().contains(naming), "{error}");
}

#[test]
fn size() {
    assert_refused(vec![b' '; MAX_INPUT_BYTES + 1], "64 MiB");
    assert_eq!(Catalog::from_json(vec![b' '; MAX_INPUT_BYTES + 1]).unwrap_err().code(), "limit-exceeded");
}

#[test]
fn nesting() {
    let nested = |depth| "[".repeat(depth) + &"]".repeat(depth);
    assert_eq!(try_read_bytes(nested(MAX_NESTING)), Ok(Catalog::default()));
    assert_refused(nested(MAX_NESTING + 1), "128");
    assert_refused("{\"a\":".repeat(1_000_000), "128");
}

#[test]
fn values() {
    assert_refused(format!("[{}0]", "0,".repeat(MAX_VALUES)), "8,000,000");
}

#[test]
fn plans() {
    let list = |count| {
        let record = |id| {
            format!(
                r#"{{"id":{id},"name":"Same","amount":1,"currency":"USD","intervalType":"DAILY","intervalCount":1,"status":"ACTIVE"}}"#
            )
        };
        format!("[{}]", (0..count).map(record).collect::<Vec<_>>().join(","))
    };
    let catalog = try_read_bytes(list(MAX_PLANS)).unwrap();
    assert_eq!(compare(&catalog, &CompareOptions::new(date("2027-01-01"))).unwrap().columns.len(), MAX_PLANS);
    assert_refused(list(MAX_PLANS + 1), "100,000");
}
