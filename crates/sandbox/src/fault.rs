//! The ways a vendor has a bad hour.

use std::io::{self, Write};
use std::time::Duration;

use axum::body::{Body, Bytes};
use axum::response::Response;
use flate2::Compression;
use flate2::write::GzEncoder;
use futures_util::{StreamExt, stream};

use crate::account::Account;
use crate::wire::{Call, Reply};

/// A fault that a stand-in can be told to have.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fault {
    /// Connections are refused, until the fault is cleared or replaced.
    Refuse,
    /// The request is read and never answered.
    Hang,
    /// The reply comes at twenty bytes a second.
    Drip,
    /// 429, with or without `Retry-After` (in seconds).
    RateLimit { retry_after: Option<u64> },
    /// The vendor's error envelope with this status.
    Status(u16),
    /// The vendor's error envelope with this status and message.
    Refusal(u16, &'static str),
    /// A maintenance page in HTML, with status 200.
    HtmlPage,
    /// The vendor's error envelope with status 200.
    ErrorOn200,
    /// The connection ends halfway through the body.
    CutOff,
    /// The call takes effect, and the connection ends with no reply.
    LoseReply,
    /// Every read is refused with 401; logging in still works.
    ExpiredToken,
    /// A refusal that quotes the credentials.
    EchoCredentials,
    /// This page of the list, counted from 1, gives 500.
    FailPage(usize),
    /// The detail call for the plan with this id gives 500.
    FailDetail(String),
    /// Calls whose path holds this text give the vendor's error envelope with this status.
    FailPath(&'static str, u16),
    /// Once the first page has been read, the first plan moves to the end of the list.
    Shift,
    /// Once the first page has been read, the first plan is deleted.
    Shrink,
    /// Every page is full of new plans and promises another.
    EndlessPaging,
    /// Every page is the same full page and promises another.
    StuckPaging,
    /// A 307 to the same path and query under this base URL.
    Redirect(String),
    /// Links to the next page name this base URL.
    ForeignNext(String),
    /// A body of 1 GiB, with no length stated.
    Huge,
    /// About 1 MiB of gzip that expands to 1 GiB.
    Bomb,
    /// The list has no plans.
    Empty,
}

const MEBIBYTE: usize = 1 << 20;

/// Answers a call, with the fault if it strikes. `None` is a hang.
pub(crate) fn respond(account: &mut Account, call: &Call) -> Option<Response> {
    let vendor = account.vendor;
    let fault = account.strike(|fault| match fault {
        Fault::ExpiredToken => call.method == "GET" || call.path.contains("graphql"),
        Fault::FailPath(part, _) => call.path.contains(part),
        Fault::FailPage(_) | Fault::FailDetail(_) | Fault::ForeignNext(_) | Fault::Empty => false,
        Fault::Shift | Fault::Shrink | Fault::EndlessPaging | Fault::StuckPaging => false,
        _ => true,
    });
    let mut healthy = || (vendor.answer)(call, account).unwrap_or_else(|refusal| refusal);
    let blank = || Reply::json(200, serde_json::Value::Null);
    Some(match fault {
        Some(Fault::Hang) => return None,
        Some(Fault::Drip) => send_as(healthy(), drip),
        Some(Fault::CutOff) => send_as(healthy(), cut_off),
        Some(Fault::LoseReply) => send_as(healthy(), |_| Body::from_stream(stream::iter([broken()]))),
        Some(Fault::Huge) => send_as(blank(), |_| gibibyte(Bytes::new(), vec![b' '; MEBIBYTE].into())),
        Some(Fault::Bomb) => {
            send_as(blank().header("content-encoding", "gzip"), |_| bomb().unwrap_or_default())
        }
        Some(Fault::RateLimit { retry_after }) => {
            let reply = (vendor.error)(429, "Too many requests");
            send(retry_after.into_iter().fold(reply, |reply, seconds| reply.header("retry-after", seconds)))
        }
        Some(Fault::Status(status) | Fault::FailPath(_, status)) => {
            send((vendor.error)(status, "The request could not be completed"))
        }
        Some(Fault::Refusal(status, message)) => send((vendor.error)(status, message)),
        Some(Fault::ErrorOn200) => send(Reply { status: 200, ..(vendor.error)(500, "Something went wrong") }),
        Some(Fault::ExpiredToken) => send((vendor.error)(401, "invalid or expired token")),
        Some(Fault::HtmlPage) => {
            send(Reply::html(200, "<!doctype html><title>Maintenance</title><h1>Back soon</h1>".into()))
        }
        Some(Fault::EchoCredentials) => {
            let secrets: Vec<_> = vendor.credentials.iter().map(|(_, value)| *value).collect();
            let header = call.header("authorization").unwrap_or("");
            send((vendor.error)(400, &format!("Cannot use {} ({header})", secrets.join(", "))))
        }
        Some(Fault::Redirect(base_url)) => {
            let location = format!("{base_url}{}", call.link_with("moved", "1"));
            send(Reply::html(307, String::new()).header("location", location))
        }
        _ => send(healthy()),
    })
}

pub(crate) fn send(reply: Reply) -> Response {
    send_as(reply, Body::from)
}

fn send_as(reply: Reply, body: impl FnOnce(String) -> Body) -> Response {
    // A connection kept alive would outlive `Fault::Refuse`.
    let mut response = Response::builder().status(reply.status).header("connection", "close");
    for (name, value) in reply.headers {
        response = response.header(name, value);
    }
    response.body(body(reply.body)).unwrap_or_default()
}

fn broken() -> io::Result<Bytes> {
    Err(io::ErrorKind::ConnectionAborted.into())
}

async fn after_a_pause(chunk: io::Result<Bytes>) -> io::Result<Bytes> {
    tokio::time::sleep(Duration::from_millis(50)).await;
    chunk
}

fn drip(body: String) -> Body {
    Body::from_stream(stream::iter(body.into_bytes()).then(|byte| after_a_pause(Ok(vec![byte].into()))))
}

fn cut_off(body: String) -> Body {
    let half = Bytes::copy_from_slice(&body.as_bytes()[..body.len() / 2]);
    Body::from_stream(stream::iter([Ok(half), broken()]).then(after_a_pause))
}

fn gibibyte(head: Bytes, mebibyte: Bytes) -> Body {
    let chunks = std::iter::once(head).chain(std::iter::repeat_n(mebibyte, 1024));
    Body::from_stream(stream::iter(chunks.map(io::Result::Ok)))
}

/// A flushed block of spaces that follows spaces refers only to spaces, so it can be repeated.
fn bomb() -> io::Result<Body> {
    let spaces = vec![b' '; MEBIBYTE];
    let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
    let mut block = || {
        gzip.write_all(&spaces)?;
        gzip.flush()?;
        io::Result::Ok(Bytes::from(std::mem::take(gzip.get_mut())))
    };
    Ok(gibibyte(block()?, block()?))
}
