//! The stores that a config names, opened.

use std::io;
use std::sync::Arc;

use plancompare_service::store::{Ledger, Stores};

use crate::config::StorageConfig;
use crate::host::blocking;
use crate::redis::Redis;
use crate::state_dir::StateDir;

#[derive(Clone)]
pub(crate) struct Storage {
    pub(crate) config: StorageConfig,
    pub(crate) state_dir: Option<Arc<StateDir>>,
    pub(crate) redis: Option<Arc<Redis>>,
}

impl Storage {
    pub(crate) async fn open(config: StorageConfig) -> io::Result<Self> {
        let mut state_dir = None;
        if let Some(path) = config.state_dir.clone() {
            let advice =
                format!("cannot write to state_dir {}; make it writable or choose another", path.display());
            let opened = blocking(move || StateDir::open(&path)).await;
            let opened =
                Arc::new(opened.map_err(|error| io::Error::new(error.kind(), format!("{advice}: {error}")))?);
            tokio::spawn(StateDir::keep_swept(Arc::downgrade(&opened)));
            state_dir = Some(opened);
        }
        let redis = config.redis_url.as_ref().map(Redis::new).transpose()?.map(Arc::new);
        Ok(Self { config, state_dir, redis })
    }

    pub(crate) fn stores(&self) -> Stores {
        let ledgers: [Option<Arc<dyn Ledger>>; 2] =
            [self.redis.clone().map(|it| it as _), self.state_dir.clone().map(|it| it as _)];
        Stores {
            archive: self.state_dir.clone().map(|it| it as _),
            shared: self.redis.clone().map(|it| it as _),
            ledgers: ledgers.into_iter().flatten().collect(),
        }
    }
}
