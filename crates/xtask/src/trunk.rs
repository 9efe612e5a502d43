//! `cargo xtask trunk`: Trunk, with a wasm compiler and the wasm-bindgen that `Cargo.lock` names.

use std::env;

use anyhow::{Context, Result};

use crate::process::Run;
use crate::project::{Project, read_text};
use crate::{tools, web};

const TRUNK_VERSION: &str = "0.21.14";

pub(crate) fn run(project: &Project, arguments: &[&str]) -> Result<()> {
    let lock_file = read_text(&project.root.join("Cargo.lock"))?;
    let bindgen_version =
        locked_version(&lock_file, "wasm-bindgen").context("Cargo.lock has no wasm-bindgen")?;
    let folders = [
        tools::cargo_tool(project, "trunk", TRUNK_VERSION, &["--locked"])?,
        tools::cargo_tool(project, "wasm-bindgen-cli", bindgen_version, &["--bin", "wasm-bindgen"])?,
    ];
    let mut trunk = project.command(folders[0].join("trunk"));
    let path = env::var_os("PATH").unwrap_or_default();
    trunk.env("PATH", env::join_paths(folders.into_iter().chain(env::split_paths(&path)))?);
    web::configure(&mut trunk, project, &tools::wasm_compiler(project)?)?;
    trunk.env("CARGO_TARGET_DIR", project.wasm_target()).env("TRUNK_SKIP_VERSION_CHECK", "true");
    trunk.args(arguments).run()
}

fn locked_version<'a>(lock_file: &'a str, package: &str) -> Option<&'a str> {
    let (_, rest) = lock_file.split_once(&format!("name = \"{package}\"\nversion = \""))?;
    rest.split('"').next()
}
