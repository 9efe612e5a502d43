//! One version of a table: its catalog, and the bytes that are served for it.

use std::borrow::Cow;
use std::io;
use std::sync::Arc;

use plancompare_core::{Catalog, Date, Unmatched};
use plancompare_ui::{Options, ssr};
use url::form_urlencoded;

use super::buttons::{Route, checkout_of};
use super::compose::{Composed, compose};
use super::html_cache::HtmlCache;
use crate::config::{SourceConfig, TableConfig};
use crate::host::{Compressor, Effort};
use crate::lock::Lock;
use crate::reply::{JSON, Prepared, etag};
use crate::sources::Snapshot;

/// Brotli's best is many times slower than its quick setting, so only the first pages get it.
const PAGES_AT_BEST_EFFORT: usize = 16;

/// All that an edition depends on, beside the table's config.
#[derive(PartialEq)]
pub(super) struct Recipe {
    pub(super) today: Date,
    pub(super) stale_since: Option<Date>,
    pub(super) digests: Vec<String>,
    /// The version of the features spreadsheet.
    pub(super) features: Option<u64>,
}

pub(crate) struct Edition {
    pub(crate) catalog: Catalog,
    pub(crate) json: Prepared,
    pub(crate) unmatched: Vec<Unmatched>,
    /// Why some buttons lead nowhere, and the setting that would mend each.
    pub(crate) dead_buttons: Vec<String>,
    /// Whether any button posts to the subscriptions route.
    pub(crate) has_forms: bool,
    pub(super) recipe: Recipe,
    /// The last day on which all that it offers still holds.
    pub(super) last_day: Option<Date>,
    html: Lock<HtmlCache>,
    compressor: Option<&'static dyn Compressor>,
}

/// A page that is still to be rendered.
pub(crate) struct Variant {
    options: Options,
    query: String,
    key: String,
}

fn last_day(catalog: &Catalog, today: Date) -> Option<Date> {
    let ends = catalog.plans.iter().flat_map(|plan| {
        let promotion = plan.promotion.as_ref().and_then(|coupon| coupon.available_until);
        plan.offers.iter().map(|offer| offer.ends_on).chain([plan.available_until, promotion])
    });
    ends.flatten().filter(|day| *day >= today).min()
}

impl Edition {
    pub(super) fn new(
        table: &TableConfig,
        parts: &[(Arc<SourceConfig>, Arc<Snapshot>)],
        recipe: Recipe,
        compressor: Option<&'static dyn Compressor>,
    ) -> io::Result<Self> {
        let sources: Vec<_> =
            parts.iter().map(|(source, snapshot)| (&**source, &*snapshot.catalog)).collect();
        let Composed { mut catalog, unmatched, dead_buttons } =
            compose(table, &sources, recipe.today, Route::Served);
        catalog.stale_since = [catalog.stale_since, recipe.stale_since].into_iter().flatten().min();
        for warning in &unmatched {
            tracing::warn!(table = table.name, %warning, "a setting has no effect");
        }
        for warning in &dead_buttons {
            tracing::warn!(table = table.name, %warning, "some buttons lead nowhere");
        }
        if let Some(since) = recipe.stale_since {
            tracing::error!(table = table.name, %since, "prices are past max_stale, and marked so");
        }
        Ok(Self {
            json: Prepared::new(
                JSON,
                serde_json::to_vec(&catalog)?.into_boxed_slice().into(),
                compressor,
                Effort::Best,
            ),
            last_day: last_day(&catalog, recipe.today),
            has_forms: catalog.plans.iter().any(|plan| checkout_of(plan).is_some()),
            catalog,
            unmatched,
            dead_buttons,
            compressor,
            recipe,
            html: Lock::default(),
        })
    }

    /// Whether it has more than the columns that its settings add.
    pub(crate) fn has_plans_of(&self, table: &TableConfig) -> bool {
        self.catalog.plans.iter().any(|plan| table.sources.contains(&plan.source))
    }

    /// The page for a query, if it or one that draws alike has been rendered.
    /// `route` is where its forms post.
    pub(crate) fn cached_html(
        &self,
        query: &str,
        route: Option<String>,
    ) -> Result<Arc<Prepared>, Box<Variant>> {
        // No query holds a line break.
        let name = route.as_ref().map_or(Cow::from(query), |route| format!("{route}\n{query}").into());
        if let Some(page) = self.html.lock().get(&name) {
            return Ok(page);
        }
        let pairs: Vec<_> = form_urlencoded::parse(query.as_bytes()).collect();
        let options = Options::from_pairs(pairs.iter().map(|(name, value)| (name.as_ref(), value.as_ref())));
        let options = route.into_iter().fold(options, Options::with_checkout_route);
        // No query starts with a space, so none can be taken for a key.
        let key = format!(" {}", ssr::cache_key(&self.catalog, &options));
        let mut cache = self.html.lock();
        let page =
            cache.get(&key).ok_or_else(|| Box::new(Variant { options, query: name.to_string(), key }))?;
        cache.insert(name.into(), &page);
        Ok(page)
    }

    /// Renders a variant, unless another request has done so meanwhile. It blocks.
    pub(crate) fn render(&self, Variant { options, query, key }: Variant) -> Arc<Prepared> {
        if let Some(page) = self.html.lock().get(&key) {
            return page;
        }
        let html = ssr::fragment(&self.catalog, &options, self.recipe.today).into_bytes().into_boxed_slice();
        let etag = etag(&html);
        let same = self.html.lock().with_etag(&etag);
        let page = same.unwrap_or_else(|| {
            let effort =
                if self.html.lock().pages() < PAGES_AT_BEST_EFFORT { Effort::Best } else { Effort::Quick };
            Arc::new(
                Prepared::new("text/html; charset=utf-8", html.into(), self.compressor, effort).compact(),
            )
        });
        let mut cache = self.html.lock();
        [key, query].into_iter().for_each(|name| cache.insert(name, &page));
        page
    }

    pub(crate) fn html_bytes(&self) -> usize {
        self.html.lock().bytes()
    }
}
