//! One version of a table: its catalog, and the bytes that are served for it.

use std::io;
use std::sync::Arc;

use plancompare_core::{Catalog, Date, Plan};
use plancompare_ui::{Options, ssr};

use super::compose::{compose, mark_checkout};
use super::html_cache::HtmlCache;
use crate::config::{SourceConfig, TableConfig};
use crate::http::{Effort, JSON, Prepared};
use crate::source::Snapshot;
use crate::sync::Lock;

/// All that an edition depends on, beside the table's config.
#[derive(PartialEq)]
pub(super) struct Recipe {
    pub(super) today: Date,
    pub(super) stale_since: Option<Date>,
    pub(super) digests: Vec<String>,
}

pub(crate) struct Edition {
    pub(crate) catalog: Catalog,
    pub(crate) json: Prepared,
    /// Settings that match no plan.
    pub(crate) warnings: Vec<String>,
    pub(super) recipe: Recipe,
    /// The last day on which all of its plans are on sale.
    pub(super) last_day: Option<Date>,
    html: Lock<HtmlCache>,
}

impl Edition {
    pub(super) fn new(
        table: &TableConfig,
        parts: &[(Arc<SourceConfig>, Arc<Snapshot>)],
        recipe: Recipe,
    ) -> io::Result<Self> {
        let (mut catalog, unmatched) =
            compose(table, parts.iter().map(|(_, snapshot)| &*snapshot.catalog), recipe.today);
        catalog.stale_since = [catalog.stale_since, recipe.stale_since].into_iter().flatten().min();
        let source_of = |plan: &Plan| parts.iter().find(|(source, _)| source.name == plan.source);
        for plan in &mut catalog.plans {
            if let Some(client) = source_of(plan).and_then(|(source, _)| source.client()) {
                mark_checkout(table, plan, client.profile().checkout);
            }
        }
        let warnings: Vec<_> = unmatched.iter().map(ToString::to_string).collect();
        for warning in &warnings {
            tracing::warn!(table = table.name, warning, "a setting has no effect");
        }
        if let Some(since) = recipe.stale_since {
            tracing::error!(table = table.name, %since, "prices are past max_stale, and marked so");
        }
        Ok(Self {
            json: Prepared::new(JSON, serde_json::to_vec(&catalog)?.into_boxed_slice().into(), Effort::Best),
            last_day: catalog.plans.iter().filter_map(|plan| plan.available_until).min(),
            catalog,
            warnings,
            recipe,
            html: Lock::default(),
        })
    }

    pub(crate) fn cached_html(&self, key: &str) -> Option<Arc<Prepared>> {
        self.html.lock().get(key)
    }

    /// Renders a variant, unless another request has done so meanwhile. It blocks.
    pub(crate) fn html(&self, key: String, options: &Options) -> Arc<Prepared> {
        if let Some(page) = self.cached_html(&key) {
            return page;
        }
        let effort = if self.html.lock().has_overflowed { Effort::Quick } else { Effort::Best };
        let html = ssr::fragment(&self.catalog, options, self.recipe.today);
        let page = Arc::new(Prepared::new(
            "text/html; charset=utf-8",
            html.into_bytes().into_boxed_slice().into(),
            effort,
        ));
        self.html.lock().insert(key, page.clone());
        page
    }

    pub(crate) fn html_bytes(&self) -> usize {
        self.html.lock().bytes
    }
}
