//! A features spreadsheet reads the same however it was saved, and gives a table that reads back whole.

#![no_main]

use libfuzzer_sys::fuzz_target;
use plancompare_core::{Catalog, Curation, FeatureSheet, Input, Plan};

fn read(bytes: &[u8]) -> Option<FeatureSheet> {
    FeatureSheet::read(Input { name: "", bytes }).ok()
}

fuzz_target!(|bytes: &[u8]| {
    let Some(sheet) = read(bytes) else { return };
    // A zero byte near the start makes a file UTF-16 or UTF-32, and a second byte order mark is text.
    if let Some(text) = str::from_utf8(bytes).ok().filter(|text| !text.contains(['\0', '\u{feff}'])) {
        let windows = format!("\u{feff}{}", text.replace("\r\n", "\n").replace(['\r', '\n'], "\r\n"));
        let wide: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(read(windows.as_bytes()).as_ref(), Some(&sheet));
        assert_eq!(read(&wide).as_ref(), Some(&sheet));
    }

    let mut table = Catalog::new(["Starter", "Pro"].map(|name| Plan::new(name, name, Vec::new())).into());
    let mut curation = Curation::default();
    curation.sheet = Some(sheet);
    curation.apply(&mut table);
    assert_eq!(Catalog::from_json(serde_json::to_vec(&table).unwrap()).unwrap(), table);
});
