//! Everything that one version of the config sets running. A reload builds another, and swaps it in.

use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use event_listener::Event;
use http::StatusCode;
use plancompare_core::Unmatched;

use crate::config::Config;
use crate::host::{Executor, Task};
use crate::reply::Problem;
use crate::sources::{Source, has_active_plan};
use crate::store::Stores;
use crate::tables::{Published, Table};

pub(crate) struct Site {
    pub(crate) config: Config,
    pub(crate) stores: Stores,
    pub(crate) tables: BTreeMap<String, Arc<Table>>,
    sources: BTreeMap<String, Running>,
    /// Notified whenever a source has news.
    changed: Arc<Event>,
    /// Empty on a host with no timers, where requests keep the tables current.
    timers: Vec<Task>,
}

/// A source, and its timer, which runs for as long as any site holds it.
#[derive(Clone)]
struct Running {
    source: Arc<Source>,
    _timer: Option<Arc<Task>>,
}

impl Site {
    /// Does nothing until a table is asked for.
    pub(crate) fn on_request(config: Config, stores: Stores) -> Self {
        let changed = Arc::<Event>::default();
        let sources = config.sources.iter().map(|settings| {
            let source = Source::new(settings.clone(), config.host.clone(), stores.clone(), changed.clone());
            (settings.name.clone(), Running { source: Arc::new(source), _timer: None })
        });
        let sources = sources.collect();
        Self::over(sources, config, stores, changed)
    }

    /// Beside a `previous` site this one is on trial, and saves nothing until it [`succeeds`](Self::succeed)
    /// that. Sources whose settings and stores are the same carry on, so a reload costs their vendors nothing.
    pub(crate) async fn with_timers(config: Config, stores: Stores, previous: Option<&Site>) -> Self {
        let changed = previous.map(|previous| previous.changed.clone()).unwrap_or_default();
        let mut sources = BTreeMap::new();
        for settings in &config.sources {
            let old = previous.and_then(|previous| previous.sources.get(&settings.name));
            let has_same_stores = previous.is_some_and(|previous| previous.stores.is_same_as(&stores));
            let running = match old.filter(|old| has_same_stores && old.source.config.is_same_as(settings)) {
                Some(unchanged) => unchanged.clone(),
                None => {
                    let source =
                        Source::new(settings.clone(), config.host.clone(), stores.clone(), changed.clone());
                    if previous.is_some() {
                        source.stop_saving();
                    }
                    source.restore(old.map(|old| &*old.source)).await;
                    let source = Arc::new(source);
                    let timer = config.host.spawn(source.clone().keep_fresh());
                    Running { source, _timer: Some(Arc::new(timer)) }
                }
            };
            sources.insert(settings.name.clone(), running);
        }
        let mut site = Self::over(sources, config, stores, changed);
        for table in site.tables.values() {
            table.publish().await;
            site.timers.push(site.config.host.spawn(table.clone().keep_published(site.changed.clone())));
        }
        site
    }

    fn over(sources: BTreeMap<String, Running>, config: Config, stores: Stores, changed: Arc<Event>) -> Self {
        config.warnings().for_each(|warning| tracing::warn!(warning, "config"));
        let tables = config.tables.iter().map(|settings| {
            let its_sources = settings.sources.iter().map(|name| sources[name].source.clone()).collect();
            (settings.name.clone(), Arc::new(Table::new(settings.clone(), its_sources, config.host.clone())))
        });
        Self { tables: tables.collect(), config, stores, sources, changed, timers: Vec::new() }
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.sources.values().map(|running| &running.source)
    }

    pub(crate) fn source(&self, name: &str) -> Option<&Arc<Source>> {
        self.sources.get(name).map(|running| &running.source)
    }

    pub(crate) fn table(&self, name: &str) -> Result<&Arc<Table>, Problem> {
        let unknown = || Problem::new(StatusCode::NOT_FOUND, "unknown-table", "No table has this name.");
        self.tables.get(name).ok_or_else(unknown)
    }

    pub(crate) fn has_timers(&self) -> bool {
        !self.timers.is_empty()
    }

    /// What a table serves now. With no timers, `executor` runs the refreshes that this finds due.
    pub(crate) async fn published(
        &self,
        table: &Table,
        executor: &dyn Executor,
    ) -> Result<Arc<Published>, Problem> {
        if !self.has_timers() {
            // Boxed, so that a host with timers does not carry this future in every request's.
            Box::pin(table.bring_up_to_date(executor)).await;
        }
        table.published.load_full().ok_or_else(|| {
            let detail = "This table's plans have not been fetched yet; the log says why.";
            Problem::new(StatusCode::SERVICE_UNAVAILABLE, "not-ready", detail)
                .retry_after(Duration::from_secs(2))
        })
    }

    pub(crate) fn unready_tables(&self) -> Vec<&str> {
        self.tables.iter().filter(|(_, table)| !table.is_ready()).map(|(name, _)| name.as_str()).collect()
    }

    fn runs(&self, source: &Arc<Source>) -> bool {
        self.sources().any(|own| Arc::ptr_eq(own, source))
    }

    /// Waits until every source that `previous` does not run has been tried, and the tables show the outcome.
    pub(crate) async fn settle(&self, previous: Option<&Site>) {
        let is_new = |source| previous.is_none_or(|previous| !previous.runs(source));
        loop {
            let news = self.changed.listen();
            if self.sources().all(|source| !is_new(source) || source.status().is_known()) {
                break;
            }
            news.await;
        }
        for table in self.tables.values() {
            table.publish().await;
        }
    }

    /// Ends this site's trial: from now on its sources save their catalogs, and those that it replaces do not.
    pub(crate) async fn succeed(&self, previous: &Site) {
        previous.sources().filter(|source| !self.runs(source)).for_each(|source| source.stop_saving());
        self.start_saving().await;
    }

    pub(crate) async fn start_saving(&self) {
        for source in self.sources() {
            source.start_saving().await;
        }
    }

    /// Why shoppers would be worse off with this site than with `current`, if they would.
    pub(crate) fn regression_from(&self, current: &Site) -> Option<String> {
        let of_source = |source: &Arc<Source>| {
            let why = source_regression(source, current.source(&source.config.name)?)?;
            Some(format!("source {}: {why}", source.config.name))
        };
        let of_table = |(name, table): (&String, &Arc<Table>)| {
            Some(format!("table {name} {}", table_regression(table, current.tables.get(name)?)?))
        };
        self.sources().find_map(of_source).or_else(|| self.tables.iter().find_map(of_table))
    }
}

fn has_plans(source: &Source) -> Option<bool> {
    source.snapshot.load().as_ref().map(|snapshot| has_active_plan(&snapshot.catalog))
}

fn source_regression(new: &Source, old: &Source) -> Option<String> {
    let status = new.status();
    if status.credentials_refused && old.status().error.is_none() {
        return status.error;
    }
    let lost_its_plans = has_plans(old) == Some(true) && has_plans(new) == Some(false);
    lost_its_plans.then(|| "it would have no active plan; check its `product`, `file` or credentials".into())
}

fn table_regression(new: &Table, old: &Table) -> Option<String> {
    let before = old.published.load_full()?.edition.clone();
    let lacked = |name: &str| old.sources_without_catalog().any(|source| source.config.name == name);
    if let Some(source) =
        new.sources_without_catalog().find(|source| !new.is_served() || !lacked(&source.config.name))
    {
        let why = source.status().error.unwrap_or_else(|| "it has not answered yet".into());
        return Some(format!("would have no catalog from source {}: {why}", source.config.name));
    }
    let after = new.published.load_full()?.edition.clone();
    // After its cause, a message lists the names that would match, and those can change.
    let cause =
        |it: &Unmatched| (it.setting == "plans").then(|| it.message.split("; the").next().map(String::from));
    let known: HashSet<_> = before.unmatched.iter().filter_map(cause).collect();
    let is_new_typo = |unmatched: &&Unmatched| cause(unmatched).is_some_and(|cause| !known.contains(&cause));
    if let Some(unmatched) = after.unmatched.iter().find(is_new_typo) {
        return Some(format!("would lack a plan that it lists: {}", unmatched.message));
    }
    (before.has_plans_of(&old.config) && !after.has_plans_of(&new.config))
        .then(|| "would have no plan on sale".into())
}
