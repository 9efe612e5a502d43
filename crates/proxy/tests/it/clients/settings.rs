//! Settings are checked before anything is sent.

use plancompare_clients::{Settings, SettingsError, profile};
use plancompare_core::Vendor;
use plancompare_sandbox::{PRIVATE, VENDORS};

use super::{catalog, client_with, on_sale, settings_for, start};

fn refusal(vendor: &str, change: impl FnOnce(&mut Settings)) -> SettingsError {
    let mut settings = settings_for(&start(vendor));
    change(&mut settings);
    assert!(!format!("{settings:?}").contains(PRIVATE));
    let error = super::connect(settings).unwrap_err();
    assert!(!error.message.contains(PRIVATE), "{error}");
    error
}

#[test]
fn every_vendor_has_a_client_a_stand_in_and_a_page_that_names_its_settings() {
    assert_eq!(Vendor::ALL.iter().map(|vendor| vendor.as_str()).collect::<Vec<_>>(), VENDORS);
    for &vendor in Vendor::ALL {
        let profile = profile(vendor).unwrap();
        let page = format!("{}/../../docs/vendors/{}.md", env!("CARGO_MANIFEST_DIR"), vendor.as_str());
        let page = std::fs::read_to_string(page).unwrap();
        let settings = profile.settings.iter().map(|setting| setting.name);
        for name in profile.credentials.concat().into_iter().chain(settings).chain([profile.example_base_url])
        {
            assert!(page.contains(name), "the page on {} lacks {name}", profile.title());
        }
    }
    assert!(profile(Vendor::Custom).is_none());
}

#[test]
fn a_base_url_must_be_https_or_loopback() {
    for (url, cause) in [
        ("http://payments.example", "loopback only"),
        ("http://127.0.0.1.example", "loopback only"),
        ("http://localhost.example", "loopback only"),
        ("payments.example", "not an https URL"),
        ("ftp://payments.example", "not an https URL"),
        ("https://user:PRIVATE@payments.example", "password"),
        ("https://payments.example/?key=PRIVATE", "query"),
        ("https://{site}.example", "placeholder"),
    ] {
        let error = refusal("pabbly", |settings| settings.base_url = Some(url.into()));
        assert!(error.key == "base_url" && error.message.contains(cause), "{url}: {error}");
    }
    let vendor = start("pabbly");
    for url in ["http://localhost:1", "http://[::1]:1", "http://127.0.0.2:1"] {
        assert!(client_with(&vendor, |settings| settings.base_url = Some(url.into())).is_loopback());
    }
    assert_eq!(refusal("chargebee", |settings| settings.base_url = None).key, "base_url");
}

#[tokio::test]
async fn a_base_url_pasted_from_the_vendors_page_works() {
    for (name, path) in [
        ("pabbly", "/api/v1/"),
        ("ascendott", "/api/v1/aggregator"),
        ("gatepay", "/pay-subscription"),
        ("openpay", "/"),
    ] {
        let vendor = start(name);
        let client = client_with(&vendor, |settings| {
            settings.base_url = Some(format!(" {}{path}", vendor.base_url()));
            settings
                .credentials
                .iter_mut()
                .filter(|(key, _)| *key != "password")
                .for_each(|(_, v)| v.push_str("\r\n"));
        });
        assert!(on_sale(&catalog(&client).await).len() >= 6, "{name}");
    }
}

#[test]
fn loopback_calls_pass_by_the_environments_proxy() {
    // The environment is shared by all threads, so the test above runs again in a process of its own.
    let proxy = start("pabbly");
    let mut test = std::process::Command::new(std::env::current_exe().unwrap());
    test.arg("a_base_url_pasted_from_the_vendors_page_works").env_remove("NO_PROXY").env_remove("no_proxy");
    let output =
        test.envs(["http_proxy", "HTTP_PROXY", "ALL_PROXY"].map(|name| (name, proxy.base_url()))).output();
    let output = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(output.contains("1 passed"), "{output}");
    assert_eq!(proxy.call_count(), 0);
}

#[test]
fn the_key_at_fault_is_named() {
    let set = |name: &'static str, value: &'static str| {
        move |settings: &mut Settings| drop(settings.credentials.insert(name.into(), value.into()))
    };
    let extra = |name: &'static str, value: &'static str| {
        move |settings: &mut Settings| drop(settings.extra.insert(name.into(), value.into()))
    };
    for (error, key, cause) in [
        (
            refusal("pabbly", |s| drop(s.credentials.remove("secret"))),
            "secret",
            "Pabbly takes `api_key` and `secret`",
        ),
        (refusal("openpay", |s| s.credentials.clear()), "email", "`email` and `password`, or `token`"),
        (refusal("openpay", set("token", "PRIVATE")), "token", "does not belong"),
        (refusal("stripe", set("api_key", " ")), "api_key", "is empty"),
        (refusal("stripe", set("api_key", "PRIVATE\nPRIVATE")), "api_key", "line break"),
        (refusal("razorpay", |s| s.product = Some("x".into())), "product", "cannot filter"),
        (refusal("pabbly", |s| s.product = Some("..".into())), "product", "an id"),
        (refusal("stripe", extra("store", "1")), "store", "it has `one_time`, `payment_links`"),
        (refusal("stripe", extra("one_time", "maybe")), "one_time", "true or false"),
        (refusal("recurly", extra("checkout_base", "javascript:alert(1)")), "checkout_base", "https"),
        (refusal("stripe", |s| s.vendor = Vendor::Custom), "vendor", "`file`"),
    ] {
        assert!(error.key == key && error.message.contains(cause), "{key}: {error:?}");
    }
}

#[test]
fn the_least_refresh_follows_from_half_the_quota() {
    let pabbly = profile(Vendor::Pabbly).unwrap();
    assert_eq!(pabbly.quota.to_string(), "10000 calls a day");
    // 86,400 s / 5,000 calls = 17.28 s a call.
    assert_eq!((pabbly.min_refresh().as_secs(), pabbly.quota.time_for(100).as_secs()), (18, 1728));
    assert_eq!(profile(Vendor::Stripe).unwrap().min_refresh().as_secs(), 10);
}
