//! What every request can reach.

use std::borrow::Cow;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use futures_util::future::join_all;
use futures_util::lock::Mutex;
use http::StatusCode;
use http::uri::Authority;

use super::caller::Caller;
use super::web::WebFiles;
use crate::checkout::Repeats;
use crate::checkout::rate_limit::RateLimiter;
use crate::host::Executor;
use crate::reply::{Prepared, Problem};
use crate::site::Site;
use crate::tables::{Edition, Published};

pub(crate) struct App {
    pub(crate) site: Site,
    pub(crate) lasting: Arc<Lasting>,
}

/// What outlives a reload.
pub(crate) struct Lasting {
    pub(crate) base: String,
    pub(crate) checkouts: AtomicUsize,
    pub(crate) is_stopping: AtomicBool,
    pub(super) web: WebFiles,
    pub(super) openapi: OnceLock<Prepared>,
    pub(super) post_route: Option<PostRoute>,
    pub(super) limiter: RateLimiter,
    pub(super) repeats: Repeats,
    /// Rendering is the only slow work that a visitor can cause, so it gets one core at most.
    rendering: Arc<Mutex<()>>,
}

type PostHandler = dyn Fn(&[u8]) -> Result<serde_json::Value, String> + Send + Sync;

/// One more route, with which the demo plays a merchant's server.
pub struct PostRoute {
    pub path: &'static str,
    pub handler: Box<PostHandler>,
}

impl Lasting {
    pub(crate) fn new(
        base: String,
        web_files: Vec<(String, Cow<'static, [u8]>)>,
        post_route: Option<PostRoute>,
    ) -> Self {
        Self {
            base,
            checkouts: AtomicUsize::new(0),
            is_stopping: AtomicBool::new(false),
            web: WebFiles::new(web_files),
            openapi: OnceLock::new(),
            post_route,
            limiter: RateLimiter::default(),
            repeats: Repeats::default(),
            rendering: Arc::default(),
        }
    }
}

impl App {
    pub(super) fn executor<'a>(&'a self, caller: &'a Caller) -> &'a dyn Executor {
        &**caller.executor.as_ref().unwrap_or(&self.site.config.host.executor)
    }

    pub(crate) async fn published(&self, table: &str, caller: &Caller) -> Result<Arc<Published>, Problem> {
        self.site.published(self.site.table(table)?, self.executor(caller)).await
    }

    /// The table as HTML, for the element's attributes as a query.
    /// `host` is the one that was asked, where the page that will hold the HTML may have another.
    pub(crate) async fn page(
        &self,
        (table, edition): (&str, &Arc<Edition>),
        query: &str,
        host: Option<Authority>,
    ) -> Result<Arc<Prepared>, Problem> {
        let route = edition.has_forms.then(|| {
            let base = &self.lasting.base;
            let asked = || host.map_or_else(|| base.clone(), |host| format!("//{host}{base}"));
            let root = self.site.config.policy.public_url.clone().unwrap_or_else(asked);
            format!("{root}/v1/tables/{table}/subscriptions")
        });
        let variant = match edition.cached_html(query, route) {
            Ok(page) => return Ok(page),
            Err(variant) => variant,
        };
        let (edition, turn) = (edition.clone(), self.lasting.rendering.clone().lock_owned().await);
        // The turn goes with the work, which runs on even if the client hangs up.
        self.site.config.host.offload(move || (edition.render(*variant), turn).0).await.map_err(|error| {
            tracing::error!(%error, "cannot render a table");
            Problem::internal()
        })
    }

    pub(crate) async fn readiness(&self, caller: &Caller) -> Result<(), Problem> {
        join_all(self.site.tables.keys().map(|table| self.published(table, caller))).await;
        // Table names can be unlisted, so only the operator's address tells which.
        let detail = match self.site.unready_tables().len() {
            _ if self.lasting.is_stopping.load(Relaxed) => "The proxy is shutting down.".into(),
            0 => return Ok(()),
            1 => "1 table has no catalog yet; the log says why.".into(),
            count => format!("{count} tables have no catalog yet; the log says why."),
        };
        Err(Problem::new(StatusCode::SERVICE_UNAVAILABLE, "not-ready", detail))
    }
}
