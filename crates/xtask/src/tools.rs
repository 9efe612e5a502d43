//! Finds, or installs, the tools that the chores need.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use crate::process::{Run, on_path, step};
use crate::project::{self, Project, fingerprint, read, unless_fresh};

pub(crate) const WASM_TARGET: &str = "wasm32-unknown-unknown";
const OLDEST_NODE: u32 = 20;

/// A `rustc` that can target wasm.
pub(crate) fn wasm_compiler(project: &Project) -> Result<PathBuf> {
    let usual = PathBuf::from(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
    let has_target = || {
        let folder =
            project.command(&usual).args(["--print", "target-libdir", "--target", WASM_TARGET]).read();
        folder.is_ok_and(|folder| Path::new(folder.trim()).is_dir())
    };
    if has_target() {
        return Ok(usual);
    }
    let fallback = project::cache()?.join("wasm-toolchain");
    let stamp = fallback.join("ready");
    if !stamp.exists() {
        step("Adding Rust's wasm target with rustup");
        if project.command("rustup").args(["target", "add", WASM_TARGET]).succeeds() && has_target() {
            return Ok(usual);
        }
    }
    let advice =
        format!("Rust cannot build for wasm here. Install its target: rustup target add {WASM_TARGET}");
    ensure!(on_path("apt-get").is_some(), advice);

    let script = project.root.join("crates/xtask/wasm-toolchain.sh");
    let _lock = lock(&fallback)?;
    unless_fresh(&stamp, &fingerprint(&read(&script)?), || {
        step("rustup cannot add it: making a wasm compiler from Debian's packages (once, about 90 s)");
        project.command("bash").arg(&script).arg(&fallback).run().context(advice)
    })?;
    Ok(fallback.join("bin/rustc"))
}

/// Keeps other checkouts out of a shared folder until the result is dropped.
fn lock(folder: &Path) -> Result<File> {
    fs::create_dir_all(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let file = File::create(folder.join("lock"))?;
    file.lock()?;
    Ok(file)
}

/// Installs the locked npm packages of a folder, unless they are there already.
pub(crate) fn npm_packages(project: &Project, folder: &Path) -> Result<()> {
    let lock_file = fingerprint(&read(&folder.join("package-lock.json"))?);
    unless_fresh(&folder.join("node_modules/.installed"), &lock_file, || {
        check_node(project)?;
        step("Installing npm packages");
        let options = ["--ignore-scripts", "--include=dev", "--no-audit", "--no-fund"];
        project.command("npm").current_dir(folder).arg("ci").args(options).run()
    })
}

fn check_node(project: &Project) -> Result<()> {
    let version = project.command("node").arg("--version").read().unwrap_or_default();
    let major = version.trim_start_matches('v').split('.').next().and_then(|major| major.parse::<u32>().ok());
    if major.is_none_or(|major| major < OLDEST_NODE) || on_path("npm").is_none() {
        bail!(
            "the web files need Node.js {OLDEST_NODE} or later, with npm: see https://nodejs.org/en/download"
        );
    }
    Ok(())
}
