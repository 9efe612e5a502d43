//! Finds, or installs, the tools that the chores need.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};

use crate::process::{Run, is_on_path, step};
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
    ensure!(is_on_path("apt-get"), advice);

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
    if major.is_none_or(|major| major < OLDEST_NODE) || !is_on_path("npm") {
        bail!(
            "the web files need Node.js {OLDEST_NODE} or later, with npm: see https://nodejs.org/en/download"
        );
    }
    Ok(())
}

/// Installs a program from crates.io into the cache, once, and returns its path.
pub(crate) fn cargo_tool(project: &Project, package: &str, version: &str) -> Result<PathBuf> {
    let root = project::cache()?.join(format!("{package}-{version}"));
    let _lock = lock(&root)?;
    if !root.join("bin").exists() {
        step(&format!("Installing {package} {version} (once, a few minutes)"));
        let mut cargo = project.cargo();
        cargo.args(["install", package, "--version", version, "--debug", "--config", "profile.dev.debug=0"]);
        cargo.args(["--locked", "--root"]).arg(&root).run()?;
    }
    Ok(root.join("bin").join(package))
}

/// Installs the third-party servers and validators that check the vendor clients, and returns their Python.
pub(crate) fn python_tools(project: &Project) -> Result<PathBuf> {
    let requirements = project.root.join("crates/proxy/tests/python/requirements.txt");
    let folder = project.target.join("python");
    let python = folder.join("bin/python");
    unless_fresh(&folder.join(".installed"), &fingerprint(&read(&requirements)?), || {
        step("Installing Python test tools");
        project.command("python3").args(["-m", "venv", "--clear"]).arg(&folder).run()?;
        let options = ["--quiet", "--disable-pip-version-check", "--requirement"];
        project.command(&python).args(["-m", "pip", "install"]).args(options).arg(&requirements).run()
    })?;
    Ok(python)
}

/// A program that comes from the operating system's packages.
pub(crate) struct SystemPackage {
    /// The names of its packages, with spaces between.
    debian: &'static str,
    is_present: fn() -> bool,
}

pub(crate) const CHROMIUM: SystemPackage = SystemPackage {
    debian: "chromium",
    is_present: || {
        let names = ["chromium", "chromium-browser", "google-chrome"];
        std::env::var_os("CHROMIUM").is_some() || names.into_iter().any(is_on_path)
    },
};
pub(crate) const FIREFOX: SystemPackage = SystemPackage {
    debian: "firefox-esr",
    is_present: || {
        std::env::var_os("FIREFOX").is_some() || ["firefox-esr", "firefox"].into_iter().any(is_on_path)
    },
};
/// WebKitGTK has no headless mode, so it needs a display of its own.
pub(crate) const WEBKIT: SystemPackage = SystemPackage {
    debian: "webkit2gtk-driver xvfb",
    is_present: || ["WebKitWebDriver", "Xvfb"].into_iter().all(is_on_path),
};
pub(crate) const MARIADB: SystemPackage =
    SystemPackage { debian: "mariadb-server", is_present: || is_on_path("mariadb-install-db") };
pub(crate) const PHP: SystemPackage = SystemPackage {
    debian: "php-cli php-mysql",
    is_present: || Command::new("php").args(["--ri", "mysqli"]).succeeds(),
};
pub(crate) const NGINX: SystemPackage =
    SystemPackage { debian: "nginx-light", is_present: || is_on_path("nginx") };
pub(crate) const PYTHON: SystemPackage = SystemPackage {
    debian: "python3-venv",
    is_present: || Command::new("python3").args(["-c", "import ensurepip"]).succeeds(),
};
pub(crate) const REDIS: SystemPackage =
    SystemPackage { debian: "redis-server", is_present: || is_on_path("redis-server") };
pub(crate) const WRK: SystemPackage = SystemPackage { debian: "wrk", is_present: || is_on_path("wrk") };

/// As root, installs those that are missing. Otherwise fails with the command that does.
pub(crate) fn system_packages(project: &Project, packages: &[SystemPackage]) -> Result<()> {
    let missing: Vec<_> =
        packages.iter().filter(|package| !(package.is_present)()).map(|package| package.debian).collect();
    if missing.is_empty() {
        return Ok(());
    }
    let names = missing.join(" ");
    ensure!(is_on_path("apt-get"), "install these, by their Debian names, and put them on PATH: {names}");
    let is_root = project.command("id").arg("-u").read()?.trim() == "0";
    ensure!(
        is_root,
        "some programs are missing. Install them with:\n\n    sudo apt-get update && sudo apt-get install {names}\n"
    );

    step(&format!("Installing {names}"));
    let apt = || {
        let mut apt = project.command("apt-get");
        apt.args(["-qq", "-o", "DPkg::Lock::Timeout=300"]).env("DEBIAN_FRONTEND", "noninteractive");
        apt
    };
    apt().arg("update").run()?;
    apt().args(["install", "--yes", "--no-install-recommends"]).args(names.split(' ')).run()
}
