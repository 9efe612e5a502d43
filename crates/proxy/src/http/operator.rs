//! The routes on `operator_listen`. They have no authentication: the address must be private.

use std::fmt::{Display, Write};
use std::net::IpAddr;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use chrono::{DateTime, SecondsFormat, Utc};
use hyper::header::ORIGIN;
use hyper::{Method, StatusCode};
use serde_json::{Map, Value, json};

use super::{JSON, Problem, Reply, Request, Response, later, ok, ready, uncached, wrong_method};
use crate::app::App;
use crate::site::Site;
use crate::source::Source;

pub(crate) fn operator(app: &Arc<App>, request: Request, _peer: IpAddr) -> Reply {
    let site = app.site.load_full();
    let path = request.uri().path();
    let source = path.strip_prefix("/refresh/");
    let is_refresh = path == "/refresh" || source.is_some();
    let response = match (request.method(), path) {
        // A page that the operator visits can reach their loopback.
        _ if request.headers().contains_key(ORIGIN) => Err(Problem::new(
            StatusCode::FORBIDDEN,
            "origin-not-allowed",
            "Web pages may not call this address.",
        )),
        (&Method::POST, _) if is_refresh => refresh(&site, source),
        _ if is_refresh => Ok(wrong_method("POST")),
        (&Method::GET | &Method::HEAD, "/metrics") => return later(async move { Ok(metrics(&site).await) }),
        (&Method::GET | &Method::HEAD, "/status") => Ok(status(&site)),
        (&Method::GET | &Method::HEAD, "/healthz") => Ok(ok()),
        (&Method::GET | &Method::HEAD, "/readyz") => ready(app),
        _ => {
            let detail =
                "This address serves GET /status, /metrics, /healthz and /readyz, and POST /refresh.";
            Err(Problem::new(StatusCode::NOT_FOUND, "not-found", detail))
        }
    };
    Reply::Now(response.unwrap_or_else(Problem::into_response))
}

fn refresh(site: &Site, only: Option<&str>) -> Result<Response, Problem> {
    let sources: Vec<_> =
        site.sources().filter(|source| only.is_none_or(|name| name == source.config.name)).collect();
    if sources.is_empty() {
        return Err(Problem::new(StatusCode::NOT_FOUND, "unknown-source", "No source has this name."));
    }
    sources.iter().for_each(|source| source.request_refresh());
    let names: Vec<_> = sources.iter().map(|source| &source.config.name).collect();
    Ok(uncached(StatusCode::ACCEPTED, JSON, json!({ "refreshing": names }).to_string()))
}

fn status(site: &Site) -> Response {
    let stamp = |time: DateTime<Utc>| time.to_rfc3339_opts(SecondsFormat::Millis, true);
    let sources = site.sources().map(|source| {
        let (status, snapshot) = (source.status(), source.snapshot.load_full());
        let next = DateTime::from_timestamp_millis(status.due_at).filter(|_| status.is_known());
        let report = json!({
            "plans": snapshot.as_ref().map(|snapshot| snapshot.catalog.plans.len()),
            "fetchedAt": snapshot.as_ref().map(|snapshot| stamp(snapshot.fetched_at)),
            "stale": is_stale(source),
            "failuresInARow": status.failures_in_a_row,
            "error": status.error,
            "nextAttemptAt": next.map(stamp),
        });
        (source.config.name.clone(), report)
    });
    let tables = site.tables.iter().map(|(name, table)| {
        let waiting: Vec<_> = table.sources_without_catalog().map(|source| &source.config.name).collect();
        let published = table.published.load_full();
        let edition = published.as_ref().map(|published| &published.edition);
        let report = json!({
            "plans": edition.map(|edition| edition.catalog.plans.len()),
            "waitingFor": waiting,
            "warnings": edition.map_or(&[][..], |edition| &edition.warnings),
        });
        (name.clone(), report)
    });
    let report = json!({ "sources": Map::<_, Value>::from_iter(sources), "tables": Map::<_, Value>::from_iter(tables) });
    uncached(StatusCode::OK, JSON, format!("{report:#}\n"))
}

fn is_stale(source: &Source) -> bool {
    source.snapshot.load().as_ref().is_some_and(|snapshot| snapshot.age() > source.config.max_stale)
}

/// Prometheus's text format. Names are plain ASCII, so labels need no escaping.
#[derive(Default)]
struct Exposition(String);

impl Exposition {
    fn family(&mut self, name: &str, help: &str, samples: impl IntoIterator<Item = (String, impl Display)>) {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        writeln!(self.0, "# HELP plancompare_{name} {help}\n# TYPE plancompare_{name} {kind}").ok();
        for (labels, value) in samples {
            writeln!(self.0, "plancompare_{name}{labels} {value}").ok();
        }
    }
}

async fn metrics(site: &Site) -> Response {
    let mut text = Exposition::default();
    let mut per_source = |name, help, value: fn(&Source) -> Option<f64>| {
        let sample =
            |source: &Arc<Source>| Some((format!(r#"{{source="{}"}}"#, source.config.name), value(source)?));
        text.family(name, help, site.sources().filter_map(sample));
    };
    per_source("source_age_seconds", "Age of the last good catalog.", |source| {
        Some(source.snapshot.load().as_ref()?.age().as_secs_f64())
    });
    per_source("source_stale", "1 where that age is past max_stale.", |source| Some(is_stale(source).into()));
    per_source("source_failures_in_a_row", "Failed refreshes since the last good one.", |source| {
        Some(source.status().failures_in_a_row.into())
    });
    per_source("source_failures_total", "Failed refreshes by this process.", |source| {
        Some(source.failures.load(Relaxed) as f64)
    });
    per_source("source_refreshes_total", "Good refreshes by this process.", |source| {
        Some(source.refreshes.load(Relaxed) as f64)
    });
    per_source("vendor_calls_total", "Calls to the vendor by this process.", |source| {
        Some(source.config.client()?.calls() as f64)
    });

    let published = || {
        site.tables
            .iter()
            .map(|(name, table)| (format!(r#"{{table="{name}"}}"#), table.published.load_full()))
    };
    text.family(
        "table_ready",
        "1 where the table has a catalog.",
        published().map(|(labels, p)| (labels, u8::from(p.is_some()))),
    );
    text.family(
        "table_plans",
        "Plans on sale.",
        published().filter_map(|(labels, p)| Some((labels, p?.edition.catalog.plans.len()))),
    );
    text.family(
        "table_html_cache_bytes",
        "Memory held by rendered HTML.",
        published().filter_map(|(labels, p)| Some((labels, p?.edition.html_bytes()))),
    );
    if let Some(redis) = &site.stores.redis {
        let up = u8::from(redis.ping().await.is_ok());
        text.family("redis_up", "1 where Redis answers.", [(String::new(), up)]);
    }
    uncached(StatusCode::OK, "text/plain; version=0.0.4; charset=utf-8", text.0)
}
