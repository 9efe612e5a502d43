//! Where things are, and the few file operations that every chore needs.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use sha2::{Digest, Sha256};

use crate::process::search_path;

pub(crate) struct Project {
    pub(crate) root: PathBuf,
    pub(crate) target: PathBuf,
}

impl Project {
    pub(crate) fn locate() -> Result<Self> {
        let manifest = env::var_os("CARGO_MANIFEST_DIR").context("run this as `cargo xtask`")?;
        let root = Path::new(&manifest).ancestors().nth(2).context("xtask is outside its workspace")?;
        let target = env::var_os("CARGO_TARGET_DIR").map_or(Ok(root.join("target")), std::path::absolute)?;
        Ok(Self { root: root.to_owned(), target })
    }

    pub(crate) fn web(&self) -> PathBuf {
        self.target.join("web")
    }

    /// The wasm compiler may not be the native one, and the two would keep replacing each other's work.
    pub(crate) fn wasm_target(&self) -> PathBuf {
        self.target.join("wasm")
    }

    /// A command that runs in the repository's root.
    pub(crate) fn command(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.root);
        command.envs(env::join_paths(search_path()).map(|path| ("PATH", path)));
        if env::var_os("CARGO_TARGET_DIR").is_some() {
            command.env("CARGO_TARGET_DIR", &self.target);
        }
        // `cargo run` sets these for xtask. Some build scripts watch them, and would run again each
        // time that a build by xtask follows one by hand.
        for (name, _) in env::vars_os() {
            if name
                .to_str()
                .is_some_and(|name| name.starts_with("CARGO_PKG_") || name.starts_with("CARGO_MANIFEST_"))
            {
                command.env_remove(name);
            }
        }
        command
    }

    pub(crate) fn cargo(&self) -> Command {
        self.command(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
    }
}

pub(crate) fn home() -> Result<PathBuf> {
    env::home_dir().context("cannot find the home folder: set HOME")
}

/// Holds tools that outlive a checkout.
pub(crate) fn cache() -> Result<PathBuf> {
    let base = match env::var_os("XDG_CACHE_HOME").filter(|folder| !folder.is_empty()) {
        Some(folder) => PathBuf::from(folder),
        None => home()?.join(".cache"),
    };
    Ok(base.join("plancompare"))
}

/// Eight hexadecimal digits that change when the content does.
pub(crate) fn fingerprint(content: &[u8]) -> String {
    Sha256::digest(content)[..4].iter().map(|byte| format!("{byte:02x}")).collect()
}

pub(crate) fn read(file: &Path) -> Result<Vec<u8>> {
    fs::read(file).with_context(|| format!("cannot read {}", file.display()))
}

pub(crate) fn read_text(file: &Path) -> Result<String> {
    String::from_utf8(read(file)?).with_context(|| format!("{} is not UTF-8", file.display()))
}

pub(crate) fn write(file: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let folder = file.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(file, content)).with_context(|| format!("cannot write {}", file.display()))
}

pub(crate) fn remove_folder(folder: &Path) -> Result<()> {
    if folder.exists() {
        fs::remove_dir_all(folder).with_context(|| format!("cannot remove {}", folder.display()))?;
    }
    Ok(())
}

/// Every file under a folder, relative to it and sorted.
pub(crate) fn files_under(folder: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))? {
        let entry = entry?;
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            files.extend(files_under(&entry.path())?.iter().map(|file| name.join(file)));
        } else {
            files.push(name);
        }
    }
    files.sort();
    Ok(files)
}

pub(crate) fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    files_under(from)?.iter().try_for_each(|file| write(&to.join(file), read(&from.join(file))?))
}

/// Runs `work` unless it last succeeded with the same `inputs`, which the `stamp` file records.
pub(crate) fn unless_fresh(stamp: &Path, inputs: &str, work: impl FnOnce() -> Result<()>) -> Result<()> {
    if fs::read_to_string(stamp).is_ok_and(|recorded| recorded == inputs) {
        return Ok(());
    }
    if stamp.exists() {
        fs::remove_file(stamp)?;
    }
    work()?;
    write(stamp, inputs)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn work_is_repeated_only_after_a_change_or_a_failure() {
        // Not `tempfile`, whose features would have wasm-bindgen compiled again for these tests.
        let stamp = env::temp_dir().join(format!("plancompare-stamp-{}", std::process::id()));
        let runs = |inputs, outcome: Result<()>| {
            let mut ran = false;
            let _ = unless_fresh(&stamp, inputs, || {
                ran = true;
                outcome
            });
            ran
        };
        assert!(runs("a", Ok(())));
        assert!(!runs("a", Ok(())));
        assert!(runs("b", Err(anyhow::anyhow!("interrupted"))));
        assert!(runs("a", Ok(())), "the failed run may have damaged what the first one made");
        fs::remove_file(stamp).unwrap();
    }
}
