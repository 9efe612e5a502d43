//! The service as its host sees it.

use std::borrow::Cow;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::Duration;

use axum::Router;
use axum::body::HttpBody;
use axum::response::Response;
use bytes::Bytes;
use futures_util::FutureExt;
use http::{Method, Request, StatusCode};
use plancompare_core::Catalog;
use plancompare_ui::ATTRIBUTES;
use tower::Service as _;
use url::form_urlencoded;

use crate::config::Config;
use crate::reply::Problem;
use crate::report::Report;
use crate::routes::{App, Caller, Lasting, PostRoute, router};
use crate::site::Site;
use crate::store::Stores;

/// How long a reload waits for changed sources to answer before it judges the new config.
const TRIAL: Duration = Duration::from_secs(60);

/// What a host decides beside the config.
#[derive(Default)]
pub struct Options {
    /// A prefix of every route, such as `/plans`.
    pub base: String,
    /// Files to serve, by their paths without the leading slash. `NAME.br` is the Brotli form of `NAME`.
    pub web_files: Vec<(String, Cow<'static, [u8]>)>,
    pub post_route: Option<PostRoute>,
}

/// One config at work. Its timers, if it has any, stop when the last clone is dropped.
#[derive(Clone)]
pub struct Service {
    app: Arc<App>,
    router: Router,
}

impl Service {
    /// For a host with no timers. A request that finds a refresh due starts it, and waits only where there
    /// is nothing to serve. This call itself does no I/O. It fails where `options.base` is no plain path.
    pub fn on_request(config: Config, stores: Stores, options: Options) -> Result<Self, String> {
        Ok(Self::of(Site::on_request(config, stores), lasting(options)?))
    }

    /// For a host that keeps running. Sources are refreshed in the background, starting now.
    pub async fn with_timers(config: Config, stores: Stores, options: Options) -> Result<Self, String> {
        let lasting = lasting(options)?;
        Ok(Self::of(Site::with_timers(config, stores, None).await, lasting))
    }

    fn of(site: Site, lasting: Arc<Lasting>) -> Self {
        let app = Arc::new(App { site, lasting });
        Self { router: router(app.clone()), app }
    }

    /// Tries `config` beside this service, which has timers. Gives the service that is to take its place, or
    /// why shoppers would be worse off with that.
    pub async fn reload(&self, config: Config, stores: Stores) -> Result<Self, String> {
        let current = &self.app.site;
        // An earlier reload may have been dropped just as it took over.
        current.start_saving().await;
        let next = Site::with_timers(config, stores, Some(current)).await;
        next.config.host.clock.timeout(TRIAL, next.settle(Some(current))).await;
        if let Some(why) = next.regression_from(current) {
            return Err(why);
        }
        next.succeed(current).await;
        Ok(Self::of(next, self.app.lasting.clone()))
    }

    /// Answers a request to the public routes. Put a [`Caller`] in its extensions.
    pub fn handle<B>(&self, request: Request<B>) -> impl Future<Output = Response> + Send + use<B>
    where
        B: HttpBody<Data = Bytes, Error: Into<axum::BoxError>> + Send + 'static,
    {
        let is_preflight = request.method() == Method::OPTIONS;
        // A Router is always ready.
        self.router.clone().call(request).map(move |Ok(mut response)| {
            // tower-http answers a preflight with 200, and the documented status is 204.
            if is_preflight && response.status() == StatusCode::OK {
                *response.status_mut() = StatusCode::NO_CONTENT;
            }
            response
        })
    }

    /// What `GET /v1/tables/{table}` gives.
    pub async fn catalog(&self, table: &str, caller: &Caller) -> Result<Catalog, Problem> {
        Ok(self.app.published(table, caller).await?.edition.catalog.clone())
    }

    /// `<plan-compare>` with these attributes and its table drawn, for a page that is rendered on a server.
    /// The pair `("located", country)` places the shopper as `country_header` does.
    pub async fn html(
        &self,
        table: &str,
        attributes: &[(String, String)],
        caller: &Caller,
    ) -> Result<String, Problem> {
        let is_attribute = |name: &str| name == "lang" || ATTRIBUTES.iter().any(|known| known.name == name);
        if let Some((name, _)) = attributes.iter().find(|(name, _)| !is_attribute(name) && name != "located")
        {
            let known: Vec<_> = ATTRIBUTES.iter().map(|known| known.name).collect();
            return Err(Problem::bad_request(format!(
                "{name:?} is no attribute; use one of: {}.",
                known.join(", ")
            )));
        }
        let published = self.app.published(table, caller).await?;
        let query =
            form_urlencoded::Serializer::new(String::from("periods=all")).extend_pairs(attributes).finish();
        let page = self.app.page((table, &published.edition), &query, None).await?.plain();
        let escape = |text: &str| text.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;");
        let written = attributes.iter().filter(|(name, _)| is_attribute(name));
        let written: String =
            written.map(|(name, value)| format!(r#" {name}="{}""#, escape(value))).collect();
        Ok(format!(
            r#"<plan-compare src="{}/v1/tables/{table}"{written}><template shadowrootmode="open">{}</template></plan-compare>"#,
            self.app.lasting.base,
            String::from_utf8_lossy(&page),
        ))
    }

    pub fn config(&self) -> &Config {
        &self.app.site.config
    }

    pub fn report(&self) -> Report {
        Report::of(&self.app.site)
    }

    /// What `/readyz` says.
    pub async fn readiness(&self) -> Result<(), Problem> {
        self.app.readiness(&Caller::default()).await
    }

    /// With timers: waits until every source has been tried once, and gives the tables that have no catalog.
    pub async fn settled(&self) -> Vec<String> {
        self.app.site.settle(None).await;
        self.app.site.unready_tables().into_iter().map(Into::into).collect()
    }

    /// Has one source, or all, refreshed as soon as the vendor's quota allows. Gives their names.
    pub fn request_refresh(&self, only: Option<&str>) -> Vec<String> {
        let sources =
            self.app.site.sources().filter(|source| only.is_none_or(|name| name == source.config.name));
        sources.inspect(|source| source.request_refresh()).map(|source| source.config.name.clone()).collect()
    }

    /// From now on `/readyz` fails. Requests are still answered.
    pub fn stop(&self) {
        self.app.lasting.is_stopping.store(true, Relaxed);
    }

    /// Those of the services that this one replaced count too.
    pub fn checkouts_under_way(&self) -> usize {
        self.app.lasting.checkouts.load(Relaxed)
    }
}

fn lasting(Options { base, web_files, post_route }: Options) -> Result<Arc<Lasting>, String> {
    let base = base.trim_end_matches('/');
    let is_plain = |segment: &str| {
        !segment.trim_matches('.').is_empty()
            && segment.bytes().all(|b| b.is_ascii_alphanumeric() || b"-_.~".contains(&b))
    };
    if !base.is_empty() && !base.strip_prefix('/').is_some_and(|path| path.split('/').all(is_plain)) {
        return Err(r#"`base` must be a path such as "/plans", of ASCII letters, digits and - _ . ~"#.into());
    }
    Ok(Arc::new(Lasting::new(base.into(), web_files, post_route)))
}
