//! From Rust to wasm and its JavaScript glue.

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use wasm_bindgen_cli_support::{Bindgen, Output};

use super::{Mode, Part};
use crate::process::{Run, step};
use crate::project::{self, Project, read_text, remove_folder, unless_fresh, write};
use crate::tools::{self, WASM_TARGET};

impl Part {
    fn profile(self, mode: Mode) -> &'static str {
        match (mode, self) {
            (Mode::Dev, _) => "dev",
            (Mode::Release, Self::NodeNormalizer) => "node",
            (Mode::Release, _) => "web",
        }
    }

    fn package(self) -> &'static str {
        match self {
            Self::Normalizer | Self::NodeNormalizer => "plancompare-wasm",
            Self::Element => "plancompare-element",
            Self::Explorer => "plancompare-explorer",
            Self::Server => "plancompare-server",
        }
    }

    fn artifact(self) -> &'static str {
        match self {
            Self::Normalizer | Self::NodeNormalizer => "plancompare_wasm.wasm",
            Self::Element => "plancompare_element.wasm",
            Self::Explorer => "plancompare-explorer.wasm",
            Self::Server => "plancompare_server.wasm",
        }
    }
}

pub(super) fn compile(project: &Project, mode: Mode, parts: &[Part]) -> Result<()> {
    let compiler = tools::wasm_compiler(project)?;
    // In one run the Yew applications share their dependencies, and LTO drops what each does not use.
    let runs: &[&[Part]] = match mode {
        Mode::Release => {
            &[&[Part::Element, Part::Explorer], &[Part::Normalizer], &[Part::Server], &[Part::NodeNormalizer]]
        }
        Mode::Dev => &[&[Part::Element], &[Part::Explorer], &[Part::Normalizer], &[Part::Server]],
    };
    for run in runs {
        let run: Vec<Part> = run.iter().copied().filter(|part| parts.contains(part)).collect();
        let Some(first) = run.first() else { continue };
        let names: Vec<_> = run.iter().map(|part| part.name()).collect();
        step(&format!("Compiling the {} to wasm", names.join(" and the ")));
        let mut cargo = project.cargo();
        cargo.args(["build", "--target", WASM_TARGET, "--profile", first.profile(mode)]);
        cargo.args(run.iter().flat_map(|part| ["--package", part.package()]));
        cargo.arg("--target-dir").arg(project.wasm_target());
        configure(&mut cargo, project, &compiler)?;
        cargo.run()?;
        run.iter().try_for_each(|&part| bind(project, mode, part))?;
    }
    Ok(())
}

/// Sets up the environment of a command that runs cargo for wasm.
pub(crate) fn configure(command: &mut Command, project: &Project, compiler: &Path) -> Result<()> {
    command.env("RUSTC", compiler).env("CARGO_ENCODED_RUSTFLAGS", path_hiding_flags(project, compiler)?);
    Ok(())
}

/// Keeps this machine's folders out of panic messages. The workspace's own paths are relative already.
pub(crate) fn path_hiding_flags(project: &Project, compiler: &Path) -> Result<String> {
    let sysroot = project.command(compiler).args(["--print", "sysroot"]).read()?;
    let flags = [
        format!("--remap-path-prefix={}=cargo", cargo_home()?.display()),
        format!("--remap-path-prefix={}=rust", sysroot.trim()),
    ];
    Ok(flags.join("\x1f"))
}

pub(super) fn cargo_home() -> Result<PathBuf> {
    std::env::var_os("CARGO_HOME").map_or_else(|| Ok(project::home()?.join(".cargo")), |home| Ok(home.into()))
}

fn bind(project: &Project, mode: Mode, part: Part) -> Result<()> {
    let profile = part.profile(mode);
    let folder = if mode == Mode::Dev { "debug" } else { profile };
    let input = project.wasm_target().join(WASM_TARGET).join(folder).join(part.artifact());
    let modified = input.metadata().and_then(|file| file.modified());
    let modified = modified.with_context(|| format!("cargo did not make {}", input.display()))?;
    let out = part.bindings(project);
    unless_fresh(&out.join("stamp"), &format!("{profile} {modified:?}"), || {
        step(&format!("Generating the {}'s JavaScript bindings", part.name()));
        remove_folder(&out)?;
        let output = Bindgen::new()
            .input_path(&input)
            .out_name("module")
            .web(true)?
            .typescript(false)
            .omit_default_module_path(true)
            .demangle(mode == Mode::Dev)
            .remove_name_section(mode == Mode::Release)
            .remove_producers_section(true)
            .generate_output()?;
        emit(output, mode, &out, &part.glue(project))
    })
}

/// In release mode the imports get short names: each has a hash, which no compression shrinks, in both files.
fn emit(mut output: Output, mode: Mode, folder: &Path, glue: &Path) -> Result<()> {
    let is_hashed = |name: &str| mode == Mode::Release && name.starts_with("__wbg_");
    let mut imports: Vec<_> = output.wasm_mut().imports.iter_mut().filter(|it| is_hashed(&it.name)).collect();
    // Two builds of one crate list them in different orders, and must get the same names.
    imports.sort_by(|one, other| one.name.cmp(&other.name));
    let mut renamed = Vec::new();
    for import in imports {
        let short = format!("_{}", renamed.len());
        renamed.push((std::mem::replace(&mut import.name, short.clone()), short));
    }
    output.emit(folder)?;
    let mut script = read_text(glue)?;
    for (long, short) in renamed {
        ensure!(script.contains(&long), "wasm-bindgen's glue does not define {long}");
        script = script.replace(&long, &short);
    }
    write(glue, script)
}
