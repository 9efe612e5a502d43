//! The features spreadsheet.

use plancompare_core::{FeatureSheet, Input};

use super::features::lines;
use super::*;

const CLEAN: &str = "section,feature,description,Starter,pro
Limits,Storage,\"Files, and backups\",1 GB,\"1,000 GB\"
Limits,Café seats,,0,Unlimited
Security,Single sign-on,,no,yes
";

fn read(bytes: impl AsRef<[u8]>) -> Result<FeatureSheet, Error> {
    FeatureSheet::read(Input { name: "features.csv", bytes: bytes.as_ref() })
}

fn with_sheet(csv: &str, plans: &[Value], settings: Value) -> (Catalog, Vec<String>) {
    let mut curation = curation(settings);
    curation.sheet = Some(read(csv).unwrap());
    publish(&curation, catalog(plans))
}

#[test]
fn a_column_gives_its_group_its_features_in_place_of_the_vendors() {
    let vendors = json!({"features": ["Old"]});
    let plans = ["Starter Monthly", "Pro", "Other"].map(|name| with(monthly(name), vendors.clone()));
    let (table, reports) = with_sheet(CLEAN, &plans, json!({}));
    assert_eq!(
        lines(&table.plans[0]),
        ["Limits/Storage=1 GB", "Limits/Café seats=0", "Security/Single sign-on=no"]
    );
    assert_eq!(
        lines(&table.plans[1]),
        ["Limits/Storage=1,000 GB", "Limits/Café seats=Unlimited", "Security/Single sign-on=yes"]
    );
    assert_eq!((lines(&table.plans[2]), reports.len()), (vec!["Old=yes".to_owned()], 0));
    assert_eq!(table.plans[0].features[0].description.as_deref(), Some("Files, and backups"));
}

#[test]
fn a_column_is_headed_by_key_product_name_or_plan() {
    let plans = [
        with(monthly("A"), json!({"productId": "prod_a"})),
        monthly("B"),
        monthly("Élite Monthly"),
        priced("y", "Élite Yearly", "year", "100"),
    ];
    let (table, reports) = with_sheet(
        "feature,prod_a,Renamed,ÉLITE,y,Big Teams,Gone\nSeats,1,2,3,4,5,6",
        &plans,
        json!({"group": {"b": {"name": "Renamed"}}, "column": [{"kind": "contact", "name": "Big Teams", "url": "/sales"}]}),
    );
    assert_eq!(
        table.plans.iter().flat_map(lines).collect::<Vec<_>>(),
        ["Seats=1", "Seats=2", "Seats=3", "Seats=4", "Seats=5"]
    );
    assert!(
        reports.len() == 1
            && reports[0].starts_with(r#"features: the column "Gone" names no group; the groups are "a""#)
    );
}

#[test]
fn an_empty_cell_is_no_unless_an_included_group_or_a_setting_fills_it() {
    let (table, _) = with_sheet(
        "section,feature,Solo,Pro\nCore,Email,x,\n,Ads,x,no\n,API,,\n,Seats,1,5",
        &[monthly("Solo"), monthly("Pro")],
        json!({"group": {"pro": {"includes": "solo", "features": ["Gift", {"label": "Seats", "value": 9}]}}}),
    );
    assert_eq!(
        lines(&table.plans[1]),
        ["Core/Email=yes", "Core/Ads=no", "Core/API=no", "Core/Seats=9", "Gift=yes"]
    );
}

#[test]
fn it_reads_the_same_however_it_was_saved() {
    let separated = |separator: &str| {
        CLEAN
            .replace(',', separator)
            .replace(&format!("Files{separator}"), "Files,")
            .replace(&format!("1{separator}000"), "1,000")
    };
    let utf16: Vec<u8> =
        format!("\u{feff}{}", separated("\t")).encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(read(utf16), read(CLEAN));
    for saved in [
        separated(";"),
        separated("|"),
        format!("sep=~\n{}", separated("~")),
        format!("\u{feff}{}", CLEAN.replace('\n', "\r\n")),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ",,\n,,,,,,\n\n"),
        format!("Features; 2027, \"final\n\n{CLEAN}\nExported on Monday"),
        format!("Table 1\n{CLEAN}").replace('\n', "\n,"),
        CLEAN.replace("section,feature,description", " Section ,FEATURES,Description\u{a0}"),
        CLEAN.replace("Limits,Café", ",Café").replace("Security,", "Security,,,FALSE,FALSE\n,"),
        CLEAN.replace("Single sign-on", "\"Single\nsign-on\""),
        CLEAN.replace("no,yes", "FALSCH,WAHR"),
        CLEAN.replace("no,yes", "FAUX,VRAI"),
        CLEAN.replace("no,yes", "❌,✔\u{fe0f}"),
        CLEAN.replace("no,yes", "'-,X"),
        CLEAN.replace("no,yes", "No.,ｘ").replace("Limits,Café", "LIMITS,Café"),
    ] {
        assert_eq!(read(&saved), read(CLEAN), "{saved}");
    }
    let windows: Vec<u8> = CLEAN.chars().map(|c| c as u8).collect();
    assert!(read(windows).unwrap().is_windows_1252());
}

#[test]
fn what_could_mean_two_things_is_refused_with_its_row() {
    for (rows, message) in [
        (",Seats,1,000,2,000", r#"row 6: "2" is in column 5, which has no heading"#),
        (",,yes,yes", "row 6: it has values, but no feature"),
        (",api,no,no", r#"row 6: "api" is in row 4 too"#),
        (",Seats,?,?", r#"row 6: "?" under "Solo" is what a tick"#),
        (",Seats,1,#REF!", r##"row 6: "#REF!" under "Pro" is a formula's error"##),
        (",Seats,1,1E+12", r#"row 6: "1E+12" under "Pro" is a number that the spreadsheet has shortened"#),
        (",Seats,x,✓", r#"row 6: "x" means yes, but beside ticks"#),
        (",Seats,\"1,2\n,Disk,3,4", "row 6: a quotation mark"),
        (",\"Seats,1,2\n,Disk\",3,4", "row 6: a quotation mark"),
    ] {
        let error =
            read(format!("sep=,\nTitle\n\nsection,feature,Solo,Pro\n\"Core\nparts\",API,✓,✓\n\n{rows}\n"))
                .unwrap_err();
        assert!(error.to_string().starts_with(&format!("features.csv: {message}")), "{error}");
    }
    for (csv, message) in [
        ("", "no row is a header"),
        ("Name,Solo\nSeats,1", "no row is a header"),
        ("section,feature,description\nA,B,C", "row 1: the header needs a column for each group"),
        ("feature,Pro,pro\nSeats,1,2", "row 1: two columns are headed"),
        ("section,feature,Pro\n", "there is no feature"),
    ] {
        assert!(read(csv).unwrap_err().message().starts_with(message), "{csv}");
    }
}

#[test]
fn a_workbook_gets_the_way_to_export_it() {
    for (bytes, advice) in [
        (&b"PK\x03\x04....xl/workbook.xml"[..], "Save As > CSV UTF-8"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "Save As > CSV UTF-8"),
        (b"PK\x03\x04....Index/Document.iwa", "Export To > CSV"),
        (b"<!DOCTYPE html><html>", "File > Download"),
    ] {
        assert!(read(bytes).unwrap_err().message().contains(advice), "{advice}");
    }
}

#[test]
fn a_matrix_past_the_limit_is_refused() {
    let rows = |count: usize| {
        (0..count).fold("feature,a,b,c,d\n".to_owned(), |csv, row| csv + &format!("{row},x\n"))
    };
    assert!(read(rows(5_000)).is_ok());
    assert_eq!(read(rows(5_001)).unwrap_err().code(), "limit-exceeded");
}
