//! What the commands that call vendors share.

use std::collections::BTreeMap;
use std::io::{IsTerminal, stderr};
use std::sync::Mutex;

use anyhow::{Result, bail};
use plancompare_clients::Progress;
use plancompare_core::Unmatched;
use plancompare_core::describe::count;
use plancompare_proxy::{Config, Live};

use crate::terminal;

/// Reads one table's sources, or all of them, with a line of progress where there is a terminal.
pub(crate) async fn fetch<'a>(config: &'a Config, table: Option<&str>) -> Result<Live<'a>> {
    config.warnings().for_each(|warning| terminal::note(&format!("warning: {warning}")));
    let line = ProgressLine::start();
    let progress =
        |(source, progress): (&str, Progress)| line.iter().for_each(|line| line.show(source, progress));
    Ok(match table {
        Some(table) => Live::fetch_table(config, table, progress).await?,
        None => Live::fetch(config, progress).await,
    })
}

pub(crate) fn report_diagnostics(live: &Live) {
    let catalogs = live.sources().filter_map(|(_, outcome)| outcome.ok());
    terminal::note_diagnostics(catalogs.flat_map(|catalog| &catalog.diagnostics));
}

pub(crate) fn report_unmatched(table: &str, settings: &[Unmatched]) {
    for setting in settings {
        terminal::note(&format!("warning: table {table}: {setting}"));
    }
}

/// The table that was asked for, or the config's only one.
pub(crate) fn choose_table<'a>(config: &'a Config, asked: Option<&'a str>) -> Result<&'a str> {
    match (asked, &config.table_names().collect::<Vec<_>>()[..]) {
        (Some(name), _) | (None, &[name]) => Ok(name),
        (None, []) => bail!("the config has no [tables.NAME] section"),
        (None, names) => bail!("choose a table with --table: {}", names.join(", ")),
    }
}

/// Erased when dropped.
struct ProgressLine(Mutex<BTreeMap<String, Progress>>);

const ERASE_LINE: &str = "\r\x1b[K";

impl ProgressLine {
    fn start() -> Option<Self> {
        stderr().is_terminal().then(|| {
            eprint!("Fetching…");
            Self(Mutex::default())
        })
    }

    fn show(&self, source: &str, progress: Progress) {
        let Ok(mut sources) = self.0.lock() else { return };
        sources.insert(source.into(), progress);
        let total = |part: fn(&Progress) -> usize| sources.values().map(part).sum::<usize>();
        let details = match total(|source| source.details_total) {
            0 => String::new(),
            all => format!(", {} of {all} details", total(|source| source.details_done)),
        };
        let calls: u64 = sources.values().map(|source| source.calls).sum();
        let (plans, calls) = (count(total(|source| source.plans), "plan"), count(calls as usize, "call"));
        eprint!("{ERASE_LINE}Fetching: {plans}{details}, {calls}");
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        eprint!("{ERASE_LINE}");
    }
}
