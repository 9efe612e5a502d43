//! Every fault is an error that names its cause.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use futures_util::future::BoxFuture;
use futures_util::{StreamExt, stream};
use plancompare_clients::{Client, ErrorKind, ReplyBody, Transport, TransportError};
use plancompare_core::Options;
use plancompare_proxy::{Network, SystemClock};
use plancompare_sandbox::{Fault, PRIVATE, StandIn};

use super::{catalog, client, client_with, failure, for_vendors, on_sale, settings_for, start, terms};

fn calls_to(vendor: &StandIn, end: &str) -> usize {
    vendor.calls().iter().filter(|call| call.path.ends_with(end)).count()
}

for_vendors!(a_fault_is_named_and_passes);
async fn a_fault_is_named_and_passes(name: &str) {
    let vendor = start(name);
    let client = client_with(&vendor, |settings| {
        (settings.limits.max_bytes, settings.limits.retry_patience) = (1 << 20, Duration::ZERO);
    });
    let healthy = catalog(&client).await;
    // The other vendors' messages are private, so only their error codes are passed on.
    let is_quoted = ["ascendott", "pabbly", "gatepay", "openpay"].contains(&name);
    let quote = |words| if is_quoted { words } else { "replied with an error: " };
    for (fault, kind, cause) in [
        (Fault::Refuse, ErrorKind::Connect, "cannot connect to http://127.0.0.1:"),
        (Fault::Status(503), ErrorKind::Vendor, quote("could not be completed")),
        (Fault::HtmlPage, ErrorKind::Malformed, "an HTML page"),
        (Fault::ErrorOn200, ErrorKind::Vendor, quote("Something went wrong")),
        (Fault::CutOff, ErrorKind::Connect, "cut off"),
        (Fault::ExpiredToken, ErrorKind::Credentials, quote("expired token")),
        (Fault::RateLimit { retry_after: None }, ErrorKind::RateLimited, "429"),
        (Fault::Huge, ErrorKind::TooLarge, "at most 1 MiB"),
        (Fault::EchoCredentials, ErrorKind::Vendor, quote("Cannot use [hidden]")),
    ] {
        vendor.set_fault(fault.clone());
        let error = failure(&client).await;
        assert_eq!(error.kind(), kind, "{fault:?}: {error}");
        assert!(error.to_string().contains(cause), "{fault:?}: {error}");
        let said = format!("{error} {error:?} {client:?}");
        assert!(!said.to_uppercase().contains(PRIVATE), "{said}");
        assert!(is_quoted || !said.contains("Cannot use"), "{said}");
        for header in vendor.calls().iter().filter_map(|call| call.header("authorization")) {
            assert!(!said.contains(header.split_once(' ').unwrap().1), "{said}");
        }
    }
    vendor.clear_fault();
    assert_eq!(catalog(&client).await, healthy);
}

for_vendors!(each_wrong_credential_is_refused_and_not_repeated);
async fn each_wrong_credential_is_refused_and_not_repeated(name: &str) {
    let vendor = start(name);
    for (key, right) in vendor.credentials() {
        let wrong = format!("{right}x");
        let error = failure(&client_with(&vendor, |settings| {
            drop(settings.credentials.insert((*key).into(), wrong))
        }))
        .await;
        assert_eq!(error.kind(), ErrorKind::Credentials, "{key}: {error}");
        assert!(error.to_string().matches("check the credentials").count() < 2, "{error}");
        assert!(
            !error.to_string().to_uppercase().contains(PRIVATE) && !error.to_string().contains("**"),
            "{error}"
        );
    }
    assert_eq!(vendor.call_count(), vendor.credentials().len());
}

#[tokio::test]
async fn a_hang_and_a_drip_time_out() {
    let vendor = start("pabbly");
    let soon = Duration::from_millis(300);
    vendor.set_fault(Fault::Hang);
    let error = failure(&client_with(&vendor, |settings| settings.limits.idle = soon)).await;
    assert_eq!(error.kind(), ErrorKind::Timeout);
    assert_eq!(error.to_string(), "GET /api/v1/plans: timed out: the vendor sent nothing for 300ms");
    vendor.set_fault(Fault::Drip);
    let error = failure(&client_with(&vendor, |settings| settings.limits.reply = soon)).await;
    assert_eq!(error.to_string(), "GET /api/v1/plans: timed out: the reply took over 300ms");
}

#[tokio::test]
async fn a_gibibyte_is_refused_at_the_default_limit_compressed_or_not() {
    let vendor = start("pabbly");
    for fault in [Fault::Huge, Fault::Bomb] {
        vendor.set_fault(fault);
        let error = failure(&client(&vendor)).await;
        assert_eq!(error.kind(), ErrorKind::TooLarge);
        assert!(error.to_string().contains("64 MiB"), "{error}");
    }
}

#[tokio::test]
async fn a_wait_past_our_patience_fails_the_fetch_with_the_vendors_signal() {
    for (name, sent, expected) in [("paddle", Some(42), 42..=42), ("recurly", None, 0..=2)] {
        let vendor = start(name);
        vendor.set_fault(Fault::RateLimit { retry_after: sent });
        let error =
            failure(&client_with(&vendor, |settings| settings.limits.retry_patience = Duration::ZERO)).await;
        assert!(expected.contains(&error.retry_after().unwrap().as_secs()), "{error:?}");
        assert_eq!((error.status(), vendor.call_count()), (Some(429), 1));
    }
}

for_vendors!(a_short_wait_is_sat_out: stripe pabbly gatepay);
async fn a_short_wait_is_sat_out(name: &str) {
    let vendor = start(name);
    let healthy = catalog(&client(&vendor)).await;
    vendor.clear_calls();
    vendor.set_fault_times(Fault::RateLimit { retry_after: Some(1) }, 1);
    assert_eq!(catalog(&client(&vendor)).await, healthy);
    let calls = vendor.calls();
    assert!(calls[1].at - calls[0].at >= Duration::from_secs(1));

    vendor.clear_calls();
    vendor.set_fault(Fault::RateLimit { retry_after: Some(0) });
    assert_eq!((failure(&client(&vendor)).await.kind(), vendor.call_count()), (ErrorKind::RateLimited, 3));
}

/// Refuses the first call with a status and headers, and sends the others.
struct RefuseOnce(Mutex<Option<hyper::http::response::Builder>>, Network);

impl Transport for RefuseOnce {
    fn send(
        &self,
        request: hyper::Request<String>,
        timeout: Duration,
    ) -> BoxFuture<'_, Result<hyper::Response<ReplyBody>, TransportError>> {
        match self.0.lock().unwrap().take() {
            Some(refusal) => Box::pin(async { Ok(refusal.body(stream::empty().boxed()).unwrap()) }),
            None => self.1.send(request, timeout),
        }
    }
}

#[tokio::test]
async fn stripe_says_whether_to_try_again() {
    let vendor = start("stripe");
    for (status, advice, succeeds) in
        [(500, "true", true), (409, "true", true), (500, "", false), (429, "false", false)]
    {
        let refusal = hyper::Response::builder()
            .status(status)
            .header("stripe-should-retry", advice)
            .header("retry-after", 0);
        let transport = Arc::new(RefuseOnce(Mutex::new(Some(refusal)), Network::default()));
        let client = Client::new(settings_for(&vendor), transport, Arc::new(SystemClock::default())).unwrap();
        assert_eq!(client.fetch(&|_| {}).await.is_ok(), succeeds, "{status} {advice}");
    }
}

for_vendors!(credentials_follow_no_redirect_to_another_origin);
async fn credentials_follow_no_redirect_to_another_origin(name: &str) {
    let (vendor, other) = (start(name), start(name));
    vendor.set_fault(Fault::Redirect(other.base_url()));
    assert_eq!(failure(&client(&vendor)).await.kind(), ErrorKind::Redirect);
    assert_eq!((vendor.call_count(), other.call_count()), (1, 0));
}

#[tokio::test]
async fn a_redirect_within_the_origin_is_signed_anew_and_cannot_loop() {
    let vendor = start("gatepay");
    vendor.set_fault_times(Fault::Redirect(vendor.base_url()), 1);
    assert_eq!(on_sale(&catalog(&client(&vendor)).await).len(), 6);
    let calls = vendor.calls();
    assert_ne!(calls[0].header("x-gatepay-nonce"), calls[1].header("x-gatepay-nonce"));
    vendor.set_fault(Fault::Redirect(vendor.base_url()));
    assert!(failure(&client(&vendor)).await.to_string().contains("more than 3 times"));
}

for_vendors!(no_link_to_another_origin_is_called: paddle recurly paypal lemonsqueezy);
async fn no_link_to_another_origin_is_called(name: &str) {
    let (vendor, other) = (start(name), start(name));
    vendor.generate(230);
    vendor.set_fault(Fault::ForeignNext(other.base_url()));
    if matches!(name, "paddle" | "recurly") {
        assert_eq!(failure(&client(&vendor)).await.kind(), ErrorKind::Redirect);
    } else {
        // These two count pages, and need no link.
        assert_eq!(on_sale(&catalog(&client(&vendor)).await).len(), 230);
    }
    assert_eq!(other.call_count(), 0);
}

#[tokio::test]
async fn a_token_is_kept_until_it_is_refused() {
    for (name, login) in [("paypal", "/token"), ("openpay", "/login")] {
        let vendor = start(name);
        let client = client(&vendor);
        let first = catalog(&client).await;
        catalog(&client).await;
        assert_eq!(calls_to(&vendor, login), 1);
        vendor.expire_tokens();
        assert_eq!(catalog(&client).await, first);
        assert_eq!(calls_to(&vendor, login), 2);
    }
}

#[tokio::test]
async fn openpay_renews_with_its_refresh_token_and_cannot_renew_a_pasted_one() {
    let vendor = start("openpay");
    let client = client(&vendor);
    vendor.set_fault_times(Fault::ExpiredToken, 1);
    let plans = catalog(&client).await;
    assert_eq!((calls_to(&vendor, "/login"), calls_to(&vendor, "/refresh")), (1, 1));

    let token = vendor.calls().pop().unwrap().header("authorization").unwrap().replace("Bearer ", "");
    let pasted = client_with(&vendor, |settings| settings.credentials = [("token".into(), token)].into());
    assert_eq!(catalog(&pasted).await, plans);
    vendor.expire_tokens();
    vendor.clear_calls();
    assert_eq!((failure(&pasted).await.kind(), vendor.call_count()), (ErrorKind::Credentials, 1));
}

for_vendors!(a_detail_that_keeps_failing_costs_only_its_price: gatepay chargebee lemonsqueezy);
async fn a_detail_that_keeps_failing_costs_only_its_price(name: &str) {
    let vendor = start(name);
    let client = client(&vendor);
    let healthy = on_sale(&catalog(&client).await);
    let failing = vendor.plans()[2].id.clone();
    vendor.set_fault_times(Fault::FailDetail(failing.clone()), 2);
    assert_eq!(on_sale(&catalog(&client).await), healthy);

    vendor.set_fault(Fault::FailDetail(failing.clone()));
    let fetched = client.fetch(&|_| {}).await.unwrap();
    assert_eq!(fetched.failed_details[0].plan_id, failing);
    let catalog = fetched.catalog(&Options::default()).unwrap();
    // At Chargebee the call is for an item, which has two prices.
    let affected = if name == "chargebee" { 2..4 } else { 2..3 };
    assert_eq!(catalog.diagnostics.iter().filter(|d| d.code == "detail-failed").count(), affected.len());
    for (index, plan) in on_sale(&catalog).iter().enumerate() {
        match affected.contains(&index) {
            true => assert!(terms(&plan["offers"][0]).ends_with(":?"), "{plan}"),
            false => assert_eq!(*plan, healthy[index]),
        }
    }
}

#[tokio::test]
async fn a_vendor_that_goes_down_after_the_list_fails_the_fetch_early() {
    for (fault, kind) in [
        (Fault::Status(500), ErrorKind::Vendor),
        (Fault::RateLimit { retry_after: Some(3600) }, ErrorKind::RateLimited),
    ] {
        let vendor = start("gatepay");
        vendor.generate(90);
        let go_down = |progress: plancompare_clients::Progress| {
            if progress.details_total > 0 {
                vendor.set_fault(fault.clone());
            }
        };
        assert_eq!(client(&vendor).fetch(&go_down).await.unwrap_err().kind(), kind);
        // Eleven plans, and the three under way beside them, are tried three times.
        assert!(calls_to(&vendor, "/detail") <= 14 * 3);
    }
}

#[tokio::test]
async fn calls_are_paced_inside_the_quota() {
    // Stripe allows 25 a second: 6 go at once, and then one every 80 ms.
    let vendor = start("stripe");
    vendor.generate(1);
    let client = client_with(&vendor, |settings| settings.limits.pace_loopback = true);
    let began = std::time::Instant::now();
    while vendor.call_count() < 16 {
        client.fetch(&|_| {}).await.unwrap();
    }
    assert!(vendor.calls()[15].at - began >= Duration::from_millis(10 * 80));
}
