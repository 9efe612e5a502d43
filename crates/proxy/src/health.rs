//! Whether the machine under the service is in order: for `/status`, `/metrics` and `plancompare check`.

use crate::config::Config;
use crate::host::blocking;
use crate::open_files::OpenFiles;
use crate::redis::Redis;
use crate::state_dir;
use crate::storage::Storage;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    StateDir,
    Redis,
    OpenFiles,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::StateDir => "state_dir",
            Self::Redis => "redis",
            Self::OpenFiles => "open_files",
        }
    }
}

/// Something that would hinder a proxy started here.
#[derive(Debug)]
pub struct Trouble {
    pub part: Part,
    pub message: String,
    /// False where it may only mean that this is not the machine that the config is for.
    pub is_certain: bool,
}

/// Each part in use, and what is wrong with it.
pub(crate) async fn examine(storage: &Storage, open_files: OpenFiles) -> Vec<(Part, Result<(), String>)> {
    let mut parts = vec![(Part::OpenFiles, open_files.check())];
    if let Some(state_dir) = &storage.state_dir {
        parts.push((Part::StateDir, state_dir.check().await));
    }
    if let Some(redis) = &storage.redis {
        parts.push((Part::Redis, redis.check().await));
    }
    parts
}

impl Config {
    /// Tries `state_dir`, Redis and the limit on open files, and leaves nothing behind in them.
    pub async fn troubles(&self) -> Vec<Trouble> {
        let mut troubles = Vec::new();
        let mut note = |part, outcome: Result<(), String>, is_certain| {
            troubles.extend(outcome.err().map(|message| Trouble { part, message, is_certain }));
        };
        if let Some(path) = self.storage.state_dir.clone() {
            let exists = path.exists();
            note(
                Part::StateDir,
                blocking(move || state_dir::probe(&path)).await.map_err(|error| error.to_string()),
                exists,
            );
        }
        if let Some(Ok(redis)) = self.storage.redis_url.as_ref().map(Redis::new) {
            note(Part::Redis, redis.check().await, redis.ping().await.is_ok());
        }
        note(Part::OpenFiles, OpenFiles::raise().check(), false);
        troubles
    }
}
