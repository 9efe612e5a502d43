//! Everything that one version of the config sets running. A reload builds another, and swaps it in.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;
use std::time::Duration;

use tokio::sync::watch;
use tokio::time::sleep;

use crate::checkout::ledger::REMEMBER_FOR;
use crate::config::{Config, SourceConfig};
use crate::redis::Redis;
use crate::server::Calendar;
use crate::source::{Refresher, Source};
use crate::state_dir::StateDir;
use crate::sync::{Task, offload};
use crate::table::Table;

const SWEEP_EVERY: Duration = Duration::from_secs(3600);

pub(crate) struct Site {
    pub(crate) config: Config,
    pub(crate) stores: Stores,
    pub(crate) tables: BTreeMap<String, Arc<Table>>,
    sources: BTreeMap<String, Running>,
    /// Signalled whenever a source has a new snapshot.
    changed: watch::Sender<()>,
    _tasks: Vec<Task>,
}

#[derive(Clone, Default)]
pub(crate) struct Stores {
    pub(crate) state: Option<StateDir>,
    pub(crate) redis: Option<Arc<Redis>>,
}

/// A source and its refresher, which runs for as long as any site holds it.
#[derive(Clone)]
struct Running {
    source: Arc<Source>,
    _refresher: Arc<Task>,
}

impl Site {
    /// Sources that `previous` runs with the same settings carry on, so a reload costs their vendors nothing.
    pub(crate) async fn start(config: Config, previous: Option<&Site>, today: &Calendar) -> io::Result<Self> {
        config.warnings().for_each(|warning| tracing::warn!(warning, "config"));
        let same_stores = previous.filter(|previous| has_same_stores(&previous.config, &config));
        let stores = match same_stores {
            Some(previous) => previous.stores.clone(),
            None => Stores::open(&config).await?,
        };
        let changed = previous.map_or_else(|| watch::Sender::new(()), |previous| previous.changed.clone());

        let mut sources = BTreeMap::new();
        for settings in &config.sources {
            let unchanged = same_stores
                .and_then(|previous| previous.sources.get(&settings.name))
                .filter(|running| running.source.config.is_same_as(settings));
            let running = match unchanged {
                Some(running) => running.clone(),
                None => {
                    let source = Arc::new(restore(settings, previous, &stores).await?);
                    let refresher = Refresher::run(source.clone(), stores.clone(), changed.clone());
                    Running { source, _refresher: Arc::new(Task::spawn(refresher)) }
                }
            };
            sources.insert(settings.name.clone(), running);
        }

        let mut tasks = Vec::from_iter(stores.state.clone().map(|state| Task::spawn(sweep(state))));
        let mut tables = BTreeMap::new();
        for settings in &config.tables {
            let its_sources = settings.sources.iter().map(|name| sources[name].source.clone()).collect();
            let table = Arc::new(Table::new(settings.clone(), its_sources, today.clone()));
            let updates = changed.subscribe();
            table.publish().await;
            tasks.push(Task::spawn(table.clone().keep_published(updates)));
            tables.insert(settings.name.clone(), table);
        }
        Ok(Self { config, stores, tables, sources, changed, _tasks: tasks })
    }

    pub(crate) fn sources(&self) -> impl Iterator<Item = &Arc<Source>> {
        self.sources.values().map(|running| &running.source)
    }

    pub(crate) fn source(&self, name: &str) -> Option<&Arc<Source>> {
        self.sources.get(name).map(|running| &running.source)
    }

    pub(crate) fn unready_tables(&self) -> Vec<&str> {
        self.tables.iter().filter(|(_, table)| !table.is_ready()).map(|(name, _)| name.as_str()).collect()
    }

    /// Waits until every source that `previous` does not run has been tried, and the tables show the outcome.
    pub(crate) async fn settle(&self, previous: Option<&Site>) {
        let is_new =
            |source| !previous.into_iter().flat_map(Site::sources).any(|old| Arc::ptr_eq(old, source));
        while self.sources().any(|source| is_new(source) && !source.status().is_known()) {
            sleep(Duration::from_millis(20)).await;
        }
        for table in self.tables.values() {
            table.publish().await;
        }
    }

    /// Why shoppers would be worse off with this site than with `current`, if they would.
    pub(crate) fn regression_from(&self, current: &Site) -> Option<String> {
        for source in self.sources() {
            let (name, status) = (&source.config.name, source.status());
            let worked = current.source(name).is_some_and(|old| old.status().error.is_none());
            if worked && status.credentials_refused {
                return Some(format!("source {name}: {}", status.error.unwrap_or_default()));
            }
        }
        self.tables.iter().find_map(|(name, table)| {
            let old = current.tables.get(name).filter(|old| old.is_served())?;
            let lacked = |name: &str| old.sources_without_catalog().any(|source| source.config.name == name);
            let source = table
                .sources_without_catalog()
                .find(|source| !table.is_served() || !lacked(&source.config.name))?;
            let why = source.status().error.unwrap_or_else(|| "it has not answered yet".into());
            Some(format!("table {name} would have no catalog from source {}: {why}", source.config.name))
        })
    }
}

impl Stores {
    async fn open(config: &Config) -> io::Result<Self> {
        let mut stores = Self::default();
        if let Some(path) = config.state_dir.clone() {
            let advice =
                format!("cannot write to state_dir {}; make it writable or choose another", path.display());
            let state = offload(move || StateDir::open(&path)).await.flatten();
            stores.state =
                Some(state.map_err(|error| io::Error::new(error.kind(), format!("{advice}: {error}")))?);
        }
        stores.redis = config.redis.as_ref().map(|redis| Arc::new(Redis::new(redis.client.clone())));
        Ok(stores)
    }
}

fn has_same_stores(a: &Config, b: &Config) -> bool {
    a.state_dir == b.state_dir
        && a.redis.as_ref().map(|redis| &redis.url) == b.redis.as_ref().map(|redis| &redis.url)
}

/// A source that starts from its last good catalog, in memory or on disk.
async fn restore(config: &Arc<SourceConfig>, previous: Option<&Site>, stores: &Stores) -> io::Result<Source> {
    let mut snapshot = previous
        .and_then(|site| site.source(&config.name)?.snapshot.load_full())
        .filter(|snapshot| snapshot.identity == config.identity);
    if let (None, Some(state)) = (&snapshot, stores.state.clone()) {
        let config = config.clone();
        snapshot = offload(move || state.load(&config.name, &config.identity)).await?.map(Arc::new);
    }
    Ok(Source::new(config.clone(), snapshot))
}

async fn sweep(state: StateDir) {
    loop {
        let state = state.clone();
        if let Err(error) = offload(move || state.sweep(REMEMBER_FOR)).await.flatten() {
            tracing::warn!(%error, "cannot remove old files from state_dir");
        }
        sleep(SWEEP_EVERY).await;
    }
}
