//! Scripts and styles through esbuild, and files named by their content.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};

use super::Mode;
use crate::process::Run;
use crate::project::{Project, fingerprint, write};

/// An `assets` folder. Its files carry a hash in their names, so a browser may keep them for ever.
pub(super) struct Assets(PathBuf);

impl Assets {
    pub(super) fn new(parent: &Path) -> Self {
        Self(parent.join("assets"))
    }

    /// Stores `name.ext` as `name-<hash>.ext`, and returns that.
    pub(super) fn add(&self, name: &str, content: &[u8]) -> Result<String> {
        let (stem, extension) = name.rsplit_once('.').with_context(|| format!("{name} has no extension"))?;
        let hashed = format!("{stem}-{}.{extension}", fingerprint(content));
        write(&self.0.join(&hashed), content)?;
        Ok(hashed)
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

    /// Makes imports of `name` lead to a generated file.
    pub(super) fn alias(mut self, name: &str, file: &Path) -> Self {
        self.0.arg(format!("--alias:{name}={}", file.display()));
        self
    }

    /// Replaces the global `name` with a relative URL. As a literal, it is one that a user's bundler follows.
    pub(super) fn asset(mut self, name: &str, url: &str) -> Self {
        self.0.arg(format!("--define:{name}={url:?}")).arg(format!("--external:{url}*"));
        self
    }

    pub(super) fn finish(mut self) -> Result<String> {
        self.0.read()
    }
}

/// A style sheet or script on its own, minified in release mode.
pub(super) fn transform(project: &Project, mode: Mode, file: &Path) -> Result<String> {
    esbuild(project, mode, file).read()
}

fn esbuild(project: &Project, mode: Mode, entry: &Path) -> Command {
    let mut esbuild = project.node_tool("esbuild");
    esbuild.arg(entry).args(["--log-level=warning", "--charset=utf8"]);
    if mode == Mode::Release {
        esbuild.arg("--minify");
    }
    esbuild
}
