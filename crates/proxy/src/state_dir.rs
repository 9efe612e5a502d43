//! The files under `state_dir`: `catalogs/<source>.json` and `grants/1/<hash>`.

use std::collections::BTreeMap;
use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Weak;
use std::time::Duration;

use plancompare_clients::digest::random_token;
use plancompare_service::REMEMBER_GRANTS_FOR;
use plancompare_service::store::{Archive, GrantRecord, Ledger, Pending};
use tokio::sync::Mutex;

use crate::host::blocking;

const CATALOGS: &str = "catalogs";
const DRAFTS: &str = "tmp";
const GRANTS: &str = "grants/1";
const FOLDERS: [&str; 3] = [CATALOGS, DRAFTS, GRANTS];
const SWEEP_EVERY: Duration = Duration::from_secs(3600);
/// More than a file system keeps beside a file's name, so that a full disk refuses it.
const PROBE_BYTES: usize = 8192;

pub struct StateDir {
    root: PathBuf,
    /// Why the latest save of a source's catalog failed. A disk can have room for a probe, and not for that.
    failed_saves: Mutex<BTreeMap<String, String>>,
}

impl StateDir {
    /// Creates the folders, and proves that files can be made in them. It blocks.
    pub fn open(root: &Path) -> io::Result<Self> {
        for folder in FOLDERS.map(|name| root.join(name)) {
            fs::create_dir_all(&folder)?;
            // Empty, since the saved catalogs of a full disk are still worth serving.
            try_writing(&folder, 0)?;
        }
        Ok(Self { root: root.into(), failed_saves: Mutex::default() })
    }

    pub(crate) async fn check(&self) -> Result<(), String> {
        if let Some((source, error)) = self.failed_saves.lock().await.first_key_value() {
            return Err(format!("cannot save the catalog of source {source}: {error}"));
        }
        self.call(|root| FOLDERS.iter().try_for_each(|name| try_writing(&root.join(name), PROBE_BYTES)))
            .await
            .map_err(|error| format!("cannot write to {}: {error}", self.root.display()))
    }

    /// Removes old grants, and drafts that a crash left behind, for as long as the folder is in use.
    pub(crate) async fn keep_swept(this: Weak<Self>) {
        while let Some(root) = this.upgrade().map(|this| this.root.clone()) {
            if let Err(error) = blocking(move || sweep(&root)).await {
                tracing::warn!(%error, "cannot remove old files from state_dir");
            }
            tokio::time::sleep(SWEEP_EVERY).await;
        }
    }

    fn call<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Path) -> io::Result<T> + Send + 'static,
    ) -> Pending<'static, T> {
        let root = self.root.clone();
        Box::pin(async { blocking(move || work(&root)).await.map_err(|error| error.to_string()) })
    }

    fn catalog_path(&self, source: &str) -> PathBuf {
        self.root.join(CATALOGS).join(format!("{source}.json"))
    }

    fn grant_path(&self, grant: &GrantRecord) -> PathBuf {
        self.root.join(GRANTS).join(&grant.local_key)
    }
}

impl Archive for StateDir {
    fn load<'a>(&'a self, source: &'a str) -> Pending<'a, Option<Vec<u8>>> {
        let path = self.catalog_path(source);
        self.call(move |_| unless_missing(fs::read(path)))
    }

    fn save<'a>(&'a self, source: &'a str, snapshot: Vec<u8>) -> Pending<'a, ()> {
        let path = self.catalog_path(source);
        let saving = self.call(move |root| {
            let draft = root.join(DRAFTS).join(random_token());
            let write = || {
                write_new(&draft, &snapshot)?;
                fs::rename(&draft, path)?;
                sync_folder(&root.join(CATALOGS))
            };
            write().inspect_err(|_| drop(fs::remove_file(&draft)))
        });
        Box::pin(async move {
            let outcome = saving.await;
            let mut failed = self.failed_saves.lock().await;
            failed.remove(source);
            failed.extend(outcome.clone().err().map(|error| (source.into(), error)));
            outcome
        })
    }

    fn set_aside<'a>(&'a self, source: &'a str) -> Pending<'a, String> {
        let path = self.catalog_path(source);
        let aside = path.with_extension("json.damaged");
        self.call(move |_| fs::rename(path, &aside).map(|()| aside.display().to_string()))
    }
}

impl Ledger for StateDir {
    /// Creating a file is atomic, even among processes.
    fn reserve<'a>(&'a self, grant: &'a GrantRecord) -> Pending<'a, bool> {
        let (path, holder) = (self.grant_path(grant), grant.holder.clone());
        self.call(move |root| {
            let mut file = match create_private(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => return Ok(false),
                file => file?,
            };
            let written = file.write_all(holder.as_bytes()).and_then(|()| file.sync_all());
            written.inspect_err(|_| drop(fs::remove_file(&path)))?;
            sync_folder(&root.join(GRANTS)).map(|()| true)
        })
    }

    fn release<'a>(&'a self, grant: &'a GrantRecord) -> Pending<'a, ()> {
        let (path, holder) = (self.grant_path(grant), grant.holder.clone());
        self.call(move |_| match unless_missing(fs::read_to_string(&path))? {
            Some(theirs) if theirs == holder => fs::remove_file(path),
            _ => Ok(()),
        })
    }
}

/// Whether a proxy could write to `root`, without creating it. It blocks.
pub(crate) fn probe(root: &Path) -> io::Result<()> {
    FOLDERS.iter().try_for_each(|name| {
        let folder = root.join(name);
        let nearest = folder.ancestors().find(|path| path.exists()).unwrap_or(root);
        try_writing(nearest, PROBE_BYTES)
            .map_err(|error| io::Error::other(format!("cannot write to {}: {error}", nearest.display())))
    })
}

fn try_writing(folder: &Path, bytes: usize) -> io::Result<()> {
    let path = folder.join(format!(".probe-{}", random_token()));
    let written = create_private(&path)?.write_all(&vec![0; bytes]);
    fs::remove_file(path).and(written)
}

fn sweep(root: &Path) -> io::Result<()> {
    for entry in fs::read_dir(root.join(GRANTS))?.chain(fs::read_dir(root.join(DRAFTS))?).flatten() {
        let modified = entry.metadata().and_then(|metadata| metadata.modified());
        if modified.is_ok_and(|at| at.elapsed().is_ok_and(|elapsed| elapsed > REMEMBER_GRANTS_FOR)) {
            fs::remove_file(entry.path())?;
        }
    }
    Ok(())
}

fn unless_missing<T>(read: io::Result<T>) -> io::Result<Option<T>> {
    match read {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        read => read.map(Some),
    }
}

fn write_new(path: &Path, content: &[u8]) -> io::Result<()> {
    let mut file = create_private(path)?;
    file.write_all(content)?;
    file.sync_all()
}

fn create_private(path: &Path) -> io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.write(true).create_new(true).open(path)
}

/// Makes a new name in the folder survive a power cut. Windows has no such call.
fn sync_folder(folder: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(folder)?.sync_all() } else { Ok(()) }
}
