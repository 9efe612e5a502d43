//! `/v1/tables/{name}` and the routes below it.

use std::net::IpAddr;
use std::sync::Arc;
use std::time::Duration;

use hyper::StatusCode;
use hyper::header::{CONTENT_SECURITY_POLICY, HeaderValue};
use plancompare_ui::{Options, ssr};

use super::caller::{check_may_post, client_address};
use super::{JSON, MAX_QUERY_BYTES, Problem, Reply, Request, Response, later, read_body, uncached};
use crate::app::App;
use crate::checkout::{Wish, fulfil};
use crate::site::Site;
use crate::sync::offload;
use crate::table::{Published, Table};

pub(super) fn catalog(site: &Site, name: &str, request: &Request) -> Result<Response, Problem> {
    let published = table(site, name)?.published.load();
    let published = published.as_ref().ok_or_else(not_ready)?;
    Ok(published.edition.json.reply(request.headers(), published.cache_control.clone()))
}

pub(super) fn html(app: &App, site: &Site, name: &str, request: &Request) -> Result<Reply, Problem> {
    let query = request.uri().query().unwrap_or_default();
    if query.len() > MAX_QUERY_BYTES {
        return Err(Problem::new(StatusCode::URI_TOO_LONG, "too-large", "The query is over 2 KiB."));
    }
    let published = table(site, name)?.published.load_full().ok_or_else(not_ready)?;
    let pairs: Vec<_> = form_urlencoded::parse(query.as_bytes()).collect();
    let options = Options::from_pairs(pairs.iter().map(|(name, value)| (name.as_ref(), value.as_ref())));
    let key = ssr::cache_key(&published.edition.catalog, &options);
    if let Some(page) = published.edition.cached_html(&key) {
        return Ok(Reply::Now(fragment(page.reply(request.headers(), published.cache_control.clone()))));
    }
    let (renders, headers) = (app.renders.clone(), request.headers().clone());
    Ok(later(async move {
        let turn = renders.acquire_owned().await;
        let Published { edition, cache_control } = Published::clone(&published);
        // The turn goes with the work, which runs on even if the client hangs up.
        let page = offload(move || (edition.html(key, &options), turn).0).await.map_err(|error| {
            tracing::error!(%error, "cannot render a table");
            Problem::internal()
        })?;
        Ok(fragment(page.reply(&headers, cache_control)))
    }))
}

/// Opened on its own, the fragment is a page of our origin that holds vendors' text.
fn fragment(mut response: Response) -> Response {
    let policy = const { HeaderValue::from_static("default-src 'none'; style-src 'unsafe-inline'") };
    response.headers_mut().insert(CONTENT_SECURITY_POLICY, policy);
    response
}

pub(super) async fn subscribe(
    app: Arc<App>,
    name: String,
    request: Request,
    peer: IpAddr,
) -> Result<Response, Problem> {
    let site = app.site.load_full();
    let table = table(&site, &name)?.clone();
    check_may_post(&site.config.origins, request.headers())?;
    let client = client_address(&site.config.trusted_proxies, peer, request.headers());
    app.limiter
        .admit(client, site.config.rate_limit, site.stores.redis.as_deref())
        .await
        .map_err(rate_limited)?;

    let body = read_body(request, site.config.client_timeout).await?;
    let wish: Wish = serde_json::from_slice(&body).map_err(|error| {
        Problem::bad_request(format!(r#"The body must be JSON such as {{"planId":"…"}}: {error}."#))
    })?;
    let edition = table.published.load_full().ok_or_else(not_ready)?.edition.clone();
    let slot = app.checkouts.clone().try_acquire_owned().map_err(|_| {
        Problem::new(StatusCode::SERVICE_UNAVAILABLE, "busy", "Too many checkouts are under way.")
            .retry_after(Duration::from_secs(5))
    })?;
    // Its own task, so that a client that hangs up cannot leave a grant reserved and the call half made.
    let checkout = tokio::spawn(async move {
        let _slot = slot;
        fulfil(&site.config, &table.config, &edition.catalog, &site.stores, wish).await
    });
    let receipt = checkout.await.map_err(|_| Problem::internal())??;
    Ok(uncached(StatusCode::CREATED, JSON, serde_json::json!(receipt).to_string()))
}

fn table<'a>(site: &'a Site, name: &str) -> Result<&'a Arc<Table>, Problem> {
    let unknown = || Problem::new(StatusCode::NOT_FOUND, "unknown-table", "No table has this name.");
    site.tables.get(name).ok_or_else(unknown)
}

fn not_ready() -> Problem {
    let detail = "This table's plans have not been fetched yet; the proxy's log says why.";
    Problem::new(StatusCode::SERVICE_UNAVAILABLE, "not-ready", detail).retry_after(Duration::from_secs(2))
}

fn rate_limited(wait: Duration) -> Problem {
    Problem::new(StatusCode::TOO_MANY_REQUESTS, "rate-limited", "Too many attempts; wait a little.")
        .retry_after(wait)
}
