//! Restarts and reloads. Signals and `kill -9` are tested with the command line.

use std::fs;

use plancompare_sandbox::{Fault, StandIn};

use crate::daemon::RedisServer;
use crate::harness::{Folder, eventually};

const SAVED: &str = "state/catalogs/shop.json";
const STATE: &str = r#"state_dir = "state""#;

/// A folder whose `state_dir` holds a catalog, and a vendor that has since gone down.
async fn after_a_good_run() -> (StandIn, Folder, String) {
    let (vendor, folder) = (StandIn::start("pabbly").unwrap(), Folder::new());
    vendor.generate(3);
    folder.shop(&vendor, STATE, "", "");
    let table = folder.start().await.table().await.text().to_owned();
    vendor.set_fault(Fault::Refuse);
    (vendor, folder, table)
}

#[tokio::test]
async fn a_restart_serves_the_saved_catalog_while_the_vendor_is_down() {
    let (_vendor, folder, table) = after_a_good_run().await;
    folder.write("shop.secret", "rotated");
    assert_eq!(folder.start().await.table().await.text(), table);
    assert!(fs::read_to_string(folder.path(SAVED)).unwrap().starts_with(r#"{"version":1,"#));
}

#[tokio::test]
async fn a_damaged_file_is_set_aside() {
    let (_vendor, folder, _) = after_a_good_run().await;
    let good = fs::read_to_string(folder.path(SAVED)).unwrap();
    let newer = good.replace(r#""version":1"#, r#""version":2"#);
    for damaged in ["", &good[..good.len() / 2], &good.replace("10.07", "10.08"), &newer] {
        folder.write(SAVED, damaged);
        folder.start().await.table().await.assert_problem(503, "not-ready");
        assert_eq!(fs::read_to_string(folder.path(&format!("{SAVED}.damaged"))).unwrap(), damaged);
        assert!(!folder.path(SAVED).exists());
    }
}

#[tokio::test]
async fn a_catalog_saved_under_other_settings_is_not_served() {
    let (vendor, folder, _) = after_a_good_run().await;
    folder.shop(&vendor, STATE, r#"assume_currency = "EUR""#, "");
    folder.start().await.table().await.assert_problem(503, "not-ready");
}

#[tokio::test]
async fn a_reload_changes_tables_without_calling_the_vendor() {
    let (vendor, folder) = (StandIn::start("pabbly").unwrap(), Folder::new());
    folder.shop(&vendor, "", "", "");
    let proxy = folder.start().await;
    let (last, calls) = (proxy.table().await.plan_ids().pop().unwrap(), vendor.call_count());
    folder.shop(&vendor, "", "", &format!("plans = [{last:?}]"));
    proxy.server.reload(folder.load()).await.unwrap();
    assert_eq!((proxy.table().await.plan_ids(), vendor.call_count()), (vec![last], calls));
}

#[tokio::test]
async fn a_reload_is_refused_where_shoppers_would_be_worse_off() {
    let (vendor, folder) = (StandIn::start("pabbly").unwrap(), Folder::new());
    vendor.generate(3);
    folder.shop(&vendor, "", r#"refresh = "100ms""#, "");
    let proxy = folder.start().await;

    folder.write("shop.secret", "mistyped");
    let refusal = proxy.server.reload(folder.load()).await.unwrap_err().to_string();
    assert!(refusal.contains("source shop") && refusal.contains("credentials"), "{refusal}");

    let down = StandIn::start("pabbly").unwrap();
    down.set_fault(Fault::Status(500));
    folder.shop(&down, "", "", "");
    let refusal = proxy.server.reload(folder.load()).await.unwrap_err().to_string();
    assert!(refusal.contains("table main would have no catalog"), "{refusal}");

    let sources = folder.source("shop", &vendor, "") + &folder.source("added", &down, "");
    folder.config(&format!("{sources}[tables.main]\nsources = [\"shop\", \"added\"]"));
    let refusal = proxy.server.reload(folder.load()).await.unwrap_err().to_string();
    assert!(refusal.contains("no catalog from source added"), "{refusal}");

    vendor.edit_plans(|plans| plans[0].cents = 77_777);
    proxy.shows_price("777.77").await;
}

#[tokio::test]
async fn a_file_source_follows_its_file_and_outlives_a_bad_save() {
    let folder = Folder::new();
    let reply = |plans| plancompare_sandbox::list_reply("openpay", plans).unwrap();
    let utf16 = |bytes: Vec<u8>| -> Vec<u8> {
        format!("\u{feff}{}", String::from_utf8(bytes).unwrap())
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect()
    };
    folder.write("plans.json", reply(2));
    folder.config(
        "[sources.saved]\nfile = \"plans.json\"\nrefresh = \"50ms\"\n[tables.main]\nsources = [\"saved\"]",
    );
    let proxy = folder.start().await;
    let before = proxy.table().await;
    assert_eq!(before.json()["plans"][0]["source"], "saved");

    folder.write("plans.json", &reply(5)[..200]);
    eventually("the failure shows", async || proxy.source_status("saved").await["error"].is_string()).await;
    assert_eq!(proxy.table().await.body, before.body);

    folder.write("plans.json", utf16(reply(5)));
    eventually("the new plans show", async || proxy.table().await.plan_ids().len() == 5).await;
}

#[tokio::test]
async fn a_config_on_trial_saves_nothing_until_it_is_taken() {
    let [vendor, other] = [3, 5].map(|plans| {
        let vendor = StandIn::start("pabbly").unwrap();
        vendor.generate(plans);
        vendor
    });
    let (folder, redis) = (Folder::new(), RedisServer::start().await);
    let top = format!("{STATE}\n{}", redis.setting(&folder));
    let stored = || (fs::read(folder.path(SAVED)).unwrap(), redis.run(&["KEYS", "plancompare:1:source:*"]));
    folder.shop(&vendor, &top, "", "");
    let proxy = folder.start().await;
    eventually("it is shared", async || stored().1 != redis::Value::Array(Vec::new())).await;
    let before = stored();

    folder.shop(&other, &top, "", r#"plans = ["typo"]"#);
    proxy.server.reload(folder.load()).await.unwrap_err();
    assert!(other.call_count() > 0 && stored() == before);

    folder.shop(&other, &top, "", "");
    proxy.server.reload(folder.load()).await.unwrap();
    assert_ne!(stored().1, before.1);
    other.set_fault(Fault::Refuse);
    folder.shop(&other, STATE, "", "");
    assert_eq!(folder.start().await.table().await.plan_ids().len(), 5);
}

#[tokio::test]
async fn a_reload_that_loses_plans_by_accident_is_refused_with_the_cause() {
    let (vendor, folder) = (StandIn::start("stripe").unwrap(), Folder::new());
    vendor.generate(3);
    let first = vendor.plans()[0].id.clone();
    let sales =
        "[[tables.main.column]]\nkind = \"contact\"\nname = \"Sales\"\nurl = \"https://shop.example\"";
    folder.shop(&vendor, "", "", &format!("plans = [{first:?}, \"gone\"]"));
    let proxy = folder.start().await;
    for (source, table, cause) in [
        ("", format!("plans = [{first:?}, \"gone\", \"tpyo\"]"), "tpyo"),
        ("", format!("plans = [\"gone\"]\n{sales}"), "no plan on sale"),
        (r#"product = "prod_without_prices""#, String::new(), "no active plan"),
    ] {
        folder.shop(&vendor, "", source, &table);
        let refusal = proxy.server.reload(folder.load()).await.unwrap_err().to_string();
        assert!(refusal.contains(cause), "{refusal}");
        assert_eq!(proxy.operator().get("/status").await.json()["reloadError"], refusal);
        assert_eq!(proxy.table().await.plan_ids(), [first.as_str()]);
    }
    // A name that matched nothing before does not hold up other changes.
    folder.shop(&vendor, "", "", &format!("plans = [{first:?}, \"gone\"]\n{sales}"));
    proxy.server.reload(folder.load()).await.unwrap();
    assert_eq!(proxy.table().await.plan_ids().len(), 2);
    assert!(proxy.operator().get("/status").await.json()["reloadError"].is_null());
}

#[tokio::test]
async fn a_file_caught_after_its_first_page_is_not_served() {
    let page = |from: usize, to: usize, has_more: bool| {
        let mut reply: serde_json::Value =
            serde_json::from_slice(&plancompare_sandbox::list_reply("stripe", to).unwrap()).unwrap();
        reply["data"].as_array_mut().unwrap().drain(..from);
        reply["has_more"] = has_more.into();
        format!("{reply}\n")
    };
    let folder = Folder::new();
    folder.write("plans.json", page(0, 2, true) + &page(2, 4, false));
    folder.config("[sources.saved]\nfile = \"plans.json\"\n[tables.main]\nsources = [\"saved\"]");
    let proxy = folder.start().await;

    folder.write("plans.json", page(0, 2, true));
    for _ in 0..4 {
        assert!(proxy.refresh("saved").await["error"].to_string().contains("2 plans in place of 4"));
    }
    assert_eq!(proxy.table().await.plan_ids().len(), 4);

    folder.write("plans.json", page(0, 2, false));
    assert_eq!(proxy.refresh("saved").await["plans"], 2);
}
