//! Orders and subscriptions: sent once, with an honest account of what became of them.

use std::time::Duration;

use plancompare_clients::{Client, Created, Error, ErrorKind, Purchase};
use plancompare_sandbox::{Fault, StandIn};
use serde_json::json;

use super::{client, client_with, for_vendors, send, start};

pub(super) fn purchase(vendor: &StandIn, user: &str) -> Purchase {
    let plan_id = vendor.plans()[0].id.clone();
    Purchase { plan_id, reference: "ref1".into(), user: Some(user.into()), ..Purchase::default() }
}

async fn create(client: &Client, vendor: &StandIn, user: &str) -> Result<Created, Error> {
    client.checkout(&purchase(vendor, user)).await
}

#[tokio::test]
async fn a_subscription_is_sent_in_the_vendors_terms() {
    let vendor = start("ascendott");
    let wanted = Purchase {
        start: "2027-01-31T05:30:00+05:30".parse().ok(),
        end: "2027-03-01T00:00:00Z".parse().ok(),
        device: Some("roku".into()),
        ..purchase(&vendor, "user \"1\"")
    };
    let created = client(&vendor).checkout(&wanted).await.unwrap();
    assert_eq!(
        (created.status.as_str(), created.end_date.as_deref()),
        ("completed", Some("2027-03-01T00:00:00.000Z"))
    );
    let sent = json!({
        "externalUserId": "user \"1\"",
        "planCode": wanted.plan_id,
        "startDate": "2027-01-31T00:00:00.000Z",
        "endDate": "2027-03-01T00:00:00.000Z",
        "device": "roku",
    });
    assert_eq!(vendor.created(), [sent]);
    assert_eq!(create(&client(&vendor), &vendor, "pending-1").await.unwrap().status, "pending");
}

#[tokio::test]
async fn an_order_leads_to_the_vendors_page() {
    let vendor = start("gatepay");
    let wanted =
        Purchase { return_url: Some("https://shop.example/thanks".into()), ..purchase(&vendor, "order-1") };
    let created = client(&vendor).checkout(&wanted).await.unwrap();
    assert_eq!(vendor.created()[0]["callbackUrl"], "https://shop.example/thanks");
    let link = created.checkout_url.unwrap();
    assert!(link.starts_with(&vendor.base_url()) && link.ends_with(&created.subscription_id.unwrap()));
    assert!(send(|http| http.get(link)).await.1.contains("Scout Monthly"));
}

#[tokio::test]
async fn a_bad_request_is_refused_before_it_is_sent() {
    let (ascendott, gatepay) = (start("ascendott"), start("gatepay"));
    let good = purchase(&ascendott, "user");
    let day = "2027-02-01T00:00:00Z".parse().ok();
    let mut errors = Vec::new();
    for bad in [
        Purchase { device: Some("toaster".into()), ..good.clone() },
        Purchase { user: Some(" ".into()), ..good.clone() },
        Purchase { user: None, ..good.clone() },
        Purchase { start: day, end: day, ..good.clone() },
    ] {
        errors.push(client(&ascendott).checkout(&bad).await.unwrap_err());
    }
    let returning_to = |url: String| Purchase { return_url: Some(url), ..purchase(&gatepay, "order") };
    for bad in [
        Purchase { reference: "has space".into(), ..purchase(&gatepay, "user") },
        purchase(&gatepay, &"9".repeat(101)),
        returning_to("javascript:alert(1)".into()),
        returning_to(format!("https://shop.example/{}", "a".repeat(108))),
    ] {
        errors.push(client(&gatepay).checkout(&bad).await.unwrap_err());
    }
    errors.push(client(&start("pabbly")).checkout(&good).await.unwrap_err());
    assert!(
        errors.iter().all(|error| error.kind() == ErrorKind::Invalid && error.created_nothing()),
        "{errors:?}"
    );
    assert_eq!(ascendott.call_count() + gatepay.call_count(), 0);
}

for_vendors!(a_failure_says_whether_anything_may_exist: ascendott gatepay);
async fn a_failure_says_whether_anything_may_exist(name: &str) {
    let (vendor, other) = (start(name), start(name));
    let client = client(&vendor);
    for (fault, created_nothing) in [
        (Fault::Refuse, true),
        (Fault::Status(400), true),
        (Fault::RateLimit { retry_after: Some(1) }, true),
        (Fault::Status(408), false),
        (Fault::Status(500), false),
        (Fault::Status(504), false),
        (Fault::HtmlPage, false),
        (Fault::ErrorOn200, false),
        (Fault::Redirect(other.base_url()), false),
        (Fault::Redirect(vendor.base_url()), false),
        (Fault::LoseReply, false),
    ] {
        vendor.clear_calls();
        vendor.set_fault(fault.clone());
        let error = create(&client, &vendor, "buyer").await.unwrap_err();
        assert_eq!(error.created_nothing(), created_nothing, "{fault:?}: {error}");
        assert_eq!(vendor.call_count(), usize::from(fault != Fault::Refuse), "{fault:?}");
    }
    assert_eq!((vendor.created().len(), other.call_count()), (1, 0));

    vendor.clear_fault();
    let again = create(&client, &vendor, "buyer").await.unwrap_err();
    assert_eq!((again.status(), again.created_nothing()), (Some(409), true));

    let (key, _) = vendor.credentials()[0];
    let stranger =
        client_with(&vendor, |settings| drop(settings.credentials.insert(key.into(), "wrong".into())));
    let refused = create(&stranger, &vendor, "other").await.unwrap_err();
    assert_eq!((refused.kind(), refused.created_nothing()), (ErrorKind::Credentials, true));

    vendor.set_fault(Fault::Hang);
    let impatient = client_with(&vendor, |settings| settings.limits.idle = Duration::from_millis(200));
    assert!(!create(&impatient, &vendor, "late").await.unwrap_err().created_nothing());
}

#[tokio::test]
async fn the_gatepay_stand_in_refuses_a_replayed_stale_or_altered_call() {
    let vendor = start("gatepay");
    create(&client(&vendor), &vendor, "order-1").await.unwrap();
    let call = vendor.calls().remove(0);
    let altered = call.body.replace("order-1", "order-2");
    for (body, timestamp, code) in [
        (&call.body, None, "400020"),
        (&altered, None, "400002"),
        (&call.body, Some("1700000000000"), "400003"),
    ] {
        let (status, reply) = send(|http| {
            let request = http.post(vendor.base_url() + &call.path).body(body.clone());
            call.headers.iter().fold(request, |request, (name, value)| {
                request.header(name, timestamp.filter(|_| name.ends_with("timestamp")).unwrap_or(value))
            })
        })
        .await;
        // On a slow machine the first two may be stale as well.
        assert!(status == 200 && (reply.contains(code) || call.at.elapsed().as_secs() >= 9), "{reply}");
    }
    assert_eq!(vendor.created().len(), 1);
}
