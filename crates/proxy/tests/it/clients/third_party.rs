//! The clients and stand-ins against software that we did not write.

use std::io::{BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use plancompare_clients::{ErrorKind, Purchase, Settings};
use plancompare_core::Vendor;
use plancompare_sandbox::{Call, StandIn};
use serde_json::{Map, Value, json};

use super::checkout::purchase;
use super::{catalog, client, client_with, failure, on_sale, send, start, terms};

fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// Writes past the test harness, which hides the output of a test that passes.
fn skip(why: &str) {
    writeln!(std::io::stderr(), "skipped: {why}").ok();
}

/// Starts a script of `tests/python`, which ends when its standard input does.
fn python(script: &str) -> Option<Child> {
    let installed = Some(in_repository("target/python/bin/python")).filter(|path| path.exists());
    let Some(python) = std::env::var_os("PLANCOMPARE_PYTHON").map(PathBuf::from).or(installed) else {
        skip(&format!("{script} needs the Python tools that `cargo xtask test` installs"));
        return None;
    };
    let script = in_repository("crates/proxy/tests/python").join(script);
    Some(Command::new(python).arg(script).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap())
}

#[tokio::test]
async fn the_stripe_client_reads_localstripe() {
    let Some(mut server) = python("serve_localstripe.py") else { return };
    let mut port = String::new();
    BufReader::new(server.stdout.take().unwrap()).read_line(&mut port).unwrap();
    let base_url = format!("http://127.0.0.1:{}", port.trim().parse::<u16>().unwrap());
    let create = async |resource: &str, body: Value| {
        let url = format!("{base_url}/v1/{resource}");
        let (status, reply) =
            send(|http| http.post(url).bearer_auth("sk_test_12345").body(body.to_string())).await;
        assert_eq!(status, 200, "{reply}");
    };
    let plan = async |id: &str, own: Value| {
        let mut plan = json!({ "id": id, "product": "prod_app", "currency": "usd", "interval": "month" });
        plan.as_object_mut().unwrap().extend(own.as_object().unwrap().clone());
        create("plans", plan).await;
    };
    create("products", json!({ "id": "prod_app", "name": "App" })).await;
    plan("yen", json!({ "amount": 1400, "currency": "jpy", "trial_period_days": 7 })).await;
    plan("half-year", json!({ "amount": 4194, "currency": "eur", "interval_count": 6 })).await;
    let tiers = json!([{ "up_to": 5, "unit_amount": 500 }, { "up_to": "inf", "unit_amount": 400 }]);
    plan("tiered", json!({ "billing_scheme": "tiered", "tiers_mode": "graduated", "tiers": tiers })).await;
    plan("retired", json!({ "amount": 1, "active": false })).await;
    for number in 1..=227 {
        plan(&format!("plan-{number}"), json!({ "amount": 1000 + number })).await;
    }

    let with_key = |key: &str| {
        let mut settings = Settings::new(Vendor::Stripe);
        settings.base_url = Some(base_url.clone());
        settings.credentials.insert("api_key".into(), key.into());
        super::connect(settings).unwrap()
    };
    let plans = on_sale(&catalog(&with_key("sk_test_12345")).await);
    let read: Vec<_> = plans.iter().map(|plan| terms(&plan["offers"][0])).collect();
    let special = ["JPY 7dayx1:0 1month:140000", "EUR 6month:4194", "USD 1month:graduated(5@500,null@400)"];
    let plain = (1001..=1227).map(|cents| format!("USD 1month:{cents}"));
    assert_eq!(read, special.into_iter().map(String::from).chain(plain).collect::<Vec<_>>());
    assert!(plans[0]["name"].as_str().unwrap().starts_with("App"));
    assert_eq!(failure(&with_key("pk_test_12345")).await.kind(), ErrorKind::Credentials);
    server.wait().unwrap();
}

fn exchange(page: &str, call: &Call, reply: &[u8]) -> Value {
    let object =
        |pairs: &[(String, String)]| pairs.iter().map(|(k, v)| (k.clone(), json!(v))).collect::<Map<_, _>>();
    json!({
        "page": in_repository("../shared/reference").join(page),
        "method": call.method,
        "path": call.path,
        "query": object(&call.query),
        "headers": object(&call.headers),
        "body": call.body,
        "status": call.status,
        "reply": str::from_utf8(reply).unwrap(),
    })
}

/// The call that `sender` just received, with the answer of a stand-in that has not seen it.
async fn replayed(page: &str, sender: &StandIn, fresh: &StandIn) -> Value {
    let call = sender.calls().pop().unwrap();
    let (status, reply) = send(|http| {
        let request = http.request(call.method.parse().unwrap(), fresh.base_url() + &call.path);
        call.headers
            .iter()
            .fold(request.body(call.body.clone()), |request, (name, value)| request.header(name, value))
    })
    .await;
    assert_eq!(status, call.status);
    exchange(page, &call, reply.as_bytes())
}

#[tokio::test]
#[cfg_attr(not(shared), ignore = "needs ../shared")]
async fn ascendott_and_gatepay_calls_fit_their_openapi() {
    let Some(mut validator) = python("check_openapi.py") else { return };
    let mut exchanges = Vec::new();
    for name in ["gatepay", "ascendott"] {
        let vendor = start(name);
        vendor.edit_plans(|plans| plans[0].count = 2);
        let replies = client(&vendor).fetch(&|_| {}).await.unwrap().replies;
        exchanges.push(exchange(&format!("{name}-list-plans.md"), &vendor.calls()[0], &replies[0].bytes));
    }
    let gatepay = start("gatepay");
    gatepay.generate(110);
    let replies = client(&gatepay).fetch(&|_| {}).await.unwrap().replies;
    exchanges.push(exchange("gatepay-list-plans.md", &gatepay.calls()[1], &replies[1].bytes));

    let (vendor, fresh) = (start("ascendott"), start("ascendott"));
    let full = Purchase {
        start: "2027-01-31T00:00:00Z".parse().ok(),
        end: "2027-04-30T12:00:00+02:00".parse().ok(),
        device: Some("fire_tv".into()),
        ..purchase(&vendor, "full")
    };
    for wanted in [full.clone(), full, purchase(&vendor, "minimal"), purchase(&vendor, "unknown")] {
        let _ = client(&vendor).checkout(&wanted).await;
        exchanges.push(replayed("ascendott-create-subscription.md", &vendor, &fresh).await);
    }
    failure(&client_with(&vendor, |settings| {
        drop(settings.credentials.insert("api_key".into(), "x".into()))
    }))
    .await;
    exchanges.push(replayed("ascendott-list-plans.md", &vendor, &fresh).await);
    let statuses: Vec<_> = exchanges.iter().map(|exchange| exchange["status"].as_u64().unwrap()).collect();
    assert_eq!(statuses, [200, 200, 200, 201, 409, 201, 422, 403]);

    // Three spoiled copies show that the validator looks at queries, bodies and replies.
    let sound = exchanges.len();
    let mut spoiled = [exchanges[0].clone(), exchanges[3].clone(), exchanges[1].clone()];
    spoiled[0]["query"]["count"] = json!("101");
    spoiled[1]["body"] = json!(r#"{"externalUserId":"u","planCode":"p","device":"toaster"}"#);
    spoiled[2]["reply"] = json!(r#"[{"canDownload":"yes"}]"#);
    exchanges.extend(spoiled);

    validator.stdin.take().unwrap().write_all(json!(exchanges).to_string().as_bytes()).unwrap();
    let faults: Vec<Vec<String>> =
        serde_json::from_slice(&validator.wait_with_output().unwrap().stdout).unwrap();
    assert_eq!(faults[..sound].concat(), [""; 0]);
    assert_eq!(faults[sound..].iter().map(Vec::len).collect::<Vec<_>>(), [1, 1, 1]);
}
