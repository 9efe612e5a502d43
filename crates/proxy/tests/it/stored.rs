//! What users stored with format version 1 still opens whole. The files in `tests/stored` never change.

use std::fs;
use std::path::Path;
use std::sync::Arc;

use plancompare_core::{Catalog, QuoteOptions, quote};
use plancompare_proxy::{Config, Live, StateDir, SystemClock, host};
use plancompare_sandbox::StandIn;
use plancompare_service::config::{Document, Purpose};
use plancompare_service::host::Host;
use plancompare_service::store::Stores;
use plancompare_service::{Caller, Options, Service};
use serde_json::Value;

use crate::accounts::Accounts;
use crate::daemon::RedisServer;
use crate::harness::{Folder, claims, granted};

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
            // Written anew, since a used grant is forgotten by the age of its file.
            fs::write(copy, fs::read(entry.path()).unwrap()).unwrap();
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
async fn a_config_finds_its_saved_catalog() {
    let folder = Folder::new();
    copy_folder(VERSION_1.as_ref(), &folder.path(""));
    let path = folder.path("plancompare.toml");
    Config::load(&path).unwrap();
    // The config names addresses that are not a test's to use, so it gets no listener, Redis or network.
    let host = Host {
        transport: Arc::new(Accounts::down()),
        ..host(&folder.path(""), Arc::new(SystemClock::default()))
    };
    let document = Document::decode("config", &fs::read(path).unwrap()).unwrap();
    let config = plancompare_service::Config::read(&document, &host, Purpose::Serve).unwrap();
    let state = Arc::new(StateDir::open(&folder.path("state")).unwrap());
    let stores = Stores { archive: Some(state), ..Stores::default() };
    let service = Service::with_timers(config, stores, Options::default()).await.unwrap();

    service.settled().await;
    let catalog = service.catalog("main", &Caller::default()).await.unwrap();
    let plan = serde_json::to_value(catalog.find("shop:pro").unwrap()).unwrap();
    assert_eq!(plan["offers"][0]["phases"][0]["price"]["amount"], "24.50");
}

#[tokio::test]
async fn a_grant_in_state_dir_stays_used() {
    let (vendor, folder) = (StandIn::start("ascendott").unwrap(), Folder::new());
    copy_folder(&Path::new(VERSION_1).join("state"), &folder.path("state"));
    folder.shop(&vendor, r#"state_dir = "state""#, "", r#"grant_secret = { file = "grant.secret" }"#);
    let proxy = folder.start().await;
    for (jti, status) in [("payment-4711", 403), ("payment-4712", 201)] {
        let mut claims = claims(&vendor.plans()[0].id);
        claims["jti"] = jti.into();
        assert_eq!(proxy.subscribe(granted(&claims)).await.status, status);
    }
}

#[tokio::test]
async fn every_setting_of_the_grown_config_takes_effect() {
    let config = Config::load(format!("{VERSION_1}/grown/plancompare.toml")).unwrap();
    let live = Live::fetch(&config, |_| {}).await;
    let (table, unmatched) = live.table("main", "2027-01-01".parse().unwrap()).unwrap();
    assert_eq!(unmatched, []);
    let stored = fs::read(format!("{VERSION_1}/grown/table.json")).unwrap();
    let stored: Value = serde_json::from_slice(&stored).unwrap();
    assert_holds(&serde_json::to_value(&table).unwrap(), &stored, "");
    let reopened = Catalog::from_json(stored.to_string()).unwrap();
    assert_holds(&serde_json::to_value(reopened).unwrap(), &stored, "");

    // Three seats at 12, single sign-on at 40, and 20 GB past the allowance at 0.20.
    let mut options = QuoteOptions::new("2027-01-01".parse().unwrap(), 1);
    options.add_ons.insert("sso".into(), None);
    options.usage.insert("storage".into(), 30);
    assert_eq!(quote(table.find("price_pro_m").unwrap(), &options).unwrap().total, "80".parse().unwrap());
}

#[tokio::test]
async fn redis_keys_give_their_catalog_and_used_grant() {
    let (folder, redis) = (Folder::new(), RedisServer::start().await);
    copy_folder(&Path::new(VERSION_1).join("redis"), &folder.path(""));
    redis.setting(&folder);
    let commands: Vec<Vec<String>> =
        serde_json::from_slice(&fs::read(folder.path("commands.json")).unwrap()).unwrap();
    commands.iter().for_each(|command| drop(redis.run(command)));
    let proxy = folder.start_on(|host| Host { transport: Arc::new(Accounts::down()), ..host }).await;
    assert_eq!(proxy.table().await.first_price(), "24.50");

    for (jti, code) in [("payment-4711", "grant-used"), ("payment-4712", "vendor-unavailable")] {
        let mut claims = claims("pro");
        claims["jti"] = jti.into();
        assert_eq!(proxy.subscribe(granted(&claims)).await.json()["code"], code);
    }
}

#[tokio::test]
async fn a_replica_of_that_release_sees_the_grants_that_we_use() {
    let (vendor, folder, redis) =
        (StandIn::start("ascendott").unwrap(), Folder::new(), RedisServer::start().await);
    folder.shop(&vendor, &redis.setting(&folder), "", r#"grant_secret = { file = "grant.secret" }"#);
    let mut claims = claims(&vendor.plans()[0].id);
    claims["jti"] = "payment-4711".into();
    assert_eq!(folder.start().await.subscribe(granted(&claims)).await.status, 201);
    let commands: Vec<Vec<String>> =
        serde_json::from_slice(&fs::read(format!("{VERSION_1}/redis/commands.json")).unwrap()).unwrap();
    assert_eq!(redis.run(&["EXISTS", &commands[0][1]]), redis::Value::Int(1));
}
