//! Decides where the web files come from. A release binary embeds them; a debug binary reads them from
//! `target/web` when it starts, so that a change to a page needs no new link.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

#[path = "src/web/list.rs"]
mod list;

/// Names a folder of web files that are built already.
const PREBUILT: &str = "PLANCOMPARE_WEB";

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-env-changed={PREBUILT}");
    println!("cargo::rustc-check-cfg=cfg(embedded_web)");
    let out = PathBuf::from(env::var("OUT_DIR")?);
    let root = Path::new(&env::var("CARGO_MANIFEST_DIR")?).join("../..").canonicalize()?;

    let web = if let Some(folder) = env::var_os(PREBUILT) {
        let folder = root.join(folder);
        println!("cargo::rerun-if-changed={}", folder.display());
        folder
    } else if env::var("PROFILE")? == "release" {
        build_web(&root, &out.join("target"))?
    } else {
        println!("cargo::rerun-if-env-changed=CARGO_TARGET_DIR");
        let target = root.join(env::var_os("CARGO_TARGET_DIR").unwrap_or_else(|| "target".into()));
        println!("cargo::rustc-env=PLANCOMPARE_WEB_ON_DISK={}", target.join("web").display());
        return Ok(());
    };

    let files = list::files_under(&web).map_err(|error| format!("cannot list {}: {error}", web.display()))?;
    let entries: String =
        files.iter().map(|(name, file)| format!("({name:?}, include_bytes!({file:?})),\n")).collect();
    fs::write(out.join("web_files.rs"), format!("&[\n{entries}]"))?;
    println!("cargo::rustc-cfg=embedded_web");
    Ok(())
}

/// Runs `cargo xtask web`, for builds that did not come through xtask, such as `cargo install --git`.
fn build_web(root: &Path, target: &Path) -> Result<PathBuf, Box<dyn Error>> {
    for source in ["Cargo.lock", "crates", "npm/src", "package-lock.json", "www"] {
        println!("cargo::rerun-if-changed={}", root.join(source).display());
    }
    let mut cargo = Command::new(env::var("CARGO")?);
    cargo.args(["run", "--package", "xtask", "--", "web"]).current_dir(root).stdout(Stdio::null());
    // The cargo that runs this script holds the lock on its own target folder.
    cargo.env("CARGO_TARGET_DIR", target);
    // These are meant for the binary, which may be for another platform.
    for name in ["CARGO_BUILD_TARGET", "CARGO_ENCODED_RUSTFLAGS", "RUSTC_WORKSPACE_WRAPPER", "RUSTFLAGS"] {
        cargo.env_remove(name);
    }
    if !cargo.status()?.success() {
        return Err("cannot build the web files; the cause is above".into());
    }
    Ok(target.join("web"))
}
