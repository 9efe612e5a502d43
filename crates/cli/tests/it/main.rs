mod choices;
mod guarding;
mod live;
mod preview;
#[allow(dead_code, reason = "the proxy's own tests use the rest")]
#[path = "../../../proxy/tests/it/harness.rs"]
mod proxy_harness;
mod reading;
#[cfg(unix)]
mod serve;
mod support;
