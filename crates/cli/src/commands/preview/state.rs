//! What the page shows.

use std::path::Path;

use plancompare_core::{Catalog, Date};
use plancompare_proxy::{Config, Live};
use serde::Serialize;

use crate::findings::Report;

#[derive(Serialize)]
pub(super) struct State {
    /// Rises with each change, so that the page can wait for the next.
    pub(super) version: u64,
    config: String,
    /// Whether sources are being read.
    pub(super) busy: bool,
    /// Why the last save could not be shown. The tables are then the last good ones.
    pub(super) errors: Vec<String>,
    tables: Vec<Table>,
    report: Option<Report>,
}

#[derive(Serialize)]
struct Table {
    name: String,
    /// `None` until its sources have been read once.
    catalog: Option<Catalog>,
}

impl State {
    pub(super) fn starting(config: &Path) -> Self {
        let config = config.display().to_string();
        Self { version: 1, config, busy: true, errors: Vec::new(), tables: Vec::new(), report: None }
    }

    /// Takes what the config gives now. A table whose source has failed stays as it was.
    pub(super) fn show(&mut self, config: &Config, live: &Live, today: Date) {
        let table = |name: &str| {
            // Unlike `served_table`, this marks no plan for checkout, so no button can create an order.
            let new = live.table(name, today).ok().map(|(catalog, _)| catalog);
            let old = || self.tables.iter().find(|table| table.name == name)?.catalog.clone();
            Table { name: name.to_owned(), catalog: new.or_else(old) }
        };
        self.tables = config.table_names().map(table).collect();
        let failure =
            |(name, result): (&str, Result<_, &str>)| Some(format!("source {name}: {}", result.err()?));
        self.errors = live.sources().filter_map(failure).collect();
        self.report = Some(Report::of_config(config, live, today));
    }
}
