//! A table's features spreadsheet, which is read with the config and again whenever it changes.

use std::sync::Arc;
use std::time::Duration;

use plancompare_clients::digest::digest;
use plancompare_core::limits::MAX_SHEET_BYTES;
use plancompare_core::{FeatureSheet, Input};

use super::reader::{Entry, Result, fail};
use super::source::existing_file;
use crate::host::{Files, Host};
use crate::lock::Lock;

const CHECK_EVERY: Duration = Duration::from_secs(1);

pub(crate) struct FeaturesFile {
    /// As the config names it.
    pub(super) name: String,
    state: Lock<State>,
}

struct State {
    /// The last content that could be read.
    sheet: Arc<FeatureSheet>,
    /// Rises whenever `sheet` changes.
    version: u64,
    /// Why the file, as it is now, could not take the place of `sheet`.
    error: Option<String>,
    /// A digest of what the last check found, and whether that has been acted on.
    seen: (String, bool),
    /// On the monotonic clock.
    checked_at: Option<Duration>,
}

impl FeaturesFile {
    pub(super) fn read(entry: Entry, files: &dyn Files) -> Result<Self> {
        if entry.text().is_err() {
            return entry
                .must(r#"name a CSV file, as in "features.csv"; a list of features belongs to a group"#);
        }
        let name = existing_file(&entry, files)?;
        let bytes = read_bytes(&name, files);
        let sheet = match bytes.as_ref().map_err(String::clone).and_then(|bytes| parse(&name, bytes)) {
            Ok(sheet) => Arc::new(sheet),
            Err(message) => return fail(entry.at, message),
        };
        let state =
            State { sheet, version: 0, error: None, seen: (digest_of(&bytes), true), checked_at: None };
        Ok(Self { name, state: Lock::new(state) })
    }

    pub(crate) fn sheet(&self) -> Arc<FeatureSheet> {
        self.state.lock().sheet.clone()
    }

    pub(crate) fn error(&self) -> Option<String> {
        self.state.lock().error.clone()
    }

    pub(super) fn warning(&self) -> Option<String> {
        let message = "this is not UTF-8, so it is read as Windows-1252; save it as CSV UTF-8";
        self.sheet().is_windows_1252().then(|| format!("{}: {message}", self.name))
    }

    /// Looks at the file if that is due, and gives a number that changes whenever the sheet does.
    pub(crate) async fn version(self: &Arc<Self>, host: &Host) -> u64 {
        let now = host.clock.monotonic();
        let is_due = {
            let mut state = self.state.lock();
            let is_due = state.checked_at.is_none_or(|last| now.saturating_sub(last) >= CHECK_EVERY);
            if is_due {
                state.checked_at = Some(now);
            }
            is_due
        };
        if is_due {
            let (file, files) = (self.clone(), host.files.clone());
            host.offload(move || file.check(&*files)).await.ok();
        }
        self.state.lock().version
    }

    /// Acts on a change only once two checks have seen it, since half a CSV file is a CSV file too.
    fn check(&self, files: &dyn Files) {
        let bytes = read_bytes(&self.name, files);
        let found = digest_of(&bytes);
        let (before, was_handled) = std::mem::replace(&mut self.state.lock().seen, (found.clone(), false));
        if before != found {
            return;
        }
        self.state.lock().seen.1 = true;
        if was_handled {
            return;
        }
        match bytes.and_then(|bytes| parse(&self.name, &bytes)) {
            Ok(sheet) => {
                let mut state = self.state.lock();
                (state.sheet, state.version, state.error) = (Arc::new(sheet), state.version + 1, None);
                drop(state);
                tracing::info!(file = self.name, warning = self.warning(), "the features have changed");
            }
            Err(error) => {
                tracing::error!(error, "the features file is broken; the last good matrix stays");
                self.state.lock().error = Some(error);
            }
        }
    }
}

fn read_bytes(name: &str, files: &dyn Files) -> std::result::Result<Vec<u8>, String> {
    // One byte past the limit is enough for the reader to refuse it.
    files
        .read(name, MAX_SHEET_BYTES + 1)
        .map_err(|error| format!("cannot read {}: {error}", files.locate(name)))
}

fn digest_of(bytes: &std::result::Result<Vec<u8>, String>) -> String {
    digest(&[bytes.as_ref().map_or_else(|error| error.as_bytes(), Vec::as_slice)])
}

fn parse(name: &str, bytes: &[u8]) -> std::result::Result<FeatureSheet, String> {
    FeatureSheet::read(Input { name, bytes }).map_err(|error| error.to_string())
}
