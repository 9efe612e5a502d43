//! Requests and files that are too large, and clients that are too slow.

use std::time::Duration;

use plancompare_sandbox::list_reply;
use serde_json::json;
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::TcpStream;
use tokio::time::timeout;

use crate::harness::{Folder, Proxy, eventually};

const POST: &str = "POST /v1/tables/main/subscriptions HTTP/1.1\r\nhost: x\r\n";

fn folder(top: &str) -> Folder {
    let folder = Folder::new();
    folder.write("plans.json", list_reply("openpay", 2).unwrap());
    folder.config(&format!(
        "{top}\n[sources.saved]\nfile = \"plans.json\"\n[tables.main]\nsources = [\"saved\"]"
    ));
    folder
}

/// Sends `request`, and returns all that comes back before the proxy closes the connection.
async fn until_closed(proxy: &Proxy, request: &str) -> String {
    let mut stream = TcpStream::connect(proxy.address).await.unwrap();
    stream.write_all(request.as_bytes()).await.unwrap();
    let mut reply = Vec::new();
    timeout(Duration::from_secs(120), stream.read_to_end(&mut reply)).await.expect("it stayed open").ok();
    String::from_utf8(reply).unwrap()
}

#[tokio::test]
async fn oversized_requests_are_refused_without_being_read() {
    let proxy = folder(r#"client_timeout = "1h""#).start().await;
    assert!(
        until_closed(&proxy, &format!("{POST}content-length: 1000000000\r\n\r\n"))
            .await
            .starts_with("HTTP/1.1 413")
    );
    let chunked = format!("{POST}transfer-encoding: chunked\r\n\r\n100000\r\n{}", " ".repeat(16 * 1024 + 1));
    assert!(until_closed(&proxy, &chunked).await.starts_with("HTTP/1.1 413"));
    let head = format!("{POST}cookie: ");
    let endless_head = format!("{head}{}", "x".repeat(32 * 1024 - head.len()));
    assert!(until_closed(&proxy, &endless_head).await.starts_with("HTTP/1.1 431"));
    for (bytes, status) in [(31_000, 200), (33_000, 431), (40_000, 431)] {
        // Sent in one piece, and after a request that has made the connection's buffer grow.
        let request = |size, more| {
            format!("GET /healthz HTTP/1.1\r\nhost: x\r\n{more}cookie: {}\r\n\r\n", "x".repeat(size))
        };
        let replies =
            until_closed(&proxy, &(request(30_000, "") + &request(bytes, "connection: close\r\n"))).await;
        assert!(
            replies.rsplit("HTTP/1.1 ").next().unwrap().starts_with(&status.to_string()),
            "{bytes}: {replies}"
        );
    }
    proxy
        .get(&format!("/v1/tables/main/html?locale={}", "x".repeat(3000)))
        .await
        .assert_problem(414, "too-large");
    proxy.subscribe(json!({ "planId": "x".repeat(16_000) })).await.assert_problem(404, "plan-not-on-sale");
}

#[tokio::test]
async fn slow_clients_are_dropped() {
    let proxy = folder(r#"client_timeout = "2s""#).start().await;
    let dripping = async {
        let mut stream = TcpStream::connect(proxy.address).await.unwrap();
        stream.write_all(b"GET /healthz HTTP/1.1\r\ncookie: ").await.unwrap();
        eventually("the drip is cut off", async || stream.write_all(b"x").await.is_err()).await;
    };
    let half_a_body = format!("{POST}content-length: 100\r\n\r\n{{");
    let (silent, half_a_body, ()) =
        tokio::join!(until_closed(&proxy, ""), until_closed(&proxy, &half_a_body), dripping);
    assert_eq!(silent, "");
    assert!(half_a_body.starts_with("HTTP/1.1 408"), "{half_a_body}");
}

#[tokio::test]
async fn a_file_source_past_a_limit_is_refused() {
    let folder = folder("");
    let file = std::fs::File::create(folder.path("plans.json")).unwrap();
    file.set_len(1 << 33).unwrap();
    let error = folder.start().await.source_status("saved").await["error"].to_string();
    assert!(error.contains("64 MiB"), "{error}");

    folder.write("plans.json", "[".repeat(100_000));
    let error = folder.start().await.source_status("saved").await["error"].to_string();
    assert!(error.contains("128"), "{error}");
}
