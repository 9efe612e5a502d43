//! A table's features spreadsheet.

use plancompare_proxy::Config;
use plancompare_sandbox::StandIn;
use serde_json::json;

use crate::harness::{Folder, Proxy, eventually};

fn shop(vendor: &StandIn, folder: &Folder) -> impl Fn(&str) -> String + use<> {
    let id = vendor.plans()[0].id.clone();
    folder.shop(vendor, "", "", &format!("features = \"features.csv\"\nplans = [\"{id}\"]"));
    move |cell| format!("section;feature;{id}\nLimits;Seats;{cell}\n")
}

async fn shows(proxy: &Proxy, seats: &str) -> bool {
    proxy.table().await.json()["plans"][0]["features"]
        == json!([{"key": "seats", "label": "Seats", "value": seats, "section": "Limits"}])
}

#[tokio::test]
async fn a_changed_file_is_picked_up_with_no_vendor_call_and_a_broken_one_is_not() {
    let (vendor, folder) = (StandIn::start("paystack").unwrap(), Folder::new());
    let sheet = shop(&vendor, &folder);
    folder.write("features.csv", sheet("5"));
    let proxy = folder.start().await;
    assert!(shows(&proxy, "5").await);
    vendor.clear_calls();

    folder.write("features.csv", sheet("10"));
    eventually("the new value is served", async || shows(&proxy, "10").await).await;

    folder.write("features.csv", sheet("1;000"));
    let error =
        async || proxy.operator().get("/status").await.json()["tables"]["main"]["featuresError"].take();
    eventually("the status names the row", async || {
        error().await.to_string().contains("features.csv: row 2")
    })
    .await;
    assert!(proxy.metrics().await.contains(r#"plancompare_table_features_broken{table="main"} 1"#));
    assert!(shows(&proxy, "10").await);

    folder.write("features.csv", sheet("10"));
    eventually("the status is clean", async || error().await.is_null()).await;

    folder.write("features.csv", sheet("20"));
    proxy.server.reload(folder.load()).await.unwrap();
    assert!(shows(&proxy, "20").await);
    assert_eq!(vendor.call_count(), 0);
}

#[test]
fn a_config_is_refused_with_its_spreadsheets_row_and_warned_of_its_encoding() {
    let (vendor, folder) = (StandIn::start("paystack").unwrap(), Folder::new());
    let sheet = shop(&vendor, &folder);
    let refusal = || Config::load(folder.path("plancompare.toml")).unwrap_err().to_string();
    assert!(refusal().contains("there is no file at"), "{}", refusal());
    folder.write("features.csv", sheet("?"));
    assert!(refusal().contains(": features.csv: row 2: "), "{}", refusal());

    folder.write("features.csv", [sheet("5").as_bytes(), b";Caf\xe9;x\n"].concat());
    assert!(folder.load().warnings().any(|warning| warning.starts_with("features.csv: this is not UTF-8")));
}

#[test]
fn a_value_of_the_wrong_type_is_refused_by_its_setting() {
    let (vendor, folder) = (StandIn::start("paystack").unwrap(), Folder::new());
    for (setting, message) in [
        (
            r#"group.pro.min_quantity = "3""#,
            r#"group.pro.min_quantity: invalid type: string "3", expected a whole number"#,
        ),
        (r#"features = ["Support"]"#, "`features` must name a CSV file"),
    ] {
        let refusal = Config::load(folder.shop(&vendor, "", "", setting)).unwrap_err().to_string();
        assert!(refusal.contains(message), "{refusal}");
    }
}
