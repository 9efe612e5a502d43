//! `cargo xtask trunk`: Trunk, with a wasm compiler and the wasm-bindgen that `Cargo.lock` names.

use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Context, Result};
use wasm_bindgen_cli_support::Bindgen;

use crate::process::Run;
use crate::project::{Project, remove_folder};
use crate::{tools, web};

const TRUNK_VERSION: &str = "0.21.14";
/// Trunk runs this program. xtask holds its library, and answers to the name: the real one takes minutes to compile.
const BINDGEN: &str = "wasm-bindgen";

pub(crate) fn run(project: &Project, arguments: &[&str]) -> Result<()> {
    let trunk = tools::cargo_tool(project, "trunk", TRUNK_VERSION)?;
    if arguments == ["--version"] {
        return project.command(trunk).args(arguments).run();
    }
    let mut trunk = project.command(trunk);
    let path = env::var_os("PATH").unwrap_or_default();
    trunk
        .env("PATH", env::join_paths([bindgen_folder(project)?].into_iter().chain(env::split_paths(&path)))?);
    web::configure(&mut trunk, project, &tools::wasm_compiler(project)?)?;
    trunk.env("CARGO_TARGET_DIR", project.wasm_target()).env("TRUNK_SKIP_VERSION_CHECK", "true");
    trunk.args(arguments).become_it()
}

fn bindgen_folder(project: &Project) -> Result<PathBuf> {
    let folder = project.wasm_target().join("bin");
    remove_folder(&folder)?;
    fs::create_dir_all(&folder)?;
    fs::copy(env::current_exe()?, folder.join(BINDGEN).with_extension(env::consts::EXE_EXTENSION))?;
    Ok(folder)
}

pub(crate) fn is_called_as_bindgen() -> bool {
    env::args_os().next().is_some_and(|program| Path::new(&program).file_stem() == Some(BINDGEN.as_ref()))
}

/// The part of wasm-bindgen's command line that Trunk uses for the explorer.
pub(crate) fn bindgen(arguments: &[&str]) -> Result<()> {
    if arguments == ["--version"] {
        println!("{BINDGEN} {}", wasm_bindgen_shared::version());
        return Ok(());
    }
    let (mut bindgen, mut out) = (Bindgen::new(), None);
    for &argument in arguments {
        match argument.split_once('=').unwrap_or((argument, "")) {
            ("--out-dir", folder) => out = Some(folder),
            ("--out-name", name) => _ = bindgen.out_name(name),
            ("--target", "web") => _ = bindgen.web(true)?,
            ("--no-typescript", _) => _ = bindgen.typescript(false),
            _ if argument.starts_with('-') => return Err(crate::unexpected(argument)),
            _ => _ = bindgen.input_path(argument),
        }
    }
    bindgen.generate(out.context("no --out-dir")?)
}
