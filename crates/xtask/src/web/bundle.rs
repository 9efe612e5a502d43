//! Scripts and styles through esbuild, and files named by their content.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::Mode;
use crate::process::Run;
use crate::project::{Project, fingerprint, write};

/// The files that an entry point loads.
pub(super) struct Assets {
    folder: PathBuf,
    is_hashed: bool,
}

impl Assets {
    /// In `parent/assets`, each with a hash in its name, so that a browser may keep it for ever.
    pub(super) fn hashed(parent: &Path) -> Self {
        Self { folder: parent.join("assets"), is_hashed: true }
    }

    /// Beside the entry point, under their own names.
    pub(super) fn plain(parent: &Path) -> Self {
        Self { folder: parent.to_owned(), is_hashed: false }
    }

    /// The way from the entry point to these files.
    pub(super) fn url(&self) -> &'static str {
        if self.is_hashed { "./assets/" } else { "./" }
    }

    /// Stores a file, and returns the name that it got.
    pub(super) fn add(&self, name: &str, content: &[u8]) -> Result<String> {
        let (stem, extension) = name.rsplit_once('.').with_context(|| format!("{name} has no extension"))?;
        let name = if self.is_hashed {
            format!("{stem}-{}.{extension}", fingerprint(content))
        } else {
            name.to_owned()
        };
        write(&self.folder.join(&name), content)?;
        Ok(name)
    }
}

/// One ES module made of an entry file and all that it imports.
pub(super) struct Bundle(Command);

impl Bundle {
    pub(super) fn new(project: &Project, mode: Mode, entry: impl AsRef<Path>) -> Self {
        let mut esbuild = esbuild(project, mode, entry.as_ref());
        esbuild.args(["--bundle", "--format=esm", "--target=es2022", "--loader:.css=text"]);
        Self(esbuild)
    }

    /// Makes imports of `name` lead to a file.
    pub(super) fn alias(mut self, name: &str, file: &Path) -> Self {
        self.0.arg(format!("--alias:{name}={}", file.display()));
        self
    }

    /// Replaces the global `name` with a relative URL. As a literal, it is one that a user's bundler follows.
    pub(super) fn asset(mut self, name: &str, url: &str) -> Self {
        self.0.arg(format!("--define:{name}={url:?}")).arg(format!("--external:{url}*"));
        self
    }

    /// Leaves imports of `name` to the user's bundler.
    pub(super) fn external(mut self, name: &str) -> Self {
        self.0.arg(format!("--external:{name}"));
        self
    }

    /// Keeps names and short lines, for code that throws: Node prints the line of an uncaught error.
    pub(super) fn readable(mut self) -> Self {
        self.0.args(["--minify-identifiers=false", "--line-limit=110"]);
        self
    }

    pub(super) fn finish(mut self) -> Result<String> {
        // A line limit also breaks strings, and Vite then misreads the URL of an asset.
        Ok(self.0.read()?.replace("\\\n", ""))
    }
}

/// A style sheet or script on its own, minified in release mode.
pub(super) fn transform(project: &Project, mode: Mode, file: &Path) -> Result<String> {
    esbuild(project, mode, file).read()
}

fn esbuild(project: &Project, mode: Mode, entry: &Path) -> Command {
    // The program itself: its Node wrapper is slow to start, and buries an error under a stack trace.
    let modules = project.root.join("node_modules");
    let mut platforms = modules.join("@esbuild").read_dir().into_iter().flatten().flatten();
    let native = platforms.next().map(|platform| platform.path().join("bin/esbuild"));
    let mut esbuild = project.command(native.unwrap_or_else(|| modules.join(".bin/esbuild")));
    esbuild.arg(entry).args(["--log-level=warning", "--charset=utf8"]);
    if mode == Mode::Release {
        esbuild.arg("--minify");
    }
    esbuild
}
