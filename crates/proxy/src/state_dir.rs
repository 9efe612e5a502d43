//! The files under `state_dir`: `catalogs/<source>.json` and `grants/1/<hash>`. All calls block.

use std::fs::{self, File, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::digest::random_token;
use crate::source::Snapshot;

#[derive(Clone)]
pub(crate) struct StateDir {
    catalogs: PathBuf,
    unfinished: PathBuf,
    grants: PathBuf,
}

impl StateDir {
    /// Creates the folders, and proves that they can be written to.
    pub(crate) fn open(root: &Path) -> io::Result<Self> {
        let this = Self {
            catalogs: root.join("catalogs"),
            unfinished: root.join("tmp"),
            grants: root.join("grants/1"),
        };
        for folder in [&this.catalogs, &this.unfinished, &this.grants] {
            fs::create_dir_all(folder)?;
            let probe = folder.join(format!(".probe-{}", random_token()));
            create_private(&probe)?;
            fs::remove_file(probe)?;
        }
        Ok(this)
    }

    /// The last good catalog, unless it came from other settings. A damaged file is set aside.
    pub(crate) fn load(&self, source: &str, identity: &str) -> Option<Snapshot> {
        let path = self.catalog_path(source);
        let read = match fs::read(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return None,
            read => read.map_err(|error| error.to_string()).and_then(|bytes| Snapshot::decode(&bytes)),
        };
        match read {
            Ok(snapshot) => (snapshot.identity == identity).then_some(snapshot),
            Err(error) => {
                let aside = path.with_extension("json.damaged");
                let set_aside = fs::rename(&path, &aside).is_ok().then(|| aside.display().to_string());
                tracing::error!(source, file = %path.display(), error, set_aside, "saved catalog is damaged");
                None
            }
        }
    }

    /// A crash at any point leaves either the old file or the new one.
    pub(crate) fn save(&self, source: &str, snapshot: &Snapshot) -> io::Result<()> {
        let draft = self.unfinished.join(random_token());
        let write = || {
            let mut file = create_private(&draft)?;
            file.write_all(&snapshot.encode()?)?;
            file.sync_all()?;
            fs::rename(&draft, self.catalog_path(source))?;
            sync_folder(&self.catalogs)
        };
        write().inspect_err(|_| drop(fs::remove_file(&draft)))
    }

    /// False where the grant is taken. Creating a file is atomic, even among processes.
    pub(crate) fn reserve_grant(&self, grant: &str) -> io::Result<bool> {
        match create_private(&self.grants.join(grant)) {
            Ok(file) => file.sync_all().and_then(|()| sync_folder(&self.grants)).map(|()| true),
            Err(error) if error.kind() == ErrorKind::AlreadyExists => Ok(false),
            Err(error) => Err(error),
        }
    }

    pub(crate) fn release_grant(&self, grant: &str) -> io::Result<()> {
        fs::remove_file(self.grants.join(grant))
    }

    /// Removes used grants, and drafts that a crash left behind, once they are older than `age`.
    pub(crate) fn sweep(&self, age: Duration) -> io::Result<()> {
        for entry in fs::read_dir(&self.grants)?.chain(fs::read_dir(&self.unfinished)?).flatten() {
            let modified = entry.metadata().and_then(|metadata| metadata.modified());
            if modified.is_ok_and(|at| at.elapsed().is_ok_and(|elapsed| elapsed > age)) {
                fs::remove_file(entry.path())?;
            }
        }
        Ok(())
    }

    fn catalog_path(&self, source: &str) -> PathBuf {
        self.catalogs.join(format!("{source}.json"))
    }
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
